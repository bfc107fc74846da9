import pytest

from kijun.errors import KijunError
from kijun.prose.reading import Outline, outline, plain_reading
from kijun.prose.rows import criteria_of
from tests.editions import ETAJIMA, FUJISATO, GOTO, HIROGAWA, bundled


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
    assert outline(condition(ETAJIMA, "21"), "en") == Outline(
        "all of these",
        (Outline("minimum humidity is at most 35%"), Outline("effective humidity is at most 65%")),
    )


def test_another_language_is_refused():
    with pytest.raises(KijunError, match="use en or ja"):
        plain_reading(condition(ETAJIMA, "21"), "fr")
