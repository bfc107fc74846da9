"""Attaches a modifier or exceptions to a part of the tree, unless that contradicts what the part says.

Everything that lowering could stumble over is refused here, so that lowering has nothing to decide.
"""

import re
from collections.abc import Sequence
from itertools import combinations

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Condition,
    Qualitative,
    Threshold,
    Unread,
    leaves,
    thresholds,
)
from kijun.parsing.wording.lowering import Covered, Excepted, Scoped, alternatives, is_plain, zone_of
from kijun.parsing.wording.outline import Modifier, Sort
from kijun.parsing.wording.quantities import unit
from kijun.parsing.wording.row import CellRow
from kijun.vocabulary.zones import is_remainder, is_zone

NOT_LIKE_ITS_RULE = "An exception must have the same form as the value that it replaces: one plain threshold."
TWO_VALUES = "A zone or station has two values."


def in_season(part: Scoped, season: Modifier) -> Scoped:
    if season.value.seasons and part.condition.seasons:
        raise NotUnderstood(f"One condition has two lists of seasons, of which {season} is one.")
    return Covered(season, part)


def with_lead_time(part: Scoped, lead_time: Modifier) -> Scoped:
    if not isinstance(part.condition, AnnexReference):
        raise NotUnderstood(f"The lead time {lead_time} follows something other than an annex's value.")
    return Covered(lead_time, part)


def without_duration(part: Scoped) -> Scoped:
    """A single threshold without its own duration, which is about to be given to a larger part."""
    if not isinstance(part, Covered):
        return part
    return (
        part.part
        if part.modifier.sort is Sort.DURATION
        else Covered(part.modifier, without_duration(part.part))
    )


def placed(part: Scoped, place: Modifier, row: CellRow) -> Scoped:
    """The part in the zones, or at the stations, that the cell names."""
    names, are_alternatives, bare_name = place.value
    if place.sort is Sort.ZONE:
        check_joined(names)
        if not _can_have_zone(part.condition):
            raise NotUnderstood(f"The zone {place} is named for a condition that cannot have one.")
        return in_zones(part, place)
    if len(names) > 1 and not (are_alternatives or place.is_label):
        raise NotUnderstood(
            f"Must one or all of {place} reach the value? Join them with 又は if one is enough."
        )
    if bare_name and row.phenomenon in ("heavy-snow", "high-waves", "dense-fog"):
        raise NotUnderstood(f"「{bare_name}」 may be a zone or a station. Add (アメダス) if it is a station.")
    return at_stations(part, place)


def in_zones(part: Scoped, zones: Modifier) -> Scoped:
    for inner in filter(None, map(zone_of, leaves(part.condition))):
        for outer in zones.value.names:
            if inner != outer:
                raise NotUnderstood(f"The zone 「{inner}」 is named inside the zone 「{outer}」.")
    return Covered(zones, part)


def _can_have_zone(node: Condition) -> bool:
    if isinstance(node, AllOf):
        return any(map(_can_have_zone, node.operands))
    if isinstance(node, AnyOf):
        return all(map(_can_have_zone, node.operands))
    return isinstance(node, Threshold | Qualitative | Unread)


def is_terrain(zone: str) -> bool:
    """Whether a zone is only a kind of ground or water, such as 山地."""
    return any(zone in each.spellings for each in vocabulary.zone_classes().values())


def check_joined(zones: Sequence[str]) -> None:
    """Refuses 「北部及び南部の山地」, which may be all of the north or only its mountains."""
    for one, other in combinations(zones, 2):
        has_head = "の" in other and "の" not in one and not re.fullmatch("(標高|海岸から).*の地域", other)
        has_side = other.endswith("側") and not one.endswith("側") and is_zone(one + "側")
        if (has_head or has_side) and not (is_remainder(other) or is_terrain(one)):
            raise NotUnderstood(f"Is the end of 「{other}」 for 「{one}」 too? Write each zone out in full.")


def at_stations(part: Scoped, stations: Modifier) -> Scoped:
    """The part with every value measured at the stations.

    One station is not taken to measure unlike things.
    """
    names, are_alternatives, _ = stations.value
    limits = thresholds(part.condition)
    if len(set(map(unit, limits))) != 1:
        raise NotUnderstood(
            f"Which values are measured at {names[0]}? Put it in brackets after each that is."
        )
    choices = [{name} for name in names] if are_alternatives else [set(names)]
    for limit in limits:
        if limit.exceptions or (limit.stations and any(set(limit.stations) != each for each in choices)):
            raise NotUnderstood(f"Another place is named for a value that is measured at {names[0]}.")
    return Covered(stations, part)


def with_exceptions(general: Scoped, exceptions: Sequence[Scoped]) -> Scoped:
    """A threshold with others that replace it, each in its own zone or at its own stations."""
    limit = general.condition
    # An exception for two zones is an any-of of two thresholds.
    given = [node for each in exceptions for node in (each.condition, *alternatives(each.condition))]
    own = [node for each in exceptions for node in alternatives(each.condition)]
    simple = [node for node in own if isinstance(node, Threshold) and not node.exceptions]
    if not isinstance(limit, Threshold) or len(simple) < len(own) or not all(map(is_plain, given)):
        raise NotUnderstood(NOT_LIKE_ITS_RULE)
    places = [(each.zone, each.stations) for each in (limit, *limit.exceptions)]
    places += [(each.zone or limit.zone, each.stations) for each in simple]
    if len(set(places)) < len(places):
        raise NotUnderstood(TWO_VALUES)
    return Excepted(general, tuple(exceptions))
