"""Text, Markdown and CSV, in each encoding and with each separator."""

import codecs
import re
import unicodedata
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kijun.errors import InputError
from kijun.parsing.files import read_tables
from tests.readers.renderers import to_csv, to_html
from tests.readers.samples import TOWNS, all_tables, assert_same, edited, refusal, saved, table_of, text_of

ENCODINGS = {
    "utf-8": (b"", "utf-8"),
    "utf-8 with BOM": (codecs.BOM_UTF8, "utf-8"),
    "cp932": (b"", "cp932"),
    "utf-16-le": (b"", "utf-16-le"),
    "utf-16-be": (b"", "utf-16-be"),
    "utf-16-le with BOM": (codecs.BOM_UTF16_LE, "utf-16-le"),
    "utf-16-be with BOM": (codecs.BOM_UTF16_BE, "utf-16-be"),
    "utf-32-le with BOM": (codecs.BOM_UTF32_LE, "utf-32-le"),
}
LAYOUTS = {
    "tabs": lambda: text_of("ohda"),
    "markdown": lambda: text_of("etajima"),
    "html": lambda: to_html([table_of("etajima")]),
    **{f"csv {separator!r}": lambda separator=separator: to_csv([table_of("etajima")], separator) for separator in ",;\t|"},
}  # fmt: skip


@pytest.mark.parametrize(("layout", "encoding"), list(product(LAYOUTS, ENCODINGS)))
def test_every_encoding_separator_and_line_end(tmp_path, layout, encoding):
    mark, codec = ENCODINGS[encoding]
    for line_end in ("\n", "\r\n", "\r"):
        data = mark + LAYOUTS[layout]().replace("\n", line_end).encode(codec)
        assert_same(read_tables(saved(tmp_path, data)), [table_of("ohda" if layout == "tabs" else "etajima")])


@pytest.mark.parametrize("codec", ["euc-jp", "iso-2022-jp"])
def test_older_japanese_encodings(tmp_path, codec):
    assert_same(read_tables(saved(tmp_path, text_of("goto").encode(codec))), [table_of("goto")])


@pytest.mark.parametrize("fill", [False, True])
def test_csv_of_all_five(tmp_path, fill):
    assert_same(read_tables(saved(tmp_path, to_csv(all_tables(), fill=fill), "all.csv")), all_tables())


def outside_markup(change):
    """Applies `change` to a table's own characters."""
    markup = re.compile(r"(</?\w+>|\^\{|\}|\\|^\|[-|]+\|$|\||^# )", re.MULTILINE)
    return lambda text: "".join(
        part if odd % 2 else change(part) for odd, part in enumerate(markup.split(text))
    )


def replacing(*pairs):
    return outside_markup(lambda text: re.sub("|".join(map(re.escape, dict(pairs))), lambda found: dict(pairs)[found[0]], text))  # fmt: skip


SPELLINGS = {
    "full-width digits": outside_markup(lambda text: re.sub(r"\d", lambda digit: chr(ord(digit[0]) + 0xFEE0), text)),
    "all full-width": outside_markup(lambda text: re.sub("[!-~]", lambda sign: chr(ord(sign[0]) + 0xFEE0), text)),
    "unit signs": replacing(("cm", "㎝"), ("km", "㎞"), ("m/s", "㎧"), ("hPa", "㍱")),
    "degrees": replacing(("℃", "°C")),
    "wave dash and minus": replacing(("~", "〜"), ("-", "−")),
    "tilde and hyphen": replacing(("~", "～"), ("-", "‐")),
    "en dash": replacing(("-", "–")),
    "half-width kana": replacing(("レベル", "ﾚﾍﾞﾙ"), ("・", "･"), ("、", "､"), ("。", "｡")),
    "decomposed kana": lambda text: unicodedata.normalize("NFD", text),
    "radicals from a PDF": replacing(("雨", "⾬"), ("風", "⾵"), ("長", "⻑"), ("西", "⻄"), ("・", "‧")),
    "reference marks": replacing(("*", "※")),
    "ideographic spaces": replacing((" ", "\u3000")),
    "no-break spaces": replacing((" ", "\u00a0")),
    "spaces round cells": lambda text: text.replace("\t", " \u3000\t  ").replace("\n", "  \n "),
    "spaces round numbers": outside_markup(lambda text: re.sub(r"(?<![\d.*])(\d[\d.]*)", r" \1 ", text)),
    "empty rows": lambda text: text.replace("\n", "\n\n \t\t\n"),
    "zero-width spaces": replacing(("m", "\u200bm"), ("報", "報\ufeff")),
    "no empty cells at the end": lambda text: re.sub(r"\t+$", "", text, flags=re.MULTILINE),
    "an empty first column": lambda text: re.sub(r"^(?=.*\t)", "\t", text, flags=re.MULTILINE),
}  # fmt: skip


@pytest.mark.parametrize(("spelling", "town"), list(product(SPELLINGS, TOWNS)))
def test_spellings_and_stray_space(tmp_path, spelling, town):
    found = read_tables(saved(tmp_path, SPELLINGS[spelling](text_of(town))))
    assert_same(found, [table_of(town)], words=False)


def test_numerals_and_degree_signs_are_kept_as_printed():
    assert any(c.source_text.startswith("①") and "8℃" in c.source_text for c in table_of("ohda").criteria)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: re.sub(r"^\| ?| ?\|$", "", text, flags=re.MULTILINE),
        lambda text: re.sub(r"^\|-.*\n", "", text, flags=re.MULTILINE),
        lambda text: re.sub(r"\|-+", "|:---:", text),
        lambda text: text.replace("<br>", "<BR />").replace("~", "\\~").replace("℃", "&#8451;"),
        lambda text: f"---\ntitle: 基準\n---\n# メモ\n{text}\n\n---\n出典：気象庁\n",
    ],
)
def test_markdown_dialects(tmp_path, change):
    assert_same(read_tables(saved(tmp_path, change(text_of("etajima")), "table.md")), [table_of("etajima")])


@pytest.mark.parametrize(
    "mark", ["<sup>*2</sup>", "<sup>2</sup>", "※<sup>2</sup>", "$^{*2}$", "\\*2", "＊２", "*²", "²"]
)
def test_a_footnote_mark_never_joins_a_number(tmp_path, mark):
    assert_same(read_tables(saved(tmp_path, text_of("ohda").replace("^{*2}", mark))), [table_of("ohda")])


def test_a_raised_digit_is_not_part_of_the_value(tmp_path):
    (table,) = read_tables(saved(tmp_path, edited("ohda", "6.0m", "6<sup>1</sup>m")))
    (waves,) = (c for c in table.criteria if c.kind == "07")
    assert (waves.source_text, waves.footnotes) == ("6 *1 m", ("1",))
    assert waves.condition.value == 6


@pytest.mark.parametrize("codec", ["utf-8", "cp932"])
def test_a_stray_byte_is_found_on_its_line(tmp_path, codec):
    error = refusal(saved(tmp_path, text_of("ohda").encode(codec).replace(b"6.0m", b"6.0\x81\x7fm")))
    assert (error.line, error.cause) == (34, f"the file is damaged: these bytes are not {codec.upper()}")


def test_an_unclosed_quote_does_not_swallow_rows(tmp_path):
    refusal(saved(tmp_path, edited("ohda", "6.0m", '"6.0m')))
    two = edited("ohda", "落雷等", '"落雷等').replace("最小湿度40%", '最小湿度40%"')
    assert refusal(saved(tmp_path, two)).line == 47


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("noise")


@given(st.sampled_from(list(LAYOUTS)), st.lists(st.tuples(st.integers(0, 9000), st.integers(0, 40), st.text('\t\n|",;*<>&^{}\\~ 1月陸上警報', max_size=6)), max_size=4))  # fmt: skip
def test_noise_gives_a_table_or_a_refusal(folder, layout, edits):
    text = LAYOUTS[layout]()
    for at, length, noise in edits:
        at %= len(text)
        text = text[:at] + noise + text[at + length :]
    try:
        assert len(read_tables(saved(folder, text))) == 1
    except InputError as error:
        assert error.cause
