"""The example queries over HTTP, on Kijun and on its peers."""

import gzip
import re
import shutil
import statistics
import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from decimal import Decimal
from pathlib import Path
from typing import Any

import httpx

from benchmarks.measuring import KIJUN, free_port, run, say, serving
from kijun.query.examples import named_queries

RUNS = 9
# A query that has used this much time is not repeated.
ENOUGH_SECONDS = 5
_NUMBERS = ("#integer", "#decimal")


def queries(area: str) -> dict[str, str]:
    """The examples, with a synthetic area in place of the one that they name."""
    return {name: re.sub('"[0-9]{7}"', f'"{area}"', query.text) for name, query in named_queries().items()}


def compare(dataset: Path, area: str, work: Path) -> dict[str, dict[str, float]]:
    """Median seconds by server and query. Fails if a peer's answer is not Kijun's."""
    times: dict[str, dict[str, float]] = {}
    expected: dict[str, object] = {}
    for server, url, started in _servers(dataset, work):
        say(f"starting {server}")
        with started, httpx.Client(timeout=None, trust_env=False) as client:
            for name, text in queries(area).items():
                seconds, answer = _timed(client, url, text)
                times.setdefault(server, {})[name] = seconds
                say(f"{server} {name}: {seconds * 1000:,.1f} ms, {len(answer):,} rows")
                if expected.setdefault(name, answer) != answer:
                    raise SystemExit(f"{server} answers {name} differently")
    return times


def kijun_server(dataset: Path) -> tuple[str, AbstractContextManager[int]]:
    port = free_port()
    url = f"http://127.0.0.1:{port}/sparql"
    return url, serving(url, *KIJUN, "serve", "--dataset", dataset, "--port", port)


def _servers(dataset: Path, work: Path) -> Iterator[tuple[str, str, AbstractContextManager[int]]]:
    yield "Kijun", *kijun_server(dataset)

    oxigraph, store, quads = (
        Path(sys.executable).with_name("oxigraph"),
        work / "oxigraph",
        work / "dataset.nq",
    )
    with gzip.open(dataset / "dataset.nq.gz") as packed, quads.open("wb") as plain:
        shutil.copyfileobj(packed, plain)
    run(oxigraph, "load", "--location", store, "--file", quads)
    run(oxigraph, "optimize", "--location", store)
    quads.unlink()
    address = f"127.0.0.1:{free_port()}"
    url = f"http://{address}/query"
    yield "Oxigraph", url, serving(url, oxigraph, "serve-read-only", "--location", store, "--bind", address)

    port = free_port()
    url = f"http://127.0.0.1:{port}/sparql"
    yield (
        "rdflib-endpoint",
        url,
        serving(url, sys.executable, "-m", "benchmarks.peers", "serve", dataset, port),
    )


def ask(client: httpx.Client, url: str, text: str) -> httpx.Response:
    headers = {"Accept": "application/sparql-results+json", "Accept-Encoding": "identity"}
    return client.get(url, params={"query": text}, headers=headers).raise_for_status()


def _timed(client: httpx.Client, url: str, text: str) -> tuple[float, list[list[tuple[str, str]]]]:
    times: list[float] = []
    while len(times) < RUNS and sum(times) < ENOUGH_SECONDS:
        start = time.perf_counter()
        response = ask(client, url, text)
        times.append(time.perf_counter() - start)
    rows = response.json()["results"]["bindings"]
    return statistics.median(times), sorted(sorted((name, _value(row[name])) for name in row) for row in rows)


def _value(term: dict[str, Any]) -> str:
    """3 and 3.0 are one number."""
    is_number = term.get("datatype", "").endswith(_NUMBERS)
    return str(Decimal(term["value"]).normalize() if is_number else term["value"])
