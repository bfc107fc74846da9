"""Validates with pySHACL, the reference engine, and gives both the standard report and plain words.

It takes nearly a second for each area, so a build calls it only for data that Shifty has found at fault.
"""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import InvalidOperation
from functools import cache

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from rdflib import RDF, SH, BNode, Graph, Literal

from kijun.errors import KijunError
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
    # Running Shifty on no data reports a broken SPARQL constraint now. pySHACL would fail halfway through.
    suspects(b"", ontology=True)
    return Graph().parse(data=shapes_turtle(), format="turtle")


@contextmanager
def _quietly() -> Iterator[None]:
    """Silences rdflib's traceback for each ill-formed literal, since the shapes report those plainly."""
    logger = logging.getLogger("rdflib.term")
    before, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="rdflib.term")
            yield
    finally:
        logger.disabled = before


@_quietly()
def validate(data: bytes) -> Validation:
    """Validates N-Triples together with the ontology."""
    graph = from_ntriples(data)
    graph += ontology_graph()
    try:
        _, report, _ = pyshacl.validate(graph, shacl_graph=shapes_graph(), inplace=True)
    except ReportableRuntimeError as error:
        raise invalid_shapes(error) from None
    except InvalidOperation:  # rdflib takes NaN for a decimal, and then cannot compare it.
        nodes = sorted(f"<{node}>" for node, _, value in graph if str(value).lstrip("-s") == "NaN")
        raise KijunError(f"NaN is not a valid xsd:decimal: see {', '.join(nodes[:3])}") from None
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
