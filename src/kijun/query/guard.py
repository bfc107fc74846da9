"""Refuses a query that Oxigraph must not see: it cannot switch SERVICE off, and deep nesting crashes it."""

import re
from typing import Literal, NamedTuple, TypeAlias

from kijun.errors import QueryError
from kijun.query.limits import DEFAULT_LIMITS, Limits, QueryTooLong
from kijun.query.tokens import Token, error_at, tokens

Form: TypeAlias = Literal["solutions", "graph"]

READ_ONLY = "updates are refused: the data is read-only"

_UPDATES = ("INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH")
_CLOSERS = {")": "(", "}": "{", "]": "[", ">>": "<<"}
_OPENERS = frozenset(_CLOSERS.values())
# No expression can go on with `//`, so this is an IRI wherever it stands.
_SURELY_IRI = re.compile(r"<[A-Za-z]+://")
_MOST_READINGS = 2000


def check_query(text: str, limits: Limits = DEFAULT_LIMITS) -> None:
    """Raises QueryError for an update, SERVICE, or a query that is too long or too deeply nested."""
    query_form(text, limits)
    if _is_plainly_harmless(text, limits):
        return
    pending = [_Reading(0, (), "")]
    seen = set(pending)
    while pending:
        for reading in _follow(text, pending.pop(), limits):
            if reading not in seen:
                seen.add(reading)
                pending.append(reading)
        if len(seen) > _MOST_READINGS:
            raise QueryError("the query is too ambiguous to check: put a space after each < that compares")


def query_form(text: str, limits: Limits = DEFAULT_LIMITS) -> Form:
    """What the query answers with. Reads the prologue only, and refuses an update or an over-long text."""
    try:
        size = len(text.encode())
    except UnicodeEncodeError:
        raise QueryError("the query is not valid Unicode") from None
    if size > limits.max_query_size:
        raise QueryTooLong(f"the query has {size:,} bytes, and the limit is {limits.max_query_size:,}")
    word = ""
    for token in tokens(text):
        previous, word = word, token[0].upper()
        if token.lastgroup not in ("word", "name") or previous == "PREFIX":
            continue
        if word.startswith(_UPDATES):
            raise QueryError(READ_ONLY)
        if not word.startswith(("PREFIX", "BASE", "VERSION")):
            return "graph" if word.startswith(("CONSTRUCT", "DESCRIBE")) else "solutions"
    return "solutions"


def _is_plainly_harmless(text: str, limits: Limits) -> bool:
    """True of most queries, however they are read, and far quicker to tell than their tokens are to find."""
    brackets = sum(map(text.count, _OPENERS))
    return brackets <= limits.max_nesting and "\\" not in text and "service" not in text.lower()


class _Reading(NamedTuple):
    """A place in one way of reading the text."""

    position: int
    brackets: tuple[str, ...]
    previous: str


def _follow(text: str, reading: _Reading, limits: Limits) -> list[_Reading]:
    """Checks the text up to its end, or up to a fork, and gives the readings that go on from there.

    In `(?a<'>')` only the grammar knows whether `<` compares or opens an IRI, and the choice decides what is
    a string or a comment from there on. Both readings are checked.
    """
    position, brackets, previous = reading
    for token in tokens(text, position):
        kind, word = token.lastgroup, token[0]
        inside = brackets[-1] if brackets else ""
        forks = inside == "(" and (kind == "iri" or word == "<<") and _may_compare(previous, word)
        compared = _Reading(token.start() + 1, brackets, "<") if forks else None
        if word in _OPENERS:
            brackets += (word,)
            if len(brackets) > limits.max_nesting:
                raise error_at(token, f"the query nests more than {limits.max_nesting} levels deep")
        elif _CLOSERS.get(word) == inside:
            brackets = brackets[:-1]
        elif kind == "broken":
            raise error_at(token, "syntax error: a string is not closed, or an escape is not valid")
        elif inside == "{" and _is_service(token, previous):
            raise error_at(token, "SERVICE is refused: run a federated query from your own client")
        if compared:
            return [compared, _Reading(token.end(), brackets, word)]
        previous = word
    return []


def _may_compare(previous: str, word: str) -> bool:
    return previous not in ("(", ",", "=", "!=", "^^", "<", "|", "/") and not _SURELY_IRI.match(word)


def _is_service(token: Token, previous: str) -> bool:
    if token.lastgroup == "word":
        return "service" in token[0].lower()
    if token.lastgroup != "name" or "service" not in token[0].partition(":")[0].lower():
        return False
    # `service:x` is a name, but `service:x {` is also the keyword and the name `:x`.
    following = next(tokens(token.string, token.end()), None)
    return following is not None and following[0] == "{" and previous.upper() != "GRAPH"
