"""`kijun serve --store` on real stores gives what the embedded store gives."""

import re

import pytest
from pyoxigraph import BlankNode, RdfFormat, parse

from kijun.engines.remote.push import push
from kijun.query.examples import named_queries
from tests.web.queries import (
    CODES,
    HARMLESS_SERVICES,
    PREFIXES,
    STORM,
    STORM_ANSWER,
    ask,
    client,
    refusal,
    service_calls,
    values,
)
from tests.web.servers import serving

pytestmark = pytest.mark.slow

TSV = "text/tab-separated-values"
TABLES = "?table a kijun:CriteriaTable"
ETAJIMA, GOTO = "<id/table/3421500/2026-05-28>", "<id/table/4221100/2026-05-28>"


@pytest.fixture(scope="module")
def local(five_towns):
    with serving("--dataset", five_towns) as server:
        yield server


@pytest.fixture(scope="module")
def remote(store, five_towns, base, elsewhere):
    with pytest.MonkeyPatch.context() as patch:
        for name, value in store.env.items():
            patch.setenv(name, value)
        push(five_towns, store.graphs)
    private = f"<{base}id/area/3421500> <urn:private> 'private' . <urn:t> a <https://w3id.org/kijun/def#CriteriaTable> ."
    for graph in (elsewhere.url + "theirs", base + "notes", *([] if store.env else [None])):
        store.request("PUT", graph, private).raise_for_status()
    with serving("--store", store.query) as server:
        yield server
        assert "Traceback" not in server.log()


def triples(response):
    assert response.status_code == 200, response.text
    return {quad for quad in parse(response.content, RdfFormat.TURTLE) if BlankNode not in map(type, quad)}


def test_a_result_is_written_as_carefully_as_a_local_one(remote):
    assert ask(remote, 'SELECT ("=1+1" AS ?x) {}', format="csv").text == "x\r\n'=1+1\r\n"
    nameless = PREFIXES + "CONSTRUCT { ?area <urn:p/1> 1 } { ?area a kijun:WarningArea }"
    assert "another format" in refusal(ask(remote, nameless, format="rdfxml"), 406)


# Each store has GeoSPARQL functions of its own, or none.
@pytest.mark.parametrize(
    "name", [name for name, query in named_queries().items() if "geof:" not in query.text]
)
def test_every_example_gives_the_same_answer(local, remote, name, request):
    ours, theirs = (ask(server, named_queries()[name].text, TSV) for server in (local, remote))
    assert ours.text.count("\n") > 1
    if name == "criteria-met" and request.node.callspec.params["store"] == "virtuoso":
        # Virtuoso 7.2.5 cannot compile this query's nested aggregates, as docs/cases.md says.
        assert "SQ200" in refusal(theirs, 502)
    else:
        assert theirs.text == ours.text


@pytest.mark.parametrize(
    "query",
    [
        f"SELECT ?table {{ {TABLES} }}",
        f"SELECT ?g {{ GRAPH ?g {{ {TABLES} }} }}",
        f"SELECT ?table {{ GRAPH {GOTO} {{ {TABLES} }} }}",
        f"SELECT ?table FROM {ETAJIMA} FROM {GOTO} WHERE {{ {TABLES} }}",
        f"SELECT ?g FROM NAMED {GOTO} {{ GRAPH ?g {{ {TABLES} }} }}",
        f"SELECT ?table {{ {TABLES} }} ORDER BY DESC(?table) LIMIT 2 OFFSET 1",
        "SELECT?code{?a a kijun:WarningArea;kijun:code?code;rdfs:label'江田島市'@ja}",
        "SELECT (CONCAT(?code, '-', STR(?name)) AS ?x) { ?a a kijun:WarningArea ; kijun:code ?code ; rdfs:label ?name }",
        "SELECT DISTINCT ?v { ?t kijun:value ?v FILTER(?v<0&&?v>-7) }",
        'SELECT ?x { VALUES ?x { -1 "a\\"b\\n#" "2026-05-28"^^<http://www.w3.org/2001/XMLSchema#date> } }',
    ],
)
def test_other_queries_give_the_same_rows(local, remote, query):
    ours, theirs = (values(ask(server, PREFIXES + query)) for server in (local, remote))
    assert ours
    assert theirs == ours


@pytest.mark.parametrize(
    "query",
    [
        CODES,
        "DESCRIBE <id/area/3421500>",
        PREFIXES + "DESCRIBE ?a { ?a a kijun:WarningArea }",
        "CONSTRUCT WHERE { ?s <http://www.opengis.net/ont/geosparql#asWKT> ?o }",
        "CONSTRUCT { ?s ?p ?o } { ?s ?p ?o FILTER(isLiteral(?o)) }",
    ],
    ids=["construct", "describe", "describe many", "geometry", "literals"],
)
def test_graphs_are_the_same(local, remote, query):
    assert triples(ask(remote, query)) == triples(ask(local, query)) != set()


def test_the_protocol_is_the_same(local, remote, base):
    assert values(ask(remote, STORM)) == STORM_ANSWER
    assert [ask(remote, f"ASK {{ ?s ?p '{code}' }}").json()["boolean"] for code in ("3421500", "none")] == [
        True,
        False,
    ]
    assert "line 1, column" in refusal(ask(remote, "SELECT * {"), 400)
    assert "read-only" in refusal(ask(remote, "CLEAR ALL"), 400)
    refusal(ask(remote, "ASK {} #" + "a" * 100_000), 413)
    graph = base + GOTO.strip("<>")
    assert values(ask(remote, f"{PREFIXES} SELECT * {{ {TABLES} }}", default_graph_uri=graph)) == [(graph,)]
    ours, theirs = (client.get(server.url + "graphs", params={"graph": graph}) for server in (local, remote))
    assert triples(theirs) == triples(ours)
    assert client.get(remote.url + "health").json() == client.get(local.url + "health").json()


@pytest.mark.parametrize(
    "path",
    [
        "id/area/3421500.html",
        "id/area/3220500.ttl",
        "id/area/0534600.jsonld",
        "id/table/3036200/2026-05-28.ttl",
    ],
)
def test_pages_are_the_same(local, remote, path):
    ours, theirs = (
        client.get(server.url + path, follow_redirects=True).raise_for_status() for server in (local, remote)
    )
    assert theirs.text == ours.text


def test_the_stores_other_graphs_cannot_be_read(remote, base, elsewhere):
    for graph in (elsewhere.url + "theirs", base + "notes"):
        for query in (
            "SELECT * { ?s <urn:private> ?o }",
            "SELECT * { GRAPH ?g { ?s <urn:private> ?o } }",
            f"SELECT * {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}",
            f"SELECT * {{ VALUES ?g {{ <{graph}> }} GRAPH ?g {{ ?s ?p ?o }} }}",
            f"SELECT * {{ GRAPH ?g {{ ?s ?p ?o }} FILTER(?g = <{graph}>) }}",
            f"SELECT * {{ {{ SELECT ?o {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} }} }}",
            f"SELECT * FROM <{graph}> {{ ?s ?p ?o }}",
            f"SELECT * FROM NAMED <{graph}> {{ GRAPH ?g {{ ?s ?p ?o }} }}",
            f"SELECT * FROM NAMED <{graph}> {{ ?s ?p ?o }}",
        ):
            assert values(ask(remote, query)) == [], query
        anywhere = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
        assert values(ask(remote, anywhere, default_graph_uri=graph, named_graph_uri=graph)) == []
        refusal(client.get(remote.url + "graphs", params={"graph": graph}), 404)
    assert "private" not in ask(remote, "DESCRIBE <id/area/3421500>").text


def test_the_store_is_not_made_to_call_out(remote, elsewhere):
    for query in service_calls(elsewhere.url):
        assert "SERVICE is refused" in refusal(ask(remote, query), 400)
    for query in (
        f'DEFINE get:soft "soft" SELECT * FROM <{elsewhere.url}> {{ ?s ?p ?o }}',
        "SELECT (<bif:length>('a') AS ?x) {}",
        "PREFIX b: <bif:> SELECT * { ?s ?p ?o . ?o b:contains 'snow' }",
    ):
        assert re.search(
            "syntax error|not supported|extensions are refused", refusal(ask(remote, query), 400)
        )
    assert elsewhere.hits == 0
    assert len(values(ask(remote, HARMLESS_SERVICES[0]))) == 1


@pytest.mark.parametrize(
    "form", ["SELECT ?s ?p ?o ?n", "CONSTRUCT { ?s ?p ?o . ?s ?p ?n }", "CONSTRUCT { ?s a ?n }"]
)
def test_a_large_answer_is_whole_or_refused(local, remote, store, form):
    """Virtuoso caps a result at 10,000 rows, and says nothing of it for a graph."""
    query = form + " { VALUES ?n { 1 2 3 } ?s ?p ?o FILTER(isIRI(?s) && !isBlank(?o)) }"
    ours, theirs = (ask(server, query, f"{TSV}, application/n-triples") for server in (local, remote))
    if store.env and ours.text.count("\n") > 10_000:
        assert "caps its results at 10,000 rows" in refusal(theirs, 502)
    else:
        assert sorted(theirs.text.splitlines()) == sorted(ours.text.splitlines())


def test_a_page_as_large_as_the_cap_is_whole(remote):
    assert len(values(ask(remote, "SELECT ?n { VALUES ?n { 1 2 3 } ?s ?p ?o } LIMIT 10000"))) == 10_000
