"""Names to places. The national cases use the real register."""

import csv
import json
import shutil
from dataclasses import replace

import pytest

from kijun import resources
from kijun.errors import AreaError, InputError
from kijun.model.areas import Extent, Place, local_government_code
from kijun.model.tables import Heading
from kijun.parsing.files import read_tables
from kijun.readers.reference import read_register
from kijun.readers.reference.areas import with_english_names
from tests.tables import synthetic


@pytest.fixture(scope="module")
def national(shared):
    return read_register(shared / "reference")


@pytest.fixture(scope="module")
def from_json(shared):
    return read_register(shared / "jma/area.json")


def heading(area):
    return Heading(area.region.name, area.subdivision.name, area.group.name, area.name)


def test_every_area_is_found_by_its_own_heading(national, from_json):
    assert (len(national.areas), len(from_json.areas)) == (1805, 1788)
    for register in (national, from_json):
        assert [area for area in register.areas if register.area(heading(area)) != area] == []


def test_jmas_two_registers_find_each_others_areas(national, from_json):
    """They spell some regions and areas differently."""
    both = {area.key for area in national.areas} & {area.key for area in from_json.areas}
    for asked, asking in ((national, from_json), (from_json, national)):
        wrong = [
            (area.name, asked.area(heading(area)).key)
            for area in asking.areas
            if area.key in both and asked.area(heading(area)).key != area.key
        ]
        assert wrong == []


def test_a_repeated_name_is_settled_by_its_region(national):
    assert national.area(Heading("和歌山県", "北部", "紀中", "広川町")).code == "3036200"
    assert national.area(Heading("福岡県", "筑後地方", "筑後南部", "広川町")).code == "4054400"


def test_an_ambiguous_name_lists_the_candidates(national):
    with pytest.raises(AreaError, match=r"3036200 広川町.*4054400 広川町"):
        national.area(Heading("合成県", "北部", "合成", "広川町"))


def test_a_namesake_elsewhere_is_not_taken_for_a_bundled_area():
    area = read_register().area(Heading("福岡県", "筑後地方", "筑後南部", "広川町"))
    assert area.key.startswith("provisional-") and not area.code


@pytest.mark.parametrize(("region", "code"), [("島根", ""), ("島 根 県", ""), ("鳥根県", "3220500")])
def test_a_region_without_its_suffix_or_a_code_beside_the_name_finds_the_area(region, code):
    assert read_register().area(Heading(region, "西部", "大田邑智地区", "大田市"), code).code == "3220500"


def test_no_area_is_lost_or_confused_without_its_regions_suffix(national):
    for area in national.areas:
        if area.region.name.endswith(("都", "府", "県")):
            assert national.area(replace(heading(area), region=area.region.name[:-1])) == area


def test_parts_and_wards_are_told_from_whole_municipalities(national, from_json):
    extents = [area.extent for area in national.areas]
    assert (extents.count(Extent.PART), extents.count(Extent.WARD)) == (89, 17)
    by_key = {area.key: area for area in national.areas}
    for area in (area for area in from_json.areas if area.key in by_key):
        assert area.extent == by_key[area.key].extent, area.name
        assert area.municipality is None or area.municipality.code == by_key[area.key].municipality.code, (
            area.name
        )


def test_check_digits_are_soumushous(national):
    codes = {area.municipality.code for area in national.areas}
    assert {local_government_code(code[:5]) for code in codes} == codes


def test_the_bundled_rows_are_those_of_the_national_register(national):
    by_key = {area.key: replace(area, boundary="") for area in national.areas}
    bundled = {area.key: area for area in read_register().areas}
    named = with_english_names(by_key, bundled)
    assert {key: named[key] for key in bundled} == bundled


@pytest.mark.parametrize(
    ("name", "region", "number"),
    [
        ("広島地方気象台", "340000", "67437"),
        ("高野山(アメダス)", "300000", "65061"),
        ("府中", "340000", "67326"),
        ("府中", "130000", "44116"),
        ("府中", "050000", ""),
        ("高野山測候所", "300000", ""),
        ("合成", "340000", ""),
    ],
)
def test_a_station_is_found_within_its_region(national, name, region, number):
    assert national.station(name, Place(region, "")).amedas_id == number


def test_two_stations_of_one_name_in_one_region_stay_unlinked(tmp_path):
    (tmp_path / "areas.csv").write_bytes((resources.REFERENCE / "areas.csv").read_bytes())
    entry = {"kjName": "合成", "type": "C", "lat": [34, 0], "lon": [132, 0]}
    (tmp_path / "amedastable.json").write_text(json.dumps({"67001": entry, "67002": entry, "68001": entry}))
    register = read_register(tmp_path)
    assert [register.station("合成", Place(code, "")).amedas_id for code in ("340000", "320000")] == [
        "",
        "68001",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_a_register_that_a_spreadsheet_saved_reads_the_same(tmp_path, encoding):
    text = (resources.REFERENCE / "areas.csv").read_text(encoding="utf-8")
    with (tmp_path / "areas.csv").open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream).writerows(
            [cell.removeprefix("0") for cell in row] for row in csv.reader(text.splitlines())
        )
    assert read_register(tmp_path).areas == read_register().areas


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("areas.csv", lambda text: "", r"areas\.csv:1: the header lacks"),
        ("areas.csv", lambda text: text[:-40], r"areas\.csv:6: the row has"),
        ("areas.csv", lambda text: text.replace("3421500", "34x"), r"areas\.csv:5: .*'34x' is not a code"),
        ("areas.csv", lambda text: text.replace("Etajima", "\x1b[32m"), r"areas\.csv:5: .*U\+001B"),
        ("areas.csv", lambda text: text.replace("Q865506", "Q1> <x"), r"areas\.csv:5: .*not a Wikidata id"),
        (
            "areas.csv",
            lambda text: text.replace("3421500", "3220500"),
            r"areas\.csv:5: area 3220500 is listed twice",
        ),
        ("area.json", lambda text: '{"class20s": ', r"area\.json:1: not readable as JSON"),
        ("area.json", lambda text: "[]", r"area\.json: expected JMA's area\.json"),
        ("other.csv", lambda text: text, "not a reference folder"),
    ],
)
def test_a_bad_register_is_refused(tmp_path, name, change, cause):
    (tmp_path / name).write_text(
        change((resources.REFERENCE / "areas.csv").read_text(encoding="utf-8")), encoding="utf-8"
    )
    with pytest.raises(InputError, match=cause):
        read_register(tmp_path)


def test_an_area_in_no_group_is_found_without_one(national):
    alone = [area for area in national.areas if area.group.key == area.subdivision.key]
    assert len(alone) > 90
    assert [national.area(replace(heading(area), group="")) for area in alone] == alone


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("kijun_3299900.txt", "3299900"),
        ("kijun_3220500.txt", ""),
        ("kijun_2810800.txt", ""),
        ("3299900.txt", ""),
    ],
    ids=["new", "another area's", "another prefecture's", "not JMA's name"],
)
def test_an_unlisted_area_takes_the_code_in_jmas_name_of_its_file(tmp_path, name, code):
    (table,) = read_tables(synthetic(tmp_path, "ohda", ("大田市\t", "合成市\t"), name=name))
    area = read_register().edition(table).area
    assert (area.name, area.code, area.group.code) == ("合成市", code, "320021")


AREAS = (resources.REFERENCE / "areas.csv").read_text(encoding="utf-8")
HEADER, _, ROWS = AREAS.partition("\n")


@pytest.mark.parametrize(
    "text",
    [
        AREAS.replace(",", ";").replace(".", ","),
        AREAS.replace(",", "\t"),
        f"{HEADER.upper()}\n{ROWS}",
        f"{HEADER.replace('_', ' ').title()}\n{ROWS}",
        f"sep=,\n区域の一覧\n\n{AREAS}{AREAS}",
        AREAS.replace("\n", ",,\r\n").replace("0534600", "534600.0"),
    ],
    ids=["semicolons", "tabs", "capitals", "words", "title and repeated header", "spreadsheet"],
)
@pytest.mark.parametrize("encoding", ["cp932", "utf-16"])
def test_areas_csv_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "areas.csv").write_bytes(text.encode(encoding))
    assert read_register(tmp_path).areas == read_register().areas


def test_areas_csv_with_its_voicing_marks_apart(tmp_path):
    (tmp_path / "areas.csv").write_text(AREAS.replace("じ", "し\u3099"), encoding="utf-8")
    assert read_register(tmp_path).areas == read_register().areas


def test_english_names_come_from_either_listing(shared, tmp_path):
    for name in ("reference/areas.csv", "jma/area.json"):
        shutil.copy(shared / name, tmp_path)
    sapporo = read_register(tmp_path).areas[0]
    assert (sapporo.region.name_en, sapporo.municipality.prefecture_en) == (
        "Ishikari Sorachi Shiribeshi",
        "Hokkaido",
    )


def test_a_broken_optional_file_can_be_left_out(tmp_path):
    (tmp_path / "areas.csv").write_text(AREAS, encoding="utf-8")
    (tmp_path / "class20s_3.json").write_text("{")
    errors = []
    assert len(read_register(tmp_path, errors.append).areas) == 5
    assert [error.file for error in errors] == [str(tmp_path / "class20s_3.json")]
    with pytest.raises(InputError, match="class20s_3"):
        read_register(tmp_path)
