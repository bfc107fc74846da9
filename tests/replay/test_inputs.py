"""Synthetic files as people save them, files that are joined, and files that are refused."""

import json
import re

import pytest

from kijun.errors import InputError
from kijun.readers import observations
from kijun.replay import series
from tests.editions import FUJISATO, bundled
from tests.replay.synthetic import download, hour, letters, replay, replayed

# 藤里町's 強風注意報 is 12m/s.
WIND = download(["風速(m/s)"], [(hour(23), 11.9), (hour(24), 12.5), (hour(25), (30, 2))])
PLAIN = "time,mean-wind-speed\n2027-01-01 23:00,11.9\n2027-01-02 00:00,12.5\n2027-01-02 01:00,\n"
POINT = {
    time: {"prefNumber": 99, "observationNumber": 1, "wind": wind}
    for time, wind in (
        ("20270101230000", [11.9, 0]),
        ("20270102000000", [12.5, 0]),
        ("20270102010000", [0, None]),
    )
}

SAME = {
    "cp932": WIND.encode("cp932"),
    "utf-8 with a mark": WIND.encode("utf-8-sig"),
    "Excel's Unicode text": WIND.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": WIND.replace(",", ";").replace(".", ","),
    "carriage returns": WIND.replace("\r\n", "\r"),
    "no lines above the header": WIND.split("\r\n", 3)[3],
    "hour 24": WIND.replace("2027/01/02 00:00:00", "2027/1/1 24:00"),
    "Japanese dates": WIND.replace("2027/01/02 00:00:00", "2027年1月1日24時"),
    "marks for flags": "年月日時,風速(m/s)\n2027/1/1 23:00,11.9\n2027/1/2 0:00,12.5 )\n2027/1/2 1:00,30 ]\n",
    "plain": PLAIN,
    "plain, upside down": "\n".join([PLAIN.split("\n")[0], *PLAIN.split("\n")[:0:-1]]),
    "plain, with a title and units": "Wind\n\n"
    + PLAIN.replace("time,mean-wind-speed", "Time,Mean wind_speed (m/s)"),
    "plain, in Japanese": PLAIN.replace("time,mean-wind-speed", "日時,平均風速").replace(
        "12.5", "１２．５m/s"
    ),
    "plain, date and time": PLAIN.replace("time", "date,time").replace(" ", ","),
    "plain, in UTC": "time,風速\n2027-01-01T14:00:00Z,11.9\n2027-01-01T15:00Z,12.5\n2027-01-01T11:00-05:00,NA\n",
    "AMeDAS point": json.dumps(POINT),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_the_same_three_hours(tmp_path, text):
    report = replayed(tmp_path, bundled(FUJISATO), text)
    assert (letters(report, "15"), str(report.times[1])) == ("-+?", "2027-01-02 00:00:00+09:00")


def test_files_join_in_any_order_and_may_overlap(tmp_path):
    snow = [(hour(n), 2) for n in range(1, 13)]
    parts = (download(["降雪(cm)"], snow[5:]), download(["降雪(cm)"], snow[:7]), WIND)
    report = replayed(tmp_path, bundled(FUJISATO), *parts, zone_words=["平野部"])
    assert letters(report, "12") == "???????+++++???"
    assert letters(report, "15").endswith("?-+?")


def test_map_files_take_their_times_from_their_names(tmp_path):
    for time, entry in POINT.items():
        (tmp_path / f"{time}.json").write_text(json.dumps({"99001": entry, "99002": {"wind": [40, 0]}}))
    report = replay(bundled(FUJISATO), sorted(tmp_path.iterdir()), station="99001")
    assert letters(report, "15") == "-+?"


def test_a_column_that_is_left_out_is_named(tmp_path):
    text = "time,mean-wind-speed,visibilty,snowfall\n2027-01-01 01:00,1,50,3\n"
    misspelt, unsummed = replayed(tmp_path, bundled(FUJISATO), text).warnings
    assert "Did you mean visibility" in misspelt
    assert "call it snowfall-1h" in unsummed


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("日付,平均風速(m/s)\n2027/1/1,5\n", "Give the day's 最大風速"),
        ("日時,視程\n2027/1/1 1:00,20.0\n2027/1/1 2:00,15\n2027/1/1 3:00,8\n", "in km"),
    ],
)
def test_a_column_that_likely_means_something_else_is_pointed_out(tmp_path, text, warning):
    [found] = replayed(tmp_path, bundled(FUJISATO), text).warnings
    assert warning in found


TWO = "time,station,風速\n2027-01-01,甲,1\n2027-01-01,乙,20\n"


def test_a_station_is_chosen_by_name(tmp_path):
    assert letters(replayed(tmp_path, bundled(FUJISATO), TWO, station="乙"), "15") == "+"
    with pytest.raises(InputError, match=r"no station '丙'.*甲, 乙"):
        replayed(tmp_path, bundled(FUJISATO), TWO, station="丙")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([""], "0.csv: the file is empty"),
        ([b"PK\3\4"], "save the observations as CSV"),
        ([b"\0\1\2"], "not text"),
        (["a,b\n1,2\n"], "no time column"),
        (["time,風速\n"], "0.csv:1: there are no rows"),
        (["time,colour\n2027-01-01,1\n"], "no element that criteria use"),
        ([WIND.replace("風速(m/s)", "天気")], "no element that criteria use"),
        ([WIND.replace("年月日時", "年月")], "hourly .* or daily"),
        ([WIND.replace("12.5", "abc")], r"0.csv:7: column 2 \(風速\(m/s\)\): .* not 'abc'"),
        ([WIND.replace("12.5", "-999")], "0.csv:7: column 2 .* not possible"),
        ([WIND.replace("12.5,8", "12.5,9")], "0.csv:7: column 3 .* not a 品質情報"),
        ([WIND.replace("m/s", "kt")], "0.csv:4: column 2 .* in m/s"),
        ([WIND.replace(",,品質情報,均質番号", "")], "0.csv:4: column 3 .* repeated"),
        ([WIND[:-7]], "0.csv:8: column 3: the row has 2 cells and the header 4"),
        (
            [PLAIN.replace("2027-01-01", "1/2/2027")],
            r"0.csv:2: column 1 \(time\): '1/2/2027 23:00' is not a date",
        ),
        (["time;visibility\n2027-01-01;1.500\n"], "0.csv:2: column 2 .* may be thousands"),
        ([PLAIN.replace("12.5", "99.9")], "0.csv:3: column 2 .* code for a missing value"),
        (["date,最低気温\n2027-01-01,-99.0\n"], "code for a missing value"),
        (["date,snow-depth\n2027-01-01,99\n2027-01-02,999\n"], "0.csv:3: .* code for a missing value"),
        ([PLAIN.replace("01-01", "02-30")], "0.csv:2: column 1"),
        ([PLAIN.replace("speed", "speed (kt)")], "column 2 .* not measured in kt"),
        ([PLAIN.replace("12.5", "12,5")], "0.csv:3: column 3: the row has 3 cells"),
        ([PLAIN, PLAIN.replace("12.5", "3")], "1.csv:3: column 2 .*3 differs from 12.5"),
        ([PLAIN, "date,風速\n2027-01-01,1\n"], "1.csv: its steps are daily"),
        ([WIND, WIND.replace("架空", "別所")], "1.csv: it is from 別所 and an earlier file from 架空"),
        ([TWO], "2 stations. Choose one by name with --station: 甲, 乙"),
        (['{"a": '], "0.csv:1: column 7: not readable as JSON"),
        (["[" * 100_000], "nested too deeply"),
        (["[]"], "not AMeDAS JSON"),
        (['{"99001": {"wind": [1, 0]}}'], "keep JMA's name"),
        (['{"20270101230000": {"wind": 3}}'], "20270101230000, wind: expected a value and its flag"),
        (['{"20270101230000": {"wind": [-3, 0]}}'], "2027-01-01 23:00, wind: .* not possible"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_place(tmp_path, texts, message):
    with pytest.raises(InputError, match=message) as caught:
        replayed(tmp_path, bundled(FUJISATO), *texts)
    japanese = caught.value.text("ja")
    assert japanese.startswith(str(caught.value).partition(" ")[0])
    assert re.search("ます|ません|ください|です", japanese) and "column" not in japanese.replace(
        str(tmp_path), ""
    )


@pytest.mark.parametrize(("module", "limit"), [(observations, "MAX_BYTES"), (series, "MAX_STEPS")])
def test_limits(tmp_path, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match="the limit is 2 "):
        replayed(tmp_path, bundled(FUJISATO), PLAIN)


@pytest.mark.parametrize("form", ["index", "column", "utc", "days"])
def test_a_dataframe(form):
    pandas = pytest.importorskip("pandas")
    times = pandas.date_range("2027-01-01 23:00", periods=3, freq="h")
    frame = pandas.DataFrame({"mean-wind-speed": [11.9, 12.5, None]}, index=times)
    frame = {
        "index": frame,
        "column": frame.reset_index(names="time"),
        "utc": frame.tz_localize("Asia/Tokyo").tz_convert("UTC"),
        "days": frame.set_axis(pandas.date_range("2027-01-01", periods=3)),
    }[form]
    report = replay(bundled(FUJISATO), [frame])
    assert letters(report, "15") == "-+?"
    assert str(report.times[1]) == ("2027-01-02" if form == "days" else "2027-01-02 00:00:00+09:00")
