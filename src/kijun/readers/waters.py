"""Reads the two files about rivers and coasts that a build may be given beside the tables.

別紙3 lists, for each area, the rivers that have flood forecasts and their gauges. JMA's tide_area.json has
the storm-surge levels of each stretch of coast. `is_waters` recognises either, and `read_waters` reads it.
"""

import hashlib
import io
import json
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun import vocabulary
from kijun.errors import InputError, Refusal, reading
from kijun.model.dates import FIRST_YEAR, find_date
from kijun.model.spelling import fold
from kijun.model.tables import Source
from kijun.model.waters import TIDE_FILE, Gauge, Rivers, TideLevel, Tides, WatersFile
from kijun.readers.annex_layout import is_ditto
from kijun.readers.data_sheets import WORKBOOK_STARTS, CsvOptions, CsvSheet, WorkbookSheet, open_sheets
from kijun.readers.encoding import decode_leniently
from kijun.readers.river_names import district_name, gauge_names, without_dittos
from kijun.readers.sheets import over_limit

MAX_BYTES = 10_000_000
MAX_NAME = 200

_HEAD_BYTES = 8_192
_HEAD_LINES = 8
_TITLE = re.compile(r'"?(?:#件名:?)?[#(【]*別紙3(?![0-9-])')
_FILE_NAME = re.compile("3_[a-z]+[.]csv", re.IGNORECASE)
_WORKBOOK_NAME = re.compile("(?:3_[a-z]+|.*別紙3(?![0-9-]).*)[.]xlsx", re.IGNORECASE)
_CODE = re.compile("([0-9]{6,7})(?:[.]0+)?")
_CSV_OPTIONS = CsvOptions(known_cell=r"\d{6,7}(?:[.]0+)?", skip_spaces=True, allow_stray_quotes=True)
# These are the ways of writing that an area has no river: a dash, なし, 該当河川なし.
_NOTHING = re.compile("[-ー]*|(?:該当|対象)?(?:河川)?(?:なし|無し)")
# Each of the 338 districts in JMA's code table has one of these in its name.
_WATER = re.compile("[川湖浦沼]|水路")
_LAYOUT = "別紙3 has four columns: an area's code, its name, 河川予報区名 and 基準観測所名"
# A row with such a cell is a damaged row of data, and must not be passed over as a title.
_CODE_LIKE = re.compile(r"\w?\d{4}[\w.+]*|[\d.eE+]+", re.ASCII)
# A tide level outside this range is probably in another unit than centimetres.
_PLAUSIBLE_CM = (20, 2_000)


def is_waters(path: Path) -> bool:
    """Whether a file looks like 別紙3 or tide_area.json, even if `read_waters` would then refuse it."""
    try:
        with path.open("rb") as file:
            start = file.read(_HEAD_BYTES)
    except OSError:
        return False
    if start.startswith(WORKBOOK_STARTS):
        # Looking inside would mean loading every workbook of criteria tables twice.
        return _WORKBOOK_NAME.fullmatch(fold(path.name)) is not None
    head = decode_leniently(start)
    if _is_json(head):
        return '"class30s"' in head or path.name == TIDE_FILE
    return _FILE_NAME.fullmatch(path.name) is not None or _starts_like_rivers(head)


def _starts_like_rivers(head: str) -> bool:
    """Whether a text has the title of 別紙3, its header, or one of its rows.

    The text may be of any kind and stop anywhere, so it is split roughly instead of being read as CSV.
    """
    lines = [line for line in head.splitlines() if line.strip(' ,;\t"')]
    if lines and _TITLE.match(fold(lines[0])):
        return True
    rows = [[cell.strip(' "') for cell in re.split("[,;\t]", line)] for line in lines]
    if any(map(_named_columns, rows[:_HEAD_LINES])):
        return True
    four_columns = (row for row in rows if len(row) >= 4 and not any(row[4:]))
    return any(_code(row[0]) and _WATER.search(row[2]) for row in four_columns)


def read_waters(path: Path) -> WatersFile:
    """Reads 別紙3, as CSV or as a workbook's first sheet, or tide_area.json. Raises InputError."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), error.strerror or str(error)) from None
    with reading(path):
        if len(data) > MAX_BYTES:
            raise over_limit("the file", MAX_BYTES, "bytes")
        source = Source(path.name, hashlib.sha256(data).hexdigest())
        if not data.startswith(WORKBOOK_STARTS):
            text = _undamaged_text(data)
            if _is_json(text):
                return _tides(text, source, str(path))
        sheets = open_sheets(io.BytesIO(data), _CSV_OPTIONS)
        if not sheets:
            raise Refusal("the workbook has no worksheet")
        return _rivers(sheets[0], source, str(path))


def _is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def _undamaged_text(data: bytes) -> str:
    text = decode_leniently(data)
    if damage := re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffd]", text):
        line = text.count("\n", 0, damage.start()) + 1
        raise Refusal("the file is damaged or cut off, or is not text in CP932, UTF-8 or UTF-16", line)
    return text


def _code(cell: str) -> str:
    """Returns the area code in a cell, or "". A spreadsheet may have turned 0534600 into 534600.0."""
    found = _CODE.fullmatch(fold(cell).lstrip("'"))
    return found[1].zfill(7) if found else ""


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Returns the columns of the forecast district and of the gauge, if the row is a header that has both."""
    district, gauge = (
        [at for at, cell in enumerate(cells) if re.fullmatch(name, fold(cell))]
        for name in ("(?:河川|洪水)予報区域?名?", "(?:基準|水位)+観測所名?")
    )
    return (district[0], gauge[0]) if district and gauge else None


def _rows(sheet: CsvSheet | WorkbookSheet, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yields the rows that are not empty. Ditto marks (〃) are replaced by the cells that they stand for."""
    above: list[str] = []
    for row in sheet:
        cells = [re.sub(r"\r\n?", "\n", cell).strip() for cell in row.cells]
        if not any(cells):
            continue
        if _code(cells[0]) or is_ditto(cells[0]):
            if "".join(cells).count('"') % 2:
                raise Refusal("the file is cut off, or its quotes are unbalanced", row.line)
            with reading(file, row.line):
                cells = above = without_dittos(cells, above)
        yield row.line, cells


class _RiverList:
    """Collects the rows of 別紙3: first any titles and the header, then the areas and their notes.

    We have not seen JMA's own header, so any header is accepted that does not contradict the known columns.
    """

    def __init__(self, file: str) -> None:
        self.areas: dict[str, set[Gauge]] = {}
        self.as_of: date | None = None
        self.warnings: list[str] = []
        self._file = file
        self._columns = (2, 3)

    def add(self, cells: list[str], line: int) -> None:
        is_note = cells[0].startswith(("#", "※", "注")) and not _TITLE.match(fold(cells[0]))
        if code := _code(cells[0]):
            self._add_area(code, cells, line)
        elif is_note and self.areas:
            self.warn(f"this note is not applied: 「{' '.join(cells).strip()[:200]}」", line)
        elif self.areas or any(map(_CODE_LIKE.fullmatch, cells)):
            cause = f"the row does not start with an area's code, but {cells[0][:30]!r}. {_LAYOUT}"
            raise Refusal(cause, line)
        else:
            self._add_heading(cells, line)

    def warn(self, message: str, line: int) -> None:
        self.warnings.append(f"{self._file}:{line}: {message}")

    def _add_area(self, code: str, cells: list[str], line: int) -> None:
        gauges, guessed = _gauges(cells, self._columns, line)
        if guessed:
            names = "、".join(gauge.name for gauge in gauges)
            self.warn(f"spaces may pad a name or separate two; the gauges are read as {names}", line)
        if code in self.areas and bool(self.areas[code]) != bool(gauges):
            raise Refusal(f"the area {code} is listed both with a river and with none", line)
        self.areas.setdefault(code, set()).update(gauges)

    def _add_heading(self, cells: list[str], line: int) -> None:
        self._columns = _named_columns(cells) or self._columns
        if sorted(self._columns) != [2, 3]:
            raise Refusal(f"the header has other columns than expected. {_LAYOUT}", line)
        self.as_of = self.as_of or _date(",".join(cells), line)


def _rivers(sheet: CsvSheet | WorkbookSheet, source: Source, file: str) -> WatersFile:
    found = _RiverList(file)
    for line, cells in _rows(sheet, file):
        with reading(file, line):
            found.add(cells, line)
    if not found.areas:
        raise Refusal(f"the annex has no rows; it may be cut off. {_LAYOUT}")
    if isinstance(sheet, CsvSheet) and not sheet.last_line.endswith(("\n", "\r", '"', ",", ";", "\t")):
        found.warn("the last row has no line end, so its last name may be cut off", line)
    parts = {
        code: Rivers(tuple(sorted(gauges)), source, found.as_of)
        for code, gauges in sorted(found.areas.items())
    }
    return WatersFile(source, parts, tuple(found.warnings), found.as_of)


def _date(title: str, line: int) -> date | None:
    try:
        as_of = find_date(title)
    except Refusal as refusal:
        raise Refusal(refusal.cause, line) from None
    if as_of and as_of.year < FIRST_YEAR:
        raise Refusal("this annex is from before the warning system of May 2026", line)
    return as_of


def _gauges(cells: list[str], columns: tuple[int, int], line: int) -> tuple[list[Gauge], bool]:
    """Returns a row's gauges, and whether it took a guess to tell their names apart."""
    if len(cells) < 4 or any(cells[4:]):
        raise Refusal(f"the row has {len(cells)} columns. {_LAYOUT}", line)
    district, gauges = (_name_or_nothing(cells[column]) for column in columns)
    if not district and not gauges:
        return [], False
    if max(len(district), len(gauges)) > MAX_NAME:
        raise over_limit("a name", MAX_NAME, "characters", line)
    district = district_name(district)
    names, guessed = gauge_names(gauges)
    if not district or not names:
        raise Refusal("the row must name both a district and its gauge, or neither", line)
    if not _WATER.search(district) or any(not re.search(r"[^\W\d]", name) for name in names):
        raise Refusal(
            f"{district!r} and {gauges!r} are not a river's district and its gauge. {_LAYOUT}", line
        )
    return [Gauge(district, name) for name in names], guessed


def _name_or_nothing(cell: str) -> str:
    return "" if _NOTHING.fullmatch(fold(cell)) else cell


def _tide_document(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_int=Decimal)
    except json.JSONDecodeError as error:
        raise Refusal(f"damaged or cut-off JSON ({error.msg})", error.lineno) from None
    except (RecursionError, ArithmeticError):
        raise Refusal(f"not JMA's {TIDE_FILE}: it is nested too deeply, or a number is too large") from None


def _is_plausible_level(value: Decimal) -> bool:
    lowest, highest = _PLAUSIBLE_CM
    return lowest <= value <= highest


def _tides(text: str, source: Source, file: str) -> WatersFile:
    kinds = {
        f"level{kind.alert_level}": kind.code
        for kind in vocabulary.kinds().values()
        if kind.phenomenon.notation == "storm-surge"
    }
    areas: dict[str, dict[tuple[str, str], set[Decimal]]] = {}
    left_out, keys = [], set()
    for code, coast, key, value in _standards(_tide_document(text)):
        keys.add(key)
        if key in kinds and isinstance(value, Decimal) and _is_plausible_level(value):
            areas.setdefault(code, {}).setdefault((coast, kinds[key]), set()).add(value)
        elif value is not None:
            left_out.append(f"{code} {key[:20]!r}")
    if not areas:
        old = f"this {TIDE_FILE} is from before the warning system of May 2026: it has no level4 or level5"
        raise Refusal(old if "warning" in keys else "no area has a standard.level4 or level5 in centimetres")
    parts = {}
    for code, levels in sorted(areas.items()):
        rows = []
        for (coast, kind), values in levels.items():
            if len(values) == 1:
                rows.append(TideLevel(coast, kind, *values))
            else:
                left_out.append(f"{code} (two values)")
        if rows:
            parts[code] = Tides(tuple(sorted(rows)), source)
    return WatersFile(source, parts, _left_out_warnings(file, left_out))


def _left_out_warnings(file: str, left_out: list[str]) -> tuple[str, ...]:
    if not left_out:
        return ()
    listed = ", ".join(left_out[:5])
    if len(left_out) > 5:
        listed += ", …"
    return (f"{file}: left out, as not a level of the 2026 system in centimetres: {listed}",)


def _standards(document: Any) -> Iterator[tuple[str, str, str, object]]:
    """Yields (area code, coast code, key, value) for every level in the file. A key is, say, level4."""
    code = ""
    try:
        for code, area in document.items():
            for coast in area.get("class30s") or ():
                if not (_code(code) and re.fullmatch("[0-9]{1,12}", coast["code"])):
                    raise TypeError
                for key, value in (coast.get("standard") or {}).items():
                    digits = isinstance(value, str) and re.fullmatch("[0-9]{1,6}([.][0-9]+)?", value)
                    yield _code(code), coast["code"], key, Decimal(value) if digits else value
    except (AttributeError, LookupError, TypeError):
        where = f" ({code[:30]!r} is not)" if code else ""
        raise Refusal(
            f"not JMA's {TIDE_FILE}, where each key is an area's code with class30s{where}"
        ) from None
