"""Says what each column of a sheet of observations holds, and leaves none out without naming it.

JMA's download and a plain sheet are read by the same rules, since people make one out of the other. A
column holds values, or flags (such as 品質情報) that describe the values of another column.
"""

import re
from collections import Counter
from dataclasses import dataclass, field

from kijun.readers.cell_values import NO_PHENOMENON, is_missing
from kijun.readers.observations.header import Observations, cell_at, heading_key
from kijun.readers.observations.records import ColumnHeading, ObservedColumn, Remark

# JMA's element, with its name here, JMA's unit and the factor to Kijun's.
_HOURLY = {
    "気温": ("temperature", "°c", 1),
    "相対湿度": ("humidity", "%", 1),
    "風速": ("mean-wind-speed", "m/s", 1),
    "視程": ("visibility", "km", 1000),
    "降水量": ("rainfall-1h", "mm", 1),
    "降雪": ("snowfall-1h", "cm", 1),
    "積雪": ("snow-depth", "cm", 1),
}
_DAILY = {
    "平均気温": ("mean-temperature", "°c", 1),
    "最高気温": ("max-temperature", "°c", 1),
    "最低気温": ("min-temperature", "°c", 1),
    "平均湿度": ("humidity/mean", "%", 1),
    "最小相対湿度": ("min-humidity", "%", 1),
    # The criteria's 平均風速 is a mean of ten minutes, and 最大風速 is the day's highest of those.
    "最大風速": ("mean-wind-speed/max", "m/s", 1),
    "平均風速": ("daily-mean-wind-speed", "m/s", 1),
    "降水量の合計": ("rainfall/total", "mm", 1),
    "1時間降水量の最大": ("rainfall-1h/max", "mm", 1),
    "降雪量合計": ("snowfall/total", "cm", 1),
    "最深積雪": ("snow-depth/max", "cm", 1),
}
# pandas numbers the repeats of a heading.
_ELEMENT = re.compile(r"(.+)\((.+)\)(?:\.[0-9]+)?")
# 8 is normal and 5 nearly so. The rest are too few data, doubtful, missing and not observed.
_IS_VALUE = {"8": True, "5": True, "4": False, "2": False, "1": False, "0": False, "": False}
_GROUPED = re.compile("[1-9][0-9]{0,2}[.,][0-9]{3}")
_QUALITY, _NOTHING_FELL, _HOMOGENEITY = _FLAGS = ("品質情報", "現象なし情報", "均質番号")
# 品質情報 alone, or with the heading that it describes: 風速(m/s)_品質情報, 風速(品質情報).
_FLAG_HEADING = re.compile(rf"(.*?)[-_:/(の]?({'|'.join(_FLAGS)}|品質)\)?(?:\.[0-9]+)?")
_NORMAL = re.compile(r"平年値(?:\(.+\))?")


@dataclass
class _Values:
    """A column of values, together with the columns that hold its flags.

    `aspect` is the column's sub-heading, such as 平年値 (the normal value).
    """

    index: int
    station: str
    key: str
    aspect: str
    flags: dict[str, int] = field(default_factory=dict)


@dataclass
class StationColumns:
    """The columns under one station's name. If no row names stations, these are all the sheet's columns."""

    columns: list[ObservedColumn] = field(default_factory=list)
    unused: list[ColumnHeading] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


def is_download(sheet: Observations) -> bool:
    """Says whether the sheet is JMA's download, judging by its first line or its sub-headings.

    The heading 年月日時 is not enough, since a user's own sheet may have it too.
    """
    words = {heading_key(cell) for row in sheet.subheadings for cell in row}
    return sheet.has_download_line or not words.isdisjoint(_FLAGS)


def read_columns(sheet: Observations, *, daily: bool, hourly: bool) -> dict[str, StationColumns]:
    """Reads the sheet's columns, and returns them by the name of their station.

    If the steps are neither daily nor hourly, JMA's headings for amounts, such as 降雪, are not used,
    because it is not known how long a time each amount covers.
    """
    elements = _DAILY | {"視程": _HOURLY["視程"]} if daily else _HOURLY
    if not (daily or hourly):
        elements = {word: each for word, each in elements.items() if not each[0].endswith("-1h")}
    found = _value_columns(sheet)
    stations = {values.station: StationColumns() for values in found if values.station} or {
        "": StationColumns()
    }
    for values in found:
        # A column that was added to a download has no station above it. If there are several
        # stations, we cannot tell which it is for, and it is listed as unused for each.
        owners = [stations[values.station]] if values.station else list(stations.values())
        column = _column(sheet, values, elements) if len(owners) == 1 else None
        for owner in owners:
            if column is None:
                name = f"{sheet.header[values.index]} {values.aspect}".strip()
                owner.unused.append(ColumnHeading(values.index + 1, name[:40]))
                continue
            owner.columns.append(column)
            if _HOMOGENEITY in values.flags:
                owner.unused.append(ColumnHeading(values.flags[_HOMOGENEITY] + 1, _HOMOGENEITY))
    for owner in stations.values():
        owner.remarks += _lone_quality_column(sheet, found)
    return stations


def _element(key: str) -> tuple[str, str]:
    """Splits a heading such as 風速(m/s) into its word and its unit."""
    found = _ELEMENT.fullmatch(key)
    return (found[1], found[2]) if found else (key, "")


def _station_row(sheet: Observations, indices: list[int]) -> list[str]:
    """Returns the row above the header if it names stations, and otherwise an empty list.

    That row could also be a title. Station names stand above every weather element, and a title does not.
    """
    if any(cell_at(sheet.above, index) for index in sheet.when.values()):
        return []
    elements = [
        index for index in indices if _element(heading_key(sheet.header[index]))[0] in _HOURLY | _DAILY
    ]
    over_each = elements and all(cell_at(sheet.above, index) for index in elements)
    return list(sheet.above) if over_each or is_download(sheet) else []


def _value_columns(sheet: Observations) -> list[_Values]:
    taken = {*sheet.when.values(), sheet.station_column}
    indices = [index for index in range(len(sheet.header)) if index not in taken]
    stations = _station_row(sheet, indices)
    found: list[_Values] = []
    flags: list[tuple[_Values, str]] = []
    for index in indices:
        key = heading_key(sheet.header[index])
        words = [heading_key(cell_at(row, index)) for row in sheet.subheadings]
        flag = next((word for word in words if word in _FLAGS), "")
        aspect = "".join(word for word in words if word not in (flag, key))
        if in_heading := _FLAG_HEADING.fullmatch(key):
            key, flag = in_heading[1], in_heading[2] if in_heading[2] in _FLAGS else _QUALITY
        values = _Values(index, cell_at(stations, index), key, aspect)
        if flag:
            flags.append((values, flag))
        elif key or any(sheet.cells(index)):
            found.append(values)
    for values, flag in flags:
        _attach_flag(sheet, found, values, flag)
    _drop_false_stations(found)
    if is_download(sheet):
        _refuse_repeats(sheet, found)
    return found


def _drop_false_stations(found: list[_Values]) -> None:
    """Forgets a supposed station name that is only above remarks, and above no weather element."""
    real = {values.station for values in found if _element(values.key)[1] or values.key in _HOURLY | _DAILY}
    for values in found:
        if values.station not in real:
            values.station = ""


def _attach_flag(sheet: Observations, found: list[_Values], column: _Values, flag: str) -> None:
    """Attaches a column of flags to the column of values that it describes.

    That is the column that its heading names, or else the nearest one on its left.
    """
    on_left = [each for each in found if each.index < column.index]
    if column.key:
        word = _element(column.key)[0]
        named = [each for each in found if _element(each.key)[0] == word and each.station == column.station]
        # JMA gives one 均質番号 for an element, after its last sub-column.
        named = [each for each in named if each.aspect == column.aspect or flag == _HOMOGENEITY]
        candidates = [each for each in named if each.index < column.index] or named[:1]
    elif len(on_left) > 1 and on_left[-1].key.endswith("風向") and flag not in on_left[-2].flags:
        candidates = on_left[:-1]
    else:
        candidates = on_left
    if candidates and flag == _HOMOGENEITY:
        candidates[-1].flags[flag] = column.index
    elif not candidates or candidates[-1].flags.setdefault(flag, column.index) != column.index:
        if not (column.aspect or flag == _HOMOGENEITY):
            raise sheet.error(column.index, "stray-flag", sheet.header_line, flag=flag)
        column.aspect += flag
        found.append(column)


def _refuse_repeats(sheet: Observations, found: list[_Values]) -> None:
    """Refuses a sheet in which a weather element heads more than one column of values.

    This happens when a user deletes the sub-headings. The columns of flags would then pass for values.
    """
    seen = Counter[tuple[str, str, str]]()
    for values in found:
        word = _element(values.key)[0]
        seen[values.station, word, values.aspect] += 1
        if word in _HOURLY | _DAILY and not values.aspect and seen[values.station, word, ""] > 1:
            raise sheet.error(values.index, "repeated", sheet.header_line)


def _lone_quality_column(sheet: Observations, found: list[_Values]) -> list[Remark]:
    """Remarks on a single 品質情報 among several columns of values, as it may be meant for them all."""
    flagged = [values for values in found if _QUALITY in values.flags]
    if len(flagged) != 1 or len(found) == 1 or is_download(sheet):
        return []
    return [Remark("lone-quality", {"name": sheet.header[flagged[0].index][:40]})]


def _column(
    sheet: Observations, values: _Values, elements: dict[str, tuple[str, str, int]]
) -> ObservedColumn | None:
    """Reads a column. Returns None if it has no heading, or is one of JMA's that no criterion uses.

    A heading kept from JMA's download keeps its meaning: a day's 平均風速 is not the criteria's.
    """
    written, word, unit, aspect = _heading_parts(sheet, values)
    by_jma = is_download(sheet) and bool(unit) and not word.isascii() and bool(values.station or values.flags)
    name, own_unit, scale = elements.get(word, ("", "", 1))
    if _NORMAL.fullmatch(aspect) and name.endswith("temperature"):
        name += "/normal"
    elif aspect or not word:
        return None
    heading = sheet.heading(values.index)
    # With no unit, 視程 is `check`'s name, in metres.
    if name and (unit == own_unit or (not unit and scale == 1)):
        return ObservedColumn(name, heading, _cells(sheet, values, name), scale)
    if name and by_jma:
        raise sheet.error(values.index, "jma-unit", sheet.header_line, element=word, unit=own_unit)
    return None if by_jma else ObservedColumn(written, heading, _cells(sheet, values, word), plain=True)


def _heading_parts(sheet: Observations, values: _Values) -> tuple[str, str, str, str]:
    """Returns a column's heading as written, its word, its unit, and any sub-heading that is not the unit."""
    written, aspect = sheet.header[values.index], values.aspect
    word, unit = _element(values.key)
    if not aspect or unit or is_download(sheet) or _NORMAL.fullmatch(aspect):
        return written, word, unit, aspect
    # A plain sheet may have its units in a row of their own.
    unit = aspect.strip("()[]-")
    return f"{written} ({unit})" if unit else written, word, unit, ""


def _cells(sheet: Observations, values: _Values, name: str) -> list[str]:
    """Returns a column's cells. A cell is made empty if its flags say that it is not to be used."""
    cells = sheet.cells(values.index)
    if sheet.decimal_comma:
        for line, cell in zip(sheet.lines, cells, strict=True):
            if _GROUPED.fullmatch(cell):
                raise sheet.error(values.index, "grouped", line, text=cell)
        cells = [cell.replace(",", ".") for cell in cells]
    if _NOTHING_FELL in values.flags and name.startswith(("rain", "snow")):
        flags = _flags(sheet, values.flags[_NOTHING_FELL])
        cells = [
            cell or (NO_PHENOMENON if flag == "1" else "") for cell, flag in zip(cells, flags, strict=True)
        ]
    if _QUALITY not in values.flags:
        return cells
    flags = _flags(sheet, values.flags[_QUALITY])
    for line, flag in zip(sheet.lines, flags, strict=True):
        if flag not in _IS_VALUE:
            raise sheet.error(values.flags[_QUALITY], "quality", line, text=flag[:40])
    return [cell if _IS_VALUE[flag] else "" for cell, flag in zip(cells, flags, strict=True)]


def _flags(sheet: Observations, index: int) -> list[str]:
    cells = sheet.cells(index)
    plain = {
        cell: "" if is_missing(cell) else re.sub(r"[.,]0+$", "", heading_key(cell)) for cell in set(cells)
    }
    return [plain[cell] for cell in cells]
