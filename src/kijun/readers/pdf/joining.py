"""Puts a table together from its parts on successive pages.

A page break may cut a cell in two, and the next page may repeat the table's first rows. `JoinedTable` takes
each page's part in turn, and gives the rows as if the table had been printed on one long page.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field

from kijun.readers.markup import struck
from kijun.readers.pdf.drawing import PdfPage, Rect
from kijun.readers.pdf.lettering import GlyphLine, Lettering, cell_text, lines_of
from kijun.readers.pdf.ruling import TOLERANCE, CellFrame, RuledTable
from kijun.readers.sheets import MergedCell, SheetRow, unmerge

# How far a column may move between pages: its own rule and the table's side are each snapped anew.
_DRIFT = 2 * TOLERANCE
# A shape within this many ems of the middle of a line is level with the text. An underline is further off.
_LEVEL = 0.36


@dataclass
class _JoinedCell:
    """A cell over all its pages. `left` and `right` are from the table's side, as margins may differ."""

    left: float
    right: float
    first_row: int
    last_row: int = 0
    parts: list[Lettering] = field(default_factory=list)
    is_struck: bool = False
    has_drawing: bool = False

    def lines_up(self, frame: CellFrame, grid: RuledTable) -> bool:
        left, right = frame.rect.left - grid.rect.left, frame.rect.right - grid.rect.left
        return abs(left - self.left) <= _DRIFT and abs(right - self.right) <= _DRIFT


class JoinedTable:
    """A table over all its pages. A cell left open at the foot of one page goes on in the next."""

    def __init__(self, first: RuledTable) -> None:
        self._first = first
        self._cells: list[_JoinedCell] = []
        self._open: list[_JoinedCell] = []
        self._page = 0
        self._page_names: dict[int, str] = {}

    def runs_on_to(self, grid: RuledTable, page: PdfPage) -> bool:
        """Whether `grid` continues this table: it is on the next page, and continues an open cell."""
        frames = self._new_frames(grid)
        return page.number == self._page + 1 and any(self._continued(frame, frames, grid) for frame in frames)

    def add(self, grid: RuledTable, page: PdfPage, rows_before: int) -> int:
        """Adds one page's part of the table, and returns the number of its last row."""
        frames = self._new_frames(grid)
        tops = sorted({frame.rect.top for frame in frames})
        still_open = []
        for frame in frames:
            rect = frame.rect
            cell = self._continued(frame, frames, grid)
            if cell is None:
                row = rows_before + 1 + tops.index(rect.top)
                self._cells.append(
                    cell := _JoinedCell(rect.left - grid.rect.left, rect.right - grid.rect.left, row)
                )
            cell.last_row = rows_before + bisect_left(tops, rect.bottom)
            inner = rect.grown(-TOLERANCE / 2)
            rules = [rule for rule in page.horizontals if inner.top < rule.at < inner.bottom]
            cell.parts.append(Lettering(lines_of(frame.glyphs), frame.glyphs, rules))
            cell.is_struck |= any(_crosses(line, frame) for line in page.diagonals)
            cell.has_drawing |= _has_drawing(inner, cell.parts[-1].lines, page)
            if frame.open_below:
                still_open.append(cell)
        self._open, self._page = still_open, page.number
        self._page_names.update((rows_before + 1 + index, page.name) for index in range(len(tops)))
        return rows_before + len(tops)

    def _new_frames(self, grid: RuledTable) -> list[CellFrame]:
        """Returns a page's cells, leaving out the table's first rows if the page repeats them."""
        if grid is not self._first:
            for frame, original in zip(grid.frames, self._first.frames, strict=False):
                if _letters(frame) != _letters(original):
                    return [later for later in grid.frames if later.rect.top >= frame.rect.top]
        return grid.frames

    def _continued(self, frame: CellFrame, frames: list[CellFrame], grid: RuledTable) -> _JoinedCell | None:
        """Returns the cell from the previous page that `frame` continues, if there is one."""
        under_repeated_rows = len(frames) < len(grid.frames) and frame.rect.top == frames[0].rect.top
        if not (frame.open_above or under_repeated_rows):
            return None
        return next((cell for cell in self._open if cell.lines_up(frame, grid)), None)

    def rows(self) -> Iterator[SheetRow]:
        lefts: list[float] = []
        for left in sorted(cell.left for cell in self._cells):
            if not lefts or left - lefts[-1] > _DRIFT:
                lefts.append(left)
        boxes = []
        for cell in self._cells:
            text = cell_text(cell.parts, cell.right - cell.left)
            # In a cell with crossed-out text, the drawing is the line that crosses it out.
            if cell.has_drawing and "~~" not in text:
                text += " [image]"
            column = bisect_left(lefts, cell.left - _DRIFT)
            height = cell.last_row - cell.first_row + 1
            boxes.append(MergedCell(cell.first_row, column, struck(text) if cell.is_struck else text, height))
        return (row._replace(part=self._page_names[row.line]) for row in unmerge(boxes))


def _letters(frame: CellFrame) -> str:
    return "".join(glyph.text for glyph in frame.glyphs)


def _has_drawing(cell: Rect, lines: list[GlyphLine], page: PdfPage) -> bool:
    """Whether a cell has a picture, or a shape level with its text. Either may be a sign or a digit."""
    middles = [(shape.top + shape.bottom) / 2 for shape in page.shapes if cell.covers(shape)] if lines else []
    is_level = (abs(middle - line.y) < line.size * _LEVEL for middle in middles for line in lines)
    return any(is_level) or any(map(cell.covers, page.pictures))


def _crosses(diagonal: Rect, frame: CellFrame) -> bool:
    """Whether the bounds of a slanting line take in the middle half of the cell."""
    left, top, right, bottom = frame.rect
    across, down = (right - left) / 4, (bottom - top) / 4
    return diagonal.covers(Rect(left + across, top + down, right - across, bottom - down))
