"""Decides which cells a person's decision is about.

A person decides once for a wording, and not for each town. A `Wording` is a cell without its place, and
three keys say when two of them count as one:

- `exact_key`: the same kind, words and footnotes, however they are spelt. A restatement needs this.
- `family_key`: the same, but for wind, snow, waves and fog the numbers may differ too, and for floods
  the town's name.
- `row_key`: the same family, read in the same way. This is a row of readings.csv, which a person signs.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from kijun import vocabulary
from kijun.building.inputs import digest
from kijun.logic.sameness import spelling
from kijun.model.spelling import MARK
from kijun.model.tables import Criterion, Note, Status, Table, UnreadRow
from kijun.prose.reading import criterion_reading
from kijun.vocabulary.namespaces import KIJUN

# What the `kind` column has for a note or an unread row.
NOTE_KIND = "注記"

# Nearly every table words these alike, with its own numbers.
_FORMULAIC = (KIJUN.Wind, KIJUN.Snowstorm, KIJUN.HeavySnow, KIJUN.HighWaves, KIJUN.DenseFog)
_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?")
# Each table's row about floods names its own town. The parser has checked that name against the heading.
_TOWN_OF_RIVERS = re.compile("(?<=河川予報区のうち).+?(?=河川予報区名)")
_REMEMBERED = 65_536


class Wording(NamedTuple):
    """What a cell, a note or an unread row says, in whatever table.

    `kind` is a warning kind's code, or 注記. `footnotes` has a line such as "*2 気温は…" for each footnote.
    `reading` is Kijun's reading in plain Japanese, and is empty if there is none.
    """

    kind: str
    text: str
    footnotes: str = ""
    reading: str = ""

    @property
    def kind_name(self) -> str:
        """The kind as the `kind` column has it."""
        return NOTE_KIND if self.kind == NOTE_KIND else vocabulary.kinds()[self.kind].label["ja"]

    @property
    def footnotes_by_mark(self) -> dict[str, str]:
        return dict(re.findall(r"^\*(\S+)\s+(.*)", self.footnotes, re.MULTILINE))


def wording_of(table: Table, criterion: Criterion) -> Wording:
    footnotes = "\n".join(
        f"*{note.mark} {' '.join(note.text.split())}"
        for note in table.footnotes
        if note.mark in criterion.footnotes
    )
    return Wording(criterion.kind, criterion.source_text, footnotes, criterion_reading(criterion))


def wordings_in(table: Table) -> Iterator[Wording]:
    """Everything in a table that a person can decide on."""
    for criterion in table.criteria:
        if criterion.status is not Status.BLANK:
            yield wording_of(table, criterion)
    passages: tuple[Note | UnreadRow, ...] = (*table.notes, *table.unread_rows)
    for passage in passages:
        yield Wording(NOTE_KIND, passage.text)


@lru_cache(maxsize=_REMEMBERED)
def _words(wording: Wording) -> str:
    """The text and its footnotes, without variant spellings or the table's numbering of its footnotes."""
    footnotes = wording.footnotes_by_mark
    text = MARK.sub(lambda mark: f"({footnotes.get(mark[1], mark[0])})", wording.text)
    return "\n".join([spelling(text), *sorted(map(spelling, footnotes.values()))])


def _is_formulaic(kind: str) -> bool:
    return kind != NOTE_KIND and vocabulary.kinds()[kind].phenomenon.node in _FORMULAIC


def exact_key(wording: Wording) -> str:
    return digest(wording.kind, _words(wording))


def family_key(wording: Wording) -> str:
    if not _is_formulaic(wording.kind):
        return digest(wording.kind, _TOWN_OF_RIVERS.sub("\t", _words(wording)))
    return digest(wording.kind, _NUMBER.sub("\t", _words(wording)))


@lru_cache(maxsize=_REMEMBERED)
def row_key(wording: Wording) -> str:
    reading = spelling(wording.reading)
    if _is_formulaic(wording.kind):
        reading = _with_positions(reading, _words(wording))
    return digest(family_key(wording), reading)


def _with_positions(reading: str, words: str) -> str:
    """Replaces each number of a reading by its position in JMA's words.

    Blanks would not do, since a reading that swaps two numbers would then look the same as the right one.

    >>> _with_positions("20cm in 12 hours", "12時間20cm")
    '<1>cm in <0> hours'
    """
    positions = defaultdict(list)
    for position, number in enumerate(_NUMBER.findall(words)):
        positions[Decimal(number)].append(position)

    def position_of(number: re.Match[str]) -> str:
        found = positions.get(Decimal(number[0]))
        if not found:
            return number[0]
        # Equal numbers are taken in order. The last one stays, since a reading may repeat it.
        return f"<{found.pop(0) if len(found) > 1 else found[0]}>"

    return _NUMBER.sub(position_of, reading)


def wording_id(wording: Wording) -> str:
    """The `id` column. It starts with a letter, so that no spreadsheet takes it for a number or a date."""
    return f"w{exact_key(wording)[:12]}"
