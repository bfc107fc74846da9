"""Turns the provisional criteria that a page announces for an area into notes on the area's normal table.

Provisional values are quoted and never used as thresholds: Kijun has seen no real file of them.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from kijun import vocabulary
from kijun.logic.note_subjects import kinds_spoken_of, names_something
from kijun.logic.notes import changed_rows, codes, doubtful_sentences, is_title, with_dependants
from kijun.model.announcements import ProvisionalCriteria, ProvisionalFile
from kijun.model.tables import NO_LINE, Note, Table

# A list for a whole prefecture is quoted on each of its towns, so only its start is.
_MAX_QUOTED_CHARACTERS = 1_500
# A sentence that only says where the provisional tables are: 「暫定基準の表は※からご覧ください」.
_POINTS_TO_TABLES = re.compile("表は※|※(?:から|を|に)")


def with_announced(table: Table, announced: ProvisionalCriteria) -> Table:
    """Adds a note for the page's notice, and one for each file that the page links for the area."""
    notes = [_note(table, file) for file in announced.files]
    if announced.notice:
        kinds = with_dependants(_kinds_of_notice(announced, notes, table), table.criteria)
        notes.insert(0, Note(announced.notice, NO_LINE, kinds, announced.page))
    return replace(table, notes=tuple(dict.fromkeys([*table.notes, *notes])))


def _kinds_of_notice(announced: ProvisionalCriteria, notes: Sequence[Note], table: Table) -> tuple[str, ...]:
    """Returns the kinds that the area's files change, and those that the notice names.

    A sentence that names nothing, such as 「暫定基準で運用しています」, is explained by the area's files.
    If the area has none, it could be about any kind.
    """
    if announced.is_withdrawn:
        return ()
    kinds = {code for note in notes for code in note.kinds}
    for sentence in doubtful_sentences(announced.notice):
        if names_something(sentence) or not (notes or _POINTS_TO_TABLES.search(sentence)):
            kinds |= kinds_spoken_of(sentence, table.criteria)
    return codes(kinds or vocabulary.kinds())


def _note(normal: Table, file: ProvisionalFile) -> Note:
    """Makes the note that quotes one provisional file. Of a whole table, only what differs is quoted."""
    kinds, lines = file.kinds, list(file.lines)
    if file.edition:
        provisional = file.edition.table
        changed, lines = changed_rows(normal, provisional)
        remarks = [note for note in provisional.notes if note not in normal.notes and not is_title(note.text)]
        unread = [row for row in provisional.unread_rows if row not in normal.unread_rows]
        lines += [*(note.text for note in remarks), *(row.text for row in unread)]
        doubted = [*(note.kinds for note in remarks), *(row.kinds for row in unread)]
        # If no row differs, the change is somewhere that Kijun cannot see, such as an annex.
        kinds = codes([*changed, *(code for each in doubted for code in each)]) or file.kinds
    quotation = "\n".join(lines)
    if len(quotation) > _MAX_QUOTED_CHARACTERS:
        quotation = quotation[:_MAX_QUOTED_CHARACTERS].rpartition("\n")[0] + "\n…"
    text = "\n".join(filter(None, ["暫定基準:", quotation, f"({file.url})"]))
    return Note(text, NO_LINE, with_dependants(kinds, normal.criteria), file.url)
