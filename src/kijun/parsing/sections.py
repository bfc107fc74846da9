"""Splits a sheet into its tables, and each table into heading, rows, footnotes and other text."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from kijun.logic.notes import PROVISIONAL, Position, kinds_touched
from kijun.parsing import labels
from kijun.parsing.footnotes import NUMBERED, Printed, has_ended, runs_on
from kijun.parsing.headings import ADDITION, AREA, TITLE, Aside, TableTop, aside, is_head
from kijun.parsing.labels import Line, TableCell
from kijun.readers import limits
from kijun.readers.sheets import Refusal, Role, Sheet, SheetRow, over_limit

# Page numbers and rules: all that is passed over.
_FURNITURE = re.compile(
    r"(?:Page|ページ|p\.)?(-?)\d{1,3}(?:(?:/|of)\d+)?\1(?:ページ|頁)?|[*_=]{3,}|`{3,}[a-z]*", re.IGNORECASE
)
_REST_OF_VALUE = re.compile(r"[.~〜%°度日月]|c?m|時間|\d+(?:[.%°]|c?m)")
_BETWEEN_NOTES = re.compile(r"\n|(?<=。) ?(?=\*\d+ |※)")


@dataclass
class TableParts:
    """The parts of one table. `rows` has every row that it was made from."""

    first: SheetRow
    head: TableTop = field(default_factory=TableTop)
    body: list[Line] = field(default_factory=list)
    footnotes: list[Printed] = field(default_factory=list)
    asides: list[Aside] = field(default_factory=list)
    after: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    @property
    def has_last_row(self) -> bool:
        return bool(self.body) and any(labels.flood_kinds(cell.name) for cell in self.body[-1][1])

    @property
    def has_begun(self) -> bool:
        """Whether anything stands below the heading."""
        has_footnotes = self.head.has_levels and self.footnotes and not is_head(self.rows[-1][1])
        return bool(self.body or has_footnotes)


def split_sections(sheets: list[Sheet]) -> list[TableParts]:
    """Every text finds a place. What is on no table's sheet, or may be about several, goes to each."""
    tables: list[TableParts] = []
    loose: list[Aside] = []
    for sheet in sheets:
        sections, above, margin = _split(sheet)
        found = [section for section in sections if section.head.names or section.body or len(sections) > 1]
        if not found:
            loose += margin + [
                aside(*line) for line in above + [line for each in sections for line in each.rows]
            ]
            continue
        preface = TableParts(found[0].first)
        for row, cells in above:
            _add_text(preface, row, cells)
            if not found[0].head.dates:
                found[0].head.add_date(row, cells)
        found[0].footnotes[:0] = preface.footnotes
        shared = preface.asides + margin
        found = _join_pages(found)
        for previous, section in pairwise(found):
            _share_between(previous, section)
        for section in found:
            section.asides += shared
        tables += found
    for section in tables:
        section.asides += loose
        if len(section.asides) > limits.NOTES:
            raise over_limit("the text around the table", limits.NOTES, "lines", section.first)
    return tables


def _split(sheet: Sheet) -> tuple[list[TableParts], list[Line], list[Aside]]:
    """The sections, the lines above the first, and the text that has no place among the rows."""
    sections: list[TableParts] = []
    above: list[Line] = []
    margin: list[Aside] = []
    for row, below in zip_longest(sheet, sheet[1:]):
        cells = labels.cells_of(row, below)
        current = sections[-1] if sections else None
        if not cells or _is_furniture(cells, current, below):
            continue
        if row.role is not Role.FLOW:
            margin.append(aside(row, cells, Position.LABEL if row.role is Role.LABEL else Position.AROUND))
            continue
        if is_head(cells):
            if current is None or current.has_begun:
                sections.append(current := TableParts(row))
            current.asides += current.head.add(row, cells)
        elif current and (current.body or current.head.has_levels):
            _add_below(current, row, cells)
        elif len(sections) > 1 and _resumes(sections[-2], sections[-1], cells):
            _take_in(sections[-2], sections.pop())
            _add_below(sections[-1], row, cells)
        elif len(cells) > 1 and (cells[0].name in labels.tiers() and _starts_rows(cells[1].name)):
            sections = sections or [TableParts(row)]
            sections[-1].body.append((row, cells))
        elif current:
            current.head.add_date(row, cells)
            _add_text(current, row, cells)
        else:
            above.append((row, cells))
            continue
        _count(sections[-1], [(row, cells)])
    return sections, above, margin


def _is_furniture(cells: list[TableCell], section: TableParts | None, below: SheetRow | None) -> bool:
    """Among the rows, a number is a value if it stands in from the left edge, or if its unit follows.

    以上 closes a document. Anywhere else it is a comparator that has wrapped.
    """
    if labels.joined(cells) == "以上":
        return bool(section and section.has_last_row and all(map(has_ended, section.footnotes[-1:])))
    if cells[0].marks or not _FURNITURE.fullmatch(labels.joined(cells)):
        return False
    goes_on = below and _REST_OF_VALUE.match(labels.name_of("".join(below.cells)))
    among_rows = section and section.body and not section.has_last_row
    return not (among_rows and (len(cells) > 1 or cells[0].column or goes_on))


def _resumes(table: TableParts, header: TableParts, cells: list[TableCell]) -> bool:
    """Whether the row carries a table on, below a page's header that looked like the title of another."""
    is_row = not table.has_last_row and (len(cells) > 1 or labels.is_row_name(cells[0].name))
    is_note = table.has_last_row and NUMBERED.match(cells[0].text) is not None
    return (is_row or is_note) and header.head.names.items() <= table.head.names.items()


def _starts_rows(name: str) -> bool:
    return labels.is_row_name(name) or labels.is_former_row(name)


def _add_below(section: TableParts, row: SheetRow, cells: list[TableCell]) -> None:
    if NUMBERED.match(cells[0].text):
        _add_text(section, row, cells)
    elif section.has_last_row:
        if len(cells) == 1 or labels.is_marked(cells[0].text):
            _add_text(section, row, cells)
        else:
            section.after.append((row, cells))
    else:
        cells, remark = _without_remark(cells)
        if remark and not cells and section.footnotes and runs_on(section.footnotes[-1], row, remark[0]):
            section.footnotes[-1].extend(row, remark[0].text)
        elif remark:
            section.asides.append(aside(row, remark, Position.WITHIN if section.body else Position.AROUND))
        if cells and (parts := ADDITION.fullmatch(cells[0].name)) and parts[1] in labels.tiers():
            section.asides.append(aside(row, cells[:1], Position.WITHIN))
            cells[0] = cells[0]._replace(text=parts[1], name=parts[1])
        if cells:
            section.body.append((row, cells))


def _without_remark(cells: list[TableCell]) -> tuple[list[TableCell], list[TableCell]]:
    """A row's own cells, and those of a remark that stands beside its value or on a line of its own."""
    first, last = cells[0], cells[-1]
    if labels.is_marked(first.text):
        return [], cells
    if len(cells) == 1:
        alone = first.column == 0 and (labels.is_remark(first.text) or PROVISIONAL.search(first.name))
        return ([], cells) if alone and not labels.flood_kinds(first.name) else (cells, [])
    beside = labels.is_marked(last.text) or PROVISIONAL.search(last.name)
    is_value = labels.is_label(cells[-2].name) or labels.flood_kinds(cells[-2].name)
    return (cells[:-1], [last]) if beside and not is_value else (cells, [])


def _add_text(section: TableParts, row: SheetRow, cells: list[TableCell]) -> None:
    """Footnotes, or any other text outside the rows. One cell may hold several."""
    for line in _BETWEEN_NOTES.split(" ".join(cell.text for cell in cells)):
        cell = TableCell(0, line, labels.name_of(line), ())
        last = section.asides[-1] if section.asides else None
        footnote = section.footnotes[-1] if section.footnotes else None
        if numbered := NUMBERED.match(line):
            section.footnotes.append(Printed(numbered[1], numbered[2], row))
        elif footnote and (not last or last.row.line < footnote.row.line) and runs_on(footnote, row, cell):
            footnote.extend(row, line)
        elif last and _wraps(last, row, cell):
            section.asides[-1] = last._replace(text=last.text + line, words=last.words + line)
        elif row.unterminated and TITLE.startswith(cell.name):
            raise Refusal("the file is cut off in the title of a table", row)
        else:
            # Words that end a file in mid-sentence may have been going to say anything.
            unfinished = row.unterminated and not line.endswith("。")
            section.asides.append(aside(row, [cell], Position.WITHIN if unfinished else Position.AROUND))


def _wraps(note: Aside, row: SheetRow, cell: TableCell) -> bool:
    opened = len(note.text) < limits.CELL_CHARACTERS and note.text.startswith(("※", "注", "(注", "（注"))
    return (
        opened
        and not note.text.endswith("。")
        and row.line - note.row.line <= 1
        and not labels.is_marked(cell.text)
    )


def _count(section: TableParts, rows: list[Line]) -> None:
    section.rows += rows
    if len(section.rows) > limits.TABLE_ROWS:
        raise over_limit("the table", limits.TABLE_ROWS, "rows and lines of footnotes", rows[-1][0])


def _take_in(table: TableParts, page: TableParts) -> None:
    """Text at the top of a table's next page stands among its rows."""
    _count(table, page.rows)
    top = page.body[0][0].line if page.body else limits.ROWS
    table.asides += [
        each._replace(position=Position.WITHIN) if each.row.line < top else each for each in page.asides
    ]
    table.head.names |= page.head.names
    table.head.dates += page.head.dates
    table.head.marks += page.head.marks
    table.body += page.body
    table.footnotes += page.footnotes
    table.after += page.after


def _join_pages(sections: list[TableParts]) -> list[TableParts]:
    """A table that runs on to another page may repeat its title or heading there."""
    joined: list[TableParts] = []
    for section in sections:
        if joined and _continues(joined[-1], section):
            _take_in(joined[-1], section)
        else:
            joined.append(section)
    return joined


def _continues(first: TableParts, second: TableParts) -> bool:
    if not (
        second.body or second.head.has_title or second.head.has_levels or second.rows[-1][0].unterminated
    ):
        # The date or the office, at the foot of the page.
        return first.has_last_row and all(
            first.head.names.get(label, name) == name for label, name in second.head.names.items()
        )
    unfinished = not (second.body and first.has_last_row)
    # A heading with nothing below it is the start of a table that was cut off.
    return (
        unfinished
        and second.has_begun
        and second.head.has_levels
        and (second.head.names.items() <= first.head.names.items())
    )


def _share_between(previous: TableParts, section: TableParts) -> None:
    """Text between two tables on a page may be about either, unless it says which."""
    end = previous.body[-1][0].line if previous.body else 0
    own, next_one = (each.head.names.get(AREA, "") for each in (previous, section))
    for between in [each for each in previous.asides if each.row.line > end]:
        if between.row.part != section.first.part or not kinds_touched(between.words, between.position):
            continue
        if own == next_one or own not in between.text or next_one in between.text:
            section.asides.append(between)
        if own == next_one and not labels.is_remark(between.text):
            previous.asides.remove(between)  # 【暫定基準】 above the second table of one area.
