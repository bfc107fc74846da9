"""Runs the user's own query on an opened dataset."""

from pathlib import Path

from pyoxigraph import QueryBoolean, QuerySolutions, QueryTriples

from kijun.dataset.dataset import Dataset
from kijun.errors import InputError, QueryError
from kijun.query.evaluation import query_errors
from kijun.query.examples import named_queries
from kijun.query.guard import check_query
from kijun.query.limits import DEFAULT_LIMITS


def query_text(query: str) -> str:
    """SPARQL from the name of an example, from a file's path, or as it is."""
    if named := named_queries().get(query):
        return named.text
    if "{" not in query and _is_file(query):
        return _read(Path(query))
    if named := named_queries().get(query.removeprefix("sparql/").removesuffix(".rq")):
        return named.text
    if "{" not in query and "DESCRIBE" not in query.upper() and len(query.split()) < 2:
        raise QueryError(
            f"{query[:100]!r} is not SPARQL, a file, or one of the examples: {', '.join(named_queries())}"
        )
    return query


def _is_file(query: str) -> bool:
    try:
        return Path(query).exists() and not Path(query).is_dir()
    except OSError:
        return False


def _read(path: Path) -> str:
    limit = DEFAULT_LIMITS.max_query_size
    with path.open("rb") as stream:
        data = stream.read(limit + 1)
    if len(data) > limit:
        raise InputError(str(path), f"a query may have at most {limit:,} bytes")
    try:
        return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(str(path), "not UTF-8", data.count(b"\n", 0, error.start) + 1) from None


def run_query(dataset: Dataset, text: str) -> QuerySolutions | QueryBoolean | QueryTriples:
    """Refuses updates and SERVICE as the endpoint does, but sets no limit on time or on the result."""
    check_query(text)
    with query_errors():
        return dataset.store.query(text, base_iri=dataset.manifest.base)
