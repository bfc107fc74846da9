"""Each synthetic 別紙1-2 decides the scale of its own runoff values."""

from decimal import Decimal

import pytest

from kijun.model.annexes import Gap
from kijun.model.grids import RunoffScale
from kijun.readers.annex import read_annex
from tests.readers.synthetic_annex import NO_VALUE, cell_block, write_annex

AREA, RIVER = "3421500", "87340001"


def read(folder, values, scale=None):
    """A file with a cell for each of these level 5 values."""
    cells = cell_block(len(values))
    rows = [
        (AREA, cell, RIVER, "", value, *[NO_VALUE] * 7) for cell, value in zip(cells, values, strict=True)
    ]
    return read_annex(write_annex(folder, "1-2", rows), scale)


def first_row(annex):
    return next(iter(annex.areas[AREA].rows.values()))


@pytest.mark.parametrize(
    ("values", "scale", "first"),
    [
        ([123] * 20, RunoffScale.TENTHS, (Decimal("12.3"),)),
        ([123] * 20 + ["-1.0"], RunoffScale.TENTHS, (Decimal("12.3"),)),
        ([123] * 19 + [NO_VALUE, -1, ""], RunoffScale.UNKNOWN, Gap.UNKNOWN),
        ([12.3], RunoffScale.AS_WRITTEN, (Decimal("12.3"),)),
        ([12] * 30 + [9.8], RunoffScale.AS_WRITTEN, (12,)),
        ([123] * 200 + [9.8], RunoffScale.UNKNOWN, Gap.UNKNOWN),
        (["123.0"] * 20, RunoffScale.UNKNOWN, Gap.UNKNOWN),
    ],
)
def test_the_values_decide(tmp_path, values, scale, first):
    annex = read(tmp_path, values)
    assert (annex.runoff_scale, first_row(annex)[0]) == (scale, first)
    assert bool(annex.conflicts) == (scale is RunoffScale.UNKNOWN)


def test_repeated_rows_and_surface_values_are_no_evidence(tmp_path):
    row = (AREA, "51322348", RIVER, "", 200, 150, 123, 98, 110, 12.5, 78, 7)
    assert read_annex(write_annex(tmp_path, "1-2", [row] * 10)).runoff_scale is RunoffScale.UNKNOWN


def test_only_the_runoff_half_of_a_compound_value_is_divided(tmp_path):
    row = (AREA, "51322348", RIVER, "", 200, 150, 123, 98, 110, 12, 78, 7)
    annex = read_annex(write_annex(tmp_path, "1-2", [row]), RunoffScale.TENTHS)
    assert first_row(annex)[4:] == ((11, 12), (Decimal("7.8"), 7))


def test_a_given_scale_overrides_the_file_with_a_warning(tmp_path):
    annex = read(tmp_path, [123] * 20, RunoffScale.AS_WRITTEN)
    assert first_row(annex)[0] == (123,)
    assert "--runoff-scale 1 is applied, although" in annex.warnings[0]
