"""Writes a criterion's cases as triples. `kijun.logic.cases` says what a case is.

A case has no numbers of its own. It only points to the leaves, seasons and durations of the tree, so
`#c05-1-case2` cannot disagree with `#c05-1-if` about a value. Cases are never read back.
"""

from collections.abc import Iterator

from pyoxigraph import NamedNode, Triple

from kijun.logic.cases import Cases, Route
from kijun.rdf.conditions import ConditionWriter
from kijun.rdf.iris import fragment
from kijun.vocabulary.namespaces import KIJUN, RDF
from kijun.vocabulary.terms import Value, describe


def case_links(criterion: NamedNode, cases: Cases) -> list[tuple[NamedNode, Value]]:
    """Returns the (predicate, value) pairs that a criterion has about its cases."""
    links = [(KIJUN.case, node) for node in _case_nodes(criterion, cases)]
    return [*links, (KIJUN.casesLeftOut, cases.left_out)]


def case_triples(
    criterion: NamedNode, root: NamedNode, cases: Cases, writer: ConditionWriter
) -> Iterator[Triple]:
    """Describes each case of a criterion whose tree starts at `root`."""
    for node, case in zip(_case_nodes(criterion, cases), cases.listed, strict=True):
        yield from describe(
            node,
            (RDF.type, KIJUN.Case),
            *[(KIJUN.requires, _at(root, route)) for route in case.requires],
            *[(KIJUN.inZone, writer.zone(word)) for word in sorted(case.zones)],
            *[(KIJUN.atStation, writer.station(name)) for name in sorted(case.stations)],
            *[(KIJUN.during, fragment(_at(root, route), f"season{n}")) for route, n in case.seasons],
            *[(KIJUN.lasting, fragment(_at(root, route), "for")) for route in case.lasting],
            *[(KIJUN.unless, _at(root, route)) for route in case.unless],
            *[(KIJUN.exceptAt, writer.zone(word)) for word in sorted(case.except_zones)],
            *[(KIJUN.exceptAt, writer.station(name)) for name in sorted(case.except_stations)],
        )


def _case_nodes(criterion: NamedNode, cases: Cases) -> list[NamedNode]:
    return [fragment(criterion, f"case{number}") for number in range(1, len(cases.listed) + 1)]


def _at(root: NamedNode, route: Route) -> NamedNode:
    """Returns the IRI of a node of the tree."""
    node = root
    for position in route:
        node = fragment(node, str(position))
    return node
