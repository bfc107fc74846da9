"""Evaluates a table's condition trees against what the user has stated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.cells import Cell
from kijun.check.comparison import compare, finding, in_season, lasts
from kijun.check.facts import Given
from kijun.logic.truth import VOID, Outcome, all_of, any_of, whichever
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Condition,
    KindReference,
    Qualitative,
    Threshold,
)
from kijun.model.tables import Criterion, Status, Table
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.rows import criteria_of

ZONE = "zone"


def evaluate(table: Table, code: str, given: Given, cell: Cell, language: str) -> Outcome:
    """One warning kind's outcome, wherever in the stated zones the place may be."""
    kinds = [criteria_of(table, each) for each in involved(table, code)]

    def at(positions: Sequence[zones.Position | None]) -> Outcome:
        outcomes = [_Setting(table, given, cell, language, position).kind(code) for position in positions]
        return whichever(outcomes, _which_place([row for rows in kinds for row in rows], positions, language))

    if positions := zones.positions(kinds, given.place):
        return at(positions)
    # The place is outside the zones that the kind is split into, as the sea is outside 平地 and 山地.
    positions = zones.positions(kinds, given.place, covered=False)
    if positions and (outside := at(positions)).void:
        return outside
    return at([None])


def _which_place(
    rows: Sequence[Criterion], positions: Sequence[zones.Position | None], language: str
) -> Outcome:
    """Names the zones and stations that tell the positions apart. An exception is asked for by name."""
    words = [word for word in zones.words_in(rows) if len({word in (each or ()) for each in positions}) > 1]
    special = {word for node in names.nodes(rows) for word in names.special_places(node)}
    doubt = message(language, "checked.which-place")
    missing = tuple(word if word in special else ZONE for word in words)
    return Outcome(None, (doubt + phrases.aside(phrases.listed(words, language), language),), missing)


def involved(table: Table, code: str) -> list[str]:
    """The kind, and each kind that it refers to directly or through another."""
    codes = [code]
    for each in codes:
        for node in names.nodes(criteria_of(table, each)):
            if isinstance(node, KindReference):
                codes += [other for other in node.kinds if other not in codes]
    return codes


@dataclass(frozen=True)
class _Setting:
    """The stated facts at one position. With no position, each zone that was not named is unknown."""

    table: Table
    given: Given
    cell: Cell
    language: str
    position: zones.Position | None
    open_kinds: tuple[str, ...] = ()

    def kind(self, code: str) -> Outcome:
        inner = replace(self, open_kinds=(*self.open_kinds, code))
        return any_of([inner._criterion(criterion) for criterion in criteria_of(self.table, code)])

    def _criterion(self, criterion: Criterion) -> Outcome:
        if criterion.status is Status.BLANK:
            return VOID
        if criterion.condition:
            outcome = self._node(criterion.condition)
        else:
            why = message(self.language, "checked.unread")
            outcome = finding(None, " ".join(criterion.source_text.split()), [why], [], self.language)
        return all_of([self._in(criterion.zone), outcome])

    def _in(self, zone: str) -> Outcome:
        if not zone or zone in self.given.place.inside:
            return Outcome(True)
        if self.position is None:
            return finding(None, phrases.zone_name(zone, self.language), [], [ZONE], self.language)
        return Outcome(True) if zone in self.position else VOID

    def _node(self, node: Condition) -> Outcome:
        if isinstance(node, Threshold):
            core = self._threshold(node)
        elif isinstance(node, AllOf):
            core = all_of([self._node(operand) for operand in node.operands])
        elif isinstance(node, AnyOf):
            core = self._alternatives(node)
        elif isinstance(node, AnnexReference):
            core = self.cell.reaches(node)
        elif isinstance(node, Qualitative):
            core = all_of([self._in(node.zone), self._statement(replace(node, zone=""))])
        else:
            core = any_of([self._other_kind(code) for code in node.kinds])
        return self._in_time(core, node)

    def _alternatives(self, node: AnyOf) -> Outcome:
        """Where stations have a threshold each, the values are from one of them, and only its own counts."""
        parts = list(zip(names.rival_stations(node), map(self._node, node.operands), strict=True))
        rivals = list(dict.fromkeys(station for stations, _ in parts for station in sorted(stations)))
        if not rivals:
            return any_of([outcome for _, outcome in parts])
        place = self.given.place
        stated = [station for station in rivals if station in place.inside]
        possible = stated or [station for station in rivals if station not in place.outside] or rivals
        outcomes = [
            any_of([outcome for stations, outcome in parts if not stations or station in stations])
            for station in possible
        ]
        doubt = message(self.language, "checked.which-station")
        doubt += phrases.aside(phrases.listed(possible, self.language), self.language)
        unstated = tuple(station for station in possible if station not in place.inside | place.outside)
        return whichever(outcomes, Outcome(None, (doubt,), unstated))

    def _in_time(self, core: Outcome, node: Condition) -> Outcome:
        length = [lasts(node.persistence, self.given, self.language)] if node.persistence else []
        outcome = all_of([self._in_season(node), core, *length])
        if node.remark and outcome.truth:
            remark = message(self.language, "checked.remark", remark=node.remark)
            return replace(outcome, reasons=(*outcome.reasons, remark))
        return outcome

    def _in_season(self, node: Condition) -> Outcome:
        seasons = [in_season(season, self.given, self.language) for season in node.seasons]
        return any_of(seasons) if seasons else Outcome(True)

    def _statement(self, leaf: Qualitative) -> Outcome:
        name = vocabulary.clause_name(leaf.phrase)
        stated = self.given.statements.get(name)
        evidence = [] if stated is None else [f"{name}={'yes' if stated else 'no'}"]
        return finding(stated, phrases.qualitative(leaf, self.language), evidence, [name], self.language)

    def _other_kind(self, code: str) -> Outcome:
        clause = phrases.kind_reference(KindReference((code,)), self.language)
        if code in self.open_kinds:
            why = message(self.language, "checked.circle")
        elif all(criterion.status is Status.BLANK for criterion in criteria_of(self.table, code)):
            why = message(self.language, "checked.none-given")
        else:
            other = self.kind(code)
            return replace(
                other, reasons=finding(other.truth, clause, [], [], self.language).reasons + other.reasons
            )
        return finding(None, clause, [why], [], self.language)

    def _threshold(self, general: Threshold) -> Outcome:
        """An exception replaces the general threshold where, and in the seasons when, it applies."""
        in_zone = self._in(general.zone)
        possibilities, doubts, replaced = [], [], False
        for exception in general.exceptions:
            applies = all_of([self._at(general, exception), self._in_season(exception)])
            if applies.truth is False:
                continue
            replaced = replaced or applies.truth is True
            doubts.append(applies)
            own = self._node(replace(exception, seasons=()))
            # In the exception's zone and outside the general one, the wording does not say which holds.
            possibilities += [own] if in_zone.truth else [own, VOID]
        if not replaced:
            possibilities.append(all_of([in_zone, compare(general, self.given.numbers, self.language)]))
        return whichever(possibilities, all_of(doubts))

    def _at(self, general: Threshold, exception: Threshold) -> Outcome:
        zone, stations = names.exception_words(general, exception)
        at_station = any_of([self._in(station) for station in stations]) if stations else Outcome(True)
        return all_of([self._in(zone), at_station])
