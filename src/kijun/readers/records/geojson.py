"""Reads GeoJSON (RFC 7946). Each feature is a row, and its properties are the cells.

Only a point says where a row is. A line or a polygon may cross a border, and its middle may be outside it,
so such a feature is placed by its code or address alone.
"""

import json
import re
from collections import Counter
from typing import Any

from kijun.errors import Refusal
from kijun.readers.records.rows import MAX_COLUMNS, FileRows, Record, unique_headings

# GeoJSON from before RFC 7946 may name its coordinate system. WGS 84, JGD2000 and JGD2011 are within a few
# metres of one another.
_DEGREES = re.compile(r"(CRS84|\b(4326|4612|6668))$")


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature")


def read_geojson(document: dict[str, Any]) -> FileRows:
    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise Refusal('the FeatureCollection has no list of "features"')
    keys = list(dict.fromkeys(key for feature in features for key in _member(feature, "properties")))
    if len(keys) > MAX_COLUMNS:
        raise Refusal(f"the features are over the limit of {MAX_COLUMNS:,} different properties")
    records = (_record(number, feature, keys) for number, feature in enumerate(features, 1))
    rows = FileRows("geojson", unique_headings(keys), [keys], records, count=len(features))
    system = str(_member(_member(document, "crs"), "properties").get("name", "CRS84"))
    if not _DEGREES.search(system):
        raise Refusal(f"the coordinates are in {system[:60]}: save the file in WGS 84 (EPSG:4326)")
    kinds = Counter("Point" if _point(feature) else _geometry_type(feature) for feature in features)
    rows.has_points = bool(kinds.pop("Point", 0))
    kinds.pop("", 0)
    if kinds:
        rows.notes.append(other_geometries_note(kinds))
    return rows


def other_geometries_note(kinds: Counter[str]) -> str:
    counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common(6))
    return (
        f"Geometries that are not one point ({counts}) are not used. A code or an address places those rows."
    )


def _member(parent: Any, key: str) -> dict[str, Any]:
    """An object's member if that is an object too, and otherwise an empty one."""
    member = parent.get(key) if isinstance(parent, dict) else None
    return member if isinstance(member, dict) else {}


def _geometry_type(feature: Any) -> str:
    return str(_member(feature, "geometry").get("type", ""))[:20]


def _point(feature: Any) -> tuple[str, str] | None:
    match _geometry_type(feature), _member(feature, "geometry").get("coordinates"):
        case ("Point", [lon, lat, *_]) | ("MultiPoint", [[lon, lat, *_]]):
            return cell_text(lat), cell_text(lon)
    return None


def _record(number: int, feature: Any, keys: list[str]) -> Record:
    if not isinstance(feature, dict):
        return Record(number, [""] * len(keys), fault="this is not a GeoJSON feature")
    properties = _member(feature, "properties")
    return Record(number, [cell_text(properties.get(key)) for key in keys], feature, point=_point(feature))


def cell_text(value: Any) -> str:
    """A JSON value as a cell. A string is itself, null is empty, and anything else is written as JSON."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    return repr(value) if type(value) in (int, float) else json.dumps(value, ensure_ascii=False)
