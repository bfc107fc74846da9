"""What the graph tells a query that has no reasoner and none of Kijun's code."""

import csv
import re
from collections import Counter

import pytest

from kijun import resources
from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from kijun.query.examples import named_queries
from kijun.rdf.hierarchy import most_specific, subclasses, superclasses
from kijun.vocabulary.namespaces import KIJUN
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES, synthetic

LATER = ("5月28日", "11月18日")
PROVISIONAL = "暴風警報の基準は、通常の8割の暫定基準で運用しています。"


def rows(dataset, query):
    return [
        {name: term.value for name, term in row.items()} for row in dataset.select(SPARQL_PREFIXES + query)
    ]


def found(dataset, pattern):
    return {row["x"] for row in rows(dataset, f"SELECT ?x {{ {pattern} }}")}


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    """Synthetic: a later edition of 江田島市 with a note on storms, an exception and a partly read cell."""
    folder = tmp_path_factory.mktemp("revised")
    later = synthetic(
        folder,
        "etajima",
        LATER,
        ("12時間降雪の深さ20cm", "12時間降雪の深さ20cm(山地は40cm)"),
        ("②積雪の深さ50cm以上あり最高気温10℃以上 <sup>*2</sup>", "②雪面に亀裂"),
        name="synthetic-later.txt",
    )
    later.write_text(f"{later.read_text(encoding='utf-8')}\n{PROVISIONAL}\n", encoding="utf-8")
    build_dataset([TABLES["etajima"], later], folder / "dataset")
    return open_dataset(folder / "dataset")


def test_owlready2_gives_the_hierarchy_of_each_version():
    assert superclasses()[KIJUN.Threshold] == (KIJUN.Condition,)
    assert subclasses(KIJUN.Passage) == [KIJUN.Note, KIJUN.UnreadRow]
    assert KIJUN.Passage not in superclasses("1.0.0")
    assert most_specific([KIJUN.Area, KIJUN.WarningArea]) == [KIJUN.WarningArea]


def test_every_class_of_the_diagram_has_instances(dataset):
    diagram = (resources.ONTOLOGY.parent / "src/kijun/site/templates/ontology_diagram.html").read_text(
        "utf-8"
    )
    names = re.findall(r"\('([A-Z]\w+)', \d", diagram)
    assert "Condition" in names
    assert [name for name in [*names, "Area"] if not found(dataset, f"?x a kijun:{name}")] == []


@pytest.mark.parametrize("scope", ["{ %s }", "GRAPH ?graph { %s }"])
def test_every_superclass_of_kijuns_is_stated(revised, scope):
    implied = f"""{scope % "?x a ?class"} ?class rdfs:subClassOf+ ?above
        FILTER(STRSTARTS(STR(?above), STR(kijun:)))"""
    classes = {row["above"] for row in rows(revised, f"SELECT DISTINCT ?above {{ {implied} }}")}
    assert classes >= {KIJUN.Area.value, KIJUN.Condition.value, KIJUN.Passage.value}
    assert found(revised, f"{implied} MINUS {{ {scope % '?x a ?above'} }}") == set()


def test_every_series_is_described_once(revised):
    named = found(revised, "GRAPH ?table { ?criterion kijun:series ?x }")
    labels = rows(revised, "SELECT ?x ?label { ?x a kijun:Series ; rdfs:label ?label }")
    assert sorted(row["x"] for row in labels) == sorted(named)
    assert "暴風警報（平均風速、陸上）の系列" in {row["label"] for row in labels}


def test_the_manuals_path_reaches_every_threshold(revised):
    manual = (resources.ONTOLOGY.parent / "docs/model.md").read_text(encoding="utf-8")
    [path] = re.findall(r"\?criterion (kijun:condition/\S+) \?node", manual)
    exceptions = found(revised, "?x kijun:exceptionTo ?general")
    listed = found(revised, "?criterion kijun:threshold ?x")
    assert exceptions and exceptions <= listed
    assert found(revised, f"?criterion {path} ?x . ?x a kijun:Threshold") == listed


def test_doubt_is_that_of_the_csv(revised):
    with (revised.path / "thresholds.csv").open(encoding="utf-8-sig") as stream:
        expected = Counter((row["criterion"], row["in_doubt"]) for row in csv.DictReader(stream))
    stated = rows(revised, "SELECT ?criterion ?doubt { ?criterion kijun:threshold/kijun:inDoubt ?doubt }")
    assert Counter((row["criterion"], row["doubt"]) for row in stated) == expected
    assert {doubt for _, doubt in expected} == {"true", "false"}


def test_each_edition_has_its_own_doubt(revised):
    history = rows(revised, named_queries()["criterion-history"].text)
    assert {(row["asOf"], row["inDoubt"]) for row in history} == {
        ("2026-05-28", "false"),
        ("2026-11-18", "true"),
    }


def test_a_number_beside_unread_words_is_in_doubt(revised):
    assert found(revised, "?criterion kijun:partialCondition/kijun:operand*/kijun:inDoubt ?x") == {"true"}


@pytest.mark.parametrize(
    "name", ["storm-warning-wind", "land-and-sea-wind", "prefecture-average", "e-stat-municipalities"]
)
def test_an_example_flags_a_provisional_value(revised, name):
    assert {row["inDoubt"] for row in rows(revised, named_queries()[name].text)} == {"true"}


def test_every_example_that_gives_values_says_that_they_are_certain(dataset):
    # criteria-met reads values but gives none, and leaves out a kind that is in doubt.
    examples = [example for example in named_queries().values() if example.name != "criteria-met"]
    giving_values = [example for example in examples if "kijun:value " in example.text]
    assert len(giving_values) > 10
    for example in giving_values:
        assert {row["inDoubt"] for row in rows(dataset, example.text)} == {"false"}, example.name


def test_doubt_comes_and_goes_with_a_newer_file_that_cannot_be_read(tmp_path):
    newer = synthetic(tmp_path, "etajima", LATER, name="synthetic-later.txt")
    newer.write_text(newer.read_text(encoding="utf-8")[:1500], encoding="utf-8")
    table = TABLES["etajima"]
    for files, expected in (([table], "false"), ([table, newer], "true"), ([table], "false")):
        build_dataset(files, tmp_path / "dataset", keep_going=True)
        assert found(open_dataset(tmp_path / "dataset"), "?threshold kijun:inDoubt ?x") == {expected}
