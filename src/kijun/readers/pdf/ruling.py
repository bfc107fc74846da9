"""Finds the tables that a page's rules make, and their cells.

Rules that touch each other make one table, and pdfplumber finds the cells between them. The table's four
sides are always added, because a table that a page break cuts has no rule along the cut.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pdfplumber.table import edges_to_intersections, intersections_to_cells, merge_edges

from kijun.readers import limits
from kijun.readers.pdf.drawing import Glyph, PdfPage, Rect, RuledLine
from kijun.readers.sheets import over_limit

# Rules closer than this, in points, are one: a double line, or the pieces of a dashed one.
TOLERANCE = 3.0

# A rule in the form that pdfplumber's functions take.
_Edge = dict[str, Any]


@dataclass(eq=False)
class CellFrame:
    """A cell on one page. It is open where the page's edge has cut it, so that it has no rule there."""

    rect: Rect
    open_above: bool
    open_below: bool
    glyphs: list[Glyph] = field(default_factory=list)


@dataclass
class RuledTable:
    """A table, or as much of it as one page has. Frames are in reading order."""

    rect: Rect
    frames: list[CellFrame]


def find_grids(page: PdfPage) -> list[RuledTable]:
    edges = _merged([*map(_horizontal, page.horizontals), *map(_vertical, page.verticals)])
    if len(edges) > limits.PDF_PAGE_RULES:
        raise over_limit(page.name, limits.PDF_PAGE_RULES, "ruled lines")
    grids = []
    for group in _touching(edges):
        rect = _bounds(group)
        sides = [_horizontal(RuledLine(y, rect.left, rect.right)) for y in (rect.top, rect.bottom)]
        sides += [_vertical(RuledLine(x, rect.top, rect.bottom)) for x in (rect.left, rect.right)]
        corners = edges_to_intersections(_merged(group + sides), TOLERANCE, TOLERANCE)
        if len(corners) > limits.PDF_TABLE_CORNERS:
            raise over_limit(f"a table on {page.name}", limits.PDF_TABLE_CORNERS, "cell corners")
        cells = sorted(
            map(Rect._make, intersections_to_cells(corners)), key=lambda cell: (cell.top, cell.left)
        )
        # One cell alone is a border around a title or a page.
        if len(cells) > 1:
            grids.append(RuledTable(rect, [_frame(cell, rect, group) for cell in cells]))
    return grids


def _horizontal(rule: RuledLine) -> _Edge:
    return _edge("h", Rect(rule.start, rule.at, rule.end, rule.at))


def _vertical(rule: RuledLine) -> _Edge:
    return _edge("v", Rect(rule.at, rule.start, rule.at, rule.end))


def _edge(orientation: str, rect: Rect) -> _Edge:
    left, top, right, bottom = rect
    place = {"x0": left, "x1": right, "top": top, "bottom": bottom}
    return {"orientation": orientation, "width": right - left, "height": bottom - top, **place}


def _merged(edges: list[_Edge]) -> list[_Edge]:
    merged = merge_edges(edges, TOLERANCE, TOLERANCE, TOLERANCE, TOLERANCE)
    return [edge for edge in merged if max(edge["width"], edge["height"]) > TOLERANCE]


def _bounds(edges: list[_Edge]) -> Rect:
    return Rect(
        left=min(edge["x0"] for edge in edges),
        top=min(edge["top"] for edge in edges),
        right=max(edge["x1"] for edge in edges),
        bottom=max(edge["bottom"] for edge in edges),
    )


def _touching(edges: list[_Edge]) -> Iterator[list[_Edge]]:
    """Yields each group of connected rules that has both horizontal and vertical ones."""
    ungrouped = [(edge, _bounds([edge])) for edge in edges]
    while ungrouped:
        group = [ungrouped.pop()]
        # The group grows during this loop, so the rules that join it are visited too.
        for _, rect in group:
            apart = []
            for edge, other in ungrouped:
                if _belong_together(rect, other):
                    group.append((edge, other))
                else:
                    apart.append((edge, other))
            ungrouped = apart
        if len({edge["orientation"] for edge, _ in group}) == 2:
            yield [edge for edge, _ in group]


def _belong_together(one: Rect, other: Rect) -> bool:
    meeting = one.grown(TOLERANCE) & other
    # The outer side of a cell that is open both above and below touches nothing, but is as tall as the table.
    level = abs(one.top - other.top) <= TOLERANCE and abs(one.bottom - other.bottom) <= TOLERANCE
    return (meeting.left <= meeting.right and meeting.top <= meeting.bottom) or (
        level and one.top < one.bottom
    )


def _frame(cell: Rect, table: Rect, edges: list[_Edge]) -> CellFrame:
    """Makes a cell, noting whether it lies at the table's top or bottom with no rule on that side."""
    middle = (cell.left + cell.right) / 2

    def is_open(y: float, end: float) -> bool:
        return abs(y - end) <= TOLERANCE and not any(
            edge["orientation"] == "h"
            and abs(edge["top"] - y) <= TOLERANCE
            and edge["x0"] < middle < edge["x1"]
            for edge in edges
        )

    return CellFrame(cell, is_open(cell.top, table.top), is_open(cell.bottom, table.bottom))
