"""Reads criteria tables in an Excel workbook, giving a sheet for each worksheet.

A cell is read as Excel shows it, since its format may add a unit and its font may cross it out. Comments,
text boxes and printed headers are read too, because a note there may change a criterion. For the bare values
in a user's own workbook, see `xlsx_values`.
"""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from lxml import etree
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.xml.constants import REL_NS

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.markup import raised, struck
from kijun.readers.sheets import (
    MergedCell,
    Role,
    Sheet,
    SheetRow,
    outside_rows,
    over_limit,
    unmerge,
    without_advice,
)

# One part of a number format. The groups are quoted text, an escaped character, digits, and anything else.
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*]|[_*].|(General|G/標準|[0#?][0#?,]*(?:\.[0#?]+)?)|(.)')
_CURRENCY = re.compile(r"\[\$([^]-]*)[^]]*]")
_CONDITION = re.compile(r"\[[<=>]")
_MINUS = re.compile("[-−－▲△]|氷点下|零下|マイナス")
# Excel's built-in formats for dates in Japanese, which a workbook names only by number.
_JAPANESE_DATE_FORMATS = {*range(27, 32), 36, 50, 51, 54, 57, 58}
_RECORD = re.compile(rb"<[^/]")
_SHEET_DATA = re.compile(rb"(?s)<(?:\w+:)?sheetData.*sheetData>")
# In a header or footer: a font, a colour, a size, or a field such as the page number.
_PRINT_CODE = re.compile(r'&(?:"[^"]*"|K[0-9A-F+-]{6}|\d+|[A-Z])')
_SIDES = ("left", "center", "right")
_WORKBOOK = "xl/workbook.xml"
_DRAWING = re.compile(r"xl/(?:drawings|diagrams|charts)/[^/]*\.xml")
_DAY_ZERO = date(1899, 12, 30).toordinal()


def read_xlsx(data: bytes) -> list[Sheet]:
    """Returns a sheet for each worksheet, and a last one for drawn text that is on none of them."""
    try:
        inspect_workbook(data)
        with warnings.catch_warnings():
            # openpyxl warns of features that it would lose on saving.
            warnings.simplefilter("ignore")
            book = load_workbook(io.BytesIO(data), data_only=True, rich_text=True, keep_links=False)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            drawn = _drawn_text(archive)
        sheets = [_rows(sheet, drawn.pop(sheet.title, "")) for sheet in book.worksheets]
        return [*sheets, outside_rows(1, "\n".join(drawn.values()), Role.MARGIN)]
    except Refusal:
        raise
    except Exception as error:  # A damaged archive raises a dozen types from zipfile, zlib and openpyxl.
        raise Refusal(f"the workbook is damaged or cut off ({without_advice(str(error))})") from None


def inspect_workbook(data: bytes) -> None:
    """Refuses a workbook that would take openpyxl minutes to load, or that has formulas with no values."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") for name in names):
            raise Refusal("this zip archive is not an xlsx workbook; unpack or save it as one")
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise over_limit("the unpacked workbook", limits.UNPACKED_BYTES // 1_000_000, "MB")
        cells = tags = 0
        for name in names:
            content = archive.read(name)
            if not content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<"):
                continue
            # openpyxl makes an object of each XML element: a style, a string, a column, a rule.
            elements = content.count(b"<") - content.count(b"</")
            tags += elements
            if tags > limits.WORKBOOK_TAGS:
                raise over_limit("the workbook", limits.WORKBOOK_TAGS, "records")
            _check_elements_besides_cells(name, content, elements)
            if b"sheetData" in content:
                cells = _count_cells(content, cells)


def _check_elements_besides_cells(name: str, content: bytes, elements: int) -> None:
    """Limits the XML elements in one file of the archive. Cells and their texts have limits of their own."""
    if b"sheetData" in content:
        elements = len(_RECORD.findall(_SHEET_DATA.sub(b"", content)))
    holds_cell_texts = b"<sst" in content[:500]
    if elements > limits.WORKBOOK_PART_TAGS and not holds_cell_texts:
        raise over_limit(f"the workbook's {name}", limits.WORKBOOK_PART_TAGS, "records besides cells")


def _count_cells(content: bytes, cells_so_far: int) -> int:
    """Adds a worksheet's cells to the count. It is parsed only if a quick count is within the limit."""
    cells = cells_so_far + content.count(b"<c ") + content.count(b":c ")
    if cells <= limits.WORKBOOK_CELLS:
        cells += _inspect_sheet(content)
    if cells > limits.WORKBOOK_CELLS:
        raise over_limit("the workbook", limits.WORKBOOK_CELLS, "cells, merged ones included")
    return cells


def _inspect_sheet(content: bytes) -> int:
    """Counts the cells in merged and linked ranges, and refuses a formula that has no value."""
    cells = 0
    tags = ("{*}mergeCell", "{*}hyperlink", "{*}c")
    for _, element in etree.iterparse(io.BytesIO(content), tag=tags, resolve_entities=False):
        if reference := element.get("ref"):
            left, top, right, bottom = range_boundaries(reference)
            if None in (left, top) or bottom - top >= limits.SPAN_ROWS:
                raise over_limit(f"the merged range {reference}", limits.SPAN_ROWS, "rows")
            if right - left >= limits.COLUMNS:
                raise over_limit(f"the merged range {reference}", limits.COLUMNS, "columns")
            cells += (right - left + 1) * (bottom - top + 1)
        elif element.find("{*}f") is not None and not element.findtext("{*}v") and element.get("t") != "str":
            raise Refusal(
                f"cell {element.get('r')} has a formula but no value: open the workbook and save it"
            )
        element.clear()
    return cells


def _rows(sheet: Any, drawn: str) -> Sheet:
    """A sheet's cells, and then the text that is attached to it."""
    part = f"sheet {sheet.title}"
    rows = [*unmerge(_cells(sheet), part), *outside_rows(1, sheet.title, Role.LABEL, part)]
    for (row, _), cell in sheet._cells.items():
        if cell.comment:
            rows += outside_rows(row, cell.comment.text, Role.MARGIN, part)
    printed = vars(sheet.HeaderFooter).values()
    texts = [getattr(item, side).text for item in printed if hasattr(item, "left") for side in _SIDES]
    texts += [rule.prompt for rule in sheet.data_validations.dataValidation]
    attached = _PRINT_CODE.sub("", "\n".join(filter(None, texts)))
    return rows + outside_rows(1, f"{attached}\n{drawn}", Role.MARGIN, part)


def _drawn_text(archive: zipfile.ZipFile) -> dict[str, str]:
    """The words in each sheet's text boxes and shapes, which openpyxl passes over, by the sheet's name."""

    def parsed(name: str) -> Any:
        return etree.fromstring(archive.read(name), etree.XMLParser(resolve_entities=False))

    def related(name: str) -> Any:
        path = get_rels_path(name)
        return get_dependents(archive, path) if path in names else []

    names = set(archive.namelist())
    files = {link.Id: link.target for link in related(_WORKBOOK)}
    owners = {
        link.target: sheet.get("name")
        for sheet in (parsed(_WORKBOOK).iter("{*}sheet") if files else ())
        for link in related(files.get(sheet.get(f"{{{REL_NS}}}id"), ""))
    }
    drawn: dict[str, str] = defaultdict(str)
    for name in sorted(filter(_DRAWING.fullmatch, names)):
        for paragraph in parsed(name).iter("{*}p"):
            drawn[owners.get(name, "")] += "".join(run.text or "" for run in paragraph.iter("{*}t")) + "\n"
    return drawn


def _cells(sheet: Any) -> Iterator[MergedCell]:
    heights = {(area.min_row, area.min_col): area.size["rows"] for area in sheet.merged_cells.ranges}
    # We cannot evaluate a conditional format, so a cell that one may cross out counts as crossed out.
    conditionally_struck = [
        each.sqref
        for each in sheet.conditional_formatting
        if any(rule.dxf and rule.dxf.font and rule.dxf.font.strike for rule in each.rules)
    ]
    # iter_rows would create every cell up to the last one that has a style.
    for (row, column), cell in sheet._cells.items():
        if cell.value is None:
            continue
        if cell.data_type == "e":
            where = SheetRow(row, (), f"sheet {sheet.title}")
            raise Refusal(f"cell {cell.coordinate} holds the error {cell.value}", where)
        text = _text(cell)
        border = cell.border
        is_crossed = (border.diagonalUp or border.diagonalDown) and border.diagonal and border.diagonal.style
        if is_crossed or any(cell.coordinate in ranges for ranges in conditionally_struck):
            text = struck(text)
        yield MergedCell(row, column - 1, text, heights.get((row, column), 1))


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, CellRichText):
        runs = [(run, cell.font) if isinstance(run, str) else (run.text, run.font) for run in value]
        return _with_format_words(
            "".join(_styled(unescape(text), font) for text, font in runs), cell.number_format
        )
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not _is_japanese_date(cell):
            return _styled(_shown(value, cell.number_format), cell.font)
        value = date.fromordinal(_DAY_ZERO + int(value))
    if isinstance(value, date):
        day = value.date() if isinstance(value, datetime) else value
        return f"{day.isoformat()}現在" if "現在" in cell.number_format else day.isoformat()
    return _styled(_with_format_words(unescape(str(value)), cell.number_format), cell.font)


def _with_format_words(text: str, number_format: str) -> str:
    """The text with the words that its format puts around it, as @"(暫定)" does."""
    parts = _format_parts(number_format.rpartition(";")[2])
    if not any(other == "@" for *_, other in parts):
        # A fourth section is for text, and without @ it is shown in the text's place.
        return text + "".join(
            f" {quoted}" for quoted, *_ in parts if quoted and number_format.count(";") == 3
        )
    return "".join(text if other == "@" else quoted + escaped + other for quoted, escaped, _, other in parts)


def _format_parts(section: str) -> list[tuple[str, str, str, str]]:
    return _FORMAT_PART.findall(_CURRENCY.sub(r'"\1"', section))


def _is_japanese_date(cell: Any) -> bool:
    return cell._style.numFmtId in _JAPANESE_DATE_FORMATS


def _styled(text: str, font: Any) -> str:
    if font.vertAlign == "superscript":
        return raised(text)
    return struck(text) if font.strike else text


def _shown(number: float, number_format: str) -> str:
    """The number with its format's words (6 and 0.0"m" give 6.0m), and never rounded.

    A format that is not understood follows the number in brackets, which no grammar accepts.
    """
    value = Decimal(f"{number:.15g}")
    with_raw_format = f"{value.normalize():f} [{number_format}]"
    if _CONDITION.search(number_format):
        return with_raw_format
    parts, value = _section_for(value, number_format)
    if any(other == "%" for *_, other in parts):
        value *= 100
    patterns = [digits for _, _, digits, _ in parts if digits]
    if len(patterns) != 1:
        return with_raw_format if any(quoted for quoted, *_ in parts) else f"{number:.15g}"
    places = max(patterns[0].partition(".")[2].count("0"), len(f"{value.normalize():f}".partition(".")[2]))
    return "".join(
        f"{value:.{places}f}" if digits else quoted + escaped + other
        for quoted, escaped, digits, other in parts
    )


def _section_for(value: Decimal, number_format: str) -> tuple[list[tuple[str, str, str, str]], Decimal]:
    """Returns the parts of the format's section that applies to a value, and the value to show in it.

    A format has sections for positive numbers, negative numbers and zero, in that order. If the negative one
    writes its own sign, as ▲0.0 does, the value is returned without its minus.
    """
    sections = number_format.split(";")
    if value < 0 and len(sections) > 1:
        parts = _format_parts(sections[1])
        writes_sign = _MINUS.search("".join("".join(part) for part in parts))
        return parts, -value if writes_sign else value
    if value == 0 and len(sections) > 2:
        return _format_parts(sections[2]), value
    return _format_parts(sections[0]), value
