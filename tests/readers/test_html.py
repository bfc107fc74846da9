import re

import pytest

from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers.renderers import to_html
from tests.readers.samples import all_tables, assert_same, criteria, refusal, saved, table_of


def page(town="etajima"):
    return to_html([table_of(town)])


def test_all_five_on_one_page(tmp_path):
    assert_same(read_tables(saved(tmp_path, to_html(all_tables()))), all_tables())


VARIANTS = {
    "no end tags": lambda text: text.replace("</td>", "").replace("</tr>", ""),
    "capitals": lambda text: re.sub(r"</?(?:table|tr|td|br|sup)\b", lambda tag: tag[0].upper(), text),
    "header cells": lambda text: re.sub(r'<td( rowspan="[2-9].*?)</td>', r"<th\1</th>", text),
    "row groups": lambda text: re.sub(r"<table>\n((?:.*\n){3})", r"<table><thead>\1</thead><tbody>", text),
    "a caption": lambda text: re.sub(r"<p>(発表官署.*)</p>\n<table>", r"<table><caption>\1</caption>", text),
    "inside a layout table": lambda text: text.replace("<section>", "<table><tr><td>").replace("</section>", "</td></tr></table>"),
    "indented source": lambda text: text.replace("<td", "\n   <td").replace("</td>", "\n  </td>"),
    "paragraphs in cells": lambda text: text.replace("<br>", "<p>"),
    "raised by a class": lambda text: text.replace("</style>", ".up {vertical-align: super}</style>").replace("<sup>*", '<span class="up">').replace("</sup>", "</span>"),
    "ruby": lambda text: text.replace("濃霧", "<ruby>濃霧<rt>のうむ</rt></ruby>"),
    "entities": lambda text: text.replace("℃", "&#x2103;").replace("m/s 雪", "m/s&nbsp;雪"),
    "comments and scripts": lambda text: text.replace("2.5m", "2<!-- 0 -->.5<script>9</script>m"),
    "a wrong charset": lambda text: text.replace("utf-8", "Shift_JIS"),
    "a numbered list": lambda text: re.sub("①(.*?)<br>②(.*?)</td>", r"<ol><li>\1</li><li>\2</li></ol></td>", text),
}  # fmt: skip


@pytest.mark.parametrize("name", VARIANTS)
def test_ways_to_write_the_same_table(tmp_path, name):
    text = VARIANTS[name](page())
    assert text != page()
    assert_same(read_tables(saved(tmp_path, text)), [table_of("etajima")])


@pytest.mark.parametrize(
    "cell", ["<del>2.5m</del>", "<s>2</s>3m", '<span style="text-decoration: line-through">2.5m</span>', '2<img src="5.png">m']
)  # fmt: skip
def test_a_crossed_out_or_pictured_value_is_not_published(tmp_path, cell):
    (table,) = read_tables(saved(tmp_path, page().replace("2.5m", cell)))
    assert [criterion.status for criterion in criteria(table, "07")] == [Status.TEXT_ONLY]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("</table>", "", "never closed"),
        ('rowspan="3"', 'rowspan="99999"', "the limit is 1,000 rows"),
        ('colspan="3"', 'colspan="99999"', "the limit is 256 columns"),
        ("2.5m", "<b>" * 5000 + "2.5m", "the HTML is damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, old, new, cause):
    found = refusal(saved(tmp_path, page().replace(old, new, 1))).cause
    assert cause in found and "XML_PARSE" not in found


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<title>", "<title>{}</title><title>"),
        ("<section>", "<nav>{}</nav><section>"),
        ("<section>", '<img alt="{}"><section>'),
        ("<section>", "<svg><text>{}</text></svg><section>"),
        ("<table>", "<table><caption>{}</caption>"),
        ("<table>", "<table>{}"),
        ("<tr>", "<tr><p>{}</p>"),
        ("<table>", '<table title="{}">'),
        ("</table>", "<tfoot><tr><td>{}</table>"),
        ("</html>", "</html><p>{}</p>"),
    ],
)
def test_text_anywhere_in_a_page_is_a_note(tmp_path, old, new):
    note = "波浪警報は8割の暫定基準"
    (table,) = read_tables(saved(tmp_path, page().replace(old, new.format(note), 1)))
    assert_same([table], [table_of("etajima")])
    assert [(each.text, each.kinds) for each in table.notes] == [(note, ("07", "16", "37"))]


@pytest.mark.parametrize(
    "cell",
    [
        '<td style="text-decoration: line-through">2.5m',
        '<td class="x">2.5m<style>td.x {text-decoration: line-through} .x {vertical-align: top}</style>',
        '<td id="x">2.5m<style>#x {text-decoration: line-through}</style>',
        '<td class="x">2.5m<style>.x::after {content: "(暫定)"}</style>',
        '<td><span style="display: none">1</span>2.5m',
        "<td><span hidden>1</span>2.5m",
        '<td><span style="vertical-align: top">.1</span>2.5m',
        "<td><select><option>1<option selected>2.5m</select>",
        '<td><input value="2.5m">',
        "<td><noscript>2.5m</noscript>",
        "<td><ruby>2.5m<rt>暫定2.0m</rt></ruby>",
    ],
)
def test_a_cell_that_shows_something_else_than_its_text_is_not_read(tmp_path, cell):
    (table,) = read_tables(saved(tmp_path, re.sub("<td[^>]*>2.5m", cell, page())))
    assert [criterion.status for criterion in criteria(table, "07")] == [Status.TEXT_ONLY]


def test_a_crossed_out_row_is_not_read(tmp_path):
    text = re.sub("<tr>(?=.*2.5m)", '<tr style="text-decoration: line-through">', page())
    (table,) = read_tables(saved(tmp_path, text))
    assert not criteria(table, "07") and "07" in table.unread_rows[0].kinds


@pytest.mark.parametrize(
    ("old", "new"), [(">2.5m", ' title="夜間は2.0m">2.5m'), ("<title>", "<title>旧基準</title><title>")]
)
def test_a_cells_tooltip_or_a_title_that_withdraws_the_page_is_a_note(tmp_path, old, new):
    (table,) = read_tables(saved(tmp_path, page().replace(old, new)))
    assert ["07" in note.kinds for note in table.notes] == [True]


def test_a_menu_is_no_note(tmp_path):
    (table,) = read_tables(saved(tmp_path, page().replace("<section>", "<nav>警報・注意報</nav><section>")))
    assert table.notes == ()
