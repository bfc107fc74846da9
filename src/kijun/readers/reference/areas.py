"""Reads the warning areas and their offices, from areas.csv or from JMA's area.json.

Both give each area's place in JMA's hierarchy: its group, subdivision and forecast region. Only areas.csv
names the municipality, so for area.json it is worked out from the area's code.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from kijun.errors import InputError
from kijun.model.areas import Area, Extent, Municipality, Place, Point, local_government_code, prefectures
from kijun.model.spelling import name_key
from kijun.readers.reference.files import csv_rows, degrees, digits, expecting, item, json_document

# Areas by code, and offices by name.
Listing: TypeAlias = tuple[dict[str, Area], dict[str, Place]]
# (Wikidata id, Japanese label) by local government code.
Items: TypeAlias = Mapping[str, tuple[str, str]]

_LEVELS = ("group", "subdivision", "region")
_COLUMNS = (
    "code",
    "name",
    *(f"{level}_{part}" for level in _LEVELS for part in ("code", "name")),
    "office_name",
)


def _municipality(code: str, name: str, wikidata: str) -> Municipality:
    if prefecture := prefectures().get(code[:2]):
        return Municipality(code, name, prefecture.name, wikidata, prefecture.wikidata)
    return Municipality(code, name, wikidata=wikidata)


def _add_office(offices: dict[str, Place], name: str, region_code: str) -> None:
    """An office that serves two regions is keyed by the lower code."""
    offices[name] = Place(min(region_code, offices[name].key) if name in offices else region_code, name)


def read_areas_csv(path: Path) -> Listing:
    areas: dict[str, Area] = {}
    offices: dict[str, Place] = {}
    for line, row in csv_rows(path, _COLUMNS):
        with expecting(path, "a row of the area register", line):
            area = _area(row)
        if areas.setdefault(area.key, area) != area:
            raise InputError(str(path), f"area {area.key} is listed twice, differently", line)
        _add_office(offices, row["office_name"], area.region.key)
    if not areas:
        raise InputError(str(path), "lists no area")
    return areas, offices


def _area(row: Mapping[str, str]) -> Area:
    if empty := [column for column in _COLUMNS if not row[column]]:
        raise ValueError(f"{empty[0]} is empty")
    group, subdivision, region = (
        Place(digits(row[f"{level}_code"], 6), row[f"{level}_name"], row.get(f"{level}_name_en", ""))
        for level in _LEVELS
    )
    prefecture = prefectures().get(region.key[:2])
    if prefecture and prefecture.name == region.name and not region.name_en:
        region = replace(region, name_en=prefecture.name_en)
    municipality = None
    if government := row.get("local_government_code"):
        wikidata = item(row.get("municipality_wikidata", ""))
        municipality = _municipality(digits(government, 6), row.get("municipality", ""), wikidata)
    return Area(
        digits(row["code"], 7),
        row["name"],
        row.get("name_en", ""),
        group=group,
        subdivision=subdivision,
        region=region,
        kana=row.get("kana", ""),
        other_name=row.get("other_name", ""),
        extent=Extent(name_key(row["extent"])) if row.get("extent") else None,
        municipality=municipality,
        point=Point(degrees(row["lat"], 90), degrees(row["lon"], 180)) if row.get("lat") else None,
    )


def read_items(path: Path) -> Items:
    """Reads wikidata.csv. A code that two items claim is left out, as a wrong link is worse than none."""
    claims: dict[str, set[tuple[str, str]]] = {}
    for line, row in csv_rows(path, ("code", "wikidata")):
        with expecting(path, "a local government code and its Wikidata id", line):
            claims.setdefault(digits(row["code"], 6), set()).add((item(row["wikidata"]), row.get("name", "")))
    return {code: found.pop() for code, found in claims.items() if len(found) == 1}


def read_area_json(path: Path, items: Items) -> Listing:
    document = json_document(path)
    areas: dict[str, Area] = {}
    offices: dict[str, Place] = {}

    def place(level: str, code: str, length: int = 6) -> tuple[Place, str]:
        """Returns a place at one level of the hierarchy, and the code of its parent."""
        entry = document[level][code]
        found = Place(digits(code, length), entry["name"].strip(), entry.get("enName", "").strip())
        return found, entry["parent"]

    with expecting(path, "JMA's area.json"):
        for code, entry in document["class20s"].items():
            area, parent = place("class20s", code, 7)
            group, parent = place("class15s", parent)
            subdivision, parent = place("class10s", parent)
            region, _ = place("offices", parent)
            extent, municipality = _relation(area, items)
            areas[area.key] = Area(
                **vars(area),
                group=group,
                subdivision=subdivision,
                region=region,
                kana=entry.get("kana", "").strip(),
                extent=extent,
                municipality=municipality,
            )
            _add_office(offices, document["offices"][parent]["officeName"].strip(), region.key)
    if not areas:
        raise InputError(str(path), "lists no area")
    return areas, offices


def _relation(area: Place, items: Items) -> tuple[Extent, Municipality | None]:
    """Works out which municipality an area is in, and whether it is the whole of it, a part or a ward.

    JMA's code is the standard five-digit code of the municipality, followed by 00 unless the area is a part.
    """
    code = local_government_code(area.key[:5])
    wikidata, name = items.get(code, ("", ""))
    if not area.key.endswith("00"):
        return Extent.PART, _municipality(code, name, wikidata)
    ward = re.fullmatch("(.+市).+区", area.name)
    if not ward:
        return Extent.WHOLE, _municipality(code, name or area.name, wikidata)
    cities = [city for city, (_, label) in items.items() if label == ward[1] and city[:2] == code[:2]]
    if len(cities) != 1:
        return Extent.WARD, None
    city_wikidata, city_name = items[cities[0]]
    return Extent.WARD, _municipality(cities[0], city_name, city_wikidata)


def with_english_names(areas: Mapping[str, Area], others: Mapping[str, Area]) -> dict[str, Area]:
    """Fills in the English names that another listing has for the same codes."""
    known = {(level, place.key): place.name_en for area in others.values() for level, place in _places(area)}

    def named(area: Area) -> Area:
        above: dict[str, Any] = {
            level: replace(place, name_en=place.name_en or known.get((level, place.key), ""))
            for level, place in _places(area)
        }
        return replace(area, name_en=area.name_en or others.get(area.key, area).name_en, **above)

    return {code: named(area) for code, area in areas.items()}


def _places(area: Area) -> list[tuple[str, Place]]:
    return [(level, getattr(area, level)) for level in _LEVELS]
