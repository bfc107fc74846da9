"""What every format is read into: sheets of rows of plain-text cells.

A criteria table is read into a `Sheet`, which keeps the text around the cells too. A user's own CSV file or
workbook is read by `read_data_sheets` into `DataSheet`s, which hold the cells and nothing else.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from kijun.readers import limits
from kijun.readers.markup import plain

# Every table has this label in its first row.
FIRST_LABEL = "府県予報区"
NO_TABLE = f"not a criteria table, or cut off at its start: no row has the heading {FIRST_LABEL}"

_DAMAGE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffd-\uffff]")


class Role(Enum):
    """How a text belongs to its file."""

    FLOW = auto()
    MARGIN = auto()  # Attached to the page: a comment, a text box, a header for printing.
    LABEL = auto()  # For finding the page: a sheet's name, a menu.


class SheetRow(NamedTuple):
    """A row of a table, or a line of the text around it (one cell).

    `line` is the line of a text file, or the row of any other; `part` names the sheet or page.
    `unterminated` is true of a text file's last line when no line break shows that it is whole.
    """

    line: int
    cells: tuple[str, ...]
    part: str = ""
    unterminated: bool = False
    role: Role = Role.FLOW


Sheet = list[SheetRow]


class Refusal(Exception):
    """Why a file cannot be read, and where. `read_tables` adds the file's name."""

    def __init__(self, cause: str, where: SheetRow | int | None = None) -> None:
        super().__init__(cause, where)
        self.cause = f"{cause} ({where.part})" if isinstance(where, SheetRow) and where.part else cause
        self.line = where.line if isinstance(where, SheetRow) else where


def over_limit(what: str, limit: int, unit: str, where: SheetRow | int | None = None) -> Refusal:
    return Refusal(f"{what} is too large: the limit is {limit:,} {unit}", where)


def without_advice(message: str) -> str:
    """An error of libxml2's without its advice, which is for programmers, on how to lift its limits."""
    return re.split(r"[,:.]? *(?:use|try|see) (?:XML_PARSE|xmlCtxt)", message)[0].strip()


def make_row(line: int, cells: Iterable[str], part: str = "") -> SheetRow:
    """A row of cells as a file has them, checked and without markup."""
    raw = SheetRow(line, tuple(cells), part)
    if line > limits.ROWS:
        raise over_limit("the file", limits.ROWS, "rows")
    if len(raw.cells) > limits.COLUMNS:
        raise over_limit("the row", limits.COLUMNS, "columns", raw)
    stripped = [cell.strip(" ") for cell in raw.cells]
    if max(map(len, stripped), default=0) > limits.CELL_CHARACTERS:
        raise over_limit("a cell or line", limits.CELL_CHARACTERS, "characters", raw)
    if damage := _DAMAGE.search("".join(stripped)):
        raise Refusal(f"the text is damaged: it holds the character U+{ord(damage[0]):04X}", raw)
    return SheetRow(line, tuple([cell and plain(cell) for cell in stripped]), part)


def outside_rows(line: int, text: str, role: Role, part: str = "") -> list[SheetRow]:
    """Text that is not in the flow of rows, a line at a time."""
    lines = filter(str.strip, text.splitlines())
    return [make_row(line, [each], part)._replace(role=role) for each in lines]


@dataclass(frozen=True)
class MergedCell:
    """A cell that starts at `row` and `column` and is `height` rows tall."""

    row: int
    column: int
    text: str
    height: int = 1


def unmerge(boxes: Iterable[MergedCell], part: str = "") -> Iterator[SheetRow]:
    """The rows in which some text starts. A tall cell is repeated in each, since it applies to each."""
    starting: dict[int, list[MergedCell]] = {}
    for box in boxes:
        if box.column >= limits.COLUMNS:
            raise over_limit("the row", limits.COLUMNS, "columns", SheetRow(box.row, (), part))
        if box.text.strip():
            starting.setdefault(box.row, []).append(box)
    reaching: dict[int, MergedCell] = {}
    for number in sorted(starting):
        reaching = {column: box for column, box in reaching.items() if box.row + box.height > number}
        reaching.update((box.column, box) for box in starting[number])
        cells = [reaching[column].text if column in reaching else "" for column in range(max(reaching) + 1)]
        yield make_row(number, cells, part)


@dataclass(frozen=True)
class DataSheet:
    """The rows of a CSV file or a worksheet that are not empty, each with its line or row number.

    `name` is a worksheet's. `delimiter` is a CSV file's: a semicolon suggests that commas are decimal.
    """

    rows: list[tuple[int, list[str]]]
    name: str = ""
    delimiter: str = ""


class TooManyCells(Refusal):
    """A sheet has more rows or columns than its reader allows."""


def read_data_sheets(data: bytes, *, max_rows: int, max_columns: int) -> list[DataSheet]:
    """A CSV file as one sheet, or each worksheet of an xlsx workbook. The content tells which it is.

    Every cell comes as text, for `cell_values` to read. Raises Refusal.
    """
    # These modules build on this one, and the library for workbooks is slow to load.
    from kijun.readers.formats import WORKBOOK_STARTS, decode

    if data.startswith(WORKBOOK_STARTS):
        from kijun.readers.xlsx_values import worksheet_rows

        return [
            DataSheet(_filled_rows(rows, max_rows, max_columns), name) for name, rows in worksheet_rows(data)
        ]
    text = decode(data)
    # Excel takes a first line such as "sep=;" as an instruction.
    if declared := re.match(r"sep=([,;\t|])(?=\n)", text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    return [DataSheet(_filled_rows(_csv_rows(text, delimiter), max_rows, max_columns), delimiter=delimiter)]


def _delimiter(text: str) -> str:
    """The one on most of the first lines. Commas lose a tie, since they also stand inside numbers."""
    lines = re.sub(r'"[^"]*"', "", text[:50_000]).splitlines()[:50]
    best = max("\t;,", key=lambda delimiter: sum(delimiter in line for line in lines))
    return best if any(best in line for line in lines) else ","


def _csv_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise Refusal(str(error), reader.line_num) from None


def _filled_rows(
    rows: Iterable[tuple[int, list[str]]], max_rows: int, max_columns: int
) -> list[tuple[int, list[str]]]:
    filled: list[tuple[int, list[str]]] = []
    for line, cells in rows:
        if not "".join(cells).strip():
            continue
        if len(filled) >= max_rows or len(cells) > max_columns:
            limit = f"the limits are {max_rows:,} rows and {max_columns:,} columns"
            raise TooManyCells(f"the file is too large: {limit}", line)
        filled.append((line, cells))
    return filled
