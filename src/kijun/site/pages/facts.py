"""Any resource's triples as a list of labelled values, for the pages that need no layout of their own."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from kijun import vocabulary
from kijun.prose.messages import catalogue
from kijun.vocabulary.namespaces import PREFIXES, RDFS, SKOS
from kijun.vocabulary.terms import Index


@dataclass(frozen=True)
class ShownTerm:
    """A term as text. `iri` is empty for a literal, and `language` for text that has none."""

    text: str
    iri: str = ""
    language: str = ""


@cache
def ontology() -> Index:
    return Index(vocabulary.ontology_triples())


def short_name(iri: str) -> str:
    """An IRI with its prefix, such as rdfs:label, or in full if no known prefix fits."""
    names = (
        f"{prefix}:{iri.removeprefix(space)}" for prefix, space in PREFIXES.items() if iri.startswith(space)
    )
    return next(names, iri)


def shown(term: NamedNode | BlankNode | Literal | Triple) -> ShownTerm:
    if isinstance(term, Literal):
        return ShownTerm(term.value, language=term.language or "")
    return (
        ShownTerm(short_name(term.value), term.value) if isinstance(term, NamedNode) else ShownTerm(str(term))
    )


class Facts:
    """Some triples, ready to be listed by subject with readable names in place of IRIs."""

    def __init__(self, triples: Iterable[Triple]) -> None:
        unique = list(dict.fromkeys(triples))
        self.index = Index(unique)
        self._about: dict[object, list[Triple]] = defaultdict(list)
        for triple in unique:
            self._about[triple.subject].append(triple)

    def name(self, node: NamedNode, language: str) -> ShownTerm:
        """The node's label, in `language` where there is one, or else its short name."""
        if words := catalogue().get(short_name(node.value)):
            return ShownTerm(words[language], node.value)
        for tag in (language, "ja"):
            if label := self.index.label(node, tag) or ontology().label(node, tag):
                return ShownTerm(label, node.value, tag)
        return shown(node)

    @staticmethod
    def definition(node: NamedNode, language: str) -> str:
        return ontology().text(node, SKOS.definition, language)

    def of(
        self, node: NamedNode, language: str, without: Collection[NamedNode] = (RDFS.label,)
    ) -> dict[ShownTerm, list[ShownTerm]]:
        """A node's properties, each with its values. The properties in `without` are left out."""
        found = defaultdict(list)
        for triple in self._about.get(node, ()):
            if triple.predicate not in without:
                value = triple.object
                named = self.name(value, language) if isinstance(value, NamedNode) else shown(value)
                found[self.name(triple.predicate, language)].append(named)
        return found
