"""The one reader of a user's rows and columns: a CSV file or an xlsx workbook, as people save them.

It serves corrections, observations, registers and annexes. It works out the format, the encoding and the
delimiter from the content, and gives every cell as text. What the cells mean is the caller's business.

    with path.open("rb") as file:
        for sheet in open_sheets(file, CsvOptions(known_cell="wording")):
            for row in sheet:
                print(row.line, row.cells)

A CSV file is read a line at a time, so its size does not matter. A workbook is loaded whole, within the
limits in `limits`. Criteria tables are not read here, because their fonts and merged cells carry meaning:
see `formats`.
"""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO, NamedTuple

from kijun.errors import Refusal
from kijun.readers.encoding import NOT_TEXT, NotText, stream_encoding

ZIP_START = b"PK\x03\x04"
OLD_OFFICE_START = b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (ZIP_START, OLD_OFFICE_START)
MAX_LINE_CHARACTERS = 1_000_000

_SAMPLE_BYTES = 100_000
_SAMPLE_LINES = 50
# A file with more damaged lines than this is in another encoding, or is not text.
_MAX_DAMAGED_LINES = 100
# Excel takes a first line such as "sep=;" as an instruction, and does not show it as a row.
_DECLARED_DELIMITER = re.compile(r"sep=([,;\t|])[\r\n]")

# Bytes that cannot be decoded become a lone surrogate, which no valid text has. That lets us name their line.
_UNDECODABLE = "\udcff"
_MARK_UNDECODABLE = "kijun.mark_undecodable"


def _mark_undecodable(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return _UNDECODABLE, error.end


codecs.register_error(_MARK_UNDECODABLE, _mark_undecodable)


class DataRow(NamedTuple):
    """One row of cells.

    `line` is the line of the file on which the row ends, and `number` is what a spreadsheet shows beside the
    row. They differ below a cell that has a line break in it.
    """

    line: int
    number: int
    cells: list[str]


@dataclass(frozen=True)
class CsvOptions:
    """How a CSV file is split into cells. The defaults give every cell exactly as it is written."""

    # A regular expression for a whole cell that the file should have, such as a heading. The character beside
    # that cell is the delimiter. Without it, the delimiter is the one that most of the first lines have.
    known_cell: str = ""
    # Drop the spaces after a delimiter, so that `a, "b,c"` is two cells.
    skip_spaces: bool = False
    # Accept text after a closing quotation mark, as in `"a" ,b`.
    allow_stray_quotes: bool = False
    # Put U+FFFD for bytes that are not text, and list their line in `damaged_lines`, instead of refusing.
    keep_damaged_lines: bool = False
    max_line_characters: int = MAX_LINE_CHARACTERS


class WorkbookSheet:
    """A worksheet. Iterating gives the rows that hold a value, all of the same length."""

    delimiter = ""

    def __init__(self, name: str, rows: list[tuple[int, list[str]]]) -> None:
        self.name = name
        self._rows = rows

    def __iter__(self) -> Iterator[DataRow]:
        return (DataRow(number, number, cells) for number, cells in self._rows)


class CsvSheet:
    """A CSV file. Iterating reads it, once, and gives every row, empty ones included.

    `encoding` and `delimiter` let a caller write a file of the same kind. `last_line` is the line that was
    read last, with its line break if it has one. A file that ends without one may have been cut off.
    """

    name = ""

    def __init__(self, file: BinaryIO, options: CsvOptions) -> None:
        self.encoding = stream_encoding(file)
        sample = file.read(_SAMPLE_BYTES).decode(self.encoding, "replace").lstrip("\ufeff")
        file.seek(0)
        declared = _DECLARED_DELIMITER.match(sample)
        self.delimiter = declared[1] if declared else _find_delimiter(sample, options.known_cell)
        self.last_line = ""
        self.damaged_lines: set[int] = set()
        self.declares_delimiter = declared is not None
        self._options = options
        # The wrapper closes the file when it is discarded, so it is kept for as long as the sheet is.
        self._text = io.TextIOWrapper(file, self.encoding, _MARK_UNDECODABLE, newline="")
        self._line_number = 0
        self._at_end = False

    def __iter__(self) -> Iterator[DataRow]:
        lines = self.lines()
        if self.declares_delimiter:
            next(lines)
        reader = csv.reader(
            lines,
            delimiter=self.delimiter,
            skipinitialspace=self._options.skip_spaces,
            strict=not self._options.allow_stray_quotes,
        )
        row_starts_on = self._line_number + 1
        try:
            for number, cells in enumerate(reader, 1):
                # The reader only asks for a line beyond the last when it is still inside a quoted cell.
                if self._at_end:
                    raise csv.Error("unexpected end of data")
                yield DataRow(self._line_number, number, cells)
                row_starts_on = self._line_number + 1
        except csv.Error as error:
            cause = f"not readable as CSV: the row is cut off, or its quotes are unbalanced ({error})"
            raise Refusal(cause, row_starts_on) from None

    def lines(self) -> Iterator[str]:
        """The file's lines with their line breaks, for a caller that splits them into cells itself."""
        limit = self._options.max_line_characters
        while line := self._text.readline(limit + 1):
            self._line_number += 1
            if len(line) > limit:
                raise Refusal(f"the line is over the limit of {limit:,} characters", self._line_number)
            if _UNDECODABLE in line or "\0" in line:
                line = self._kept_despite_damage(line)
            if self._line_number == 1:
                line = line.lstrip("\ufeff")
            # Old Windows programs end a file with Ctrl-Z.
            if line := line.removesuffix("\x1a"):
                self.last_line = line
                yield line
        self._at_end = True

    def _kept_despite_damage(self, line: str) -> str:
        too_many = len(self.damaged_lines) >= _MAX_DAMAGED_LINES
        if not self._options.keep_damaged_lines or self._line_number == 1 or too_many:
            raise self._damage(line)
        self.damaged_lines.add(self._line_number)
        return line.replace(_UNDECODABLE, "\ufffd").replace("\0", "\ufffd")

    def _damage(self, line: str) -> Refusal:
        if self._line_number == 1:
            return NotText(NOT_TEXT, 1)
        if "\0" in line:
            return Refusal("the line is damaged: it holds the control character U+0000", self._line_number)
        return Refusal(f"the line is damaged or cut off: it is not valid {self.encoding}", self._line_number)


def open_sheets(file: BinaryIO, options: CsvOptions | None = None) -> list[CsvSheet | WorkbookSheet]:
    """Returns a CSV file as one sheet, or each worksheet of a workbook. The content tells which it is.

    The file must be seekable, and must stay open while the rows are read. Both opening and iterating raise
    Refusal, to which the caller adds the file's name.
    """
    is_workbook = file.read(len(ZIP_START)).startswith(WORKBOOK_STARTS)
    file.seek(0)
    if not is_workbook:
        return [CsvSheet(file, options or CsvOptions())]
    # The library for workbooks is slow to load, so it is imported only when it is needed.
    from kijun.readers.xlsx_values import worksheet_rows

    return [WorkbookSheet(name, rows) for name, rows in worksheet_rows(file.read())]


def _find_delimiter(sample: str, known_cell: str) -> str:
    if known_cell:
        padding = "[ \u3000\"']*+"
        cell = rf"(?:^|(?P<before>[,;\t|])){padding}(?:{known_cell}){padding}(?:(?P<after>[,;\t|])|$)"
        for line in sample.splitlines()[:_SAMPLE_LINES]:
            found = re.search(cell, line, re.IGNORECASE)
            if found and (delimiter := found["after"] or found["before"]):
                return delimiter
    unquoted_lines = re.sub(r'"[^"]*"', "", sample).splitlines()[:_SAMPLE_LINES]
    # The comma is last so that it loses a tie, since commas also stand inside numbers.
    line_counts = {each: sum(each in line for line in unquoted_lines) for each in "\t;,"}
    best = max(line_counts, key=line_counts.__getitem__)
    return best if line_counts[best] else ","


@dataclass(frozen=True)
class DataSheet:
    """A sheet that is held in memory: its rows that are not empty, each with its line number.

    `name` is a worksheet's name. `delimiter` is a CSV file's: a semicolon suggests that commas are decimal.
    """

    rows: list[tuple[int, list[str]]]
    name: str = ""
    delimiter: str = ""


class TooManyCells(Refusal):
    """A sheet has more rows or columns than its reader allows."""


def read_data_sheets(data: bytes, *, max_rows: int, max_columns: int) -> list[DataSheet]:
    """Reads every sheet of a small file into memory, forgiving spaces and stray quotes. Raises Refusal."""
    sheets = []
    for sheet in open_sheets(io.BytesIO(data), CsvOptions(skip_spaces=True, allow_stray_quotes=True)):
        filled: list[tuple[int, list[str]]] = []
        for line, _, cells in sheet:
            if not "".join(cells).strip():
                continue
            if len(filled) >= max_rows or len(cells) > max_columns:
                limit = f"the limits are {max_rows:,} rows and {max_columns:,} columns"
                raise TooManyCells(f"the file is too large: {limit}", line)
            filled.append((line, cells))
        sheets.append(DataSheet(filled, sheet.name, sheet.delimiter))
    return sheets
