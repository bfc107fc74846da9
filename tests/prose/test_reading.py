from dataclasses import replace
from decimal import Decimal

import pytest

from kijun.errors import KijunError
from kijun.model.conditions import AllOf, AnyOf, Comparator, Persistence, Season, Threshold, Unread
from kijun.model.tables import Restatement
from kijun.prose.reading import ReadingLine, outline, plain_reading
from kijun.prose.rows import criteria_of, rows_of
from tests.editions import ETAJIMA, FUJISATO, GOTO, HIROGAWA, bundled, row, with_rows


def condition(area, code):
    return criteria_of(bundled(area).table, code)[0].condition


# fmt: off
@pytest.mark.parametrize(
    ("area", "code", "language", "reading"),
    [
        (ETAJIMA, "02", "en", "mean wind speed in 陸上 (land) is at least 20 m/s and with snow (a forecaster's judgement)"),
        (ETAJIMA, "02", "ja", "陸上で平均風速が20m/s以上、かつ「雪を伴う」"),
        (HIROGAWA, "22", "en", "snow depth is at least 50 cm and [maximum temperature, measured at 高野山(アメダス), is at least 10 ℃ or considerable rain (a forecaster's judgement)]"),
        (FUJISATO, "25", "en", "the criteria for the Heavy Snow Advisory hold and temperature is above -2 ℃"),
        (FUJISATO, "25", "ja", "大雪注意報の基準を満たす、かつ気温が-2℃より高い"),
        (GOTO, "24", "ja", "早霜期（11月30日まで）又は晩霜期（3月15日以降）：最低気温が4℃以下"),
    ],
)
def test_reading(area, code, language, reading):
    assert plain_reading(condition(area, code), language) == reading
# fmt: on


@pytest.mark.parametrize(
    ("code", "language", "words"),
    [("23", "en", "-4 to -5 ℃"), ("23", "en", "数日"), ("24", "en", "roughly 2"), ("24", "ja", "おおむね2℃")],
)
def test_what_is_vague_stays_vague(code, language, words):
    assert words in plain_reading(condition(FUJISATO, code), language)


def test_an_outline_has_a_comparison_to_a_line():
    assert outline(condition(ETAJIMA, "21"), "en") == ReadingLine(
        "all of these",
        (ReadingLine("minimum humidity is at most 35%"), ReadingLine("effective humidity is at most 65%")),
    )


def test_another_language_is_refused():
    with pytest.raises(KijunError, match="use en or ja"):
        plain_reading(condition(ETAJIMA, "21"), "fr")


COLD = Threshold("temperature", Comparator.AT_MOST, Decimal(0))
NEAR = replace(COLD, approximate=True, near=True)


@pytest.mark.parametrize(
    ("tree", "english", "japanese"),
    [
        (
            AllOf((replace(NEAR, comparator=Comparator.AT_LEAST), NEAR)),
            "temperature is near 0 ℃",
            "気温が0℃付近",
        ),
        (
            AnyOf((COLD, Unread("合成"))),
            "temperature is at most 0 ℃ or “合成” (not read)",
            "気温が0℃以下、又は「合成」（未読）",
        ),
        (
            replace(COLD, seasons=(Season(start=(4, 1), approximate=True),)),
            "roughly from 1 Apr: temperature is at most 0 ℃",
            "おおむね4月1日以降：気温が0℃以下",
        ),
        (
            replace(COLD, persistence=Persistence(days=2, uncertain=True)),
            "temperature is at most 0 ℃, perhaps also for 2 days or more (the wording leaves that open)",
            "気温が0℃以下の状態が2日以上続く（この条件にも掛かるかは不明）",
        ),
    ],
)
def test_what_is_uncertain_says_so(tree, english, japanese):
    assert (plain_reading(tree, "en"), plain_reading(tree, "ja")) == (english, japanese)


def test_near_is_one_line_of_an_outline():
    tree = AllOf((replace(NEAR, comparator=Comparator.AT_LEAST), NEAR))
    assert outline(tree, "en") == ReadingLine("temperature is near 0 ℃")


def test_a_row_says_that_it_was_read_in_part_or_restated():
    partial = replace(row("23", None), partial_condition=AnyOf((COLD, Unread("合成"))))
    restated = replace(row("23", COLD), restatement=Restatement("気温0℃以下", "防災課"))
    first, second = rows_of(with_rows(partial, restated).table, "23", (), "en")
    assert "at most 0 ℃" in first.reading and first.notes[0].startswith("read in part")
    assert second.notes == ("read from a restatement by 防災課: “気温0℃以下”",)
