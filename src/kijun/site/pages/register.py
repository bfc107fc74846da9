"""The pages of places that the register knows and that have no table in the dataset.

Their triples are in a named graph of their own. `RegisterPage` is that graph's page, and
`NoTablePage` is that of one place in it.
"""

from collections import defaultdict

from pyoxigraph import Triple

from kijun.model.areas import Area, Place
from kijun.rdf.places import PLACE_LINKS, register_triples
from kijun.site.content import SiteContent
from kijun.site.pages.base import Resource
from kijun.site.pages.places import PlaceResource
from kijun.vocabulary.namespaces import GEO, RDF, RDFS

REGISTER_PATH = "id/register"


class RegisterPage(Resource):
    """Lists every area that has no table."""

    template = "register.html"
    data_path = REGISTER_PATH

    def __init__(self, content: SiteContent) -> None:
        self.content = content
        self.areas = content.catalog.areas_without_table()

    @classmethod
    def find(cls, content: SiteContent) -> "RegisterPage | None":
        page = cls(content)
        return page if page.areas else None

    def read_triples(self) -> list[Triple]:
        return list(register_triples(self.areas, self.content.iris))

    def regions(self) -> dict[Place, list[Area]]:
        found = defaultdict(list)
        for area in self.areas:
            found[area.region].append(area)
        return dict(sorted(found.items(), key=lambda item: item[0].key))


class NoTablePage(PlaceResource):
    """An area that has no table, or a place above it in which no area has one."""

    template = "no_table.html"
    shown_elsewhere = (RDF.type, RDFS.label, GEO.hasCentroid)

    @classmethod
    def find(cls, content: SiteContent, level: str, key: str) -> "NoTablePage | None":
        node = content.iris.place(level, key)
        about = content.catalog.reachable([node], PLACE_LINKS, graph=content.iris.register())
        return cls(content, node, about) if about else None

    def read_triples(self) -> list[Triple]:
        return self._about
