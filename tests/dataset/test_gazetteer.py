"""Codes and addresses against the national register. Expected places are from 総務省's and e-Stat's lists."""

import csv
import json
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from kijun.dataset.gazetteer import Gazetteer
from kijun.errors import AreaError
from kijun.readers.reference import read_register
from tests.editions import ETAJIMA, HIROGAWA

YOKOHAMA = ["1410011", "1410012"]
HAMAMATSU = ["2213001", "2213002"]
# The codes of what tests/cases/places.tsv expects.
CASES = {
    "江田島市": [ETAJIMA],
    "行田市": ["1120600"],
    "対馬市's parts and 津島市": ["2320800", "4220901", "4220902"],
    "広川町 3036200": [HIROGAWA],
    "Says that this is no current code": [],
}


@pytest.fixture(scope="module")
def areas(shared):
    return read_register(shared / "reference").areas


@pytest.fixture(scope="module")
def japan(areas):
    return Gazetteer(areas, [area.key for area in areas])


def codes(areas):
    return [area.code for area in areas]


def rows_of(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        row[:2]
        for row in rows_of(Path(__file__).parents[1] / "cases/places.tsv", delimiter="\t")[1:]
        if not row[0].startswith("--lat")
    ],
)
def test_each_case_of_a_name_or_code(japan, text, expected):
    meant, found = CASES[expected], japan.search(text)
    assert codes(found.with_table)[: len(meant) or None] == meant
    if len(meant) == 1:
        assert codes([japan.find_area(text)]) == meant
        return
    with pytest.raises(AreaError, match="names 3 areas" if meant else "no current code"):
        japan.find_area(text)
    assert meant or "no current code" in found.note.en


@pytest.mark.parametrize(
    ("address", "meant", "level"),
    [
        ("〒７３７－２２１３　広島県 江田島市 大柿町１", [ETAJIMA], "municipality"),
        ("7372213江田島市大柿町", [ETAJIMA], "municipality"),
        ("広島県広島県江田嶋市大柿町", [ETAJIMA], "municipality"),
        ("三重県四日市市諏訪町1-5", ["2420200"], "municipality"),
        ("大和郡山市北郡山町248-4", ["2920300"], "municipality"),
        ("福島県郡山市朝日1-23-7", ["0720301", "0720302"], "municipality"),
        ("北海道余市郡余市町朝日町26", ["0140800"], "municipality"),
        ("山形県東村山郡山辺町緑ケ丘5", ["0630100"], "municipality"),
        ("佐賀県杵島郡大町町大字大町5017", ["4142300"], "municipality"),
        ("福岡八女郡広川町新代1804", ["4054400"], "municipality"),
        ("神奈川県茅が崎市茅ケ崎1-1-1", ["1420700"], "municipality"),
        ("高知県高岡郡檮原町梼原1444", ["3940500"], "municipality"),
        ("東京都八丈島八丈町大賀郷2551", ["1340100"], "municipality"),
        ("東京都小笠原村父島字西町", ["1342100"], "municipality"),
        ("東京都港区芝公園1-5-25", ["1310300"], "municipality"),
        ("鹿嶋市平井1187", ["0822200"], "municipality"),
        ("兵庫県姫路市飾磨区細江2655", ["2820100"], "municipality"),
        ("府中市宮西町2-24", ["1320600", "3420800"], "municipality"),
        ("広島市中区基町10-52", ["3410100"], "ward"),
        ("横浜市中区本町6-50-10", YOKOHAMA, "ward"),
        ("静岡県浜松市浜北区西美薗6", HAMAMATSU, "ward"),
    ],
)
def test_an_address_is_read_down_to_its_municipality_or_ward(japan, address, meant, level):
    place = japan.by_address(address)
    assert (codes(place.areas), place.level, place.has_street) == (meant, level, True)
    assert codes(japan.search(address).with_table) == meant


@pytest.mark.parametrize(
    "text",
    [
        "港区港明1-12-20",
        "中央区北1条西2",
        "広島県広川町1",
        "新潟県豊町4-8-30",
        "広島",
        "",
        "\ud800",
        "9" * 5000,
    ],
)
def test_an_address_that_settles_no_municipality_gives_none_and_says_why(japan, text):
    place = japan.by_address(text)
    assert (place.areas, place.municipality, place.level) == ((), "", None)
    assert place.reason


@pytest.mark.parametrize(
    ("text", "meant", "level"),
    [
        ("松本", ["2020201", "2020202"], "municipality"),
        ("郡山市", ["0720301", "0720302"], "municipality"),
        ("横浜市北部", ["1410011"], None),
        ("Naka-ku, Yokohama", YOKOHAMA, "ward"),
        ("広島県", [], "prefecture"),
        ("ﾎｯｶｲﾄﾞｳ", [], "prefecture"),
        ("全国", [], "nation"),
    ],
)
def test_a_plain_name_in_a_sheet(japan, text, meant, level):
    place = japan.by_address(text)
    assert (codes(place.areas), place.level, place.has_street) == (meant, level, False)


def test_every_municipality_is_found_with_its_prefecture_and_is_a_candidate_without(japan, areas):
    for area in areas:
        town = area.municipality
        assert japan.by_address(f"{town.prefecture}{town.name}本町1").municipality == town.code
        alone = japan.by_address(f"{town.name}本町1")
        assert area in alone.areas or town.name in ("中央区", "北区", "港区")


@pytest.mark.parametrize(
    ("code", "meant", "municipality", "level"),
    [
        ("３４２１５－７", [ETAJIMA], "342157", "municipality"),
        ("342150", [], "", None),
        ("1100", ["0110000"], "011002", "municipality"),
        ("11002", ["0110000"], "011002", "municipality"),
        ("01110", ["0110000"], "011002", "ward"),
        ("22140", HAMAMATSU, "221309", "ward"),
        ("27140", ["2714000"], "271403", "municipality"),
        ("13101", ["1310100"], "131016", "municipality"),
        ("13100", [], "", None),
        ("34300", [], "", None),
        ("R40305", [], "", "municipality"),
        ("1410011", ["1410011"], "141003", None),
        ("442101", ["0442101", "4421000"], "", None),
        ("1", [], "", "prefecture"),
        ("0", [], "", "nation"),
        ("99999", [], "", None),
    ],
)
def test_a_code_gives_its_areas_municipality_and_level(japan, code, meant, municipality, level):
    place = japan.by_code(code)
    assert (codes(place.areas), place.municipality, place.level) == (meant, municipality, level)
    assert place.areas or place.reason


def test_a_column_tells_whether_a_code_lost_its_zero(japan):
    six_digits, five_digits = ["12203", "12211", "342157"], ["12203", "12204", "34215"]
    assert japan.by_code("12203", japan.code_width(six_digits)).areas[0].name == "士別市"
    assert japan.by_code("12203", japan.code_width(five_digits)).areas[0].name == "市川市"


@pytest.mark.parametrize("has_register", [True, False])
def test_each_level_of_the_census_adds_up_to_the_nation(japan, shared, has_register):
    gazetteer = japan if has_register else Gazetteer([], [])
    reply = json.loads((shared / "opendata/census2020_estat.json").read_bytes())
    totals = Counter()
    for value in reply["GET_STATS_DATA"]["STATISTICAL_DATA"]["DATA_INF"]["VALUE"]:
        if value["@cat01"] == "0" and value["$"].isdigit():
            totals[gazetteer.by_code(value["@area"]).level] += int(value["$"])
    assert totals["nation"] == totals["prefecture"] == totals["municipality"] == 126_226_568


def test_the_official_list_agrees_by_code_by_name_and_by_reading(japan, shared):
    for sheet in openpyxl.load_workbook(shared / "opendata/local_government_codes.xlsx"):
        rows = [row[:5] for row in list(sheet.values)[1:] if row[0]]
        width = japan.code_width(str(int(row[0])) for row in rows)
        for code, prefecture, name, prefecture_kana, kana in rows:
            # JMA has no areas for the six villages of the Northern Territories.
            if not 16950 < int(code) < 17010:
                coded = japan.by_code(str(int(code)), width)
                named = japan.by_address(prefecture + (name or ""))
                assert (coded.areas, coded.level) == (named.areas, named.level), name
                read = japan.by_address(prefecture_kana + (kana or ""))
                # The list reads 真鶴 as まなつる, and JMA as まなづる.
                assert set(coded.areas) <= set(read.areas) or name == "真鶴町", name


def test_real_addresses_all_resolve_but_two_that_lack_their_municipality(japan, shared):
    rows = rows_of(shared / "opendata/shelters_sample.csv")[1:]
    unresolved = [row[3] for row in rows if not japan.by_address(row[3]).municipality]
    assert unresolved == ["神奈川県千津島632", "新潟県豊町4-8-30"]


def test_a_near_miss_is_suggested_and_never_applied(japan):
    text = "広島県江多島市大柿町1"
    found = japan.search(text)
    assert (found.with_table, codes(found.suggestions)) == ([], [ETAJIMA])
    assert japan.by_address(text).areas == ()


def test_a_namesake_with_no_table_still_makes_a_name_ambiguous(areas):
    with pytest.raises(AreaError, match=r"names 2 areas.*no table in this dataset: 4054400"):
        Gazetteer(areas, [HIROGAWA]).find_area("広川町")


def test_a_small_register_admits_what_it_cannot_know(areas):
    small = Gazetteer([area for area in areas if area.code in (HIROGAWA, "1410011")], [])
    place = small.by_code("40132")
    assert (place.areas, place.municipality, place.prefecture, place.level) == ((), "401307", "40", "ward")
    assert "not in this dataset's register" in place.reason.en
    assert small.by_address("横浜市中区本町6").is_incomplete
    assert "namesake" in small.by_address("八女郡広川町新代1804").reason.en
    assert small.by_address("福岡県八女郡広川町新代1804").areas == ()
