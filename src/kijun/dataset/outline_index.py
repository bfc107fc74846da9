"""Measures many points at once against simplified outlines, allowing for how wrong each outline can be.

A simplified outline replaces a winding border with straight sides. The true border strays from a side by
some share of that side's length, and further still if so few corners are left that the shape is lost. So
each outline has its own margin. A town drawn with four sides of 3 km has one of 1.65 km, and an outline
drawn with sides of 100 m has the least margin.

This module knows only numbers: outlines are numbered in the order given. `points` turns them into areas.
Import it only when a point is asked about, because shapely and numpy are slow to load.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

# margin = typical side * (_SHARE_OF_SIDE + _SHARE_FOR_FEW_SIDES / number of sides)
# docs/show.md says how these were chosen, and tests/dataset/test_matching_shelters.py measures them.
_SHARE_OF_SIDE = 0.3
_SHARE_FOR_FEW_SIDES = 1.0
# However fine an outline is, a user's point is seldom placed better than this.
_LEAST_MARGIN_KM = 0.1

_KM_PER_DEGREE = 111.2
_MIDDLE_OF_JAPAN_LON = 136

_Floats: TypeAlias = NDArray[np.float64]
_Numbers: TypeAlias = NDArray[np.intp]
_Flags: TypeAlias = NDArray[np.bool_]
_Geometries: TypeAlias = NDArray[Any]

# What is around one point: the numbers of the outlines that it may be in, the numbers of the centres that
# are near, whether it is well inside its only outline, and whether it is beyond every outline's margin.
# It is a plain tuple because one is made for each row of a file.
Surroundings: TypeAlias = tuple[tuple[int, ...], tuple[int, ...], bool, bool]


class OutlineIndex:
    """Outlines in WKT, and the centres (latitude, longitude) of the areas that have no outline.

    `points` explains the three distances.
    """

    def __init__(
        self,
        outlines: Sequence[str],
        centres: Sequence[tuple[float, float]],
        *,
        shore_km: float,
        nearby_km: float,
        neighbour_km: float,
    ) -> None:
        self._shore_km, self._nearby_km, self._neighbour_km = shore_km, nearby_km, neighbour_km
        as_drawn = shapely.transform(shapely.from_wkt(np.array(outlines, dtype=object)), _in_km)
        # The edges are taken before any repair, which may turn a polygon into a collection that has none.
        self._edges = shapely.boundary(as_drawn)
        self._shapes = shapely.make_valid(as_drawn)
        shapely.prepare(self._edges)
        shapely.prepare(self._shapes)
        self.margins = _margins(self._edges)
        self._bounds = shapely.bounds(as_drawn)
        widest = self.margins.max(initial=shore_km)
        self._boxes = shapely.STRtree(shapely.box(*(self._bounds + widest * np.array([-1, -1, 1, 1])).T))
        lon_lat = np.array(centres, dtype=float).reshape(-1, 2)[:, ::-1]
        self._centres = shapely.STRtree(shapely.points(_in_km(lon_lat)))

    def depths(self, lat: float, lon: float) -> dict[int, float]:
        """How far inside each nearby outline one point is, in km. A negative depth is outside it."""
        point = shapely.Point(_in_km([(lon, lat)])[0])
        depths = {}
        for number in self._boxes.query(point).tolist():
            distance = float(self._edges[number].distance(point))
            if self._shapes[number].intersects(point):
                depths[number] = distance
            elif distance <= max(self._shore_km, self.margins[number]):
                depths[number] = -distance
        return depths

    def surroundings(self, lats: Sequence[float], lons: Sequence[float]) -> list[Surroundings]:
        """What is around each point.

        A point may be in the outline that holds it, and in any other that is within the margin of either,
        because a border is only as good as the coarser of the two outlines that draw it.
        """
        count = len(lats)
        xy = _in_km(np.column_stack([lons, lats]))
        points = shapely.points(xy)
        # Each pair of a point and an outline that is anywhere near it is one element of these arrays.
        rows, outlines = self._boxes.query(points)
        holds = shapely.intersects_xy(self._shapes[outlines], xy[rows, 0], xy[rows, 1])
        is_held = _any_for_each(count, rows, holds)

        holder_margins = np.zeros(count)
        np.maximum.at(holder_margins, rows[holds], self.margins[outlines[holds]])
        margins = np.maximum(self.margins[outlines], holder_margins[rows])
        near_edge = self._near_edge(points[rows], xy[rows], outlines, margins)
        is_near_an_edge = _any_for_each(count, rows, near_edge)

        possible = holds | near_edge
        at_sea = ~is_held[rows] & ~near_edge
        possible[at_sea] = shapely.dwithin(
            self._edges[outlines[at_sea]], points[rows[at_sea]], self._shore_km
        )
        how_many = np.bincount(rows[possible], minlength=count)
        well_inside = is_held & ~is_near_an_edge & (how_many == 1)
        off_the_map = ~is_held & ~is_near_an_edge

        reach = np.where((how_many > 0) & ~well_inside, self._neighbour_km, self._nearby_km)
        centre_rows, centres = self._centres.query(points, "dwithin", reach)
        return list(
            zip(
                _grouped(count, rows[possible], outlines[possible]),
                _grouped(count, centre_rows, centres),
                well_inside.tolist(),
                off_the_map.tolist(),
                strict=True,
            )
        )

    def _near_edge(self, points: _Geometries, xy: _Floats, outlines: _Numbers, margins: _Floats) -> _Flags:
        """Whether each point is within its margin of its outline's edge.

        Most pairs are settled by the outline's bounding box, which is far cheaper than its edge.
        """
        bounds = self._bounds[outlines]
        beyond_box = np.maximum(bounds[:, :2] - xy, xy - bounds[:, 2:]).max(axis=1)
        near: _Flags = beyond_box <= margins
        near[near] = shapely.dwithin(self._edges[outlines[near]], points[near], margins[near])
        return near


def _in_km(lon_lat: ArrayLike) -> _Floats:
    """Projects degrees to km (the sinusoidal projection). Short distances in Japan are right within 6%."""
    lon, lat = np.asarray(lon_lat, dtype=float).T
    east = (lon - _MIDDLE_OF_JAPAN_LON) * np.cos(np.radians(lat))
    return np.column_stack([east * _KM_PER_DEGREE, lat * _KM_PER_DEGREE])


def _margins(edges: _Geometries) -> _Floats:
    """How far each outline may lie from the true border, in km.

    The typical side is the mean of the sides weighted by their lengths. A plain mean would let one finely
    drawn island hide the long sides of the mainland.
    """
    rings, outline_of_ring = shapely.get_parts(edges, return_index=True)
    corners, ring_of_corner = shapely.get_coordinates(rings, return_index=True)
    is_side = ring_of_corner[1:] == ring_of_corner[:-1]
    lengths = np.hypot(*np.diff(corners, axis=0).T)[is_side]
    outline_of_side = outline_of_ring[ring_of_corner[1:][is_side]]
    perimeters = np.bincount(outline_of_side, lengths, len(edges))
    # An outline whose corners are all one point has no perimeter to divide by.
    perimeters = np.maximum(perimeters, 1e-9)
    typical_sides = np.bincount(outline_of_side, lengths**2, len(edges)) / perimeters
    one_over_sides = typical_sides / perimeters
    margins = typical_sides * (_SHARE_OF_SIDE + _SHARE_FOR_FEW_SIDES * one_over_sides)
    return np.asarray(np.maximum(margins, _LEAST_MARGIN_KM), dtype=np.float64)


def _any_for_each(count: int, rows: _Numbers, flags: _Flags) -> _Flags:
    """For each of `count` points, whether any of its pairs has the flag."""
    return np.bincount(rows[flags], minlength=count) > 0


def _grouped(count: int, rows: _Numbers, numbers: _Numbers) -> list[tuple[int, ...]]:
    """For each of `count` points, the numbers that are paired with it, in rising order."""
    groups: list[tuple[int, ...]] = [()] * count
    order = np.lexsort((numbers, rows))
    for row, number in zip(rows[order].tolist(), numbers[order].tolist(), strict=True):
        groups[row] += (number,)
    return groups
