"""Reads the JSON in which JMA's site serves the observations of its AMeDAS stations.

A "point" file has one station, keyed by time. A "map" file has every station at one time, keyed by station
number, and only its file name gives the time. Each value is a pair of a number and a quality flag.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kijun.readers.cell_values import read_moment
from kijun.readers.observations.records import (
    ColumnHeading,
    ObservedColumn,
    StationRecord,
    minutes,
    observations_error,
)

ELEMENTS = {
    "temp": "temperature",
    "minTemp": "min-temperature/so-far",
    "maxTemp": "max-temperature/so-far",
    "humidity": "humidity",
    "wind": "mean-wind-speed",
    "visibility": "visibility",
    "snow": "snow-depth",
    **{f"snow{hours}h": f"snowfall-{hours}h" for hours in (1, 6, 12, 24)},
    **{f"precipitation{hours}h": f"rainfall-{hours}h" for hours in (1, 3, 24)},
}
_NUMBER_PARTS = ("prefNumber", "observationNumber")
STAMP = re.compile(r"(?<![0-9])([0-9]{4})([0-9]{2})([0-9]{2})([0-9]{2})([0-9]{2})(?:00)?(?![0-9])")


def read_amedas(path: Path, text: str) -> list[StationRecord]:
    source = str(path)
    try:
        document = json.loads(text, parse_float=lambda number: number.removesuffix(".0"), parse_int=str)
    except json.JSONDecodeError as error:
        raise observations_error(
            source, "json", error.lineno, ColumnHeading(error.colno), cause=error.msg
        ) from None
    except RecursionError:
        raise observations_error(source, "nested") from None
    entries = document.values() if isinstance(document, dict) else ()
    if not (entries and all(isinstance(entry, dict) for entry in entries)):
        raise observations_error(source, "not-amedas")
    if all(re.fullmatch("[0-9]{5}", key) for key in document):
        if not (stamp := STAMP.search(path.name)):
            raise observations_error(source, "map-name")
        end = _end(source, stamp[0])
        return [_record(source, number, [(end, number, entry)]) for number, entry in document.items()]
    by_station: dict[str, list[tuple[int, str, dict[str, Any]]]] = {}
    for key, entry in document.items():
        number = f"{entry.get('prefNumber', '')}{str(entry.get('observationNumber', '')).zfill(3)}"
        station = number if re.fullmatch("[0-9]{5}", number) else ""
        by_station.setdefault(station, []).append((_end(source, key), key, entry))
    return [_record(source, station, steps) for station, steps in by_station.items()]


def _end(source: str, stamp: str) -> int:
    found = STAMP.fullmatch(stamp)
    try:
        return minutes(read_moment(stamp if found else ""))
    except ValueError:
        raise observations_error(source, "stamp", text=stamp[:40]) from None


def _record(source: str, station: str, steps: Sequence[tuple[int, str, dict[str, Any]]]) -> StationRecord:
    columns = [
        ObservedColumn(
            name, ColumnHeading(name=element), [_cell(source, key, element, entry) for _, key, entry in steps]
        )
        for element, name in ELEMENTS.items()
        if any(element in entry for _, _, entry in steps)
    ]
    present = dict.fromkeys(element for _, _, entry in steps for element in entry)
    unused = [
        ColumnHeading(name=element[:40]) for element in present if element not in (*ELEMENTS, *_NUMBER_PARTS)
    ]
    return StationRecord(
        source, station, False, [end for end, _, _ in steps], [None] * len(steps), columns, unused
    )


def _cell(source: str, key: str, element: str, entry: dict[str, Any]) -> str:
    """Returns a value as text if its quality flag is 0, and otherwise an empty string.

    The flag matters, because snow that is not measured is given as the value 0 with another flag.
    """
    match entry.get(element):
        case [str(value), "0"]:
            return value
        case None | [str() | None, str() | None]:
            return ""
    raise observations_error(source, "pair", None, ColumnHeading(name=f"{key}, {element}"))
