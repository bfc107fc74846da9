from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, Quad, QueryResultsFormat, Store

from kijun.engines.remote.rewriting import Graphs, prepared
from kijun.errors import QueryError
from kijun.query.evaluation import evaluate
from kijun.query.examples import named_queries
from kijun.query.guard import guarded, query_form
from kijun.query.limits import QueryLimits, QueryTooLong
from kijun.query.request import RESULTS_JSON, Query
from tests.web.mocks import mock
from tests.web.queries import HARMLESS_SERVICES, service_calls


@pytest.fixture(scope="module")
def target():
    with mock() as server:
        yield server


def calls_out(text, target):
    """What Oxigraph does with a query when nothing guards it."""
    store = Store()
    store.add(Quad(NamedNode("urn:s"), NamedNode("urn:p"), Literal(True)))
    before = target.hits
    with suppress(SyntaxError, OSError, RuntimeError):
        store.query(text).serialize(format=QueryResultsFormat.JSON)
    return target.hits > before


@pytest.mark.parametrize("index", range(len(service_calls(""))))
def test_every_spelling_of_service_is_refused(target, index):
    text = service_calls(target.url)[index]
    assert calls_out(text, target)
    with pytest.raises(QueryError, match=r"line \d+, column \d+: SERVICE is refused"):
        guarded(text)


@pytest.mark.parametrize("text", HARMLESS_SERVICES)
def test_the_word_service_passes_where_it_is_not_the_keyword(text):
    assert len(list(Store().query(guarded(text)))) == 1


_BEFORE = [
    *(
        "",
        " ",
        "\n",
        "\r",
        "#",
        "#'\n",
        '#"\r',
        ".",
        "{}",
        "?s ?p ?o",
        "?s ?p true",
        "?s ?p 1.",
        "?s ?p :a.b.",
    ),
    *("FILTER(1<2)", "FILTER('a'<'>')", "FILTER(1<2#>'\n)", "BIND('''a'' ''' AS ?x)", 'BIND("\\"" AS ?y)'),
    *(
        "VALUES (?a ?b) { (1 <urn:a'b>) }",
        "VALUES ?c { <urn:a#b> }",
        "FILTER:f(1<2#>'\n)",
        "{SELECT(1<2#>'\nAS ?z){}}",
        "FILTER STR(true<'>')",
        "VALUES ?d { :a\\' }",
        "'",
        '"',
        "\\",
    ),
]


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(_BEFORE), max_size=3),
    st.sampled_from(["SERVICE", "service ", "SERVICESILENT", "\\u0053ERVICE "]),
    st.sampled_from([":", ":x", "<URL>", ":x#>\n"]),
    st.lists(st.sampled_from(_BEFORE), max_size=2),
    st.sampled_from(["", "PREFIX SERVICE: <urn:> PREFIX SERVICESILENT: <urn:>"]),
)
def test_no_query_that_passes_makes_oxigraph_call_out(target, before, keyword, name, after, declared):
    call = keyword + name.replace("URL", target.url) + "{}"
    text = f"PREFIX : <{target.url}> {declared} SELECT * {{ {''.join([*before, call, *after])}\n}}"
    try:
        text = guarded(text)
    except QueryError:
        return
    assert not calls_out(text, target)


@pytest.mark.parametrize(
    "text",
    [
        "INSERT DATA { <urn:a> <urn:b> 1 }",
        "PREFIX select: <urn:> # SELECT\n delete where { ?s ?p ?o }",
        "BASE <urn:a> DROPALL",
        "WITH <urn:g> DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }",
    ],
)
def test_updates_are_refused(text):
    with pytest.raises(QueryError, match="read-only"):
        guarded(text)


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("PREFIX construct: <urn:> ASK {}", "solutions"),
        ("# SELECT\nPREFIX load: <urn:> BASE <urn:a> describe<urn:a>", "graph"),
        ("PREFIX:<urn:>CONSTRUCTWHERE{?s?p?o}", "graph"),
        ("", "solutions"),
    ],
)
def test_the_form_is_read_past_the_prologue(text, form):
    assert query_form(text) == form


@pytest.mark.parametrize("brackets", ["()", "{}", "[]", ("<<", ">>")])
def test_nesting_is_limited(brackets):
    opener, closer = brackets
    limits = QueryLimits(max_nesting=10)
    guarded("ASK {" + opener * 9 + closer * 9 + (opener + closer) * 20 + "}", limits)
    with pytest.raises(QueryError, match="nests more than 10 levels"):
        guarded("ASK {" + opener * 10 + closer * 10 + "}", limits)


def test_brackets_in_a_string_or_comment_do_not_nest():
    text = f"ASK {{ FILTER(STRLEN('{'(' * 500}') = 500) }} # {'{' * 500}"
    guarded(text)
    assert Store().query(text)


def test_size_is_counted_in_bytes():
    guarded("ASK {} #" + "a" * 92, QueryLimits(max_query_size=100))
    with pytest.raises(QueryTooLong, match="101 bytes"):
        guarded("ASK {} #" + "雨" * 31, QueryLimits(max_query_size=100))


@pytest.mark.parametrize("name", named_queries())
def test_the_examples_pass_the_full_check(name):
    text = named_queries()[name].text + "\n# service"
    guarded(text)
    assert query_form(text) == "solutions"


_IRIS = st.sampled_from(
    [
        "<def#kind-05>",
        "<geo:34.2,132.4>",
        "<urn:a'b>",
        "<a(b>",
        "<a)&&b>",
        "<service>",
        "service:x",
        "service:a.b.c",
        "kijun:Land",
    ]
)
_TERMS = _IRIS | st.sampled_from(["1", "'#'", "TRUE", '"SERVICE"@service', "'a'^^<def#t>"])
_PATTERNS = st.one_of(
    st.builds(
        lambda a, b, rows: "OPTIONAL { VALUES (?a ?b) { " + f"({a} {b})\n" * rows + "} }",
        _TERMS,
        _IRIS,
        st.sampled_from([1, 70]),
    ),
    st.builds(lambda a, b: "OPTIONAL { " + f"?s ?p ({a} {b}) .\n" * 2 + "}", _TERMS, _IRIS),
    st.builds("OPTIONAL {{ ?s {0}/({0}|^{0}) {1} {{}} }}".format, _IRIS, _TERMS),
    st.builds("OPTIONAL {{ GRAPH {} {{ ?s ?p ?o }} }}".format, _IRIS),
    st.builds("FILTER(BOUND(?no) || {0} IN ({0}, {1}) && 1<2 && {1} = {1})".format, _IRIS, _IRIS),
    st.builds("FILTER(COALESCE # (\n (?no, CONCAT (STR({}), 'a')) != '')".format, _TERMS),
    st.builds("{{ SELECT (COUNT(DISTINCT {}) AS ?n) {{}} }}".format, _IRIS),
    st.sampled_from(
        ["FILTER(!False)", "FILTER(isBlank(BNODE ( )))", "OPTIONAL { ?s !() ?o }", "# SERVICE <a> {\n"]
    ),
)


@settings(max_examples=200)
@given(st.lists(_PATTERNS, min_size=1, max_size=3))
def test_valid_queries_are_answered_here_and_passed_to_a_store(patterns):
    text = "PREFIX service: <urn:s#> ASK { " + " ".join(patterns) + " }"
    assert evaluate(Store(), text, "http://example.org/")
    query = Query(text, RESULTS_JSON, "http://example.org/")
    assert Store().query(prepared(Store(), query, Graphs("<urn:main>", []), QueryLimits()).text)


def test_respelling_keeps_what_a_query_says():
    text = """PREFIX service: <urn:s#> SELECT (CONCAT ("TRUE", 'concat (') AS ?a) (TRUE AS ?b) (service:1.2.3 AS ?c) {}"""
    [row] = evaluate(Store(), text, "urn:base")
    assert [term.value for term in row] == ["TRUEconcat (", "true", "urn:s#1.2.3"]


@pytest.mark.parametrize("value", ["true", "TRUE"])
def test_a_keyword_may_follow_a_booleans_dot(value):
    text = f"ASK {{ ?s ?p {value}.OPTIONAL {{ ?s ?p {value}.GRAPH ?g {{}} }} }}"
    store = Store()
    store.add(Quad(NamedNode("urn:s"), NamedNode("urn:p"), Literal(True)))
    assert evaluate(store, text, "urn:base:")
    store.add(Quad(NamedNode("urn:s"), NamedNode("urn:p"), Literal(True), NamedNode("urn:g")))
    query = Query(text, RESULTS_JSON, "urn:base:")
    assert store.query(prepared(Store(), query, Graphs("<urn:g>", ()), QueryLimits()).text)
