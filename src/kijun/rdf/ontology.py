"""The ontology as a whole document, in each of its versions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pyoxigraph import BlankNode, Quad, RdfFormat, Triple, parse

from kijun import resources, vocabulary
from kijun.vocabulary.namespaces import ONTOLOGY, OWL


def versions() -> list[str]:
    """The ontology's versions, the current one first."""
    earlier = sorted((file.stem for file in (resources.ONTOLOGY / "versions").glob("*.ttl")), reverse=True)
    return [vocabulary.index().text(ONTOLOGY, OWL.versionInfo), *earlier]


@cache
def ontology_document(version: str = "") -> tuple[Triple, ...]:
    """By default the current version: what a dataset holds of the ontology, and the OWL axioms."""
    if version in versions()[1:]:
        return tuple(numbered(parse(path=resources.ONTOLOGY / "versions" / f"{version}.ttl")))
    axioms = parse(path=resources.ONTOLOGY / "axioms.ttl", format=RdfFormat.TURTLE)
    return (*vocabulary.ontology_triples(), *numbered(axioms))


def numbered(quads: Iterable[Quad]) -> Iterator[Triple]:
    """The parser names blank nodes at random. Numbering them gives the same bytes every time."""
    names: dict[BlankNode, BlankNode] = defaultdict(lambda: BlankNode(f"b{len(names)}"))

    def stable(term: Any) -> Any:
        return names[term] if isinstance(term, BlankNode) else term

    return (Triple(stable(quad.subject), quad.predicate, stable(quad.object)) for quad in quads)
