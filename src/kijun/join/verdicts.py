"""Gives each row's verdicts, by calling `check` once for every area that the row may be in.

A warning kind is met only if it is met in all of those areas. It is unknown if it is unknown in one, or if
it is met in some and not in others.
"""

import datetime
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from kijun import vocabulary
from kijun.check import facts, names
from kijun.check.verdicts import Verdict, check
from kijun.dataset.catalog import Catalog
from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.in_force import EditionStatus, choose_edition
from kijun.dataset.matching import MatchedRows, PlaceMatch
from kijun.errors import KijunError
from kijun.join.columns import can_be_judged
from kijun.join.values import RowValues, ValueReader
from kijun.model.areas import Area, Edition
from kijun.progress import Progress
from kijun.prose.messages import message
from kijun.readers.records import Record
from kijun.replay.stations import own_and_other_stations

# How many checks are remembered. Many rows of a sheet often have the same area and values.
_REMEMBERED = 20_000


class RowVerdicts(NamedTuple):
    """The codes of the warning kinds that are met and of those that are unknown, and what to say of them."""

    met: frozenset[str] = frozenset()
    unknown: frozenset[str] = frozenset()
    caveats: tuple[str, ...] = ()


class _RowStatement(NamedTuple):
    """Everything that a row gives `check`, in a form that can be the key of a cache."""

    values: tuple[tuple[str, facts.Value], ...]
    zones: tuple[str, ...]
    date: datetime.date | None
    stations: tuple[str, ...]


class RowChecker:
    """Checks the rows of one sheet. `zones` are for the rows that give no zone of their own."""

    def __init__(
        self,
        catalog: Catalog,
        gazetteer: Gazetteer,
        reader: ValueReader,
        zones: Sequence[str],
        as_of: datetime.date | None,
        language: str,
    ) -> None:
        self._catalog = catalog
        self._gazetteer = gazetteer
        self._reader = reader
        self._zones = tuple(zones)
        self._as_of = as_of
        self._language = language
        self._in_area = lru_cache(_REMEMBERED)(self._check_area)
        self._given: set[str] = set()
        self._compared: set[str] = set()
        self._faulty_rows = 0
        self._first_fault = ""

    def verdicts(
        self, records: Sequence[Record], matched: MatchedRows, progress: Progress
    ) -> list[RowVerdicts]:
        """The verdicts of each row of a batch, in order. This is slow, so it reports its own progress."""
        rows = self._reader.read(records)
        found = [RowVerdicts()] * len(rows)
        # The catalog remembers only some tables, so the rows of one area are checked together.
        keys = [[area.key for area in place.candidates] for place in matched.places]
        stage = message(self._language, "join.checking")
        for done, index in enumerate(sorted(range(len(rows)), key=keys.__getitem__), 1):
            row = rows[index]
            _add_point(row, matched.lats[index], matched.lons[index])
            found[index] = self._check_row(row, matched.places[index])
            progress(stage, done, len(rows))
        for record, row in zip(records, rows, strict=True):
            if row.faults:
                self._faulty_rows += 1
                self._first_fault = self._first_fault or f"{record.line}: {row.faults[0]}"
        return found

    def notes(self) -> list[str]:
        return self._reader.notes()

    def warnings(self) -> list[str]:
        """Tells of values that had no effect, and of rows that could not be checked in full."""
        language, found = self._language, []
        idle = self._given - self._compared
        if unused := [heading for name, heading in self._reader.used.items() if name in idle]:
            found.append(message(language, "join.unused", names=", ".join(unused)))
        if self._faulty_rows:
            found.append(message(language, "join.faults", count=self._faulty_rows, first=self._first_fault))
        return found

    def _check_row(self, row: RowValues, place: PlaceMatch) -> RowVerdicts:
        if not can_be_judged(place, self._gazetteer):
            return RowVerdicts(caveats=(message(self._language, "join.not-checked"),))
        if row.is_usable:
            statement = _RowStatement(
                tuple(row.values.items()), row.zones or self._zones, row.date, row.stations
            )
            try:
                return _agreed([self._in_area(area, statement) for area in place.candidates], row.faults)
            except KijunError as error:
                row.faults.append(message(self._language, "join.refused", cause=error.text(self._language)))
        return RowVerdicts(unknown=frozenset(vocabulary.kinds()), caveats=tuple(row.faults))

    def _check_area(self, area: Area, statement: _RowStatement) -> RowVerdicts:
        language, values = self._language, dict(statement.values)
        doubts = []
        if statement.stations:
            edition = choose_edition(self._catalog, area, statement.date, as_of=self._as_of).edition
            values |= _station_answers(edition, statement)
            stated = {*values, *statement.zones}
            if unsure := [name for name in names.stations_in(edition.table.criteria) if name not in stated]:
                doubts.append(message(language, "join.stand-in", stations=", ".join(unsure)))
        report = check(
            self._catalog,
            area.key,
            values,
            zones=statement.zones,
            date=statement.date,
            as_of=self._as_of,
            language=language,
        )
        self._given.update(values)
        self._compared.update(values.keys() - report.unused)
        caveats = [*report.warnings, *doubts]
        if statement.date and report.edition_status is EditionStatus.IN_FORCE:
            shown = choose_edition(self._catalog, area, as_of=self._as_of).edition.table.as_of
            if shown != report.as_of:
                caveats.append(message(language, "join.other-edition", checked=report.as_of, shown=shown))
        met = [result for result in report.results if result.verdict is Verdict.MET]
        caveats += (message(language, "join.partial", code=each.code) for each in met if each.partial)
        return RowVerdicts(
            met=frozenset(result.code for result in met),
            unknown=frozenset(each.code for each in report.results if each.verdict is Verdict.UNKNOWN),
            caveats=tuple(caveats),
        )


def _add_point(row: RowValues, lat: float | None, lon: float | None) -> None:
    """Lets the row's point choose the 1 km cell of an annex, if the row has an index to compare with it."""
    has_index = any(name.endswith("-index") for name in row.values)
    if has_index and lat is not None and lon is not None and names.MESH.name not in row.values:
        row.values |= {names.LAT.name: str(lat), names.LON.name: str(lon)}


def _station_answers(edition: Edition, statement: _RowStatement) -> dict[str, bool]:
    """Says of each station that the table names whether the row's values are from it, as 根室=no does."""
    named = names.stations_in(edition.table.criteria)
    answers: dict[str, bool] = {}
    # Several stations may share a name, so what a number says is never overruled by a name.
    for station in sorted(statement.stations, key=lambda word: not word.isdigit()):
        own, others = own_and_other_stations(edition, station)
        answers = dict.fromkeys(others, False) | dict.fromkeys(own, True) | answers
    if any(zone in named for zone in statement.zones):
        return {}
    return {station: answers[station] for station in named if station in answers}


def _agreed(by_area: Sequence[RowVerdicts], faults: Sequence[str]) -> RowVerdicts:
    met = frozenset.intersection(*(each.met for each in by_area))
    possible = frozenset[str]().union(*(each.met | each.unknown for each in by_area))
    return RowVerdicts(met, possible - met, (*faults, *(text for each in by_area for text in each.caveats)))
