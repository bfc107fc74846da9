"""Splits a file's sheets into tables, and each table into heading, rows, footnotes and other text.

A file may hold several tables, and a table may run over several pages that repeat its heading. A "section"
is whatever lies between one heading and the next, held in a `TableParts`. Sections that turn out to be
further pages are joined to their table. Nothing is dropped but page numbers and the like.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest

from kijun.errors import Refusal
from kijun.logic.notes import PROVISIONAL, Position, kinds_touched
from kijun.parsing import labels
from kijun.parsing.footnotes import NUMBERED, PrintedFootnote, has_ended, runs_on
from kijun.parsing.headings import ADDITION, AREA, TITLE, ExtraText, TableTop, extra_text, is_head
from kijun.parsing.labels import Line, TableCell
from kijun.readers import limits
from kijun.readers.sheets import Role, Sheet, SheetRow, over_limit

# Page numbers, ruled lines and Markdown's code fences. They say nothing, so they are not kept as notes.
_PAGE_DECORATION = re.compile(
    r"(?:Page|ページ|p\.)?(-?)\d{1,3}(?:(?:/|of)\d+)?\1(?:ページ|頁)?|[*_=]{3,}|`{3,}[a-z]*", re.IGNORECASE
)
_REST_OF_VALUE = re.compile(r"[.~〜%°度日月]|c?m|時間|\d+(?:[.%°]|c?m)")
_BETWEEN_NOTES = re.compile(r"\n|(?<=。) ?(?=\*\d+ |※)")


@dataclass
class TableParts:
    """The parts of one table, before its rows are read.

    `body` has the rows of criteria, and `after` any rows below the last of them. `rows` has every line
    that the table was made from, and `first` is the first of those, for error messages.
    """

    first: SheetRow
    head: TableTop = field(default_factory=TableTop)
    body: list[Line] = field(default_factory=list)
    footnotes: list[PrintedFootnote] = field(default_factory=list)
    extra_texts: list[ExtraText] = field(default_factory=list)
    after: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    @property
    def has_last_row(self) -> bool:
        """Whether the body has reached the row about floods (別紙3), with which every table ends."""
        return bool(self.body) and any(labels.flood_kinds(cell.name) for cell in self.body[-1][1])

    @property
    def has_begun(self) -> bool:
        """Whether anything stands below the heading."""
        has_footnotes = self.head.has_levels and self.footnotes and not is_head(self.rows[-1][1])
        return bool(self.body or has_footnotes)


def split_sections(sheets: list[Sheet]) -> list[TableParts]:
    """Returns the parts of each table in the sheets.

    Text that belongs to no one table, such as a sheet of remarks,
    is given to every table that it may be about.
    """
    tables: list[TableParts] = []
    loose: list[ExtraText] = []
    for sheet in sheets:
        sections, above, margin = _split(sheet)
        found = [section for section in sections if section.head.names or section.body or len(sections) > 1]
        if not found:
            lines = above + [line for section in sections for line in section.rows]
            loose += margin + [extra_text(row, cells) for row, cells in lines]
            continue
        shared = _read_preface(above, found[0]) + margin
        found = _join_pages(found)
        for previous, section in pairwise(found):
            _share_between(previous, section)
        for section in found:
            section.extra_texts += shared
        tables += found
    for section in tables:
        section.extra_texts += loose
        if len(section.extra_texts) > limits.NOTES:
            raise over_limit("the text around the table", limits.NOTES, "lines", section.first)
    return tables


def _read_preface(lines: list[Line], table: TableParts) -> list[ExtraText]:
    """Reads the lines above a sheet's first table. It gets their footnotes and date; the rest is returned."""
    preface = TableParts(table.first)
    for row, cells in lines:
        _add_text(preface, row, cells)
        if not table.head.dates:
            table.head.add_date(row, cells)
    table.footnotes = preface.footnotes + table.footnotes
    return preface.extra_texts


def _split(sheet: Sheet) -> tuple[list[TableParts], list[Line], list[ExtraText]]:
    """Returns a sheet's sections, the lines above the first,
    and text outside the flow (such as page headers).
    """
    sections: list[TableParts] = []
    above: list[Line] = []
    margin: list[ExtraText] = []
    for row, below in zip_longest(sheet, sheet[1:]):
        cells = labels.cells_of(row, below)
        current = sections[-1] if sections else None
        if not cells or _is_page_decoration(cells, current, below):
            continue
        if row.role is not Role.FLOW:
            margin.append(
                extra_text(row, cells, Position.LABEL if row.role is Role.LABEL else Position.AROUND)
            )
            continue
        if is_head(cells):
            if current is None or current.has_begun:
                sections.append(current := TableParts(row))
            current.extra_texts += current.head.add(row, cells)
        elif current and (current.body or current.head.has_levels):
            _add_below(current, row, cells)
        elif len(sections) > 1 and _resumes(sections[-2], sections[-1], cells):
            _append_page(sections[-2], sections.pop())
            _add_below(sections[-1], row, cells)
        elif _is_first_row(cells):
            sections = sections or [TableParts(row)]
            sections[-1].body.append((row, cells))
        elif current:
            current.head.add_date(row, cells)
            _add_text(current, row, cells)
        else:
            above.append((row, cells))
            continue
        _record_rows(sections[-1], [(row, cells)])
    return sections, above, margin


def _is_page_decoration(cells: list[TableCell], section: TableParts | None, below: SheetRow | None) -> bool:
    """Whether a line is only a page number, a ruled line, or the 以上 that closes a document.

    Among the rows, a bare number is a value if it is indented, or if its unit follows on the next line.
    以上 anywhere but at the end is the comparator "at least", wrapped on to a line of its own.
    """
    if labels.joined(cells) == "以上":
        return bool(section and section.has_last_row and all(map(has_ended, section.footnotes[-1:])))
    if cells[0].marks or not _PAGE_DECORATION.fullmatch(labels.joined(cells)):
        return False
    goes_on = below and _REST_OF_VALUE.match(labels.name_of("".join(below.cells)))
    among_rows = section and section.body and not section.has_last_row
    return not (among_rows and (len(cells) > 1 or cells[0].column or goes_on))


def _resumes(table: TableParts, header: TableParts, cells: list[TableCell]) -> bool:
    """Whether a row continues `table`, below a page `header` that looked like the title of another table."""
    is_row = not table.has_last_row and (len(cells) > 1 or labels.is_row_name(cells[0].name))
    is_note = table.has_last_row and NUMBERED.match(cells[0].text) is not None
    return (is_row or is_note) and header.head.names.items() <= table.head.names.items()


def _is_first_row(cells: list[TableCell]) -> bool:
    """Whether a line has a tier and then a row's name, and so starts a table whose heading is missing."""
    if len(cells) < 2 or cells[0].name not in labels.tiers():
        return False
    return labels.is_row_name(cells[1].name) or labels.is_former_row(cells[1].name)


def _add_below(section: TableParts, row: SheetRow, cells: list[TableCell]) -> None:
    """Files a line that stands below the table's heading as a footnote, a remark or a row."""
    if NUMBERED.match(cells[0].text):
        _add_text(section, row, cells)
    elif not section.has_last_row:
        cells, remark = _without_remark(cells)
        if remark:
            _add_remark(section, row, remark, fills_line=not cells)
        if cells:
            _add_body_row(section, row, cells)
    elif len(cells) == 1 or labels.is_marked(cells[0].text):
        _add_text(section, row, cells)
    else:
        section.after.append((row, cells))


def _add_remark(section: TableParts, row: SheetRow, remark: list[TableCell], *, fills_line: bool) -> None:
    """Keeps a remark found among the rows. One that fills its line may be the rest of a footnote."""
    if fills_line and section.footnotes and runs_on(section.footnotes[-1], row, remark[0]):
        section.footnotes[-1].extend(row, remark[0].text)
    else:
        position = Position.WITHIN if section.body else Position.AROUND
        section.extra_texts.append(extra_text(row, remark, position))


def _add_body_row(section: TableParts, row: SheetRow, cells: list[TableCell]) -> None:
    """Adds a row. A tier with an addition, as in 警報(暫定基準), is read as that tier and kept as a note."""
    parts = ADDITION.fullmatch(cells[0].name)
    if parts and parts[1] in labels.tiers():
        section.extra_texts.append(extra_text(row, cells[:1], Position.WITHIN))
        cells[0] = cells[0]._replace(text=parts[1], name=parts[1])
    section.body.append((row, cells))


def _without_remark(cells: list[TableCell]) -> tuple[list[TableCell], list[TableCell]]:
    """Splits a line into the row's own cells and those of a remark. Either list may be empty."""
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
    """Files text from outside the rows as footnotes or as extra text. One cell may hold several notes."""
    for line in _BETWEEN_NOTES.split(" ".join(cell.text for cell in cells)):
        cell = TableCell(0, line, labels.name_of(line), ())
        last = section.extra_texts[-1] if section.extra_texts else None
        footnote = section.footnotes[-1] if section.footnotes else None
        if numbered := NUMBERED.match(line):
            section.footnotes.append(PrintedFootnote(numbered[1], numbered[2], row))
        elif footnote and (not last or last.row.line < footnote.row.line) and runs_on(footnote, row, cell):
            footnote.extend(row, line)
        elif last and _wraps(last, row, cell):
            section.extra_texts[-1] = last._replace(text=last.text + line, words=last.words + line)
        elif row.unterminated and TITLE.startswith(cell.name):
            raise Refusal("the file is cut off in the title of a table", row)
        else:
            # Words that end a file in mid-sentence may have been going to say anything.
            unfinished = row.unterminated and not line.endswith("。")
            section.extra_texts.append(
                extra_text(row, [cell], Position.WITHIN if unfinished else Position.AROUND)
            )


def _wraps(note: ExtraText, row: SheetRow, cell: TableCell) -> bool:
    """Whether a line is the rest of an unfinished ※ or 注 note on the line above."""
    opened = len(note.text) < limits.CELL_CHARACTERS and note.text.startswith(("※", "注", "(注", "（注"))
    return (
        opened
        and not note.text.endswith("。")
        and row.line - note.row.line <= 1
        and not labels.is_marked(cell.text)
    )


def _record_rows(section: TableParts, rows: list[Line]) -> None:
    """Adds lines to the section's `rows`, and refuses a table that grows past the limit."""
    section.rows += rows
    if len(section.rows) > limits.TABLE_ROWS:
        raise over_limit("the table", limits.TABLE_ROWS, "rows and lines of footnotes", rows[-1][0])


def _append_page(table: TableParts, page: TableParts) -> None:
    """Adds a further page to a table. Text at the top of that page counts as standing among the rows."""
    _record_rows(table, page.rows)
    top = page.body[0][0].line if page.body else limits.ROWS
    table.extra_texts += [
        each._replace(position=Position.WITHIN) if each.row.line < top else each for each in page.extra_texts
    ]
    table.head.names |= page.head.names
    table.head.dates += page.head.dates
    table.head.marks += page.head.marks
    table.body += page.body
    table.footnotes += page.footnotes
    table.after += page.after


def _join_pages(sections: list[TableParts]) -> list[TableParts]:
    """Joins each section that only repeats a title or heading on a new page to the table before it."""
    joined: list[TableParts] = []
    for section in sections:
        if joined and _continues(joined[-1], section):
            _append_page(joined[-1], section)
        else:
            joined.append(section)
    return joined


def _continues(first: TableParts, second: TableParts) -> bool:
    """Whether `second`, which looked like a table of its own, is only a further page of `first`."""
    top = second.head
    is_cut_off = second.rows[-1][0].unterminated
    if not (second.body or top.has_title or top.has_levels or is_cut_off):
        # This is only a date or an office's name, printed at the foot of the page.
        agrees = all(first.head.names.get(label, name) == name for label, name in top.names.items())
        return first.has_last_row and agrees
    if second.body and first.has_last_row:
        return False
    repeats_heading = top.has_levels and top.names.items() <= first.head.names.items()
    # A heading with nothing below it is not a further page, but the start of a table that was cut off.
    return repeats_heading and second.has_begun


def _share_between(previous: TableParts, section: TableParts) -> None:
    """Copies text between two tables on a page to the second, unless it names only the first one's area."""
    end = previous.body[-1][0].line if previous.body else 0
    own, next_one = (each.head.names.get(AREA, "") for each in (previous, section))
    for between in [each for each in previous.extra_texts if each.row.line > end]:
        if between.row.part != section.first.part or not kinds_touched(between.words, between.position):
            continue
        if own == next_one or own not in between.text or next_one in between.text:
            section.extra_texts.append(between)
        if own == next_one and not labels.is_remark(between.text):
            # This is a caption, such as 【暫定基準】, above the second table of one area.
            previous.extra_texts.remove(between)
