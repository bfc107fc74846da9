"""What may change a table's values, and is in none of its conditions."""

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
    """`text` is JMA's, on one line, or a file's name. `kinds` are the codes whose values it may change."""

    cause: Cause
    text: str
    kinds: tuple[str, ...]


def unapplied_footnotes(table: Table) -> list[Footnote]:
    """A footnote of no row may have lost its mark, or be about the whole table, unless it only explains."""
    return [note for note in loose_footnotes(table) if not vocabulary.is_explanatory(note.text)]


def caveats(subject: Edition | Table, code: str | None = None) -> list[Caveat]:
    """Those that bear on one warning kind, or all. A harmless note is among all, and has no kinds."""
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
    """The codes of the kinds whose numbers, and whose lack of one, must not be given as plain truth."""
    return {code for caveat in caveats(subject) for code in caveat.kinds}


def _one_line(text: str) -> str:
    return " ".join(text.split())
