"""Writes a condition tree as triples (`ConditionWriter`), and reads it back (`read_condition`).

There are no blank nodes. Each node's IRI extends its parent's, so `#c05-1-if-2` is the second operand of
the condition of criterion `#c05-1`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypeAlias

from pyoxigraph import Literal, NamedNode, Triple

from kijun import vocabulary
from kijun.errors import DatasetError
from kijun.logic.leaves import Leaf
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Comparator,
    Condition,
    KindReference,
    LeadTime,
    MonthDay,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    Unread,
    below,
)
from kijun.rdf.hierarchy import types
from kijun.rdf.iris import fragment
from kijun.vocabulary.namespaces import KIJUN, QUDT, RDF, RDFS, XSD
from kijun.vocabulary.terms import Index, Value, describe, japanese

# A node of a condition tree, with its IRI.
Placed: TypeAlias = tuple[NamedNode, Condition]


def children(node: NamedNode, condition: Condition) -> list[Placed]:
    """A condition's operands, or a threshold's exceptions, each with its IRI."""
    return [(fragment(node, str(position)), child) for position, child in enumerate(below(condition), 1)]


def descendants(node: NamedNode, condition: Condition) -> Iterator[Placed]:
    """Yields a node and everything below it in reading order, each with its IRI."""
    yield node, condition
    for child in children(node, condition):
        yield from descendants(*child)


@dataclass(frozen=True)
class ConditionWriter:
    """Writes the condition trees of one table. `zone` and `station` give the IRI for one of its words.

    If `applies_in` is given, each threshold also gets shortcuts, such as `kijun:appliesIn`, that save a
    query from walking the tree. A partial tree is written without them, so that no query mistakes one of
    its numbers for a whole criterion. `in_doubt` is written on every threshold, as `kijun:inDoubt`.
    """

    zone: Callable[[str], NamedNode | None]
    station: Callable[[str], NamedNode]
    applies_in: Callable[[Leaf], Sequence[str]] | None = None
    in_doubt: bool = False

    def triples(
        self,
        node: NamedNode,
        condition: Condition,
        *context: tuple[NamedNode, Value],
        above: tuple[Placed, ...] = (),
    ) -> Iterator[Triple]:
        """Yields the triples of a node and all below it.

        `context` has further (predicate, value) pairs for the node, and `above` has its ancestors from the
        root down.
        """
        path = (*above, (node, condition))
        seasons = _seasons(node, condition)
        persistence = fragment(node, "for") if condition.persistence else None
        yield from describe(
            node,
            *self._own(node, condition),
            *[(KIJUN.season, season) for season, _ in seasons],
            (KIJUN.persistence, persistence),
            (KIJUN.remark, japanese(condition.remark)),
            *(self._shortcuts(condition, path) if isinstance(condition, Threshold) else ()),
            *context,
        )
        for position, (season_node, season) in enumerate(seasons, 1):
            yield from _season(season_node, season, position)
        if persistence and condition.persistence:
            yield from _persistence(persistence, condition.persistence)
        if isinstance(condition, AnnexReference) and condition.lead_time:
            yield from _lead_time(fragment(node, "lead"), condition.lead_time)
        # The children of a threshold are its exceptions, and each points back to it.
        general = node if isinstance(condition, Threshold) else None
        for position, child in enumerate(children(node, condition), 1):
            yield from self.triples(
                *child, (KIJUN.exceptionTo, general), (KIJUN.position, position), above=path
            )

    def _shortcuts(self, threshold: Threshold, path: tuple[Placed, ...]) -> list[tuple[NamedNode, Value]]:
        """Returns what a threshold inherits from the nodes on its `path` from the root."""
        if not self.applies_in:
            return []
        leaf = Leaf(threshold, tuple(condition for _, condition in path))
        return [
            *[(KIJUN.appliesIn, vocabulary.zone_classes()[name].node) for name in self.applies_in(leaf)],
            *[(KIJUN.effectiveSeason, season) for step in path for season, _ in _seasons(*step)],
            *[(KIJUN.effectivePersistence, fragment(node, "for")) for node, each in path if each.persistence],
            (KIJUN.sufficientAlone, Literal(leaf.sufficient_alone)),
        ]

    def _own(self, node: NamedNode, condition: Condition) -> list[tuple[NamedNode, Value]]:
        """Returns the node's class, and the properties that are particular to that class."""
        match condition:
            case Threshold():
                quantity = vocabulary.quantities()[condition.quantity]
                return [
                    *types(KIJUN.Threshold),
                    (KIJUN.zone, self.zone(condition.zone)),
                    (KIJUN.quantity, quantity.node),
                    (KIJUN.windowHours, condition.window_hours),
                    (KIJUN.comparator, getattr(KIJUN, condition.comparator)),
                    (KIJUN.value, Decimal(condition.value)),
                    (KIJUN.vagueTo, condition.vague_to),
                    (KIJUN.unit, quantity.unit),
                    (QUDT.hasUnit, quantity.unit),
                    (KIJUN.approximate, condition.approximate),
                    (KIJUN.near, condition.near),
                    (KIJUN.inDoubt, Literal(self.in_doubt)),
                    *[(KIJUN.station, self.station(name)) for name in condition.stations],
                ]
            case AnnexReference():
                annexes = vocabulary.annexes()
                return [
                    *types(KIJUN.AnnexReference),
                    (KIJUN.annex, annexes[condition.annex].node),
                    (KIJUN.withinAnnex, annexes[condition.within].node if condition.within else None),
                    (
                        KIJUN.valueOf,
                        vocabulary.kinds()[condition.value_of].node if condition.value_of else None,
                    ),
                    *[(KIJUN.quantity, vocabulary.quantities()[name].node) for name in condition.quantities],
                    (KIJUN.minCells, condition.min_cells),
                    (KIJUN.approximate, condition.approximate),
                    (KIJUN.leadTime, fragment(node, "lead") if condition.lead_time else None),
                ]
            case Qualitative():
                clause = vocabulary.clauses().get(condition.phrase)
                return [
                    *types(KIJUN.QualitativeCondition),
                    (KIJUN.zone, self.zone(condition.zone)),
                    (KIJUN.phrase, japanese(condition.phrase)),
                    (KIJUN.clause, clause.node if clause else None),
                ]
            case KindReference():
                kinds = [(KIJUN.whileKind, vocabulary.kinds()[code].node) for code in condition.kinds]
                return [*types(KIJUN.KindReference), *kinds]
            case Unread():
                return [*types(KIJUN.UnreadCondition), (KIJUN.sourceText, japanese(condition.text))]
            case AllOf() | AnyOf():
                operands = [(KIJUN.operand, operand) for operand, _ in children(node, condition)]
                return [*types(KIJUN.AllOf if isinstance(condition, AllOf) else KIJUN.AnyOf), *operands]


def _seasons(node: NamedNode, condition: Condition) -> list[tuple[NamedNode, Season]]:
    return [(fragment(node, f"season{n}"), season) for n, season in enumerate(condition.seasons, 1)]


def _season(node: NamedNode, season: Season, position: int) -> Iterator[Triple]:
    def day(month_day: MonthDay | None) -> Literal | None:
        return Literal("--{:02}-{:02}".format(*month_day), datatype=XSD.gMonthDay) if month_day else None

    named = vocabulary.season_names().get(season.name)
    return describe(
        node,
        (RDF.type, KIJUN.Season),
        (RDFS.label, japanese(season.name)),
        (KIJUN.namedSeason, named.node if named else None),
        (KIJUN.startDay, day(season.start)),
        (KIJUN.endDay, day(season.end)),
        (KIJUN.approximate, season.approximate),
        (KIJUN.position, position),
    )


def _persistence(node: NamedNode, persistence: Persistence) -> Iterator[Triple]:
    return describe(
        node,
        (RDF.type, KIJUN.Persistence),
        (KIJUN.days, persistence.days),
        (KIJUN.hours, persistence.hours),
        (KIJUN.furtherDays, persistence.further_days),
        (KIJUN.vagueWord, japanese(persistence.vague_word)),
        (KIJUN.approximate, persistence.approximate),
        (KIJUN.uncertain, persistence.uncertain),
    )


def _lead_time(node: NamedNode, lead_time: LeadTime) -> Iterator[Triple]:
    return describe(
        node,
        (RDF.type, KIJUN.LeadTime),
        (KIJUN.minHours, lead_time.min_hours),
        (KIJUN.maxHours, lead_time.max_hours),
        (KIJUN.approximate, lead_time.approximate),
    )


def read_condition(index: Index, node: NamedNode) -> Condition:
    """Reads the tree whose root is `node`. Raises DatasetError if a required triple is missing."""
    persistence = index.node(node, KIJUN.persistence)
    return replace(
        _read_own(index, node),
        seasons=tuple(
            _read_season(index, season) for season in index.in_order(index.nodes(node, KIJUN.season))
        ),
        persistence=_read_persistence(index, persistence) if persistence else None,
        remark=index.text(node, KIJUN.remark),
    )


def _read_own(index: Index, node: NamedNode) -> Condition:
    """Reads what is particular to the node's class. `read_condition` adds what every node can have."""
    if index.is_a(node, KIJUN.Threshold):
        return _read_threshold(index, node)
    if index.is_a(node, KIJUN.AnnexReference):
        return _read_annex_reference(index, node)
    if index.is_a(node, KIJUN.QualitativeCondition):
        return Qualitative(index.text(node, KIJUN.phrase), index.label(index.node(node, KIJUN.zone)))
    if index.is_a(node, KIJUN.KindReference):
        return KindReference(_notations(index, node, KIJUN.whileKind))
    if index.is_a(node, KIJUN.UnreadCondition):
        return Unread(index.text(node, KIJUN.sourceText))
    if index.is_a(node, KIJUN.AllOf):
        return AllOf(_read_in_order(index, index.nodes(node, KIJUN.operand)))
    if index.is_a(node, KIJUN.AnyOf):
        return AnyOf(_read_in_order(index, index.nodes(node, KIJUN.operand)))
    raise DatasetError(f"the graph is incomplete: {node} is no kind of condition")


def _notations(index: Index, node: NamedNode, predicate: NamedNode) -> tuple[str, ...]:
    return tuple(sorted(vocabulary.notation(found) for found in index.nodes(node, predicate)))


def _read_in_order(index: Index, nodes: list[NamedNode]) -> tuple[Condition, ...]:
    return tuple(read_condition(index, node) for node in index.in_order(nodes))


def _read_threshold(index: Index, node: NamedNode) -> Threshold:
    value = index.decimal(node, KIJUN.value)
    if value is None:
        raise DatasetError(f"the graph is incomplete: {node} has no {KIJUN.value}")
    exceptions = _read_in_order(index, index.subjects(KIJUN.exceptionTo, node))
    return Threshold(
        vocabulary.notation(index.link(node, KIJUN.quantity)),
        Comparator(vocabulary.notation(index.link(node, KIJUN.comparator))),
        value,
        window_hours=index.integer(node, KIJUN.windowHours),
        zone=index.label(index.node(node, KIJUN.zone)),
        stations=tuple(index.label(station) for station in index.nodes(node, KIJUN.station)),
        approximate=index.flag(node, KIJUN.approximate),
        vague_to=index.decimal(node, KIJUN.vagueTo),
        exceptions=tuple(exception for exception in exceptions if isinstance(exception, Threshold)),
        near=index.flag(node, KIJUN.near),
    )


def _read_annex_reference(index: Index, node: NamedNode) -> AnnexReference:
    lead_time = index.node(node, KIJUN.leadTime)
    return AnnexReference(
        vocabulary.notation(index.link(node, KIJUN.annex)),
        quantities=_notations(index, node, KIJUN.quantity),
        value_of=vocabulary.notation(index.node(node, KIJUN.valueOf)),
        within=vocabulary.notation(index.node(node, KIJUN.withinAnnex)),
        min_cells=index.integer(node, KIJUN.minCells),
        approximate=index.flag(node, KIJUN.approximate),
        lead_time=_read_lead_time(index, lead_time) if lead_time else None,
    )


def _read_season(index: Index, node: NamedNode) -> Season:
    def day(predicate: NamedNode) -> MonthDay | None:
        text = index.text(node, predicate)
        return (int(text[2:4]), int(text[5:7])) if text else None

    return Season(
        index.label(node), day(KIJUN.startDay), day(KIJUN.endDay), index.flag(node, KIJUN.approximate)
    )


def _read_persistence(index: Index, node: NamedNode) -> Persistence:
    return Persistence(
        days=index.integer(node, KIJUN.days),
        hours=index.integer(node, KIJUN.hours),
        further_days=index.integer(node, KIJUN.furtherDays),
        vague_word=index.text(node, KIJUN.vagueWord),
        approximate=index.flag(node, KIJUN.approximate),
        uncertain=index.flag(node, KIJUN.uncertain),
    )


def _read_lead_time(index: Index, node: NamedNode) -> LeadTime:
    return LeadTime(
        index.integer(node, KIJUN.minHours),
        index.integer(node, KIJUN.maxHours),
        index.flag(node, KIJUN.approximate),
    )
