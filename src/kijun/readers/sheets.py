"""What a criteria table is read into, whatever its format: sheets of rows of plain-text cells.

A `Sheet` keeps the text around the table too, because titles and footnotes are there. The reader of each
format builds its rows with `make_row`, which applies the limits and removes markup, and raises `Refusal` for
a file that it cannot read. A user's own CSV file or workbook is read by `data_sheets` instead.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.markup import plain

# Every table has this label in its first row.
FIRST_LABEL = "府県予報区"
NO_TABLE = f"not a criteria table, or cut off at its start: no row has the heading {FIRST_LABEL}"

_DAMAGE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ud800-\udfff\ufffd-\uffff]")


class Role(Enum):
    """Where a text stands in its file, which decides whether it can be part of a table."""

    FLOW = auto()  # In the body of the file: a row of a table, or a line between tables.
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


def over_limit(what: str, limit: int, unit: str, where: SheetRow | int | None = None) -> Refusal:
    return Refusal(f"{what} is too large: the limit is {limit:,} {unit}", where)


def without_advice(message: str) -> str:
    """Removes from an error of libxml2 the advice on lifting its limits, which is for programmers."""
    return re.split(r"[,:.]? *(?:use|try|see) (?:XML_PARSE|xmlCtxt)", message)[0].strip()


def make_row(line: int, cells: Iterable[str], part: str = "") -> SheetRow:
    """Makes a row from a file's cells. It removes markup, and refuses damaged or oversized text."""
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
    """Makes a row of each line of a text that is outside the body of the file, such as a comment."""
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
    """Yields each row in which some text starts. A tall cell is repeated in every row that it spans."""
    starting: dict[int, list[MergedCell]] = {}
    for box in boxes:
        if box.column >= limits.COLUMNS:
            raise over_limit("the row", limits.COLUMNS, "columns", SheetRow(box.row, (), part))
        if box.text.strip():
            starting.setdefault(box.row, []).append(box)
    spanning: dict[int, MergedCell] = {}
    for number in sorted(starting):
        spanning = {column: box for column, box in spanning.items() if box.row + box.height > number}
        spanning.update((box.column, box) for box in starting[number])
        cells = [spanning[column].text if column in spanning else "" for column in range(max(spanning) + 1)]
        yield make_row(number, cells, part)
