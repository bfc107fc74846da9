"""The dataset's description: as a page, as DCAT and VoID, and as schema.org markup on the home page."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from pyoxigraph import NamedNode, RdfFormat, Triple, parse

from kijun.dataset.manifest import DESCRIPTION, THRESHOLDS, WORKBOOK
from kijun.model.areas import Area, Place
from kijun.rdf.iris import key_of
from kijun.site.content import DUMP_TYPES, SiteContent
from kijun.site.pages.base import Resource, in_order
from kijun.site.pages.facts import Facts, ShownTerm, shown
from kijun.site.reviews import ReviewSummary, dataset_summary
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import DCAT, DCTERMS, FOAF, KIJUN, PROV, SPDX, VOID
from kijun.vocabulary.terms import Index

# Following these links from the dataset's node collects its whole description.
_PARTS = (
    *(VOID.classPartition, VOID.subset, VOID.objectsTarget, DCTERMS.rightsHolder, DCTERMS.publisher),
    *(PROV.wasGeneratedBy, PROV.wasAssociatedWith, KIJUN.skippedFile),
)


@dataclass(frozen=True)
class DownloadLink:
    name: str
    url: str
    size: int
    sha256: str


class DatasetPage(Resource):
    template = "dataset.html"
    data_path = "dataset"

    def __init__(self, content: SiteContent) -> None:
        self.content = content
        self.node = content.iris.dataset()

    def read_triples(self) -> list[Triple]:
        """The description. An export has no SPARQL endpoint, so there it leaves out all mention of one."""
        triples = self._described()
        if self.content.has_endpoint:
            return triples
        services = {each.subject for each in triples if each.predicate == DCAT.servesDataset}
        return [
            each for each in triples if each.subject not in services and each.predicate != VOID.sparqlEndpoint
        ]

    def _described(self) -> list[Triple]:
        """Reads the description from its file if there is one, because only that lists the downloads."""
        if file := self.content.dumps().get(DESCRIPTION):
            return [quad.triple for quad in parse(path=file, format=RdfFormat.TURTLE)]
        catalog = self.content.catalog
        services = [each.subject for each in catalog.pointing_at(self.node, [DCAT.servesDataset])]
        nodes = [self.node, *(each for each in services if isinstance(each, NamedNode))]
        nodes += map(self.content.iris.data, self.content.user_datasets())
        return in_order(catalog.reachable(nodes, _PARTS), self.node)

    @cached_property
    def facts(self) -> Facts:
        return Facts(self.triples)

    @property
    def _index(self) -> Index:
        return self.facts.index

    def title(self, language: str) -> str:
        return self._index.text(self.node, DCTERMS.title, language)

    def description(self, language: str) -> str:
        return self._index.text(self.node, DCTERMS.description, language)

    @property
    def first_date(self) -> date:
        return date.fromisoformat(self._index.text(self.node, DCTERMS.issued)[:10])

    @property
    def last_date(self) -> date:
        return date.fromisoformat(self._index.text(self.node, DCTERMS.modified)[:10])

    def _entities(self, cls: NamedNode) -> int:
        return sum(
            self._index.integer(part, VOID.entities) or 0 for part in self._index.subjects(VOID["class"], cls)
        )

    @property
    def area_count(self) -> int:
        """How many of JMA's areas the dataset covers.

        A provisional area is not counted, because it may be one of them under another name.
        """
        pattern = f"?area a {KIJUN.WarningArea} , {KIJUN.ProvisionalPlace}"
        provisional = self.content.catalog.source.select(f"SELECT DISTINCT ?area WHERE {{ {pattern} }}")
        return self._entities(KIJUN.WarningArea) - len(provisional)

    @property
    def publisher(self) -> ShownTerm | None:
        node = self._index.node(self.node, DCTERMS.publisher)
        if node is None:
            return None
        name = self._index.text(node, FOAF.name)
        return ShownTerm(name) if name else shown(node)

    def reviews(self) -> ReviewSummary:
        return self.content.keep("reviews", lambda: dataset_summary(self.content.catalog))

    def skipped(self) -> list[tuple[str, str, str]]:
        """Each file that the build left out: its anchor, its name and the cause."""
        index = self._index
        found = (
            (node.value.partition("#")[2], index.text(node, KIJUN.fileName), index.text(node, KIJUN.problem))
            for node in index.nodes(self.node, KIJUN.skippedFile)
        )
        return sorted(found, key=lambda each: each[1:])

    @property
    def criterion_count(self) -> int:
        return self._entities(KIJUN.Criterion)

    @property
    def triple_count(self) -> int:
        return self._index.integer(self.node, VOID.triples) or 0

    @property
    def example_key(self) -> str:
        return key_of(self._index.link(self.node, VOID.exampleResource))

    def downloads(self) -> list[DownloadLink]:
        """The files to download. The workbook and the CSV come first, since most readers want those."""
        index = self._index
        found = [
            DownloadLink(
                key_of(index.link(node, DCAT.downloadURL)),
                index.link(node, DCAT.downloadURL).value,
                int(index.text(node, DCAT.byteSize)),
                index.text(index.link(node, SPDX.checksum), SPDX.checksumValue),
            )
            for node in index.nodes(self.node, DCAT.distribution)
        ]
        return sorted(found, key=lambda each: (each.name != WORKBOOK, each.name != THRESHOLDS, each.name))

    def linksets(self) -> list[tuple[NamedNode, str, int]]:
        """Each linking property, with the name of what it links to and how many links there are."""
        index = self._index
        return [
            (
                index.link(node, VOID.linkPredicate),
                index.label(index.link(node, VOID.objectsTarget), "en"),
                index.integer(node, VOID.triples) or 0,
            )
            for node in sorted(index.instances(VOID.Linkset), key=str)
        ]


class HomePage(DatasetPage):
    template = "home.html"
    usual = "html"

    def regions(self) -> list[tuple[Place, list[Place], list[Area]]]:
        """Each forecast region with its offices and areas."""
        offices = self.content.offices()
        return [
            (region, list(dict.fromkeys(offices[area.key] for area in areas)), areas)
            for region, areas in self.content.regions().items()
        ]

    def schema_org(self, language: str) -> dict[str, Any]:
        return {
            "@context": "https://schema.org/",
            "@type": "Dataset",
            "@id": self.node.value,
            "name": self.title(language),
            "description": f"{self.description(language)} {notices.CREDIT[language]}",
            "url": self.content.iris.base,
            "license": notices.DATA_LICENCE,
            "isBasedOn": notices.JMA_INDEX,
            "creditText": notices.CREDIT[language],
            "dateModified": str(self.last_date),
            "inLanguage": ["ja", "en"],
            "isAccessibleForFree": True,
            "keywords": self._index.texts(self.node, DCAT.keyword, language),
            "spatialCoverage": {"@type": "Country", "name": "Japan"},
            "distribution": [
                {
                    "@type": "DataDownload",
                    "name": download.name,
                    "contentUrl": download.url,
                    "encodingFormat": DUMP_TYPES[download.name],
                    "sha256": download.sha256,
                }
                for download in self.downloads()
            ],
        }
