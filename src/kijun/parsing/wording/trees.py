"""Builds condition trees in their canonical form, so that equal meanings compare equal."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from kijun.errors import NotUnderstood
from kijun.model.conditions import AllOf, AnyOf, Comparator, Condition, Qualitative, Threshold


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
    """Refuses what no writer means: the same limit twice, or limits that exclude each other."""
    joined = _join(AllOf, conditions)
    limits = [node for node in getattr(joined, "operands", ()) if isinstance(node, Threshold)]
    for index, one in enumerate(limits):
        for other in limits[:index]:
            if _measurement(one) != _measurement(other):
                continue
            low, high = (one, other) if is_floor(one) else (other, one)
            if is_floor(one) == is_floor(other) or low.value > high.value:
                raise NotUnderstood(f"{other.value} and {one.value} cannot both be limits of {one.quantity}")
    return joined


def _measurement(limit: Threshold) -> tuple[object, ...]:
    return limit.quantity, limit.window_hours, limit.zone, limit.stations, limit.persistence


def is_floor(limit: Threshold) -> bool:
    return limit.comparator in (Comparator.AT_LEAST, Comparator.ABOVE)


def map_leaves(node: Condition, change: Callable[[Condition], Condition]) -> Condition:
    if isinstance(node, AllOf | AnyOf):
        return replace(node, operands=tuple(map_leaves(operand, change) for operand in node.operands))
    return change(node)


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

    return map_leaves(node, place) if zone else node
