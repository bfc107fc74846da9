"""Adds users' files to a dataset for one query, as `kijun query --with` does. The dataset is not changed.

Oxigraph can query only one store at a time, and a national dataset is too large to load for one query. So
the files are added to a temporary twin of the store on disk. A store never rewrites its large files, which
lets the twin share them by hard links. It takes next to no time or space to make.
"""

import copy
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import RdfFormat, Store

from kijun.building.store import copy_store_file
from kijun.building.user_data import UserGraph
from kijun.building.user_files import UserFile
from kijun.dataset.dataset import OpenedDataset, load_dump
from kijun.dataset.manifest import STORE, Manifest
from kijun.errors import DatasetError
from kijun.rdf.serialize import in_graph, ntriples
from kijun.rdf.user_data import user_dataset_triples

if TYPE_CHECKING:
    from kijun.dataset.matching import Matcher


@dataclass
class FileNotes:
    """`summary` says how the files were read and how their rows matched. `warnings` are the doubts."""

    summary: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@contextmanager
def with_files(
    dataset: OpenedDataset, files: Sequence[UserFile]
) -> Iterator[tuple[OpenedDataset, FileNotes]]:
    """Gives the dataset with the files in it, and what there is to say about them. Raises InputError.

    Read a query's result inside the `with` block, because the twin is removed at its end.
    """
    if not files:
        yield dataset, FileNotes()
        return
    with tempfile.TemporaryDirectory(prefix="kijun-query-", ignore_cleanup_errors=True) as folder:
        twin = copy.copy(dataset)
        twin.store = _twin_store(dataset, Path(folder))
        try:
            yield twin, _add_files(twin.store, dataset, files)
        finally:
            # A store is closed when nothing refers to it.
            del twin.store


def _twin_store(dataset: OpenedDataset, folder: Path) -> Store:
    """A writable store with the dataset's content. If the store on disk is unusable, the dump is loaded."""
    try:
        shutil.copytree(dataset.path / STORE, folder / STORE, copy_function=copy_store_file)
        # Opening for writing would take a folder that has lost its files for a new, empty store.
        Store.read_only(str(folder / STORE))
        # The copy of a read-only folder is read-only too.
        (folder / STORE).chmod(0o700)
        store = Store(folder / STORE)
    except (OSError, RuntimeError):
        store = Store(folder / "from-dump")
        load_dump(store, dataset.path)
    if Manifest.read(dataset.path).build != dataset.manifest.build:
        raise DatasetError(f"{dataset.path}: it was rebuilt after it was opened. Open it again.")
    return store


def _add_files(store: Store, dataset: OpenedDataset, files: Sequence[UserFile]) -> FileNotes:
    iris = dataset.catalog.iris

    @cache
    def matcher() -> "Matcher":
        # The matcher's libraries are slow to load, and only a table needs them.
        from kijun.dataset.matching import Matcher

        return Matcher(dataset.catalog.gazetteer())

    names = [*dataset.manifest.data, *(file.name for file in files)]
    notes = FileNotes()
    for file in files:
        graph = UserGraph(file, iris, matcher, [name for name in names if name != file.name])
        for chunk in graph.chunks():
            # One load for both graphs, so that a blank node is the same node in each.
            store.bulk_load(chunk + in_graph(chunk, iris.data(file.name)), RdfFormat.N_QUADS, lenient=True)
        store.load(ntriples(user_dataset_triples(graph.dataset, iris)), RdfFormat.N_TRIPLES)
        notes.summary += graph.summary()
        notes.warnings += graph.warnings
    return notes
