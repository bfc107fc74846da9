"""Finds a cell's footnotes, in the table or at the end of the cell itself, and parses their sentences."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.parsing.wording.outline import NoteSentence
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.spelling import MARK, Spelling, mark_name, marks_in, spellings
from kijun.parsing.wording.syntax.language import Language

MAX_NOTE_LENGTH = 400

# The key of a note that stands in the cell, and that no mark refers to.
_UNMARKED = ""
# A note in a cell starts at a mark, a new line or sentence, or brackets with a topic (は) in them.
_NOTE_START = re.compile(rf"{MARK.pattern}|(?<=[\n。])|[(（](?=[^()（）]*は)")
_MAY_HAVE_NOTE = re.compile("値|目安|標高|海抜|限る|期間|とする")
_IS_SURELY_NOTE = re.compile("は.*(値|標高|海抜)|目安", re.DOTALL)


class PlacedNote(NamedTuple):
    """A sentence of a note, the note's name for messages, and the place of its mark, if it has one."""

    sentence: NoteSentence
    name: str
    mark: int | None


def notes_of(spelling: Spelling, footnotes: Mapping[str, str], row: CellRow) -> list[PlacedNote]:
    """The sentences of every note that a cell refers to. Each note must be there, and be understood."""
    marks: list[tuple[int | None, str]] = list(spelling.marks)
    if _UNMARKED in footnotes:
        marks.append((None, _UNMARKED))
    found = []
    for place, mark in marks:
        name = f"*{mark}" if mark.isdigit() else mark or "※"
        if mark not in footnotes:
            raise NotUnderstood(f"The footnote {name} is missing.")
        try:
            sentences = _sentences(footnotes[mark], row.stations, row.language)
        except NotUnderstood as error:
            raise NotUnderstood(f"The footnote {name} is not understood. {error.reason}") from None
        found += [PlacedNote(sentence, name, place) for sentence in sentences]
    return found


@lru_cache(maxsize=4096)
def _sentences(text: str, stations: frozenset[str], language: Language) -> tuple[NoteSentence, ...]:
    """The sentences of a note. One that only explains a heading has none."""
    if len(text) > MAX_NOTE_LENGTH:
        raise NotUnderstood(f"It is longer than {MAX_NOTE_LENGTH} characters.")
    if vocabulary.is_explanatory(text):
        return ()
    spelling = spellings(text)[0]
    first, *others = language.read(language.lexicon.tokens(spelling, stations), "note")
    if others or spelling.marks:
        raise NotUnderstood("It can be read in more than one way, or has a footnote of its own.")
    return tuple(first)


def split_notes(text: str, row: CellRow) -> tuple[str, dict[str, str]]:
    """A cell without the notes that are written at its end, and those notes by their marks.

    Words are taken for a note only if they parse as one. Any others stay in the cell, to be read or refused.
    """
    notes: dict[str, str] = {}
    if not _MAY_HAVE_NOTE.search(text):
        return text, notes
    for start in reversed(list(_NOTE_START.finditer(text))):
        body, note = text[: start.start()], text[start.end() :].strip(" \u3000\n:：)）")
        is_referred_to = MARK.match(start[0]) and mark_name(start) in marks_in(body)
        if not (body.strip() and (is_referred_to or _IS_SURELY_NOTE.search(note)) and _is_note(note, row)):
            continue
        if start[0] in ("(", "（"):
            # A note in brackets is about the words before it, just as if a mark stood there.
            body, mark = body + "※", "※"
        elif start[0] and mark_name(start) in marks_in(body):
            mark = mark_name(start)
        else:
            mark = _UNMARKED
        if mark not in notes:
            text, notes[mark] = body, note
    return text, notes


def _is_note(text: str, row: CellRow) -> bool:
    try:
        return bool(_sentences(text, row.stations, row.language))
    except NotUnderstood:
        return False
