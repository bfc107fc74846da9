"""The ways in which a query meets a limit."""

from kijun.errors import QueryError, StoreError


class QueryTooLong(QueryError):
    """The text of the query is over the limit."""


class QueryTooCostly(QueryError):
    """The query needs more memory, or has a larger result, than is allowed."""


class NotWritable(QueryError):
    """The format that was asked for cannot hold the result."""


class TimedOut(StoreError):
    """The query was stopped when its time ran out."""


class Unavailable(StoreError):
    """The query was not run, and may succeed if it is sent again shortly."""


def too_large(mebibytes: int) -> QueryTooCostly:
    return QueryTooCostly(
        f"the result is over the limit of {mebibytes:,} MiB, so none of it is given: "
        "page through it with ORDER BY, LIMIT and OFFSET, or download the dump"
    )
