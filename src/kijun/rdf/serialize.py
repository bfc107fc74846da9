"""Triples as bytes. The same triples in the same order always give the same bytes."""

import re
from collections.abc import Iterable, Mapping

import pyoxigraph
from pyoxigraph import NamedNode, Quad, RdfFormat, Triple

from kijun import vocabulary
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import PREFIXES

FORMATS = {
    "turtle": RdfFormat.TURTLE,
    "nt": RdfFormat.N_TRIPLES,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
}

_CRITERION = re.compile(r"^(?=\S+ a kijun:Criterion ;\n +kijun:warningKind kijun:kind-(\S+) ;)", re.MULTILINE)


def serialize(
    triples: Iterable[Triple], format_name: str, prefixes: Mapping[str, str] | None = None
) -> bytes:
    """`prefixes` are for Turtle, beside the usual ones."""
    unique = dict.fromkeys(triples)
    if format_name == "turtle":
        return _turtle(unique, {**PREFIXES, **(prefixes or {})}).encode()
    usual = PREFIXES if format_name == "rdfxml" else None
    data = pyoxigraph.serialize(unique, format=FORMATS[format_name], prefixes=usual) or b""
    return data if data.endswith(b"\n") or not data else data + b"\n"


def table_document(triples: Iterable[Triple], table: NamedNode, format_name: str) -> bytes:
    """A table with its places. In Turtle it opens with the credit, and `t:` is the table's own namespace."""
    data = serialize(triples, format_name, {"t": f"{table.value}#"})
    if format_name != "turtle":
        return data
    return f"# {notices.CREDIT['en']}\n# {notices.DISCLAIMER['en']}\n\n".encode() + data


def ntriples(triples: Iterable[Triple | Quad]) -> bytes:
    """N-Triples of triples that are known to be distinct."""
    return pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b""  # type: ignore[arg-type]


def in_graph(data: bytes, graph: NamedNode) -> bytes:
    """N-Triples as the N-Quads of a named graph. Safe, since a literal's line breaks are escaped."""
    return data.replace(b" .\n", f" {graph} .\n".encode())


def _turtle(triples: Iterable[Triple], prefixes: dict[str, str]) -> str:
    """Oxigraph's Turtle, laid out for reading: no unused prefix, a paragraph a subject, kinds named."""
    text = (pyoxigraph.serialize(triples, format=RdfFormat.TURTLE, prefixes=prefixes) or b"").decode()
    body = re.sub(r"\A(@prefix .*\n)*", "", text).replace("\n\t", "\n    ").replace(" .\n", " .\n\n")
    head = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items() if f"{name}:" in body)
    return f"{head}\n{_CRITERION.sub(_kind_comment, body)}".removesuffix("\n")


def _kind_comment(match: re.Match[str]) -> str:
    kind = vocabulary.kinds().get(match[1])
    return f"# {kind.label['ja']} / {kind.label['en']}\n" if kind else ""
