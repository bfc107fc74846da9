"""Reads a reference folder into a `Register`, which says what areas, offices and stations exist.

`read_register` is the way in. The folder needs a list of areas, which `areas` reads from areas.csv or from
JMA's area.json. Outlines and AMeDAS stations are optional, and are read here. `files` opens each file and
words its errors.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeVar

from kijun import resources
from kijun.errors import InputError
from kijun.model.areas import Point
from kijun.model.register import AmedasStation, Register
from kijun.model.waters import TIDE_FILE
from kijun.readers.reference.areas import (
    Items,
    read_area_json,
    read_areas_csv,
    read_items,
    with_english_names,
)
from kijun.readers.reference.files import csv_rows, degrees, digits, expecting, json_document

# JMA splits its outlines into ten files.
OUTLINE_FILES = tuple(f"class20s_{number}.json" for number in range(10))
REFERENCE_FILES = (
    "areas.csv",
    "area.json",
    "amedastable.json",
    "boundaries.geojson",
    "wikidata.csv",
    TIDE_FILE,
    *OUTLINE_FILES,
)

_Read = TypeVar("_Read")


def holds_register(folder: Path) -> bool:
    return (folder / "areas.csv").is_file() or (folder / "area.json").is_file()


def read_register(path: Path | None = None, on_error: Callable[[InputError], None] | None = None) -> Register:
    """The register in a folder, an areas.csv or an area.json. By default, the bundled one.

    With `on_error`, a broken file that the register can do without is passed to it, and left out.
    """
    path = _list_of_areas(path or resources.REFERENCE)
    folder = path.parent

    def optional(name: str, read: Callable[[Path], _Read]) -> _Read | None:
        try:
            return read(folder / name) if (folder / name).is_file() else None
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
            return None

    if path.suffix.lower() == ".json":
        areas, offices = read_area_json(
            path, {**_bundled_items(), **(optional("wikidata.csv", read_items) or {})}
        )
    else:
        areas, offices = read_areas_csv(path)
        # An area.json beside areas.csv only adds English names, so it may be missing or broken.
        with suppress(InputError, OSError):
            areas = with_english_names(areas, read_area_json(folder / "area.json", {})[0])
    polygons: dict[str, list[str]] = defaultdict(list)
    for name in OUTLINE_FILES:
        for code, found in (optional(name, read_outlines) or {}).items():
            polygons[code] += found
    polygons |= optional("boundaries.geojson", read_outlines) or {}
    for code in polygons.keys() & areas.keys():
        areas[code] = replace(areas[code], boundary="MULTIPOLYGON" + _listed(polygons[code]))
    stations = optional("amedastable.json", read_stations)
    if stations is None:
        stations = read_stations(resources.REFERENCE / "amedastable.json")
    return Register(areas.values(), offices, stations)


def _list_of_areas(path: Path) -> Path:
    """Returns the file that lists the areas. A folder's areas.csv is preferred to its area.json."""
    if path.is_dir() and holds_register(path):
        return path / "areas.csv" if (path / "areas.csv").is_file() else path / "area.json"
    if not path.is_file():
        raise InputError(str(path), "not a reference folder: it needs an areas.csv, or JMA's area.json")
    return path


def _bundled_items() -> Items:
    """Returns the Wikidata items in the bundled register, since JMA's area.json has none."""
    bundled = (area.municipality for area in read_areas_csv(resources.REFERENCE / "areas.csv")[0].values())
    return {found.code: (found.wikidata, found.name) for found in bundled if found}


def regions_by_block() -> dict[str, list[str]]:
    """The forecast regions that an AMeDAS station can be in, by the first two digits of its number."""
    regions: dict[str, list[str]] = {}
    for _, row in csv_rows(resources.REFERENCE / "amedas_blocks.csv", ("block", "region_code")):
        regions.setdefault(row["block"], []).append(row["region_code"])
    return regions


def read_stations(path: Path) -> list[AmedasStation]:
    regions = regions_by_block()
    document = json_document(path)
    with expecting(path, "JMA's amedastable.json"):
        return [
            AmedasStation(
                number=digits(number, 5),
                name=entry["kjName"].strip(),
                name_en=entry.get("enName", "").strip(),
                point=Point(_degrees(entry["lat"], 90), _degrees(entry["lon"], 180)),
                regions=tuple(regions.get(number[:2], ())),
                observatory=entry.get("type") != "C",
            )
            for number, entry in document.items()
        ]


def _degrees(pair: Any, limit: int) -> Decimal:
    """Converts [degrees, minutes] to degrees. Four decimals preserve JMA's tenths of a minute."""
    whole, minutes = pair
    return round(degrees(whole, limit) + degrees(minutes, 60) / 60, 4)


def read_outlines(path: Path) -> dict[str, list[str]]:
    """Each area's polygons in WKT, by its code. An area may be several features."""
    document = json_document(path)
    polygons: dict[str, list[str]] = defaultdict(list)
    with expecting(path, "GeoJSON polygons with a `code` property"):
        for feature in document["features"]:
            code = str(feature["properties"]["code"])
            # JMA's files have a feature called hoppo, which is no warning area.
            if feature["geometry"] and not code.isalpha():
                polygons[digits(code, 7)] += _polygons(feature["geometry"])
    return polygons


def _polygons(geometry: Any) -> list[str]:
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        raise ValueError(f"found a {geometry['type']}")
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    return [_listed([_ring(ring) for ring in polygon]) for polygon in polygons or [[]]]


def _ring(ring: Any) -> str:
    """Writes a ring of points in WKT, closing it if the file has left it open."""
    points = [f"{degrees(lon, 180)} {degrees(lat, 90)}" for lon, lat, *_ in ring]
    return _listed(points if points[:1] == points[-1:] else [*points, points[0]])


def _listed(parts: list[str]) -> str:
    if not parts:
        raise ValueError("found an empty outline")
    return f"({', '.join(parts)})"
