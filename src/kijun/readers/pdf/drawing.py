"""Records what a PDF's pages draw: glyphs and straight rules, in points, with y growing down the page.

pdfminer interprets each page and calls `_Recorder` for everything that is drawn. Its own layout analysis is
not used, because that ignores clipping and so reports text that a reader of the page cannot see.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import stream_value
from pdfminer.utils import Matrix, Point, apply_matrix_pt, decode_text

from kijun.readers import limits
from kijun.readers.sheets import over_limit

# In points. A filled shape that is thicker than this is a background, and not a rule.
_THICKEST_RULE = 3.0
# In points. A line whose ends differ by no more than this counts as horizontal or vertical.
_STRAIGHT = 0.5
# The PDF text rendering mode that draws nothing.
_INVISIBLE_TEXT = 3
# How far above the baseline a glyph's centre is, in ems.
_CENTRE = 0.35


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def grown(self, margin: float) -> "Rect":
        return Rect(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)

    def covers(self, other: "Rect") -> bool:
        return self.holds(other.left, other.top) and self.holds(other.right, other.bottom)

    def __and__(self, other: "Rect") -> "Rect":
        """Returns the overlap of two rectangles."""
        return Rect(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))


class Glyph(NamedTuple):
    """One drawn character, whose centre is at `x` and `y`. Only the part inside `clip` is printed."""

    text: str
    x: float
    y: float
    width: float
    size: float
    upright: bool
    clip: Rect

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def right(self) -> float:
        return self.x + self.width / 2

    @property
    def baseline(self) -> float:
        return self.y + self.size * _CENTRE


class RuledLine(NamedTuple):
    """A horizontal rule lies `at` a y and runs along x. A vertical one is the other way round."""

    at: float
    start: float
    end: float


@dataclass
class PdfPage:
    """Everything that one page draws.

    `diagonals` are the bounds of slanting lines. `pictured` is the share of the page under pictures.
    `shapes` are the bounds of all that is drawn, other than text, pictures and backgrounds.
    """

    number: int
    glyphs: list[Glyph] = field(default_factory=list)
    horizontals: list[RuledLine] = field(default_factory=list)
    verticals: list[RuledLine] = field(default_factory=list)
    diagonals: list[Rect] = field(default_factory=list)
    shapes: list[Rect] = field(default_factory=list)
    pictures: list[Rect] = field(default_factory=list)
    pictured: float = 0

    @property
    def name(self) -> str:
        return f"page {self.number}"


_EVERYWHERE = Rect(-math.inf, -math.inf, math.inf, math.inf)


def draw_pages(pages: Iterable[PDFPage]) -> Iterator[PdfPage]:
    resources = PDFResourceManager()
    for number, page in enumerate(pages, 1):
        device = _Recorder(resources, PdfPage(number))
        _Interpreter(resources, device).process_page(page)
        yield device.page


class _Recorder(PDFTextDevice):
    """Fills a `PdfPage` as pdfminer draws. Most of the method names are pdfminer's."""

    def __init__(self, resources: PDFResourceManager, page: PdfPage) -> None:
        super().__init__(resources)
        self.page = page
        self.clip = _EVERYWHERE
        self.saved_clips: list[Rect] = []
        self._objects = 0
        self._bytes = 0
        self._area = math.inf
        self._spans: list[tuple[int, Any]] = []

    def begin_page(self, page: PDFPage, ctm: Matrix) -> None:
        left, bottom, right, top = page.mediabox
        self.clip = _bounds([self._point(ctm, left, bottom), self._point(ctm, right, top)])
        self._area = abs((right - left) * (top - bottom)) or math.inf

    @staticmethod
    def _point(matrix: Matrix, x: float, y: float) -> Point:
        x, y = apply_matrix_pt(matrix, (x, y))
        return x, -y

    def count(self, objects: int = 1) -> None:
        self._objects += objects
        if self._objects > limits.PDF_PAGE_OBJECTS:
            raise over_limit(self.page.name, limits.PDF_PAGE_OBJECTS, "characters and lines")

    def count_bytes(self, size: int) -> None:
        self._bytes += size
        if self._bytes > limits.PDF_PAGE_BYTES:
            raise over_limit(self.page.name, limits.PDF_PAGE_BYTES // 1_000_000, "MB of drawing instructions")

    def begin_figure(self, name: str, bbox: Any, matrix: Matrix) -> None:
        self.count()
        self.saved_clips.append(self.clip)

    def end_figure(self, name: str) -> None:
        self.restore_clip()

    def begin_tag(self, tag: Any, props: Any = None) -> None:
        self.count()
        self._spans.append(
            (len(self.page.glyphs), props.get("ActualText") if isinstance(props, dict) else None)
        )

    def end_tag(self) -> None:
        # ISO 32000-1, 14.9.4: where one glyph serves several characters, ActualText says which is meant.
        start, actual = self._spans.pop() if self._spans else (0, None)
        if isinstance(actual, bytes) and decode_text(actual) and len(self.page.glyphs) == start + 1:
            self.page.glyphs[start] = self.page.glyphs[start]._replace(text=decode_text(actual))

    def restore_clip(self) -> None:
        self.clip = self.saved_clips.pop() if self.saved_clips else _EVERYWHERE

    def render_image(self, name: str, stream: Any) -> None:
        assert self.ctm is not None
        a, b, c, d, _e, _f = self.ctm
        self.page.pictured += abs(a * d - b * c) / self._area
        self.page.pictures.append(_bounds([self._point(self.ctm, x, y) for x in (0, 1) for y in (0, 1)]))

    def render_string(self, textstate: Any, *rest: Any, **named: Any) -> None:
        # A scan's hidden text layer is some program's guess at the numbers.
        if textstate.render != _INVISIBLE_TEXT:
            super().render_string(textstate, *rest, **named)

    def render_char(
        self, matrix: Matrix, font: Any, fontsize: float, scaling: float, rise: float, cid: int, *_: Any
    ) -> float:
        self.count()
        try:
            text = font.to_unichr(cid)
        except PDFUnicodeNotDefined:
            text = "\ufffd"
        advance: float = font.char_width(cid) * fontsize * scaling
        if font.is_vertical():
            centre, width = (0.0, advance / 2), fontsize
        else:
            centre, width = (advance / 2, rise + fontsize * _CENTRE), advance
        x, y = self._point(matrix, *centre)
        a, b, c, d, _e, _f = matrix
        size = abs(fontsize) * math.hypot(c, d)
        upright = abs(b) < abs(a) and not font.is_vertical()
        width = abs(width) * math.hypot(a, b)
        self.page.glyphs.append(Glyph(text, x, y, width, size, upright, self.clip))
        return advance

    def paint_path(
        self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        self.count(len(path))
        for points in self.outlines(path):
            if stroke and not _is_white(graphicstate.scolor):
                for ends in pairwise(points):
                    self._add_rule(_bounds(ends), _STRAIGHT)
            elif not fill or _is_white(graphicstate.ncolor):
                continue
            elif _is_thin(points):
                # Excel and browsers draw a rule as a thin filled shape. A thick box is a background.
                self._add_rule(_bounds(points), _THICKEST_RULE)
            elif len(set(points)) == 4:
                continue  # A filled rectangle is a cell's background.
            self.page.shapes.append(_bounds(points))

    def outlines(self, path: Sequence[Any]) -> list[list[Point]]:
        """Returns the corners of each subpath. A curve is taken as a straight line to its end point."""
        assert self.ctm is not None
        outlines: list[list[Point]] = []
        for operator, *operands in path:
            if operator == "m" or not outlines:
                outlines.append([])
            if operands:
                outlines[-1].append(self._point(self.ctm, *operands[-2:]))
            else:
                outlines[-1] += outlines[-1][:1]
        return [points for points in outlines if points]

    def _add_rule(self, shape: Rect, thickest: float) -> None:
        """Records the visible part of a line as a horizontal rule, a vertical rule or a diagonal."""
        width, height = shape.right - shape.left, shape.bottom - shape.top
        clip = self.clip
        if height <= thickest and width > height:
            rule = RuledLine(
                (shape.top + shape.bottom) / 2, max(shape.left, clip.left), min(shape.right, clip.right)
            )
            if clip.top - _STRAIGHT <= rule.at <= clip.bottom + _STRAIGHT and rule.start < rule.end:
                self.page.horizontals.append(rule)
        elif width <= thickest and height > width:
            rule = RuledLine(
                (shape.left + shape.right) / 2, max(shape.top, clip.top), min(shape.bottom, clip.bottom)
            )
            if clip.left - _STRAIGHT <= rule.at <= clip.right + _STRAIGHT and rule.start < rule.end:
                self.page.verticals.append(rule)
        elif min(width, height) > _THICKEST_RULE:
            self.page.diagonals.append(shape & clip)


class _Interpreter(PDFPageInterpreter):
    """Adds clipping, which pdfminer leaves out: spreadsheets print text and rules that nobody can see."""

    device: _Recorder

    def execute(self, streams: Sequence[object]) -> None:
        self.device.count_bytes(sum(len(stream_value(stream).get_data()) for stream in streams))
        super().execute(streams)

    def do_q(self) -> None:
        super().do_q()
        self.device.saved_clips.append(self.device.clip)

    def do_Q(self) -> None:
        super().do_Q()
        self.device.restore_clip()

    def do_Do(self, xobjid_arg: Any) -> None:
        super().do_Do(xobjid_arg)
        # pdfminer leaves the device with the form's matrix.
        self.device.set_ctm(self.ctm)

    def do_W(self) -> None:
        points = [point for outline in self.device.outlines(self.curpath) for point in outline]
        if points:
            self.device.clip &= _bounds(points)

    def do_W_a(self) -> None:
        self.do_W()


def _bounds(points: Sequence[Point]) -> Rect:
    xs, ys = zip(*points, strict=True)
    return Rect(min(xs), min(ys), max(xs), max(ys))


def _is_thin(points: Sequence[Point]) -> bool:
    """Whether a polygon's area (by the shoelace formula) is no more than that of a rule of its length."""
    area = (
        abs(sum(x * next_y - y * next_x for (x, y), (next_x, next_y) in pairwise([*points, points[0]]))) / 2
    )
    shape = _bounds(points)
    return area <= _THICKEST_RULE * math.hypot(shape.right - shape.left, shape.bottom - shape.top)


def _is_white(colour: Any) -> bool:
    """Whether a colour is white, in grey, RGB or CMYK."""
    return colour in (1, (1,), (1, 1, 1), (0, 0, 0, 0))
