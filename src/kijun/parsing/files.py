"""Reads the criteria tables in a file of any supported format."""

import hashlib
from pathlib import Path

from kijun.errors import InputError
from kijun.model.tables import Source, Table
from kijun.parsing.sections import split_sections
from kijun.parsing.tables import make_table
from kijun.readers import limits
from kijun.readers.formats import read_sheets
from kijun.readers.sheets import NO_TABLE, Refusal, over_limit

# The usual suffixes of a table. The content of a file, not its suffix, decides how it is read.
TABLE_SUFFIXES = frozenset({".txt", ".md", ".markdown", ".tsv", ".csv", ".html", ".htm", ".xlsx", ".pdf"})


def read_tables(path: Path) -> list[Table]:
    """Every table in the file, in order: at least one. Anything wrong with the file is an InputError."""
    try:
        data = _read_bytes(path)
        source = Source(path.name, hashlib.sha256(data).hexdigest())
        sections = [section for sheet in read_sheets(data) for section in split_sections(sheet)]
        if not sections:
            raise Refusal(NO_TABLE)
        return [make_table(section, source) for section in sections]
    except Refusal as refusal:
        raise InputError(str(path), refusal.cause, refusal.line) from None


def _read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise Refusal("this is a folder, not a file")
        if path.stat().st_size <= limits.FILE_BYTES:
            # A pipe has no size to ask for.
            with path.open("rb") as file:
                data = file.read() if path.is_file() else file.read(limits.FILE_BYTES + 1)
            if len(data) <= limits.FILE_BYTES:
                return data
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}") from None
    raise over_limit("the file", limits.FILE_BYTES // 1_000_000, "MB")
