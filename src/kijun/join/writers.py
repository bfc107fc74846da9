"""Lays out a joined sheet as CSV, as an Excel workbook or as GeoJSON, one batch of rows at a time."""

import csv
import io
import json
import re
import tempfile
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any, TextIO

from kijun.errors import InputError
from kijun.flat.text_cells import LONGEST_CELL, write_text_cell
from kijun.join.columns import AddedCells
from kijun.join.sheet import REMEMBERED_PLACES, JoinedSheet
from kijun.prose.messages import bilingual, message
from kijun.text import spreadsheet_text
from kijun.vocabulary import notices

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384

# In cells that are joined by commas, this finds whatever may need quotation marks or may start a formula.
_NEEDS_CARE = re.compile(r'["\r\n\t]|,\s*[=+\-@＝＋－＠]')
# Signs, digits and dashes alone can call no function. Statistics write "-" for no value, and "+1.5".
_HARMLESS = re.compile(r"\s*[+\-＋－][-－0-9０-９,.%\s]*")
# Excel keeps 15 digits. A number that starts with 0, such as 01100, is a code.
_PLAIN_NUMBER = re.compile(r"(?!-0$|.{16})-?(?:0|[1-9][0-9]*)(?:\.([0-9]+))?")
_CODE_HEADING = re.compile(
    r"code|コード|ｺｰﾄﾞ|番号|(?<![a-z])(?:id|tel|zip|mesh|station|area)(?![a-z])|〒", re.I
)


def write_csv(joined: JoinedSheet, stream: TextIO, line_end: str) -> None:
    """Writes CSV. A cell that a spreadsheet would run as a formula gets an apostrophe in front."""
    lines = _CsvLines()
    added_text = lru_cache(REMEMBERED_PLACES)(lines.added)
    # GeoJSON with no properties has no cells of its own.
    comma = "," if joined.kept else ""
    batches = joined.batches()
    # A sheet may be refused at its first rows. Nothing should have been printed by then.
    first = list(islice(batches, 1))
    stream.writelines(lines.own(row) + line_end for row in joined.header_rows())
    for batch in chain(first, batches):
        rows = zip(batch.own, batch.added, strict=True)
        stream.write(
            "".join([f"{lines.own(own)}{comma}{added_text(added)}{line_end}" for own, added in rows])
        )
    if lines.guarded:
        joined.summary.warnings.append(message(joined.language, "join.formulas", count=lines.guarded))


class _CsvLines:
    """Turns cells into CSV text. Most rows need no quoting, and joining those is many times faster."""

    def __init__(self) -> None:
        self.guarded = 0

    def own(self, cells: Sequence[str]) -> str:
        line = ",".join(cells)
        if line.count(",") < len(cells) and not _NEEDS_CARE.search(f",{line}"):
            return line
        safe = [cell if _HARMLESS.fullmatch(cell) else spreadsheet_text(cell) for cell in cells]
        self.guarded += sum(cell != written for cell, written in zip(safe, cells, strict=True))
        return _quoted(safe)

    def added(self, cells: AddedCells) -> str:
        return _quoted(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in cells)


def _quoted(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().removesuffix("\r\n")


def write_geojson(joined: JoinedSheet, stream: TextIO) -> None:
    """Writes a feature for each row. A row that was a feature keeps its geometry and its typed properties."""
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    head = {"type": "FeatureCollection", "notice": notices.DISCLAIMER["en"], "credit": notices.CREDIT["en"]}
    stream.write(encode(head).removesuffix("}") + ',"features":[')
    headings = joined.own(joined.sheet.headings)
    replaced = set(joined.sheet.headings) - set(headings)
    separator = "\n"
    for batch in joined.batches():
        for record, own, added, lat, lon in zip(*batch, strict=True):
            feature = record.feature or _feature(dict(zip(headings, own, strict=True)), lat, lon)
            written = feature.get("properties")
            properties = written if isinstance(written, dict) else {}
            properties = {name: value for name, value in properties.items() if name not in replaced}
            for name, cell in zip(joined.added_names, added, strict=True):
                properties[name] = None if cell == "" else cell
            stream.write(separator + encode({**feature, "properties": properties}))
            separator = ",\n"
    stream.write("\n]}\n")


def _feature(properties: dict[str, str], lat: float | None, lon: float | None) -> dict[str, Any]:
    geometry = None if lat is None or lon is None else {"type": "Point", "coordinates": [lon, lat]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def write_workbook(joined: JoinedSheet, path: Path) -> None:
    """Writes an .xlsx file, in which codes are text, amounts are numbers, and nothing is a formula."""
    # Only this format needs the library, so the others need not wait for it to load.
    import xlsxwriter

    with tempfile.TemporaryDirectory(prefix="kijun-join-") as scratch, path.open("wb") as file:
        book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        page = _JoinedWorksheet(book, joined)
        try:
            for row in joined.header_rows():
                page.add_row((), row, None)
            for batch in joined.batches():
                for record, own, added in zip(batch.records, batch.own, batch.added, strict=True):
                    page.add_row(own, added, record.line)
        except BaseException:
            # Closing the book would first compress all of it, only for it to be thrown away.
            page.sheet.row_data_fh.close()
            raise
        about = book.add_worksheet("about")
        about.write_column(0, 0, [*notices.DISCLAIMER.values(), *notices.CREDIT.values()])
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


class _JoinedWorksheet:
    """Writes rows one after another, and refuses what Excel could not hold."""

    def __init__(self, book: Any, joined: JoinedSheet) -> None:
        self._source = source = joined.sheet.source
        width = len(joined.kept) + len(joined.added_names)
        if width > EXCEL_COLUMNS:
            raise InputError(source, bilingual("join.error.excel-columns", limit=EXCEL_COLUMNS))
        self.sheet = book.add_worksheet("joined")
        self.sheet.freeze_panes(len(joined.sheet.header_rows), 0)
        self.sheet.set_column(0, width - 1, 16)
        self._format = lru_cache(None)(lambda pattern: book.add_format({"num_format": pattern}))
        self._holds_codes = [
            index == joined.sheet.places.code or bool(_CODE_HEADING.search(joined.sheet.labels[index]))
            for index in joined.kept
        ]
        self._row = 0

    def add_row(self, own: Sequence[str], typed: Sequence[str | float | None], line: int | None) -> None:
        """`own` are the user's cells, which may be numbers written as text. `typed` follow them."""
        if self._row >= EXCEL_ROWS:
            raise InputError(self._source, bilingual("join.error.excel-rows", limit=EXCEL_ROWS), line)
        for column, text in enumerate(own):
            number = None if self._holds_codes[column] else _PLAIN_NUMBER.fullmatch(text)
            if number:
                # The format shows as many decimals as were written, so 34.50 keeps its zero.
                pattern = "0." + "0" * len(number[1]) if number[1] else "0"
                self.sheet.write_number(self._row, column, float(text), self._format(pattern))
            elif text:
                self._add_text(column, text, line)
        for column, cell in enumerate(typed, len(own)):
            if isinstance(cell, int | float):
                self.sheet.write_number(self._row, column, cell)
            elif cell:
                self._add_text(column, cell, line)
        self._row += 1

    def _add_text(self, column: int, text: str, line: int | None) -> None:
        if len(text) > LONGEST_CELL:
            raise InputError(self._source, bilingual("join.error.excel-cell", limit=LONGEST_CELL), line)
        write_text_cell(self.sheet, self._row, column, text, self._format("@"))
