"""Rewrites a query for a shared store, so that it sees Kijun's graphs and no others.

The store is sent tokens in their plainest spelling, without comments, prefixes or relative IRIs. That leaves
little on which its parser and the guard could disagree.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from pyoxigraph import RdfFormat, Store, parse

from kijun.errors import QueryError
from kijun.query.evaluation import evaluate, graph_names
from kijun.query.guard import guarded
from kijun.query.limits import QueryLimits, refusal
from kijun.query.request import Query
from kijun.query.respelling import respelt
from kijun.query.tokens import Token, error_at, usual_tokens
from kijun.vocabulary.namespaces import PREFIXES

_NO_GRAPH = "<urn:kijun:none>"
_STEERING = re.compile("from|named|graph|prefix|base|version|service|where", re.IGNORECASE)
_AFTER_DATASET = ("WHERE", "{", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")
# Names that make a store run code of its own, even as a predicate: those of Virtuoso, Jena, Blazegraph,
# GraphDB, RDF4J, Stardog, AllegroGraph, Neptune and QLever.
_EXTENSIONS = re.compile(
    r"<(?:bif:|sql:|java:|tag:(?:stardog|rdf4j)|https?://(?:www\.)?(?:openlinksw\.com|jena\.apache\.org"
    r"|jena\.hpl\.hp\.com|bigdata\.com|ontotext\.com|rdf4j\.org|openrdf\.org|spinrdf\.org|franz\.com"
    r"|aws\.amazon\.com/neptune|qlever\.cs\.uni-freiburg\.de)[/#])",
    re.IGNORECASE,
)
_PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in PREFIXES.items())


class Rewritten(NamedTuple):
    """`limit` is the query's own outermost LIMIT."""

    text: str
    limit: int | None


@dataclass(frozen=True)
class Graphs:
    """Kijun's graphs in the store, each as `<iri>`."""

    main: str
    named: Collection[str]


def prepared(empty: Store, query: Query, graphs: Graphs, limits: QueryLimits) -> Rewritten:
    """A worker's job. Only standard SPARQL passes: planning it on an empty store finds any other."""
    evaluate(empty, query.text, query.base, limits)
    result = rewritten(replace(query, text=respelt(query.text)), graphs)
    try:
        empty.query(guarded(result.text, replace(limits, max_query_size=len(result.text) * 4)))
    except SyntaxError:
        raise refusal(QueryError, "terse") from None
    return result


def rewritten(query: Query, graphs: Graphs) -> Rewritten:
    base, words = _plain_words(query)
    words, default, named = _without_dataset(words)
    if query.default_graphs or query.named_graphs:
        default = list(map(str, graph_names(query.default_graphs)))
        named = list(map(str, graph_names(query.named_graphs)))
    if default or named:
        default, named = (
            [graph for graph in dict.fromkeys(asked) if graph in graphs.named] for asked in (default, named)
        )
    else:
        default, named = [graphs.main], list(graphs.named)
    # Thousands of FROM NAMED clauses slow a store down, so only those that can matter are sent.
    used = {following for word, following in pairwise(words) if word.upper() == "GRAPH"}
    if not any(word.startswith(("?", "$")) for word in used):
        named = [graph for graph in named if graph in used]
    if not named:
        words = list(_without_graphs(words))
    # Where one kind of clause is missing, some stores put all their graphs in its place.
    clauses = [f"FROM {graph}" for graph in default or [_NO_GRAPH]]
    clauses += [f"FROM NAMED {graph}" for graph in named or [_NO_GRAPH]]
    outer = list(_outermost(words))
    place = _dataset_place(outer, len(words))
    limit = next((int(words[index + 1]) for index, word in outer if word == "LIMIT"), None)
    return Rewritten(_spaced([f"BASE {base}", *words[:place], *clauses, *words[place:]]), limit)


def _spaced(words: list[str]) -> str:
    """Oxigraph cannot read `CONCAT (`, so a function keeps its bracket close."""
    return "".join(
        word + ("" if following == "(" and word.isalpha() else " ")
        for word, following in pairwise([*words, ""])
    )


def _plain_words(query: Query) -> tuple[str, list[str]]:
    """The base, and the tokens after the prologue."""
    found = list(usual_tokens(query.text))
    start = 0
    while start < len(found) and (length := {"PREFIX": 3, "BASE": 2}.get(found[start][0].upper())):
        start += length
    prologue, body = " ".join(token[0] for token in found[:start]), found[start:]
    spelt = [token for token in body if token.lastgroup in ("iri", "name", "string")]
    # Turtle has SPARQL's prologue and terms, so its parser resolves them.
    turtle = (
        _PROLOGUE + prologue + "".join(f"\n<> <> {text} ." for text in ("<>", *(token[0] for token in spelt)))
    )
    try:
        base, *terms = (str(quad.object) for quad in parse(turtle, RdfFormat.TURTLE, base_iri=query.base))
    except SyntaxError:
        raise refusal(QueryError, "terse") from None
    plain = dict(zip(spelt, terms, strict=True))
    for token in body:
        if _EXTENSIONS.match(plain.get(token, "")):
            raise error_at(query.text, token.start(), "query.extension")
        if token.lastgroup == "word" and _STEERING.search(token[0]) and not _STEERING.fullmatch(token[0]):
            raise error_at(query.text, token.start(), "query.terse")
    return base, _joined_suffixes(body, plain)


def _joined_suffixes(body: list[Token], plain: dict[Token, str]) -> list[str]:
    """Keeps a sign with its number, and a literal with its language or datatype."""
    words: list[str] = []
    for previous, token in zip([None, *body], body, strict=False):
        text = plain.get(token, token[0])
        if previous and (
            token.lastgroup == "language"
            or "^^" in (previous[0], text)
            or (previous[0] in "+-" and token.lastgroup == "number" and previous.end() == token.start())
        ):
            words[-1] += text
        else:
            words.append(text)
    return words


def _without_dataset(words: list[str]) -> tuple[list[str], list[str], list[str]]:
    """The other words, and the graphs of the FROM and the FROM NAMED clauses."""
    kept, default, named = [], [], []
    rest = iter(words)
    for word in rest:
        if word.upper() != "FROM":
            kept.append(word)
        elif (graph := next(rest, "")).upper() == "NAMED":
            named.append(next(rest, ""))
        else:
            default.append(graph)
    return kept, default, named


def _without_graphs(words: list[str]) -> Iterator[str]:
    """Makes each GRAPH match nothing. `GRAPH ?g {}` would otherwise find the name that stands for none."""
    is_graph = []
    for index, word in enumerate(words):
        if word.upper() == "GRAPH":
            yield "{"
        yield word
        if word == "{":
            is_graph.append(index > 1 and words[index - 2].upper() == "GRAPH")
        elif word == "}" and is_graph and is_graph.pop():
            yield from ("FILTER(1 = 0)", "}")


def _outermost(words: list[str]) -> Iterator[tuple[int, str]]:
    """The words outside all brackets, and the brackets that open there, in upper case."""
    depth = 0
    for index, word in enumerate(words):
        if depth == 0:
            yield index, word.upper()
        depth += (word in ("{", "(")) - (word in ("}", ")"))


def _dataset_place(outer: list[tuple[int, str]], end: int) -> int:
    has_template = [word for _, word in outer[:2]] == ["CONSTRUCT", "{"]
    return next((index for index, word in outer[2 * has_template :] if word in _AFTER_DATASET), end)
