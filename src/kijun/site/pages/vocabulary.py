"""The pages of the ontology (/def and its released versions) and of the SHACL shapes (/shapes).

The ontology's page is generated from its labels and definitions. It opens with a worked example, which
follows one real criterion of the dataset from JMA's words to the answer of a query.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from pyoxigraph import BlankNode, NamedNode, RdfFormat, Triple, parse

from kijun import resources, vocabulary
from kijun.model.areas import Area
from kijun.model.tables import Criterion
from kijun.rdf.hierarchy import subclasses, superclasses
from kijun.rdf.iris import key_of
from kijun.rdf.ontology import numbered, ontology_document, versions
from kijun.rdf.serialize import serialize
from kijun.rdf.tables import criterion_nodes, table_triples
from kijun.site.content import SiteContent
from kijun.site.pages.base import Resource
from kijun.site.pages.facts import Facts, ShownTerm
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, ONTOLOGY, OWL, QUDT, RDF, RDFS, SKOS

_QUERY = """SELECT ?area ?value WHERE {{
  ?criterion kijun:area ?area ;
    kijun:warningKind kijun:kind-05 ;
    kijun:threshold ?threshold .
  ?threshold {land}kijun:value ?value .
  FILTER NOT EXISTS {{
    ?threshold kijun:inDoubt true }}
}}
ORDER BY ?area
LIMIT 5
"""
# The properties that the worked example shows of a criterion and its thresholds.
_EXAMPLE_PROPERTIES = frozenset(
    (
        RDF.type,
        KIJUN.area,
        KIJUN.warningKind,
        KIJUN.sourceText,
        KIJUN.condition,
        KIJUN.threshold,
        KIJUN.operand,
        KIJUN.quantity,
        KIJUN.comparator,
        KIJUN.value,
        KIJUN.unit,
        KIJUN.inDoubt,
        KIJUN.appliesIn,
        KIJUN.sufficientAlone,
    )
)


def version_paths() -> list[str]:
    return [f"def/{version}" for version in versions()]


@dataclass(frozen=True)
class WorkedExample:
    """One storm-warning criterion of the dataset, from JMA's words to the answer of a query."""

    area: Area
    criterion: Criterion
    turtle: str
    query: str
    rows: list[tuple[Area, str]]


def _worked_example(content: SiteContent) -> WorkedExample | None:
    catalog = content.catalog

    def answer(query: str) -> list[tuple[Area, str]]:
        rows = catalog.source.select(f"PREFIX kijun: <{KIJUN.iri}> {query}")
        areas = ((catalog.area(key_of(NamedNode(row["area"].value))), row["value"].value) for row in rows)
        return [(area, value) for area, value in areas if area]

    query = _QUERY.format(land="kijun:appliesIn kijun:Land ;\n    ")
    rows = answer(query)
    if not rows:
        # A dataset of format 1 has no kijun:appliesIn, so ask without it.
        query = _QUERY.format(land="")
        rows = answer(query)
    if not rows:
        return None
    area = rows[0][0]
    edition = catalog.edition(area)
    node, criterion = next(
        pair for pair in criterion_nodes(edition, content.iris) if pair[1].kind == "05" and pair[1].condition
    )
    table = content.iris.table(area.key, edition.table.as_of)
    stored = set(catalog.graph(table))
    triples = [
        each
        for each in table_triples(edition, content.iris)
        if each in stored
        and each.predicate in _EXAMPLE_PROPERTIES
        and each.object != KIJUN.Case  # Nothing else of a case is shown, so its class would stand alone.
        and str(each.subject).startswith((str(node), f"<{node.value}-"))
    ]
    turtle = serialize(
        triples, "turtle", {"t": f"{table.value}#", "area": content.iris.area("").value}
    ).decode()
    return WorkedExample(area, criterion, re.sub(r"(?m)^@prefix .*\n", "", turtle).strip(), query, rows)


@cache
def _facts(version: str) -> Facts:
    """What one version of the ontology says, without the OWL axioms that only a reasoner would read."""
    return Facts(each for each in ontology_document(version) if not isinstance(each.object, BlankNode))


class OntologyPage(Resource):
    template = "ontology.html"
    # owlready2 sends no Accept, and cannot read Turtle.
    usual = "rdf"
    node = ONTOLOGY
    shown_elsewhere = (
        *(RDF.type, RDFS.label, SKOS.prefLabel, SKOS.definition, SKOS.scopeNote, QUDT.hasUnit),
        *(SKOS.inScheme, SKOS.topConceptOf, SKOS.hasTopConcept, DCTERMS.title, DCTERMS.description),
        *(OWL.disjointWith, OWL.differentFrom, OWL.backwardCompatibleWith, OWL.versionIRI),
    )

    def __init__(self, content: SiteContent, path: str) -> None:
        self.content, self.data_path = content, path
        self._version = path.partition("/")[2]
        self.is_current = self._version not in versions()[1:]
        self.facts = _facts(self._version)

    def read_triples(self) -> tuple[Triple, ...]:
        return ontology_document(self._version)

    def worked_example(self) -> WorkedExample | None:
        return self.content.keep("worked example", lambda: _worked_example(self.content))

    def _own(self, *classes: NamedNode) -> list[NamedNode]:
        nodes = (node for cls in classes for node in self.facts.index.instances(cls))
        return [node for node in nodes if node.value.startswith(KIJUN.iri)]

    def classes(self) -> list[NamedNode]:
        """Kijun's classes in the ontology's order, except that each is followed by those below it."""
        above = superclasses(self._version)
        tops = [cls for cls in self._own(OWL.Class) if not above[cls]]
        return list(dict.fromkeys(cls for top in tops for cls in (top, *self.subclasses_of(top))))

    def subclasses_of(self, cls: NamedNode) -> list[NamedNode]:
        return subclasses(cls, self._version)

    def properties(self) -> list[NamedNode]:
        return sorted(self._own(OWL.ObjectProperty, OWL.DatatypeProperty, OWL.AnnotationProperty), key=str)

    def lists(self) -> dict[NamedNode, list[NamedNode]]:
        """Each code list (a SKOS concept scheme) with its concepts."""
        return {
            each: self.facts.index.subjects(SKOS.inScheme, each) for each in self._own(SKOS.ConceptScheme)
        }

    def properties_of(self, cls: NamedNode) -> list[NamedNode]:
        return self.facts.index.subjects(RDFS.domain, cls)

    def label(self, name: str, language: str) -> str:
        return self.facts.index.label(KIJUN[name], language)

    def title(self, language: str) -> str:
        return self.facts.index.text(self.node, DCTERMS.title, language)

    def description(self, language: str) -> str:
        return self.facts.index.text(self.node, DCTERMS.description, language)

    def definition(self, node: NamedNode, language: str) -> str:
        return self.facts.index.text(node, SKOS.definition, language)

    def scope_notes(self, node: NamedNode, language: str) -> list[ShownTerm]:
        """A term's scope notes in `language`, or in English if it has none in that."""
        tag = language if self.facts.index.text(node, SKOS.scopeNote, language) else "en"
        return [ShownTerm(text, language=tag) for text in self.facts.index.texts(node, SKOS.scopeNote, tag)]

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
