"""Draws a replay as one SVG image, for `kijun replay --plot`.

From the top, the image has the title, any warnings, a strip of verdicts for each warning kind, a panel for
each quantity with its thresholds, and the notes. All share one time axis. The SVG is written by hand so that
Kijun needs no plotting library.
"""

import datetime
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from itertools import count

from kijun import vocabulary
from kijun.check import names
from kijun.check.verdicts import Verdict
from kijun.model.conditions import Threshold
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.readers.observations.records import DAY, HOUR, moment
from kijun.replay.measures import Bounds, Measures
from kijun.replay.series import StationSeries
from kijun.text import terminal_text

_WIDTH, _LEFT, _RIGHT = 1200, 60, 800
_PANEL, _LINE = 120, 16
# Bounds that are closer together than this are drawn as a value, and wider ones as a pale range.
_AS_GOOD_AS_EXACT = Decimal("0.4")
_INK, _SERIES, _RANGE = "#1b1f24", "#0b5cad", "#b9d3ee"
# JMA's colours for the tiers, with the advisory's yellow darkened to show on white.
_TIERS = {
    "advisory": "#c99700",
    "warning": "#e02400",
    "urgent-warning": "#aa00aa",
    "emergency-warning": "#0c000c",
}
_VERDICTS = {Verdict.NOT_MET: "#e3f0e6", Verdict.UNKNOWN: "url(#unknown)", Verdict.MET: _TIERS["advisory"]}
# The spacings, in minutes, that the time axis can have. A longer series is marked by months.
_TICKS = (10, 30, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 14 * DAY)


@dataclass(frozen=True)
class TimelineChart:
    """Everything that is drawn.

    `thresholds` and `verdicts` are keyed by the warning kind's code. Each verdict comes with the number of
    steps in a row that have it.
    """

    title: str
    series: StationSeries
    measures: Measures
    thresholds: Mapping[str, Sequence[Threshold]]
    verdicts: Mapping[str, Sequence[tuple[Verdict, int]]]
    warnings: Sequence[str]
    footer: Sequence[str]
    language: str


def svg(chart: TimelineChart) -> str:
    canvas = _Canvas(chart)
    canvas.text(_LEFT, 28, chart.title, 'font-size="17" font-weight="bold"')
    canvas.warnings()
    canvas.strips()
    panels: dict[str, list[tuple[str, Threshold]]] = {}
    for code, limits in chart.thresholds.items():
        for leaf in limits:
            panels.setdefault(names.value_name(leaf.quantity, leaf.window_hours), []).append((code, leaf))
    for name, own in panels.items():
        canvas.panel(name, own)
    for text in (message(chart.language, "replay.plot.key"), *chart.footer):
        for line in _wrapped(text):
            canvas.top += _LINE
            canvas.text(_LEFT, canvas.top, line, 'fill="#50565e"')
    height = canvas.top + 2 * _LINE
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}"'
            f' viewBox="0 0 {_WIDTH} {height}"'
            f' role="img" xml:lang="{chart.language}" font-family="sans-serif" font-size="12" fill="{_INK}">',
            f"<title>{_plain(chart.title)}</title>",
            '<pattern id="unknown" width="4" height="4" patternUnits="userSpaceOnUse">'
            '<path d="M0 4L4 0" stroke="#8a8f98"/></pattern>',
            '<rect width="100%" height="100%" fill="#fff"/>',
            *canvas.parts,
            "</svg>\n",
        ]
    )


def _plain(text: str) -> str:
    """Escapes text for XML, which cannot hold control characters, U+FFFE or U+FFFF."""
    return escape(terminal_text(text).translate({0xFFFE: None, 0xFFFF: None}))


def _wrapped(text: str, columns: int = 165) -> Iterator[str]:
    """Breaks text into lines, since SVG does not. English is broken at a space, and Japanese anywhere."""
    while text:
        width = end = 0
        while end < len(text) and width < columns:
            # Fonts for Japanese draw signs such as ℃ and → wide, though a terminal counts them as narrow.
            width += 1 if text[end].isascii() else 2
            end += 1
        if end < len(text) and text[end].isascii():
            end = text.rfind(" ", end // 2, end) + 1 or end
        yield text[:end]
        text = text[end:]


def _colour(code: str) -> str:
    return _TIERS[vocabulary.kinds()[code].tier.notation]


class _Canvas:
    """Collects the SVG's elements from the top down. `top` is where the next part goes.

    It draws by pixel columns and not by steps, so a longer series does not make a larger file.
    """

    def __init__(self, chart: TimelineChart) -> None:
        self._chart = chart
        self._start = chart.series.ends[0] - chart.series.step
        self._span = chart.series.ends[-1] - self._start
        self._spans = [self._pixels(end) for end in chart.series.ends]
        self._ticks = [*self._time_ticks()]
        self.parts: list[str] = []
        self.top = 48

    def _x(self, minute: int) -> int:
        return _LEFT + (minute - self._start) * (_RIGHT - _LEFT) // self._span

    def _pixels(self, end: int) -> range:
        left = min(self._x(end - self._chart.series.step), _RIGHT - 1)
        return range(left, max(left + 1, self._x(end)))

    def _time_ticks(self) -> Iterator[tuple[int, str]]:
        series = self._chart.series
        last = self._start + self._span
        every = next((each for each in _TICKS if each >= series.step and self._span <= 7 * each), 0)
        if every:
            first = self._start + -self._start % every  # The next multiple of the spacing.
            for minute in range(first, last + 1, every):
                form = "%Y-%m-%d" if minute % DAY == 0 else "%H:%M"
                yield self._x(minute), moment(minute, False).strftime(form)
            return
        months = next(
            each for each in (1, 2, 3, 6, *range(12, 99_999, 12)) if self._span <= 9 * each * 31 * DAY
        )
        for month in count(moment(self._start, False).year * 12, months):
            minute = datetime.date(month // 12, month % 12 + 1, 1).toordinal() * DAY
            if minute > last:
                return
            if minute >= self._start:
                yield self._x(minute), f"{month // 12}-{month % 12 + 1:02}"

    def text(self, x: float, y: float, text: str, style: str = "") -> None:
        self.parts.append(f'<text x="{x:.0f}" y="{y:.0f}" {style}>{_plain(text)}</text>')

    def _boxes(self, columns: Mapping[int, tuple[float, float]], fill: str) -> None:
        """Fills each pixel column from a top to a bottom, joining neighbours that are alike."""
        boxes: list[tuple[int, int, int, int]] = []
        for x, (top, bottom) in sorted(columns.items()):
            y, height = round(top), max(round(bottom - top), 2)
            left = x
            if boxes and boxes[-1][1:] == (x, y, height):
                left = boxes.pop()[0]  # The box before ends here and is just as high, so widen it.
            boxes.append((left, x + 1, y, height))
        if path := "".join(f"M{left} {y}H{right}v{height}H{left}z" for left, right, y, height in boxes):
            self.parts.append(f'<path d="{path}" fill="{fill}"/>')

    def _frame(self, height: int) -> None:
        bottom = self.top + height
        grid = "".join(f"M{x} {self.top}V{bottom + 4}" for x, _ in self._ticks)
        self.parts.append(f'<path d="{grid}M{_LEFT} {bottom}H{_RIGHT}" stroke="#000" stroke-opacity=".15"/>')
        for x, label in self._ticks:
            self.text(x, bottom + _LINE, label, 'text-anchor="middle" fill="#50565e"')

    def warnings(self) -> None:
        """Draws the warnings. They come first, since they may say that the table or station is wrong."""
        for warning in self._chart.warnings:
            for line in _wrapped(f"! {warning}"):
                self.text(_LEFT, self.top + 4, line, 'fill="#a31a00"')
                self.top += _LINE

    def strips(self) -> None:
        """Draws the key to the colours, and a strip of verdicts for each warning kind."""
        chart, x = self._chart, _LEFT
        for verdict, fill in reversed(_VERDICTS.items()):
            self._boxes(dict.fromkeys(range(x, x + 24), (self.top, self.top + 12)), fill)
            self.text(x + 30, self.top + 10, message(chart.language, f"checked.heading.{verdict}"))
            x += 140
        self.top += 24
        for row, (code, runs) in enumerate(chart.verdicts.items()):
            top, verdicts = self.top + row * 20, [verdict for verdict, steps in runs for _ in range(steps)]
            for verdict, fill in _VERDICTS.items():
                spans = {span for span, each in zip(self._spans, verdicts, strict=True) if each is verdict}
                columns = dict.fromkeys((x for span in spans for x in span), (top, top + 14))
                self._boxes(columns, _colour(code) if verdict is Verdict.MET else fill)
            met, unknown = verdicts.count(Verdict.MET), verdicts.count(Verdict.UNKNOWN)
            label = message(
                chart.language, "replay.plot.met", kind=phrases.kind_name(code, chart.language), met=met
            )
            if unknown:
                label += message(chart.language, "replay.plot.unknown", unknown=unknown)
            self.text(_RIGHT + 10, top + 11, label, 'font-weight="bold"' if met else "")
        self._frame(20 * len(chart.verdicts))
        self.top += 20 * len(chart.verdicts) + 30

    def panel(self, name: str, limits: Sequence[tuple[str, Threshold]]) -> None:
        """Draws one quantity over time, with its thresholds. `limits` pairs each with its kind's code."""
        language, measure = self._chart.language, self._chart.measures.get(name)
        assert measure
        unit = vocabulary.quantities()[limits[0][1].quantity].symbol
        self.text(
            _LEFT,
            self.top + 14,
            names.label(name, language) + phrases.in_parentheses(unit, language),
            'font-weight="bold"',
        )
        self.top += 24
        traces = measure.peaks or (measure.always,)
        values = {value for trace in traces for bounds in {*trace} for value in bounds if value.is_finite()}
        if name == "visibility":
            # A clear day is a hundred times the threshold, which would flatten all that matters.
            values = {min(value, 4 * max(leaf.value for _, leaf in limits)) for value in values}
        ticks = _value_ticks([*map(float, values), *(float(leaf.value) for _, leaf in limits)])
        height = max(_PANEL, _LINE * len(limits))

        def y(value: float) -> float:
            share = (value - ticks[0]) / (ticks[-1] - ticks[0])
            return self.top + height * (1 - min(1, max(0, share)))

        for tick in ticks:
            self.text(_LEFT - 6, y(tick) + 4, f"{tick:g}", 'text-anchor="end" fill="#50565e"')
        for exact, fill in ((False, _RANGE), (True, _SERIES)):
            for trace in traces:
                ranges = self._ranges(trace, exact).items()
                self._boxes({x: (y(high) - 1, y(low) + 1) for x, (low, high) in ranges}, fill)
        self._frame(height)
        self._threshold_lines(limits, y, height)
        self.top += height + 30

    def _threshold_lines(
        self, limits: Sequence[tuple[str, Threshold]], y: Callable[[float], float], height: int
    ) -> None:
        """Draws a dashed line for each threshold. Labels move up or down so that they do not overlap."""
        language = self._chart.language
        ordered = sorted(dict.fromkeys(limits), key=lambda pair: -pair[1].value)
        label_y = self.top - _LINE + 0.0
        for index, (code, leaf) in enumerate(ordered):
            level = y(float(leaf.value))
            label_y = min(max(level, label_y + _LINE), self.top + height - _LINE * (len(ordered) - 1 - index))
            path = f"M{_LEFT} {level:.0f}H{_RIGHT}L{_RIGHT + 18} {label_y:.0f}"
            self.parts.append(
                f'<path d="{path}" fill="none" stroke="{_colour(code)}" stroke-dasharray="6 3"/>'
            )
            words = (phrases.kind_name(code, language), leaf.zone, phrases.limit(leaf, language))
            self.text(_RIGHT + 22, label_y + 4, " ".join(filter(None, words)))

    def _ranges(self, trace: Sequence[Bounds], exact: bool) -> dict[int, tuple[float, float]]:
        """Returns the lowest and highest value in each pixel column. A gap in the data has none.

        With `exact` it takes the steps whose value is known, and otherwise those that only have bounds.
        """
        ranges: dict[int, tuple[float, float]] = {}
        before: tuple[int, float] | None = None
        for span, (low, high) in zip(self._spans, trace, strict=True):
            if not (high - low).is_finite() or (high - low < _AS_GOOD_AS_EXACT) != exact:
                before = None
                continue
            for x in span:
                # The first pixel of a value stretches to the value before it, so that they form a line.
                back = [before[1]] if exact and before and before[0] >= x - 1 else []
                found = (float(low), float(high), *ranges.get(x, ()), *back)
                ranges[x], before = (min(found), max(found)), (x, float(low))
        return ranges


def _value_ticks(values: Sequence[float]) -> list[float]:
    """Returns about five round numbers that span the values and zero."""
    low, high = min(0, *values), max(values)
    size = 10.0 ** math.floor(math.log10(max(high - low, 1) / 4))
    size *= next(factor for factor in (1, 2, 5, 10) if high - low <= 4 * size * factor)
    return [index * size for index in range(math.floor(low / size), math.floor(high / size) + 2)]
