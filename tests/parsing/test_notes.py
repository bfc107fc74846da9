"""No text of a file is dropped unseen, and a surprise costs the smallest part. Every edit is synthetic."""

from datetime import date

import pytest

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.tables import Heading, Restatement, Status
from kijun.parsing.criteria import restated
from kijun.parsing.files import identify, read_tables
from tests.readers.samples import assert_same, criteria, edited, meaning, refusal, saved, table_of, text_of

ALL = tuple(sorted(vocabulary.kinds()))
WAVES = ("07", "16", "37")
RAIN = ("03", "07", "09", "10", "29", "33", "39", "43", "49")
FLOOD = ("03", "10", "16", "33", "43", "VXKO-20", "VXKO-30", "VXKO-40", "VXKO-51")
NOTE = "※波浪警報は通常の8割の暫定基準で運用しています。"
LAST = "観測所の値。"
SEA = "\t\t\t海上\t25m/s\n"


def read(tmp_path, *changes):
    text = text_of("ohda")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    (table,) = read_tables(saved(tmp_path, text))
    return table


def changed(table):
    """The kinds whose criteria are not those of the real table."""
    real = table_of("ohda")
    return {kind for kind, *_ in {*map(meaning, table.criteria)} ^ {*map(meaning, real.criteria)}}


@pytest.mark.slow
@pytest.mark.parametrize("town", ["ohda", "etajima"])
def test_a_note_is_kept_on_any_line_and_beside_any(tmp_path, town):
    lines = text_of(town).split("\n")
    for at, line in enumerate(lines):
        texts = [[*lines[:at], NOTE, *lines[at:]]]
        if line.strip() and "---" not in line:
            texts.append([*lines[:at], f"{line}\t{NOTE}", *lines[at + 1 :]])
        for text in texts:
            (table,) = read_tables(saved(tmp_path, "\n".join(text)))
            doubts = [each for each in table.notes + table.unread_rows if "8割" in each.text]
            in_cells = [row for row in table.criteria if "8割" in row.source_text]
            assert any({"07"} <= {*each.kinds} for each in doubts), (at, line, in_cells)
            assert (table.heading, table.office) == (table_of(town).heading, table_of(town).office)


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        ("一覧表", "一覧表(暫定基準)", ALL),
        ("一覧表", "一覧表(案)", ALL),
        ("一覧表", "一覧表(夜間用)", ALL),
        ("一覧表", "一覧表(80%)", ALL),
        ("一覧表", "一覧表(島根県)", ()),
        ("特別警報の指標", "【暫定】特別警報の指標", ALL),
        ("28日現在", "28日現在(暫定)", ALL),
        ("松江地方気象台", "松江地方気象台(暫定運用中)", ALL),
        ("大田市\t府", "大田市(暫定基準)\t府", ALL),
        ("大田市\t府", "大田市※海上を除く\t府", ALL),
        ("島根県\t", "島根県(注1)\t", ()),
        ("\t一次細分区域", "(暫定基準)\t一次細分区域", ALL),
        ("\t西部\t", "\t西部\t夜間に限る", ALL),
        ("現在\n", "現在\n※令和8年8月1日現在、波浪警報は暫定基準です。\n", WAVES),
        ("\n注意報\t", "\n注意報(暫定)\t", ALL),
        (LAST, f"{LAST}{NOTE}", WAVES),
        ("\n注意報\t", "\n以下は暫定基準\n注意報\t", ALL),
        (LAST, f"{LAST}\n※この発表基準一覧表は暫定のものです。\n", ALL),
        (LAST, f"{LAST}\n暫定基準を適用中\n", ALL),
        (LAST, "観測所の値\n暫定基準を適用中\n", ALL),
        (LAST, f"{LAST}\n\n※波浪警報は通常基準の\n7割で運用しています。\n", WAVES),
        (LAST, f"{LAST}\n\n*3 波浪警報は通常基準の7割。\n", WAVES),
        (LAST, f"{LAST}\n\n※1 波浪警報は通常基準の7割。\n", ("03", "07", "10", "16", "37")),
        (LAST, f"{LAST}\n\n※この内容につい", ALL),
        (LAST, f"{LAST}\n\n4月1日-5月15日\n", ALL),
        (LAST, f"{LAST}\n\n離島は対象外。\n", ALL),
        (LAST, f"{LAST}\n\n出典：気象庁(暫定基準)\n", ALL),
        (LAST, f"{LAST}\n\n出典：気象庁 https://www.jma.go.jp/a1.html", ()),
        (LAST, f"{LAST}\n\n備考\t詳しくは気象台にお問い合わせください。\n", ()),
    ],
)
def test_an_addition_is_a_note_and_changes_nothing_else(tmp_path, old, new, kinds):
    table = read(tmp_path, (old, new))
    assert [note.kinds for note in table.notes] == [kinds]
    assert (changed(table), table.unread_rows) == (set(), ())
    real = table_of("ohda")
    assert (table.heading, table.office, table.as_of) == (real.heading, real.office, real.as_of)


def test_a_note_reaches_the_kinds_that_are_defined_by_those_it_names(tmp_path):
    (table,) = read_tables(saved(tmp_path, text_of("goto") + "\n※大雪注意報は暫定基準です。\n"))
    assert table.notes[0].kinds == ("06", "12", "25", "26", "36")


@pytest.mark.parametrize("above", [False, True])
@pytest.mark.parametrize(
    ("mark", "opening"), [("(注1)", "(注1)"), ("（注）", "注："), ("注１", "注1)"), ("※", "※"), ("※3", "※3")]
)
def test_a_marked_note_is_a_footnote(tmp_path, mark, opening, above):
    note = f"{opening} 気温は松江地方気象台の値。\n"
    place = ("大田市\t府", f"{note}大田市\t府") if above else (LAST, f"{LAST}\n{note}")
    table = read(tmp_path, ("最低気温3℃以下", f"最低気温3℃以下{mark}"), place)
    (frost,) = criteria(table, "24")
    assert (frost.condition.stations, changed(table), table.notes) == (("松江地方気象台",), {"24"}, ())


def test_a_comparator_on_a_line_of_its_own_is_not_the_end_of_a_document(tmp_path):
    table = read(tmp_path, ("最低気温3℃以下\t\t\t\n", "最低気温3℃\n以上\n"), (LAST, f"{LAST}\n以上\n"))
    (frost,) = criteria(table, "24")
    assert (frost.source_text, table.notes) == ("晩霜期 最低気温3℃\n以上", ())


@pytest.mark.parametrize("broken", ["\t-\t4℃以下", "\n-\n4℃以下", "\n-4\n℃以下"])
def test_a_minus_sign_that_stands_alone_is_not_lost(tmp_path, broken):
    (cold,) = criteria(read(tmp_path, ("-4℃以下", broken)), "23")
    assert "-4℃以下" in "".join(cold.source_text.split())
    assert cold.condition is None or cold.condition.value == -4


@pytest.mark.parametrize(
    ("town", "old", "new"),
    [
        ("ohda", "-2℃~1℃", "\n-\n2~1℃"),
        ("ohda", "-2℃~1℃", "\n-\n2\n℃~1℃"),
        ("ohda", "-2℃~1℃", "-1\n2\n℃~1℃"),
        ("ohda", "-2℃~1℃", "-2℃~1℃\n\t\t(12月1日-3月31日)"),
        ("ohda", "-2℃~1℃", "-2℃~1℃\n10.25"),
        ("hirogawa", "-2℃~2℃", " |\n| | - | |\n| | 2℃~2℃"),
    ],
)
def test_a_sign_number_or_period_on_a_line_of_its_own_stays_in_its_cell(tmp_path, town, old, new):
    (table,) = read_tables(saved(tmp_path, edited(town, old, new)))
    (snow,) = criteria(table, "26")
    assert "".join(snow.source_text.split()).endswith("".join(new.replace("|", "").split()))


def test_a_worded_mark_without_its_note_is_a_cut(tmp_path):
    assert "may be cut off" in refusal(saved(tmp_path, edited("ohda", "3℃以下", "3℃以下(注1)"))).cause


@pytest.mark.parametrize(
    ("old", "new", "text_only", "unread"),
    [
        (SEA, "", {"05"}, []),
        ("6.0m\t", "6.0m\t7.0m", {"07"}, []),
        ("6.0m", "※6.0m", {"07"}, []),
        ("6.0m", "*1.5m", {"07"}, []),
        (SEA, f"{SEA}\t\t\t夜間\t18m/s\n", {"05"}, []),
        (SEA, f"{SEA}\t\t\t\tうち瞬間は30m/s\n", {"05"}, []),
        (SEA, f"{SEA}\t\t暫定基準\t16m/s\n", {"05"}, []),
        ("有義波高\t6.0m", "有義波高(暫定)\t6.0m", {"07"}, []),
        ("有義波高\t6.0m", "参考値\t6.0m", {"07"}, []),
        ("\t濃霧\t視程", "\t\t視程", {"17"}, [("20",), ("20",)]),
        ("低温\t", "\t", {"22", "24"}, [("22", "23", "24")]),
        (SEA, "\t暴風*2\t平均風速\t海上\t25m/s\n", {"05"}, []),
        (SEA, "\t\t平均風速*2\t海上\t25m/s\n", {"05"}, []),
        (f"陸上\t20m/s\n{SEA}", "陸上\t海上\n\t\t\t20m/s\t\n", {"05"}, []),
        ("陸上\t20m/s\n", "陸上\t20m/s\t沿岸部\n", {"05"}, []),
        ("晩霜期 最低気温3℃以下", "最低気温(暫定)", {"24"}, []),
        ("レベル2大雨\t", "大雨\t", set(), [RAIN] * 3),
        ("\t雷\t", "\t洪水\t流域雨量指数基準\t合成川流域=20\n\t雷\t", set(), [FLOOD]),
        ("\t別紙3\t", "\t別紙3(暫定)\t", {"VXKO-20", "VXKO-30", "VXKO-40", "VXKO-51"}, []),
        ("低温\t", "高温\t", set(), [("22", "23")]),
        ("着氷\t\t\t\t\n", "着氷\t\t\t\t", set(), [("24", "25", "26")]),
        ("着氷\t", "竜巻注意情報\t竜巻が予想される場合\n着氷\t", set(), [()]),
        (SEA, f"{SEA}\t暴風(暫定)\t平均風速\t陸上\t16m/s\n\t\t\t海上\t20m/s\n", set(), [("05", "15", "35")] * 2),
        ("レベル5氾濫", "暫定\t波浪\t有義波高\t5.0m\n\t波浪\t有義波高\t2.5m\nレベル5氾濫", set(), [("07", "16", "26", "37")] * 2),
        ("特別警報\tレベル5", "区分\t種類\t要素\t内容\n特別警報\tレベル5", set(), [()]),
        ("別紙3\t\t\n", "別紙3\t\t\n警報\t波浪\t有義波高\t5.0m\n", set(), [WAVES]),
    ],
)  # fmt: skip
def test_a_row_without_a_place_costs_only_the_kinds_that_it_may_belong_to(
    tmp_path, old, new, text_only, unread
):
    table = read(tmp_path, (old, new))
    assert {row.kind for row in table.criteria if row.status is Status.TEXT_ONLY} == text_only
    assert [row.kinds for row in table.unread_rows] == unread
    assert changed(table) <= text_only.union(*unread)


PROVISIONAL = edited("ohda", "一覧表", "一覧表(暫定基準)").replace("6.0m", "4.8m")


@pytest.mark.parametrize(
    "texts",
    [
        (text_of("ohda"), PROVISIONAL),
        (PROVISIONAL, text_of("ohda")),
        (text_of("ohda"), "【暫定基準】", edited("ohda", "6.0m", "4.8m")),
    ],
)
def test_a_provisional_table_is_quoted_on_the_normal_one(tmp_path, texts):
    (table,) = read_tables(saved(tmp_path, "\n".join(texts)))
    assert_same([table], [table_of("ohda")])
    (note,) = table.notes
    assert (note.text.split("\n")[1:], note.kinds) == (["波浪警報 有義波高 4.8m"], ("07",))


def test_a_provisional_table_may_have_only_the_rows_that_differ(tmp_path):
    excerpt = PROVISIONAL.partition("特別警報\tレベル5")[0] + "警報\t波浪\t有義波高\t4.8m\n"
    (table,) = read_tables(saved(tmp_path, f"{text_of('ohda')}\n{excerpt}"))
    assert_same([table], [table_of("ohda")])
    assert any("4.8m" in note.text and "07" in note.kinds for note in table.notes)


@pytest.mark.parametrize(("words", "noted"), [("", [True, True]), ("大田市の", [True, False])])
def test_a_note_between_two_tables_may_be_about_either(tmp_path, words, noted):
    text = f"{text_of('ohda')}\n※{words}波浪警報は暫定基準です。\n{text_of('goto')}"
    assert [bool(table.notes) for table in read_tables(saved(tmp_path, text))] == noted


def test_a_refused_file_still_tells_its_area_and_date(tmp_path):
    path = saved(tmp_path, text_of("ohda").partition("\t雷")[0])
    refusal(path)
    assert identify(path) == [(Heading("島根県", "西部", "大田邑智地区", "大田市"), date(2026, 5, 28))]
    assert identify(saved(tmp_path, b"%PDF-1.7")) == []


def test_a_restatement_keeps_the_original_words_and_numbers(tmp_path):
    table = read(tmp_path, ("陸上\t20m/s\n" + SEA, "おかでは20m/s、うみでは25m/s\n"))
    (cell,) = criteria(table, "05")
    restatement = Restatement("陸上 20m/s 海上 25m/s", "synthetic")
    found = restated(table, cell, restatement)
    assert [(c.zone, c.condition.value) for c in found] == [("陸上", 20), ("海上", 25)]
    assert {(c.status, c.source_text, c.restatement) for c in found} == {
        (Status.STRUCTURED, cell.source_text, restatement)
    }
    with pytest.raises(NotUnderstood, match="changes the numbers"):
        restated(table, cell, Restatement("陸上 20m/s 海上 26m/s"))
