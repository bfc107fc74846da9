"""Validates with pySHACL, the reference engine, and gives both the standard report and plain words.

`validate` checks all that it is given. `suspects` is for builds, and leaves out what has passed before.
"""

import gc
import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import InvalidOperation
from functools import cache, lru_cache
from typing import Any

import pyshacl
from pyshacl.errors import ReportableRuntimeError
from rdflib import RDF, RDFS, SH, SKOS, BNode, Graph, Literal
from rdflib.plugins.sparql import prepareQuery
from rdflib.plugins.sparql.sparql import Query
from rdflib.query import Result
from rdflib.term import Node

from kijun.errors import KijunError
from kijun.rdf.graphs import from_ntriples, ontology_graph
from kijun.validation import shifty
from kijun.validation.passes import remember_passes, remembered_passes
from kijun.validation.plain import Violation, plain_violations
from kijun.validation.repeats import whole_digest, without_repeats
from kijun.validation.shifty import invalid_shapes, shapes_turtle
from kijun.vocabulary.namespaces import PREFIXES

# What stands for the ontology's own check among the remembered passes.
_ONTOLOGY_DIGEST = b"the ontology"


@dataclass(frozen=True)
class Validation:
    """`report` is the standard SHACL validation report, and `violations` say the same in plain words."""

    violations: tuple[Violation, ...]
    report: Graph


@cache
def shapes_graph(*, ontology: bool = True) -> Graph:
    """Every shape; without those for the ontology itself if so asked."""
    if shifty.IS_INSTALLED:
        # Running Shifty on no data reports a broken SPARQL constraint now, even one that no data would reach.
        shifty.suspects(b"", ontology=ontology)
    return Graph().parse(data=shapes_turtle(ontology=ontology), format="turtle")


@cache
def _parsed_query(text: str) -> Query:
    try:
        return prepareQuery(text, initNs=PREFIXES)
    except Exception as error:  # rdflib raises a plain Exception for an unknown prefix.
        raise invalid_shapes(f"a SPARQL constraint cannot be parsed: {error}") from None


class _GraphThatParsesOnce(Graph):
    """pySHACL passes a constraint's text for each focus node, and parsing it takes longer than running it."""

    def query(self, query_object: str | Query, *arguments: Any, **options: Any) -> Result:  # type: ignore[override, unused-ignore]
        if isinstance(query_object, str):
            query_object = _parsed_query(query_object)
        return super().query(query_object, *arguments, **options)


@cache
def _ontology_without_prose() -> list[tuple[Node, Node, Node]]:
    """Only the ontology's own shapes read its definitions and notes, and they slow down every other run."""
    prose = {RDFS.comment, RDFS.isDefinedBy, SKOS.definition, SKOS.scopeNote, SKOS.example}
    return [triple for triple in ontology_graph() if triple[1] not in prose]


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """pySHACL makes millions of short-lived objects, and looking for garbage after every 700 is slow."""
    before = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)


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
@_collecting_rarely()
def validate(data: bytes, *, ontology: bool = True) -> Validation:
    """Validates N-Triples together with the ontology. With `ontology`, its own shapes apply too."""
    parsed = from_ntriples(data)
    graph = _GraphThatParsesOnce(parsed.store, parsed.identifier, bind_namespaces="none")
    graph += ontology_graph() if ontology else _ontology_without_prose()
    shapes = shapes_graph(ontology=ontology)
    try:
        _, report, _ = pyshacl.validate(graph, shacl_graph=shapes, inplace=True)
    except ReportableRuntimeError as error:
        raise invalid_shapes(error) from None
    except InvalidOperation:  # rdflib takes NaN for a decimal, and then cannot compare it.
        nodes = sorted(f"<{node}>" for node, _, value in graph if str(value).lstrip("-s") == "NaN")
        raise KijunError(f"NaN is not a valid xsd:decimal: see {', '.join(nodes[:3])}") from None
    if not isinstance(report, Graph):
        raise invalid_shapes(report)
    return Validation(tuple(sorted(set(plain_violations(report, graph, shapes)))), report)


def suspects(*documents: bytes) -> set[str]:
    """The focus nodes at fault in these N-Triples documents. One that has passed before is left out."""
    passed = remembered_passes()
    new = {digest: each for each in documents if (digest := whole_digest(each)) not in passed}
    if not new:
        return set()
    data = b"".join(new.values())
    unseen, digests = without_repeats(data, passed)
    # If there is a fault, a section that was left out may repeat it, so the whole data is checked.
    if validate_recent(unseen).violations and (found := validate_recent(data)).violations:
        return set(map(str, found.report.objects(None, SH.focusNode)))
    remember_passes({*new, *digests} - passed)
    return set()


@lru_cache(maxsize=8)
def validate_recent(data: bytes) -> Validation:
    """Validates data but not the ontology. A build asks again and again about faulty data."""
    return validate(data, ontology=False)


def ontology_verdict() -> Validation | None:
    """The findings on the ontology itself. None if it conforms."""
    if _ONTOLOGY_DIGEST in remembered_passes():
        return None
    validation = validate(b"")
    if validation.violations:
        return validation
    remember_passes([_ONTOLOGY_DIGEST])
    return None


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
