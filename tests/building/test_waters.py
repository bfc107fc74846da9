"""Rivers and tide levels, from files to each command. The rivers and levels are synthetic."""

import json
from pathlib import Path

import pytest

from kijun.building.build import build_dataset
from kijun.dataset.dataset import OpenedDataset
from kijun.errors import BuildError
from kijun.logic.caveats import doubted_kinds
from kijun.site.ranking import read_doubts
from tests.editions import ETAJIMA, GOTO, OHDA, table_file
from tests.readers.synthetic_bulletin import flood
from tests.waters import RIVERS, write_waters

pytestmark = pytest.mark.slow


def verdicts(cli, dataset, area, *words):
    status, out, err = cli("check", area, "tide-level=9", "--dataset", dataset, "--json", *words)
    assert status == 0, err
    return {result["code"]: result for result in json.loads(out)["results"]}


def test_a_town_with_no_river_has_no_flood_criterion(cli, waters):
    for area, verdict in ((GOTO, "no-criterion"), (ETAJIMA, "unknown"), (OHDA, "unknown")):
        found = verdicts(cli, waters, area)
        assert {found[f"VXKO-{code}"]["verdict"] for code in (20, 30, 40, 51)} == {verdict}


def test_tide_levels_are_quoted_and_decide_nothing(cli, waters):
    surge = verdicts(cli, waters, ETAJIMA)["48"]
    assert surge["verdict"] == "unknown"
    assert "250 cm" in str(surge["reasons"])


def test_show_gives_both_with_their_source(cli, waters):
    out = cli("show", ETAJIMA, "--dataset", waters, "--lang", "en")[1]
    for words in ("架空川 (上橋, 下橋)", "250 cm", "tide_area.json", "not confirmed"):
        assert words in " ".join(out.split())


def test_each_edition_has_the_rivers_of_its_time(cli, waters):
    out = cli("diff", waters, waters, "--old-as-of", "2026-05-28", "--lang", "en")[1]
    assert "Annex 3, districts (gauges): 旧川 (古橋) → 架空川 (上橋, 下橋)" in out
    manual = (Path(__file__).parents[2] / "docs/waters.md").read_text(encoding="utf-8")
    query = manual.split("```sparql")[1].split("```")[0]
    out = cli("query", query, "--dataset", waters)[1]
    assert [name in out for name in ("架空川", "上橋", "下橋", "旧川")] == [True, True, True, False]


@pytest.mark.parametrize(
    ("old", "new"), [("kijun:gaugeOf", "kijun:gauge"), ('kijun:centimetres "250"', 'kijun:centimetres "2.5"')]
)
def test_the_shapes_refuse_a_gauge_without_a_district_and_a_level_in_metres(cli, waters, tmp_path, old, new):
    turtle = (waters / f"areas/{ETAJIMA}.ttl").read_text(encoding="utf-8")
    assert old in turtle
    (tmp_path / "broken.ttl").write_text(turtle.replace(old, new), encoding="utf-8")
    status, out, err = cli("validate", tmp_path / "broken.ttl")
    assert status == 1
    assert old.split()[0].removeprefix("kijun:") in out + err


def test_a_flood_bulletin_reaches_the_areas_that_list_its_gauge(cli, waters, tmp_path):
    (tmp_path / "flood.xml").write_text(flood(town="3420200").replace("2026-08", "2026-12"), encoding="utf-8")
    out = cli("explain", tmp_path / "flood.xml", "--dataset", waters, "--json")[1]
    assert [area["area"] for area in json.loads(out)["areas"]] == ["3420200", ETAJIMA]


def test_a_rebuild_follows_the_annex_and_refuses_two_that_disagree(cli, tmp_path):
    annex, other, dataset = tmp_path / "3_a.csv", tmp_path / "3_b.csv", tmp_path / "dataset"
    for rows, verdict in ((RIVERS, "no-criterion"), (f"{GOTO},五島市,架空川,上橋\n", "unknown")):
        annex.write_text(rows, encoding="cp932")
        build_dataset([table_file(GOTO), annex], dataset)
        assert verdicts(cli, dataset, GOTO)["VXKO-30"]["verdict"] == verdict
    other.write_text(RIVERS, encoding="cp932")
    with pytest.raises(BuildError, match=r"3_a.csv: .* conflicts with the copy in 3_b.csv"):
        build_dataset([table_file(GOTO), annex, other], dataset)


def test_a_skipped_list_of_rivers_puts_only_floods_in_doubt(tmp_path):
    (tmp_path / "3_old.csv").write_text(RIVERS, encoding="cp932")
    (tmp_path / "3_new.csv").write_text(f"{GOTO},五島市,架空川", encoding="cp932")
    build_dataset([table_file(GOTO), *tmp_path.iterdir()], tmp_path / "dataset", keep_going=True)
    catalog = OpenedDataset(tmp_path / "dataset").catalog
    edition = catalog.edition(catalog.find_area(GOTO))
    assert edition.unread_successors == ("3_new.csv",)
    assert doubted_kinds(edition) == read_doubts(catalog)[GOTO] == {f"VXKO-{n}" for n in (20, 30, 40, 51)}


@pytest.fixture(scope="module")
def waters(tmp_path_factory):
    folder = tmp_path_factory.mktemp("waters")
    build_dataset([table_file(OHDA), *write_waters(folder)], folder / "dataset")
    return folder / "dataset"
