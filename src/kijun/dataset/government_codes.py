"""What the digits of a local government code say by themselves, with no register to look them up in.

A code has five digits (JIS X 0402), and 総務省 adds a sixth as a check. The first two are the prefecture.
The next three are 000 for the prefecture itself, 100 to 199 for designated cities and wards, 201 to 299
for other cities, and 301 to 799 for towns and villages. Statistics use the gaps for totals.
"""

import re
from enum import StrEnum

from kijun.model.areas import local_government_code, prefectures
from kijun.model.spelling import name_key

TOKYO = "13"
NATION = "00000"
# e-Stat's total of Tokyo's 23 special wards (特別区部). Each ward is a municipality, but it is not.
SPECIAL_WARDS = "13100"

_WRITTEN = re.compile(r"[cr]?([0-9]+)(?:-([0-9])|\.0)?")
_HOKKAIDO = "01"
_OKINAWA = "47"
# The one ward whose code breaks the rule of `municipality_of`, since its city ran out of numbers in 2024.
_IRREGULAR_WARDS = {"22140": "22130"}
# The endings of a prefecture's totals of cities (市部) and of towns and villages (郡部).
_TOTALS = ("001", "002", "200")


class PlaceLevel(StrEnum):
    """The rows of any one level do not overlap, so a sum over one level counts nobody twice."""

    NATION = "nation"
    PREFECTURE = "prefecture"
    MUNICIPALITY = "municipality"
    WARD = "ward"


def code_digits(text: str) -> str:
    """The digits of a code as e-Stat, SSDSE, 総務省 or a spreadsheet writes it, or "" if it is no code.

    >>> [code_digits(text) for text in ("C34215", "R34215", "34215-7", "34215.0", "江田島")]
    ['34215', '34215', '342157', '34215', '']
    """
    found = _WRITTEN.fullmatch(name_key(text))
    return found[1] + (found[2] or "") if found else ""


def has_check_digit(digits: str) -> bool:
    """Whether these are six digits, of which the last is the check digit of the others."""
    return len(digits) == 6 and local_government_code(digits[:5]) == digits


def is_total(code: str) -> bool:
    """Whether five digits stand for a sum of municipalities that is less than a prefecture."""
    return code == SPECIAL_WARDS or (code[:2] in prefectures() and code[2:] in _TOTALS)


def may_be_district(code: str) -> bool:
    """Whether five digits may be those of a rural district (郡), which statistics also give totals for.

    Districts are numbered from 300 in steps of 20, and Hokkaido's subprefectures in steps of 30. Okinawa's
    follow no such rule.
    """
    number, step = int(code[2:]), 30 if code[:2] == _HOKKAIDO else 20
    return code[:2] != _OKINAWA and number >= 300 and number % step == 0


def is_in_designated_city(code: str) -> bool:
    """Whether five digits are those of a designated city (政令指定都市), or of one of its wards."""
    return code[2] == "1" and code[:2] != TOKYO


def municipality_of(code: str) -> str:
    """The five digits of a ward's city. Any other code is returned as it is.

    A prefecture's first designated city is 100, and has the next 29 numbers for its wards. A later one is
    a multiple of ten, and its wards follow it.

    >>> [municipality_of(code) for code in ("14110", "14137", "14150", "13101")]
    ['14100', '14130', '14150', '13101']
    """
    if not is_in_designated_city(code):
        return code
    if code in _IRREGULAR_WARDS:
        return _IRREGULAR_WARDS[code]
    return code[:3] + "00" if int(code[3:]) < 30 else code[:4] + "0"


def level_of(code: str) -> PlaceLevel | None:
    """The level of five digits. It is None for a total, and for digits that no place can have."""
    if code == NATION:
        return PlaceLevel.NATION
    if code[:2] not in prefectures() or is_total(code):
        return None
    if code[2:] == "000":
        return PlaceLevel.PREFECTURE
    if not "1" <= code[2] <= "7":
        return None
    return PlaceLevel.MUNICIPALITY if municipality_of(code) == code else PlaceLevel.WARD
