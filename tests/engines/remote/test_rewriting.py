"""A rewritten query means what the original does."""

import pytest
from pyoxigraph import DefaultGraph, NamedNode, Quad, QueryBoolean, RdfFormat, Store

from kijun.engines.remote.rewriting import Graphs, prepared
from kijun.errors import QueryError
from kijun.query.limits import QueryLimits
from kijun.query.request import RESULTS_JSON, Query

PROLOGUE = "PREFIX : <urn:x:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>\n"
GRAPHS = Graphs("<urn:x:main>", ["<urn:x:g1>", "<urn:x:g2>"])


@pytest.fixture(scope="module")
def stores():
    """A dataset by itself, and the same dataset in a store that it shares."""
    alone, shared = Store(), Store()
    data = ':a :p 1, -2.5, "雨"@ja, "a#b" ; :q :b . :b :q :c . :g1 { :a :p 10 } :g2 { :b :p 20 }'
    alone.load(PROLOGUE + data, RdfFormat.TRIG)
    main = NamedNode("urn:x:main")
    shared.extend(
        Quad(*quad.triple, main if quad.graph_name == DefaultGraph() else quad.graph_name) for quad in alone
    )
    shared.load(PROLOGUE + ":a :p 98 . :theirs { :a :p 99 }", RdfFormat.TRIG)
    return alone, shared


def rewrite(text):
    return prepared(Store(), Query(PROLOGUE + text, RESULTS_JSON, "urn:x:"), GRAPHS, QueryLimits())


def outcome(result):
    return bool(result) if isinstance(result, QueryBoolean) else sorted(str(tuple(row)) for row in result)


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { ?s ?p ?o }",
        "select ?o from :g1 from <urn:x:g2> where { ?s ?p ?o }",
        "SELECT ?g ?o FROM NAMED :g2 FROM NAMED :theirs { GRAPH ?g { ?s ?p ?o } }",
        "SELECT ?o { { GRAPH :g1 { ?s ?p ?o } } UNION { GRAPH :theirs{ ?s ?p ?o } } }",
        "SELECT $g { GRAPH $g { ?s :p [] } }",
        "SELECT (EXISTS { GRAPH :g1 { ?s :p 10 } } AS ?x) { ?s :q :b }",
        "SELECT ?from { ?from :p -2.5, '雨'@ja, '''a#b''', '1'^^xsd:integer. } # FROM :theirs",
        "SELECT ?o { :a :q+/^:q? ?o . FILTER NOT EXISTS { ?o !(:p|:q) [] } }",
        "SELECT (?o -1 AS ?a) (?o - -1 AS ?b) (-?o AS ?c) (IF(?o<0,1,2>1) AS ?d) { ?s :p ?o FILTER(?o<=1&&?o>-3) }",
        "SELECT ?s (GROUP_CONCAT(DISTINCT 'x'; SEPARATOR=', ') AS ?x) (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?s HAVING(COUNT(?o)>1)",
        "SELECT (CONCAT('a', \"\\u0022\") AS ?a) (COALESCE(?u, SHA1('')) AS ?b) (xsd:string(1e0) AS ?c) (1 IN (1, 2) AS ?d) {}",
        "SELECT * { VALUES (?a ?b) { (1 <urn:x:a>) (UNDEF true) } ?b :q ?c } VALUES ?c { :b }",
        "BASE <urn:y:/a/> SELECT (<b> AS ?x) (IRI('c') AS ?y) {}",
        "CONSTRUCT { ?s :r ?o } { ?s :p ?o }",
        "CONSTRUCT FROM :g1 WHERE { ?s :p ?o }",
        "DESCRIBE :a",
        "DESCRIBE :b LIMIT 1",
        "ASK { :a :p 1 }",
    ],
)
def test_the_answer_is_that_of_the_dataset_alone(stores, text):
    alone, shared = stores
    expected = outcome(alone.query(PROLOGUE + text))
    assert expected
    assert outcome(shared.query(rewrite(text).text)) == expected


def test_only_the_outermost_limit_counts():
    assert rewrite("SELECT * { { SELECT * {} LIMIT 3 } }").limit is None
    assert rewrite("SELECT * { { SELECT * {} LIMIT 3 } } OFFSET 1 limit 7").limit == 7


def test_only_the_graphs_that_can_matter_are_named():
    text = rewrite("ASK { GRAPH :g2 { ?s ?p ?o } }").text
    assert "FROM NAMED <urn:x:g2>" in text
    assert "g1" not in text


@pytest.mark.parametrize(
    "text", ["SELECT * FROMNAMED :theirs {}", "SELECT * FROM:theirs {}", "ASK { ?s ?p trueGRAPH ?g {} }"]
)
def test_keywords_that_run_together_are_refused(text):
    with pytest.raises(QueryError, match="a space between keywords"):
        rewrite(text)


@pytest.mark.parametrize(
    "text", ["SELECT ?g FROM :g1 { GRAPH ?g {} }", "SELECT * { GRAPH <urn:kijun:none> {} }"]
)
def test_the_name_that_stands_for_no_graph_is_never_found(text):
    store = Store()
    store.add_graph(NamedNode("urn:kijun:none"))
    assert outcome(store.query(rewrite(text).text)) == []


@pytest.mark.parametrize(
    "iri",
    [
        "bif:contains",
        "http://jena.apache.org/text#query",
        "http://jena.hpl.hp.com/ARQ/property#splitIRI",
        "java:a.B",
        "http://www.bigdata.com/rdf/search#search",
    ],
)
def test_a_stores_own_property_functions_are_refused(iri):
    with pytest.raises(QueryError, match="own extensions"):
        rewrite(f"PREFIX e: <{iri[:-1]}> ASK {{ ?s e:{iri[-1]} ?o }}")
