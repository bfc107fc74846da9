"""Reads a person's restatement of a cell, and checks that it has the same numbers as JMA's words.

The original could not be parsed, so its numbers are found by their form alone, among words that may be
unknown.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from kijun.errors import NotUnderstood
from kijun.model.conditions import canonical
from kijun.parsing.wording.cell import Reading, read_cell
from kijun.parsing.wording.lexicon import UNITS
from kijun.parsing.wording.spelling import marks_in, spellings
from kijun.vocabulary import Kind, is_explanatory

_UNIT = "|".join(map(re.escape, sorted([*UNITS, "時間", "日", "月"], key=len, reverse=True)))
_NUMBER = re.compile(
    rf"(?P<sign>[-△▲]|氷点下|零下|マイナス)?(?P<digits>\d,\d{{3}}(?=m)|\d+(?:\.\d+)?)(?P<unit>{_UNIT})?"
    r"(?P<to>~|から)?",
    re.ASCII,
)
_KANJI = "一二三四五六七八九"
_KANJI_NUMBER = re.compile(rf"(?:([{_KANJI}]?)(十))?([{_KANJI}]?)(?<=[十{_KANJI}])(?=(?:{_UNIT})(?![市町]))")


def _in_digits(found: re.Match[str]) -> str:
    """Writes a number in kanji, such as 十四, in digits."""
    tens, ones = (_KANJI.index(digit) + 1 if digit else 0 for digit in (found[1], found[3]))
    if found[2]:
        return str(10 * (tens or 1) + ones)
    return str(ones) if ones else ""


class _WrittenNumber(NamedTuple):
    """A number as it is written.

    `signs` has both "-" and "" if the wording leaves the sign open, as for the 5 of 氷点下3~5℃.
    """

    size: str
    unit: str
    signs: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.signs[0]}{self.size}{self.unit}"

    def fits(self, other: "_WrittenNumber") -> bool:
        units = {self.unit, other.unit} - {""}
        return self.size == other.size and len(units) < 2 and bool({*self.signs} & {*other.signs})


def _signs(found: re.Match[str], is_open: bool) -> tuple[str, ...]:
    """The signs that a number may have. It `is_open` if a word for below zero may reach it from before."""
    if not found["sign"]:
        return ("", "-") if is_open else ("",)
    # A hyphen after a number or a date may be a dash.
    may_be_dash = found["sign"] == "-" and re.search("[0-9月日旬期]$", found.string[: found.start()])
    return ("-", "") if may_be_dash else ("-",)


def _numbers(text: str) -> Iterator[_WrittenNumber]:
    """Every number but the numerals of lists, which count up from 1 and have no unit."""
    # Between digits a line break may be a wrap or a boundary: the last spelling takes it for a boundary.
    folded = re.sub(r"(?:秒速|毎秒)([0-9.]+)(?:メートル|m)(?!/)", r"\1m/s", spellings(text)[-1].text)
    folded = _KANJI_NUMBER.sub(_in_digits, folded)
    numerals, open_sign = {"1"}, False
    for found in _NUMBER.finditer(folded):
        size, unit = canonical(Decimal(found["digits"].replace(",", ""))), found["unit"] or ""
        after = folded[found.end() :]
        is_daily = unit == "日" and re.match("最[高低小]|平均", after)
        if size in numerals and (is_daily or not unit) and not (found["sign"] or found["to"]):
            numerals.add(str(int(size) + 1))
            continue
        yield _WrittenNumber(size, UNITS.get(unit, unit), _signs(found, open_sign))
        open_sign = bool(found["to"]) and found["sign"] not in (None, "-")


def read_restatement(
    original: str,
    restated: str,
    *,
    kind: Kind,
    basis: str,
    zone: str,
    area_name: str,
    footnotes: Mapping[str, str],
    stations: Collection[str] = (),
) -> tuple[Reading, ...]:
    """As read_cell of `restated`, which must have just the numbers of `original` and of its footnotes.

    A number keeps its sign and unit. It may be repeated, since spelling a scope out often repeats one.
    """
    readings = read_cell(
        restated,
        kind=kind,
        basis=basis,
        zone=zone,
        area_name=area_name,
        footnotes=footnotes,
        stations=stations,
    )

    def numbers(text: str) -> list[_WrittenNumber]:
        notes = (footnotes.get(mark, "") for mark in dict.fromkeys(marks_in(text)))
        return [number for part in (text, *notes) if not is_explanatory(part) for number in _numbers(part)]

    before, after = numbers(original), numbers(restated)
    lost = [one for one, times in Counter(before).items() if sum(map(one.fits, after)) < times]
    added = [one for one in dict.fromkeys(after) if not any(map(one.fits, before))]
    faults = [
        f"{verb} {', '.join(map(str, found))}" for verb, found in (("lacks", lost), ("adds", added)) if found
    ]
    if faults:
        raise NotUnderstood(f"The restatement changes the numbers: it {' and '.join(faults)}.")
    return readings
