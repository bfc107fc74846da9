"""Sets a bulletin's zones and forecast values beside a table's zones and thresholds."""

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
    """`passed` is about the number alone, and is None where that cannot be told."""

    leaf: Leaf
    passed: bool | None


@dataclass(frozen=True)
class Zone:
    """`kind` is the kind at whose level the zone is. It has none at rank 0, or if the rank is not known."""

    name: str
    rank: int | None
    kind: vocabulary.Kind | None
    forecasts: tuple[tuple[Forecast, tuple[Compared, ...]], ...] = ()


def zones_of(warning: InForce, kind: vocabulary.Kind | None, edition: Edition | None) -> list[Zone]:
    """In the bulletin's order. Where the table's values are in doubt, none is said to be passed."""
    ranks = list(dict.fromkeys((level.zone, level.rank) for level in warning.levels))
    whole = {rank for name, rank in ranks if not name} if ranks else {kind.tier.rank if kind else None}
    for name in dict.fromkeys(forecast.zone for forecast in warning.forecasts):
        if name not in dict(ranks):
            ranks.append((name, next(iter(whole)) if len(whole) == 1 else None))
    zones = []
    for name, rank in ranks:
        own = _kind_at(kind, rank) if kind else None
        criteria = criteria_of(edition.table, own.code) if edition and own else []
        sure = not (edition and own and caveats(edition, own.code))
        forecasts = (each for each in warning.forecasts if each.zone == name)
        compared = tuple((each, tuple(_compared(each, criteria, sure))) for each in forecasts)
        zones.append(Zone(name, rank, own, compared))
    return zones


def _kind_at(kind: vocabulary.Kind, rank: int | None) -> vocabulary.Kind | None:
    same = (each for each in vocabulary.kinds().values() if each.phenomenon is kind.phenomenon)
    return next((each for each in same if each.tier.rank == rank), None)


def applying(criteria: Sequence[Criterion], here: Sequence[str], others: Sequence[str]) -> list[Criterion]:
    """The rows for the bulletin's zones `here`. If one of those fits no row, all but those for `others`."""
    words = [row.zone for row in criteria]
    fits = [_fitting(name, words) for name in here]
    if not all(fits):
        fits.append(set(words).difference(*(_fitting(name, words) for name in others if name)))
    return [row for row in criteria if not row.zone or any(row.zone in fit for fit in fits)]


def _fitting(name: str, words: Iterable[str]) -> set[str]:
    """The table's zones for one of a bulletin's: those that name it, or else those that overlap it."""
    zones = set(words) - {""}
    if not name:
        return zones
    parts = {fold(part) for part in zone_parts(name)}
    named = {word for word in zones if parts & {fold(part) for part in zone_parts(word)}}
    around = {word for word in zones if lies_within(name, word) or lies_within(word, name)}
    rest = {word for word in zones if is_remainder(word) and not are_disjoint(name, word)}
    # A zone that the table does not name is in its remainder, unless it is a class that takes in named ones.
    return named or (around | rest if any(lies_within(word, name) for word in around) else around or rest)


def _compared(forecast: Forecast, criteria: Sequence[Criterion], sure: bool) -> Iterator[Compared]:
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
    # An exception brings in its general value, unless it takes that one's place altogether.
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
    return truth if truth is ((bound[0] == "以上") == is_floor(threshold)) else None
