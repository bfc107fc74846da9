"""The pages that list areas: the search (`AreasPage`) and the page of any other place (`PlacePage`)."""

import json
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.dataset.gazetteer import SearchResult
from kijun.dataset.place_names import names_of, prefecture_keys, search_key, search_terms
from kijun.model.areas import Area, Place, prefectures
from kijun.model.spelling import VARIANTS
from kijun.rdf.hierarchy import most_specific
from kijun.rdf.iris import key_of
from kijun.rdf.places import PLACE_LINKS, read_place
from kijun.site.content import SiteContent
from kijun.site.links import Links
from kijun.site.pages.base import Page, Resource, in_order
from kijun.site.pages.compare import Headlines, comparison_link
from kijun.site.pages.facts import Facts
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS

# The links to a place that its RDF includes, so that a client can go down from it as well as up.
_INBOUND = (KIJUN.partOf, KIJUN.municipality, KIJUN.prefecture, KIJUN.issuedBy, KIJUN.station)


class AreasPage(Page):
    template = "areas.html"

    def __init__(self, content: SiteContent) -> None:
        self.content = content

    def search(self, text: str) -> SearchResult:
        catalog = self.content.catalog
        return catalog.gazetteer().search(text) if text else SearchResult(catalog.areas(), [], [], None)

    def script(self) -> bytes:
        """The data that static/filter.js searches in an export, as a JavaScript file.

        `names` has each area's search terms and those of the places that it is in. `towns` has the full names
        of its municipality, by which an address starts. `noTable` names the areas that have no table.
        """
        gazetteer = self.content.catalog.gazetteer()
        names = {area.key: sorted(search_terms(area)) for area in gazetteer.areas}
        for area in gazetteer.areas:
            holders = (area.region, area.subdivision, area.group, prefectures().get(area.code[:2]))
            names[area.key] += sorted(
                {search_key(name) for each in holders if each for name in (each.name, each.name_en)} - {""}
            )
        variants = {chr(code): chr(usual) for code, usual in VARIANTS.items()}
        search = {
            "names": names,
            "towns": {area.key: sorted(names_of(area).town) for area in gazetteer.areas},
            "prefectures": {code: sorted(prefecture_keys(code)) for code in prefectures()},
            "noTable": {area.key: area.name for area in gazetteer.areas if not gazetteer.has_table(area)},
            "variants": variants,
        }
        data = json.dumps(search, ensure_ascii=False, separators=(",", ":"))
        return f"const areaSearch = {data};\n".encode()


class PlaceResource(Resource):
    """What the page of a place starts from, whether or not the dataset has a table for any of its areas.

    `about` holds the triples of the place and of the places above it.
    """

    def __init__(self, content: SiteContent, node: NamedNode, about: list[Triple]) -> None:
        self.content = content
        self.node = self.root = node
        self.data_path = node.value.removeprefix(content.iris.base)
        self._about = in_order(about, node)
        self.facts = Facts(self._about)
        self.place = read_place(self.facts.index, node)


class PlacePage(PlaceResource):
    """A region, subdivision, group, office, municipality, prefecture or station, with its areas.

    `level` says which of those it is. It is the word after `id/` in the place's IRI.
    """

    template = "place.html"

    def __init__(self, content: SiteContent, level: str, node: NamedNode, about: list[Triple]) -> None:
        super().__init__(content, node, about)
        self.level = level

    @classmethod
    def find(cls, content: SiteContent, level: str, key: str) -> "PlacePage | None":
        node = content.iris.place(level, key)
        about = content.catalog.reachable([node], PLACE_LINKS)
        return cls(content, level, node, about) if about else None

    def read_triples(self) -> list[Triple]:
        return [*self._about, *in_order(self.content.catalog.pointing_at(self.node, _INBOUND), self.node)]

    @property
    def classes(self) -> list[NamedNode]:
        stated = self.facts.index.nodes(self.node, RDF.type)
        return most_specific(each for each in stated if each.value.startswith(KIJUN.iri))

    @property
    def shown_elsewhere(self) -> tuple[NamedNode, ...]:
        return (RDF.type, RDFS.label, *(link for link in PLACE_LINKS if not link.value.startswith(KIJUN.iri)))

    @cached_property
    def station_kinds(self) -> dict[str, list[vocabulary.Kind]]:
        """The warning kinds whose criteria name this station, by area key."""
        pattern = (
            f"?leaf {KIJUN.station} {self.node} . "
            f"?criterion {KIJUN.threshold} ?leaf ; {KIJUN.area} ?area ; {KIJUN.warningKind} ?kind"
        )
        found = defaultdict(set)
        for row in self.content.catalog.source.select(f"SELECT DISTINCT ?area ?kind WHERE {{ {pattern} }}"):
            found[key_of(NamedNode(row["area"].value))].add(row["kind"])
        kinds = vocabulary.kinds().values()
        return {key: [kind for kind in kinds if kind.node in nodes] for key, nodes in found.items()}

    def areas(self) -> list[Area]:
        key = self.place.key
        belongs: dict[str, Callable[[Area], bool]] = {
            "region": lambda area: area.region.key == key,
            "subdivision": lambda area: area.subdivision.key == key,
            "group": lambda area: area.group.key == key,
            "office": lambda area: self.content.offices()[area.key].key == key,
            "municipality": lambda area: bool(area.municipality and area.municipality.code == key),
            "prefecture": lambda area: bool(area.municipality and area.municipality.code[:2] == key[:2]),
            "station": lambda area: area.key in self.station_kinds,
        }
        return list(filter(belongs[self.level], self.content.areas().values()))

    def headlines(self) -> Headlines:
        return Headlines(self.content, self.areas())

    def comparison_link(self, links: Links, area: Area) -> str:
        return comparison_link(self.content, links, area)

    def groups(self) -> list[list[Area]]:
        """The areas, a municipality group at a time."""
        found: dict[tuple[str, str, Place], list[Area]] = defaultdict(list)
        for area in sorted(self.areas(), key=lambda area: (area.subdivision.key, area.group.key)):
            found[area.region.key, area.subdivision.key, area.group].append(area)
        return list(found.values())
