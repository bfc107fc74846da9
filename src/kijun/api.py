"""The functions that `import kijun` offers. docs/api.md is their manual.

Each calls the same code as the command of the same name. This module only adapts it to Python: it takes a
string or a path, and one item or a list; it returns rdflib objects; and it turns what the command would
print as a warning into a `KijunWarning`.
"""

import datetime
import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pyoxigraph import QueryResultsFormat, QueryTriples
from rdflib import Graph
from rdflib.query import Result

from kijun.building import bundled
from kijun.building.build import build_dataset
from kijun.building.conversion import convert
from kijun.building.one_query import with_files
from kijun.building.rendering import edition_document
from kijun.building.user_files import user_files
from kijun.check import verdicts as checking
from kijun.dataset.in_force import ChosenEdition, EditionStatus, choose_edition
from kijun.dataset.querying import run_query
from kijun.diffing import report as diffing
from kijun.errors import InputError, KijunError, KijunWarning
from kijun.explain import bulletins
from kijun.explain.documents import ExplanationJson
from kijun.flat import documents
from kijun.model.tables import Table
from kijun.parsing import files
from kijun.query.evaluation import query_errors
from kijun.query.federation import relayed
from kijun.rdf.graphs import from_ntriples, from_triples
from kijun.rdf.iris import DEFAULT_BASE
from kijun.readers.bulletin import read_bulletins
from kijun.replay import report as replaying
from kijun.replay.series import DataFrameLike

StrPath: TypeAlias = str | PathLike[str]


def read_tables(path: StrPath) -> list[Table]:
    """Every criteria table in a file of any supported format. Raises InputError."""
    return files.read_tables(Path(path))


def read_table(path: StrPath) -> Table:
    """The one table in a file. Raises InputError, also if there are several."""
    tables = read_tables(path)
    if len(tables) > 1:
        raise InputError(str(path), f"holds {len(tables)} tables: use read_tables")
    return tables[0]


def to_graph(path: StrPath, *, base: str = DEFAULT_BASE, reference: StrPath | None = None) -> Graph:
    """A file's tables as a validated rdflib graph, as `kijun convert` gives them."""
    document, notes = convert(Path(path), "nt", base, _path(reference))
    _warn(notes)
    return from_ntriples(document)


class Dataset:
    """A built dataset, read-only. Get one from `build` or `open_dataset`."""

    def __init__(self, path: StrPath | None = None) -> None:
        self._opened = bundled.open_dataset(path)

    def __repr__(self) -> str:
        return f"<kijun.Dataset of {self._opened.manifest.areas:,} areas at {self.path}>"

    @property
    def path(self) -> Path:
        return self._opened.path

    @property
    def base(self) -> str:
        """The IRI that the dataset's own IRIs start with, such as that of each area and table."""
        return self._opened.manifest.base

    def query(
        self,
        query: StrPath,
        *,
        with_data: StrPath | Iterable[StrPath] | Mapping[str, StrPath] = (),
        allow_service: str | Sequence[str] = (),
    ) -> Result:
        """Runs a SPARQL query, given as text, as a file, or as an example's name. Raises QueryError.

        `with_data` adds files for this query only: a "[NAME=]FILE", a list of them, or a dict from names
        to files. `allow_service` names the endpoints that the query may call.
        """
        added = user_files(with_data, self._opened.manifest.data)
        with (
            with_files(self._opened, added) as (dataset, file_notes),
            relayed(_words(allow_service)) as relays,
        ):
            answer, notes = run_query(dataset, str(query), relays)
            _warn(file_notes.warnings + notes)
            with query_errors():
                if isinstance(answer, QueryTriples):
                    result = Result("CONSTRUCT")
                    result.graph = from_triples(answer)
                    return result
                document = answer.serialize(format=QueryResultsFormat.JSON) or b""
        return Result.parse(io.BytesIO(document), format="json")

    def table(self, area: str, *, as_of: datetime.date | None = None) -> Table:
        """An area's table, by code or name: the one in force today, or on `as_of`. Raises AreaError.

        A KijunWarning says if the table is not yet in force.
        """
        chosen = self._choose(area, as_of)
        _warn(_if_not_yet_in_force(chosen))
        return chosen.edition.table

    def graph(self, area: str, *, as_of: datetime.date | None = None) -> Graph:
        """The table that `table` returns, with the places that it names, as an rdflib graph."""
        chosen = self._choose(area, as_of)
        _warn(_if_not_yet_in_force(chosen))
        return from_ntriples(edition_document([chosen.edition], self._opened.catalog.iris, "nt"))

    def find(
        self,
        text: str | None = None,
        *,
        lat: float | Decimal | None = None,
        lon: float | Decimal | None = None,
        language: Literal["en", "ja"] = "en",
    ) -> documents.AreaList:
        """The areas that a name, a code or a point may mean, as `kijun find --json` gives them."""
        return documents.find(
            self._opened.catalog, None if text is None else str(text), lat, lon, _language(language)
        )

    def show(
        self,
        area: str,
        *,
        kinds: str | Sequence[str] = (),
        as_of: datetime.date | None = None,
        language: Literal["en", "ja"] = "en",
    ) -> documents.AreaCriteria:
        """An area's criteria, as `kijun show --json` gives them. Raises AreaError."""
        codes = documents.chosen_kinds(_words(kinds))
        chosen = self._choose(area, as_of)
        return documents.area_document(
            self._opened.catalog, chosen.edition, _language(language), codes, chosen
        )

    def _choose(self, area: str, as_of: datetime.date | None) -> ChosenEdition:
        catalog = self._opened.catalog
        return choose_edition(catalog, catalog.find_area(str(area)), as_of=_day(as_of))

    def check(
        self,
        area: str,
        values: Mapping[str, str | float | Decimal | bool],
        *,
        zones: str | Sequence[str] = (),
        date: datetime.date | None = None,
        as_of: datetime.date | None = None,
        language: Literal["en", "ja"] = "en",
    ) -> checking.CheckReport:
        """Which of an area's criteria these values meet, as `kijun check` says."""
        return checking.check(
            self._opened.catalog,
            str(area),
            values,
            zones=_words(zones),
            date=_day(date),
            as_of=_day(as_of),
            language=_language(language),
        )

    def explain(self, bulletin: StrPath, *, language: Literal["en", "ja"] = "en") -> ExplanationJson:
        """The criteria behind each warning in a saved JMA bulletin, as `kijun explain --json` gives them.

        Raises InputError.
        """
        found = read_bulletins(Path(bulletin))
        return bulletins.explain(self._opened.catalog, found, _language(language)).to_json()

    def join(
        self,
        data: StrPath | DataFrameLike,
        *,
        code: str | None = None,
        address: str | None = None,
        lat: str | None = None,
        lon: str | None = None,
        sheet: str | None = None,
        check: bool = False,
        zones: str | Sequence[str] = (),
        as_of: datetime.date | None = None,
        language: Literal["en", "ja"] = "en",
        reference: StrPath | None = None,
    ) -> Any:
        """Adds each row's area and thresholds, as `kijun join` does. Raises InputError.

        A pandas DataFrame gives a new one, with the same index and dtypes. A file gives a list with a
        dictionary for each row. `code`, `address`, `lat` and `lon` name columns; by default they are found.
        """
        # Matching points needs numpy, which is slow to load.
        from kijun.join.frames import joined_frame, joined_rows
        from kijun.join.sheet import JoinedSheet, JoinOptions
        from kijun.readers.records import NamedColumns, frame_records, open_records

        named = NamedColumns(code, address, lat, lon)
        wanted = JoinOptions(named, check, _words(zones), _day(as_of), _language(language))
        if isinstance(data, DataFrameLike):
            joined = JoinedSheet(self._opened, frame_records(data, named), wanted)
            result = joined_frame(data, joined)
        else:
            with open_records(Path(data), named, sheet=sheet, stations=_path(reference)) as records:
                joined = JoinedSheet(self._opened, records, wanted)
                result = joined_rows(joined)
        _warn(joined.summary.warnings)
        return result

    def replay(
        self,
        area: str,
        observations: StrPath | DataFrameLike | Iterable[StrPath | DataFrameLike],
        *,
        station: str = "",
        zones: str | Sequence[str] = (),
        as_of: datetime.date | None = None,
        language: Literal["en", "ja"] = "en",
        reference: StrPath | None = None,
    ) -> replaying.ReplayReport:
        """Finds when past observations met an area's criteria, as `kijun replay` does.

        `observations` are files or pandas DataFrames. `reference` is a folder with JMA's
        amedastable.json, which tells how far the station is from the area. Raises InputError.
        """
        several = [observations] if isinstance(observations, str | PathLike | DataFrameLike) else observations
        sources = [each if isinstance(each, DataFrameLike) else Path(each) for each in several]
        return replaying.replay_area(
            self._opened.catalog,
            str(area),
            sources,
            as_of=_day(as_of),
            reference=Path(reference) if reference else None,
            station=str(station or ""),
            zone_words=_words(zones),
            language=_language(language),
        )


def open_dataset(path: StrPath | None = None) -> Dataset:
    """Opens the dataset in a folder, or with no path the bundled tables. Raises DatasetError."""
    return Dataset(path)


def build(
    sources: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    base: str = DEFAULT_BASE,
    reference: StrPath | None = None,
    strict: bool = False,
    keep_going: bool = False,
    corrections: StrPath | Iterable[StrPath] | None = None,
    publisher: str = "",
    runoff_scale: Literal[1, 10] | None = None,
    with_data: StrPath | Iterable[StrPath] | Mapping[str, StrPath] = (),
    validator: Literal["auto", "pyshacl"] = "auto",
    reason: bool = False,
) -> Dataset:
    """Builds files or folders into `output`, as `kijun build` does. BuildError names every bad file.

    `corrections` is a filled-in review.csv or readings.csv, or a list of them.
    `with_data` is `--with`: a "[NAME=]FILE", a list of them, or a dict from names to files.
    """
    paths = _paths(sources)
    if not paths:
        raise KijunError("there is nothing to build: no source was given")
    report = build_dataset(
        paths,
        Path(output),
        base=base,
        reference=_path(reference),
        strict=strict,
        keep_going=keep_going,
        corrections=_paths(corrections or ()),
        publisher=publisher,
        runoff_scale=runoff_scale,
        with_data=with_data,
        validator=validator,
        reason=reason,
    )
    _warn(report.warnings)
    return Dataset(output)


def diff(
    old: StrPath | Dataset,
    new: StrPath | Dataset,
    *,
    old_as_of: datetime.date | None = None,
    new_as_of: datetime.date | None = None,
    keep_going: bool = False,
    language: Literal["en", "ja"] = "en",
) -> diffing.DiffJson:
    """What changed between two table files, folders or datasets, as `kijun diff --json` gives it.

    Each side uses the editions in force on its `as_of` day, or else its latest. With `keep_going`, a file in
    a folder that cannot be read becomes a note and not an error.
    """
    old_path, new_path = (side.path if isinstance(side, Dataset) else Path(side) for side in (old, new))
    found = diffing.diff(
        old_path,
        new_path,
        old_as_of=_day(old_as_of),
        new_as_of=_day(new_as_of),
        language=_language(language),
        keep_going=keep_going,
    )
    return found.to_json()


def _paths(given: StrPath | Iterable[StrPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | PathLike) else [Path(each) for each in given]


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _words(words: str | Sequence[str]) -> Sequence[str]:
    return [words] if isinstance(words, str) else words


def _language(language: str) -> str:
    if language not in checking.NOTICE:
        raise KijunError(f"the language must be en or ja, not {language!r}")
    return language


def _day(day: datetime.date | None) -> datetime.date | None:
    """Drops the time from a datetime, which passes for a date but cannot be compared with one."""
    if day is not None and not isinstance(day, datetime.date):
        raise TypeError(f"expected a datetime.date, not {day!r}")
    return day.date() if isinstance(day, datetime.datetime) else day


def _if_not_yet_in_force(chosen: ChosenEdition) -> Sequence[str]:
    """What to warn of if the edition is not yet in force. A table or a graph has no field for that."""
    return chosen.warnings("en") if chosen.status is EditionStatus.NOT_YET_IN_FORCE else ()


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        # Level 3 points at the user's line: past this function and the public one that called it.
        warnings.warn(note, KijunWarning, stacklevel=3)
