"""Tables in an Excel workbook: a sheet for each worksheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from lxml import etree
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from kijun.readers import limits
from kijun.readers.markup import raised, struck
from kijun.readers.sheets import Box, Refusal, Row, Sheet, over_limit, unmerge

_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|(General|G/標準|[0#?][0#?,]*(?:\.[0#?]+)?)|(.)')
# Excel's built-in formats for dates in Japanese, which a workbook names only by number.
_JAPANESE_DATE_FORMATS = {*range(27, 32), 36, 50, 51, 54, 57, 58}
_DAY_ZERO = date(1899, 12, 30).toordinal()


def read_xlsx(data: bytes) -> list[Sheet]:
    try:
        _inspect(data)
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), data_only=True, rich_text=True, keep_links=False)
        return [list(unmerge(_boxes(sheet), f"sheet {sheet.title}")) for sheet in book.worksheets]
    except Refusal:
        raise
    except Exception as error:  # A damaged archive raises a dozen types from zipfile, zlib and openpyxl.
        raise Refusal(f"the workbook is damaged or cut off ({error})") from None


def _inspect(data: bytes) -> None:
    """Refuses what openpyxl would spend minutes on, or read as an empty cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") for name in names):
            raise Refusal(
                "not a criteria table: this zip archive is not an xlsx workbook; unpack or save it as one"
            )
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise over_limit("the unpacked workbook", limits.UNPACKED_BYTES // 1_000_000, "MB")
        cells = 0
        for name in names:
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = archive.read(name)
                cells += content.count(b"<c ") + content.count(b":c ")
                cells += _inspect_sheet(content) if cells <= limits.WORKBOOK_CELLS else 0
                if cells > limits.WORKBOOK_CELLS:
                    raise over_limit("the workbook", limits.WORKBOOK_CELLS, "cells, merged ones included")


def _inspect_sheet(content: bytes) -> int:
    """The number of cells in ranges, for each of which openpyxl makes an object."""
    cells = 0
    tags = ("{*}mergeCell", "{*}hyperlink", "{*}c")
    for _, element in etree.iterparse(io.BytesIO(content), tag=tags, resolve_entities=False):
        if reference := element.get("ref"):
            left, top, right, bottom = range_boundaries(reference)
            if None in (left, top) or bottom - top >= limits.SPAN_ROWS:
                raise over_limit(f"the merged range {reference}", limits.SPAN_ROWS, "rows")
            if right - left >= limits.COLUMNS:
                raise over_limit(f"the merged range {reference}", limits.COLUMNS, "columns")
            cells += (right - left + 1) * (bottom - top + 1)
        elif element.find("{*}f") is not None and not element.findtext("{*}v") and element.get("t") != "str":
            raise Refusal(
                f"cell {element.get('r')} has a formula but no value: open the workbook and save it"
            )
        element.clear()
    return cells


def _boxes(sheet: Any) -> Iterator[Box]:
    heights = {(area.min_row, area.min_col): area.size["rows"] for area in sheet.merged_cells.ranges}
    # iter_rows would create every cell up to the last one that has a style.
    for (row, column), cell in sheet._cells.items():
        if cell.value is None:
            continue
        if cell.data_type == "e":
            where = Row(row, (), f"sheet {sheet.title}")
            raise Refusal(f"cell {cell.coordinate} holds the error {cell.value}", where)
        text = _text(cell)
        border = cell.border
        if (border.diagonalUp or border.diagonalDown) and border.diagonal and border.diagonal.style:
            text = struck(text)
        yield Box(row, column - 1, text, heights.get((row, column), 1))


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, CellRichText):
        runs = [(run, cell.font) if isinstance(run, str) else (run.text, run.font) for run in value]
        return "".join(_styled(unescape(text), font) for text, font in runs)
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not _is_japanese_date(cell):
            return _styled(_shown(value, cell.number_format), cell.font)
        value = date.fromordinal(_DAY_ZERO + int(value))
    if isinstance(value, date):
        day = value.date() if isinstance(value, datetime) else value
        return day.isoformat() + "現在" * ("現在" in cell.number_format)
    return _styled(unescape(str(value)), cell.font)


def _is_japanese_date(cell: Any) -> bool:
    return cell._style.numFmtId in _JAPANESE_DATE_FORMATS


def _styled(text: str, font: Any) -> str:
    if font.vertAlign == "superscript":
        return raised(text)
    return struck(text) if font.strike else text


def _shown(number: float, number_format: str) -> str:
    """The number with its format's words (6 and 0.0"m" give 6.0m), and never rounded."""
    parts = _FORMAT_PART.findall(number_format.split(";")[0])
    value = Decimal(f"{number:.15g}")
    if any(other == "%" for *_, other in parts):
        value *= 100
    patterns = [digits for _, _, digits, _ in parts if digits]
    if len(patterns) != 1:
        return f"{value.normalize():f}"
    places = max(patterns[0].partition(".")[2].count("0"), len(f"{value.normalize():f}".partition(".")[2]))
    return "".join(
        f"{value:.{places}f}" if digits else quoted + escaped + other
        for quoted, escaped, digits, other in parts
    )
