"""Reads one value cell of a table."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Literal

from kijun.errors import NotUnderstood
from kijun.model.conditions import AnyOf, Condition, leaves
from kijun.model.spelling import fold
from kijun.parsing.wording.meaning import meaning
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.spelling import Spelling, marks_in, spellings
from kijun.parsing.wording.syntax import cut, parse
from kijun.parsing.wording.trees import any_of, in_zone, is_plain
from kijun.vocabulary import Kind
from kijun.vocabulary.zones import is_zone

MAX_CELL_LENGTH = 600


@dataclass(frozen=True)
class Reading:
    """The condition for one zone, or for the whole area if `zone` is "", with JMA's words for it."""

    zone: str
    text: str
    condition: Condition


class PartlyUnderstood(NotUnderstood):
    """Only some items or lines of a cell are not understood. `partial` has an Unread leaf for each."""

    def __init__(self, reason: str, partial: Condition) -> None:
        super().__init__(reason)
        self.partial = partial


def heading_kind(heading: str) -> Literal["zone", "season", ""]:
    """What there is evidence that a row's heading is."""
    try:
        spelling = spellings(heading)[0]
        if is_zone(spelling.text.strip("【】")):
            return "zone"
        parse(spelling, "seasons")
    except NotUnderstood:
        return ""
    return "season"


def read_cell(
    text: str,
    *,
    kind: Kind,
    basis: str,
    zone: str,
    area_name: str,
    footnotes: Mapping[str, str],
    stations: Collection[str] = (),
) -> tuple[Reading, ...]:
    """The meaning of a cell, or NotUnderstood unless every word and number of it is accounted for.

    `basis` is the row's heading and `zone` the zone's own cell; either may be "". `footnotes` are the
    table's, by mark. A cell that only lists zones with a value each gives one reading for each zone.
    """
    if max(len(text), len(basis), len(zone)) > MAX_CELL_LENGTH:
        raise NotUnderstood(f"longer than {MAX_CELL_LENGTH} characters")
    # Leave out what cannot matter, so that one result serves every table with the same cell.
    marked = tuple((mark, footnotes[mark]) for mark in marks_in(f"{zone} {text}") if mark in footnotes)
    result = _cached(
        text, kind, basis, zone, area_name if kind.phenomenon.notation == "flood" else "", marked
    )
    if isinstance(result, str):
        raise NotUnderstood(result)
    return result


@lru_cache(maxsize=32768)
def _cached(
    text: str, kind: Kind, basis: str, zone: str, area_name: str, footnotes: tuple[tuple[str, str], ...]
) -> tuple[Reading, ...] | str:
    try:
        return _read(text, Row(kind, fold(basis), fold(area_name)), zone, dict(footnotes))
    except NotUnderstood as error:
        return error.reason


def _read(text: str, row: Row, zone_cell: str, footnotes: Mapping[str, str]) -> tuple[Reading, ...]:
    zone = spellings(zone_cell)[0].text.strip("【】")
    if re.search("[0-9]", zone):
        raise NotUnderstood(f"the zone 「{zone}」 has a number in it")
    text += "".join(f" *{mark}" for mark in marks_in(zone_cell))

    found: dict[Condition, Spelling] = {}
    refusals = []
    for spelling in spellings(text):
        try:
            conditions = [meaning(cell, spelling, row, footnotes) for cell in parse(spelling, "cell")]
            found |= dict.fromkeys(conditions, spelling)
        except NotUnderstood as error:
            refusals.append(error)
    if not found:
        raise refusals[0]
    if len(found) > 1:
        raise NotUnderstood("the words can be read in more than one way")
    ((condition, spelling),) = found.items()
    if zone:
        return (Reading(zone, f"{zone} {text}", in_zone(condition, zone)),)
    return (row.is_tabular and _by_zone(text, spelling, condition)) or (Reading("", text, condition),)


def _by_zone(text: str, spelling: Spelling, condition: Condition) -> tuple[Reading, ...]:
    """A reading for each zone, if the cell is just a list of zones with a value each."""
    folded = spelling.text
    headings = []  # Each zone, and where its heading starts and ends.
    for word in cut(folded):
        start, end = word.start, word.start + len(word.text)
        if word.text == "※" or word.type == "_IF_GUIDE":
            return ()
        if word.type != "ZONE":
            continue
        if folded[end] in "】)":
            start, end = start - 1, end + 1
        if folded.count("(", 0, start) == folded.count(")", 0, start):
            if folded[end] in "でのはに":
                return ()
            headings.append((word.text, start, end + (folded[end] == ":")))
    if not headings or headings[0][1]:
        return ()

    operands = condition.operands if isinstance(condition, AnyOf) and is_plain(condition) else (condition,)
    groups = [
        (zones, any_of(group))
        for zones, group in groupby(
            operands, lambda node: {getattr(leaf, "zone", "") for leaf in leaves(node)}
        )
    ]
    if [zones for zones, _ in groups] != [{zone} for zone, _, _ in headings]:
        return ()
    stops = [*(spelling.offsets[start] for _, start, _ in headings[1:]), len(text)]
    readings = []
    for (zone, _, end), stop, (_, own) in zip(headings, stops, groups, strict=True):
        marks = "".join(
            f" *{mark}" for mark in marks_in(text[spelling.offsets[end - 1] : spelling.offsets[end]])
        )
        words = text[spelling.offsets[end] : stop].strip().rstrip("、,，")
        readings.append(Reading(zone, f"{zone} {words}{marks}", own))
    return tuple(readings)
