"""The five real tables, printed by LibreOffice from a workbook and by Chromium from HTML."""

import random
import re

import pypdfium2
import pytest
from openpyxl.styles import Alignment, Border, PatternFill, Side

from kijun.errors import InputError
from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers import renderers
from tests.readers.renderers import to_html, to_workbook
from tests.readers.samples import all_tables, assert_same, criteria, refusal, saved, table_of

pytestmark = pytest.mark.slow


def two():
    return [table_of("ohda"), table_of("etajima")]


def cells(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row]


def with_repeated_heading():
    book = to_workbook(two(), breaks=[10, 26, 40])
    for sheet in book:
        sheet.print_title_rows = "1:6"
    return book


def decorated():
    book = to_workbook(two())
    for cell in cells(book):
        if cell.border.top and cell.border.top.style:
            cell.border = Border(Side("medium"), Side("double"), Side("hair"), Side("dashed"))
            cell.fill = PatternFill("solid", fgColor="FFFF00")
            turned = 90 if cell.value in ("特別警報", "危険警報", "警報", "注意報") else 0
            cell.alignment = Alignment("center", "center", text_rotation=turned, wrap_text=True)
    return book


def changed(value, change):
    book = to_workbook([table_of("etajima")])
    change(next(cell for cell in cells(book) if cell.value == value))
    return book


def shorten_row(cell):
    cell.parent.row_dimensions[cell.row].height = 14


def cross_out(cell):
    cell.border = Border(*[Side("thin")] * 4, diagonal=Side("thin"), diagonalUp=True)


WORKBOOKS = {
    "plain": lambda: to_workbook(all_tables()),
    "narrow": lambda: to_workbook(
        two(), value_width=9, vertical_tiers=True, breaks=[8, 19, 27, 29, 31, 41, 43, 52]
    ),
    "repeated heading": with_repeated_heading,
    "decorated": decorated,
    "short row": lambda: changed("着雪", shorten_row),
    "crossed out": lambda: changed("2.5m", cross_out),
    "one": lambda: to_workbook([table_of("ohda")], breaks=[22, 41]),
}


@pytest.fixture(scope="module")
def libreoffice(tmp_path_factory):
    if not renderers.find_libreoffice():
        pytest.skip("install LibreOffice Calc and the Noto CJK fonts")
    folder = tmp_path_factory.mktemp("libreoffice")
    for name, make in WORKBOOKS.items():
        make().save(folder / f"{name}.xlsx")
    pdfs = renderers.pdfs_by_libreoffice([folder / f"{name}.xlsx" for name in WORKBOOKS])
    return dict(zip(WORKBOOKS, pdfs, strict=True))


@pytest.mark.parametrize("name", ["plain", "narrow", "repeated heading", "decorated"])
def test_libreoffice(libreoffice, name):
    assert_same(read_tables(libreoffice[name]), all_tables() if name == "plain" else two())


def test_wrapping_is_undone_and_line_breaks_are_kept(libreoffice):
    table = read_tables(libreoffice["plain"])[3]
    assert "\n" not in criteria(table, "33")[0].source_text
    assert criteria(table, "26")[0].source_text == "24時間降雪の深さ:平地10cm以上 山地30cm以上\n気温:0℃~3℃"


def test_a_row_too_short_for_its_text(libreoffice):
    assert "partly hidden" in refusal(libreoffice["short row"]).cause


def test_a_value_under_a_diagonal_is_not_published(libreoffice):
    (table,) = read_tables(libreoffice["crossed out"])
    assert [(c.status, c.source_text) for c in criteria(table, "07")] == [(Status.TEXT_ONLY, "~~2.5m~~")]


@pytest.mark.parametrize("pages", [[0, 1], [0, 2], [1, 2], [0, 2, 1], [0, 1, 1, 2]])
def test_a_lost_moved_or_repeated_page(libreoffice, tmp_path, pages):
    with pypdfium2.PdfDocument(libreoffice["one"]) as source, pypdfium2.PdfDocument.new() as target:
        assert len(source) == 3
        target.import_pages(source, pages)
        target.save(tmp_path / "table.pdf")
    refusal(tmp_path / "table.pdf")


def test_a_scan(libreoffice, tmp_path):
    with pypdfium2.PdfDocument(libreoffice["one"]) as source:
        source[0].render().to_pil().save(tmp_path / "scan.pdf")
    assert "is a scan" in refusal(tmp_path / "scan.pdf").cause


def test_a_changed_byte_is_refused_or_harmless(libreoffice, tmp_path):
    data = libreoffice["one"].read_bytes()
    refused = 0
    for at in random.Random(0).sample(range(len(data)), 40):
        try:
            found = read_tables(saved(tmp_path, data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]))
        except InputError:
            refused += 1
        else:
            assert_same(found, [table_of("ohda")])
    assert refused


def unstyled(page):
    return re.sub("<style>.*?</style>|<svg>.*?</svg>", "", page).replace("<table>", "<table border=1>")


def with_thead(page):
    return re.sub(r"<table>\n((?:<tr>.*\n){3})", r"<table><thead>\1</thead>", page)


PAGES = {
    "plain": lambda: to_html(all_tables()),
    "rows split between small pages": lambda: to_html(two(), "@page {size: 80mm 70mm; margin: 5mm} td {word-break: break-all}"),
    "repeated heading": lambda: with_thead(to_html(two(), "body {font: bold 12pt serif} .tier {writing-mode: vertical-rl}")),
    "the browser's defaults": lambda: unstyled(to_html(two())),
}  # fmt: skip


@pytest.mark.parametrize("name", PAGES)
def test_chromium(tmp_path, name):
    if not renderers.find_chromium():
        pytest.skip("install Chromium and the Noto CJK fonts")
    page = saved(tmp_path, PAGES[name](), "table.html")
    pdf = renderers.pdf_by_chromium(page, page_headers=name == "the browser's defaults")
    assert_same(read_tables(pdf), all_tables() if name == "plain" else two())
