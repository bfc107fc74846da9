"""A `met` that rests on a cell read in part says so. All rows here are synthetic."""

from dataclasses import replace
from decimal import Decimal

import pytest

from kijun.model.conditions import AllOf, AnyOf, Comparator, KindReference, Threshold, Unread
from tests.editions import compared, row, with_rows


def snow(depth):
    return Threshold("snow-depth", Comparator.AT_LEAST, Decimal(depth))


PARTLY_READ = replace(row("22", None), partial_condition=AnyOf((snow(50), Unread("合成の文言"))))


@pytest.mark.parametrize(
    ("depth", "verdict", "partial"), [(49, "unknown", False), (50, "met", True), (80, "met", False)]
)
def test_only_a_met_that_needs_the_partly_read_row_is_marked(depth, verdict, partial):
    report = compared(with_rows(PARTLY_READ, row("22", snow(80))), f"snow-depth={depth}")
    result = report.result("22")
    assert (result.verdict, result.partial) == (verdict, partial)
    assert any("read only in part" in each and "合成の文言" in each for each in result.reasons) == partial
    assert [each["code"] for each in report.to_json()["results"] if each["partial"]] == (
        ["22"] if partial else []
    )


def test_a_kind_that_refers_to_a_partly_read_one_says_so_too():
    referring = row("26", AllOf((KindReference(("22",)), snow(10))))
    result = compared(with_rows(PARTLY_READ, referring), "snow-depth=50").result("26")
    assert (result.verdict, result.partial) == ("met", True)
    assert "合成の文言" in result.reasons[-1]
