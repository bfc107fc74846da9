"""What a PDF's pages draw: glyphs and straight rules, in points, with y growing down the page."""

import io
import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdfdocument import PDFDocument
from pdfminer.pdffont import PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.utils import Matrix, Point, apply_matrix_pt

from kijun.readers import limits
from kijun.readers.grid import over_limit

# pdfminer would print its remarks on fonts and colours to the terminal.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())

_THICKEST_RULE = 3.0
_STRAIGHT = 0.5
_INVISIBLE_TEXT = 3


class Rect(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom

    def __and__(self, other: "Rect") -> "Rect":
        return Rect(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))


class Glyph(NamedTuple):
    """`x` and `y` are its centre. Only the part inside `clip` is printed."""

    text: str
    x: float
    y: float
    width: float
    baseline: float
    size: float
    upright: bool
    clip: Rect


class Rule(NamedTuple):
    """A horizontal rule lies `at` a y and runs along x. A vertical one is the other way round."""

    at: float
    start: float
    end: float


@dataclass
class Page:
    number: int
    glyphs: list[Glyph] = field(default_factory=list)
    horizontals: list[Rule] = field(default_factory=list)
    verticals: list[Rule] = field(default_factory=list)
    has_picture: bool = False


_EVERYWHERE = Rect(-math.inf, -math.inf, math.inf, math.inf)


def draw_pages(data: bytes) -> Iterator[Page]:
    pages = list(islice(PDFPage.create_pages(PDFDocument(PDFParser(io.BytesIO(data)))), limits.PDF_PAGES + 1))
    if len(pages) > limits.PDF_PAGES:
        raise over_limit("the PDF", limits.PDF_PAGES, "pages")
    resources = PDFResourceManager()
    for number, page in enumerate(pages, 1):
        device = _Recorder(resources, Page(number))
        _Interpreter(resources, device).process_page(page)
        yield device.page


class _Recorder(PDFTextDevice):
    def __init__(self, resources: PDFResourceManager, page: Page) -> None:
        super().__init__(resources)
        self.page = page
        self.clip = _EVERYWHERE
        self.saved_clips: list[Rect] = []
        self._objects = 0

    def count(self, objects: int = 1) -> None:
        self._objects += objects
        if self._objects > limits.PDF_PAGE_OBJECTS:
            raise over_limit(f"page {self.page.number}", limits.PDF_PAGE_OBJECTS, "characters and lines")

    def begin_figure(self, name: str, bbox: Any, matrix: Matrix) -> None:
        self.count()
        self.saved_clips.append(self.clip)

    def end_figure(self, name: str) -> None:
        self.restore_clip()

    def restore_clip(self) -> None:
        self.clip = self.saved_clips.pop() if self.saved_clips else _EVERYWHERE

    def render_image(self, name: str, stream: Any) -> None:
        self.page.has_picture = True

    def render_string(self, textstate: Any, *rest: Any, **named: Any) -> None:
        # A scan's hidden text layer is some program's guess at the numbers.
        if textstate.render != _INVISIBLE_TEXT:
            super().render_string(textstate, *rest, **named)

    def render_char(  # type: ignore[override]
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
            centre, width = (advance / 2, rise + fontsize * 0.35), advance
        x, y = apply_matrix_pt(matrix, centre)
        a, b, c, d, _e, _f = matrix
        size = abs(fontsize) * math.hypot(c, d)
        upright = abs(b) < abs(a) and not font.is_vertical()
        width = abs(width) * math.hypot(a, b)
        self.page.glyphs.append(Glyph(text, x, -y, width, size * 0.35 - y, size, upright, self.clip))
        return advance

    def paint_path(self, graphicstate: Any, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]) -> None:
        self.count(len(path))
        for points in self.outlines(path):
            if stroke and not _is_white(graphicstate.scolor):
                for ends in pairwise(points):
                    self._add_rule(_bounds(ends), _STRAIGHT)
            elif fill and not _is_white(graphicstate.ncolor):
                # Excel and browsers draw a rule as a thin filled shape. A thick one is a background.
                self._add_rule(_bounds(points), _THICKEST_RULE)

    def outlines(self, path: Sequence[Any]) -> list[list[Point]]:
        assert self.ctm is not None
        outlines: list[list[Point]] = []
        for operator, *operands in path:
            if operator == "m" or not outlines:
                outlines.append([])
            if operands:
                x, y = apply_matrix_pt(self.ctm, (operands[-2], operands[-1]))
                outlines[-1].append((x, -y))
            else:
                outlines[-1] += outlines[-1][:1]
        return [points for points in outlines if points]

    def _add_rule(self, shape: Rect, thickest: float) -> None:
        width, height = shape.right - shape.left, shape.bottom - shape.top
        clip = self.clip
        if height <= thickest and width > height:
            rule = Rule((shape.top + shape.bottom) / 2, max(shape.left, clip.left), min(shape.right, clip.right))
            if clip.top - _STRAIGHT <= rule.at <= clip.bottom + _STRAIGHT and rule.start < rule.end:
                self.page.horizontals.append(rule)
        elif width <= thickest and height > width:
            rule = Rule((shape.left + shape.right) / 2, max(shape.top, clip.top), min(shape.bottom, clip.bottom))
            if clip.left - _STRAIGHT <= rule.at <= clip.right + _STRAIGHT and rule.start < rule.end:
                self.page.verticals.append(rule)


class _Interpreter(PDFPageInterpreter):
    """Adds clipping, which pdfminer leaves out: spreadsheets print text and rules that nobody can see."""

    device: _Recorder

    def do_q(self) -> None:
        super().do_q()
        self.device.saved_clips.append(self.device.clip)

    def do_Q(self) -> None:
        super().do_Q()
        self.device.restore_clip()

    def do_W(self) -> None:
        points = [point for outline in self.device.outlines(self.curpath) for point in outline]
        if points:
            self.device.clip &= _bounds(points)

    def do_W_a(self) -> None:
        self.do_W()


def _bounds(points: Sequence[Point]) -> Rect:
    xs, ys = zip(*points, strict=True)
    return Rect(min(xs), min(ys), max(xs), max(ys))


def _is_white(colour: Any) -> bool:
    return colour in (1, (1,), (1, 1, 1), (0, 0, 0, 0))
