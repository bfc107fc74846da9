"""Reads one value cell of a table."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from kijun.errors import NotUnderstood
from kijun.logic.second_look import signs_of_misreading
from kijun.model.conditions import AnyOf, Condition, leaves
from kijun.model.spelling import VARIANTS, fold
from kijun.parsing.wording.meaning import meaning
from kijun.parsing.wording.notes import split_notes
from kijun.parsing.wording.partial import partial_tree
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.spelling import Spelling, marks_in, spellings
from kijun.parsing.wording.syntax import fits, parse
from kijun.parsing.wording.trees import any_of, check_joined, in_zone, is_plain
from kijun.parsing.wording.words import cut
from kijun.vocabulary import Kind
from kijun.vocabulary.zones import is_zone, zone_parts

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
    except NotUnderstood:
        return ""
    if is_zone(spelling.text.strip("【】")):
        return "zone"
    return "season" if fits(cut(spelling), "seasons") else ""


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
    table's, by mark, and `stations` the bare names of its region's AMeDAS stations. A cell that only lists
    zones with a value each gives one reading for each zone.
    """
    if max(len(text), len(basis), len(zone)) > MAX_CELL_LENGTH:
        raise NotUnderstood(f"longer than {MAX_CELL_LENGTH} characters")
    # Leave out what cannot matter, so that one result serves every table with the same cell.
    marked = tuple((mark, footnotes[mark]) for mark in marks_in(f"{zone} {text}") if mark in footnotes)
    named = _named(" ".join([text, *(note for _, note in marked)]), frozenset(stations))
    result = _cached(
        text, kind, basis, zone, area_name if kind.phenomenon.notation == "flood" else "", marked, named
    )
    if isinstance(result, _RefusedCell):
        raise (
            PartlyUnderstood(result.reason, result.partial)
            if result.partial
            else NotUnderstood(result.reason)
        )
    return result


class _RefusedCell(NamedTuple):
    reason: str
    partial: Condition | None


@lru_cache(maxsize=32768)
def _named(text: str, stations: frozenset[str]) -> frozenset[str]:
    """The stations whose names are in a text, as it spells them."""
    folded = fold(text) if stations else ""
    plain = folded.translate(VARIANTS)
    return frozenset(folded[plain.index(name) :][: len(name)] for name in _plain(stations) if name in plain)


@lru_cache(maxsize=256)
def _plain(stations: frozenset[str]) -> set[str]:
    return {fold(name).translate(VARIANTS) for name in stations} - {""}


@lru_cache(maxsize=32768)
def _cached(
    text: str,
    kind: Kind,
    basis: str,
    zone: str,
    area_name: str,
    footnotes: tuple[tuple[str, str], ...],
    stations: frozenset[str],
) -> tuple[Reading, ...] | _RefusedCell:
    try:
        return read_in_row(text, Row(kind, fold(basis), fold(area_name), stations), zone, dict(footnotes))
    except NotUnderstood as error:
        return _RefusedCell(error.reason, error.partial if isinstance(error, PartlyUnderstood) else None)


def read_in_row(text: str, row: Row, zone_cell: str, footnotes: Mapping[str, str]) -> tuple[Reading, ...]:
    """As read_cell. Afterwards the row's proof has the rules that were used."""
    zone = spellings(zone_cell)[0].text.strip("【】")
    if zone and not is_zone(zone):
        raise NotUnderstood(f"there is no evidence that 「{zone}」 is a zone")
    check_joined(zone_parts(zone))
    text += "".join(f" *{mark}" if mark.isdigit() else f" ({mark})" for mark in marks_in(zone_cell))
    body, own_notes = split_notes(text, row)
    footnotes = {**footnotes, **own_notes}

    def checked(condition: Condition) -> Condition:
        condition = in_zone(condition, zone) if zone else condition
        for sign in signs_of_misreading(condition, row.phenomenon):
            raise NotUnderstood(f"the reading looks wrong: {sign}")
        return condition

    found: dict[Condition, Spelling] = {}
    refusals = []
    ways = spellings(body)
    for spelling in ways:
        try:
            cells = parse(cut(spelling, row.stations), "cell")
            found |= dict.fromkeys([meaning(cell, spelling, row, footnotes) for cell in cells], spelling)
        except NotUnderstood as error:
            refusals.append(error)
    if not found:
        # Where a line break may lie inside a number, the last spelling takes it for the end of a line.
        partial = None if own_notes else partial_tree(body, ways[-1], row, footnotes)
        raise PartlyUnderstood(refusals[0].reason, checked(partial)) if partial else refusals[0]
    if len(found) > 1:
        raise NotUnderstood("the words can be read in more than one way")
    ((condition, spelling),) = found.items()
    if spelling.is_guess:
        raise NotUnderstood("a line break may lie inside a number, or after the numeral of a list")
    condition = checked(condition)
    if zone:
        return (Reading(zone, f"{zone} {text}", condition),)
    by_zone = _by_zone(text, spelling, condition) if row.is_tabular and not own_notes else ()
    return by_zone or (Reading("", text, condition),)


def _by_zone(text: str, spelling: Spelling, condition: Condition) -> tuple[Reading, ...]:
    """A reading for each zone, if the cell is just a list of zones with a value each."""
    folded = spelling.text
    headings = []  # Each zone, and where its heading starts and ends.
    for word in cut(spelling):
        start, end = word.start, word.start + len(word.text)
        if word.type != "ZONE":
            continue
        if not folded[end:].strip("】)。"):
            return ()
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
