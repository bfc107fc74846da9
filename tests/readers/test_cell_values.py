"""The spellings of dates, times, numbers and answers. 5 January 2021 was a Tuesday, and Excel's day 44201."""

from datetime import date

import pytest

from kijun.readers import cell_values
from kijun.readers.cell_values import read_date_and_clock, read_moment

DAY, HOUR = date(2021, 1, 5), 3600


@pytest.mark.parametrize(
    "text",
    [
        "2021-01-05",
        "2021/1/5",
        "2021.1.5",
        "20210105",
        "20210105.0",
        "２０２１年１月５日",
        "2021年1月5日(火)",
        "2021/1/5（火）",
        "2021年1月5日 火曜日",
        "2021-01-05 (Tue)",
        "令和3年1月5日",
        "令和03年01月05日",
        "R3.1.5",
        "r03/01/05",
        "令3.1.5",
        "㋿3年1月5日",
        "44201",
    ],
)
def test_a_date(text):
    assert read_moment(text) == (DAY, None)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("令和元年5月1日", date(2019, 5, 1)),
        ("H31.4.30", date(2019, 4, 30)),
        ("昭和38年1月27日", date(1963, 1, 27)),
        ("2021年1月3日日曜日", date(2021, 1, 3)),
        ("2021/1/11(月・祝)", date(2021, 1, 11)),
    ],
)
def test_eras_and_weekdays(text, day):
    assert read_moment(text).day == day


@pytest.mark.parametrize(
    "text",
    [
        "2021/1/5 21:00",
        "2021年1月5日21時",
        "R3.1.5(火) 21時00分",
        "2021010521",
        "202101052100",
        "20210105210000",
        "20210105T2100",
        "2021/1/5 9:00 PM",
        "2021/1/5 午後9時",
        "2021-01-05T12:00:00Z",
        "2021-01-05 21:00:00+09:00",
        "2021/1/5 20:59:59.997",
        "2021/1/5 21:00 JST",
        "44201.875",
    ],
)
def test_a_date_with_a_clock(text):
    assert read_moment(text) == (DAY, 21 * HOUR)


@pytest.mark.parametrize(
    ("clock", "hours"),
    [
        ("9", 9), ("9.0", 9), ("９時", 9), ("900", 9), ("0930", 9.5), ("12:00 AM", 0), ("午後0時", 12), ("24", 24),
        ("24:00:00", 24), ("1900/1/1 0:00", 24), ("1900-01-01", 24), ("1900/1/0 9:00", 9), ("1899-12-30 09:00:00", 9),
    ],
)  # fmt: skip
def test_a_clock_in_its_own_cell(clock, hours):
    assert read_date_and_clock("2021/1/5", clock) == (DAY, hours * HOUR)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1/5/2021",
        "21/1/5",
        "1月5日",
        "2021/1",
        "2021/2/30",
        "2021/1/5(水)",
        "令和0年1月5日",
        "2021/1/5 25:00",
        "2021/1/5 9:60",
        "2021/1/5 13:00 PM",
        "1900/1/1 0:00",
        "2021115",
        "2021/1/5～1/9",
        "2021/1/5-10",
        "2021/1/123",
    ],
)
def test_what_is_no_date_or_may_be_two(text):
    with pytest.raises(ValueError):
        read_moment(text)


@pytest.mark.parametrize(
    "clock", ["0.375", "1900/1/1 9:00", "25", "1900-01-02 00:00:00", "9-10", "09:00-10:00"]
)
def test_what_is_no_clock(clock):
    with pytest.raises(ValueError):
        read_date_and_clock("2021/1/5", clock)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("1,500", "1500"), ("１，５００m", "1500m"), ("12,000.5", "12000.5"), ("▲5.0", "-5.0"), ("△ 5", "-5"),
        ("12.5 )", "12.5"), ("1,5", "1,5"), ("0,500", "0,500"), ("1,5000", "1,5000"), ("(5.0)", "(5.0)"),
    ],
)  # fmt: skip
def test_a_number(text, plain):
    assert cell_values.plain_number(text) == plain


def test_missing_values():
    assert all(map(cell_values.is_missing, ["", "欠測", "///", "×", "－", "#DIV/0!", "NaN", "30 ]", "####"]))
    assert not any(map(cell_values.is_missing, ["0", "--", "なし", "-5", "12)"]))


def test_a_cross_is_no_only_beside_a_circle():
    assert cell_values.plain_answers(["○", "×", "欠測"]) == ["yes", "no", ""]
    assert cell_values.plain_answers(["あり", "なし", "×", "少し"]) == ["yes", "no", "", "少し"]
