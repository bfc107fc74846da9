"""Synthetic sheets as people keep them in Excel. 藤里町's 強風注意報 (15) is 12m/s."""

import datetime
import io

import pytest
from openpyxl import Workbook

from kijun.errors import InputError
from tests.editions import FUJISATO, bundled
from tests.replay.synthetic import download, hour, letters, replay, replayed


@pytest.fixture
def read(tmp_path):
    return lambda *texts, **options: replayed(tmp_path, bundled(FUJISATO), *texts, **options)


def workbook(merge="", formats=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


NEW_YEAR = datetime.datetime(2027, 1, 1)
SPEEDS = (11.9, 12.5, "欠測")
TIMED = [(NEW_YEAR + datetime.timedelta(hours=23 + row), speed) for row, speed in enumerate(SPEEDS)]
SAME = {
    "a workbook": workbook(one=[("風の記録",), (), ("日時", "風速(m/s)"), *TIMED]),
    "a sheet for each part": workbook(one=[("日時", "風速"), TIMED[0]], two=[("日時", "風速"), *TIMED[1:]]),
    "a summary by month beside them": workbook(
        months=[("年月", "風速"), ("2027/1", 30)], hours=[("日時", "風速"), *TIMED]
    ),
    "dashes for no unit, and a total of the hours": "日付,時,地点,風速,with-snow\n-,-,-,(m/s),-\n"
    "2027/1/1,23,甲,11.9,no\n2027/1/1,24,甲,12.5,no\n2027/1/2,1,甲,,no\nTotal,48,,24.4,\n",
    "a merged date, and 24:00 as Excel holds it": workbook(
        one=[
            ("日付", "時刻", "風速"),
            (NEW_YEAR.date(), datetime.time(23), 11.9),
            (None, 1, 12.5),
            (datetime.date(2027, 1, 2), datetime.timedelta(hours=1), "#N/A"),
        ],
        merge="A2:A3",
        formats={"B3": "h:mm"},
    ),
    "24:00 shown as 0:00": "日付,時刻,風速\n2027/1/1,23:00,11.9\n2027/1/1,0:00,12.5\n2027/1/2,1:00,\n",
    "the same, upside down": "日付,時刻,風速\n2027/1/2,1:00,\n2027/1/1,0:00,12.5\n2027/1/1,23:00,11.9\n",
    "drift over midnight": "日時,風速\n2027/1/1 23:00:01,11.9\n2027/1/1 23:59,12.5\n2027/1/2 0:59:59,\n",
    "five columns": "年,月,日,時,分,風速\n令和9,1,1,23,0,11.9\n令和9,1,1,24,0,12.5\n令和9,1,2,1,0,－\n",
    "a row of units and a total": "日時,風速\n,m/s\n2027010123,11.9\n2027010124,12.5\n2027010201,\n平均,12.2\n",
    "a named flag": "日時,風速(m/s),気温,風速_品質情報\n2027010123,11.9,1,8\n2027010124,12.5,1,5\n2027010201,30,1,2\n",
    "a flag after the direction": "日時,風速,風向,品質情報\n2027010123,11.9,北,8\n2027010124,12.5,北,8\n2027010201,30,北,2\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_the_same_three_hours(read, content):
    report = read(content)
    assert letters(report, "15") == "-+?"
    assert [f"{time:%d %H:%M}" for time in report.times] == ["01 23:00", "02 00:00", "02 01:00"]


def test_a_download_saved_as_a_workbook(read):
    text = download(["風速(m/s)"], [(hour(1), 12), (hour(2), (30, 2))])
    report = read(workbook(one=[line.split(",") for line in text.splitlines()]))
    assert (report.station, letters(report, "15")) == ("架空", "+?")


def test_a_download_with_its_columns_reordered_and_one_for_remarks(read):
    text = ",架空,架空,memo\n年月日時,風速(m/s),風速(m/s),備考\n,品質情報,,\n2027/1/1 1:00,8,12,a\n2027/1/1 2:00,2,30,\n"
    report = read(text)
    assert (report.station, letters(report, "15")) == ("架空", "+?")


def test_readings_a_minute_apart_do_not_drift(read):
    report = read("time,風速\n2027/1/1 8:58,1\n2027/1/1 8:59,2\n2027/1/1 9:00,3\n")
    assert ([time.minute for time in report.times], report.warnings) == ([58, 59, 0], ())


def test_a_day_written_with_hour_24_is_that_day(read):
    report = read("日付,時,最大風速\n2027/1/1,24,1\n2027/1/2,24,1\n")
    assert [str(time) for time in report.times] == ["2027-01-01", "2027-01-02"]


def test_answers_and_thousands_under_jmas_time_heading(read):
    """風雪注意報 (13) is 12m/s with snow, and 濃霧注意報 (20) is 100m."""
    report = read(
        '年月日時,風速(m/s),雪を伴う,visibility\n2027/1/1 1:00,13,あり,"1,050"\n2027/1/1 2:00,13,なし,50\n'
    )
    assert (letters(report, "13"), letters(report, "20")) == ("+-", "-+")


def test_every_column_and_sheet_that_is_left_out_is_named(read):
    extra = [f"extra{number}" for number in range(40)]
    rows = [("年月日時", "風速(m/s)", None, *extra), (hour(1), 1, "memo", *[1] * 40)]
    report = read(
        workbook(覚書=[("memo",)], one=rows), download(["風速(m/s)", "日照時間(時間)"], [(hour(2), 1, 1)])
    )
    said = " ".join((*report.warnings, *report.notes))
    assert [
        name for name in ("覚書", "column 3", "日照時間(時間)", "均質番号", *extra) if name not in said
    ] == []


def test_sheets_that_name_no_station_are_not_joined_in_silence(read):
    report = read(workbook(甲=[("日時", "風速"), TIMED[0]], 乙=[("日時", "風速"), TIMED[1]]))
    assert any("[乙]: this sheet names no station" in warning for warning in report.warnings)


def test_a_column_added_to_a_download_is_used(read):
    lines = download(["風速(m/s)"], [(hour(1), 13)]).splitlines()
    added = [line + cell for line, cell in zip(lines, ["", "", ",", ",with-snow", ",", ",yes"], strict=True)]
    assert letters(read("\n".join(added)), "13") == "+"


@pytest.mark.parametrize(
    "text",
    [
        "集計開始,集計終了,降雪量合計(cm)\n2027/1/1,2027/1/2,70\n",
        "集計開始,,,集計終了,,,架空\n年,月,日,年,月,日,降雪量合計(cm)\n2027,1,1,2027,1,5,70\n",
        "date,end date,snowfall-24h\n2027/1/1,2027/1/7,70\n",
        "年,月,旬,降雪量合計(cm)\n2027,1,上旬,70\n",
        "年,月,降雪量合計(cm)\n2027,1,70\n",
        "日付,降雪量合計(cm)\n2027年1月上旬,70\n",
        "日付,降雪量合計(cm)\n2027/1/1～2027/1/5,70\n",
        "年月日,降雪量合計(cm)\n2027/1/1,70\n2027/1/11,70\n2027/1/21,70\n2027/2/1,70\n",
        "日付,降雪量合計(cm)\n2027/1/1,70\n2027/2/1,80\n",
        "日付,降雪量合計(cm)\n2027/1/1,170\n2028/1/1,180\n2029/1/1,150\n",
    ],
)
def test_values_of_several_days_are_refused(read, text):
    with pytest.raises(InputError, match="multi-day"):
        read(text)


@pytest.mark.parametrize("name", ["five_day", "ten_day", "monthly"])
def test_jmas_own_multi_day_downloads_are_refused(shared, name):
    [path] = (shared / "jma" / "multi_day").glob(f"{name}*")
    with pytest.raises(InputError, match=r"csv:[34]: .*multi-day"):
        replay(bundled(FUJISATO), [path])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("日付,風速\n2027/1/1(月),1\n", "day of the week"),
        ("日付,品質情報,風速\n2027/1/1,8,1\n", "which column this 品質情報 describes"),
        ("日付,最低気温\n2027/1/1,(5.0)\n", r"not '\(5.0\)'"),
        ("日付,最低気温\n2027/1/1,--\n", "not '--'"),
        ("日時,風速\n,kt\n2027/1/1 1:00,30\n", "not measured in kt"),
        (workbook(one=[("日付", "風速"), ("2027/1/1", "=1+1")]), "B2 has a formula but no value"),
        (workbook(one=[("a", "b")], two=[("日付", "風速"), ("2027/1/1", "x1")]), r"\[two\]:2: column 2"),
        (b"\xd0\xcf\x11\xe0", r"old \(.xls\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)
