"""Opens a dataset's folder for reading.

    catalog = OpenedDataset(Path("kijun-dataset")).catalog
    area = catalog.find_area("江田島市")

The store is opened read-only, so any number of processes can use one dataset at once.
"""

import gzip
import zlib
from functools import cached_property
from pathlib import Path

from pyoxigraph import QuerySolutions, RdfFormat, Store

from kijun.dataset.catalog import Catalog
from kijun.dataset.manifest import DUMP, STORE, Manifest
from kijun.errors import DatasetError, StoreError
from kijun.query.request import Row


def load_dump(store: Store, folder: Path) -> None:
    try:
        with gzip.open(folder / DUMP) as stream:
            store.bulk_load(stream, RdfFormat.N_QUADS)  # type: ignore[arg-type]
    except (OSError, EOFError, SyntaxError, zlib.error) as error:
        raise DatasetError(f"{folder / DUMP}: damaged ({error}). Build the dataset again.") from None


class OpenedDataset:
    """A dataset's manifest and store. It is the source of the answers to its `catalog`'s queries."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = Manifest.read(path)
        self.store = self._open_store()

    def _open_store(self) -> Store:
        """The store is only an index. If it is gone or unreadable, the dump is loaded instead."""
        try:
            return Store.read_only(str(self.path / STORE))
        except (OSError, RuntimeError):
            store = Store()
            load_dump(store, self.path)
            return store

    @cached_property
    def catalog(self) -> Catalog:
        return Catalog(self, self.manifest.base, self.path)

    def select(self, query: str) -> list[Row]:
        """The rows of a SELECT query, each as a dict that leaves out unbound variables."""
        try:
            solutions = self.store.query(query)
            assert isinstance(solutions, QuerySolutions)
            names = [variable.value for variable in solutions.variables]
            return [
                {name: term for name, term in zip(names, row, strict=True) if term is not None}
                for row in solutions
            ]
        except (OSError, RuntimeError) as error:
            raise StoreError(f"{self.path / STORE}: unreadable ({error}). Build the dataset again.") from None
