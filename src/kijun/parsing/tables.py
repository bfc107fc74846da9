"""Makes a Table of a section, once it has proved to be whole."""

import re
from dataclasses import replace
from datetime import date

from kijun import vocabulary
from kijun.model.dates import FIRST_YEAR
from kijun.model.tables import Criterion, Footnote, Heading, Source, Table
from kijun.parsing import labels
from kijun.parsing.coherence import check_entries
from kijun.parsing.criteria import criteria_of
from kijun.parsing.rows import FORMER_SYSTEM, place_rows
from kijun.parsing.sections import AREA, LEVELS, OFFICE, Note, Section
from kijun.readers.sheets import Refusal, Row

_FULL_STOP = re.compile(r"(?:[。｡]|\D[.．])[)）」]?$")
_LAST_WORD = re.compile(r"(?:値|目安|する|ます|です|表す|示す|ある|いる|除く|含む|限る|[)）])$")


def make_table(section: Section, source: Source) -> Table:
    _check_system(section)
    _check_end(section)
    heading = Heading(*(_name(section, label) for label in (*LEVELS, AREA)))
    office = _name(section, OFFICE)
    as_of = _date(section)
    footnotes = _footnotes(section)
    entries = place_rows(section.body)
    check_entries(entries, section.first)
    table_marks = tuple(mark for mark, _ in section.marks)
    criteria: list[Criterion] = []
    seen: dict[tuple[str, str], dict[str, int]] = {}
    for entry in entries:
        marked = replace(entry, marks=table_marks + entry.marks) if table_marks else entry
        for criterion in criteria_of(marked, heading.area, footnotes):
            _check_new(criterion, entry.row, seen.setdefault((criterion.kind, criterion.basis), {}))
            criteria.append(criterion)
    notes = tuple(Footnote(mark, text) for mark, text in footnotes.items())
    return Table(heading, office, as_of, tuple(criteria), notes, source)


def _check_system(section: Section) -> None:
    for row, cells in section.body:
        for cell in cells[:2]:
            if labels.is_former_row(cell.name):
                raise Refusal(f"{FORMER_SYSTEM} (its row {cell.name} has no レベル)", row)


def _check_end(section: Section) -> None:
    """A table ends with its 別紙3 row or its footnotes. One that stops anywhere else has lost something."""
    if not section.body:
        raise Refusal("the table is cut off, or its cells are not separated: it has no rows", section.first)
    row, cells = section.body[-1]
    if section.notes:
        _check_sentence(section.notes[-1])
    elif not section.has_last_row or (row.unterminated and not re.search(r"\d$", cells[-1].name)):
        raise Refusal("the table is cut off: it ends before the end of its last row (別紙3)", row)


def _check_sentence(note: Note) -> None:
    whole = _FULL_STOP.search(note.text) or (not note.row.unterminated and _LAST_WORD.search(note.text))
    if not whole:
        raise Refusal(
            f"the table is cut off: footnote *{note.mark} stops before its full stop (。)", note.row
        )


def _name(section: Section, label: str) -> str:
    if label not in section.names:
        what = "the area's name" if label == AREA else f"its {label}"
        raise Refusal(f"the heading of the table lacks {what}", section.first)
    return section.names[label]


def _date(section: Section) -> date:
    # A page may also say when it was printed. The edition is the date with 現在.
    current = [(day, row) for day, row in section.dates if "現在" in labels.name_of("".join(row.cells))]
    dates = current or section.dates
    if not dates:
        raise Refusal(
            "the table has no date above it, such as 令和8年5月28日現在 or 2026-05-28", section.first
        )
    day, row = dates[0]
    for other, other_row in dates:
        if other != day:
            raise Refusal(f"the table has two dates, {day} and {other}", other_row)
    if day.year < FIRST_YEAR:
        raise Refusal(f"{FORMER_SYSTEM} (it is dated {day})", row)
    return day


def _footnotes(section: Section) -> dict[str, str]:
    footnotes: dict[str, str] = {}
    for note in section.notes:
        if note.mark in footnotes:
            raise Refusal(f"there are two footnotes *{note.mark}", note.row)
        if not note.text:
            raise Refusal(f"footnote *{note.mark} is empty", note.row)
        footnotes[note.mark] = note.text
    in_rows = [(mark, row) for row, cells in section.body for cell in cells for mark in cell.marks]
    for mark, row in section.marks + in_rows:
        if mark not in footnotes:
            raise Refusal(f"the mark *{mark} has no footnote: the table may be cut off", row)
    return footnotes


def _check_new(criterion: Criterion, row: Row, lines: dict[str, int]) -> None:
    """`lines` has the line of each zone met so far for this kind and basis. No zone means all of them."""
    for zone, line in lines.items():
        if zone == criterion.zone or not zone or not criterion.zone:
            what = (vocabulary.kinds()[criterion.kind].label["ja"], criterion.basis, criterion.zone)
            raise Refusal(f"the row {' '.join(filter(None, what))} repeats that of line {line}", row)
    lines[criterion.zone] = criterion.line
