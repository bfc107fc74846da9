"""The last stage: a scoped outline, and its translation into the model's Condition.

A scoped outline is a tree that says how the conditions of a cell are joined, and exactly which of them each
modifier covers. 「冬期:A、山地はB」 is Covered(冬期, Excepted(A, [Covered(山地, B)])).

Lowering such a tree decides nothing and refuses nothing. It only moves each modifier to where the model
keeps it: a zone goes on every leaf below it, and a season stays on the node. A node remembers its own
lowering, so the scope rules can cheaply ask what a part that is already settled means.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from kijun.model.conditions import AllOf, AnnexReference, AnyOf, Condition, Qualitative, Threshold, map_leaves
from kijun.parsing.wording.outline import Join, Modifier, Sort


class Scoped:
    """A node of a scoped outline."""

    @cached_property
    def condition(self) -> Condition:
        return self._lower()

    def _lower(self) -> Condition:
        raise NotImplementedError


@dataclass(eq=False)
class Single(Scoped):
    """One threshold, clause or reference."""

    leaf: Condition

    def _lower(self) -> Condition:
        return self.leaf


@dataclass(eq=False)
class Joined(Scoped):
    """Two or more parts, of which all or any must hold."""

    join: Join
    parts: tuple[Scoped, ...]

    def _lower(self) -> Condition:
        return _flattened(AllOf if self.join is Join.AND else AnyOf, (part.condition for part in self.parts))


@dataclass(eq=False)
class Covered(Scoped):
    """A part, with a modifier that is for all of it."""

    modifier: Modifier
    part: Scoped

    def _lower(self) -> Condition:
        return _MODIFY[self.modifier.sort](self.part.condition, self.modifier)


@dataclass(eq=False)
class Excepted(Scoped):
    """A general threshold, and the thresholds that replace it in certain zones or at certain stations."""

    general: Scoped
    exceptions: tuple[Scoped, ...]

    def _lower(self) -> Condition:
        general = self.general.condition
        assert isinstance(general, Threshold)
        added = []
        for node in self.exceptions:
            for each in alternatives(node.condition):
                assert isinstance(each, Threshold)
                added.append(replace(each, zone=each.zone or general.zone))
        return replace(general, exceptions=(*general.exceptions, *added))


def joined(join: Join, parts: Iterable[Scoped]) -> Scoped:
    """The parts joined, or the part itself if there is only one."""
    found = tuple(parts)
    return found[0] if len(found) == 1 else Joined(join, found)


# ---- Conditions in their one form, so that equal meanings compare equal


def is_plain(node: Condition) -> bool:
    """Whether a node has no season, duration or remark of its own."""
    return not (node.seasons or node.persistence or node.remark)


def alternatives(node: Condition) -> tuple[Condition, ...]:
    """The operands of an any-of, or else the condition itself."""
    return node.operands if isinstance(node, AnyOf) else (node,)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _flattened(AnyOf, conditions)


def _flattened(group: type[AllOf] | type[AnyOf], conditions: Iterable[Condition]) -> Condition:
    """(A or B) or C is A or B or C, unless the inner group has a modifier of its own."""
    operands: list[Condition] = []
    for node in conditions:
        if isinstance(node, AllOf | AnyOf) and type(node) is group and is_plain(node):
            operands += node.operands
        else:
            operands.append(node)
    return operands[0] if len(operands) == 1 else group(tuple(operands))


# ---- Where each sort of modifier goes


def _in_zone(node: Condition, zone: str) -> Condition:
    def place(leaf: Condition) -> Condition:
        if isinstance(leaf, Threshold):
            exceptions = tuple(replace(other, zone=other.zone or zone) for other in leaf.exceptions)
            return replace(leaf, zone=zone, exceptions=exceptions)
        return replace(leaf, zone=zone) if isinstance(leaf, Qualitative) else leaf

    return map_leaves(node, place)


def _in_zones(node: Condition, zones: Modifier) -> Condition:
    return any_of(_in_zone(node, zone) for zone in zones.value.names)


def _measured_at(node: Condition, names: tuple[str, ...]) -> Condition:
    return map_leaves(
        node, lambda leaf: replace(leaf, stations=names) if isinstance(leaf, Threshold) else leaf
    )


def _at_stations(node: Condition, stations: Modifier) -> Condition:
    if stations.value.are_alternatives:
        return any_of(_measured_at(node, (name,)) for name in stations.value.names)
    return _measured_at(node, stations.value.names)


def _in_seasons(node: Condition, season: Modifier) -> Condition:
    return replace(node, seasons=season.value.seasons or node.seasons)


def _lasting(node: Condition, duration: Modifier) -> Condition:
    if isinstance(node, Threshold):
        exceptions = tuple(replace(other, persistence=duration.value) for other in node.exceptions)
        return replace(node, persistence=duration.value, exceptions=exceptions)
    return replace(node, persistence=duration.value)


def _with_lead_time(node: Condition, lead_time: Modifier) -> Condition:
    assert isinstance(node, AnnexReference)
    return replace(node, lead_time=lead_time.value)


def _remarked(node: Condition, remark: str) -> Condition:
    return replace(node, remark=f"{node.remark}、{remark}" if node.remark else remark)


def _with_remark(node: Condition, remark: Modifier) -> Condition:
    return _remarked(node, remark.value)


def _with_definition(node: Condition, definition: Modifier) -> Condition:
    """A zone's definition is a remark on each leaf in that zone."""
    zone, _, remark = definition.value
    return map_leaves(node, lambda leaf: _remarked(leaf, remark) if zone_of(leaf) == zone else leaf)


def zone_of(node: Condition) -> str:
    """A leaf's zone, or "" if it has none."""
    return node.zone if isinstance(node, Threshold | Qualitative) else ""


# The other sorts never cover a part: a numeral only divides a list, and a subject, 平年より and おおむね go
# into the making of a threshold.
_MODIFY: dict[Sort, Callable[[Condition, Modifier], Condition]] = {
    Sort.ZONE: _in_zones,
    Sort.STATION: _at_stations,
    Sort.SEASON: _in_seasons,
    Sort.DURATION: _lasting,
    Sort.LEAD_TIME: _with_lead_time,
    Sort.CASE_NAME: _with_remark,
    Sort.REMARK: _with_remark,
    Sort.DEFINITION: _with_definition,
}
