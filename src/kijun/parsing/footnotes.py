"""A table's footnotes: where each ends, whether it is whole, and which marks refer to it."""

import re
from dataclasses import dataclass
from itertools import count

from kijun import folding
from kijun.logic.notes import PROVISIONAL
from kijun.parsing import labels
from kijun.parsing.headings import Aside
from kijun.parsing.labels import Line, TableCell
from kijun.readers.markup import plain
from kijun.readers.sheets import Refusal, SheetRow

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
class Printed:
    """A numbered footnote as the file has it. `row` is where it ends."""

    mark: str
    text: str
    row: SheetRow

    def extend(self, row: SheetRow, text: str) -> None:
        self.text += text.replace("\n", "")
        self.row = row


def runs_on(footnote: Printed, row: SheetRow, cell: TableCell) -> bool:
    """Whether a line is more of the footnote above it, rather than a note of its own."""
    if labels.is_marked(cell.text) or (
        PROVISIONAL.search(cell.text) and not _MID_SENTENCE.search(footnote.text)
    ):
        return False
    if _FULL_STOP.search(footnote.text):
        return row.line - footnote.row.line <= 1 and _GOES_ON.match(cell.name) is not None
    return row.line - footnote.row.line <= 1 or not _LAST_WORD.search(footnote.text)


def has_ended(footnote: Printed) -> bool:
    return bool(_FULL_STOP.search(footnote.text) or _LAST_WORD.search(footnote.text))


def check_whole(footnote: Printed) -> None:
    """Without a full stop, it takes a sentence's last word or a line end to show that nothing is lost."""
    ends_line = not footnote.row.unterminated and not _MID_SENTENCE.search(footnote.text)
    if not (has_ended(footnote) or ends_line):
        raise Refusal(f"the table is cut off: footnote *{footnote.mark} stops in mid-sentence", footnote.row)


def number_marks(body: list[Line], footnotes: list[Printed], asides: list[Aside]) -> None:
    """Makes numbered footnotes of the notes that cells refer to as (注1) or ※, in place.

    Each takes the next free number, since 注1 and *1 may be two notes of one table.
    """
    openings = [(each, found) for each in asides if (found := _OPENING.fullmatch(each.text))]
    taken = {footnote.mark for footnote in footnotes}
    free = (mark for mark in map(str, count(1)) if mark not in taken)
    numbers: dict[str, str] = {}

    def numbered(mark: re.Match[str]) -> str:
        sign = _sign(mark[0])
        notes = {found[2]: each for each, found in openings if _sign(found[1]) == sign}
        if sign not in numbers and len(notes) == 1:
            ((text, note),) = notes.items()
            numbers[sign] = next(free)
            footnotes.append(Printed(numbers[sign], text, note.row))
            asides[:] = [each for each in asides if each.text != note.text]
        if not notes and "注" in sign:
            raise Refusal(f"the mark {mark[0]} has no note: the table may be cut off", row)
        return f" *{numbers[sign]} " if sign in numbers else mark[0]

    for at, (row, cells) in enumerate(body):
        if any(_IN_CELL.search(cell.text) for cell in cells):
            columns = {cell.column for cell in cells}
            texts = (
                plain(_IN_CELL.sub(numbered, text)) * (column in columns)
                for column, text in enumerate(row.cells)
            )
            row = row._replace(cells=tuple(texts))
            body[at] = row, labels.cells_of(row)


def _sign(mark: str) -> str:
    return re.sub(r"[()\s]", "", folding.plain_width(mark))
