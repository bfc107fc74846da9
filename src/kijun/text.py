"""Writes text for a terminal, a spreadsheet or JSON.

Names and cells come from files and requests that anyone may have written. A terminal obeys control
characters, and a spreadsheet runs a cell that starts with "=", so such text passes through
`terminal_text` or `spreadsheet_text` on its way out. The rest lays out counts, numbers and tables.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from wcwidth import wcswidth

# Control characters, line separators, the marks that reorder text, and halves of surrogate pairs.
_UNSAFE_ON_TERMINAL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_START_OF_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.][0-9]+)?([eE]-?[0-9]+)?")


def terminal_text(line: str) -> str:
    """Returns one line, in which each character that a terminal would obey is written as an escape."""
    return _UNSAFE_ON_TERMINAL.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def terminal_width(text: str) -> int:
    """How many columns the text takes on a terminal, once it is escaped. 「大雨」 takes four."""
    return wcswidth(terminal_text(text))


def spreadsheet_text(text: str) -> str:
    """Returns a cell that a spreadsheet will not run as a formula. A negative number stays a number."""
    if _START_OF_FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its English noun: "1 file", "1,200 files". Give `plural` if it is not noun + s."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def json_number(value: Decimal) -> float:
    """A number that JSON writes as JMA does: 20 rather than 20.0, and 2.5."""
    return int(value) if value == int(value) else float(value)


def aligned(rows: Sequence[Sequence[str]], numbers_from: int | None = None) -> list[list[str]]:
    """Pads each cell to the width of its column on a terminal.

    Cells are aligned to the left. Those in the column `numbers_from` and after it go to the right.
    """
    cells = [[terminal_text(text) for text in row] for row in rows]
    widths = [max(map(terminal_width, column)) for column in zip(*cells, strict=True)]

    def padded(column: int, text: str) -> str:
        space = " " * (widths[column] - terminal_width(text))
        if numbers_from is not None and column >= numbers_from:
            return space + text
        return text + space

    return [[padded(column, text) for column, text in enumerate(row)] for row in cells]


def print_lines(lines: Iterable[str]) -> None:
    print("\n".join(map(terminal_text, lines)))


def print_json(document: Mapping[str, Any]) -> None:
    print_lines(json.dumps(document, ensure_ascii=False, indent=2).split("\n"))
