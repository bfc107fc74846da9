"""Queries that several tests send, and ways to send them."""

import httpx

PREFIXES = """PREFIX kijun: <https://w3id.org/kijun/def#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
STORM = (
    PREFIXES
    + """SELECT ?zone ?value WHERE {
  ?c kijun:area/kijun:code "3421500" ; kijun:warningKind/kijun:code "05" ; kijun:threshold ?t .
  ?t kijun:value ?value ; kijun:zone/rdfs:label ?zone . FILTER(LANG(?zone) = "ja")
}"""
)
# 江田島市's 暴風警報, as its table has it.
STORM_ANSWER = [("海上", "25"), ("陸上", "20")]
CODES = PREFIXES + "CONSTRUCT { ?a kijun:code ?code } WHERE { ?a a kijun:WarningArea ; kijun:code ?code }"
BUNDLED_CODES = {"0534600", "3036200", "3220500", "3421500", "4221100"}
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"

# Shared, because making a client takes longer than a request does.
client = httpx.Client(timeout=120, limits=httpx.Limits(max_connections=None, max_keepalive_connections=0))


def ask(server, query, accept="*/*", **parameters):
    fields = {name.replace("_", "-"): value for name, value in parameters.items()}
    return client.post(server.sparql, data={"query": query, **fields}, headers={"Accept": accept})


def values(response):
    """The rows of a JSON result, sorted."""
    assert response.status_code == 200, response.text
    return values_of(response.json())


def values_of(result):
    names = result["head"]["vars"]
    rows = result["results"]["bindings"]
    return sorted(tuple(row[name]["value"] if name in row else "" for name in names) for row in rows)


def refusal(response, status):
    """The sentence of an error, once its shape is checked."""
    assert response.status_code == status, response.text[:500]
    assert response.headers["content-type"] == "application/problem+json"
    assert response.headers["access-control-allow-origin"] == "*"
    assert ("retry-after" in response.headers) == (status == 503)
    assert response.json()["status"] == status
    return response.json()["detail"]


def service_calls(url):
    """Ways of calling `url` that Oxigraph understands."""
    return [
        f"SELECT * {{ SERVICE <{url}> {{ ?s ?p ?o }} }}",
        f"select * {{ sErViCe silent <{url}> {{ ?s ?p ?o }} }}",
        f"SELECT*{{SERVICESILENT<{url}>{{?s?p?o}}}}",
        f"SELECT * {{ OPTIONAL {{ ?s ?p 1SERVICE<{url}>{{}} }} {{}} UNION {{ SERVICE<{url}>{{}} }} }}",
        f"SELECT * {{ ?s ?p trueSERVICE<{url}>{{}} }}",
        f"SELECT * {{ ?s ?p true.SERVICE<{url}>{{}} }}",
        f"PREFIX : <{url}> SELECT * {{ SERVICE:x {{ ?s ?p ?o }} }}",
        f"PREFIX m: <{url}> SELECT * {{ SERVICEm:x{{ ?s ?p ?o }} }}",
        f"SELECT * {{ VALUES ?e {{ <{url}> }} LATERAL {{ SERVICE ?e {{ ?s ?p ?o }} }} }}",
        f"SELECT * {{ SERVICE # a comment\n <{url}> {{ ?s ?p ?o }} }}",
        f"SELECT * {{ # a comment\r SERVICE <{url}> {{ ?s ?p ?o }} }}",
        f"ASK {{ FILTER EXISTS {{ SERVICE <{url}> {{ ?s ?p ?o }} }} }}",
        f"SELECT * {{ BIND('\\\\' AS ?x) SERVICE <{url}> {{ ?s ?p ?o }} }} #'",
        f"SELECT * {{ BIND(<urn:a#b> AS ?x) SERVICE <{url}> {{ ?s ?p ?o }} }}",
        f"PREFIX u: <urn:> SELECT * {{ BIND(u:a\\#b AS ?x) SERVICE <{url}> {{ ?s ?p ?o }} }}",
        f"SELECT * {{ BIND('a'<'>' AS ?x) SERVICE <{url}> {{ ?s ?p ?o }} }} #'",
        f"PREFIX : <{url}> SELECT * {{ FILTER(1<2)SERVICE:x#>\n{{ ?s ?p ?o }} }}",
    ]


HARMLESS_SERVICES = [
    'SELECT * { BIND("SERVICE <urn:x> { ?s ?p ?o }" AS ?x) }',
    "SELECT * { BIND('''a\n'' service {''' AS ?x) }",
    "SELECT * { BIND(<urn:service> AS ?x) } # SERVICE <urn:x> {}",
    "SELECT ?service { BIND(1 AS ?service) OPTIONAL { $SERVICE <urn:p> ?myservice } }",
    "PREFIX sd: <urn:sd#> SELECT * { BIND(sd:Service AS ?x) OPTIONAL { ?s a sd:Service } }",
    "PREFIX service: <urn:s#> SELECT * { BIND(service:a AS ?x) OPTIONAL { GRAPH service:g { ?s service:p _:service } } }",
    'SELECT * { BIND("a"@service AS ?x) FILTER(1<2) }',
]
