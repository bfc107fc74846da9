"""Reading a reference file as CSV or JSON, with errors that name the place."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun.errors import InputError

MAX_BYTES = 200 * 2**20


def _text(path: Path) -> str:
    if path.stat().st_size > MAX_BYTES:
        raise InputError(str(path), f"a reference file may be at most {MAX_BYTES >> 20} MiB")
    data = path.read_bytes()
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp932"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
    raise InputError(str(path), "not text in UTF-8, CP932 or UTF-16")


def csv_rows(path: Path, required: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row that is not empty, with its line number."""
    reader = csv.reader(io.StringIO(_text(path), newline=""))
    try:
        header = [name.strip() for name in next(reader, [])]
        if missing := [name for name in required if name not in header]:
            raise InputError(str(path), f"the header lacks the columns {', '.join(missing)}", 1)
        for cells in reader:
            if not any(cell.strip() for cell in cells):
                continue
            if len(cells) != len(header):
                cause = f"the row has {len(cells)} cells and the header {len(header)}"
                raise InputError(str(path), cause, reader.line_num)
            yield reader.line_num, dict(zip(header, map(str.strip, cells), strict=True))
    except csv.Error as error:
        raise InputError(str(path), f"not readable as CSV: {error}", reader.line_num) from None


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
    """A code, with the leading zero that a spreadsheet may have dropped."""
    if not re.fullmatch(f"[0-9]{{{length - 1},{length}}}", text):
        raise ValueError(f"{text!r} is not a code of {length} digits")
    return text.zfill(length)


def item(text: str) -> str:
    if not re.fullmatch("(Q[0-9]+)?", text):
        raise ValueError(f"{text!r} is not a Wikidata id")
    return text


def degrees(value: object, limit: int) -> Decimal:
    try:
        number = Decimal(str(value))
        if abs(number) <= limit:
            return number
    except ArithmeticError:
        pass
    raise ValueError(f"{value!r} is not a coordinate")
