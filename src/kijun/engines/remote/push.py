"""Loads a dataset into a store over the SPARQL 1.1 Graph Store Protocol.

The protocol cannot replace several graphs at once. A push therefore marks the store's record as
unfinished, sends the graphs that changed, deletes those that are gone, counts the triples, and only then
marks the record as finished. A push that was cut off is mended by running it again.
"""

import uuid
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import sleep
from typing import NamedTuple, TypeVar

from pyoxigraph import NamedNode

from kijun.dataset.manifest import DUMP, Manifest
from kijun.engines.remote.batches import Dump
from kijun.engines.remote.connection import Connection, StoreBusy, StoreFault
from kijun.engines.remote.record import GraphDigest, PushRecord, main_graph, read_record
from kijun.engines.remote.store import RemoteStore, checked_url
from kijun.errors import DatasetError, StoreError
from kijun.progress import Progress, silent
from kijun.query.limits import MEBIBYTE, TimedOut, Unavailable

T = TypeVar("T")

# Virtuoso refuses a body of over 10 MB.
BATCH_BYTES = 4 * MEBIBYTE
_SECONDS = 300.0
_PAUSES = (0.5, 1.0, 2.0, 4.0)
_LONGEST_PAUSE = 60.0


class Pushed(NamedTuple):
    """How many graphs a push loaded, left and removed, and which graph holds the dataset's default graph."""

    loaded: int
    unchanged: int
    removed: int
    main_graph: str


def push(
    folder: Path,
    url: str,
    *,
    query_url: str | None = None,
    batch_bytes: int = BATCH_BYTES,
    progress: Progress = silent,
) -> Pushed:
    """Makes the store's graphs under the dataset's base equal to the dataset. Safe to repeat."""
    address = checked_url(url)
    queries = checked_url(query_url) if query_url else None
    manifest = Manifest.read(folder)
    # The open file stays the same build, even if the folder is built again meanwhile.
    with (folder / DUMP).open("rb") as file, closing(Connection()) as connection:
        if Manifest.read(folder) != manifest:
            raise DatasetError(f"{folder}: the dataset was built again while it was being opened")
        dump = Dump(folder, file, manifest)
        try:
            store = _with_retries(partial(RemoteStore.at, connection, address))
            store = replace(store, query_url=queries or store.query_url)
            return _Push(store, manifest, dump, progress).run(batch_bytes)
        except StoreError as error:
            raise StoreError(f"{url}: {error}. The push did not finish; it is safe to repeat.") from None


class _Push:
    def __init__(self, store: RemoteStore, manifest: Manifest, dump: Dump, progress: Progress) -> None:
        self._store = store
        self._base = manifest.base
        self._build = manifest.build
        self._dump = dump
        self._progress = progress

    def run(self, batch_bytes: int) -> Pushed:
        graphs = self._dump.graphs
        before = _with_retries(partial(read_record, self._store, self._base))
        if before is None:
            before = PushRecord(self._base, build="", push="", graphs={})
        alike = [graph for graph, contents in graphs.items() if before.graphs.get(graph) == contents]
        unchanged = {graph for graph, size in self._sizes(alike).items() if size == graphs[graph].triples}
        changed = [graph for graph in graphs if graph not in unchanged]
        stale = [graph for graph in before.graphs if graph not in graphs]
        if changed or stale or not before.push or before.build != self._build:
            # An empty push id makes servers stop answering. The graphs that are about to change are listed
            # without a digest, so that if this push is cut off, the next one sends or deletes them.
            self._write_record("", {**graphs, **dict.fromkeys([*changed, *stale])})
            self._load(changed, batch_bytes)
            for graph in stale:
                _with_retries(partial(self._store.delete, NamedNode(graph)))
            self._verify(changed)
            self._write_record(uuid.uuid4().hex, graphs)
        return Pushed(len(changed), len(unchanged), len(stale), main_graph(self._base).value)

    def _write_record(self, push: str, graphs: Mapping[str, GraphDigest | None]) -> None:
        record = PushRecord(self._base, self._build, push, graphs)
        _with_retries(partial(record.write, self._store))
        if _with_retries(partial(read_record, self._store, self._base)) != record:
            raise StoreError("what was written cannot be read back: is this the address of a graph store?")

    def _load(self, graphs: list[str], batch_bytes: int) -> None:
        done, total = 0, sum(self._dump.graphs[graph].triples for graph in graphs)
        for graph, lines, first in self._dump.batches(graphs, batch_bytes):
            _with_retries(partial(self._store.write, NamedNode(graph), b"".join(lines), replace=first))
            done += len(lines)
            self._progress("Pushing triples", done, total)

    def _verify(self, graphs: list[str]) -> None:
        for graph, size in self._sizes(graphs).items():
            if size != (sent := self._dump.graphs[graph].triples):
                hint = "" if self._store.query_url else " (if it caps what it gives out, use --query-url)"
                raise StoreError(
                    f"the store shows {size:,} triples in <{graph}>, but {sent:,} were sent{hint}"
                )

    def _sizes(self, graphs: list[str]) -> dict[str, int]:
        sizes = {}
        for graph in graphs:
            sizes[graph] = _with_retries(partial(self._store.size, NamedNode(graph)))
            self._progress("Checking graphs", len(sizes), len(graphs))
        return sizes


def _with_retries(request: Callable[[float], T]) -> T:
    """Calls `request` with a time limit, and again after a temporary failure.

    This is safe because every request of a push has the same effect when it is repeated.
    """
    for pause in _PAUSES:
        try:
            return request(_SECONDS)
        except (Unavailable, TimedOut, StoreFault) as error:
            asked = error.retry_after if isinstance(error, StoreBusy) else 0
            sleep(min(max(pause, asked), _LONGEST_PAUSE))
    return request(_SECONDS)
