"""The list of warning kinds, and each kind's rankings and maps.

The path kinds/05/34/{question} ranks the areas of prefecture 34 by one question about kind 05. Without
the prefecture it ranks all Japan, and without the question it takes the commonest. `site.ranking`
explains what a question is.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from kijun import vocabulary
from kijun.errors import KijunError
from kijun.model.areas import Prefecture, local_government_code, prefectures
from kijun.model.spelling import name_key
from kijun.prose.messages import bilingual
from kijun.prose.phrases import in_parentheses
from kijun.site.checking import Parameters
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.maps import Sheet
from kijun.site.pages.base import Page, place_name
from kijun.site.ranking import RankedThreshold, RankedValues

_SHADES = 5
# A page with more areas than this counts them by prefecture instead of naming them.
_MOST_NAMED = 250
# It still names the areas that share a value if there are no more of them than this.
_RARE = 6
# How many questions the page for all Japan links to.
_MOST_QUESTIONS = 16
_TOWN = re.compile(" (?:City|Town|Village|Ward)")


class KindsPage(Page):
    template = "kinds.html"


@dataclass(frozen=True)
class Bar:
    """One value of a series. `share` is its number of areas as a percentage of the commonest value's."""

    value: Decimal
    entries: list[RankedThreshold]
    keys: list[str]
    share: float
    shade: int


class KindPage(Page):
    """One question about one kind, for all Japan or for one prefecture: a ranking and its map."""

    template = "kind.html"

    def __init__(
        self, content: SiteContent, kind: vocabulary.Kind, prefecture: Prefecture | None = None
    ) -> None:
        self.content = content
        self.kind = kind
        self.prefecture = prefecture
        self.code = prefecture.code if prefecture else ""
        self.areas = content.areas_in(self.code)
        self.ranking = content.ranking(kind, self.code)
        self.series: RankedValues | None = next(iter(self.ranking.series), None)

    @classmethod
    def find(cls, content: SiteContent, kind: vocabulary.Kind, words: list[str]) -> "KindPage | None":
        """`words` follow the kind in a path: a prefecture's two digits, then a question, each optional."""
        prefecture = prefectures().get(words[0]) if words else None
        page = cls(content, kind, prefecture)
        rest = words[1:] if prefecture else words
        if not rest:
            return page
        page.series = next((each for each in page.ranking.series if [each.question.key] == rest), None)
        return page if page.series else None

    def questions(self, prefecture: str) -> list[RankedValues]:
        """The questions that a page links to.

        All Japan has too many to list. Its rare ones can be found on their prefectures' pages.
        """
        series = self.content.ranking(self.kind, prefecture).series
        return series if prefecture else series[:_MOST_QUESTIONS]

    def path(self, prefecture: str, series: RankedValues | None) -> str:
        """The page of that question in that prefecture, or that of the commonest one there."""
        keys = [each.question.key for each in self.questions(prefecture)]
        question = series.question.key if series and series.question.key in keys[1:] else ""
        return "/".join(filter(None, ("kinds", self.kind.code, prefecture, question)))

    def paths_below(self) -> Iterator[str]:
        """Every question in every prefecture. Only the kind's first page lists them, so each comes once."""
        first = self.path("", None)
        if self.path(self.code, self.series) == first:
            for code in ("", *self.content.prefectures()):
                others = self.questions(code)[1:]
                paths = (self.path(code, each) for each in (None, *others))
                yield from (path for path in paths if path != first)

    @cached_property
    def bars(self) -> list[Bar]:
        steps = self.series.steps if self.series else {}
        keys = {value: list(dict.fromkeys(each.area_key for each in steps[value])) for value in steps}
        most, count = max(map(len, keys.values()), default=0), len(steps)
        return [
            Bar(
                value, steps[value], keys[value], round(100 * len(keys[value]) / most, 1), _shade(step, count)
            )
            for step, value in enumerate(steps)
        ]

    def legend(self) -> dict[int, tuple[Decimal, Decimal]]:
        """The lowest and the highest value that each shade stands for."""
        values = {
            bar.shade: [each.value for each in self.bars if each.shade == bar.shade] for bar in self.bars
        }
        return {shade: (min(found), max(found)) for shade, found in values.items()}

    @cached_property
    def sheet(self) -> Sheet | None:
        return self.content.sheet(self.code) if self.series else None

    @cached_property
    def fills(self) -> dict[str, list[str]]:
        """The keys of the areas that the map colours, by CSS class.

        An area with several values takes the shade of the easiest to reach.
        One in doubt is hatched instead.
        """
        classes = {key: f"shade-{bar.shade}" for bar in reversed(self.bars) for key in bar.keys}
        unranked = self.ranking.unranked
        classes |= dict.fromkeys([*unranked.get("doubtful", []), *unranked.get("text_only", [])], "doubtful")
        if self.prefecture:
            classes = dict.fromkeys(self.areas, "no-value") | classes
        return {
            name: [key for key in classes if classes[key] == name] for name in sorted(set(classes.values()))
        }

    def unranked(self) -> dict[str, list[str]]:
        """The keys of the areas that this ranking does not fully describe, by the reason.

        "other_question" is for an area whose thresholds all answer other questions.
        """
        reasons = self.ranking.unranked
        named = set(self.series.by_area if self.series else ()).union(*reasons.values())
        others = [key for key in self.areas if key not in named]
        return reasons | ({"other_question": others} if others else {})

    def names(self, language: str) -> dict[str, str]:
        """Each area's name without "City" or "Town", to write on the map."""
        return {key: _TOWN.sub("", place_name(area, language)) for key, area in self.areas.items()}

    def by_prefecture(self, keys: Collection[str]) -> dict[str, int]:
        """How many of these areas each prefecture has; nothing if the page names them instead."""
        if self.prefecture or len(self.areas) <= _MOST_NAMED or len(keys) <= _RARE:
            return {}
        counts = Counter(map(self.content.prefecture_of, keys))
        return {code: counts[code] for code in sorted(counts) if code}

    def named(self, keys: Collection[str]) -> list[str]:
        """The areas that `by_prefecture` does not count."""
        counted = self.by_prefecture(keys)
        return [key for key in keys if self.content.prefecture_of(key) not in counted]

    def link(self, key: str, links: Links) -> tuple[str, str]:
        """The address of this kind's row on an area's page, and a name that no other area here has."""
        area, language = self.areas[key], links.language
        name = place_name(area, language)
        if self._namesakes[name] > 1:
            name += in_parentheses(place_name(area.region, language), language)
        return links.page(f"id/area/{key}", f"kind-{self.kind.code}"), name

    @cached_property
    def _namesakes(self) -> Counter[str]:
        return Counter(name for area in self.areas.values() for name in {area.name, area.name_en})


def chosen_prefecture(parameters: Parameters) -> list[str]:
    """The words of a path that `?prefecture=` stands for. It takes a code or a name."""
    text = name_key(parameters.get("prefecture", [""])[0])
    for code, each in prefectures().items():
        names = (each.name, each.name[:-1], each.name_en, code, code.lstrip("0"), f"{code}000", f"{code}0000")
        if text in map(name_key, (*names, local_government_code(f"{code}000"))):
            return [code]
    if text:
        raise KijunError(bilingual("kind.no_prefecture", text=text[:50]))
    return []


def _shade(step: int, count: int) -> int:
    """The shade of value number `step` of `count`. A few values get shades far apart; many share them."""
    return step * _SHADES // count if count > _SHADES else round(step * (_SHADES - 1) / max(count - 1, 1))
