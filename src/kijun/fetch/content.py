"""Decides what a downloaded file is, by reading it with the readers that a build will use.

Neither the address nor the Content-Type can be trusted: a server may send an error page under a table's
name. A link *promises* criteria if its address or text looks like that of a table or annex. What such a
link leads to is kept as unread, or reported as a failure, and is never quietly filed as something else.
"""

import re
import zipfile
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from kijun.errors import InputError
from kijun.fetch.client import Failed
from kijun.model.tables import Heading
from kijun.model.waters import RIVER_ANNEX
from kijun.parsing.files import TABLE_SUFFIXES, identify, read_tables
from kijun.readers import ledger
from kijun.readers.addresses import PAGE_SUFFIXES
from kijun.readers.annex import annex_title, is_annex, read_annex
from kijun.readers.annex_layout import NUMBERS
from kijun.readers.formats import salvaged
from kijun.readers.sheets import FIRST_LABEL
from kijun.readers.waters import is_waters, read_waters

_HTML = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|!--|[a-z][a-z0-9]*[\s>])", re.IGNORECASE)
_MARKUP = re.compile(rb"<(?:html|body|table|a)[\s>]", re.IGNORECASE)
_EDGE_BYTES = 4_096


class FileKind(StrEnum):
    """Each value is the folder that holds files of the kind."""

    TABLE = ledger.TABLES
    ANNEX = "annexes"
    UNREAD = ledger.UNREAD
    REFERENCE = "reference"
    PAGE = ledger.PAGES
    PROVISIONAL = ledger.PROVISIONAL
    OTHER = "other/files"


@dataclass(frozen=True)
class FetchedContent:
    """What a download turned out to be.

    A table or annex has its date as `edition`. For anything else, `refusal` says why it is not one. A
    file of tables has their `headings`.
    An annex has a `number`, and rows for the areas with these `codes`.
    """

    kind: FileKind
    extension: str
    edition: str = ""
    refusal: str = ""
    headings: tuple[Heading, ...] = ()
    number: str = ""
    codes: tuple[str, ...] = ()

    @property
    def folder(self) -> str:
        return f"{self.kind}/{self.edition}" if self.edition else self.kind


def examine(path: Path, suffix: str, promised: bool = False) -> FetchedContent:
    """Classifies a download. `suffix` is that of its address, and `promised` is about its link.

    A table or annex that cannot be read is of the kind UNREAD. Raises Failed for an error page.
    """
    extension, is_whole = _format(path, suffix)
    if extension not in (".pdf", ".xlsx", ".html", ".json") and is_waters(path):
        return _as_rivers(path, extension)
    try:
        return _as_criteria(path, extension)
    except InputError as error:
        refusal = _without_file_name(error)
    if (promised and _is_damaged_table(path, extension)) or _starts_as_criteria(path, promised):
        return FetchedContent(FileKind.UNREAD, extension, refusal=refusal)
    if not is_whole:
        raise Failed(f"the {'PDF' if extension == '.pdf' else 'workbook or archive'} is cut off")
    if promised:
        raise Failed(refusal)
    kind = FileKind.PAGE if extension == ".html" else FileKind.OTHER
    return FetchedContent(kind, extension, refusal=refusal)


def _as_rivers(path: Path, extension: str) -> FetchedContent:
    try:
        rivers = read_waters(path)
    except InputError as error:
        # The layout of 別紙3 is not known for certain, so one that cannot be read must not stop a build.
        return FetchedContent(
            FileKind.OTHER, extension, refusal=_without_file_name(error), number=RIVER_ANNEX
        )
    edition = rivers.as_of.isoformat() if rivers.as_of else "undated"
    return FetchedContent(FileKind.ANNEX, ".csv", edition, number=RIVER_ANNEX, codes=tuple(rivers.areas))


def _as_criteria(path: Path, extension: str) -> FetchedContent:
    """Reads the file as an annex of cells or as tables. Raises InputError."""
    if is_annex(path):
        annex = read_annex(path)
        return FetchedContent(
            FileKind.ANNEX, ".csv", annex.as_of.isoformat(), number=annex.number, codes=tuple(annex.areas)
        )
    tables = read_tables(path)
    edition = max(table.as_of for table in tables).isoformat()
    if extension not in TABLE_SUFFIXES:
        extension = ".txt"
    return FetchedContent(
        FileKind.TABLE, extension, edition, headings=tuple(table.heading for table in tables)
    )


def _without_file_name(error: InputError) -> str:
    return f"line {error.line}: {error.cause}" if error.line else error.cause


def examine_provisional(path: Path, suffix: str) -> FetchedContent:
    """Classifies a file behind a provisional link, whatever it holds. Raises Failed for an error page."""
    extension, is_whole = _format(path, suffix)
    if not is_whole:
        raise Failed("the file is cut off")
    try:
        headings = tuple(table.heading for table in read_tables(path))
    except InputError:
        headings = ()
    return FetchedContent(FileKind.PROVISIONAL, extension, headings=headings)


def _is_damaged_table(path: Path, extension: str) -> bool:
    """Whether an unreadable file that should be a table is a damaged one, and not an error message."""
    if extension in (".pdf", ".xlsx"):
        return True
    with path.open("rb") as file:
        return extension != ".html" and FIRST_LABEL in salvaged(file.read(_EDGE_BYTES))


def _starts_as_criteria(path: Path, promised: bool) -> bool:
    """Whether an unreadable file has the title of an annex or the heading of a table."""
    if is_annex(path):
        return annex_title(path)[0] in ("", *NUMBERS)
    # A page of links may have the labels of a heading too, as the titles of its columns.
    return any(
        heading.area and (promised or (day and heading.subdivision != heading.region))
        for heading, day in identify(path)
    )


def _format(path: Path, suffix: str) -> tuple[str, bool]:
    """The extension that fits the content, and whether a PDF or archive has its end."""
    with path.open("rb") as file:
        start = file.read(_EDGE_BYTES).removeprefix(b"\xef\xbb\xbf")
        file.seek(max(0, path.stat().st_size - _EDGE_BYTES))
        end = file.read()
    if not start.strip():
        raise Failed("the server sent an empty file")
    if b"%PDF-" in start[:1024]:
        return ".pdf", b"%%EOF" in end
    if start.startswith(b"PK\x03\x04"):
        return ".xlsx" if suffix in PAGE_SUFFIXES else suffix, zipfile.is_zipfile(path)
    if _HTML.match(start) and suffix not in (".xml", ".md", ".markdown"):
        if suffix not in PAGE_SUFFIXES:
            raise Failed(f"the server sent a web page in place of the {suffix} file")
        return ".html", True
    if suffix in (".pdf", ".xlsx", ".zip") or (suffix == ".csv" and not re.search(rb"[,;\t]", start)):
        raise Failed(f"the server sent something that is not a {suffix} file")
    return _text_extension(start, suffix), True


def _text_extension(start: bytes, suffix: str) -> str:
    """An address such as /list or /list.php does not say what it holds, so the content decides."""
    if suffix not in PAGE_SUFFIXES:
        return suffix
    return ".html" if _MARKUP.search(start) else ".txt"
