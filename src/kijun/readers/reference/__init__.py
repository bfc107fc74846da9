"""A reference folder: which areas, offices and stations exist."""

from dataclasses import replace
from pathlib import Path

from kijun import resources
from kijun.errors import InputError
from kijun.model.register import Register
from kijun.readers.reference.areas import Items, read_area_json, read_areas_csv, read_items
from kijun.readers.reference.boundaries import read_boundaries
from kijun.readers.reference.stations import read_stations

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
    if (outlines := folder / "boundaries.geojson").is_file():
        boundaries = read_boundaries(outlines)
        areas = {code: replace(area, boundary=boundaries.get(code, "")) for code, area in areas.items()}
    stations = folder if (folder / "amedastable.json").is_file() else resources.REFERENCE
    return Register(areas.values(), offices, read_stations(stations / "amedastable.json"))


def _items(path: Path) -> Items:
    bundled = (area.municipality for area in read_areas_csv(resources.REFERENCE / "areas.csv")[0].values())
    known = {found.code: (found.wikidata, found.name) for found in bundled if found}
    return {**known, **read_items(path)} if path.is_file() else known
