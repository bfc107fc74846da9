"""Finds the thresholds that are far from the rest of their office's.

One office gives most of its towns the same or similar values. So 50m/s, among towns that all have 20m/s, may
be a misprint or a value taken from the wrong row, and a person should look at it. It may also be right:
nothing here changes what is published. The limits below are Kijun's own.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from statistics import median
from typing import NamedTuple

from kijun import vocabulary
from kijun.model.conditions import Condition, Threshold, walk

# With fewer values than this, nothing says which of them is the unusual one.
_FEWEST_VALUES = 3
# A far value differs from the median by more than this share of it, and by more than this many times the
# median deviation. The second keeps an office whose values vary widely, as snowfall does, from being listed.
_SHARE_OF_MEDIAN = 0.25
_DEVIATIONS = 3
# A share of a temperature means nothing, since 0℃ is an arbitrary point.
_DEGREES = 3
# A value that more than this share of an office's areas have is a second usual value, as for its mountains.
_RARE_SHARE = 0.2


class MeasuredValue(NamedTuple):
    """A threshold's number. `measure` is equal for the thresholds of one kind that can be compared."""

    quantity: str
    measure: str
    value: float


class OfficeValue(NamedTuple):
    """A value that an office uses for a warning kind."""

    office: str
    kind: str
    measured: MeasuredValue


def measured_values(condition: Condition) -> tuple[MeasuredValue, ...]:
    """The numbers of a condition. If two measure the same thing, their order tells them apart."""
    seen = Counter[str]()
    values = []
    for leaf in walk(condition):
        if isinstance(leaf, Threshold):
            measure = f"{leaf.window_hours} {leaf.comparator} {leaf.zone} {' '.join(leaf.stations)}"
            seen[leaf.quantity + measure] += 1
            measure += f" {seen[leaf.quantity + measure]}"
            values.append(MeasuredValue(leaf.quantity, measure, float(leaf.value)))
    return tuple(values)


def find_outliers(uses: Iterable[tuple[OfficeValue, Collection[str]]]) -> dict[OfficeValue, float]:
    """Returns each far value with its office's median. `uses` pairs values with the areas that have them."""
    comparable: dict[tuple[str, ...], dict[OfficeValue, set[str]]] = defaultdict(lambda: defaultdict(set))
    for use, areas in uses:
        comparable[use.office, use.kind, use.measured.quantity, use.measured.measure][use].update(areas)
    outliers = {}
    for areas_by_value in comparable.values():
        values = [use.measured.value for use, areas in areas_by_value.items() for _ in areas]
        if len(values) < _FEWEST_VALUES:
            continue
        usual = median(values)
        spread = _DEVIATIONS * median(abs(value - usual) for value in values)
        for use, areas in areas_by_value.items():
            is_rare = len(areas) <= max(1, _RARE_SHARE * len(values))
            if is_rare and abs(use.measured.value - usual) > max(spread, _margin(use.measured, usual)):
                outliers[use] = usual
    return outliers


def _margin(measured: MeasuredValue, usual: float) -> float:
    """How far a value may be from the usual one, even if all the other areas agree exactly."""
    if vocabulary.quantities()[measured.quantity].symbol == "℃":
        return _DEGREES
    return _SHARE_OF_MEDIAN * abs(usual)
