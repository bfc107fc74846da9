"""Matches a bulletin's zones and forecast values with a table's zones and thresholds.

One warning can be at different levels within an area: 暴風警報 at sea, but only 強風注意報 on land. A
bulletin may also name its zones differently from the table. `zones_of` gives each bulletin zone its own
warning kind, and compares its forecast values with the thresholds that may apply there.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from kijun import folding, vocabulary
from kijun.check.comparison import compare
from kijun.check.names import value_name
from kijun.logic.caveats import caveats
from kijun.logic.leaves import Leaf, leaves_in_context
from kijun.model.areas import Edition
from kijun.model.bulletins import Forecast, InForce
from kijun.model.conditions import Threshold, is_floor
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, tree_of
from kijun.prose.rows import criteria_of
from kijun.vocabulary.zones import are_disjoint, is_remainder, lies_within, zone_parts

# A bulletin's 最大風速 is the highest ten-minute mean, which the tables call 平均風速.
_QUANTITIES = {
    "最大風速": "mean-wind-speed",
    "波高": "significant-wave-height",
    "最大降雪量": "snowfall",
    "最大雨量": "rainfall",
    "視程": "visibility",
    "最小湿度": "min-humidity",
    "実効湿度": "effective-humidity",
}


@dataclass(frozen=True)
class Compared:
    """A threshold, and whether a forecast value passes it, or None if that cannot be told.

    `passed` is about the number alone. It ignores any season, duration or other condition.
    """

    leaf: Leaf
    passed: bool | None


@dataclass(frozen=True)
class Zone:
    """One of a bulletin's zones, with each of its forecasts and the thresholds that it was compared with.

    `kind` is the warning kind at this zone's level. It is None if the zone is below every level (rank 0), or
    if its rank is not known.
    """

    name: str
    rank: int | None
    kind: vocabulary.Kind | None
    forecasts: tuple[tuple[Forecast, tuple[Compared, ...]], ...] = ()


def zones_of(warning: InForce, kind: vocabulary.Kind | None, edition: Edition | None) -> list[Zone]:
    """Returns a warning's zones in the bulletin's order.

    If a note puts the table's values in doubt, no forecast is said to pass or to fail them.
    """
    zones = []
    for name, rank in _ranks(warning, kind):
        own = _kind_at(kind, rank) if kind else None
        criteria = criteria_of(edition.table, own.code) if edition and own else []
        sure = not (edition and own and caveats(edition, own.code))
        forecasts = (each for each in warning.forecasts if each.zone == name)
        compared = tuple((each, tuple(_compared(each, criteria, sure))) for each in forecasts)
        zones.append(Zone(name, rank, own, compared))
    return zones


def _ranks(warning: InForce, kind: vocabulary.Kind | None) -> list[tuple[str, int | None]]:
    """Pairs each zone's name with the rank of its level. An empty name is the whole area.

    A zone that has a forecast but no level of its own takes the level of the whole area, if that is clear.
    """
    ranks: list[tuple[str, int | None]] = list(
        dict.fromkeys((level.zone, level.rank) for level in warning.levels)
    )
    if ranks:
        of_whole_area = {rank for name, rank in ranks if not name}
        default = of_whole_area.pop() if len(of_whole_area) == 1 else None
    else:
        default = kind.tier.rank if kind else None
    for forecast in warning.forecasts:
        if forecast.zone not in dict(ranks):
            ranks.append((forecast.zone, default))
    return ranks


def _kind_at(kind: vocabulary.Kind, rank: int | None) -> vocabulary.Kind | None:
    """Returns the kind of the same phenomenon at another level, such as 強風注意報 for 暴風警報."""
    same = (each for each in vocabulary.kinds().values() if each.phenomenon is kind.phenomenon)
    return next((each for each in same if each.tier.rank == rank), None)


def applying(criteria: Sequence[Criterion], here: Sequence[str], others: Sequence[str]) -> list[Criterion]:
    """Returns the rows that apply in the bulletin's zones `here`.

    If one of those zones fits no row, we cannot tell which row is meant. Then every row is kept except those
    for the bulletin's `others` zones.
    """
    words = [row.zone for row in criteria]
    fits = [_fitting(name, words) for name in here]
    if not all(fits):
        fits.append(set(words).difference(*(_fitting(name, words) for name in others if name)))
    return [row for row in criteria if not row.zone or any(row.zone in fit for fit in fits)]


def _fitting(name: str, words: Iterable[str]) -> set[str]:
    """Returns the table's zones that fit a bulletin's zone: those of that name, or else those it overlaps."""
    zones = set(words) - {""}
    if not name:
        return zones
    parts = {fold(part) for part in zone_parts(name)}
    if named := {word for word in zones if parts & {fold(part) for part in zone_parts(word)}}:
        return named
    around = {word for word in zones if lies_within(name, word) or lies_within(word, name)}
    rest = {word for word in zones if is_remainder(word) and not are_disjoint(name, word)}
    if any(lies_within(word, name) for word in around):
        # The bulletin's zone is the wider one: 海上 takes in both 東京湾 and その他の海上.
        return around | rest
    return around or rest


def _compared(forecast: Forecast, criteria: Sequence[Criterion], sure: bool) -> Iterator[Compared]:
    """Compares a forecast with each threshold of the same quantity, window and unit in its zone."""
    hours, word = re.findall(r"^(?:([0-9]{1,3})時間)?(.*)", folding.plain_width(forecast.name))[0]
    quantity, window = _QUANTITIES.get(word), int(hours) if hours else None
    if not quantity or vocabulary.quantities()[quantity].symbol != forecast.unit:
        return
    leaves = [
        replace(leaf, threshold=replace(leaf.threshold, zone=leaf.threshold.zone or row.zone))
        for row in criteria
        if (tree := tree_of(row))
        for leaf in leaves_in_context(tree)
        if (leaf.threshold.quantity, leaf.threshold.window_hours) == (quantity, window)
    ]
    zones = _fitting(forecast.zone, (leaf.threshold.zone for leaf in leaves))
    own = [leaf for leaf in leaves if leaf.threshold.zone in zones or not leaf.threshold.zone]
    # An exception is shown with its general threshold, unless it replaces that in the whole zone all year.
    generals = [(leaf.path[-2], _replaces(leaf, forecast.zone)) for leaf in own if leaf.is_exception]
    for leaf in leaves:
        replaced = [wholly for general, wholly in generals if general is leaf.path[-1]]
        if (leaf in own or replaced) and not any(replaced):
            yield Compared(leaf, _passed(forecast, leaf.threshold) if sure else None)


def _replaces(leaf: Leaf, zone: str) -> bool:
    """Whether this is an exception that holds throughout the zone, all year."""
    own = leaf.threshold
    named = bool(zone) and bool(own.zone) and lies_within(zone, own.zone)
    return leaf.is_exception and named and not own.seasons and not own.stations


def _passed(forecast: Forecast, threshold: Threshold) -> bool | None:
    name = value_name(threshold.quantity, threshold.window_hours)
    truth = compare(threshold, {name: forecast.value}, "en").truth
    if not (bound := re.search("以上|以下|未満", forecast.remark)):
        return truth
    # "100 m or less" passes "at most 200 m", and leaves "at most 50 m" open.
    can_only_pass = (bound[0] == "以上") == is_floor(threshold)
    return truth if truth is can_only_pass else None
