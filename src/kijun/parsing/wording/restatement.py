"""Reads a person's restatement of a cell, and checks it against JMA's words.

It must have the same numbers, and its phrases in 「」 (quotations.py) must be JMA's. Otherwise it is refused.
If it disagrees with any other word that Kijun knows (differences.py), it is held back until it is confirmed.

The original may not be parsable, so its numbers are found by their form alone, among words that may be
unknown.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from kijun.errors import Bilingual, NotUnderstood
from kijun.model.conditions import Condition, canonical
from kijun.parsing.wording.cell import Reading, read_cell
from kijun.parsing.wording.differences import differences
from kijun.parsing.wording.lexicon import UNITS
from kijun.parsing.wording.lowering import any_of
from kijun.parsing.wording.quotations import (
    as_published,
    listed_names,
    phrases_in,
    read_with_phrases,
    spelled_out,
)
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.spelling import loose_spelling, marks_in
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
    # Between digits a line break may be a wrap or a boundary: this spelling takes it for a boundary.
    folded = re.sub(r"(?:秒速|毎秒)([0-9.]+)(?:メートル|m)(?!/)", r"\1m/s", loose_spelling(text).text)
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


class HeldBack(NotUnderstood):
    """A restatement can be read, but disagrees with the original. Each of `differences` is a sentence."""

    def __init__(self, differences: Sequence[Bilingual], readings: tuple[Reading, ...]) -> None:
        super().__init__(
            Bilingual(" ".join(each.en for each in differences), "".join(each.ja for each in differences))
        )
        self.differences = tuple(differences)
        self.readings = readings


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
    confirmed: bool = False,
) -> tuple[Reading, ...]:
    """As read_cell of `restated`, which may quote phrases of `original` and of its footnotes in 「」.

    Raises NotUnderstood if it cannot be read, changes a number, or has a phrase that is not in the original.
    Unless it is `confirmed`, raises HeldBack if it disagrees with another word of the original.
    """

    def read(text: str, reader: Callable[..., tuple[Reading, ...]]) -> tuple[Reading, ...]:
        return reader(
            text,
            kind=kind,
            basis=basis,
            zone=zone,
            area_name=area_name,
            footnotes=footnotes,
            stations=stations,
        )

    plain = read(restated, read_with_phrases)
    _check_phrases(original, restated, footnotes)
    _check_numbers(original, restated, footnotes)
    readings = tuple(spelled_out(reading, stations) for reading in plain)
    if confirmed:
        return readings
    # Where Kijun reads the original and finds the same meaning, there is nothing to compare.
    with suppress(NotUnderstood):
        if _tree(read(original, read_cell)) == _tree(readings):
            return readings
    row = CellRow(
        kind, basis, stations=listed_names(" ".join([original, restated, *footnotes.values()]), stations)
    )
    if found := differences(original, restated, _tree(plain), footnotes, row, zone):
        raise HeldBack(found, readings)
    return readings


def _tree(readings: Sequence[Reading]) -> Condition:
    return any_of(reading.condition for reading in readings)


def _with_notes(text: str, footnotes: Mapping[str, str]) -> list[str]:
    """A text, and each footnote that it refers to."""
    return [text, *(footnotes.get(mark, "") for mark in dict.fromkeys(marks_in(text)))]


def _check_phrases(original: str, restated: str, footnotes: Mapping[str, str]) -> None:
    sources = [loose_spelling(part).text for part in _with_notes(original, footnotes)]
    for phrase in phrases_in(restated):
        if not any(map(str.isalpha, phrase)) or not any(phrase in source for source in sources):
            words = as_published(phrase)
            raise NotUnderstood(
                Bilingual(
                    f"「{words}」 is not a phrase of the original or of its notes. Copy JMA's words.",
                    f"「{words}」は原文にも注にもない語句です。気象庁の語句をそのまま写してください。",
                )
            )


def _check_numbers(original: str, restated: str, footnotes: Mapping[str, str]) -> None:
    """A number keeps its sign and unit. It may be repeated, since spelling a scope out often repeats one."""

    def numbers(text: str) -> list[_WrittenNumber]:
        parts = _with_notes(text, footnotes)
        return [number for part in parts if not is_explanatory(part) for number in _numbers(part)]

    before, after = numbers(original), numbers(restated)
    lost = [str(one) for one, times in Counter(before).items() if sum(map(one.fits, after)) < times]
    added = [str(one) for one in dict.fromkeys(after) if not any(map(one.fits, before))]
    faults = []
    if lost:
        faults.append(Bilingual(f"lacks {', '.join(lost)}", f"原文の{'、'.join(lost)}がありません。"))
    if added:
        faults.append(Bilingual(f"adds {', '.join(added)}", f"原文にない{'、'.join(added)}があります。"))
    if faults:
        raise NotUnderstood(
            Bilingual(
                f"The restatement changes the numbers: it {' and '.join(each.en for each in faults)}.",
                "言い換えで数値が変わっています。" + "".join(each.ja for each in faults),
            )
        )
