"""Makes a dataset's Oxigraph store from its dump: afresh, or by changing a copy of the last one."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pyoxigraph import RdfFormat, Store, parse

from kijun.building.cache import Cache
from kijun.building.pieces import Pieces
from kijun.dataset.manifest import STORE
from kijun.folders import link_or_copy
from kijun.parallel import batches
from kijun.progress import Progress

# The bulk loader holds all that one call gives it in memory: about a hundred times its size in the dump.
# A large dump is loaded in larger batches, since each one adds to RocksDB's work of merging.
_LOAD_BYTES = (4 * 2**20, 10 * 2**20)
_LOADERS = 2
# Past this share of the dump, loading afresh is quicker than changing quads one by one.
_MOST_CHANGE = 0.1


def write_store(folder: Path, dump: Pieces, last: Cache, progress: Progress) -> dict[str, list[int]]:
    """Gives the listing by which the next build knows that the store is untouched."""
    added = [name for name, piece in dump.by_name.items() if not last.dump.has(name, piece.identity)]
    removed = [name for name, piece in last.dump.by_name.items() if not dump.has(name, piece.identity)]
    change = sum(dump.by_name[name].length for name in added) + sum(
        last.dump.by_name[name].length for name in removed
    )
    old = last.folder / STORE
    if last.store and change <= _MOST_CHANGE * dump.path.stat().st_size and _listing(old) == last.store:
        _copy(old, folder)
        _change(folder, _lines(last.dump, removed), _lines(dump, added))
    else:
        _load(folder, dump, progress)
    return _listing(folder)


def _listing(folder: Path) -> dict[str, list[int]]:
    files = (file for file in folder.iterdir() if not file.name.startswith(("LOG", "LOCK", "kijun-")))
    return {file.name: [file.stat().st_size, file.stat().st_mtime_ns] for file in files}


def _copy(old: Path, new: Path) -> None:
    """RocksDB never changes a table file, so both stores can share those."""
    new.mkdir()
    for name in _listing(old):
        (link_or_copy if name.endswith(".sst") else shutil.copyfile)(old / name, new / name)


def _lines(dump: Pieces, names: list[str]) -> set[bytes]:
    return {line for name in names for line in dump.text(name).split(b"\n")}


def _change(folder: Path, before: set[bytes], after: set[bytes]) -> None:
    store = Store(folder)
    gone = list(parse(b"\n".join(before - after), RdfFormat.N_QUADS))
    for quad in gone:
        store.remove(quad)
    store.extend(parse(b"\n".join(after - before), RdfFormat.N_QUADS))
    # Oxigraph remembers a graph that has been emptied.
    for graph in {quad.graph_name for quad in gone}:
        if not next(store.quads_for_pattern(None, None, None, graph), None):
            store.remove_graph(graph)
    store.flush()


def _load(folder: Path, dump: Pieces, progress: Progress) -> None:
    store = Store(folder)

    def load(names: list[str]) -> int:
        store.bulk_load(b"".join(map(dump.text, names)), RdfFormat.N_QUADS, lenient=True)
        return len(names)

    done = 0
    least, most = _LOAD_BYTES
    size = min(max(dump.path.stat().st_size // 16, least), most)
    pool = ThreadPoolExecutor(_LOADERS)
    try:
        for count in pool.map(
            load, batches(list(dump.by_name), lambda name: dump.by_name[name].length, size)
        ):
            done += count
            progress("indexing", done, len(dump.by_name))
    finally:
        pool.shutdown(cancel_futures=True)
    store.optimize()
