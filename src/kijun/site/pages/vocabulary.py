"""The ontology with its generated documentation, and the shapes."""

import re
from collections.abc import Iterator
from functools import cache

from pyoxigraph import NamedNode, RdfFormat, Triple, parse

from kijun import resources, vocabulary
from kijun.rdf.ontology import numbered, ontology_document, versions
from kijun.site.pages.base import Resource
from kijun.site.pages.facts import Facts, ontology
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, ONTOLOGY, OWL, RDF, RDFS, SKOS


def version_paths() -> list[str]:
    return [f"def/{version}" for version in versions()]


@cache
def _facts() -> Facts:
    return Facts(vocabulary.ontology_triples())


class OntologyPage(Resource):
    template = "ontology.html"
    # owlready2 sends no Accept, and cannot read Turtle.
    usual = "rdf"
    node = ONTOLOGY
    shown_elsewhere = (
        *(RDF.type, RDFS.label, SKOS.prefLabel, SKOS.definition, SKOS.scopeNote, SKOS.inScheme),
        *(DCTERMS.title, DCTERMS.description, OWL.disjointWith, OWL.differentFrom),
    )

    def __init__(self, path: str) -> None:
        self.data_path = path
        self.facts = _facts()

    def read_triples(self) -> tuple[Triple, ...]:
        return ontology_document(self.data_path.partition("/")[2])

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
        return numbered(parse(self.rdf("ttl"), RdfFormat.TURTLE))

    def rdf(self, suffix: str) -> bytes:
        return "\n".join(self._files.values()).encode() if suffix == "ttl" else super().rdf(suffix)
