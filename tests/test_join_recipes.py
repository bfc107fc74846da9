"""The two recipes of docs/join-recipes.md, run as written on the government's files."""

import csv
import doctest
import io
import shutil

import pytest

import kijun
from tests.tables import synthetic
from tests.test_docs import ROOT, commands, run_commands

PAGE = "docs/join-recipes.md"
NATION = 126_226_568

pytestmark = pytest.mark.slow

SNOW = "12時間降雪の深さ20cm"
WIND = "陸上 20m/s<br>"
HIGH_WIND = (WIND, "陸上 23m/s<br>")


def in_sendai(name, subdivision, group):
    return [
        ("広島地方気象台", "仙台管区気象台"),
        ("江田島市", name),
        ("広島県", "宮城県"),
        ("南部", subdivision),
        ("広島・呉", group),
    ]


def snow(cm):
    return (SNOW, f"12時間降雪の深さ{cm}cm")


# Synthetic: each area's table is 江田島市's with these changes.
TABLES = {
    # A split city whose parts differ.
    "仙台市東部": [*in_sendai("仙台市東部", "東部", "東部仙台")],
    "仙台市西部": [*in_sendai("仙台市西部", "西部", "西部仙台"), snow(30), HIGH_WIND],
    # A city of eight wards that agree.
    **{
        f"広島市{ward}区": [("江田島市", f"広島市{ward}区"), snow(25)]
        for ward in ("中", "東", "南", "西", "安佐南", "安佐北", "安芸", "佐伯")
    },
    "江田島市": [HIGH_WIND],
    # Towns with two values, an unread cell and a note that casts doubt.
    "呉市": [("江田島市", "呉市"), (SNOW, "6時間降雪の深さ15cm あるいは12時間降雪の深さ20cm")],
    "大竹市": [("江田島市", "大竹市"), (SNOW, "合成の読めない欄")],
    "廿日市市": [
        ("江田島市", "廿日市市"),
        ("発表官署", "※大雪警報と暴風警報は、通常基準の8割の暫定基準で運用しています。\n\n発表官署"),
    ],
}


@pytest.fixture
def downloads(shared, tmp_path, monkeypatch):
    shutil.copy(shared / "opendata/census2020_estat.json", tmp_path / "census.json")
    shutil.copy(shared / "opendata/shelters_sample.csv", tmp_path / "shelters.csv")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def awkward_towns(shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    for name, changes in TABLES.items():
        synthetic(folder / "tables", "etajima", *changes, name=f"synthetic-{name}.txt")
    with pytest.warns(kijun.KijunWarning):
        kijun.build(folder / "tables", folder / "dataset", reference=shared / "reference")
    return folder / "dataset"


def transcript():
    return doctest.DocTestParser().get_doctest((ROOT / PAGE).read_text(encoding="utf-8"), {}, PAGE, PAGE, 0)


def test_the_page_shows_what_its_commands_print(downloads, cli):
    run_commands(cli, PAGE, expected_warning='a mark such as "-"')
    failed, tried = doctest.DocTestRunner().run(transcript())
    assert tried and not failed


def test_both_forms_count_everybody_once_in_awkward_towns(downloads, awkward_towns, cli):
    answers = []
    for words, _ in commands(PAGE):
        if words[0] == "query":
            words = [*(word.removesuffix("LIMIT 5") for word in words), "--format", "csv"]
        status, out, _ = cli(*words, "--dataset", awkward_towns)
        assert status == 0
        if words[0] == "query":
            answers.append(list(csv.reader(io.StringIO(out)))[1:])
    people, low_shelters = answers
    sheets = {}
    for example in transcript().examples:
        exec(example.source, sheets)

    census = sheets["census"].set_index("area_code")["people"]
    expected = {
        "20 cm in 12 h": census["34215"],
        "25 cm in 12 h": census["34100"],
        "no value: parts": census["04100"],
        "no value: exact": census[["34202", "34211", "34213"]].sum(),
    }
    expected["no value: no-table"] = NATION - sum(expected.values())
    assert sheets["people"].to_dict() == expected
    assert {threshold: int(count) for threshold, count in people} == expected

    low = sheets["low"]
    assert [name for name, _ in low_shelters] == list(low["施設・場所名"])
    assert set(low["kijun_municipality"]) == {"041009", "341002", "342025", "342114"}
    assert set(low[low["kijun_municipality"] == "041009"]["kijun_area"]) == {"0410001"}
