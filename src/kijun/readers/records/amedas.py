"""Reads an AMeDAS map file, which has every station's values at one time. Each station is a row.

The file has no places, so each station's point comes from JMA's station list. A value that a criterion can
use is headed as `kijun replay` would name it, and the others keep JMA's keys.
"""

import re
from pathlib import Path
from typing import Any

from kijun.errors import Refusal
from kijun.model.register import AmedasStation
from kijun.readers.observations.amedas import ELEMENTS, STAMP
from kijun.readers.records.geojson import cell_text
from kijun.readers.records.rows import MAX_COLUMNS, FileRows, Record, unique_headings
from kijun.readers.reference import read_stations

_STATION_LIST = "amedastable.json"
_NORMAL_FLAG = 0


def is_amedas_map(document: Any) -> bool:
    """Whether a document is keyed by station number. So is the station list, but that has names."""
    if not isinstance(document, dict) or not all(re.fullmatch("[0-9]{5}", key) for key in document):
        return False
    return any(
        isinstance(entry, dict) and not ELEMENTS.keys().isdisjoint(entry) for entry in document.values()
    )


def read_amedas_map(document: dict[str, Any], path: Path, station_list: Path | None) -> FileRows:
    """`station_list` is amedastable.json or its folder. Without it, the list must be beside the file."""
    station_list = station_list or path.parent
    if station_list.is_dir():
        station_list /= _STATION_LIST
    if not station_list.is_file():
        raise Refusal(
            f"an AMeDAS map file does not say where its stations are, and there is no {station_list}. "
            f"Put JMA's {_STATION_LIST} beside the file, or give its folder with --reference"
        )
    stations = {station.number: station for station in read_stations(station_list)}
    present = dict.fromkeys(key for entry in document.values() if isinstance(entry, dict) for key in entry)
    if len(present) > MAX_COLUMNS:
        raise Refusal(f"the stations are over the limit of {MAX_COLUMNS:,} different elements")
    elements = [key for key in ELEMENTS if key in present] + [key for key in present if key not in ELEMENTS]
    header = ["station", "station_name", "time", "lat", "lon", *(ELEMENTS.get(key, key) for key in elements)]
    stamp = STAMP.search(path.name)
    time = "{}-{}-{}T{}:{}+09:00".format(*stamp.groups()) if stamp else ""
    records = []
    for position, (number, entry) in enumerate(document.items(), 1):
        values = [_value(entry, element) for element in elements]
        records.append(_record(position, number, stations.get(number), time, values))
    return FileRows(
        "amedas",
        unique_headings(header),
        [header],
        iter(records),
        count=len(records),
        point_headings=("lat", "lon"),
        notes=[f"The stations' points are from {station_list}. A value not flagged as normal is left empty."],
    )


def _record(
    position: int, number: str, station: AmedasStation | None, time: str, values: list[str]
) -> Record:
    if station is None:
        fault = f"the station {number} is not in the station list"
        return Record(position, [number, "", time, "", "", *values], fault=fault)
    point = [str(station.point.lat), str(station.point.lon)]
    return Record(position, [number, station.name, time, *point, *values])


def _value(entry: Any, element: str) -> str:
    """The number of a [number, flag] pair. Snow that is not measured is written as 0, with another flag."""
    match entry.get(element) if isinstance(entry, dict) else None:
        case [int() | float() as value, flag] if flag == _NORMAL_FLAG:
            return cell_text(value)
    return ""
