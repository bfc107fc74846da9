"""Keeps text from a file or a request from acting as anything but text."""

import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

# Control characters, line separators, and the marks that reorder text.
_ACTIVE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"-[0-9]+([.][0-9]+)?([eE]-?[0-9]+)?")


def terminal_text(line: str) -> str:
    """One line, with whatever a terminal would obey written as an escape."""
    return _ACTIVE.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def spreadsheet_text(text: str) -> str:
    """A cell that a spreadsheet will not run as a formula. A negative number stays a number."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def json_number(value: Decimal) -> float:
    """20 and 2.5, as JMA writes them."""
    return int(value) if value == int(value) else float(value)


def aligned(rows: Sequence[Sequence[str]], numbers_from: int | None = None) -> list[list[str]]:
    """Cells padded to their column's width on a terminal. From the column `numbers_from`, to the right."""
    cells = [[terminal_text(text) for text in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def padded(place: int, text: str) -> str:
        space = " " * (widths[place] - _width(text))
        return text + space if numbers_from is None or place < numbers_from else space + text

    return [[padded(*cell) for cell in enumerate(row)] for row in cells]


def _width(text: str) -> int:
    return sum(
        1 + (unicodedata.east_asian_width(each) in "WF") for each in text if not unicodedata.combining(each)
    )


def print_lines(lines: Iterable[str]) -> None:
    print("\n".join(map(terminal_text, lines)))


def print_json(document: dict[str, Any]) -> None:
    print_lines(json.dumps(document, ensure_ascii=False, indent=2).split("\n"))
