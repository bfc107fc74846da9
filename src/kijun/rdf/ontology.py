"""The ontology as a whole document, in each of its versions, as a server offers it at /def.

The current version is put together from ontology/*.ttl. Earlier ones are frozen in ontology/versions/.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from pyoxigraph import BlankNode, Quad, RdfFormat, Triple, parse

from kijun import resources, vocabulary
from kijun.rdf.term_index import term_index
from kijun.vocabulary.namespaces import ONTOLOGY, OWL


def versions() -> list[str]:
    """The ontology's versions, the current one first."""
    earlier = sorted((file.stem for file in (resources.ONTOLOGY / "versions").glob("*.ttl")), reverse=True)
    return [vocabulary.index().text(ONTOLOGY, OWL.versionInfo), *earlier]


@cache
def ontology_document(version: str = "") -> tuple[Triple, ...]:
    """Returns one version's triples, by default the current one's, with the OWL axioms that datasets omit."""
    if version in versions()[1:]:
        return tuple(numbered(parse(path=resources.ONTOLOGY / "versions" / f"{version}.ttl")))
    axioms = parse(path=resources.ONTOLOGY / "axioms.ttl", format=RdfFormat.TURTLE)
    return (*vocabulary.ontology_triples(), *numbered(axioms), *term_index())


def numbered(quads: Iterable[Quad]) -> Iterator[Triple]:
    """Numbers the blank nodes. The parser names them at random, which would change the output every time."""
    names: dict[BlankNode, BlankNode] = defaultdict(lambda: BlankNode(f"b{len(names)}"))

    def stable(term: Any) -> Any:
        return names[term] if isinstance(term, BlankNode) else term

    return (Triple(stable(quad.subject), quad.predicate, stable(quad.object)) for quad in quads)
