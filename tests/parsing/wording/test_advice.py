"""The advice on a wording that is not read. The wordings are synthetic, or from tests/cases/offices."""

import re

import pytest

from kijun import vocabulary
from kijun.parsing.advice import USUAL_FORMS, advise
from kijun.parsing.wording import read_restatement
from tests.parsing.wording.notation import KINDS, STATIONS, cases


def advice_on(row, wording, footnote=""):
    return advise(KINDS[row].code, wording, {"1": footnote} if footnote else {}, stations=STATIONS)


def test_a_wording_that_is_read_needs_no_advice():
    assert advice_on("強風", "12m/s") is None


@pytest.mark.parametrize(
    ("row", "wording", "words"),
    [
        ("強風", "最大瞬間風速20m/s", ("最大瞬間風速",)),
        ("強風", "13m/s(台風時20m/s、夜間16m/s)", ("台風時", "夜間")),
        ("低温", "低気温のため農作物に著しい被害が予想される場合", ("低気温のため",)),
        ("強風", "１２ｍ／ｓ　ｶﾞｽﾄ", ("ｶﾞｽﾄ",)),
        ("強風", "12m/s 15m/s", ()),
    ],
)
def test_unknown_words_are_whole_and_as_written(row, wording, words):
    assert advice_on(row, wording).unknown_words == words


@pytest.mark.parametrize(
    ("row", "wording", "suggestion"),
    [
        ("乾燥", "最小湿度30%以下＆実効湿度60%以下", "最小湿度30%以下かつ実効湿度60%以下"),
        ("着雪", "気温0℃付近で着氷性の雨が降る場合", "気温0℃付近で「着氷性の雨が降る」場合"),
        ("低温", "最低気温4℃以下 冬期", "冬期:最低気温4℃以下"),
        ("低温", "①夏期:最高気温15℃以下 ②最低気温5℃以下", "①夏期:最高気温15℃以下 ②夏期:最低気温5℃以下"),
        (
            "低温",
            "沿岸部で最低気温-4℃以下が2日続く 山沿いで-8℃以下",
            "沿岸部で最低気温-4℃以下が2日続く 山沿いで-8℃以下が2日続く",
        ),
        (
            "なだれ",
            "積雪50cm以上で最高気温10℃以上、又は降雪30cm以上",
            "①積雪50cm以上で最高気温10℃以上 ②降雪30cm以上",
        ),
        (
            "なだれ",
            "表層なだれ:降雪20cm以上で風速10m/s以上。または積雪70cm以上 全層なだれ:日降水量15mm以上",
            "①表層なだれ:降雪20cm以上で風速10m/s以上 ②表層なだれ:積雪70cm以上 ③全層なだれ:日降水量15mm以上",
        ),
    ],
)
def test_a_suggestion_is_the_plainest_form_that_works(row, wording, suggestion):
    advice = advice_on(row, wording)
    assert advice.suggestion == suggestion
    assert advice.what_to_write.en.startswith("Suggestion (not applied")
    assert advice.what_to_write.ja.startswith("言い換え案")


def test_a_clause_is_quoted_with_the_brackets_that_explain_it():
    first, second = "気温の変化の大きい場合(昇温)", "昇温率(+3℃/日)が大きいとき(ただし、0℃以上)"
    form = "①24時間降雪の深さが50cm以上あって{} ②積雪が100cm以上あって日平均気温5℃以上、又は{}"
    advice = advice_on("なだれ", form.format(first, second))
    assert advice.suggestion == form.format(f"「{first}」", f"「{second}」")


def test_a_footnote_is_written_into_the_cell():
    advice = advice_on("強風", "12m/s *1", "飛島(アメダス)の観測値は風向が南西~北西の場合17m/sを目安とする。")
    assert advice.unknown_words == ("風向が南西~北西",)
    assert advice.suggestion == "12m/s(ただし、飛島(アメダス)は「風向が南西~北西」の場合17m/s)"


@pytest.mark.parametrize(
    ("row", "wording"),
    [
        ("強風", "最大瞬間風速20m/s"),
        ("強風", "12m/s 暫定"),
        ("なだれ", "多雪地域で最高気温12℃以上"),
        ("なだれ", "積雪の深さ50cm以上あり前日又は当日の最高気温9℃以上"),
        ("大雪", "十二時間降雪の深さ二八センチ"),
        ("低温", "最低気温が氷点下で平地9℃以下、山地13℃以下"),
        ("着雪", "気温が-3℃より低くなく、大雪注意報の条件下にある場合"),
        ("着雪", "大雪・風雪注意報の条件下で気温-1℃~3℃"),
        ("風雪", "12m/s 雪を伴わない"),
        ("低温", "最低気温が-4℃以下の日が3日以内継続"),
        ("なだれ", "積雪50cm以上 最高気温10℃以上"),
    ],
)
def test_nothing_is_suggested_that_would_hide_a_word_or_guess_a_connective(row, wording):
    advice = advice_on(row, wording)
    assert advice.suggestion == ""
    assert advice.usual_form in advice.what_to_write.ja


def test_every_refused_wording_gets_japanese_and_any_suggestion_is_accepted():
    suggested = 0
    for case in cases("refused.tsv"):
        advice = advice_on(case["row"], case["wording"], case["footnote"])
        assert not re.search(r"\b[a-z]{4}", advice.reason.ja), advice.reason
        if advice.suggestion:
            suggested += 1
            place = {"basis": "", "zone": "", "area_name": "", "footnotes": {"1": case["footnote"]}}
            read_restatement(
                case["wording"], advice.suggestion, kind=KINDS[case["row"]], stations=STATIONS, **place
            )
    assert suggested >= 7


@pytest.mark.parametrize(
    ("phenomenon", "numbers"),
    {
        "wind": [12, 15],
        "snowstorm": [12, 15],
        "heavy-snow": [10, 20],
        "high-waves": [3],
        "storm-surge": [2],
        "dense-fog": [100, 500],
        "dry-air": [30, 60],
        "avalanche": [30, 50, 10],
        "low-temperature": [15, 2, 5],
        "frost": [3],
        "ice-accretion": [5, 8],
        "snow-accretion": [20, 2, 2],
        "snow-melting": [10, 30],
    }.items(),
)
def test_a_usual_form_is_read_once_it_has_numbers(phenomenon, numbers):
    kind = next(each for each in vocabulary.kinds().values() if each.phenomenon.notation == phenomenon)
    assert advise(kind.code, USUAL_FORMS[phenomenon].replace("○", "{}").format(*numbers)) is None
