"""Each threshold of a table as one flat record, which the CSV, the workbook and the JSON all give."""

from collections.abc import Iterator
from typing import Literal, NotRequired, cast

# Before Python 3.12, FastAPI can make a schema only of this one.
from typing_extensions import TypedDict

from kijun import vocabulary
from kijun.logic.leaves import applies_in, leaves_in_context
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
    """None for a cell that was read only in part, since what was not read may qualify the rest."""
    for leaf in leaves_in_context(criterion.condition) if criterion.condition else ():
        own = leaf.threshold
        zone_class = own.zone and vocabulary.zone_class(own.zone)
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
    start, end = ("{}月{}日".format(*day) if day else "" for day in (season.start, season.end))
    return (
        f"{season.name} {'おおむね' * season.approximate}{start}〜{end}".strip()
        if start or end
        else season.name
    )


def _sure_length(lengths: tuple[Persistence, ...]) -> Persistence:
    """Empty unless one number of days or hours says it all."""
    plain = [Persistence(each.days, each.hours) for each in lengths[:1]]
    return plain[0] if plain and [*lengths] == plain else Persistence()


def _duration(length: Persistence) -> str:
    return phrases.persistence(length, "ja")
