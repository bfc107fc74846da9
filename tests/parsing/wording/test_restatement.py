"""A person's restatement must have just the numbers of the original. The wordings are synthetic."""

import pytest

from kijun.parsing.wording import NotUnderstood, read_restatement
from kijun.parsing.wording.lowering import any_of
from tests.parsing.wording.notation import KINDS, written

FOOTNOTES = {"1": "岬の観測所では25m/sとする。"}


def restate(row, original, restated):
    place = {"kind": KINDS[row], "basis": "", "zone": "", "area_name": "", "footnotes": FOOTNOTES}
    return written(any_of(each.condition for each in read_restatement(original, restated, **place)))


@pytest.mark.parametrize(
    ("row", "original", "restated", "tree"),
    [
        ("強風", "風が毎秒１２．０メートルを記録", "12m/s", "mean-wind-speed >= 12"),
        ("低温", "朝の冷え込みが氷点下4度", "最低気温-4℃以下", "min-temperature <= -4"),
        ("着雪", "氷点下3℃~5℃", "気温-5℃~-3℃", "(temperature >= -5 & temperature <= -3)"),
        (
            "なだれ",
            "積雪50cmで 1 新雪30cm 2 日最高10℃",
            "①積雪50cm以上で降雪30cm以上 ②積雪50cm以上で最高気温10℃以上",
            "((snow-depth >= 50 & snowfall >= 30) | (snow-depth >= 50 & max-temperature >= 10))",
        ),
        (
            "強風",
            "12m/s *1",
            "12m/s(室戸岬(アメダス)は25m/s)",
            "mean-wind-speed >= 12 except[mean-wind-speed >= 25 at 室戸岬(アメダス)]",
        ),
    ],
)
def test_a_restatement_with_the_same_numbers_is_read(row, original, restated, tree):
    assert restate(row, original, restated) == tree


@pytest.mark.parametrize(
    ("row", "original", "restated", "reason"),
    [
        ("強風", "風が12m/s", "13m/s", "lacks 12m/s and adds 13m/s"),
        ("強風", "おかは12m/s、うみは15m/s", "陸上 12m/s", "lacks 15m/s"),
        ("強風", "おかは12m/s、うみは12m/s", "陸上 12m/s", "lacks 12m/s"),
        ("強風", "風が12m/s", "陸上 12m/s 海上 15m/s", "adds 15m/s"),
        ("強風", "12m/s *1", "12m/s", "lacks 25m/s"),
        ("低温", "冷え込みが氷点下4度", "最低気温4℃以下", "lacks -4℃ and adds 4℃"),
        ("大雪", "12時間で24cm", "24時間降雪の深さ12cm", "lacks 12時間, 24cm"),
        ("低温", "冷え込みが三日続き-4℃", "最低気温-4℃以下", "lacks 3日"),
        ("低温", "冷え込みが-4℃", "最低気温-4℃以下が三日続く", "adds 3日"),
        ("強風", "風が12m/s", "風が12m/s", "unknown words"),
    ],
)
def test_any_other_is_refused(row, original, restated, reason):
    with pytest.raises(NotUnderstood, match=reason):
        restate(row, original, restated)
