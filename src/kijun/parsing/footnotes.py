"""Finds where each footnote of a table ends, whether it is whole, and which marks refer to it.

A footnote can change a threshold (*1 may give another value for one station), so one that wraps must be
joined up again, and one that is cut short must not be read as if it were complete.
"""

import re
from dataclasses import dataclass
from itertools import count

from kijun import folding
from kijun.errors import Refusal
from kijun.logic.notes import PROVISIONAL
from kijun.parsing import labels
from kijun.parsing.headings import ExtraText
from kijun.parsing.labels import Line, TableCell
from kijun.readers.markup import plain
from kijun.readers.sheets import SheetRow

NUMBERED = re.compile(r"\*([0-9]+)(?: [:：.)）]?|$)\s*(.*)", re.DOTALL)

_WORDED = r"[(（]注\s?\d*[)）]|注\s?\d+[)）]?|注[)）]"
_OPENING = re.compile(rf"({_WORDED}|[(（][※*＊][)）]|[※*＊]|注(?=[\s:：]))[\s:：.]*(.+)", re.DOTALL)
# A bare ※ is a mark only at the end of an item. Before words, it opens a note inside the cell.
_IN_CELL = re.compile(rf"{_WORDED}|[(（][※*＊][)）]|[※*＊](?=$|\n| [①-⑳])")
_FULL_STOP = re.compile(r"(?:[。｡]|\D[.．])[)）」]?$")
_LAST_WORD = re.compile(
    r"(?:の(?:観測)?値|目安|する|ます|です|表す|示す|ある|いる|除く|含む|限る|よる|参照)$"
)
_MID_SENTENCE = re.compile(r"[、,，(（はのとをがにでも]$")
_GOES_ON = re.compile("ただし|但し|なお|また")


@dataclass
class PrintedFootnote:
    """A numbered footnote as the file has it. `row` is where it ends."""

    mark: str
    text: str
    row: SheetRow

    def extend(self, row: SheetRow, text: str) -> None:
        self.text += text.replace("\n", "")
        self.row = row


def runs_on(footnote: PrintedFootnote, row: SheetRow, cell: TableCell) -> bool:
    """Whether a line is more of the footnote above it, rather than a note of its own."""
    if labels.is_marked(cell.text):
        return False
    if PROVISIONAL.search(cell.text) and not _MID_SENTENCE.search(footnote.text):
        return False
    is_next_line = row.line - footnote.row.line <= 1
    if _FULL_STOP.search(footnote.text):
        return is_next_line and _GOES_ON.match(cell.name) is not None
    return is_next_line or not _LAST_WORD.search(footnote.text)


def has_ended(footnote: PrintedFootnote) -> bool:
    """Whether a footnote ends with a full stop, or with a word that usually ends a sentence."""
    return bool(_FULL_STOP.search(footnote.text) or _LAST_WORD.search(footnote.text))


def check_whole(footnote: PrintedFootnote) -> None:
    """Refuses a table whose last footnote seems to be cut off.

    A footnote is whole if its sentence has ended,
    or if a line break follows and its last word is no particle.
    """
    ends_line = not footnote.row.unterminated and not _MID_SENTENCE.search(footnote.text)
    if not (has_ended(footnote) or ends_line):
        raise Refusal(f"the table is cut off: footnote *{footnote.mark} stops in mid-sentence", footnote.row)


def number_marks(body: list[Line], footnotes: list[PrintedFootnote], extra_texts: list[ExtraText]) -> None:
    """Makes numbered footnotes of the notes that cells refer to as (注1) or ※, in place.

    Each takes the next free number, since 注1 and *1 may be two notes of one table.
    """
    openings = [(each, found) for each in extra_texts if (found := _OPENING.fullmatch(each.text))]
    taken = {footnote.mark for footnote in footnotes}
    free = (mark for mark in map(str, count(1)) if mark not in taken)
    numbers: dict[str, str] = {}

    def numbered(mark: re.Match[str]) -> str:
        sign = _sign(mark[0])
        notes = {found[2]: each for each, found in openings if _sign(found[1]) == sign}
        if sign not in numbers and len(notes) == 1:
            ((text, note),) = notes.items()
            numbers[sign] = next(free)
            footnotes.append(PrintedFootnote(numbers[sign], text, note.row))
            extra_texts[:] = [each for each in extra_texts if each.text != note.text]
        if not notes and "注" in sign:
            raise Refusal(f"the mark {mark[0]} has no note: the table may be cut off", row)
        return f" *{numbers[sign]} " if sign in numbers else mark[0]

    for at, (row, cells) in enumerate(body):
        if any(_IN_CELL.search(cell.text) for cell in cells):
            # Columns that are not among `cells` hold copies or remarks, and must not come back as cells.
            columns = {cell.column for cell in cells}
            texts = (
                plain(_IN_CELL.sub(numbered, text)) if column in columns else ""
                for column, text in enumerate(row.cells)
            )
            row = row._replace(cells=tuple(texts))
            body[at] = row, labels.cells_of(row)


def _sign(mark: str) -> str:
    """Returns a mark in the form that is compared, so that （注１） matches 注1."""
    return re.sub(r"[()\s]", "", folding.plain_width(mark))
