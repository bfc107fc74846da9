"""Zone classes and series, on synthetic rows."""

from dataclasses import replace

import pytest

from kijun.logic.leaves import applies_in, leaves_in_context, series_keys
from kijun.model.conditions import AllOf, AnyOf, Persistence, Season
from tests.editions import AREAS, bundled, row
from tests.rdf.unusual import least

WIND, SNOW, WAVES = "05", "06", "07"


def classes(kind, zones):
    """Rows by zone, where `a>b` is a with an exception in b, `a?` was not read, and `-` has no zone."""
    rows = []
    for word in zones.split():
        zone, *exceptions = word.strip("-?").split(">")
        leaf = least(
            "snowfall", 9, zone=zone, exceptions=tuple(least("snowfall", 5, zone=each) for each in exceptions)
        )
        rows.append(row(kind, None if "?" in word else leaf, zone))
    leaves = [(leaf, each) for each in rows if each.condition for leaf in leaves_in_context(each.condition)]
    return " ".join("+".join(applies_in(*pair, rows)) or "-" for pair in leaves)


@pytest.mark.parametrize(
    ("kind", "zones", "expected"),
    [
        (WIND, "-", "land"),
        (SNOW, "-", "land+lowland"),
        (WAVES, "-", "sea"),
        (WIND, "陸上 海上", "land sea"),
        (SNOW, "平野部 山沿い", "lowland upland"),
        (SNOW, "陸上", "land+lowland"),
        (WIND, "陸上・海上", "land+sea"),
        (WIND, "陸上 外海 内海", "land sea sea"),
        (WIND, "陸上 響灘 瀬戸内側", "land sea -"),
        (WIND, "陸上 東京湾 海上", "land - sea"),
        (WIND, "陸上 東京湾 海上?", "land -"),
        (WIND, "陸上 東京湾 その他の海上", "land - sea"),
        (WIND, "琵琶湖 琵琶湖を除く地域", "lake land"),
        (SNOW, "山沿い その他の地域", "upland lowland"),
        (SNOW, "平野部 その他の地域", "lowland -"),
        (SNOW, "陸上 その他の地域", "land+lowland -"),
        (WIND, "海上>東京湾", "sea -"),
        (SNOW, "->山地", "land+lowland -"),
        (SNOW, "->平地", "land -"),
        (SNOW, "->平野部", "land -"),
    ],
)
def test_a_threshold_applies_where_it_is_the_general_value(kind, zones, expected):
    assert classes(kind, zones) == expected


def test_a_bay_does_not_stand_for_the_sea_if_the_same_cell_has_a_value_for_all_of_it():
    bay, sea = (least("mean-wind-speed", 20, zone=zone) for zone in ("東京湾", "海上"))
    only_row = row(WIND, AnyOf((bay, sea)))
    found = [applies_in(leaf, only_row, [only_row]) for leaf in leaves_in_context(only_row.condition)]
    assert found == [(), ("sea",)]


@pytest.mark.parametrize("area", AREAS)
def test_a_series_is_one_row_whatever_its_place_value_or_status(area):
    rows = bundled(area).table.criteria
    keys = series_keys(rows)
    assert len(set(keys)) == len(rows)
    later = [replace(each, condition=None, source_text="合成", line=1) for each in reversed(rows[1:])]
    assert series_keys(later) == keys[:0:-1]


SNOWFALL, SNOW_DEPTH = least("snowfall", 9), least("snow-depth", 50)
TWO_DAYS, WINTER, JANUARY = Persistence(days=2), (Season("冬期"),), (Season("", (1, 1), (1, 31)),)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        (SNOWFALL, True),
        (AnyOf((SNOWFALL, SNOW_DEPTH), seasons=WINTER), True),
        (AllOf((SNOWFALL, SNOW_DEPTH)), False),
        (replace(SNOWFALL, persistence=TWO_DAYS), False),
        (AnyOf((SNOWFALL, SNOW_DEPTH), persistence=TWO_DAYS), False),
        (AnyOf((replace(SNOWFALL, seasons=JANUARY), SNOW_DEPTH), seasons=WINTER), False),
    ],
)
def test_a_threshold_is_sufficient_alone_only_if_nothing_else_is_required(condition, expected):
    assert next(leaves_in_context(condition)).sufficient_alone is expected


def test_rows_that_differ_only_in_season_are_two_series():
    def rows(*names):
        return [row("23", least("temperature", 1, seasons=(Season(name),))) for name in names]

    summer, winter = series_keys(rows("夏期", "冬期"))
    assert summer != winter and series_keys(rows("冬季", "夏季")) == [winter, summer]
