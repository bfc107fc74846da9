"""Reads what each row gives `check`: its weather values, and any zone, date and station.

Headings and cells are read by `replay`'s own code, so 風速(m/s), 欠測 and a column of 品質情報 mean the same
in both commands. The difference is that each row stands alone here, and that a bad cell costs only itself.
"""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from kijun import vocabulary
from kijun.check import facts, names
from kijun.errors import InputError, KijunError
from kijun.prose.messages import bilingual, message
from kijun.readers import cell_values
from kijun.readers.observations import header, times
from kijun.readers.observations.columns import read_columns
from kijun.readers.observations.records import ObservedColumn
from kijun.readers.records import Record, RecordSheet
from kijun.replay import series

_ZONE_HEADINGS = ("zone", "zones", "地域区分")
# A message lists at most this many columns.
_LISTED = 30


@dataclass
class RowValues:
    """What one row states. `faults` say which cells were left out. If `is_usable` is false, so is the row."""

    values: dict[str, facts.Value] = field(default_factory=dict)
    zones: tuple[str, ...] = ()
    date: datetime.date | None = None
    stations: tuple[str, ...] = ()
    faults: list[str] = field(default_factory=list)
    is_usable: bool = True


@dataclass(frozen=True)
class _ValueColumn:
    """A column under `check`'s name for it. `read` gives a cell's value, or raises KijunError."""

    name: str
    cells: Sequence[str]
    read: Callable[[str], facts.Value]


def _quantities_like(heading: str) -> list[str]:
    """Up to three quantities that a heading may be short for, as "wind" is for mean-wind-speed.

    A name's last word is not enough, because it does not say what was measured. A station's "pressure" is
    not a typhoon's central-pressure, and its "height" is not significant-wave-height.
    """
    word = names.folded(heading)
    if len(word) <= 3:
        return []
    return [name for name in vocabulary.quantities() if word in name and word not in name.split("-")[-1]][:3]


class ValueReader:
    """Reads the rows of one sheet. `kept` are its columns, without those that an earlier join added."""

    def __init__(self, sheet: RecordSheet, kept: Sequence[int], language: str) -> None:
        self._sheet = sheet
        self._language = language
        headings = sheet.headings
        self._when = header.time_columns(headings)
        self._stations = header.station_columns(headings)
        self._zones = [index for index in kept if header.heading_key(headings[index]) in _ZONE_HEADINGS]
        places = (sheet.places.code, *sheet.places.address, sheet.places.lat, sheet.places.lon)
        self._context = sorted({*self._when.values(), *self._stations, *self._zones})
        self._others = [index for index in kept if index not in (*places, *self._context)]
        self._statements = facts.statement_names(())
        self._daily: bool | None = None
        # The heading of each column of values by `check`'s name, and the other columns. `read` fills both.
        self.used: dict[str, str] = {}
        self.ignored: dict[str, None] = {}

    def read(self, records: Sequence[Record]) -> list[RowValues]:
        """Reads a batch of rows. Raises InputError if no column holds values, or if a heading is wrong."""
        rows = [self._circumstances(record) for record in records]
        for column in self._columns(records):
            read = cache(column.read)
            for row, cell in zip(rows, column.cells, strict=True):
                try:
                    if cell:
                        row.values[column.name] = read(cell)
                except KijunError as error:
                    cause = error.text(self._language)
                    row.faults.append(message(self._language, "join.bad-value", cause=cause))
        return rows

    def notes(self) -> list[str]:
        """Says which columns were compared, and names all that were not."""
        language = self._language
        used = [name if name == heading else f"{heading} ({name})" for name, heading in self.used.items()]
        used += (self._sheet.headings[index] for index in self._context)
        found = [message(language, "join.values", names=", ".join(used))] if self.used else []
        if self.ignored:
            found.append(message(language, "join.ignored", names=self._ignored_names(language)))
        return found

    def _ignored_names(self, language: str) -> str:
        shown = []
        for heading in list(self.ignored)[:_LISTED]:
            near = _quantities_like(heading)
            shown.append(f"{heading} ({' / '.join(near)}?)" if near else heading)
        if len(self.ignored) > _LISTED:
            shown.append(message(language, "join.more", count=len(self.ignored) - _LISTED))
        return ", ".join(shown) or "-"

    def _circumstances(self, record: Record) -> RowValues:
        """Reads where and when a row's values are from."""
        zones = " ".join(record.cells[index] for index in self._zones)
        stations = (names.folded(record.cells[index]) for index in self._stations)
        row = RowValues(
            zones=tuple(word for word in re.split(r"[\s;]+", zones) if not cell_values.is_missing(word)),
            stations=tuple(filter(None, stations)),
            is_usable=not record.fault,
        )
        try:
            moment = self._moment(record)
            row.date = moment.day if moment else None
        except ValueError:
            text = " ".join(record.cells[index] for index in self._when.values())
            row.faults.append(message(self._language, "join.bad-date", text=text[:40]))
            row.is_usable = False
        return row

    def _moment(self, record: Record) -> cell_values.Moment | None:
        parts = {part: record.cells[index].strip() for part, index in self._when.items()}
        return times.row_moment(parts) if any(parts.values()) else None

    def _are_days(self, records: Sequence[Record]) -> bool:
        """Whether the rows are of whole days. 平均風速 is then a day's mean, which no wind criterion uses."""
        moments = []
        for record in records:
            try:
                moments.append(self._moment(record))
            except ValueError:
                continue
        dated = [moment for moment in moments if moment]
        return bool(dated) and not any(moment.seconds for moment in dated)

    def _columns(self, records: Sequence[Record]) -> list[_ValueColumn]:
        if self._daily is None:
            self._daily = self._are_days(records)
        [found] = read_columns(self._observations(records), daily=self._daily, hourly=False).values()
        self.ignored |= dict.fromkeys(heading.name for heading in found.unused)
        columns: dict[str, _ValueColumn] = {}
        for observed in found.columns:
            column = self._value_column(observed)
            if column is None:
                self.ignored[observed.heading.name] = None
            elif column.name in columns:
                raise InputError(self._sheet.source, names.why_refused("twice", name=column.name))
            else:
                columns[column.name] = column
                self.used[column.name] = observed.heading.name
        if not columns:
            cause = bilingual("join.error.no-values", names=self._ignored_names(self._language))
            raise InputError(self._sheet.source, cause)
        return list(columns.values())

    def _observations(self, records: Sequence[Record]) -> header.Observations:
        """The columns that may hold values, in the form that `replay`'s reader takes."""
        headings, *subheadings = self._sheet.header_rows
        wanted = set(self._others)

        def others(cells: Sequence[str]) -> list[str]:
            # The remaining columns are emptied and not removed, so that messages give true column numbers.
            return [cell.strip() if index in wanted else "" for index, cell in enumerate(cells)]

        return header.Observations(
            source=self._sheet.source,
            header=others(headings),
            header_line=len(self._sheet.title_rows) + 1,
            above=(),
            subheadings=[others(row) for row in subheadings],
            when={},
            station_column=None,
            lines=[record.line for record in records],
            rows=[() if record.fault else others(record.cells) for record in records],
            totals=(),
            has_download_line=False,
            decimal_comma=False,
        )

    def _value_column(self, column: ObservedColumn) -> _ValueColumn | None:
        if "/" in column.name and not column.plain:
            # This is a day's total or extreme. It is used only if `check` itself knows the heading.
            if self._sheet.header_rows[1:]:
                return None
            column = replace(column, name=column.heading.name, plain=True)
        word = series.column_word(column)
        if column.plain and (name := self._statements.get(word)):
            answers = cell_values.plain_answers(list(column.cells))
            return _ValueColumn(name, answers, partial(facts.yes_or_no, name))
        if word in (names.MESH.name, names.RIVER.name):
            return _ValueColumn(word, column.cells, str)
        name = series.column_number_name(self._sheet.source, column)
        if name in ("", names.LAT.name, names.LON.name):
            return None
        cells = series.as_numbers(column, name).cells
        return _ValueColumn(name, cells, partial(series.read_number, name, column.scale))
