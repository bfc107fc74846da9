"""`kijun diff` on files and datasets. Every revision here is synthetic."""

import json

import pytest

from kijun.building.build import build_dataset
from tests.editions import ETAJIMA, GOTO, OHDA, revised, table_file
from tests.readers.synthetic_annex import NO_VALUE, curve, write_annex

pytestmark = pytest.mark.slow

LOWER = ("陸上 20m/s<br>", "陸上 18m/s<br>")


@pytest.fixture
def diff(cli):
    def run(*words):
        status, out, err = cli("diff", *words, "--json")
        assert status == 0, err
        return json.loads(out)

    return run


def test_two_files(cli, diff, tmp_path):
    new = revised(tmp_path, ETAJIMA, LOWER, ("5月28日", "11月18日"))
    status, out, _ = cli("diff", table_file(ETAJIMA), new)
    assert status == 0
    assert out.startswith("江田島市 (3421500), 2026-05-28 → 2026-11-18\n  暴風警報, 陸上: 20 → 18 m/s")
    assert "- 平均風速 陸上 20m/s\n" in out
    assert "1 change in 1 of 1 area." in out
    [change] = diff(table_file(ETAJIMA), new)["changes"]
    expected = {
        "area": ETAJIMA,
        "code": "05",
        "zone": "陸上",
        "old_value": 20,
        "new_value": 18,
        "unit": "m/s",
    }
    assert expected.items() <= change.items()


def test_a_threshold_of_zero_is_a_number_in_json(diff, tmp_path):
    [change] = diff(table_file(ETAJIMA), revised(tmp_path, ETAJIMA, ("0℃~3℃", "-0.5℃~3℃")))["changes"]
    assert (change["old_value"], change["new_value"]) == (0, -0.5)


def test_another_encoding_is_no_change(cli, tmp_path):
    copy = tmp_path / "copy.txt"
    copy.write_bytes(table_file(OHDA).read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-16"))
    assert cli("diff", table_file(OHDA), copy)[1].startswith("No change in meaning in 1 area.")


def test_two_towns_are_said_to_be_two(cli):
    out = cli("diff", table_file(OHDA), table_file(GOTO))[1]
    assert "area: 大田市 → 五島市" in out
    assert "暴風警報, 海上: 25 → 20 m/s" in out


def test_two_datasets(diff, dataset, two_editions):
    found = diff(dataset.path, two_editions)
    assert [(change["area_name"], change["subject"], change["new"]) for change in found["changes"]] == [
        ("藤里町", "area", None),
        ("広川町", "area", None),
        ("大田市", "area", None),
        ("江田島市", "threshold", "at least 18 m/s"),
    ]
    assert found["areas_compared"] == 5


def test_two_editions_of_one_dataset(diff, two_editions):
    assert diff(two_editions, two_editions, "--old-as-of", "2026-11-18")["changes"] == []
    [change] = diff(two_editions, two_editions, "--old-as-of", "2026-11-17")["changes"]
    assert (change["old_as_of"], change["new_as_of"]) == ("2026-05-28", "2026-11-18")


def test_against_a_dataset_a_file_speaks_only_for_its_own_area(diff, two_editions):
    assert [each["new_value"] for each in diff(table_file(ETAJIMA), two_editions)["changes"]] == [18]
    assert [each["new_value"] for each in diff(two_editions, table_file(ETAJIMA))["changes"]] == [20]
    assert [each["text"] for each in diff(two_editions, table_file(OHDA))["changes"]] == [
        "table: added: 大田市"
    ]


def test_areas_without_a_code_are_paired_by_name(diff, tmp_path):
    def both(name, *edits):
        made_up = revised(tmp_path, ETAJIMA, ("江田島市", "架空市"), *edits, name=name)
        made_up.write_bytes(table_file(GOTO).read_bytes() + b"\n" + made_up.read_bytes())
        return made_up

    found = diff(both("old.txt"), both("new.txt", LOWER, ("広島・呉", "架空地域")))
    assert [change["subject"] for change in found["changes"]] == ["heading", "threshold"]
    assert found["areas_compared"] == 2


def test_two_folders(cli, diff, dataset, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    for area in (ETAJIMA, GOTO, OHDA):
        revised(old, area, name=f"{area}.txt")
    revised(new, GOTO, name="same.txt")
    revised(new, ETAJIMA, name="earlier.txt")
    revised(new / "november", ETAJIMA, LOWER, ("5月28日", "11月18日"))
    assert [(each["area"], each["subject"]) for each in diff(old, new)["changes"]] == [
        (OHDA, "area"),
        (ETAJIMA, "threshold"),
    ]
    assert [each["area"] for each in diff(dataset.path, new)["changes"]] == [ETAJIMA]
    assert diff(table_file(ETAJIMA), new, "--new-as-of", "2026-06-01")["changes"] == []
    (new / "letter.txt").write_text("Dear reader")
    revised(new, ETAJIMA, LOWER, name="rival.txt")
    status, _, err = cli("diff", old, new)
    assert status == 1
    notes = str(diff(old, new, "--keep-going")["notes"])
    assert all(name in err and name in notes for name in ("letter.txt", "rival.txt"))


def test_copies_that_differ_only_in_order_are_one_table_to_diff_and_to_build(diff, tmp_path):
    copy = revised(tmp_path, ETAJIMA, ("陸上 12m/s<br>海上 15m/s", "海上 15m/s<br>陸上 12m/s"))
    assert diff(table_file(ETAJIMA), copy)["changes"] == []
    build_dataset([table_file(ETAJIMA), copy], tmp_path / "dataset")
    assert diff(copy, tmp_path / "dataset")["changes"] == []


@pytest.mark.parametrize("name", ["provisional-note-above.txt", "provisional-title.txt"])
def test_provisional_criteria_are_a_change(diff, shared, name):
    cases = shared / "cases/tables"
    [change] = diff(cases / "base.txt", cases / name)["changes"]
    assert change["subject"] == "note"
    assert "暫定" in change["new"]


def sides(tmp_path, built):
    """The folders old and new, or else the datasets of them."""
    for name in ("old", "new") * built:
        build_dataset([tmp_path / name], tmp_path / f"{name}-built")
    return [tmp_path / (name + "-built" * built) for name in ("old", "new")]


@pytest.mark.parametrize("built", [False, True])
def test_a_provisional_table_beside_an_unchanged_one_is_a_change(diff, tmp_path, built):
    for side in ("old", "new"):
        revised(tmp_path / side, ETAJIMA)
    revised(tmp_path / "new", ETAJIMA, LOWER, ("一覧表", "一覧表(暫定基準)"), name="provisional.txt")
    [change] = diff(*sides(tmp_path, built))["changes"]
    assert change["subject"] == "note" and "陸上 18m/s" in change["new"]


@pytest.mark.parametrize("built", [False, True])
def test_rivers_and_tides(diff, tmp_path, built):
    for side, river, level in (("old", ",", 250), ("new", "架空川,上橋", 240)):
        revised(tmp_path / side, ETAJIMA)
        coast = {"code": "34001100", "standard": {"level4": level, "level5": 330}}
        (tmp_path / side / "tide_area.json").write_text(json.dumps({ETAJIMA: {"class30s": [coast]}}))
        (tmp_path / side / "3_a.csv").write_text(f"{ETAJIMA},江田島市,{river}\n", encoding="cp932")
    old, new = sides(tmp_path, built)
    assert [(each["code"], each["old"], each["new"]) for each in diff(old, new)["changes"]] == [
        (None, "none", "架空川 (上橋)"),
        ("48", "250 cm", "240 cm"),
    ]
    assert "Annex 3; tide_area.json" in diff(table_file(ETAJIMA), new)["notes"][0]


def test_a_folders_grid_annexes_are_named_if_they_differ(diff, tmp_path):
    for side, value in (("old", 16), ("new", 15)):
        revised(tmp_path / side, ETAJIMA)
        changed = write_annex(tmp_path / side, "1-1", [(ETAJIMA, "51322348", 30, 24, value, 10)])
        same = write_annex(tmp_path / side, "2-2", [(ETAJIMA, "51322348", *curve(200, 120))])
    [note] = diff(*sides(tmp_path, False))["notes"]
    assert changed.name in note and same.name not in note


def test_annex_values(diff, tmp_path):
    def built(name, surface, soil):
        folder = tmp_path / name
        rain = [(ETAJIMA, cell, 30, 24, value, 10) for cell, value in surface.items()]
        annexes = [
            write_annex(folder, "1-1", rain),
            write_annex(folder, "2-2", [(ETAJIMA, "51322348", *soil)]),
        ]
        build_dataset([table_file(ETAJIMA), *annexes], folder / "dataset")
        return folder / "dataset"

    soil = curve(200, 120)
    old = built("old", {"51322348": 16, "51322349": 16, "51322351": 16}, soil)
    new = built("new", {"51322348": 15, "51322349": 16, "51322351": NO_VALUE}, [*soil[:150], 119])
    assert [
        (each["code"], each["cells"], each["old"], each["new"]) for each in diff(old, new)["changes"]
    ] == [
        ("03", ["51322348", "51322351"], "16", "15"),
        ("49", ["51322348"], "120 (150 mm)", "119 (150 mm)"),
    ]
    one_sided = diff(table_file(ETAJIMA), new)
    assert one_sided["changes"] == []
    assert "were not compared" in one_sided["notes"][0]


def test_bad_sides_are_refused(cli, tmp_path, two_editions):
    (tmp_path / "letter.txt").write_text("Dear reader")
    twice = tmp_path / "twice.txt"
    twice.write_bytes(table_file(GOTO).read_bytes() * 2)
    for words, message in (
        ([tmp_path / "absent"], "absent: cannot be read"),
        ([tmp_path / "letter.txt"], "letter.txt: not a criteria table"),
        ([tmp_path], "letter.txt: not a criteria table"),
        ([twice], "two tables for 五島市"),
        ([two_editions, "--new-as-of", "2020-01-01"], "no table as of 2020-01-01"),
    ):
        status, out, err = cli("diff", table_file(GOTO), *words)
        assert (status, out) == (1, "")
        assert message in err
