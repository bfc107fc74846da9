"""Evaluates a query on an Oxigraph store.

`answer` is for a query from the public, which is guarded and limited. `select` is for a query that Kijun
wrote itself. Both return bytes, because they run in a worker and their result is sent to the server.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, cast

from pyoxigraph import (
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    Store,
    parse_query_results,
)

from kijun.errors import QueryError
from kijun.prose.messages import bilingual
from kijun.query.formats import written
from kijun.query.guard import guarded_with_relays
from kijun.query.hints import syntax_error
from kijun.query.limits import DEFAULT_LIMITS, QueryLimits
from kijun.query.request import Query, Row
from kijun.vocabulary.namespaces import PREFIXES


def answer(store: Store, query: Query, limits: QueryLimits) -> bytes:
    """Evaluates a query from the public, and writes its whole result in the format that it asks for."""
    graphs: dict[str, Any] = {}
    if query.default_graphs or query.named_graphs:
        # Protocol, section 2.1.4: the parameters describe the whole dataset.
        graphs["default_graph"] = graph_names(query.default_graphs)
        graphs["named_graphs"] = graph_names(query.named_graphs)
    result = evaluate(store, query.text, query.base, limits, prefixes=query.prefixes, **graphs)
    with query_errors():
        return written(result, query, limits)


def evaluate(
    store: Store,
    text: str,
    base: str,
    limits: QueryLimits = DEFAULT_LIMITS,
    *,
    prefixes: Mapping[str, str] = PREFIXES,
    relays: Mapping[str, str] | None = None,
    **graphs: Any,
) -> QuerySolutions | QueryBoolean | QueryTriples:
    """Guards a user's query and starts it, with `prefixes` declared.

    `relays` comes from `federation.relayed`. Without it, SERVICE is refused.

    Oxigraph does the work as the result is read, so read it inside `with query_errors():`.
    """
    safe = guarded_with_relays(text, limits, relays or {})
    with query_errors():
        try:
            return store.query(safe, base_iri=base, prefixes=dict(prefixes), **graphs)
        except SyntaxError as error:
            raise syntax_error(text, error.msg, base, prefixes) from None


def select(store: Store, text: str) -> bytes:
    """Evaluates one of Kijun's own SELECT queries. `rows` reads the bytes that this returns."""
    result = store.query(text)
    if not isinstance(result, QuerySolutions):
        raise QueryError("not a SELECT query")
    return result.serialize(format=QueryResultsFormat.TSV) or b""


def rows(data: bytes) -> list[Row]:
    return rows_of(cast(QuerySolutions, parse_query_results(data, format=QueryResultsFormat.TSV)))


def rows_of(solutions: QuerySolutions) -> list[Row]:
    names = [variable.value for variable in solutions.variables]
    return [
        {name: term for name, term in zip(names, solution, strict=True) if term is not None}
        for solution in solutions
    ]


def graph_names(iris: tuple[str, ...]) -> list[NamedNode]:
    try:
        return [NamedNode(iri) for iri in dict.fromkeys(iris)]
    except ValueError as error:
        raise QueryError(f"a graph's name must be an absolute IRI: {error}") from None


@contextmanager
def query_errors() -> Iterator[None]:
    """Turns Oxigraph's complaints about a query into QueryError."""
    try:
        yield
    except (RuntimeError, ValueError) as error:
        if function := re.match(r"The custom function (\S+) is not supported", str(error)):
            raise QueryError(bilingual("query.function", name=function[1])) from None
        raise QueryError(bilingual("query.failed", cause=str(error))) from None
