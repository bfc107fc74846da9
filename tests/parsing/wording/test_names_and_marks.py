"""The names of zones and stations that a cell may have, and its footnote marks. The wordings are synthetic."""

import pytest

from kijun.parsing.wording import NotUnderstood, heading_kind, read_cell
from tests.parsing.wording.notation import KINDS, TEXT_ONLY, outcome, tree, written

WIND = "mean-wind-speed >= 12"
GUIDE = "飛島(アメダス)の観測値は15m/sを目安とする。"


@pytest.mark.parametrize(
    "word",
    [
        "当面",
        "従来",
        "暫定基準",
        "暖候期",
        "強風域",
        "満潮",
        "学校",
        "当面東京湾",
        "冬型時飛島(アメダス)",
        "最寄り気象台",
    ],
)
def test_a_word_without_evidence_is_no_place(word):
    assert outcome(KINDS["強風"], f"12m/s({word} 10m/s)", stations=["飛島"]) == TEXT_ONLY
    with pytest.raises(NotUnderstood, match="no evidence"):
        tree("強風", "12m/s", zone=word)


@pytest.mark.parametrize("name", ["八王子", "江戸川臨海(アメダス)", "北見枝幸特別地域気象観測所", "酸ヶ湯"])
def test_the_regions_list_is_evidence_for_a_station(name):
    text, listed = f"12m/s({name}は16m/s)", ["八王子", "江戸川臨海", "北見枝幸", "酸ケ湯"]
    assert outcome(KINDS["強風"], text, stations=listed) == f"{WIND} except[mean-wind-speed >= 16 at {name}]"
    assert outcome(KINDS["強風"], text) == TEXT_ONLY


@pytest.mark.parametrize(
    ("heading", "sort"),
    [
        ("瀬戸内側", "zone"),
        ("陸上・海上", "zone"),
        ("【山沿い】", "zone"),
        ("暖候期", "season"),
        ("4月～9月", "season"),
        ("暫定基準", ""),
        ("平均風速", ""),
        ("", ""),
    ],
)
def test_what_a_heading_is(heading, sort):
    assert heading_kind(heading) == sort


@pytest.mark.parametrize(
    ("text", "footnotes"),
    [
        *((f"12m/s{mark}", {"1": GUIDE}) for mark in ("*1", "※１", " 注1", "(注1)", "（※1）")),
        ("12m/s※", {"※": GUIDE}),
        ("12m/s(注)", {"注": GUIDE}),
        *((f"12m/s{note}{GUIDE}", {}) for note in ("\n※", "(注)\n注:", "(注)\n注 ", " 注1\n注1 ", "\n")),
    ],
)
def test_a_mark_in_any_spelling_finds_its_note_in_the_table_or_the_cell(text, footnotes):
    (reading,) = read_cell(text, kind=KINDS["強風"], basis="", zone="", area_name="", footnotes=footnotes)
    assert written(reading.condition) == f"{WIND} except[mean-wind-speed >= 15 at 飛島(アメダス)]"


@pytest.mark.parametrize("text", ["12m/s※", "12m/s(注)", "12m/s 注2", "12m/s\n※夜間を除く"])
def test_a_mark_without_a_note_that_is_understood_leaves_the_cell_unread(text):
    assert outcome(KINDS["強風"], text) == TEXT_ONLY
