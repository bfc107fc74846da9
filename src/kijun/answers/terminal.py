"""Prints answers so that text from a file stays text on a terminal."""

import json
import re
from collections.abc import Iterable
from typing import Any

# Control characters, line separators, and the marks that reorder text.
_ACTIVE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def _escaped(line: str) -> str:
    return _ACTIVE.sub(lambda match: f"\\u{ord(match[0]):04x}", line)


def print_lines(lines: Iterable[str]) -> None:
    print("\n".join(map(_escaped, lines)))


def print_json(document: dict[str, Any]) -> None:
    print_lines(json.dumps(document, ensure_ascii=False, indent=2).split("\n"))
