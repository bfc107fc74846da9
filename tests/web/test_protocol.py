"""The SPARQL 1.1 Protocol, against the running server."""

import csv
import gzip
import http.client
import io
from urllib.parse import quote, urlsplit

import pytest
import rdflib
from pyoxigraph import BlankNode, DefaultGraph, QueryResultsFormat, RdfFormat, parse, parse_query_results
from rdflib.query import Result

from tests.web.mocks import mock
from tests.web.queries import (
    BUNDLED_CODES,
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

pytestmark = pytest.mark.slow

JSON, XML = "application/sparql-results+json", "application/sparql-results+xml"
FORM, QUERY = "application/x-www-form-urlencoded", "application/sparql-query"
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
AREAS_OF_TABLES = PREFIXES + "SELECT ?area { ?table a kijun:CriteriaTable ; kijun:area ?area }"


def media_type(response):
    return response.headers["content-type"].partition(";")[0]


def table(server, code):
    return f"{server.url}id/table/{code}/2026-05-28"


def test_get(endpoint):
    assert values(client.get(endpoint.sparql, params={"query": STORM})) == STORM_ANSWER


@pytest.mark.parametrize("charset", ["", "; charset=UTF-8", ';charset="utf-8"'])
@pytest.mark.parametrize(
    ("kind", "body"), [(FORM, "query=" + quote(STORM)), (QUERY, STORM)], ids=["form", "direct"]
)
def test_post(endpoint, kind, body, charset):
    response = client.post(endpoint.sparql, content=body, headers={"Content-Type": kind + charset})
    assert values(response) == STORM_ANSWER


@pytest.mark.parametrize("text", ["100%25 + 1", "a+b%2B&c=d;", "%", "陸上 ℃ 𠮷"])
def test_a_query_is_decoded_once(endpoint, text):
    query = f'SELECT ("{text}" AS ?x) {{}}'
    assert values(ask(endpoint, query)) == [(text,)]
    assert values(client.get(endpoint.sparql, params={"query": query})) == [(text,)]
    assert values(client.post(endpoint.sparql, content=query, headers={"Content-Type": QUERY})) == [(text,)]


@pytest.mark.parametrize(
    ("accept", "parser"),
    [(JSON, "json"), (XML, "xml"), ("text/csv", "csv"), ("text/tab-separated-values", "tsv")],
)
def test_result_formats(endpoint, accept, parser):
    response = ask(endpoint, STORM, accept)
    assert media_type(response) == accept
    rows = Result.parse(io.BytesIO(response.content), format=parser)
    assert sorted((str(zone), str(value)) for zone, value in rows) == STORM_ANSWER
    assert "true" in ask(endpoint, "ASK {}", accept).text


@pytest.mark.parametrize(
    "accept", ["text/turtle", "application/n-triples", "application/ld+json", "application/rdf+xml"]
)
def test_graph_formats(endpoint, accept):
    response = ask(endpoint, CODES, accept)
    assert media_type(response) == accept
    assert set(map(str, rdflib.Graph().parse(data=response.text, format=accept).objects())) == BUNDLED_CODES
    described = ask(endpoint, "DESCRIBE <id/area/3421500>", accept)
    assert rdflib.Literal("江田島市", "ja") in set(
        rdflib.Graph().parse(data=described.text, format=accept).objects()
    )


@pytest.mark.parametrize(
    ("lines", "for_rows", "for_graph"),
    [
        ([], JSON, "text/turtle"),
        (["text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"], JSON, "text/turtle"),
        (["image/png", "text/csv;q=0.5", "application/n-triples"], "text/csv", "application/n-triples"),
        ([f"{XML}, application/rdf+xml"], XML, "application/rdf+xml"),
        ([f"{JSON};q=0, text/turtle;q=0, application/*"], XML, "application/n-triples"),
        (["application/json"], JSON, "application/ld+json"),
        (["TEXT/CSV; charset=utf-8; q=0.9, */*;q=0.1"], "text/csv", "text/turtle"),
    ],
)
def test_accept_as_clients_send_it(endpoint, lines, for_rows, for_graph):
    for query, expected in ((STORM, for_rows), (CODES, for_graph)):
        connection = http.client.HTTPConnection(urlsplit(endpoint.url).netloc)
        connection.putrequest("GET", "/sparql?query=" + quote(query))
        for line in lines:
            connection.putheader("Accept", line)
        connection.endheaders()
        response = connection.getresponse()
        assert response.getheader("content-type").partition(";")[0] == expected
        assert "Accept" in response.getheader("vary").split(", ")
        connection.close()


def test_an_unavailable_format_lists_the_others(endpoint):
    assert "text/csv" in refusal(ask(endpoint, STORM, "text/turtle"), 406)


def test_format_overrides_accept_unless_it_is_sparqlwrappers(endpoint):
    rows = list(csv.reader(io.StringIO(ask(endpoint, STORM, JSON, format="csv").text)))
    assert sorted(map(tuple, rows[1:])) == STORM_ANSWER
    assert media_type(ask(endpoint, STORM, XML, format="json", output="json", results="json")) == XML


@pytest.mark.parametrize(
    ("query", "unfit", "fit"),
    [
        ('SELECT ("\\u0001" AS ?x) {}', "xml", "json"),
        ('CONSTRUCT { <urn:s> <urn:p> "\\uFFFF" } {}', "rdfxml", "turtle"),
        ("CONSTRUCT { <urn:s> <urn:p/1> 1 } {}", "rdfxml", "turtle"),
        ("CONSTRUCT { <urn:s> <http://www.w3.org/1999/02/22-rdf-syntax-ns#li> 1 } {}", "rdfxml", "jsonld"),
        ("CONSTRUCT { <urn:s> <urn:p> <<( <urn:s> <urn:p> 1 )>> } {}", "jsonld", "nt"),
    ],
)
def test_a_format_that_cannot_hold_the_result_is_refused(endpoint, query, unfit, fit):
    assert "another format" in refusal(ask(endpoint, query, format=unfit), 406)
    assert ask(endpoint, query, format=fit).status_code == 200


def test_xml_keeps_a_carriage_return(endpoint):
    response = ask(endpoint, 'SELECT ("a\\r\\nb" AS ?x) {}', XML)
    assert [str(row.x) for row in Result.parse(io.BytesIO(response.content), format="xml")] == ["a\r\nb"]


def test_a_link_cannot_put_a_formula_in_a_spreadsheet(endpoint):
    query = 'SELECT ("=1+1" AS ?a) (-4 AS ?b) ("陸上,=" AS ?c) ("@x"@en AS ?d) ?e {}'
    assert ask(endpoint, query, format="csv").text == "a,b,c,d,e\r\n'=1+1,-4,\"陸上,=\",'@x,\r\n"
    assert ask(endpoint, query, "text/csv").text == 'a,b,c,d,e\r\n=1+1,-4,"陸上,=",@x,\r\n'
    tsv = ask(endpoint, query, format="tsv")
    assert tsv.text.splitlines()[1] == '"\\u003D1+1"\t-4\t"陸上,="\t"\\u0040x"@en\t'
    [row] = parse_query_results(tsv.content, QueryResultsFormat.TSV)
    assert (row["a"].value, row["d"].value) == ("=1+1", "@x")


def test_the_default_graph_has_each_triple_once(endpoint):
    assert len(values(ask(endpoint, AREAS_OF_TABLES))) == 5


def test_from_and_the_dataset_parameters(endpoint):
    etajima, goto = table(endpoint, "3421500"), table(endpoint, "4221100")
    with_from = AREAS_OF_TABLES.replace("{", f"FROM <{etajima}> {{")
    assert values(ask(endpoint, with_from)) == [(f"{endpoint.url}id/area/3421500",)]
    assert values(ask(endpoint, with_from, default_graph_uri=goto)) == [(f"{endpoint.url}id/area/4221100",)]
    assert len(values(ask(endpoint, AREAS_OF_TABLES, default_graph_uri=[etajima, goto, goto]))) == 2
    graphs = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }"
    assert len(values(ask(endpoint, graphs))) == 5
    assert values(ask(endpoint, graphs, named_graph_uri=goto)) == [(goto,)]
    assert values(ask(endpoint, graphs, default_graph_uri=goto)) == []
    assert values(ask(endpoint, AREAS_OF_TABLES, named_graph_uri=goto)) == []


@pytest.mark.parametrize(
    ("kind", "body"),
    [(FORM, "query=" + quote(AREAS_OF_TABLES)), (QUERY, AREAS_OF_TABLES)],
    ids=["form", "direct"],
)
def test_dataset_parameters_in_the_url_of_a_post(endpoint, kind, body):
    parameters = {"default-graph-uri": table(endpoint, "4221100")}
    response = client.post(endpoint.sparql, params=parameters, content=body, headers={"Content-Type": kind})
    assert values(response) == [(f"{endpoint.url}id/area/4221100",)]


def test_relative_iris_resolve_against_the_base(endpoint):
    assert values(ask(endpoint, "SELECT (<id/area/1> AS ?x) {}")) == [(f"{endpoint.url}id/area/1",)]


def test_a_syntax_error_gives_its_position(endpoint):
    assert "line 2, column " in refusal(ask(endpoint, "SELECT * {\n ?s ?p }"), 400)


@pytest.mark.parametrize(
    ("method", "url", "kind", "body", "status", "words"),
    [
        ("GET", "?query=ASK{}&query=ASK{}", "", b"", 400, "exactly one query"),
        ("POST", "?query=ASK{}", QUERY, b"ASK {}", 400, "exactly one query"),
        ("POST", "", FORM, b"", 400, "exactly one query"),
        ("GET", "?query=", "", b"", 400, "syntax error"),
        ("GET", "?query=%FF", "", b"", 400, "not UTF-8"),
        ("GET", "?query=ASK{}&default-graph-uri=a b", "", b"", 400, "absolute IRI"),
        ("POST", "", QUERY, "ASK {} # 雨".encode("cp932"), 400, "not UTF-8"),
        ("POST", "", QUERY, b"ASK { FILTER(<urn:f>(1)) }", 400, "urn:f"),
        ("POST", "", QUERY + "; charset=UTF-16", "ASK {}".encode("utf-16"), 415, "UTF-8"),
        ("POST", "", "text/plain", b"ASK {}", 415, QUERY),
        ("POST", "", "", b"query=ASK{}", 415, QUERY),
        ("PUT", "?query=ASK{}", "", b"", 405, "read-only"),
    ],
)
def test_bad_requests(endpoint, method, url, kind, body, status, words):
    response = client.request(method, endpoint.sparql + url, content=body, headers={"Content-Type": kind})
    assert words in refusal(response, status)


def test_updates_are_refused_in_every_form(endpoint):
    for response in (
        ask(endpoint, "CLEAR ALL"),
        client.post(endpoint.sparql, data={"update": "CLEAR ALL"}),
        client.get(endpoint.sparql, params={"update": "CLEAR ALL"}),
        client.post(
            endpoint.sparql, content="CLEAR ALL", headers={"Content-Type": "application/sparql-update"}
        ),
    ):
        assert "read-only" in refusal(response, 400)
    refusal(ask(endpoint, "ASK {} ; CLEAR ALL"), 400)
    for method in ("PUT", "POST", "DELETE"):
        response = client.request(method, endpoint.url + "graphs?default")
        assert "read-only" in refusal(response, 405)
        assert response.headers["allow"] == "GET, HEAD, OPTIONS"
    assert values(ask(endpoint, STORM)) == STORM_ANSWER


def test_no_request_makes_the_server_open_a_connection_or_a_file(endpoint, tmp_path):
    file = tmp_path / "private.ttl"
    file.write_text("<urn:a> <urn:b> 'private' .")
    with mock() as target:
        for address in (target.url, file.as_uri()):
            for query in service_calls(address):
                assert "SERVICE is refused" in refusal(ask(endpoint, query), 400)
            refusal(ask(endpoint, f"LOAD <{address}>"), 400)
            refusal(client.get(endpoint.url + "graphs", params={"graph": address}), 404)
            anywhere = "{ { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
            assert values(ask(endpoint, f"SELECT * FROM <{address}> FROM NAMED <{address}> {anywhere}")) == []
            assert (
                values(
                    ask(endpoint, f"SELECT * {anywhere}", default_graph_uri=address, named_graph_uri=address)
                )
                == []
            )
            assert ask(endpoint, f"DESCRIBE <{address}>", "application/ld+json").json() == []
        assert target.hits == 0
        client.get(target.url)
        assert target.hits == 1


@pytest.mark.parametrize("query", HARMLESS_SERVICES)
def test_the_word_service_passes(endpoint, query):
    assert len(values(ask(endpoint, query))) == 1


@pytest.mark.parametrize(
    ("headers", "address"),
    [
        ({}, None),
        ({"Accept": JSON}, None),
        (
            {"X-Forwarded-Host": "data.test", "X-Forwarded-Proto": "https", "X-Forwarded-Prefix": "/k"},
            "https://data.test/k/sparql",
        ),
        ({"X-Forwarded-Host": "a> <b"}, None),
    ],
)
def test_a_bare_get_describes_the_service(endpoint, headers, address):
    graph = rdflib.Graph().parse(data=client.get(endpoint.sparql, headers=headers).text, format="turtle")
    service = graph.value(None, rdflib.RDF.type, SD.Service)
    assert str(graph.value(service, SD.endpoint)) == (address or endpoint.sparql)
    assert graph.value(service, SD.supportedLanguage) == SD.SPARQL11Query
    assert len(set(graph.objects(service, SD.resultFormat))) == 8


def test_a_browser_is_sent_to_the_query_page(endpoint):
    response = client.get(endpoint.sparql, headers={"Accept": "text/html,*/*;q=0.8"}, follow_redirects=True)
    assert (str(response.url), media_type(response)) == (endpoint.url + "query", "text/html")


def test_cors(endpoint):
    asked = {
        "Origin": "null",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "content-type",
    }
    preflight = client.options(endpoint.sparql, headers=asked)
    assert preflight.status_code == 204
    assert "POST" in preflight.headers["access-control-allow-methods"]
    assert "*" in preflight.headers["access-control-allow-headers"]
    for response in (preflight, ask(endpoint, STORM), client.get(endpoint.url + "nothing")):
        assert response.headers["access-control-allow-origin"] == "*"


@pytest.mark.parametrize(
    "path", ["sparql", "sparql?query=" + quote(STORM), "sparql?query=x", "graphs?default", "health"]
)
def test_head_is_get_without_the_body(endpoint, path):
    got, head = client.get(endpoint.url + path), client.head(endpoint.url + path)
    assert (head.status_code, head.content) == (got.status_code, b"")
    for name in ("content-type", "content-length", "etag"):
        assert head.headers.get(name) == got.headers.get(name)


@pytest.mark.parametrize(
    ("coding", "used"), [("gzip, br", "gzip"), ("*", "gzip"), ("gzip;q=0", None), ("identity", None)]
)
def test_compression(endpoint, coding, used):
    parameters = {"query": "SELECT * { ?s ?p ?o } LIMIT 3000"}
    response = client.get(endpoint.sparql, params=parameters, headers={"Accept-Encoding": coding})
    assert response.headers.get("content-encoding") == used
    assert "Accept-Encoding" in response.headers["vary"]
    assert len(values(response)) == 3000


def test_etags_differ_by_format_and_give_304(endpoint):
    def get(accept, known=""):
        return client.get(
            endpoint.sparql, params={"query": STORM}, headers={"Accept": accept, "If-None-Match": known}
        )

    tag = get(JSON).headers["etag"]
    again = get(JSON, f'"other", {tag}')
    assert (again.status_code, again.content, again.headers["etag"]) == (304, b"", tag)
    assert get(XML, tag).status_code == 200


def test_graph_store_get(endpoint):
    name = table(endpoint, "3421500")
    named = rdflib.Graph().parse(
        data=client.get(endpoint.url + "graphs", params={"graph": name}).text, format="turtle"
    )
    counted = values(ask(endpoint, f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{name}> {{ ?s ?p ?o }} }}"))
    assert counted == [(str(len(named)),)]
    default = client.get(endpoint.url + "graphs?default", headers={"Accept": "application/n-triples"})
    assert set(named) < set(rdflib.Graph().parse(data=default.text, format="nt"))
    refusal(client.get(endpoint.url + "graphs"), 400)
    refusal(client.get(endpoint.url + "graphs?graph=relative"), 400)


def test_the_endpoint_spells_literals_as_the_dump_does(endpoint):

    def ground(quads):
        kept = (quad for quad in quads if quad.graph_name == DefaultGraph())
        return {str(quad) for quad in kept if BlankNode not in map(type, quad)}

    dump = gzip.decompress(client.get(endpoint.url + "dumps/dataset.nq.gz").content)
    served = client.get(endpoint.url + "graphs?default").content
    assert ground(parse(served, RdfFormat.TURTLE)) == ground(parse(dump, RdfFormat.N_QUADS))


def test_health(endpoint):
    response = client.get(endpoint.url + "health")
    assert (response.json()["status"], len(response.json()["build"])) == ("ok", 64)
    assert response.headers["cache-control"] == "no-store"
