"""The page of a flood-forecast district or of a gauge, and an area's links to them."""

from pyoxigraph import Literal, NamedNode, Triple

from kijun.model.areas import Area, Edition, Place
from kijun.rdf.iris import key_of
from kijun.rdf.places import read_place
from kijun.rdf.waters import district_node, gauge_node
from kijun.site.content import SiteContent
from kijun.site.pages.base import Resource, in_order
from kijun.vocabulary.namespaces import KIJUN, RDFS
from kijun.vocabulary.terms import Index

# The class of each kind of river resource, by the word after `id/` in the IRI.
RIVER_CLASSES = {"district": KIJUN.FloodDistrict, "gauge": KIJUN.Gauge}


def river_links(content: SiteContent, edition: Edition) -> dict[Place, list[Place]]:
    """The flood-forecast districts of an edition, each with its gauges, for the area's page to link to."""
    area, rivers, iris = edition.area, edition.waters.rivers, content.iris
    return {
        Place(key_of(district_node(area, name, iris)), name): [
            Place(key_of(gauge_node(area, gauge, iris)), gauge.name) for gauge in gauges
        ]
        for name, gauges in (rivers.districts() if rivers else {}).items()
    }


class RiverPage(Resource):
    template = "river.html"

    def __init__(self, content: SiteContent, level: str, node: NamedNode, about: list[Triple]) -> None:
        self.content = content
        self.level = level
        self.node = self.root = node
        self.data_path = node.value.removeprefix(content.iris.base)
        inbound = content.catalog.pointing_at(node, (KIJUN.gaugeOf, KIJUN.floodDistrict, KIJUN.gauge))
        gauges = Index(inbound).subjects(KIJUN.gaugeOf, node)
        self._triples = [*in_order(about, node), *in_order([*inbound, *content.catalog.about(gauges)], node)]
        index = self._index = Index(self._triples)
        self.place = read_place(index, node)
        district = index.node(node, KIJUN.gaugeOf)
        self.district = read_place(index, district) if district else None
        self.gauges = sorted((read_place(index, gauge) for gauge in gauges), key=lambda each: each.name)

    @classmethod
    def find(cls, content: SiteContent, level: str, key: str) -> "RiverPage | None":
        node = content.iris.place(level, key)
        about = content.catalog.reachable([node], (KIJUN.gaugeOf,))
        return cls(content, level, node, about) if about else None

    def read_triples(self) -> list[Triple]:
        return self._triples

    def areas(self) -> list[Area]:
        """The areas whose 別紙3 names this district or gauge."""
        nodes = self._index.subjects(KIJUN.gauge if self.district else KIJUN.floodDistrict, self.node)
        return [self.content.areas()[key] for key in sorted(map(key_of, nodes))]

    def region_of(self, key: str) -> Place | None:
        return next((each for each in self.content.regions() if key.startswith(f"{each.key}-")), None)

    def namesakes(self) -> list[str]:
        """The keys of the districts or gauges of the same name in other regions.

        A long river has a district in each region that it runs through.
        """
        name = Literal(self.place.name, language="ja")
        pattern = f"?node {RDFS.label} {name} ; a {RIVER_CLASSES[self.level]}"
        rows = self.content.catalog.source.select(f"SELECT ?node WHERE {{ {pattern} }}")
        keys = (key_of(NamedNode(row["node"].value)) for row in rows)
        return sorted(key for key in keys if self.region_of(key) != self.region_of(self.place.key))
