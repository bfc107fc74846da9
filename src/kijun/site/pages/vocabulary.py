"""The ontology with its generated documentation, and the shapes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, parse

from kijun import resources, vocabulary
from kijun.rdf.iris import DEFAULT_BASE
from kijun.site.pages.base import Resource
from kijun.site.pages.facts import Facts, ontology
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, OWL, RDF, RDFS, SKOS

_ONTOLOGY = NamedNode(KIJUN.iri.removesuffix("#"))


def version_path() -> str:
    return ontology().link(_ONTOLOGY, OWL.versionIRI).value.removeprefix(DEFAULT_BASE)


@cache
def _facts() -> Facts:
    return Facts(vocabulary.ontology_triples())


class OntologyPage(Resource):
    template = "ontology.html"
    # owlready2 sends no Accept, and cannot read Turtle.
    usual = "rdf"
    node = _ONTOLOGY
    shown_elsewhere = (
        *(RDF.type, RDFS.label, SKOS.prefLabel, SKOS.definition, SKOS.scopeNote, SKOS.inScheme),
        *(DCTERMS.title, DCTERMS.description, OWL.disjointWith, OWL.differentFrom),
    )

    def __init__(self, path: str) -> None:
        self.data_path = path
        self.facts = _facts()

    def read_triples(self) -> tuple[Triple, ...]:
        return vocabulary.ontology_triples()

    def _own(self, *classes: NamedNode) -> list[NamedNode]:
        return [
            node for cls in classes for node in ontology().instances(cls) if node.value.startswith(KIJUN.iri)
        ]

    def classes(self) -> list[NamedNode]:
        return self._own(OWL.Class)

    def properties(self) -> list[NamedNode]:
        return sorted(self._own(OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty), key=str)

    def lists(self) -> dict[NamedNode, list[NamedNode]]:
        return {
            scheme: ontology().subjects(SKOS.inScheme, scheme) for scheme in self._own(SKOS.ConceptScheme)
        }

    def properties_of(self, cls: NamedNode) -> list[NamedNode]:
        return ontology().subjects(RDFS.domain, cls)

    def title(self, language: str) -> str:
        return ontology().text(self.node, DCTERMS.title, language)

    def description(self, language: str) -> str:
        return ontology().text(self.node, DCTERMS.description, language)

    def scope_notes(self, node: NamedNode) -> list[str]:
        return ontology().texts(node, SKOS.scopeNote, "en")

    def kind(self, node: NamedNode) -> vocabulary.Kind | None:
        return next((kind for kind in vocabulary.kinds().values() if kind.node == node), None)


class ShapesPage(Resource):
    template = "shapes.html"
    data_path = "shapes"

    def __init__(self) -> None:
        self._files = {
            file.name: file.read_text(encoding="utf-8") for file in sorted(resources.SHAPES.glob("*.ttl"))
        }

    def paragraphs(self) -> dict[str, list[tuple[str, str]]]:
        """Each file's paragraphs, with the name of the shape that a paragraph defines, if it does."""

        def named(text: str) -> tuple[str, str]:
            found = re.search(r"^shape:([\w-]+) ", text, re.MULTILINE)
            return found[1] if found else "", text

        return {
            name: [named(part) for part in re.split(r"\n\n(?=\S)", text)]
            for name, text in self._files.items()
        }

    def read_triples(self) -> Iterator[Triple]:
        """The parser names blank nodes at random. Numbering them gives the same bytes every time."""
        numbered: dict[BlankNode, BlankNode] = defaultdict(lambda: BlankNode(f"b{len(numbered)}"))

        def stable(term: Any) -> Any:
            return numbered[term] if isinstance(term, BlankNode) else term

        for quad in parse(self.rdf("ttl"), RdfFormat.TURTLE):
            yield Triple(stable(quad.subject), quad.predicate, stable(quad.object))

    def rdf(self, suffix: str) -> bytes:
        return "\n".join(self._files.values()).encode() if suffix == "ttl" else super().rdf(suffix)
