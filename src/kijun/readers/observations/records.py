"""Defines what every reader of observations returns: one station's cells, by time, still as text."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from kijun.errors import Bilingual, InputError
from kijun.prose.messages import bilingual, message
from kijun.prose.phrases import in_parentheses
from kijun.readers.cell_values import JST, Moment

MAX_BYTES = 50_000_000
MAX_STEPS = 500_000

HOUR = 60
DAY = 24 * HOUR


class ColumnHeading(NamedTuple):
    """Identifies a column in an error message: by its number (counted from 1), its name, or both."""

    number: int = 0
    name: str = ""


class LongerThanDaily(InputError):
    """Raised when each row of a sheet covers several days or a month.

    It has a class of its own because a workbook's other sheets may still be usable.
    """


def observations_error(
    source: str, key: str, line: int | None = None, column: ColumnHeading | None = None, **values: object
) -> InputError:
    """Makes the error for a file of observations, worded by the message `replay.error.<key>`."""
    cause = bilingual(f"replay.error.{key}", **values)
    if column is not None:
        cause = in_column(column, cause)
    if key in ("multi-day", "monthly"):
        return LongerThanDaily(source, cause, line)
    return InputError(source, cause, line)


def in_column(heading: ColumnHeading, cause: Bilingual) -> Bilingual:
    """Puts the column's number and name before a cause: "column 3 (気温): …"."""

    def words(language: str) -> str:
        place = heading.name
        if heading.number:
            place = message(language, "replay.error.column", number=heading.number) + in_parentheses(
                place, language
            )
        return f"{place}: {cause.text(language)}"

    return Bilingual.of(words)


class Remark(NamedTuple):
    """Something that a reader assumed or left out, of which the user should be warned.

    `replay` puts it into words with the message `replay.read.{key}`.
    """

    key: str
    values: dict[str, object]


@dataclass(frozen=True)
class ObservedColumn:
    """One column of a station's observations, with its cells spelt as they are in the file.

    A cell whose quality is too low is made empty, which means that it has no value.

    `name` is the user's own word if `plain`. Otherwise it is a name of `check`, for the value at that step,
    or such a name and a statistic of the day: `snowfall/total`, `mean-wind-speed/max`, `humidity/mean`,
    `min-temperature/normal` or `min-temperature/so-far`. A cell times `scale` is in that name's unit.
    """

    name: str
    heading: ColumnHeading
    cells: Sequence[str]
    scale: int = 1
    plain: bool = False


@dataclass(frozen=True)
class StationRecord:
    """One station's observations from one file or sheet.

    `ends` has the time at which each step ends, as `minutes` counts it. A step that ends at midnight
    belongs to the day before.

    `unused` names the columns that are left out as a matter of course, such as JMA's 日照時間.
    """

    source: str
    station: str
    daily: bool
    ends: Sequence[int]
    lines: Sequence[int | None]
    columns: Sequence[ObservedColumn]
    unused: Sequence[ColumnHeading] = ()
    remarks: Sequence[Remark] = ()


def minutes(time: Moment) -> int:
    """Returns a time as a whole number of minutes in Japan's time, as `StationRecord.ends` holds it.

    Seconds are rounded to the nearest minute. A date with no time of day stands for the start of that day.
    """
    return time.day.toordinal() * DAY + ((time.seconds or 0) + 30) // 60


def day_of(end: int) -> int:
    """Returns the day that a step belongs to, numbered as `date.toordinal` numbers it."""
    return (end - 1) // DAY


def moment(end: int, daily: bool) -> datetime.date:
    """Turns a step's end back into a date if the step is a day, or into a date and time if it is shorter."""
    if daily:
        return datetime.date.fromordinal(day_of(end))
    day, clock = divmod(end, DAY)
    time = datetime.time(*divmod(clock, HOUR))
    return datetime.datetime.combine(datetime.date.fromordinal(day), time, JST)
