"""The list of warning kinds, and each kind's ranking of areas."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from kijun import vocabulary
from kijun.model.areas import Area
from kijun.prose.phrases import aside
from kijun.site.content import Content
from kijun.site.links import LANGUAGES, Links
from kijun.site.maps import Box, Outline, graticule, view_of
from kijun.site.pages.base import Page, place_name
from kijun.site.ranking import Entry, Ranking, Series

_SHADES = 5


class KindsPage(Page):
    template = "kinds.html"


@dataclass(frozen=True)
class Bar:
    """One value of a series. `start`, `length` and `zero` are percentages of the chart's width."""

    value: Decimal
    entries: list[Entry]
    start: float
    length: float
    zero: float
    shade: int


@dataclass(frozen=True)
class Chart:
    """`mapped` holds the areas that have a boundary. One with several values has the easiest to reach."""

    series: Series
    bars: list[Bar]
    mapped: dict[str, Bar]


class KindPage(Page):
    template = "kind.html"

    def __init__(self, content: Content, kind: vocabulary.Kind) -> None:
        self.content = content
        self.kind = kind
        self.areas: dict[str, Area] = content.areas()
        self.ranking: Ranking = content.ranking(kind)
        self.charts = [self._chart(series) for series in self.ranking.series]

    def _chart(self, series: Series) -> Chart:
        low, high = min(Decimal(0), *series.steps), max(Decimal(0), *series.steps)

        def percent(value: Decimal) -> float:
            return round(100 * float(value) / float(high - low or 1), 1)

        last = max(len(series.steps) - 1, 1)
        bars = [
            Bar(
                value,
                entries,
                percent(min(value, Decimal(0)) - low),
                percent(abs(value)),
                percent(-low),
                round(step * (_SHADES - 1) / last),
            )
            for step, (value, entries) in enumerate(series.steps.items())
        ]
        outlines = self.content.outlines()
        drawn = {
            entry.area_key: bar
            for bar in reversed(bars)
            for entry in bar.entries
            if entry.area_key in outlines
        }
        return Chart(series, bars, drawn)

    @cached_property
    def has_zones(self) -> bool:
        return any(series.measure.zone_class or series.measure.zone for series in self.ranking.series)

    def link(self, key: str, links: Links) -> tuple[str, str]:
        """The address of this kind's row on an area's page, and a name that no other area has."""
        area, language = self.areas[key], links.language
        name = place_name(area, language)
        if self._namesakes[language][name] > 1:
            name += aside(place_name(area.region, language), language)
        return links.page(f"id/area/{key}", f"kind-{self.kind.code}"), name

    @cached_property
    def _namesakes(self) -> dict[str, Counter[str]]:
        return {tag: Counter(place_name(area, tag) for area in self.areas.values()) for tag in LANGUAGES}

    @cached_property
    def outlines(self) -> dict[str, Outline]:
        """Those that a map on this page draws."""
        keys = {key for chart in self.charts for key in chart.mapped}
        return {key: found for key, found in self.content.outlines().items() if key in keys}

    @cached_property
    def view(self) -> Box:
        """Every map shows all the areas of the dataset, so that two maps can be compared."""
        return view_of(self.content.outlines().values())

    @cached_property
    def graticule(self) -> tuple[dict[int, int], dict[int, int]]:
        return graticule(self.view)
