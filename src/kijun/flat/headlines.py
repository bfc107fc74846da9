"""Picks the advisory and warning numbers that can be shown with no context.

"Wind, on land: 20 m/s" is a fair summary only if the criterion has no season, duration, footnote or
second condition, and no note casts doubt on it. Anything else is left out, since a bare number would
mislead. The function `headlines` serves the top of an area's page and `kijun show`. `general_values`
serves the map and `kijun join`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

from kijun import vocabulary
from kijun.logic.caveats import doubted_kinds
from kijun.logic.leaves import Leaf, applies_in, leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Comparator, Condition, Threshold, leaves
from kijun.model.tables import Status, Table
from kijun.vocabulary.zones import are_disjoint

# What the map shows. Each line has the start of the properties' names, the quantity, the code of the kind
# at each tier, and the zone classes.
_GENERAL = (
    ("wind", "mean-wind-speed", {"warning": "05", "advisory": "15"}, ("land", "sea")),
    ("snow", "snowfall", {"warning": "06", "advisory": "12"}, ("lowland", "upland")),
    ("wave", "significant-wave-height", {"warning": "07", "advisory": "16"}, ("sea",)),
    ("fog", "visibility", {"advisory": "20"}, ("land", "sea")),
)


def _general_names() -> Iterator[str]:
    for name, quantity, codes, zones in _GENERAL:
        for tier, zone in product(codes, zones):
            yield f"{name}_{tier}_{zone}"
            if quantity == "snowfall":
                yield f"{name}_{tier}_{zone}_hours"


# The keys of `general_values`, in its order.
GENERAL_NAMES = tuple(_general_names())


@dataclass(frozen=True)
class Headline:
    """One phenomenon's numbers, by warning kind and then by zone. A table with no zones has the zone ""."""

    phenomenon: vocabulary.Concept
    quantity: str
    window_hours: int | None
    comparator: Comparator
    zones: list[str]
    values: dict[vocabulary.Kind, dict[str, Decimal]]


def headlines(edition: Edition) -> list[Headline]:
    """A headline for each phenomenon whose criteria are only bare numbers, and are not in doubt."""
    doubted = {vocabulary.kinds()[code].phenomenon for code in doubted_kinds(edition)}
    found = (
        _headline(edition.table, each) for each in vocabulary.phenomena().values() if each not in doubted
    )
    return [headline for headline in found if headline]


def _headline(table: Table, phenomenon: vocabulary.Concept) -> Headline | None:
    """None unless all advisories and warnings are bare numbers that measure one thing in one way."""
    values: dict[vocabulary.Kind, dict[str, Decimal]] = {}
    measures = set()
    for criterion in table.criteria:
        kind = vocabulary.kinds()[criterion.kind]
        is_above_warning = kind.tier.rank > 2
        if kind.phenomenon is not phenomenon or is_above_warning or criterion.status is Status.BLANK:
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
    return Headline(phenomenon, *measures.pop(), zones, values)


def _bare(condition: Condition | None) -> list[Threshold]:
    """The alternatives of a condition, if each is a number with nothing attached. Otherwise it is empty."""
    if not condition:
        return []
    found = list(leaves_in_context(condition))
    for leaf in found:
        own = leaf.threshold
        bare = Threshold(own.quantity, own.comparator, own.value, own.window_hours, own.zone)
        if own != bare or not _unqualified(leaf):
            return []
    if len(found) != len(leaves(condition)):
        # Some leaf is not a number, such as a reference to an annex.
        return []
    return [leaf.threshold for leaf in found]


def _unqualified(leaf: Leaf) -> bool:
    """Whether reaching this number once meets the criterion, in any season."""
    return leaf.sufficient_alone and not any(node.seasons or node.remark for node in leaf.path)


def general_values(edition: Edition) -> dict[str, Decimal | None]:
    """The map's properties, such as wind_warning_land. Every area has the same names.

    A value is None unless one number holds all year for that class of zone, and is not in doubt.
    """
    values: dict[str, Decimal | None] = {}
    doubted = doubted_kinds(edition)
    for name, quantity, codes, zones in _GENERAL:
        for tier, code in codes.items():
            for zone in zones:
                found = None if code in doubted else _general(edition.table, code, quantity, zone)
                values[f"{name}_{tier}_{zone}"] = found.value if found else None
                if f"{name}_{tier}_{zone}_hours" in GENERAL_NAMES:
                    hours = found and found.window_hours
                    values[f"{name}_{tier}_{zone}_hours"] = Decimal(hours) if hours else None
    return values


def _general(table: Table, code: str, quantity: str, zone: str) -> Threshold | None:
    """The one threshold of a kind that holds in a class of zone, leaving exceptions out, if there is one."""
    rows = [each for each in table.criteria if each.kind == code and each.status is not Status.BLANK]
    every = [(leaf, row) for row in rows if row.condition for leaf in leaves_in_context(row.condition)]
    found = [leaf for leaf, row in every if zone in applies_in(leaf, row, table.criteria)]
    label = vocabulary.zone_classes()[zone].label["ja"]
    unread_row_may_apply = any(row.condition is None and not are_disjoint(row.zone, label) for row in rows)
    if not found or unread_row_may_apply:
        return None
    # If the number is for a named part of the class, such as the sea 響灘, then a zone with no class, such
    # as 瀬戸内側, may be another part of it. Its number must then be the same.
    if found[0].threshold.zone not in ("", *vocabulary.zone_classes()[zone].spellings):
        found += (
            leaf for leaf, _ in every if not (leaf.is_exception or vocabulary.zone_class(leaf.threshold.zone))
        )
    comparator = Comparator.AT_MOST if quantity == "visibility" else Comparator.AT_LEAST
    bare = Threshold(quantity, comparator, found[0].threshold.value, found[0].threshold.window_hours)
    same = all(replace(leaf.threshold, zone="", stations=(), exceptions=()) == bare for leaf in found)
    return bare if same and all(map(_unqualified, found)) else None
