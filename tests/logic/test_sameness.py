"""Pairs of synthetic conditions that mean the same, and pairs that only look alike."""

from dataclasses import replace

import pytest

from kijun.logic.sameness import meaning
from kijun.model.conditions import AllOf, AnyOf, Persistence, Season
from tests.rdf.unusual import least

A, B, C = least("snowfall", 9), least("snow-depth", 50), least("humidity", 90)
TWO_DAYS, WINTER = Persistence(days=2), (Season("冬期"),)


def either(*operands, **more):
    return AnyOf(operands, **more)


def both(*operands):
    return AllOf(operands)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (either(A, B), either(B, A)),
        (either(A, both(A, B)), A),
        (both(A, either(A, B)), A),
        (both(A, either(B, C)), either(both(A, B), both(A, C))),
        (either(A, B, seasons=WINTER), either(replace(A, seasons=WINTER), replace(B, seasons=WINTER))),
        (replace(A, seasons=WINTER), replace(A, seasons=(Season("冬季"),))),
    ],
)
def test_order_grouping_and_redundant_alternatives_do_not_change_the_meaning(one, other):
    assert meaning(one) == meaning(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (A, B),
        (either(A, B), both(A, B)),
        (either(A, B), A),
        (either(A, both(A, B)), both(A, B)),
        (A, replace(A, seasons=WINTER)),
        (A, replace(A, zone="山地")),
        (A, replace(A, persistence=TWO_DAYS)),
        (
            either(A, B, persistence=TWO_DAYS),
            either(replace(A, persistence=TWO_DAYS), replace(B, persistence=TWO_DAYS)),
        ),
    ],
)
def test_conditions_that_hold_in_different_weather_differ(one, other):
    assert meaning(one) != meaning(other)
