"""Keeps text from a file or a request from acting as anything but text."""

import json
import re
from collections.abc import Iterable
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


def print_lines(lines: Iterable[str]) -> None:
    print("\n".join(map(terminal_text, lines)))


def print_json(document: dict[str, Any]) -> None:
    print_lines(json.dumps(document, ensure_ascii=False, indent=2).split("\n"))
