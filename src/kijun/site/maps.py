"""Turns WKT boundaries into compact SVG paths for overview maps."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

# Map units per degree: about 500 m, finer than the simplified boundaries. Longitude is scaled for 36° N.
_PER_LATITUDE = 200
_PER_LONGITUDE = _PER_LATITUDE * math.cos(math.radians(36))
_SMALLEST_VIEW = 160

_RING = re.compile(r"\(([^()]+)\)")


@dataclass(frozen=True)
class Box:
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def __str__(self) -> str:
        return f"{self.left} {self.top} {self.width} {self.height}"


@dataclass(frozen=True)
class Outline:
    """`path` is an SVG path's data."""

    path: str
    box: Box

    @property
    def centre(self) -> tuple[int, int]:
        return (self.box.left + self.box.right) // 2, (self.box.top + self.box.bottom) // 2


def outline(wkt: str) -> Outline:
    """The outline of a POLYGON or MULTIPOLYGON, longitude first."""
    rings = [[_project(position) for position in ring.split(",")] for ring in _RING.findall(wkt)]
    xs, ys = zip(*(point for ring in rings for point in ring), strict=True)
    return Outline("".join(map(_ring_path, rings)), Box(min(xs), min(ys), max(xs), max(ys)))


def view_of(outlines: Iterable[Outline]) -> Box:
    """A square around the outlines, with a margin."""
    boxes = [found.box for found in outlines]
    left, right = min(box.left for box in boxes), max(box.right for box in boxes)
    top, bottom = min(box.top for box in boxes), max(box.bottom for box in boxes)
    half = round(max(right - left, bottom - top, _SMALLEST_VIEW) * 0.56)
    x, y = (left + right) // 2, (top + bottom) // 2
    return Box(x - half, y - half, x + half, y + half)


def graticule(view: Box) -> tuple[dict[int, int], dict[int, int]]:
    """A few meridians and parallels in view: each one's position on the map, by its degrees."""
    step = next(step for step in (1, 2, 5, 10, 90) if view.width / _PER_LONGITUDE <= 6 * step)
    meridians = {degrees: round(degrees * _PER_LONGITUDE) for degrees in range(0, 180, step)}
    parallels = {degrees: -degrees * _PER_LATITUDE for degrees in range(0, 90, step)}
    room = view.width // 7  # for a label
    return (
        {degrees: x for degrees, x in meridians.items() if view.left < x < view.right - room},
        {degrees: y for degrees, y in parallels.items() if view.top + room / 2 < y < view.bottom - room / 2},
    )


def backdrop(outlines: list[Outline]) -> str:
    """Every area in one grey picture, which a browser fetches once for all maps."""
    data = "".join(found.path for found in outlines)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{view_of(outlines)}">'
        f'<path fill="#888" fill-opacity=".22" d="{data}"/></svg>'
    )


def _project(position: str) -> tuple[int, int]:
    longitude, latitude = map(float, position.split()[:2])
    return round(longitude * _PER_LONGITUDE), round(-latitude * _PER_LATITUDE)


def _ring_path(ring: list[tuple[int, int]]) -> str:
    steps = [f"{x - from_x} {y - from_y}" for (from_x, from_y), (x, y) in pairwise(ring)]
    moves = " ".join(step for step in steps if step != "0 0").replace(" -", "-")
    return f"M{ring[0][0]} {ring[0][1]}l{moves or '0 0'}z"
