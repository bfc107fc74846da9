"""The notes are made up, and what each may change is model-labelled."""

import pytest

from kijun import vocabulary
from kijun.logic.notes import kinds_touched, with_dependants
from kijun.model.conditions import KindReference
from tests.editions import row

ALL = {kind.phenomenon.notation for kind in vocabulary.kinds().values()}


@pytest.mark.parametrize(
    ("text", "phenomena"),
    [
        ("※ 発表基準の解説は気象庁ホームページを参照。", set()),
        ("気温は松江地方気象台の値。", set()),
        ("*1 表面雨量指数と流域雨量指数の組み合わせによる基準値を表しています。", set()),
        ("印刷日 2026/6/1 10:30", set()),
        ("詳しくは松江地方気象台までお問い合わせください。", set()),
        ("冬期の気温は松江、浜田特別地域気象観測所及び高野山(アメダス)の値。", set()),
        ("出典：気象庁ホームページをもとに作成", set()),
        ("このページのトップへ", set()),
        ("五島市", set()),
        ("離島は対象外。", ALL),
        ("夜間は早めに発表します。", ALL),
        ("離島については気象台にお問い合わせください。", ALL),
        ("夜間は控えめ、詳しくは解説を参照。", ALL),
        ("離島を外し気温は松江地方気象台の値。", ALL),
        ("気温は昼だけ松江地方気象台の値。", ALL),
        ("無断転載を禁じます。", set()),
        ("Synthetic test data", set()),
        ("お問い合わせは松江地方気象台まで。", set()),
        ("警報の発表状況は気象庁ホームページで確認できます。", set()),
        ("参考程度", ALL),
        ("※80%", ALL),
        ("Islands are exempt", ALL),
        ("暴風警報・波浪警報は下表の8割。", {"wind", "high-waves"}),
        ("暴風雪警報は七割で運用", {"snowstorm"}),
        ("大雨・洪水警報は基準を引き下げています。", {"heavy-rain", "landslide", "flood"}),
        ("濃霧注意報は発表しません。", {"dense-fog"}),
        ("波浪警報の基準は港湾事務所の資料を参照。", {"high-waves"}),
        ("大雨で地盤が緩んだため、暫定基準で運用しています。", ALL),
        ("大雨警報等は暫定基準。", ALL),
        ("大雨警報以外は暫定基準。", ALL),
        ("波浪警報は暫定基準。残りは8割。", ALL),
        ("波浪警報と風速は8割。", ALL),  # Without a table, nothing says which kinds use the wind speed.
        ("風速は瞬間の値。", ALL),
        ("海上の基準は適用外", ALL),
        ("陸上と海上は逆です。", ALL),
        ("下表は使用禁止", ALL),
        ("Provisional criteria apply", ALL),
    ],
)
def test_what_a_note_may_change(text, phenomena):
    assert {vocabulary.kinds()[code].phenomenon.notation for code in kinds_touched(text)} == phenomena


def test_a_change_to_a_kind_spreads_only_to_the_kinds_that_refer_to_it():
    rows = [row("26", KindReference(("12",))), row("25", KindReference(("15",)))]
    assert with_dependants(["12"], rows) == ("12", "26")
