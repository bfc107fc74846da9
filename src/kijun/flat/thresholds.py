"""Flattens a criterion into one record for each of its numbers. The CSV, workbook and JSON all use these.

「最小湿度35%で実効湿度65%」 gives two records. Each has `sufficient_alone` false, since both must hold.
"""

from collections.abc import Iterator
from typing import Literal, NotRequired, cast

# Before Python 3.12, FastAPI cannot make a schema from the standard library's TypedDict.
from typing_extensions import TypedDict

from kijun import vocabulary
from kijun.logic.leaves import applies_in, leaves_in_context
from kijun.logic.zone_evidence import class_of, classes_in
from kijun.model.conditions import Persistence, Season
from kijun.model.tables import Criterion, Table
from kijun.prose import phrases
from kijun.text import json_number


class FlatThreshold(TypedDict):
    """One number of a criterion. A key that does not apply is left out."""

    quantity: str
    comparator: Literal["atLeast", "atMost", "above", "below"]
    value: float
    unit: str
    sufficient_alone: bool
    window_hours: NotRequired[int]
    vague_to: NotRequired[float]
    approximate: NotRequired[bool]
    near: NotRequired[bool]
    zone: NotRequired[str]
    zone_class: NotRequired[str]
    applies_in: NotRequired[list[str]]
    season: NotRequired[str]
    stations: NotRequired[list[str]]
    duration: NotRequired[str]
    duration_days: NotRequired[int]
    duration_hours: NotRequired[int]
    exception: NotRequired[bool]
    in_doubt: NotRequired[bool]


def flat_thresholds(criterion: Criterion, table: Table, *, in_doubt: bool) -> Iterator[FlatThreshold]:
    """A cell that was read only in part gives no record, since the unread part may qualify its numbers."""
    for leaf in leaves_in_context(criterion.condition) if criterion.condition else ():
        own = leaf.threshold
        zone_class = own.zone and class_of(own.zone, classes_in(criterion.kind, table.criteria))
        length = _sure_length(leaf.persistence)
        optional = {
            "window_hours": own.window_hours,
            "approximate": own.approximate,
            "near": own.near,
            "zone": own.zone,
            "zone_class": zone_class and zone_class.notation,
            "applies_in": list(applies_in(leaf, criterion, table.criteria)),
            "season": "、".join(map(_season, leaf.seasons)),
            "stations": list(own.stations),
            "duration": "、".join(map(_duration, leaf.persistence)),
            "duration_days": length.days,
            "duration_hours": length.hours,
            "exception": leaf.is_exception,
            "in_doubt": in_doubt,
        }
        flat = {
            "quantity": own.quantity,
            "comparator": own.comparator.value,
            "value": json_number(own.value),
            **({} if own.vague_to is None else {"vague_to": json_number(own.vague_to)}),
            "unit": vocabulary.quantities()[own.quantity].symbol,
            "sufficient_alone": leaf.sufficient_alone,
        }
        yield cast(FlatThreshold, flat | {key: value for key, value in optional.items() if value})


def _season(season: Season) -> str:
    """A season's name and its dates, such as 冬期 12月1日〜3月31日."""
    if not (season.start or season.end):
        return season.name
    start, end = ("{}月{}日".format(*day) if day else "" for day in (season.start, season.end))
    roughly = "おおむね" if season.approximate else ""
    return f"{season.name} {roughly}{start}〜{end}".strip()


def _sure_length(lengths: tuple[Persistence, ...]) -> Persistence:
    """The duration, if it is just one number of days or hours. Otherwise it is an empty one."""
    if len(lengths) == 1 and lengths[0] == Persistence(lengths[0].days, lengths[0].hours):
        return lengths[0]
    return Persistence()


def _duration(length: Persistence) -> str:
    return phrases.persistence(length, "ja")
