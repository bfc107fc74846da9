"""Each outcome of the matcher, on the real register. The shapes of `synthetic_map` are made up."""

from dataclasses import replace

import pytest

from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.matching import FileMatcher, Matcher
from kijun.model.clues import PlaceClue
from kijun.readers.reference import read_register
from tests.dataset.synthetic_map import degrees, square

TAKAYAMA_STATION = {"lat": "36.1412", "lon": "137.2513"}
MACHIDA_STATION = {"lat": "35.5420", "lon": "139.4455"}
# In 横浜市's north and south, and on 酒田市's island 飛島, which its outline lacks.
CENTRE_KITA = {"lat": "35.5533", "lon": "139.5783"}
KAMIOOKA = {"lat": "35.4090", "lon": "139.5966"}
TOBISHIMA = {"lat": "39.186", "lon": "139.549"}
TAKAYAMA, YOKOHAMA_NORTH, YOKOHAMA_SOUTH = "2120300", "1410011", "1410012"


@pytest.fixture(scope="module")
def areas(shared):
    return read_register(shared / "reference").areas


@pytest.fixture(scope="module")
def japan(areas):
    return Matcher(Gazetteer(areas, [area.key for area in areas]))


def match(matcher, **clue):
    (place,) = matcher.match([PlaceClue(**clue)]).places
    return place


def keys(place):
    return [area.key for area in place.candidates]


@pytest.mark.parametrize(
    ("clue", "outcome", "candidates", "municipality", "level"),
    [
        ({"code": "R21203"}, "exact", [TAKAYAMA], "212032", "municipality"),
        ({"address": "岐阜県高山市昭和町1"}, "exact", [TAKAYAMA], "212032", "site"),
        (TAKAYAMA_STATION, "exact", [TAKAYAMA], "212032", "site"),
        ({"code": "21000", **TAKAYAMA_STATION}, "exact", [TAKAYAMA], "212032", "site"),
        ({"code": "21000", "address": "高山市"}, "exact", [TAKAYAMA], "212032", "municipality"),
        ({"code": "14100"}, "parts", [YOKOHAMA_NORTH, YOKOHAMA_SOUTH], "141003", "municipality"),
        ({"code": "14100", **CENTRE_KITA}, "exact", [YOKOHAMA_NORTH], "141003", "site"),
        ({"code": "14100", **KAMIOOKA}, "exact", [YOKOHAMA_SOUTH], "141003", "site"),
        ({"code": "34100", "address": "広島市中区"}, "exact", ["3410100"], "341002", "ward"),
        ({"address": "東京都町田市原町田6", **MACHIDA_STATION}, "exact", ["1320900"], "132098", "site"),
        ({"address": "府中市"}, "none", ["1320600", "3420800"], "", None),
        ({"code": "34208", "address": "府中市"}, "exact", ["3420800"], "342084", "municipality"),
        ({"address": "府中市", "lat": "35.672", "lon": "139.480"}, "exact", ["1320600"], "132063", "site"),
        ({"code": "13209", "address": "高山市"}, "conflict", ["1320900", TAKAYAMA], "", None),
        # This is the code of 国後郡's 泊村, for which JMA has no area. The candidate is 古宇郡's.
        ({"code": "016969", "address": "北海道泊村"}, "conflict", ["0140300"], "", None),
        ({"code": "13000", "address": "高山市"}, "conflict", [TAKAYAMA], "", None),
        ({"code": "13209", **TAKAYAMA_STATION}, "conflict", ["1320900", TAKAYAMA], "", "site"),
        ({"code": "13000", **TAKAYAMA_STATION}, "conflict", [TAKAYAMA], "", "site"),
        ({"code": "21203", **TOBISHIMA}, "conflict", [TAKAYAMA], "", "site"),
        ({"code": "21000"}, "none", [], "", "prefecture"),
        ({"code": "00000"}, "none", [], "", "nation"),
        (TOBISHIMA, "none", [], "", "site"),
        ({"address": "Paris"}, "none", [], "", ""),
        ({"code": " "}, "none", [], "", ""),
    ],
)
def test_clues_give_their_outcome(japan, clue, outcome, candidates, municipality, level):
    place = match(japan, **clue)
    assert (place.outcome, keys(place), place.municipality) == (outcome, candidates, municipality)
    assert level is None or place.level == level
    assert (place.area is not None) == (outcome == "exact")
    assert bool(place.reason) == (outcome != "exact")


def test_an_island_that_the_outlines_lack_goes_by_its_address_and_says_so(japan):
    place = match(japan, address="山形県酒田市飛島", **TOBISHIMA)
    assert (place.outcome, place.area.name) == ("exact", "酒田市") and "island" in place.reason


def test_a_point_alone_near_a_border_names_both_sides(japan):
    place = match(japan, **MACHIDA_STATION)
    assert (place.outcome, place.area, place.municipality) == ("near-border", None, "")
    assert {"1320900", "1415012"} <= set(keys(place))


def test_an_area_with_no_table_is_named_and_not_replaced(areas):
    matcher = Matcher(Gazetteer(areas, [area.key for area in areas if area.key not in (TAKAYAMA, "1320900")]))
    for clue in (TAKAYAMA_STATION, {"code": "21203"}):
        place = match(matcher, **clue)
        assert (place.outcome, place.area.key) == ("no-table", TAKAYAMA)
    beside = match(matcher, **MACHIDA_STATION)
    assert beside.outcome == "near-border" and "1320900" in keys(beside)
    assert "no table for 町田市" in beside.reason


def test_a_bad_point_costs_only_its_row_and_leaves_the_address(japan):
    swapped = {"lat": TAKAYAMA_STATION["lon"], "lon": TAKAYAMA_STATION["lat"]}
    clues = [swapped, {"lat": "0", "lon": "0"}, TAKAYAMA_STATION, {"address": "高山市", **swapped}]
    rows = japan.match([PlaceClue(**clue) for clue in clues])
    assert [place.outcome for place in rows.places] == ["none", "none", "exact", "exact"]
    assert ["swapped" in place.reason for place in rows.places] == [True, False, False, True]
    assert (rows.lats, rows.lons) == ([None, None, 36.1412, None], [None, None, 137.2513, None])


def test_a_useless_code_is_reported_though_the_address_is_exact(japan):
    place = match(japan, code="403059", address="福岡県那珂川市西隈1")
    assert place.area.name == "那珂川市" and place.reason


def test_rows_with_one_answer_share_it_and_no_rows_are_no_error(japan):
    first, second = japan.match([PlaceClue(**TAKAYAMA_STATION), PlaceClue(lat="36.142", lon="137.25")]).places
    assert first is second
    assert japan.match([]).places == []


@pytest.mark.parametrize(
    ("east", "is_drawn", "outcome", "candidates"),
    [
        (5, True, "exact", ["0129911"]),
        (39.95, True, "near-border", ["0129911", "0129912"]),
        (-3, True, "parts", ["0129911", "0129912"]),
        (5, False, "exact", ["0129911"]),
        (39.95, False, "near-border", ["0129911", "0129912"]),
        (60, False, "parts", ["0129911", "0129912"]),
    ],
)
def test_a_point_chooses_a_part_only_when_it_is_sure(east, is_drawn, outcome, candidates):
    west = square("0129911", 0, 0, 40, name="合成市西部", town="合成市")
    other = square("0129912", 40, 0, 40, name="合成市東部", town="合成市")
    parts = [west, other if is_drawn else replace(other, boundary="")]
    lat, lon = degrees(east, 20)
    place = match(Matcher(Gazetteer(parts, [area.key for area in parts])), code="01299", lat=lat, lon=lon)
    assert (place.outcome, keys(place)) == (outcome, candidates)


def test_without_outlines_a_point_alone_is_not_placed_but_can_contradict_a_code():
    area = replace(square("0129900", 0, 0, 10), boundary="")
    matcher = Matcher(Gazetteer([area], [area.key]), "ja")
    lat, lon = degrees(5, 5)
    alone = match(matcher, lat=lat, lon=lon)
    assert (alone.outcome, alone.candidates) == ("none", ()) and "境界線" in alone.reason
    assert match(matcher, code="01299", lat=lat, lon=lon).outcome == "exact"
    assert match(matcher, code="01299", lat="43", lon="141").outcome == "conflict"


def test_a_town_that_a_small_register_lacks_is_not_replaced_by_its_neighbour():
    area = square("0129900", 0, 0, 10)
    lat, lon = degrees(-2, 5)
    place = match(Matcher(Gazetteer([area], [area.key])), lat=lat, lon=lon)
    assert (place.outcome, place.candidates) == ("none", ()) and "does not know" in place.reason


def test_the_other_codes_of_a_column_show_that_one_lost_its_zero(japan):
    # 12203 is 市川市's code, and also 士別市's 012203 without its zero.
    def names(*codes):
        return [place.area.name for place in japan.match([PlaceClue(code) for code in codes]).places]

    assert names("12203", "342157") == ["士別市", "江田島市"]
    assert names("12203", "34215") == ["市川市", "江田島市"]


@pytest.mark.parametrize(
    "address",
    [
        "栄町3-1",
        "山田町一丁目",
        "呉市以外",
        "広島県呉市外",
        "府中町・海田町",
        "広島県呉市、江田島市",
        "呉市及び江田島市",
    ],
)
def test_a_text_that_only_starts_like_a_municipality_is_not_put_in_it(japan, address):
    place = match(japan, address=address)
    assert (place.outcome, keys(place)) == ("none", [])


@pytest.mark.parametrize(
    ("address", "area", "level"),
    [
        ("千葉県栄町3-1", "1232900", "site"),
        ("印旛郡栄町3-1", "1232900", "site"),
        ("栄町安食台1-2", "1232900", "site"),
        ("高山市、昭和町1", TAKAYAMA, "site"),
        ("高山市計", TAKAYAMA, "municipality"),
        ("岐阜県高山市 総数", TAKAYAMA, "municipality"),
        ("高山市（合計）", TAKAYAMA, "municipality"),
        ("広島市中区計", "3410100", "ward"),
    ],
)
def test_what_follows_a_name_decides_the_level(japan, address, area, level):
    place = match(japan, address=address)
    assert (keys(place), place.level) == ([area], level)


def test_a_last_batch_reads_its_codes_as_the_earlier_ones_did(japan):
    """12203 is 市川市, but among six-digit codes it is 士別市's 012203 without the zero."""
    matcher = FileMatcher(japan)
    matcher.match([PlaceClue(code="342157"), PlaceClue(code="212032")])
    assert match(matcher, code="12203").municipality == "012203"
