"""Finds the header among the first rows of a CSV file or a worksheet.

    避難所一覧（令和6年4月）              a title
    名称,所在地,,収容人数                 the header, here of two rows
    ,市区町村,町字,(人)
    中央公民館,江田島市,大柿町,120        the data

A row that is taken for a header is not joined, so a row below the first is only taken on good evidence.
"""

import re
from statistics import median

from kijun import folding
from kijun.readers.cell_values import is_missing
from kijun.readers.records import signs
from kijun.readers.records.rows import unique_headings

_HEADER_WITHIN = 50
_MAX_HEADER_ROWS = 4
_UNIT = re.compile(r"[(\[].{1,12}[)\]]|単位.*|人|世帯|件|円|千円|度|°|deg|%|°c|[kcm]?m2?|ha|m/s|km/h|kt|mm/h")
_YEAR = re.compile(r"(19|20)[0-9]{2}")


def find_header(rows: list[list[str]]) -> range:
    """Returns the positions of the header's rows. The range is empty if the data has no header."""
    usual_count = median(len(_filled(row)) for row in rows)
    top = rows[:_HEADER_WITHIN]
    wide = [index for index, row in enumerate(top) if _is_wide(row, usual_count)] or [0]
    naming = [
        index
        for index, row in enumerate(top)
        if _names_a_place_column(row) and not _is_title(row, usual_count)
    ]
    wide_and_naming = [index for index in naming if index in wide]
    start = (wide_and_naming or naming or wide)[0]
    if not naming and _has_place(rows[start]):
        return range(start, start)
    end = _header_end(rows, start)
    while start > 0 and end - start < _MAX_HEADER_ROWS and _is_upper_header(rows[start - 1], rows[start]):
        start -= 1
    return range(start, end)


def _filled(row: list[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _cell(row: list[str], index: int) -> str:
    return row[index].strip() if index < len(row) else ""


def _is_title(row: list[str], usual_count: float) -> bool:
    """A title is one text. A workbook repeats it in each of the cells that were merged for it."""
    return len(set(_filled(row))) < 2 <= usual_count


def _is_wide(row: list[str], usual_count: float) -> bool:
    return len(_filled(row)) * 2 > usual_count and not _is_title(row, usual_count)


def _has_place(row: list[str]) -> bool:
    return any(signs.looks_like_place(cell) for cell in _filled(row))


def _names_a_place_column(row: list[str]) -> bool:
    """Whether a row has a heading such as 住所. "都道府県,広島県" above a table is not such a row."""
    cells = _filled(row)
    headings = sum(signs.heading_role(cell) is not None for cell in cells)
    if not headings:
        return False
    places = sum(signs.looks_like_place(cell) for cell in cells)
    # A heading such as 姉妹都市 ends like a municipality's name, so a few of those do not count.
    return places * 4 < len(cells) and not any(signs.looks_like_address(cell) for cell in cells)


def _header_end(rows: list[list[str]], start: int) -> int:
    end = start + 1
    for index in range(start + 1, min(start + _MAX_HEADER_ROWS, len(rows))):
        row = rows[index]
        if _has_place(row):
            break
        # Rows between two rows of headings belong to the header too. SSDSE has a row of years there.
        if _repeats_headings(row, rows[start]) or (index == end and _is_lower_header(row, rows[index - 1])):
            end = index + 1
    return end


def _repeats_headings(row: list[str], first: list[str]) -> bool:
    """Whether a row names the place columns again, perhaps in another language or in more detail."""
    has_number = any(signs.is_number(cell) and not _YEAR.fullmatch(cell) for cell in _filled(row))
    if has_number or not _names_a_place_column(row):
        return False
    # A lone word such as 自治体 may be a value. It is a heading if it is under one, or under a gap.
    return any(
        signs.heading_role(cell) and (signs.heading_role(_cell(first, index)) or not _cell(first, index))
        for index, cell in enumerate(row)
    )


def _is_lower_header(row: list[str], above: list[str]) -> bool:
    """Whether a row holds units, or divides a heading above it, as 男 and 女 divide 人口."""
    own = {
        index: cell.strip() for index, cell in enumerate(row) if cell.strip() not in ("", _cell(above, index))
    }
    if not own:
        return False
    # A dash stands under a heading that has no unit.
    units = [folding.keyword(cell) for cell in own.values() if not is_missing(cell)]
    if units and all(_UNIT.fullmatch(unit) for unit in units):
        return True
    if any(
        is_missing(cell) or (signs.is_number(cell) and not _YEAR.fullmatch(cell)) for cell in own.values()
    ):
        return False
    if any(signs.heading_role(_cell(above, index)) for index in own):
        return False
    return any(index - 1 in own and _cell(above, index) in ("", _cell(above, index - 1)) for index in own)


def _is_upper_header(row: list[str], below: list[str]) -> bool:
    """Whether a row names a column that the row below leaves unnamed, or names all of them as well."""
    if len(set(_filled(row))) < 2 or _has_place(row):
        return False
    fills_gap = any(cell.strip() and not _cell(below, index) for index, cell in enumerate(row))
    return fills_gap or len(_filled(row)) >= len(_filled(below))


def column_headings(header_rows: list[list[str]]) -> list[str]:
    """One name for each column: the first row's, if that tells them apart, or else such as 人口_男."""
    first = header_rows[0]
    used = [column[0].strip() for column in zip(*header_rows, strict=True) if "".join(column).strip()]
    if len(header_rows) == 1 or ("" not in used and len(set(used)) == len(used)):
        return unique_headings(first)
    names = []
    group = ""
    for top, *lower in zip(*header_rows, strict=True):
        # A heading that spans several columns is saved in CSV above the first of them only.
        if not _filled(lower):
            group = ""
        elif top.strip():
            group = top
        names.append("_".join(dict.fromkeys(_filled([group or top, *lower]))))
    return unique_headings(names)
