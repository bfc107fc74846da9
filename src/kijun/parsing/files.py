"""Reads the criteria tables in a file of any supported format.

`read_tables` is the way into this package. The steps below it raise `Refusal`, which knows only the line
and the cause. This module adds the file's name, and raises the `InputError` that a user sees.
"""

import hashlib
import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

from kijun.errors import Refusal, reading
from kijun.logic.notes import PROVISIONAL, Position, with_provisional
from kijun.model.register import Register
from kijun.model.tables import Heading, Source, Table
from kijun.parsing.headings import ExtraText
from kijun.parsing.sections import TableParts, split_sections
from kijun.parsing.tables import date_of, heading_of, make_table
from kijun.readers import limits
from kijun.readers.formats import read_sheets
from kijun.readers.sheets import NO_TABLE, over_limit

# The usual suffixes of a table. The content of a file, not its suffix, decides how it is read.
TABLE_SUFFIXES = frozenset({".txt", ".md", ".markdown", ".tsv", ".csv", ".html", ".htm", ".xlsx", ".pdf"})

_NAMED_CODE = re.compile(r"kijun_((?:0[1-9]|[1-3][0-9]|4[0-7])[0-9]{5})(?![0-9])", re.IGNORECASE)


def read_tables(path: Path, register: Register | None = None) -> list[Table]:
    """Returns the file's tables in order, of which there is at least one, or raises InputError.

    With a `register`, a bare name in a cell (八王子) can be recognised as a station.
    """
    with reading(path):
        data = _read_bytes(path)
        sections = split_sections(read_sheets(data))
        if not sections:
            raise Refusal(NO_TABLE)
        source = Source(path.name, hashlib.sha256(data).hexdigest())
        tables = _joined([make_table(section, source, register) for section in _without_excerpts(sections)])
    code = named_code(path.name) if len({table.heading for table in tables}) == 1 else ""
    return [replace(table, named_code=code) for table in tables]


def named_code(file_name: str) -> str:
    """The area code in a name of JMA's, such as kijun_2810800.pdf, or ""."""
    found = _NAMED_CODE.match(file_name)
    return found[1] if found else ""


def identify(path: Path) -> list[tuple[Heading, date | None]]:
    """Returns the heading and date of each table in a file, even one that `read_tables` refuses.

    This tells a build which areas a damaged file was meant for. A name that cannot be read is empty.
    """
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
    """Turns each excerpt into a note on its area's whole table.

    An excerpt is a provisional table that has only the rows that differ from the normal one.
    """
    whole = {heading_of(section.head).area: section for section in sections if section.has_last_row}
    kept = []
    for section in sections:
        area = heading_of(section.head).area
        normal = whole.get(area)
        if not area and len(whole) == 1:
            # An excerpt that names no area can only be about the file's one whole table.
            (normal,) = whole.values()
        is_provisional = any(PROVISIONAL.search(each.words) for each in section.extra_texts)
        is_excerpt = is_provisional and not section.has_last_row
        if normal and is_excerpt and not section.rows[-1][0].unterminated:
            text = "\n".join(" ".join(cell.text for cell in cells) for _, cells in section.rows)
            normal.extra_texts += [
                *section.extra_texts,
                ExtraText(section.first, text, text, Position.WITHIN),
            ]
        else:
            kept.append(section)
    return kept


def _joined(found: list[Table]) -> list[Table]:
    """Merges each provisional table into the normal table of the same area and date."""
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
