"""Says why a headline, such as wind_warning_sea, has no number.

An empty cell could be taken to mean that there is no criterion, when the table may have two.
"""

from collections.abc import Sequence
from decimal import Decimal
from enum import StrEnum

from kijun import vocabulary
from kijun.logic.leaves import Leaf, applies_in, leaves_in_context
from kijun.logic.zone_evidence import TableClasses, class_of, spelled_out
from kijun.model.tables import Criterion, Status
from kijun.vocabulary.zones import are_disjoint, is_remainder, lies_within


class EmptyReason(StrEnum):
    """Why a headline has no number. The values are public, and docs/show.md explains each."""

    IN_DOUBT = "in-doubt"
    NO_ROW = "no-row"
    BLANK = "blank"
    UNREAD = "unread"
    NO_NUMBER = "no-number"
    NOT_SPLIT = "not-split"
    NO_SUCH_ZONE = "no-such-zone"
    OTHER_SPLIT = "other-split"
    UNCLASSED_ZONE = "unclassed-zone"
    ONLY_EXCEPTION = "only-exception"
    ZONES_DIFFER = "zones-differ"
    SEASONAL = "seasonal"
    SEVERAL_WINDOWS = "several-windows"
    SEVERAL_VALUES = "several-values"
    QUALIFIED = "qualified"


def is_unqualified(leaf: Leaf) -> bool:
    """Whether reaching this number once meets the criterion, in any season."""
    return leaf.sufficient_alone and not any(node.seasons or node.remark for node in leaf.path)


def why_none_applies(rows: Sequence[Criterion], zone: str, classes: TableClasses) -> EmptyReason:
    """Why none of a kind's thresholds is the general value for a class of zone."""
    if not rows:
        return EmptyReason.NO_ROW
    wanted = vocabulary.zone_classes()[zone]
    label = wanted.label["ja"]
    possible = [row for row in rows if _may_overlap(spelled_out(row.zone, classes), wanted)]
    if not possible:
        return EmptyReason.NO_SUCH_ZONE
    written = [row for row in possible if row.status is not Status.BLANK]
    own_rows = [row for row in rows if class_of(row.zone, classes) is wanted]
    if not written or (own_rows and all(row.status is Status.BLANK for row in own_rows)):
        return EmptyReason.BLANK
    found = [leaf for row in written if row.condition for leaf in leaves_in_context(row.condition)]
    if not found:
        return EmptyReason.NO_NUMBER
    if any(leaf.is_exception and class_of(leaf.threshold.zone, classes) is wanted for leaf in found):
        return EmptyReason.ONLY_EXCEPTION
    words = {
        _stands_for(leaf, row, rows, classes)
        for row in written
        if row.condition
        for leaf in leaves_in_context(row.condition)
        if not leaf.is_exception
    }
    return _why_no_zone_fits({word for word in words if _may_overlap(word, wanted)}, label)


def _stands_for(leaf: Leaf, row: Criterion, rows: Sequence[Criterion], classes: TableClasses) -> str:
    """A word for where a threshold holds. A remainder, such as 琵琶湖を除く地域, gives way to its class."""
    zone = leaf.threshold.zone
    if is_remainder(zone) and (general_for := applies_in(leaf, row, rows, classes)):
        return vocabulary.zone_classes()[general_for[0]].label["ja"]
    return spelled_out(zone, classes)


def _why_no_zone_fits(words: set[str], label: str) -> EmptyReason:
    """`words` are the zones with a value that may overlap the class `label`. "" is the whole area."""
    if not words:
        return EmptyReason.NO_SUCH_ZONE
    if all(lies_within(label, word) for word in words):
        return EmptyReason.NOT_SPLIT
    if any(word and not vocabulary.zone_class(word) for word in words):
        return EmptyReason.UNCLASSED_ZONE
    return EmptyReason.OTHER_SPLIT


def _may_overlap(word: str, wanted: vocabulary.ZoneClass) -> bool:
    """Whether a zone may have a place in common with a class. The whole area, "", always does."""
    found = vocabulary.zone_class(word) if word else None
    if found and (found.broader or found.notation) != (wanted.broader or wanted.notation):
        return False
    return not are_disjoint(word, wanted.label["ja"])


def why_not_one_number(found: Sequence[Leaf]) -> EmptyReason:
    """Why the thresholds that hold in a class of zone do not come to one bare number."""
    if any(leaf.seasons for leaf in found):
        return EmptyReason.SEASONAL
    if not all(map(is_unqualified, found)):
        return EmptyReason.QUALIFIED
    by_zone: dict[str, set[tuple[str, int | None, Decimal]]] = {}
    for own in (leaf.threshold for leaf in found):
        by_zone.setdefault(own.zone, set()).add((own.quantity, own.window_hours, own.value))
    first, *others = by_zone.values()
    if any(each != first for each in others):
        return EmptyReason.ZONES_DIFFER
    if len({hours for _, hours, _ in first if hours}) > 1:
        return EmptyReason.SEVERAL_WINDOWS
    return EmptyReason.SEVERAL_VALUES if len(first) > 1 else EmptyReason.QUALIFIED
