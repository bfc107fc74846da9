import io
import zipfile
from datetime import datetime

import pytest
from openpyxl.styles import Border, Font, Side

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


def repacked(path, old, new):
    """The workbook with some of its first sheet's XML replaced."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old, new, 1) if name.endswith("sheet1.xml") else content)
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
