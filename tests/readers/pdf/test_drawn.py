"""PDFs written operator by operator. Their values are synthetic."""

import pytest

from kijun.readers import limits
from kijun.readers.formats import read_sheets
from kijun.readers.sheets import Role
from tests.readers.raw_pdf import PICTURE, grid, pdf, rule, text
from tests.readers.samples import refusal, saved

# One row of two cells, of which the second has room for ten glyphs a line.
ROW = grid([100, 200, 306], [700, 750]) + text(103, 735, "府県予報区")


def value(content, **entries):
    (sheet,) = read_sheets(pdf(ROW + content, **entries))
    (row,) = sheet
    return row.cells[1]


def lines(*words):
    return "".join(text(203, 735 - 12 * index, line) for index, line in enumerate(words))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (lines("落雷等により被害が予", "想される場合"), "落雷等により被害が予想される場合"),
        (lines("降雪の深さが多く", "40cm"), "降雪の深さが多く40cm"),
        (lines("陸上 20m", "海上 25m"), "陸上 20m\n海上 25m"),
        (lines("降雪の深さが多い場合", "②積雪"), "降雪の深さが多い場合\n②積雪"),
        (lines("次のいずれかの場合1", "24時間"), "次のいずれかの場合1\n24時間"),
        (text(203, 735, "陸上") + text(243, 735, "20m"), "陸上 20m"),
        (text(223, 735, "m") + text(203, 735, "25"), "25m"),
        (lines("20m") + text(203.3, 735, "20m"), "20m"),
        (lines("湿度40") + text(243, 739, "1", size=6), "湿度40 *1"),
        (lines("湿度40") + text(243, 739, "*1", size=6) + text(255, 735, "3"), "湿度40 *1 3"),
        (lines("実効湿度が低いこと6") + text(203, 727, "2", size=6), "実効湿度が低いこと6 *2"),
        (lines("2.5m") + rule(203, 738, 243, 738), "~~2.5m~~"),
        (lines("2.5m") + rule(203, 733, 243, 733), "2.5m"),
        (lines("2.5m") + "200 700 m 306 750 l S\n", "~~2.5m~~"),
        (lines("2.5m") + "200 700 m 306 750 l 306 749 l 201 700 l f\n", "~~2.5m~~"),
        ("1 1 0 rg 200 700 106 50 re f 0 g\n" + lines("2.5m"), "2.5m"),
        (lines("2.5m") + "3 Tr\n" + text(203, 720, "99"), "2.5m"),
        ("/Span <</ActualText <feff30fb>>> BDC\n" + lines("•") + "EMC\n", "・"),
        ("/Span <</ActualText ()>> BDC\n" + lines("-") + "EMC\n" + text(213, 735, "4℃"), "-4℃"),
        (rule(204, 738, 211, 738) + text(213, 735, "4℃"), "4℃ [image]"),
        ("204 735 m 204 743 l 208 744 l 211 743 l 211 735 l f\n" + text(213, 735, "4℃"), "4℃ [image]"),
        (lines("20m") + "203 734 m 233 744 l S\n", "20m [image]"),
        (PICTURE.replace("595 0 0 842 0 0", "40 0 0 10 210 730"), "[image]"),
        ("1 1 0 rg 203 733 40 11 re f 0 g\n" + lines("2.5m"), "2.5m"),
    ],
)
def test_the_text_of_a_cell(content, expected):
    assert value(content) == expected


@pytest.mark.parametrize(("kind", "noted"), [("StrikeOut", True), ("Stamp", True), ("Link", False)])
def test_an_edit_without_words_is_not_passed_over(kind, noted):
    (sheet,) = read_sheets(pdf(ROW + lines("25m"), page_entries=f"/Annots[<</Subtype/{kind}>>]"))
    assert [row.cells for row in sheet if row.role is Role.MARGIN] == [(f"[{kind} annotation]",)] * noted


def test_a_rotated_page():
    (sheet,) = read_sheets(pdf(f"0 1 -1 0 800 0 cm\n{ROW}{lines('25m')}", page_entries="/Rotate 90"))
    assert [row.cells for row in sheet] == [("府県予報区", "25m")]


def test_a_table_without_outer_sides():
    rules = rule(200, 700, 200, 750) + rule(100, 700, 306, 700) + rule(100, 750, 306, 750)
    (sheet,) = read_sheets(pdf(rules + text(103, 735, "府県予報区") + lines("25m")))
    assert [row.cells for row in sheet] == [("府県予報区", "25m")]


def test_a_label_on_the_second_page_reaches_back_to_the_first():
    sides = "".join(rule(x, 700, x, 750) for x in (100, 200, 306))
    first = sides + rule(100, 750, 306, 750) + rule(200, 700, 306, 700) + lines("陸上")
    second = (
        sides + rule(200, 750, 306, 750) + rule(100, 700, 306, 700) + text(103, 735, "暴風") + lines("海上")
    )
    (sheet,) = read_sheets(pdf(first + text(300, 30, "1"), second))
    assert [(row.part, *row.cells) for row in sheet] == [
        ("page 1", "暴風", "陸上"),
        ("page 1", "1"),
        ("page 2", "暴風", "海上"),
    ]


GOOD = pdf(ROW + lines("25m"))
STREAM = GOOD.index(b"stream\n") + 7


def test_an_unused_object_is_not_damage():
    data = GOOD.replace(b"xref\n0 7", b"xref\n0 8").replace(b"trailer", b"0000000000 00000 n \ntrailer")
    assert read_sheets(data) == read_sheets(GOOD)


ENCRYPTED = f"/Encrypt<</Filter/Standard/V 1/R 2/P -1/O<{'11' * 32}>/U<{'22' * 32}>>>/ID[<00><00>]"
MANY = range(10, 590, 4)
FILES = {
    "a scan": (pdf(PICTURE), "page 1 is a scan"),
    "a scan with recognised text": (pdf(f"{PICTURE}3 Tr\n{ROW}"), "page 1 is a scan"),
    "a scan after a table": (pdf(ROW, PICTURE + text(300, 30, "2")), "page 2 is a scan"),
    "outlines": (pdf(grid([100, 200, 300], [700, 750])), "has no text"),
    "no rules": (pdf(text(103, 735, "府県予報区 島根県")), "no ruled lines"),
    "a letter": (pdf(text(103, 735, "拝啓")), "not a criteria table"),
    "a book": (pdf(*[text(103, 735, "拝啓")] * 20), "none starts in the first 5 pages"),
    "an unknown font": (pdf(ROW + text(203, 735, "25", font="G")), "does not say which characters"),
    "overprinting": (pdf(ROW + lines("25m") + lines("30m")), "printed on top of each other (page 1)"),
    "overflow": (pdf(ROW + text(170, 720, "湿度125")), "runs over the edge of its cell"),
    "a hidden digit": (pdf(f"{ROW}200 700 14 50 re W n\n{lines('25')}"), "partly hidden"),
    "a hidden line": (pdf(f"{ROW}200 730 106 20 re W n\n{lines('陸上20', '海上25')}"), "partly hidden"),
    "off the page": (pdf(ROW + text(570, 600, "125m/s")), "partly hidden"),
    "a missing rule": (pdf(ROW + rule(250, 700, 250, 725) + rule(250, 725, 306, 725) + text(253, 710, "25")), "one rectangular cell"),
    "cut off": (GOOD[:-20], "the PDF is cut off"),
    "a changed byte": (GOOD[: STREAM + 20] + b"?" + GOOD[STREAM + 21 :], "the PDF is damaged"),
    "a lost page": (GOOD.replace(b"/Count 1", b"/Count 2"), "the 2 pages that it declares"),
    "lost content": (GOOD.replace(b"/Contents 6", b"/Contents 9"), "the PDF is damaged"),
    "only a signature": (b"%PDF-1.7\n%%EOF\n", "the PDF is damaged"),
    "a password": (pdf(ROW, trailer_entries=ENCRYPTED), "protected by a password"),
    "many pages": (pdf(*[""] * (limits.PDF_PAGES + 1)), "the limit is 500 pages"),
    "many glyphs": (pdf(text(0, 0, "x" * 50_001)), "the limit is 50,000 characters and lines"),
    "many instructions": (pdf("q Q " * 500_001), "the limit is 2 MB of drawing instructions"),
    "many corners": (pdf(grid(MANY, MANY)), "the limit is 2,000 cell corners"),
    "many rules": (pdf("".join(rule(x, y, x + 8, y) for x in MANY[::4] for y in MANY[::4])), "the limit is 500 ruled lines"),
}  # fmt: skip


@pytest.mark.parametrize("name", FILES)
def test_the_refusal_names_the_cause(tmp_path, name):
    data, cause = FILES[name]
    assert cause in refusal(saved(tmp_path, data, "table.pdf")).cause


def test_a_stream_that_unpacks_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    assert "the unpacked PDF is too large" in refusal(saved(tmp_path, pdf(" " * 1_000_001))).cause


def test_a_comment_on_a_page_is_kept():
    comment = f"/Annots[<</Subtype/FreeText/Contents<feff{'暫定基準'.encode('utf-16-be').hex()}>>>]"
    (sheet,) = read_sheets(pdf(ROW + lines("2.5m"), page_entries=comment))
    assert [row.cells for row in sheet if row.role is Role.MARGIN] == [("暫定基準",)]
