"""Which kinds a note touches, by itself and once a person has scoped it. Every note is synthetic."""

from pathlib import Path

import pytest

from kijun import vocabulary
from kijun.errors import Refusal
from kijun.logic.caveats import doubted_kinds
from kijun.logic.notes import kinds_touched
from kijun.logic.provisional import with_announced
from kijun.model.announcements import ProvisionalCriteria, ProvisionalFile
from kijun.model.tables import Review, ReviewOutcome
from kijun.parsing.files import read_tables
from kijun.parsing.scopes import read_scope, scope_names, with_scopes
from tests.readers.samples import saved, table_of, text_of

ALL = set(vocabulary.kinds())
LANDSLIDE = {"09", "29", "39", "49"}
WAVES = {"07", "16", "37"}
SCOPED = Review(ReviewOutcome.SCOPED)
LINES = Path(__file__).with_name("scoped_notes.tsv").read_text(encoding="utf-8").splitlines()


def with_text(tmp_path, text, town="ohda"):
    (table,) = read_tables(saved(tmp_path, f"{text_of(town)}\n\n{text}\n"))
    return table


def announced(notice, files=()):
    table = table_of("ohda")
    return with_announced(
        table, ProvisionalCriteria("https://example.org/", table.as_of, notice, files=files)
    )


@pytest.mark.parametrize(("note", "scope"), [line.split("\t") for line in LINES[1:]])
def test_a_note_touches_what_it_is_about(tmp_path, note, scope):
    assert doubted_kinds(with_text(tmp_path, note)) == set(read_scope(scope))


def test_the_table_says_which_kinds_use_a_quantity(tmp_path):
    # 五島市's 着氷・着雪 has 湿度90%以上, and 大田市's has no humidity.
    assert doubted_kinds(with_text(tmp_path, "※湿度の基準は暫定です。", "goto")) == {"21", "25", "26"}


def test_only_the_notice_of_the_real_page_touches_anything(shared):
    lines = (shared / "jma/pages/fukushima_text.txt").read_text(encoding="utf-8").splitlines()
    assert [set(kinds_touched(line)) for line in lines[1:5]] == [set(), set(), set(), ALL]


@pytest.mark.parametrize(
    ("notice", "has_file", "expected"),
    [
        ("土壌雨量指数基準は暫定基準で運用中です。暫定基準の表は※からご覧ください。", False, LANDSLIDE),
        ("暫定基準で運用中です。土壌雨量指数基準は8割です。", False, ALL),
        ("暫定基準で運用中です。土壌雨量指数基準は8割です。", True, LANDSLIDE | WAVES),
        ("土壌雨量指数基準等は暫定基準で運用中です。", True, ALL),
    ],
)
def test_a_notice_is_narrowed_only_by_names_or_files(notice, has_file, expected):
    files = (ProvisionalFile("https://example.org/z.txt", tuple(sorted(WAVES))),) if has_file else ()
    assert doubted_kinds(announced(notice, files)) == expected


@pytest.mark.parametrize(
    ("reading", "expected"),
    [
        ("なし", set()),
        ("すべて", ALL),
        ("土砂災害、波浪", LANDSLIDE | WAVES),
        ("５，１５　vxko-20", {"05", "15", "VXKO-20"}),
        ("レベル４ 土砂災害危険警報\n大雨警報", {"49", "03"}),
        ("レベル3高潮", {"08"}),
        ("波浪警報・注意報及び雪崩注意報", {"07", "16", "22"}),
        ("大雨・大雪警報", {"03", "10", "33", "43", "06"}),
        ("雪を伴う風と霜", {"02", "13", "32", "24"}),
    ],
)
def test_a_scope_is_read_as_an_officer_would_write_it(reading, expected):
    assert set(read_scope(reading)) == expected
    assert set(read_scope(scope_names(expected))) == expected


@pytest.mark.parametrize(
    "reading", ["津波", "波浪以外", "大雪等", "なし、波浪", "警報", "99", "、", "霜警報"]
)
def test_an_unknown_name_is_refused_with_the_choices(reading):
    with pytest.raises(Refusal, match=r"is not a warning kind.*土砂災害.*なし") as refusal:
        read_scope(reading)
    assert "種類ではありません" in refusal.value.text("ja")


@pytest.mark.parametrize("text", ["※離島は対象外。", "*9 離島は対象外。", "高温\t最高気温\t35℃以上"])
@pytest.mark.parametrize(("reading", "expected"), [("なし", set()), ("大雪注意報", {"12", "25", "26"})])
def test_a_person_scopes_a_note_a_loose_footnote_or_an_unread_row(tmp_path, text, reading, expected):
    table = with_text(tmp_path, text, "goto")
    (passage,) = (*table.notes, *table.unread_rows)
    assert set(passage.kinds) == ALL
    assert with_scopes(table, {}.get) == table
    scoped = with_scopes(table, {passage.text: (read_scope(reading), SCOPED)}.get)
    assert doubted_kinds(scoped) == expected
    assert [each.review for each in (*scoped.notes, *scoped.unread_rows)] == [SCOPED]


def test_a_person_scopes_an_announcement():
    notice = "暫定基準で運用中です。"
    assert doubted_kinds(with_scopes(announced(notice), {notice: (("07",), SCOPED)}.get)) == {"07"}
