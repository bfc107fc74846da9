"""Reads a dataset's dump as graphs, in batches that can be sent twice without harm."""

import gzip
import hashlib
import zlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pyoxigraph import BlankNode, NamedNode, RdfFormat, parse

from kijun.dataset.manifest import DUMP, Manifest
from kijun.engines.remote.record import GraphDigest, main_graph
from kijun.errors import DatasetError


class Batch(NamedTuple):
    """Lines of N-Triples for one graph. The `first` batch replaces the graph, and later ones add to it."""

    graph: str
    lines: list[bytes]
    first: bool


class _QuadLine(NamedTuple):
    graph: str
    text: bytes
    has_blank_node: bool


class Dump:
    """A dataset's dump. It is read through once on opening, so damage is found before a store is touched.

    `graphs` gives the size and the digest of each graph, by which a push tells whether it has changed.
    """

    def __init__(self, folder: Path, file: BinaryIO, manifest: Manifest) -> None:
        self._path = folder / DUMP
        self._file = file
        self._main = main_graph(manifest.base).value
        # A blank node's label holds only within one request. So all the triples of a graph that have a
        # blank node go in its first batch.
        self._blank: dict[str, list[bytes]] = defaultdict(list)
        counts: Counter[str] = Counter()
        digests: dict[str, hashlib._Hash] = defaultdict(hashlib.sha256)
        for line in self._lines():
            counts[line.graph] += 1
            digests[line.graph].update(line.text)
            if line.has_blank_node:
                self._blank[line.graph].append(line.text)
        if counts.total() != manifest.quads:
            raise self._damaged(f"it holds {counts.total():,} quads, not {manifest.quads:,}")
        if strays := [graph for graph in counts if not graph.startswith(manifest.base)]:
            raise self._damaged(f"the graph <{strays[0]}> is not under {manifest.base}")
        self.graphs = {graph: GraphDigest(counts[graph], digests[graph].hexdigest()[:32]) for graph in counts}

    def batches(self, graphs: Collection[str], most_bytes: int) -> Iterator[Batch]:
        """Cuts these graphs into batches of about `most_bytes`.

        The dump may mix the lines of several graphs. Each graph's lines are therefore collected until they
        fill a batch, or until the graph has no more.
        """
        pending = {graph: Batch(graph, list(self._blank[graph]), first=True) for graph in graphs}
        sizes = {graph: sum(map(len, self._blank[graph])) for graph in graphs}
        unread = {graph: self.graphs[graph].triples for graph in graphs}
        for graph, text, has_blank_node in self._lines():
            if graph not in pending:
                continue
            unread[graph] -= 1
            if not has_blank_node:
                pending[graph].lines.append(text)
                sizes[graph] += len(text)
            if sizes[graph] >= most_bytes or not unread[graph]:
                if pending[graph].lines:
                    yield pending[graph]
                pending[graph], sizes[graph] = Batch(graph, [], first=False), 0

    def _lines(self) -> Iterator[_QuadLine]:
        self._file.seek(0)
        try:
            with gzip.open(self._file) as stream:
                for quad in parse(stream, RdfFormat.N_QUADS):  # type: ignore[arg-type]
                    graph = quad.graph_name
                    yield _QuadLine(
                        graph.value if isinstance(graph, NamedNode) else self._main,
                        f"{quad.triple} .\n".encode(),
                        isinstance(quad.subject, BlankNode) or isinstance(quad.object, BlankNode),
                    )
        except (OSError, EOFError, SyntaxError, zlib.error) as error:
            raise self._damaged(str(error)) from None

    def _damaged(self, cause: str) -> DatasetError:
        return DatasetError(f"{self._path}: damaged ({cause}). Build the dataset again.")
