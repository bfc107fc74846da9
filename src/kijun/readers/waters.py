"""Reads 別紙3, which lists each area's flood-forecast rivers, and JMA's tide_area.json."""

import codecs
import csv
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
from kijun.errors import InputError
from kijun.model.dates import FIRST_YEAR, find_date
from kijun.model.spelling import fold
from kijun.model.tables import Source
from kijun.model.waters import TIDE_FILE, Gauge, Rivers, TideLevel, Tides, WatersFile
from kijun.readers.annex_layout import is_ditto
from kijun.readers.river_names import district_name, gauge_names, without_dittos
from kijun.readers.sheets import Refusal, over_limit

MAX_BYTES = 10_000_000
MAX_NAME = 200

_HEAD_BYTES = 8_192
_HEAD_LINES = 8
_TITLE = re.compile(r'"?(?:#件名:?)?[#(【]*別紙3(?![0-9-])')
_FILE_NAME = re.compile("3_[a-z]+[.]csv", re.IGNORECASE)
_CODE = re.compile("([0-9]{6,7})(?:[.]0+)?")
_NOTHING = re.compile("[-ー]*|(?:該当|対象)?(?:河川)?(?:なし|無し)")
# Each of the 338 districts in JMA's code table has one of these in its name.
_WATER = re.compile("[川湖浦沼]|水路")
_LAYOUT = "別紙3 has four columns: an area's code, its name, 河川予報区名 and 基準観測所名"
_PLAUSIBLE_CM = (20, 2_000)


def is_waters(path: Path) -> bool:
    """Whether a file starts like either of the two, including those that `read_waters` refuses."""
    try:
        with path.open("rb") as file:
            head = _decoded(file.read(_HEAD_BYTES))
    except OSError:
        return False
    if _is_json(head):
        return '"class30s"' in head or path.name == TIDE_FILE
    lines = [line for line in head.splitlines() if line.strip(' ,;\t"')]
    rows = [[cell.strip(' "') for cell in re.split("[,;\t]", line)] for line in lines]
    return bool(
        _FILE_NAME.fullmatch(path.name)
        or (lines and _TITLE.match(fold(lines[0])))
        or any(map(_named_columns, rows[:_HEAD_LINES]))
        or any(len(row) >= 4 and not any(row[4:]) and _code(row[0]) and _WATER.search(row[2]) for row in rows)
    )


def read_waters(path: Path) -> WatersFile:
    """Raises InputError."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise over_limit("the file", MAX_BYTES, "bytes")
        text = _decoded(data).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
        if damage := re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffd]", text):
            line = text.count("\n", 0, damage.start()) + 1
            raise Refusal("the file is damaged or cut off, or is not text in CP932, UTF-8 or UTF-16", line)
        source = Source(path.name, hashlib.sha256(data).hexdigest())
        return (_tides if _is_json(text) else _rivers)(text, source, str(path))
    except OSError as error:
        raise InputError(str(path), error.strerror or str(error)) from None
    except Refusal as refusal:
        raise InputError(str(path), refusal.cause, refusal.line) from None


def _is_json(text: str) -> bool:
    return text.lstrip().startswith(("{", "["))


def _decoded(data: bytes) -> str:
    """The start decides the encoding, so that a damaged byte further down is reported on its own line."""
    encoding: str = json.detect_encoding(data)
    if encoding == "utf-8":
        try:
            codecs.getincrementaldecoder(encoding)().decode(data[:_HEAD_BYTES])
        except UnicodeDecodeError:
            encoding = "cp932"
    return data.decode(encoding, "replace").lstrip("\ufeff")


def _code(cell: str) -> str:
    """A spreadsheet drops the leading zero, and may add a decimal point."""
    found = _CODE.fullmatch(fold(cell).lstrip("'"))
    return found[1].zfill(7) if found else ""


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Where a header has the district and the gauge."""
    district, gauge = (
        [at for at, cell in enumerate(cells) if re.fullmatch(name, fold(cell))]
        for name in ("(?:河川|洪水)予報区域?名?", "(?:基準|水位)+観測所名?")
    )
    return (district[0], gauge[0]) if district and gauge else None


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    rows = re.findall(r"""(?m)^[ "']*\d{6,7}(?:[.]0+)?[ "]*([,;\t])""", text)
    reader = csv.reader(io.StringIO(text), delimiter=rows[0] if rows else ",", skipinitialspace=True)
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise Refusal(f"the row's quotes are unbalanced ({error})", reader.line_num) from None


def _written_out(rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    """The same rows, with the ditto marks in each area's row replaced by what they stand for."""
    above: list[str] = []
    for line, cells in rows:
        if not (_code(cells[0]) or is_ditto(cells[0])):
            yield line, cells
            continue
        try:
            above = without_dittos(cells, above)
        except ValueError as error:
            raise Refusal(str(error), line) from None
        yield line, above


def _rivers(text: str, source: Source, file: str) -> WatersFile:
    """JMA's header has not been seen, so any is accepted that does not contradict the known columns."""
    areas: dict[str, set[Gauge]] = {}
    as_of, columns, warnings = None, (2, 3), []
    for line, cells in _written_out(_rows(text)):
        if code := _code(cells[0]):
            gauges, guessed = _gauges(cells, columns, line)
            if guessed:
                names = "、".join(gauge.name for gauge in gauges)
                warnings.append(
                    f"{file}:{line}: spaces may pad a name or part two; the gauges are read as {names}"
                )
            if code in areas and bool(areas[code]) != bool(gauges):
                raise Refusal(f"the area {code} is listed both with a river and with none", line)
            areas.setdefault(code, set()).update(gauges)
        elif cells[0].startswith(("#", "※", "注")) and areas and not _TITLE.match(fold(cells[0])):
            warnings.append(f"{file}:{line}: this note is not applied: 「{' '.join(cells).strip()[:200]}」")
        elif areas or any(re.fullmatch(r"\w?\d{4}[\w.+]*|[\d.eE+]+", cell, re.ASCII) for cell in cells):
            raise Refusal(
                f"the row does not start with an area's code, but {cells[0][:30]!r}. {_LAYOUT}", line
            )
        else:
            columns = _named_columns(cells) or columns
            if sorted(columns) != [2, 3]:
                raise Refusal(f"the header has other columns than expected. {_LAYOUT}", line)
            as_of = as_of or _date(",".join(cells), line)
    if not areas:
        raise Refusal(f"the annex has no rows; it may be cut off. {_LAYOUT}")
    if text.count('"') % 2:
        raise Refusal("the file is cut off, or its quotes are unbalanced", line)
    if not text.endswith(("\n", '"', ",", ";", "\t")):
        warnings.append(f"{file}:{line}: the last row has no line end, so its last name may be cut off")
    parts = {code: Rivers(tuple(sorted(found)), source, as_of) for code, found in sorted(areas.items())}
    return WatersFile(source, parts, tuple(warnings), as_of)


def _date(title: str, line: int) -> date | None:
    try:
        as_of = find_date(title)
    except ValueError as error:
        raise Refusal(str(error), line) from None
    if as_of and as_of.year < FIRST_YEAR:
        raise Refusal("this annex is from before the warning system of May 2026", line)
    return as_of


def _gauges(cells: list[str], columns: tuple[int, int], line: int) -> tuple[list[Gauge], bool]:
    """A row's gauges, and whether it took a guess to tell their names apart."""
    if len(cells) < 4 or any(cells[4:]):
        raise Refusal(f"the row has {len(cells)} columns. {_LAYOUT}", line)
    district, gauges = ("" if _NOTHING.fullmatch(fold(cells[at])) else cells[at] for at in columns)
    if not district and not gauges:
        return [], False
    if max(len(district), len(gauges)) > MAX_NAME:
        raise over_limit("a name", MAX_NAME, "characters", line)
    try:
        district = district_name(district)
        names, guessed = gauge_names(gauges)
    except ValueError as error:
        raise Refusal(str(error), line) from None
    if not district or not names:
        raise Refusal("the row must name both a district and its gauge, or neither", line)
    if not _WATER.search(district) or any(not re.search(r"[^\W\d]", name) for name in names):
        raise Refusal(
            f"{district!r} and {gauges!r} are not a river's district and its gauge. {_LAYOUT}", line
        )
    return [Gauge(district, name) for name in names], guessed


def _tides(text: str, source: Source, file: str) -> WatersFile:
    try:
        document = json.loads(text, parse_float=Decimal, parse_int=Decimal)
    except json.JSONDecodeError as error:
        raise Refusal(f"damaged or cut-off JSON ({error.msg})", error.lineno) from None
    except (RecursionError, ArithmeticError):
        raise Refusal(f"not JMA's {TIDE_FILE}: it is nested too deeply, or a number is too large") from None
    kinds = {
        f"level{kind.alert_level}": kind.code
        for kind in vocabulary.kinds().values()
        if kind.phenomenon.notation == "storm-surge"
    }
    areas: dict[str, dict[tuple[str, str], set[Decimal]]] = {}
    left_out, keys = [], set()
    for code, coast, key, value in _standards(document):
        keys.add(key)
        if key in kinds and isinstance(value, Decimal) and _PLAUSIBLE_CM[0] <= value <= _PLAUSIBLE_CM[1]:
            areas.setdefault(code, {}).setdefault((coast, kinds[key]), set()).add(value)
        elif value is not None:
            left_out.append(f"{code} {key[:20]!r}")
    if not areas:
        old = f"this {TIDE_FILE} is from before the warning system of May 2026: it has no level4 or level5"
        raise Refusal(old if "warning" in keys else "no area has a standard.level4 or level5 in centimetres")
    parts = {}
    for code, levels in sorted(areas.items()):
        left_out += [f"{code} (two values)" for values in levels.values() if len(values) > 1]
        if rows := [TideLevel(*key, *values) for key, values in levels.items() if len(values) == 1]:
            parts[code] = Tides(tuple(sorted(rows)), source)
    listed = ", ".join(left_out[:5]) + ", …" * (len(left_out) > 5)
    warning = f"{file}: left out, as not a level of the 2026 system in centimetres: {listed}"
    return WatersFile(source, parts, (warning,) if left_out else ())


def _standards(document: Any) -> Iterator[tuple[str, str, str, object]]:
    """Each area's code, coast, level and value."""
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
        where = f" ({code[:30]!r} is not)" * bool(code)
        raise Refusal(
            f"not JMA's {TIDE_FILE}, where each key is an area's code with class30s{where}"
        ) from None
