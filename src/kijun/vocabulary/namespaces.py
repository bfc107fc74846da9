"""Every namespace that Kijun writes, and the prefixes that its Turtle and queries use for them."""

from pyoxigraph import NamedNode


class Namespace:
    """Makes IRIs in one namespace.

    `KIJUN.code` and `KIJUN["mean-wind-speed"]` are terms,
    and `KIJUN.iri` is the namespace's own IRI as a string.
    """

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getitem__(self, name: str) -> NamedNode:
        return NamedNode(self.iri + name)

    def __getattr__(self, name: str) -> NamedNode:
        if name.startswith("__"):
            raise AttributeError(name)
        node = self[name]
        setattr(self, name, node)
        return node


KIJUN = Namespace("https://w3id.org/kijun/def#")
ONTOLOGY = NamedNode(KIJUN.iri.removesuffix("#"))
DCAT = Namespace("http://www.w3.org/ns/dcat#")
DCTERMS = Namespace("http://purl.org/dc/terms/")
FOAF = Namespace("http://xmlns.com/foaf/0.1/")
GEO = Namespace("http://www.opengis.net/ont/geosparql#")
ORG = Namespace("http://www.w3.org/ns/org#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
PROV = Namespace("http://www.w3.org/ns/prov#")
QUDT = Namespace("http://qudt.org/schema/qudt/")
RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
SAC = Namespace("http://data.e-stat.go.jp/lod/sac/")
SH = Namespace("http://www.w3.org/ns/shacl#")
SKOS = Namespace("http://www.w3.org/2004/02/skos/core#")
SOSA = Namespace("http://www.w3.org/ns/sosa/")
SPDX = Namespace("http://spdx.org/rdf/terms#")
UNIT = Namespace("http://qudt.org/vocab/unit/")
VANN = Namespace("http://purl.org/vocab/vann/")
VOID = Namespace("http://rdfs.org/ns/void#")
WD = Namespace("http://www.wikidata.org/entity/")
WGS = Namespace("http://www.w3.org/2003/01/geo/wgs84_pos#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")

PREFIXES = {
    "kijun": KIJUN.iri,
    "dcat": DCAT.iri,
    "dcterms": DCTERMS.iri,
    "foaf": FOAF.iri,
    "geo": GEO.iri,
    "org": ORG.iri,
    "owl": OWL.iri,
    "prov": PROV.iri,
    "qudt": QUDT.iri,
    "rdf": RDF.iri,
    "rdfs": RDFS.iri,
    "sac": SAC.iri,
    "skos": SKOS.iri,
    "sosa": SOSA.iri,
    "spdx": SPDX.iri,
    "unit": UNIT.iri,
    "void": VOID.iri,
    "wd": WD.iri,
    "wgs": WGS.iri,
    "xsd": XSD.iri,
}
