"""Times queries over HTTP, on Kijun and on the servers that it is compared with."""

import re
import shutil
import statistics
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import httpx

from benchmarks.measuring import KIJUN, Server, free_port, run, say, serving
from kijun.dataset.manifest import DUMP
from kijun.query.examples import named_queries
from kijun.vocabulary.namespaces import KIJUN as KIJUN_TERMS
from tests.engines.remote import stores

RUNS = 9
# A query that has used this much time is not repeated.
ENOUGH_SECONDS = 5
_NUMBERS = ("#integer", "#decimal", "#double")


class Timings(NamedTuple):
    seconds: dict[str, float]
    answers: dict[str, object]


def everyday_queries(area: str) -> dict[str, str]:
    """A lookup, a ranking and an average by kind, as a user would write them."""
    prefix = f"PREFIX kijun: <{KIJUN_TERMS.iri}> "
    value = "kijun:threshold/kijun:value ?value"
    storm = f'?kind kijun:code "05" . ?c kijun:warningKind ?kind ; kijun:area/kijun:code ?code ; {value}'
    return {
        "lookup": f'{prefix} SELECT ?kind ?value {{ ?a kijun:code "{area}" . '
        f"?c kijun:area ?a ; kijun:warningKind ?kind ; {value} }}",
        "ranking": f"{prefix} SELECT ?code ?value {{ {storm} }} ORDER BY DESC(?value) ?code LIMIT 20",
        "average": f"{prefix} SELECT ?kind (AVG(?value) AS ?mean) {{ ?c kijun:warningKind ?kind ; {value} }} "
        "GROUP BY ?kind",
    }


def queries(area: str) -> dict[str, str]:
    """The examples, with a synthetic area in place of the one that they name."""
    return {name: re.sub('"[0-9]{7}"', f'"{area}"', query.text) for name, query in named_queries().items()}


def timings(url: str, texts: dict[str, str], expected: dict[str, object] | None = None) -> Timings:
    """Median seconds, and the rows, by query. A query is left out if its rows are not those `expected`."""
    times, answers = {}, {}
    with httpx.Client(timeout=None, trust_env=False) as client:
        for name, text in texts.items():
            try:
                seconds, answers[name] = _timed(client, url, text)
            except httpx.HTTPStatusError as error:
                answers[name] = error.response.text[:200]
            if isinstance(answers[name], str) or (expected and expected[name] != answers[name]):
                say(f"{name}: NOT COMPARED, the answer differs: {str(answers[name])[:200]}")
                continue
            times[name] = seconds
            say(f"{name}: {seconds * 1000:,.1f} ms, {len(answers[name]):,} rows")
    return Timings(times, answers)


@contextmanager
def kijun_server(dataset: Path, *options: object) -> Iterator[tuple[str, Server]]:
    port = free_port()
    url = f"http://127.0.0.1:{port}/sparql"
    with serving(url, *KIJUN, "serve", "--dataset", dataset, "--port", port, *options) as server:
        yield url, server


@contextmanager
def virtuoso_server(dataset: Path, work: Path) -> Iterator[str]:
    """Debian's Virtuoso, with buffers for the whole dataset. The default graph is named in the address."""
    folder, port, main = work / "virtuoso", free_port(), "urn:kijun:default"
    folder.mkdir()
    shutil.copyfile(dataset / DUMP, folder / DUMP)
    with stores.virtuoso(folder, max_rows=10**7, buffers=340_000, sql_port=port) as store:
        load = f"ld_dir('.', '{DUMP}', '{main}'); rdf_loader_run(); checkpoint;"
        run("isql-vt", f"127.0.0.1:{port}", *store.env.values(), f"exec={load}")
        yield f"{store.query}?default-graph-uri={main}"


@contextmanager
def rdflib_server(dataset: Path) -> Iterator[str]:
    port = free_port()
    url = f"http://127.0.0.1:{port}/sparql"
    with serving(url, sys.executable, "-m", "benchmarks.peers", "serve", dataset, port):
        yield url


def first_and_repeated(root: str, paths: Sequence[str]) -> tuple[float, float]:
    """Median seconds to get each path for the first time, and again."""
    with httpx.Client(base_url=root, trust_env=False) as client:
        first, again = (
            statistics.median(client.get(path).raise_for_status().elapsed.total_seconds() for path in paths)
            for _ in range(2)
        )
    return first, again


def ask(client: httpx.Client, url: str, text: str, connection: str) -> httpx.Response:
    headers = {
        "Accept": "application/sparql-results+json",
        "Accept-Encoding": "identity",
        "Connection": connection,
    }
    return client.get(httpx.URL(url).copy_merge_params({"query": text}), headers=headers).raise_for_status()


def _timed(client: httpx.Client, url: str, text: str) -> tuple[float, list[list[tuple[str, str]]]]:
    """Gives a query's median time, and its rows.

    On a connection that is kept open, Virtuoso can wait 40 ms for a TCP acknowledgement. To be fair,
    every server is timed both with and without keeping the connection, and the better time counts.
    """
    medians = []
    for connection in ("keep-alive", "close"):
        times: list[float] = []
        while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
            start = time.perf_counter()
            response = ask(client, url, text, connection)
            times.append(time.perf_counter() - start)
        medians.append(statistics.median(times))
    rows = response.json()["results"]["bindings"]
    return min(medians), sorted(sorted((name, _value(row[name])) for name in row) for row in rows)


def _value(term: dict[str, Any]) -> str:
    """Spells a result's value so that the answers of different engines can be compared.

    They may write 3 or 3.0, they round an average differently, and Virtuoso writes true as 1.
    """
    if term.get("datatype", "").endswith(_NUMBERS):
        return str(round(Decimal(term["value"]), 4).normalize())
    return {"true": "1", "false": "0"}.get(term["value"], str(term["value"]))
