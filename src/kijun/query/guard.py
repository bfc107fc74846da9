"""Refuses the queries that Oxigraph must not see.

Oxigraph cannot switch SERVICE off, so a query could make the server call any address. Very deep nesting
overflows its stack. The guard finds both in the tokens, so the word "service" in a string or a comment is
allowed. A user who runs a query for themselves may name endpoints that it can call (see `federation`).
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Literal, TypeAlias

from kijun.errors import QueryError
from kijun.prose.messages import bilingual
from kijun.query.limits import DEFAULT_LIMITS, QueryLimits, QueryTooLong
from kijun.query.respelling import respelt
from kijun.query.tokens import OPENERS, Token, TokenContext, error_at, tokens, usual_tokens

Form: TypeAlias = Literal["solutions", "graph"]

_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")
_MOST_READINGS = 2000


def guarded(text: str, limits: QueryLimits = DEFAULT_LIMITS, services: Collection[str] = ()) -> str:
    """Returns the text to give Oxigraph. Raises QueryError for an update, SERVICE, or a query past a
    limit.

    SERVICE passes only before one of `services`, written letter for letter between < and >. A variable, a
    prefixed name, a relative IRI or an escape is refused, whatever it stands for.
    """
    query_form(text, limits)
    text = respelt(text)
    if _is_plainly_harmless(text, limits):
        return text
    # Where the text can be split into tokens in two ways, both are checked. A reading is a position in the
    # text, with the context in which the tokens go on from there.
    pending = [(0, TokenContext())]
    seen = set(pending)
    while pending:
        for reading in _check_until_ambiguous(text, *pending.pop(), limits, services):
            if reading not in seen:
                seen.add(reading)
                pending.append(reading)
        if len(seen) > _MOST_READINGS:
            raise QueryError(bilingual("query.ambiguous"))
    return text


def guarded_with_relays(text: str, limits: QueryLimits, relays: Mapping[str, str]) -> str:
    """Like `guarded`, but lets SERVICE call the keys of `relays`, and sends each call to that key's value."""
    text = guarded(text, limits, relays)
    if not relays:
        return text
    keywords = [token for token in usual_tokens(text) if token[0].upper() == "SERVICE"]
    for keyword in reversed(keywords):
        if endpoint := _allowed_endpoint(keyword, relays):
            text = f"{text[: endpoint.start()]}<{relays[endpoint[0][1:-1]]}>{text[endpoint.end() :]}"
    # Checking again proves that no reading of the text still calls an endpoint directly.
    return guarded(text, replace(limits, max_query_size=len(text.encode())), relays.values())


def query_form(text: str, limits: QueryLimits = DEFAULT_LIMITS) -> Form:
    """Tells from the first keyword whether the query gives a graph or solutions.

    It refuses an update, and a text that is too long.
    """
    try:
        size = len(text.encode())
    except UnicodeEncodeError:
        raise QueryError("the query is not valid Unicode") from None
    if size > limits.max_query_size:
        raise QueryTooLong(bilingual("query.long", size=size, limit=limits.max_query_size))
    word = ""
    for token in tokens(text):
        previous, word = word, token[0].upper()
        if token.lastgroup not in ("word", "name") or previous == "PREFIX":
            continue
        if word.startswith(_UPDATES):
            raise QueryError(bilingual("query.update"))
        if not word.startswith(("PREFIX", "BASE", "VERSION")):
            return "graph" if word.startswith(("CONSTRUCT", "DESCRIBE")) else "solutions"
    return "solutions"


def _is_plainly_harmless(text: str, limits: QueryLimits) -> bool:
    """A quick test that spares most queries the search for their tokens.

    A text with few brackets, no escape and no "service" anywhere is safe however it is read.
    """
    brackets = sum(map(text.count, OPENERS))
    return brackets <= limits.max_nesting and "\\" not in text and "service" not in text.lower()


def _check_until_ambiguous(
    text: str, position: int, context: TokenContext, limits: QueryLimits, services: Collection[str]
) -> list[tuple[int, TokenContext]]:
    """Checks the tokens from `position` on. If one has two readings, stops there and returns both.

    In `(?a<'>')`, only the grammar knows whether `<` compares or opens an IRI. That choice decides what is
    a string or a comment in the rest of the text.
    """
    for token in tokens(text, position):
        if token.lastgroup == "broken":
            raise error_at(text, token.start(), "query.broken")
        if context.inside == "{" and _is_service(token) and not _allowed_endpoint(token, services):
            allowed = ", ".join(f"<{url}>" for url in services)
            key = "query.other_service" if services else "query.service"
            raise error_at(text, token.start(), key, allowed=allowed)
        if less := context.comparison(token):
            return [(each.end(), context.after(each)) for each in (less, token)]
        context = context.after(token)
        if len(context.brackets) > limits.max_nesting:
            raise error_at(text, token.start(), "query.nesting", limit=limits.max_nesting)
    return []


def _allowed_endpoint(keyword: Token, services: Collection[str]) -> Token | None:
    """The IRI in `SERVICE <iri>` or `SERVICE SILENT <iri>`, if it is one of `services`."""
    if keyword[0].upper() != "SERVICE":
        return None
    following = tokens(keyword.string, keyword.end())
    endpoint = next(following, None)
    if endpoint and endpoint[0].upper() == "SILENT":
        endpoint = next(following, None)
    if endpoint and endpoint.lastgroup == "iri" and endpoint[0][1:-1] in services:
        return endpoint
    return None


def _is_service(token: Token) -> bool:
    if token.lastgroup not in ("word", "name") or "service" not in token[0].partition(":")[0].lower():
        return False
    # `SERVICE:x {` is the keyword and the name `:x`. A prefix that is declared has been respelt.
    following = next(tokens(token.string, token.end()), None)
    return token.lastgroup == "word" or (following is not None and following[0] == "{")
