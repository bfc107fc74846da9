"""Real clients against the running server."""

import json
import os
import shutil
import subprocess

import pytest
import rdflib
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.web.mocks import mock
from tests.web.queries import BUNDLED_CODES, CODES, PREFIXES, STORM, STORM_ANSWER, values_of

pytestmark = pytest.mark.slow


def output(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("method", "form"),
    [
        ("GET", SPARQLWrapper.URLENCODED),
        ("POST", SPARQLWrapper.URLENCODED),
        ("POST", SPARQLWrapper.POSTDIRECTLY),
    ],
)
def test_sparqlwrapper(endpoint, method, form):
    def run(query, result_format):
        wrapper = SPARQLWrapper.SPARQLWrapper(endpoint.sparql, returnFormat=result_format)
        wrapper.setMethod(method)
        wrapper.setRequestMethod(form)
        wrapper.setQuery(query)
        return wrapper.queryAndConvert()

    assert values_of(run(STORM, SPARQLWrapper.JSON)) == STORM_ANSWER
    assert len(run(STORM, SPARQLWrapper.XML).getElementsByTagName("result")) == 2
    assert "陸上,20" in run(STORM, SPARQLWrapper.CSV).decode()
    assert b"3421500" in run(CODES, SPARQLWrapper.TURTLE)
    for graph_format in (SPARQLWrapper.XML, SPARQLWrapper.RDFXML, SPARQLWrapper.JSONLD):
        assert set(map(str, run(CODES, graph_format).objects())) == BUNDLED_CODES
    with pytest.raises(SPARQLWrapper.SPARQLExceptions.QueryBadFormed, match="line 1"):
        run("SELECT * {", SPARQLWrapper.JSON)


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("result_format", ["xml", "json"])
def test_rdflib_sparqlstore(endpoint, method, result_format):
    store = SPARQLStore(endpoint.sparql, method=method, returnFormat=result_format)
    graph = rdflib.Graph(store, rdflib.graph.DATASET_DEFAULT_GRAPH_ID)
    assert sorted((str(zone), str(value)) for zone, value in graph.query(STORM)) == STORM_ANSWER
    area = rdflib.URIRef(f"{endpoint.url}id/area/3421500")
    assert rdflib.Literal("江田島市", "ja") in set(graph.objects(area, rdflib.RDFS.label))
    table = rdflib.Graph(store, f"{endpoint.url}id/table/3421500/2026-05-28")
    assert set(table.objects(None, rdflib.URIRef("https://w3id.org/kijun/def#area"))) == {area}


def test_rdflib_sparqlstore_constructs(endpoint):
    result = SPARQLStore(endpoint.sparql).query(CODES)
    assert set(map(str, result.graph.objects())) == BUNDLED_CODES


@pytest.mark.parametrize(
    "options",
    [
        ["--get", "--data-urlencode", f"query={STORM}"],
        ["--compressed", "--data-urlencode", f"query={STORM}"],
        [
            "-H",
            "Content-Type: application/sparql-query",
            "-H",
            "Expect: 100-continue",
            "--data-binary",
            STORM,
        ],
        ["--http2", "--data-urlencode", f"query={STORM}"],
    ],
    ids=["get", "form", "direct", "upgrade"],
)
def test_curl(endpoint, options):
    if not shutil.which("curl"):
        pytest.skip("needs curl")
    assert values_of(json.loads(output("curl", "-fsS", *options, endpoint.sparql))) == STORM_ANSWER


@pytest.fixture
def comunica():
    program = os.environ.get("KIJUN_COMUNICA") or shutil.which("comunica-sparql")
    if not program:
        pytest.skip(
            "needs comunica-sparql on PATH or in KIJUN_COMUNICA: npm install -g @comunica/query-sparql@4"
        )

    def run(query, *sources):
        return values_of(
            json.loads(output(program, *sources, "-q", query, "-t", "application/sparql-results+json"))
        )

    return run


def test_comunica_finds_the_endpoint_from_its_description(endpoint, comunica):
    assert comunica(STORM, endpoint.sparql) == STORM_ANSWER


def test_comunica_joins_kijun_with_a_second_source(endpoint, comunica):
    shelters = b'<urn:synthetic:shelter> <urn:synthetic:areaCode> "3421500" ; <urn:synthetic:beds> 40 .'
    query = (
        PREFIXES
        + """SELECT ?name ?beds WHERE {
          ?shelter <urn:synthetic:areaCode> ?code ; <urn:synthetic:beds> ?beds .
          ?area kijun:code ?code ; rdfs:label ?name . FILTER(LANG(?name) = "ja")
        }"""
    )
    with mock(lambda exchange: exchange.reply(body=shelters, media_type="text/turtle")) as second:
        assert comunica(query, f"sparql@{endpoint.sparql}", second.url) == [("江田島市", "40")]
