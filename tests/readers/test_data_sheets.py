"""The one reader of a user's sheets. Every file here is synthetic."""

import csv
import io

import pytest
from openpyxl import Workbook

from kijun import resources
from kijun.errors import Refusal
from kijun.readers.data_sheets import CsvOptions, open_sheets
from kijun.readers.reference import read_register
from kijun.readers.waters import is_waters, read_waters

ROWS = [["code", "名前", "memo"], ["0534600", " 合成　町 ", 'a,b;"c"\r\nｄ'], [], ["=1+1", "1.50", ""]]


def read(data, **options):
    return list(open_sheets(io.BytesIO(data), CsvOptions(**options))[0])


def save_workbook(path, rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_cells_come_exactly_as_written(encoding, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(ROWS)
    rows = read(text.getvalue().encode(encoding))
    assert [row.cells for row in rows] == ROWS
    assert [(row.line, row.number) for row in rows] == [(1, 1), (3, 2), (4, 3), (5, 4)]


def test_a_declared_delimiter_is_a_line_but_not_a_row():
    assert read(b"sep=;\r\n1,5;2\r\n") == [(2, 1, ["1,5", "2"])]


def test_a_known_heading_shows_the_delimiter():
    rows = read(b"title, with; both\nKind|memo\na|b,c;d\n", known_cell="kind")
    assert rows[-1].cells == ["a", "b,c;d"]


@pytest.mark.parametrize("encoding", ["cp932", "utf-8"])
def test_the_first_japanese_may_be_far_down(encoding):
    assert read(("1,2\n" * 50_000 + "3,合成町\n").encode(encoding))[-1].cells == ["3", "合成町"]


def test_a_csv_file_is_not_read_ahead_of_its_rows():
    file = io.BytesIO("合成町,1\n".encode() * 100_000)
    rows = iter(open_sheets(file)[0])
    assert next(rows).cells == ["合成町", "1"]
    assert file.tell() < 100_000


@pytest.mark.parametrize("allow_stray_quotes", [False, True])
@pytest.mark.parametrize(
    ("rest", "cause"), [(b"\xff,1\n", "not valid utf-8"), (b'"a,1\nb,2\n', "quotes are unbalanced")]
)
def test_damage_is_refused_with_its_line(rest, cause, allow_stray_quotes):
    with pytest.raises(Refusal, match=cause) as refusal:
        read("合成の名前,値\n".encode() + rest, allow_stray_quotes=allow_stray_quotes)
    assert refusal.value.line == 2


def test_a_register_may_be_a_workbook(tmp_path):
    with (resources.REFERENCE / "areas.csv").open(encoding="utf-8") as file:
        header, first, *_ = csv.reader(file)
    areas = read_register(save_workbook(tmp_path / "areas.xlsx", [header, first])).areas
    assert [(area.key, area.name) for area in areas] == [(first[0], first[1])]


def test_the_list_of_rivers_may_be_a_workbook(tmp_path):
    path = save_workbook(tmp_path / "3_akita.xlsx", [[534600, "架空町", "架空川", "上橋"]])
    assert is_waters(path)
    assert [gauge.name for gauge in read_waters(path).areas["0534600"].rows] == ["上橋"]
