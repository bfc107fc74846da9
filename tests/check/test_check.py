"""Verdicts on the five real tables, read from the built graph. Each group quotes the cell that it rests on."""

import datetime
import re
from decimal import Decimal

import pytest

from kijun import vocabulary
from kijun.check.facts import read_given
from kijun.check.verdicts import check, inputs, zone_words
from kijun.errors import AreaError, KijunError
from tests.editions import AREAS, ETAJIMA, FUJISATO, GOTO, HIROGAWA, OHDA, compared

MET, NOT, UNKNOWN, NONE = "met", "not-met", "unknown", "no-criterion"

# fmt: off
CASES = {
    (ETAJIMA, "05"): [  # 陸上 20m/s 海上 25m/s
        ("mean-wind-speed=20 @陸上", MET), ("mean-wind-speed=19.9 @陸上", NOT), ("mean-wind-speed=24.9 @海上", NOT),
        ("mean-wind-speed=25 @海上", MET), ("mean-wind-speed=22", UNKNOWN), ("mean-wind-speed=25", MET),
        ("mean-wind-speed=19", NOT), ("mean-wind-speed=22 @land", MET), ("mean-wind-speed=22 @sea", NOT),
        ("mean-wind-speed=22 @山地", MET), ("@陸上", UNKNOWN), ("max-wind-speed=40", UNKNOWN),
    ],
    (FUJISATO, "05"): [("mean-wind-speed=18", MET), ("mean-wind-speed=18 @陸上", MET), ("mean-wind-speed=17", NOT)],  # 18m/s
    (GOTO, "05"): [("mean-wind-speed=20", MET)],  # 陸上 20m/s 海上 20m/s
    (ETAJIMA, "02"): [  # 陸上 20m/s 雪を伴う 海上 25m/s 雪を伴う
        ("mean-wind-speed=30", UNKNOWN), ("mean-wind-speed=30 with-snow=yes", MET), ("with-snow=no", NOT),
        ("mean-wind-speed=10", NOT), ("mean-wind-speed=21 雪を伴う=はい @陸上", MET), ("mean-wind-speed=21 with-snow=yes", UNKNOWN),
    ],
    (OHDA, "06"): [  # 平地 12時間降雪の深さ25cm 山沿い 35cm
        ("snowfall-12h=25 @平地", MET), ("snowfall-12h=34 @山沿い", NOT), ("snowfall-12h=30", UNKNOWN),
        ("snowfall-12h=30 @陸上", UNKNOWN), ("snowfall-12h=30 @lowland", MET), ("snowfall-12h=30 @平野部", MET),
        ("snowfall-12h=30 @upland", NOT), ("snowfall-12h=30 @陸上 @山地", NOT), ("snowfall-12h=35", MET),
        ("snowfall-12h=99 @海上", NONE), ("snowfall-24h=99", UNKNOWN), ("snowfall=1", UNKNOWN),
    ],
    (ETAJIMA, "07"): [("significant-wave-height=2.5", MET), ("significant-wave-height=2.49", NOT)],  # 2.5m
    (FUJISATO, "07"): [("significant-wave-height=9", NONE)],  # blank
    (GOTO, "22"): [("snow-depth=200", NONE)],  # blank
    (OHDA, "20"): [  # 視程 陸上 100m 海上 500m
        ("visibility=100", MET), ("visibility=300", UNKNOWN), ("visibility=300 @海上", MET),
        ("visibility=300 @陸上", NOT), ("visibility=501", NOT), ("visibility=0", MET),
    ],
    (FUJISATO, "21"): [  # ①最小湿度 40% 実効湿度 65% ②実効湿度 70% 風速 10m/s以上
        ("min-humidity=40 effective-humidity=65", MET), ("effective-humidity=70 mean-wind-speed=10", MET),
        ("effective-humidity=71", NOT), ("min-humidity=41 effective-humidity=60", UNKNOWN),
        ("min-humidity=41 mean-wind-speed=9", NOT), ("min-humidity=10", UNKNOWN),
    ],
    (OHDA, "22"): [  # ①積雪の深さ100cm以上 ②積雪の深さ50cm以上あり次のいずれか 1 降雪の深さ30cm以上 2 最高気温が8℃以上 3 かなりの降雨
        ("snow-depth=100", MET), ("snow-depth=49", NOT), ("snow-depth=60", UNKNOWN), ("snow-depth=50 max-temperature=8", MET),
        ("snow-depth=50 snowfall=30", MET), ("snow-depth=60 snowfall=0 max-temperature=3", UNKNOWN),
        ("snow-depth=60 snowfall=0 max-temperature=3 considerable-rain=no", NOT), ("snow-depth=60 considerable-rain=yes", MET),
        ("snowfall=0 max-temperature=3 considerable-rain=no", UNKNOWN),
    ],
    (HIROGAWA, "22"): [  # 積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上又はかなりの降雨
        ("snow-depth=10 considerable-rain=yes", NOT), ("snow-depth=50 max-temperature=10", MET), ("considerable-rain=yes", UNKNOWN),
    ],
    (FUJISATO, "22"): [  # ①山沿いで24時間降雪の深さ40cm以上 ②積雪が50cm以上で、日平均気温5℃以上の日が継続
        ("snowfall-24h=40 @山沿い", MET), ("snowfall-24h=40 snow-depth=45", UNKNOWN), ("snowfall-24h=40 snow-depth=45 @平野部", NOT),
        ("snow-depth=50 mean-temperature=5", UNKNOWN), ("snow-depth=50 mean-temperature=5 some-time=yes", MET),
    ],
    (HIROGAWA, "23"): [  # 沿岸部で最低気温-4℃以下
        ("min-temperature=-4 @沿岸部", MET), ("min-temperature=-4 @coast", MET), ("min-temperature=-4", UNKNOWN),
        ("min-temperature=-4 @平地", UNKNOWN), ("min-temperature=-3", NOT), ("min-temperature=-9 @inland", NONE),
    ],
    (ETAJIMA, "23"): [  # 夏期:最高気温又は最低気温が平年より6℃以上低い 冬期:最低気温-4℃以下
        ("min-temperature=-4", UNKNOWN), ("min-temperature=-4 winter=yes", MET), ("min-temperature=-3 winter=yes", NOT),
        ("min-temperature=-3", UNKNOWN), ("min-temperature=-4 2027-01-15", MET), ("min-temperature=0 2027-01-15", NOT),
        ("min-temperature=-4 2026-11-30", UNKNOWN), ("min-temperature=-4 2027-03-01", UNKNOWN),
        ("max-temperature-anomaly=-6 summer=yes", MET), ("max-temperature-anomaly=-6 2026-08-01", MET),
        ("max-temperature-anomaly=6 min-temperature-anomaly=-5 夏期=yes", NOT), ("min-temperature=-6 summer=yes", UNKNOWN),
        ("summer=no winter=no", NOT), ("min-temperature=-4 winter=yes 2026-08-01", UNKNOWN),
    ],
    (FUJISATO, "23"): [  # 夏期:…平年より4~5℃以上低い日が数日以上続くとき 冬期:①最低気温-7℃以下 ②最低気温-5℃以下が数日続くとき
        ("summer=yes several-days=yes mean-temperature-anomaly=-5", MET), ("summer=yes mean-temperature-anomaly=-9 days=30", UNKNOWN),
        ("summer=yes several-days=yes min-temperature-anomaly=-4.5 max-temperature-anomaly=0 mean-temperature-anomaly=0", UNKNOWN),
        ("summer=yes several-days=yes min-temperature-anomaly=-4 max-temperature-anomaly=0 mean-temperature-anomaly=0", UNKNOWN),
        ("summer=yes min-temperature-anomaly=-3.9 max-temperature-anomaly=0 mean-temperature-anomaly=0", NOT),
        ("winter=yes min-temperature=-7", MET), ("winter=yes min-temperature=-6", UNKNOWN),
        ("winter=yes min-temperature=-6 several-days=no", NOT), ("winter=yes min-temperature=-5 several-days=yes", MET),
    ],
    (GOTO, "23"): [  # 夏期: 平年より平均気温が3℃以上低い日が3日続いた後、さらに2日以上続くと予想される場合
        ("summer=yes mean-temperature-anomaly=-3", UNKNOWN), ("summer=yes mean-temperature-anomaly=-3 days=2", NOT),
        ("summer=yes mean-temperature-anomaly=-3 days=3", UNKNOWN), ("summer=yes mean-temperature-anomaly=-3 days=5", MET),
    ],
    (GOTO, "24"): [  # 11月30日までの早霜、3月15日以降の晩霜 最低気温4℃以下
        ("min-temperature=4", UNKNOWN), ("min-temperature=5", NOT), ("min-temperature=4 2026-11-30", MET),
        ("min-temperature=4 2026-12-01", NOT), ("min-temperature=4 2027-03-14", NOT), ("min-temperature=4 2027-03-15", MET),
        ("min-temperature=4 2028-02-29", NOT), ("min-temperature=4 2027-06-10", UNKNOWN), ("min-temperature=4 late-frost=yes", MET),
    ],
    (OHDA, "24"): [  # 晩霜期 最低気温3℃以下
        ("min-temperature=3 2027-04-10", UNKNOWN), ("min-temperature=3 晩霜期=yes", MET), ("min-temperature=3 late-frost=no", NOT),
    ],
    (FUJISATO, "24"): [  # 早霜、晩霜期におおむね最低気温2℃以下
        ("late-frost=yes min-temperature=2", MET), ("late-frost=yes min-temperature=2.3", UNKNOWN), ("min-temperature=5", NOT),
        ("late-frost=no min-temperature=0", UNKNOWN),
    ],
    (FUJISATO, "25"): [  # 大雪注意報の条件下で気温が-2℃より高い場合; 大雪注意報 is 平野部 15cm, 山沿い 25cm
        ("temperature=-2", NOT), ("temperature=-1.9", UNKNOWN), ("temperature=-1.9 snowfall-12h=25", MET),
        ("temperature=0 snowfall-12h=20", UNKNOWN), ("temperature=0 snowfall-12h=20 @平野部", MET),
        ("temperature=0 snowfall-12h=20 @山沿い", NOT), ("snowfall-12h=14", NOT),
    ],
    (GOTO, "26"): [  # 大雪注意報・警報の条件下で、気温が-2℃~2℃ 湿度90%以上; 大雪注意報 is 3cm
        ("snowfall-12h=3 temperature=-2 humidity=90", MET), ("snowfall-12h=3 temperature=2 humidity=90", MET),
        ("temperature=2.1", NOT), ("snowfall-12h=2", NOT), ("snowfall-12h=3 temperature=0", UNKNOWN),
    ],
    (ETAJIMA, "26"): [  # 24時間降雪の深さ:平地10cm以上 山地30cm以上 気温:0℃~3℃
        ("snowfall-24h=10 temperature=0 @平地", MET), ("snowfall-24h=10 temperature=0", UNKNOWN),
        ("snowfall-24h=29 temperature=0 @山地", NOT), ("snowfall-24h=30 temperature=3", MET),
    ],
    (OHDA, "35"): [  # 中心気圧930hPa以下又は最大風速50m/s以上の台風と同程度の温帯低気圧により暴風が吹くと予想される場合
        ("central-pressure=920", UNKNOWN), ("central-pressure=950", UNKNOWN), ("central-pressure=931 max-wind-speed=49", NOT),
        ("central-pressure=930 typhoon-or-low=yes storm-blows=yes", MET),
    ],
    (OHDA, "14"): [("", UNKNOWN), ("lightning-damage=yes", MET), ("lightning-damage=no", NOT)],  # 落雷等により被害が予想される場合
    (OHDA, "03"): [("surface-water-index=0 runoff-index=0 mesh=52325400", UNKNOWN)],  # 別紙1-1 and 1-2, not loaded
    (OHDA, "48"): [("tide-level=0", UNKNOWN)],  # 別紙4
}
# fmt: on


@pytest.fixture(scope="module")
def editions(dataset):
    return {area: dataset.catalog.edition(dataset.catalog.find_area(area)) for area in AREAS}


@pytest.mark.parametrize(
    ("area", "code", "words", "verdict"), [(*key, *case) for key, cases in CASES.items() for case in cases]
)
def test_verdict(editions, area, code, words, verdict):
    assert compared(editions[area], words).result(code).verdict == verdict


@pytest.mark.parametrize("area", AREAS)
def test_nothing_is_decided_without_values(editions, area):
    results = compared(editions[area], "").results
    assert [result.code for result in results] == list(vocabulary.kinds())
    assert {result.verdict for result in results} == {UNKNOWN, NONE}
    assert all(result.reasons for result in results)


def test_a_result_gives_the_deciding_clause_and_jmas_text(editions):
    result = compared(editions[OHDA], "snow-depth=120 max-temperature=0").result("22")
    assert result.reasons == ("yes: snow depth is at least 100 cm [snow-depth=120]",)
    assert result.source_text[0].startswith("①積雪の深さ100cm以上の場合")
    assert (result.used, result.missing) == (("snow-depth", "max-temperature"), ())


@pytest.mark.parametrize(
    ("area", "code", "words", "missing"),
    [
        (OHDA, "22", "snow-depth=60 snowfall=0", {"max-temperature", "considerable-rain"}),
        (OHDA, "05", "mean-wind-speed=22", {"zone"}),
        (OHDA, "24", "min-temperature=0", {"late-frost"}),
        (GOTO, "24", "min-temperature=0", {"early-frost", "late-frost", "date"}),
        (GOTO, "25", "temperature=0 humidity=95", {"snowfall-12h"}),
    ],
)
def test_an_unknown_says_what_is_missing(editions, area, code, words, missing):
    assert set(compared(editions[area], words).result(code).missing) == missing


def test_a_form_can_be_made_from_an_areas_inputs(editions):
    entries = {entry.name: (entry.type, entry.unit) for entry in inputs(editions[OHDA])}
    assert entries["snowfall-12h"] == ("number", "cm")
    assert entries["considerable-rain"] == entries["late-frost"] == ("yes-no", "")
    assert zone_words(editions[OHDA]) == ["陸上", "海上", "平地", "山沿い"]


@pytest.mark.parametrize(
    "value", [20, 20.0, Decimal(20), "20", "２０", " +2e1 ", "20m/s", "２０ｍ／ｓ", "20 ㎧"]
)
def test_a_number_may_be_written_in_any_plain_way(dataset, value):
    report = check(dataset.catalog, "江田島市", {"mean-wind-speed": value}, zones=["陸上"])
    assert (report.area, report.as_of) == (ETAJIMA, datetime.date(2026, 5, 28))
    assert report.result("05").verdict == MET


@pytest.mark.parametrize("value", ["-5℃", "ー5", "−５ °C", "ｰ5度", "氷点下5度", "マイナス5"])
def test_a_minus_may_be_typed_as_a_japanese_keyboard_gives_it(editions, value):
    given = read_given(editions[OHDA], {"最低気温": value, "12時間降雪の深さ": "25㎝"}, [], None)
    assert given.numbers == {"min-temperature": -5, "snowfall-12h": 25}


@pytest.mark.parametrize(
    ("area", "words", "code", "needs"),
    [
        (ETAJIMA, "max-wind-speed=30", "05", ("mean-wind-speed",)),
        (OHDA, "temperature=-10", "23", ("min-temperature",)),
        (OHDA, "snow-depth=40", "06", ("snowfall-12h",)),
    ],
)
def test_a_near_miss_names_the_kind_and_what_it_needs(editions, area, words, code, needs):
    report = compared(editions[area], words)
    assert report.result(code).verdict == UNKNOWN
    assert {each.code: each.needs for each in report.near_misses}[code] == needs


def test_the_right_name_is_no_near_miss(editions):
    report = compared(editions[ETAJIMA], "mean-wind-speed=22 max-wind-speed=30")
    assert report.near_misses == ()


@pytest.mark.parametrize(("lat", "lon", "warned"), [(34.22, 132.45, False), (35.68, 139.77, True)])
def test_a_point_outside_the_area_is_warned_of(dataset, lat, lon, warned):
    report = check(dataset.catalog, ETAJIMA, {"lat": lat, "lon": lon})
    assert ["outside 江田島市" in text for text in report.warnings] == [True] * warned


def test_japanese_reasons_hold_no_raw_name(dataset):
    values = {"mean-wind-speed": 22, "with-snow": True, "summer": True, "days": 3, "several-days": False}
    for area in AREAS:
        report = check(dataset.catalog, area, values, language="ja")
        text = "".join(reason for result in report.results for reason in result.reasons)
        assert "［平均風速：22m/s］" in text
        assert not re.findall("[a-z]{4,}", text)


@pytest.mark.parametrize(
    ("values", "zones", "words"),
    [
        ({"mean-wind-speed": "20kt"}, [], "平均風速にはm/s単位"),
        ({"humidity": 101}, [], "湿度の値 101 はありえません"),
        ({"summer": True, "winter": True}, [], "夏期と冬期"),
        ({}, ["land", "sea"], "陸上と海上"),
    ],
)
def test_errors_are_in_the_language_asked_for(dataset, values, zones, words):
    with pytest.raises(KijunError, match=words):
        check(dataset.catalog, OHDA, values, zones=zones, language="ja")


def test_python_booleans_assert_a_clause(dataset):
    assert check(dataset.catalog, OHDA, {"lightning-damage": True}).result("14").verdict == MET


@pytest.mark.parametrize(
    ("values", "zones", "message"),
    [
        ({"mean-wind-sped": 1}, [], r"Did you mean mean-wind-speed\b"),
        ({"wind": 1}, [], "Did you mean .*mean-wind-speed"),
        ({"snowfall-12": 1}, [], "Did you mean snowfall-12h"),
        ({"withsnow": "yes"}, [], "Did you mean with-snow"),
        ({"mean-wind-speed": "20kt"}, [], r"needs a plain number \(in m/s\)"),
        ({"snow-depth": "1m"}, [], r"\(in cm\), not '1m'"),
        ({"visibility": "0.5km"}, [], r"\(in m\)"),
        ({"temperature": "50°F"}, [], "needs a plain number"),
        ({"temperature": "氷点下-5"}, [], "needs a plain number"),
        ({"runoff-index": "5m"}, [], "needs a plain number"),
        ({"mean-wind-speed": float("nan")}, [], "needs a plain number"),
        ({"mean-wind-speed": "inf"}, [], "needs a plain number"),
        ({"mean-wind-speed": True}, [], "needs a plain number"),
        ({"mean-wind-speed": "2²"}, [], "needs a plain number"),
        ({"mean-wind-speed": "①"}, [], "needs a plain number"),
        ({"mean-wind-speed": ""}, [], "has no value"),
        ({"mean-wind-speed": 10**5000}, [], "longer than 200"),
        ({"mean-wind-speed": -1}, [], "not possible"),
        ({"min-temperature": 273}, [], "not possible"),
        ({"humidity": 101}, [], "not possible"),
        ({"with-snow": "maybe"}, [], "needs yes or no"),
        ({"with-snow": "yes", "雪を伴う": "no"}, [], "given twice"),
        ({"summer": "yes", "winter": "yes"}, [], "cannot be both"),
        ({"lat": 34}, [], "give both"),
        ({"lat": 48, "lon": 2}, [], "outside Japan"),
        ({"mesh": "5132"}, [], "eight-digit code"),
        ({"mesh": "51322348", "lat": "35.681236", "lon": "139.767125"}, [], "is in the cell 53394611"),
        ({}, ["lnd"], "Did you mean land"),
        ({}, ["陸上", "海上"], "cannot be in both"),
        ({}, ["平地", "sea"], "cannot be in both"),
    ],
)
def test_what_cannot_be_used_is_refused(dataset, values, zones, message):
    with pytest.raises(KijunError, match=message):
        check(dataset.catalog, OHDA, values, zones=zones)


@pytest.mark.parametrize("name", ["江田嶋町", "Etajma"])
def test_a_misspelt_area_gets_a_suggestion(dataset, name):
    with pytest.raises(AreaError, match=r"Did you mean.*江田島市"):
        check(dataset.catalog, name, {})
