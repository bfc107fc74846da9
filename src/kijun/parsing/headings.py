"""Reads the top of a table: its title, date, issuing office, and the names of its area and regions.

`sections` passes each row for which `is_head` is true to `TableTop.add`. Any other words on those rows,
such as (暫定基準), come back as `ExtraText`,
because they may mean that the values are not the normal ones.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from kijun.errors import Refusal
from kijun.logic.notes import PROVISIONAL, Position
from kijun.model.dates import find_date
from kijun.parsing import labels
from kijun.parsing.labels import TableCell
from kijun.readers.sheets import SheetRow

REGION, SUBDIVISION, GROUP = LEVELS = ("府県予報区", "一次細分区域", "市町村等をまとめた地域")
OFFICE = "発表官署"
AREA = "area"
TITLE = "特別警報の指標及び危険警報・警報・注意報発表基準一覧表"

# Either end of the title will do, since it may wrap.
_TITLE = re.compile("^特別警報の指標及び|発表基準一覧表")
_TITLE_WORDS = re.compile(
    "特別警報の指標(?:及び|および)(?:(?:危険)?警報[・、]?|注意報){0,6}(?:発表)?(?:基準)?(?:一覧表)?"
    "|(?:(?:特別|危険)?警報[・、]?|注意報){0,6}発表基準一覧表"
)
_OFFICE = re.compile(rf"{OFFICE}:?(.*?(?:気象台|測候所)(?![・、])|.*?(?=\(?(?:令和|平成|[RH]?\d)|[(※]|$))")
_LONG_LABEL = re.compile(rf"{OFFICE}名(?:[\s:：]|$)")
# A table's date must include a year. Without one, 4月10日 or 10.25 is more likely to be a cell's value.
_DATE = re.compile(
    r"\(?(?:令和|平成|[RHrh])?(?=[\d元]+(?:[年(]|[./-]\d+[./-]\d))[\d元][\d年月日令和()./-]{4,}"
    r",?(?:T?[\d:]{2,8}(?:[AP]M)?|時(?:\d\d分)?)?(?:現在)?\)?"
)
# Splits a name from what is added to it in brackets or after ※, as in 大田市(暫定基準).
ADDITION = re.compile(r"(.+?)([(【\[※].*)")
_NO_NAME = re.compile(r"\(?(?:該当|設定)?(?:なし|無し?)\)?")


class ExtraText(NamedTuple):
    """Text in a file that is no heading, row or numbered footnote. It may become a note of the table.

    `text` is the line as printed. `words` is what remains without the table's own title, date and office,
    and is what decides which warning kinds the text may affect.
    """

    row: SheetRow
    text: str
    words: str
    position: Position = Position.AROUND


def extra_text(row: SheetRow, cells: list[TableCell], position: Position = Position.AROUND) -> ExtraText:
    text = " ".join(cell.text for cell in cells)
    return ExtraText(row, text, _TITLE_WORDS.sub("", text), position)


@dataclass
class TableTop:
    """What has been read so far from the top of one table.

    `names` maps OFFICE, AREA and each of LEVELS to a name. A level whose label is printed with no name
    beside it maps to "". `dates` and footnote `marks` are kept with their rows, for error messages.
    """

    names: dict[str, str] = field(default_factory=dict)
    dates: list[tuple[date, SheetRow]] = field(default_factory=list)
    marks: list[tuple[str, SheetRow]] = field(default_factory=list)
    has_title: bool = False

    @property
    def has_levels(self) -> bool:
        return any(level in self.names for level in LEVELS)

    def add(self, row: SheetRow, cells: list[TableCell]) -> list[ExtraText]:
        """Reads a row for which `is_head` is true, and returns any extra text on it."""
        self.marks += [
            (mark, row) for cell in cells for mark in cell.marks if not labels.is_remark(cell.text)
        ]
        if any(cell.name in LEVELS for cell in cells):
            return self._add_level(row, cells)
        return self._add_line(row, cells)

    def add_date(self, row: SheetRow, cells: list[TableCell]) -> None:
        """Records the date on a row. One inside a sentence is ignored, since it dates some event."""
        texts = (cell.text.partition("※")[0] for cell in cells)
        try:
            found = find_date(" ".join(text for text in texts if not labels.is_remark(text)))
        except Refusal as refusal:
            raise Refusal(refusal.sentence, row) from None
        if found:
            self.dates.append((found, row))

    def _add_line(self, row: SheetRow, cells: list[TableCell]) -> list[ExtraText]:
        """Reads a line that has the title, the date or the office."""
        self.add_date(row, cells)
        # The label may be 発表官署名, and an office's name may itself start with 名.
        long_label = any(_LONG_LABEL.search(cell.text) for cell in cells)
        line = labels.joined(cells)
        if long_label:
            line = line.replace(f"{OFFICE}名", OFFICE, 1)
        self.has_title |= _TITLE.search(line) is not None
        if office := _OFFICE.search(line):
            self._name(OFFICE, office[1], row)
        rest = _DATE.sub("", _TITLE_WORDS.sub("", _OFFICE.sub("", line)))
        if not any(map(str.isalnum, rest)):
            return []
        return [extra_text(row, cells, Position.WITHIN)._replace(words=rest)]

    def _add_level(self, row: SheetRow, cells: list[TableCell]) -> list[ExtraText]:
        """Reads a row such as 江田島市 | 府県予報区 | 広島県, in which the area's name may be absent."""
        remarks = [cell for cell in cells if _is_addition(cell)]
        cells = [cell for cell in cells if cell not in remarks]
        at = next(index for index, cell in enumerate(cells) if cell.name in LEVELS)
        label, after = cells[at].name, cells[at + 1 :]
        if at > 1:
            raise Refusal(f"the row of {label} has more cells before it than the area's name", row)
        named = after[:1] if after and not is_head(after[:1]) else []
        found = [extra_text(row, [cell], Position.WITHIN) for cell in remarks]
        self.names.setdefault(label, "")
        for key, names in ((label, named), (AREA, cells[:at])):
            name = labels.joined(names)
            parts = ADDITION.fullmatch(name)
            if parts and (PROVISIONAL.search(parts[2]) or labels.is_marked(parts[2])):
                name = parts[1]
                found.append(extra_text(row, names, Position.WITHIN)._replace(words=parts[2]))
            self._name(key, "" if _NO_NAME.fullmatch(name) else name, row)
        beside = after[len(named) :]
        return found + (self._add_line(row, beside) if beside else [])

    def _name(self, label: str, name: str, row: SheetRow) -> None:
        if name and self.names.get(label) not in (None, "", name):
            raise Refusal(f"the heading gives both {self.names[label]} and {name} as the {label}", row)
        if name:
            self.names[label] = name


def is_head(cells: list[TableCell]) -> bool:
    """Whether a row belongs to the top of a table: it has the title, the date, the office or a level."""
    if any(cell.name in LEVELS for cell in cells):
        return True
    before_note = cells[0].text.partition("※")[0]
    is_remark = not before_note or labels.is_remark(before_note)
    if is_remark and not cells[0].name.startswith(TITLE[:7]):
        return False
    text = labels.joined([cell for cell in cells if not labels.is_marked(cell.text)])
    return bool(_TITLE.search(text) or OFFICE in text or _DATE.fullmatch(text))


def _is_addition(cell: TableCell) -> bool:
    """Whether a cell is only a remark, as (暫定基準) is. 大田市(暫定基準) is not, since it has a name."""
    parts = ADDITION.fullmatch(cell.name)
    return labels.is_remark(cell.text) or bool(PROVISIONAL.search(parts[1] if parts else cell.name))
