"""Finds the graphs that a query names, so that a server can warn of those that it does not serve."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise, takewhile

from pyoxigraph import RdfFormat, parse

from kijun.query.tokens import Token, declared_prefixes, usual_tokens

_BEFORE_GRAPH = ("GRAPH", "FROM", "NAMED")
_MAY_NAME_GRAPH = re.compile("graph|from", re.IGNORECASE)
_MOST_NAMES = 200


def graphs_named_in(text: str, base: str, prefixes: Mapping[str, str]) -> list[str]:
    """The IRIs after GRAPH, FROM and FROM NAMED, and those that the query gives to a GRAPH's variable."""
    if not _MAY_NAME_GRAPH.search(text):
        return []
    found = list(usual_tokens(text))
    named = [token for before, token in pairwise(found) if before[0].upper() in _BEFORE_GRAPH]
    variables = {token[0][1:] for token in named if token.lastgroup == "variable"}
    for index, token in enumerate(found):
        if token.lastgroup == "variable" and token[0][1:] in variables:
            named += _values_of_variable(found, index)
    spellings = list(dict.fromkeys(token[0] for token in named if token.lastgroup in ("iri", "name")))
    bases = "".join(f"BASE {iri[0]}\n" for word, iri in pairwise(found) if word[0].upper() == "BASE")
    known = {**prefixes, **declared_prefixes(found)}
    return [iri for each in spellings[:_MOST_NAMES] for iri in _resolved(each, bases, base, known)]


def _values_of_variable(found: list[Token], index: int) -> list[Token]:
    """The values that the variable at `index` is given by `VALUES ?g {…}`, `BIND(… AS ?g)` or `?g = …`."""
    before = found[index - 1][0].upper()
    if before == "VALUES":
        rest = (found[place] for place in range(index + 1, min(index + _MOST_NAMES, len(found))))
        return list(takewhile(lambda token: token[0] != "}", rest))
    if before == "AS":
        return found[index - 2 : index - 1]
    if index + 2 < len(found) and found[index + 1][0] == "=":
        return [found[index + 2]]
    return []


def _resolved(spelling: str, bases: str, base: str, prefixes: Mapping[str, str]) -> Iterator[str]:
    """Yields the whole IRI, if it is valid. Turtle spells IRIs as SPARQL does, so its parser can tell."""
    prefix = spelling.partition(":")[0]
    declaration = f"PREFIX {prefix}: <{prefixes[prefix]}>" if prefix in prefixes else ""
    try:
        for quad in parse(f"{bases}{declaration} <> {spelling} <> .", RdfFormat.TURTLE, base_iri=base):
            yield quad.predicate.value
    except SyntaxError:
        return
