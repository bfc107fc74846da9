"""readings.csv. The towns are synthetic copies of 広川町's table, all of one office."""

import codecs
import csv
import io
import shutil

import pytest

from kijun.building.build import build_dataset
from kijun.building.outliers import MeasuredValue, OfficeValue, find_outliers
from tests.tables import TABLES, synthetic

# Only a synthetic witness says that a season in brackets covers the words before it.
FROST = "最低気温が3℃以下になると予想される場合(4月1日から5月31日まで)"


def rows_of(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))


def town(folder, number, *changes):
    # The name stands in the heading, and again in the row about floods.
    renamed = [("広川町", f"合成{number}町")] * 2
    return synthetic(folder, "hirogawa", *renamed, *changes, name=f"synthetic-{number}.txt")


def storm_on_land(speed):
    return ("| 20m/s         |", f"| {speed}m/s |")


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder = tmp_path_factory.mktemp("readings")
    frost = next(
        line for line in TABLES["hirogawa"].read_text(encoding="utf-8").splitlines() if "晩霜" in line
    )
    [cell] = [each.strip() for each in frost.split("|") if "晩霜" in each]
    town(folder / "in", 1)
    town(folder / "in", 2, (cell, FROST))
    town(folder / "in", 3, storm_on_land(18))
    town(folder / "in", 4, storm_on_land(30))
    build_dataset([folder / "in"], folder / "out")
    return folder


def storm_rows(rows):
    return [row for row in rows if row["kind"] == "暴風警報" and "陸上" in row["kijun_reading"]]


@pytest.mark.slow
def test_it_has_the_columns_of_the_review_and_opens_in_excel(office):
    data = (office / "out/readings.csv").read_bytes()
    review_header = (office / "out/review.csv").read_bytes().splitlines()[0]
    assert data.startswith(codecs.BOM_UTF8)
    assert data.splitlines()[0] == review_header + b",kijun_reading,example"


@pytest.mark.slow
def test_a_wording_has_one_row_with_its_reading_and_place(office):
    [dry] = [row for row in rows_of(office / "out/readings.csv") if row["kind"] == "乾燥注意報"]
    assert dry["wording"] == "最小湿度35%で実効湿度60%"
    assert dry["kijun_reading"] == "最小湿度が35%以下、かつ実効湿度が60%以下"
    assert dry["example"].endswith(".txt:53") and dry["areas"].count("合成") == 4
    assert dry["problem"] == dry["reviewer"] == ""


@pytest.mark.slow
def test_the_rows_about_floods_are_one_although_each_names_its_town(office):
    [flood] = [row for row in rows_of(office / "out/readings.csv") if row["kind"] == "レベル３氾濫警報"]
    assert flood["areas"].count("合成") == 4


@pytest.mark.slow
def test_the_risky_rows_come_first_and_say_why(office):
    rows = rows_of(office / "out/readings.csv")
    risky = [row for row in rows if row["problem"]]
    assert rows[: len(risky)] == risky
    by_wording = {row["wording"]: row for row in risky}
    assert by_wording.keys() == {FROST, "30m/s"}
    assert "label-covers-its-run" in by_wording[FROST]["problem"]
    assert "中央値20m/s" in by_wording["30m/s"]["problem_ja"]


@pytest.mark.slow
def test_other_numbers_share_a_row_but_an_outlier_has_its_own(office):
    far, usual = storm_rows(rows_of(office / "out/readings.csv"))
    assert (far["example"], far["areas"].count("合成")) == ("synthetic-4.txt:30", 1)
    assert usual["areas"].count("合成") == 3
    assert usual["wording"] in usual["kijun_reading"]


@pytest.mark.slow
def test_a_rebuild_judges_reused_areas_against_the_changed_ones(office, tmp_path):
    shutil.copytree(office, tmp_path, dirs_exist_ok=True)
    town(tmp_path / "in", 1, storm_on_land(30))
    town(tmp_path / "in", 2, storm_on_land(30))
    for name in ("out", "fresh"):
        build_dataset([tmp_path / "in"], tmp_path / name)
    assert (tmp_path / "out/readings.csv").read_bytes() == (tmp_path / "fresh/readings.csv").read_bytes()
    far, _ = storm_rows(rows_of(tmp_path / "out/readings.csv"))
    assert far["example"] == "synthetic-3.txt:30"


@pytest.mark.slow
def test_signed_rows_name_their_reviewer_and_come_last(office, tmp_path):
    rows = rows_of(office / "out/readings.csv")
    [dry] = [row for row in rows if row["kind"] == "乾燥注意報"]
    with (tmp_path / "signed.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dry))
        writer.writeheader()
        writer.writerows({**row, "reviewer": "合成"} for row in (dry, storm_rows(rows)[1]))
    shutil.copytree(office / "out", tmp_path / "out")
    build_dataset([office / "in"], tmp_path / "out", corrections=tmp_path / "signed.csv")
    rows = rows_of(tmp_path / "out/readings.csv")
    assert [(row["kind"], row["reviewer"]) for row in rows[-2:]] == [
        ("乾燥注意報", "合成"),
        ("暴風警報", "合成"),
    ]
    [far] = [row for row in rows[:2] if row["wording"] == "30m/s"]
    assert "another number" in far["problem"]


@pytest.mark.parametrize(
    ("quantity", "values", "far"),
    [
        ("mean-wind-speed", [20, 20, 18, 30], [30]),
        ("mean-wind-speed", [20, 20, 12], [12]),
        ("mean-wind-speed", [20, 30], []),
        ("mean-wind-speed", [20] * 18 + [30] * 2, [30]),
        ("mean-wind-speed", [20] * 6 + [30] * 4, []),
        ("mean-wind-speed", [10, 15, 20, 25, 30], []),
        ("min-temperature", [0, 0, 0, 2], []),
        ("min-temperature", [-4, -4, -4, 4], [4]),
    ],
)
def test_a_value_is_far_if_it_is_rare_and_outside_its_offices_spread(quantity, values, far):
    def uses(office, numbers):
        for area, value in enumerate(numbers):
            yield OfficeValue(office, "05", MeasuredValue(quantity, "", value)), [f"{office}{area}"]

    found = find_outliers([*uses("here", values), *uses("elsewhere", [99] * 30)])
    assert [each.measured.value for each in found] == far
