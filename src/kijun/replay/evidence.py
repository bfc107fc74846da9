"""Answers the evaluator's questions for every step of a series at once.

Walking each tree once per step would be slow: a year of hourly data has 8,760 steps. So `Observed` gives
`check`'s evaluator a whole series of outcomes (`Steps`) for each leaf, and each tree is walked only a few
times. A series has few distinct outcomes, so each combination of them is worked out only once.
"""

import datetime
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, pairwise, repeat
from operator import itemgetter
from typing import TypeVar

from kijun import vocabulary
from kijun.check import comparison, names
from kijun.check.cells import without_grid
from kijun.check.evaluation import PreparedKind, evaluate
from kijun.check.facts import OPPOSITE_SEASONS
from kijun.check.zones import StatedPlace
from kijun.logic.truth import Outcome, Truth, agreed
from kijun.model.conditions import AnnexReference, Persistence, Qualitative, Season, Threshold
from kijun.model.grids import GRID_ANNEXES
from kijun.model.waters import Waters
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.readers.observations.records import DAY, HOUR
from kijun.replay.measures import INFINITY, Bounds, Measures
from kijun.replay.series import StationSeries

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True)
class Steps:
    """An outcome for each time step.

    `outcomes` holds the distinct outcomes, and `codes` has an index into them for each step. If every step
    has the same outcome, `codes` is empty.
    """

    outcomes: Sequence[Outcome]
    codes: Sequence[int] = ()

    def each(self, count: int) -> list[Outcome]:
        return [self.outcomes[code] for code in self.codes or repeat(0, count)]


def _steps(keys: Iterable[K], judge: Callable[[K], Outcome]) -> Steps:
    """Judges one key for each step, calling `judge` only once for each distinct key.

    Only an unknown outcome keeps its reasons. That keeps the number of distinct outcomes small.
    """
    keys = list(keys)
    outcomes: dict[Outcome, int] = {}
    codes: dict[K, int] = {}
    for key in dict.fromkeys(keys):
        found = judge(key)
        if found.truth is not None:
            found = Outcome(found.truth, void=found.void, partial=found.partial)
        codes[key] = outcomes.setdefault(found, len(outcomes))
    return Steps([*outcomes], [codes[key] for key in keys] if len(outcomes) > 1 else ())


class Observed:
    """The evidence of one station's series. See `check.evaluation.Evidence`."""

    def __init__(self, series: StationSeries, measures: Measures, waters: Waters, language: str) -> None:
        self._series = series
        self._measures = measures
        self._waters = waters
        self._peak: tuple[str, int] | None = None
        self.language = language

    def judge(self, kinds: dict[str, PreparedKind], code: str, place: StatedPlace) -> Steps:
        """Evaluates one warning kind at every step.

        With daily data, a day meets a criterion if one of its moments does, and fails it only if all do. The
        day's highest wind and deepest snow may not have come together, so each peak is tried on its own.
        """
        measures = {name: self._measures.get(name) for name in kinds[code].names}
        peaks = [(name, index) for name, each in measures.items() if each for index in range(len(each.peaks))]
        tried = []
        for peak in (None, *peaks):
            self._peak = peak  # `threshold` reads this.
            tried.append(evaluate(kinds, code, place, self))

        def best(parts: Sequence[Outcome]) -> Outcome:
            if met := [part for part in parts if part.truth]:
                return min(met, key=lambda part: part.partial)  # Prefer one that rests on no unread cell.
            all_day = parts[0]
            if all_day.truth is not None:
                return all_day
            # If a peak meets the criterion in some zones only, the zone is the most useful reason to give.
            by_zone = [part for part in parts if "zone" in part.missing]
            return min(by_zone, key=lambda part: len(part.reasons), default=all_day)

        return self.combine(best, tried)

    def fixed(self, outcome: Outcome) -> Steps:
        return _steps([outcome], lambda only: only)

    def combine(self, rule: Callable[[Sequence[Outcome]], Outcome], parts: Sequence[Steps]) -> Steps:
        def judge(codes: tuple[int, ...]) -> Outcome:
            return rule([part.outcomes[code] for part, code in zip(parts, codes, strict=True)])

        if not any(part.codes for part in parts):
            return _steps([(0,) * len(parts)], judge)  # No part changes over time.
        return _steps(zip(*(part.codes or repeat(0) for part in parts), strict=False), judge)

    def _outcome(self, truth: Truth, subject: str, why: str, missing: str = "") -> Outcome:
        if truth is not None:
            return Outcome(truth)
        reason = message(self.language, f"replay.why.{why}")
        return comparison.finding(None, subject, [reason], [missing] if missing else [], self.language)

    def threshold(self, leaf: Threshold) -> Steps:
        name = names.value_name(leaf.quantity, leaf.window_hours)
        subject, measure = names.label(name, self.language), self._measures.get(name)
        if measure is None:
            return self.fixed(self._outcome(None, subject, _why_not_measured(leaf, name), name))

        def judge(bounds: Bounds) -> Outcome:
            return self._outcome(comparison.reaches(leaf, *bounds), subject, _why_undecided(bounds))

        if self._peak and self._peak[0] == name:
            return _steps(measure.peaks[self._peak[1]], judge)
        return _steps(measure.always, judge)

    def _said(self, name: str, subject: str, why: str) -> Steps:
        """Returns each step's answer to a yes-or-no name. Only a user's own sheet can have such a column."""
        said = self._series.statements.get(name)
        answers = map(said.get, self._series.ends) if said else [None]
        return _steps(answers, lambda truth: self._outcome(truth, subject, why, name))

    def statement(self, leaf: Qualitative) -> Steps:
        return self._said(
            vocabulary.clause_name(leaf.phrase), phrases.qualitative(leaf, self.language), "unobserved"
        )

    def annex(self, leaf: AnnexReference) -> Steps:
        if leaf.annex not in GRID_ANNEXES:
            return self.fixed(without_grid(leaf, self._waters, self.language))
        return self.fixed(self._outcome(None, phrases.annex_name(leaf.annex, self.language), "indices"))

    def season(self, season: Season) -> Steps:
        name, subject = vocabulary.season_name(season.name), phrases.season(season, self.language)
        opposite = next(
            (other for pair in OPPOSITE_SEASONS if name in pair for other in pair if other != name), ""
        )
        said = {end: False for end, yes in self._series.statements.get(opposite, {}).items() if yes}
        said |= self._series.statements.get(name, {})

        def judge(key: tuple[int, Truth]) -> Outcome:
            truth = comparison.is_season(season, key[1], datetime.date.fromordinal(key[0]))
            return self._outcome(truth, subject, "season", name)

        return _steps(zip(self._measures.days, map(said.get, self._series.ends), strict=True), judge)

    def lasting(self, length: Persistence, holds: Steps) -> Steps:
        """Judges whether a condition has held for long enough, counting back from each step.

        A later step never counts. A gap in the data may have been part of the run, so a short run after a gap
        is unknown.
        """
        name, subject = names.length_name(length), phrases.persistence(length, self.language)
        if length.days is None and length.hours is None:
            lasted = self._said(name, subject, "no-length")
        else:
            truths = [outcome.truth for outcome in holds.each(len(self._series.ends))]
            runs = self._days(truths) if length.days is not None else self._hours(truths)
            given = self._series.numbers.get(name, {})
            keys = (
                (given[end],) * 2 if end in given else run
                for end, run in zip(self._series.ends, runs, strict=True)
            )

            def judge(run: Bounds) -> Outcome:
                truths = [comparison.long_enough(length, each) for each in run]
                return self._outcome(agreed(truths), subject, "forecast" if run[0] == run[1] else "run")

            lasted = _steps(keys, judge)
        if not length.uncertain:
            return lasted
        # The duration may belong to another condition of the cell, so falling short of it proves nothing.
        unclear = self._outcome(None, subject, "duration-may-not-apply")
        return self.combine(lambda parts: unclear if parts[0].truth is False else parts[0], [lasted])

    def _days(self, truths: Sequence[Truth]) -> list[Bounds]:
        """Returns for each step the least and the most days for which the condition may have held."""
        series, by_day = self._series, {}
        lengths = (min(series.step, end - before) for before, end in pairwise([0, *series.ends]))
        for day, steps in groupby(zip(self._measures.days, truths, lengths, strict=True), key=itemgetter(0)):
            _, own, minutes = zip(*steps, strict=True)
            by_day[day] = agreed(own) if sum(minutes) >= DAY else None
        runs = dict(zip(by_day, _runs([*by_day], [*by_day.values()], 1), strict=True))
        return [runs[day] for day in self._measures.days]

    def _hours(self, truths: Sequence[Truth]) -> list[Bounds]:
        """Returns the same as `_days`, in hours. Daily data says nothing about hours."""
        if self._series.daily:
            return [(Decimal(0), INFINITY)] * len(truths)
        return [
            (sure / HOUR, most / HOUR) for sure, most in _runs(self._series.ends, truths, self._series.step)
        ]


def _why_not_measured(leaf: Threshold, name: str) -> str:
    """Returns the key of the message that says why the files give no value for a threshold."""
    if vocabulary.quantities()[leaf.quantity].sums_over_window and not leaf.window_hours:
        return "no-window"
    if name.endswith("-anomaly"):
        return "no-normal"
    return "absent"


def _why_undecided(bounds: Bounds) -> str:
    """Returns the key of the message to give if these bounds do not decide a threshold."""
    low, high = bounds
    if high - low == INFINITY:
        return "gap"
    if low == high:
        return "vague"  # The value is exact, so it is the threshold that is not.
    return "bounded"


def _runs(times: Sequence[int], truths: Sequence[Truth], step: int) -> list[Bounds]:
    """Returns for each time how long the condition has surely held, and how long it may have held."""
    runs, sure, most = [], Decimal(0), INFINITY
    for before, time, truth in zip([0, *times], times, truths, strict=False):
        if time - before > step:
            sure, most = Decimal(0), INFINITY
        length = min(step, time - before)
        sure = sure + length if truth else Decimal(0)
        most = Decimal(0) if truth is False else most + length
        runs.append((sure, most))
    return runs
