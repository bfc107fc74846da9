"""Damaged tables are refused with the file, the line and the cause, and never give a wrong number."""

from dataclasses import astuple

import pytest

from kijun.errors import InputError
from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers.renderers import to_csv, to_html
from tests.readers.samples import assert_same, criteria, edited, meaning, refusal, saved, table_of, text_of

SEA = "\t\t\t海上\t25m/s\n"
WAVES = "波浪\t有義波高\t6.0m\t\t\n"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        (SEA, SEA * 2, 30, "repeats that of line 29"),
        (WAVES, WAVES * 2, 35, "repeats that of line 34"),
        (WAVES, f"{WAVES}\t暴風\t平均風速\t陸上\t18m/s\n{SEA}", 35, "repeats that of line 28"),
        ("\t大雪\t降雪の深さ\t平地\t12時間降雪の深さ25cm\n", "", 32, "降雪の深さ does not belong under 暴風雪警報"),
        (WAVES, "有義波高\t6.0m\n", 34, "波高 does not belong under 大雪警報"),
        ("\n注意報\t", "\n\t", 35, "レベル2大雨 is not a row of 警報"),
        ("\n特別警報\t", "\n\t", 11, "has no tier"),
        ("\t強風\t", "警報\t強風\t", 40, "警報 comes after 注意報"),
        ("\t一次細分区域\t西部\t\t\n", "", 3, "lacks its 一次細分区域"),
        ("大田市\t府県予報区", "\t府県予報区", 3, "lacks the area's name"),
        ("発表官署 松江地方気象台\n", "", 3, "lacks its 発表官署"),
        ("令和8年5月28日現在\n", "", 3, "has no date"),
        ("5月28日", "2月30日", 5, "no such date as 令和8年2月30日"),
        ("現在\n", "現在\n令和8年6月1日現在\n", 6, "two dates, 2026-05-28 and 2026-06-01"),
        ("\n\n*2 気温は浜田特別地域気象観測所の値。", "\n", 52, "the mark *2 has no footnote"),
        ("観測所の値。", "観測", 61, "footnote *2 stops in mid-sentence"),
        ("6.0m", "6.\ufffdm", 34, "U+FFFD"),
        ("6.0m", "6.\0m", 34, "U+0000"),
        ("令和8年5月28日", "令和7年5月29日", 5, "before the warning system of May 2026"),
    ],
)  # fmt: skip
def test_the_refusal_names_the_line_and_the_cause(tmp_path, old, new, line, cause):
    path = saved(tmp_path, edited("ohda", old, new))
    error = refusal(path)
    assert cause in error.cause
    assert str(error).startswith(f"{path}:{line}: ")


def test_a_table_of_the_former_system(tmp_path):
    # Synthetic values, in the layout that JMA used until May 2026.
    text = (
        "警報・注意報発表基準一覧表\n令和5年6月8日現在\n発表官署 松江地方気象台\n"
        "大田市\t府県予報区\t島根県\n\t一次細分区域\t西部\n\t市町村等をまとめた地域\t大田邑智地区\n"
        "警報\t大雨\t(浸水害)\t表面雨量指数基準\t10\n\t暴風\t平均風速\t陸上\t20m/s\n"
        "注意報\t大雨\t表面雨量指数基準\t5\n記録的短時間大雨情報\t1時間雨量\t100mm\n"
    )
    error = refusal(saved(tmp_path, text))
    assert (error.line, "before the warning system of May 2026" in error.cause) == (7, True)


def test_a_lost_last_column(tmp_path):
    text = "\n".join("\t".join(line.split("\t")[:4]) for line in text_of("ohda").split("\n"))
    assert "its last column is lost" in refusal(saved(tmp_path, text)).cause


def test_a_cut_table_is_not_completed_by_the_next(tmp_path):
    first = text_of("ohda").partition("\t雷")[0]
    assert "cut off" in refusal(saved(tmp_path, first + text_of("goto"))).cause
    refusal(saved(tmp_path, first + text_of("ohda")))


def test_a_second_table_that_is_cut_off_spoils_the_file(tmp_path):
    second = text_of("goto")
    for end in (10, 40, 70, 110, 500):
        refusal(saved(tmp_path, f"{text_of('ohda')}\n{second[:end]}"))


FILES = {
    "tabs": lambda: text_of("ohda"),
    "markdown": lambda: text_of("etajima"),
    "csv": lambda: to_csv([table_of("etajima")]),
    "html": lambda: to_html([table_of("etajima")]),
}


@pytest.mark.slow
@pytest.mark.parametrize("layout", FILES)
def test_a_cut_anywhere_is_refused_unless_nothing_is_lost(tmp_path, layout):
    data = FILES[layout]().encode()
    whole = read_tables(saved(tmp_path, data))
    refused = 0
    for end in [*range(0, len(data) - 400, 197), *range(len(data) - 400, len(data))]:
        try:
            found = read_tables(saved(tmp_path, data[:end]))
        except InputError:
            refused += 1
        else:
            assert_same(found, whole, words=False)
            assert [note.text.rstrip("。") for note in found[0].footnotes] == [
                note.text.rstrip("。") for note in whole[0].footnotes
            ]
    assert refused > 350


def accidents(text):
    lines = text.split("\n")
    separator = "|" if "|" in text else "\t"
    for at, line in enumerate(lines):
        before, after = lines[:at], lines[at + 1 :]
        yield before + after
        yield before + after[1:]
        yield [*before, line, line, *after]
        yield [*before, *after[:1], line, *after[1:]]
        yield [*before, line + "".join(after[:1]), *after[1:]]
        cells = line.split(separator)
        if len(cells) > 1:
            yield [*before, f"{separator} {line}", *after]
            for column in range(len(cells)):
                yield [*before, separator.join(cells[:column] + cells[column + 1 :]), *after]


@pytest.mark.slow
@pytest.mark.parametrize("town", ["fujisato", "hirogawa", "etajima"])
def test_no_lost_repeated_moved_or_shifted_row_gives_a_wrong_condition(tmp_path, town):
    original = table_of(town)
    true = {(c.kind, c.zone, c.condition) for c in original.criteria}
    outcomes = set()
    for lines in accidents(text_of(town)):
        try:
            (table,) = read_tables(saved(tmp_path, "\n".join(lines)))
        except InputError:
            outcomes.add("refused")
            continue
        outcomes.add("read")
        assert set(astuple(table.heading)) <= {*astuple(original.heading), ""}
        assert (table.heading.region, table.heading.area) == (original.heading.region, original.heading.area)
        assert table.as_of == original.as_of
        for found in table.criteria:
            assert found.status is not Status.STRUCTURED or (found.kind, found.zone, found.condition) in true
        # A kind whose words are still in the file has its criterion, or is in doubt.
        accounted = {c.kind for c in table.criteria}.union(*(each.kinds for each in table.unread_rows))
        cells = "\n".join(c.source_text for c in table.criteria if c.problem)
        for kind in {c.kind for c in original.criteria} - accounted:
            assert not all(c.source_text and c.source_text in cells for c in criteria(original, kind)), kind
        assert len(set(map(meaning, table.criteria))) == len(table.criteria)
    assert outcomes == {"refused", "read"}
