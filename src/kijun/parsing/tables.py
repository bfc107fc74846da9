"""Checks that the parts of a table are complete, and makes a `Table` of them.

A table that is cut off, undated, or from the former warning system is refused as a whole. Smaller doubts
are kept in the table as notes and unread rows, each with the warning kinds that it may affect.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from kijun import vocabulary
from kijun.errors import Refusal
from kijun.logic.notes import PROVISIONAL, Position, codes, kinds_named, kinds_touched, with_dependants
from kijun.model.dates import FIRST_YEAR
from kijun.model.register import Register
from kijun.model.tables import Criterion, Footnote, Heading, Note, Source, Status, Table, UnreadRow
from kijun.parsing import labels
from kijun.parsing.coherence import checked, incomplete_kinds
from kijun.parsing.criteria import TableContext, criteria_of
from kijun.parsing.footnotes import PrintedFootnote, check_whole, number_marks
from kijun.parsing.headings import AREA, GROUP, OFFICE, REGION, SUBDIVISION, TableTop
from kijun.parsing.rows import FORMER_SYSTEM, StrayRow, place_rows, rows_after
from kijun.parsing.sections import TableParts
from kijun.readers.sheets import SheetRow


def make_table(section: TableParts, source: Source, register: Register | None = None) -> Table:
    """Reads one section's rows into criteria. Raises Refusal if the table cannot be trusted as a whole."""
    _check_system(section)
    _check_end(section)
    _check_names(section)
    heading = heading_of(section.head)
    as_of = date_of(section)
    number_marks(section.body, section.footnotes, section.extra_texts)
    footnotes = _footnotes(section)
    entries, strays = place_rows(section.body)
    entries = checked(entries, section.first)
    table_marks = tuple(mark for mark, _ in section.head.marks)
    context = TableContext(heading.area, footnotes, register.station_names(heading) if register else ())
    criteria: list[Criterion] = []
    seen: dict[tuple[str, str], dict[str, int]] = {}
    for entry in entries:
        marked = replace(entry, marks=table_marks + entry.marks) if table_marks else entry
        for criterion in criteria_of(marked, context):
            _check_new(criterion, entry.row, seen.setdefault((criterion.kind, criterion.basis), {}))
            criteria.append(criterion)
    strays += rows_after(section.after)
    return Table(
        heading,
        section.head.names[OFFICE],
        as_of,
        tuple(criteria),
        tuple(Footnote(mark, text) for mark, text in footnotes.items()),
        source,
        _notes(section, footnotes, criteria),
        tuple(_unread_rows(strays, incomplete_kinds(entries), criteria)) if strays else (),
    )


def _check_system(section: TableParts) -> None:
    """Refuses a table from before May 2026, which has rows such as 大雨 and 洪水 with no レベル.

    If other rows do have a レベル, the table is current,
    and a 洪水 row is merely one that Kijun does not know.
    """
    names = [(row, cell.name) for row, cells in section.body for cell in cells[:2]]
    if not any(name.startswith("レベル") and labels.is_row_name(name) for _, name in names):
        for row, name in names:
            if labels.is_former_row(name):
                raise Refusal(f"{FORMER_SYSTEM} (its row {name} has no レベル)", row)


def _check_end(section: TableParts) -> None:
    """Refuses a table that is cut off. A whole one ends with its 別紙3 row or with a complete footnote."""
    if not section.body:
        raise Refusal("the table is cut off, or its cells are not separated: it has no rows", section.first)
    row, cells = section.body[-1]
    if section.footnotes and section.footnotes[-1].row.line > row.line:
        check_whole(section.footnotes[-1])
    elif not section.has_last_row or (row.unterminated and not re.search(r"\d$", cells[-1].name)):
        raise Refusal("the table is cut off: it ends before the end of its last row (別紙3)", row)


def _check_names(section: TableParts) -> None:
    names = section.head.names
    for label in (REGION, SUBDIVISION, AREA, OFFICE):
        if not (names.get(label) or (label == SUBDIVISION and label in names)):
            what = "the area's name" if label == AREA else f"its {label}"
            raise Refusal(f"the heading of the table lacks {what}", section.first)


def heading_of(head: TableTop) -> Heading:
    """Returns the heading. A region that is not divided is its own subdivision, as in JMA's code tables."""
    region, subdivision, group, area = (
        head.names.get(label, "") for label in (REGION, SUBDIVISION, GROUP, AREA)
    )
    return Heading(region, subdivision or region, group, area)


def date_of(section: TableParts) -> date:
    # A page may also say when it was printed. The edition is the date with 現在.
    current = [(day, row) for day, row in section.head.dates if "現在" in labels.name_of("".join(row.cells))]
    dates = current or section.head.dates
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


def _footnotes(section: TableParts) -> dict[str, str]:
    """Returns each footnote's text by its mark, and refuses a mark that has no footnote.

    If two footnotes have one number (※1 and *1), the first is used here, and `_notes` keeps the second.
    """
    footnotes: dict[str, str] = {}
    for note in section.footnotes:
        if not note.text:
            raise Refusal(f"footnote *{note.mark} is empty", note.row)
        footnotes.setdefault(note.mark, note.text)
    in_rows = [(mark, row) for row, cells in section.body for cell in cells for mark in cell.marks]
    for mark, row in section.head.marks + in_rows:
        if mark not in footnotes:
            raise Refusal(f"the mark *{mark} has no footnote: the table may be cut off", row)
    return footnotes


def _notes(section: TableParts, footnotes: dict[str, str], criteria: Sequence[Criterion]) -> tuple[Note, ...]:
    """Collects the text that is in no condition, each piece with the warning kinds that it may change."""
    notes: dict[str, Note] = {}
    for each in section.extra_texts:
        words = each.words
        for name in filter(None, [*section.head.names.values(), "気象庁"]):
            words = words.replace(name, "")
        kinds = kinds_touched(words, each.position, criteria)
        if kinds or (each.position is not Position.LABEL and any(map(str.isalnum, each.words))):
            notes.setdefault(each.text, Note(each.text, each.row.line, with_dependants(kinds, criteria)))
    for footnote in section.footnotes:
        is_second = footnotes[footnote.mark] != footnote.text
        kinds = _beyond_its_cells(footnote, is_second, criteria)
        if kinds or is_second:
            text = f"*{footnote.mark} {footnote.text}"
            notes.setdefault(text, Note(text, footnote.row.line, with_dependants(kinds, criteria)))
    for row in criteria:
        if _holds_a_note(row):
            kinds = with_dependants(kinds_touched(row.source_text, criteria=criteria), criteria)
            notes.setdefault(row.source_text, Note(row.source_text, row.line, kinds))
    return tuple(sorted(notes.values(), key=lambda note: note.line))


def _holds_a_note(row: Criterion) -> bool:
    """Whether an unread cell announces provisional criteria for other kinds, as a stray note may."""
    if not (row.problem and PROVISIONAL.search(row.source_text)):
        return False
    return any(kind != row.kind for kind in kinds_named(row.source_text))


def _beyond_its_cells(
    footnote: PrintedFootnote, is_second: bool, criteria: Sequence[Criterion]
) -> tuple[str, ...]:
    """Returns the kinds that a footnote may change, although their cells were read without it.

    `is_second` says that an earlier footnote has the same number, so that no cell was read with this one.
    """
    touched = kinds_touched(footnote.text, criteria=criteria)
    marked = [row for row in criteria if footnote.mark in row.footnotes]
    if is_second:
        return codes([*touched, *(row.kind for row in marked)])
    if not marked or not touched:
        return touched
    if all(row.status is Status.STRUCTURED for row in marked):
        return ()
    others = [row.kind for row in marked]
    # 「気温は…」 is about the marked cells alone. A phenomenon or an index is the same wherever it is named.
    if kinds_named(footnote.text) or kinds_touched(footnote.text) != codes(vocabulary.kinds()):
        others += touched
    return codes(set(others) - {row.kind for row in marked if row.status is not Status.BLANK})


def _unread_rows(
    strays: list[StrayRow], incomplete: set[str], criteria: Sequence[Criterion]
) -> Iterator[UnreadRow]:
    """Makes unread rows of the strays. One with no known name may belong to any `incomplete` kind."""
    for stray in sorted(strays, key=lambda stray: stray.row.line):
        kinds = {*stray.kinds, *(incomplete if stray.is_nameless else ())}
        if kinds or not stray.is_quoted:
            yield UnreadRow(stray.text, stray.row.line, with_dependants(kinds, criteria))


def _check_new(criterion: Criterion, row: SheetRow, lines: dict[str, int]) -> None:
    """Refuses a criterion that repeats an earlier one, and records it in `lines`.

    `lines` maps each zone seen so far for this kind and basis to its line. A criterion with no zone covers
    every zone, so it clashes with any other.
    """
    for zone, line in lines.items():
        if zone == criterion.zone or not zone or not criterion.zone:
            what = (vocabulary.kinds()[criterion.kind].label["ja"], criterion.basis, criterion.zone)
            raise Refusal(f"the row {' '.join(filter(None, what))} repeats that of line {line}", row)
    lines[criterion.zone] = criterion.line
