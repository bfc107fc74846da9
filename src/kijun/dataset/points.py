"""Finds the areas that a latitude and longitude may lie in. `find`, the API, the site and `join` share it.

It has three kinds of evidence: the outlines, the 1 km cells that an area's annexes list, and as a last
resort each area's one representative point. Outlines are simplified, so near a border it names every area
that is possible and says that it is not certain. `outline_index` decides how near that is.
"""

import math
from collections import defaultdict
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
    from kijun.dataset.outline_index import OutlineIndex, Surroundings

Degrees: TypeAlias = str | float | Decimal

# How far out to sea an area is still named. An outline may cut off a cape, an airport or an island.
SHORE_KM = 5
# An area that has no outline is named if its representative point is this near.
NEARBY_KM = 15
# At the edge of an outline it is named from further away, since it may be what lies beyond that edge.
NEIGHBOUR_KM = 50
# No area extends this far from its representative point, except for the remotest Ogasawara islands.
FURTHEST_KM = 150
_KM_PER_DEGREE = 111.2

_Doubt: TypeAlias = Literal["", "edge", "cell", "nearby", "outside", "no_outlines"]


@dataclass(frozen=True, eq=False)
class Located:
    """The areas that a point may lie in. `doubt` says why the first is not certain, or why there is none.

    `off_the_map` means that the point is outside every outline by more than its margin. It may be at sea,
    or on an island that the outlines lack, and so it may belong to an area that is not among `areas`.
    """

    areas: list[Area]
    doubt: _Doubt
    off_the_map: bool = False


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
    """The areas' outlines, indexed for finding those near a point.

    Give it every area of the register, with or without a table. It can only name the areas that it has.
    """

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas = areas
        self._drawn = [area for area in areas if area.boundary]
        self._drawn_keys = {area.key for area in self._drawn}
        undrawn = [area for area in areas if not area.boundary]
        self._with_point_only = [area for area in undrawn if area.point]
        self._unplaced_by_region: dict[str, list[Area]] = defaultdict(list)
        for area in undrawn:
            if not area.point:
                self._unplaced_by_region[area.region.key].append(area)
        self._answers: dict[Surroundings, Located] = {}

    @cached_property
    def _index(self) -> "OutlineIndex":
        # It brings shapely and numpy, which are slow to load, and only a point needs them.
        from kijun.dataset.outline_index import OutlineIndex

        return OutlineIndex(
            [area.boundary for area in self._drawn],
            [(float(area.point.lat), float(area.point.lon)) for area in self._with_point_only if area.point],
            shore_km=SHORE_KM,
            nearby_km=NEARBY_KM,
            neighbour_km=NEIGHBOUR_KM,
        )

    def has_outline(self, area: Area) -> bool:
        """Asks by key, because a catalog leaves the boundary out of an area that has no table."""
        return area.key in self._drawn_keys

    def margins(self) -> dict[str, float]:
        """How far each outline may lie from the true border, in km, by its area's key."""
        return dict(zip((area.key for area in self._drawn), self._index.margins.tolist(), strict=True))

    def depths(self, point: Point) -> dict[Area, float]:
        """How far inside each nearby outline the point is, in km.

        A negative depth is a distance outside it.
        """
        if not self._drawn:
            return {}
        depths = self._index.depths(float(point.lat), float(point.lon))
        return {self._drawn[number]: depth for number, depth in depths.items()}

    def locate_all(self, lats: Sequence[float], lons: Sequence[float]) -> list[Located]:
        """Locates many points by the outlines alone. The areas are in order of their keys.

        Points with the same answer share one `Located`, so a caller can remember what it made of each.
        """
        if not lats:
            return []
        found = []
        for surroundings in self._index.surroundings(lats, lons):
            if surroundings not in self._answers:
                self._answers[surroundings] = self._answer(surroundings)
            found.append(self._answers[surroundings])
        return found

    def _answer(self, surroundings: "Surroundings") -> Located:
        outlines, centres, well_inside, off_the_map = surroundings
        drawn = [self._drawn[number] for number in outlines]
        undrawn = [self._with_point_only[number] for number in centres]
        if not well_inside:
            # An area with neither an outline nor a point may lie beyond any edge in its forecast region.
            for region in {area.region.key for area in drawn}:
                undrawn += self._unplaced_by_region.get(region, [])
        doubt: _Doubt
        if drawn and not well_inside:
            doubt = "edge"
        elif undrawn:
            doubt = "nearby"
        elif drawn:
            doubt = ""
        else:
            doubt = "outside" if len(self._drawn) == len(self._areas) else "no_outlines"
        return Located(sorted([*drawn, *undrawn], key=lambda area: area.key), doubt, off_the_map)

    def locate(self, point: Point, listed: Mapping[str, Sequence[str]]) -> Located:
        """Locates one point by the outlines and the annexes' cells. The likeliest area is first.

        `listed` has, by area key, those of `cells_around` the point that the area's annexes list.
        """
        (by_outline,) = self.locate_all([float(point.lat)], [float(point.lon)])
        depths, around = self.depths(point), cells_around(point)
        in_cell = [area for area in self._areas if area.key in listed and around[0] in listed[area.key]]

        def unlikeliness(area: Area) -> tuple[bool, float, float, str]:
            away = km_between(area.point, point) if area.point else math.inf
            return area not in in_cell, -depths.get(area, -math.inf), away, area.key

        if not in_cell:
            return Located(
                sorted(by_outline.areas, key=unlikeliness), by_outline.doubt, by_outline.off_the_map
            )
        # A listed cell is better evidence than the nearness of a representative point.
        drawn = [area for area in by_outline.areas if area.boundary]
        owns_all_nine_cells = len(listed) == 1 and set(listed[in_cell[0].key]) == set(around)
        others = by_outline.areas if drawn and not owns_all_nine_cells else drawn
        areas = sorted({*others, *in_cell}, key=unlikeliness)
        if len(areas) == 1 and (owns_all_nine_cells or not by_outline.doubt):
            return Located(areas, "")
        return Located(areas, "edge" if drawn else "cell")


def km_between(one: Point, other: Point) -> float:
    return km_from(one, float(other.lat), float(other.lon))


def km_from(point: Point, lat: float, lon: float) -> float:
    """The distance as if the earth were flat, which is good enough to tell near from far in Japan."""
    east = (float(point.lon) - lon) * math.cos(math.radians(point.lat))
    return _KM_PER_DEGREE * math.hypot(east, float(point.lat) - lat)


def lies_outside(area: Area, lat: Degrees, lon: Degrees) -> bool:
    """Whether a point is well beyond the outline, or far from an area that has none."""
    point = read_point(lat, lon)
    if area.boundary:
        return not Outlines([area]).depths(point)
    return area.point is not None and km_between(area.point, point) > FURTHEST_KM
