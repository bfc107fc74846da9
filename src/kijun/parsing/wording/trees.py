"""Builds condition trees in their canonical form, so that equal meanings compare equal."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import combinations

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    KindReference,
    Qualitative,
    Season,
    Threshold,
    Unread,
    thresholds,
)
from kijun.parsing.wording.rules import unclear
from kijun.vocabulary.zones import is_remainder, is_zone


def is_plain(node: Condition) -> bool:
    """Whether a node has no season, persistence or remark of its own."""
    return not (node.seasons or node.persistence or node.remark)


def _join(cls: type[AllOf] | type[AnyOf], conditions: Iterable[Condition]) -> Condition:
    operands: list[Condition] = []
    for node in conditions:
        if isinstance(node, AllOf | AnyOf) and type(node) is cls and is_plain(node):
            operands += node.operands
        else:
            operands.append(node)
    return operands[0] if len(operands) == 1 else cls(tuple(operands))


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _join(AnyOf, conditions)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _join(AllOf, conditions)


def quantities(node: Condition) -> set[str]:
    return {limit.quantity for limit in thresholds(node)}


def is_premise(node: Condition) -> bool:
    """Lying snow, or another warning's conditions: the state in which the rest is judged."""
    is_lying = isinstance(node, Qualitative) and node.phrase == "積雪がある"
    return is_lying or isinstance(node, KindReference) or quantities(node) == {"snow-depth"}


def is_judgement(node: Condition) -> bool:
    """A clause that could be a criterion by itself: 著しい着氷, …被害が予想される."""
    return isinstance(node, Qualitative) and bool(re.search("著しい|(?<!視程障)害|おそれ|恐れ", node.phrase))


def unit(limit: Threshold) -> str:
    return vocabulary.quantities()[limit.quantity].symbol


def map_leaves(node: Condition, change: Callable[[Condition], Condition]) -> Condition:
    if isinstance(node, AllOf | AnyOf):
        return replace(node, operands=tuple(map_leaves(operand, change) for operand in node.operands))
    return change(node)


def during(node: Condition, seasons: tuple[Season, ...]) -> Condition:
    if seasons and node.seasons:
        raise NotUnderstood("one condition has two lists of seasons")
    return replace(node, seasons=seasons or node.seasons)


def remarked(node: Condition, remark: str) -> Condition:
    return replace(node, remark="、".join(filter(None, (node.remark, remark))))


def _can_have_zone(node: Condition) -> bool:
    if isinstance(node, AllOf | AnyOf):
        return (any if isinstance(node, AllOf) else all)(map(_can_have_zone, node.operands))
    return isinstance(node, Threshold | Qualitative | Unread)


def in_zone(node: Condition, zone: str) -> Condition:
    """The tree with `zone` on every leaf, and on each exception that has none of its own."""

    def place(leaf: Condition) -> Condition:
        if not isinstance(leaf, Threshold | Qualitative):
            return leaf
        if leaf.zone not in ("", zone):
            raise NotUnderstood(f"the zone 「{leaf.zone}」 is named inside the zone 「{zone}」")
        if isinstance(leaf, Qualitative):
            return replace(leaf, zone=zone)
        exceptions = tuple(replace(other, zone=other.zone or zone) for other in leaf.exceptions)
        return replace(leaf, zone=zone, exceptions=exceptions)

    return map_leaves(node, place)


def is_terrain(zone: str) -> bool:
    """Whether a zone is only a kind of ground or water, such as 山地."""
    return any(zone in each.spellings for each in vocabulary.zone_classes().values())


def check_joined(zones: Sequence[str]) -> None:
    """「北部及び南部の山地」 may be all of the north, or its mountains."""
    for one, other in combinations(zones, 2):
        has_end = (
            "の" in other and "の" not in one and not re.fullmatch("(標高|海岸から).*の地域", other)
        ) or (other.endswith("側") and is_zone(one + "側") and not one.endswith("側"))
        if has_end and not (is_remainder(other) or is_terrain(one)):
            raise unclear(f"whether the end of 「{other}」 is for 「{one}」 too")


def in_zones(node: Condition, zones: Sequence[str]) -> Condition:
    """The tree once for each of the zones that a cell names."""
    check_joined(zones)
    if not _can_have_zone(node):
        raise NotUnderstood("a zone is named for a condition that cannot have one")
    return any_of(in_zone(node, zone) for zone in zones)


def at_stations(node: Condition, stations: tuple[str, ...]) -> Condition:
    """The tree with `stations` on every value. They are not taken to measure unlike quantities."""

    def place(leaf: Condition) -> Condition:
        if not isinstance(leaf, Threshold):
            return leaf
        if leaf.exceptions or (leaf.stations and set(leaf.stations) != set(stations)):
            raise NotUnderstood(f"another place is named for a value of {stations[0]}")
        return replace(leaf, stations=stations)

    if len({unit(limit) for limit in thresholds(node)}) != 1:
        raise unclear(f"which values are measured at {stations[0]}")
    return map_leaves(node, place)


def with_exceptions(limit: Condition, exceptions: Iterable[Condition]) -> Threshold:
    """A threshold with others that replace it, each in its own zone or at its own stations."""
    given = [each for node in exceptions for each in (node.operands if isinstance(node, AnyOf) else [node])]
    own = [each for each in given if isinstance(each, Threshold) and is_plain(each) and not each.exceptions]
    if not isinstance(limit, Threshold) or len(own) < len(given):
        raise NotUnderstood("an exception is not of the same form as its rule")
    every = (*limit.exceptions, *(replace(each, zone=each.zone or limit.zone) for each in own))
    sites = [(other.zone, other.stations) for other in (limit, *every)]
    if len(set(sites)) < len(sites):
        raise NotUnderstood("a zone or station has two values")
    return replace(limit, exceptions=every)
