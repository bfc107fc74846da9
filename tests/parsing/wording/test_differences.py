"""A restatement must agree with every known word of the original. The wordings are synthetic."""

from pathlib import Path

import pytest

from kijun.parsing.wording import HeldBack, NotUnderstood, read_cell, read_restatement
from kijun.parsing.wording.lowering import any_of
from tests.parsing.wording import slips
from tests.parsing.wording.notation import KINDS, rows, written

FOOTNOTES = {
    "1": "気温は秋田地方気象台の値。",
    "2": "飛島(アメダス)の観測値は風向が南西~北西の場合17m/sを目安とする。",
    "3": "当分の間の扱い。",
    "4": "飛島(アメダス)の観測値は17m/sを目安とする。",
}
CASES = rows(Path(__file__).parents[2] / "cases" / "restatements.tsv")
# What the list of differences must say, for each of the reasons that restatements.tsv gives.
REASONS = {
    "the values changed places": "「40%」 has the quantity 「最小湿度」",
    "the comparator is reversed": "「2℃」 has the comparison 「以下」",
    "the zones changed places": "「-4℃」 has the zone 「平地」",
    "又は is not in the original": "requires both 「70cm」 and 「10℃」",
    "another quantity": "「20℃」 has the quantity 「最高気温」",
    "the season is dropped": "「2℃」 has the season 「晩霜期」",
    "an alternative is dropped": "has 「かなりの降雨」, and the restatement does not",
}


def place(row):
    return {"kind": KINDS[row], "basis": "", "zone": "", "area_name": "", "footnotes": FOOTNOTES}


def restate(row, original, restated, **more):
    readings = read_restatement(original, restated, **place(row), **more)
    return written(any_of(each.condition for each in readings))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["expected"])
def test_the_cases(case):
    arguments = case["row"], case["wording"], case["restatement"]
    verdict, _, reason = case["expected"].partition(": ")
    if verdict == "held":
        with pytest.raises(HeldBack, match=REASONS[reason]) as held:
            restate(*arguments)
        assert all("原文" in each.ja for each in held.value.differences)
        assert restate(*arguments, confirmed=True) == written(held.value.readings[0].condition)
    elif "judgement" in verdict:
        assert restate(*arguments) == '(snow-depth >= 60 & "雪庇の張り出しが顕著")'
    else:
        assert restate(*arguments) == "(min-humidity <= 30 & effective-humidity <= 55)"


@pytest.mark.parametrize(
    ("row", "original", "restated", "difference"),
    [
        (
            "なだれ",
            "斜面の積雪70cm以上又は最高気温10℃以上",
            "積雪70cm以上かつ最高気温10℃以上",
            "requires both",
        ),
        ("なだれ", "斜面で①積雪70cm以上②最高気温10℃以上", "積雪70cm以上かつ最高気温10℃以上", "requires both"),
        ("なだれ", "積雪70cm以上、そのうえ最高気温10℃以上", "積雪70cm以上又は最高気温10℃以上", "no 又は"),
        ("なだれ", "斜面の積雪70cm以上", "積雪70cm以上又はかなりの降雨", "adds 「かなりの降雨」"),
        ("なだれ", "積雪70cm以上で雪庇の張り出しが顕著なとき", "積雪70cm以上", "雪庇.*Keep such words"),
        ("なだれ", "積雪70cm以上又は雪庇の崩落", "積雪70cm以上", "雪庇.*Keep such words"),
        ("なだれ", "積雪70cm以上で雪庇が顕著", "積雪70cm以上又は「雪庇が顕著」", "requires both"),
        ("なだれ", "積雪70cm以上で雪庇がない", "積雪70cm以上かつ「雪庇」", "「ない」"),
        ("低温", "冷え込みで最低気温-4℃以下が数日続く", "最低気温-4℃以下", "duration 「数日」"),
        ("低温", "冷え込みで最低気温-4℃以下 *1", "最低気温-4℃以下", "秋田地方気象台"),
        ("低温", "冷え込みで最低気温-4℃以下 *3", "最低気温-4℃以下", r"has \*3"),
        ("低温", "冷え込みで最低気温-4℃以下", "最低気温-4℃以下 *1", r"adds the note \*1"),
        ("低温", "最低気温-4℃以下の冷え込み", "冬期:最低気温-4℃以下", "a season that"),
        ("低温", "冷夏で平均気温が平年より4℃以上低い", "平均気温4℃以下", "normal"),
        ("霜", "遅い冷え込み、4月10日以降 最低気温2℃以下", "4月10日まで 最低気温2℃以下", "4月10日から"),
        ("霜", "例年4月以降の晩霜", "4月までの晩霜", "4月から"),
        ("融雪", "雪どけで気温5℃以上かつ降水量10mm以上", "気温5℃以上かつ日降水量10mm以上", "period"),
        ("着雪", "べた雪、大雪注意報の条件下で気温-2℃以上", "大雪警報の条件下で気温-2℃以上", "大雪注意報"),
        ("融雪", "雪どけで日平均気温が前日より5℃以上上昇", "日平均気温5℃以上", "前日より"),
        ("乾燥", "フェーン現象により最小湿度30%以下", "最小湿度30%以下", "フェーン現象により"),
        ("波浪", "台風に伴う3m", "3m", "台風に伴う"),
        ("強風", "12m/s(北西の風は15m/s)", "陸上 12m/s 海上 15m/s", "北西の風"),
        ("着雪", "北よりの風で気温2℃以下", "気温2℃以下", "北よりの風"),
        ("強風", "12m/s *2", "12m/s(飛島(アメダス)は17m/s)", "風向"),
        ("強風", "12m/s *2", "12m/s(酒田(アメダス)は「風向が南西~北西」の場合17m/s)", "飛島"),
        ("強風", "12m/s *2", "12m/s(飛島(アメダス)は17m/s)かつ「風向が南西~北西」", "proviso"),
        ("強風", "目安は陸上 12m/s 海上 15m/s *4", "陸上 12m/s(飛島(アメダス)は17m/s) 海上 15m/s", r"\*4"),
    ],
)
def test_a_slip_is_held_back(row, original, restated, difference):
    with pytest.raises(HeldBack, match=difference):
        restate(row, original, restated)


@pytest.mark.parametrize(
    ("row", "original", "restated"),
    [
        (
            "低温",
            "平地では最低気温-4℃以下、山地では-8℃以下まで冷え込むとき",
            "山地 最低気温-8℃以下 平地 最低気温-4℃以下",
        ),
        ("低温", "冷害のおそれ、夏期の最高気温20℃以下", "夏季:最高気温20℃以下"),
        ("低温", "冷え込みで最低気温-4℃以下 *1", "秋田地方気象台で最低気温-4℃以下"),
        ("低温", "冬場に最低気温-4℃以下", "冬期:最低気温-4℃以下"),
        ("低温", "冷え込みが厳しいとき、すなわち最低気温-4℃以下", "最低気温-4℃以下"),
        ("低温", "最低気温 − 4℃以下", "最低気温-4℃以下"),
        ("霜", "晩霜期、農作物の生育を見ながら最低気温2℃以下で発表", "晩霜期に最低気温2℃以下"),
        ("霜", "最低気温2℃以下で発表するのは4月から5月", "4月~5月 最低気温2℃以下"),
        (
            "強風",
            "12m/s、金沢地方気象台は南西の風なら15m/s",
            "12m/s ただし、金沢地方気象台は「南西の風」の場合15m/s",
        ),
        ("霜", "農作物の生育を考慮し最低気温3℃以下", "最低気温3℃以下かつ「農作物の生育を考慮」"),
        ("乾燥", "フェーン現象により最小湿度30%以下", "「フェーン現象」かつ最小湿度30%以下"),
        ("強風", "12m/s(北西の風は15m/s)", "12m/sかつ「北西の風は15m/s」"),
        ("風雪", "雪まじりの風が12m/s", "12m/s 雪を伴う"),
        ("乾燥", "実効湿度は60%を割り、最小湿度も30%を割るころ", "最小湿度30%で実効湿度60%"),
        ("濃霧", "見通しが0.5km以下", "視程0.5km以下"),
        (
            "なだれ",
            "積雪の深さ70cm以上の斜面があり、しかも最高気温10℃以上",
            "最高気温10℃以上かつ積雪70cm以上",
        ),
        (
            "なだれ",
            "積雪の深さ60cm以上の斜面で最高気温8℃以上又はかなりの降雨",
            "①積雪60cm以上で最高気温8℃以上 ②積雪60cm以上でかなりの降雨",
        ),
        ("なだれ", "積雪70cm以上又は雪庇の崩落", "積雪70cm以上又は「雪庇の崩落」"),
        ("なだれ", "雪庇が3日で2倍に育つとき", "「雪庇が3日で2倍に育つとき」"),
        ("なだれ", "いわゆる「雪庇」が育つとき", "「いわゆる「雪庇」が育つ」"),
    ],
)
def test_a_right_restatement_is_applied(row, original, restated):
    assert restate(row, original, restated) == restate(row, restated, restated, confirmed=True)


@pytest.mark.parametrize(
    ("restated", "reason"),
    [
        ("積雪70cm以上かつ「雪庇が巨大」", "not a phrase of the original"),
        ("積雪70cm以上かつ「、」", "not a phrase of the original"),
        ("積雪70cm以上かつ「雪庇が顕著", "unknown words"),
        ("積雪 山地は「雪庇が顕著」の場合70cm以上", "not in one clear exception"),
        ("積雪80cm以上かつ「雪庇が顕著」", "changes the numbers"),
    ],
)
def test_confirming_does_not_lift_a_refusal(restated, reason):
    with pytest.raises(NotUnderstood, match=reason):
        restate("なだれ", "積雪70cm以上で、雪庇が顕著", restated, confirmed=True)


def test_a_cell_of_jmas_cannot_have_a_phrase():
    with pytest.raises(NotUnderstood, match="unknown words"):
        read_cell("積雪70cm以上かつ「雪庇が顕著」", **place("なだれ"))


def test_a_cell_that_is_read_is_never_held_as_its_own_restatement():
    cells = [(text, place) for text, place in slips.sample(800) if slips.meaning_of(text, place)]
    assert len(cells) > 300
    assert [text for text, place in cells if not slips.is_applied(text, text, place)] == []


def test_seeded_slips_are_held_back():
    made, through, held = slips.measure(slips.sample(150))
    assert made.total() > 300
    assert (through, held) == ([], [])
