"""Runs a user's own query on an opened dataset, for `kijun query` and the Python API.

The query may be SPARQL text, the path of a file, or the name of one of the examples in sparql/.
"""

from collections.abc import Mapping
from pathlib import Path

from pyoxigraph import QueryBoolean, QuerySolutions, QueryTriples

from kijun.dataset.dataset import OpenedDataset
from kijun.errors import InputError, QueryError
from kijun.prose.messages import bilingual
from kijun.query.evaluation import evaluate
from kijun.query.examples import named_queries
from kijun.query.hints import term_warnings
from kijun.query.limits import DEFAULT_LIMITS
from kijun.query.user_terms import read_user_terms


def query_text(query: str, format: int | None = None) -> str:
    """The SPARQL that the user means. `format` is the dataset's, which decides an example's version."""
    if query not in named_queries() and "{" not in query and _is_file(query):
        text = _read(Path(query))
        # A file that is a copy of an example counts as that example, since an older dataset may need the
        # example's older text.
        query = next((name for name, each in named_queries().items() if each.text == text), "")
        if not query:
            return text
    if (name := query.removeprefix("sparql/").removesuffix(".rq")) in named_queries():
        if name not in named_queries(format):
            raise QueryError(bilingual("query.rebuild"))
        return named_queries(format)[name].text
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


def run_query(
    dataset: OpenedDataset, query: str, relays: Mapping[str, str] | None = None
) -> tuple[QuerySolutions | QueryBoolean | QueryTriples, list[str]]:
    """Returns the result and any warnings. The guards are those of the endpoint, but there is no limit on
    time or size. `relays` comes from `federation.relayed`, and lets the query call those endpoints.
    """
    text = query_text(query, dataset.manifest.format)
    terms = read_user_terms(dataset.select, dataset.catalog.iris)
    warnings = term_warnings(text, format=dataset.manifest.format, user_terms=terms)
    return evaluate(
        dataset.store, text, dataset.manifest.base, prefixes=terms.prefixes, relays=relays
    ), warnings
