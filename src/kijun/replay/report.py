"""Runs a replay, and gathers the verdicts into the report that a user sees.

`replay_area` reads the files and chooses the edition. `judge` then evaluates every warning kind without
reading anything, so tests can call it on a table and a series that they made themselves.
"""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.evaluation import PreparedKind, prepared
from kijun.check.verdicts import Verdict, read_in_part, restated, verdict_of, warnings_and_notes
from kijun.dataset.catalog import Catalog
from kijun.dataset.in_force import EditionStatus, choose_edition
from kijun.logic.leaves import leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Threshold
from kijun.model.tables import tree_of
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.readers.observations.records import moment
from kijun.replay import plot, stations
from kijun.replay.editions import edition_status, edition_warnings
from kijun.replay.evidence import Observed, Steps
from kijun.replay.measures import Measures
from kijun.replay.series import DataFrameLike, StationSeries, read_series
from kijun.vocabulary import notices


@dataclass(frozen=True)
class Period:
    """A run of adjacent steps that have the same verdict.

    `start` is the first step and `end` is the last.
    They are dates for daily data, and otherwise times in Japan.
    """

    start: datetime.date
    end: datetime.date
    steps: int
    verdict: Verdict


@dataclass(frozen=True)
class ReplayResult:
    """How many steps got each verdict for one warning kind.

    `timeline` holds the periods of every verdict. `reasons` counts the unknown steps that each cause left
    open, and `missing` holds the names, and "zone", that could settle some of them. `partial` says
    that some step was met by way of a cell that was read only in part.
    """

    code: str
    name: str
    met: int
    not_met: int
    unknown: int
    no_criterion: int
    reasons: dict[str, int]
    missing: tuple[str, ...]
    timeline: tuple[Period, ...] = field(repr=False)
    partial: bool = False

    @property
    def periods(self) -> tuple[Period, ...]:
        """The periods in which the criterion was met."""
        return tuple(period for period in self.timeline if period.verdict is Verdict.MET)

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdict at each of the report's `times`."""
        return [period.verdict for period in self.timeline for _ in range(period.steps)]


@dataclass(frozen=True)
class ReplayReport:
    """One result for each warning kind, highest tier first.

    `as_of` is the date of the edition that judged. Its `edition_status` is in force only if it was so on
    every day observed.

    `compared` holds the codes of the kinds that the files bear on. `warnings` say where the table or the
    station may be the wrong one. `notes` quote the table's notes, and say how values were derived.
    """

    area: str
    area_name: str
    as_of: datetime.date
    station: str
    step_minutes: int
    times: tuple[datetime.date, ...] = field(repr=False)
    results: tuple[ReplayResult, ...]
    compared: tuple[str, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    notice: str
    credit: str
    _chart: plot.TimelineChart = field(repr=False, compare=False)
    edition_status: EditionStatus = EditionStatus.IN_FORCE

    def result(self, code: str) -> ReplayResult:
        """The result for a warning kind's code, such as "15". Raises KeyError for any other text."""
        return {result.code: result for result in self.results}[code]

    def to_json(self) -> dict[str, Any]:
        """The report as `kijun replay --json` prints it."""
        return {
            "area": self.area,
            "area_name": self.area_name,
            "as_of": str(self.as_of),
            "edition_status": self.edition_status.value,
            "station": self.station,
            "from": iso(self.times[0]),
            "to": iso(self.times[-1]),
            "steps": len(self.times),
            "step_minutes": self.step_minutes,
            "results": [
                {
                    "code": result.code,
                    "name": result.name,
                    "met": result.met,
                    "not_met": result.not_met,
                    "unknown": result.unknown,
                    "no_criterion": result.no_criterion,
                    "periods": [
                        {"from": iso(each.start), "to": iso(each.end), "steps": each.steps}
                        for each in result.periods
                    ],
                    "reasons": [{"text": text, "steps": steps} for text, steps in result.reasons.items()],
                    "missing": list(result.missing),
                    "partial": result.partial,
                }
                for result in self.results
            ],
            "warnings": list(self.warnings),
            "notes": list(self.notes),
            "notice": self.notice,
            "credit": self.credit,
        }

    def to_svg(self) -> str:
        """The series with the thresholds and the periods, as `kijun replay --plot` draws them."""
        return plot.svg(self._chart)


def iso(time: datetime.date) -> str:
    return time.isoformat(timespec="minutes") if isinstance(time, datetime.datetime) else str(time)


def replay_area(
    catalog: Catalog,
    area: str,
    sources: Sequence[Path | DataFrameLike],
    *,
    station: str = "",
    zone_words: Sequence[str] = (),
    as_of: datetime.date | None = None,
    reference: Path | None = None,
    language: str = "en",
) -> ReplayReport:
    """Judges observations by the edition in force on their last day, or else on `as_of`.

    Raises InputError for a file that cannot be used, and KijunError for a bad area or zone.
    """
    found = catalog.find_area(area)
    known = stations.known_stations(catalog, reference)
    # Reading the files needs a table, which says what their columns can mean. But choosing the edition needs
    # the files' dates. So we read them with one edition, and again if their dates call for another.
    tried = catalog.edition(found, as_of)
    series = read_series(sources, tried, station, language)
    days = series.days()
    chosen = choose_edition(catalog, found, days[-1], as_of=as_of)
    if chosen.edition.table.as_of != tried.table.as_of:
        series = read_series(sources, chosen.edition, station, language)
    far, near = stations.whereabouts(chosen.edition, series.station, known, language)
    series.warnings[:0] = [*edition_warnings(chosen, days, language), *far]
    series.notes += near
    report = judge(chosen.edition, series, zone_words, language)
    return replace(report, edition_status=edition_status(chosen, days))


def judge(edition: Edition, series: StationSeries, zone_words: Sequence[str], language: str) -> ReplayReport:
    """Evaluates every warning kind of one edition on one series. Raises KijunError for a bad zone."""
    place = zones.read_place(edition, zone_words, {})
    kinds, measures = prepared(edition), Measures(series)
    own, others = stations.own_and_other_stations(edition, series.station)
    # The values are from the file's station, unless the user named one of the table's stations as a zone.
    if not (own | others) & place.inside:
        place = replace(place, inside=place.inside | own, outside=frozenset(others))
    observed = Observed(series, measures, edition.waters, language)
    times = tuple(moment(end, series.daily) for end in series.ends)
    results = tuple(
        _result(code, observed.judge(kinds, code, place), series, times, language) for code in kinds
    )
    compared = {code: limits for code, kind in kinds.items() if (limits := _compared(kind, measures))}
    warnings, notes = warnings_and_notes(edition, language)
    warnings += tuple(series.warnings)
    if not own:
        warnings += tuple(stations.stand_in_warnings(compared, series.station, language))
    notes += tuple(_reading_notes(kinds, results, language))
    methods = [message(language, f"replay.method.{method}") for method in measures.methods]
    notice, credit = message(language, "replay.notice"), notices.CREDIT[language]
    chart = plot.TimelineChart(
        title=title(edition.area.name, edition.table.as_of, series.station, language),
        series=series,
        measures=measures,
        thresholds={
            code: [leaf for leaf in limits if _may_apply(leaf, kinds[code], place)]
            for code, limits in compared.items()
        },
        verdicts={
            each.code: [(run.verdict, run.steps) for run in each.timeline]
            for each in results
            if each.code in compared
        },
        warnings=warnings,
        footer=(*notes, notice, credit),
        language=language,
    )
    return ReplayReport(
        area=edition.area.key,
        area_name=edition.area.name,
        as_of=edition.table.as_of,
        station=series.station,
        step_minutes=series.step,
        times=times,
        results=results,
        compared=tuple(each.code for each in results if each.code in compared or each.met or each.not_met),
        warnings=warnings,
        notes=(*notes, *series.notes, *methods),
        notice=notice,
        credit=credit,
        _chart=chart,
    )


def _reading_notes(
    kinds: dict[str, PreparedKind], results: Sequence[ReplayResult], language: str
) -> Iterator[str]:
    """Says which verdicts rest on a partly read cell, and which on a person's restatement."""
    for result in results:
        if result.partial:
            yield f"{phrases.kind_name(result.code, language)}: {read_in_part(kinds[result.code], language)}"
    for code, kind in kinds.items():
        for text in restated(kind, language).values():
            yield f"{phrases.kind_name(code, language)}: {text}"


def title(area: str, as_of: datetime.date, station: str, language: str) -> str:
    text = message(language, "replay.title", area=area, as_of=as_of)
    if station:
        text += message(language, "replay.station", station=station)
    return text


def _compared(kind: PreparedKind, measures: Measures) -> list[Threshold]:
    """Returns the kind's own thresholds for which the files have values."""
    trees = filter(None, map(tree_of, kind.criteria))
    limits = (leaf.threshold for tree in trees for leaf in leaves_in_context(tree))
    return [leaf for leaf in limits if measures.get(names.value_name(leaf.quantity, leaf.window_hours))]


def _may_apply(leaf: Threshold, kind: PreparedKind, place: zones.StatedPlace) -> bool:
    """Says whether a threshold is for a zone that the place may be in. Only those are drawn."""
    positions = kind.positions(place)
    return not (leaf.zone and positions) or any(leaf.zone in position for position in positions)


def _result(
    code: str, steps: Steps, series: StationSeries, times: Sequence[datetime.date], language: str
) -> ReplayResult:
    codes = steps.codes or [0] * len(times)
    verdicts = [verdict_of(outcome) for outcome in steps.outcomes]
    counts, reasons = Counter[Verdict](), Counter[str]()
    for index, count in Counter(codes).items():
        counts[verdicts[index]] += count
        reasons.update(dict.fromkeys(steps.outcomes[index].reasons, count))
    ends = series.ends
    # A new period starts where the verdict changes, and after a gap in the data.
    starts = [
        index
        for index in range(len(ends))
        if not index
        or verdicts[codes[index]] is not verdicts[codes[index - 1]]
        or ends[index] - ends[index - 1] > series.step
    ]
    return ReplayResult(
        code=code,
        name=vocabulary.kinds()[code].label[language],
        met=counts[Verdict.MET],
        not_met=counts[Verdict.NOT_MET],
        unknown=counts[Verdict.UNKNOWN],
        no_criterion=counts[Verdict.NO_CRITERION],
        reasons=dict(reasons.most_common()),
        missing=tuple(dict.fromkeys(name for outcome in steps.outcomes for name in outcome.missing)),
        partial=any(outcome.partial for outcome in steps.outcomes),
        timeline=tuple(
            Period(times[first], times[last - 1], last - first, verdicts[codes[first]])
            for first, last in zip(starts, [*starts[1:], len(ends)], strict=True)
        ),
    )
