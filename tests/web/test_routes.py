"""The routes as FastAPI sees them, and the other spellings of a request that clients use."""

import pytest
import rdflib

from tests.web.queries import client

ASK = "ASK { ?s ?p ?o }"


@pytest.fixture
def paths(endpoint):
    return client.get(endpoint.url + "openapi.json").json()["paths"]


@pytest.mark.parametrize(
    ("path", "method", "names"),
    [
        ("/sparql", "get", {"query", "default-graph-uri", "named-graph-uri", "format"}),
        ("/sparql", "post", {"default-graph-uri", "named-graph-uri", "format"}),
        ("/graphs", "get", {"graph", "default"}),
        ("/check", "get", {"area", "values", "zone", "date", "as-of", "lang"}),
        ("/api/areas", "get", {"q", "lat", "lon", "lang"}),
        ("/api/areas/{code}", "get", {"code", "kind", "as-of", "lang"}),
    ],
)
def test_openapi_names_every_parameter(paths, path, method, names):
    assert {each["name"] for each in paths[path][method]["parameters"]} == names


def test_openapi_gives_both_ways_to_post_a_query(paths):
    content = paths["/sparql"]["post"]["requestBody"]["content"]
    assert set(content) == {"application/x-www-form-urlencoded", "application/sparql-query"}


def test_the_endpoint_takes_a_trailing_slash(endpoint):
    address = endpoint.sparql + "/"
    assert client.get(address, params={"query": ASK}).json()["boolean"] is True
    assert client.post(address, data={"query": ASK}).json()["boolean"] is True
    sent_on = client.get(address, headers={"Accept": "text/html"}, follow_redirects=False)
    assert str(sent_on.url.join(sent_on.headers["Location"])) == endpoint.url + "query"


@pytest.mark.parametrize("method", ["PUT", "DELETE", "PROPFIND"])
@pytest.mark.parametrize("path", ["sparql", "sparql/"])
def test_another_method_is_told_that_post_is_allowed(endpoint, method, path):
    response = client.request(method, endpoint.url + path)
    assert (response.status_code, response.headers["Allow"]) == (405, "GET, HEAD, POST, OPTIONS")


def test_a_query_is_not_answered_from_the_cache(endpoint):
    query = {"query": "SELECT (UUID() AS ?id) {}"}
    assert len({client.get(endpoint.sparql, params=query).text for _ in range(2)}) == 2


@pytest.mark.parametrize("address", ["sparql?query=DESCRIBE <id/area/3421500>", "id/area/3421500"])
def test_a_client_that_wants_notation3_can_read_the_answer(endpoint, address):
    response = client.get(endpoint.url + address, headers={"Accept": "text/n3"})
    graph = rdflib.Graph().parse(data=response.text, format="n3")
    assert (None, rdflib.RDFS.label, rdflib.Literal("江田島市", lang="ja")) in graph
