"""Prints answers so that text from a file stays text on a terminal."""

import json
from collections.abc import Iterable
from typing import Any

from kijun.text import terminal_text


def print_lines(lines: Iterable[str]) -> None:
    print("\n".join(map(terminal_text, lines)))


def print_json(document: dict[str, Any]) -> None:
    print_lines(json.dumps(document, ensure_ascii=False, indent=2).split("\n"))
