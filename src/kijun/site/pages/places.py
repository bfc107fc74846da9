"""Pages that list areas: the search, and the divisions, offices, governments and stations that areas have."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.dataset.catalog import spellings
from kijun.model.areas import Area, Place
from kijun.model.spelling import VARIANTS
from kijun.rdf.iris import key_of
from kijun.rdf.places import PLACE_LINKS, read_place
from kijun.site.content import Content
from kijun.site.pages.base import Page, Resource, in_order
from kijun.site.pages.facts import Facts
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS

_INBOUND = (KIJUN.partOf, KIJUN.municipality, KIJUN.prefecture, KIJUN.issuedBy, KIJUN.station)
_LONGEST_SEARCH = 100


class AreasPage(Page):
    template = "areas.html"

    def __init__(self, content: Content) -> None:
        self.content = content

    def search(self, text: str) -> list[Area]:
        catalog = self.content.catalog
        return catalog.search(text[:_LONGEST_SEARCH]) if text else catalog.areas()

    @property
    def variants(self) -> dict[str, str]:
        """The characters that a search takes for others, for the same script as `search_names`."""
        return {chr(code): chr(usual) for code, usual in VARIANTS.items()}

    @staticmethod
    def search_names(area: Area) -> str:
        """For the script that searches an exported site."""
        return " ".join(sorted(spellings(area) | ({area.municipality.code} if area.municipality else set())))


class PlacePage(Resource):
    """`level` is the word after `id/` in the place's IRI."""

    template = "place.html"

    def __init__(self, content: Content, level: str, node: NamedNode, about: list[Triple]) -> None:
        self.content = content
        self.level = level
        self.node = self.root = node
        self.data_path = node.value.removeprefix(content.iris.base)
        self._about = in_order(about, node)
        self.facts = Facts(self._about)
        self.place = read_place(self.facts.index, node)

    @classmethod
    def find(cls, content: Content, level: str, key: str) -> "PlacePage | None":
        node = content.iris.place(level, key)
        about = content.catalog.reachable([node], PLACE_LINKS)
        return cls(content, level, node, about) if about else None

    def read_triples(self) -> list[Triple]:
        return [*self._about, *in_order(self.content.catalog.pointing_at(self.node, _INBOUND), self.node)]

    @property
    def classes(self) -> list[NamedNode]:
        return self.facts.index.nodes(self.node, RDF.type)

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
        tests: dict[str, Callable[[Area], bool]] = {
            "region": lambda area: area.region.key == key,
            "subdivision": lambda area: area.subdivision.key == key,
            "group": lambda area: area.group.key == key,
            "office": lambda area: self.content.offices()[area.key].key == key,
            "municipality": lambda area: bool(area.municipality and area.municipality.code == key),
            "prefecture": lambda area: bool(area.municipality and area.municipality.code[:2] == key[:2]),
            "station": lambda area: area.key in self.station_kinds,
        }
        return list(filter(tests[self.level], self.content.areas().values()))

    def groups(self) -> list[list[Area]]:
        """The areas, a municipality group at a time."""
        found: dict[tuple[str, str, Place], list[Area]] = defaultdict(list)
        for area in sorted(self.areas(), key=lambda area: (area.subdivision.key, area.group.key)):
            found[area.region.key, area.subdivision.key, area.group].append(area)
        return list(found.values())
