"""The advisory and warning numbers that can stand alone, for the top of an area's page."""

from dataclasses import dataclass
from decimal import Decimal

from kijun import vocabulary
from kijun.model.conditions import AnyOf, Comparator, Condition, Threshold
from kijun.model.tables import Status, Table


@dataclass(frozen=True)
class Glance:
    """One phenomenon's values, by warning kind and then by zone. The only zone may be the empty one."""

    phenomenon: vocabulary.Concept
    quantity: str
    window_hours: int | None
    comparator: Comparator
    zones: list[str]
    values: dict[vocabulary.Kind, dict[str, Decimal]]


def glances(table: Table) -> list[Glance]:
    """A phenomenon is left out unless bare numbers say all that its criteria do."""
    found = (_glance(table, phenomenon) for phenomenon in vocabulary.phenomena().values())
    return [glance for glance in found if glance]


def _glance(table: Table, phenomenon: vocabulary.Concept) -> Glance | None:
    values: dict[vocabulary.Kind, dict[str, Decimal]] = {}
    measures = set()
    for criterion in table.criteria:
        kind = vocabulary.kinds()[criterion.kind]
        if kind.phenomenon is not phenomenon or kind.tier.rank > 2 or criterion.status is Status.BLANK:
            continue
        leaves = _bare(criterion.condition)
        if not leaves or criterion.footnotes:
            return None
        for leaf in leaves:
            measures.add((leaf.quantity, leaf.window_hours, leaf.comparator))
            if values.setdefault(kind, {}).setdefault(leaf.zone, leaf.value) != leaf.value:
                return None
    zones = list(dict.fromkeys(zone for by_zone in values.values() for zone in by_zone))
    if len(measures) != 1 or ("" in zones and len(zones) > 1):
        return None
    return Glance(phenomenon, *measures.pop(), zones, values)


def _bare(condition: Condition | None) -> list[Threshold]:
    """The alternatives of a condition, if each is a number with nothing attached."""
    if isinstance(condition, Threshold):
        bare = Threshold(
            condition.quantity, condition.comparator, condition.value, condition.window_hours, condition.zone
        )
        return [condition] if condition == bare else []
    if isinstance(condition, AnyOf) and condition == AnyOf(condition.operands):
        parts = [_bare(operand) for operand in condition.operands]
        return [leaf for part in parts for leaf in part] if all(parts) else []
    return []
