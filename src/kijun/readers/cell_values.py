"""Reads a date, a time, a number, a missing value or a yes or no, as people and Japanese Excel write them.

Only spellings with one meaning are read. 1/2/2021 and 21/1/5 could each be two dates, and (5.0) is a
negative number to an accountant but a doubtful one to an observer, so the caller gets to refuse them.
"""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from kijun import folding

SECONDS_A_DAY = 86_400
JST = datetime.timezone(datetime.timedelta(hours=9))
# JMA's mark for "there was no rain or snow", which is zero and not a missing value.
NO_PHENOMENON = "--"

# The year before each era's first, so that 令和3年 is 2018 + 3.
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "大正": 1911, "明治": 1867}
_ERAS |= {name[0]: year for name, year in _ERAS.items()}
_ERAS |= {"R": 2018, "H": 1988, "S": 1925, "T": 1911, "M": 1867}
_DATE = re.compile(
    rf"(?:(?P<era>{'|'.join(_ERAS)})\.? ?(?P<era_year>元|0?[1-9]|[1-9][0-9])|(?P<year>[0-9]{{4}}))"
    r" ?[-/.年] ?(?P<month>[0-9]{1,2}) ?[-/.月] ?(?P<day>[0-9]{1,2})(?![0-9])(?: ?日(?!曜))?"
)
# 20210105, which may run on into an hour, a minute and a second.
_COMPACT_DATE = re.compile(r"(?P<year>(?:18|19|20)[0-9]{2})(?P<month>[0-9]{2})(?P<day>[0-9]{2})")
_JAPANESE_WEEKDAYS = "月火水木金土日"
_ENGLISH_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
_WEEKDAY = re.compile(
    rf" ?[(\[]?(?:(?P<ja>[{_JAPANESE_WEEKDAYS}])(?:曜日?)?(?:・?祝)?"
    rf"|(?P<en>{'|'.join(_ENGLISH_WEEKDAYS)})[A-Z]*)[)\]]?"
)
_CLOCK = re.compile(
    r"(?P<before>午前|午後|AM|PM)? ?(?P<hour>[0-9]{1,2})"
    r"(?:[:時](?:(?P<minute>[0-9]{1,2})[:分]?(?:(?P<second>(?<=[:分])[0-9]{1,2}(?:\.[0-9]+)?)秒?)?|(?<=時)))?"
    r" ?(?P<after>午前|午後|AM|PM)? ?(?P<offset>JST|UTC|Z|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?)?"
)
# 09:00-10:00 is an hour, and not a time ten hours behind UTC. ISO 8601 would have a T before that.
_SPAN_OF_HOURS = re.compile(r"([0-9]{1,2})(?::[0-9]{2}|時)? ?-([0-9]{2})(?::[0-9]{2})?")
# 900, 0900 or 090000.
_COMPACT_CLOCK = re.compile(r"([0-9]{2}|[0-9](?=[0-9]{2}$))([0-9]{2})([0-9]{2})?(Z|[+-][0-9:]+)?")
# Excel holds a time as a fraction of day 0, which programs print as one of these dates. So 24:00 is day 1.
_EXCEL_DAY_ZERO = re.compile(r"(?:1899[-/]12[-/]3[01]|1900[-/]0?1[-/]0?0)[ T]+")
_EXCEL_DAY_ONE = re.compile(r"1900[-/]0?1[-/]0?1(?:[ T]+|$)")
# A date that has lost its format shows Excel's count of days. These are the years 1954 to 2091.
_EXCEL_SERIAL = re.compile(r"[2-6][0-9]{4}(\.[0-9]+)?")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)

# NFKC is not used on numbers, since it would turn 2² into 22.
_NARROW = str.maketrans("０１２３４５６７８９，．）］＃／＊－", "0123456789,.)]#/*-")
_MISSING = re.compile(
    r"|.*[\]#]|/+|\*+|[×✕x?？]|n/?a|nan|null|none|missing|[-−‐–—―ー]|-{3,}|[.・]{2,}|…+"
    r"|#(?:n/a|div/0!|value!|ref!|num!|name\?|null!)|欠測値?|欠損値?|欠|未観測|観測なし|データなし|休止中?|不明",
    re.IGNORECASE,
)
_TRIANGLE = re.compile("^[▲△] ?(?=[0-9.])")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])")
_YES = ("yes", "y", "true", "1", "1.0", "はい", "あり", "有", "有り", "○", "〇", "◯")
_NO = ("no", "n", "false", "0", "0.0", "いいえ", "なし", "無", "無し")
_CIRCLES = frozenset("○〇◯")
_CROSSES = frozenset("×✕xX")


class Moment(NamedTuple):
    """A date, with a time of day if the cell gave one.

    `seconds` counts from the start of that day in Japan, so 24:00 is 86,400. It is None for a date alone.
    """

    day: datetime.date
    seconds: int | None = None


class WrongWeekday(ValueError):
    """A date is written with a day of the week that is not its own."""


def read_moment(text: str) -> Moment:
    """Reads a date, with or without a time of day. Raises ValueError if the text is not one.

    Examples are 2021-01-05T09:00Z, 令和3年1月5日(火) 9時, R3.1.5 and 20210105.
    """
    text = _folded(text)
    if serial := _EXCEL_SERIAL.fullmatch(text):
        days, seconds = divmod(round(float(text) * SECONDS_A_DAY), SECONDS_A_DAY)
        return Moment(_EXCEL_EPOCH + datetime.timedelta(days=days), seconds if serial[1] else None)
    found = _DATE.match(text) or _COMPACT_DATE.match(text)
    if not found:
        raise ValueError(text)
    day = _date(found[0])
    rest = text[found.end() :]
    if weekday := _WEEKDAY.match(rest):
        _check_weekday(day, weekday)
        rest = rest[weekday.end() :]
    # pandas writes a column of 20210105 as 20210105.0 if any of its cells is empty.
    if rest in ("", ".0"):
        return Moment(day)
    return Moment(day, read_clock(rest.lstrip(" _")))


def read_date_and_clock(date_text: str, clock_text: str) -> Moment:
    """Reads a date and a time of day from two cells. Raises ValueError."""
    clock = _folded(clock_text)
    if not clock:
        return read_moment(date_text)
    if _DATE.match(clock) and not (_EXCEL_DAY_ZERO.match(clock) or _EXCEL_DAY_ONE.match(clock)):
        # The clock's cell has a date too. It may be the next day's midnight, but not another day altogether.
        whole = read_moment(clock)
        if _DATE.match(_folded(date_text)) and abs((whole.day - read_moment(date_text).day).days) > 1:
            raise ValueError(clock)
        return whole
    date = read_moment(date_text)
    seconds = read_clock(clock)
    if not date.seconds:
        return Moment(date.day, seconds)
    # The date's cell has a clock of its own, and the other may only repeat its hour.
    if date.seconds // 3600 != seconds // 3600:
        raise ValueError(date_text)
    return date


@lru_cache(maxsize=4096)
def read_clock(text: str) -> int:
    """Reads a time of day, and returns it as seconds after midnight in Japan.

    Examples are 9, 9時, 9:00, 0900, 午後9時 and 00:00Z. Raises ValueError if the text is not a time.
    """
    text = _folded(text)
    if day_one := _EXCEL_DAY_ONE.match(text):
        past_midnight = read_clock(text[day_one.end() :] or "0")
        if not 0 <= past_midnight <= 60:
            raise ValueError(text)
        return SECONDS_A_DAY + past_midnight
    if (span := _SPAN_OF_HOURS.fullmatch(text)) and int(span[1]) <= int(span[2]):
        raise ValueError(text)
    text = _EXCEL_DAY_ZERO.sub("", text).removeprefix("T")
    if ":" not in text:
        text = text.removesuffix(".0")
    if compact := _COMPACT_CLOCK.fullmatch(text):
        text = f"{compact[1]}:{compact[2]}:{compact[3] or '00'}{compact[4] or ''}"
    found = _CLOCK.fullmatch(text)
    if not found:
        raise ValueError(text)
    hour = _hour(int(found["hour"]), found["before"] or found["after"])
    minute, second = int(found["minute"] or 0), float(found["second"] or 0)
    seconds = hour * 3600 + minute * 60 + round(second)
    if minute >= 60 or second >= 60 or seconds > SECONDS_A_DAY:
        raise ValueError(text)
    return seconds + _seconds_behind_japan(found["offset"])


def is_missing(text: str) -> bool:
    """Says whether a cell stands for no value, as an empty one or 欠測 does.

    A number followed by ] or # counts too, since that is how JMA marks a value that is not to be used.
    """
    return bool(_MISSING.fullmatch(text.translate(_NARROW).strip()))


def plain_number(text: str) -> str:
    """Rewrites a number in its plain form: ▲5.0 becomes -5.0, and 1,500 becomes 1500.

    A unit is kept, and so is any text that is not a number.
    """
    text = _TRIANGLE.sub("-", text.translate(_NARROW).strip())
    if grouped := _THOUSANDS.match(text):
        text = grouped[0].replace(",", "") + text[grouped.end() :]
    # JMA puts ) after a value that is nearly normal, and uses it like any other.
    return text if "(" in text else text.removesuffix(")").strip()


def plain_answers(cells: list[str]) -> list[str]:
    """Rewrites a column of answers, such as あり and なし, 1 and 0, or ○ and ×, as "yes" and "no".

    A missing value becomes empty, and any other text is kept.

    × is also JMA's mark for a missing value, so it means no only in a column that has a ○.
    """
    crosses_mean_no = not _CIRCLES.isdisjoint(cells)
    answers = {}
    for cell in set(cells):
        word = _folded(cell).lower()
        if word in _YES:
            answers[cell] = "yes"
        elif word in _NO or (crosses_mean_no and cell in _CROSSES):
            answers[cell] = "no"
        else:
            answers[cell] = "" if is_missing(cell) else cell
    return [answers[cell] for cell in cells]


def _folded(text: str) -> str:
    return " ".join(folding.plain_width(text).upper().split())


@lru_cache(maxsize=256)
def _date(text: str) -> datetime.date:
    parts = _DATE.match(text) or _COMPACT_DATE.match(text)
    assert parts
    if parts["year"]:
        year = int(parts["year"])
    else:
        year = _ERAS[parts["era"]] + int(parts["era_year"].replace("元", "1"))
    day = datetime.date(year, int(parts["month"]), int(parts["day"]))
    # Excel's first days stand for a time that has no date.
    if not 1800 < year < 9000 or _EXCEL_EPOCH <= day <= datetime.date(1900, 1, 1):
        raise ValueError(day)
    return day


def _check_weekday(day: datetime.date, written: re.Match[str]) -> None:
    """Refuses a weekday that does not fit the date. Excel may have filled in the wrong year."""
    if written["ja"]:
        weekday = _JAPANESE_WEEKDAYS.index(written["ja"])
    else:
        weekday = _ENGLISH_WEEKDAYS.index(written["en"])
    if weekday != day.weekday():
        raise WrongWeekday(day)


def _hour(hour: int, half_of_day: str | None) -> int:
    if not half_of_day:
        return hour
    if hour > 12:
        raise ValueError(hour)
    return hour % 12 + (12 if half_of_day in ("午後", "PM") else 0)


def _seconds_behind_japan(offset: str | None) -> int:
    if offset in (None, "JST"):
        return 0
    written = "Z" if offset == "UTC" else offset
    ahead = datetime.time.fromisoformat(f"00:00{written}").utcoffset() or datetime.timedelta()
    return round((JST.utcoffset(None) - ahead).total_seconds())
