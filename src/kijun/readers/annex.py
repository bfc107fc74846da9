"""Reads JMA's annex CSVs (別紙1-1 to 2-3) a row at a time."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TextIO

from kijun.errors import InputError
from kijun.folders import file_sha256
from kijun.model.annexes import AnnexFile, AnnexPart
from kijun.model.dates import FIRST_YEAR, find_date
from kijun.model.grids import CURVE, RunoffScale
from kijun.model.tables import Source
from kijun.readers.annex_layout import AREA, CELL, CURVE_LEVELS, NUMBERS, Layout, find_layout, plain
from kijun.readers.annex_rows import Rows
from kijun.readers.annex_scale import with_runoff_scale
from kijun.vocabulary.notices import JMA_INDEX

# One annex for the whole country would be about 250 MB. JMA's files hold one prefecture each.
MAX_ANNEX_BYTES = 300_000_000
MAX_LINE_CHARACTERS = 20_000

_HEAD_BYTES = 32_768
_HEAD_LINES = 8
_TITLE = re.compile(r'"?#件名.*別紙')
_NUMBER = re.compile(r"別紙([0-9](?:-[0-9])?)(?![0-9])")
_SUPERSEDED = re.compile(r'地域メッシュコ-ド|^"?\(別添[0-9]*\).*基準値')


@dataclass(frozen=True)
class _FirstLines:
    """A file's encoding, and its first lines in plain characters."""

    encoding: str
    lines: tuple[str, ...]

    @property
    def header(self) -> int | None:
        """How many lines come before the column names."""
        found = (at for at, line in enumerate(self.lines) if plain(AREA) in line and CELL in line)
        return next(found, None)

    @property
    def title(self) -> str:
        return ",".join(self.lines[: self.header or 1])

    @property
    def superseded(self) -> bool:
        return self.header is None and any(map(_SUPERSEDED.search, self.lines))


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # The first lines decide, so that a damaged byte further down is reported on its own line.
    for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        if any(word.encode(encoding) in start for word in (CELL, "件名", "メッシュ", "別添")):
            return "utf-8-sig" if encoding == "utf-8" else encoding
    return "cp932"


def _head(path: Path) -> _FirstLines:
    with path.open("rb") as file:
        start = file.read(_HEAD_BYTES)
    encoding = _encoding(start)
    lines = re.split(r"\r\n|\r|\n", start.decode(encoding, "replace"), maxsplit=_HEAD_LINES)
    return _FirstLines(encoding, tuple(map(plain, lines[:_HEAD_LINES])))


def is_annex(path: Path) -> bool:
    """Whether a file starts like an annex, including those that `read_annex` refuses by name."""
    try:
        head = _head(path)
    except OSError:
        return False
    return head.header is not None or head.superseded or _TITLE.match(head.title) is not None


def annex_title(path: Path) -> tuple[str, date | None]:
    """What can be told of a file that `read_annex` refuses: its number or "", and its date."""
    number, as_of = "", None
    with suppress(OSError, ValueError):
        title = _head(path).title
        number = named[1] if (named := _NUMBER.search(title)) else ""
        as_of = find_date(title)
    return number, as_of


def read_annex(path: Path, runoff_scale: RunoffScale | None = None) -> AnnexFile:
    """Raises InputError for anything but a whole annex of the 2026 system.

    Without a `runoff_scale`, the values of a 別紙1-2 decide their own.
    """
    try:
        return _read(path, runoff_scale)
    except OSError as error:
        raise InputError(str(path), error.strerror or str(error)) from None


def _read(path: Path, runoff_scale: RunoffScale | None) -> AnnexFile:
    file = str(path)
    if (size := path.stat().st_size) > MAX_ANNEX_BYTES:
        raise InputError(file, f"{size:,} bytes is over the limit of {MAX_ANNEX_BYTES:,} for an annex")
    head = _head(path)
    number, as_of = _identify(head, path)
    if head.header is None:
        raise InputError(file, f"no line with the column names {AREA} and {CELL} follows the title", 2)
    with path.open(encoding=head.encoding, errors="replace", newline="") as stream:
        layout, rows = _read_rows(_Lines(stream, file), head.header, number)
    if layout.series and not rows.areas:
        raise InputError(file, "the annex has no rows; it may be cut off", head.header + 1)
    source = Source(path.name, file_sha256(path))
    areas = {
        area: AnnexPart(number, as_of, source, layout.series, found, rows.river_names[area])
        for area, found in sorted(rows.areas.items())
    }
    annex = AnnexFile(number, as_of, source, areas, rows.warnings.all(), rows.conflicts.all())
    if layout.runoff_columns:
        return with_runoff_scale(annex, file, runoff_scale, rows.runoff_has_points())
    return annex


def _identify(head: _FirstLines, path: Path) -> tuple[str, date]:
    """Which annex a file is, and its date. The columns cannot tell: 2-1, 2-2 and 2-3 have the same."""
    file = str(path)
    try:
        as_of = find_date(head.title)
    except ValueError as error:
        raise InputError(file, str(error), 1) from None
    if head.superseded or (as_of and as_of.year < FIRST_YEAR):
        cause = (
            f"this annex is from before the warning system of May 2026; get the current one at {JMA_INDEX}"
        )
        raise InputError(file, cause, 1)
    named = _NUMBER.search(head.title)
    if not named:
        raise InputError(
            file, "the first line does not say which annex this is, as #件名:（別紙２－２）… does", 1
        )
    number = named[1]
    if number not in NUMBERS:
        cause = f"Kijun reads 別紙1-1 to 3, and does not know the format of 別紙{number}; see {JMA_INDEX}"
        raise InputError(file, cause, 1)
    level = re.search(r"レベル([0-9])土砂", head.title)
    if level and CURVE_LEVELS.get(number) != int(level[1]):
        raise InputError(file, f"the title names level {level[1]} landslide, which is not in 別紙{number}", 1)
    if as_of is None:
        raise InputError(file, "the first line has no date, such as 更新日:令和8年5月28日", 1)
    return number, as_of


class _Lines:
    """A file's lines, each of bounded length and decoded without loss."""

    def __init__(self, stream: TextIO, file: str) -> None:
        self._stream = stream
        self.file = file
        self.number = 0
        self.last = ""

    def __iter__(self) -> Iterator[str]:
        return self

    def __next__(self) -> str:
        line = self._stream.readline(MAX_LINE_CHARACTERS + 1)
        if not line:
            raise StopIteration
        self.number += 1
        self.last = line
        if len(line) > MAX_LINE_CHARACTERS:
            raise self.error(f"the line is over the limit of {MAX_LINE_CHARACTERS:,} characters")
        if "\ufffd" in line:
            raise self.error(f"the line is damaged or cut off: it is not valid {self._stream.encoding}")
        return line

    def error(self, cause: str) -> InputError:
        return InputError(self.file, cause, self.number)


def _read_rows(lines: _Lines, title_lines: int, number: str) -> tuple[Layout, Rows]:
    for _ in range(title_lines):
        next(lines)
    header = next(lines)
    delimiter = max(",\t;", key=header.count)
    try:
        names = next(csv.reader([header], delimiter=delimiter))
        while not names[-1].strip():
            names.pop()
        layout = find_layout(number, names)
    except (ValueError, csv.Error) as error:
        raise lines.error(str(error)) from None
    rows = Rows(lines.file, layout)
    try:
        for row in csv.reader(lines, delimiter=delimiter, strict=True):
            if row and row[0].startswith("#"):
                if _TITLE.match(plain(row[0])):
                    raise lines.error("a second annex starts here; give each annex a file of its own")
            elif any(field.strip(" \t\u3000\x1a") for field in row):
                rows.add(row, lines.number)
                if not lines.last.endswith(("\n", "\r", '"')) and _may_be_cut(row, layout):
                    raise lines.error(
                        "the last row has no line end, so its last value may be cut off; "
                        "if the file is whole, end the line"
                    )
    except csv.Error as error:
        raise lines.error(f"the row is cut off, or its quotes are unbalanced ({error})") from None
    return layout, rows


def _may_be_cut(row: Sequence[str], layout: Layout) -> bool:
    """Whether a row that ends the file could have lost the end of a number: 125 cut short reads as 12."""
    end = len(row) - 1
    last = plain(row[end])
    if end == layout.river:
        return len(last) < 8
    if last.startswith("-") or not any(end in columns for columns in layout.values):
        return False
    # A curve falls as the rain grows, so a last point as long as the one before it is whole.
    return not (layout.series[0].quantities == CURVE and last and len(last) >= len(plain(row[end - 1])))
