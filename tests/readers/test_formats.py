"""Files that are no criteria table at all, or too large to be one."""

import gzip
import io
import re
import zipfile
from pathlib import Path

import pytest

from kijun.parsing.files import read_tables
from kijun.readers import limits
from tests.readers.renderers import to_html
from tests.readers.samples import assert_same, edited, refusal, saved, table_of, text_of


def zipped(name):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, text_of("ohda"))
    return buffer.getvalue()


FILES = {
    "empty": (b"", "the file is empty"),
    "white space": ("\ufeff \n\t\n", "the file is empty"),
    "prose": ("Dear reader,\nit may rain.\n", "not a criteria table"),
    "a forecast": ("大雨注意報を発表しました。\n", "not a criteria table"),
    "another CSV": ("code,name\n3220500,大田市\n", "not a criteria table"),
    "JSON": ('{"offices": {"320000": {"name": "島根県"}}}', "not a criteria table"),
    "an error page": ("<!doctype html><title>404</title><h1>Not Found</h1>", "not a criteria table"),
    "binary": (bytes(range(256)) * 8, "not a criteria table"),
    "PNG": (b"\x89PNG\r\n\x1a\n" + bytes(64), "this is a picture"),
    "JPEG": (b"\xff\xd8\xff\xe0" + bytes(64), "this is a picture"),
    "xls": (b"\xd0\xcf\x11\xe0" + bytes(64), "save it as a plain xlsx"),
    "gzip": (gzip.compress(text_of("ohda").encode()), "unpack it"),
    "zip": (zipped("table.txt"), "not an xlsx workbook"),
    "only a title": (text_of("ohda")[:60], "cut off"),
    "spaces for tabs": (text_of("ohda").replace("\t", " "), "its cells are not separated"),
    "a long CSV": ("1,2,3\n" * 500_000, "not a criteria table"),
    "a long table": (edited("ohda", "\t雷", "\t\t\t湾\t1m\n" * 500 + "\t雷"), "the limit is 500 rows"),
    "many tags": (to_html([table_of("ohda")]) + "<p>" * limits.HTML_TAGS, "the limit is 1,000,000 tags"),
    "many lines": (text_of("ohda") + "\n" * limits.ROWS, "the limit is 200,000 rows"),
    "many columns": (edited("ohda", "6.0m", "6.0m" + "\t" * 300), "the limit is 256 columns"),
    "a long cell": (edited("ohda", "6.0m", "6" * 2001), "the limit is 2,000 characters"),
    "a very long cell": (edited("ohda", "6.0m", "6" * 200_000), "the limit is 2,000 characters"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_refusal_names_the_cause(tmp_path, name):
    content, cause = FILES[name]
    assert cause in refusal(saved(tmp_path, content)).cause


def test_an_oversized_file(tmp_path):
    path = saved(tmp_path, text_of("ohda"))
    with path.open("ab") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert refusal(path).cause == "the file is too large: the limit is 50 MB"


def test_a_folder_and_a_missing_file(tmp_path):
    assert "folder" in refusal(tmp_path).cause
    assert "cannot be read" in refusal(tmp_path / "none.txt").cause


@pytest.mark.parametrize("name", ["table.pdf", "table.xlsx", "table.CSV", "表"])
def test_the_content_decides_the_format(tmp_path, name):
    assert_same(read_tables(saved(tmp_path, to_html([table_of("goto")]), name)), [table_of("goto")])


def test_the_docs_give_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    documented = re.findall(r"\| ([\d,]+) \|$", page.partition("## Limits")[2], re.MULTILINE)
    assert documented == [f"{value:,}" for name, value in vars(limits).items() if name.isupper()]
