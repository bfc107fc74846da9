"""Says what a heading or a cell looks like: a code, an address, a part of an address, or a coordinate.

These are only signs. `columns` weighs a heading together with the cells under it, and it is the dataset's
gazetteer that knows which places exist.
"""

import re
from enum import Enum, auto
from functools import cache

from kijun import folding
from kijun.model.areas import local_government_code, prefectures


class ColumnRole(Enum):
    CODE = auto()
    # A heading such as "code" or "X", which could as well be a shop's code or a position on a plan.
    POSSIBLE_CODE = auto()
    POSSIBLE_COORDINATE = auto()
    LAT = auto()
    LON = auto()
    LAT_AND_LON = auto()
    ADDRESS = auto()
    PREFECTURE = auto()
    COUNTY = auto()
    MUNICIPALITY = auto()
    WARD = auto()
    STREET = auto()


# Each pattern is searched for in a `heading_words`, and the first that is found wins. Most are tied to the
# heading's end, because Japanese puts the noun last: 施設所在地 is an address, and 所在地人口 is not.
_ROLE_PATTERNS = {
    ColumnRole.CODE: (
        r"(団体|市区?町村?|区市町村|自治体|地域|区域|行政区?|jis) ?(コード|code|cd)$|(市区?町村|自治体)番号$"
        r"|\b(lg|local ?gov(ernment)?|city|muni(cipal(ity)?)?|jis|area) ?(code|cd)$|^n03 007$"
    ),
    ColumnRole.POSSIBLE_CODE: r"^(コード|コード番号|code|cd|jis|jcode)$",
    ColumnRole.LAT_AND_LON: r"緯度.?経度$|経度.?緯度$|^(座標|lat ?(lon|lng|long)|coordinates|geometry|wkt)$",
    ColumnRole.LAT: r"緯度$|^緯度 |北緯$|\b(lat|latitude|ido)( deg| dd)?$",
    ColumnRole.LON: r"経度$|^経度 |東経$|\b(lon|lng|long|longitude|keido)( deg| dd)?$",
    ColumnRole.POSSIBLE_COORDINATE: r"^(point |座標 ?)?[xy] ?(座標|coord|code)?$",
    ColumnRole.ADDRESS: r"(住所|所在地|所在|連結表記|住所表記|\baddress|\baddr)等? ?[0-9]?$",
    ColumnRole.PREFECTURE: r"都道府県名?$|^府?県名?$|\bpref(ecture)?( ?name)?$|^n03 001$",
    ColumnRole.MUNICIPALITY: (
        r"(市区?町村|区市町村|市町|市区|自治体|団体)(名|名称)?$|^(市|市名|都市|都市名)$"
        r"|\b(city|municipality|muni)( ?name)?$|^n03 004$"
    ),
    ColumnRole.COUNTY: r"(^| )(郡|郡名|郡市名?|county|郡・政令都?市名?)$|^n03 003$",
    ColumnRole.WARD: r"(^| )(区|区名|行政区名?|政令市?区名?|ward)$|^n03 005$",
    ColumnRole.STREET: (
        r"(町字|町域|大字|町丁目?|町丁字|丁目|番地)(名|等|以下)?$|(^| )(町名|町村名?|street|town)$"
    ),
}
_ROLES = {role: re.compile(pattern) for role, pattern in _ROLE_PATTERNS.items()}

# A reading or a mail address is no place, and a point on the old Tokyo datum is some 450 m out.
_NOT_A_PLACE = re.compile(r"カナ|かな|ガナ|がな|読み|よみ|kana|メール|mail|\b(ip|mac|url|web)\b|日本測地系")
# A place that belongs to someone or something other than the row's own site.
_ELSEWHERE = re.compile(
    r"管理者|管理団体|設置者|所有者|事業者|運営|法人|本社|本店|連絡先|問い?合|提供|作成|発行|所管|旧|合併前"
    r"|\b(owner|publisher|operator|manager|contact|billing|hq|old|former)\b"
)
# In the government's standard open data sets, these name whoever published the list.
_PUBLISHER = re.compile(r"地方公共団体|都道府県名及び市町村名|都道府県コード又は")
_SITE = re.compile(r"所在|住所|\bsite\b")
_BRACKETED = re.compile(r"[(\[【].*?[)\]】]|※.*")

_CODE = re.compile(r"'?R?([0-9]{4,7})(?:\.0+)?")
_POSTCODE = re.compile(r"\s*(?:〒\s*)?\d{3}[-‐－−ー]?\d{4}\s*")
_PREFECTURE = r"(?:北海道|東京都|京都府|大阪府|[一-鿿]{2,3}県)"
# 立 and 営 follow a municipality in the name of its school or car park, and 町 and 場 follow a 市 that is
# only part of a street's name, as in 五日市町.
_CITY_OR_COUNTY = r"[^\d\s]{1,6}?[市郡](?![立営町場\d]|$)"
STARTS_WITH_PREFECTURE = re.compile(_PREFECTURE)
STARTS_WITH_CITY = re.compile(_CITY_OR_COUNTY)
STARTS_WITH_WARD = re.compile(r"[^\d\s]{1,4}区(?![立営])")
_ADDRESS = re.compile(
    rf"{_PREFECTURE}(?![立営])\s*\D{{1,8}}?[市区町村](?![立営])|\D{{1,6}}?[市区郡](?![立営役])\D+\d"
)
_MUNICIPALITY = re.compile(r"[^\d]{1,18}[市区町村](?<!地区)(?<!学区)(?<!校区)")
_NUMBER = re.compile(r"[-+]?[0-9][0-9,]*(?:\.[0-9]+)?")
_DECIMAL = re.compile(r"[0-9]+\.[0-9]+")

# Japan's extremes are 沖ノ鳥島, 択捉島, 与那国島 and 南鳥島. The ranges do not overlap, so a number tells
# which of the two it is.
_LATITUDES = (20, 46)
_LONGITUDES = (122, 154)


def heading_words(heading: str) -> str:
    """Folds a heading to lower-case words with single spaces between them.

    >>> heading_words("cityCode"), heading_words("所在地_住　所")
    ('city code', '所在地 住所')
    """
    text = folding.plain_width(heading[:200])
    text = re.sub(r"(?<=[^\x00-\x7f])\s+|\s+(?=[^\x00-\x7f])", "", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.sub(r"[-_.:*]", " ", text).lower().split())


def heading_role(heading: str) -> ColumnRole | None:
    """What a heading says that its column holds. 所在地（市区町村） is taken by the words in brackets."""
    words = heading_words(heading)
    if _NOT_A_PLACE.search(words):
        return None
    role = _role_of_words(_BRACKETED.sub("", words).strip())
    if role is ColumnRole.ADDRESS and (bracketed := _BRACKETED.search(words)):
        return _role_of_words(bracketed[0][1:-1]) or role
    return role


def _role_of_words(words: str) -> ColumnRole | None:
    return next((role for role, pattern in _ROLES.items() if pattern.search(words)), None)


def is_no_place(heading: str) -> bool:
    return bool(_NOT_A_PLACE.search(heading_words(heading)))


def is_elsewhere(heading: str) -> bool:
    """Whether a heading is about another place than the row's own, as 管理者住所 and 旧市町村名 are."""
    return bool(_ELSEWHERE.search(heading_words(heading)))


def is_of_site(heading: str) -> bool:
    return bool(_SITE.search(heading_words(heading)))


def is_of_publisher(heading: str) -> bool:
    return bool(_PUBLISHER.search(heading_words(heading))) and not is_of_site(heading)


def code_digits(cell: str) -> str:
    """The digits of R34215, ３４２１５ or 34215.0, or "" if the cell is not written like a code."""
    found = _CODE.fullmatch(folding.plain_width(cell).strip().upper())
    return found[1] if found else ""


def is_jis_code(digits: str) -> bool:
    """Whether five digits are a prefecture and then 000, for all of it, or a municipality's 100 to 799."""
    if digits == "00000":
        return True
    return (
        len(digits) == 5 and digits[:2] in prefectures() and (digits[2:] == "000" or digits[2] in "1234567")
    )


def has_check_digit(digits: str) -> bool:
    """Whether the digits are a six-digit local government code, perhaps without its leading zero."""
    digits = digits.zfill(6)
    return is_jis_code(digits[:5]) and local_government_code(digits[:5]) == digits


def looks_like_code(cell: str) -> bool:
    """Whether a cell could be a code of five or six digits, or JMA's seven for a whole municipality."""
    digits = code_digits(cell)
    if not digits:
        return False
    is_jma_code = len(digits) >= 6 and digits.endswith("00") and is_jis_code(digits.zfill(7)[:5])
    return is_jis_code(digits.zfill(5)) or has_check_digit(digits) or is_jma_code


def without_postcode(address: str) -> str:
    found = _POSTCODE.match(address)
    return address[found.end() :] if found else address


def looks_like_address(cell: str) -> bool:
    return bool(_ADDRESS.match(without_postcode(cell)))


def names_its_municipality(address: str) -> bool:
    """Whether an address surely starts at or above its municipality. 大柿町大原 may start below it."""
    address = without_postcode(address)
    return bool(STARTS_WITH_PREFECTURE.match(address) or STARTS_WITH_CITY.match(address))


def looks_like_municipality(cell: str) -> bool:
    return bool(_MUNICIPALITY.fullmatch(cell))


@cache
def prefecture_names() -> dict[str, str]:
    """Each prefecture's full name, by the ways in which a column of prefectures spells it."""
    names = {}
    for prefecture in prefectures().values():
        short = prefecture.name if prefecture.name == "北海道" else prefecture.name[:-1]
        for spelling in (prefecture.name, short, prefecture.name_en, prefecture.code + prefecture.name):
            names[spelling] = prefecture.name
    return names


def prefecture_number(address: str) -> str:
    """The two digits of the prefecture that an address starts with, or ""."""
    address = without_postcode(address)
    return next((code for code, each in prefectures().items() if address.startswith(each.name)), "")


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(folding.plain_width(cell).strip()))


def is_latitude(cell: str) -> bool:
    return _is_between(cell, *_LATITUDES)


def is_longitude(cell: str) -> bool:
    return _is_between(cell, *_LONGITUDES)


def _is_between(cell: str, lowest: int, highest: int) -> bool:
    try:
        return lowest <= float(folding.plain_width(cell)) <= highest
    except ValueError:
        return False


def split_point(cell: str) -> tuple[str, str]:
    """The latitude and longitude in "34.2, 132.4" or "POINT (132.4 34.2)". Both are "" if it has no point."""
    numbers = _DECIMAL.findall(folding.plain_width(cell))
    if len(numbers) != 2 or "-" in cell:
        return "", ""
    for lat, lon in (numbers, numbers[::-1]):
        if is_latitude(lat) and is_longitude(lon):
            return lat, lon
    return "", ""


def looks_like_place(cell: str) -> bool:
    """Whether a cell is a value that a place column might hold, and so is no heading."""
    cell = cell.strip()
    if heading_role(cell) is not None:
        return False
    if is_number(cell) and "." in cell and is_longitude(cell):
        return True
    # A heading is often a year, which has four digits like a code that lost its zero.
    if len(code_digits(cell)) > 4 and looks_like_code(cell):
        return True
    return cell in prefecture_names() or looks_like_address(cell) or looks_like_municipality(cell)
