"""Makes a dataset's Oxigraph store from its dump: afresh, or by changing a copy of the last one."""

import gzip
import shutil
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from pyoxigraph import RdfFormat, Store, parse

from kijun.building.cache import Cache
from kijun.building.pieces import Pieces
from kijun.dataset.manifest import STORE
from kijun.folders import link_or_copy
from kijun.progress import Progress

# The bulk loader holds all that one call gives it in memory: about a hundred times its size in the dump.
# Batches grow with the dump, since each one adds to RocksDB's work of merging.
_LOAD_BYTES = (4 * 2**20, 10 * 2**20)
_LOADERS = 2
# Merging rewrites the store. After a dozen loads it makes queries a tenth faster; after 47, four times.
_MOST_UNMERGED = 16
# Past this share of the dump, loading afresh is quicker than changing quads one by one.
_MOST_CHANGE = 0.1


class Indexer:
    """Loads the pieces that it is offered while the build is still making the others."""

    def __init__(self, folder: Path, last: Cache) -> None:
        self._folder = folder
        self._last = last
        self._store: Store | None = None
        self._pool = ThreadPoolExecutor(_LOADERS)
        self._steps: list[Future[None]] = []
        self._offered: dict[str, Path] = {}
        self._batch: list[Callable[[], bytes]] = []
        self._waiting = self._sent = 0
        self._eager = False

    def expect(self, change: float) -> None:
        """Takes offers only if the last store cannot be reused with this share of it changed."""
        self._eager = change > _MOST_CHANGE or not self._is_reusable()

    def _is_reusable(self) -> bool:
        return bool(self._last.store) and _listing(self._last.folder / STORE) == self._last.store

    def offer(self, name: str, member: Path) -> None:
        if self._eager:
            self._offered[name] = member
            self._add(member.read_bytes, member.stat().st_size)

    def _add(self, read: Callable[[], bytes], size: int) -> None:
        self._batch.append(read)
        self._waiting += size
        least, most = _LOAD_BYTES
        if self._waiting >= min(max(self._sent // 8, least), most):
            self._send()

    def _send(self) -> None:
        if self._store is None:
            self._store = Store(self._folder)
        self._steps.append(self._pool.submit(_load, self._store, self._batch))
        self._batch, self._sent, self._waiting = [], self._sent + self._waiting, 0

    def complete(self, dump: Pieces) -> None:
        """Starts on what the dump has that was not offered."""
        last = self._last.dump
        added = [name for name, piece in dump.by_name.items() if not last.has(name, piece.identity)]
        removed = [name for name, piece in last.by_name.items() if not dump.has(name, piece.identity)]
        change = sum(dump.by_name[name].length for name in added)
        change += sum(last.by_name[name].length for name in removed)
        if self._store is None and change <= _MOST_CHANGE * dump.path.stat().st_size and self._is_reusable():
            _copy(self._last.folder / STORE, self._folder)
            _change(Store(self._folder), _lines(map(last.read, removed)), _lines(map(dump.read, added)))
            return
        for name, piece in dump.by_name.items():
            if name not in self._offered:
                self._add(partial(dump.read, name), piece.length)
        self._send()
        withdrawn = [path for name, path in self._offered.items() if name not in dump.by_name]
        self._steps.append(self._pool.submit(self._settle, list(self._steps), withdrawn))

    def _settle(self, loads: Sequence[Future[None]], withdrawn: Sequence[Path]) -> None:
        for load in loads:
            load.result()
        assert self._store is not None
        _change(self._store, _lines(path.read_bytes() for path in withdrawn), set())
        if len(loads) > _MOST_UNMERGED:
            self._store.optimize()

    def finish(self, progress: Progress) -> dict[str, list[int]]:
        """Gives the listing by which the next build knows that the store is untouched."""
        for done, step in enumerate(self._steps, 1):
            waited = not step.done()
            step.result()
            if len(self._steps) > 2 and (waited or done == len(self._steps)):
                progress("indexing", done, len(self._steps))
        self.close()
        return _listing(self._folder)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._store = None


def _load(store: Store, members: Iterable[Callable[[], bytes]]) -> None:
    store.bulk_load(b"".join(gzip.decompress(read()) for read in members), RdfFormat.N_QUADS, lenient=True)


def _listing(folder: Path) -> dict[str, list[int]]:
    files = (file for file in folder.iterdir() if not file.name.startswith(("LOG", "LOCK", "kijun-")))
    return {file.name: [file.stat().st_size, file.stat().st_mtime_ns] for file in files}


def _copy(old: Path, new: Path) -> None:
    """RocksDB never changes a table file, so both stores can share those."""
    new.mkdir()
    for name in _listing(old):
        (link_or_copy if name.endswith(".sst") else shutil.copyfile)(old / name, new / name)


def _lines(members: Iterable[bytes]) -> set[bytes]:
    return {line for member in members for line in gzip.decompress(member).split(b"\n")}


def _change(store: Store, before: set[bytes], after: set[bytes]) -> None:
    gone = list(parse(b"\n".join(before - after), RdfFormat.N_QUADS))
    for quad in gone:
        store.remove(quad)
    store.extend(parse(b"\n".join(after - before), RdfFormat.N_QUADS))
    # Oxigraph remembers a graph that has been emptied.
    for graph in {quad.graph_name for quad in gone}:
        if not next(store.quads_for_pattern(None, None, None, graph), None):
            store.remove_graph(graph)
    store.flush()
