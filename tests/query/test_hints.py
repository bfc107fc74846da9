import pytest
from pyoxigraph import Store

from kijun.errors import QueryError
from kijun.query.evaluation import evaluate
from kijun.query.hints import term_warnings
from tests.web.queries import ask, refusal, values


def error_of(text):
    with pytest.raises(QueryError) as raised:
        evaluate(Store(), text, "http://example.org/")
    return raised.value


@pytest.mark.parametrize(
    ("text", "sentence"),
    [
        ("SELEC * {}", "line 1, column 1: syntax error: SELEC cannot stand here. Did you mean SELECT?"),
        ("SELECT * { ?s ?p }", "line 1, column 18: syntax error: } cannot stand here"),
        (
            "SELECT * {\n ?s kijn:code ?o }",
            "line 2, column 5: syntax error: the prefix kijn: is not declared. Did you mean kijun:?",
        ),
        ("SELECT * { ?s zzz:a ?o }", "line 1, column 15: syntax error: the prefix zzz: is not declared"),
        (
            "SELECT * { ?s ?p ?o\n?a ?b ?c }\nLIMIT 1",
            "line 2, column 1: syntax error: a . or ; is missing before ?a",
        ),
        (
            "ASK { ?s ?p ?o\n kijun:code ?c }",
            "line 2, column 2: syntax error: a . or ; is missing before kijun:code",
        ),
        ("ASK { FILTER(1\n?a) }", "line 2, column 1: syntax error: ?a cannot stand here"),
        ("ASK { FILTER(?a AND ?b) }", "column 17: syntax error: AND cannot stand here. Did you mean &&?"),
        ("ASK { ?s\xa0?p ?o }", "column 9: syntax error: this is an invisible character, not a plain space"),
        ("ASK { ?s\u3000?p ?o }", "column 9: syntax error: a full-width space cannot stand here"),
        ("SELECT * { ?s ?p ?o\n", "line 1, column 20: syntax error: the query ends too soon"),
        ("ASK { FILTER(CONCAT ('a') = ) }", "line 1, column 29: syntax error: ) cannot stand here"),
        (
            "ASK { FILTER(STR(?a) = 1) OPTINAL {} }",
            "line 1, column 27: syntax error: OPTINAL cannot stand here. Did you mean OPTIONAL?",
        ),
        (
            "SELECT ?s { ?s ?p ?o } GROUP BY ?o",
            "syntax error: SELECT has a variable that is neither grouped nor aggregated",
        ),
        ("SELECT * { ?s ?p ?o BIND(1 AS ?o) }", "syntax error: a variable after AS is already in use"),
        (
            "SELECT * { VALUES (?a ?b) { (1) } }",
            "syntax error: each row of VALUES needs one value for each variable",
        ),
        (
            "SELECT * { ?s ?p 'a }",
            "line 1, column 18: syntax error: a string is not closed, or an escape is not valid",
        ),
        (
            "SELECT * {\u3000?s ?p ?o }",
            "line 1, column 11: syntax error: a full-width space cannot stand here",
        ),
        ("", "line 1, column 1: syntax error: the query ends too soon"),
    ],
)
def test_a_syntax_error_is_one_sentence(text, sentence):
    first, _, caret = str(error_of(text)).split("\n")
    assert first.endswith(sentence)
    assert caret.strip() == "^"


def test_the_caret_is_under_the_place_in_either_language():
    error = error_of('SELECT * {\n\t?s ?p "大雨" ?x }')
    assert error.text("ja").split("\n") == [
        "2行目、13文字目：構文エラー：ここに ?x は書けません",
        '   ?s ?p "大雨" ?x }',
        "                ^",
    ]


def test_a_long_line_is_cut_around_the_place():
    assert len(str(error_of("ASK { " + "?s ?p ?o . " * 500 + "? " + "?s ?p ?o . " * 500 + "}"))) < 250


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("ASK { ?c kijun:treshold ?t }", ["kijun:threshold"]),
        ("ASK { ?c kijun:warningkind ?k ; kijun:Value ?v }", ["kijun:warningKind", "kijun:value"]),
        ("ASK { ?c kijun:threshold 'kijun:treshold' } # kijun:valu", []),
        ("PREFIX k: <https://w3id.org/kijun/def#> ASK { ?c k:treshold ?t }", ["kijun:threshold"]),
        ("ASK { ?c <https://w3id.org/kijun/def#treshold> ?t }", ["kijun:threshold"]),
        ("PREFIX kijun: <urn:mine#> ASK { ?c kijun:treshold ?t }", []),
    ],
)
def test_a_term_that_does_not_exist_gets_a_suggestion(text, meant):
    assert [warning.rpartition("Did you mean ")[2].rstrip("?") for warning in term_warnings(text)] == meant


@pytest.mark.parametrize(
    ("pattern", "meant"),
    [
        ("?t kijun:effectiveSeason kijun:Winter", ["kijun:namedSeason"]),
        ("?c kijun:threshold/kijun:zone kijun:Land", ["kijun:appliesIn"]),
        ("?c kijun:quantity kijun:kind-05", ["kijun:warningKind"]),
        ("?t kijun:effectiveSeason/kijun:namedSeason kijun:Winter ; kijun:appliesIn kijun:Land", []),
        ("?tier ^kijun:tier kijun:kind-05", []),
        ("?t ?p 'kijun:zone kijun:Land'", []),
    ],
)
def test_an_item_after_the_wrong_property_is_pointed_out(pattern, meant):
    assert [warning.split()[-1] for warning in term_warnings(f"ASK {{ {pattern} }}")] == meant


def test_a_term_that_is_newer_than_the_dataset_asks_for_a_rebuild():
    text = "ASK { ?t kijun:appliesIn kijun:Land ; kijun:value ?v . ?c kijun:warningKind kijun:kind-05 }"
    assert term_warnings(text, format=2) == []
    (warning,) = term_warnings(text, format=1)
    assert warning.startswith("kijun:appliesIn is newer than this dataset") and "rebuild" in warning


def test_the_command_knows_the_prefixes_and_warns(cli):
    status, out, err = cli("query", "ASK { ?a kijun:cod ?c ; rdfs:label ?l }")
    assert (status, out) == (0, "false\n")
    assert "Did you mean kijun:code?" in err


@pytest.mark.slow
def test_the_endpoint_knows_the_prefixes_and_warns(endpoint):
    response = ask(
        endpoint, 'SELECT ?n { ?a kijun:code "3421500" ; rdfs:label ?n OPTIONAL { ?a kijun:cod ?c } }'
    )
    assert ("江田島市",) in values(response)
    assert "Did you mean kijun:code?" in response.headers["kijun-warning"]
    assert refusal(ask(endpoint, "SELECT * { ?s ?p }"), 400).endswith(
        "\n  SELECT * { ?s ?p }\n" + " " * 19 + "^"
    )
