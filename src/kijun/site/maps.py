"""Lays out maps as SVG paths: all Japan or a few areas, with insets for islands that lie far off.

`outline` reads an area's WKT. `japan` and `around` lay outlines out as a `Sheet` of one or more `Panel`s.
A "window" is the part of the world that a panel shows, and a "frame" is where the panel is on the sheet.
Windows use the Mercator projection, in degrees of longitude. Frames use SVG units. In both, y grows
southward, as on a screen.
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from kijun.model.areas import Point

WIDTH = 1000
# Areas that are further apart than this, about 55 km, are drawn in different panels.
_GAP = 0.6
# A map never zooms in further than this many degrees across.
_SMALLEST_WINDOW = 0.25
_INSET_HEIGHT = 280
_LABEL_SIZE = 17
# With no more areas than this in a panel, a name that does not fit in its island goes below it.
_FEW = 8
_RING = re.compile(r"\(([^()]+)\)")


class MapBounds(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def near(self, other: "MapBounds", gap: float = 0) -> bool:
        """Whether the two overlap, or come within `gap` of each other."""
        across = self.left - gap <= other.right and other.left - gap <= self.right
        return across and self.top - gap <= other.bottom and other.top - gap <= self.bottom


class Ring(NamedTuple):
    points: list[tuple[float, float]]
    box: MapBounds


# An area's rings, the largest first.
Outline: TypeAlias = list[Ring]


@dataclass(frozen=True)
class Panel:
    """One part of a map: the main part or an inset. `frame` is its place on the sheet.

    `paths` holds each area's SVG path data, and `boxes` the bounds of its largest island. Both go by area
    key, and are measured from the frame's top left corner.
    """

    frame: MapBounds
    paths: dict[str, str]
    boxes: dict[str, MapBounds]

    def labels(self, names: Mapping[str, str]) -> list[tuple[int, int, str]]:
        """The x, y and text of each name that there is room for. Wider areas get theirs first."""
        placed: dict[MapBounds, tuple[int, int, str]] = {}
        for key in sorted(names.keys() & self.boxes.keys(), key=lambda key: (-self.boxes[key].width, key)):
            box = self.boxes[key]
            x, y = round((box.left + box.right) / 2), round((box.top + box.bottom) / 2)
            # A Latin letter is a little over half as wide as a kanji.
            half_width = _LABEL_SIZE * sum(0.55 if letter.isascii() else 1 for letter in names[key]) / 2
            small = box.width < half_width
            if small and len(self.boxes) > _FEW:
                continue
            y = round(box.bottom + _LABEL_SIZE * 0.7) if small else y
            room = MapBounds(x - half_width, y - _LABEL_SIZE / 2, x + half_width, y + _LABEL_SIZE / 2)
            inside = 0 < room.left < room.right < self.frame.width and 0 < y < self.frame.height
            if inside and not any(room.near(other, 2) for other in placed):
                placed[room] = x, y, names[key]
        return list(placed.values())


@dataclass(frozen=True)
class Sheet:
    """A whole map. The main panel comes first, and the insets after it."""

    height: int
    panels: list[Panel]
    width = WIDTH


def outline(wkt: str) -> Outline:
    """The outline of a POLYGON or MULTIPOLYGON, longitude first."""
    texts = (ring.split(",") for ring in _RING.findall(wkt))
    rings = [_ring([_project(*map(float, position.split()[:2])) for position in ring]) for ring in texts]
    return sorted(rings, key=lambda ring: -ring.box.width * ring.box.height)


def dot(point: Point) -> Outline:
    """A small diamond, for an area that has no outline."""
    x, y = _project(float(point.lon), float(point.lat))
    return [_ring([(x - 0.05, y), (x, y - 0.05), (x + 0.05, y), (x, y + 0.05)])]


def japan(outlines: Mapping[str, Outline]) -> Sheet:
    """The main islands, with the Nansei Islands in the Sea of Japan and the Ogasawara in the Pacific."""
    panels = (
        (_window(128.2, 45.7, 146.6, 30.1), MapBounds(0, 0, WIDTH, 1085)),
        (_window(122.7, 30.1, 131.6, 24.0), MapBounds(10, 10, 560, 435)),
        (_window(140.9, 27.9, 142.6, 24.5), MapBounds(850, 765, 990, 1075)),
    )
    return Sheet(1085, [_panel(outlines, window, frame) for window, frame in panels])


def around(outlines: Mapping[str, Outline], keys: Collection[str]) -> Sheet:
    """These areas and what lies beside them. Those far from the rest go in a row of insets below."""
    main, *far = (_extent(outlines, cluster) for cluster in _clusters(outlines, keys))
    height = round(WIDTH * min(max(main.height / main.width, 0.55), 1))
    panels = [_panel(outlines, main, MapBounds(0, 0, WIDTH, height))]
    for number, window in enumerate(sorted(far)):
        left, right = (round(WIDTH * edge / len(far)) for edge in (number, number + 1))
        panels.append(_panel(outlines, window, MapBounds(left, height, right, height + _INSET_HEIGHT)))
    return Sheet(height + _INSET_HEIGHT if far else height, panels)


def _clusters(outlines: Mapping[str, Outline], keys: Collection[str]) -> list[list[str]]:
    """Groups areas that are joined by gaps of at most `_GAP`. The largest group comes first."""
    clusters: list[list[str]] = []
    for key in keys:
        box = outlines[key][0].box
        joined = [each for each in clusters if any(box.near(outlines[k][0].box, _GAP) for k in each)]
        clusters = [each for each in clusters if each not in joined]
        clusters.append([key, *(other for each in joined for other in each)])
    return sorted(clusters, key=lambda each: (-len(each), min(each)))


def _extent(outlines: Mapping[str, Outline], keys: list[str]) -> MapBounds:
    """The window that shows these areas with a margin. Their own remote islets are left out."""
    core = _union(outlines[key][0].box for key in keys)
    box = _union(ring.box for key in keys for ring in outlines[key] if ring.box.near(core, _GAP))
    size = max(box.width, box.height)
    margin = max(size * 0.04, (_SMALLEST_WINDOW - size) / 2)
    return MapBounds(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


def _panel(outlines: Mapping[str, Outline], window: MapBounds, frame: MapBounds) -> Panel:
    """Puts the window in the middle of the frame, and draws all that the frame then shows."""
    scale = min(frame.width / window.width, frame.height / window.height)
    left = (window.left + window.right - frame.width / scale) / 2
    top = (window.top + window.bottom - frame.height / scale) / 2
    seen = MapBounds(left, top, left + frame.width / scale, top + frame.height / scale)
    paths, boxes = {}, {}
    for key, rings in outlines.items():
        drawn = [
            [(round((x - left) * scale), round((y - top) * scale)) for x, y in ring.points]
            for ring in rings
            if ring.box.near(seen)
        ]
        if drawn:
            paths[key], boxes[key] = "".join(map(_path, drawn)), _bounds(drawn[0])
    return Panel(frame, paths, boxes)


def _path(points: list[tuple[int, int]]) -> str:
    """One ring as SVG path data, in short relative steps. A ring too small to see becomes a tiny square."""
    steps = [f"{x - from_x} {y - from_y}" for (from_x, from_y), (x, y) in pairwise(points)]
    moves = " ".join(step for step in steps if step != "0 0").replace(" -", "-")
    return f"M{points[0][0]} {points[0][1]}l{moves or '1 0 0 1-1 0'}z"


def _project(longitude: float, latitude: float) -> tuple[float, float]:
    return longitude, -math.degrees(math.asinh(math.tan(math.radians(latitude))))


def _window(west: float, north: float, east: float, south: float) -> MapBounds:
    return MapBounds(*_project(west, north), *_project(east, south))


def _ring(points: list[tuple[float, float]]) -> Ring:
    return Ring(points, _bounds(points))


def _bounds(points: Iterable[tuple[float, float]]) -> MapBounds:
    xs, ys = zip(*points, strict=True)
    return MapBounds(min(xs), min(ys), max(xs), max(ys))


def _union(boxes: Iterable[MapBounds]) -> MapBounds:
    return _bounds(corner for box in boxes for corner in ((box.left, box.top), (box.right, box.bottom)))
