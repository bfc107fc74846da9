"""Writes areas.geojson (RFC 7946), which has a feature for each area with its codes and headline numbers.

Every feature has the same properties, so a GIS can colour a map by one, such as wind_warning_land.
"""

import json
from collections.abc import Iterable
from typing import Any

from kijun.flat.headlines import general_values, why_empty
from kijun.flat.rows import area_fields
from kijun.logic.caveats import caveats
from kijun.model.areas import Area, Edition
from kijun.model.tables import Status
from kijun.prose.rows import caution
from kijun.rdf.iris import Iris
from kijun.text import json_number
from kijun.vocabulary import notices


def feature(edition: Edition, iris: Iris) -> bytes:
    area, table = edition.area, edition.table
    properties = {
        "code": area.code or None,
        "name": area.name,
        "name_en": area.name_en or None,
        **area_fields(area),
        "as_of": str(table.as_of),
        **{
            name: None if value is None else json_number(value)
            for name, value in general_values(edition).items()
        },
        "unread_criteria": sum(each.status is Status.TEXT_ONLY for each in table.criteria),
        "restated_criteria": sum(each.restatement is not None for each in table.criteria),
        "caveat": "\n".join(caution(each, "en") for each in caveats(edition) if each.kinds) or None,
        "why_empty": why_empty(edition),
        "iri": iris.area(area.key).value,
    }
    return _json({"type": "Feature", "properties": properties, "geometry": _geometry(area)})


def collection(features: Iterable[bytes]) -> bytes:
    """Joins features, which are already JSON, into a FeatureCollection with one on each line."""
    head = {"type": "FeatureCollection", "notice": notices.DISCLAIMER["en"], "credit": notices.CREDIT["en"]}
    return _json(head).removesuffix(b"}") + b',"features":[\n' + b",\n".join(features) + b"\n]}\n"


def _geometry(area: Area) -> dict[str, Any] | None:
    if area.boundary:
        # Shapely is imported late because it loads numpy, which is slow.
        import shapely.ops

        # RFC 7946, 3.1.6, requires outer rings to run counterclockwise.
        return dict(shapely.geometry.mapping(shapely.ops.orient(shapely.from_wkt(area.boundary))))
    if area.point:
        return {"type": "Point", "coordinates": [json_number(area.point.lon), json_number(area.point.lat)]}
    return None


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()
