"""Makes a dataset's Oxigraph store, which is an index of its dump.

Usually the dump is bulk-loaded, in threads that run while the build goes on with other work. When
little has changed, the last build's store is copied instead, and only the quads that differ are removed
and added. That second way is kept because loading is nearly all the cost of a small rebuild: with one
table changed in a synthetic country of 280 areas, loading afresh added 6.6 s of processor time, and it
grows with the dump, to minutes for a country with its annexes. A rebuild that finds nothing new only
links the store's files.
"""

import gzip
import re
import shutil
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from pyoxigraph import RdfFormat, Store, parse

from kijun.building.cache import Cache
from kijun.building.segments import SegmentedFile
from kijun.dataset.manifest import STORE
from kijun.folders import link_or_copy
from kijun.parallel import cores
from kijun.progress import Progress

# The least and the most compressed bytes in one bulk load. The loader needs about a hundred times that much
# memory, which sets the upper limit. Batches grow as a build goes on, since each adds files to the store.
_LOAD_BYTES = (4 * 2**20, 10 * 2**20)
_LOADERS = 2
# After more loads than this, the store's files are merged. Merging is slow, and pays only for a large store:
# it made queries a tenth faster after 12 loads, and four times as fast after 47.
_MOST_UNMERGED = 16
# Past this share of the dump, loading afresh is quicker than changing quads one by one.
_MOST_CHANGE = 0.1
# A line of N-Quads with a blank node, as a user's RDF may have. The bulk loader gave that node a new label,
# so the quad cannot be found in the store to be removed.
_BLANK_NODE = re.compile(rb"(?:<[^>]*> <[^>]*> )?_:")


class Indexer:
    """Fills the store in `folder`.

    A build calls `expect`, then `offer` for each segment of the dump as it is made, then `complete` with
    the finished dump, and last `finish`, which waits for the loading to end.
    """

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
        """Decides whether to load segments as they are offered. `change` is the share that is remade.

        With no more cores than loaders, loading early would only take time from the making of areas. It is
        then left to the end, when the last checks and the workbook can use just one core.
        """
        loads_afresh = change > _MOST_CHANGE or not self._is_reusable()
        self._eager = loads_afresh and cores() > _LOADERS

    def _is_reusable(self) -> bool:
        """Whether the last build's store is still exactly as that build left it."""
        return bool(self._last.store) and _listing(self._last.folder / STORE) == self._last.store

    def offer(self, name: str, member: Path) -> None:
        """Queues a segment for loading, unless `expect` decided to wait for the finished dump."""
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

    def complete(self, dump: SegmentedFile) -> None:
        """Patches a copy of the last store if that is quicker, or else starts to load the rest."""
        last = self._last.dump
        added = [name for name, segment in dump.by_name.items() if not last.has(name, segment.identity)]
        removed = [name for name, segment in last.by_name.items() if not dump.has(name, segment.identity)]
        change = sum(dump.by_name[name].length for name in added)
        change += sum(last.by_name[name].length for name in removed)
        if self._store is None and change <= _MOST_CHANGE * dump.path.stat().st_size and self._is_reusable():
            before = _lines(map(last.read, removed))
            if not any(map(_BLANK_NODE.match, before)):
                _copy(self._last.folder / STORE, self._folder)
                _change(Store(self._folder), before, _lines(map(dump.read, added)))
                return
        for name, segment in dump.by_name.items():
            if name not in self._offered:
                self._add(partial(dump.read, name), segment.length)
        self._send()
        withdrawn = [path for name, path in self._offered.items() if name not in dump.by_name]
        self._steps.append(self._pool.submit(self._settle, list(self._steps), withdrawn))

    def _settle(self, loads: Sequence[Future[None]], withdrawn: Sequence[Path]) -> None:
        """Waits for the loads, and removes the areas that failed a check after they were offered."""
        for load in loads:
            load.result()
        assert self._store is not None
        _change(self._store, _lines(path.read_bytes() for path in withdrawn), set())
        if len(loads) > _MOST_UNMERGED:
            self._store.optimize()

    def finish(self, progress: Progress) -> dict[str, list[int]]:
        """Waits for the store. Returns the listing of its files, for the next build's cache."""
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
    """The size and time of each file that holds data. Logs, the lock and the cache are left out."""
    files = (file for file in folder.iterdir() if not file.name.startswith(("LOG", "LOCK", "kijun-")))
    return {file.name: [file.stat().st_size, file.stat().st_mtime_ns] for file in files}


def _copy(old: Path, new: Path) -> None:
    """Copies the files of a store that hold its data."""
    new.mkdir()
    for name in _listing(old):
        copy_store_file(old / name, new / name)


def copy_store_file(source: str | Path, target: str | Path) -> None:
    """Copies one file of a store, so that writing to the new store leaves the old one as it is.

    RocksDB never changes an .sst file, so a link will do for those. Any other file needs a real copy.
    """
    if str(source).endswith(".sst"):
        link_or_copy(Path(source), Path(target))
    else:
        shutil.copyfile(source, target)


def _lines(members: Iterable[bytes]) -> set[bytes]:
    return {line for member in members for line in gzip.decompress(member).split(b"\n")}


def _change(store: Store, before: set[bytes], after: set[bytes]) -> None:
    """Removes the N-Quads lines that are only in `before`, and adds those that are only in `after`."""
    gone = list(parse(b"\n".join(before - after), RdfFormat.N_QUADS))
    for quad in gone:
        store.remove(quad)
    store.extend(parse(b"\n".join(after - before), RdfFormat.N_QUADS))
    # Oxigraph still lists a graph that has been emptied, which a freshly loaded store would not have.
    for graph in {quad.graph_name for quad in gone}:
        if not next(store.quads_for_pattern(None, None, None, graph), None):
            store.remove_graph(graph)
    store.flush()
