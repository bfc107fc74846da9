"""A private copy of one build, which outlives the dataset folder when a rebuild replaces that."""

import gzip
import re
import shutil
import tempfile
import zlib
from dataclasses import dataclass, replace
from itertools import filterfalse
from pathlib import Path

from pyoxigraph import RdfFormat, Store

from kijun.dataset.manifest import DESCRIPTION, DUMP, STORE, THRESHOLDS, Manifest
from kijun.errors import DatasetError
from kijun.folders import file_sha256, link_or_copy

_ATTEMPTS = 5
# So few quads are in memory as soon as a store on disk is open.
QUICKLY_LOADED = 100_000
_CHUNK_BYTES = 4 * 2**20
_NAMED_QUAD = re.compile(rb'[^ ]++ [^ ]++ .+ <[^<>" ]*+> \.$')
_NEEDED = (DUMP, THRESHOLDS, DESCRIPTION)


@dataclass(frozen=True)
class PinnedBuild:
    """`on_disk` if it is too large for memory; `early` if its store on disk answers while it is loaded.

    If it is `split`, only the default graph is loaded, and the store on disk answers for the others.
    That halves what a broad query copies into its worker, and the lists that every lookup walks.
    """

    source: Path
    folder: Path
    manifest: Manifest
    on_disk: bool
    early: bool = False
    split: bool = False
    files: tuple[str, ...] = ()

    def open_store(self) -> Store:
        """The dump is the truth: the on-disk store is only a way to avoid loading it."""
        if self.split:
            return _default_graph(self.folder / DUMP)
        if not self.on_disk:
            return self._loaded(Store())
        try:
            return self.open_disk_store()
        except (OSError, RuntimeError):
            shutil.rmtree(self.folder / STORE, ignore_errors=True)
        self._loaded(Store(self.folder / STORE)).optimize()
        return self.open_disk_store()

    def open_disk_store(self) -> Store:
        return Store.read_only(str(self.folder / STORE))

    def is_whole(self) -> bool:
        """False once something, such as a cleaner of temporary files, has removed any of it."""
        return all((self.folder / name).exists() for name in self.files)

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


def _default_graph(dump: Path) -> Store:
    store = Store()
    with gzip.open(dump) as stream:
        while chunk := stream.read(_CHUNK_BYTES) + stream.readline():
            lines = filterfalse(_NAMED_QUAD.match, chunk.split(b"\n"))
            store.bulk_load(b"\n".join(lines), RdfFormat.N_TRIPLES, lenient=True)
    return store


def pin(source: Path, max_memory_quads: int, *, early: bool = False) -> PinnedBuild:
    """Hard links (or copies) of what serving needs, all from the same build."""
    for _ in range(_ATTEMPTS):
        before = _identity(source)
        manifest = before[0]
        folder = Path(tempfile.mkdtemp(prefix="kijun-serve-"))
        on_disk = manifest.quads > max_memory_quads
        large = not on_disk and manifest.quads > QUICKLY_LOADED
        build = PinnedBuild(source, folder, manifest, on_disk)
        try:
            failure = _gather(build, large)
            unchanged = _identity(source) == before
        except BaseException:
            build.remove()
            raise
        if unchanged and not failure:
            return _confirmed(build, large, early)
        build.remove()
        if unchanged and failure:
            raise DatasetError(f"{source}: cannot be served: {failure}")
    raise DatasetError(f"{source}: the dataset keeps changing while it is being opened")


def _confirmed(build: PinnedBuild, large: bool, early: bool) -> PinnedBuild:
    """Loading all of a dump is what finds damage in it, so any doubt about the files brings that back."""
    folder = build.folder
    sound = large and file_sha256(folder / DUMP) == build.manifest.build and _opens(build)
    split = sound and not (folder / STORE).is_symlink()
    files = (*folder.glob("*.*"), *(folder.glob(f"{STORE}/*.sst") if build.on_disk or split else ()))
    names = tuple(str(file.relative_to(folder)) for file in files)
    return replace(build, early=early and sound, split=split, files=names)


def _opens(build: PinnedBuild) -> bool:
    try:
        return bool(build.open_disk_store().query("ASK { GRAPH ?g { ?s ?p ?o } }"))
    except (OSError, RuntimeError):
        return False


def _identity(source: Path) -> tuple[Manifest, int]:
    return Manifest.read(source), source.stat().st_ino


def _gather(build: PinnedBuild, large: bool) -> OSError | None:
    try:
        for name in {*_NEEDED, *(file.name for file in build.source.glob("[!.]*.*") if file.is_file())}:
            link_or_copy(build.source / name, build.folder / name)
        store, pinned = build.source / STORE, build.folder / STORE
        if large and store.is_dir() and store.stat().st_dev != build.folder.stat().st_dev:
            # A copy would take as long as the load that it is to bridge. A link may not outlive a rebuild.
            pinned.symlink_to(store)
        elif (build.on_disk or large) and store.is_dir():
            shutil.copytree(store, pinned, copy_function=lambda old, new: link_or_copy(Path(old), Path(new)))
    except OSError as error:
        return error
    return None
