"""The work that a worker does: evaluating a query."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

from pyoxigraph import NamedNode, QueryResultsFormat, QuerySolutions, Store, parse_query_results

from kijun.errors import QueryError
from kijun.query.formats import written
from kijun.query.guard import check_query
from kijun.query.limits import Limits
from kijun.query.request import Query, Row


def answer(store: Store, query: Query, limits: Limits) -> bytes:
    """The result of a stranger's query."""
    check_query(query.text, limits)
    with query_errors():
        if query.default_graphs or query.named_graphs:
            # Protocol, section 2.1.4: the parameters describe the whole dataset.
            result = store.query(
                query.text,
                base_iri=query.base,
                default_graph=graph_names(query.default_graphs),  # type: ignore[arg-type]
                named_graphs=graph_names(query.named_graphs),  # type: ignore[arg-type]
            )
        else:
            result = store.query(query.text, base_iri=query.base)
        return written(result, query, limits)


def select(store: Store, text: str) -> bytes:
    """The result of one of Kijun's own SELECT queries, for `rows`."""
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
    except SyntaxError as error:
        place = re.match(r"error at (\d+):(\d+): (.*)", error.msg, re.DOTALL)
        if place:
            raise QueryError(f"line {place[1]}, column {place[2]}: syntax error: {place[3]}") from None
        raise QueryError(f"syntax error: {error.msg}") from None
    except (RuntimeError, ValueError) as error:
        raise QueryError(f"the query cannot be answered: {error}") from None
