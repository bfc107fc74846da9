"""Reads a CSV file or a worksheet as a header and rows. A row that is damaged costs only itself."""

import csv
from collections import Counter, deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import BinaryIO

from kijun.errors import Refusal
from kijun.readers.data_sheets import CsvSheet, WorkbookSheet
from kijun.readers.records.header import column_headings, find_header
from kijun.readers.records.rows import MAX_COLUMNS, MAX_CSV_LINES, SAMPLE_ROWS, FileRows, Record

_CHUNK_BYTES = 1 << 20
_DAMAGED = "the row has bytes that are not text, which are shown as \ufffd"
_UNBALANCED = "the row is cut off, or its quotation marks are unbalanced"


def refuse_too_many_lines(file: BinaryIO) -> None:
    """Counts the lines before any is read, so that the refusal does not come after minutes of work."""
    lines = 0
    while chunk := file.read(_CHUNK_BYTES):
        lines += chunk.count(b"\n") or chunk.count(b"\r")
        if lines > MAX_CSV_LINES:
            raise Refusal(f"the file is over the limit of {MAX_CSV_LINES:,} lines: split it")
    file.seek(0)


def read_sheet(sheet: CsvSheet | WorkbookSheet) -> FileRows:
    """Raises Refusal if the sheet is empty or too wide."""
    if isinstance(sheet, CsvSheet):
        file_format, records = "csv", _csv_records(sheet)
    else:
        file_format, records = "xlsx", (Record(row.line, row.cells) for row in sheet)
    first = list(islice(records, SAMPLE_ROWS))
    if not any(cell.strip() for record in first for cell in record.cells):
        raise Refusal("there are no rows in it")
    header = find_header([record.cells for record in first])
    header_records, data = first[header.start : header.stop], first[header.stop :]
    for record in header_records:
        if record.fault:
            raise Refusal(f"the header cannot be read: {record.fault}", record.line)
    width = _width(header_records, data)
    if width > MAX_COLUMNS:
        raise Refusal(f"the sheet is over the limit of {MAX_COLUMNS:,} columns", first[header.start].line)
    header_rows = [_padded(record.cells, width) for record in header_records] or [[""] * width]
    rows = FileRows(
        file_format,
        column_headings(header_rows),
        header_rows,
        _of_width(chain(data, records), width),
        title_rows=[record.cells for record in first[: header.start]],
    )
    if not header:
        rows.notes.append("The first row looks like data, so the file is taken to have no header.")
    elif header.start or len(header) > 1:
        rows.notes.append(_header_note(header_records))
    return rows


def _header_note(header: list[Record]) -> str:
    if len(header) == 1:
        return f"The header is line {header[0].line}."
    return f"The header is lines {header[0].line} to {header[-1].line}."


def _width(header: list[Record], data: list[Record]) -> int:
    """The header's width, or that of most rows if the last columns have no heading."""
    widths = [len(record.cells) for record in header]
    for usual, _ in Counter(len(record.cells) for record in data).most_common(1):
        widths.append(usual)
    return max(widths)


def _padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def _of_width(records: Iterator[Record], width: int) -> Iterator[Record]:
    for record in records:
        cells = record.cells
        if len(cells) == width:
            yield record
        elif any(cells[width:]):
            # An unquoted comma has probably moved the cells, so the place columns may hold something else.
            fault = f"the row has {len(cells)} cells and the header has {width}"
            yield record._replace(fault=record.fault or fault)
        else:
            # Some programs leave off a row's last empty cells, so a short row is read, but is pointed out.
            is_short = len(cells) < width and not record.fault and any(map(str.strip, cells))
            yield record._replace(cells=_padded(cells[:width], width), is_short=is_short)


class _LineFeed:
    """Hands lines to the CSV parser, and can take back those that a stray quotation mark swallowed."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self._taken_back: deque[str] = deque()
        # The lines of the row that is being parsed.
        self.row_lines: list[str] = []

    def __iter__(self) -> Iterator[str]:
        while self._taken_back:
            self.row_lines.append(self._taken_back.popleft())
            yield self.row_lines[-1]
        for line in self._lines:
            self.row_lines.append(line)
            yield line

    def take_back_all_but_first(self) -> str:
        first, *swallowed = self.row_lines
        self._taken_back.extendleft(reversed(swallowed))
        self.row_lines.clear()
        return first


def _csv_records(sheet: CsvSheet) -> Iterator[Record]:
    """Yields every row but the empty lines. After a row with bad quoting, it goes on at the next line."""
    lines = sheet.lines()
    line = 0
    if sheet.declares_delimiter:
        next(lines)
        line = 1
    feed = _LineFeed(lines)
    row_lines = feed.row_lines
    while True:
        try:
            for cells in csv.reader(feed, delimiter=sheet.delimiter, strict=True):
                starts_on = line + 1
                line += len(row_lines)
                row_lines.clear()
                if sheet.damaged_lines and not sheet.damaged_lines.isdisjoint(range(starts_on, line + 1)):
                    yield Record(starts_on, cells, fault=_DAMAGED)
                elif cells:
                    yield Record(starts_on, cells)
            return
        except csv.Error:
            line += 1
            yield _misquoted_record(line, feed.take_back_all_but_first(), sheet.delimiter)


def _misquoted_record(line: int, text: str, delimiter: str) -> Record:
    text = text.rstrip("\r\n")
    if len(text) > csv.field_size_limit():
        fault = f"a cell is over the limit of {csv.field_size_limit():,} characters"
        return Record(line, text.split(delimiter), fault=fault)
    if text.count('"') % 2:
        return Record(line, text.split(delimiter), fault=_UNBALANCED)
    # Text follows a closing quotation mark, as in `"a" ,b`, which leaves no doubt where the cells are.
    return Record(line, next(csv.reader([text], delimiter=delimiter)))
