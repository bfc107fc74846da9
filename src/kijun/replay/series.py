"""Joins files of observations into one station's series of checked values."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Protocol, TypeVar, runtime_checkable

from kijun import vocabulary
from kijun.check import facts, names
from kijun.errors import KijunError
from kijun.model.areas import Edition, Station
from kijun.model.conditions import canonical
from kijun.prose.messages import message
from kijun.prose.phrases import listed
from kijun.readers import cell_values
from kijun.readers.observations import read_records
from kijun.readers.observations.records import (
    DAY,
    HOUR,
    MAX_STEPS,
    ColumnHeading,
    ObservedColumn,
    StationRecord,
    UnusableObservations,
    day_of,
    moment,
)
from kijun.readers.observations.tabular import read_tabular
from kijun.replay.refusals import worded
from kijun.replay.stations import station_key

V = TypeVar("V", Decimal, bool)

MAX_FILES = 2_000
MAX_TOTAL_BYTES = 500_000_000
_LISTED = 30
_SHORTEST_STEP = 10
_ENDLESS_FOG_STEPS, _ENDLESS_FOG_METRES = 3, 100
# From here on, a number that is all nines is a logger's code for a missing value, by unit.
_CODES_FROM = {"℃": 99, "m/s": 99, "cm": 999, "mm": 999}

_WITH_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]")


@runtime_checkable
class DataFrameLike(Protocol):
    """A pandas DataFrame, without the need to import pandas."""

    def __len__(self) -> int: ...
    def to_csv(self) -> str: ...


@dataclass
class StationSeries:
    """Values by name, and then by the minute at which their step ends. `step` is the usual one's length."""

    station: str = ""
    daily: bool = False
    step: int = DAY
    ends: list[int] = field(default_factory=list)
    numbers: dict[str, dict[int, Decimal]] = field(default_factory=dict)
    statements: dict[str, dict[int, bool]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def days(self) -> list[datetime.date]:
        """Each day that has a step, in order."""
        return [datetime.date.fromordinal(day) for day in dict.fromkeys(map(day_of, self.ends))]


def read_series(
    sources: Sequence[Path | DataFrameLike], edition: Edition, station: str, language: str
) -> StationSeries:
    """Raises InputError for a bad file, and KijunError for files that are not one series."""
    try:
        series = _joined(_within_limits(sources), edition, station, language)
    except UnusableObservations as error:
        raise worded(error) from None
    series.warnings = [*dict.fromkeys(series.warnings), *_likely_slips(series, language)]
    return series


def _joined(
    sources: Sequence[Path | DataFrameLike], edition: Edition, station: str, language: str
) -> StationSeries:
    sayings = facts.statement_names(names.inputs(edition))
    series, ends = StationSeries(), set[int]()
    first: StationRecord | None = None
    unused: list[ColumnHeading] = []
    for source in sources:
        for record in _chosen(_records(source), station, edition.stations):
            first = first or record
            if record.daily != first.daily:
                raise UnusableObservations(
                    record.source, "daily" if record.daily else "finer", other=first.source
                )
            series.station = series.station or record.station
            both = {station_key(each, edition.stations) for each in (series.station, record.station) if each}
            if len(both) > 1:
                raise UnusableObservations(
                    record.source, "two-stations", own=record.station, other=series.station
                )
            ends.update(record.ends)
            if len(ends) > MAX_STEPS:
                raise UnusableObservations(record.source, "steps", limit=MAX_STEPS)
            unused += _add(series, record, sayings, language)
    assert first
    if unused:
        series.notes.append(_unused(unused, language))
    series.station = series.station or station
    series.daily, series.ends = first.daily, sorted(ends)
    if not series.daily:
        gaps = Counter(later - earlier for earlier, later in pairwise(series.ends))
        series.step = min(HOUR, gaps.most_common(1)[0][0]) if gaps else _SHORTEST_STEP
    return series


def _likely_slips(series: StationSeries, language: str) -> Iterator[str]:
    numbers = series.numbers
    for name, quantity in vocabulary.quantities().items():
        if quantity.sums_over_window and name in numbers:
            yield message(language, "replay.no-window", name=name, hours=24 if series.daily else 1)
    if "daily-mean-wind-speed" in numbers and not numbers.keys() & {"mean-wind-speed", "mean-wind-speed/max"}:
        yield message(language, "replay.daily-wind")
    sight = numbers.get("visibility", {}).values()
    if len(sight) >= _ENDLESS_FOG_STEPS and max(sight) < _ENDLESS_FOG_METRES:
        yield message(language, "replay.kilometres", metres=_ENDLESS_FOG_METRES)


def _within_limits(sources: Sequence[Path | DataFrameLike]) -> Sequence[Path | DataFrameLike]:
    if not 0 < len(sources) <= MAX_FILES:
        raise UnusableObservations("", "files", limit=MAX_FILES, given=len(sources))
    if (
        sum(each.stat().st_size for each in sources if isinstance(each, Path) and each.is_file())
        > MAX_TOTAL_BYTES
    ):
        raise UnusableObservations("", "total", limit=MAX_TOTAL_BYTES)
    return sources


def _records(source: Path | DataFrameLike) -> list[StationRecord]:
    if isinstance(source, Path):
        return read_records(source)
    if len(source) > MAX_STEPS:
        raise UnusableObservations("DataFrame", "steps", limit=MAX_STEPS)
    # An index with no name is the time, unless a column is.
    header, _, rows = source.to_csv().partition("\n")
    try:
        return read_tabular("DataFrame", f"{header}\n{rows}".encode())
    except UnusableObservations as error:
        if error.line is not None or not header.startswith(","):
            raise
    return read_tabular("DataFrame", f"time{header}\n{rows}".encode())


def _chosen(
    records: Sequence[StationRecord], station: str, known: Sequence[Station]
) -> Sequence[StationRecord]:
    # A workbook may have one station's values on several sheets.
    present = list(dict.fromkeys(each.station for each in records))
    if len(present) == 1 and not (station and present[0]):
        return records
    wanted = station_key(names.folded(station), known)
    if station and (found := [each for each in records if station_key(each.station, known) == wanted]):
        return found
    shown = [name or "-" for name in present[:_LISTED]]
    if len(present) > _LISTED:
        shown.append("…")
    key = "no-station" if station else "stations"
    how = "replay.error.by-number" if records[0].station.isdigit() else "replay.error.by-name"
    raise UnusableObservations(
        records[0].source,
        key,
        station=station[:50],
        total=len(present),
        by=lambda tag: message(tag, how),
        listed=", ".join(shown),
    )


def _add(
    series: StationSeries, record: StationRecord, sayings: dict[str, str], language: str
) -> list[ColumnHeading]:
    """Adds a record's values, and gives the columns that are left out with no warning of their own.

    Files may overlap, as long as they agree.
    """
    ignored = []
    for column in record.columns:
        if column.plain and (name := sayings.get(_word(column))):
            answers = replace(column, cells=cell_values.plain_answers(list(column.cells)))
            _merge(series.statements.setdefault(name, {}), record, answers, partial(facts.yes_or_no, name))
        elif name := _number_name(record, column):
            read = partial(_number, name.partition("/")[0], column.scale)
            _merge(series.numbers.setdefault(name, {}), record, _as_numbers(column, name), read)
        else:
            ignored.append(column)
    if len(ignored) == len(record.columns):
        raise UnusableObservations(
            record.source,
            "no-element",
            ignored=lambda tag: "".join(f"\n{_ignored(record, each, tag)}" for each in ignored[:_LISTED]),
        )
    series.warnings += (_ignored(record, column, language) for column in ignored[:_LISTED])
    series.warnings += (
        message(language, f"replay.read.{remark.key}", file=record.source, **remark.values)
        for remark in record.remarks
    )
    return [*record.unused, *(column.heading for column in ignored[_LISTED:])]


def _unused(headings: Sequence[ColumnHeading], language: str) -> str:
    called = (each.name or message(language, "replay.error.column", number=each.number) for each in headings)
    return message(language, "replay.unused", names=listed(list(dict.fromkeys(called)), language))


def _as_numbers(column: ObservedColumn, name: str) -> ObservedColumn:
    """The column with its numbers spelt plainly, and its missing values empty."""
    plain = {}
    for cell in set(column.cells):
        text = "" if cell_values.is_missing(cell) else cell_values.plain_number(cell)
        nothing_fell = text == cell_values.NO_PHENOMENON and name.startswith(("rain", "snow"))
        plain[cell] = "0" if nothing_fell else text
    return replace(column, cells=[plain[cell] for cell in column.cells])


def _number(name: str, scale: int, cell: str) -> Decimal:
    value = facts.number(name, cell, scale)
    codes_from = _CODES_FROM.get(facts.unit_of(name))
    if codes_from and abs(value) >= codes_from and not canonical(value).strip("-9."):
        raise KijunError.worded(lambda language: message(language, "replay.error.nines", text=cell))
    return value


def _ignored(record: StationRecord, column: ObservedColumn, language: str) -> str:
    near = names.suggestion(names.folded(column.name[:50]), vocabulary.quantities())
    hint = message(language, "checked.near", words=message(language, "checked.or").join(near)) if near else ""
    return message(language, "replay.ignored", file=record.source, name=column.name[:50], hint=hint)


def _word(column: ObservedColumn) -> str:
    """Programs and people write mean_wind_speed and Mean wind speed."""
    return re.sub("(?<=[a-z])[ _](?=[a-z0-9])", "-", names.folded(column.name[: facts.MAX_LENGTH]))


def _number_name(record: StationRecord, column: ObservedColumn) -> str:
    if not column.plain:
        return column.name
    word = _word(column)
    if name := facts.number_name(word):
        return name
    found = _WITH_UNIT.fullmatch(word)
    name = facts.number_name(found[1]) if found else ""
    if found and name and not facts.is_unit(name, found[2]):
        raise UnusableObservations(record.source, "unit", None, column.heading, name=name, unit=found[2])
    return name


def _each(record: StationRecord, column: ObservedColumn, read: Callable[[str], V]) -> dict[str, V]:
    """Each distinct cell is read once."""
    values = {}
    for cell in filter(None, dict.fromkeys(column.cells)):
        try:
            values[cell] = read(cell)
        except KijunError as error:
            raise _error(record, column, column.cells.index(cell), "value", cause=error.text) from None
    return values


def _error(
    record: StationRecord, column: ObservedColumn, row: int, key: str, **values: object
) -> UnusableObservations:
    line, heading = record.lines[row], column.heading
    if not line:
        heading = ColumnHeading(
            name=f"{moment(record.ends[row], record.daily):%Y-%m-%d %H:%M}, {heading.name}"
        )
    return UnusableObservations(record.source, key, line, heading, **values)


def _merge(
    known: dict[int, V], record: StationRecord, column: ObservedColumn, read: Callable[[str], V]
) -> None:
    values = _each(record, column, read)
    for row, (end, cell) in enumerate(zip(record.ends, column.cells, strict=True)):
        if cell and known.setdefault(end, values[cell]) != values[cell]:
            raise _error(record, column, row, "differs", text=cell, other=known[end])
