"""Reads the criteria tables in a file of any supported format."""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from kijun.errors import InputError
from kijun.logic.notes import PROVISIONAL, Position, with_provisional
from kijun.model.register import Register
from kijun.model.tables import Heading, Source, Table
from kijun.parsing.headings import Aside
from kijun.parsing.sections import TableParts, split_sections
from kijun.parsing.tables import date_of, heading_of, make_table
from kijun.readers import limits
from kijun.readers.formats import read_sheets
from kijun.readers.sheets import NO_TABLE, Refusal, over_limit

# The usual suffixes of a table. The content of a file, not its suffix, decides how it is read.
TABLE_SUFFIXES = frozenset({".txt", ".md", ".markdown", ".tsv", ".csv", ".html", ".htm", ".xlsx", ".pdf"})

_NAMED_CODE = re.compile(r"kijun_((?:0[1-9]|[1-3][0-9]|4[0-7])[0-9]{5})(?![0-9])", re.IGNORECASE)


def read_tables(path: Path, register: Register | None = None) -> list[Table]:
    """Every table in the file, in order: at least one. Anything wrong with the file is an InputError.

    The `register` is the evidence that a bare name in a cell (八王子) is a station.
    """
    try:
        data = _read_bytes(path)
        sections = split_sections(read_sheets(data))
        if not sections:
            raise Refusal(NO_TABLE)
        source = Source(path.name, hashlib.sha256(data).hexdigest())
        tables = _joined([make_table(section, source, register) for section in _without_excerpts(sections)])
    except Refusal as refusal:
        raise InputError(str(path), refusal.cause, refusal.line) from None
    code = named_code(path.name) if len({table.heading for table in tables}) == 1 else ""
    return [replace(table, named_code=code) for table in tables]


def named_code(file_name: str) -> str:
    """The area code in a name of JMA's, such as kijun_2810800.pdf, or ""."""
    found = _NAMED_CODE.match(file_name)
    return found[1] if found else ""


def identify(path: Path) -> list[tuple[Heading, date | None]]:
    """What can be told of the tables in a file that `read_tables` refuses. A name may be empty."""
    try:
        sections = split_sections(read_sheets(_read_bytes(path)))
    except Refusal:
        return []
    return [(heading_of(section.head), _date_if_clear(section)) for section in sections]


def _date_if_clear(section: TableParts) -> date | None:
    with suppress(Refusal):
        return date_of(section)
    return None


def _without_excerpts(sections: list[TableParts]) -> list[TableParts]:
    """A provisional table that has only the rows that differ becomes a note on the area's whole table."""
    whole = {heading_of(section.head).area: section for section in sections if section.has_last_row}
    kept = []
    for section in sections:
        area = heading_of(section.head).area
        normal = whole.get(area) or (next(iter(whole.values())) if len(whole) == 1 and not area else None)
        is_provisional = any(PROVISIONAL.search(each.words) for each in section.asides)
        if normal and is_provisional and not section.has_last_row and not section.rows[-1][0].unterminated:
            text = "\n".join(" ".join(cell.text for cell in cells) for _, cells in section.rows)
            normal.asides += [*section.asides, Aside(section.first, text, text, Position.WITHIN)]
        else:
            kept.append(section)
    return kept


def _joined(found: list[Table]) -> list[Table]:
    """A provisional table joins the normal one of its area and date."""
    tables: list[Table] = []
    first: dict[tuple[Heading, date], int] = {}
    for table in found:
        at = first.setdefault((table.heading, table.as_of), len(tables))
        if at < len(tables) and (both := with_provisional(tables[at], table)):
            tables[at] = both
        else:
            tables.append(table)
    return tables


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
