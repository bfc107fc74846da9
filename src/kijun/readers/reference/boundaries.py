"""Area outlines, from GeoJSON to WKT."""

from pathlib import Path
from typing import Any

from kijun.readers.reference.files import degrees, digits, expecting, json_document


def read_boundaries(path: Path) -> dict[str, str]:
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
