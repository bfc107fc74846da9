"""The advisory and warning numbers that can stand alone, for the top of a page and for a map."""

from dataclasses import dataclass, replace
from decimal import Decimal

from kijun import vocabulary
from kijun.logic.caveats import doubted_kinds
from kijun.logic.leaves import Leaf, applies_in, leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Comparator, Condition, Threshold, leaves
from kijun.model.tables import Status, Table
from kijun.vocabulary.zones import are_disjoint

# A map's columns: their prefix, the quantity, the kind at each tier, and the zone classes.
_GENERAL = (
    ("wind", "mean-wind-speed", {"warning": "05", "advisory": "15"}, ("land", "sea")),
    ("snow", "snowfall", {"warning": "06", "advisory": "12"}, ("lowland", "upland")),
    ("wave", "significant-wave-height", {"warning": "07", "advisory": "16"}, ("sea",)),
    ("fog", "visibility", {"advisory": "20"}, ("land", "sea")),
)


@dataclass(frozen=True)
class Glance:
    """One phenomenon's values, by warning kind and then by zone. The only zone may be the empty one."""

    phenomenon: vocabulary.Concept
    quantity: str
    window_hours: int | None
    comparator: Comparator
    zones: list[str]
    values: dict[vocabulary.Kind, dict[str, Decimal]]


def glances(edition: Edition) -> list[Glance]:
    """A phenomenon is left out unless bare numbers say all that its criteria do, and nothing casts doubt."""
    doubted = {vocabulary.kinds()[code].phenomenon for code in doubted_kinds(edition)}
    found = (_glance(edition.table, each) for each in vocabulary.phenomena().values() if each not in doubted)
    return [glance for glance in found if glance]


def _glance(table: Table, phenomenon: vocabulary.Concept) -> Glance | None:
    values: dict[vocabulary.Kind, dict[str, Decimal]] = {}
    measures = set()
    for criterion in table.criteria:
        kind = vocabulary.kinds()[criterion.kind]
        if kind.phenomenon is not phenomenon or kind.tier.rank > 2 or criterion.status is Status.BLANK:
            continue
        numbers = _bare(criterion.condition)
        if not numbers or criterion.footnotes or criterion.restatement:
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
        if own != bare or not _unqualified(leaf):
            return []
    return [leaf.threshold for leaf in found] if condition and len(found) == len(leaves(condition)) else []


def _unqualified(leaf: Leaf) -> bool:
    return leaf.sufficient_alone and not any(node.seasons or node.remark for node in leaf.path)


def general_values(edition: Edition) -> dict[str, Decimal | None]:
    """The same names for every area, such as wind_warning_land. None where no one sure number says it."""
    values: dict[str, Decimal | None] = {}
    doubted = doubted_kinds(edition)
    for name, quantity, codes, zones in _GENERAL:
        for tier, code in codes.items():
            for zone in zones:
                found = None if code in doubted else _general(edition.table, code, quantity, zone)
                values[f"{name}_{tier}_{zone}"] = found.value if found else None
                if vocabulary.quantities()[quantity].sums_over_window:
                    hours = found and found.window_hours
                    values[f"{name}_{tier}_{zone}_hours"] = Decimal(hours) if hours else None
    return values


def _general(table: Table, code: str, quantity: str, zone: str) -> Threshold | None:
    rows = [each for each in table.criteria if each.kind == code and each.status is not Status.BLANK]
    every = [(leaf, row) for row in rows if row.condition for leaf in leaves_in_context(row.condition)]
    found = [leaf for leaf, row in every if zone in applies_in(leaf, row, table.criteria)]
    label = vocabulary.zone_classes()[zone].label["ja"]
    if not found or any(row.condition is None and not are_disjoint(row.zone, label) for row in rows):
        return None
    # Beside 響灘, a zone with no class (瀬戸内側) may be as much of the sea.
    if found[0].threshold.zone not in ("", *vocabulary.zone_classes()[zone].spellings):
        found += (
            leaf for leaf, _ in every if not (leaf.is_exception or vocabulary.zone_class(leaf.threshold.zone))
        )
    comparator = Comparator.AT_MOST if quantity == "visibility" else Comparator.AT_LEAST
    bare = Threshold(quantity, comparator, found[0].threshold.value, found[0].threshold.window_hours)
    same = all(replace(leaf.threshold, zone="", stations=(), exceptions=()) == bare for leaf in found)
    return bare if same and all(map(_unqualified, found)) else None
