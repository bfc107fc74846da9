"""The resolver against the national register. Expected areas are from JMA's and 総務省's code lists."""

import re
from decimal import Decimal

import pytest

from kijun.dataset.points import Outlines, cells_around, lies_outside, read_point
from kijun.dataset.resolver import Resolver
from kijun.errors import AreaError, KijunError
from kijun.model.areas import Extent, Point
from kijun.readers.reference import read_register
from tests.editions import ETAJIMA, FUJISATO, GOTO, HIROGAWA, OHDA, bundled

YOKOHAMA = ["1410011", "1410012"]
HIROSHIMA = [f"3410{ward}00" for ward in range(1, 9)]


@pytest.fixture(scope="module")
def areas(shared):
    return sorted(read_register(shared / "reference").areas, key=lambda area: area.key)


@pytest.fixture(scope="module")
def japan(areas):
    return Resolver(areas)


def only(areas, *codes):
    return Resolver([area for area in areas if area.code in codes])


def codes(areas):
    return [area.code for area in areas]


# fmt: off
@pytest.mark.parametrize(
    ("code", "texts"),
    [
        (ETAJIMA, "3421500|３４２１５００|34215|342157|34215-7|C34215|3421500.0|江田島| 江田島 市|えたじま|エタジマシ|ｴﾀｼﾞﾏ|etajima|Etajima-shi|ETAJIMA CITY|etajimashi|広島県江田島市"),
        (FUJISATO, "534600|5346|05346|053465|秋田県山本郡藤里町|Fujisato-machi|Fujisato-cho"),
        (OHDA, "おおだし|Ohda City|大田市"),
        (HIROGAWA, "和歌山県広川町|広川町（和歌山県）|和歌山 広川|ひろがわ|Hirogawa, Wakayama"),
        ("4054400", "福岡県広川町|福岡県八女郡広川町|Hirokawa, Fukuoka"),
        ("0232100", "鰺ヶ沢町|鯵ヶ沢町|鯵ケ沢|鰺が沢町"),
        ("0420300", "塩竈市|塩竃市|塩釜市"),
        ("1336100", "Oshima Town"),
        ("3940500", "檮原町|梼原町|ゆすはら|Yusuhara-machi"),
        ("0110000", "札幌市清田区|北海道札幌市清田区|さっぽろしきよたく|Kiyota-ku, Sapporo|Sapporo City Kiyota Ward|01110|011100|011002|01100"),
        ("3410100", "広島市中区|34101|341011|Naka-ku, Hiroshima|Hiroshima City Naka Ward|Hiroshima City Naka-ku"),
        ("2810100", "神戸市東灘区|Kobe City Higashinada Ward|Kobe-shi Higashinada-ku|Higashinada Ward, Kobe"),
        ("1410011", "横浜市北部|よこはましほくぶ|yokohama-shi hokubu"),
        ("1413000", "川崎市|14131|川崎市川崎区"),
        ("2020201", "松本|松本市松本"),
        ("0720301", "郡山市|郡山|Koriyama|Koriyama-shi"),
        ("0140000", "Kutchan-cho|Kutchan-machi"),
        ("1436200", "Oi Town"),
        ("0410001", "Eastern Sendai"),
        ("1223200", "Shiroi-shi"),
        ("0350700", "ひろのちょう"),
        ("0754100", "ひろのまち"),
        ("4620100", "鹿児島県（奄美地方除く）鹿児島市|鹿児島県鹿児島市"),
        ("0822200", "鹿嶋市"),
        ("4120700", "鹿島市"),
        ("1311700", "北区|Kita Ward|Kita City|東京都北区"),
        ("0721300", "福島県伊達市"),
        ("4421000", "44210|杵築"),
    ],
)
def test_each_way_to_name_one_area(japan, code, texts):
    found = {text: getattr(japan.one(text), "code", None) for text in texts.split("|")}
    assert found == dict.fromkeys(found, code)
    assert {japan.search(text)[0].code for text in found} == {code}


@pytest.mark.parametrize(
    ("texts", "meant"),
    [
        ("広川町|広川", [HIROGAWA, "4054400"]),
        ("横浜市|横浜市中区|よこはまし|Yokohama-shi|Yokohama City|14100|141003|14104|1410000|Naka-ku, Yokohama", YOKOHAMA),
        ("広島市|34100|341002|Hiroshima City", HIROSHIMA),
        ("伊達市|Date City|だてし", ["0123301", "0123302", "0721300"]),
        ("中津", ["3039202", "4420300"]),
        ("Hirono-cho|ひろの", ["0350700", "0754100"]),
        ("Tsushima", ["2320800", "4220901", "4220902"]),
        ("442101", ["0442101", "4421000"]),
    ],
)
def test_what_means_several_areas_is_refused_with_all_of_them(japan, texts, meant):
    for text in texts.split("|"):
        assert japan.one(text) is None, text
        assert codes(japan.search(text))[: len(meant)] == meant, text
        for language in ("en", "ja"):
            assert re.findall("[0-9]{7}(?= )", japan.refusal(text).text(language)) == meant, text
# fmt: on


@pytest.mark.slow
def test_no_name_or_code_of_any_area_gives_another(japan, areas):
    for area in areas:
        assert japan.one(area.code) is area
        bare = (
            re.sub("(?<=.)[市町村]$", "", area.name),
            area.name_en.rpartition(" ")[0] * (area.extent is Extent.WHOLE),
        )
        for name in filter(
            None, (area.name, area.kana, area.name_en, area.municipality.prefecture + area.name, *bare)
        ):
            found = japan.one(name)
            assert found is area or (found is None and area in japan.search(name)), name


@pytest.mark.slow
def test_every_local_government_code_finds_its_municipality(japan, areas):
    for area in areas:
        town = area.municipality.code
        assert japan.one(town[:5]) is (area if area.extent is Extent.WHOLE else None)
        assert area in japan.search(town) and japan.one(town) in (area, None)


@pytest.mark.parametrize("text", ["埼玉県", "さいたまけん", "Saitama Prefecture", "11", "11000", "110001"])
def test_a_prefecture_lists_its_areas_and_an_error_says_how_many_it_leaves_out(japan, text):
    assert sum(code.startswith("11") for code in codes(japan.search(text))) == 63
    assert "63 areas" in str(japan.refusal(text)) and "and 43 more" in str(japan.refusal(text))


@pytest.mark.parametrize(
    ("text", "lost_zero", "names"),
    [("110000", "0110000", ["札幌市", "埼玉県"]), ("442101", "0442101", ["大和町東部"])],
)
def test_a_code_with_two_meanings_is_refused_even_if_the_dataset_has_only_one(
    japan, areas, text, lost_zero, names
):
    for resolver in (japan, only(areas, lost_zero)):
        assert resolver.one(text) is None
        assert all(name in resolver.refusal(text).text(tag) for name in names for tag in ("en", "ja"))
    assert "杵築市" in str(japan.refusal("442101"))


@pytest.mark.parametrize(
    ("text", "loaded"),
    [
        ("横浜市", "1410011"),
        ("横浜市中区", "1410011"),
        ("広島市東区", "3410100"),
        ("34102", "3410100"),
        ("広島市", "3410100"),
        ("広島県", ETAJIMA),
        ("14151", "1413000"),
        ("長野原", "2036300"),
        ("福岡県広川町", HIROGAWA),
        ("342150", ETAJIMA),
    ],
)
def test_the_only_loaded_area_does_not_stand_in_for_another_place(areas, text, loaded):
    assert only(areas, loaded).one(text) is None


@pytest.mark.parametrize(
    "text", ["", " ", "-", "区", "\x00", "\ud800", "9" * 5000, '" } #', "郡町", "c", "0"]
)
def test_nonsense_is_refused(dataset, text):
    with pytest.raises(AreaError):
        dataset.catalog.find_area(text)


def test_a_misspelling_gets_a_suggestion_in_either_language(dataset):
    with pytest.raises(AreaError, match="Did you mean: 3421500 江田島市") as caught:
        dataset.catalog.find_area("Etajma")
    assert "近い区域：3421500" in caught.value.text("ja")


@pytest.fixture(scope="module")
def outlines(areas):
    return Outlines(areas)


@pytest.mark.parametrize(
    ("place", "lat", "lon", "first", "also", "doubt"),
    [
        ("高山駅", "36.1412", "137.2513", "2120300", None, ""),
        ("札幌駅", "43.0687", "141.3508", "0110000", None, ""),
        ("町田駅, by the border of 相模原市", "35.5420", "139.4455", None, ["1320900", "1415012"], "edge"),
        ("潮岬, which its outline cuts off", "33.45", "135.757", "3042800", None, "edge"),
        ("the Pacific", "30", "145", None, None, "outside"),
        ("Paris", "48.86", "2.35", None, None, "outside"),
    ],
)
def test_a_point_finds_its_area(outlines, place, lat, lon, first, also, doubt):
    found = outlines.locate(read_point(lat, lon), {})
    assert found.doubt == doubt
    assert set(also) <= set(codes(found.areas)) if also else codes(found.areas) == [first] * bool(first)


@pytest.mark.slow
def test_every_areas_own_point_finds_it(outlines, areas):
    assert [area.name for area in areas if area not in outlines.locate(area.point, {}).areas] == []


def test_outside_is_said_only_when_it_is_sure(areas):
    drawn, undrawn = next(area for area in areas if area.code == ETAJIMA), bundled(ETAJIMA).area
    points = {"江田島": ("34.22", "132.44"), "東広島": ("34.43", "132.74"), "東京": ("35.68", "139.77")}
    assert [lies_outside(drawn, *point) for point in points.values()] == [False, True, True]
    assert [lies_outside(undrawn, *point) for point in points.values()] == [False, False, True]


def test_without_outlines_cells_decide_and_then_nearness():
    etajima, goto = bundled(ETAJIMA).area, bundled(GOTO).area
    outlines, point = Outlines([etajima, goto]), Point(Decimal("34.25"), Decimal("132.45"))
    own, *around = cells_around(point)
    assert own == "51323306" and len(set(around)) == 8

    def located(listed):
        found = outlines.locate(point, listed)
        return codes(found.areas), found.doubt

    assert located({GOTO: [own, *around]}) == ([GOTO], "")
    assert located({GOTO: [own]}) == ([GOTO], "cell")
    assert located({GOTO: [own, *around], ETAJIMA: [own]}) == ([ETAJIMA, GOTO], "cell")
    assert located({GOTO: around}) == located({}) == ([ETAJIMA], "nearby")


@pytest.mark.parametrize("lat", ["north", "", "nan", "inf", "91", "1e999999999", "3_4", "34,2", "sNaN"])
def test_what_is_no_latitude_is_refused(lat):
    with pytest.raises(KijunError, match="lat must be degrees"):
        read_point(lat, "132")
