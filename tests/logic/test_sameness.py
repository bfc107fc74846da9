"""Pairs of synthetic conditions that mean the same, and pairs that only look alike."""

from dataclasses import replace

import pytest

from kijun.logic.sameness import differences, meaning
from kijun.model.conditions import AllOf, AnyOf, Persistence, Season
from tests.editions import row, with_rows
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


def test_differences_names_only_the_parts_that_differ():
    table = with_rows(row("12", A), row("22", B)).table
    assert differences(table, replace(table, criteria=table.criteria[::-1])) == []
    for other, parts in [
        (replace(table, office="架空気象台"), ["office"]),
        (replace(table, criteria=(row("12", A), row("22", C))), ["22"]),
        (replace(table, criteria=(row("22", B),)), ["12"]),
    ]:
        assert differences(table, other) == differences(other, table) == parts
