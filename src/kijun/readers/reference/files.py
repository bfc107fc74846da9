"""Reads a reference file as a sheet or as JSON, with errors that name the file and the line.

It also checks the values that several reference files have in common: codes, Wikidata ids and coordinates.
"""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path
from typing import Any

from kijun import folding
from kijun.errors import InputError, Refusal, reading
from kijun.readers.data_sheets import CsvOptions, DataRow, open_sheets
from kijun.readers.encoding import decode
from kijun.readers.markup import spreadsheet_code

MAX_BYTES = 200 * 2**20

_HEADER_WITHIN = 10
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Refuses a file that is too large, and adds the file's name to any refusal of its content."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(str(path), f"a reference file may be at most {MAX_BYTES >> 20} MiB")
    with reading(path):
        yield


def csv_rows(path: Path, required: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Yields the line number and the cells of each row of a CSV file, or of a workbook's first sheet.

    The cells are keyed by their column names, in lower case. The header is the row that has the `required`
    names. Titles above it, empty rows, comments and repeats of the header are passed over.
    """
    any_required_name = "|".join(name.replace("_", "[ _-]") for name in required)
    options = CsvOptions(known_cell=any_required_name, skip_spaces=True)
    with _reading(path), path.open("rb") as file:
        rows = chain.from_iterable(open_sheets(file, options)[:1])
        first_rows = list(islice(rows, _HEADER_WITHIN))
        header_line, header = _find_header(first_rows, required)
        for row in chain(first_rows, rows):
            cells = [folding.composed(cell).strip() for cell in row.cells]
            if row.line > header_line and _holds_data(cells, header):
                _check_row(cells, header, row.line)
                yield row.line, dict(zip(header, cells, strict=False))


def _find_header(first_rows: list[DataRow], required: tuple[str, ...]) -> tuple[int, list[str]]:
    """Returns the line number and the column names of the first row that has the most of `required`."""
    candidates = [(row.line, _names(row.cells)) for row in first_rows]
    line, header = max(candidates, key=lambda found: len(set(required) & set(found[1])), default=(1, []))
    if missing := [name for name in required if name not in header]:
        raise Refusal(f"the header lacks the columns {', '.join(missing)}", line)
    if twice := [name for name in header if name and header.count(name) > 1]:
        raise Refusal(f"the header has the column {twice[0]} twice", line)
    return line, header


def _holds_data(cells: list[str], header: list[str]) -> bool:
    if not any(cells):
        return False
    is_comment = cells[0].startswith("#") and not any(cells[1:])
    repeats_header = cells[0].lower() == header[0] and _names(cells) == header
    return not (is_comment or repeats_header)


def _check_row(cells: list[str], header: list[str], line: int) -> None:
    if len(cells) < len(header) or any(cells[len(header) :]):
        raise Refusal(f"the row has {len(cells)} cells and the header {len(header)}", line)
    if control := _CONTROL.search("".join(cells)):
        raise Refusal(f"the row holds the control character U+{ord(control[0]):04X}", line)


def _names(cells: list[str]) -> list[str]:
    """Returns headings as column names: "Region Code" becomes region_code."""
    names = [re.sub(r"[\s-]+", "_", folding.keyword(cell)) for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def json_document(path: Path) -> Any:
    """Parses a JSON file. Fractions become Decimals, so that coordinates keep their digits."""
    with _reading(path):
        text = decode(path.read_bytes())
    try:
        return json.loads(text, parse_float=Decimal)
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
    """Returns a code of `length` digits, restoring the leading zero that a spreadsheet drops."""
    if code := spreadsheet_code(text, length):
        return code
    raise ValueError(f"{text!r} is not a code of {length} digits")


def item(text: str) -> str:
    """Checks that a text is empty, or the id of a Wikidata item such as Q34664."""
    if not re.fullmatch("(Q[0-9]+)?", text):
        raise ValueError(f"{text!r} is not a Wikidata id")
    return text


def degrees(value: object, limit: int) -> Decimal:
    """Reads a coordinate between -`limit` and `limit`. It may be written with a decimal comma."""
    try:
        number = Decimal(folding.plain_width(str(value)).replace(",", "."))
        if abs(number) <= limit:
            return number
    except ArithmeticError:
        pass
    raise ValueError(f"{value!r} is not a coordinate")
