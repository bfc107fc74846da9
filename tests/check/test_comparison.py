"""The edges of each margin under "Where JMA is vague" in docs/check.md. None is unknown."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from kijun.check.comparison import by_date, is_season, long_enough, reaches
from kijun.model.conditions import Comparator, Persistence, Season, Threshold

TRUTHS = {"y": True, "n": False, "?": None}


@pytest.mark.parametrize(
    ("quantity", "comparator", "limit", "expected"),
    [
        ("snow-depth", "atLeast", 50, {"50": True, "49.9": None, "40": None, "39.9": False}),
        ("visibility", "atMost", 100, {"100": True, "100.1": None, "120": None, "120.1": False}),
        ("humidity", "below", 50, {"49.9": True, "50": None, "59.9": None, "60": False}),
        ("min-temperature", "atMost", -5, {"-5": True, "-4.9": None, "-3": None, "-2.9": False}),
        ("max-temperature", "above", 5, {"5.1": True, "5": None, "3.1": None, "3": False}),
    ],
)
def test_a_rough_threshold_is_unknown_within_two_degrees_or_a_fifth(quantity, comparator, limit, expected):
    leaf = Threshold(quantity, Comparator(comparator), Decimal(limit), approximate=True)
    assert {value: reaches(leaf, Decimal(value), Decimal(value)) for value in expected} == expected


@pytest.mark.parametrize(
    ("length", "expected"),
    [
        (Persistence(days=3, further_days=2), {"2.9": False, "3": None, "4.9": None, "5": True}),
        (Persistence(hours=6, further_days=1), {"5.9": False, "6": None, "29.9": None, "30": True}),
        (Persistence(hours=10, approximate=True), {"7.9": False, "8": None, "9.9": None, "10": True}),
    ],
)
def test_a_duration_is_unknown_while_it_is_roughly_reached_or_partly_a_forecast(length, expected):
    assert {value: long_enough(length, Decimal(value)) for value in expected} == expected


@pytest.mark.parametrize(
    ("name", "january_to_december"),
    [
        ("冬期", "yy????nn????"),
        ("寒候期", "yy????nn????"),
        ("夏期", "nn????yy????"),
        ("暖候期", "nn????yy????"),
        ("春期", "???y???nnnnn"),
        ("秋期", "nnnnnn???y??"),
        ("晩霜期", "????????????"),
    ],
)
def test_a_season_without_dates_is_decided_only_in_its_sure_months(name, january_to_december):
    found = [by_date(Season(name), date(2027, month, 15)) for month in range(1, 13)]
    assert found == [TRUTHS[letter] for letter in january_to_december]


def changes_through_the_year(season):
    """Each day of a leap year on which the answer differs from that of the day before."""
    changes, before = {}, "nothing yet"
    for day in (date(2028, 1, 1) + timedelta(days) for days in range(366)):
        truth = is_season(season, None, day)
        if truth != before:
            changes[f"{day:%m-%d}"] = before = truth
    return changes


@pytest.mark.parametrize(
    ("season", "expected"),
    [
        (Season("早霜期", end=(11, 30)), {"01-01": False, "06-01": None, "09-01": True, "12-01": False}),
        (Season("晩霜期", start=(3, 15)), {"01-01": False, "03-15": True, "06-01": None, "09-01": False}),
        (Season("早霜期", end=(9, 1)), {"01-01": False, "06-01": None, "09-01": True, "09-02": False}),
        (Season("晩霜期", start=(5, 31)), {"01-01": False, "05-31": True, "06-01": None, "09-01": False}),
        (Season(start=(4, 10)), {"01-01": None, "03-10": False, "04-10": True, "04-11": None}),
        (Season(end=(4, 10)), {"01-01": None, "04-10": True, "04-11": False, "05-12": None}),
        (Season(end=(12, 20)), {"01-01": False, "01-21": None, "12-20": True, "12-21": False}),
        (Season("", (4, 10), (4, 10)), {"01-01": False, "04-10": True, "04-11": False}),
        (Season("", (11, 1), (3, 31)), {"01-01": True, "04-01": False, "11-01": True}),
        (Season("", (4, 1), (5, 31), approximate=True), {"01-01": None, "04-11": True, "05-22": None}),
    ],
)
def test_the_days_on_which_a_season_with_dates_is_decided(season, expected):
    assert changes_through_the_year(season) == expected
