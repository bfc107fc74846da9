"""An area's page, which shows its current table, and the page of one edition of that table."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.flat.headlines import Headline, headlines
from kijun.logic.caveats import Caveat, caveats, doubted_kinds
from kijun.logic.leaves import series_keys
from kijun.model.areas import Edition, prefectures
from kijun.model.conditions import AnnexReference, Condition, Threshold, thresholds, walk
from kijun.model.grids import GRID_ANNEXES
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, Status, tree_of
from kijun.prose.phrases import kind_name, limit, listed
from kijun.prose.waters import waters_notes
from kijun.rdf.places import PLACE_LINKS, place_triples
from kijun.rdf.serialize import table_document
from kijun.rdf.tables import annex_links, criterion_nodes, table_triples
from kijun.rdf.waters import WATER_LINKS
from kijun.site.checking import CheckForm
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.pages.annexes import GridSummary, summarise
from kijun.site.pages.base import Resource
from kijun.site.pages.compare import comparison_link, is_local
from kijun.site.reviews import ReviewSummary, table_summary
from kijun.vocabulary.namespaces import KIJUN, RDFS, SKOS

# The fragment of a part of a table. Group 1 is the anchor that it belongs under: "zone" for a zone, or
# a criterion's own fragment, such as "c05-1", for a node of that criterion's condition.
_PART = re.compile(r"(zone|c.+?-[0-9]+(?=-[a-z]))-.+")
_COMPARATOR = re.compile("以上|以下|未満|より|超|[上下]回")
# What a reader of the JSON needs to know of a warning kind, a quantity or a zone's class.
_CONCEPT_FACTS = (RDFS.label, SKOS.notation, KIJUN.code, KIJUN.tier, KIJUN.rank, KIJUN.unitSymbol)
_CONCEPT_LINKS = (
    KIJUN.warningKind,
    KIJUN.quantity,
    KIJUN.annex,
    KIJUN.valueOf,
    KIJUN.whileKind,
    SKOS.broader,
)


@dataclass(frozen=True)
class AnnexUse:
    """A row's reference to an annex, with a summary of the annex's values if they are loaded.

    `grid` is None if they are not. It is always None for an annex that is not `readable` as a grid.
    """

    reference: AnnexReference
    grid: GridSummary | None

    def waters(self, edition: Edition, language: str) -> list[str]:
        """What is known of the area's rivers or tide levels, if the reference is to those."""
        return waters_notes(self.reference, edition.waters, language)

    @property
    def readable(self) -> bool:
        return self.reference.annex in GRID_ANNEXES


@dataclass(frozen=True)
class AreaPageRow:
    """One criterion on the page.

    It has two anchors: `anchor` is its own in this edition, and `series` is the same in every edition.
    """

    anchor: str
    series: str
    criterion: Criterion
    annexes: list[AnnexUse]

    @property
    def tree(self) -> Condition | None:
        return tree_of(self.criterion)

    @property
    def _numbers(self) -> list[Threshold]:
        """The row's thresholds, if its kind has the area's own values.

        The other kinds' rows are full sentences, which need no help to be read.
        """
        condition = self.criterion.condition
        nodes = walk(condition) if condition and is_local(vocabulary.kinds()[self.criterion.kind]) else ()
        return [each for each in nodes if isinstance(each, Threshold)]

    def reading_adds(self, language: str) -> bool:
        """Whether to show Kijun's plain reading beside JMA's words.

        In Japanese it would only repeat them,
        unless it rewords them or shows how several numbers combine.
        """
        reworded = self.criterion.partial_condition or self.criterion.restatement
        return language != "ja" or bool(reworded) or len(self._numbers) > 1

    def unsaid_limits(self) -> list[str]:
        """Spells out the comparator that JMA leaves implicit: 20m/s以上, where the cell says only 20m/s."""
        words = fold(self.criterion.source_text)
        return [limit(each, "ja") for each in self._numbers if not _COMPARATOR.search(words)]

    def marked_text(self) -> list[tuple[str, str]]:
        """Splits JMA's words at their footnote marks, so that the template can make each mark a link.

        "30cm*1以上" gives [("30cm", "1"), ("以上", "")].
        A mark of the row that is not in the cell comes last.
        """
        text, marks = self.criterion.source_text, self.criterion.footnotes
        if not marks:
            return [(text, "")]
        any_mark = "|".join(map(re.escape, marks))
        # Splitting on a group gives text, mark, text, mark, ..., text.
        split = re.split(rf"\*({any_mark})(?![0-9])", text)
        texts, marks_in_cell = split[::2], split[1::2]
        runs = list(zip(texts, [*marks_in_cell, ""], strict=True))
        return runs + [("", mark) for mark in marks if mark not in marks_in_cell]


class TablePage(Resource):
    """One edition of an area's table, at id/table/{area}/{date}."""

    template = "area.html"
    is_area = False

    def __init__(self, content: SiteContent, edition: Edition) -> None:
        self.content = content
        self.edition = edition
        self.area = edition.area
        self.table = edition.table
        self.table_node = content.iris.table(self.area.key, self.table.as_of)
        self.node = self.root = content.iris.area(self.area.key) if self.is_area else self.table_node
        self.data_path = self.node.value.removeprefix(content.iris.base)
        self.dates = content.catalog.dates(self.area)

    @property
    def area_page_path(self) -> str:
        """The path of the area's page, if an export shows this same edition there. Otherwise empty."""
        if self.is_area or self.table.as_of != self.dates[-1]:
            return ""
        return f"id/area/{self.area.key}"

    @cached_property
    def grids(self) -> list[GridSummary]:
        return summarise(self.content.catalog, self.content.iris.grids(self.area.key, self.table.as_of))

    @cached_property
    def rows(self) -> dict[str, list[AreaPageRow]]:
        """The table's rows, by the code of their warning kind."""
        uses = defaultdict(list)
        for node, reference in annex_links(self.edition, self.content.iris):
            uses[node].append(
                AnnexUse(reference, next((grid for grid in self.grids if grid.serves(reference)), None))
            )
        rows = defaultdict(list)
        iris, keys = self.content.iris, series_keys(self.table.criteria)
        for (node, criterion), key in zip(criterion_nodes(self.edition, iris), keys, strict=True):
            series = _anchor(iris.series(self.area.key, key))
            rows[criterion.kind].append(AreaPageRow(_anchor(node), series, criterion, uses[node]))
        return rows

    @cached_property
    def own_kinds(self) -> list[vocabulary.Kind]:
        """The kinds that are shown first and unfolded.

        They are those that have the area's own numbers, and any other with an unusual row: one that is
        unread, is restated, or has a number where most tables point to an annex.
        """

        def unusual(kind: vocabulary.Kind, row: Criterion) -> bool:
            has_number = bool(kind.alert_level and row.condition and thresholds(row.condition))
            return has_number or row.status is Status.TEXT_ONLY or bool(row.restatement)

        return [
            kind
            for code, kind in vocabulary.kinds().items()
            if is_local(kind) or any(unusual(kind, row.criterion) for row in self.rows.get(code, []))
        ]

    @cached_property
    def doubted(self) -> set[str]:
        return doubted_kinds(self.edition)

    @staticmethod
    def kind_names(codes: tuple[str, ...], language: str) -> str:
        return listed([kind_name(code, language) for code in vocabulary.kinds() if code in codes], language)

    def loose_footnotes(self) -> list[Caveat]:
        """The footnotes that no row is marked with, but that may change some kind's criteria."""
        return [each for each in caveats(self.edition) if each.cause == "footnote" and each.kinds]

    def reviews(self) -> ReviewSummary:
        return table_summary(self.table)

    def glances(self) -> list[Headline]:
        return headlines(self.edition)

    def comparison_link(self, links: Links) -> str:
        return comparison_link(self.content, links, self.area)

    def ranking_path(self, kind: vocabulary.Kind) -> str:
        """Where to see how this area ranks for a kind.

        That is its prefecture's page, which names every town, or all Japan's if it is alone in its group.
        """
        return f"kinds/{kind.code}{self._prefecture_path}"

    @cached_property
    def _prefecture_path(self) -> str:
        code = self.area.code[:2]
        if code in prefectures() and len(self.content.group_keys(self.area)) > 1:
            return f"/{code}"
        return ""

    def note_anchor(self, mark: str) -> str:
        return f"note{[note.mark for note in self.table.footnotes].index(mark) + 1}"

    def anchors_under(self, anchor: str) -> list[str]:
        """The fragments of a criterion's parts, or with "zone" those of the zones.

        The template makes each an anchor,
        so that a browser that opens such an IRI scrolls to the right row.
        """
        return self._parts.get(anchor, [])

    @cached_property
    def _parts(self) -> dict[str, list[str]]:
        parts = defaultdict(list)
        for subject in dict.fromkeys(triple.subject for triple in self._in_reading_order()):
            if isinstance(subject, NamedNode) and (found := _PART.fullmatch(_anchor(subject))):
                parts[found[1]].append(found[0])
        return parts

    def _in_reading_order(self) -> list[Triple]:
        """The edition's triples as a build writes them, which is the order of JMA's table.

        A store keeps no order. So these are used to sort the store's triples, and are never served.
        """
        edition, iris = self.edition, self.content.iris
        return self.content.keep_last(
            "written", self.table_node, lambda: [*table_triples(edition, iris), *place_triples(edition, iris)]
        )

    def read_triples(self) -> list[Triple]:
        found = self.content.keep_last("stored", self.table_node, self._stored)
        return sorted(found, key=lambda each: each.subject != self.node)

    def _stored(self) -> list[Triple]:
        """The table's triples from the store, with those of the places, series and concepts that it names."""
        catalog, iris = self.content.catalog, self.content.iris
        graph = catalog.graph(self.table_node)
        named = _objects(graph, (KIJUN.area, KIJUN.issuedBy, KIJUN.station, KIJUN.series, *WATER_LINKS))
        grid_links = f"?s {KIJUN.grid} ?o . BIND({KIJUN.grid} AS ?p)"
        grids = catalog.graph(iris.grids(self.area.key, self.table.as_of), grid_links)
        found = [*graph, *catalog.reachable(named, (*PLACE_LINKS, *WATER_LINKS)), *grids]
        position = {triple: number for number, triple in enumerate(self._in_reading_order())}
        subjects = {triple.subject: number for triple, number in position.items()}
        last = len(self._in_reading_order())
        found.sort(key=lambda each: (subjects.get(each.subject, last), position.get(each, last), str(each)))
        concepts = _objects(graph, _CONCEPT_LINKS) | {tier.node for tier in vocabulary.tiers().values()}
        return found + [each for each in _concept_facts() if each.subject in concepts]

    def rdf(self, suffix: str) -> bytes:
        return (
            table_document(self.triples, self.table_node, "turtle")
            if suffix == "ttl"
            else super().rdf(suffix)
        )


class AreaPage(TablePage):
    """An area, at id/area/{area}. The page shows the edition that is in force today.

    Its RDF must agree with the default graph, so that always has the latest edition, even a future one.
    """

    is_area = True

    def _latest(self) -> "AreaPage":
        return AreaPage(self.content, self.content.catalog.edition(self.area))

    def read_triples(self) -> list[Triple]:
        if self.table.as_of != self.dates[-1]:
            return self._latest().read_triples()
        return super().read_triples()

    def rdf(self, suffix: str) -> bytes:
        if self.table.as_of != self.dates[-1]:
            return self._latest().rdf(suffix)
        return super().rdf(suffix)

    def form(self, links: Links) -> CheckForm:
        return CheckForm(
            self.content.catalog, self.edition, bool(self.grids), links.parameters, links.language
        )


@cache
def _concept_facts() -> list[Triple]:
    return [each for each in vocabulary.ontology_triples() if each.predicate in _CONCEPT_FACTS]


def _anchor(node: NamedNode) -> str:
    return node.value.partition("#")[2]


def _objects(triples: list[Triple], links: tuple[NamedNode, ...]) -> set[NamedNode]:
    return {each.object for each in triples if each.predicate in links and isinstance(each.object, NamedNode)}
