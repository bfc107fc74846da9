"""The page of an edition's annex values, and that of the 1 km cells in a 10 km square."""

from datetime import date

from pyoxigraph import NamedNode, Triple

from kijun.model.areas import Area
from kijun.model.mesh import bounds
from kijun.site.annexes import GridSummary, summarise
from kijun.site.content import Content
from kijun.site.pages.base import Resource, in_order
from kijun.site.pages.facts import shown
from kijun.vocabulary.namespaces import KIJUN


class GridsPage(Resource):
    template = "grids.html"

    def __init__(self, content: Content, area: Area, as_of: date, grids: list[GridSummary]) -> None:
        self.content = content
        self.area = area
        self.as_of = as_of
        self.grids = grids
        self.node = content.iris.grids(area.key, as_of)
        self.data_path = self.node.value.removeprefix(content.iris.base)

    @classmethod
    def find(cls, content: Content, area: Area, as_of: date) -> "GridsPage | None":
        grids = summarise(content.catalog, content.iris.grids(area.key, as_of))
        return cls(content, area, as_of, grids) if grids else None

    def read_triples(self) -> list[Triple]:
        return in_order(self.content.catalog.graph(self.node), self.node)


class MeshPage(Resource):
    template = "mesh.html"

    def __init__(self, content: Content, square: str, about: list[Triple]) -> None:
        self.square = square
        self.data_path = f"id/mesh/{square}"
        self.node = NamedNode(content.iris.base + self.data_path)
        self._about = about

    @classmethod
    def find(cls, content: Content, square: str) -> "MeshPage | None":
        about = content.catalog.about(content.iris.cell(f"{square}{number:02}") for number in range(100))
        return cls(content, square, about) if about else None

    def read_triples(self) -> list[Triple]:
        return in_order(self._about, self.node)

    def cells(self) -> dict[str, list[str]]:
        """Each cell's south, west, north and east edges, by its code."""
        codes = (shown(each.object).text for each in self.triples if each.predicate == KIJUN.meshCode)
        return {code: [f"{float(edge):.5f}" for edge in bounds(code)] for code in codes}
