"""Evaluates a table's condition trees: for `check` at one moment, and for `replay` at many."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Generic, Protocol, TypeVar

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.comparison import finding
from kijun.check.facts import OPPOSITE_SEASONS
from kijun.check.stations import Stations
from kijun.logic.caveats import caveats
from kijun.logic.truth import VOID, Outcome, all_of, any_of, whichever
from kijun.model.areas import Edition
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Condition,
    KindReference,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    Unread,
)
from kijun.model.tables import Criterion, Status, nodes_of, tree_of
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.rows import caution, criteria_of

ZONE = "zone"

# One outcome, or one for each step of a series.
T = TypeVar("T")

_YES = Outcome(True)


class Evidence(Protocol[T]):
    """What is known of each part of a tree. The evaluator never looks inside a T."""

    language: str

    def fixed(self, outcome: Outcome) -> T: ...
    def combine(self, rule: Callable[[Sequence[Outcome]], Outcome], parts: Sequence[T]) -> T: ...
    def threshold(self, leaf: Threshold) -> T: ...
    def statement(self, leaf: Qualitative) -> T: ...
    def annex(self, leaf: AnnexReference) -> T: ...
    def season(self, season: Season) -> T: ...
    def lasting(self, length: Persistence, holds: T) -> T: ...


class PreparedKind:
    """All about one warning kind that does not depend on the values."""

    def __init__(self, edition: Edition, code: str, stations: Stations) -> None:
        self.stations = stations
        self.criteria = criteria_of(edition.table, code)
        self.written = [criterion for criterion in self.criteria if criterion.status is not Status.BLANK]
        self.doubts = caveats(edition.table, code)
        self.words = zones.words_in(self.criteria)
        self.special = {word for node in nodes_of(self.criteria) for word in names.special_places(node)}
        self.positions = lru_cache(maxsize=32)(partial(zones.positions, self.criteria))
        codes = [code]
        for each in codes:
            for node in nodes_of(criteria_of(edition.table, each)):
                if isinstance(node, KindReference):
                    codes += [other for other in node.kinds if other not in codes]
        # Its own criteria, and those of each kind that it refers to directly or through another.
        self.involved = [criterion for each in codes for criterion in criteria_of(edition.table, each)]
        self.names = [entry.name for entry in names.inputs_of(self.involved)]
        self.names += [name for pair in OPPOSITE_SEASONS if {*pair} & {*self.names} for name in pair]
        self.names += names.stations_in(self.involved)


@lru_cache(maxsize=128)
def prepared(edition: Edition) -> dict[str, PreparedKind]:
    stations = Stations(edition)
    return {code: PreparedKind(edition, code, stations) for code in vocabulary.kinds()}


def evaluate(kinds: dict[str, PreparedKind], code: str, place: zones.StatedPlace, evidence: Evidence[T]) -> T:
    """One warning kind's outcome, wherever in the stated zones the place may be."""
    return _Setting(kinds, place, evidence).kind(code)


@dataclass(frozen=True)
class _Setting(Generic[T]):
    """The evidence at one position. With no position, each zone that was not named is unknown."""

    kinds: dict[str, PreparedKind]
    place: zones.StatedPlace
    evidence: Evidence[T]
    position: zones.Position | None = None
    open_kinds: tuple[str, ...] = ()

    def _say(self, key: str, **values: object) -> str:
        return message(self.evidence.language, f"checked.{key}", **values)

    def _unknown(self, clause: str, why: str) -> T:
        return self.evidence.fixed(finding(None, clause, [self._say(why)], [], self.evidence.language))

    def _depends(self, key: str, words: Sequence[str], missing: Sequence[str]) -> Outcome:
        language = self.evidence.language
        return Outcome(
            None, (self._say(key) + phrases.aside(phrases.listed([*words], language), language),), (*missing,)
        )

    def kind(self, code: str) -> T:
        kind, combine = self.kinds[code], self.evidence.combine
        if kind.doubts:
            reasons = (
                self._say("in-doubt"),
                *(caution(each, self.evidence.language) for each in kind.doubts),
            )
            return self.evidence.fixed(Outcome(None, reasons))
        place = replace(self.place, around=self.place.around | self.position) if self.position else self.place
        positions = kind.positions(place)
        settings = [
            _Setting(self.kinds, place, self.evidence, position, (*self.open_kinds, code))
            for position in positions or (None,)
        ]
        outcomes = [each._rows(kind.criteria) for each in settings]
        if len(outcomes) == 1:
            return outcomes[0]
        # The zones and stations that tell the positions apart. An exception is asked for by name.
        words = [word for word in kind.words if len({word in each for each in positions}) > 1]
        doubt = self._depends(
            "which-place", words, [word if word in kind.special else ZONE for word in words]
        )
        return combine(partial(whichever, doubt=doubt), outcomes)

    def _rows(self, criteria: Sequence[Criterion]) -> T:
        trees = [tree_of(row) or Unread(row.source_text) for row in criteria]
        return self._alternatives(trees, [self._criterion(row) for row in criteria])

    def _criterion(self, criterion: Criterion) -> T:
        in_zone = self._in(criterion.zone)
        if criterion.status is Status.BLANK or in_zone.void:
            return self.evidence.fixed(VOID)
        outcome = self._node(tree_of(criterion) or Unread(criterion.source_text))
        if criterion.condition is None:
            outcome = self.evidence.combine(_read_in_part, [outcome])
        return self.evidence.combine(all_of, [self.evidence.fixed(in_zone), outcome])

    def _in(self, zone: str) -> Outcome:
        if not zone or zone in self.place.inside:
            return _YES
        if self.position is None:
            language = self.evidence.language
            return finding(None, phrases.zone_name(zone, language), [], [ZONE], language)
        return _YES if zone in self.position else VOID

    def _node(self, node: Condition | Unread) -> T:
        evidence = self.evidence
        if isinstance(node, Threshold):
            core = self._threshold(node)
        elif isinstance(node, AllOf):
            core = self._requirements(node)
        elif isinstance(node, AnyOf):
            core = self._alternatives(node.operands, [self._node(operand) for operand in node.operands])
        elif isinstance(node, AnnexReference):
            core = evidence.annex(node)
        elif isinstance(node, Qualitative):
            parts = [evidence.fixed(self._in(node.zone)), evidence.statement(replace(node, zone=""))]
            core = evidence.combine(all_of, parts)
        elif isinstance(node, Unread):
            core = self._unknown(" ".join(node.text.split()), "unread")
        else:
            core = evidence.combine(any_of, [self._other_kind(code) for code in node.kinds])
        if node.seasons or node.persistence:
            length = [evidence.lasting(node.persistence, core)] if node.persistence else []
            core = evidence.combine(all_of, [self._in_season(node), core, *length])
        if node.remark:
            core = evidence.combine(partial(_remarked, self._say("remark", remark=node.remark)), [core])
        return core

    def _requirements(self, node: AllOf) -> T:
        """One value is from one station, so it cannot meet 「銚子で-3℃以下、かつ千葉で-5℃以下」 by itself."""
        combine = self.evidence.combine
        rivals = sorted(frozenset[str]().union(*names.rival_stations(node.operands)))
        if not rivals or self.place.inside.intersection(rivals):
            return combine(all_of, [self._node(operand) for operand in node.operands])
        places = [replace(self.place, inside=self.place.inside | {station}) for station in rivals]
        outcomes = [replace(self, place=place)._requirements(node) for place in places]
        return combine(partial(whichever, doubt=self._depends("which-station", rivals, [])), outcomes)

    def _alternatives(self, operands: Sequence[Condition], results: Sequence[T]) -> T:
        """Where stations have a threshold each, the values are from one of them, and only its own counts."""
        combine, place = self.evidence.combine, self.place
        parts = list(zip(names.rival_stations(operands), results, strict=True))
        rivals = list(dict.fromkeys(station for stations, _ in parts for station in sorted(stations)))
        if not rivals:
            return combine(any_of, [outcome for _, outcome in parts])
        stated = [station for station in rivals if station in place.inside]
        possible = stated or [station for station in rivals if station not in place.outside] or rivals
        outcomes = [
            combine(any_of, [outcome for stations, outcome in parts if not stations or station in stations])
            for station in possible
        ]
        unstated = [station for station in possible if station not in place.inside | place.outside]
        return combine(partial(whichever, doubt=self._depends("which-station", possible, unstated)), outcomes)

    def _in_season(self, node: Condition | Unread) -> T:
        seasons = [self.evidence.season(season) for season in node.seasons]
        return self.evidence.combine(any_of, seasons) if seasons else self.evidence.fixed(_YES)

    def _other_kind(self, code: str) -> T:
        language, other = self.evidence.language, self.kinds[code]
        clause = phrases.kind_reference(KindReference((code,)), language)
        if code in self.open_kinds:
            return self._unknown(clause, "circle")
        if not (other.written or other.doubts):
            return self._unknown(clause, "none-given")

        def introduced(parts: Sequence[Outcome]) -> Outcome:
            lead = finding(parts[0].truth, clause, [], [], language)
            return replace(parts[0], reasons=lead.reasons + parts[0].reasons)

        return self.evidence.combine(introduced, [self.kind(code)])

    def _compared(self, leaf: Threshold) -> T:
        """The value against one threshold, unless it is said to be from another station."""
        language = self.evidence.language
        stations = self.kinds[self.open_kinds[-1]].stations
        if objection := stations.objection(leaf, self.place, language):
            clause = phrases.threshold(leaf, language)
            return self.evidence.fixed(finding(None, clause, [objection], [], language))
        return self.evidence.threshold(leaf)

    def _threshold(self, general: Threshold) -> T:
        evidence, in_zone = self.evidence, self._in(general.zone)
        plain = evidence.combine(all_of, [evidence.fixed(in_zone), self._compared(general)])
        parts = [plain]
        for exception in general.exceptions:
            zone, stations = names.exception_words(general, exception)
            at_station = any_of([self._in(station) for station in stations]) if stations else _YES
            there = evidence.fixed(all_of([self._in(zone), at_station]))
            parts.append(evidence.combine(all_of, [there, self._in_season(exception)]))
            # A station's exception counts only where the values are that station's, so it is judged as if so.
            at_own = replace(self, place=self._at(stations)) if stations else self
            parts.append(at_own._node(replace(exception, seasons=())))
        return evidence.combine(partial(_with_exceptions, in_zone), parts) if general.exceptions else plain

    def _at(self, stations: Sequence[str]) -> zones.StatedPlace:
        """The same zones, with the values taken to be from these stations and no others."""
        named = self.kinds[self.open_kinds[-1]].stations.names
        inside = (self.place.inside - named).union(stations)
        return replace(self.place, inside=inside, denied=frozenset())


def _with_exceptions(in_zone: Outcome, parts: Sequence[Outcome]) -> Outcome:
    """An exception replaces the general threshold where, and in the seasons when, it applies.

    `parts` are the general threshold's outcome, and then for each exception whether it applies, and its own.
    """
    live = [
        (applies, own)
        for applies, own in zip(parts[1::2], parts[2::2], strict=True)
        if applies.truth is not False
    ]
    possibilities = [own for _, own in live]
    # In the exception's zone and outside the general one, the wording does not say which holds.
    possibilities += [VOID] * bool(live and not in_zone.truth)
    possibilities += parts[:1] if not any(applies.truth for applies, _ in live) else ()
    return whichever(possibilities, all_of([applies for applies, _ in live]))


def _read_in_part(parts: Sequence[Outcome]) -> Outcome:
    """Marks the outcome of a cell that has an unread item, if the rest of the cell holds."""
    return replace(parts[0], partial=parts[0].truth is True)


def _remarked(remark: str, parts: Sequence[Outcome]) -> Outcome:
    return replace(parts[0], reasons=(*parts[0].reasons, remark)) if parts[0].truth else parts[0]
