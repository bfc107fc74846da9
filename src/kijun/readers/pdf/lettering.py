"""Turns glyphs into text: it finds the lines, the spaces, the superscripts and what is crossed out.

A PDF does not say whether a line ends because the author ended it or because it wrapped. That matters, as a
new line in a cell often starts a new criterion, so `cell_text` works it out from the room left on the line.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from kijun.errors import Refusal
from kijun.readers.markup import raised, struck
from kijun.readers.pdf.drawing import Glyph, RuledLine

# Lengths are in ems of the line's largest glyph.
_SAME_LINE = 0.6  # Glyphs whose heights on the page differ by no more than this are on one line.
_SPACE = 0.4  # A wider gap between two glyphs is a space.
_SMALL = 0.9  # A smaller glyph may be a footnote mark.
_RAISED = 0.15  # A small glyph this far above the baseline is a superscript. Others need twice as much.
_PADDING = 0.8  # The room that a cell may leave on each side of its text.

_MARKS = re.compile(r"[*＊∗※][\d*＊∗※]*|\d{1,2}")
_LIST_ITEM = re.compile("[①-⑳【]")
# What a line is never broken inside: a word in Latin letters, with the signs that cling to it (JIS X 4051).
_UNBREAKABLE = re.compile(
    r"[(（「【]*(?:[-+0-9A-Za-z][!-~]*|.)[、。，．,.)）」】・:：~〜～%％℃°ーぁぃぅぇぉっゃゅょァィゥェォッャュョ]*(?:[*＊※]\d+)*"
)


@dataclass
class GlyphLine:
    """Glyphs in reading order. `y` and `size` are those of the largest."""

    y: float
    size: float
    baseline: float
    glyphs: list[Glyph]

    @property
    def letters(self) -> str:
        return "".join(glyph.text for glyph in self.glyphs).strip()

    @property
    def inked(self) -> list[Glyph]:
        return [glyph for glyph in self.glyphs if glyph.text.strip()]


class Lettering(NamedTuple):
    """What one page has of a cell: lines, glyphs in the order drawn, and the horizontal rules inside."""

    lines: list[GlyphLine]
    glyphs: list[Glyph]
    rules: list[RuledLine]


def lines_of(glyphs: Sequence[Glyph]) -> list[GlyphLine]:
    """Groups glyphs into lines, from top to bottom. The largest go first, so superscripts join them."""
    lines: list[GlyphLine] = []
    largest_first = sorted(glyphs, key=lambda glyph: (glyph.text.isspace(), -glyph.size, glyph.y))
    for (_, size, y), run in groupby(
        largest_first, lambda glyph: (glyph.text.isspace(), glyph.size, glyph.y)
    ):
        level = list(run)
        distance, nearest = min(((abs(line.y - y), at) for at, line in enumerate(lines)), default=(0, None))
        if nearest is not None and distance <= _SAME_LINE * lines[nearest].size:
            lines[nearest].glyphs += level
        elif any(glyph.text.strip() for glyph in level):
            lines.append(GlyphLine(y, size, level[0].baseline, level))
    for line in lines:
        line.glyphs = list(_without_overprint(sorted(line.glyphs, key=lambda glyph: glyph.x)))
    return sorted(lines, key=lambda line: line.y)


def _without_overprint(glyphs: list[Glyph]) -> Iterator[Glyph]:
    """Drops the second of two equal glyphs in one place, which fake bold. Refuses two different ones."""
    last = None
    for glyph in glyphs:
        if glyph.text.strip() and glyph.width:
            if last and glyph.x - last.x < min(glyph.width, last.width) / 3:
                if glyph.text != last.text:
                    raise Refusal(f"「{last.text}」 and 「{glyph.text}」 are printed on top of each other")
                continue
            last = glyph
        yield glyph


def line_text(line: GlyphLine, rules: Sequence[RuledLine], all_raised: bool = False) -> str:
    """Returns a line's text. A glyph is crossed out if one of the horizontal `rules` runs through it."""
    near = [rule for rule in rules if abs(rule.at - line.y) < line.size / 4]

    def style(glyph: Glyph) -> tuple[bool, bool]:
        lifted = line.baseline - glyph.baseline
        is_raised = lifted > _RAISED * line.size * (1 if glyph.size < _SMALL * line.size else 2)
        return all_raised or is_raised, any(rule.start < glyph.x < rule.end for rule in near)

    runs = []
    right = line.glyphs[0].left
    for (is_raised, is_struck), run in groupby(line.glyphs, style):
        text = ""
        for glyph in run:
            if glyph.left - right > _SPACE * line.size:
                text += " "
            text += glyph.text
            right = glyph.right
        text = raised(text) if is_raised else text
        runs.append(struck(text) if is_struck else text)
    return "".join(runs)


def cell_text(parts: Sequence[Lettering], cell_width: float) -> str:
    """Returns a cell's text, from its part on each page. Vertical text is read in the order drawn."""
    glyphs = [glyph for part in parts for glyph in part.glyphs]
    if sum(not glyph.upright for glyph in glyphs) * 2 > len(glyphs):
        return "".join(glyph.text for glyph in glyphs)
    lines = [(line, part.rules) for part in parts for line in part.lines]
    if not lines:
        return ""
    size = max(line.size for line, _ in lines)
    text = line_text(*lines[0])
    for (above, _), (line, rules) in pairwise(lines):
        if line.size < _SMALL * size and _MARKS.fullmatch(line.letters):
            # A mark that has wrapped has no neighbour to be higher than.
            text += line_text(line, rules, all_raised=True)
        else:
            text += _line_end(above, line, cell_width) + line_text(line, rules)
    return text


def _line_end(above: GlyphLine, below: GlyphLine, cell_width: float) -> str:
    """Returns "" if the line wrapped, because the next word did not fit, and otherwise a line break."""
    if _LIST_ITEM.match(below.letters) or re.fullmatch(r"[\d.]\d", above.letters[-1] + below.letters[0]):
        # Whether those digits are one number or two is for the grammar to find out.
        return "\n"
    word = _UNBREAKABLE.match(below.letters)
    width, letters = 0.0, 0
    for glyph in below.inked:
        if word and letters < word.end():
            width, letters = width + glyph.width, letters + len(glyph.text)
    room = cell_width - (above.inked[-1].right - above.inked[0].left)
    return "" if width > room - 2 * _PADDING * above.size else "\n"
