"""What a push leaves in a store beside the data: which graphs are Kijun's, and whether they are whole."""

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
    """Holds the dataset's default graph. The store's own default graph is not Kijun's to write."""
    return Iris(base).dataset()


def record_graph(base: str) -> NamedNode:
    return fragment(main_graph(base), "push")


def push_pattern(base: str, push: str) -> str:
    """A graph pattern that matches while the store holds a whole build under `base`."""
    graph = record_graph(base)
    return f"GRAPH {graph} {{ {graph} {DCTERMS.identifier} {push} }}"


@dataclass(frozen=True)
class PushRecord:
    """`push` is new with each push, and empty until that push has ended.

    `graphs` has None for a graph whose content is in doubt. It is kept as one JSON literal, so that no cap
    on rows can shorten it.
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
            *([Triple(node, DCTERMS.identifier, Literal(self.push))] if self.push else []),
        ]
        store.write(
            node, pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b"", seconds, replace=True
        )


def read_record(store: RemoteStore, base: str, seconds: float) -> PushRecord | None:
    """Through the graph store, which is all that a push can count on."""
    triples = store.read(record_graph(base), seconds)
    texts = [triple.object for triple in triples if triple.predicate == RDF.value]
    return _record(base, texts[0].value) if texts and isinstance(texts[0], Literal) else None


def query_record(store: RemoteStore, base: str, seconds: float) -> PushRecord | None:
    """Through the query service, which is all that a server can count on."""
    node = record_graph(base)
    rows = store.rows(f"SELECT ?text WHERE {{ GRAPH {node} {{ {node} {RDF.value} ?text }} }}", seconds)
    return _record(base, rows[0]["text"].value) if rows else None


def current_push(store: RemoteStore, base: str, seconds: float) -> str | None:
    rows = store.rows(f"SELECT ?push WHERE {{ {push_pattern(base, '?push')} }}", seconds)
    return rows[0]["push"].value if rows else None


def pushed_bases(store: RemoteStore, seconds: float) -> list[str]:
    rows = store.rows(f"SELECT ?g WHERE {{ GRAPH ?g {{ ?s {DCTERMS.conformsTo} {_FORMAT} }} }}", seconds)
    suffix = record_graph("urn:").value.removeprefix("urn:")
    return sorted({row["g"].value.removesuffix(suffix) for row in rows if row["g"].value.endswith(suffix)})


def _record(base: str, text: str) -> PushRecord:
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
