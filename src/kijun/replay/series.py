"""Joins files of observations into one station's series of validated values.

`kijun.readers.observations` gives each file's columns as text. `read_series` picks the station, finds which
of `check`'s names each column stands for, reads the numbers by `check`'s rules, and joins the files. It
refuses files that are from two stations or that disagree. A column that it does not use is always named.
"""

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
from kijun.errors import Bilingual, InputError, KijunError
from kijun.model.areas import Edition, Station
from kijun.model.conditions import canonical
from kijun.prose.messages import bilingual, message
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
    day_of,
    in_column,
    moment,
)
from kijun.readers.observations.tabular import read_tabular
from kijun.replay.stations import station_key

V = TypeVar("V", Decimal, bool)

MAX_FILES = 2_000
MAX_TOTAL_BYTES = 500_000_000
# A message lists at most this many columns or stations.
_LISTED = 30
# The step, in minutes, that is assumed for a series with only one reading.
_SHORTEST_STEP = 10
# If at least 3 visibilities are given and all are under 100, they are probably kilometres and not metres.
_ENDLESS_FOG_STEPS, _ENDLESS_FOG_METRES = 3, 100
# Loggers write 99.9 or -999 for a missing value. For each unit, a number that is all nines is refused if it
# is at least this large.
_CODES_FROM = {"℃": 99, "m/s": 99, "cm": 999, "mm": 999}

_WITH_UNIT = re.compile(r"(.+?) ?[(\[]([^()\[\]]+)[)\]]")


@runtime_checkable
class DataFrameLike(Protocol):
    """A pandas DataFrame, without the need to import pandas."""

    def __len__(self) -> int: ...
    def to_csv(self) -> str: ...


@dataclass
class StationSeries:
    """One station's observations.

    `ends` has the minute at which each step ends, in order, and `step` is the usual length of a step in
    minutes. `numbers` and `statements` are keyed by name and then by a step's end.
    A missing value has no entry.
    """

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
    """Reads and joins files. Raises InputError for a bad file, and KijunError if there are too many."""
    series = _joined(_within_limits(sources), edition, station, language)
    series.warnings = [*dict.fromkeys(series.warnings), *_likely_slips(series, language)]
    return series


def _joined(
    sources: Sequence[Path | DataFrameLike], edition: Edition, station: str, language: str
) -> StationSeries:
    statement_spellings = facts.statement_names(names.inputs(edition))
    series, ends = StationSeries(), set[int]()
    first: StationRecord | None = None
    unused: list[ColumnHeading] = []
    for source in sources:
        for record in _chosen(_records(source), station, edition.stations):
            first = first or record
            if record.daily != first.daily:
                key = "replay.error.daily" if record.daily else "replay.error.finer"
                raise InputError(record.source, bilingual(key, other=first.source))
            series.station = series.station or record.station
            _require_same_station(record, series.station, edition.stations)
            ends.update(record.ends)
            if len(ends) > MAX_STEPS:
                raise InputError(record.source, bilingual("replay.error.steps", limit=MAX_STEPS))
            unused += _add(series, record, statement_spellings, language)
    assert first
    if unused:
        series.notes.append(_unused(unused, language))
    series.station = series.station or station
    series.daily, series.ends = first.daily, sorted(ends)
    if not series.daily:
        gaps = Counter(later - earlier for earlier, later in pairwise(series.ends))
        series.step = min(HOUR, gaps.most_common(1)[0][0]) if gaps else _SHORTEST_STEP
    return series


def _require_same_station(record: StationRecord, station: str, known: Sequence[Station]) -> None:
    """Refuses a record from another station than the earlier ones. One that names no station is accepted."""
    if record.station and station_key(record.station, known) != station_key(station, known):
        cause = bilingual("replay.error.two-stations", own=record.station, other=station)
        raise InputError(record.source, cause)


def _likely_slips(series: StationSeries, language: str) -> Iterator[str]:
    """Warns of columns that are valid but probably not what the user meant."""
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
        raise KijunError(bilingual("replay.error.files", limit=MAX_FILES, given=len(sources)))
    files = (each for each in sources if isinstance(each, Path) and each.is_file())
    if sum(file.stat().st_size for file in files) > MAX_TOTAL_BYTES:
        raise KijunError(bilingual("replay.error.total", limit=MAX_TOTAL_BYTES))
    return sources


def _records(source: Path | DataFrameLike) -> list[StationRecord]:
    if isinstance(source, Path):
        return read_records(source)
    if len(source) > MAX_STEPS:
        raise InputError("DataFrame", bilingual("replay.error.steps", limit=MAX_STEPS))
    # pandas gives an unnamed index an empty heading. If no column holds the time, the index is taken to.
    header, _, rows = source.to_csv().partition("\n")
    try:
        return read_tabular("DataFrame", f"{header}\n{rows}".encode())
    except InputError as error:
        if error.line is not None or not header.startswith(","):
            raise
    return read_tabular("DataFrame", f"time{header}\n{rows}".encode())


def _chosen(
    records: Sequence[StationRecord], station: str, known: Sequence[Station]
) -> Sequence[StationRecord]:
    """Returns a file's records for the wanted station. A file with several stations needs one to be named."""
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
    key = "replay.error.no-station" if station else "replay.error.stations"
    how = "replay.error.by-number" if records[0].station.isdigit() else "replay.error.by-name"
    cause = bilingual(
        key, station=station[:50], total=len(present), by=bilingual(how), listed=", ".join(shown)
    )
    raise InputError(records[0].source, cause)


def _add(
    series: StationSeries, record: StationRecord, statement_spellings: dict[str, str], language: str
) -> list[ColumnHeading]:
    """Adds a record's values to the series. Files may overlap, as long as they agree.

    It returns the unused columns that got no warning of their own, so that one note can name them all.
    """
    ignored = []
    for column in record.columns:
        if column.plain and (name := statement_spellings.get(column_word(column))):
            answers = replace(column, cells=cell_values.plain_answers(list(column.cells)))
            _merge(series.statements.setdefault(name, {}), record, answers, partial(facts.yes_or_no, name))
        elif name := column_number_name(record.source, column):
            read = partial(read_number, name.partition("/")[0], column.scale)
            _merge(series.numbers.setdefault(name, {}), record, as_numbers(column, name), read)
        else:
            ignored.append(column)
    if len(ignored) == len(record.columns):

        def each_on_a_line(language: str) -> str:
            return "".join(f"\n{_ignored(record, each, language)}" for each in ignored[:_LISTED])

        cause = bilingual("replay.error.no-element", ignored=Bilingual.of(each_on_a_line))
        raise InputError(record.source, cause)
    series.warnings += (_ignored(record, column, language) for column in ignored[:_LISTED])
    series.warnings += (
        message(language, f"replay.read.{remark.key}", file=record.source, **remark.values)
        for remark in record.remarks
    )
    return [*record.unused, *(column.heading for column in ignored[_LISTED:])]


def _unused(headings: Sequence[ColumnHeading], language: str) -> str:
    called = (each.name or message(language, "replay.error.column", number=each.number) for each in headings)
    return message(language, "replay.unused", names=listed(list(dict.fromkeys(called)), language))


def as_numbers(column: ObservedColumn, name: str) -> ObservedColumn:
    """Returns the column with plainly spelt numbers. A missing value is empty, and no rain or snow is 0."""
    plain = {}
    for cell in set(column.cells):
        text = "" if cell_values.is_missing(cell) else cell_values.plain_number(cell)
        nothing_fell = text == cell_values.NO_PHENOMENON and name.startswith(("rain", "snow"))
        plain[cell] = "0" if nothing_fell else text
    return replace(column, cells=[plain[cell] for cell in column.cells])


def read_number(name: str, scale: int, cell: str) -> Decimal:
    """Reads a cell as `check` reads a number, but refuses a logger's code for no value, such as 999."""
    value = facts.number(name, cell, scale)
    codes_from = _CODES_FROM.get(facts.unit_of(name))
    if codes_from and abs(value) >= codes_from and not canonical(value).strip("-9."):
        raise KijunError(bilingual("replay.error.nines", text=cell))
    return value


def _ignored(record: StationRecord, column: ObservedColumn, language: str) -> str:
    near = names.suggestion(names.folded(column.name[:50]), vocabulary.quantities())
    hint = names.did_you_mean(near, language)
    return message(language, "replay.ignored", file=record.source, name=column.name[:50], hint=hint)


def column_word(column: ObservedColumn) -> str:
    """Folds a heading so that mean_wind_speed and Mean wind speed both become mean-wind-speed."""
    return re.sub("(?<=[a-z])[ _](?=[a-z0-9])", "-", names.folded(column.name[: facts.MAX_LENGTH]))


def column_number_name(source: str, column: ObservedColumn) -> str:
    """Returns the name of a column's number, or an empty string. A wrong unit in its heading is refused."""
    if not column.plain:
        return column.name
    word = column_word(column)
    if name := facts.number_name(word):
        return name
    found = _WITH_UNIT.fullmatch(word)
    name = facts.number_name(found[1]) if found else ""
    if found and name and not facts.is_unit(name, found[2]):
        cause = bilingual("replay.error.unit", name=name, unit=found[2])
        raise InputError(source, in_column(column.heading, cause))
    return name


def _read_cells(record: StationRecord, column: ObservedColumn, read: Callable[[str], V]) -> dict[str, V]:
    """Maps each distinct cell of a column to its value, so that each is read only once."""
    values = {}
    for cell in filter(None, dict.fromkeys(column.cells)):
        try:
            values[cell] = read(cell)
        except KijunError as error:
            raise _cell_error(record, column, column.cells.index(cell), Bilingual.of(error.text)) from None
    return values


def _cell_error(record: StationRecord, column: ObservedColumn, row: int, cause: Bilingual) -> InputError:
    """Makes the error for one cell. A JSON file has no line numbers, so its cell is named by its time."""
    line, heading = record.lines[row], column.heading
    if not line:
        heading = ColumnHeading(
            name=f"{moment(record.ends[row], record.daily):%Y-%m-%d %H:%M}, {heading.name}"
        )
    return InputError(record.source, in_column(heading, cause), line)


def _merge(
    known: dict[int, V], record: StationRecord, column: ObservedColumn, read: Callable[[str], V]
) -> None:
    """Adds a column's values to `known`, and refuses one that differs from an earlier file's."""
    values = _read_cells(record, column, read)
    for row, (end, cell) in enumerate(zip(record.ends, column.cells, strict=True)):
        if cell and known.setdefault(end, values[cell]) != values[cell]:
            raise _cell_error(
                record, column, row, bilingual("replay.error.differs", text=cell, other=known[end])
            )
