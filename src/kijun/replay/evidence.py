"""A series as evidence for `check`'s evaluator, which then judges all of its steps in one pass."""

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
    """An outcome for each step, as an index into the few that differ. With only one, `codes` is empty."""

    outcomes: Sequence[Outcome]
    codes: Sequence[int] = ()

    def each(self, count: int) -> list[Outcome]:
        return [self.outcomes[code] for code in self.codes or repeat(0, count)]


def _steps(keys: Iterable[K], judge: Callable[[K], Outcome]) -> Steps:
    """Each distinct key is judged once. Only an unknown keeps its reasons, so that few outcomes differ."""
    keys, outcomes, codes = list(keys), dict[Outcome, int](), {}
    for key in dict.fromkeys(keys):
        found = judge(key)
        found = found if found.truth is None else Outcome(found.truth, void=found.void, partial=found.partial)
        codes[key] = outcomes.setdefault(found, len(outcomes))
    return Steps([*outcomes], [codes[key] for key in keys] if len(outcomes) > 1 else ())


class Observed:
    def __init__(self, series: StationSeries, measures: Measures, waters: Waters, language: str) -> None:
        self._series = series
        self._measures = measures
        self._waters = waters
        self._peak: tuple[str, int] | None = None
        self.language = language

    def judge(self, kinds: dict[str, PreparedKind], code: str, place: StatedPlace) -> Steps:
        """A day meets a criterion if one of its moments does, and fails it only if all do.

        Its highest wind and its deepest snow need not coincide, so each peak is tried on its own.
        """
        measures = {name: self._measures.get(name) for name in kinds[code].names}
        peaks = [(name, index) for name, each in measures.items() if each for index in range(len(each.peaks))]
        tried = []
        for self._peak in (None, *peaks):
            tried.append(evaluate(kinds, code, place, self))

        def best(parts: Sequence[Outcome]) -> Outcome:
            # Where a peak meets it in some zones only, that is why the day is open.
            by_zone = (part for part in parts if parts[0].truth is None and "zone" in part.missing)
            if met := [part for part in parts if part.truth]:
                return min(met, key=lambda part: part.partial)
            return min(by_zone, key=lambda part: len(part.reasons), default=parts[0])

        return self.combine(best, tried)

    def fixed(self, outcome: Outcome) -> Steps:
        return _steps([outcome], lambda only: only)

    def combine(self, rule: Callable[[Sequence[Outcome]], Outcome], parts: Sequence[Steps]) -> Steps:
        varies = any(part.codes for part in parts)
        keys = (
            zip(*(part.codes or repeat(0) for part in parts), strict=False) if varies else [(0,) * len(parts)]
        )
        return _steps(
            keys, lambda key: rule([part.outcomes[code] for part, code in zip(parts, key, strict=True)])
        )

    def _outcome(self, truth: Truth, subject: str, why: str, missing: str = "") -> Outcome:
        if truth is not None:
            return Outcome(truth)
        reason = message(self.language, f"replay.why.{why}")
        return comparison.finding(None, subject, [reason], [missing] * bool(missing), self.language)

    def threshold(self, leaf: Threshold) -> Steps:
        name = names.value_name(leaf.quantity, leaf.window_hours)
        subject, measure = names.label(name, self.language), self._measures.get(name)
        if measure is None:
            open_window = vocabulary.quantities()[leaf.quantity].sums_over_window and not leaf.window_hours
            why = "no-window" if open_window else "no-normal" if name.endswith("-anomaly") else "absent"
            return self.fixed(self._outcome(None, subject, why, name))

        def judge(bounds: Bounds) -> Outcome:
            low, high = bounds
            why = "gap" if high - low == INFINITY else "vague" if low == high else "bounded"
            return self._outcome(comparison.reaches(leaf, low, high), subject, why)

        return _steps(
            measure.peaks[self._peak[1]] if self._peak and self._peak[0] == name else measure.always, judge
        )

    def _said(self, name: str, subject: str, why: str) -> Steps:
        """Only a plain CSV can answer a yes-or-no name."""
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
        """A run counts up to the step, and no further. What came before a gap may have been part of it."""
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
        unclear = self._outcome(None, subject, "reach")
        return self.combine(
            lambda parts: unclear if length.uncertain and parts[0].truth is False else parts[0], [lasted]
        )

    def _days(self, truths: Sequence[Truth]) -> list[Bounds]:
        series, by_day = self._series, {}
        lengths = (min(series.step, end - before) for before, end in pairwise([0, *series.ends]))
        for day, steps in groupby(zip(self._measures.days, truths, lengths, strict=True), key=itemgetter(0)):
            _, own, minutes = zip(*steps, strict=True)
            by_day[day] = agreed(own) if sum(minutes) >= DAY else None
        runs = dict(zip(by_day, _runs([*by_day], [*by_day.values()], 1), strict=True))
        return [runs[day] for day in self._measures.days]

    def _hours(self, truths: Sequence[Truth]) -> list[Bounds]:
        if self._series.daily:
            return [(Decimal(0), INFINITY)] * len(truths)
        return [
            (sure / HOUR, most / HOUR) for sure, most in _runs(self._series.ends, truths, self._series.step)
        ]


def _runs(times: Sequence[int], truths: Sequence[Truth], step: int) -> list[Bounds]:
    """How long it has surely held at each time, and how long it may have."""
    runs, sure, most = [], Decimal(0), INFINITY
    for before, time, truth in zip([0, *times], times, truths, strict=False):
        if time - before > step:
            sure, most = Decimal(0), INFINITY
        length = min(step, time - before)
        sure = sure + length if truth else Decimal(0)
        most = Decimal(0) if truth is False else most + length
        runs.append((sure, most))
    return runs
