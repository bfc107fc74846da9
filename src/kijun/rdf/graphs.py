"""Converts triples to rdflib graphs.

Kijun itself works with pyoxigraph's terms. rdflib is for the libraries that need it, such as pySHACL, and
for users of the Python API.
"""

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
    """Returns the ontology. Every caller gets the same graph, so do not change it."""
    return from_triples(vocabulary.ontology_triples())
