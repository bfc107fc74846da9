"""Derives what criteria compare from what stations observe, as the lowest and highest that it can be."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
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
    """A quantity stays within `always` throughout each step, and is within each of `peaks` at some moment."""

    always: list[Bounds]
    peaks: tuple[list[Bounds], ...] = ()


class Measures:
    """`methods` collects the keys of the assumptions that were made."""

    def __init__(self, series: StationSeries) -> None:
        self._series = series
        self._numbers = {name: values for name, values in series.numbers.items() if values}
        self._known: dict[str, ObservedBounds | None] = {}
        self.days = [day_of(end) for end in series.ends]
        self.methods: dict[str, None] = {}

    def get(self, name: str) -> ObservedBounds | None:
        """None if the files say nothing of it. A value that they give outright comes before a derived one."""
        if name not in self._known:
            measure = self._derived(name)
            if given := self._numbers.get(name):
                ends, derived = self._series.ends, measure or ObservedBounds([UNKNOWN] * len(self.days))
                always, *peaks = (
                    [
                        (given[end],) * 2 if end in given else each
                        for end, each in zip(ends, bounds, strict=True)
                    ]
                    for bounds in (derived.always, *derived.peaks)
                )
                measure = ObservedBounds(always, tuple(peaks))
            if measure and self._series.daily and name == "mean-wind-speed":
                self.methods["wind"] = None
            self._known[name] = measure
        return self._known[name]

    def _derived(self, name: str) -> ObservedBounds | None:
        if name.endswith("-anomaly"):
            return self._anomaly(name.removesuffix("-anomaly"))
        if by_day := self._by_day(name):
            return ObservedBounds([by_day.get(day, UNKNOWN) for day in self.days])
        if self._series.daily and (within := self._within_days(name)):
            return within
        quantity, hours = vocabulary.quantities().get(names.without_window(name)), names.window_of(name)
        if quantity and quantity.sums_over_window and hours:
            return (self._from_totals if self._series.daily else self._rolling)(quantity.notation, hours)
        return None

    def _anomaly(self, name: str) -> ObservedBounds | None:
        values, normals = self._numbers.get(name), self._numbers.get(f"{name}/normal")
        if not (values and normals):
            return None
        known = {end: value - normals[end] for end, value in values.items() if end in normals}
        return ObservedBounds(
            [(known[end], known[end]) if end in known else UNKNOWN for end in self._series.ends]
        )

    def _by_day(self, name: str) -> dict[int, Bounds]:
        """A quantity that has one value a day, by the day's ordinal."""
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
        """A day is whole with its 24 readings on the hour. Fewer only bound its statistic."""
        statistic, source = _OF_READINGS[name]
        hourly: dict[int, list[Decimal]] = {}
        every: dict[int, list[Decimal]] = {}
        for end, value in self._numbers.get(source, {}).items():
            every.setdefault(day_of(end), []).append(value)
            if end % HOUR == 0:
                hourly.setdefault(day_of(end), []).append(value)
        for end, value in self._numbers.get(f"{name}/so-far", {}).items():
            # Which day the extreme of midnight belongs to is not documented.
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
        """A day that is not known, as all before the first, may have had any humidity. Its weight fades."""
        means, found = self._by_day("humidity/mean"), {}
        low, high = anything = (_ZERO, Decimal(100))
        days = sorted({*self.days}) if means else []
        for before, day in zip([0, *days], days, strict=False):
            self.methods["effective-humidity"] = None
            kept = RETENTION ** min(day - before - 1, 100)
            low, high = low * kept, 100 - (100 - high) * kept
            today = means.get(day, anything)
            low = RETENTION * low + (1 - RETENTION) * today[0]
            high = RETENTION * high + (1 - RETENTION) * today[1]
            found[day] = (round(low, 4), round(high, 4))
        return found

    def _within_days(self, name: str) -> ObservedBounds | None:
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
        """A window that ends in a day may begin the day before. Some window has its share of the day."""
        totals = self._numbers.get(f"{quantity}/total") or self._numbers.get(f"{quantity}-24h")
        if not totals:
            return None
        self.methods["totals"] = None
        tiles = _tiling(totals, DAY)
        always, peak = [], []
        for end in self._series.ends:
            most, whole = tiles(end, -(-hours // 24) + 1)
            least = tiles(end, max(1, hours // 24))[0] / -(-24 // hours)
            always.append((_ZERO, most if whole else INFINITY))
            peak.append((least, always[-1][1]))
        return ObservedBounds(always, (peak,))

    def _rolling(self, quantity: str, hours: int) -> ObservedBounds | None:
        """The sums that fit in the window give its least, and those that cover it its most."""
        windows = {
            names.window_of(name): values
            for name, values in self._numbers.items()
            if names.without_window(name) == quantity
        }
        tilings = {size: _tiling(values, size * HOUR) for size, values in windows.items() if size}
        if not tilings:
            return None
        if quantity == "snowfall" and min(tilings) < hours:
            self.methods["snowfall"] = None
        found = []
        for end in self._series.ends:
            low, high = _ZERO, INFINITY
            for size, tiles in tilings.items():
                most, whole = tiles(end, -(-hours // size))
                low = max(low, tiles(end, hours // size)[0] if hours % size else most)
                high = min(high, most) if whole else high
            # Sums of different lengths that contradict each other decide no more than either does.
            found.append((min(low, high), max(low, high)))
        return ObservedBounds(found)


def _tiling(sums: Mapping[int, Decimal], length: int) -> Callable[[int, int], tuple[Decimal, bool]]:
    """For some adjacent sums up to a time: the total of those that are known, and whether all are."""
    chains: dict[int, list[int]] = {}
    for end in sorted(sums):
        chains.setdefault(end % length, []).append(end)
    totals = {phase: [_ZERO, *accumulate(sums[end] for end in ends)] for phase, ends in chains.items()}

    def tiles(end: int, count: int) -> tuple[Decimal, bool]:
        ends, running = chains.get(end % length, []), totals.get(end % length, [_ZERO])
        first, last = bisect_right(ends, end - count * length), bisect_right(ends, end)
        return running[last] - running[first], last - first == count

    return tiles
