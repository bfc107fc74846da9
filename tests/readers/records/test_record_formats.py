"""Reading each format as rows. The files made here are synthetic, and those in `shared` are real."""

import json

import openpyxl
import pytest

from kijun.errors import InputError
from kijun.model.clues import PlaceClue
from kijun.readers.records import frame_records, open_records, tabular


def read(path, **options):
    with open_records(path, **options) as sheet:
        return sheet, list(sheet)


def written(tmp_path, content, name="data"):
    if isinstance(content, dict):
        content = json.dumps(content)
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_cells_and_header_come_back_as_written(tmp_path, encoding):
    text = '一覧\r\n団体コード,名,名,\r\n011002," a\r\nb ",=1+1,００７\r\n'
    sheet, records = read(written(tmp_path, text.encode(encoding)))
    assert sheet.title_rows == [["一覧"]]
    assert sheet.header_rows == [["団体コード", "名", "名", ""]]
    assert sheet.headings == ["団体コード", "名", "名_2", "column_4"]
    assert [record.cells for record in records] == [["011002", " a\r\nb ", "=1+1", "００７"]]


@pytest.mark.parametrize("bad", [b'34202,"open', b"34202,a,b", b"34202,\xff\xfe", b"34202,\0"])
def test_a_bad_row_costs_only_itself(tmp_path, bad):
    good = "34215,江田島市の公民館\n".encode()
    sheet, records = read(written(tmp_path, b"code,note\n" + good + bad + b"\n" + good + b'34215,"a,b"\n'))
    assert [record.line for record in records] == [2, 3, 4, 5]
    assert [record.line for record in records if record.fault] == [3]
    assert [sheet.clue(record).code for record in records] == ["34215", "", "34215", "34215"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "data: there are no rows"),
        ('{"type": "FeatureCollection",\n"features": [', "data:2: the JSON is damaged or cut off"),
        ("[" * 100_000, "nested too deeply"),
        ({"a": 1}, "of no kind that has rows"),
        ("%PDF-1.7", "this is a PDF"),
        (b"PK\x03\x04broken", "damaged"),
        ("code" + ",x" * 2_000, "limit of 2,000 columns"),
        ({"GET_STATS_DATA": {"RESULT": {"ERROR_MSG": "認証に失敗しました。"}}}, "認証に失敗"),
        ({"44132": {"temp": [1, 0]}}, "amedastable.json beside the file"),
        ({"type": "Feature", "crs": {"properties": {"name": "EPSG:6677"}}}, "are in EPSG:6677"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(written(tmp_path, content))


def test_too_many_lines_are_refused_on_opening(tmp_path, monkeypatch):
    monkeypatch.setattr(tabular, "MAX_CSV_LINES", 10)
    path = written(tmp_path, "code\n" + "34215\n" * 10)
    with pytest.raises(InputError, match="limit of 10 lines"), open_records(path):
        pass


def test_a_workbooks_cover_is_skipped_and_the_choice_is_told(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "表紙"
    book.active.append(["市区町村別の一覧"])
    for name, code in (("市", 34215), ("区", 34101)):
        worksheet = book.create_sheet(name)
        worksheet.append(["団体コード"])
        worksheet.append([code])
    path = tmp_path / "book.xlsx"
    book.save(path)
    sheet, records = read(path)
    assert records[0].cells == ["34215"]
    assert 'Reading the sheet "市", and leaving "表紙", "区"' in sheet.notes[0]
    assert read(path, sheet="区")[1][0].cells == ["34101"]
    with pytest.raises(InputError, match=r'no sheet "町". The sheets are: "表紙", "市", "区"'):
        read(path, sheet="町")


def test_only_a_point_geometry_gives_a_point(tmp_path):
    geometries = [
        {"type": "Point", "coordinates": [132.4, 34.2, 10]},
        {"type": "LineString", "coordinates": [[132.4, 34.2], [135.0, 35.0]]},
        None,
    ]
    features = [{"type": "Feature", "geometry": each, "properties": {"n": 1}} for each in geometries]
    sheet, records = read(written(tmp_path, {"type": "FeatureCollection", "features": features}))
    assert [sheet.clue(each) for each in records] == [PlaceClue(lat="34.2", lon="132.4"), *[PlaceClue()] * 2]
    assert [record.feature for record in records] == features
    assert "1 LineString" in sheet.notes[0]


def test_an_amedas_value_needs_the_normal_flag_and_a_station_number_is_no_code(tmp_path):
    written(tmp_path, {"34215": {"kjName": "甲", "lat": [38, 30], "lon": [140, 45]}}, "amedastable.json")
    values = {"34215": {"wind": [6.7, 0], "snow6h": [0, 6]}, "99999": {"wind": [1, 0]}}
    sheet, (known, unknown) = read(written(tmp_path, values, "20250628180000.json"))
    cells = dict(zip(sheet.headings, known.cells, strict=True))
    assert (cells["mean-wind-speed"], cells["snowfall-6h"]) == ("6.7", "")
    assert cells["time"] == "2025-06-28T18:00+09:00"
    assert sheet.clue(known) == PlaceClue(lat="38.5000", lon="140.7500")
    assert "99999 is not in the station list" in unknown.fault


def test_an_estat_reply_says_when_it_is_partial(tmp_path):
    data = {"RESULT_INF": {"TOTAL_NUMBER": 9}, "DATA_INF": {"VALUE": {"@area": "34215", "$": "1"}}}
    sheet, records = read(written(tmp_path, {"GET_STATS_DATA": {"STATISTICAL_DATA": data}}))
    assert sheet.clue(records[0]) == PlaceClue(code="34215")
    assert "only 1 of the table's 9" in sheet.notes[0]


def test_a_frame_gives_every_row_and_its_points_in_degrees():
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.GeoSeries.from_wkt(["POINT (132.4 34.2)", None], crs=4326).to_crs(6671)
    sheet = frame_records(geopandas.GeoDataFrame({"団体コード": [34215, None]}, geometry=points))
    first, second = (sheet.clue(record) for record in sheet)
    assert sheet.headings == ["団体コード"]
    assert (first.code, float(first.lat)) == ("34215.0", pytest.approx(34.2))
    assert second == PlaceClue()


@pytest.mark.parametrize(
    ("name", "count", "chosen"),
    [
        ("census2020_estat.json", 5_895, ["area_code"]),
        ("ssdse_2018.csv", 1_741, ["code", "prefecture", "municipality"]),
        (
            "local_government_codes.xlsx",
            1_794,
            ["団体コード", "都道府県名\n（漢字）", "市区町村名\n（漢字）"],
        ),
        ("shelters_sample.csv", 14_426, ["住所", "緯度", "経度"]),
        ("shelters_etajima.geojson", 39, ["住所"]),
        ("shelters_nanao.csv", 112, ["所在地_全国地方公共団体コード", "所在地_連結表記", "緯度", "経度"]),
    ],
)
def test_real_files_need_no_flags(shared, name, count, chosen):
    sheet, records = read(shared / "opendata" / name)
    places = sheet.places
    indices = [index for index in (places.code, *places.address, places.lat, places.lon) if index is not None]
    assert [sheet.headings[index] for index in indices] == chosen
    assert len(records) == count
