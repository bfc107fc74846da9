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
from kijun.prose.messages import bilingual
from kijun.query.evaluation import evaluate, graph_names
from kijun.query.guard import guarded
from kijun.query.limits import QueryLimits
from kijun.query.request import Query
from kijun.query.respelling import respelt
from kijun.query.tokens import Token, error_at, usual_tokens

_NO_GRAPH = "<urn:kijun:none>"
# The rewriting must see each of these keywords, so one that is run together with another word, as in
# `FROMNAMED`, is refused.
_KEYWORDS_REWRITTEN = re.compile("from|named|graph|prefix|base|version|service|where", re.IGNORECASE)
# The FROM clauses of a query stand just before the first of these.
_AFTER_DATASET = ("WHERE", "{", "GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")
# Names that make a store run code of its own, even as a predicate: those of Virtuoso, Jena, Blazegraph,
# GraphDB, RDF4J, Stardog, AllegroGraph, Neptune and QLever.
_EXTENSIONS = re.compile(
    r"<(?:bif:|sql:|java:|tag:(?:stardog|rdf4j)|https?://(?:www\.)?(?:openlinksw\.com|jena\.apache\.org"
    r"|jena\.hpl\.hp\.com|bigdata\.com|ontotext\.com|rdf4j\.org|openrdf\.org|spinrdf\.org|franz\.com"
    r"|aws\.amazon\.com/neptune|qlever\.cs\.uni-freiburg\.de)[/#])",
    re.IGNORECASE,
)


class Rewritten(NamedTuple):
    """The text to send to the store, and the query's outermost LIMIT if it has one."""

    text: str
    limit: int | None


@dataclass(frozen=True)
class Graphs:
    """Kijun's graphs in the store, each as `<iri>`."""

    main: str
    named: Collection[str]


def prepared(empty: Store, query: Query, graphs: Graphs, limits: QueryLimits) -> Rewritten:
    """Checks a client's query and rewrites it. This runs in a worker.

    The query is planned on an empty store before and after the rewriting, so that anything but standard
    SPARQL is refused here and never reaches the external store.
    """
    evaluate(empty, query.text, query.base, limits, prefixes=query.prefixes)
    result = rewritten(replace(query, text=respelt(query.text)), graphs)
    try:
        empty.query(guarded(result.text, replace(limits, max_query_size=len(result.text) * 4)))
    except SyntaxError:
        raise QueryError(bilingual("query.terse")) from None
    return result


def rewritten(query: Query, graphs: Graphs) -> Rewritten:
    """Replaces the query's FROM and FROM NAMED clauses with ones that name only Kijun's graphs."""
    base, words = _plain_words(query)
    words, default, named = _without_dataset(words)
    if query.default_graphs or query.named_graphs:
        default = [str(graph) for graph in graph_names(query.default_graphs)]
        named = [str(graph) for graph in graph_names(query.named_graphs)]
    if default or named:
        default, named = _only_ours(default, graphs), _only_ours(named, graphs)
    else:
        default, named = [graphs.main], list(graphs.named)
    named = _reachable_graphs(named, words)
    if not named:
        words = list(_without_graphs(words))
    outer = list(_outermost(words))
    place = _dataset_place(outer, len(words))
    limit = next((int(words[index + 1]) for index, word in outer if word == "LIMIT"), None)
    clauses = _dataset_clauses(default, named)
    return Rewritten(_join_words([f"BASE {base}", *words[:place], *clauses, *words[place:]]), limit)


def _only_ours(asked: list[str], graphs: Graphs) -> list[str]:
    return [graph for graph in dict.fromkeys(asked) if graph in graphs.named]


def _reachable_graphs(named: list[str], words: list[str]) -> list[str]:
    """The graphs that a GRAPH clause can match. Thousands of FROM NAMED clauses would slow a store down."""
    used = {following for word, following in pairwise(words) if word.upper() == "GRAPH"}
    if any(word.startswith(("?", "$")) for word in used):
        return named
    return [graph for graph in named if graph in used]


def _dataset_clauses(default: list[str], named: list[str]) -> list[str]:
    """Writes at least one clause of each kind. Where a kind is missing, some stores use all their graphs."""
    clauses = [f"FROM {graph}" for graph in default or [_NO_GRAPH]]
    return clauses + [f"FROM NAMED {graph}" for graph in named or [_NO_GRAPH]]


def _join_words(words: list[str]) -> str:
    """Joins words with spaces, except between a function and its bracket: Oxigraph cannot read `CONCAT (`."""
    return "".join(
        word + ("" if following == "(" and word.isalpha() else " ")
        for word, following in pairwise([*words, ""])
    )


def _plain_words(query: Query) -> tuple[str, list[str]]:
    """Returns the base IRI, and the words after the PREFIX and BASE lines with every IRI written in full."""
    found = list(usual_tokens(query.text))
    start = _prologue_length(found)
    prologue, body = " ".join(token[0] for token in found[:start]), found[start:]
    spelt = [token for token in body if token.lastgroup in ("iri", "name", "string")]
    # Turtle writes prefixes, IRIs and strings as SPARQL does. So each term is made the object of a triple,
    # and the Turtle parser resolves it. The first object, `<>`, resolves to the base.
    predeclared = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in query.prefixes.items())
    turtle = (
        predeclared
        + prologue
        + "".join(f"\n<> <> {text} ." for text in ("<>", *(token[0] for token in spelt)))
    )
    try:
        base, *terms = (str(quad.object) for quad in parse(turtle, RdfFormat.TURTLE, base_iri=query.base))
    except SyntaxError:
        raise QueryError(bilingual("query.terse")) from None
    plain = dict(zip(spelt, terms, strict=True))
    for token in body:
        if _EXTENSIONS.match(plain.get(token, "")):
            raise error_at(query.text, token.start(), "query.extension")
        if (
            token.lastgroup == "word"
            and _KEYWORDS_REWRITTEN.search(token[0])
            and not _KEYWORDS_REWRITTEN.fullmatch(token[0])
        ):
            raise error_at(query.text, token.start(), "query.terse")
    return base, _joined_suffixes(body, plain)


def _prologue_length(found: list[Token]) -> int:
    """Counts the tokens of the opening declarations: three for `PREFIX a: <iri>`, two for `BASE <iri>`."""
    lengths = {"PREFIX": 3, "BASE": 2}
    count = 0
    while count < len(found) and found[count][0].upper() in lengths:
        count += lengths[found[count][0].upper()]
    return count


def _continues_word(previous: Token, token: Token) -> bool:
    if token.lastgroup == "language" or "^^" in (previous[0], token[0]):
        return True
    return previous[0] in "+-" and token.lastgroup == "number" and previous.end() == token.start()


def _joined_suffixes(body: list[Token], plain: dict[Token, str]) -> list[str]:
    """Keeps a sign with its number, and a literal with its language or datatype."""
    words: list[str] = []
    for previous, token in zip([None, *body], body, strict=False):
        text = plain.get(token, token[0])
        if previous and _continues_word(previous, token):
            words[-1] += text
        else:
            words.append(text)
    return words


def _without_dataset(words: list[str]) -> tuple[list[str], list[str], list[str]]:
    """Takes the FROM clauses out. Returns the other words, the FROM graphs and the FROM NAMED graphs."""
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
    """Makes each GRAPH clause match nothing, for a query that may see no named graph.

    `GRAPH ?g {}` becomes `{ GRAPH ?g {} FILTER(1 = 0) }`. It would otherwise match `_NO_GRAPH`.
    """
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
        if word in ("{", "("):
            depth += 1
        elif word in ("}", ")"):
            depth -= 1


def _dataset_place(outer: list[tuple[int, str]], end: int) -> int:
    """The index of the word before which FROM clauses belong."""
    if [word for _, word in outer[:2]] == ["CONSTRUCT", "{"]:
        # This brace opens the template, and FROM comes after the template.
        outer = outer[2:]
    return next((index for index, word in outer if word in _AFTER_DATASET), end)
