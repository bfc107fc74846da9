"""Reads when each row of a sheet is from, and mends what Excel does to times."""

import datetime
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from kijun.readers import cell_values
from kijun.readers.cell_values import SECONDS_A_DAY, Moment
from kijun.readers.observations.header import Observations, cell_at, heading_key
from kijun.readers.observations.records import DAY, Remark, day_of, minutes

# Stations report every ten minutes at the most often.
_GRID = 10
_LAST_HOUR = 23 * 3600
# 2021年1月上旬, 2021/1/1～1/10, or a month alone.
_SEVERAL_DAYS = re.compile(r".*旬.*|[^:時]*[0-9日][~〜][^:時]*|[0-9]{4}[-/年][0-9]{1,2}月?")


def read_times(sheet: Observations) -> list[Moment]:
    times = []
    for line, row in zip(sheet.lines, sheet.rows, strict=True):
        parts = {part: cell_at(row, index) for part, index in sheet.when.items()}
        try:
            times.append(row_moment(parts))
        except ValueError as error:
            text = " ".join(parts.values()).strip()[:40]
            key = "weekday" if isinstance(error, cell_values.WrongWeekday) else "time"
            if _SEVERAL_DAYS.fullmatch(heading_key(text)):
                key = "multi-day"
            raise sheet.error(min(sheet.when.values()), key, line, text=text, sign=text) from None
    return times


def row_moment(parts: dict[str, str]) -> Moment:
    """Reads the cells that together give the time of a row, such as "date" and "hour". Raises ValueError."""
    if "year" in parts:
        year, month, day = (parts[part].removesuffix(".0") for part in ("year", "month", "day"))
        date = f"{year.removesuffix('年')}年{month.removesuffix('月')}月{day}"
    else:
        date = parts["date"]
    clock = parts.get("time") or parts.get("hour", "")
    if "minute" in parts:
        clock = f"{clock.removesuffix('時')}:{parts['minute']}"
    return cell_values.read_date_and_clock(date, clock)


def are_days(times: Sequence[Moment]) -> bool:
    """Says whether the times stand for whole days.

    Programs often write a day as its midnight, give or take some seconds, so such times count as days.
    """
    if any(minutes(time) % DAY for time in times):
        return False
    return len(set(times)) > 1 or times[0].seconds is None


def day_ends(times: Sequence[Moment]) -> list[int]:
    """Returns the minute at which each day ends. A date written with 24:00 means that day, not the next."""
    return [minutes(time) + (0 if time.seconds == SECONDS_A_DAY else DAY) for time in times]


def step_ends(times: Sequence[Moment], lines: Sequence[int]) -> tuple[list[int], list[Remark]]:
    """Returns the minute at which each of one station's steps ends.

    It also returns a remark for each way in which the times had to be corrected.
    """
    remarks = []
    closing = [row for row in range(len(times)) if _closes_its_day(times, row)]
    times = list(times)
    for row in closing:
        times[row] = Moment(times[row].day, SECONDS_A_DAY)
    if closing:
        remarks.append(Remark("midnight", {"count": len(closing), "line": lines[closing[0]]}))
    ends = _without_drift([minutes(time) for time in times])
    moved = [
        line
        for line, time, end in zip(lines, times, ends, strict=True)
        if end * 60 != time.day.toordinal() * SECONDS_A_DAY + (time.seconds or 0)
    ]
    if moved:
        remarks.append(Remark("drift", {"count": len(moved), "line": moved[0]}))
    return ends, remarks


def _closes_its_day(times: Sequence[Moment], row: int) -> bool:
    """Says whether a row's 0:00 is really a 24:00 that Excel rewrote.

    The sign of this is that the row follows 23:00 of the same date.
    """
    if times[row].seconds != 0:
        return False
    newest_first = times[0].day > times[-1].day
    before = row + 1 if newest_first else row - 1
    if not 0 <= before < len(times):
        return False
    return times[before].day == times[row].day and (times[before].seconds or 0) >= _LAST_HOUR - 60


def _without_drift(ends: list[int]) -> list[int]:
    """Moves times that are a minute off back to the nearest ten minutes.

    A column that Excel fills by adding an hour drifts, until 9:00 is saved as 8:59.
    Readings that are only a few minutes apart are left alone, since 8:59 may then be meant.
    """
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(ends)))]
    if gaps and median_low(gaps) < _GRID - 1:
        return ends
    nearest = [(end + _GRID // 2) // _GRID * _GRID for end in ends]
    return [mark if abs(mark - end) <= 1 else end for end, mark in zip(ends, nearest, strict=True)]


def days_between_rows(ends: Sequence[int]) -> int:
    """Returns how many days apart the rows are, if each seems to cover several days, and otherwise 0.

    A 旬 is from 8 to 11 days long and a month from 28 to 31, so the gaps may differ by three days.
    Excel turns a month, such as 2027/1, into its first day. So first days alone are months or years.
    """
    gaps = [(later - earlier) // DAY for earlier, later in pairwise(sorted(set(ends)))]
    if gaps and all(datetime.date.fromordinal(day_of(end)).day == 1 for end in ends):
        return median_low(gaps)
    # A file of several winters skips the summers.
    gaps = [gap for gap in gaps if gap <= 31]
    if len(gaps) < 2 or min(gaps) < 2 or max(gaps) - min(gaps) > 3:
        return 0
    return median_low(gaps)
