"""The pages of an edition's annex values (`GridsPage`) and of the 1 km cells (`MeshPage`).

A grid has thousands of cells, too many to list. So `summarise` has the store count them and find the
lowest and highest values, and the pages show only that.
"""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.model.areas import Area
from kijun.model.conditions import AnnexReference
from kijun.model.grids import RUNOFF_INDEX, RunoffScale, sorted_sources
from kijun.model.mesh import bounds
from kijun.model.tables import Source
from kijun.rdf.grids import read_runoff_scale
from kijun.rdf.tables import read_source
from kijun.site.content import SiteContent
from kijun.site.pages.base import Resource, in_order
from kijun.site.pages.facts import shown
from kijun.vocabulary.namespaces import KIJUN, PROV
from kijun.vocabulary.terms import Index

# The 60-minute rainfalls, in millimetres, at which landslide curves are sampled.
_RAINFALLS = (0, 50)
_INDICES = {"runoff-index": KIJUN.runoffIndex, "surface-water-index": KIJUN.surfaceWaterIndex}


@dataclass(frozen=True)
class Spread:
    """The lowest and highest value over the cells. For a curve, `rainfall` is where it was read."""

    quantity: str
    rainfall: int | None
    low: Decimal
    high: Decimal


@dataclass(frozen=True)
class GridSummary:
    """What a page says of one grid: the values that one annex gives for one warning kind, `value_of`."""

    node: NamedNode
    annex: str
    value_of: str
    quantities: tuple[str, ...]
    as_of: date
    sources: tuple[Source, ...]
    cells: int
    cells_without_value: int
    rivers: int
    spreads: tuple[Spread, ...]
    runoff_scale: RunoffScale | None

    @property
    def scale_in_doubt(self) -> bool:
        return self.runoff_scale is not None and self.runoff_scale.divisor is None

    def serves(self, reference: AnnexReference) -> bool:
        """Whether this grid holds the values that a criterion refers to."""
        own = (self.annex, self.value_of, self.quantities)
        return own == (reference.annex, reference.value_of, reference.quantities)


def summarise(catalog: Catalog, graph: NamedNode) -> list[GridSummary]:
    """The grids in the graph of an edition's annex values, highest tier first; none if there is no graph."""
    index = Index(_grid_descriptions(catalog, graph))
    nodes = index.instances(KIJUN.Grid)
    if not nodes:
        return []

    def grouped(columns: str, pattern: str) -> dict[object, dict[str, str]]:
        inside = f"{graph} {KIJUN.grid} ?grid . {pattern}"
        rows = catalog.source.select(
            f"SELECT ?grid {columns} WHERE {{ GRAPH {graph} {{ {inside} }} }} GROUP BY ?grid"
        )
        return {
            row["grid"]: {name: term.value for name, term in row.items()} for row in rows if "grid" in row
        }

    def counts(pattern: str) -> dict[object, int]:
        return {grid: int(row["n"]) for grid, row in grouped("(COUNT(DISTINCT ?x) AS ?n)", pattern).items()}

    def extremes(pattern: str) -> dict[object, tuple[Decimal, Decimal]]:
        rows = grouped("(MIN(?x) AS ?low) (MAX(?x) AS ?high)", pattern)
        return {grid: (Decimal(row["low"]), Decimal(row["high"])) for grid, row in rows.items()}

    entry = f"?grid {KIJUN.entry} ?entry . ?entry"
    cells = counts(f"{entry} {KIJUN.cell} ?x")
    without_value = counts(f"?grid {KIJUN.cellWithoutValue} ?x")
    rivers = counts(f"{entry} {KIJUN.riverCode} ?x")
    spreads: dict[tuple[str, int | None], dict[object, tuple[Decimal, Decimal]]]
    spreads = {(quantity, None): extremes(f"{entry} {link} ?x") for quantity, link in _INDICES.items()}
    for rainfall in _RAINFALLS:
        # A curve has four characters and a space for each millimetre of rainfall, and "----" where it has
        # no value. The points are padded to one width, so MIN and MAX can compare them as text.
        point = f'BIND(SUBSTR(?curve, {5 * rainfall + 1}, 4) AS ?x) FILTER(?x != "----")'
        spreads["soil-water-index", rainfall] = extremes(f"{entry} {KIJUN.curve} ?curve . {point}")
    summaries = [
        GridSummary(
            node,
            annex=vocabulary.notation(index.link(node, KIJUN.annex)),
            value_of=vocabulary.notation(index.link(node, KIJUN.valueOf)),
            quantities=tuple(sorted(map(vocabulary.notation, index.nodes(node, KIJUN.quantity)))),
            as_of=date.fromisoformat(index.text(node, KIJUN.asOf)[:10]),
            sources=sorted_sources(
                read_source(index, each) for each in index.nodes(node, PROV.wasDerivedFrom)
            ),
            cells=cells.get(node, 0),
            cells_without_value=without_value.get(node, 0),
            rivers=rivers.get(node, 0),
            spreads=tuple(Spread(*key, *found[node]) for key, found in spreads.items() if node in found),
            runoff_scale=read_runoff_scale(index, node),
        )
        for node in nodes
    ]
    summaries = [_with_older_scale(grid, catalog, graph) for grid in summaries]
    codes = list(vocabulary.kinds())
    return sorted(summaries, key=lambda grid: (codes.index(grid.value_of), grid.annex, grid.quantities))


def _with_older_scale(grid: GridSummary, catalog: Catalog, graph: NamedNode) -> GridSummary:
    """A dataset of format 1 or 2 does not record the scale of its runoff values, so the catalog judges it."""
    if grid.runoff_scale or RUNOFF_INDEX not in grid.quantities:
        return grid
    return replace(grid, runoff_scale=catalog.older_runoff_scale(graph))


def _grid_descriptions(catalog: Catalog, graph: NamedNode) -> list[Triple]:
    """What is said of each grid and of its source files, without the cells."""
    patterns = (
        f"{graph} {KIJUN.grid} ?s . ?s ?p ?o . FILTER(?p NOT IN ({KIJUN.entry}, {KIJUN.cellWithoutValue}))",
        f"{graph} {KIJUN.grid} ?grid . ?grid {PROV.wasDerivedFrom} ?s . ?s ?p ?o",
    )
    return [triple for pattern in patterns for triple in catalog.graph(graph, pattern)]


class GridsPage(Resource):
    template = "grids.html"

    def __init__(self, content: SiteContent, area: Area, as_of: date, grids: list[GridSummary]) -> None:
        self.content = content
        self.area = area
        self.as_of = as_of
        self.grids = grids
        self.node = content.iris.grids(area.key, as_of)
        self.data_path = self.node.value.removeprefix(content.iris.base)

    @classmethod
    def find(cls, content: SiteContent, area: Area, as_of: date) -> "GridsPage | None":
        grids = summarise(content.catalog, content.iris.grids(area.key, as_of))
        return cls(content, area, as_of, grids) if grids else None

    def read_triples(self) -> list[Triple]:
        return in_order(self.content.catalog.graph(self.node), self.node)


class MeshPage(Resource):
    """The loaded 1 km cells of one 10 km square. A cell's code is the square's and two more digits."""

    template = "mesh.html"

    def __init__(self, content: SiteContent, square: str, about: list[Triple]) -> None:
        self.square = square
        self.data_path = f"id/mesh/{square}"
        self.node = NamedNode(content.iris.base + self.data_path)
        self._about = about

    @classmethod
    def find(cls, content: SiteContent, square: str) -> "MeshPage | None":
        about = content.catalog.about(content.iris.cell(f"{square}{number:02}") for number in range(100))
        return cls(content, square, about) if about else None

    def read_triples(self) -> list[Triple]:
        return in_order(self._about, self.node)

    def cells(self) -> dict[str, list[str]]:
        """Each cell's south, west, north and east edges, by its code."""
        codes = (shown(each.object).text for each in self.triples if each.predicate == KIJUN.meshCode)
        return {code: [f"{float(edge):.5f}" for edge in bounds(code)] for code in codes}
