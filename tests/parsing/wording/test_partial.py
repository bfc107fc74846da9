"""What is kept of a cell that is not wholly understood. The wordings are synthetic."""

import pytest

from tests.parsing.wording.notation import KINDS, TEXT_ONLY, outcome


@pytest.mark.parametrize(
    ("row", "text", "partial"),
    [
        (
            "なだれ",
            "①降雪の深さ40cm以上 ②フェーン現象が顕著な場合",
            "(snowfall >= 40 | ?②フェーン現象が顕著な場合?)",
        ),
        (
            "なだれ",
            "①雪庇の発達 ②降雪の深さ40cm以上 ③雪面に亀裂",
            "(?①雪庇の発達? | snowfall >= 40 | ?③雪面に亀裂?)",
        ),
        ("なだれ", "1.雪庇の発達\n2.降雪の深さ40cm以上", "(?1.雪庇の発達? | snowfall >= 40)"),
        (
            "なだれ",
            "①積雪100cm以上 ②積雪50cm以上あり次のいずれか 1 降雪30cm以上 2 強い日射 3 かなりの降雨",
            '(snow-depth >= 100 | (snow-depth >= 50 & (snowfall >= 30 | ?2 強い日射? | "かなりの降雨")))',
        ),
        (
            "なだれ",
            "①降雪40cm以上 ②積雪50cm以上又は降雨かつ最高気温10℃以上",
            "(snowfall >= 40 | ?②積雪50cm以上又は降雨かつ最高気温10℃以上?)",
        ),
        (
            "低温",
            "夏期:日照不足が著しいとき\n冬期:最低気温-4℃以下",
            "(?夏期:日照不足が著しいとき? in[夏期] | min-temperature <= -4 in[冬期])",
        ),
        (
            "低温",
            "冬期:①最低気温-7℃以下 ②水道管が凍る場合",
            "(min-temperature <= -7 | ?②水道管が凍る場合?) in[冬期]",
        ),
        ("強風", "陸上 12m/s\n海上 30ノット", "(mean-wind-speed >= 12 @陸上 | ?海上 30ノット?)"),
    ],
)
def test_an_unread_item_or_line_becomes_a_leaf(row, text, partial):
    assert outcome(KINDS[row], text) == f"{TEXT_ONLY} {partial}"


@pytest.mark.parametrize(
    ("row", "text"),
    [
        ("なだれ", "フェーン現象が顕著な場合"),
        ("なだれ", "①雪庇の発達 ②雪面に亀裂"),
        ("なだれ", "急斜面で ①降雪40cm以上 ②積雪50cm以上"),
        ("なだれ", "①降雪40cm以上 ②積雪50cm以上 ただし急斜面"),
        ("なだれ", "①降雪40cm以上 ②積雪50cm以上(市街を除く)"),
        ("なだれ", "①降雪40cm以上 ②積雪50cm以上 ※急斜面"),
        ("なだれ", "①降雪40cm以上 ②積雪50cm以上\n急斜面の場合"),
        ("なだれ", "①降雪40cm以上 ②積雪50cm以上の場合で急斜面"),
        ("なだれ", "①降雪40cm以上 ②雪庇の発達 *1 [*1 気温は松江地方気象台の値。]"),
        ("なだれ", "①雪庇の発達かつ ②降雪40cm以上"),
        ("なだれ", "①融雪期:雪庇の発達 ②降雪40cm以上"),
        ("低温", "平地-5℃以下、山地-10℃以下が一週間続く"),
        ("低温", "夏期:最低気温15℃以下 冬期:最低気温-4℃以下 田植期:10℃以下"),
        ("濃霧", "陸上 100m 海上 0.3海里未満"),
        ("風雪", "陸上 12m/s 海上 15m/s 吹雪を伴う"),
        ("強風", "陸上 12m/s 夜間は 海上 15m/s"),
        ("強風", "海上 15m/s 東京湾 35ノット"),
        ("低温", "冬期:最低気温-4℃以下 1月:水道管が凍る場合"),
    ],
)
def test_words_that_may_govern_their_neighbours_leave_no_partial_tree(row, text):
    assert outcome(KINDS[row], text) == TEXT_ONLY
