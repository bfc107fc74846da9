"""The downloads, as pandas, GeoPandas and a CSVW reader see them. Numbers are from JMA's tables."""

import io
import json
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from decimal import Decimal

import geopandas
import openpyxl
import pandas
import pytest
from csvw import TableGroup

from kijun import vocabulary
from kijun.flat import geojson, rows
from kijun.flat.headlines import general_values, headlines
from kijun.flat.workbook import area_workbook
from kijun.model.conditions import AnyOf, Comparator, Persistence, Threshold, Unread
from kijun.model.tables import Note, Restatement, Status
from kijun.rdf.iris import Iris
from tests.editions import AREAS, ETAJIMA, FUJISATO, bundled, row
from tests.flat.doubts import CAUSES, WORDS, in_doubt, with_table


def csv_files(edition):
    return (
        rows.header() + rows.threshold_rows(edition, Iris()),
        rows.header(rows.OTHER_COLUMNS) + rows.other_rows(edition, Iris()),
    )


def frames(edition):
    return [
        pandas.read_csv(io.BytesIO(file), dtype=str, keep_default_na=False) for file in csv_files(edition)
    ]


def picked(frame, code, *columns):
    return frame[frame.kind_code == code][list(columns)].values.tolist()


def with_storm(**fields):
    """The land row of 暴風警報, changed."""
    criteria = bundled(ETAJIMA).table.criteria
    land = next(each for each in criteria if each.kind == "05")
    return with_table(criteria=tuple(replace(each, **fields) if each is land else each for each in criteria))


def test_a_row_has_its_codes_zone_tier_and_duration():
    numbers, _ = frames(bundled(FUJISATO))
    assert picked(numbers, "05", "estat_code", "extent", "tier", "value", "applies_in", "lat", "lon") == [
        ["05346", "whole", "warning", "18", "land", "40.335", "140.268"]
    ]
    assert picked(numbers, "06", "zone", "zone_class", "value") == [
        ["平野部", "lowland", "35"],
        ["山沿い", "upland", "50"],
    ]
    cold = dict(picked(numbers, "23", "value", "duration"))
    assert cold["-7"] == "" and "数日" in cold["-5"] and "数日" in cold["-4"]
    assert set(numbers.in_doubt) == {"false"}


@pytest.mark.parametrize("area", AREAS)
def test_every_kind_and_criterion_is_in_one_file_or_the_other(area):
    both = pandas.concat(frames(bundled(area)))
    assert set(both.kind_code) == set(vocabulary.kinds())
    assert len(set(both.criterion) - {""}) == len(bundled(area).table.criteria)


def test_the_other_file_says_why_there_is_no_number():
    _, others = frames(bundled(FUJISATO))
    assert [picked(others, code, "status")[0][0] for code in ("07", "09", "14")] == [
        "blank",
        "annex",
        "no-number",
    ]
    _, others = frames(with_table(criteria=(), footnotes=()))
    assert set(others.status) == {"no-row"}


def test_a_cell_read_in_part_gives_no_number():
    whole = next(each.condition for each in bundled(ETAJIMA).table.criteria if each.kind == "05")
    partial = AnyOf((whole, Unread("合成")))
    edition = with_storm(status=Status.TEXT_ONLY, condition=None, partial_condition=partial, problem="why")
    numbers, others = frames(edition)
    assert picked(numbers, "05", "zone") == [["海上"]]
    assert picked(others, "05", "zone", "status", "problem") == [["陸上", "text-only", "why"]]
    assert [general_values(edition)[f"wind_warning_{zone}"] for zone in ("land", "sea")] == [None, 25]
    assert "wind" not in [each.phenomenon.notation for each in headlines(edition)]


@pytest.mark.parametrize(
    ("zones", "land", "sea"),
    [
        ({"陸上": 20, "響灘": 20, "瀬戸内側": 18}, 20, None),
        ({"陸上": 20, "東京湾": 25, "相模湾": 23}, 20, None),
        ({"陸上": 20, "東京湾": 25, "相模湾": 25}, 20, 25),
        ({"陸上": 20, "海上": 25, "離島": 23}, 20, 25),
    ],
)
def test_a_headline_is_one_number_for_all_of_its_class(zones, land, sea):
    winds = (
        Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(zones[zone]), zone=zone) for zone in zones
    )
    values = general_values(with_table(criteria=tuple(row("05", each, each.zone) for each in winds)))
    assert (values["wind_warning_land"], values["wind_warning_sea"]) == (land, sea)


@pytest.mark.parametrize(
    ("length", "days"),
    [(Persistence(2), "2"), (Persistence(2, uncertain=True), ""), (Persistence(2, further_days=1), "")],
)
def test_a_duration_is_a_number_only_where_that_says_it_all(length, days):
    lasting = Threshold("min-temperature", Comparator.AT_MOST, Decimal(0), persistence=length)
    numbers, _ = frames(with_table(criteria=(row("23", lasting),)))
    [(words, number)] = picked(numbers, "23", "duration", "duration_days")
    assert words.startswith("2日以上続く") and number == days


@pytest.mark.parametrize("zone", ["", "内海", "離島"])
def test_an_unread_row_takes_away_each_headline_that_it_may_be_about(zone):
    edition = with_storm(status=Status.TEXT_ONLY, condition=None, zone=zone)
    assert general_values(edition)["wind_warning_sea"] is None


def test_a_restated_row_says_so():
    numbers, _ = frames(with_storm(restatement=Restatement("陸上で20m/s以上")))
    assert picked(numbers, "05", "restatement") == [["陸上で20m/s以上"], [""]]


@pytest.mark.parametrize("cause", CAUSES)
def test_a_number_in_doubt_is_flagged_or_left_out(cause):
    edition = in_doubt(cause)
    numbers, others = frames(edition)
    assert [(flag, WORDS in why) for flag, why in picked(numbers, "05", "in_doubt", "caveat")] == [
        ("true", True)
    ] * 2
    assert picked(others, "05", "status") == [[cause]]
    properties = json.loads(geojson.feature(edition, Iris()))["properties"]
    assert properties["wind_warning_land"] is None and WORDS in properties["caveat"]
    assert "wind" not in [each.phenomenon.notation for each in headlines(edition)]
    if cause in ("note", "unread-row"):
        assert properties["wave_warning_sea"] == 2.5 and picked(numbers, "07", "in_doubt") == [["false"]]


def test_a_harmless_note_is_kept_and_casts_no_doubt():
    numbers, others = frames(with_table(notes=(Note("合成の注記", 1),)))
    assert set(numbers.in_doubt) == {"false"}
    assert picked(others, "", "status", "source_text") == [["note", "合成の注記"]]


def test_the_workbook_has_the_rows_of_both_files_with_codes_as_text():
    edition = bundled(FUJISATO)
    sheets = pandas.read_excel(io.BytesIO(area_workbook(edition, Iris())), sheet_name=None, dtype=object)
    assert list(sheets) == ["thresholds", "not-thresholds", "about"]
    for frame, sheet in zip(frames(edition), sheets.values(), strict=False):
        shown = sheet.fillna("").map(lambda cell: str(cell).lower() if isinstance(cell, bool) else str(cell))
        assert list(shown.columns) == list(frame.columns) and shown.values.tolist() == frame.values.tolist()
    assert picked(sheets["thresholds"], "05", "area_code", "value", "sufficient_alone") == [
        ["0534600", 18, True]
    ]


@pytest.mark.parametrize(
    "text",
    ["=1+1", "-5℃以下", "'合成", "<b>&amp;", " a\nb ", '"a",b', "<r>&</r>", "{=1}", "http://example.org/"],
)
def test_any_text_stays_that_text_in_the_workbook(text):
    sheet = openpyxl.load_workbook(io.BytesIO(area_workbook(with_storm(source_text=text), Iris()))).active
    column = list(rows.COLUMNS).index("source_text")
    assert [line[column].data_type for line in sheet.iter_rows() if line[column].value == text] == ["s"]


def test_a_workbook_does_not_record_when_it_was_made():
    archive = zipfile.ZipFile(io.BytesIO(area_workbook(bundled(FUJISATO), Iris())))
    assert {member.date_time[0] for member in archive.infolist()} == {1980}
    assert set(re.findall(r"(\d{4})-\d\d-\d\dT", archive.read("docProps/core.xml").decode())) == {"2000"}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_libreoffice_opens_the_workbook(tmp_path):
    (tmp_path / "area.xlsx").write_bytes(area_workbook(with_storm(source_text="=1+1\x01_x0041_"), Iris()))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "csv:Text - txt - csv (StarCalc):44,34,76",
        "area.xlsx",
    ]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=200)
    frame = pandas.read_csv(tmp_path / "area.csv", dtype=str)
    assert picked(frame, "05", "value", "source_text")[0] == ["20", "=1+1\x01_x0041_"]


def test_a_csvw_reader_gets_typed_rows(tmp_path):
    files = {"thresholds.csv": rows.COLUMNS, "others.csv": rows.OTHER_COLUMNS}
    for name, data in zip(files, csv_files(bundled(FUJISATO)), strict=True):
        (tmp_path / name).write_bytes(data)
    (tmp_path / "metadata.json").write_bytes(rows.csvw(files))
    numbers, others = (list(table) for table in TableGroup.from_file(tmp_path / "metadata.json").tables)
    storm = next(each for each in numbers if each["kind_code"] == "05")
    assert (storm["area_code"], storm["value"], storm["sufficient_alone"]) == ("0534600", 18, True)
    assert others[0]["as_of"].year == 2026


@pytest.mark.slow
def test_geopandas_reads_outlines_points_and_headline_numbers():
    clockwise = "POLYGON((132 34, 132 35, 133 35, 132 34))"
    etajima = replace(bundled(ETAJIMA), area=replace(bundled(ETAJIMA).area, boundary=clockwise))
    data = geojson.collection(geojson.feature(each, Iris()) for each in (bundled(FUJISATO), etajima))
    frame = geopandas.read_file(io.BytesIO(data)).set_index("code")
    assert frame.crs.to_epsg() == 4326
    assert frame.geometry[FUJISATO].coords[0] == (140.268, 40.335) and frame.geometry[ETAJIMA].exterior.is_ccw
    assert frame.estat_code.tolist() == ["05346", "34215"]
    assert frame.wind_warning_land.tolist() == [18, 20] and frame.wind_warning_sea.fillna(0).tolist() == [
        0,
        25,
    ]
    assert frame.snow_warning_lowland.tolist() == [35, 20] and frame.snow_warning_lowland_hours.tolist() == [
        12,
        12,
    ]
    assert frame.fog_advisory_land.tolist() == [100, 100]


@pytest.mark.parametrize("text", ["<r>a & b</r>", "<r><t>20</t></r>"])
def test_text_like_the_workbooks_own_markup_stays_text(text):
    sheet = openpyxl.load_workbook(io.BytesIO(area_workbook(with_storm(source_text=text), Iris()))).active
    assert text in [cell.value for line in sheet.iter_rows() for cell in line]
