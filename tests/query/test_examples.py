"""Each example query, against values read from JMA's tables."""

import pytest

from kijun.query.examples import named_queries

FUJISATO, HIROGAWA, OHDA, ETAJIMA, GOTO = "0534600", "3036200", "3220500", "3421500", "4221100"
SAC, WD = "http://data.e-stat.go.jp/lod/sac/", "http://www.wikidata.org/entity/"
HIROSHIMA = [
    ("呉特別地域気象観測所", "67511"),
    ("広島地方気象台", "67437"),
    ("福山特別地域気象観測所", "67401"),
]

# fmt: off
EXPECTED = {
    "storm-warning-wind": ("zone value", [("陸上", "20"), ("海上", "25")]),
    "lowest-snow-thresholds": ("name zone cm", [
        ("五島市", None, "10"), ("広川町", "平地", "15"), ("江田島市", None, "20"), ("大田市", "平地", "25"),
        ("広川町", "山地", "30"), ("藤里町", "平野部", "35"), ("大田市", "山沿い", "35"), ("藤里町", "山沿い", "50"),
    ]),
    "land-and-sea-wind": ("code land sea", [
        (FUJISATO, "18", None), (HIROGAWA, "20", "25"), (OHDA, "20", "25"), (ETAJIMA, "20", "25"), (GOTO, "20", "20"),
    ]),
    "advisory-to-warning-gap": ("code advisory warning gap", [
        (GOTO, "2.5", "6", "3.5"), (HIROGAWA, "3", "6", "3"), (OHDA, "3", "6", "3"), (ETAJIMA, "1.5", "2.5", "1"),
    ]),
    "lead-times": ("kind minHours maxHours areas", [
        ("レベル４土砂災害危険警報", None, "2", "5"), ("レベル３土砂災害警報", "3", "6", "5"),
        ("レベル４高潮危険警報", "6", None, "4"), ("レベル３高潮警報", "12", None, "4"), ("レベル２高潮注意報", "18", None, "4"),
    ]),
    "blank-criteria": ("kind areas", [
        ("融雪注意報", "4"), ("着氷注意報", "3"), ("波浪警報", "1"), ("レベル３高潮警報", "1"), ("波浪注意報", "1"),
        ("レベル２高潮注意報", "1"), ("なだれ注意報", "1"), ("波浪特別警報", "1"), ("レベル５高潮特別警報", "1"),
        ("レベル４高潮危険警報", "1"),
    ]),
    "station-criteria": ("code kind value station amedas", [
        (FUJISATO, "低温注意報", "-7", "秋田地方気象台", "32402"), (FUJISATO, "低温注意報", "-5", "秋田地方気象台", "32402"),
        (HIROGAWA, "なだれ注意報", "10", "高野山(アメダス)", "65061"),
        (OHDA, "なだれ注意報", "8", "浜田特別地域気象観測所", "68376"), (OHDA, "低温注意報", "-4", "浜田特別地域気象観測所", "68376"),
        *[(ETAJIMA, *row, *station) for row in (("なだれ注意報", "10"), ("低温注意報", "-4"), ("霜注意報", "4")) for station in HIROSHIMA],
    ]),
    "areas-per-office": ("office areas", [(f"{city}地方気象台", "1") for city in ("和歌山", "広島", "松江", "秋田", "長崎")]),
    "frost-temperatures": ("code celsius", [(FUJISATO, "2"), (HIROGAWA, "3"), (OHDA, "3"), (ETAJIMA, "4"), (GOTO, "4")]),
    "snow-by-zone-class": ("class thresholds least most", [("lowland", "3", "15", "35"), ("upland", "3", "30", "50")]),
    "government-links": ("localGovernmentCode wholeMunicipality eStat wikidata", [
        ("053465", "yes", f"{SAC}C05346", f"{WD}Q1206039"), ("303623", "yes", f"{SAC}C30362", f"{WD}Q1345650"),
        ("322059", "yes", f"{SAC}C32205", f"{WD}Q384796"), ("342157", "yes", f"{SAC}C34215", f"{WD}Q865506"),
        ("422118", "yes", f"{SAC}C42211", f"{WD}Q201659"),
    ]),
    "vague-thresholds": ("code quantity value vagueTo", [
        *[(FUJISATO, f"{which}-temperature-anomaly", "-4", "-5") for which in ("max", "mean", "min")],
        (FUJISATO, "min-temperature", "2", None),
    ]),
    "editions": ("code asOf", [(code, "2026-05-28") for code in (FUJISATO, HIROGAWA, OHDA, ETAJIMA, GOTO)]),
}
# fmt: on


def answer(dataset, name, columns):
    rows = dataset.select(named_queries()[name].text)
    return [tuple(row[column].value if column in row else None for column in columns.split()) for row in rows]


@pytest.mark.parametrize("name", EXPECTED)
def test_answer(dataset, name):
    columns, rows = EXPECTED[name]
    assert answer(dataset, name, columns) == rows


def test_town_criteria_follow_the_table(dataset):
    rows = answer(dataset, "town-criteria", "kind status text")
    assert rows[0][0] == "レベル５大雨特別警報"
    assert ("乾燥注意報", "Structured", "最小湿度35%で実効湿度65%") in rows
    assert [kind for kind, status, _ in rows if status == "Blank"] == ["融雪注意報", "着氷注意報"]
    assert all("氾濫" in kind and text.endswith("別紙3") for kind, _, text in rows[-4:])
    assert len({kind for kind, _, _ in rows}) == 37


def test_every_query_is_tested_and_asks_its_question_in_both_languages():
    assert set(named_queries()) == {*EXPECTED, "town-criteria"}
    for query in named_queries().values():
        assert query.question["en"].endswith("?") and query.question["ja"].endswith("。")
