import base64
import gzip
import shutil
from collections import Counter

import pytest
import rdflib
from pyoxigraph import BlankNode, RdfFormat, parse
from rdflib.compare import isomorphic

from kijun import resources
from kijun.building.build import build_dataset
from kijun.dataset.manifest import DUMP
from kijun.engines.remote import push as pushing
from kijun.engines.remote.push import push
from kijun.errors import StoreError
from tests.engines.remote.relay import graph_of, relayed
from tests.engines.remote.stores import free_port
from tests.web.mocks import mock
from tests.web.queries import client, values

pytestmark = pytest.mark.slow

FOREIGN = "<urn:theirs> <urn:says> 1 ."


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(pushing, "sleep", taken.append)
    return taken


def dump(folder):
    return list(parse(gzip.decompress((folder / DUMP).read_bytes()), RdfFormat.N_QUADS))


def expected(folder, base):
    return Counter(getattr(quad.graph_name, "value", base + "dataset") for quad in dump(folder))


def held(store, base):
    """The size of each graph under the base, but for the record of the push."""
    query = "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g"
    rows = values(
        client.post(store.query, data={"query": query}, headers={"Accept": "application/sparql-results+json"})
    )
    return {
        graph: int(size) for graph, size in rows if graph.startswith(base) and not graph.endswith("#push")
    }


def test_push_loads_repeats_mends_and_removes_only_its_own(
    cli, store, five_towns, one_town, base, elsewhere, monkeypatch
):
    def run(folder):
        status, output, errors = cli("push", store.graphs, "--dataset", folder)
        assert status == 0, errors
        assert held(store, base) == {**expected(folder, base), base + "notes": 1}
        return output

    for name, value in store.env.items():
        monkeypatch.setenv(name, value)
    # Virtuoso has no default graph of its own.
    theirs = [elsewhere.url + "theirs", base + "notes", *([] if store.env else [None])]
    for graph in theirs:
        store.request("PUT", graph, FOREIGN).raise_for_status()
    assert "7 loaded, 0 unchanged, 0 removed" in run(five_towns)
    assert "0 loaded, 7 unchanged, 0 removed" in run(five_towns)
    store.request("DELETE", base + "id/table/4221100/2026-05-28").raise_for_status()
    assert "1 loaded, 6 unchanged, 0 removed" in run(five_towns)
    # The default graph changes, and the four towns that lose their tables move to the register's graph.
    assert "2 loaded, 1 unchanged, 5 removed" in run(one_town)
    for graph in theirs:
        assert isomorphic(
            rdflib.Graph().parse(data=store.request("GET", graph).text), rdflib.Graph().parse(data=FOREIGN)
        )


def test_batches_that_fail_after_they_were_stored_are_sent_again(oxigraph, one_town, base, pauses):
    sizes = []

    def flaky(exchange):
        if exchange.command not in ("PUT", "POST") or graph_of(exchange).endswith("#push"):
            return relay.pass_on(exchange)
        sizes.append(len(exchange.body))
        if len(sizes) % 2 == 0:
            return relay.pass_on(exchange)
        relay.forward(exchange)
        status = {1: 503, 3: 500}.get(len(sizes) % 6)
        # Without a status, the connection just ends.
        return status and exchange.reply(status, headers={"Retry-After": 7})

    with relayed(oxigraph) as relay:
        relay.script = flaky
        push(one_town, relay.graphs, batch_bytes=100_000)
    assert held(oxigraph, base) == expected(one_town, base)
    assert len(sizes) > 10
    assert max(sizes) < 110_000
    assert set(pauses) == {7, 0.5}

    def blank_nodes(quads):
        return len({term for quad in quads for term in quad if isinstance(term, BlankNode)})

    stored = parse(oxigraph.request("GET", base + "dataset").content, RdfFormat.TURTLE)
    assert blank_nodes(stored) == blank_nodes(dump(one_town))


def test_what_a_broken_push_left_is_cleared_by_the_next(oxigraph, five_towns, one_town, base):
    def failing(exchange):
        if "4221100" in graph_of(exchange) and exchange.command == "PUT":
            return exchange.reply(507, b"disk full \x1b[2J\nmore", "text/plain")
        return relay.pass_on(exchange)

    with relayed(oxigraph) as relay:
        relay.script = failing
        with pytest.raises(StoreError, match=r"507: disk full \[2J\. The push did not finish"):
            push(five_towns, relay.graphs)
    assert set(held(oxigraph, base)) - set(expected(one_town, base))
    push(one_town, oxigraph.graphs)
    assert held(oxigraph, base) == expected(one_town, base)


@pytest.mark.parametrize("counts_by_query", [False, True])
def test_a_store_that_drops_triples_is_found_out(oxigraph, one_town, counts_by_query):
    def lossy(exchange):
        if "id/table" in graph_of(exchange):
            exchange.body = exchange.body.partition(b"\n")[2]
        relay.pass_on(exchange)

    with relayed(oxigraph) as relay:
        relay.script = lossy
        with pytest.raises(StoreError, match=r"shows [\d,]+ triples in <.*3421500.*>, but [\d,]+ were sent"):
            push(one_town, relay.graphs, query_url=relay.query if counts_by_query else None)


@pytest.mark.parametrize(
    ("env", "header"),
    [
        ({"KIJUN_STORE_TOKEN": "s3cret"}, "Bearer s3cret"),
        (
            {"KIJUN_STORE_USER": "me", "KIJUN_STORE_PASSWORD": "s3cret"},
            "Basic " + base64.b64encode(b"me:s3cret").decode(),
        ),
    ],
    ids=["bearer", "basic"],
)
def test_credentials_come_from_the_environment(cli, oxigraph, one_town, base, monkeypatch, env, header):
    def guarded(exchange):
        if exchange.headers["Authorization"] == header:
            return relay.pass_on(exchange)
        return exchange.reply(401, headers={"WWW-Authenticate": header.split()[0] + ' realm="store"'})

    with relayed(oxigraph) as relay:
        relay.script = guarded
        for name, value in env.items():
            monkeypatch.setenv(name, value + "-wrong")
        status, _, errors = cli("push", relay.graphs, "--dataset", one_town)
        assert (status, "KIJUN_STORE_USER" in errors, "s3cret" in errors) == (1, True, False)
        for name, value in env.items():
            monkeypatch.setenv(name, value)
        assert cli("push", relay.graphs, "--dataset", one_town)[0] == 0
    assert held(oxigraph, base) == expected(one_town, base)


def test_a_redirect_is_not_followed(cli, one_town):
    with (
        mock() as other,
        mock(lambda exchange: exchange.reply(307, headers={"Location": other.url})) as first,
    ):
        status, _, errors = cli("push", first.url, "--dataset", one_town)
        assert (status, other.hits) == (1, 0)
    assert "redirects" in errors


def test_a_server_that_says_yes_to_everything_is_not_a_store(cli, one_town):
    with mock(lambda exchange: exchange.reply()) as server:
        status, _, errors = cli("push", server.url, "--dataset", one_town)
    assert status == 1
    assert "is this the address of a graph store?" in errors


def test_a_store_that_is_down(cli, one_town, pauses):
    url = f"http://127.0.0.1:{free_port()}/store"
    status, _, errors = cli("push", url, "--dataset", one_town)
    assert status == 1
    assert f"{url}: the store cannot be reached" in errors
    assert pauses == [0.5, 1, 2, 4]


def test_a_damaged_dump_never_reaches_the_store(cli, one_town, tmp_path):
    folder = shutil.copytree(one_town, tmp_path / "dataset")
    (folder / DUMP).write_bytes((one_town / DUMP).read_bytes()[:-500])
    with mock() as server:
        status, _, errors = cli("push", server.url, "--dataset", folder)
        assert (status, server.hits) == (1, 0)
    assert f"{DUMP}: damaged" in errors


@pytest.mark.parametrize(
    "url", ["", "store", "file:store", "http://", "http://[", "http://a..b/", "http://127.0.0.1:99999/"]
)
def test_an_address_that_is_not_one(cli, one_town, url):
    status, _, errors = cli("push", url, "--dataset", one_town)
    assert status == 1
    assert "is not a store's address" in errors


def test_credentials_in_the_address_are_refused_and_not_repeated(cli, one_town):
    with mock() as server:
        status, _, errors = cli("push", server.url.replace("//", "//me:s3cret@"), "--dataset", one_town)
        assert (status, server.hits) == (1, 0)
    assert "KIJUN_STORE_PASSWORD" in errors
    assert "s3cret" not in errors


def test_a_users_file_is_pushed_and_removed_with_its_graph(oxigraph, base, one_town, tmp_path):
    notes = tmp_path / "避難所.ttl"
    notes.write_text("<#synthetic> <#near> [ <#name> 'port' ] .")
    tables = list(resources.TABLES.glob("3421500-*"))
    build_dataset(tables, tmp_path / "dataset", base=base, with_data=notes)
    push(tmp_path / "dataset", oxigraph.graphs)
    assert held(oxigraph, base)[f"{base}id/data/避難所"] == 2
    push(one_town, oxigraph.graphs)
    assert held(oxigraph, base) == expected(one_town, base)
