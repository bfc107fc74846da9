"""JMA's download CSV (過去の気象データ・ダウンロード), and a plain CSV with a time column."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile

from kijun.readers.observations.records import (
    DAY,
    HOUR,
    MAX_STEPS,
    Column,
    Heading,
    Record,
    Unusable,
    minutes,
)

MAX_COLUMNS = 2_000
_HEADER_WITHIN = 20

_SPLIT_TIME = ("年", "月", "日", "時")
_DATES = ("date", "day", "日付", "年月日")
_TIMES = ("time", "datetime", "timestamp", "日時", "時刻", "年月日時")
_STATIONS = ("station", "地点")
_ROLES = ("品質情報", "現象なし情報", "均質番号")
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
_NO_VALUE = re.compile(r"|.*[\]#]|/+|×|n/?a|#n/a|nan|null|none|-", re.IGNORECASE)


@dataclass(frozen=True)
class _Sheet:
    """The rows of data, under their header."""

    source: str
    header: Sequence[str]
    header_line: int
    lines: Sequence[int]
    rows: Sequence[Sequence[str]]
    decimal_comma: bool

    def heading(self, index: int) -> Heading:
        return Heading(index + 1, self.header[index][:40])

    def error(self, index: int, key: str, line: int, **values: object) -> Unusable:
        return Unusable(self.source, key, line, self.heading(index), **values)

    def cells(self, index: int) -> list[str]:
        cells = [row[index].strip() for row in self.rows]
        if not self.decimal_comma:
            return cells
        for line, cell in zip(self.lines, cells, strict=True):
            if _GROUPED.fullmatch(cell):
                raise self.error(index, "grouped", line, text=cell)
        return [cell.replace(",", ".") for cell in cells]


def read_delimited(source: str, text: str) -> list[Record]:
    delimiter = max(",\t;", key=text[:5000].count)
    rows = _rows(source, text, delimiter)
    top = list(islice(rows, _HEADER_WITHIN))
    start = next((index for index, (_, row) in enumerate(top) if _time_columns(row)), None)
    if start is None:
        raise Unusable(source, "no-time" if top else "empty")
    line, header = top[start]
    when = _time_columns(header)
    from_jma = any(_element(cell)[0] in _HOURLY | _DAILY for cell in header)
    from_jma = (from_jma and _key(header[when[0]]).startswith("年")) or "ダウンロード" in top[0][1][0]
    below = top[start + 1 :]
    subheadings = list(
        takewhile(lambda each: from_jma and not "".join(each[1][: when[-1] + 1]).strip(), below)
    )
    data = [*below[len(subheadings) :], *rows]
    if not data:
        raise Unusable(source, "no-rows", line)
    width = max(index for index, cell in enumerate(header) if cell.strip()) + 1
    for number, row in data:
        if len(row) < width or "".join(row[width:]).strip():
            column = Heading(min(len(row), width) + 1)
            raise Unusable(source, "width", number, column, cells=len(row), width=width)
    names = [cell.strip() for cell in header[:width]]
    sheet = _Sheet(
        source, names, line, [each for each, _ in data], [each for _, each in data], delimiter == ";"
    )
    if not from_jma:
        return _plain(sheet, when)
    above = top[start - 1][1] if start else []
    stations = [] if "".join(above[:1]).strip() else above
    return _download(sheet, when, stations, [row for _, row in subheadings])


def _rows(source: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with its line."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for count, row in enumerate(row for row in reader if "".join(row).strip()):
            if count > MAX_STEPS + _HEADER_WITHIN or len(row) > MAX_COLUMNS:
                raise Unusable(source, "rows", reader.line_num, rows=MAX_STEPS, columns=MAX_COLUMNS)
            yield reader.line_num, row
    except csv.Error as error:
        raise Unusable(source, "csv", reader.line_num, cause=error) from None


def _key(cell: str) -> str:
    return "".join(unicodedata.normalize("NFKC", cell).lower().split())


def _element(cell: str) -> tuple[str, str]:
    found = _ELEMENT.fullmatch(_key(cell[:100]))
    return (found[1], found[2]) if found else ("", "")


def _time_columns(row: Sequence[str]) -> list[int]:
    """The columns that together give the time, if this row is a header."""
    keys = [_key(cell) for cell in row]
    if len(list(filter(None, keys))) < 2 and keys[0]:
        return []
    if set(_SPLIT_TIME[:3]) <= set(keys):
        return [keys.index(part) for part in _SPLIT_TIME if part in keys]
    found = [[index for index, key in enumerate(keys) if key in names][:1] for names in (_DATES, _TIMES)]
    return [index for each in found for index in each]


def _times(sheet: _Sheet, when: Sequence[int]) -> list[tuple[int, bool]]:
    times = []
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        parts = [unicodedata.normalize("NFKC", row[index]).strip() for index in when]
        if len(parts) > 2:
            text = "".join(part + unit for part, unit in zip(parts, _SPLIT_TIME, strict=False))
        else:
            text = parts[-1] if len(parts[-1]) > len("00:00:00+09:00") else " ".join(parts).strip()
        try:
            times.append(minutes(text))
        except ValueError:
            raise sheet.error(when[0], "time", line, text=text[:40]) from None
    return times


def _ends(times: Sequence[tuple[int, bool]], daily: bool) -> list[int]:
    return [(time // DAY + 1) * DAY if daily else time for time, _ in times]


def _plain(sheet: _Sheet, when: Sequence[int]) -> list[Record]:
    times = _times(sheet, when)
    # Programs write a day as its midnight.
    daily = all(time % DAY == 0 for time, _ in times) and (len(set(times)) > 1 or not times[0][1])
    ends = _ends(times, daily)
    where = next((index for index, name in enumerate(sheet.header) if _key(name) in _STATIONS), None)
    by_station: dict[str, list[int]] = {}
    for row, station in enumerate([""] * len(ends) if where is None else sheet.cells(where)):
        by_station.setdefault(station, []).append(row)
    hourly = all(end % HOUR == 0 for end in ends) and not {end + HOUR for end in ends}.isdisjoint(ends)
    columns = [
        _plain_column(sheet, index, _DAILY if daily else _HOURLY if hourly else {})
        for index, name in enumerate(sheet.header)
        if name and index not in (*when, where)
    ]
    return [
        Record(
            sheet.source,
            station,
            daily,
            [ends[row] for row in rows],
            [sheet.lines[row] for row in rows],
            [replace(column, cells=[column.cells[row] for row in rows]) for column in columns],
        )
        for station, rows in by_station.items()
    ]


def _plain_column(sheet: _Sheet, index: int, elements: Mapping[str, tuple[str, str, int]]) -> Column:
    """A heading kept from JMA's download keeps its meaning: a day's 平均風速 is not the criteria's."""
    word, unit = _element(sheet.header[index])
    name, own_unit, scale = elements.get(word or _key(sheet.header[index]), ("", "", 1))
    # With no unit, 視程 is `check`'s name, in metres.
    if name and (unit == own_unit or (not unit and scale == 1)):
        return Column(name, sheet.heading(index), _values(sheet, name, {"": index}), scale)
    cells = ["" if _NO_VALUE.fullmatch(cell) else cell for cell in sheet.cells(index)]
    return Column(sheet.header[index], sheet.heading(index), cells, plain=True)


def _download(
    sheet: _Sheet, when: Sequence[int], stations: Sequence[str], subheadings: Sequence[Sequence[str]]
) -> list[Record]:
    daily = not sheet.header[when[-1]].endswith("時")
    elements = _DAILY if daily else _HOURLY
    groups: dict[tuple[str, str, int], dict[str, int]] = {}
    columns: dict[str, list[Column]] = {}
    for index in range(when[-1] + 1, len(sheet.header)):
        element, unit = _element(sheet.header[index])
        station = "".join(stations[index : index + 1]).strip()
        if element:
            columns.setdefault(station, [])
        words = [_key(row[index]) for row in subheadings if index < len(row)]
        role = next((word for word in words if word in _ROLES), "")
        aspect = "".join(word for word in words if word != role)
        if element not in elements or not re.fullmatch(r"(平年値(\(.+\))?)?", aspect):
            continue
        name, own_unit, scale = elements[element]
        if unit != own_unit:
            raise sheet.error(index, "jma-unit", sheet.header_line, element=element, unit=own_unit)
        if aspect and not name.endswith("temperature"):
            continue
        roles = groups.setdefault((station, name + "/normal" * bool(aspect), scale), {})
        if roles.setdefault(role, index) != index:
            raise sheet.error(index, "repeated", sheet.header_line)
    for (station, name, scale), roles in groups.items():
        if "" in roles:
            columns[station].append(
                Column(name, sheet.heading(roles[""]), _values(sheet, name, roles), scale)
            )
    ends, columns = _ends(_times(sheet, when), daily), columns or {"": []}
    return [Record(sheet.source, station, daily, ends, sheet.lines, own) for station, own in columns.items()]


def _values(sheet: _Sheet, name: str, roles: dict[str, int]) -> list[str]:
    """A value's quality is in a column beside it, or else in a mark after it. `--` is no rain or snow."""
    cells = [
        "" if _NO_VALUE.fullmatch(cell) else cell.removesuffix(")").strip() for cell in sheet.cells(roles[""])
    ]
    if name.startswith(("rain", "snow")):
        absent = sheet.cells(roles["現象なし情報"]) if "現象なし情報" in roles else [""] * len(cells)
        nothing = (("--", ""), ("--", "1"), ("", "1"))
        cells = ["0" if pair in nothing else pair[0] for pair in zip(cells, absent, strict=True)]
    if "品質情報" not in roles:
        return cells
    flags = [flag.removesuffix(".0") for flag in sheet.cells(roles["品質情報"])]
    for line, flag in zip(sheet.lines, flags, strict=True):
        if flag not in _IS_VALUE:
            raise sheet.error(roles["品質情報"], "quality", line, text=flag[:40])
    return [cell if _IS_VALUE[flag] else "" for cell, flag in zip(cells, flags, strict=True)]
