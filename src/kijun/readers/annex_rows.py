"""Turns the rows of an annex into values, by area and by 1 km cell.

`annex` gives each row to `Rows.add`. Rows that repeat a cell are merged. If they disagree, the value becomes
unknown, since we cannot tell which row is right. A field that is not a number refuses the whole file.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from operator import itemgetter
from typing import TypeVar

from kijun.errors import InputError
from kijun.model.annexes import NO_POINT, Gap, Place, Value, pack_curve
from kijun.model.conditions import canonical
from kijun.model.grids import CURVE, CURVE_POINTS
from kijun.model.mesh import is_mesh_code
from kijun.readers.annex_layout import Layout, is_ditto, plain
from kijun.readers.markup import spreadsheet_code

MAX_MESSAGES = 100

_NUMBER = re.compile(r"[0-9]{1,4}(\.[0-9]{1,6})?")
_NO_VALUE = re.compile(r"-|-1(\.0+)?")
_SCIENTIFIC = re.compile(r"-?[0-9](\.[0-9]{1,17})?[Ee][+-]?[0-9]{1,2}")
_DECIMAL_COMMA = re.compile(r",(?=[0-9]{1,2}$)")
# Stands for a blank field while a curve is packed, so that one search of its bytes finds any blank.
_BLANK_POINT = -2
_BLANK_BYTES = _BLANK_POINT.to_bytes(2, "little", signed=True)
_NO_CURVE = pack_curve([NO_POINT] * CURVE_POINTS)

_Parsed = TypeVar("_Parsed")


class _BadField(Exception):
    """Raised with two arguments: a field's text, and a description of what was expected there."""


class _Memo(dict[str, _Parsed]):
    """Parses each distinct text only once. A prefecture's million fields have a few hundred texts."""

    def __init__(self, parse: Callable[[str], _Parsed]) -> None:
        self._parse = parse

    def __missing__(self, field: str) -> _Parsed:
        self[field] = parsed = self._parse(field)
        return parsed


def _unspaced(field: str) -> str:
    """A field in plain characters. A space between two digits stays, so that 1 2 never reads as 12."""
    return " ".join(map(plain, field.split()))


def _number(field: str, places: int = 1) -> Decimal | Gap:
    """Reads a number, a dash for no value, or a blank. `places` is how many decimals JMA may write."""
    text = _unspaced(field)
    if not text:
        return Gap.UNKNOWN
    # A comma before three digits may be a separator of thousands, and stays an error.
    text = _DECIMAL_COMMA.sub(".", text.removeprefix("'"))
    if _SCIENTIFIC.fullmatch(text):
        if Decimal(text) != -1 and int(Decimal(text).as_tuple().exponent) > -places:
            raise _BadField(field, "a number with all its digits: a spreadsheet may have rounded it")
        text = canonical(Decimal(text))
    if _NO_VALUE.fullmatch(text):
        return Gap.NO_VALUE
    # NFKC would also make digits of ① and ², which are marks.
    if not _NUMBER.fullmatch(text) or any(char.isnumeric() and not char.isdecimal() for char in field):
        raise _BadField(field, "a number from 0 to 9999, or － for no value")
    return Decimal(canonical(Decimal(text)))


def _point(field: str) -> int:
    number = _number(field, places=0)
    if isinstance(number, Gap):
        return NO_POINT if number is Gap.NO_VALUE else _BLANK_POINT
    if number != int(number):
        raise _BadField(field, "a whole number")
    return int(number)


def _code(field: str, digits: int, what: str) -> str:
    if code := spreadsheet_code(field.strip(), digits):
        return code
    raise _BadField(field, what)


def _cell(field: str) -> str:
    if is_mesh_code(field):
        return field
    if is_mesh_code(code := spreadsheet_code(field.strip(), 8)):
        return code
    raise _BadField(field, "the eight-digit code of a 1 km cell in Japan")


class Messages:
    """Keeps the first `MAX_MESSAGES` messages about a file, and counts the rest."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._kept: list[str] = []
        self._more = 0

    def add(self, line: int, message: str) -> None:
        if len(self._kept) < MAX_MESSAGES:
            self._kept.append(f"{self._file}:{line}: {message}")
        else:
            self._more += 1

    def all(self) -> tuple[str, ...]:
        if not self._more:
            return tuple(self._kept)
        return (*self._kept, f"{self._file}: and {self._more:,} more like these")


class Rows:
    """Collects a file's rows. `areas` and `river_names` are keyed by area code.

    `runoff_fields` has each distinct text in the columns of runoff values.
    """

    def __init__(self, file: str, layout: Layout) -> None:
        self.areas: dict[str, dict[Place, tuple[Value, ...]]] = defaultdict(dict)
        self.river_names: dict[str, dict[str, str]] = defaultdict(dict)
        self.runoff_fields: set[str] = set()
        self.warnings = Messages(file)
        self.conflicts = Messages(file)
        self._file = file
        self._layout = layout
        self._runoff_columns = layout.runoff_columns
        self._first: dict[tuple[str, Place], tuple[int, tuple[Value, ...]]] = {}
        self._shared: dict[tuple[Value, ...], tuple[Value, ...]] = {}
        self._area_codes = _Memo(lambda field: _code(field, 7, "a seven-digit area code"))
        self._river_codes = _Memo(lambda field: _code(field, 8, "an eight-digit river number"))
        self._numbers = _Memo(_number)
        self._points = _Memo(_point)
        curves = any(series.quantities == CURVE for series in layout.series)
        self._curve_fields = itemgetter(*layout.values[0]) if curves else None

    def add(self, row: Sequence[str], line: int) -> None:
        layout = self._layout
        width = len(layout.header)
        if len(row) < width or "".join(row[width:]).strip():
            cause = "is cut off" if len(row) < width else "has too many fields"
            raise InputError(self._file, f"the row {cause}: {len(row)} fields under {width} headings", line)
        try:
            area = self._area_codes[row[layout.area]]
            # An area is recorded even if its only row says that it has no cells.
            self.areas.setdefault(area, {})
            if not layout.series and _NO_VALUE.fullmatch(plain(row[layout.cell])):
                return
            river = "" if layout.river is None else self._river_codes[row[layout.river]]
            place = (_cell(row[layout.cell]), river)
            values = self._values(row)
        except _BadField as bad:
            field, expected = bad.args
            heading = layout.header[row.index(field)]
            raise InputError(
                self._file, f"{field[:40]!r} under {heading[:60]!r} is not {expected}", line
            ) from None
        for column in self._runoff_columns:
            self.runoff_fields.add(row[column])
        if Gap.UNKNOWN in values:
            self.warnings.add(line, f"{_name(area, place)} has a blank or half a value; it stays unknown")
        if layout.river_name is not None:
            self._name_river(area, river, row[layout.river_name].strip(), line)
        self._store(area, place, values, line)

    def _store(self, area: str, place: Place, values: tuple[Value, ...], line: int) -> None:
        """Keeps a row's values. If the place has had a row before, keeps only those that agree with it."""
        rows = self.areas[area]
        first_line, first = self._first.setdefault((area, place), (line, values))
        if values != first:
            self.conflicts.add(
                line,
                f"{_name(area, place)} has other values here than on line {first_line}; neither is published",
            )
        if first_line != line:
            values = tuple(
                new if new == old else Gap.UNKNOWN for new, old in zip(values, rows[place], strict=True)
            )
        # Many cells have the same values, and share one tuple to save memory.
        rows[place] = self._shared.setdefault(values, values)

    def runoff_has_points(self) -> bool:
        """Whether any runoff value is written with a decimal point or comma, even if only as 12.0."""
        numbers = (field for field in self.runoff_fields if self._numbers[field] is not Gap.NO_VALUE)
        return any(re.search("[.,]", plain(field)) for field in numbers)

    def _values(self, row: Sequence[str]) -> tuple[Value, ...]:
        if self._curve_fields:
            curve = pack_curve(map(self._points.__getitem__, self._curve_fields(row)))
            if _BLANK_BYTES in curve and any(not field.strip() for field in self._curve_fields(row)):
                return (Gap.UNKNOWN,)
            return (Gap.NO_VALUE if curve == _NO_CURVE else curve,)
        return tuple(
            [_together([self._numbers[row[column]] for column in each]) for each in self._layout.values]
        )

    def _name_river(self, area: str, river: str, name: str, line: int) -> None:
        # The river's number says which river it is, so a ditto mark adds nothing to an earlier row.
        if not name or is_ditto(name) or _NO_VALUE.fullmatch(name if name.isalpha() else plain(name)):
            return
        if not name.replace("\u3000", " ").isprintable():
            raise InputError(self._file, f"the river name {name[:40]!r} holds a control character", line)
        known = self.river_names[area].setdefault(river, name)
        if known != name:
            self.warnings.add(line, f"river {river} is {name!r} here; its earlier name {known!r} is kept")


def _together(numbers: list[Decimal | Gap]) -> Value:
    """Combines the fields of one value. Half of a compound value says nothing, and so is unknown."""
    found = tuple([number for number in numbers if not isinstance(number, Gap)])
    if len(found) == len(numbers):
        return found
    return Gap.NO_VALUE if all(number is Gap.NO_VALUE for number in numbers) else Gap.UNKNOWN


def _name(area: str, place: Place) -> str:
    cell, river = place
    if river:
        return f"cell {cell}, river {river}, of area {area}"
    return f"cell {cell} of area {area}"
