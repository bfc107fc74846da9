"""A value said to be from one station decides nothing about another's threshold, in the synthetic offices."""

import pytest

CHOSHI, CHIBA = "銚子地方気象台", "千葉特別地域気象観測所"
COLD_SUMMER = "min-temperature=15 summer=yes days=2"
THAW = "mean-temperature=6 snow-depth=200"


@pytest.mark.parametrize(
    ("area", "code", "words", "verdict"),
    [
        # 夏季:銚子地方気象台で16℃以下の日が2日以上継続 冬季:銚子で-3℃以下、千葉で-5℃以下
        ("1220200", "23", COLD_SUMMER, "met"),
        ("1220200", "23", f"{COLD_SUMMER} {CHOSHI}=yes", "met"),
        ("1220200", "23", f"{COLD_SUMMER} {CHIBA}=yes", "unknown"),
        ("1220200", "23", f"{COLD_SUMMER} {CHOSHI}=no", "unknown"),
        ("1220200", "23", f"min-temperature=20 summer=yes days=2 {CHIBA}=yes", "unknown"),
        ("1220200", "23", f"min-temperature=-5 winter=yes {CHIBA}=yes", "met"),
        ("1220200", "23", f"min-temperature=-4 winter=yes {CHIBA}=yes", "not-met"),
        # 陸上13m/s, and 15m/s at 銚子: a threshold for no station takes any station's value.
        ("1220200", "15", f"mean-wind-speed=15 {CHIBA}=yes", "met"),
        # 山形地方気象台の日平均気温5℃以上で肘折(アメダス)の積雪180cm以上
        ("0620400", "22", THAW, "met"),
        ("0620400", "22", f"{THAW} 飛島(アメダス)=yes", "unknown"),
        ("0620400", "22", f"{THAW} 肘折(アメダス)=yes", "unknown"),
        ("0620400", "22", f"{THAW} 肘折(アメダス)=yes 山形地方気象台=yes", "met"),
        # 湿度は甲府地方気象台の値。
        ("1920100", "21", "min-humidity=20 effective-humidity=40 河口湖特別地域気象観測所=yes", "unknown"),
        # 霜 has values for 神戸 and 姫路. 低温 is for those two and 洲本.
        ("2820100", "24", "min-temperature=-5 late-frost=yes 洲本特別地域気象観測所=yes", "unknown"),
        ("2820100", "23", "min-temperature=-5 洲本特別地域気象観測所=yes", "met"),
        ("2820100", "23", "min-temperature=-5 神戸地方気象台=no", "met"),
        # 気温は津山特別地域気象観測所の値。
        ("3320300", "23", "min-temperature=-7 岡山地方気象台=yes", "unknown"),
        # 気温は高知地方気象台の値。
        ("3920200", "23", "min-temperature=-5 室戸岬特別地域気象観測所=yes", "unknown"),
    ],
)
def test_verdict(offices_dataset, area, code, words, verdict):
    values = dict(word.split("=") for word in words.split())
    assert offices_dataset.check(area, values).result(code).verdict == verdict


@pytest.mark.parametrize(("language", "words"), [("en", "another station"), ("ja", "別の観測地点")])
def test_the_reason_names_both_stations(offices_dataset, language, words):
    values = {"min-temperature": 15, "summer": True, "days": 2}
    result = offices_dataset.check("1220200", values, zones=[CHIBA], language=language).result("23")
    assert any(CHOSHI in reason and CHIBA in reason and words in reason for reason in result.reasons)
