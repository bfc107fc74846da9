"""Gives each glyph of a page to the cell that it is in, or to the text around the tables."""

from kijun.readers.pdf.drawing import Glyph, Page
from kijun.readers.pdf.ruling import Frame, Grid
from kijun.readers.sheets import Refusal

# Japanese typesetting lets these hang past the end of a line.
_HANGING = frozenset("、。，．")


def place_glyphs(page: Page, grids: list[Grid]) -> list[Glyph]:
    """Fills the frames, and returns the glyphs outside them. Text whose cell is in doubt is refused."""
    frames = [frame for grid in grids for frame in grid.frames]
    outside: list[Glyph] = []
    previous: Glyph | None = None
    frame: Frame | None = None
    for index, glyph in enumerate(page.glyphs):
        follows = previous is not None and _follows(previous, glyph)
        if follows and (glyph.text in _HANGING or glyph.text.isspace()):
            pass
        elif not glyph.clip.holds(glyph.x, glyph.y):
            if glyph.text.strip() and not _is_on_another_page(glyph, frames):
                raise Refusal(
                    f"the text near {_excerpt(page, index)} is partly hidden by its cell or the page"
                )
            previous = None
            continue
        elif not (frame and frame.rect.holds(glyph.x, glyph.y)):
            found = [frame for frame in frames if frame.rect.holds(glyph.x, glyph.y)]
            in_table = any(grid.rect.holds(glyph.x, glyph.y) for grid in grids)
            if glyph.text.strip() and (len(found) > 1 or (in_table and not found)):
                raise Refusal(f"the rules around {_excerpt(page, index)} do not make one rectangular cell")
            if follows and previous and previous.text.strip() and (found or frame):
                raise Refusal(f"the text near {_excerpt(page, index)} runs over the edge of its cell")
            frame = found[0] if found else None
        (frame.glyphs if frame else outside).append(glyph)
        previous = glyph
    return outside


def _follows(previous: Glyph, glyph: Glyph) -> bool:
    return abs(glyph.y - previous.y) < glyph.size / 10 and abs(glyph.left - previous.right) < glyph.size / 20


def _is_on_another_page(glyph: Glyph, frames: list[Frame]) -> bool:
    """A cell that a page break cuts is drawn whole on both pages, and each page hides the other's part."""
    clip = glyph.clip
    if not clip.left <= glyph.x <= clip.right:
        return False
    for frame in frames:
        if frame.rect.grown(glyph.size).covers(clip):
            return frame.open_above if glyph.y < clip.top else frame.open_below
    return True


def _excerpt(page: Page, index: int) -> str:
    text = "".join(glyph.text for glyph in page.glyphs[max(index - 8, 0) : index + 4])
    return f"「{''.join(filter(str.isprintable, text))}」"
