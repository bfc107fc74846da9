"""Refuses a query that Oxigraph must not see: it cannot switch SERVICE off, and deep nesting crashes it."""

from typing import Literal, TypeAlias

from kijun.errors import QueryError
from kijun.prose.messages import bilingual
from kijun.query.limits import DEFAULT_LIMITS, QueryLimits, QueryTooLong
from kijun.query.respelling import respelt
from kijun.query.tokens import OPENERS, Token, TokenContext, error_at, tokens

Form: TypeAlias = Literal["solutions", "graph"]

_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")
_MOST_READINGS = 2000


def guarded(text: str, limits: QueryLimits = DEFAULT_LIMITS) -> str:
    """The text to give Oxigraph. Raises QueryError for an update, SERVICE, or too long or deep a query."""
    query_form(text, limits)
    text = respelt(text)
    if _is_plainly_harmless(text, limits):
        return text
    pending = [(0, TokenContext())]
    seen = set(pending)
    while pending:
        for reading in _follow(text, *pending.pop(), limits):
            if reading not in seen:
                seen.add(reading)
                pending.append(reading)
        if len(seen) > _MOST_READINGS:
            raise QueryError(bilingual("query.ambiguous"))
    return text


def query_form(text: str, limits: QueryLimits = DEFAULT_LIMITS) -> Form:
    """What the query answers with. Reads the prologue only, and refuses an update or an over-long text."""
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
    """True of most queries, however they are read, and far quicker to tell than their tokens are to find."""
    brackets = sum(map(text.count, OPENERS))
    return brackets <= limits.max_nesting and "\\" not in text and "service" not in text.lower()


def _follow(
    text: str, position: int, context: TokenContext, limits: QueryLimits
) -> list[tuple[int, TokenContext]]:
    """Checks the text up to its end, or up to a fork, and gives the readings that go on from there.

    In `(?a<'>')` only the grammar knows whether `<` compares or opens an IRI, and the choice decides what is
    a string or a comment from there on. Both readings are checked.
    """
    for token in tokens(text, position):
        if token.lastgroup == "broken":
            raise error_at(text, token.start(), "query.broken")
        if context.inside == "{" and _is_service(token):
            raise error_at(text, token.start(), "query.service")
        if less := context.comparison(token):
            return [(each.end(), context.after(each)) for each in (less, token)]
        context = context.after(token)
        if len(context.brackets) > limits.max_nesting:
            raise error_at(text, token.start(), "query.nesting", limit=limits.max_nesting)
    return []


def _is_service(token: Token) -> bool:
    if token.lastgroup not in ("word", "name") or "service" not in token[0].partition(":")[0].lower():
        return False
    # `SERVICE:x {` is the keyword and the name `:x`. A prefix that is declared has been respelt.
    following = next(tokens(token.string, token.end()), None)
    return token.lastgroup == "word" or (following is not None and following[0] == "{")
