"""A source file as triples, and back."""

from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, Triple

from kijun.model.tables import Source
from kijun.vocabulary.namespaces import DCTERMS, KIJUN, RDF, XSD
from kijun.vocabulary.terms import Index, describe


def source_triples(node: NamedNode, source: Source) -> Iterator[Triple]:
    retrieved = source.retrieved.replace("+00:00", "Z")
    return describe(
        node,
        (RDF.type, KIJUN.SourceFile),
        (KIJUN.fileName, source.name),
        (KIJUN.sha256, source.sha256),
        (DCTERMS.source, NamedNode(source.url) if source.url else None),
        (KIJUN.retrievedAt, Literal(retrieved, datatype=XSD.dateTime) if retrieved else None),
    )


def read_source(index: Index, node: NamedNode) -> Source:
    url = index.node(node, DCTERMS.source)
    return Source(
        name=index.text(node, KIJUN.fileName),
        sha256=index.text(node, KIJUN.sha256),
        url=url.value if url else "",
        retrieved=index.text(node, KIJUN.retrievedAt),
    )
