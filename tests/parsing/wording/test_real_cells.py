"""JMA's five bundled tables, and real cells of other municipalities, each with the tree that its words give."""

from functools import cache
from pathlib import Path

import pytest

from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.parsing.wording.notation import rows, tree, written

TABLES = Path(__file__).parents[3] / "data" / "tables"
HIROSHIMA = "呉特別地域気象観測所+広島地方気象台+福山特別地域気象観測所"
STORM = '(central-pressure <= 930 | max-wind-speed >= 50) & "台風や同程度の温帯低気圧により"'
MORE_RAIN = '"さらに激しい雨が降り続く"'
NEAR_ZERO = "temperature >= -2 & temperature <= 2"


@cache
def criteria(name):
    ((table,),) = map(read_tables, TABLES.glob(f"*-{name}.txt"))
    return table.criteria


@pytest.mark.parametrize("name", ["fujisato", "hirogawa", "ohda", "etajima", "goto"])
def test_every_cell_with_words_is_structured(name):
    assert {criterion.status for criterion in criteria(name) if criterion.source_text} == {Status.STRUCTURED}


# fmt: off
BUNDLED = [
    ("fujisato", "33", [f"(annex 1-1 surface-water-index of 33 cells ~30 & {MORE_RAIN})", f"(annex 1-2 runoff-index of 33 cells ~20 & {MORE_RAIN})"]),
    ("fujisato", "39", [f"(annex 2-1 rainfall+soil-water-index of 39 cells ~10 & {MORE_RAIN})"]),
    ("fujisato", "35", [f'({STORM} & "暴風が吹く")']),
    ("fujisato", "32", [f'({STORM} & "雪を伴う暴風が吹く")']),
    ("fujisato", "36", ['("府県程度の広がり" & snow-depth-return-period >= 50 & "その後も警報級の降雪" for[~1d])']),
    ("fujisato", "43", ["annex 1-1 surface-water-index of 43 within 1-3", "annex 1-2 runoff-index of 43 within 1-4"]),
    ("fujisato", "49", ["annex 2-2 rainfall+soil-water-index of 49 lead ~..2h"]),
    ("fujisato", "09", ["annex 2-2 rainfall+soil-water-index of 49 lead ~3..6h"]),
    ("fujisato", "03", ["annex 1-1 surface-water-index of 03", "annex 1-2 runoff-index of 03", "annex 1-2 runoff-index+surface-water-index of 03"]),
    ("fujisato", "02", ['(mean-wind-speed >= 18 & "雪を伴う")']),
    ("fujisato", "06", ["snowfall-12h >= 35 @平野部", "snowfall-12h >= 50 @山沿い"]),
    ("fujisato", "14", ['"落雷等により被害が予想される"']),
    ("fujisato", "17", ['"融雪により被害が予想される"']),
    ("fujisato", "20", ["visibility <= 100"]),
    ("fujisato", "21", ["((min-humidity <= 40 & effective-humidity <= 65) | (effective-humidity <= 70 & mean-wind-speed >= 10))"]),
    ("fujisato", "22", ["(snowfall-24h >= 40 @山沿い | (snow-depth >= 50 & mean-temperature >= 5 for[継続]))"]),
    ("fujisato", "23", ["((max-temperature-anomaly <= -4..-5 | min-temperature-anomaly <= -4..-5 | mean-temperature-anomaly <= -4..-5) in[夏期] for[数日] | (min-temperature <= -7 at 秋田地方気象台 | min-temperature <= -5 at 秋田地方気象台 for[数日]) in[冬期])"]),
    ("fujisato", "24", ["min-temperature <= ~2 in[早霜期, 晩霜期] #早霜期は農作物の生育を考慮し実施する"]),
    ("fujisato", "25", ["(while[12] & temperature > -2)"]),
    ("fujisato", "26", ["(while[12] & temperature > -2)"]),
    ("fujisato", "VXKO-51", ["annex 3"]),
    ("hirogawa", "38", ["annex 4 tide-level+water-level of 38"]),
    ("hirogawa", "48", ["annex 4 tide-level+water-level of 48 lead ~6..h"]),
    ("hirogawa", "08", ["annex 4 tide-level+water-level of 48 lead ~12..h"]),
    ("hirogawa", "19", ["annex 4 tide-level+water-level of 48 lead ~18..h"]),
    ("hirogawa", "37", [f'({STORM} & "高波になる")']),
    ("hirogawa", "07", ["significant-wave-height >= 6"]),
    ("hirogawa", "21", ["(min-humidity <= 35 & effective-humidity <= 60)"]),
    ("hirogawa", "22", ['(snow-depth >= 50 & (max-temperature >= 10 at 高野山(アメダス) | "かなりの降雨"))']),
    ("hirogawa", "23", ["min-temperature <= -4 @沿岸部"]),
    ("hirogawa", "24", ["min-temperature <= 3 in[晩霜期]"]),
    ("hirogawa", "26", [f"((snowfall-24h >= 20 @平地 | snowfall-24h >= 40 @山地) & {NEAR_ZERO})"]),
    ("ohda", "22", ['(snow-depth >= 100 | (snow-depth >= 50 & (snowfall >= 30 | max-temperature >= 8 at 浜田特別地域気象観測所 | "かなりの降雨")))']),
    ("ohda", "23", ["min-temperature <= -4 at 浜田特別地域気象観測所"]),
    ("ohda", "26", ["(snowfall-12h >= 15 & temperature >= -2 & temperature <= 1)"]),
    ("etajima", "05", ["mean-wind-speed >= 20 @陸上", "mean-wind-speed >= 25 @海上"]),
    ("etajima", "13", ['(mean-wind-speed >= 12 @陸上 & "雪を伴う" @陸上)', '(mean-wind-speed >= 15 @海上 & "雪を伴う" @海上)']),
    ("etajima", "20", ["visibility <= 100 @陸上", "visibility <= 500 @海上"]),
    ("etajima", "22", [f"(snowfall >= 40 | (snow-depth >= 50 & max-temperature >= 10 at {HIROSHIMA}))"]),
    ("etajima", "23", [f"((max-temperature-anomaly <= -6 | min-temperature-anomaly <= -6) in[夏期] | min-temperature <= -4 at {HIROSHIMA} in[冬期])"]),
    ("etajima", "24", [f"min-temperature <= 4 at {HIROSHIMA} in[晩霜期]"]),
    ("etajima", "26", ["((snowfall-24h >= 10 @平地 | snowfall-24h >= 30 @山地) & temperature >= 0 & temperature <= 3)"]),
    ("goto", "23", ["(mean-temperature-anomaly <= -3 in[夏期] for[3d+2d] | min-temperature <= -3 in[冬期])"]),
    ("goto", "24", ["min-temperature <= 4 in[早霜期 ..11-30, 晩霜期 03-15..]"]),
    ("goto", "25", [f"(while[06 12] & {NEAR_ZERO} & humidity >= 90)"]),
]

# By the place and phenomenon of a row of jma/wordings.tsv, which has the words.
OTHERS = {
    ("根室市", "風雪"): '((mean-wind-speed >= 10 @陸上 except[mean-wind-speed >= 13 @陸上 at 根室, mean-wind-speed >= 13 @陸上 at 納沙布] | mean-wind-speed >= 15 @海上) & "雪による視程障害を伴う")',
    ("根室市", "強風"): "(mean-wind-speed >= 12 @陸上 except[mean-wind-speed >= 15 @陸上 at 根室, mean-wind-speed >= 15 @陸上 at 納沙布] | mean-wind-speed >= 15 @海上)",
    ("根室市", "波浪"): "significant-wave-height >= 3",
    ("根室市", "高潮"): "tide-level >= 0.7",
    ("根室市", "大雪"): "snowfall-12h >= 25",
    ("根室市", "乾燥"): "(min-humidity <= 30 & effective-humidity <= 60)",
    ("根室市", "濃霧"): "visibility <= 200",
    ("根室市", "霜"): "min-temperature <= 3",
    ("根室市", "なだれ"): "(snowfall-24h >= 30 | (snow-depth >= 50 & mean-temperature >= 5))",
    ("根室市", "低温"): "max-temperature-anomaly <= -8 in[04-01..10-31] for[2d]",
    ("大山町", "濃霧"): "(visibility <= 100 @陸上 | visibility <= 500 @海上)",
    ("岐阜県", "暴風雪"): '(mean-wind-speed >= 17 & "雪を伴う")',
    ("札幌市", "なだれ"): "(snowfall-24h >= 30 | (snow-depth >= 50 & mean-temperature >= 5))",
    ("新潟市", "なだれ"): '((snowfall-24h >= 50 & "気温の変化が大きい") | (snow-depth >= 50 & (max-temperature >= 8 | rainfall-24h >= 20)))',
    ("大阪市", "なだれ"): '((snow-depth >= 20 & snowfall >= 30) | (snow-depth >= 50 & (max-temperature >= 10 at 大阪管区気象台 | "かなりの降雨")))',
    ("札幌市", "着雪"): '((temperature >= ~0 & temperature <= ~0) for[数時間?] & "強度並以上の雪" for[数時間])',
    ("東京23区", "着雪"): f"(while[06] & {NEAR_ZERO})",
    ("名古屋市", "着雪"): '"著しい着氷(雪)"',
    ("大阪市", "着雪"): f"((snowfall-24h >= 20 @平地 | snowfall-24h >= 40 @山地) & {NEAR_ZERO})",
    ("福岡市", "着雪"): f"(while[06 12] & {NEAR_ZERO} & humidity >= 90)",
    ("札幌市", "大雪"): "(snowfall-12h >= 20 @平地 | snowfall-12h >= 30 @山地)",
    ("新潟市", "大雪"): "snowfall-6h >= 15",
    ("札幌市", "風雪"): '(mean-wind-speed >= 11 except[mean-wind-speed >= 13 at 札幌地方気象台] & "雪による視程障害を伴う")',
    ("札幌", "大雪"): "(snowfall-12h >= 20 @平地 | snowfall-12h >= 30 @山間部)",
    ("千代田区、八王子市", "霜"): "min-temperature <= 2 in[04-10..05-15]",
    ("大島町", "霜"): "min-temperature <= 3 in[早霜期, 晩霜期]",
    ("福岡県", "霜"): "min-temperature <= 3 in[早霜期 ..11-20, 晩霜期 03-15..]",
    ("東京", "低温"): "(temperature-anomaly <= -5 in[夏期] for[3d+2d] | temperature <= -7 except[temperature <= -9 @多摩西部] in[冬期])",
    ("高知市", "強風"): "mean-wind-speed >= 12 @陸上",
}
# fmt: on


@pytest.mark.parametrize(
    ("name", "code", "trees"), BUNDLED, ids=[f"{name}-{code}" for name, code, _ in BUNDLED]
)
def test_a_bundled_cell_has_its_tree(name, code, trees):
    assert [written(criterion.condition) for criterion in criteria(name) if criterion.kind == code] == trees


def test_the_cells_of_other_municipalities_have_their_trees(shared):
    found = {}
    *cells, footnote = rows(shared / "jma" / "wordings.tsv")
    for cell in cells:
        row = cell["phenomenon"].replace("高潮", "レベル2高潮")
        found[cell["place"].split()[0], cell["phenomenon"]] = written(tree(row, cell["criterion"]))
    assert found == OTHERS

    # The footnote's own row is not known, so it is put on a made-up one.
    guided = tree("強風", "12m/s ※1", footnote=footnote["criterion"].removeprefix("※1"))
    assert written(guided) == "mean-wind-speed >= 12 except[mean-wind-speed >= 15 at 金沢地方気象台]"
