"""Margins and candidates for a point. The shapes are synthetic, except where a test takes `shared`."""

import csv
import math
from dataclasses import replace
from decimal import Decimal

import pytest

from kijun.dataset.coordinates import read_coordinates
from kijun.dataset.points import Outlines, cells_around, read_point
from kijun.readers.reference import read_register
from tests.dataset.synthetic_map import degrees, square


def located(areas, east, north, listed=None):
    found = Outlines(areas).locate(read_point(*degrees(east, north)), listed or {})
    return [area.name for area in found.areas], found.doubt


def test_a_margin_grows_with_the_sides_and_with_their_fewness():
    coarse, finer, finest = (square("9990100", 0, 0, 4, side_km=side) for side in (4, 1, 0.05))
    margins = [Outlines([area]).margins()["9990100"] for area in (coarse, finer, finest)]
    assert margins == pytest.approx([4 * (0.3 + 1 / 4), 1 * (0.3 + 1 / 16), 0.1], rel=0.02)


def test_a_finely_drawn_island_does_not_shrink_the_mainlands_margin():
    mainland, island = square("9990100", 0, 0, 4, side_km=4), square("9990100", 9, 0, 0.5, side_km=0.005)
    both = f"MULTIPOLYGON({mainland.boundary.removeprefix('POLYGON')}, {island.boundary.removeprefix('POLYGON')})"
    assert Outlines([replace(mainland, boundary=both)]).margins()["9990100"] > 1.5


@pytest.mark.parametrize(
    ("east_side_km", "expected"), [(0.1, (["合成西町"], "")), (10, (["合成西町", "合成東町"], "edge"))]
)
def test_a_border_is_as_doubtful_as_the_coarser_of_its_outlines(east_side_km, expected):
    west = square("9990100", 0, 0, 10, name="合成西町")
    east = square("9990200", 10, 0, 10, name="合成東町", side_km=east_side_km)
    assert located([west, east], 8, 5) == expected


def test_a_point_in_two_overlapping_outlines_is_in_doubt():
    areas = [square("9990100", 0, 0, 10), square("9990200", 2, 0, 10)]
    names, doubt = located(areas, 6, 5)
    assert len(names) == 2 and doubt == "edge"


def test_an_area_with_no_outline_is_not_swallowed():
    around = square("9990100", 0, 0, 40, name="合成大市")
    undrawn = replace(square("9990200", 4, 4, 2, name="合成小町"), boundary="")
    assert located([around, undrawn], 5, 5) == (["合成大市", "合成小町"], "nearby")
    assert located([around, undrawn], 35, 35) == (["合成大市"], "")
    # Just beyond the edge may be the far end of the area that has no outline, or of one with no point either.
    assert located([around, undrawn], -1, 35) == (["合成大市", "合成小町"], "edge")
    assert located([around, replace(undrawn, point=None)], -1, 35) == (["合成大市", "合成小町"], "edge")


def test_nine_listed_cells_settle_a_point_at_an_edge_but_one_does_not():
    area = square("9990100", 0, 0, 10, name="合成町")
    cells = cells_around(read_point(*degrees(0.02, 5)))
    assert located([area], 0.02, 5, {area.key: cells}) == (["合成町"], "")
    assert located([area], 0.02, 5, {area.key: cells[:1]}) == (["合成町"], "edge")


def test_a_self_crossing_or_collapsed_outline_is_survived():
    area = square("9990100", 0, 0, 10)
    bow_tie = replace(area, boundary="POLYGON((136 35, 136.1 35.1, 136.1 35, 136 35.1, 136 35))")
    collapsed = replace(area, key="9990200", boundary="POLYGON((136 35, 136 35, 136 35, 136 35))")
    outlines = Outlines([bow_tie, collapsed])
    assert all(map(math.isfinite, outlines.margins().values()))
    assert bow_tie in outlines.locate_all([35.05], [136.01])[0].areas


def test_the_point_beside_kasugas_four_sided_outline_is_not_certain(shared):
    with (shared / "cases/places.tsv").open(encoding="utf-8") as file:
        (case,) = [row for row in csv.DictReader(file, delimiter="\t") if row["input"].startswith("--lat")]
    _, lat, _, lon = case["input"].split()
    found = Outlines(read_register(shared / "reference").areas).locate(read_point(Decimal(lat), lon), {})
    assert found.doubt == "edge"
    assert {"春日市", "福岡市"} <= {area.name for area in found.areas}


@pytest.mark.parametrize(
    ("lat", "lon", "fault"),
    [
        ("", " ", ""),
        ("34.2", "", "half"),
        ("0", "0.0", "zero"),
        ("132.4", "34.2", "swapped"),
        ("48.86", "2.35", "foreign"),
        ("-34.2", "132.4", "foreign"),
        ("342230", "1322640", "unreadable"),
        *(
            (text, "132.4", "unreadable")
            for text in ["north", "nan", "inf", "3_4", "34,2", "34.12.30", "1e999"]
        ),
    ],
)
def test_a_bad_pair_of_coordinates_has_its_fault(lat, lon, fault):
    assert read_coordinates(lat, lon) == (None, None, fault)
