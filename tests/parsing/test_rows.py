"""Layouts that the five tables do not all show, made by editing them. The edited values are synthetic."""

import pytest

from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers.samples import all_tables, assert_same, criteria, edited, saved, table_of, text_of
from tests.tables import synthetic

STORM = "\t暴風\t平均風速\t陸上\t20m/s\n\t\t\t海上\t25m/s\n"


def read(tmp_path, text):
    (table,) = read_tables(saved(tmp_path, text))
    return table


@pytest.mark.parametrize(
    "rows",
    [
        "\t暴風\t平均風速\t陸上\t海上\n\t\t\t20m/s\t25m/s\n",
        "\t暴風\t平均風速\t陸上\t20m/s\t海上\t25m/s\n",
        "\t暴風\t平均風速\t陸上<br>海上\t20m/s<br>25m/s\n",
        "\t暴風\t平均風速\t陸上 20m/s\t海上 25m/s\n",
        "\t暴風\t平均風速\t陸上 20m/s 海上 25m/s\n",
        "\t暴風\t平均風速\t陸上 20m/s<br/>海上 25m/s\n",
        "\t暴風\t平均風速\t陸上 20m/s\n\t\t\t海上 25m/s\n",
        "暴風\t平均風速\t陸上\t20m/s\n海上\t25m/s\n",
        "警報\t暴風\t平均風速\t陸上\t20m/s\n警報\t暴風\t平均風速\t海上\t25m/s\n",
        "\t暴風警報\t平均風速\t陸上\t20m/s\n\n\t\t\t\t\n\t\t\t海上\t25m/s\n",
        "\t**暴 風**\t平均<br>風速\t陸　上\t20m/s\n\t\t\t海　上\t25m/s\n",
    ],
)
def test_land_and_sea_in_any_arrangement(tmp_path, rows):
    assert_same([read(tmp_path, edited("ohda", STORM, rows))], [table_of("ohda")], words=False)


@pytest.mark.parametrize(
    "values",
    [
        "6時間降雪の深さ25cm<br>12時間降雪の深さ35cm",
        "12時間降雪の深さ<br>25cm",
        "12時間降雪の深さ25cm<br>12時間降雪の深さ35cm<br>12時間降雪の深さ45cm",
        "12時間降雪の深さ25cm<br>12時間降雪の深さ35cm *2",
    ],
)
def test_stacked_zones_take_only_values_that_match_them_line_for_line(tmp_path, values):
    rows = "平地\t12時間降雪の深さ25cm\n山沿い\t\t\t12時間降雪の深さ35cm"
    table = read(tmp_path, edited("ohda", rows, f"平地<br>山沿い\t{values}"))
    assert [c.status for c in criteria(table, "06")] == [Status.TEXT_ONLY]


def test_equal_values_in_two_columns_are_two_values(tmp_path):
    table = read(tmp_path, edited("ohda", STORM, "\t暴風\t平均風速\t陸上\t海上\n\t\t\t20m/s\t20m/s\n"))
    assert [(c.zone, c.condition.value) for c in criteria(table, "05")] == [("陸上", 20), ("海上", 20)]


def test_zones_with_names_of_their_own(tmp_path):
    rows = "\t暴風\t平均風速\t陸上\t20m/s\n\t\t\t外海\t25m/s\n\t\t\t有明海\t22m/s\n"
    found = criteria(read(tmp_path, edited("ohda", STORM, rows)), "05")
    assert [(c.zone, c.condition.value) for c in found] == [("陸上", 20), ("外海", 25), ("有明海", 22)]


@pytest.mark.parametrize("again", ["", "海上"])
def test_bays_may_stand_under_the_sea(tmp_path, again):
    rows = f"\t暴風\t平均風速\t陸上\t\t20m/s\n\t\t\t海上\t外海\t25m/s\n\t\t\t{again}\t有明海\t22m/s\n"
    found = criteria(read(tmp_path, edited("ohda", STORM, rows)), "05")
    assert [(c.zone, c.condition.value) for c in found] == [("陸上", 20), ("外海", 25), ("有明海", 22)]


@pytest.mark.parametrize(
    ("rows", "one_cell"),
    [
        ("4~9月\t20m/s\n\t\t\t10月～3月\t23m/s\n", "4~9月 20m/s 10~3月 23m/s\n"),
        *(
            (
                f"陸上\t夏期\t20m/s\n\t\t\t{again}\t冬期\t23m/s\n\t\t\t海上\t\t25m/s\n",
                "陸上\t夏期 20m/s 冬期 23m/s\n\t\t\t海上\t25m/s\n",
            )
            for again in ("", "陸上")
        ),
    ],
)
def test_seasons_may_have_rows_of_their_own(tmp_path, rows, one_cell):
    found, expected = (
        read(tmp_path, edited("ohda", STORM, f"\t暴風\t平均風速\t{x}")) for x in (rows, one_cell)
    )
    assert {c.status for c in criteria(found, "05")} == {Status.STRUCTURED}
    assert_same([found], [expected], words=False)


def test_a_season_that_lost_its_zone_is_not_given_to_the_zone_above(tmp_path):
    rows = "陸上\t夏期\t20m/s\n\t\t\t\t冬期\t23m/s\n\t\t\t\t夏期\t25m/s\n\t\t\t海上\t\t27m/s\n"
    found = criteria(read(tmp_path, edited("ohda", STORM, f"\t暴風\t平均風速\t{rows}")), "05")
    assert [c.status for c in found] == [Status.TEXT_ONLY]


@pytest.mark.parametrize(
    ("old", "new", "kind", "zone"),
    [
        ("有義波高\t6.0m", "有義波高\t海上\t6.0m", "07", "海上"),
        ("平地\t12時間降雪の深さ15cm\n\t\t\t山沿い", "陸上", "12", "陸上"),
    ],
)
def test_waves_need_no_row_for_land_nor_snow_for_the_sea(tmp_path, old, new, kind, zone):
    assert [c.zone for c in criteria(read(tmp_path, edited("ohda", old, new)), kind)] == [zone]


@pytest.mark.parametrize("nothing", ["", "-", "―", "／"])
def test_one_zone_may_be_blank(tmp_path, nothing):
    found = criteria(read(tmp_path, edited("ohda", "海上\t25m/s\n", f"海上\t{nothing}\n")), "05")
    assert [(c.zone, c.status) for c in found] == [("陸上", Status.STRUCTURED), ("海上", Status.BLANK)]


def test_a_missing_row_is_not_a_blank_one(tmp_path):
    assert criteria(read(tmp_path, edited("ohda", "\t融雪\t\t\t\n", "")), "17") == []
    assert [c.status for c in criteria(table_of("ohda"), "17")] == [Status.BLANK]


def test_a_cell_that_is_not_understood_keeps_its_words(tmp_path):
    (found,) = criteria(read(tmp_path, edited("ohda", "3.0m", "うねり3.0mの7割増し")), "16")
    assert (found.status, found.source_text, found.condition) == (
        Status.TEXT_ONLY,
        "うねり3.0mの7割増し",
        None,
    )
    assert found.problem


@pytest.mark.parametrize(
    ("town", "old", "new"),
    [
        ("fujisato", "40% 実効湿度 65% ②", "40% 実効湿度 65%\n\t\t②"),
        ("goto", "夏期: 平年より平均気温が3℃以上低い日が3日続いた後、さらに2日以上続くと予想される場合 冬期: ", "夏期\t平年より平均気温が3℃以上低い日が3日続いた後、さらに2日以上続くと予想される場合\n\t冬期\t"),
        ("ohda", "最小湿度40%で実効湿度60%", "最小湿度\t40%\n\t\t実効湿度\t60%"),
    ],
)  # fmt: skip
def test_prose_spread_over_cells_is_one_condition(tmp_path, town, old, new):
    assert_same([read(tmp_path, edited(town, old, new))], [table_of(town)], words=False)


def test_a_mark_on_a_heading_applies_to_the_cell(tmp_path):
    text = edited("ohda", "低温\t最低気温-4℃以下 ^{*2}", "低温 ^{*2}\t最低気温-4℃以下")
    assert_same([read(tmp_path, text)], [table_of("ohda")], words=False)


def test_a_window_in_the_basis_is_not_lost(tmp_path):
    text = edited("goto", "降雪の深さ\t12時間降雪の深さ10cm", "6時間降雪の深さ\t10cm")
    (found,) = criteria(read(tmp_path, text), "06")
    assert (found.status, found.condition.window_hours, found.condition.value) == (Status.STRUCTURED, 6, 10)


def test_tables_in_both_layouts_may_share_a_file(tmp_path):
    text = "\n".join(map(text_of, ["fujisato", "hirogawa", "ohda", "etajima", "goto"]))
    assert_same(read_tables(saved(tmp_path, text)), all_tables())


TITLE = "特別警報の指標及び危険警報・警報・注意報発表基準一覧表\n"
HEADING = "大田市\t府県予報区\t島根県\n\t一次細分区域\t西部\n\t市町村等をまとめた地域\t大田邑智地区\n"


@pytest.mark.parametrize("before", ["\t\t\t海上\t25m/s\n", "注意報\t", "*1 表面", "*2 気温"])
@pytest.mark.parametrize(
    "top", ["- 1 -\n", f"1/2\n{TITLE}", f"{TITLE}令和8年5月28日現在\n発表官署 松江地方気象台\n{HEADING}"]
)
def test_a_page_break_may_repeat_the_title_or_heading(tmp_path, before, top):
    assert_same([read(tmp_path, edited("ohda", before, top + before))], [table_of("ohda")])


def test_words_below_a_repeated_title_are_not_dropped(tmp_path):
    table = read(tmp_path, edited("ohda", "\t\t\t海上\t25m/s\n", f"{TITLE}雪を伴う\n\t\t\t海上\t25m/s\n"))
    assert [(note.text, "05" in note.kinds) for note in table.notes] == [("雪を伴う", True)]


def test_a_hyphen_extracted_as_a_soft_hyphen_keeps_its_sign(tmp_path):
    assert_same([read(tmp_path, text_of("ohda").replace("-", "\u00ad"))], [table_of("ohda")])


@pytest.mark.parametrize(
    "changes",
    [
        [("\t雷\t", "\t雷\n\t\t")],
        [("15cm以上 気温", "15cm以上\n\t\t気温")],
        [("以下 ^{*2}", "以下（＊２）")],
        [("注意報\t", f"file:///tmp/a1.html 1/2\n12/23/26, 7:10 AM 気象庁｜{TITLE}\n注意報\t")],
        [("。\n\n*2", "。*2")],
        [("28日現在", "28日13時現在")],
        [("令和8年5月28日現在\n", ""), (TITLE, f"更新日:令和8年5月28日\n{TITLE}")],
        [("発表官署 松江地方気象台\n", ""), ("所の値。", "所の値。\n\n令和8年5月28日現在\n発表官署 松江地方気象台\n")],
        [("発表官署 松江地方気象台\n", ""), ("\t西部\t", "\t西部\t発表官署\t松江地方気象台")],
    ],
)  # fmt: skip
def test_other_likely_layouts(tmp_path, changes):
    (table,) = read_tables(synthetic(tmp_path, "ohda", *changes))
    assert_same([table], [table_of("ohda")], words=False)
    assert not table.unread_rows and not any(note.kinds for note in table.notes)
