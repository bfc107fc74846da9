"""Writes the two CSV files as an Excel workbook, with a third sheet that explains their columns.

When Excel opens a CSV file it guesses each cell's type, and the area code 0534600 loses its zero. In the
workbook every cell has the type that `rows.COLUMNS` declares, so a code stays text and no text is ever
taken for a formula or a link.
"""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from kijun.flat import rows
from kijun.flat.text_cells import LONGEST_CELL, write_text_cell
from kijun.model.areas import Edition
from kijun.rdf.iris import Iris
from kijun.text import spreadsheet_text
from kijun.vocabulary import notices

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

# A workbook records when it was made. A fixed date lets the same rows always give the same bytes.
_CREATED = datetime(2000, 1, 1)
# The widths of the columns whose values are long, in characters.
_WIDTHS = {
    "kind": 26,
    "kind_en": 34,
    "quantity": 24,
    "source_text": 60,
    "criterion": 24,
    "caveat": 60,
    "description": 64,
}
_ABOUT_COLUMNS = {
    "column": rows.CsvColumn("string", "The name of a column in the other sheets"),
    "description": rows.CsvColumn("string", "What the column holds"),
}


def area_workbook(edition: Edition, iris: Iris) -> bytes:
    """The workbook of one edition of one area."""
    return workbook(
        rows.header() + rows.threshold_rows(edition, iris),
        rows.header(rows.OTHER_COLUMNS) + rows.other_rows(edition, iris),
    )


def workbook(thresholds: bytes, others: bytes) -> bytes:
    """The workbook of a whole thresholds.csv and not-thresholds.csv. The same files give the same bytes."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        _add_sheet(book, "thresholds", rows.COLUMNS, _rows_of(thresholds))
        _add_sheet(book, "not-thresholds", rows.OTHER_COLUMNS, _rows_of(others))
        _add_sheet(book, "about", _ABOUT_COLUMNS, _about_rows())
    return file.getvalue()


def _rows_of(table: bytes) -> Iterator[list[str]]:
    """The rows of a CSV file, without its header."""
    csv.field_size_limit(max(csv.field_size_limit(), len(table)))
    reader = csv.reader(io.TextIOWrapper(io.BytesIO(table), "utf-8-sig", newline=""))
    next(reader)
    return reader


def _about_rows() -> Iterator[list[str]]:
    for notice in (*notices.DISCLAIMER.values(), *notices.CREDIT.values(), notices.JMA_INDEX):
        yield ["", notice]
    for name, column in (rows.COLUMNS | rows.OTHER_COLUMNS).items():
        yield [name, column.description]


def _add_sheet(
    book: Any, name: str, columns: Mapping[str, rows.CsvColumn], lines: Iterator[Sequence[str]]
) -> None:
    """Adds a sheet whose header stays in view and has a filter on every column."""
    sheet = book.add_worksheet(name)
    # With Excel's format for text, a code also stays text when someone edits its cell.
    as_text = book.add_format({"num_format": "@"})

    def write_text(row: int, column: int, text: str) -> None:
        write_text_cell(sheet, row, column, _cell_text(text), as_text)

    def write_number(row: int, column: int, text: str) -> None:
        sheet.write_number(row, column, float(text))

    def write_boolean(row: int, column: int, text: str) -> None:
        sheet.write_boolean(row, column, text == "true")

    by_datatype = {"integer": write_number, "decimal": write_number, "boolean": write_boolean}
    writers: list[Callable[[int, int, str], None]] = []
    for place, (title, column) in enumerate(columns.items()):
        sheet.set_column(place, place, _WIDTHS.get(title, max(14, len(title) + 4)))
        write_text(0, place, title)
        writers.append(by_datatype.get(column.datatype, write_text))
    row = 0
    for row, line in enumerate(lines, 1):
        for place, text in enumerate(line):
            if text:
                writers[place](row, place, text)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, row, len(columns) - 1)


def _cell_text(text: str) -> str:
    """A CSV field as the text of a cell."""
    # The CSV file puts an apostrophe before text such as =1+1. A cell that is typed as text needs none.
    if text.startswith("'") and spreadsheet_text(text[1:]) == text:
        text = text[1:]
    if len(text) > LONGEST_CELL:
        return text[: LONGEST_CELL - 1] + "…"
    return text
