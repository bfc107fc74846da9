"""What every reader of observations gives: one station's cells, by time, still as text."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

MAX_BYTES = 50_000_000
MAX_STEPS = 500_000

HOUR = 60
DAY = 24 * HOUR
JST = datetime.timezone(datetime.timedelta(hours=9))

_TIME = re.compile(
    r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2})日?"
    r"(?:[ T]*(?<![0-9])([0-9]{1,2})(?:時(?:([0-9]{1,2})分)?|:([0-9]{2})(?::00(?:\.0+)?)?)"
    r" ?(Z|[+-](?:0[0-9]|1[0-4])(?::?[0-5][0-9])?)?)?"
)


class Heading(NamedTuple):
    """How an error points at a column: by its number from 1, its name, or both."""

    number: int = 0
    name: str = ""


class Unusable(Exception):
    """Why observations cannot be used, and where. `replay` words it, as the message `replay.error.{key}`."""

    def __init__(
        self, source: str, key: str, line: int | None = None, column: Heading | None = None, **values: object
    ) -> None:
        super().__init__(source, key)
        self.source, self.key, self.line, self.column, self.values = source, key, line, column, values


@dataclass(frozen=True)
class Column:
    """An empty cell is no value.

    `name` is the user's own word if `plain`. Otherwise it is a name of `check`, for the value at that step,
    or such a name and a statistic of the day: `snowfall/total`, `mean-wind-speed/max`, `humidity/mean`,
    `min-temperature/normal` or `min-temperature/so-far`. A cell times `scale` is in that name's unit.
    """

    name: str
    heading: Heading
    cells: Sequence[str]
    scale: int = 1
    plain: bool = False


@dataclass(frozen=True)
class Record:
    """`ends` are when each step ends, in minutes of Japan's time. Midnight closes the day before."""

    source: str
    station: str
    daily: bool
    ends: Sequence[int]
    lines: Sequence[int | None]
    columns: Sequence[Column]


def minutes(text: str) -> tuple[int, bool]:
    """A time in minutes, and whether it has a clock. A date is its first moment. Raises ValueError."""
    found = _TIME.fullmatch(text)
    if not found:
        raise ValueError(text)
    year, month, day, hour, kanji_minute, minute, offset = found.groups()
    minute = int(minute or kanji_minute or 0)
    clock = int(hour or 0) * HOUR + minute
    if minute >= HOUR or clock > DAY or not "1800" < year < "9000":
        raise ValueError(text)
    if offset:
        ahead = datetime.time.fromisoformat(f"00:00{offset}").utcoffset() or datetime.timedelta()
        clock += (JST.utcoffset(None) - ahead) // datetime.timedelta(minutes=1)
    return datetime.date(int(year), int(month), int(day)).toordinal() * DAY + clock, hour is not None


def day_of(end: int) -> int:
    """The ordinal of the day that a step belongs to."""
    return (end - 1) // DAY


def moment(end: int, daily: bool) -> datetime.date:
    """A daily step's date, or the time at which a shorter one ends."""
    if daily:
        return datetime.date.fromordinal(day_of(end))
    day, clock = divmod(end, DAY)
    time = datetime.time(*divmod(clock, HOUR))
    return datetime.datetime.combine(datetime.date.fromordinal(day), time, JST)
