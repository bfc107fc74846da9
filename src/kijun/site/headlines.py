"""The advisory and warning numbers that can stand alone, for the top of an area's page."""

from dataclasses import dataclass
from decimal import Decimal

from kijun import vocabulary
from kijun.logic.leaves import leaves_in_context
from kijun.model.conditions import Comparator, Condition, Threshold, leaves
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
        numbers = _bare(criterion.condition)
        if not numbers or criterion.footnotes:
            return None
        for leaf in numbers:
            measures.add((leaf.quantity, leaf.window_hours, leaf.comparator))
            if values.setdefault(kind, {}).setdefault(leaf.zone, leaf.value) != leaf.value:
                return None
    zones = list(dict.fromkeys(zone for by_zone in values.values() for zone in by_zone))
    if len(measures) != 1 or ("" in zones and len(zones) > 1):
        return None
    return Glance(phenomenon, *measures.pop(), zones, values)


def _bare(condition: Condition | None) -> list[Threshold]:
    """The alternatives of a condition, if each is a number with nothing attached."""
    found = list(leaves_in_context(condition)) if condition else []
    for leaf in found:
        own = leaf.threshold
        bare = Threshold(own.quantity, own.comparator, own.value, own.window_hours, own.zone)
        if own != bare or not leaf.sufficient_alone or any(n.seasons or n.remark for n in leaf.path):
            return []
    return [leaf.threshold for leaf in found] if condition and len(found) == len(leaves(condition)) else []
