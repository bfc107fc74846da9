"""A private copy of one build, which outlives the dataset folder when a rebuild replaces that."""

import gzip
import os
import shutil
import tempfile
import zlib
from dataclasses import dataclass
from pathlib import Path

from pyoxigraph import RdfFormat, Store

from kijun.dataset.manifest import DESCRIPTION, DUMP, STORE, THRESHOLDS, Manifest
from kijun.errors import DatasetError

_ATTEMPTS = 5


@dataclass(frozen=True)
class PinnedBuild:
    source: Path
    folder: Path
    manifest: Manifest
    on_disk: bool

    def open_store(self) -> Store:
        """The dump is the truth: the on-disk store is only a way to avoid loading it."""
        if not self.on_disk:
            return self._loaded(Store())
        path = self.folder / STORE
        try:
            return Store.read_only(str(path))
        except (OSError, RuntimeError):
            shutil.rmtree(path, ignore_errors=True)
        self._loaded(Store(path)).optimize()
        return Store.read_only(str(path))

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _loaded(self, store: Store) -> Store:
        try:
            with gzip.open(self.folder / DUMP) as dump:
                store.bulk_load(dump, RdfFormat.N_QUADS, lenient=True)  # type: ignore[arg-type]
            if (count := len(store)) != self.manifest.quads:
                raise ValueError(f"it holds {count:,} quads, not {self.manifest.quads:,}")
        except (OSError, EOFError, SyntaxError, ValueError, zlib.error) as error:
            raise DatasetError(f"{self.source / DUMP}: damaged ({error}). Build the dataset again.") from None
        return store


def pin(source: Path, max_memory_quads: int) -> PinnedBuild:
    """Hard links (or copies) of what serving needs, all from the same build."""
    for _ in range(_ATTEMPTS):
        before = _identity(source)
        manifest = before[0]
        folder = Path(tempfile.mkdtemp(prefix="kijun-serve-"))
        build = PinnedBuild(source, folder, manifest, manifest.quads > max_memory_quads)
        try:
            failure = _gather(build)
            unchanged = _identity(source) == before
        except BaseException:
            build.remove()
            raise
        if unchanged and not failure:
            return build
        build.remove()
        if unchanged and failure:
            raise DatasetError(f"{source}: cannot be served: {failure}")
    raise DatasetError(f"{source}: the dataset keeps changing while it is being opened")


def _identity(source: Path) -> tuple[Manifest, int]:
    return Manifest.read(source), source.stat().st_ino


def _gather(build: PinnedBuild) -> OSError | None:
    try:
        for name in (DUMP, THRESHOLDS, DESCRIPTION):
            _link(build.source / name, build.folder / name)
        if build.on_disk and (build.source / STORE).is_dir():
            shutil.copytree(build.source / STORE, build.folder / STORE, copy_function=_link)
    except OSError as error:
        return error
    return None


def _link(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)
