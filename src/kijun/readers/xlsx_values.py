"""Gives the values in a user's workbook as the text that a CSV file would hold, for `data_sheets`.

`xlsx` reads criteria tables, where a cell's font and format can change its meaning. Here only the value
matters, and it is never rounded to what the format shows.
"""

import datetime
import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.datetime import from_excel

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.sheets import over_limit, without_advice
from kijun.readers.xlsx import inspect_workbook

# Excel's built-in formats for dates and times in Japanese, which openpyxl takes for numbers.
_JAPANESE_FORMATS = {*range(27, 37), *range(50, 59)}
_LITERAL = re.compile(r'"[^"]*"|\\.')


def worksheet_rows(data: bytes) -> list[tuple[str, list[tuple[int, list[str]]]]]:
    """Returns each worksheet's name and its numbered rows, which are all equally long. Raises Refusal."""
    if not data.startswith(b"PK"):
        raise Refusal("this is an old (.xls) or password-protected Office file: save it as a plain xlsx")
    try:
        inspect_workbook(data)
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
        return [(sheet.title, list(_rows(sheet))) for sheet in book.worksheets]
    except Refusal:
        raise
    except Exception as error:  # A damaged archive raises a dozen types from zipfile, zlib and openpyxl.
        raise Refusal(f"the workbook is damaged or cut off ({without_advice(str(error))})") from None


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    texts: dict[int, dict[int, str]] = defaultdict(dict)
    # iter_rows would create every cell up to the last one that has a style.
    for (row, column), cell in sheet._cells.items():
        if cell.value is not None:
            texts[row][column] = _text(cell)
    for merged in sheet.merged_cells.ranges:
        first = sheet.cell(merged.min_row, merged.min_col)
        # A date or a name holds for each cell that it spans. An amount does not: it would be counted twice.
        if first.value is not None and first.data_type != "n":
            for row, column in merged.cells:
                texts[row][column] = texts[merged.min_row][merged.min_col]
    width = max((max(cells) for cells in texts.values()), default=0)
    if width * len(texts) > 10 * limits.WORKBOOK_CELLS:
        raise over_limit(f"the sheet {sheet.title}", 10 * limits.WORKBOOK_CELLS, "cells, empty ones included")
    for row in sorted(texts):
        yield row, [texts[row].get(column, "") for column in range(1, width + 1)]


def _text(cell: Any) -> str:
    """Writes a value as text: 12.5, 40%, 2021-01-05, 2021-01-05 09:00:00, or 24:00:00 for a duration."""
    value = cell.value
    if isinstance(value, bool | str):
        return str(value)
    number_format = _LITERAL.sub("", cell.number_format).lower()
    if isinstance(value, int | float):
        if cell._style.numFmtId not in _JAPANESE_FORMATS:
            return f"{value * 100:.15g}%" if "%" in number_format else f"{value:.15g}"
        value = from_excel(value, cell.parent.parent.epoch)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time() and "h" not in number_format:
        return str(value.date())
    return str(value)
