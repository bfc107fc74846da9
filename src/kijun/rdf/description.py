"""The dataset's description of itself, in DCAT and VoID, which is what data catalogues harvest.

`description_triples` go into the default graph.
`download_triples` describe the files, and go into void.ttl.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from pyoxigraph import Literal, NamedNode, Triple

from kijun.errors import KijunError
from kijun.rdf.iris import Iris, fragment
from kijun.rdf.places import AMEDAS_PAGE
from kijun.rdf.user_data import UserDataset, user_dataset_triples
from kijun.resources import VERSION
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import (
    DCAT,
    DCTERMS,
    FOAF,
    GEO,
    KIJUN,
    ONTOLOGY,
    PROV,
    RDF,
    RDFS,
    SAC,
    SKOS,
    SPDX,
    VOID,
    WD,
    XSD,
)
from kijun.vocabulary.terms import describe, english, japanese

# Each linkset's predicate, with its target's name, title and IRI space.
LINKSETS = {
    KIJUN.standardArea: ("e-stat", "e-Stat standard area codes", SAC.iri),
    KIJUN.withinStandardArea: ("e-stat", "e-Stat standard area codes", SAC.iri),
    KIJUN.wikidata: ("wikidata", "Wikidata", WD.iri),
    KIJUN.amedasPage: ("amedas", "JMA's AMeDAS stations", AMEDAS_PAGE),
}
_MEDIA_TYPES = "https://www.iana.org/assignments/media-types/"
_MIXED_RIGHTS = (
    "The graphs under id/data/, whose triples are also in the default graph, have their own sources and "
    "licences. The credit to JMA and the licence of the criteria apply only to the rest."
)


@dataclass(frozen=True)
class DatasetStatistics:
    """What the default graph holds. `links` counts triples by predicate, and `example` is an area's key.

    `provisional` is how many of the areas have no code. `publisher` is a name or an http(s) IRI, and each of
    `skipped` is a file's name and why it was not published. `beside` are the files given with `--with`.
    """

    areas: int
    criteria: int
    triples: int
    first_date: date
    last_date: date
    example: str
    links: Mapping[NamedNode, int]
    publisher: str = ""
    skipped: Sequence[tuple[str, str]] = ()
    provisional: int = 0
    beside: Sequence[UserDataset] = ()


@dataclass(frozen=True)
class Download:
    """A file that the dataset offers for download. `size` is in bytes."""

    name: str
    title: str
    media_type: str
    size: int
    sha256: str


def publisher_iri(publisher: str) -> NamedNode | None:
    """Returns the publisher as an IRI, or None if it is a name. Raises KijunError for a malformed address."""
    if not publisher.lower().startswith(("http://", "https://")):
        return None
    try:
        return NamedNode(publisher)
    except ValueError as error:
        raise KijunError(f"{publisher[:100]!r} cannot be the publisher's address: {error}") from None


def description_triples(contents: DatasetStatistics, iris: Iris) -> Iterator[Triple]:
    """Describes the dataset: its title, licence, origin, size, endpoint and links to other data."""
    dataset = iris.dataset()
    agency, service, areas, criteria, build, software = (
        fragment(dataset, name) for name in ("jma", "service", "areas", "criteria", "build", "software")
    )
    publisher = publisher_iri(contents.publisher) or fragment(dataset, "publisher")
    skipped = {fragment(dataset, f"skipped{n}"): file for n, file in enumerate(contents.skipped, 1)}
    linksets = {link: fragment(dataset, f"links-{link.value.removeprefix(KIJUN.iri)}") for link in LINKSETS}
    linksets = {link: node for link, node in linksets.items() if contents.links.get(link)}
    loaded, national = f"{contents.areas - contents.provisional:,}", f"{notices.NATIONAL_AREA_COUNT:,}"
    yield from describe(
        dataset,
        (RDF.type, DCAT.Dataset),
        (RDF.type, VOID.Dataset),
        (DCTERMS.title, japanese("Kijun：気象警報・注意報の発表基準")),
        (DCTERMS.title, english("Kijun: Japan's weather-warning criteria")),
        (
            DCTERMS.description,
            japanese(f"全国{national}区域のうち{loaded}区域の発表基準。{notices.DISCLAIMER['ja']}"),
        ),
        (
            DCTERMS.description,
            english(
                f"The warning criteria of {loaded} of JMA's {national} areas. {notices.DISCLAIMER['en']}"
            ),
        ),
        (DCTERMS.license, NamedNode(notices.DATA_LICENCE)),
        (DCTERMS.rights, japanese(notices.CREDIT["ja"])),
        (DCTERMS.rights, english(notices.CREDIT["en"])),
        (DCTERMS.source, NamedNode(notices.JMA_INDEX)),
        (PROV.wasDerivedFrom, NamedNode(notices.JMA_INDEX)),
        (DCTERMS.rightsHolder, agency),
        (DCTERMS.publisher, publisher if contents.publisher else None),
        (PROV.wasGeneratedBy, build),
        (DCTERMS.issued, contents.first_date),
        (DCTERMS.modified, contents.last_date),
        (DCTERMS.spatial, WD.Q17),
        (DCTERMS.conformsTo, ONTOLOGY),
        (DCAT.keyword, japanese("警報・注意報発表基準")),
        (DCAT.keyword, english("weather warning criteria")),
        (DCAT.landingPage, NamedNode(iris.base)),
        (VOID.uriSpace, f"{iris.base}id/"),
        (VOID.sparqlEndpoint, iris.endpoint()),
        (VOID.exampleResource, iris.area(contents.example)),
        *[(VOID.vocabulary, NamedNode(space.iri.removesuffix("#"))) for space in (KIJUN, SKOS, PROV, GEO)],
        (VOID.triples, contents.triples),
        (VOID.classPartition, areas),
        (VOID.classPartition, criteria),
        *[(VOID.subset, node) for node in linksets.values()],
        *[(KIJUN.skippedFile, node) for node in skipped],
        *[(DCTERMS.relation, iris.data(each.name)) for each in contents.beside],
        (DCTERMS.rights, english(_MIXED_RIGHTS) if contents.beside else None),
    )
    for each in contents.beside:
        yield from user_dataset_triples(each, iris)
    for node, (name, cause) in skipped.items():
        yield from describe(
            node, (RDF.type, KIJUN.SkippedFile), (KIJUN.fileName, name), (KIJUN.problem, english(cause))
        )
    # A publisher given by name is described here. One given by IRI is described at its own address.
    if contents.publisher and publisher.value != contents.publisher:
        yield from describe(publisher, (RDF.type, FOAF.Agent), (FOAF.name, contents.publisher))
    yield from describe(build, (RDF.type, PROV.Activity), (PROV.wasAssociatedWith, software))
    yield from describe(software, (RDF.type, PROV.SoftwareAgent), (RDFS.label, f"Kijun {VERSION}"))
    yield from describe(areas, (VOID["class"], KIJUN.WarningArea), (VOID.entities, contents.areas))
    yield from describe(criteria, (VOID["class"], KIJUN.Criterion), (VOID.entities, contents.criteria))
    yield from _agency_triples(agency)
    yield from _service_triples(service, iris)
    for link, node in linksets.items():
        yield from _linkset_triples(node, link, contents.links[link], dataset)


def _agency_triples(agency: NamedNode) -> Iterator[Triple]:
    return describe(
        agency,
        (RDF.type, FOAF.Organization),
        (FOAF.name, japanese("気象庁")),
        (FOAF.name, english("Japan Meteorological Agency")),
        (FOAF.homepage, NamedNode("https://www.jma.go.jp/")),
    )


def _service_triples(service: NamedNode, iris: Iris) -> Iterator[Triple]:
    return describe(
        service,
        (RDF.type, DCAT.DataService),
        (DCTERMS.title, english("Kijun's SPARQL endpoint")),
        (DCAT.endpointURL, iris.endpoint()),
        (DCAT.servesDataset, iris.dataset()),
        (DCTERMS.conformsTo, NamedNode("https://www.w3.org/TR/sparql11-protocol/")),
    )


def _linkset_triples(node: NamedNode, link: NamedNode, count: int, dataset: NamedNode) -> Iterator[Triple]:
    """Says that `count` triples with the predicate `link` lead to another dataset, and describes that one."""
    name, title, space = LINKSETS[link]
    target = fragment(dataset, name)
    yield from describe(
        node,
        (RDF.type, VOID.Linkset),
        (VOID.linkPredicate, link),
        (VOID.subjectsTarget, dataset),
        (VOID.objectsTarget, target),
        (VOID.triples, count),
    )
    yield from describe(
        target, (RDF.type, VOID.Dataset), (RDFS.label, english(title)), (VOID.uriSpace, space)
    )


def download_triples(download: Download, iris: Iris, beside: Sequence[UserDataset] = ()) -> Iterator[Triple]:
    """Describes one download. These triples stay out of the graph, as a dump cannot hold its own checksum.

    The dump also holds the files that are published `beside` the criteria. It then has no one licence.
    """
    node = fragment(iris.dataset(), download.name.replace(".", "-"))
    checksum = fragment(node, "checksum")
    zipped = download.name.endswith(".gz")
    url = iris.dump(download.name)
    is_rdf = download.media_type == "application/n-quads"
    others = [iris.data(each.name) for each in beside] if is_rdf else []
    for dataset in (iris.dataset(), *others):
        yield from describe(dataset, (DCAT.distribution, node), (VOID.dataDump, url if is_rdf else None))
    yield from describe(
        node,
        (RDF.type, DCAT.Distribution),
        (DCTERMS.title, english(download.title)),
        (DCTERMS.rights, english(_MIXED_RIGHTS))
        if others
        else (DCTERMS.license, NamedNode(notices.DATA_LICENCE)),
        (DCAT.accessURL, url),
        (DCAT.downloadURL, url),
        (DCAT.mediaType, NamedNode(_MEDIA_TYPES + download.media_type)),
        (DCAT.compressFormat, NamedNode(f"{_MEDIA_TYPES}application/gzip") if zipped else None),
        (DCAT.byteSize, Literal(str(download.size), datatype=XSD.nonNegativeInteger)),
        (SPDX.checksum, checksum),
    )
    yield from describe(
        checksum,
        (RDF.type, SPDX.Checksum),
        (SPDX.algorithm, SPDX.checksumAlgorithm_sha256),
        (SPDX.checksumValue, Literal(download.sha256, datatype=XSD.hexBinary)),
    )
