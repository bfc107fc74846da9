"""Gives the server a private copy of one build, which survives when a rebuild replaces the dataset folder.

`pin` makes the copy in a temporary folder, with hard links where it can. It also decides, from the size
and the state of the dataset, whether the copy is served from memory or from disk.
"""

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
# A dataset of up to this many quads loads into memory about as fast as its store on disk opens.
QUICKLY_LOADED = 100_000
_CHUNK_BYTES = 4 * 2**20
# Matches a line of N-Quads that has a fourth term, which is the name of a graph.
_NAMED_QUAD = re.compile(rb'[^ ]++ [^ ]++ .+ <[^<>" ]*+> \.$')
_NEEDED = (DUMP, THRESHOLDS, DESCRIPTION)


@dataclass(frozen=True)
class PinnedBuild:
    """One build of the dataset in `source`, copied to the temporary `folder`, and how to serve it.

    - `on_disk`: the dataset is too large for memory, so the store on disk answers everything.
    - `early`: the store on disk answers while the dump is being loaded, so that the server starts at once.
    - `split`: only the default graph is loaded, and the store on disk answers for the named graphs. They
      repeat the default graph, so loading them too would take much more memory.
    - `files`: the names of the files that must stay in `folder` for the build to be whole.
    """

    source: Path
    folder: Path
    manifest: Manifest
    on_disk: bool
    early: bool = False
    split: bool = False
    files: tuple[str, ...] = ()

    def open_store(self) -> Store:
        """Opens the main store. If a store on disk is needed and cannot be opened,
        it is made from the dump.
        """
        if self.split:
            return _default_graph(self.folder / DUMP)
        if not self.on_disk:
            return self._load_dump(Store())
        try:
            return self.open_disk_store()
        except (OSError, RuntimeError):
            shutil.rmtree(self.folder / STORE, ignore_errors=True)
        self._load_dump(Store(self.folder / STORE)).optimize()
        return self.open_disk_store()

    def open_disk_store(self) -> Store:
        return Store.read_only(str(self.folder / STORE))

    def is_whole(self) -> bool:
        """False once something, such as a cleaner of temporary files, has removed any of it."""
        return all((self.folder / name).exists() for name in self.files)

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _load_dump(self, store: Store) -> Store:
        try:
            with gzip.open(self.folder / DUMP) as dump:
                store.bulk_load(dump, RdfFormat.N_QUADS, lenient=True)  # type: ignore[arg-type]
            if (count := len(store)) != self.manifest.quads:
                raise ValueError(f"it holds {count:,} quads, not {self.manifest.quads:,}")
        except (OSError, EOFError, SyntaxError, ValueError, zlib.error) as error:
            raise DatasetError(f"{self.source / DUMP}: damaged ({error}). Build the dataset again.") from None
        return store


def _default_graph(dump: Path) -> Store:
    """Loads only the default graph of the dump, into a store in memory."""
    store = Store()
    with gzip.open(dump) as stream:
        while chunk := stream.read(_CHUNK_BYTES) + stream.readline():
            lines = filterfalse(_NAMED_QUAD.match, chunk.split(b"\n"))
            store.bulk_load(b"\n".join(lines), RdfFormat.N_TRIPLES, lenient=True)
    return store


def pin(source: Path, max_memory_quads: int, *, early: bool = False) -> PinnedBuild:
    """Makes a private copy of the dataset in `source`,
    and starts again if a rebuild replaces it meanwhile.

    `early` asks for the store on disk to answer while the dump is loading, if the dataset allows that.
    """
    for _ in range(_ATTEMPTS):
        before = _identity(source)
        manifest = before[0]
        folder = Path(tempfile.mkdtemp(prefix="kijun-serve-"))
        on_disk = manifest.quads > max_memory_quads
        large = not on_disk and manifest.quads > QUICKLY_LOADED
        build = PinnedBuild(source, folder, manifest, on_disk)
        try:
            failure = _link_files(build, large)
            unchanged = _identity(source) == before
        except BaseException:
            build.remove()
            raise
        if unchanged and not failure:
            return _with_serving_plan(build, large, early)
        build.remove()
        if unchanged and failure:
            raise DatasetError(f"{source}: cannot be served: {failure}")
    raise DatasetError(f"{source}: the dataset keeps changing while it is being opened")


def _with_serving_plan(build: PinnedBuild, large: bool, early: bool) -> PinnedBuild:
    """Decides whether the store on disk may answer early, and whether it may keep the named graphs.

    Both need the dump to match its checksum and the store to open. Otherwise the whole dump is loaded before
    anything is served, which reports any damage in it.
    """
    folder = build.folder
    can_use_disk = large and file_sha256(folder / DUMP) == build.manifest.build and _disk_store_opens(build)
    # A rebuild removes what a symbolic link points to, so such a store cannot be relied on for long.
    split = can_use_disk and not (folder / STORE).is_symlink()
    files = list(folder.glob("*.*"))
    if build.on_disk or split:
        files += folder.glob(f"{STORE}/*.sst")
    names = tuple(str(file.relative_to(folder)) for file in files)
    return replace(build, early=early and can_use_disk, split=split, files=names)


def _disk_store_opens(build: PinnedBuild) -> bool:
    try:
        return bool(build.open_disk_store().query("ASK { GRAPH ?g { ?s ?p ?o } }"))
    except (OSError, RuntimeError):
        return False


def _identity(source: Path) -> tuple[Manifest, int]:
    """A value that changes whenever a rebuild replaces the folder."""
    return Manifest.read(source), source.stat().st_ino


def _link_files(build: PinnedBuild, large: bool) -> OSError | None:
    """Fills the private folder. An error is returned and not raised, since a rebuild may have caused it."""
    try:
        for name in {*_NEEDED, *(file.name for file in build.source.glob("[!.]*.*") if file.is_file())}:
            link_or_copy(build.source / name, build.folder / name)
        store, pinned = build.source / STORE, build.folder / STORE
        if large and store.is_dir() and store.stat().st_dev != build.folder.stat().st_dev:
            # Hard links cannot cross file systems, and copying the store would take as long as loading the
            # dump. A symbolic link is good enough to answer from until the dump is loaded.
            pinned.symlink_to(store)
        elif (build.on_disk or large) and store.is_dir():
            shutil.copytree(store, pinned, copy_function=lambda old, new: link_or_copy(Path(old), Path(new)))
    except OSError as error:
        return error
    return None
