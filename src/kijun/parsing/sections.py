"""Splits a sheet into its tables, and each table into heading, rows and footnotes."""

import re
from dataclasses import dataclass, field
from datetime import date

from kijun.model.dates import find_date
from kijun.parsing import labels
from kijun.parsing.labels import Cell
from kijun.readers import limits
from kijun.readers.sheets import Refusal, Row, Sheet, over_limit

LEVELS = ("府県予報区", "一次細分区域", "市町村等をまとめた地域")
OFFICE = "発表官署"
AREA = "area"

# Either end of the title will do, since it may wrap.
_TITLE = re.compile("^特別警報の指標及び|発表基準一覧表")
_FOOTNOTE = re.compile(r"\*([0-9]+)(?: [:：.)）]?|$)\s*(.*)", re.DOTALL)
_OFFICE = re.compile(rf"{OFFICE}:?(.*?)(?:\(?(?:令和|平成|[RH]?\d).*)?$")
_LONG_LABEL = re.compile(rf"{OFFICE}名(?:[\s:：]|$)")
_DATE_LINE = re.compile(r"\(?(?:令和|平成|[RHrh])?[\d元][\d年月日令和()./-]{4,}(?:T?[\d:]{4,8})?(?:現在)?\)?")
# Page numbers, rules, a line that credits the source, and the address that a browser prints.
_FURNITURE = re.compile(
    r"(?:Page|ページ|p\.)?-?\d+(?:(?:/|of)\d+)?-?(?:ページ|頁)?|[*_=`]{3,}\w*|以上"
    r"|\(?(?:出典|出所|資料|Source)[:)].*|(?:https?|file)://.*",
    re.IGNORECASE,
)


@dataclass
class Note:
    """A footnote. `row` is where it ends."""

    mark: str
    text: str
    row: Row


@dataclass
class Section:
    """The parts of one table.

    `names` holds the office, the area and the three levels above it. `has_preface` is true if free text
    was passed over above the heading.
    """

    first: Row
    names: dict[str, str] = field(default_factory=dict)
    dates: list[tuple[date, Row]] = field(default_factory=list)
    marks: list[tuple[str, Row]] = field(default_factory=list)
    body: list[tuple[Row, list[Cell]]] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    has_preface: bool = False
    rows_below: int = 0

    @property
    def has_heading(self) -> bool:
        return any(level in self.names for level in LEVELS)

    @property
    def has_last_row(self) -> bool:
        return bool(self.body) and any(labels.flood_kinds(cell.name) for cell in self.body[-1][1])


def split_sections(sheet: Sheet) -> list[Section]:
    """Text above a table's heading is free. From there on, every row must find a place."""
    sections: list[Section] = []
    for row in sheet:
        cells = labels.cells_of(row)
        if not cells:
            continue
        current = sections[-1] if sections else None
        if _is_head(cells):
            if current is None or current.body or current.notes:
                sections.append(current := Section(row))
            _add_head(current, row, cells)
        elif current and (current.body or current.has_heading):
            _add_below(current, row, cells)
        elif len(sections) > 1 and _resumes(sections[-2], sections[-1], cells):
            sections[-2].dates += sections[-1].dates
            sections.pop()
            _add_below(sections[-1], row, cells)
        elif len(cells) > 1 and (cells[0].name in labels.tiers() and _starts_rows(cells[1].name)):
            sections = sections or [Section(row)]
            sections[-1].body.append((row, cells))
        elif current and not _FURNITURE.fullmatch(_joined(cells)):
            _add_date(current, row, cells)
            current.has_preface = True
    return _join_pages(
        [section for section in sections if section.names or section.body or len(sections) > 1]
    )


def _resumes(table: Section, header: Section, cells: list[Cell]) -> bool:
    """Whether the row carries a table on, below a page's header that looked like the title of another."""
    is_row = not table.has_last_row and (len(cells) > 1 or labels.is_row_name(cells[0].name))
    is_note = table.has_last_row and _FOOTNOTE.match(cells[0].text) is not None
    return (is_row or is_note) and not header.has_preface and header.names.items() <= table.names.items()


def _starts_rows(name: str) -> bool:
    return labels.is_row_name(name) or labels.is_former_row(name)


def _joined(cells: list[Cell]) -> str:
    return "".join([cell.name for cell in cells])


def _is_head(cells: list[Cell]) -> bool:
    if any(cell.name in LEVELS for cell in cells):
        return True
    text = _joined(cells)
    if _FOOTNOTE.match(cells[0].text) or _FURNITURE.fullmatch(text):
        return False
    return bool(_TITLE.search(text)) or OFFICE in text or _is_date_line(text)


def _is_date_line(text: str) -> bool:
    return _DATE_LINE.fullmatch(text) is not None


def _add_head(section: Section, row: Row, cells: list[Cell]) -> None:
    section.marks += [(mark, row) for cell in cells for mark in cell.marks]
    names = [cell.name for cell in cells]
    at = next((index for index, name in enumerate(names) if name in LEVELS), None)
    if at is None:
        _add_date(section, row, cells)
        # The label may be 発表官署名, and an office's name may itself start with 名.
        long_label = any(_LONG_LABEL.search(cell.text) for cell in cells)
        line = _joined(cells).replace(f"{OFFICE}名", OFFICE, long_label)
        if office := _OFFICE.search(line):
            _name(section, OFFICE, office[1], row)
        return
    if at > 1 or len(names) > at + 2:
        raise Refusal(f"the row of {names[at]} has more cells than the area, the label and one name", row)
    _name(section, names[at], "".join(names[at + 1 :]), row)
    _name(section, AREA, "".join(names[:at]), row)


def _name(section: Section, label: str, name: str, row: Row) -> None:
    if name and section.names.setdefault(label, name) != name:
        raise Refusal(f"the heading gives both {section.names[label]} and {name} as the {label}", row)


def _add_date(section: Section, row: Row, cells: list[Cell]) -> None:
    try:
        found = find_date(" ".join(cell.text for cell in cells))
    except ValueError as error:
        raise Refusal(str(error), row) from None
    if found:
        section.dates.append((found, row))


def _add_below(section: Section, row: Row, cells: list[Cell]) -> None:
    _count_rows(section, 1, row)
    if _FOOTNOTE.match(cells[0].text):
        for line in " ".join(cell.text for cell in cells).split("\n"):
            if note := _FOOTNOTE.match(line):
                section.notes.append(Note(note[1], note[2], row))
            else:
                section.notes[-1].text += line
    elif len(cells) == 1 and (cells[0].column == 0 or section.has_last_row) and _is_furniture(cells[0]):
        return
    elif section.notes and len(cells) == 1 and _runs_on(section.notes[-1], row):
        section.notes[-1].text += cells[0].text.replace("\n", "")
        section.notes[-1].row = row
    elif section.notes or section.has_last_row:
        raise Refusal(
            f"{quoted(cells)} follows the end of the table, and is not a numbered footnote or a title",
            row,
        )
    else:
        section.body.append((row, cells))


def _count_rows(section: Section, more: int, row: Row) -> None:
    section.rows_below += more
    if section.rows_below > limits.TABLE_ROWS:
        raise over_limit("the table", limits.TABLE_ROWS, "rows and lines of footnotes", row)


def _is_furniture(cell: Cell) -> bool:
    return _FURNITURE.fullmatch(cell.name) is not None


def _runs_on(note: Note, row: Row) -> bool:
    return row.line == note.row.line + 1 or not note.text.endswith("。")


def _join_pages(sections: list[Section]) -> list[Section]:
    """A table that runs on to another page may repeat its title or heading there."""
    joined: list[Section] = []
    for section in sections:
        last = joined[-1] if joined else None
        if last and _continues(last, section):
            _count_rows(last, section.rows_below, section.first)
            last.body += section.body
            last.notes += section.notes
            last.dates += section.dates
        else:
            joined.append(section)
    return joined


def _continues(first: Section, second: Section) -> bool:
    unfinished = not (second.body and (first.notes or first.has_last_row))
    # A heading with nothing below it is the start of a table that was cut off.
    has_more = bool(second.body or second.notes)
    return unfinished and has_more and second.has_heading and second.names.items() <= first.names.items()


def quoted(cells: list[Cell]) -> str:
    """A row's text, short enough for a message."""
    text = " | ".join(" ".join(cell.text.split()) for cell in cells)
    return f"「{text[:60]}{'…' * (len(text) > 60)}」"
