"""Shows areas side by side.

`ComparePage` sets their criteria out in full. `Headlines` is the short table of wind, snow and wave
thresholds on the page of a region, a prefecture or a group.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from kijun import vocabulary
from kijun.dataset.resolver import LONGEST_NAME
from kijun.errors import AreaError, KijunError
from kijun.logic.caveats import caveats
from kijun.logic.sameness import differences
from kijun.model.areas import Area, Edition
from kijun.model.conditions import Comparator
from kijun.model.tables import Criterion
from kijun.prose.messages import bilingual
from kijun.prose.phrases import in_parentheses
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.pages.base import Page
from kijun.site.ranking import RankedThreshold, RankingQuestion, rank

MOST_AREAS = 30
# The phenomena that `Headlines` shows, and the one quantity that it shows for each.
_HEADLINES = {"wind": "mean-wind-speed", "heavy-snow": "snowfall", "high-waves": "significant-wave-height"}


@dataclass(frozen=True)
class ComparisonCell:
    """One area's criteria for one kind. `differs` is true if they mean other than the first area's."""

    edition: Edition
    criteria: list[Criterion]
    differs: bool
    doubtful: bool


class ComparePage(Page):
    """A table with a column for each area.

    `problems` has the error for each name that is not exactly one area. The others are still compared.
    """

    template = "compare.html"

    def __init__(
        self, content: SiteContent, areas: Sequence[Area], problems: Mapping[str, KijunError] | None = None
    ) -> None:
        self.content = content
        self.areas = areas
        self.problems = problems or {}

    @classmethod
    def of_names(cls, content: SiteContent, names: Sequence[str]) -> "ComparePage":
        names = list(dict.fromkeys(filter(None, map(str.strip, names))))
        if len(names) > MOST_AREAS:
            raise KijunError(bilingual("compare.too_many", count=MOST_AREAS))
        areas, problems = {}, {}
        for name in names:
            try:
                area = content.catalog.find_area(name)
                areas[area.key] = area
            except AreaError as error:
                problems[name] = error
        return cls(content, list(areas.values()), problems)

    @cached_property
    def editions(self) -> list[Edition]:
        return [self.content.current_edition(area) for area in self.areas]

    @cached_property
    def rows(self) -> dict[vocabulary.Kind, list[ComparisonCell]]:
        """A row for each kind that has the areas' own numbers, then for any other on which they differ."""
        changed = [differences(self.editions[0].table, each.table) for each in self.editions]
        rows = {
            kind: [
                ComparisonCell(
                    each,
                    [row for row in each.table.criteria if row.kind == code],
                    code in codes,
                    bool(caveats(each, code)),
                )
                for each, codes in zip(self.editions, changed, strict=True)
            ]
            for code, kind in vocabulary.kinds().items()
        }
        shown = [
            kind for kind, cells in rows.items() if is_local(kind) or any(each.differs for each in cells)
        ]
        return {kind: rows[kind] for kind in sorted(shown, key=lambda kind: not is_local(kind))}

    def candidates(self, name: str) -> list[Area]:
        """The areas that an ambiguous name may mean. Empty if there are too many to choose from."""
        found = self.content.catalog.search(name) if len(name) <= LONGEST_NAME else []
        return found if len(found) <= MOST_AREAS else []

    def others_nearby(self) -> list[Area]:
        """Areas to offer next: the rest of the first one's subdivision."""
        near = (
            each for each in self.content.areas().values() if each.subdivision == self.areas[0].subdivision
        )
        return [each for each in near if each not in self.areas] if 0 < len(self.areas) < MOST_AREAS else []


def is_local(kind: vocabulary.Kind) -> bool:
    """Whether tables give each area's own numbers for this kind, as they do for wind and snow.

    That holds for warnings and advisories (rank 2 and 1) that have no alert level. Kinds with a level
    point to an annex, and the emergency warnings have nationwide indicators.
    """
    return kind.tier.rank <= 2 and not kind.alert_level


def comparison_link(content: SiteContent, links: Links, area: Area) -> str:
    """The URL that compares an area with the rest of its municipality group.

    A server takes any list of areas, so this one goes first. An export has one fixed page for each group.
    """
    keys = [] if links.static else content.group_keys(area)
    if 0 < len(keys) <= MOST_AREAS:
        return links.page("compare", area=sorted(keys, key=lambda key: key != area.key))
    return links.page(f"compare/{area.group.key}")


class Headlines:
    """The wind, snow and wave thresholds of some areas, as a table with a column for each general value."""

    def __init__(self, content: SiteContent, areas: Sequence[Area]) -> None:
        kinds = [
            kind
            for phenomenon in _HEADLINES
            for kind in vocabulary.kinds().values()
            if kind.phenomenon.notation == phenomenon and is_local(kind)
        ]
        self._standings = {kind: content.standings(kind, [area.key for area in areas]) for kind in kinds}
        zones = ["", *vocabulary.zone_classes()]
        self.columns: dict[vocabulary.Kind, list[RankingQuestion]] = {}
        for kind, standings in self._standings.items():
            questions = (each.question for each in rank(standings).series)
            general = (
                each
                for each in questions
                if each.quantity == _HEADLINES[kind.phenomenon.notation]
                and not (each.exception or each.seasons or each.persistence)
            )
            self.columns[kind] = sorted(general, key=lambda each: (zones.index(each.zone_class), each.key))

    def entries(
        self, kind: vocabulary.Kind, question: RankingQuestion | None, area: Area
    ) -> list[RankedThreshold]:
        return [entry for found, entry in self._standings[kind][area.key].entries if found == question]

    @staticmethod
    def unit(question: RankingQuestion, language: str) -> str:
        """A column's heading. It adds the window of time, or an unusual comparator, to the unit: cm/12h."""
        symbol = vocabulary.quantities()[question.quantity].symbol
        if question.comparator is not Comparator.AT_LEAST:
            return question.subject(language) + in_parentheses(symbol, language)
        return f"{symbol}/{question.window_hours}h" if question.window_hours else symbol

    def flag(self, kind: vocabulary.Kind, area: Area) -> str:
        """Says why the columns do not tell an area's whole criterion, or is empty if they do.

        "doubtful" means that something may change the numbers. "more" means that the criterion also has
        an exception, a season or a further condition.
        """
        standing = self._standings[kind][area.key]
        if standing.reason in ("doubtful", "text_only"):
            return "doubtful"
        shown = {entry for question, entry in standing.entries if question in self.columns[kind]}
        rest = any(entry not in shown or entry.partial for _, entry in standing.entries)
        return "more" if rest or standing.reason == "no_number" else ""
