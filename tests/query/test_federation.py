"""`kijun query --allow-service`, against stand-ins on loopback that hold one synthetic value."""

import json
from urllib.parse import parse_qs

import pytest

from tests.web.mocks import mock
from tests.web.queries import service_calls

ANSWER = {"head": {"vars": ["n"]}, "results": {"bindings": [{"n": {"type": "literal", "value": "七"}}]}}


def answer(exchange):
    exchange.server.asked = parse_qs(exchange.body.decode())["query"][0]
    exchange.reply(body=json.dumps(ANSWER).encode())


@pytest.fixture
def allowed():
    with mock(answer) as server:
        yield server


@pytest.fixture
def other():
    with mock(answer) as server:
        yield server


@pytest.mark.parametrize("keyword", ["SERVICE ", "service", "SERVICE SILENT # why\n"])
def test_the_allowed_endpoint_is_joined_with_the_dataset(cli, allowed, keyword):
    query = f"""SELECT ?code ?n {{
        ?area a kijun:WarningArea ; rdfs:label "江田島市"@ja ; kijun:code ?code
        {keyword}<{allowed.url}> {{ ?s rdfs:label ?n }} }}"""
    status, out, _ = cli("query", query, "--allow-service", allowed.url, "--format", "csv")
    assert (status, out.split()) == (0, ["code,n", "3421500,七"])
    assert "<http://www.w3.org/2000/01/rdf-schema#label>" in allowed.asked


def test_no_spelling_reaches_another_endpoint(cli, allowed, other):
    for query in service_calls(other.url):
        status, _, err = cli("query", query, "--allow-service", allowed.url)
        assert status == 1 and "SERVICE is refused" in err
    assert (allowed.hits, other.hits) == (0, 0)


@pytest.mark.parametrize(
    "query",
    [
        "ASK { VALUES ?e { <URL> } SERVICE ?e {} }",
        "PREFIX e: <URL> ASK { SERVICE e: {} }",
        "BASE <URL> ASK { SERVICE <> {} }",
        "ASK { SERVICE <URLmore> {} }",
        "ASK { SERVICE <URL\\u002E> {} }",
        "ASK { SERVICE <URL> { SERVICE <URLmore> {} } }",
    ],
)
def test_the_endpoint_must_be_written_as_it_was_allowed(cli, allowed, query):
    status, _, err = cli("query", query.replace("URL", allowed.url), "--allow-service", allowed.url)
    assert status == 1 and f"it may call only <{allowed.url}>" in err
    assert allowed.hits == 0


@pytest.mark.parametrize("code", [301, 302, 303, 307, 308])
def test_a_redirect_is_not_followed(cli, other, code):
    with mock(lambda exchange: exchange.reply(code, headers={"Location": other.url})) as moved:
        status, _, err = cli("query", f"ASK {{ SERVICE <{moved.url}> {{}} }}", "--allow-service", moved.url)
    assert status == 1 and f"<{moved.url}> failed: it redirects to {other.url}" in err
    assert other.hits == 0


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ({"status": 500}, "HTTP status 500"),
        ({"body": b"<p>", "media_type": "text/html"}, "'text/html', which is not a format"),
        ({"body": json.dumps(ANSWER).encode()[:-9]}, "its answer cannot be used"),
        ({"body": b"{", "headers": {"Content-Length": 99}}, "no whole answer"),
    ],
)
def test_a_bad_answer_is_an_error_and_not_a_short_result(cli, reply, cause):
    with mock(lambda exchange: exchange.reply(**reply)) as bad:
        query = f"SELECT * {{ SERVICE <{bad.url}> {{ ?s ?p ?n }} }}"
        status, out, err = cli("query", query, "--allow-service", bad.url)
    assert (status, out) == (1, "") and cause in err and bad.url in err


def test_only_a_web_address_can_be_allowed(cli):
    status, _, err = cli("query", "ASK {}", "--allow-service", "sparql")
    assert status == 1 and "give the endpoint's whole address" in err
