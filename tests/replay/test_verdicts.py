"""What is derived from a series, on synthetic criteria and observations that can be checked by eye."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest

from kijun.model.conditions import AllOf, AnyOf, Comparator, Persistence, Qualitative, Season, Threshold
from kijun.model.tables import Note
from tests.editions import FUJISATO, bundled, compared, row, with_rows
from tests.replay.synthetic import download, hour, letters, replayed


def at_least(quantity, value, hours=None, **more):
    return Threshold(quantity, Comparator.AT_LEAST, Decimal(value), hours, **more)


def at_most(quantity, value, **more):
    return Threshold(quantity, Comparator.AT_MOST, Decimal(value), **more)


def hourly(name, values):
    """None is an empty cell, and ... an hour with no row."""
    rows = (
        f"{hour(n)},{'' if value is None else value}\n" for n, value in enumerate(values, 1) if value != ...
    )
    return f"time,{name}\n" + "".join(rows)


def daily(elements, *columns):
    rows = [(f"2027/1/{day}", *values) for day, values in enumerate(zip(*columns, strict=True), 1)]
    return download(elements.split(), rows, first="年月日")


SNOW_3H, SNOW_12H = at_least("snowfall", 5, 3), at_least("snowfall", 10, 12)
WIND = at_least("mean-wind-speed", 10)
COLD = at_most("min-temperature", -5)
TOTAL, LOW = "降雪量合計(cm)", "最低気温(℃)"

# fmt: off
CASES = {
    "a sum needs its whole window to fail": (SNOW_3H, hourly("snowfall-1h", [0, 0, 2, 3, 0, 0]), "??-++-"),
    "the known part may decide": (SNOW_3H, hourly("snowfall-1h", [5, None, 0, 0, 0]), "+++?-"),
    "a missing row is a gap too": (SNOW_3H, hourly("snowfall-1h", [0, 0, 0, ..., 0, 0, 0]), "??-??-"),
    "a longer sum is a ceiling": (SNOW_3H, hourly("snowfall-6h", [4, 50]), "-?"),
    "a sum with no window is none": (at_least("snowfall", 5), hourly("snowfall-1h", [0, 50]), "??"),
    "only 8 and 5 are values": (WIND, download(["風速(m/s)"], [(hour(n), (12, q)) for n, q in enumerate((8, 5, 4, 2, 1, 0), 1)]), "++????"),
    "visibility is in km": (at_most("visibility", 100), download(["視程(km)"], [(hour(1), 0.1), (hour(2), 20)]), "+-"),
    "a total bounds 12 hours": (SNOW_12H, daily(TOTAL, [0, 9, 0, 19, 0, 20, 0, 0]), "?--??+?-"),
    "12 hours may cross midnight": (SNOW_12H, daily(TOTAL, [0, 6, 6, 0]), "?-?-"),
    "a total is a sum of 24 hours": (at_least("snowfall", 10, 24), daily(TOTAL, [10, 0, 9]), "+?-"),
    "a day's wind is its highest": (WIND, daily("平均風速(m/s) 最大風速(m/s)", [3, 3], [10, 9.9]), "+-"),
    "and not its mean": (WIND, daily("平均風速(m/s)", [3]), "?"),
    "nor in a plain file": (WIND, "日付,平均風速\n2027/1/1,3\n", "?"),
    "whose 最大風速 is JMA's too": (WIND, "date,平均風速(m/s),最大風速(m/s)\n2027/1/1,3,10\n2027/1/2,3,9\n", "+-"),
    "and so is its hourly 降雪": (SNOW_3H, hourly("降雪(cm)", [0, 0, 2, 3]), "??-+"),
    "but not that of ten minutes": (SNOW_3H, "日時,降雪(cm)\n2027/1/1 1:00,9\n2027/1/1 1:10,9\n", "??"),
    "two peaks need not coincide": (AllOf((WIND, at_least("snow-depth", 50))), daily("最大風速(m/s) 最深積雪(cm)", [20, 9], [60, 60]), "?-"),
    "a peak coincides with a day's value": (AllOf((WIND, COLD)), daily(f"最大風速(m/s) {LOW}", [20], [-6]), "+"),
    "midnight closes the day": (COLD, hourly("temperature", [0] * 23 + [-5] + [0] * 25), "+" * 24 + "-" * 24 + "?"),
    "part of a day bounds its lowest": (COLD, hourly("temperature", [0, -5]), "++"),
    "a mean needs every hour": (at_least("mean-temperature", 5), hourly("temperature", [0, 10] * 12 + [9] * 23), "+" * 24 + "?" * 23),
    "the day before": (at_least("previous-day-max-temperature", 8), daily("最高気温(℃)", [9, 0, 9]), "?+-"),
    # From the first day it is 12 to 82, 20.4 to 69.4 and 26.3 to 60.6; then 100% gives 48.4 to 72.4 and 63.9 to 80.7.
    "effective humidity": (at_most("effective-humidity", 61), daily("平均湿度(％)", [40, 40, 40, 100, 100]), "??+?-"),
    "a run of days": (replace(COLD, persistence=Persistence(days=2)), daily(LOW, [-6, -6, 0, -6, -6, (-6, 2), -6]), "?+--+??"),
    "a run still to be forecast": (replace(COLD, persistence=Persistence(days=2, further_days=1)), daily(LOW, [0, -6, -6, -6]), "--?+"),
    "a run that may not be meant": (replace(COLD, persistence=Persistence(days=2, uncertain=True)), daily(LOW, [0, -6, -6]), "-?+"),
    "a run of no length": (replace(COLD, persistence=Persistence(vague_word="数日")), daily(LOW, [0, -6, -6, -6]), "-???"),
    "a run of hours": (replace(WIND, persistence=Persistence(hours=2)), hourly("mean-wind-speed", [0, 12, 12, ..., 12, 12]), "--+?+"),
    "days say nothing of hours": (replace(WIND, persistence=Persistence(hours=2)), daily("最大風速(m/s)", [12, 12, 0]), "??-"),
    "the season is the date's": (replace(COLD, seasons=(Season("", (1, 2), (1, 3)),)), daily(LOW, [-6] * 4), "-++-"),
    "a plain file may answer a clause": (Qualitative("雪を伴う"), hourly("with-snow", ["yes", "no", None]), "+-?"),
    "or name the season": (replace(COLD, seasons=(Season("晩霜期"),)), "date,最低気温,early-frost\n2027-04-01,-6,yes\n2027-04-02,-6,\n", "-?"),
}
# fmt: on


@pytest.mark.parametrize(("condition", "text", "expected"), CASES.values(), ids=CASES)
def test_verdicts(tmp_path, condition, text, expected):
    report = replayed(tmp_path, with_rows(row("15", condition)), text)
    assert letters(report, "15") == expected
    assert bool(report.result("15").reasons) == ("?" in expected)


def test_departures_are_from_the_files_own_normals(tmp_path):
    text = (
        "年月日,平均気温(℃),平均気温(℃),平均気温(℃),平均気温(℃)\n,,,平年値(℃),平年値(℃)\n,,品質情報,,品質情報\n"
        "2027/7/1,17.0,8,20.0,8\n2027/7/2,17.1,8,20.0,8\n2027/7/3,10.0,8,,0\n"
    )
    edition = with_rows(row("23", at_most("mean-temperature-anomaly", -3)))
    assert letters(replayed(tmp_path, edition, text), "23") == "+-?"


def test_many_readings_in_a_few_hours_are_not_a_whole_day(tmp_path):
    dense = "".join(f"{hour(48 + n / 6)},12\n" for n in range(1, 25))
    edition = with_rows(row("15", replace(WIND, persistence=Persistence(days=1))))
    report = replayed(tmp_path, edition, hourly("mean-wind-speed", [12] * 48) + dense)
    assert letters(report, "15") == "+" * 48 + "?" * 24


def test_a_period_does_not_span_a_missing_row(tmp_path):
    report = replayed(tmp_path, with_rows(row("15", WIND)), hourly("mean-wind-speed", [12, 12, ..., 12, 0]))
    [result] = [each for each in report.to_json()["results"] if each["code"] == "15"]
    assert result["periods"] == [
        {"from": "2027-01-01T01:00+09:00", "to": "2027-01-01T02:00+09:00", "steps": 2},
        {"from": "2027-01-01T04:00+09:00", "to": "2027-01-01T04:00+09:00", "steps": 1},
    ]


@pytest.mark.parametrize(
    ("station", "verdict", "warned"), [("銚子", "+", False), ("千葉", "-", False), ("架空", "?", True)]
)
def test_the_files_station_takes_its_own_threshold(tmp_path, station, verdict, warned):
    own = replace(WIND, stations=("銚子地方気象台",))
    other = at_least("mean-wind-speed", 15, stations=("千葉特別地域気象観測所",))
    text = download(["風速(m/s)"], [(hour(1), 12)], station)
    report = replayed(tmp_path, with_rows(row("15", AnyOf((own, other)))), text)
    assert (letters(report, "15"), bool(report.warnings)) == (verdict, warned)


@pytest.mark.parametrize(
    ("station", "verdict"), [("根室", "-"), ("架空", "+"), ("Nemuro", "?"), ("99001", "?"), ("", "?")]
)
def test_an_exception_is_ruled_out_only_by_another_stations_name(tmp_path, station, verdict):
    rule = replace(WIND, exceptions=(at_least("mean-wind-speed", 15, stations=("根室",)),))
    report = replayed(tmp_path, with_rows(row("15", rule)), hourly("mean-wind-speed", [12]), station=station)
    assert letters(report, "15") == verdict


def test_a_provisional_note_leaves_every_step_unknown(tmp_path):
    edition = with_rows(row("15", WIND))
    edition = replace(edition, table=replace(edition.table, notes=(Note("暫定基準", 1, ("15",)),)))
    report = replayed(tmp_path, edition, hourly("mean-wind-speed", [0, 30]))
    assert letters(report, "15") == "??"
    assert "暫定基準" in report.notes[0]


def test_each_row_of_a_plain_file_gets_the_verdicts_of_check(tmp_path):
    rng, names = (
        random.Random(13),
        ("mean-wind-speed", "snowfall-12h", "temperature", "visibility", "with-snow"),
    )
    choices = ((5, 12, 18), (10, 20, 40), (-3, 0), (50, 900), ("yes", "no"))
    # A month apart, so that no row says anything of another.
    rows = {f"2027-{month:02}-15": [rng.choice(each) for each in choices] for month in range(1, 13)}
    text = "\n".join(",".join(map(str, (day, *values))) for day, values in {"date": names, **rows}.items())
    report = replayed(tmp_path, bundled(FUJISATO), text)
    for index, (day, values) in enumerate(rows.items()):
        words = " ".join(f"{name}={value}" for name, value in zip(names, values, strict=True))
        expected = [result.verdict for result in compared(bundled(FUJISATO), f"{words} {day}").results]
        assert [result.verdicts[index] for result in report.results] == expected


def test_gaps_and_daily_figures_never_contradict_the_whole_hours(tmp_path):
    rng, days = random.Random(13), 28
    rates = [rng.choice([0, 0, 0.3, 0.9]) for _ in range(days * 4)]
    snow = [2 * (rng.random() < rates[n // 6]) for n in range(days * 24)]
    wind = [rng.randint(0, 8) + 4 * (rng.random() < 0.1) for _ in snow]
    heavy = [sum(snow[max(0, n - 11) : n + 1]) >= 10 for n in range(len(snow))]
    truths = {"12": heavy, "13": [deep and speed >= 10 for deep, speed in zip(heavy, wind, strict=True)]}
    edition = with_rows(row("12", SNOW_12H), row("13", AllOf((SNOW_12H, WIND))))

    rows = [(hour(n + 1), (snow[n], rng.choice([8] * 19 + [1])), wind[n]) for n in range(len(snow))]
    with_gaps = replayed(tmp_path, edition, download(["降雪(cm)", "風速(m/s)"], rows))
    starts = range(0, len(snow), 24)
    figures = ([sum(snow[n : n + 24]) for n in starts], [max(wind[n : n + 24]) for n in starts])
    by_day = replayed(tmp_path, edition, daily(f"{TOTAL} 最大風速(m/s)", *figures))

    for code, truth in truths.items():
        for report, known in ((with_gaps, truth), (by_day, [any(truth[n : n + 24]) for n in starts])):
            pairs = set(zip(letters(report, code), known, strict=True))
            assert ("-", False) in pairs
            assert not pairs & {("+", False), ("-", True)}
    assert with_gaps.result("13").met and by_day.result("12").met
