"""When past observations met an area's criteria."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.evaluation import PreparedKind, prepared
from kijun.check.verdicts import Verdict, restated, verdict_of, warnings_and_notes
from kijun.logic.leaves import leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Threshold
from kijun.model.spelling import name_key
from kijun.model.tables import nodes_of, tree_of
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.readers.observations.records import moment
from kijun.replay import plot
from kijun.replay.evidence import Observed, Steps
from kijun.replay.measures import Measures
from kijun.replay.series import Frame, Series, read_series, station_key
from kijun.vocabulary import notices


@dataclass(frozen=True)
class Period:
    """Adjacent steps with one verdict, from the first to the last. Each is a date, or a time in Japan."""

    start: datetime.date
    end: datetime.date
    steps: int
    verdict: Verdict


@dataclass(frozen=True)
class ReplayResult:
    """How many steps got each verdict for one warning kind.

    `timeline` holds the periods of every verdict. `reasons` counts the unknown steps that each cause left
    open, and `missing` holds the names, and "zone", that could settle some of them.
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

    @property
    def periods(self) -> tuple[Period, ...]:
        """When the criterion was met."""
        return tuple(period for period in self.timeline if period.verdict is Verdict.MET)

    @property
    def verdicts(self) -> list[Verdict]:
        """One for each of the report's `times`."""
        return [period.verdict for period in self.timeline for _ in range(period.steps)]


@dataclass(frozen=True)
class ReplayReport:
    """One result for each warning kind, highest tier first.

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
    _chart: plot.Chart = field(repr=False, compare=False)

    def result(self, code: str) -> ReplayResult:
        """The result for a warning kind's code, such as "15". Raises KeyError for any other text."""
        return {result.code: result for result in self.results}[code]

    def to_json(self) -> dict[str, Any]:
        """The report as `kijun replay --json` prints it."""
        return {
            "area": self.area,
            "area_name": self.area_name,
            "as_of": str(self.as_of),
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


def replay(
    edition: Edition,
    sources: Sequence[Path | Frame],
    *,
    station: str = "",
    zone_words: Sequence[str] = (),
    language: str = "en",
) -> ReplayReport:
    """Raises InputError for a file that cannot be used, and KijunError for a bad zone or past a limit."""
    place = zones.read_place(edition, zone_words, {})
    series = read_series(sources, edition, station, language)
    kinds, measures = prepared(edition), Measures(series)
    own, others = _stations(edition, series.station)
    if not (own | others) & place.inside:
        place = replace(place, inside=place.inside | own, outside=frozenset(others))
    observed = Observed(series, measures, edition.waters, language)
    times = tuple(moment(end, series.daily) for end in series.ends)
    results = tuple(
        _result(code, observed.judge(kinds, code, place), series, times, language) for code in kinds
    )
    compared = {code: limits for code, kind in kinds.items() if (limits := _compared(kind, measures))}
    warnings, notes = warnings_and_notes(edition, language)
    warnings += (*series.warnings, *_other_stations(compared, own, series.station, language))
    notes += tuple(
        f"{phrases.kind_name(code, language)}: {text}"
        for code, kind in kinds.items()
        for text in restated(kind, language).values()
    )
    notes += tuple(message(language, f"replay.method.{method}") for method in measures.methods)
    notice, credit = message(language, "replay.notice"), notices.CREDIT[language]
    chart = plot.Chart(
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
        footer=(*warnings, *notes[: len(notes) - len(measures.methods)], notice, credit),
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
        notes=notes,
        notice=notice,
        credit=credit,
        _chart=chart,
    )


def title(area: str, as_of: datetime.date, station: str, language: str) -> str:
    at = message(language, "replay.station", station=station) * bool(station)
    return message(language, "replay.title", area=area, as_of=as_of) + at


def _stations(edition: Edition, station: str) -> tuple[set[str], set[str]]:
    """The table's words for the file's station, and the stations that it surely is not."""
    nodes = nodes_of(edition.table.criteria)
    named = {word for node in nodes if isinstance(node, Threshold) for word in node.stations}
    key = station_key(station, edition.stations)
    own = {word for word in named if station_key(word, ()) == key}
    if key.isdigit():
        # It may be the number of any station whose number is not known.
        return own, {each.name for each in edition.stations if each.amedas_id} & named
    # A name in romaji, or one that another begins with (成田, 成田航空地方気象台), may be that station's.
    return own, {word for word in named - own if not key.isascii() and not name_key(word).startswith(key)}


def _compared(kind: PreparedKind, measures: Measures) -> list[Threshold]:
    """The kind's own thresholds that the files have values for."""
    trees = filter(None, map(tree_of, kind.criteria))
    limits = (leaf.threshold for tree in trees for leaf in leaves_in_context(tree))
    return [leaf for leaf in limits if measures.get(names.value_name(leaf.quantity, leaf.window_hours))]


def _may_apply(leaf: Threshold, kind: PreparedKind, place: zones.Place) -> bool:
    positions = kind.positions(place)
    return not (leaf.zone and positions) or any(leaf.zone in position for position in positions)


def _other_stations(
    compared: dict[str, list[Threshold]], own: set[str], station: str, language: str
) -> Iterator[str]:
    kinds: dict[tuple[str, ...], list[str]] = {}
    for code, limits in compared.items():
        # Where the station has a threshold of its own, those of other stations are not compared.
        has_own = {(leaf.quantity, leaf.window_hours) for leaf in limits if own.intersection(leaf.stations)}
        others = (leaf for leaf in limits if (leaf.quantity, leaf.window_hours) not in has_own)
        named = (word for leaf in others for word in leaf.stations)
        if words := tuple(dict.fromkeys(named)):
            kinds.setdefault(words, []).append(phrases.kind_name(code, language))
    for words, called in kinds.items():
        yield message(
            language,
            "replay.other-station" if station else "replay.no-station",
            kind=phrases.listed(called, language),
            named=phrases.listed(words, language),
            station=station,
        )


def _result(
    code: str, steps: Steps, series: Series, times: Sequence[datetime.date], language: str
) -> ReplayResult:
    codes = steps.codes or [0] * len(times)
    verdicts = [verdict_of(outcome) for outcome in steps.outcomes]
    counts, reasons = Counter[Verdict](), Counter[str]()
    for index, count in Counter(codes).items():
        counts[verdicts[index]] += count
        reasons.update(dict.fromkeys(steps.outcomes[index].reasons, count))
    ends = series.ends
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
        timeline=tuple(
            Period(times[first], times[last - 1], last - first, verdicts[codes[first]])
            for first, last in zip(starts, [*starts[1:], len(ends)], strict=True)
        ),
    )
