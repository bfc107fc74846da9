"""Takes one cell through all the stages, and is what the rest of Kijun calls."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from kijun.errors import NotUnderstood
from kijun.logic.second_look import signs_of_misreading
from kijun.model.conditions import Condition, leaves
from kijun.model.spelling import VARIANTS, fold
from kijun.parsing.wording.footnotes import notes_of, split_notes
from kijun.parsing.wording.lowering import Scoped, alternatives, any_of, is_plain, zone_of
from kijun.parsing.wording.outline import CellOutline, Modifier, PlaceList, Sort, StatementList
from kijun.parsing.wording.partial import partial_tree
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.covering import check_joined, in_zones
from kijun.parsing.wording.scope.rules import ScopeRule
from kijun.parsing.wording.scope.whole_cell import ScopedCell, scope_cell
from kijun.parsing.wording.spelling import Spelling, marks_in, spellings
from kijun.parsing.wording.syntax.language import jma_language
from kijun.parsing.wording.tokens import Span, Token
from kijun.vocabulary import Kind
from kijun.vocabulary.zones import is_zone, zone_parts

MAX_CELL_LENGTH = 600


@dataclass(frozen=True)
class Reading:
    """The condition for one zone, or for the whole area if `zone` is "", with JMA's words for it.

    `rules` are the scope rules that the reading of its cell leaned on.
    """

    zone: str
    text: str
    condition: Condition
    rules: tuple[ScopeRule, ...] = field(default=(), compare=False, repr=False)


class PartlyUnderstood(NotUnderstood):
    """Only some items or lines of a cell are not understood. `partial` has an Unread leaf for each."""

    def __init__(self, reason: str, partial: Condition) -> None:
        super().__init__(reason)
        self.partial = partial


def tokens_of(text: str, stations: Collection[str] = ()) -> list[Token]:
    """The words of a text, each with its type and value. A character that starts no known word is UNKNOWN.

    `stations` are as for read_cell. A line break between digits is taken for a wrapped line. Raises
    NotUnderstood only if the text cannot even be spelled, as when a dash may be a minus sign.

    >>> [(token.type, token.text) for token in tokens_of("山地 ３０㎝弱")]
    [('ZONE', '山地'), ('AMOUNT', '30cm'), ('UNKNOWN', '弱')]
    """
    return jma_language().lexicon.tokens(spellings(text)[0], _stations_in(text, frozenset(stations)))


def heading_kind(heading: str) -> Literal["zone", "season", ""]:
    """Whether there is evidence that a row's heading is a zone, or a season, or neither."""
    try:
        spelling = spellings(heading)[0]
    except NotUnderstood:
        return ""
    if is_zone(spelling.text.strip("【】")):
        return "zone"
    language = jma_language()
    return "season" if language.fits(language.lexicon.tokens(spelling), "seasons") else ""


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
    """The meaning of a cell. Raises NotUnderstood unless every word and number of it is accounted for.

    `basis` is the row's heading and `zone` the zone's own cell; either may be "". `footnotes` are the
    table's, by mark, and `stations` the bare names of its region's AMeDAS stations. A cell that only lists
    zones, with a value for each, gives one reading for each zone.
    """
    if max(len(text), len(basis), len(zone)) > MAX_CELL_LENGTH:
        raise NotUnderstood(f"The text is longer than {MAX_CELL_LENGTH} characters.")
    # Leave out whatever cannot matter, so that one result serves every table that has the same cell.
    marked = tuple((mark, footnotes[mark]) for mark in marks_in(f"{zone} {text}") if mark in footnotes)
    named = _stations_in(" ".join([text, *(note for _, note in marked)]), frozenset(stations))
    area = area_name if kind.phenomenon.notation == "flood" else ""
    result = _remembered(text, kind, basis, zone, area, marked, named)
    if not isinstance(result, _RefusedCell):
        return result
    if result.partial:
        raise PartlyUnderstood(result.reason, result.partial)
    raise NotUnderstood(result.reason)


class _RefusedCell(NamedTuple):
    """A refusal in a form that can be cached. An exception would keep its whole traceback alive."""

    reason: str
    partial: Condition | None


@lru_cache(maxsize=32768)
def _stations_in(text: str, stations: frozenset[str]) -> frozenset[str]:
    """The stations whose names are in a text, as the text spells them (酸ヶ湯 for 酸ケ湯)."""
    folded = fold(text) if stations else ""
    plain = folded.translate(VARIANTS)
    return frozenset(folded[plain.index(name) :][: len(name)] for name in _plain(stations) if name in plain)


@lru_cache(maxsize=256)
def _plain(stations: frozenset[str]) -> set[str]:
    return {fold(name).translate(VARIANTS) for name in stations} - {""}


@lru_cache(maxsize=32768)
def _remembered(
    text: str,
    kind: Kind,
    basis: str,
    zone: str,
    area_name: str,
    footnotes: tuple[tuple[str, str], ...],
    stations: frozenset[str],
) -> tuple[Reading, ...] | _RefusedCell:
    try:
        return read_in_row(text, CellRow(kind, fold(basis), fold(area_name), stations), zone, dict(footnotes))
    except NotUnderstood as error:
        return _RefusedCell(error.reason, error.partial if isinstance(error, PartlyUnderstood) else None)


class _Attempt(NamedTuple):
    """One spelling of a cell, taken as far as its scoped outline."""

    spelling: Spelling
    outline: CellOutline
    scoped: ScopedCell


def read_in_row(text: str, row: CellRow, zone_cell: str, footnotes: Mapping[str, str]) -> tuple[Reading, ...]:
    """As read_cell, but with nothing cached."""
    zone = _zone_of_row(zone_cell)
    # A mark on the zone's cell is about the value beside it.
    text += "".join(f" *{mark}" if mark.isdigit() else f" ({mark})" for mark in marks_in(zone_cell))
    body, own_notes = split_notes(text, row)
    footnotes = {**footnotes, **own_notes}

    tokenised = [(each, row.language.lexicon.tokens(each, row.stations)) for each in spellings(body)]
    try:
        attempts = _attempts(tokenised, row, footnotes)
    except NotUnderstood as refusal:
        # Where a line break may lie inside a number, the last spelling takes it for the end of a line.
        partial = None if own_notes else partial_tree(body, *tokenised[-1], row, footnotes)
        if partial is None:
            raise
        raise PartlyUnderstood(refusal.reason, _lowered(partial, zone, row)) from None
    if len({each.scoped.tree.condition for each in attempts}) > 1:
        raise NotUnderstood("The words can be read in more than one way. Part them with particles or commas.")
    attempt = attempts[-1]
    if attempt.spelling.is_guess:
        raise NotUnderstood("A line break may lie inside a number, or after the numeral of a list.")

    whole = Reading(
        zone,
        f"{zone} {text}" if zone else text,
        _lowered(attempt.scoped.tree, zone, row),
        attempt.scoped.rules,
    )
    if zone or own_notes or not row.has_one_quantity:
        return (whole,)
    return _by_zone(whole, attempt) or (whole,)


def _zone_of_row(zone_cell: str) -> str:
    zone = spellings(zone_cell)[0].text.strip("【】") if zone_cell else ""
    if zone and not is_zone(zone):
        raise NotUnderstood(f"There is no evidence that 「{zone}」 is a zone.")
    check_joined(zone_parts(zone))
    return zone


def _attempts(
    tokenised: Sequence[tuple[Spelling, list[Token]]], row: CellRow, footnotes: Mapping[str, str]
) -> list[_Attempt]:
    """Every parse of every spelling that makes sense. If none does, raises the first spelling's refusal.

    One doubtful parse rules out its whole spelling, since that parse might be the one that was meant.
    """
    attempts, refusals = [], []
    for spelling, tokens in tokenised:
        try:
            outlines, notes = row.language.read(tokens, "cell"), notes_of(spelling, footnotes, row)
            attempts += [_Attempt(spelling, each, scope_cell(each, tokens, notes, row)) for each in outlines]
        except NotUnderstood as refusal:
            refusals.append(refusal)
    if not attempts:
        raise refusals[0]
    return attempts


def _lowered(tree: Scoped, zone: str, row: CellRow) -> Condition:
    """The condition of a tree in its row's zone, if the second look finds nothing wrong with it."""
    if zone:
        tree = in_zones(tree, Modifier(Sort.ZONE, PlaceList((zone,)), Span([Token("ZONE", zone, 0, zone)])))
    for sign in signs_of_misreading(tree.condition, row.phenomenon):
        raise NotUnderstood(f"The reading looks wrong: {sign}.")
    return tree.condition


def _zone_titles(outline: CellOutline) -> list[Modifier]:
    """The zones of a cell that starts with one, if each is a title (陸上 or 陸上:) and not part
    of a sentence.
    """
    if not isinstance(outline, StatementList):
        return []
    zones = [found for each in outline.statements for found in each.modifiers if found.sort is Sort.ZONE]
    are_titles = all(
        each.particles <= {"COLON"} and not each.is_label and not (each.in_brackets and each.value.names[1:])
        for each in zones
    )
    return zones if zones and zones[0].span.start == 0 and are_titles else []


def _by_zone(whole: Reading, attempt: _Attempt) -> tuple[Reading, ...]:
    """A reading for each zone, if the cell is just a list of zones with a value for each. Otherwise none."""
    titles, text, offsets = _zone_titles(attempt.outline), whole.text, attempt.spelling.offsets
    cases = alternatives(whole.condition) if is_plain(whole.condition) else (whole.condition,)
    groups = [
        (zones, any_of(group))
        for zones, group in groupby(cases, lambda case: set(map(zone_of, leaves(case))))
    ]
    if [zones for zones, _ in groups] != [{name} for title in titles for name in title.value.names]:
        return ()
    conditions = (condition for _, condition in groups)
    stops = [*(offsets[title.span.start] for title in titles[1:]), len(text)]
    readings = []
    for title, stop in zip(titles, stops, strict=True):
        start = offsets[title.span.end]
        # A mark that stood between the zone and its value goes after the value.
        marks = "".join(f" *{mark}" for mark in marks_in(text[offsets[title.span.end - 1] : start]))
        words = text[start:stop].strip().rstrip("、,，") + marks
        readings += [
            Reading(zone, f"{zone} {words}", next(conditions), whole.rules) for zone in title.value.names
        ]
    return tuple(readings)
