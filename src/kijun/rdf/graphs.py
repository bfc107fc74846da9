"""rdflib graphs, for the libraries and the users that work with them."""

from collections.abc import Iterable
from functools import cache

from pyoxigraph import Triple
from rdflib import Graph

from kijun import vocabulary
from kijun.rdf.serialize import ntriples
from kijun.vocabulary.namespaces import PREFIXES


def from_ntriples(data: bytes) -> Graph:
    graph = Graph(bind_namespaces="none")
    for prefix, iri in PREFIXES.items():
        graph.bind(prefix, iri)
    return graph.parse(data=data, format="nt")


def from_triples(triples: Iterable[Triple]) -> Graph:
    return from_ntriples(ntriples(triples))


@cache
def ontology_graph() -> Graph:
    """Shared: do not change it."""
    return from_triples(vocabulary.ontology_triples())
