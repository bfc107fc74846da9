"""`kijun join` and `Dataset.join`. The sheets are made up; the expected numbers are from JMA's tables.

江田島市: 暴風警報 is 20 m/s on land and 25 at sea, and 強風注意報 12 and 15. 藤里町: 暴風警報 is 18 m/s.
"""

import csv
import io
import json
import shutil
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from pyoxigraph import RdfFormat, parse

import kijun
from kijun.flat.headlines import GENERAL_NAMES
from kijun.join import columns, writers
from kijun.join.thresholds import AreaThresholds
from kijun.join.verdicts import RowVerdicts, _agreed

FORMATS = Path(__file__).parents[1] / "dataset/formats"
TOWNS = "団体コード,名称\n342157,本社\n053465,支社\n999999,不明\n"


@pytest.fixture
def sheet(tmp_path):
    def write(text, name="sites.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8", newline="")
        return tmp_path / name

    return write


@pytest.fixture
def join(cli, sheet):
    """Joins a sheet's text, and gives the rows and standard error."""

    def run(text, *flags):
        status, out, err = cli("join", sheet(text), *flags)
        assert status == 0, err
        return list(csv.DictReader(io.StringIO(out, newline=""))), err

    return run


def test_every_row_comes_back_with_its_thresholds(join):
    rows, err = join(TOWNS)
    assert list(rows[0])[:9] == [
        "団体コード", "名称", "kijun_match", "kijun_area", "kijun_name", "kijun_candidates",
        "kijun_municipality", "kijun_level", "wind_warning_land",
    ]  # fmt: skip
    assert [
        (row["団体コード"], row["kijun_match"], row["kijun_area"], row["wind_warning_land"]) for row in rows
    ] == [
        ("342157", "exact", "3421500", "20"),
        ("053465", "exact", "0534600", "18"),
        ("999999", "none", "", ""),
    ]
    assert "snow_warning_upland" in rows[0]["kijun_caveat"] and rows[2]["kijun_caveat"]
    assert "2026-05-28" in err and "団体コード" in err
    assert err.endswith("3 rows: 2 exact, 0 parts, 0 near-border, 0 conflict, 0 no-table, 1 none\n")


def test_a_number_needs_all_candidates_to_agree_and_snow_its_hours_too():
    empty = dict.fromkeys(GENERAL_NAMES)
    shared = empty | {"wind_warning_land": 20, "snow_warning_lowland": 30}
    one = shared | {"wind_warning_sea": 25, "snow_warning_lowland_hours": 12}
    other = shared | {"snow_warning_lowland_hours": 6}
    values, reasons = columns._agreed(
        [AreaThresholds(date(2026, 5, 28), each) for each in (one, other)], "en"
    )
    assert {name: value for name, value in values.items() if value} == {"wind_warning_land": 20}
    assert reasons[0] == "The candidates differ in wind_warning_sea, snow_warning_lowland."


def test_a_kind_is_met_only_if_it_is_met_in_every_candidate():
    one = RowVerdicts(frozenset({"05", "15"}), frozenset())
    other = RowVerdicts(frozenset({"15"}), frozenset({"06"}))
    assert _agreed([one, other], [])[:2] == ({"15"}, {"05", "06"})


@pytest.mark.parametrize(("today", "wind", "said"), [("2026-11-17", "20", True), ("2026-11-18", "18", False)])
def test_the_edition_in_force_is_used(join, two_editions, monkeypatch, today, wind, said):
    monkeypatch.setenv("KIJUN_TODAY", today)
    rows, _ = join(TOWNS, "--dataset", two_editions)
    assert (rows[0]["wind_warning_land"], "2026-11-18" in rows[0]["kijun_caveat"]) == (wind, said)


def test_a_day_before_every_table_gives_no_numbers(join):
    rows, _ = join(TOWNS, "--as-of", "2020-01-01")
    assert rows[0]["wind_warning_land"] == "" and "2020-01-01" in rows[0]["kijun_caveat"]


@pytest.mark.parametrize("version", ["1", "2"])
def test_older_datasets(join, tmp_path, version):
    rows, err = join(TOWNS, "--dataset", shutil.copytree(FORMATS / version, tmp_path / "old"))
    assert rows[0]["wind_warning_land"] == "20" and "Build it again" in err


def test_csv_keeps_cells_but_runs_no_formula(cli, sheet, tmp_path):
    cells = ["=1+1", "-", "-3.5", "+81", 'a,"b"', "c\nd", "e\rf", " g ", "-1+cmd"]
    text = io.StringIO()
    csv.writer(text).writerows([["団体コード", "備考"], *(["342157", cell] for cell in cells)])
    _, _, err = cli("join", sheet(text.getvalue()), "-o", tmp_path / "out.csv")
    written = (tmp_path / "out.csv").read_bytes().decode()
    assert written.startswith("\ufeff団体コード") and "2 cells start as a formula" in err
    rows = list(csv.reader(io.StringIO(written, newline="")))
    assert [row[1] for row in rows[1:]] == ["'=1+1", *cells[1:-1], "'-1+cmd"]


def test_a_workbook_has_codes_as_text_and_amounts_as_numbers(cli, sheet, tmp_path):
    file = sheet("団体コード,人口,備考\n053465,2896,=1+1\n342157,21930,<r>a&b</r>\n")
    assert cli("join", file, "-o", tmp_path / "out.xlsx")[0] == 0
    _, first, second = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [cell.value for cell in first[:5]] == ["053465", 2896, "=1+1", "exact", "0534600"]
    assert [cell.value for cell in second[:3]] == ["342157", 21930, "<r>a&b</r>"]
    assert (first[2].data_type, first[9].value) == ("s", 18)


def test_a_refusal_half_way_leaves_the_old_output(cli, sheet, tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "EXCEL_ROWS", 3)
    old = sheet("old", "out.xlsx")
    status, _, err = cli("join", sheet(TOWNS), "-o", old)
    assert status == 1 and "sites.csv:4: a worksheet holds at most 3 rows" in err
    assert old.read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_the_input_is_never_overwritten(cli, sheet, tmp_path):
    file = sheet(TOWNS)
    (tmp_path / "link.csv").symlink_to(file)
    for output in (file, tmp_path / "link.csv"):
        assert "never overwritten" in cli("join", file, "-o", output)[2]
    assert file.read_text(encoding="utf-8") == TOWNS


@pytest.mark.parametrize("suffix", [".csv", ".geojson"])
def test_joining_again_changes_nothing(cli, sheet, tmp_path, suffix):
    first, second = tmp_path / f"first{suffix}", tmp_path / f"second{suffix}"
    cli("join", sheet("住所,緯度,経度\n広島県江田島市大柿町,34.175,132.46\n"), "-o", first)
    assert "earlier join were replaced" in cli("join", first, "-o", second)[2]
    assert first.read_bytes() == second.read_bytes()
    if suffix == ".geojson":
        [feature] = json.loads(first.read_bytes())["features"]
        assert feature["geometry"]["coordinates"] == [132.46, 34.175]
        assert feature["properties"]["wind_warning_sea"] == 25


def test_turtle_links_rows_to_areas(cli, sheet, tmp_path):
    _, _, err = cli("join", sheet(TOWNS), "-o", tmp_path / "offices.ttl")
    quads = parse(path=tmp_path / "offices.ttl", format=RdfFormat.TURTLE)
    areas = [quad.object.value[-7:] for quad in quads if quad.predicate.value.endswith("inArea")]
    assert areas == ["3421500", "0534600"] and "3 rows: 2 exact" in err


def test_a_row_with_too_many_cells_costs_only_itself(join):
    rows, _ = join("団体コード,名称\n342157,本社\n342157,支社,余り\n342157,倉庫\n")
    assert [row["kijun_match"] for row in rows] == ["exact", "none", "exact"]
    assert "余り" in rows[1]["kijun_caveat"]


def test_a_frame_keeps_its_index_and_dtypes():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"code": [34215, 5346], "kind": pandas.Categorical(["a", "b"])}, index=[7, 7])
    joined = kijun.open_dataset().join(frame)
    pandas.testing.assert_frame_equal(joined[["code", "kind"]], frame)
    assert list(joined["wind_warning_land"]) == [20, 18] and joined["snow_warning_upland"].dtype == float
    assert list(joined["kijun_area"]) == ["3421500", "0534600"] and len(frame.columns) == 2
    pandas.testing.assert_frame_equal(kijun.open_dataset().join(joined), joined)


def test_a_file_gives_dictionaries(sheet):
    assert [row["wind_warning_land"] for row in kijun.open_dataset().join(sheet(TOWNS))] == [20, 18, None]


def test_verdicts_are_those_of_check(join):
    text = "団体コード,風速(m/s),zone,突風\n342157,22,,1\n342157,22,陸上,1\n342157,22,sea,1\n342157,欠測,,1\n"
    rows, err = join(text, "--check")
    assert [row["kijun_met"] for row in rows] == ["15", "05 15", "15", ""]
    assert ["05" in row["kijun_unknown"] for row in rows] == [True, False, False, True]
    results = kijun.open_dataset().check("江田島市", {"mean-wind-speed": 22}).results
    unknown = sorted(each.code for each in results if each.verdict is kijun.Verdict.UNKNOWN)
    assert rows[0]["kijun_unknown"].split() == unknown and "突風" in err
    rows, _ = join(text, "--check", "--zone", "land")
    assert [row["kijun_met"] for row in rows] == ["05 15", "05 15", "15", ""]


def test_a_bad_value_zone_or_date_costs_only_its_row(join):
    lines = ["999,land,", "30,moon,", "30,land,someday", "30,land,"]
    rows, err = join("code,mean-wind-speed,zone,date\n" + "".join(f"342157,{x}\n" for x in lines), "--check")
    assert [row["kijun_met"] for row in rows] == ["", "", "", "05 15"]
    for row, word in zip(rows, ["999", "moon", "someday"], strict=False):
        assert word in row["kijun_caveat"] and "05" in row["kijun_unknown"]
    assert "3 rows could not be checked in full" in err


def test_a_rows_date_chooses_its_edition(join, two_editions):
    text = "code,date,mean-wind-speed\n342157,2026-11-17,19\n342157,2026-11-18,19\n"
    rows, _ = join(text, "--check", "--zone", "land", "--dataset", two_editions)
    assert [row["kijun_met"] for row in rows] == ["15", "05 15"]


def test_checking_needs_a_column_of_values(cli, sheet):
    status, out, err = cli("join", sheet("code,wind\n342157,30\n"), "--check")
    assert (status, out) == (1, "") and "wind (mean-wind-speed" in err


def test_an_amedas_map_is_checked_in_one_command(cli, shared, offices_dataset):
    file = shared / "jma/observations/amedas_map_20250628180000.json"
    flags = ("--check", "--reference", shared / "reference", "--dataset", offices_dataset.path)
    _, out, _ = cli("join", file, *flags)
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [row["station"] for row in rows] == list(json.loads(file.read_bytes()))
    windy = [row for row in rows if row["mean-wind-speed"] and row["wind_warning_land"]]
    assert windy and not any("05" in row["kijun_met"] for row in windy)


def test_a_short_row_is_joined_and_pointed_out(join):
    rows, err = join("団体コード,名称,定員\n342157,本社,5\n053465,8\n342157,倉庫,\n")
    assert [row["kijun_match"] for row in rows] == ["exact"] * 3
    assert ["fewer cells" in row["kijun_caveat"] for row in rows] == [False, True, False]
    assert "1 in all, the first on line 3" in err


def test_a_heading_is_not_offered_a_quantity_of_something_else(join):
    _, err = join("団体コード,mean-wind-speed,pressure,height,wave\n342157,22,1001,3,2\n", "--check")
    assert "pressure, height, wave (significant-wave-height?)" in err


def test_a_code_leaves_no_doubt_about_which_namesake_is_meant(join):
    rows, _ = join("code,市区町村名\n30362,広川町\n,広川町\n")
    assert ["namesake" in row["kijun_caveat"] for row in rows] == [False, True]
