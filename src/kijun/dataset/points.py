"""Finds the areas that a latitude and longitude may lie in.

It has three kinds of evidence: the outlines, the 1 km cells that an area's annexes list, and as a last
resort each area's one representative point. Outlines are simplified, so near a border it names every area
that is possible and says that it is not certain.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from kijun import folding
from kijun.errors import KijunError
from kijun.model.areas import Area, Point
from kijun.model.mesh import bounds, mesh_code
from kijun.prose.messages import bilingual

if TYPE_CHECKING:
    from shapely import STRtree

Degrees: TypeAlias = str | float | Decimal

# How far a simplified outline may lie from the true border, and from a cape or an airport that it cuts off.
MARGIN_KM = 1.5
SHORE_KM = 5
# An area that has no outline is named if its representative point is this near.
NEARBY_KM = 15
# No area extends this far from its representative point, except for the remotest Ogasawara islands.
FURTHEST_KM = 150
_KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Located:
    """`areas` are the likeliest first. `doubt` says why the first is not certain, or why there is none."""

    areas: list[Area]
    doubt: Literal["", "edge", "cell", "nearby", "outside", "no_outlines"]


def read_point(lat: Degrees, lon: Degrees) -> Point:
    """Raises KijunError for what is no point on the earth."""
    return Point(_degrees("lat", lat, 90), _degrees("lon", lon, 180))


def _degrees(name: str, value: Degrees, most: int) -> Decimal:
    text = folding.plain_width(str(value)).strip()
    with suppress(InvalidOperation):
        if len(text) <= 40 and "_" not in text and -most <= Decimal(text) <= most:
            return round(Decimal(text), 10)
    raise KijunError(bilingual("find.degrees", name=name, text=repr(text[:40]), most=most))


def cells_around(point: Point) -> list[str]:
    """The point's 1 km cell and then the eight around it; none outside Japan's mesh."""
    steps = [(north, east) for north in (0, -1, 1) for east in (0, -1, 1)]
    try:
        south, west, *_ = (Decimal(float(edge)) for edge in bounds(mesh_code(point.lat, point.lon)))
        return [mesh_code(south + Decimal(n + 0.5) / 120, west + Decimal(e + 0.5) / 80) for n, e in steps]
    except ValueError:
        return []


class Outlines:
    """The areas' outlines, indexed for finding those near a point."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas = areas
        self._drawn = [area for area in areas if area.boundary]

    @cached_property
    def _tree(self) -> "STRtree":
        # It brings numpy, which is slow to load, and only a point needs it.
        import shapely

        return shapely.STRtree(shapely.make_valid(shapely.from_wkt([area.boundary for area in self._drawn])))

    def depths(self, point: Point) -> dict[Area, float]:
        """How far inside each nearby outline the point is, in km.

        A negative depth is a distance outside it.
        """
        if not self._drawn:
            return {}
        import shapely

        x, y = float(point.lon), float(point.lat)
        scale = (_KM_PER_DEGREE * math.cos(math.radians(y)), _KM_PER_DEGREE)
        radius = 2 * SHORE_KM / _KM_PER_DEGREE
        origin = shapely.Point(0, 0)
        found = {}
        for index in self._tree.query(shapely.box(x - radius, y - radius, x + radius, y + radius)):
            # The outline is redrawn in km, with the point at the origin.
            shape = shapely.transform(self._tree.geometries[index], lambda points: (points - (x, y)) * scale)
            if outside := shape.distance(origin):
                found[self._drawn[index]] = -outside
            else:
                edges = [part.boundary for part in shapely.get_parts(shape) if part.area]
                found[self._drawn[index]] = min(shapely.distance(edges, origin), default=0)
        return {area: depth for area, depth in found.items() if depth >= -SHORE_KM}

    def locate(self, point: Point, listed: Mapping[str, Sequence[str]]) -> Located:
        """`listed` has, by area key, those of `cells_around` the point that the area's annexes list."""
        depths, around = self.depths(point), cells_around(point)
        # The wide margin is for points at sea. A point that is inside some outline gets the narrow one.
        if any(depth > 0 for depth in depths.values()):
            depths = {area: depth for area, depth in depths.items() if depth >= -MARGIN_KM}
        in_cell = [area for area in self._areas if area.key in listed and around[0] in listed[area.key]]
        areas = sorted(
            {*depths, *in_cell},
            key=lambda area: (area not in in_cell, -depths.get(area, -SHORE_KM), area.key),
        )
        if not areas:
            return self._nearby(point)
        if len(areas) == 1:
            well_inside = depths.get(areas[0], 0) > MARGIN_KM
            owns_all_nine_cells = len(listed) == 1 and set(listed.get(areas[0].key, ())) == set(around)
            if well_inside or owns_all_nine_cells:
                return Located(areas, "")
        return Located(areas, "edge" if depths else "cell")

    def _nearby(self, point: Point) -> Located:
        """The last resort: the areas that have no outline, and whose representative point is near."""
        away = {
            area: km_between(area.point, point) for area in self._areas if area.point and not area.boundary
        }
        if nearby := sorted((area for area in away if away[area] <= NEARBY_KM), key=away.__getitem__):
            return Located(nearby, "nearby")
        return Located([], "outside" if len(self._drawn) == len(self._areas) else "no_outlines")


def km_between(one: Point, other: Point) -> float:
    """The distance as if the earth were flat, which is good enough to tell near from far in Japan."""
    east = float(one.lon - other.lon) * math.cos(math.radians(one.lat))
    return _KM_PER_DEGREE * math.hypot(east, one.lat - other.lat)


def lies_outside(area: Area, lat: Degrees, lon: Degrees) -> bool:
    """Whether a point is well beyond the outline, or far from an area that has none."""
    point = read_point(lat, lon)
    if area.boundary:
        return not Outlines([area]).depths(point)
    return area.point is not None and km_between(area.point, point) > FURTHEST_KM
