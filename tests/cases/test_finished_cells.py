"""Finishes the five unread cells of the synthetic offices' tables, and checks them against offices.tsv."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from kijun.model.conditions import Threshold, walk
from kijun.model.tables import Restatement, Status
from kijun.parsing.criteria import restated
from kijun.parsing.files import read_tables
from tests.editions import compared, with_rows

YAMAGATA, KANAZAWA, NAGANO, GIFU = "0620400", "1720100", "2021300", "2120300"
RESTATEMENTS = {
    (YAMAGATA, "15"): "12m/s(飛島(アメダス)は「風向が南西~北西」の場合17m/s)",
    (YAMAGATA, "13"): "12m/s(飛島(アメダス)は「風向が南西~北西」の場合17m/s) 雪を伴う",
    (KANAZAWA, "22"): (
        "①24時間降雪の深さが50cm以上あって「気温の変化の大きい場合(昇温)」 "
        "②積雪が100cm以上あって昇温率+3℃/日以上かつ気温0℃以上 "
        "③積雪が100cm以上あって金沢地方気象台の日平均気温5℃以上"
    ),
    (NAGANO, "22"): (
        "1.表層なだれ:積雪が50cm以上あって、降雪の深さ20cm以上で風速10m/s以上 "
        "2.表層なだれ:積雪が70cm以上あって、降雪の深さ30cm以上 "
        "3.全層なだれ:積雪が70cm以上あって、最高気温が平年より5℃以上高い、または日降水量が15mm以上"
    ),
    (GIFU, "23"): "①「低気温のため農作物に著しい被害が予想される」 ②冬期:最低気温-14℃以下",
}


@cache
def finished(area, kind):
    """The criteria that the restatement gives. It is not confirmed."""
    (table,) = read_tables(Path(__file__).parent / "offices" / f"{area}.txt", None)
    (cell,) = [each for each in table.criteria if each.kind == kind and each.status is Status.TEXT_ONLY]
    return restated(table, cell, Restatement(RESTATEMENTS[area, kind]))


def verdict(criteria, words):
    report = compared(with_rows(*criteria), words)
    return next(each.verdict.value for each in report.results if each.code == criteria[0].kind)


@pytest.mark.parametrize(
    ("area", "kind", "stations"),
    [
        (YAMAGATA, "15", {"飛島(アメダス)"}),
        (YAMAGATA, "13", {"飛島(アメダス)"}),
        (KANAZAWA, "22", {"金沢地方気象台"}),
    ],
)
def test_every_station_is_kept(area, kind, stations):
    (criterion,) = finished(area, kind)
    limits = [node for node in walk(criterion.condition) if isinstance(node, Threshold)]
    assert {name for limit in limits for name in limit.stations} == stations


FROM_THERE = "風向が南西~北西の場合を除く=no"
FROM_ELSEWHERE = "風向が南西~北西の場合を除く=yes"
WARMING = "気温の変化の大きい場合(昇温)"
MILD = "snow-depth=100 snowfall-24h=0"
CALM = "snowfall=0 rainfall-24h=0 max-temperature-anomaly=0"


@pytest.mark.parametrize(
    ("area", "kind", "words", "expected"),
    [
        # On land 12m/s, but at 飛島 17m/s if the wind is from the south-west to the north-west.
        (YAMAGATA, "15", "@陸上 @飛島(アメダス) mean-wind-speed=11", "not-met"),
        (YAMAGATA, "15", "@陸上 @飛島(アメダス) mean-wind-speed=14", "unknown"),
        (YAMAGATA, "15", f"@陸上 @飛島(アメダス) mean-wind-speed=14 {FROM_THERE}", "not-met"),
        (YAMAGATA, "15", f"@陸上 @飛島(アメダス) mean-wind-speed=14 {FROM_ELSEWHERE}", "met"),
        (YAMAGATA, "15", "@陸上 @飛島(アメダス) mean-wind-speed=17", "met"),
        (YAMAGATA, "13", "@陸上 @飛島(アメダス) mean-wind-speed=14 雪を伴う=yes", "unknown"),
        (YAMAGATA, "13", "@陸上 @飛島(アメダス) mean-wind-speed=17 雪を伴う=yes", "met"),
        (YAMAGATA, "13", "@陸上 @飛島(アメダス) mean-wind-speed=17 雪を伴う=no", "not-met"),
        (KANAZAWA, "22", "snow-depth=60 snowfall-24h=50", "unknown"),
        (KANAZAWA, "22", f"snow-depth=60 snowfall-24h=50 {WARMING}=yes", "met"),
        (KANAZAWA, "22", "snow-depth=60 snowfall-24h=49", "not-met"),
        (KANAZAWA, "22", f"{MILD} mean-temperature=5", "met"),
        (KANAZAWA, "22", f"{MILD} mean-temperature=1 warming-rate=8 temperature=1", "met"),
        (KANAZAWA, "22", f"{MILD} mean-temperature=-1 warming-rate=8 temperature=-1", "not-met"),
        (NAGANO, "22", "snow-depth=50 snowfall=20 mean-wind-speed=10", "met"),
        (NAGANO, "22", "snow-depth=69 snowfall=30 mean-wind-speed=9", "not-met"),
        (NAGANO, "22", "snow-depth=70 snowfall=30", "met"),
        (NAGANO, "22", "snow-depth=70 rainfall-24h=15", "met"),
        (NAGANO, "22", "snow-depth=70 max-temperature-anomaly=5", "met"),
        (NAGANO, "22", f"snow-depth=70 {CALM}", "not-met"),
        (GIFU, "23", "冬期=yes min-temperature=-14", "met"),
        (GIFU, "23", "冬期=yes min-temperature=-13", "unknown"),
        (GIFU, "23", "冬期=no 低気温のため農作物に著しい被害が予想される=yes", "met"),
        (GIFU, "23", "冬期=no 低気温のため農作物に著しい被害が予想される=no", "not-met"),
    ],
)
def test_the_verdicts_are_those_of_the_cells_meanings(area, kind, words, expected):
    assert verdict(finished(area, kind), words) == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("mean-wind-speed=9", "not-met"),
        ("mean-wind-speed=10", "unknown"),
        ("mean-wind-speed=10 北風=yes", "met"),
        ("mean-wind-speed=10 北風=no", "not-met"),
        ("mean-wind-speed=12 北風=no", "met"),
    ],
)
def test_a_proviso_may_also_lower_the_threshold(words, expected):
    (table,) = read_tables(Path(__file__).parent / "offices" / f"{YAMAGATA}.txt", None)
    cell = next(each for each in table.criteria if each.kind == "15")
    cell = replace(cell, source_text="12m/s、飛島(アメダス)は北風なら10m/s", footnotes=())
    criteria = restated(table, cell, Restatement("12m/s(飛島(アメダス)は「北風」の場合10m/s)"))
    assert verdict(criteria, f"@陸上 @飛島(アメダス) {words}") == expected
