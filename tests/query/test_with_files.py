"""`kijun query --with`. The users' files are synthetic."""

import shutil
from pathlib import Path

import pytest

import kijun
from kijun.errors import KijunWarning, QueryError

FORMATS = Path(__file__).parents[1] / "dataset/formats"
FARMS = "団体コード,農園名,本数\n342157,みかん園,340\n053465,りんご園,12\n"
WIND = """SELECT ?name ?wind { ?row farms:農園名 ?name ; kijun:inArea ?area .
    ?c kijun:area ?area ; kijun:warningKind/kijun:code "05" ; kijun:threshold ?t .
    ?t kijun:appliesIn kijun:Land ; kijun:value ?wind } ORDER BY ?wind"""


@pytest.fixture
def farms(tmp_path):
    (tmp_path / "farms.csv").write_text(FARMS, encoding="utf-8")
    return tmp_path / "farms.csv"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_table_joins_the_criteria_and_leaves_the_dataset_as_it_was(cli, dataset, farms):
    before = contents(dataset.path)
    status, out, _ = cli("query", WIND, "--with", farms, "--format", "csv")
    assert (status, out.split()) == (0, ["name,wind", "りんご園,18", "みかん園,20"])
    assert contents(dataset.path) == before
    assert "the prefix farms: is not declared" in cli("query", WIND)[2]


@pytest.mark.filterwarnings("error::kijun.errors.KijunWarning")
@pytest.mark.parametrize("format", ["1", "2", "3"])
def test_files_can_be_added_to_a_dataset_of_every_format(tmp_path, farms, format):
    older = kijun.open_dataset(shutil.copytree(FORMATS / format, tmp_path / "older"))
    notes = tmp_path / "notes.ttl"
    notes.write_text(f"[] <#about> <{older.base}id/area/3421500> .")
    query = """SELECT ?trees ?name { GRAPH <id/data/n> { ?note n:about ?area } ?note n:about ?area .
        ?row kijun:inArea ?area ; farms:本数 ?trees . ?area rdfs:label ?name FILTER(LANG(?name) = "ja") }"""
    [row] = older.query(query, with_data=[farms, f"n={notes}"])
    assert (int(row.trees), str(row.name)) == (340, "江田島市")


def test_hints_know_the_prefix_and_its_columns(dataset, farms):
    opened = kijun.open_dataset(dataset.path)
    with pytest.warns(KijunWarning, match="farms:農園 is not a column.*Did you mean farms:農園名"):
        opened.query("ASK { ?row farms:農園 ?name }", with_data=farms)
    with pytest.raises(QueryError, match="Did you mean farms:"):
        opened.query("ASK { ?row farms:本数 ?n ; farm:農園名 ?name }", with_data=farms)
