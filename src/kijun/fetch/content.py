"""What a downloaded file is, judged by the readers that a build will use."""

import re
import zipfile
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from kijun.errors import InputError
from kijun.fetch.addresses import PAGE_SUFFIXES
from kijun.fetch.client import Failed
from kijun.parsing.files import TABLE_SUFFIXES, read_tables
from kijun.readers.annex import is_annex, read_annex

_HTML = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|!--|[a-z][a-z0-9]*[\s>])", re.IGNORECASE)
_MARKUP = re.compile(rb"<(?:html|body|table|a)[\s>]", re.IGNORECASE)
_EDGE_BYTES = 4_096


class Kind(StrEnum):
    """Each value is the folder that holds files of the kind."""

    TABLE = "tables"
    ANNEX = "annexes"
    REFERENCE = "reference"
    PAGE = "other/pages"
    OTHER = "other/files"


@dataclass(frozen=True)
class Content:
    """`edition` is the date of a table or annex. `refusal` says why anything else is not one."""

    kind: Kind
    extension: str
    edition: str = ""
    refusal: str = ""

    @property
    def folder(self) -> str:
        return f"{self.kind}/{self.edition}" if self.edition else self.kind


def examine(path: Path, suffix: str) -> Content:
    """`suffix` is that of the file's address. Raises Failed for an error page or a cut-off file."""
    extension = _format(path, suffix)
    try:
        if is_annex(path):
            return Content(Kind.ANNEX, ".csv", read_annex(path).as_of.isoformat())
        edition = max(table.as_of for table in read_tables(path)).isoformat()
    except InputError as error:
        refusal = f"line {error.line}: {error.cause}" if error.line else error.cause
        return Content(Kind.PAGE if extension == ".html" else Kind.OTHER, extension, refusal=refusal)
    return Content(Kind.TABLE, extension if extension in TABLE_SUFFIXES else ".txt", edition)


def _format(path: Path, suffix: str) -> str:
    """The extension that fits the content."""
    with path.open("rb") as file:
        start = file.read(_EDGE_BYTES).removeprefix(b"\xef\xbb\xbf")
        file.seek(max(0, path.stat().st_size - _EDGE_BYTES))
        end = file.read()
    if not start.strip():
        raise Failed("the server sent an empty file")
    if b"%PDF-" in start[:1024]:
        if b"%%EOF" not in end:
            raise Failed("the PDF is cut off")
        return ".pdf"
    if start.startswith(b"PK\x03\x04"):
        if not zipfile.is_zipfile(path):
            raise Failed("the workbook or archive is cut off")
        return ".xlsx" if suffix in PAGE_SUFFIXES else suffix
    if _HTML.match(start) and suffix not in (".xml", ".md", ".markdown"):
        if suffix not in PAGE_SUFFIXES:
            raise Failed(f"the server sent a web page in place of the {suffix} file")
        return ".html"
    if suffix in (".pdf", ".xlsx", ".zip") or (suffix == ".csv" and not re.search(rb"[,\t]", start)):
        raise Failed(f"the server sent something that is not a {suffix} file")
    return suffix if suffix not in PAGE_SUFFIXES else ".html" if _MARKUP.search(start) else ".txt"
