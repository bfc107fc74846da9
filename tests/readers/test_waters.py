"""別紙3 and tide_area.json. JMA's header has not been seen: every file written here is synthetic."""

import json

import pytest

from kijun.errors import InputError
from kijun.model.waters import Gauge
from kijun.readers.waters import MAX_BYTES, is_waters, read_waters
from tests.editions import AREAS, table_file

TITLE = "#件名:（別紙３）河川予報区と基準観測所,更新日:令和8年5月28日\n"
HEADER = "二次細分区域コード,二次細分区域名,河川予報区名,基準観測所名\n"
ROWS = "0534600,架空町,架空川,上橋\n3421500,架空市,,\n"
LISTED = {"0534600": (Gauge("架空川", "上橋"),), "3421500": ()}


@pytest.fixture
def read(tmp_path):
    def read(content, name="file"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        assert is_waters(path)
        return read_waters(path)

    return read


def rows(file):
    return {code: part.rows for code, part in file.areas.items()}


def tide(**standard):
    return json.dumps({"3421500": {"class30s": [{"code": "34001100", "standard": standard}]}})


def test_the_two_known_rows(shared):
    found = read_waters(shared / "jma/flood/3_niigata_two_rows.csv")
    assert rows(found) == {"1520500": (), "1522200": (Gauge("関川", "高田"),)}


def test_every_name_in_jmas_code_table_is_read_whole(read, shared):
    pairs = [
        line.split(",")[:1:-1]
        for line in (shared / "jma/flood/WaterLevelStation.csv").read_text().splitlines()
    ]
    found = read("".join(f"3421500,架空市,{district},{gauge}\n" for district, gauge in pairs))
    assert len(found.areas["3421500"].rows) == len(pairs) == 653


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        ROWS,
        TITLE + HEADER + ROWS,
        TITLE + "コード,市町村等,河川,地点\n" + ROWS,
        (HEADER + ROWS + ",,,\n").replace("\n", "\r\n"),
        (TITLE + HEADER + ROWS).replace(",", ";"),
        (HEADER + ROWS).replace(",", "\t"),
        '"534600.0","架空町","架空川","上橋",\n"3421500","架空市","－","－",\n',
        "コード,名称,基準観測所名,河川予報区名\n0534600,架空町,上橋,架空川\n3421500,架空市,,\n",
        ROWS + ROWS,
    ],
)
def test_likely_forms(read, text, encoding):
    found = read(text.encode(encoding))
    assert (rows(found), found.warnings) == (LISTED, ())
    assert str(found.as_of) == ("2026-05-28" if "件名" in text else "None")


def test_several_rivers_and_gauges(read):
    found = read("3421500,架空市,甲川・乙川,上橋（左岸・右岸）、下橋\n3421500,架空市,丙川,中橋\n")
    assert found.areas["3421500"].districts() == {
        "丙川": [Gauge("丙川", "中橋")],
        "甲川・乙川": [Gauge("甲川・乙川", "上橋(左岸・右岸)"), Gauge("甲川・乙川", "下橋")],
    }


def test_a_note_and_a_missing_line_end_are_warnings(read):
    assert "not applied: 「※暫定」" in read(ROWS + "※暫定\n").warnings[0]
    assert "may be cut off" in read("3421500,架空市,架空川,上").warnings[0]


def test_tables_and_reference_files_are_not_taken_for_either(tmp_path):
    (tmp_path / "towns.csv").write_text("3421500,架空市,,\n", encoding="utf-8")
    assert not any(map(is_waters, [*map(table_file, AREAS), tmp_path / "towns.csv", tmp_path / "absent"]))


def test_tide_levels(shared):
    [tides] = read_waters(shared / "jma/tide/tide_area_2026_naha_excerpt.json").areas.values()
    assert {level.kind: level.centimetres for level in tides.rows} == {"48": 200, "38": 300}
    with pytest.raises(InputError, match="before the warning system of May 2026"):
        read_waters(shared / "jma/tide/tide_area_2023_excerpt.json")


@pytest.mark.parametrize("odd", [3.5, -1, 9999, "high", True, float("nan")])
def test_an_odd_tide_level_is_left_out_with_a_warning(read, odd):
    found = read(tide(level4="250", level5=odd))
    assert [level.centimetres for level in found.areas["3421500"].rows] == [250]
    assert "3421500 'level5'" in found.warnings[0]


BAD = {
    "has no rows": TITLE + HEADER,
    ":3: the row has 3 columns": ROWS + "3220500,架空村,\n",
    "the row has 5 columns": HEADER + "3220500,架空村,架空川,上橋,5.5\n",
    "both a district and its gauge": ROWS + "3220500,架空村,架空川,\n",
    "both with a river and with none": ROWS + "3421500,架空市,架空川,上橋\n",
    "names several districts": ROWS + "3220500,架空村,甲川、乙川,上橋、下橋\n",
    "not a river's district and its gauge": ROWS + "3220500,架空村,上橋,架空川\n",
    "does not start with an area's code": ROWS + ",,乙川,下橋\n",
    ":1: the row does not start": "O534600,架空町,乙川,下橋\n" + ROWS,
    "other columns than expected": "コード,河川予報区名,基準観測所名,名称\n" + ROWS,
    "before the warning system": TITLE.replace("令和8", "令和5") + ROWS,
    "quotes are unbalanced": ROWS + '3220500,架空村,架空川,"上',
    ":2: the file is damaged": ROWS.encode()[:-5],
    "cut-off JSON": tide(level4=250)[:-3],
    "each key is an area's code": tide(level4=250).replace("3421500", "town"),
    "no area has a standard.level4": tide(),
}


@pytest.mark.parametrize("message", BAD)
def test_what_does_not_fit_is_refused(read, message):
    with pytest.raises(InputError, match=message):
        read(BAD[message], "3_test.csv")


def test_an_oversized_file_is_refused(read):
    with pytest.raises(InputError, match="too large"):
        read(ROWS + " " * MAX_BYTES)
