"""Two helpers that all RDF code shares: `describe` writes triples, and `Index` reads them back.

`describe` writes each literal in the form in which the store keeps it (6.0 as 6), so that the files of a
dataset and its SPARQL endpoint give the same answers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import TypeAlias

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from kijun.errors import DatasetError
from kijun.model.conditions import canonical
from kijun.vocabulary.namespaces import KIJUN, RDF, RDFS, XSD

Term: TypeAlias = NamedNode | BlankNode | Literal
Value: TypeAlias = NamedNode | Literal | str | bool | int | Decimal | date | None


def japanese(text: str) -> Literal | None:
    return Literal(text, language="ja") if text else None


def english(text: str) -> Literal | None:
    return Literal(text, language="en") if text else None


def describe(subject: NamedNode, *pairs: tuple[NamedNode, Value]) -> Iterator[Triple]:
    """Yields a triple about `subject` for each (predicate, value).

    None, False and "" give no triple, so callers can pass optional fields as they are. To state that
    something is false, pass `Literal(False)`.
    """
    for predicate, value in pairs:
        if value is None or value is False:
            continue
        if isinstance(value, (NamedNode, Literal)):
            yield Triple(subject, predicate, value)
        elif value == "":
            continue
        elif isinstance(value, Decimal):
            yield Triple(subject, predicate, Literal(canonical(value), datatype=XSD.decimal))
        elif isinstance(value, date):
            yield Triple(subject, predicate, Literal(value.isoformat(), datatype=XSD.date))
        else:
            yield Triple(subject, predicate, Literal(value))


class Index:
    """Triples held in memory, for looking up by subject and predicate.

    Methods with plural names return every value. Those with singular names return the first, or None or ""
    if there is none.
    """

    def __init__(self, triples: Iterable[Triple | Quad]) -> None:
        self._objects: dict[tuple[object, NamedNode], list[Term]] = defaultdict(list)
        self._inverses: dict[NamedNode, dict[Term, list[NamedNode]]] = {}
        for triple in triples:
            found = self._objects[triple.subject, triple.predicate]
            if not isinstance(triple.object, Triple):
                found.append(triple.object)

    def values(self, subject: NamedNode, predicate: NamedNode) -> list[Term]:
        found = self._objects.get((subject, predicate), ())
        return list(dict.fromkeys(found) if len(found) > 1 else found)

    def nodes(self, subject: NamedNode, predicate: NamedNode) -> list[NamedNode]:
        return [term for term in self.values(subject, predicate) if isinstance(term, NamedNode)]

    def node(self, subject: NamedNode, predicate: NamedNode) -> NamedNode | None:
        return next(iter(self.nodes(subject, predicate)), None)

    def link(self, subject: NamedNode, predicate: NamedNode) -> NamedNode:
        """Like `node`, for a link that the SHACL shapes require. Raises DatasetError if it is missing."""
        node = self.node(subject, predicate)
        if node is None:
            raise DatasetError(f"the graph is incomplete: {subject} has no {predicate}")
        return node

    def in_order(self, nodes: Iterable[NamedNode]) -> list[NamedNode]:
        """Sorts nodes by `kijun:position`, since a graph keeps no order of its own."""
        return sorted(nodes, key=lambda node: self.integer(node, KIJUN.position) or 0)

    def subjects(self, predicate: NamedNode, value: Term) -> list[NamedNode]:
        """Returns the subjects that have this value. Each predicate is indexed when first asked for."""
        if predicate not in self._inverses:
            inverse: dict[Term, list[NamedNode]] = defaultdict(list)
            for (subject, found), terms in self._objects.items():
                if found == predicate and isinstance(subject, NamedNode):
                    for term in dict.fromkeys(terms):
                        inverse[term].append(subject)
            self._inverses[predicate] = inverse
        return list(self._inverses[predicate].get(value, ()))

    def instances(self, cls: NamedNode) -> list[NamedNode]:
        return self.subjects(RDF.type, cls)

    def is_a(self, subject: NamedNode, cls: NamedNode) -> bool:
        return cls in self._objects.get((subject, RDF.type), ())

    def texts(self, subject: NamedNode, predicate: NamedNode, language: str | None = None) -> list[str]:
        return [
            term.value
            for term in self.values(subject, predicate)
            if isinstance(term, Literal) and (language is None or (term.language or "").lower() == language)
        ]

    def text(self, subject: NamedNode, predicate: NamedNode, language: str | None = None) -> str:
        return next(iter(self.texts(subject, predicate, language)), "")

    def label(self, subject: NamedNode | None, language: str = "ja") -> str:
        return self.text(subject, RDFS.label, language) if subject else ""

    def integer(self, subject: NamedNode, predicate: NamedNode) -> int | None:
        text = self.text(subject, predicate)
        return int(text) if text else None

    def decimal(self, subject: NamedNode, predicate: NamedNode) -> Decimal | None:
        text = self.text(subject, predicate)
        return Decimal(text) if text else None

    def flag(self, subject: NamedNode, predicate: NamedNode) -> bool:
        return self.text(subject, predicate) in ("true", "1")
