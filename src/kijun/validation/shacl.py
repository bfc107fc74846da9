"""Validation by pySHACL, the reference engine."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from rdflib import RDF, SH, BNode, Graph, Literal

from kijun.rdf.graphs import from_ntriples, ontology_graph
from kijun.validation.plain import Violation, plain_violations
from kijun.validation.shifty import invalid_shapes, shapes_turtle, suspects


@dataclass(frozen=True)
class Validation:
    """`report` is the standard SHACL validation report, and `violations` say the same in plain words."""

    violations: tuple[Violation, ...]
    report: Graph


@cache
def shapes_graph() -> Graph:
    # Shifty parses every SPARQL constraint at once, where pySHACL would fail halfway through the data.
    suspects(b"", ontology=True)
    return Graph().parse(data=shapes_turtle(), format="turtle")


def validate(data: bytes) -> Validation:
    """Validates N-Triples together with the ontology."""
    graph = from_ntriples(data)
    graph += ontology_graph()
    try:
        _, report, _ = pyshacl.validate(graph, shacl_graph=shapes_graph(), inplace=True)
    except ReportableRuntimeError as error:
        raise invalid_shapes(error) from None
    if not isinstance(report, Graph):
        raise invalid_shapes(report)
    return Validation(tuple(sorted(set(plain_violations(report, graph, shapes_graph())))), report)


def merged_report(reports: Iterable[bytes]) -> Graph:
    """One SHACL report with the results of several, each in N-Triples."""
    merged, root = Graph(), BNode()
    for report in map(from_ntriples, reports):
        own = report.value(None, RDF.type, SH.ValidationReport)
        for subject, predicate, value in report:
            if predicate != SH.conforms:
                merged.add((root if subject == own else subject, predicate, value))
    merged.add((root, RDF.type, SH.ValidationReport))
    merged.add((root, SH.conforms, Literal((root, SH.result, None) not in merged)))
    return merged
