"""Reads a PDF's pages into one sheet."""

from operator import attrgetter

from kijun.readers import limits
from kijun.readers.pdf.container import open_pages
from kijun.readers.pdf.drawing import Page, draw_pages
from kijun.readers.pdf.joining import JoinedTable
from kijun.readers.pdf.lettering import Line, line_text, lines_of
from kijun.readers.pdf.placing import place_glyphs
from kijun.readers.pdf.ruling import Grid, find_grids
from kijun.readers.sheets import FIRST_LABEL, Refusal, Sheet, make_row

_MOSTLY_PICTURE = 0.3


def read_pdf(data: bytes) -> Sheet:
    """Rows are numbered through the file, each line outside a table counting as one."""
    reader = _Reader()
    try:
        for page in draw_pages(open_pages(data)):
            reader.add_page(page)
    except Refusal:
        raise
    except Exception as error:  # pdfminer passes on whatever a damaged file makes Python raise.
        raise Refusal(f"the PDF is damaged ({type(error).__name__})") from None
    return reader.rows()


class _Reader:
    def __init__(self) -> None:
        self._prose: Sheet = []
        self._tables: list[JoinedTable] = []
        self._count = 0
        self._has_text = False
        self._has_heading = False

    def add_page(self, page: Page) -> None:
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
            items: list[Line | Grid] = [*lines_of(place_glyphs(page, grids)), *grids]
            for item in sorted(items, key=lambda item: item.y if isinstance(item, Line) else item.rect.top):
                self._add(item, page)
        except Refusal as refusal:
            raise Refusal(f"{refusal.cause} ({page.name})", refusal.line) from None

    def _add(self, item: Line | Grid, page: Page) -> None:
        if isinstance(item, Line):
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
