"""Writes triples as Turtle, N-Triples, JSON-LD or RDF/XML.

The same triples in the same order always give the same bytes, so that builds can be compared. The Turtle
is also laid out for people to read.
"""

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

# The start of a criterion's paragraph in Turtle, where a comment with its warning kind's name is put.
_CRITERION = re.compile(r"^(?=\S+ a kijun:Criterion ;\n +kijun:warningKind kijun:kind-(\S+) ;)", re.MULTILINE)


def serialize(
    triples: Iterable[Triple], format_name: str, prefixes: Mapping[str, str] | None = None
) -> bytes:
    """Writes each distinct triple in one of FORMATS. Turtle uses `prefixes` as well as the usual ones."""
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
    """Writes N-Triples quickly, without removing duplicates."""
    return pyoxigraph.serialize(triples, format=RdfFormat.N_TRIPLES) or b""  # type: ignore[arg-type]


def in_graph(data: bytes, graph: NamedNode) -> bytes:
    """Turns N-Triples into the N-Quads of a named graph.

    Replacing text is safe here: a line break inside a literal is escaped, so every real one ends a triple.
    """
    return data.replace(b" .\n", f" {graph} .\n".encode())


def _turtle(triples: Iterable[Triple], prefixes: dict[str, str]) -> str:
    """Writes Turtle with only the prefixes in use, a paragraph for each subject,
    and a comment on each criterion.
    """
    text = (pyoxigraph.serialize(triples, format=RdfFormat.TURTLE, prefixes=prefixes) or b"").decode()
    body = re.sub(r"\A(@prefix .*\n)*", "", text)
    body = body.replace("\n\t", "\n    ")
    body = body.replace(" .\n", " .\n\n")
    head = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in prefixes.items() if f"{name}:" in body)
    return f"{head}\n{_CRITERION.sub(_kind_comment, body)}".removesuffix("\n")


def _kind_comment(match: re.Match[str]) -> str:
    kind = vocabulary.kinds().get(match[1])
    return f"# {kind.label['ja']} / {kind.label['en']}\n" if kind else ""
