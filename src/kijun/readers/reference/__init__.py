"""A reference folder: which areas, offices and stations exist."""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun import resources
from kijun.errors import InputError
from kijun.model.areas import Point
from kijun.model.register import AmedasStation, Register
from kijun.readers.reference.areas import (
    Items,
    read_area_json,
    read_areas_csv,
    read_items,
    with_english_names,
)
from kijun.readers.reference.files import csv_rows, degrees, digits, expecting, json_document

REFERENCE_FILES = ("areas.csv", "area.json", "amedastable.json", "boundaries.geojson", "wikidata.csv")


def holds_register(folder: Path) -> bool:
    return (folder / "areas.csv").is_file() or (folder / "area.json").is_file()


def read_register(path: Path | None = None) -> Register:
    """The register in a folder, an areas.csv or an area.json. By default, the bundled one."""
    path = path or resources.REFERENCE
    if path.is_dir() and holds_register(path):
        path = path / "areas.csv" if (path / "areas.csv").is_file() else path / "area.json"
    if not path.is_file():
        raise InputError(str(path), "not a reference folder: it needs an areas.csv, or JMA's area.json")
    folder = path.parent
    if path.suffix.lower() == ".json":
        areas, offices = read_area_json(path, _items(folder / "wikidata.csv"))
    else:
        areas, offices = read_areas_csv(path)
        if (listing := folder / "area.json").is_file():
            areas = with_english_names(areas, read_area_json(listing, {})[0])
    if (outlines := folder / "boundaries.geojson").is_file():
        boundaries = _read_boundaries(outlines)
        areas = {code: replace(area, boundary=boundaries.get(code, "")) for code, area in areas.items()}
    stations = folder if (folder / "amedastable.json").is_file() else resources.REFERENCE
    return Register(areas.values(), offices, read_stations(stations / "amedastable.json"))


def _items(path: Path) -> Items:
    bundled = (area.municipality for area in read_areas_csv(resources.REFERENCE / "areas.csv")[0].values())
    known = {found.code: (found.wikidata, found.name) for found in bundled if found}
    return {**known, **read_items(path)} if path.is_file() else known


def read_stations(path: Path) -> list[AmedasStation]:
    # The first two digits of a station's number say which forecast regions it can be in.
    regions: dict[str, list[str]] = {}
    for _, row in csv_rows(resources.REFERENCE / "amedas_blocks.csv", ("block", "region_code")):
        regions.setdefault(row["block"], []).append(row["region_code"])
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
    """The table gives whole degrees and minutes to a tenth, which four decimals preserve."""
    whole, minutes = pair
    return round(degrees(whole, limit) + degrees(minutes, 60) / 60, 4)


def _read_boundaries(path: Path) -> dict[str, str]:
    """A WKT multipolygon by area code."""
    document = json_document(path)
    with expecting(path, "GeoJSON polygons with a `code` property"):
        return {
            digits(str(feature["properties"]["code"]), 7): _wkt(feature["geometry"])
            for feature in document["features"]
            if feature["geometry"]
        }


def _wkt(geometry: Any) -> str:
    if geometry["type"] not in ("Polygon", "MultiPolygon"):
        raise ValueError(f"found a {geometry['type']}")
    polygons = [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]
    return "MULTIPOLYGON" + _listed([_listed([_ring(ring) for ring in polygon]) for polygon in polygons])


def _ring(ring: Any) -> str:
    return _listed([f"{degrees(lon, 180)} {degrees(lat, 90)}" for lon, lat, *_ in ring])


def _listed(parts: list[str]) -> str:
    if not parts:
        raise ValueError("found an empty outline")
    return f"({', '.join(parts)})"
