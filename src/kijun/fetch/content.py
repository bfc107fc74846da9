"""What a downloaded file is, judged by the readers that a build will use."""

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
    """`edition` is the date of a table or annex. `refusal` says why anything else is not one.

    A table file has `headings`. An annex has a `number`, and rows for the areas with these `codes`.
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
    """`suffix` is that of the file's address, and `promised` whether its link promises criteria.

    What is meant to be a table or annex, and cannot be read, is UNREAD. Raises Failed for an error page.
    """
    extension, is_whole = _format(path, suffix)
    is_text = extension not in (".pdf", ".xlsx", ".html", ".json")
    is_rivers = is_text and is_waters(path)
    try:
        if is_rivers:
            rivers = read_waters(path)
            edition = rivers.as_of.isoformat() if rivers.as_of else "undated"
            return FetchedContent(
                FileKind.ANNEX, ".csv", edition, number=RIVER_ANNEX, codes=tuple(rivers.areas)
            )
        if is_annex(path):
            annex = read_annex(path)
            return FetchedContent(
                FileKind.ANNEX, ".csv", annex.as_of.isoformat(), number=annex.number, codes=tuple(annex.areas)
            )
        tables = read_tables(path)
    except InputError as error:
        refusal = f"line {error.line}: {error.cause}" if error.line else error.cause
    else:
        edition = max(table.as_of for table in tables).isoformat()
        extension = extension if extension in TABLE_SUFFIXES else ".txt"
        return FetchedContent(
            FileKind.TABLE, extension, edition, headings=tuple(table.heading for table in tables)
        )
    if is_rivers:
        # Its layout is not certain, so it must not stand in the way of a build.
        return FetchedContent(FileKind.OTHER, extension, refusal=refusal, number=RIVER_ANNEX)
    if (promised and _is_damaged_table(path, extension)) or _starts_as_criteria(path, promised):
        return FetchedContent(FileKind.UNREAD, extension, refusal=refusal)
    if not is_whole:
        raise Failed(f"the {'PDF' if extension == '.pdf' else 'workbook or archive'} is cut off")
    if promised:
        raise Failed(refusal)
    return FetchedContent(
        FileKind.PAGE if extension == ".html" else FileKind.OTHER, extension, refusal=refusal
    )


def examine_provisional(path: Path, suffix: str) -> FetchedContent:
    """A file is provisional because of its link, whatever it holds. Raises Failed for an error page."""
    extension, is_whole = _format(path, suffix)
    if not is_whole:
        raise Failed("the file is cut off")
    try:
        headings = tuple(table.heading for table in read_tables(path))
    except InputError:
        headings = ()
    return FetchedContent(FileKind.PROVISIONAL, extension, headings=headings)


def _is_damaged_table(path: Path, extension: str) -> bool:
    """Whether an unreadable file that was promised to be a table is one, and not the server's excuse."""
    if extension in (".pdf", ".xlsx"):
        return True
    with path.open("rb") as file:
        return extension != ".html" and FIRST_LABEL in salvaged(file.read(_EDGE_BYTES))


def _starts_as_criteria(path: Path, promised: bool) -> bool:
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
    return suffix if suffix not in PAGE_SUFFIXES else ".html" if _MARKUP.search(start) else ".txt", True
