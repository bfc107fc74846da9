"""Finds the header of a sheet of observations, and the columns that say when and where each row is from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from kijun import folding
from kijun.errors import InputError
from kijun.readers.data_sheets import DataSheet
from kijun.readers.observations.records import ColumnHeading, observations_error

HEADER_WITHIN = 20

# The headings of the columns that give the time, by the part of it that each holds.
_TIME_HEADINGS = {
    "year": ("年", "year", "西暦"),
    "month": ("月", "month"),
    "day": ("日", "day"),
    "date": ("date", "日付", "年月日", "観測日", "観測年月日", "日にち"),
    "time": (
        "time",
        "datetime",
        "timestamp",
        "日時",
        "時刻",
        "年月日時",
        "年月日時分",
        "観測日時",
        "観測時刻",
    ),
    "hour": ("時", "hour", "時分", "時間"),
    "minute": ("分", "minute"),
}
_STATION_HEADINGS = (
    "station", "stationname", "地点", "地点名", "観測地点", "観測地点名", "観測所", "観測所名",
    "stationid", "amedas", "観測所番号", "地点番号", "site", "location", "場所",
)  # fmt: skip
# JMA heads each period of several days with 集計開始 and 集計終了, above two columns of dates.
_JMA_PERIOD_HEADINGS = ("集計開始", "集計終了")
_PERIOD_HEADINGS = ("終了日", "enddate", "半旬", "旬")
_TOTALS = ("合計", "計", "平均", "最大", "最小", "最高", "最低", "total", "sum", "average", "mean")


@dataclass(frozen=True)
class Observations:
    """A sheet's rows of data, and what is written above them. Columns are counted from 0.

    `above` is the row over the header, where JMA names each column's station. `subheadings` are the rows
    under it that have no time. `when` holds the column of each part of the time, such as "date" and "hour".
    `totals` are the lines that sum up the others, and are left out.
    """

    source: str
    header: Sequence[str]
    header_line: int
    above: Sequence[str]
    subheadings: Sequence[Sequence[str]]
    when: dict[str, int]
    station_column: int | None
    lines: Sequence[int]
    rows: Sequence[Sequence[str]]
    totals: Sequence[int]
    has_download_line: bool
    decimal_comma: bool

    def heading(self, index: int) -> ColumnHeading:
        return ColumnHeading(index + 1, self.header[index][:40])

    def error(self, index: int, key: str, line: int, **values: object) -> InputError:
        return observations_error(self.source, key, line, self.heading(index), **values)

    def cells(self, index: int) -> list[str]:
        return [row[index].strip() if index < len(row) else "" for row in self.rows]


def heading_key(cell: str) -> str:
    """Returns a heading in a form for comparing, in which character width, case and spaces do not count."""
    return folding.plain_unspaced(cell[:200]).lower()


def cell_at(row: Sequence[str], index: int) -> str:
    return row[index].strip() if index < len(row) else ""


def find_observations(source: str, sheet: DataSheet) -> Observations | None:
    """Finds a sheet's header and data. Returns None if no row near the top names a time column."""
    for start, (line, header) in enumerate(sheet.rows[:HEADER_WITHIN]):
        keys = [_bare_key(cell) for cell in header]
        # A title has one text, also where it is merged over several cells.
        if len(set(filter(None, keys))) < 2 and keys[0]:
            continue
        when = _time_columns(keys)
        above = sheet.rows[start - 1][1] if start else []
        _refuse_longer_periods(source, line, keys, above, bool(when))
        if when:
            return _observations(source, sheet, start, when)
    return None


def time_columns(header: Sequence[str]) -> dict[str, int]:
    """The column of each part of the time, in a header that was found by other means."""
    return _time_columns([_bare_key(cell) for cell in header])


def station_columns(header: Sequence[str]) -> list[int]:
    """Every column of a header that gives the name or the number of a station."""
    return [index for index, cell in enumerate(header) if _bare_key(cell) in _STATION_HEADINGS]


def _bare_key(cell: str) -> str:
    return re.sub(r"[-_]|\((?:jst|日本時間)\)", "", heading_key(cell))


def _time_columns(keys: Sequence[str]) -> dict[str, int]:
    """Picks the columns that together give a row's time, such as date and hour. Empty if there are none."""
    found = {}
    for part, headings in _TIME_HEADINGS.items():
        if present := [keys.index(heading) for heading in headings if heading in keys]:
            found[part] = present[0]
    if {"year", "month", "day"} <= found.keys():
        date = ["year", "month", "day"]
    elif "date" in found:
        date = ["date"]
    elif "time" in found and "day" not in found:
        return {"date": found["time"]}
    elif "day" in found:
        date, found["date"] = ["date"], found["day"]
    else:
        return {}
    clock = ["hour", "minute"] if "hour" in found and "time" not in found else ["time"]
    return {part: found[part] for part in (*date, *clock) if part in found}


def _refuse_longer_periods(
    source: str, line: int, keys: Sequence[str], above: Sequence[str], has_time: bool
) -> None:
    """Refuses rows that each cover several days: a ten-day total would falsely meet a 12-hour criterion."""
    by_month = "年月" in keys or {"年", "月"} <= set(keys) or {"year", "month"} <= set(keys)
    if has_time or by_month or "集計開始" in keys:
        for key in (*keys, *map(_bare_key, above)):
            if key.startswith(_JMA_PERIOD_HEADINGS) or key in _PERIOD_HEADINGS:
                raise observations_error(source, "multi-day", line, sign=key[:40])
    if by_month and not has_time:
        raise observations_error(source, "monthly", line)


def _observations(source: str, sheet: DataSheet, start: int, when: dict[str, int]) -> Observations:
    line, header = sheet.rows[start]

    def time_of(row: Sequence[str]) -> str:
        return "".join(cell_at(row, index) for index in when.values())

    def is_subheading(row: Sequence[str]) -> bool:
        has_number = any(re.match(r"[-▲]?[0-9]", cell.strip()) for cell in row)
        return (not time_of(row).strip("-") or time_of(row) == time_of(header)) and not has_number

    subheadings = list(takewhile(is_subheading, (row for _, row in sheet.rows[start + 1 :])))
    data, totals, first_time_column = [], [], min(when.values())
    for number, row in sheet.rows[start + 1 + len(subheadings) :]:
        if cell_at(row, first_time_column).lower() in _TOTALS:
            totals.append(number)
        else:
            data.append((number, row))
    if not data:
        raise observations_error(source, "no-rows", line)
    _check_widths(source, header, data)
    keys = [_bare_key(cell) for cell in header]
    return Observations(
        source=source,
        header=[cell.strip() for cell in header],
        header_line=line,
        above=sheet.rows[start - 1][1] if start else [],
        subheadings=subheadings,
        when=when,
        station_column=next((keys.index(name) for name in _STATION_HEADINGS if name in keys), None),
        lines=[number for number, _ in data],
        rows=[row for _, row in data],
        totals=totals,
        has_download_line="ダウンロードした時刻" in sheet.rows[0][1][0],
        decimal_comma=sheet.delimiter == ";",
    )


def _check_widths(source: str, header: Sequence[str], data: Sequence[tuple[int, Sequence[str]]]) -> None:
    """Refuses a short row, which was cut off, and a long one, where a stray delimiter has moved values."""
    width = max(index for index, cell in enumerate(header) if cell.strip()) + 1
    for number, row in data:
        if len(row) < width or (len(row) != len(header) and "".join(row[width:]).strip()):
            column = ColumnHeading(min(len(row), width) + 1)
            raise observations_error(source, "width", number, column, cells=len(row), width=width)
