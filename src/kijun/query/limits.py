"""Every limit of the endpoint, in one table. Each is a flag of `kijun serve` and an environment variable."""

from dataclasses import dataclass, field
from typing import Any

from kijun.errors import QueryError, StoreError

MEBIBYTE = 1024 * 1024

# The queries behind pages do not count against `workers`, and a short `timeout` does not apply to them.
PAGE_WORKERS = 2
PAGE_SECONDS = 60.0


def _limit(default: float, unit: str, text: str, *, least: float = 1, most: float = 10**6) -> Any:
    return field(default=default, metadata={"unit": unit, "help": text, "least": least, "most": most})


@dataclass(frozen=True)
class QueryLimits:
    """The limits of one server. `kijun serve` makes its flags and their help from the fields' metadata."""

    timeout: float = _limit(30.0, "SECONDS", "how long a query may run before it is stopped", least=0.01)
    max_query_size: int = _limit(100_000, "BYTES", "the longest query, in UTF-8", least=100, most=10**8)
    max_nesting: int = _limit(64, "LEVELS", "how deeply a query may nest its brackets")
    max_result_size: int = _limit(64, "MIB", "the largest result; a larger one is refused, never cut")
    worker_memory: int = _limit(1024, "MIB", "the memory that a worker may use beyond the dataset", least=32)
    workers: int = _limit(4, "N", "how many public queries run at once", most=1000)
    max_queue: int = _limit(64, "N", "how many queries may wait for a worker", least=0)
    queue_timeout: float = _limit(10.0, "SECONDS", "how long a query may wait for a worker", least=0.01)
    # A national dataset has about 5.2 million quads, which take 1.0 GB. This is the most that leaves room in
    # 2 GB for `cache_size` and `spare_memory`.
    max_memory_quads: int = _limit(
        5_800_000,
        "QUADS",
        "the largest dataset that is held in memory rather than read from disk",
        least=0,
        most=10**10,
    )
    cache_size: int = _limit(128, "MIB", "the memory for pages and documents that were sent before", least=0)
    spare_memory: int = _limit(700, "MIB", "the memory that idle workers may keep between them")


DEFAULT_LIMITS = QueryLimits()


def flag(name: str) -> str:
    """The flag that sets a limit: `--max-queue` for `max_queue`."""
    return "--" + name.replace("_", "-")


def variable(name: str) -> str:
    """The environment variable that sets a limit: `KIJUN_MAX_QUEUE` for `max_queue`."""
    return "KIJUN_" + name.upper()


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
