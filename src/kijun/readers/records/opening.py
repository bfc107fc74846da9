"""Opens a user's file, whatever its format, as a `RecordSheet`. The content tells the format."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from kijun import folding
from kijun.errors import InputError, Refusal, reading
from kijun.model.clues import PlaceClue
from kijun.prose.messages import message
from kijun.readers.data_sheets import WORKBOOK_STARTS, CsvOptions, CsvSheet, WorkbookSheet, open_sheets
from kijun.readers.encoding import decode, decode_leniently
from kijun.readers.limits import FILE_BYTES
from kijun.readers.records import amedas, estat, geojson, tabular
from kijun.readers.records.clues import PlaceColumns
from kijun.readers.records.frames import read_frame
from kijun.readers.records.places import NamedColumns, NoPlaceColumns, choose_places, describe_places
from kijun.readers.records.rows import MAX_CSV_BYTES, MAX_JSON_BYTES, FileRows, Record

_START_BYTES = 4_096
_JSON_START = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*[\[{\]])')
_OTHER_FORMAT = re.compile(r"\s*(%PDF|<\?xml|<!doctype|<html)", re.IGNORECASE)
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_FORMATS = "CSV, xlsx, GeoJSON, a reply of e-Stat's getStatsData, or an AMeDAS map file"


class RecordSheet:
    """A user's rows, and the columns that say where each is. The rows can be read once.

    `FileRows` explains the attributes. `labels` are all the header cells of each column, between spaces.
    """

    def __init__(
        self, source: str, rows: FileRows, places: PlaceColumns, file: BinaryIO | None = None
    ) -> None:
        self.source = source
        self.format = rows.format
        self.headings = rows.headings
        self.header_rows = rows.header_rows
        self.title_rows = rows.title_rows
        self.labels = [" ".join(rows.header_cells(index)) or name for index, name in enumerate(rows.headings)]
        self.title = rows.title
        self.credit = rows.credit
        self.places = places
        self.notes = [*rows.notes, describe_places(places, rows.headings)] if places else rows.notes
        self._rows = rows
        self._file = file
        self._rows_read = 0
        self._short_rows = 0
        self._first_short_line = 0

    def __iter__(self) -> Iterator[Record]:
        with reading(self.source):
            for record in self._rows.records:
                if record.is_short:
                    self._short_rows += 1
                    self._first_short_line = self._first_short_line or record.line
                yield record

    def warnings(self, language: str = "en") -> list[str]:
        """What needs a look in the rows that have been read."""
        if not self._short_rows:
            return []
        return [message(language, "join.short-rows", count=self._short_rows, line=self._first_short_line)]

    def clue(self, record: Record) -> PlaceClue:
        return self.places.clue(record)

    def batches(self, size: int = 10_000) -> Iterator[tuple[list[Record], list[PlaceClue]]]:
        """Yields up to `size` rows at a time, with the clue of each."""
        records = iter(self)
        while batch := list(islice(records, size)):
            self._rows_read += len(batch)
            yield batch, [self.places.clue(record) for record in batch]

    def fraction_read(self) -> float | None:
        """How far `batches` has come, from 0 to 1, if that is known."""
        if self._rows.count:
            return self._rows_read / self._rows.count
        if self.format == "csv" and self._file is not None and not self._file.closed:
            return self._file.tell() / max(1, Path(self.source).stat().st_size)
        return None


@contextmanager
def open_records(
    path: Path,
    named: NamedColumns | None = None,
    *,
    sheet: str | None = None,
    stations: Path | None = None,
    need_places: bool = True,
) -> Iterator[RecordSheet]:
    """Opens a file and finds its place columns. Both opening and reading raise InputError.

    `sheet` is a worksheet's name. `stations` is JMA's amedastable.json or its folder, for an AMeDAS map file.
    Without `need_places`, a file in which nothing says where the rows are opens too, and gives empty clues.
    """
    if path.exists() and not path.is_file():
        raise InputError(str(path), "this is a folder or a pipe, and not a file")
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(str(path), f"the file cannot be opened ({error.strerror})") from None
    with file:
        with reading(path):
            if file.read(_START_BYTES).startswith(WORKBOOK_STARTS):
                _refuse_larger(path, FILE_BYTES, "a workbook")
                file.seek(0)
                worksheets = open_sheets(file)
                rows, places = _choose_worksheet(worksheets, sheet, named, need_places)
            elif sheet is not None:
                raise Refusal("--sheet chooses a sheet of a workbook, and this is not one")
            else:
                # The text is read through an object that closes the file when it is discarded.
                rows, _keeps_file_open = _read_text(path, file, stations)
                places = _places(rows, named, need_places)
        yield RecordSheet(str(path), rows, places, file)


def frame_records(frame: Any, named: NamedColumns | None = None) -> RecordSheet:
    """Like `open_records`, for a pandas or GeoPandas DataFrame."""
    source = "the DataFrame"
    with reading(source):
        rows = read_frame(frame)
        return RecordSheet(source, rows, choose_places(rows, named))


def _places(rows: FileRows, named: NamedColumns | None, need_places: bool) -> PlaceColumns:
    try:
        return choose_places(rows, named)
    except NoPlaceColumns:
        if need_places:
            raise
        return PlaceColumns()


def _refuse_larger(path: Path, limit: int, kind: str) -> None:
    if path.stat().st_size > limit:
        raise Refusal(f"the file is over the limit of {limit // 1_000_000:,} MB for {kind}")


def _read_text(path: Path, file: BinaryIO, stations: Path | None) -> tuple[FileRows, CsvSheet | None]:
    file.seek(0)
    start = decode_leniently(file.read(_START_BYTES))
    file.seek(0)
    if _OTHER_FORMAT.match(start):
        raise Refusal(f"this is a PDF, XML or HTML file. Give {_FORMATS}")
    if _JSON_START.match(start):
        _refuse_larger(path, MAX_JSON_BYTES, "JSON")
        return _read_json(_parsed(decode(file.read())), path, stations), None
    _refuse_larger(path, MAX_CSV_BYTES, "CSV")
    tabular.refuse_too_many_lines(file)
    sheet = CsvSheet(file, CsvOptions(keep_damaged_lines=True))
    return tabular.read_sheet(sheet), sheet


def _parsed(text: str) -> Any:
    try:
        # Python writes NaN for a missing number, although JSON has no such word.
        document = json.loads(text, parse_constant=lambda _: None)
        if _ESCAPED_SURROGATE.search(text):
            # Half of a surrogate pair cannot be written to any file, so it becomes a question mark.
            document = json.loads(json.dumps(document, ensure_ascii=False).encode("utf-8", "replace"))
    except json.JSONDecodeError as error:
        raise Refusal(
            f"the JSON is damaged or cut off ({error.msg}, column {error.colno})", error.lineno
        ) from None
    except (RecursionError, ValueError):
        raise Refusal("the JSON is nested too deeply, or has a number with thousands of digits") from None
    return document


def _read_json(document: Any, path: Path, stations: Path | None) -> FileRows:
    if geojson.is_geojson(document):
        return geojson.read_geojson(document)
    if estat.is_estat(document):
        return estat.read_estat(document)
    if amedas.is_amedas_map(document):
        return amedas.read_amedas_map(document, path, stations)
    raise Refusal(f"this JSON is of no kind that has rows. Give {_FORMATS}")


def _choose_worksheet(
    worksheets: list[CsvSheet | WorkbookSheet],
    name: str | None,
    named: NamedColumns | None,
    need_places: bool,
) -> tuple[FileRows, PlaceColumns]:
    """Reads the sheet that was named, or else the first with place columns, which skips a cover."""
    filled = [each for each in worksheets if next(iter(each), None)]
    candidates = filled if name is None else _worksheets_called(name, worksheets)
    if not candidates:
        raise Refusal("the workbook has no rows in it")
    chosen = next((each for each in candidates if _may_have_places(each, named)), candidates[0])
    others = ", ".join(f'"{each.name}"' for each in filled if each is not chosen)
    try:
        rows = tabular.read_sheet(chosen)
        places = _places(rows, named, need_places)
    except Refusal as refusal:
        advice = f". Choose another sheet with --sheet: {others}" if others else ""
        raise Refusal(f'in the sheet "{chosen.name}", {refusal.cause}{advice}', refusal.line) from None
    if others:
        rows.notes.insert(
            0, f'Reading the sheet "{chosen.name}", and leaving {others}. --sheet chooses another.'
        )
    return rows, places


def _worksheets_called(
    name: str, worksheets: list[CsvSheet | WorkbookSheet]
) -> list[CsvSheet | WorkbookSheet]:
    exact = [each for each in worksheets if each.name == name]
    found = exact or [each for each in worksheets if folding.keyword(each.name) == folding.keyword(name)]
    if not found:
        names = ", ".join(f'"{each.name}"' for each in worksheets)
        raise Refusal(f'there is no sheet "{name}". The sheets are: {names}')
    return found


def _may_have_places(worksheet: CsvSheet | WorkbookSheet, named: NamedColumns | None) -> bool:
    try:
        choose_places(tabular.read_sheet(worksheet), named)
    except NoPlaceColumns:
        return False
    except Refusal:
        # A sheet with two address columns has places, and the user is asked which. One that lacks a column
        # that the user named is not the sheet that they mean.
        return not named
    return True
