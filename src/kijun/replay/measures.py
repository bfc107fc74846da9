"""Derives the quantities that criteria compare from those that stations observe.

A criterion may ask for 12-hour snowfall, where the file has hourly snowfall with gaps, or only daily totals.
The exact value is then unknown, but it has bounds. So every measure is a pair: the lowest and the highest
that it can be. A threshold is decided only if both are on the same side of it.

Some names have a suffix from the readers: `/max`, `/mean` and `/total` are a day's figures, `/normal` is
the climate normal, and `/so-far` is the day's extreme up to that time.
"""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from math import ceil
from typing import TypeAlias

from kijun import vocabulary
from kijun.check import facts, names
from kijun.readers.observations.records import DAY, HOUR, day_of
from kijun.replay.series import StationSeries

Bounds: TypeAlias = tuple[Decimal, Decimal]

INFINITY = Decimal("Infinity")
UNKNOWN: Bounds = (-INFINITY, INFINITY)
# 実効湿度 is (1 - r)(H0 + rH1 + r²H2 + …) over the daily means of today, yesterday and so on.
RETENTION = Decimal("0.7")

_ZERO = Decimal(0)
# Each statistic of a day, and the readings that give it.
_OF_READINGS = {
    "min-temperature": ("min", "temperature"),
    "max-temperature": ("max", "temperature"),
    "mean-temperature": ("mean", "temperature"),
    "min-humidity": ("min", "humidity"),
    "humidity/mean": ("mean", "humidity"),
    "daily-mean-wind-speed": ("mean", "mean-wind-speed"),
}
# What a day's figures say of a quantity that changes within it: its lowest and its highest.
_EXTREMES = {"temperature": ("min-temperature", "max-temperature"), "humidity": ("min-humidity", "")}


@dataclass(frozen=True)
class ObservedBounds:
    """What is known of one quantity, with an entry for each step.

    The quantity stays within `always` throughout the step. For each list in `peaks`, it is within those
    bounds at some moment of the step. Only daily data has peaks: a day's maximum wind is one.
    """

    always: list[Bounds]
    peaks: tuple[list[Bounds], ...] = ()


class Measures:
    """Derives quantities from one series, as they are asked for.

    `days` has each step's day. `methods` collects a message key for each assumption that was made, so that
    the report can state it.
    """

    def __init__(self, series: StationSeries) -> None:
        self._series = series
        self._numbers = {name: values for name, values in series.numbers.items() if values}
        self._known: dict[str, ObservedBounds | None] = {}
        self.days = [day_of(end) for end in series.ends]
        self.methods: dict[str, None] = {}

    def get(self, name: str) -> ObservedBounds | None:
        """Returns the bounds of a quantity, or None if the files say nothing of it."""
        if name not in self._known:
            measure = self._derived(name)
            if given := self._numbers.get(name):
                measure = self._overridden(measure, given)
            if measure and self._series.daily and name == "mean-wind-speed":
                self.methods["wind"] = None
            self._known[name] = measure
        return self._known[name]

    def _overridden(self, derived: ObservedBounds | None, given: Mapping[int, Decimal]) -> ObservedBounds:
        """Replaces the derived bounds with the exact value at each step for which the files give one."""

        def replaced(bounds: list[Bounds]) -> list[Bounds]:
            steps = zip(self._series.ends, bounds, strict=True)
            return [(given[end], given[end]) if end in given else each for end, each in steps]

        derived = derived or ObservedBounds([UNKNOWN] * len(self.days))
        return ObservedBounds(replaced(derived.always), tuple(map(replaced, derived.peaks)))

    def _derived(self, name: str) -> ObservedBounds | None:
        if name.endswith("-anomaly"):
            return self._anomaly(name.removesuffix("-anomaly"))
        if by_day := self._by_day(name):
            return ObservedBounds([by_day.get(day, UNKNOWN) for day in self.days])
        if self._series.daily and (within := self._within_days(name)):
            return within
        quantity, hours = vocabulary.quantities().get(names.without_window(name)), names.window_of(name)
        if not (quantity and quantity.sums_over_window and hours):
            return None
        if self._series.daily:
            return self._from_totals(quantity.notation, hours)
        return self._rolling(quantity.notation, hours)

    def _anomaly(self, name: str) -> ObservedBounds | None:
        """Subtracts the normal from each value, if the files give both."""
        values, normals = self._numbers.get(name), self._numbers.get(f"{name}/normal")
        if not (values and normals):
            return None
        known = {end: value - normals[end] for end, value in values.items() if end in normals}
        return ObservedBounds(
            [(known[end], known[end]) if end in known else UNKNOWN for end in self._series.ends]
        )

    def _by_day(self, name: str) -> dict[int, Bounds]:
        """Returns a quantity that has one value a day, such as 最低気温, keyed by the day's ordinal."""
        if today := vocabulary.previous_days().get(name):
            return {day + 1: each for day, each in self._by_day(today).items()}
        if name == "effective-humidity":
            return self._effective_humidity()
        if name not in _OF_READINGS:
            return {}
        if not self._series.daily:
            return self._of_readings(name)
        given = self._numbers.get(name) or self._numbers.get(name.removesuffix("/mean"), {})
        return {day_of(end): (value, value) for end, value in given.items()}

    def _of_readings(self, name: str) -> dict[int, Bounds]:
        """Derives a day's minimum, maximum or mean from the readings within it.

        A day counts as complete if it has all 24 readings on the hour.
        With fewer, the result has only bounds.
        """
        statistic, source = _OF_READINGS[name]
        hourly: dict[int, list[Decimal]] = {}
        every: dict[int, list[Decimal]] = {}
        for end, value in self._numbers.get(source, {}).items():
            every.setdefault(day_of(end), []).append(value)
            if end % HOUR == 0:
                hourly.setdefault(day_of(end), []).append(value)
        for end, value in self._numbers.get(f"{name}/so-far", {}).items():
            # JMA does not say which day the extreme that is reported at midnight belongs to, so it is unused.
            if end % DAY:
                every.setdefault(day_of(end), []).append(value)
        found: dict[int, Bounds] = {}
        floor, ceiling = facts.possible(source)
        for day, values in every.items():
            self.methods["readings"] = None
            lacking, total = 24 - len(hourly.get(day, ())), sum(hourly.get(day, ()), _ZERO)
            if statistic == "mean":
                found[day] = ((total + lacking * floor) / 24, (total + lacking * ceiling) / 24)
            elif statistic == "min":
                found[day] = (-INFINITY if lacking else min(values), min(values))
            else:
                found[day] = (max(values), INFINITY if lacking else max(values))
        return found

    def _effective_humidity(self) -> dict[int, Bounds]:
        """Derives 実効湿度, a weighted mean of today's humidity and that of all earlier days.

        A day with no data, like every day before the file begins, may have had any humidity from 0 to 100. So
        the bounds start wide, and narrow as the weight of those days fades.
        """
        means, found = self._by_day("humidity/mean"), {}
        low, high = anything = (_ZERO, Decimal(100))
        days = sorted({*self.days}) if means else []
        for before, day in zip([0, *days], days, strict=False):
            self.methods["effective-humidity"] = None
            # The days missing since the last one could have had any humidity, so the bounds widen.
            kept = RETENTION ** min(day - before - 1, 100)
            low, high = low * kept, 100 - (100 - high) * kept
            today = means.get(day, anything)
            low = RETENTION * low + (1 - RETENTION) * today[0]
            high = RETENTION * high + (1 - RETENTION) * today[1]
            found[day] = (round(low, 4), round(high, 4))
        return found

    def _within_days(self, name: str) -> ObservedBounds | None:
        """Bounds a quantity that changes within a day by the day's lowest and highest values."""
        lowest, highest = (self._numbers.get(each, {}) for each in _EXTREMES.get(name, ("", f"{name}/max")))
        if not (lowest or highest):
            return None
        floor = _ZERO if facts.possible(name)[0] == 0 else -INFINITY
        always = [(lowest.get(end, floor), highest.get(end, INFINITY)) for end in self._series.ends]
        peaks = (
            [
                (extreme[end],) * 2 if end in extreme else each
                for end, each in zip(self._series.ends, always, strict=True)
            ]
            for extreme in (lowest, highest)
            if extreme
        )
        return ObservedBounds(always, tuple(peaks))

    def _from_totals(self, quantity: str, hours: int) -> ObservedBounds | None:
        """Bounds a sum over some hours, such as 12-hour snowfall, by daily totals.

        A window that ends today may have begun yesterday, so it holds at most the total of both days. If 20
        cm fell today, one of the day's two halves had at least 10 cm,
        so that is the least that the peak can be.
        """
        totals = self._numbers.get(f"{quantity}/total") or self._numbers.get(f"{quantity}-24h")
        if not totals:
            return None
        self.methods["totals"] = None
        add_up = _adder(totals, DAY)
        always, peak = [], []
        for end in self._series.ends:
            most, whole = add_up(end, ceil(hours / 24) + 1)
            least = add_up(end, max(1, hours // 24))[0] / ceil(24 / hours)
            always.append((_ZERO, most if whole else INFINITY))
            peak.append((least, always[-1][1]))
        return ObservedBounds(always, (peak,))

    def _rolling(self, quantity: str, hours: int) -> ObservedBounds | None:
        """Bounds a sum over some hours by the files' sums over other lengths, such as hourly ones.

        The sums that fit inside the window give the least that it can be, and those that cover it the most.
        """
        windows = {
            names.window_of(name): values
            for name, values in self._numbers.items()
            if names.without_window(name) == quantity
        }
        adders = {size: _adder(values, size * HOUR) for size, values in windows.items() if size}
        if not adders:
            return None
        if quantity == "snowfall" and min(adders) < hours:
            self.methods["snowfall"] = None
        found = []
        for end in self._series.ends:
            low, high = _ZERO, INFINITY
            for size, add_up in adders.items():
                most, whole = add_up(end, ceil(hours / size))
                low = max(low, add_up(end, hours // size)[0] if hours % size else most)
                high = min(high, most) if whole else high
            # If sums of different lengths contradict each other, low exceeds high. Either may be right.
            found.append((min(low, high), max(low, high)))
        return ObservedBounds(found)


def _adder(sums: Mapping[int, Decimal], length: int) -> Callable[[int, int], tuple[Decimal, bool]]:
    """Returns a function that adds up `count` adjacent sums, of which the last ends at `end`.

    Each of `sums` covers `length` minutes. The function returns the total of those that are known, and
    whether all of them are. It uses running totals, so a long window costs no more than a short one.
    """
    chains: dict[int, list[int]] = {}
    for end in sorted(sums):
        chains.setdefault(end % length, []).append(end)
    totals = {phase: [_ZERO, *accumulate(sums[end] for end in ends)] for phase, ends in chains.items()}

    def add_up(end: int, count: int) -> tuple[Decimal, bool]:
        ends, running = chains.get(end % length, []), totals.get(end % length, [_ZERO])
        first, last = bisect_right(ends, end - count * length), bisect_right(ends, end)
        return running[last] - running[first], last - first == count

    return add_up
