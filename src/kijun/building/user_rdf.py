"""Reads a user's RDF file, and refuses one that would add to or alter what Kijun says.

The file's triples join the default graph, where a query cannot tell them from JMA's criteria. So a file may
point to Kijun's resources, but it may not describe them, make more of their kind, or claim to be them.
Of Kijun's vocabulary it may use only the terms for records.
"""

import hashlib
import re
from collections.abc import Collection
from functools import cache

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Triple

from kijun import vocabulary
from kijun.building.user_files import UserFile
from kijun.errors import InputError
from kijun.rdf.iris import DEFAULT_BASE, Iris
from kijun.rdf.serialize import ntriples
from kijun.readers.rdf_files import read_quads
from kijun.vocabulary.namespaces import DCAT, DCTERMS, KIJUN, ONTOLOGY, OWL, PROV, RDF, RDFS, SKOS, VANN, VOID

MOST_RDF_BYTES = 200 * 2**20
MOST_TRIPLES = 2_000_000

# Each link of a record, with the level of the place that it must lead to.
_RECORD_LINKS = {KIJUN.inArea: "area", KIJUN.mayBeIn: "area", KIJUN.inMunicipality: "municipality"}
_RECORD_VALUES = (
    KIJUN.matchOutcome,
    KIJUN.placeLevel,
    KIJUN.matchCaveat,
    KIJUN.rowNumber,
    KIJUN.columnNumber,
)
_RECORD_TERMS = frozenset({KIJUN.Record, *_RECORD_LINKS, *_RECORD_VALUES})
# These make their subject an instance or a kind of their object. That is harmless for a record's terms.
_SPECIALISING = frozenset({RDF.type, RDFS.subClassOf, RDFS.subPropertyOf, RDFS.domain})
# These put their subject into one of Kijun's lists or datasets, or in the place of one of its resources.
_JOINING = frozenset(
    {SKOS.inScheme, SKOS.topConceptOf, SKOS.broader, SKOS.narrower, RDFS.isDefinedBy}
    | {DCTERMS.isPartOf, DCTERMS.hasPart, DCTERMS.replaces, PROV.wasRevisionOf}
    | {VOID.subset, VOID.inDataset, VOID.subjectsTarget, DCAT.servesDataset, DCAT.inSeries}
)
# These OWL properties only mention their object. The others, such as owl:sameAs, constrain it.
_MENTIONING = frozenset({OWL.imports, OWL.differentFrom})
# Kijun works these out for a file's description.
_COUNTED = frozenset({VANN.preferredNamespacePrefix, VANN.preferredNamespaceUri, VOID.triples, VOID.entities})


def read_user_rdf(file: UserFile, iris: Iris, other_names: Collection[str]) -> list[Triple]:
    """The distinct triples of all the file's graphs. Raises InputError if any of them is not allowed."""
    quads = read_quads(file.path, iris.data(file.name).value, MOST_RDF_BYTES, MOST_TRIPLES)
    guard = _Guard(iris, file.name, other_names)
    for quad in quads:
        if fault := guard.fault(quad):
            raise InputError(
                str(file.path),
                f"{fault}. A file may point to Kijun's resources, but may not add to or alter the criteria, "
                f"the places or the ontology. The triple is: {str(quad.triple)[:400]}",
            )
    triples = _with_stable_labels(quads, file.name)
    _check_records(triples, file)
    return triples


def _check_records(triples: list[Triple], file: UserFile) -> None:
    """Holds the file's records to their shapes, since a row in two areas would be counted twice."""
    own = [each for each in triples if each.predicate in _RECORD_TERMS or each.object == KIJUN.Record]
    if not own:
        return
    # The validator is slow to load, and many files have no records.
    from kijun.validation.validators import fastest_validator

    if faulty := fastest_validator().faulty_nodes(ntriples(own)):
        raise InputError(
            str(file.path),
            f"{min(faulty)} breaks the shape of a kijun:Record. It may have at most one kijun:inArea, "
            "kijun:inMunicipality, kijun:matchOutcome, kijun:placeLevel and kijun:rowNumber, each with a "
            "value that the ontology allows",
        )


def points_to_default_base(triples: Collection[Triple], iris: Iris) -> bool:
    """Whether the file links to Kijun's usual IRIs although the dataset has another base."""
    if iris.base == DEFAULT_BASE:
        return False
    objects = (each.object.value for each in triples if isinstance(each.object, NamedNode))
    return any(iri.startswith(f"{DEFAULT_BASE}id/") for iri in objects)


def _with_stable_labels(quads: list[Quad], name: str) -> list[Triple]:
    """Numbers the blank nodes in order of appearance, since a parser labels them at random.

    The labels start with a digest of the name, so that two files never share a node.
    """
    start = hashlib.sha256(name.encode()).hexdigest()[:12]
    labels: dict[BlankNode, BlankNode] = {}

    def stable(node: BlankNode) -> BlankNode:
        return labels.setdefault(node, BlankNode(f"u{start}n{len(labels)}"))

    triples = (
        Triple(
            stable(quad.subject) if isinstance(quad.subject, BlankNode) else quad.subject,
            quad.predicate,
            stable(quad.object) if isinstance(quad.object, BlankNode) else quad.object,
        )
        for quad in quads
    )
    return list(dict.fromkeys(triples))


@cache
def _reused_terms() -> frozenset[object]:
    """Every term that the ontology declares, which includes some of other vocabularies."""
    return frozenset(triple.subject for triple in vocabulary.ontology_triples())


class _Guard:
    """Finds why one file may not state a quad."""

    def __init__(self, iris: Iris, name: str, other_names: Collection[str]) -> None:
        self._iris = iris
        self._graph = iris.data(name)
        # A base may be the root of the user's own site, so only the paths that Kijun uses are reserved.
        bases = "|".join(map(re.escape, (iris.base, DEFAULT_BASE)))
        others = [re.escape(iris.data(other).value) for other in other_names if other != name]
        documents = "|".join(
            [re.escape(ONTOLOGY.value), f"(?:{bases})(?:dataset|sparql|dumps|shapes)", *others]
        )
        self._reserved = re.compile(f"(?:{documents})(?:$|[#/])|(?:{bases})id/(?!data/)|urn:kijun:")

    def _is_reserved(self, term: object) -> bool:
        return isinstance(term, NamedNode) and self._reserved.match(term.value) is not None

    def fault(self, quad: Quad) -> str:
        """The reason to refuse the quad, or "" if there is none."""
        if not isinstance(quad.graph_name, DefaultGraph) and self._is_reserved(quad.graph_name):
            return f"it writes into the graph {quad.graph_name}, which is not its own"
        return self._subject_fault(quad) or self._property_fault(quad) or self._object_fault(quad)

    def _subject_fault(self, quad: Quad) -> str:
        if self._is_reserved(quad.subject):
            return (
                f"it describes {quad.subject}, which is not its own. Make the subject a resource "
                "of your own, and link that with kijun:inArea or kijun:inMunicipality"
            )
        # Editors such as Protégé declare every term that a file uses, which changes nothing.
        is_declaration = quad.predicate == RDF.type and str(quad.object)[1:].startswith(
            (OWL.iri, RDF.iri, RDFS.iri)
        )
        if quad.subject in _reused_terms() and not is_declaration:
            return f"it redefines {quad.subject}, which the ontology uses"
        if quad.subject == self._graph and quad.predicate in _COUNTED:
            return f"it states its own {quad.predicate}, which Kijun writes"
        return ""

    def _property_fault(self, quad: Quad) -> str:
        if quad.predicate.value.startswith(KIJUN.iri) and quad.predicate not in _RECORD_TERMS:
            return (
                f"it uses kijun:{quad.predicate.value.removeprefix(KIJUN.iri)}, which only Kijun may state. "
                "To link to a place, use kijun:inArea, kijun:mayBeIn or kijun:inMunicipality"
            )
        if level := _RECORD_LINKS.get(quad.predicate):
            start = self._iris.place(level, "").value
            if isinstance(quad.object, Literal) or not str(quad.object).startswith(f"<{start}"):
                return f"its {quad.predicate} must lead to an IRI that starts with {start}"
        return ""

    def _object_fault(self, quad: Quad) -> str:
        if not self._is_reserved(quad.object):
            return ""
        if quad.predicate in _SPECIALISING and quad.object not in _RECORD_TERMS:
            return (
                f"it makes something an instance or a kind of {quad.object}. Only kijun:Record is open to it"
            )
        is_axiom = quad.predicate.value.startswith(OWL.iri) and quad.predicate not in _MENTIONING
        if is_axiom or quad.predicate in _JOINING:
            return (
                f"its {quad.predicate} would change what {quad.object} is or holds. To say that two things "
                "correspond, use skos:exactMatch or rdfs:seeAlso"
            )
        return ""
