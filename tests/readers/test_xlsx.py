import io
import zipfile
from datetime import datetime

import pytest
from openpyxl.chart import BarChart
from openpyxl.comments import Comment
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Border, Font, Side
from openpyxl.xml.constants import DRAWING_NS

from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from kijun.readers import limits
from tests.readers.renderers import to_workbook
from tests.readers.samples import all_tables, assert_same, criteria, refusal, saved, table_of


@pytest.fixture
def book():
    return to_workbook([table_of("etajima")])


def cell_with(book, text):
    return next(cell for row in book.worksheets[0].iter_rows() for cell in row if cell.value == text)


def written(tmp_path, book):
    book.save(tmp_path / "table.xlsx")
    return tmp_path / "table.xlsx"


def repacked(path, old, new, part="sheet1.xml"):
    """The workbook with some XML of one part replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new, 1) if name.endswith(part) else content)
    return saved(path.parent, buffer.getvalue(), path.name)


def test_a_sheet_for_each_of_the_five_after_a_cover(tmp_path):
    book = to_workbook(all_tables())
    book.create_sheet("表紙", 0)["A1"] = "警報・注意報発表基準一覧表"
    book.create_sheet("空")
    assert_same(read_tables(written(tmp_path, book)), all_tables())


def test_a_number_takes_its_unit_from_its_format_and_is_not_rounded(tmp_path, book):
    cell = cell_with(book, "2.5m")
    cell.value, cell.number_format = 2.5, '0"m"'
    assert_same(read_tables(written(tmp_path, book)), [table_of("etajima")])


@pytest.mark.parametrize(
    ("number_format", "shown"),
    [
        ('@"(暫定)"', "2.5m(暫定)"),
        ('0;-0;0;"当面"@', "当面2.5m"),
        ("_ * #,##0_ ;_ @_ ", "2.5m"),
        ('0"m"', "2.5m"),
        (';;;"廃止"', "2.5m 廃止"),
    ],
)
def test_a_text_keeps_the_words_that_its_format_adds(tmp_path, book, number_format, shown):
    cell_with(book, "2.5m").number_format = number_format
    (table,) = read_tables(written(tmp_path, book))
    assert [c.source_text for c in criteria(table, "07")] == [shown]


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (-4, '0"℃以上";-0"℃以下"', "-4℃以下"),
        (-4, '0"℃";"氷点下"0"℃"', "氷点下4℃"),
        (-4, '0"℃";[Red]0"℃"', "-4℃"),
        (2.5, '0.0"m"[$暫定-411]', "2.5m暫定"),
        (2.5, '[<2]0.0"m";0.0"m(暫定)"', None),
        (25, '0"."0"m"', None),
    ],
)
def test_a_number_has_the_words_of_the_section_that_shows_it(tmp_path, book, value, number_format, shown):
    cell = cell_with(book, "2.5m")
    cell.value, cell.number_format = value, number_format
    (found,) = criteria(read_tables(written(tmp_path, book))[0], "07")
    assert (found.status, found.source_text) == (Status.TEXT_ONLY, shown or f"{value} [{number_format}]")


def test_a_value_that_a_rule_may_cross_out_is_not_published(tmp_path, book):
    cell = cell_with(book, "2.5m")
    cell.parent.conditional_formatting.add(cell.coordinate, FormulaRule(["TRUE"], font=Font(strike=True)))
    assert [c.status for c in criteria(read_tables(written(tmp_path, book))[0], "07")] == [Status.TEXT_ONLY]


@pytest.mark.parametrize("number_format", ["yyyy/m/d", '[$-411]ggge"年"m"月"d"日現在"'])
def test_a_date_cell(tmp_path, book, number_format):
    cell = cell_with(book, "令和8年5月28日現在")
    cell.value, cell.number_format = datetime(2026, 5, 28), number_format
    assert_same(read_tables(written(tmp_path, book)), [table_of("etajima")])


@pytest.mark.parametrize(
    ("style", "value"),
    [("font", Font(strike=True)), ("border", Border(diagonal=Side("thin"), diagonalUp=True))],
)
def test_a_crossed_out_value_is_not_published(tmp_path, book, style, value):
    setattr(cell_with(book, "2.5m"), style, value)
    (table,) = read_tables(written(tmp_path, book))
    assert [(c.status, c.source_text) for c in criteria(table, "07")] == [(Status.TEXT_ONLY, "~~2.5m~~")]


@pytest.mark.parametrize(
    ("value", "cause"), [("#REF!", "holds the error #REF!"), ("=A1", "a formula but no value")]
)
def test_a_cell_without_a_value_is_not_a_blank(tmp_path, book, value, cause):
    cell = cell_with(book, "2.5m")
    cell.value = value
    error = refusal(written(tmp_path, book))
    assert cause in error.cause
    assert cell.coordinate in error.cause


def test_a_refusal_names_the_sheet_and_the_row(tmp_path, book):
    cell = cell_with(book, "霜")
    cell.value = "暴風"
    error = refusal(written(tmp_path, book))
    assert (error.line, error.cause.endswith("(sheet 江田島市)")) == (cell.row, True)


def test_a_cut_off_workbook(tmp_path, book):
    data = written(tmp_path, book).read_bytes()
    for end in (4, len(data) // 2, len(data) - 30):
        assert "damaged or cut off" in refusal(saved(tmp_path, data[:end])).cause


def test_a_huge_merged_range(tmp_path, book):
    path = repacked(
        written(tmp_path, book), b"</mergeCells>", b'<mergeCell ref="G1:XFD1048576"/></mergeCells>'
    )
    assert "the merged range G1:XFD1048576 is too large" in refusal(path).cause


@pytest.mark.parametrize(
    ("limit", "cause"), [("UNPACKED_BYTES", "unpacked workbook"), ("WORKBOOK_CELLS", "100 cells")]
)
def test_limits(tmp_path, book, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 100)
    assert cause in refusal(written(tmp_path, book)).cause


@pytest.mark.parametrize(
    ("part", "end", "record"),
    [
        ("styles.xml", b"</cellXfs>", b"<xf/>"),
        ("workbook.xml", b"</sheets>", b"<sheet/>"),
        ("sheet1.xml", b"</cols>", b"<col/>"),
        ("sheet1.xml", b"</sheetData>", b"<row/>"),
    ],
)
def test_a_small_workbook_of_countless_records_is_not_opened(tmp_path, book, monkeypatch, part, end, record):
    monkeypatch.delattr("kijun.readers.xlsx.load_workbook")
    count = limits.WORKBOOK_TAGS if record == b"<row/>" else limits.WORKBOOK_PART_TAGS
    assert "is too large" in refusal(repacked(written(tmp_path, book), end, record * count + end, part)).cause


def test_the_parsers_advice_is_not_passed_on(tmp_path, book):
    path = repacked(
        written(tmp_path, book), b"</sheetData>", b"<a>" * 3000 + b"</a>" * 3000 + b"</sheetData>"
    )
    cause = refusal(path).cause
    assert "depth" in cause and "XML_PARSE" not in cause


NOTE = "波浪警報は8割の暫定基準"
PLACES = {
    "another sheet": lambda book: book.create_sheet("備考").append([NOTE]),
    "the sheet's name": lambda book: setattr(book.worksheets[0], "title", NOTE),
    "a comment": lambda book: setattr(cell_with(book, "2.5m"), "comment", Comment(NOTE, "synthetic")),
    "the printed header": lambda book: setattr(book.worksheets[0].oddHeader.right, "text", NOTE),
    "far to the right": lambda book: book.worksheets[0].cell(8, 40, NOTE),
}


@pytest.mark.parametrize("place", PLACES)
def test_text_anywhere_in_a_workbook_is_a_note(tmp_path, book, place):
    PLACES[place](book)
    (table,) = read_tables(written(tmp_path, book))
    assert_same([table], [table_of("etajima")])
    assert [(note.text, note.kinds) for note in table.notes] == [(NOTE, ("07", "16", "37"))]


def test_a_text_box_is_a_note_on_its_own_sheet(tmp_path):
    book = to_workbook([table_of("etajima"), table_of("goto")])
    book.worksheets[1].add_chart(BarChart(), "G1")
    box = f'<sp><txBody><p xmlns="{DRAWING_NS}"><r><t>{NOTE}</t></r></p></txBody></sp><clientData'
    tables = read_tables(repacked(written(tmp_path, book), b"<clientData", box.encode(), "drawing1.xml"))
    assert [[note.text for note in table.notes] for table in tables] == [[], [NOTE]]
