"""Padding and ditto marks in synthetic rows of 別紙3."""

import csv

import pytest

from kijun.errors import InputError
from kijun.readers.river_names import district_name, gauge_names
from kijun.readers.waters import read_waters

FIRST = "3220500,架空市,甲川,大田\n"


def read(folder, text):
    path = folder / "3_synthetic.csv"
    path.write_text(text, encoding="utf-8")
    return read_waters(path)


def pairs(file, area="3220500"):
    return {(gauge.district, gauge.name) for gauge in file.areas[area].rows}


@pytest.mark.parametrize(
    ("cells", "district", "gauges"),
    [
        ("甲　川,大　　田", "甲川", ["大田"]),
        ("静 間 川,大　田、高　田", "静間川", ["大田", "高田"]),
        ("甲川水系　乙　川,美　深　橋　（下　流）", "甲川水系 乙川", ["美深橋(下流)"]),
        ("甲川,同尻、栄", "甲川", ["同尻", "栄"]),
    ],
)
def test_padding_is_no_part_of_a_name(tmp_path, cells, district, gauges):
    file = read(tmp_path, f"3220500,架　空　市,{cells}\n")
    assert (pairs(file), file.warnings) == ({(district, gauge) for gauge in gauges}, ())


def test_whole_names_parted_by_spaces_are_a_guess(tmp_path):
    file = read(tmp_path, "3220500,架空市,甲川,上橋　下橋\n")
    assert pairs(file) == {("甲川", "上橋"), ("甲川", "下橋")}
    assert "read as 上橋、下橋" in file.warnings[0]


@pytest.mark.parametrize("mark", ["同上", "同　上", "〃", "（同上）", "″", "上に同じ", "同"])
def test_a_ditto_repeats_the_cell_above_in_any_column(tmp_path, mark):
    file = read(
        tmp_path,
        f"{FIRST}{mark},{mark},{mark},高田\n{mark},{mark},乙川,{mark}\n3421500,架空町,{mark},{mark}\n",
    )
    assert pairs(file) == {("甲川", "大田"), ("甲川", "高田"), ("乙川", "高田")}
    assert pairs(file, "3421500") == {("乙川", "高田")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3220500,架空市,甲川,同上\n", ":1: .*nothing above"),
        ("3220500,架空市,,\n3421500,架空町,〃,〃\n", ":2: .*nothing above"),
        (FIRST + "〃,架空町,乙川,高田\n", "repeats the code"),
        (FIRST + "3220500,架空市,乙川,同上、高田\n", "Write the name out"),
        (FIRST + "3220500,架空市,〃（乙川）,高田\n", "Write the name out"),
        (FIRST + "3220500,架空市,乙川,同左\n", "Write the name out"),
        ("3220500,架空市,甲川,大　田　高田\n", "may pad"),
        ("3220500,架空市,甲川,大　田　　高　田\n", "may pad"),
        ("3220500,架空市,甲川　乙川,大田\n", "several districts"),
    ],
)
def test_what_can_be_read_in_two_ways_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_every_name_in_jmas_code_tables_is_kept(shared):
    def column(file, position):
        lines = (shared / "jma/flood" / file).read_text(encoding="utf-8-sig").splitlines()
        return [row[position] for row in csv.reader(lines)]

    plain = str.maketrans("　（）～", " ()~")
    for name in column("AreaFloodForecast.csv", 1):
        assert district_name(name) == name.translate(plain)
    for name in column("WaterLevelStation.csv", 2):
        assert len(gauge_names(name)[0]) == 1
