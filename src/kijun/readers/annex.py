"""Reads JMA's annex CSV files (別紙1-1 to 2-3), which give the criteria of each 1 km cell.

An annex has a title line, a line of column names, and up to millions of rows, so it is read a row at a time.
This module identifies the file from its first lines and drives the reading. `annex_layout` finds the columns,
`annex_rows` collects the values, and `annex_scale` decides the unit of the values in 別紙1-2.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from itertools import dropwhile
from pathlib import Path

from kijun.errors import InputError, Refusal, reading
from kijun.folders import file_sha256
from kijun.model.annexes import AnnexFile, AnnexPart
from kijun.model.dates import FIRST_YEAR, find_date
from kijun.model.grids import CURVE, RunoffScale
from kijun.model.tables import Source
from kijun.readers.annex_layout import AREA, CELL, CURVE_LEVELS, NUMBERS, Layout, find_layout, plain
from kijun.readers.annex_rows import Rows
from kijun.readers.annex_scale import with_runoff_scale
from kijun.readers.data_sheets import CsvOptions, CsvSheet, DataRow
from kijun.readers.encoding import decode_leniently
from kijun.vocabulary.notices import JMA_INDEX

# One annex for the whole country would be about 250 MB. JMA's files hold one prefecture each.
MAX_ANNEX_BYTES = 300_000_000
MAX_LINE_CHARACTERS = 20_000

_CSV_OPTIONS = CsvOptions(known_cell=rf"{CELL}[^,;\t]*", max_line_characters=MAX_LINE_CHARACTERS)
_HEAD_BYTES = 32_768
_HEAD_LINES = 8
_TITLE = re.compile(r'"?#件名.*別紙')
_NUMBER = re.compile(r"別紙([0-9](?:-[0-9])?)(?![0-9])")
_SUPERSEDED = re.compile(r'地域メッシュコ-ド|^"?\(別添[0-9]*\).*基準値')


@dataclass(frozen=True)
class _FirstLines:
    """A file's first lines, normalised by `plain`. They are enough to tell which annex it is."""

    lines: tuple[str, ...]

    @property
    def header(self) -> int | None:
        """The number of lines above the column names, or None if no line has the column names."""
        found = (at for at, line in enumerate(self.lines) if plain(AREA) in line and CELL in line)
        return next(found, None)

    @property
    def title(self) -> str:
        return ",".join(self.lines[: self.header or 1])

    @property
    def superseded(self) -> bool:
        """Whether this is an annex in the layout that JMA used before May 2026."""
        return self.header is None and any(map(_SUPERSEDED.search, self.lines))


def _head(path: Path) -> _FirstLines:
    with path.open("rb") as file:
        start = file.read(_HEAD_BYTES)
    lines = decode_leniently(start).split("\n", maxsplit=_HEAD_LINES)
    return _FirstLines(tuple(map(plain, lines[:_HEAD_LINES])))


def is_annex(path: Path) -> bool:
    """Whether a file starts like an annex. That includes old annexes, which `read_annex` then refuses."""
    try:
        head = _head(path)
    except OSError:
        return False
    return head.header is not None or head.superseded or _TITLE.match(head.title) is not None


def annex_title(path: Path) -> tuple[str, date | None]:
    """Returns the number and date in an annex's title, even if `read_annex` refuses the file.

    A number that cannot be found is "", and a date that cannot be found is None.
    """
    number, as_of = "", None
    with suppress(OSError, Refusal):
        title = _head(path).title
        if named := _NUMBER.search(title):
            number = named[1]
        as_of = find_date(title)
    return number, as_of


def read_annex(path: Path, runoff_scale: RunoffScale | None = None) -> AnnexFile:
    """Reads a whole annex of the 2026 warning system. Raises InputError for any other file.

    `runoff_scale` says whether a 別紙1-2 is written in tenths. Without it, the values decide.
    """
    try:
        with reading(path):
            return _read(path, runoff_scale)
    except OSError as error:
        raise InputError(str(path), error.strerror or str(error)) from None


def _read(path: Path, runoff_scale: RunoffScale | None) -> AnnexFile:
    file = str(path)
    if (size := path.stat().st_size) > MAX_ANNEX_BYTES:
        raise Refusal(f"{size:,} bytes is over the limit of {MAX_ANNEX_BYTES:,} for an annex")
    head = _head(path)
    number, as_of = _identify(head)
    if head.header is None:
        raise Refusal(f"no line with the column names {AREA} and {CELL} follows the title", 2)
    with path.open("rb") as stream:
        layout, rows = _read_rows(CsvSheet(stream, _CSV_OPTIONS), file, head.header, number)
    if layout.series and not rows.areas:
        raise Refusal("the annex has no rows; it may be cut off", head.header + 1)
    source = Source(path.name, file_sha256(path))
    areas = {
        area: AnnexPart(number, as_of, source, layout.series, found, rows.river_names[area])
        for area, found in sorted(rows.areas.items())
    }
    annex = AnnexFile(number, as_of, source, areas, rows.warnings.all(), rows.conflicts.all())
    if layout.runoff_columns:
        return with_runoff_scale(annex, file, runoff_scale, rows.runoff_has_points())
    return annex


def _identify(head: _FirstLines) -> tuple[str, date]:
    """Returns the annex's number and date from its title. Only the title tells 2-1, 2-2 and 2-3 apart."""
    try:
        as_of = find_date(head.title)
    except Refusal as refusal:
        raise Refusal(refusal.cause, 1) from None
    if head.superseded or (as_of and as_of.year < FIRST_YEAR):
        cause = (
            f"this annex is from before the warning system of May 2026; get the current one at {JMA_INDEX}"
        )
        raise Refusal(cause, 1)
    named = _NUMBER.search(head.title)
    if not named:
        raise Refusal("the first line does not say which annex this is, as #件名:（別紙２－２）… does", 1)
    number = named[1]
    if number not in NUMBERS:
        cause = f"Kijun reads 別紙1-1 to 3, and does not know the format of 別紙{number}; see {JMA_INDEX}"
        raise Refusal(cause, 1)
    level = re.search(r"レベル([0-9])土砂", head.title)
    if level and CURVE_LEVELS.get(number) != int(level[1]):
        raise Refusal(f"the title names level {level[1]} landslide, which is not in 別紙{number}", 1)
    if as_of is None:
        raise Refusal("the first line has no date, such as 更新日:令和8年5月28日", 1)
    return number, as_of


def _read_rows(sheet: CsvSheet, file: str, title_lines: int, number: str) -> tuple[Layout, Rows]:
    below_title = dropwhile(lambda row: row.line <= title_lines, sheet)
    header = next(below_title, None)
    if header is None:
        raise Refusal("the file ends before its column names", title_lines + 1)
    layout = _layout(header, number, file)
    rows = Rows(file, layout)
    for line, _, cells in below_title:
        if "\ufffd" in sheet.last_line:
            raise Refusal("the line is damaged: it holds the replacement character U+FFFD", line)
        if cells and cells[0].startswith("#"):
            if _TITLE.match(plain(cells[0])):
                raise Refusal("a second annex starts here; give each annex a file of its own", line)
        elif "".join(cells).strip(" \t\u3000\x1a"):
            rows.add(cells, line)
            if not sheet.last_line.endswith(("\n", "\r", '"')) and _may_be_cut(cells, layout):
                raise Refusal(
                    "the last row has no line end, so its last value may be cut off; "
                    "if the file is whole, end the line",
                    line,
                )
    return layout, rows


def _layout(header: DataRow, number: str, file: str) -> Layout:
    names = list(header.cells)
    # A spreadsheet may add empty columns at the right.
    while names and not names[-1].strip():
        names.pop()
    with reading(file, header.line):
        return find_layout(number, names)


def _may_be_cut(row: Sequence[str], layout: Layout) -> bool:
    """Whether a row that ends the file could have lost the end of a number: 125 cut short reads as 12."""
    end = len(row) - 1
    last = plain(row[end])
    if end == layout.river:
        return len(last) < 8
    if last.startswith("-") or not any(end in columns for columns in layout.values):
        return False
    if layout.series[0].quantities != CURVE or not last:
        return True
    # A curve falls as the rain grows, so a last point with as many digits as the one before it is whole.
    return len(last) < len(plain(row[end - 1]))
