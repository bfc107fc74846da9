"""Reads a PDF's pages into one sheet, by running the steps that the package's docstring lists.

This module also decides which cell each glyph is in. Glyphs outside every table become lines of prose.
"""

from operator import attrgetter

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.pdf.container import annotations, open_pages
from kijun.readers.pdf.drawing import Glyph, PdfPage, draw_pages
from kijun.readers.pdf.joining import JoinedTable
from kijun.readers.pdf.lettering import GlyphLine, line_text, lines_of
from kijun.readers.pdf.ruling import CellFrame, RuledTable, find_grids
from kijun.readers.sheets import FIRST_LABEL, Role, Sheet, make_row, outside_rows

# A page with more than this share under pictures is taken for a scan, unless it has a table and text.
_MOSTLY_PICTURE = 0.3
# Japanese typesetting lets these hang past the end of a line.
_HANGING = frozenset("、。，．")


def read_pdf(data: bytes) -> Sheet:
    """Returns the PDF's rows. They are numbered through the file, and a line of prose counts as one."""
    reader = _Reader()
    try:
        pages = open_pages(data)
        for source, page in zip(pages, draw_pages(pages), strict=True):
            reader.add_page(page, annotations(source))
    except Refusal:
        raise
    except Exception as error:  # pdfminer passes on whatever a damaged file makes Python raise.
        raise Refusal(f"the PDF is damaged ({type(error).__name__})") from None
    return reader.rows()


class _Reader:
    """Collects the prose and the tables of the pages that it is given, in order."""

    def __init__(self) -> None:
        self._prose: Sheet = []
        self._tables: list[JoinedTable] = []
        self._count = 0
        self._has_text = False
        self._has_heading = False

    def add_page(self, page: PdfPage, annotated: str) -> None:
        letters = "".join(glyph.text.strip() for glyph in page.glyphs)
        self._has_text |= bool(letters)
        self._has_heading |= FIRST_LABEL in letters
        grids = find_grids(page)
        if page.pictured > _MOSTLY_PICTURE and not (grids and letters):
            raise Refusal(f"{page.name} is a scan or a picture, and Kijun reads only text: use JMA's own PDF")
        if "\ufffd" in letters:
            raise Refusal(f"a font on {page.name} does not say which characters it draws")
        if not self._has_heading and page.number == limits.PDF_PAGES_BEFORE_TABLE:
            raise Refusal(f"not a criteria table: none starts in the first {page.number} pages of the PDF")
        try:
            items: list[GlyphLine | RuledTable] = [*lines_of(_place_glyphs(page, grids)), *grids]
            for item in sorted(
                items, key=lambda item: item.y if isinstance(item, GlyphLine) else item.rect.top
            ):
                self._add(item, page)
            self._prose += outside_rows(max(self._count, 1), annotated, Role.MARGIN, page.name)
        except Refusal as refusal:
            raise Refusal(f"{refusal.cause} ({page.name})", refusal.line) from None

    def _add(self, item: GlyphLine | RuledTable, page: PdfPage) -> None:
        if isinstance(item, GlyphLine):
            self._count += 1
            row = make_row(self._count, [line_text(item, page.horizontals)])
            self._prose.append(row._replace(part=page.name))
            return
        if not (self._tables and self._tables[-1].runs_on_to(item, page)):
            self._tables.append(JoinedTable(item))
        self._count = self._tables[-1].add(item, page, self._count)

    def rows(self) -> Sheet:
        if not self._has_text:
            raise Refusal("the PDF has no text: it is blank, or its letters are drawn as shapes")
        if self._has_heading and not self._tables:
            raise Refusal("the table in the PDF has no ruled lines, so its cells cannot be told apart")
        rows = [row for table in self._tables for row in table.rows()]
        return sorted(self._prose + rows, key=attrgetter("line"))


def _place_glyphs(page: PdfPage, grids: list[RuledTable]) -> list[Glyph]:
    """Puts each glyph in its cell, and returns those in no cell. Refuses text whose cell is in doubt."""
    frames = [frame for grid in grids for frame in grid.frames]
    outside: list[Glyph] = []
    previous: Glyph | None = None
    frame: CellFrame | None = None
    for index, glyph in enumerate(page.glyphs):
        follows = previous is not None and _follows(previous, glyph)
        if follows and (glyph.text in _HANGING or glyph.text.isspace()):
            pass  # It stays in the cell of the glyph before it, even if it hangs over the edge.
        elif not glyph.clip.holds(glyph.x, glyph.y):
            _refuse_hidden_text(page, index, frames)
            previous = None
            continue
        elif not (frame and frame.rect.holds(glyph.x, glyph.y)):
            found = _frames_at(page, index, frames, grids)
            continues_a_word = follows and previous and previous.text.strip()
            if continues_a_word and (found or frame):
                raise Refusal(f"the text near {_excerpt(page, index)} runs over the edge of its cell")
            frame = found[0] if found else None
        (frame.glyphs if frame else outside).append(glyph)
        previous = glyph
    return outside


def _refuse_hidden_text(page: PdfPage, index: int, frames: list[CellFrame]) -> None:
    """Refuses a glyph that is clipped away, unless it is a space or another page shows it."""
    glyph = page.glyphs[index]
    if glyph.text.strip() and not _is_on_another_page(glyph, frames):
        raise Refusal(f"the text near {_excerpt(page, index)} is partly hidden by its cell or the page")


def _frames_at(
    page: PdfPage, index: int, frames: list[CellFrame], grids: list[RuledTable]
) -> list[CellFrame]:
    """Returns the cells that hold a glyph. A visible glyph inside a table must be in exactly one."""
    glyph = page.glyphs[index]
    found = [frame for frame in frames if frame.rect.holds(glyph.x, glyph.y)]
    in_table = any(grid.rect.holds(glyph.x, glyph.y) for grid in grids)
    if glyph.text.strip() and (len(found) > 1 or (in_table and not found)):
        raise Refusal(f"the rules around {_excerpt(page, index)} do not make one rectangular cell")
    return found


def _follows(previous: Glyph, glyph: Glyph) -> bool:
    """Whether a glyph is on the same line as the previous one, and touches it."""
    return abs(glyph.y - previous.y) < glyph.size / 10 and abs(glyph.left - previous.right) < glyph.size / 20


def _is_on_another_page(glyph: Glyph, frames: list[CellFrame]) -> bool:
    """Whether a hidden glyph is shown on the page before or after this one.

    A cell that a page break cuts is drawn whole on both pages, and each page hides the other's part.
    """
    clip = glyph.clip
    if not clip.left <= glyph.x <= clip.right:
        return False
    for frame in frames:
        if frame.rect.grown(glyph.size).covers(clip):
            return frame.open_above if glyph.y < clip.top else frame.open_below
    return True


def _excerpt(page: PdfPage, index: int) -> str:
    text = "".join(glyph.text for glyph in page.glyphs[max(index - 8, 0) : index + 4])
    return f"「{''.join(filter(str.isprintable, text))}」"
