"""All rows are synthetic."""

from datetime import date

import pytest

from kijun.model.grids import COMPOUND, RUNOFF, SURFACE, GridEntry, River, RunoffScale
from kijun.parsing.annex_grids import assemble
from kijun.readers.annex import read_annex
from tests.readers.synthetic_annex import NO_VALUE, cell_block, curve, write_annex

AREA = "3421500"
A, B, C = cell_block(3)
FIRST, SECOND, NO_CHANNEL = "87340001", "87340002", "87340000"
SURFACE_ROWS = [(A, 31, 24, 15, 8), (B, 31, 25, 15, NO_VALUE)]
RUNOFF_ROWS = [
    (A, FIRST, "合成川", 300, 250, 200, 160, 180, 9, NO_VALUE, NO_VALUE),
    (A, SECOND, "", 120, 100, 80, 60, *[NO_VALUE] * 4),
    (B, NO_CHANNEL, "", 40, *[NO_VALUE] * 7),
]


@pytest.fixture
def part(tmp_path):
    def read(number, rows, **options):
        path = write_annex(tmp_path, number, [(AREA, *row) for row in rows], **options)
        return read_annex(path, RunoffScale.TENTHS).areas[AREA]

    return read


def grids(*parts):
    return {(grid.value_of, grid.quantities): grid for grid in assemble(parts)}


def test_cells_with_one_value_share_an_entry(part):
    found = grids(part("1-1", SURFACE_ROWS))
    assert found["03", SURFACE].entries == (GridEntry((A, B), surface_water_index=15),)
    assert found["10", SURFACE].entries == (GridEntry((A,), surface_water_index=8),)
    assert found["10", SURFACE].cells_without_value == (B,)


def test_cells_with_one_curve_share_an_entry(part):
    [grid] = assemble([part("2-3", [(A, *curve(150, 80)), (B, *curve(151, 80)), (C, *curve(150, 80))])])
    assert grid.entries == (
        GridEntry((A, C), curve=tuple(curve(150, 80))),
        GridEntry((B,), curve=tuple(curve(151, 80))),
    )


def test_level_4_rain_has_no_grid_without_its_listing(part):
    assert {kind for kind, _ in grids(part("1-1", SURFACE_ROWS), part("1-2", RUNOFF_ROWS))} == {
        "33",
        "03",
        "10",
    }
    assert grids(part("1-3", [(A,)])) == {}


def test_level_4_applies_only_in_listed_cells(part):
    grid = grids(part("1-1", SURFACE_ROWS), part("1-3", [(B,), (C,)], as_of=date(2026, 11, 18)))[
        "43", SURFACE
    ]
    assert grid.entries == (GridEntry((B,), surface_water_index=25),)
    # C is listed, and 1-1 has no row for it: its value is unknown, not absent.
    assert grid.cells_without_value == (A,)
    assert grid.as_of == date(2026, 11, 18)
    assert [source.name for source in grid.sources] == ["1_1_synthetic.csv", "1_3_synthetic.csv"]


def test_level_4_applies_only_to_the_listed_river_of_a_cell(part):
    grid = grids(part("1-2", RUNOFF_ROWS), part("1-4", [(A, SECOND)]))["43", RUNOFF]
    assert grid.entries == (GridEntry((A,), runoff_index=10, river=River(SECOND)),)
    assert grid.cells_without_value == (B,)


def test_each_river_of_a_cell_has_its_entry_and_a_cell_with_no_channel_has_no_river(part):
    assert grids(part("1-2", RUNOFF_ROWS))["33", RUNOFF].entries == (
        GridEntry((A,), runoff_index=30, river=River(FIRST, "合成川")),
        GridEntry((A,), runoff_index=12, river=River(SECOND)),
        GridEntry((B,), runoff_index=4),
    )


def test_a_compound_entry_has_both_indices(part):
    found = grids(part("1-2", RUNOFF_ROWS))
    assert found["03", COMPOUND].entries == (GridEntry((A,), 9, 18, river=River(FIRST, "合成川")),)
    assert (found["10", COMPOUND].entries, found["10", COMPOUND].cells_without_value) == ((), (A, B))


def test_one_river_in_conflict_makes_its_whole_cell_unknown_at_that_level(part):
    found = grids(part("1-2", [*RUNOFF_ROWS, (A, SECOND, "", 120, 100, 70, 60, *[NO_VALUE] * 4)]))
    assert (found["03", RUNOFF].entries, found["03", RUNOFF].cells_without_value) == ((), (B,))
    assert len(found["10", RUNOFF].entries) == 2


def test_two_editions_of_one_annex_cannot_be_mixed(part):
    with pytest.raises(ValueError, match="one edition"):
        assemble([part("1-1", SURFACE_ROWS)] * 2)
