"""Picks the advisory and warning numbers that can be shown with no context.

"Wind, on land: 20 m/s" is a fair summary only if the criterion has no season, duration, footnote or
second condition, and no note casts doubt on it. Anything else is left out, since a bare number would
mislead. The function `headlines` serves the top of an area's page and `kijun show`. `general_values`
serves the map and `kijun join`, and `why_empty` accounts for each number that it leaves out.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

from kijun import vocabulary
from kijun.flat.empty_reasons import EmptyReason, is_unqualified, why_none_applies, why_not_one_number
from kijun.logic.caveats import doubted_kinds
from kijun.logic.leaves import Leaf, applies_in, leaves_in_context
from kijun.logic.zone_evidence import class_of, classes_in, spelled_out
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
        if own != bare or not is_unqualified(leaf):
            return []
    if len(found) != len(leaves(condition)):
        # Some leaf is not a number, such as a reference to an annex.
        return []
    return [leaf.threshold for leaf in found]


def general_values(edition: Edition) -> dict[str, Decimal | None]:
    """The map's properties, such as wind_warning_land. Every area has the same names.

    A value is None unless one number holds all year for that class of zone, and is not in doubt.
    """
    values: dict[str, Decimal | None] = {}
    for name, found in _general_thresholds(edition):
        threshold = found if isinstance(found, Threshold) else None
        values[name] = threshold.value if threshold else None
        if f"{name}_hours" in GENERAL_NAMES:
            hours = threshold and threshold.window_hours
            values[f"{name}_hours"] = Decimal(hours) if hours else None
    return values


def why_empty(edition: Edition) -> dict[str, EmptyReason]:
    """The reason for each of `general_values` that is None. A window of hours shares its depth's reason."""
    return {name: found for name, found in _general_thresholds(edition) if isinstance(found, EmptyReason)}


def _general_thresholds(edition: Edition) -> Iterator[tuple[str, Threshold | EmptyReason]]:
    doubted = doubted_kinds(edition)
    for name, quantity, codes, zones in _GENERAL:
        for (tier, code), zone in product(codes.items(), zones):
            found = EmptyReason.IN_DOUBT if code in doubted else _general(edition.table, code, quantity, zone)
            yield f"{name}_{tier}_{zone}", found


def _general(table: Table, code: str, quantity: str, zone: str) -> Threshold | EmptyReason:
    """The one threshold of a kind that holds in a class of zone, leaving exceptions out, or why not."""
    rows = [each for each in table.criteria if each.kind == code]
    classes = classes_in(code, table.criteria)
    label = vocabulary.zone_classes()[zone].label["ja"]
    unread = (row for row in rows if row.status is Status.TEXT_ONLY)
    if any(not are_disjoint(spelled_out(row.zone, classes), label) for row in unread):
        return EmptyReason.UNREAD
    every = [(leaf, row) for row in rows if row.condition for leaf in leaves_in_context(row.condition)]
    found = [leaf for leaf, row in every if zone in applies_in(leaf, row, rows, classes)]
    if not found:
        return why_none_applies(rows, zone, classes)
    # If the number is for a named part of the class, such as the sea 響灘, then a zone with no class, such
    # as 北部, may be another part of it. Its number must then be the same.
    unclassed = []
    if found[0].threshold.zone not in ("", *vocabulary.zone_classes()[zone].spellings):
        general = (leaf for leaf, _ in every if not leaf.is_exception)
        unclassed = [leaf for leaf in general if not class_of(leaf.threshold.zone, classes)]
    comparator = Comparator.AT_MOST if quantity == "visibility" else Comparator.AT_LEAST
    bare = Threshold(quantity, comparator, found[0].threshold.value, found[0].threshold.window_hours)
    if not all(_is_just(bare, leaf) for leaf in found):
        return why_not_one_number(found)
    return bare if all(_is_just(bare, leaf) for leaf in unclassed) else EmptyReason.UNCLASSED_ZONE


def _is_just(bare: Threshold, leaf: Leaf) -> bool:
    """Whether a leaf says no more than the bare threshold, apart from where it holds."""
    return replace(leaf.threshold, zone="", stations=(), exceptions=()) == bare and is_unqualified(leaf)
