"""A store that is down, slow, capped or being loaded gives a clear error, and never a short answer."""

import json
import time

import pytest

from kijun import resources
from kijun.building.build import build_dataset
from kijun.engines.remote.push import push
from kijun.errors import StoreError
from kijun.web.store_builds import StoreBuilds
from tests.engines.remote import stores
from tests.engines.remote.relay import graph_of, relayed
from tests.web.queries import CODES, PREFIXES, STORM, STORM_ANSWER, ask, client, refusal, values
from tests.web.servers import eventually, serving

pytestmark = pytest.mark.slow

AREAS = PREFIXES + "SELECT ?a { ?a a kijun:WarningArea }"


@pytest.fixture(scope="module")
def setting(tmp_path_factory, five_towns):
    with stores.oxigraph(tmp_path_factory.mktemp("oxigraph")) as store, relayed(store) as relay:
        push(five_towns, store.graphs)
        with serving("--store", relay.query, "--timeout", 3, "--max-result-size", 1) as server:
            yield relay, server
            assert "Traceback" not in server.log()


@pytest.fixture
def server(setting):
    """The server must answer again once the fault has gone."""
    relay, server = setting
    yield server
    relay.script = relay.pass_on
    eventually(lambda: ask(server, STORM).status_code == 200)
    assert values(ask(server, STORM)) == STORM_ANSWER


@pytest.fixture
def relay(setting):
    return setting[0]


def test_down(relay, server):
    relay.script = lambda exchange: None
    assert relay.query not in refusal(ask(server, STORM), 503)
    refusal(client.get(server.url + "health"), 503)
    assert client.get(server.url + "id/table/4221100/2026-05-28.ttl").status_code == 503


def test_slow(relay, server):
    relay.script = lambda exchange: time.sleep(5)
    assert "time limit of 3 seconds" in refusal(ask(server, STORM), 504)


def test_trickling(relay, server):
    def trickle(exchange):
        exchange.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
        while relay.script is trickle:
            exchange.wfile.write(b" ")
            time.sleep(0.1)

    relay.script = trickle
    assert "time limit of 3 seconds" in refusal(ask(server, STORM), 504)


def test_capped_without_a_word(relay, server):
    def capped(exchange):
        response = relay.forward(exchange)
        if "json" in response.headers["content-type"]:
            result = response.json()
            del result["results"]["bindings"][3:]
            exchange.reply(body=json.dumps(result).encode())
        else:
            exchange.reply(
                body=b"".join(response.content.splitlines(True)[:3]), media_type="application/n-triples"
            )

    relay.script = capped
    assert values(ask(server, STORM)) == STORM_ANSWER
    assert len(values(ask(server, AREAS + " LIMIT 3"))) == 3
    for query in (AREAS, AREAS + " LIMIT 4", CODES):
        assert "caps its results at 3 rows" in refusal(ask(server, query), 502)
    assert client.get(server.url + "id/table/3220500/2026-05-28.ttl").status_code == 502


@pytest.mark.parametrize(
    ("spoil", "headers", "status", "words"),
    [
        (lambda body: body[:-10], {}, 502, "cut off"),
        (lambda body: b"<html>Sign in</html>", {}, 502, "not what was asked for"),
        (lambda body: body, {"Content-Length": 10**6}, 503, "broke off"),
        (lambda body: body, {"X-SQL-State": "S1TAT"}, 504, "only part of the result"),
    ],
    ids=["cut", "page", "broken", "anytime"],
)
@pytest.mark.parametrize("query", [STORM, CODES], ids=["rows", "graph"])
def test_a_spoilt_answer(relay, server, query, spoil, headers, status, words):
    relay.script = lambda exchange: exchange.reply(
        body=spoil(relay.forward(exchange).content), headers=headers
    )
    assert words in refusal(ask(server, query), status)


@pytest.mark.parametrize(
    ("status", "body", "headers"),
    [
        (504, b"", {}),
        (503, b"Query timed out", {}),
        (200, b'{"head": The SPARQL operation has been cancelled', {"Content-Length": 10**6}),
    ],
)
def test_a_stores_own_time_limit(relay, server, status, body, headers):
    relay.script = lambda exchange: exchange.reply(status, body, "text/plain", headers)
    assert "its time limit" in refusal(ask(server, STORM), 504)


def test_a_runaway_query_that_oxigraph_stops(tmp_path, one_town):
    with stores.oxigraph(tmp_path, seconds=2) as store:
        push(one_town, store.graphs)
        with serving("--store", store.query) as server:
            # Oxigraph looks at its clock only when it reads the store, which a bare cross join does once.
            inner = "?g ?h ?i FILTER(STRLEN(CONCAT(STR(?c), STR(?f), STR(?i))) < 0)"
            runaway = f"SELECT (COUNT(*) AS ?n) {{ ?a ?b ?c FILTER EXISTS {{ ?d ?e ?f FILTER EXISTS {{ {inner} }} }} }}"
            assert "its time limit" in refusal(ask(server, runaway), 504)


def test_the_result_limit_holds(server):
    assert "limit of 1 MiB" in refusal(ask(server, "SELECT * { ?s ?p ?o }"), 422)


def test_a_push_is_never_seen_half_done(oxigraph, five_towns, one_town):
    push(five_towns, oxigraph.graphs)
    with serving("--store", oxigraph.query) as server, relayed(oxigraph) as relay:
        during = []

        def watched(exchange):
            if exchange.command != "GET" and not graph_of(exchange).endswith("#push"):
                during.append(ask(server, AREAS))
            relay.pass_on(exchange)

        assert len(values(ask(server, AREAS))) == 5
        relay.script = watched
        push(one_town, relay.graphs, batch_bytes=200_000)
        assert len(during) > 5
        assert all("being loaded" in refusal(response, 503) for response in during)
        eventually(lambda: ask(server, AREAS).status_code == 200)
        assert len(values(ask(server, AREAS))) == 1


def test_a_runaway_query_on_virtuoso_gives_no_partial_count(tmp_path, one_town, monkeypatch):
    with stores.virtuoso(tmp_path) as store:
        for name, value in store.env.items():
            monkeypatch.setenv(name, value)
        push(one_town, store.graphs)
        with serving("--store", store.query, "--timeout", 3) as server:
            runaway = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(STR(?c) < CONCAT(STR(?f), STR(?i))) }"
            assert "time limit" in refusal(ask(server, runaway), 504)
            eventually(lambda: ask(server, STORM).status_code == 200)


def test_a_server_does_not_start_on_a_store_that_is_not_whole(cli, oxigraph, one_town, base):
    def complaint(url):
        status, output, errors = cli("serve", "--port", 0, "--store", url)
        assert (status, output) == (1, "")
        assert errors.startswith(f"error: {url}: ")
        return errors

    assert "cannot be reached" in complaint(f"http://127.0.0.1:{stores.free_port()}/query")
    assert "no SPARQL query service" in complaint(oxigraph.query + "/nothing")
    assert "load one with `kijun push`" in complaint(oxigraph.query)
    push(one_town, oxigraph.graphs)
    oxigraph.request("DELETE", base + "id/table/3421500/2026-05-28")
    assert "holds 0 triples" in complaint(oxigraph.query)


def test_two_datasets_share_a_store(oxigraph, one_town, base, elsewhere, tmp_path):
    other = elsewhere.url + "kijun/other/"
    build_dataset(list(resources.TABLES.glob("4221100-*")), tmp_path / "other", base=other)
    # Either of a known store's addresses serves for both commands.
    push(tmp_path / "other", oxigraph.query)
    push(one_town, oxigraph.graphs)
    with pytest.raises(StoreError, match="choose one with --base"), StoreBuilds(oxigraph.query):
        pass
    for chosen, name in ((base, "江田島市"), (other, "五島市")):
        with StoreBuilds(oxigraph.graphs, chosen) as builds:
            assert [area.name for area in builds.acquire().catalog.areas()] == [name]
