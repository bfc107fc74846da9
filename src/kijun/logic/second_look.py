"""Signs that a tree is not what its writer meant.

This knows nothing of wordings or of how the tree was made, so that it does not share the parser's mistakes.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import combinations, permutations

from kijun import vocabulary
from kijun.logic.leaves import Leaf, leaves_in_context
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Comparator,
    Condition,
    MonthDay,
    Season,
    Threshold,
    below,
    is_floor,
    thresholds,
    walk,
)
from kijun.vocabulary.zones import are_disjoint, lies_within

# A vague range of temperatures (4~5℃) spans at most this many degrees.
MAX_VAGUE_DEGREES = 2
# If like thresholds lie on both sides of zero and further apart than this, a minus sign was probably lost.
MAX_DEGREES_ACROSS_ZERO = 6
MAX_VAGUE_SHARE = 3  # A vague range spans at most a third of its value.
# These are the limits of shapes/tables.ttl. A value that breaks a shape makes the whole file fail, so it is
# caught here, where only its own cell is lost.
MAX_HOURS, MAX_DAYS, MAX_LEAD_HOURS, MAX_CELLS = 168, 60, 72, 1000

# Every (month, day) of a leap year.
_YEAR = [(day.month, day.day) for day in (date(2028, 1, 1) + timedelta(days) for days in range(366))]
# The first and last month that a named season could possibly include.
_MONTHS = {
    "summer": (5, 10),
    "winter": (10, 4),
    "spring": (2, 6),
    "autumn": (8, 12),
    "warm-season": (4, 11),
    "cold-season": (10, 4),
    "early-frost": (8, 12),
    "late-frost": (2, 7),
}


def signs_of_misreading(condition: Condition, phenomenon: str) -> Iterator[str]:
    """Yields a sentence for each sign. `phenomenon` is the notation of the row's, such as "frost"."""
    for leaf in leaves_in_context(condition):
        yield from _in_context(leaf, phenomenon)
    yield from _lost_minus_signs(condition)
    for node in walk(condition):
        yield from _implausible(node)
        yield from _impossible_seasons(node)
        match node:
            case Threshold():
                yield from _threshold(node)
            case AllOf():
                yield from _mismatched_requirements(node)
                yield from _contradictory_limits(node)
            case AnyOf():
                yield from _redundant_alternatives(node)


def _lost_minus_signs(condition: Condition) -> Iterator[str]:
    """Beside 「平地 -6℃以下」, 「山地 11℃以下」 was surely meant to be -11℃."""

    def form(leaf: Leaf) -> object:
        return leaf.threshold.quantity, leaf.threshold.comparator, leaf.seasons, leaf.persistence

    for one, other in permutations(leaves_in_context(condition), 2):
        cold, warm = one.threshold.value, other.threshold.value
        if form(one) == form(other) and cold < 0 < warm and warm - cold > MAX_DEGREES_ACROSS_ZERO:
            yield f"beside {cold}, {warm} seems to have lost its minus sign"


def _impossible_seasons(node: Condition) -> Iterator[str]:
    """Finds a summer inside a winter, and a named season whose dates belong to another."""
    if not node.seasons:
        return
    inner = [each for child in below(node) for each in walk(child) if each.seasons]
    if any(_exclude(node.seasons, each.seasons) for each in inner):
        yield "a season lies inside another that it is no part of"
    for season in node.seasons:
        dates = {season.start, season.end} - {None}
        if dates and not dates & _days((Season(season.name),)):
            yield f"the dates are not those of {season.name}"


def _redundant_alternatives(node: AnyOf) -> Iterator[str]:
    """Nobody writes "-5℃ or below, or -7℃ or below". One of them has probably lost its zone or season."""
    if any(_makes_pointless(*pair) for pair in permutations(node.operands, 2)):
        yield "one alternative makes another pointless"
    if any(_overlap(*pair) for pair in combinations(node.operands, 2)):
        yield "some days have two values"


def _implausible(node: Condition) -> Iterator[str]:
    """Finds a value or a count that is outside the range in which criteria lie."""
    counts: list[tuple[int | None, int, str]] = []
    if lasting := node.persistence:
        counts += [(days, MAX_DAYS, "days") for days in (lasting.days, lasting.further_days)]
        counts.append((lasting.hours, MAX_HOURS, "hours"))
    if isinstance(node, AnnexReference):
        counts.append((node.min_cells, MAX_CELLS, "cells"))
        if lead := node.lead_time:
            counts += [(hours, MAX_LEAD_HOURS, "hours") for hours in (lead.min_hours, lead.max_hours)]
    if isinstance(node, Threshold):
        counts.append((node.window_hours, MAX_HOURS, "hours"))
        quantity = vocabulary.quantities()[node.quantity]
        low, high = quantity.plausible_min, quantity.plausible_max
        # An upper limit on the wind (風速3m/s以下) describes calm weather, so it may be very low.
        is_calm = quantity.symbol == "m/s" and not is_floor(node) and 0 < node.value < low
        if not (is_calm or low <= node.value <= high):
            yield f"{node.value} is implausible for {node.quantity}, which runs from {low} to {high}"
    for number, most, noun in counts:
        if number and number > most:
            yield f"{number} {noun} is implausible, being over {most}"


def _in_context(leaf: Leaf, phenomenon: str) -> Iterator[str]:
    """Finds a threshold that makes no sense for its phenomenon, its duration or its season."""
    limit, quantity = leaf.threshold, vocabulary.quantities()[leaf.threshold.quantity]
    beside = [each for node in leaf.path if isinstance(node, AllOf) for each in thresholds(node)]
    is_cold = phenomenon in ("low-temperature", "frost") and quantity.symbol == "℃" and not beside
    # `worse` is the direction in which the weather gets dangerous. Some limit of the quantity must face it.
    worse = Comparator.AT_MOST if is_cold else quantity.implied.get(phenomenon)
    sides = {is_floor(each) for each in (limit, *beside) if _measure(each) == _measure(limit)}
    if worse and (worse == Comparator.AT_LEAST) not in sides:
        yield f"{limit.value} is a limit on the harmless side of {limit.quantity}"
    if quantity.daily and any(each.hours for each in leaf.persistence):
        yield f"{limit.quantity} has one value a day, and cannot last for hours"
    in_summer = [vocabulary.season_name(season.name) for season in leaf.seasons] == ["summer"]
    if in_summer and limit.value < 0 and not limit.quantity.endswith("-anomaly"):
        yield f"{limit.value} is no temperature of summer"


def _threshold(limit: Threshold) -> Iterator[str]:
    """Finds a vague range that is too wide, and an exception that does not fit its rule."""
    if limit.vague_to is not None:
        in_degrees = vocabulary.quantities()[limit.quantity].symbol.startswith("℃")
        widest = MAX_VAGUE_DEGREES if in_degrees else limit.value / MAX_VAGUE_SHARE
        if abs(limit.vague_to - limit.value) > widest:
            yield f"{limit.value} to {limit.vague_to} is too wide to be one vague value"
    for other in limit.exceptions:
        if (_measure(other), other.comparator) != (_measure(limit), limit.comparator):
            yield "an exception is not of the same form as its rule"
        if not lies_within(other.zone, limit.zone):
            yield f"an exception for {other.zone} may lie outside {limit.zone}"


def _measure(limit: Threshold) -> tuple[str, int | None]:
    return limit.quantity, limit.window_hours


def _zones(node: Condition) -> set[str]:
    """Returns the zones of which a place must be in one for the node to hold. An empty word is anywhere."""
    if isinstance(node, AnyOf):
        return {zone for operand in node.operands for zone in _zones(operand)}
    if isinstance(node, AllOf):
        return next((zones for zones in map(_zones, node.operands) if "" not in zones), {""})
    return {getattr(node, "zone", "")}


def _mismatched_requirements(node: AllOf) -> Iterator[str]:
    """Finds conditions that are required together, but whose zones, stations or seasons do not fit."""
    for one, other in permutations(node.operands, 2):
        for zone in _zones(one):
            if all(are_disjoint(zone, theirs) for theirs in _zones(other)):
                yield f"a branch for {zone} can never hold"
            elif not any(lies_within(zone, each) or lies_within(each, zone) for each in _zones(other)):
                yield f"the value for {zone} is paired with one for another zone"
        shared = _zones(one) & _zones(other)
        may_overlap = not all(are_disjoint(*pair) for pair in combinations(shared, 2))
        if may_overlap or len(_stations(one) & _stations(other)) > 1:
            yield "one place's value may be paired with another's"
        if one.seasons and other.seasons and _exclude(one.seasons, other.seasons):
            yield "conditions of different seasons can never hold together"
        if isinstance(one, Threshold) and any(_implies(one, each) for each in _options(other)):
            yield f"{one.value} makes another limit of {one.quantity} pointless"


def _contradictory_limits(node: AllOf) -> Iterator[str]:
    """Finds two required limits of one quantity that no single value can meet."""
    limits = [each for each in node.operands if isinstance(each, Threshold)]
    for one, other in combinations(limits, 2):
        if _measure(one) != _measure(other):
            continue
        if (one.stations, one.zone) != (other.stations, other.zone):
            yield f"{one.quantity} must reach its values in two places at once"
        low, high = (one, other) if is_floor(one) else (other, one)
        if not is_floor(low) or is_floor(high):
            continue
        # 0℃付近 is stored as "at least 0 and at most 0". Only there may the two ends be equal.
        if low.value > high.value or (low.value == high.value and not one.near):
            yield f"{low.value} and {high.value} cannot both be limits of {one.quantity}"


def _stations(node: Condition) -> set[tuple[str, ...]]:
    return {limit.stations for limit in thresholds(node) if limit.stations}


def _options(node: Condition) -> tuple[Condition, ...]:
    return node.operands if isinstance(node, AnyOf) else (node,)


def _days(seasons: tuple[Season, ...]) -> set[MonthDay]:
    """Every day that the seasons can include."""
    days = set()
    for season in seasons:
        first, last = _MONTHS.get(vocabulary.season_name(season.name), (1, 12))
        start, end = season.start or (first, 1), season.end or (last, 31)
        if start <= end:
            days |= {day for day in _YEAR if start <= day <= end}
        else:  # The season runs over the new year.
            days |= {day for day in _YEAR if day >= start or day <= end}
    return days


def _exclude(one: tuple[Season, ...], other: tuple[Season, ...]) -> bool:
    """Whether two sets of seasons have no day in common."""
    names = {vocabulary.season_name(season.name) for season in (*one, *other)}
    return names == {"summer", "winter"} or not _days(one) & _days(other)


def _is_during(inner: tuple[Season, ...], outer: tuple[Season, ...]) -> bool:
    """Whether `inner` surely lies within `outer`. No seasons at all means the whole year."""
    if not outer or (inner and set(inner) <= set(outer)):
        return True
    return bool(inner) and all(each.start and each.end for each in inner) and _days(inner) <= _days(outer)


def _overlap(one: Condition, other: Condition) -> bool:
    """Whether two values differ only in their size and in dates that partly overlap."""
    if not (isinstance(one, Threshold) and isinstance(other, Threshold)) or one.value == other.value:
        return False
    is_dated = all(each.start and each.end for each in (*one.seasons, *other.seasons))
    if not is_dated or replace(one, value=other.value, seasons=other.seasons) != other:
        return False
    mine, theirs = _days(one.seasons), _days(other.seasons)
    return bool(mine & theirs and mine - theirs and theirs - mine)


def _makes_pointless(easy: Condition, hard: Condition) -> bool:
    """Whether `hard` adds nothing as an alternative to `easy`.

    A table may well name a bay with the same value as the whole sea, so that does not count.
    """
    restates = isinstance(easy, Threshold) and isinstance(hard, Threshold) and easy.value == hard.value
    return _implies(hard, easy) and not (restates and _zones(easy) != _zones(hard))


def _implies(one: Condition, other: Condition) -> bool:
    """Whether `other` surely holds whenever `one` does."""
    if not _is_during(one.seasons, other.seasons) or other.persistence not in (None, one.persistence):
        return False
    if isinstance(one, AnyOf):
        return all(_implies(operand, other) for operand in one.operands)
    if isinstance(other, AllOf):
        return all(_implies(one, operand) for operand in other.operands)
    if isinstance(other, AnyOf):
        return any(_implies(one, operand) for operand in other.operands)
    if isinstance(one, AllOf):
        return any(_implies(operand, other) for operand in one.operands)
    if isinstance(one, Threshold) and isinstance(other, Threshold):
        return _threshold_implies(one, other)
    return one == other


def _threshold_implies(one: Threshold, other: Threshold) -> bool:
    """Whether every value that reaches `one` reaches `other`, as "at least 15" implies "at least 12"."""
    # "At least 12" does not imply "above 12", because of 12 itself.
    is_strict = (
        other.comparator in (Comparator.ABOVE, Comparator.BELOW) and one.comparator != other.comparator
    )
    margin = one.value - other.value if is_floor(other) else other.value - one.value
    return (
        (_measure(one), one.stations, is_floor(one)) == (_measure(other), other.stations, is_floor(other))
        and lies_within(one.zone, other.zone)
        and not other.exceptions
        and (margin > 0 if is_strict else margin >= 0)
    )
