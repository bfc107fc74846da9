"""Evaluates a table's condition trees: for `check` at one moment, and for `replay` at many.

The evaluator knows the logic of a tree: all-of, any-of, zones, stations, exceptions, and references to other
warning kinds. It knows nothing of the weather. For each leaf it asks an `Evidence`, which `check` makes from
the user's values and `replay` from a series of observations. So the two commands cannot disagree on logic.

Call `prepared` once for an edition, and then `evaluate` for each warning kind.
"""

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
from kijun.logic.stations import rival_stations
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

# The type of a result. It is one `Outcome` for `check`, and an outcome for each time step for `replay`.
T = TypeVar("T")

_YES = Outcome(True)


class Evidence(Protocol[T]):
    """Tells the evaluator what is known about each leaf of a tree.

    The evaluator never looks inside a result. It makes one from a known outcome with `fixed`, and joins
    several with `combine` and a rule such as `all_of`. The other methods each judge one sort of leaf.
    """

    language: str

    def fixed(self, outcome: Outcome) -> T: ...
    def combine(self, rule: Callable[[Sequence[Outcome]], Outcome], parts: Sequence[T]) -> T: ...
    def threshold(self, leaf: Threshold) -> T: ...
    def statement(self, leaf: Qualitative) -> T: ...
    def annex(self, leaf: AnnexReference) -> T: ...
    def season(self, season: Season) -> T: ...
    def lasting(self, length: Persistence, holds: T) -> T: ...


class PreparedKind:
    """Everything about one warning kind that does not depend on the values, worked out once.

    `criteria` are the kind's rows, and `written` are those that are not blank. `doubts` are the notes and
    unread rows that may change its values. `words` are the zones and stations that it names, and `special`
    are those with a threshold of their own. `involved` adds the rows of the kinds that it refers to, and
    `names` are the input names that any of those rows use.
    """

    def __init__(self, edition: Edition, code: str, stations: Stations) -> None:
        self.stations = stations
        self.criteria = criteria_of(edition.table, code)
        self.written = [criterion for criterion in self.criteria if criterion.status is not Status.BLANK]
        self.doubts = caveats(edition.table, code)
        self.words = zones.words_in(self.criteria)
        self.special = {word for node in nodes_of(self.criteria) for word in names.special_places(node)}
        self.positions = lru_cache(maxsize=32)(partial(zones.positions, edition.table.criteria, code))
        codes = _with_referred_kinds(edition, code)
        self.involved = [criterion for each in codes for criterion in criteria_of(edition.table, each)]
        self.names = [entry.name for entry in names.inputs_of(self.involved)]
        self.names += [name for pair in OPPOSITE_SEASONS if {*pair} & {*self.names} for name in pair]
        self.names += names.stations_in(self.involved)


def _with_referred_kinds(edition: Edition, code: str) -> list[str]:
    """Returns `code`, and the code of every kind that it refers to, directly or through another kind."""
    codes = [code]
    for each in codes:  # The list grows during the loop, until no new kind is found.
        for node in nodes_of(criteria_of(edition.table, each)):
            if isinstance(node, KindReference):
                codes += [other for other in node.kinds if other not in codes]
    return codes


@lru_cache(maxsize=128)
def prepared(edition: Edition) -> dict[str, PreparedKind]:
    """Prepares every warning kind of an edition. The keys are the kinds' codes."""
    stations = Stations(edition)
    return {code: PreparedKind(edition, code, stations) for code in vocabulary.kinds()}


def evaluate(kinds: dict[str, PreparedKind], code: str, place: zones.StatedPlace, evidence: Evidence[T]) -> T:
    """Returns one warning kind's outcome. It is decided only if it is the same wherever `place` may be."""
    return _Evaluator(kinds, place, evidence).kind(code)


@dataclass(frozen=True)
class _Evaluator(Generic[T]):
    """Evaluates trees for one position, which is one set of zones that the place could be in.

    `position` is None if the positions could not be listed. Each zone that the user neither named nor
    ruled out is then unknown. `open_kinds` are the kinds being evaluated, innermost last, so that a circle of
    references is noticed.
    """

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
        """Makes the unknown outcome that says which zones or stations the verdict depends on."""
        language = self.evidence.language
        return Outcome(
            None,
            (self._say(key) + phrases.in_parentheses(phrases.listed([*words], language), language),),
            (*missing,),
        )

    def kind(self, code: str) -> T:
        """Evaluates a kind at each position that fits the place, and keeps a verdict only if all agree."""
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
            _Evaluator(self.kinds, place, self.evidence, position, (*self.open_kinds, code))
            for position in positions or (None,)
        ]
        outcomes = [each._rows(kind.criteria) for each in settings]
        if len(outcomes) == 1:
            return outcomes[0]
        # If the positions disagree, the user is asked about the zones and stations in which they differ.
        # A place with a threshold of its own is asked for by its name, and any other as "zone".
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
        """Says whether the place is in a zone, or at a station. An empty zone means the whole area."""
        if not zone or zone in self.place.inside:
            return _YES
        if zone in self.place.denied:
            return VOID
        if self.position is None:
            language = self.evidence.language
            return finding(None, phrases.zone_name(zone, language), [], [ZONE], language)
        return _YES if zone in self.position else VOID

    def _node(self, node: Condition) -> T:
        """Evaluates a node together with its seasons, its duration and its remark."""
        evidence = self.evidence
        outcome = self._bare_node(node)
        if node.seasons or node.persistence:
            length = [evidence.lasting(node.persistence, outcome)] if node.persistence else []
            outcome = evidence.combine(all_of, [self._in_season(node), outcome, *length])
        if node.remark:
            remark = self._say("remark", remark=node.remark)
            outcome = evidence.combine(partial(_remarked, remark), [outcome])
        return outcome

    def _bare_node(self, node: Condition) -> T:
        evidence = self.evidence
        if isinstance(node, Threshold):
            return self._threshold(node)
        if isinstance(node, AllOf):
            return self._requirements(node)
        if isinstance(node, AnyOf):
            return self._alternatives(node.operands, [self._node(operand) for operand in node.operands])
        if isinstance(node, AnnexReference):
            return evidence.annex(node)
        if isinstance(node, Qualitative):
            parts = [evidence.fixed(self._in(node.zone)), evidence.statement(replace(node, zone=""))]
            return evidence.combine(all_of, parts)
        if isinstance(node, Unread):
            return self._unknown(" ".join(node.text.split()), "unread")
        return evidence.combine(any_of, [self._other_kind(code) for code in node.kinds])

    def _requirements(self, node: AllOf) -> T:
        """Evaluates an all-of node.

        A value is from one station, so it cannot by itself meet 「銚子で-3℃以下、かつ千葉で-5℃以下」. If the
        user did not say which station, each is tried in turn.
        """
        combine = self.evidence.combine
        rivals = sorted(frozenset[str]().union(*rival_stations(node.operands)))
        if not rivals or self.place.inside.intersection(rivals):
            return combine(all_of, [self._node(operand) for operand in node.operands])
        places = [replace(self.place, inside=self.place.inside | {station}) for station in rivals]
        outcomes = [replace(self, place=place)._requirements(node) for place in places]
        return combine(partial(whichever, doubt=self._depends("which-station", rivals, [])), outcomes)

    def _alternatives(self, operands: Sequence[Condition], results: Sequence[T]) -> T:
        """Joins the results of alternatives, of which any one is enough.

        In 「銚子で-3℃以下、または千葉で-5℃以下」 the value is from one of the stations, and only that
        station's threshold counts. So each possible station is tried, and they must agree.
        """
        combine, place = self.evidence.combine, self.place
        parts = list(zip(rival_stations(operands), results, strict=True))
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
        """Evaluates a reference to another warning kind, as in 「大雪注意報の条件下で」."""
        language, other = self.evidence.language, self.kinds[code]
        clause = phrases.kind_reference(KindReference((code,)), language)
        if code in self.open_kinds:
            return self._unknown(clause, "circle")
        if not (other.written or other.doubts):
            return self._unknown(clause, "none-given")

        def introduced(parts: Sequence[Outcome]) -> Outcome:
            heading = finding(parts[0].truth, clause, [], [], language)
            return replace(parts[0], reasons=heading.reasons + parts[0].reasons)

        return self.evidence.combine(introduced, [self.kind(code)])

    def _compared(self, leaf: Threshold) -> T:
        """Compares the value with one threshold. It is unknown if the value is from another station."""
        language = self.evidence.language
        stations = self.kinds[self.open_kinds[-1]].stations
        if objection := stations.objection(leaf, self.place, language):
            clause = phrases.threshold(leaf, language)
            return self.evidence.fixed(finding(None, clause, [objection], [], language))
        return self.evidence.threshold(leaf)

    def _threshold(self, general: Threshold) -> T:
        """Evaluates a threshold together with its exceptions (ただし、根室 15m/s)."""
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
        """Returns the same place, but with the values taken to be from these stations and no others."""
        named = self.kinds[self.open_kinds[-1]].stations.names
        inside = (self.place.inside - named).union(stations)
        return replace(self.place, inside=inside, denied=frozenset())


def _with_exceptions(in_zone: Outcome, parts: Sequence[Outcome]) -> Outcome:
    """Chooses between a general threshold and its exceptions, each of which replaces it where it applies.

    `parts` starts with the general threshold's outcome. Two follow for each exception: whether it applies in
    this place and season, and whether its value is reached. `in_zone` says whether the place is in the
    general threshold's zone.
    """
    general = parts[0]
    exceptions = zip(parts[1::2], parts[2::2], strict=True)
    may_apply = [(applies, own) for applies, own in exceptions if applies.truth is not False]
    possibilities = [own for _, own in may_apply]
    if may_apply and not in_zone.truth:
        # The place may be in the exception's zone but outside the general threshold's. The wording does not
        # say whether the exception holds there, so "no criterion" is possible too.
        possibilities.append(VOID)
    if not any(applies.truth for applies, _ in may_apply):
        possibilities.append(general)
    return whichever(possibilities, all_of([applies for applies, _ in may_apply]))


def _read_in_part(parts: Sequence[Outcome]) -> Outcome:
    """Marks a true outcome as partial, because its cell also has an item that was not read."""
    return replace(parts[0], partial=parts[0].truth is True)


def _remarked(remark: str, parts: Sequence[Outcome]) -> Outcome:
    """Adds JMA's remark to the reasons of a condition that holds."""
    return replace(parts[0], reasons=(*parts[0].reasons, remark)) if parts[0].truth else parts[0]
