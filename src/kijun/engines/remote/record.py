"""The record that a push leaves in a store, in the graph `{base}dataset#push`.

It lists the graphs that are Kijun's, so that the next push knows what to skip and what to delete. It also
says whether the push finished, so that a server never answers from half a dataset.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import Literal, NamedNode, RdfFormat, Triple

from kijun.engines.remote.store import RemoteStore
from kijun.errors import StoreError
from kijun.rdf.iris import Iris, fragment
from kijun.vocabulary.namespaces import DCTERMS, RDF

_FORMAT = NamedNode("urn:kijun:push:1")


class GraphDigest(NamedTuple):
    triples: int
    digest: str


def main_graph(base: str) -> NamedNode:
    """The named graph that holds the dataset's default graph. A shared store's own is left alone."""
    return Iris(base).dataset()


def record_graph(base: str) -> NamedNode:
    return fragment(main_graph(base), "push")


def push_pattern(base: str, push: str) -> str:
    """A graph pattern that matches while the store holds a whole build under `base`."""
    graph = record_graph(base)
    return f"GRAPH {graph} {{ {graph} {DCTERMS.identifier} {push} }}"


@dataclass(frozen=True)
class PushRecord:
    """What the last push wrote under one base.

    `build` is the checksum of the dump. `push` is a new id for each push, and is empty until the push has
    finished. `graphs` has None for a graph that was being changed, whose content is therefore unknown. The
    record is stored as one JSON literal, so that a store's cap on rows cannot shorten it.
    """

    base: str
    build: str
    push: str
    graphs: Mapping[str, GraphDigest | None]

    def write(self, store: RemoteStore, seconds: float) -> None:
        node = record_graph(self.base)
        fields = {"build": self.build, "push": self.push, "graphs": self.graphs}
        triples = [
            Triple(node, DCTERMS.conformsTo, _FORMAT),
            Triple(node, RDF.value, Literal(json.dumps(fields))),
        ]
        if self.push:
            triples.append(Triple(node, DCTERMS.identifier, Literal(self.push)))
        store.write(
            node, pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b"", seconds, replace=True
        )


def read_record(store: RemoteStore, base: str, seconds: float) -> PushRecord | None:
    """Reads the record over the Graph Store Protocol, since a push may know no query service."""
    triples = store.read(record_graph(base), seconds)
    texts = [triple.object for triple in triples if triple.predicate == RDF.value]
    return _parse_record(base, texts[0].value) if texts and isinstance(texts[0], Literal) else None


def query_record(store: RemoteStore, base: str, seconds: float) -> PushRecord | None:
    """Reads the record with a query, since a server may have no access to the graph store."""
    node = record_graph(base)
    rows = store.rows(f"SELECT ?text WHERE {{ GRAPH {node} {{ {node} {RDF.value} ?text }} }}", seconds)
    return _parse_record(base, rows[0]["text"].value) if rows else None


def current_push(store: RemoteStore, base: str, seconds: float) -> str | None:
    """The id of the push that the store holds, or None if the last one has not finished."""
    rows = store.rows(f"SELECT ?push WHERE {{ {push_pattern(base, '?push')} }}", seconds)
    return rows[0]["push"].value if rows else None


def pushed_bases(store: RemoteStore, seconds: float) -> list[str]:
    """The base IRI of each Kijun dataset in the store."""
    rows = store.rows(f"SELECT ?g WHERE {{ GRAPH ?g {{ ?s {DCTERMS.conformsTo} {_FORMAT} }} }}", seconds)
    suffix = record_graph("urn:").value.removeprefix("urn:")
    return sorted({row["g"].value.removesuffix(suffix) for row in rows if row["g"].value.endswith(suffix)})


def _parse_record(base: str, text: str) -> PushRecord:
    try:
        fields = json.loads(text)
        graphs = {
            NamedNode(name).value: GraphDigest(*contents) if contents else None
            for name, contents in fields["graphs"].items()
            # Whatever a record claims, a graph outside the base is not Kijun's.
            if name.startswith(base)
        }
        return PushRecord(base, fields["build"], fields["push"], graphs)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise StoreError(
            f"the graph {record_graph(base)} is not a record of a push: delete it, and push again"
        ) from None
