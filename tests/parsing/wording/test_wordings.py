"""Each row of the three files of wordings beside this one, and what a cell's context adds."""

import pytest

from kijun.model.conditions import Comparator
from kijun.parsing.wording import UNKNOWN, NotUnderstood, is_explanatory, tokens_of
from tests.parsing.wording.notation import REFUSED, cases, context, readings, tree, written

ANNEX = "別紙2-2のレベル4土砂災害危険警報の基準値に到達することが予想される場合"
RIVERS = "レベル3氾濫警報・レベル2氾濫注意報の発表対象となる河川予報区のうち、藤里町に関係する河川予報区名及び基準観測所名\n別紙3"


def each(*names):
    found = [case for name in names for case in cases(name)]
    return pytest.mark.parametrize("case", found, ids=[str(number) for number in range(len(found))])


@each("published.tsv", "constructed.tsv")
def test_a_wording_has_its_tree(case):
    if case["tree"] == REFUSED:
        with pytest.raises(NotUnderstood):
            tree(case["row"], case["wording"], **context(case))
    else:
        assert written(tree(case["row"], case["wording"], **context(case))) == case["tree"], case["wording"]


@each("refused.tsv")
def test_a_doubtful_wording_is_refused_with_its_reason(case):
    with pytest.raises(NotUnderstood) as refusal:
        tree(case["row"], case["wording"], **context(case))
    assert case["reason"] in refusal.value.reason, case["wording"]


@pytest.mark.parametrize("minus", ["-", "−", "－", "‐", "–", "ー", "氷点下", "マイナス"])
@pytest.mark.parametrize("degrees", ["℃", "°C", "度", "゜C"])
def test_a_negative_temperature_in_any_spelling(minus, degrees):
    assert written(tree("低温", f"最低気温{minus}４{degrees}以下")) == "min-temperature <= -4"


@pytest.mark.parametrize(
    "speed", ["12m/s", "１２ｍ／ｓ", "12㎧", "秒速12メートル", "毎秒12m", "12メートル毎秒"]
)
def test_a_speed_in_any_spelling(speed):
    assert written(tree("強風", speed)) == "mean-wind-speed >= 12"


@pytest.mark.parametrize(
    "text",
    [
        "陸上 20m/s\n海上 25m/s",
        "【陸上】20m/s【海上】25m/s",
        "(陸上)20m/s、(海上)25m/s",
        "陸上:20m/s 海上:25m/s",
    ],
)
def test_a_list_of_zones_gives_a_reading_for_each(text):
    assert [(one.zone, one.text, written(one.condition)) for one in readings("暴風", text)] == [
        ("陸上", "陸上 20m/s", "mean-wind-speed >= 20 @陸上"),
        ("海上", "海上 25m/s", "mean-wind-speed >= 25 @海上"),
    ]


def test_zones_that_share_a_clause_stay_in_one_reading():
    assert [one.zone for one in readings("風雪", "陸上 12m/s 海上 15m/s 雪を伴う")] == [""]


def test_the_zone_of_the_row_reaches_a_footnotes_value():
    condition = tree("強風", "12m/s *1", zone="陸上", footnote="金沢地方気象台の観測値は15m/sを目安とする。")
    assert (
        written(condition)
        == "mean-wind-speed >= 12 @陸上 except[mean-wind-speed >= 15 @陸上 at 金沢地方気象台]"
    )


@pytest.mark.parametrize(
    ("row", "text", "around", "reason"),
    [
        ("強風", "海上 15m/s", {"zone": "陸上"}, "inside the zone"),
        ("大雪", "20cm", {"zone": "暫定基準"}, "no evidence"),
        ("強風", "12m/s", {"basis": "最大瞬間風速"}, "unknown row heading"),
        ("濃霧", "風速10m/s以上", {"basis": "視程"}, "no value of its row's heading"),
        ("レベル4土砂災害", ANNEX, {}, "does not say which"),
        (
            "レベル4土砂災害",
            ANNEX.replace("2-2", "2-9"),
            {"basis": "60分雨量及び土壌雨量指数基準"},
            "There is no",
        ),
        ("レベル3氾濫", RIVERS, {"area_name": "広川町"}, "is about 「藤里町」"),
        ("レベル5氾濫", RIVERS, {"area_name": "藤里町"}, "does not name"),
        ("雷", "降雨" * 301, {}, "longer than 600"),
        ("雷", "降雨、" * 100, {}, "more than 150 words"),
        ("低温", "1\n" * 100, {}, "too many line breaks"),
    ],
)
def test_a_cell_that_does_not_fit_its_row_or_the_limits_is_refused(row, text, around, reason):
    with pytest.raises(NotUnderstood, match=reason):
        tree(row, text, **around)


def test_a_line_break_inside_a_number_is_mended_unless_it_may_follow_a_numeral():
    assert written(tree("大雪", "12時間降雪の深さ2\n5cm")) == "snowfall-12h >= 25"
    assert written(tree("強風", "陸上 2\n0m/s")) == "mean-wind-speed >= 20 @陸上"
    for row, text in [("波浪", "1\n2.0m"), ("波浪", "1\n0.5m"), ("大雪", "1\n2時間降雪の深さ20cm")]:
        with pytest.raises(NotUnderstood, match="line break"):
            tree(row, text)


@pytest.mark.parametrize(
    ("footnote", "explains"),
    [
        ("表面雨量指数と流域雨量指数の組み合わせによる基準値を表しています。", True),
        ("冬期の気温は秋田地方気象台の値。", False),
        ("暫定基準を適用する。", False),
        ("", False),
    ],
)
def test_only_a_known_explanation_changes_no_condition(footnote, explains):
    assert is_explanatory(footnote) is explains


@pytest.mark.parametrize(("words", "near"), [("0℃付近", True), ("0℃くらい", True), ("-1℃~1℃程度", False)])
def test_a_single_rough_temperature_is_near(words, near):
    assert [each.near for each in tree("着雪", f"気温{words}").operands] == [near, near]


def test_each_of_two_joined_zones_keeps_the_words_of_their_value():
    found = readings("強風", "陸上及び東京湾 12m/s その他の海上 15m/s")
    assert [one.text for one in found] == ["陸上 12m/s", "東京湾 12m/s", "その他の海上 15m/s"]


def test_a_refusal_quotes_the_words_in_doubt_and_says_what_to_write():
    with pytest.raises(NotUnderstood) as refusal:
        tree("低温", "沿岸部で最低気温-5℃以下が3日続く 山沿いで-8℃以下")
    assert refusal.value.reason == (
        "「が3日続く」 follows -5℃. Does it apply to -8℃ too? Repeat it after each value that it applies to."
    )


def test_tokens_carry_their_values_and_show_what_is_unknown():
    tokens = tokens_of("八王子で氷点下４℃を下回る朝", stations=["八王子"])
    assert [each.type for each in tokens] == ["LISTED_NAME", "DE", "AMOUNT", "COMPARATOR", "ENDING", UNKNOWN]
    assert (tokens[2].value.number, tokens[2].value.unit) == (-4, "℃")
    assert (tokens[3].value, tokens[3].governs) == (Comparator.BELOW, True)
