"""Gathers the things that may change a table's values but are in none of its conditions.

A note such as 「通常の8割で運用しています」 makes the printed numbers wrong without touching any cell. So can
a footnote that belongs to no row, a row that was not read, and a newer file that was not read. Each is a
`Caveat`. Whatever shows or uses a number should call `caveats` and pass them on.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from kijun import vocabulary
from kijun.logic.notes import kinds_touched
from kijun.model.areas import Edition
from kijun.model.spelling import fold
from kijun.model.tables import Footnote, Table, loose_footnotes

Cause: TypeAlias = Literal["newer-file", "note", "footnote", "unread-row"]


@dataclass(frozen=True)
class Caveat:
    """One reason to doubt a table's values.

    `text` is JMA's words on one line, or the name of the newer file. `kinds` are the codes of the warning
    kinds whose values it may change.
    """

    cause: Cause
    text: str
    kinds: tuple[str, ...]


def unapplied_footnotes(table: Table) -> list[Footnote]:
    """Returns the footnotes that belong to no row, except those that only explain a term.

    Such a footnote may have lost its mark, or may be about the whole table.
    """
    return [note for note in loose_footnotes(table) if not vocabulary.is_explanatory(note.text)]


def caveats(subject: Edition | Table, code: str | None = None) -> list[Caveat]:
    """Returns the caveats for the warning kind `code`, or all of them if no code is given.

    The full list includes harmless notes, which have no kinds. Only an `Edition` knows of newer files, so a
    bare `Table` gives no caveat for those.
    """
    table = subject if isinstance(subject, Table) else subject.table
    found: list[Caveat] = []
    if isinstance(subject, Edition):
        kinds = subject.successor_kinds or tuple(sorted(vocabulary.kinds()))
        found += (Caveat("newer-file", name, kinds) for name in subject.unread_successors)
    found += (Caveat("note", _one_line(note.text), note.kinds) for note in table.notes)
    # A build makes a note of such a footnote, with its kinds. A dataset of format 1 has no notes.
    found += (
        Caveat("footnote", _one_line(f"*{footnote.mark} {footnote.text}"), kinds_touched(footnote.text))
        for footnote in unapplied_footnotes(table)
        if not any(fold(footnote.text) in fold(note.text) for note in table.notes)
    )
    found += (Caveat("unread-row", _one_line(row.text), row.kinds) for row in table.unread_rows)
    return [caveat for caveat in dict.fromkeys(found) if code is None or code in caveat.kinds]


def doubted_kinds(subject: Edition | Table) -> set[str]:
    """Returns the codes of the kinds for which neither a number nor the lack of one is certain."""
    return {code for caveat in caveats(subject) for code in caveat.kinds}


def _one_line(text: str) -> str:
    return " ".join(text.split())
