import csv
import io
import json
import shutil

import pytest
from rdflib import SH, Graph, Literal

from tests.tables import TABLES, synthetic


def test_convert_gives_the_datasets_turtle(cli, dataset):
    status, out, err = cli("convert", TABLES["goto"])
    assert (status, err) == (0, "")
    assert out == (dataset.path / "areas/4221100.ttl").read_text(encoding="utf-8")


@pytest.mark.slow
def test_convert_refuses_a_table_that_breaks_a_shape(cli, tmp_path):
    table = synthetic(tmp_path, "ohda", ("陸上\t20m/s", "陸上\t11m/s"))
    status, out, err = cli("convert", table)
    assert (status, out) == (1, "") and f"{table}:28" in err


def test_convert_warns_of_a_provisional_area(cli, tmp_path):
    table = synthetic(tmp_path, "ohda", ("大田市\t", "合成市\t"), ("大田市に", "合成市に"))
    status, out, err = cli("convert", table, "--format", "nt", "--base", "https://example.org/k")
    assert status == 0 and "<https://example.org/k/id/area/provisional-" in out and "kijun fetch" in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("format_name", "suffix"), [("turtle", "ttl"), ("jsonld", "jsonld"), ("rdfxml", "rdf")]
)
def test_one_area_validates_alone(cli, tmp_path, format_name, suffix):
    (tmp_path / f"area.{suffix}").write_text(
        cli("convert", TABLES["fujisato"], "--format", format_name)[1], encoding="utf-8"
    )
    assert cli("validate", tmp_path / f"area.{suffix}") == (0, "SHACL: conforms\n", "")


@pytest.mark.slow
def test_validate_traces_a_violation_to_jmas_text(cli, dataset, tmp_path):
    turtle = (dataset.path / "areas/0534600.ttl").read_text(encoding="utf-8")
    (tmp_path / "bad.ttl").write_text(
        turtle.replace('kijun:value "18"', 'kijun:value "1800"', 1), encoding="utf-8"
    )
    status, out, _ = cli("validate", tmp_path / "bad.ttl", "--report", tmp_path / "report.ttl")
    assert status == 1
    assert "0534600-fujisato.txt:28: 暴風警報" in out and "implausibly high" in out and "「18m/s」" in out
    assert (None, SH.conforms, Literal(False)) in Graph().parse(tmp_path / "report.ttl")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("java"), reason="the HermiT reasoner needs Java")
def test_reason_finds_what_no_shape_does(cli, dataset, tmp_path):
    turtle = (dataset.path / "areas/0534600.ttl").read_text(encoding="utf-8")
    (tmp_path / "bad.ttl").write_text(
        turtle + 't:note1 a kijun:Season ; rdfs:label "冬期"@ja .', encoding="utf-8"
    )
    assert cli("validate", tmp_path / "bad.ttl", "--reason")[:2] == (
        1,
        "SHACL: conforms\nOWL: inconsistent\n",
    )


def test_validate_names_every_file_that_it_cannot_use(cli, tmp_path):
    files = {
        "empty.ttl": "",
        "cut.ttl": "\n<urn:a> <urn:b>",
        "other.nt": "<urn:a> <urn:b> <urn:c> .",
        "table.txt": "x",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    status, out, err = cli("validate", *(tmp_path / name for name in [*files, "missing.ttl"]))
    assert (status, out) == (1, "") and len(err.splitlines()) == 5 and "cut.ttl:2" in err


def test_a_query_is_text_a_file_or_a_name(cli, tmp_path):
    from kijun.query.examples import named_queries

    text = named_queries()["storm-warning-wind"].text
    (tmp_path / "mine.rq").write_text(text, encoding="utf-8-sig")
    expected = (0, "zone  value  inDoubt\n----  -----  -------\n陸上  20     false\n海上  25     false\n", "")
    for query in (text, tmp_path / "mine.rq", "storm-warning-wind", "storm-warning-wind.rq"):
        assert cli("query", query) == expected


def test_query_formats(cli):
    def run(format_name, query="storm-warning-wind"):
        return cli("query", query, "--format", format_name)[1]

    assert run("csv") == "zone,value,inDoubt\r\n陸上,20,false\r\n海上,25,false\r\n"
    assert run("tsv").startswith('?zone\t?value\t?inDoubt\n"陸上"@ja\t')
    assert [row["value"]["value"] for row in json.loads(run("json"))["results"]["bindings"]] == ["20", "25"]
    assert (run("table", "ASK {}"), json.loads(run("json", "ASK {}"))["boolean"]) == ("true\n", True)
    assert '"江田島市"@ja' in run("table", "DESCRIBE <id/area/3421500>")


def test_results_stay_text_in_a_spreadsheet_and_a_terminal(cli, monkeypatch):
    query = r'SELECT * { VALUES ?v { "=1+1" -4 "\u001b[2J" } }'
    assert [row[0] for row in csv.reader(io.StringIO(cli("query", query, "--format", "csv")[1]))][1:3] == [
        "'=1+1",
        "-4",
    ]
    assert '"=' not in cli("query", query, "--format", "tsv")[1]
    assert "\x1b" not in cli("query", query)[1]
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    assert "\\u001b[2J" in cli("query", query, "--format", "csv")[1]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT * { ?s ?p }", "line 1, column"),
        ("lowest-snow", "lowest-snow-thresholds"),
        ("DELETE WHERE { ?s ?p ?o }", "read-only"),
        ("SELECT * { FILTER" + "(" * 5000 + "1" + ")" * 5000 + "}", "nests"),
    ],
    ids=["syntax", "name", "update", "nesting"],
)
def test_a_bad_query_gets_a_clear_error(cli, query, cause):
    status, out, err = cli("query", query)
    assert (status, out) == (1, "") and cause in err


def test_bad_usage_exits_2_and_a_bad_dataset_1(cli, tmp_path):
    assert [
        cli(*words)[0] for words in ([], ["fly"], ["convert"], ["query", "editions", "--format", "xls"])
    ] == [2] * 4
    status, _, err = cli("query", "editions", "--dataset", tmp_path)
    assert status == 1 and "not a Kijun dataset" in err
