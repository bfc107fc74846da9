"""Finds the files that a build reads, and defines the record of a file that it skips.

`gather` walks the sources and hashes each file, but parses no table. In a folder that `kijun fetch`
wrote, it also takes each file's URL from the ledger,
and finds the pages that announce provisional criteria.
"""

import hashlib
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

from kijun.dataset.manifest import MANIFEST
from kijun.errors import InputError
from kijun.folders import file_sha256
from kijun.model.announcements import Announcement
from kijun.model.tables import Source
from kijun.model.waters import TIDE_FILE
from kijun.readers.annex import MAX_ANNEX_BYTES
from kijun.readers.ledger import LEDGER, TABLES, LedgerEntry, read_ledger
from kijun.readers.reference import REFERENCE_FILES, holds_register

_REFERENCE = "reference"
# Where a fetch puts what JMA links and Kijun cannot read.
_UNREAD = "other"
_RDF_SUFFIXES = (".ttl", ".nt", ".nq", ".trig", ".n3", ".jsonld", ".rdf", ".owl")
# Hidden files, notes about the data, and what Windows, macOS and Office leave behind.
_NOT_DATA = re.compile(
    r"[.].*|~\$.*|__MACOSX|thumbs[.]db|desktop[.]ini|(readme|licen[cs]e)([.].*)?", re.IGNORECASE
)


@dataclass(frozen=True)
class InputFile:
    """A file that the build will read.

    A fetched web page is an input only if it has an `announcement` of provisional criteria. Its
    `may_add_areas` is true when the whole fetched folder is being built. A provisional table that it
    links may then be published for an area that has no other table.
    """

    path: Path
    source: Source
    size: int
    announcement: Announcement | None = None
    may_add_areas: bool = False

    @cached_property
    def identity(self) -> str:
        """A digest that is equal for two files if they would give the same triples."""
        if self.announcement:
            return digest(repr(self.announcement), repr(self.may_add_areas))
        return digest(*vars(self.source).values())


@dataclass(frozen=True)
class Skipped:
    """A file that is not published, and why.

    If `part` is an area's key, only that area's part is left out.

    The last three fields say what the file may have contained, so that older editions can warn of it: the
    codes or names of its `areas`, its date, and its number if it is an `annex`.
    """

    path: Path
    cause: str
    line: int | None = None
    part: str = ""
    areas: frozenset[str] = frozenset()
    as_of: date | None = None
    annex: str = ""

    @classmethod
    def of(cls, error: InputError | OSError, path: Path | None = None) -> "Skipped":
        if isinstance(error, InputError):
            return cls(Path(error.file), error.cause, error.line)
        return cls(Path(error.filename or path or ""), error.strerror or str(error))

    @property
    def name(self) -> str:
        return file_name(self.path) or str(self.path)

    def __str__(self) -> str:
        return str(InputError(str(self.path), self.cause, self.line))


def digest(*texts: str) -> str:
    """A short hash of some texts, used to tell whether anything has changed."""
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:32]


def file_name(path: Path) -> str:
    """A name that is valid Unicode, even when it came out of an archive made on Japanese Windows."""
    raw = os.fsencode(path.name)
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp932", "replace")


def find_reference(sources: Sequence[Path]) -> Path | None:
    """The register that comes with the sources, as it does in a fetched folder."""
    for source in filter(Path.is_dir, sources):
        fetched = [parent / _REFERENCE for parent in source.resolve().parents if (parent / LEDGER).is_file()]
        for folder in (source / _REFERENCE, source, *fetched):
            if holds_register(folder):
                return folder
    return None


def gather(
    sources: Sequence[Path], reference: Path | None, ignored: Sequence[Path] = ()
) -> tuple[list[InputFile], list[Skipped]]:
    """Returns the files to read, each distinct one once, and those that could not be opened.

    `ignored` are files that the build has another use for. They are passed over in a source's folder.
    """
    inputs: dict[str, InputFile] = {}
    skipped: list[Skipped] = []
    tides = [reference / TIDE_FILE] if reference and (reference / TIDE_FILE).is_file() else []
    listed = {
        source: list(_walk(source, reference, set(), skipped)) if source.is_dir() else [source]
        for source in (*sources, *tides)
    }
    if others := {path.resolve() for path in ignored}:
        for source in filter(Path.is_dir, sources):
            listed[source] = [path for path in listed[source] if path.resolve() not in others]
    folders = {path.parent for source in sources for path in listed[source]}
    pages, provisional = _announcing_pages(sources, folders, skipped)
    for source, paths in listed.items():
        ledger: Mapping[Path, LedgerEntry] = {}
        with _skipping(source, skipped):
            ledger = _ledger_above(source)
        if not paths and not pages:
            skipped.append(Skipped(source, "the folder holds no table or annex"))
        for path in paths:
            # A provisional table is read through the page that announces it, and never as a normal table.
            if provisional and source.is_dir() and path.resolve() in provisional:
                continue
            with _skipping(path, skipped):
                found = _input(path, ledger)
                inputs.setdefault(found.identity, found)
    inputs.update((page.identity, page) for page in pages)
    return list(inputs.values()), list(dict.fromkeys(skipped))


def _announcing_pages(
    sources: Sequence[Path], walked: set[Path], skipped: list[Skipped]
) -> tuple[list[InputFile], set[Path]]:
    """Finds the pages that announce provisional criteria, in each fetched folder that the sources touch.

    `walked` are the folders that hold the sources' files, since a fetched folder may also lie below a
    source. It also returns the files that those pages link,
    because Kijun 0.1 filed them among the normal tables.
    """
    folders = sorted({folder for path in (*sources, *walked) if (folder := _fetched_folder(path))})
    if not folders:
        return [], set()
    # This loads the libraries for HTML and web addresses, which most builds do not need.
    from kijun.readers.announcements import provisional_files, read_announcements

    given = {source.resolve() for source in sources}
    pages, files = [], set()
    for folder in folders:
        is_whole = not given.isdisjoint([folder / TABLES, folder, *folder.parents])
        with _skipping(folder, skipped):
            announcements = read_announcements(folder, read_ledger(folder))
            files |= {file.path for file in provisional_files(announcements) if file.path}
            for each in announcements:
                path = each.page.path or folder
                source = Source(file_name(path), each.page.sha256, each.page.url)
                pages.append(InputFile(path, source, path.stat().st_size, each, is_whole))
    return pages, files


@contextmanager
def _skipping(path: Path, skipped: list[Skipped]) -> Iterator[None]:
    """Records an error inside the block as a skipped file, and carries on."""
    try:
        yield
    except (InputError, OSError) as error:
        skipped.append(Skipped.of(error, path))


def _walk(folder: Path, reference: Path | None, seen: set[Path], skipped: list[Skipped]) -> Iterator[Path]:
    """Every source file below a folder. `seen` stops a loop of symbolic links."""
    with _skipping(folder, skipped):
        if (folder / MANIFEST).exists() or folder.resolve() in seen:
            return
        seen.add(folder.resolve())
        for path in sorted(folder.iterdir()):
            if _NOT_DATA.fullmatch(path.name) or path.name in {LEDGER, *REFERENCE_FILES} - {TIDE_FILE}:
                continue
            if not path.is_dir():
                yield path
            elif not _holds_no_sources(path, reference):
                yield from _walk(path, reference, seen, skipped)


def _holds_no_sources(folder: Path, reference: Path | None) -> bool:
    """Whether a folder is the register's, or the other/ folder of a fetch."""
    if folder.name == _UNREAD:
        return any((parent / LEDGER).is_file() for parent in folder.resolve().parents)
    return folder.name == _REFERENCE or (reference is not None and folder.resolve() == reference.resolve())


def _fetched_folder(path: Path) -> Path | None:
    """The folder that a fetch wrote and that `path` is, or lies in."""
    path = path.resolve()
    return next((folder for folder in (path, *path.parents) if (folder / LEDGER).is_file()), None)


def _ledger_above(source: Path) -> Mapping[Path, LedgerEntry]:
    """What a fetch recorded of each file, by path, if the source lies in a fetched folder."""
    folder = _fetched_folder(source)
    return {folder / name: entry for name, entry in read_ledger(folder).items()} if folder else {}


def _input(path: Path, ledger: Mapping[Path, LedgerEntry]) -> InputFile:
    size = path.stat().st_size
    if not path.is_file():
        raise InputError(str(path), "not a regular file")
    if path.suffix.lower() in _RDF_SUFFIXES:
        cause = f"this is RDF, and not a criteria table. To publish it beside the criteria, use --with {path}"
        raise InputError(str(path), cause)
    if size > MAX_ANNEX_BYTES:
        raise InputError(str(path), f"{size:,} bytes is over the limit of {MAX_ANNEX_BYTES:,} for any input")
    sha256 = file_sha256(path)
    entry = ledger.get(path.resolve()) if ledger else None
    # A file that was edited since it was fetched no longer comes from that address.
    origin = (entry.url, entry.retrieved) if entry and entry.sha256 == sha256 else ()
    return InputFile(path, Source(file_name(path), sha256, *origin), size)
