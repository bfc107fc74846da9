"""JMA's own files, against calculations that share no code with Kijun. Columns are counted from 0 by eye."""

import json
from itertools import groupby, pairwise

import pytest

from kijun.errors import InputError
from tests.editions import ETAJIMA, FUJISATO, GOTO, OHDA, bundled
from tests.replay.synthetic import letters, replay

pytestmark = pytest.mark.slow


@pytest.fixture
def load(shared):
    def load(pattern, area, *zones, station=""):
        [path] = (shared / "jma" / "observations").glob(pattern)
        text = path.read_bytes().decode("utf-8" if "utf8" in path.name or ".json" in path.name else "cp932")
        rows = [line.split(",") for line in text.splitlines() if line[:2] == "20"]
        report = replay(bundled(area), [path], station=station, zone_words=zones)
        return report, json.loads(text) if path.suffix == ".json" else rows

    return load


def column(rows, value, flag):
    return [float(row[value]) if row[flag] in ("8", "5") else None for row in rows]


def signs(truths):
    return "".join({True: "+", False: "-", None: "?"}[truth] for truth in truths)


def half_days(totals, limit):
    """One half of a day has half its total or more, and 12 hours touch two days at most."""
    return signs(
        True if today is not None and today >= 2 * limit
        else False if None not in (before, today) and before + today < limit
        else None
        for before, today in pairwise([None, *totals])
    )  # fmt: skip


def test_haneda(load):
    report, rows = load("hourly_haneda*", GOTO)  # 強風 12m/s on land and at sea
    assert letters(report, "15") == signs(wind >= 12 for wind in column(rows, 22, 23)) == "+" + "-" * 23
    assert letters(report, "21") == "?" * 24  # Humidity is not observed there.


def test_hakuba(load):
    report, rows = load("hourly_hakuba*", OHDA)
    assert (letters(report, "15"), len(rows)) == ("-" * 10, 10)
    assert letters(report, "12") == "?" * 10  # Snow is missing, which is not none.


def test_sakata_by_the_hour(load):
    report, rows = load("hourly_sakata*", OHDA)  # 低温 最低気温-4℃以下
    days = {}
    for row, value in zip(rows, column(rows, 4, 5), strict=True):
        days.setdefault(tuple(row[:3]), []).append(value)
    assert letters(report, "23") == "".join(signs([min(day) <= -4]) * 24 for day in days.values())
    assert report.result("23").met == 96
    assert "浜田特別地域気象観測所" in report.warnings[0]


def test_sakata_by_the_day(load):
    report, rows = load("daily_sakata*", OHDA, "平地")  # 大雪注意報 平地 15cm
    # The file skips from each February to December.
    winters = [list(days) for _, days in groupby(rows, lambda row: int(row[0]) + (int(row[1]) > 6))]
    assert letters(report, "12") == "".join(half_days(column(days, 16, 18), 15) for days in winters)
    assert letters(report, "23") == signs(low <= -4 for low in column(rows, 9, 10))


def test_tokyo(load):
    report, rows = load("daily_tokyo*", FUJISATO)  # 乾燥 ①最小湿度40% 実効湿度65% ②実効湿度70% 風速10m/s以上
    means, lowest, winds = column(rows, 18, 19), column(rows, 71, 72), column(rows, 57, 58)
    effective = [0.3 * sum(0.7**age * mean for age, mean in enumerate(means[day::-1])) for day in range(365)]
    dry = [
        (low <= 40 and humidity <= 65) or (humidity <= 70 and wind >= 10)
        for humidity, low, wind in zip(effective, lowest, winds, strict=True)
    ]
    # The days before the file still weigh on its first weeks.
    assert letters(report, "21")[30:] == signs(dry)[30:]
    assert letters(report, "15") == signs(wind >= 12 for wind in winds)


@pytest.mark.parametrize(
    ("pattern", "station", "value", "flag"),
    [("daily_toyama*", "氷見", 9, 10), ("daily_toyama*", "伏木", 50, 52), ("daily_niigata*", "下関", 1, 2),
     ("daily_niigata*", "高田", 76, 78)],
)  # fmt: skip
def test_one_of_several_stations(load, pattern, station, value, flag):
    report, rows = load(pattern, ETAJIMA, station=station)  # 大雪注意報 10cm
    assert letters(report, "12") == half_days(column(rows, value, flag), 10)
    assert report.result("12").met
    with pytest.raises(InputError, match=f"--station: .*{station}"):
        load(pattern, ETAJIMA)


def test_amedas_point(load):
    report, document = load("amedas_point*", GOTO)
    assert letters(report, "15") == signs(entry["wind"][0] >= 12 for entry in document.values())
    assert (letters(report, "12"), report.step_minutes) == ("?" * 18, 10)  # [0, 6] is no value.


def test_amedas_map(load):
    _, document = load("amedas_map*", GOTO, station="11001")
    foggiest = min(
        (each["visibility"][0], key)
        for key, each in document.items()
        if each.get("visibility", [0, 1])[1] == 0
    )
    report, _ = load("amedas_map*", GOTO, "海上", station=foggiest[1])  # 濃霧 海上 500m
    assert letters(report, "20") + letters(report, "15") == signs(
        [foggiest[0] <= 500, document[foggiest[1]]["wind"][0] >= 12]
    )
    assert str(report.times[0]) == "2025-06-28 18:00:00+09:00"
    with pytest.raises(InputError, match="1,286 stations"):
        load("amedas_map*", GOTO)
