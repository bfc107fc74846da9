"""Reading a reference file as CSV or JSON, with errors that name the place."""

import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun import folding
from kijun.errors import InputError
from kijun.readers.markup import spreadsheet_code

MAX_BYTES = 200 * 2**20

_HEAD_LINES = 10
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def _text(path: Path) -> str:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(str(path), f"a reference file may be at most {MAX_BYTES >> 20} MiB")
    data = path.read_bytes()
    found = json.detect_encoding(data)
    for encoding in ("utf-8", "cp932") if found == "utf-8" else (found,):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError(str(path), "not text in UTF-8, CP932 or UTF-16")


def csv_rows(path: Path, required: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row that is not empty, with its line number, by the header's names in lower case.

    The header is the line that has the `required` names, and it shows what separates the cells.
    """
    text = folding.composed(_text(path).removesuffix("\x1a"))
    lines = io.StringIO(text, newline="").readlines()
    above = 0
    try:
        above, delimiter, header = _header(lines, required)
        if missing := [name for name in required if name not in header]:
            raise InputError(str(path), f"the header lacks the columns {', '.join(missing)}", above or 1)
        if twice := [name for name in header if name and header.count(name) > 1]:
            raise InputError(str(path), f"the header has the column {twice[0]} twice", above)
        reader = csv.reader(lines[above:], delimiter=delimiter, skipinitialspace=True, strict=True)
        line = above
        for found in reader:
            line, cells = above + reader.line_num, [cell.strip() for cell in found]
            if not any(cells) or (cells[0].startswith("#") and not any(cells[1:])):
                continue
            if cells[0].lower() == header[0] and _names(cells) == header:
                continue
            if len(cells) < len(header) or any(cells[len(header) :]):
                raise InputError(
                    str(path), f"the row has {len(cells)} cells and the header {len(header)}", line
                )
            if control := _CONTROL.search("".join(cells)):
                raise InputError(
                    str(path), f"the row holds the control character U+{ord(control[0]):04X}", line
                )
            yield line, dict(zip(header, cells, strict=False))
    except csv.Error as error:
        raise InputError(str(path), f"not readable as CSV: {error}", line + 1 if above else 1) from None


def _header(lines: list[str], required: tuple[str, ...]) -> tuple[int, str, list[str]]:
    """The line number, delimiter and names of the first line that has the most of `required`."""
    candidates = [
        (number, delimiter, _names(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))))
        for number, line in enumerate(lines[:_HEAD_LINES], 1)
        for delimiter in ",;\t|"
    ]
    return max(candidates, key=lambda found: len({*required} & {*found[2]}), default=(0, ",", []))


def _names(cells: list[str]) -> list[str]:
    names = [re.sub(r"[\s-]+", "_", folding.keyword(cell)) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def json_document(path: Path) -> Any:
    try:
        return json.loads(_text(path), parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(str(path), f"not readable as JSON: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(str(path), "not readable as JSON: too deep, or a number is too long") from None


@contextmanager
def expecting(path: Path, what: str, line: int | None = None) -> Iterator[None]:
    """Turns a missing key or a wrong value into an error that says what should have been there."""
    try:
        yield
    except KeyError as error:
        raise InputError(str(path), f"expected {what}, but {error} is missing", line) from None
    except (ArithmeticError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise InputError(str(path), f"expected {what}: {error}", line) from None


def digits(text: str, length: int) -> str:
    if code := spreadsheet_code(text, length):
        return code
    raise ValueError(f"{text!r} is not a code of {length} digits")


def item(text: str) -> str:
    if not re.fullmatch("(Q[0-9]+)?", text):
        raise ValueError(f"{text!r} is not a Wikidata id")
    return text


def degrees(value: object, limit: int) -> Decimal:
    try:
        number = Decimal(folding.plain_width(str(value)).replace(",", "."))
        if abs(number) <= limit:
            return number
    except ArithmeticError:
        pass
    raise ValueError(f"{value!r} is not a coordinate")
