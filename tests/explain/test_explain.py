"""`kijun explain`."""

import json

import pytest

from kijun.building.build import build_dataset
from tests.editions import ETAJIMA, GOTO, revised
from tests.readers.synthetic_bulletin import r8, xml

STORM = {(ETAJIMA, "江田島市"): [("05", "発表"), ("16", "解除")]}


@pytest.fixture
def explain(cli, tmp_path):
    """Gives the JSON and the text."""

    def run(bulletin, *words):
        if isinstance(bulletin, str):
            (tmp_path / "bulletin").write_text(bulletin, encoding="utf-8")
            bulletin = tmp_path / "bulletin"
        status, out, err = cli("explain", bulletin, *words, "--json")
        assert status == 0, err
        return json.loads(out), cli("explain", bulletin, *words)[1]

    return run


@pytest.mark.parametrize("write", [xml, r8])
def test_each_warning_in_force_has_its_criteria(explain, write):
    found, text = explain(write(STORM))
    [area] = found["areas"]
    [warning] = area["warnings"]
    assert (area["area"], area["area_name"], warning["code"]) == (ETAJIMA, "江田島市", "05")
    assert [row["source_text"] for row in warning["criteria"]] == ["陸上 20m/s", "海上 25m/s"]
    assert "mean wind speed in 陸上 (land) is at least 20 m/s" in text
    assert "波浪" not in text
    assert "not a forecast or a warning" in found["notice"]
    assert found["notice"] in text


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("VPWW55_chiba.xml", 42),
        ("VPWW56_chiba.xml", 38),
        ("VPWW58_amami.xml", 31),
        ("VPWW59_amami.xml", 27),
        ("VPWW61_niigata.xml", 8),
        ("r8_130000.json", 8),
    ],
)
def test_real_bulletins_name_areas_that_have_no_bundled_table(explain, shared, name, areas):
    found, text = explain(shared / "jma/bulletins" / name)
    assert [area["has_table"] for area in found["areas"]] == [False] * areas
    assert text.count("the dataset has no table for this area") == areas


def test_a_real_bulletin_with_a_synthetic_table_for_one_of_its_areas(explain, shared, tmp_path):
    names = [
        ("五島市", "枕崎市"),
        ("長崎県", "鹿児島県"),
        ("長崎地方", "鹿児島地方"),
        ("下五島", "指宿・川辺"),
    ]
    table = revised(tmp_path, GOTO, *names, ("\t五島", "\t薩摩地方"))
    build_dataset([table], tmp_path / "dataset", reference=shared / "reference")
    found, _ = explain(shared / "jma/bulletins/VPWW59_amami.xml", "--dataset", tmp_path / "dataset")
    [area] = [area for area in found["areas"] if area["has_table"]]
    [warning] = area["warnings"]
    assert (area["area"], warning["code"], warning["status"]) == ("4620400", "16", "警報から注意報")
    assert warning["criteria"][0]["source_text"] == "2.5m"


@pytest.mark.parametrize(
    ("day", "as_of", "text", "noted"),
    [
        ("2026-11-17", "2026-05-28", "陸上 20m/s", False),
        ("2026-11-18", "2026-11-18", "陸上 18m/s", False),
        ("2026-05-01", "2026-05-28", "陸上 20m/s", True),
    ],
)
def test_the_edition_is_that_of_the_bulletins_day(explain, two_editions, day, as_of, text, noted):
    found, _ = explain(xml(STORM, issued=f"{day}T00:30:00+09:00"), "--dataset", two_editions)
    [warning] = found["areas"][0]["warnings"]
    assert (warning["as_of"], warning["criteria"][0]["source_text"]) == (as_of, text)
    assert bool(warning["notes"]) is noted


def test_what_is_lacking_is_said(explain):
    _, text = explain(xml({(ETAJIMA, "江田島市"): [(code, "継続") for code in ("17", "03", "99", "24")]}))
    for words in (
        "JMA's cell is blank",
        "Annex 1-1 is not loaded",
        "not a kind that",
        "*2 気温は広島地方気象台",
    ):
        assert words in text


def test_a_drill_and_a_withdrawal_are_flagged(explain):
    found, text = explain(xml(STORM, status="訓練"))
    assert found["areas"][0]["warnings"][0]["mode"] == "drill"
    assert "DRILL" in text
    found, text = explain(xml(STORM, info="取消"))
    assert found["areas"] == []
    assert "CANCELLED" in text


def test_text_from_a_bulletin_cannot_steer_the_terminal(explain):
    found, text = explain(r8({(ETAJIMA, ""): [("05", "\x1b[2J\x9b\u202e")]}))
    assert found["areas"][0]["warnings"][0]["status"] == "\x1b[2J\x9b\u202e"
    assert r"\u001b[2J\u009b\u202e" in text


def test_a_missing_file_is_named(cli, tmp_path):
    status, _, err = cli("explain", tmp_path / "absent.xml")
    assert status == 1
    assert "absent.xml" in err


def test_a_footnote_of_no_row_is_quoted(explain, tmp_path):
    note = "暫定基準で運用しています。"
    table = revised(tmp_path / "tables", ETAJIMA, ("\\*3 冬期", f"\\*4 {note}\n\n\\*3 冬期"))
    build_dataset([table], tmp_path / "dataset")
    assert note in explain(xml(STORM), "--dataset", tmp_path / "dataset")[1]
