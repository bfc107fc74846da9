"""No request can hurt another."""

import os
import signal
import socket
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest

from kijun.query.limits import QueryLimits, flag
from tests.web.processes import cpu_ticks, descendants, is_running, needs_linux
from tests.web.queries import RUNAWAY, STORM, STORM_ANSWER, ask, client, refusal, values
from tests.web.servers import eventually, serving

pytestmark = pytest.mark.slow

PAIRS = "{ ?a ?b ?c . ?d ?e ?f }"


@pytest.fixture(scope="module")
def hurried(dataset):
    limits = ("--timeout", 1.5, "--workers", 3, "--max-queue", 20, "--queue-timeout", 1)
    with serving("--dataset", dataset.path, *limits) as server:
        yield server
        assert "Traceback" not in server.log()


@pytest.fixture(scope="module")
def cramped(dataset):
    """One worker and no queue, so that a lost worker or place would show at once."""
    limits = ("--workers", 1, "--max-queue", 0, "--worker-memory", 64, "--timeout", 100)
    with serving("--dataset", dataset.path, *limits, env={"KIJUN_MAX_RESULT_SIZE": "1"}) as server:
        yield server
        assert "Traceback" not in server.log()


@needs_linux
def test_a_timeout_stops_the_work(hurried):
    assert "time limit of 1.5 seconds" in refusal(ask(hurried, RUNAWAY), 504)
    workers = descendants(hurried.process.pid)
    before = cpu_ticks(workers)
    time.sleep(0.5)
    assert cpu_ticks(workers) - before <= 1
    assert not any(map(is_running, workers))
    assert values(ask(hurried, STORM)) == STORM_ANSWER


def test_fifty_clients_among_runaway_queries(hurried):
    def good(number):
        """Each asks a question of its own, so that an answer sent to the wrong client shows."""
        statuses = []
        while statuses.count(200) < 3:
            response = ask(hurried, STORM.replace("SELECT", f"SELECT ({number} AS ?client)"))
            statuses.append(response.status_code)
            if response.status_code == 200:
                assert values(response) == [(str(number), *row) for row in STORM_ANSWER]
            else:
                assert "busy" in refusal(response, 503)
                assert len(statuses) < 500
                time.sleep(0.2)
        return statuses

    with ThreadPoolExecutor(58) as threads:
        runaways = [threads.submit(ask, hurried, RUNAWAY) for _ in range(8)]
        statuses = Counter(status for found in threads.map(good, range(50)) for status in found)
        stopped = Counter(future.result().status_code for future in runaways)
    assert statuses[200] == 150
    assert stopped[504] > 0
    assert set(stopped) <= {503, 504}
    assert values(ask(hurried, STORM)) == STORM_ANSWER
    assert client.get(hurried.url + "health").status_code == 200


@needs_linux
def test_a_full_queue_turns_queries_away_but_not_pages(cramped):
    assert values(ask(cramped, STORM)) == STORM_ANSWER
    idle = cpu_ticks(descendants(cramped.process.pid))
    with ThreadPoolExecutor() as threads:
        runaway = threads.submit(ask, cramped, RUNAWAY)
        eventually(lambda: cpu_ticks(descendants(cramped.process.pid)) > idle + 20)
        (busy,) = filter(is_running, descendants(cramped.process.pid))
        try:
            assert "busy" in refusal(ask(cramped, STORM), 503)
            assert client.get(cramped.url + "health").status_code == 200
            assert "江田島市" in client.get(cramped.url + "id/area/3421500.html", follow_redirects=True).text
        finally:
            os.kill(busy, signal.SIGKILL)
        assert "stopped from outside" in refusal(runaway.result(), 503)
    assert values(ask(cramped, STORM)) == STORM_ANSWER


@pytest.mark.parametrize(
    ("query", "status", "words"),
    [
        ("ASK {} #" + "a" * 100_000, 413, "limit is 100,000"),
        ("ASK {} #" + "a" * 400_000, 413, "100,000 bytes"),
        ("ASK { FILTER(" + "(" * 5000 + "1" + ")" * 5000 + ") }", 400, "64 levels"),
        ("SELECT * { ?s ?p ?o }", 422, "limit of 1 MiB"),
        (f"CONSTRUCT {{ ?a ?b ?f }} {PAIRS}", 422, "limit of 1 MiB"),
        pytest.param(f"SELECT * {PAIRS} ORDER BY ?c ?f", 422, "memory", marks=needs_linux),
        pytest.param("ASK { FILTER(" + "1+" * 45_000 + "1) }", 422, "too complex", marks=needs_linux),
    ],
    ids=["long", "longer", "deep", "rows", "triples", "memory", "stack"],
)
def test_a_query_past_a_limit_is_refused_and_the_next_is_answered(cramped, query, status, words):
    assert words in refusal(ask(cramped, query), status)
    assert values(ask(cramped, STORM)) == STORM_ANSWER


def test_a_result_under_the_limit_is_whole(cramped):
    assert len(values(ask(cramped, "SELECT * { ?s ?p ?o } LIMIT 2000"))) == 2000


@needs_linux
def test_the_server_outlives_its_workers_and_their_loader(cramped):
    assert values(ask(cramped, STORM)) == STORM_ANSWER
    for pid in descendants(cramped.process.pid):
        if b"spawn_main" in Path(f"/proc/{pid}/cmdline").read_bytes():
            os.kill(pid, signal.SIGKILL)
    eventually(lambda: ask(cramped, STORM).status_code == 200)
    eventually(lambda: client.get(cramped.url + "health").status_code == 200)
    assert values(ask(cramped, STORM)) == STORM_ANSWER


def test_endless_headers_are_cut_off(cramped):
    address = urlsplit(cramped.url)
    with socket.create_connection((address.hostname, address.port), 60) as connection:
        sent = connection.send(b"GET /sparql HTTP/1.1\r\nX-Filler: ")
        with suppress(ConnectionError):
            while sent < 10**8:
                sent += connection.send(b"a" * 65536)
    assert sent < 10**8
    assert values(ask(cramped, STORM)) == STORM_ANSWER


@pytest.mark.parametrize("limit", fields(QueryLimits), ids=lambda limit: limit.name)
def test_every_limit_is_documented_with_its_default(limit):
    page = (Path(__file__).parents[2] / "docs/endpoint.md").read_text(encoding="utf-8")
    assert f"| `{flag(limit.name)}` | {round(limit.default):,}" in page


def raw(server, target):
    address = urlsplit(server.url)
    connection = socket.create_connection((address.hostname, address.port), timeout=60)
    connection.sendall(b"GET " + target + b" HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n")
    return connection


@needs_linux
@pytest.mark.parametrize("path", ["/sparql", "/query"])
def test_a_query_ends_when_its_client_has_gone(cramped, path):
    with raw(cramped, f"{path}?query={quote(RUNAWAY)}".encode()):
        eventually(lambda: any(map(is_running, descendants(cramped.process.pid))))
        time.sleep(0.3)
    # Well short of this server's time limit.
    eventually(lambda: ask(cramped, "ASK {}").status_code == 200, 30)
    eventually(lambda: not any(map(is_running, descendants(cramped.process.pid))), 30)


@pytest.mark.parametrize(
    ("target", "status", "words"),
    [
        (b"/sparql?query=" + b"a" * 70_000, 414, "post a query"),
        (b"/sparql?query=" + b"a" * 3_000_000, 414, "post a query"),
        (b"/sparql?query=ASK {}", 400, "percent-encode"),
        ("/sparql?query=SELECT('江田島市'AS?x){}".encode(), 200, "江田島市"),
        ("/sparql?query=SELECT('江田島市'AS?x){}".encode("cp932"), 400, "not UTF-8"),
    ],
    ids=["long", "very long", "space", "japanese", "cp932"],
)
def test_any_url_gets_an_answer_that_a_page_can_read(cramped, target, status, words):
    with raw(cramped, target) as connection:
        reply = connection.makefile("rb").read().decode()
    assert reply.startswith(f"HTTP/1.1 {status}")
    assert "access-control-allow-origin: *" in reply and words in reply
