"""Changes between a real table and synthetic revisions of it."""

import re
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from kijun.diffing.changes import table_changes
from kijun.logic.sameness import MAX_WAYS, differences, meaning
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Comparator,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    Unread,
)
from kijun.model.tables import Footnote, Note, Restatement, UnreadRow
from kijun.parsing.files import read_tables
from tests.editions import AREAS, ETAJIMA, FUJISATO, GOTO, HIROGAWA, OHDA, bundled, revised, row, table_file


def changes(folder, area, *edits, language="en"):
    return table_changes(bundled(area).table, read_tables(revised(folder, area, *edits))[0], language)


# fmt: off
@pytest.mark.parametrize(
    ("area", "edits"),
    [
        (ETAJIMA, [("5月28日", "11月18日")]),
        (ETAJIMA, [("20m/s", "２０ｍ／ｓ"), ("cm", "㎝"), ("℃~", "℃～"), ("レベル3", "レベル３")]),
        (ETAJIMA, [("陸上 20m/s<br>海上 25m/s", "海上 25m/s以上<br>陸上 20.0m/s")]),
        (ETAJIMA, [("最小湿度35%で実効湿度65%", "実効湿度65%以下、かつ最小湿度35%以下")]),
        (ETAJIMA, [("*2", "*7"), ("關係する", "係る"), ("台風や", "台風と")]),
        (ETAJIMA, [("広島地方気象台、呉特別地域気象観測所", "呉特別地域気象観測所、広島地方気象台")]),
        (ETAJIMA, [("夏期:", "夏季:"), ("又は最低", "または最低")]),
        (OHDA, [("陸上\t20m/s 雪を伴う\n\t\t\t海上\t25m/s 雪を伴う", "陸上 20m/s 雪を伴う 海上 25m/s 雪を伴う\t")]),
        (HIROGAWA, [("積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上又はかなりの降雨", "①積雪の深さ50cm以上ありかなりの降雨 ②積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上")]),
        (FUJISATO, [("着氷・着雪\t", "着氷\t大雪注意報の条件下で気温が-2℃より高い場合\t\t\t\n着雪\t")]),
    ],
)
def test_layout_and_spelling_are_not_changes(tmp_path, area, edits):
    assert changes(tmp_path, area, *edits) == []


@pytest.mark.parametrize(
    ("area", "old", "new", "lines"),
    [
        (ETAJIMA, "陸上 20m/s<br>", "陸上 18m/s<br>", ["暴風警報, 陸上: 20 → 18 m/s"]),
        (OHDA, "海上\t25m/s", "海上\t23m/s", ["暴風警報, 海上: 25 → 23 m/s", "暴風雪警報, 海上: 25 → 23 m/s"]),
        (ETAJIMA, "山地30cm以上", "山地40cm以上", ["着雪注意報, 山地: 30 → 40 cm"]),
        (ETAJIMA, "0℃~3℃", "-1℃~0℃", ["着雪注意報: 0 → -1 ℃", "着雪注意報: 3 → 0 ℃"]),
        (FUJISATO, "②実効湿度 70%", "②実効湿度 65%", ["乾燥注意報: 70 → 65%"]),
        (FUJISATO, "②最低気温-5℃", "②最低気温-6℃", ["低温注意報: -5 → -6 ℃"]),
        (OHDA, "最低気温-4℃以下", "最低気温-4℃未満", ["低温注意報: at most -4 ℃ → below -4 ℃"]),
        (FUJISATO, "おおむね最低気温", "最低気温", ["霜注意報: at most roughly 2 ℃ → at most 2 ℃"]),
        (GOTO, "12時間降雪の深さ10cm", "24時間降雪の深さ10cm", ["大雪警報: 12-hour snowfall is at least 10 cm → 24-hour snowfall"]),
        (GOTO, "なだれ\t", "なだれ\t積雪の深さ100cm以上", ["なだれ注意報: added: snow depth is at least 100 cm"]),
        (FUJISATO, " ②実効湿度 70% 風速 10m/s以上", " ②最小湿度 20%", ["乾燥注意報: effective humidity .* 10 m/s → minimum humidity is at most 20%"]),
        (OHDA, " 3 かなりの降雨", "", ["なだれ注意報: .* or considerable rain.* → "]),
        (FUJISATO, "融雪により被害が予想される場合", "", ["融雪注意報: removed: damage from melting snow"]),
        (GOTO, "3月15日", "3月20日", ["霜注意報: .*from 15 Mar.* → .*from 20 Mar"]),
        (OHDA, "浜田特別地域気象観測所", "松江地方気象台", ["なだれ注意報: .*浜田.* → .*松江", "低温注意報: .*浜田.* → .*松江"]),
        (OHDA, "おおむね12時間前", "おおむね9時間前", ["レベル３高潮警報: .*12 hours.* → .*9 hours"]),
        (ETAJIMA, "最高気温又は最低気温が平年より6℃以上低い", "最高気温が平年より6℃以上低い", ["低温注意報: .* or minimum.* → "]),
        (GOTO, "\t融雪\t\t\t\n", "", ["融雪注意報: JMA's cell is blank → the table has no row for it"]),
        (GOTO, "長崎地方気象台", "福岡管区気象台", ["office: 長崎地方気象台 → 福岡管区気象台"]),
    ],
)
def test_a_change_is_told_in_a_line(tmp_path, area, old, new, lines):
    found = [change.text for change in changes(tmp_path, area, (old, new))]
    assert len(found) == len(lines)
    assert all(re.match(line, text) for line, text in zip(lines, found, strict=True)), found
# fmt: on


def test_in_japanese(tmp_path):
    [change] = changes(tmp_path, ETAJIMA, ("陸上 20m/s<br>", "陸上 18m/s<br>"), language="ja")
    assert change.text == "暴風警報, 陸上: 20 → 18 m/s（改定後は平均風速が18m/s以上）"


def test_a_cell_that_is_not_understood_is_compared_by_its_words(tmp_path):
    def table(cell):
        return read_tables(revised(tmp_path, OHDA, ("最小湿度40%で実効湿度60%", cell)))[0]

    old = table("架空の指数が7以上 *2")
    assert table_changes(old, table("架空の 指数が７以上 *2"), "en") == []
    for cell in ("架空の指数が8以上 *2", "架空の指数が7以上", "最小湿度40%で実効湿度60%"):
        [change] = table_changes(old, table(cell), "en")
        assert (change.subject, change.code) == ("wording", "21")
        assert "could not read" in change.text


def test_a_footnote_that_no_row_refers_to_is_compared_by_its_words():
    old = bundled(GOTO).table
    [change] = table_changes(old, replace(old, footnotes=(*old.footnotes, Footnote("2", "架空の注記"))), "en")
    assert change.text == "footnote: added: 架空の注記"


SNOW = Threshold("snow-depth", Comparator.AT_LEAST, Decimal(50))


def told(old, new):
    """Checks on the way that a build would merge the two exactly when there is nothing to tell."""
    one, other = (replace(bundled(GOTO).table, **fields) for fields in (old, new))
    found = table_changes(one, other, "en")
    assert bool(found) == bool(differences(one, other)) == bool(differences(other, one))
    return [(change.subject, change.summary, change.detail) for change in found]


def avalanche(condition, text, **more):
    return {"criteria": (replace(row("22", condition), source_text=text, **more),)}


def test_notes_and_unread_rows_are_compared_by_their_words():
    note = {"notes": (Note("暫定基準は7割", 1, ("03",)),)}
    assert told({}, note) == [("note", "note that may change values: added: 暫定基準は7割", "")]
    assert told(note, {"notes": (Note("暫定基準は ７割", 9, ("03",)),)}) == []
    assert told({}, {"notes": (Note("架空の注記", 1),)}) == []
    rows = ({"unread_rows": (UnreadRow(f"架空 {value}mm", 1),)} for value in (100, 110))
    assert told(*rows) == [("wording", "row that Kijun could not read: 架空 100mm → 架空 110mm", "")]


def test_a_heading_that_leaves_out_the_group_is_no_change():
    assert told({}, {"heading": replace(bundled(GOTO).table.heading, group="")}) == []


def test_a_loose_footnote_that_is_also_a_note_is_told_once():
    both = {
        "footnotes": (*bundled(GOTO).table.footnotes, Footnote("9", "7割")),
        "notes": (Note("*9 7割", 1, ("03",)),),
    }
    assert told({}, both) == [("wording", "footnote: added: 7割", "")]


def test_a_cell_that_is_partly_read_is_compared_item_by_item():
    def partly(depth, item, note="甲"):
        tree = AnyOf((replace(SNOW, value=Decimal(depth)), Unread(item)))
        cell = avalanche(None, f"①積雪{depth}cm ②{item}", partial_condition=tree, footnotes=("1",))
        return cell | {"footnotes": (Footnote("1", note),)}

    old = partly(50, "架空7")
    assert told(old, partly(50, "架空 ７")) == []
    assert [each[:2] for each in told(old, partly(60, "架空7"))] == [("threshold", "50 → 60 cm")]
    for new in (partly(50, "架空8"), partly(50, "架空7", note="乙")):
        assert [each[0] for each in told(old, new)] == ["wording"]


def test_a_restatement_is_no_change_by_jma():
    restated = avalanche(SNOW, "架空50cm", restatement=Restatement("積雪の深さ50cm以上"))
    assert told(avalanche(None, "架空50cm"), restated) == []
    otherwise = replace(SNOW, comparator=Comparator.ABOVE)
    [(_, _, detail)] = told(restated, avalanche(otherwise, "架空50cm", restatement=Restatement("超")))
    assert "a person's restatement; JMA's words are the same" in detail


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"seasons": (Season(start=(3, 1)),)}, {"seasons": (Season(start=(3, 1), approximate=True),)}),
        ({"persistence": Persistence(days=2)}, {"persistence": Persistence(days=2, uncertain=True)}),
        ({"quantity": "max-temperature"}, {"quantity": "previous-day-max-temperature"}),
    ],
)
def test_a_finer_point_of_a_condition_is_a_change_that_can_be_seen(old, new):
    [(_, summary, _)] = told(avalanche(replace(SNOW, **old), "甲"), avalanche(replace(SNOW, **new), "乙"))
    assert len(set(summary.split(" → "))) == 2


def test_a_dataset_that_does_not_mark_near_means_the_same():
    assert told(avalanche(SNOW, "甲"), avalanche(replace(SNOW, near=True), "甲")) == []


def test_a_length_of_time_stays_with_its_group():
    one, other, length = Qualitative("甲"), Qualitative("乙"), Persistence(days=3)
    each = AnyOf((replace(one, persistence=length), replace(other, persistence=length)))
    assert meaning(AnyOf((one, other), persistence=length)) != meaning(each)


def test_a_condition_with_too_many_ways_is_still_compared():
    groups = tuple(AnyOf((Qualitative(f"甲{n}"), Qualitative(f"乙{n}"))) for n in range(MAX_WAYS))
    assert meaning(AllOf(groups)) == meaning(AllOf(groups[::-1])) != meaning(AllOf(groups[1:]))


@given(st.sampled_from(AREAS), st.data())
def test_no_change_to_a_number_goes_unreported(tmp_path_factory, area, data):
    text = table_file(area).read_text(encoding="utf-8")
    number = data.draw(
        st.sampled_from(list(re.finditer(r"[0-9](?=cm|m/s|m\b|℃|%|hPa|個|時間[前先降]|日続)", text)))
    )
    digit = data.draw(st.sampled_from("123456789"))
    assume(digit != number[0])
    edited = text[: number.start()] + digit + text[number.end() :]
    assert changes(tmp_path_factory.getbasetemp() / "digits", area, (text, edited))
