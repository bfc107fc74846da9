"""Index values against one cell of the annexes, through a built dataset."""

from decimal import Decimal

import pytest

from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from kijun.check.cells import reaches_curve
from kijun.check.verdicts import check
from kijun.errors import KijunError
from tests.editions import ETAJIMA, table_file
from tests.readers.synthetic_annex import NO_VALUE, curve, write_annex

LISTED, UNLISTED, ELSEWHERE = "51322348", "51322349", "53394611"


def built(folder, *annexes):
    build_dataset([table_file(ETAJIMA), *annexes], folder / "dataset", runoff_scale=10)
    return open_dataset(folder / "dataset").catalog


@pytest.fixture(scope="module")
def synthetic(tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    annexes = {
        # Levels 5, 4, 3 and 2.
        "1-1": [(LISTED, 30, 24, 16, 10), (UNLISTED, 30, 24, 16, 10)],
        "1-3": [(LISTED,)],
        # The same four, then the compound values (runoff, surface) of levels 3 and 2. Runoff is in tenths.
        "1-2": [
            (LISTED, "83421001", "合成一号川", 150, 120, 100, 80, 90, 12, 60, 8),
            (LISTED, "83421002", "合成二号川", 450, 360, 300, 240, *[NO_VALUE] * 4),
            (UNLISTED, "83421000", "", *[NO_VALUE] * 8),
        ],
        "1-4": [(LISTED, "83421001")],
        "2-1": [(LISTED, *curve(300, 200))],
        "2-3": [(LISTED, *curve(150, 90)), (UNLISTED, *[NO_VALUE] * 151)],
    }
    files = [
        write_annex(folder, number, [(ETAJIMA, *row) for row in rows]) for number, rows in annexes.items()
    ]
    return built(folder, *files)


@pytest.fixture(scope="module")
def real(shared, tmp_path_factory):
    return built(tmp_path_factory.mktemp("real"), shared / "jma/annex/2_2_hiroshima.csv")


def result(catalog, code, words):
    return check(catalog, ETAJIMA, dict(word.split("=") for word in words.split())).result(code)


@pytest.mark.parametrize(
    ("code", "cell", "words", "verdict"),
    [
        ("03", LISTED, "surface-water-index=16", "met"),
        ("03", LISTED, "surface-water-index=15", "unknown"),
        ("03", LISTED, "surface-water-index=15 runoff-index=8.9", "not-met"),
        ("03", LISTED, "surface-water-index=12 runoff-index=9 river=合成一号川", "met"),
        ("03", LISTED, "surface-water-index=11 runoff-index=9 river=合成一号川", "not-met"),
        ("03", LISTED, "surface-water-index=12 runoff-index=9 river=83421002", "not-met"),
        ("03", LISTED, "surface-water-index=0 runoff-index=20", "unknown"),
        ("03", LISTED, "runoff-index=30", "met"),
        ("03", UNLISTED, "surface-water-index=15", "not-met"),
        ("03", ELSEWHERE, "surface-water-index=0 runoff-index=0", "unknown"),
        ("43", LISTED, "surface-water-index=24", "met"),
        ("43", LISTED, "surface-water-index=0 runoff-index=99 river=合成一号川", "met"),
        ("43", LISTED, "surface-water-index=0 runoff-index=99 river=合成二号川", "not-met"),
        ("43", LISTED, "surface-water-index=0 runoff-index=99", "unknown"),
        ("43", UNLISTED, "surface-water-index=99", "no-criterion"),
        # Level 5 counts cells, so no one cell settles it.
        ("33", LISTED, "surface-water-index=99 intense-rain-continues=yes", "unknown"),
        ("33", LISTED, "surface-water-index=0 runoff-index=0", "unknown"),
        ("39", LISTED, "rainfall-1h=0 soil-water-index=0", "unknown"),
        ("39", LISTED, "intense-rain-continues=no", "not-met"),
        ("29", LISTED, "rainfall-1h=0 soil-water-index=150", "met"),
        ("29", LISTED, "soil-water-index=100", "unknown"),
        ("29", UNLISTED, "rainfall-1h=0 soil-water-index=999", "no-criterion"),
        ("49", LISTED, "rainfall-1h=0 soil-water-index=0", "unknown"),
    ],
)
def test_synthetic_cells(synthetic, code, cell, words, verdict):
    assert result(synthetic, code, f"mesh={cell} {words}").verdict == verdict


def test_what_is_lacking_is_named(synthetic):
    assert result(synthetic, "29", "rainfall-1h=0").missing == ("soil-water-index", "mesh")
    assert result(synthetic, "03", f"mesh={LISTED} surface-water-index=0 runoff-index=20").missing == (
        "river",
    )
    assert "Annex 2-2 is not loaded" in result(synthetic, "49", "").reasons[0]
    assert "see JMA's site" in result(synthetic, "48", "").reasons[0]


def test_a_river_that_is_not_in_the_cell_is_refused(synthetic):
    with pytest.raises(KijunError, match=r"Its rivers: 合成一号川 \(83421001\), 合成二号川"):
        result(synthetic, "03", f"mesh={LISTED} river=別の川")


# 別紙2-2 for cell 51322348 has 206 at 0 mm, 192 at 30 mm, 142 at 50 mm, 137 at 51 mm and 125 from 53 mm on.
@pytest.mark.parametrize("code", ["49", "09"])
@pytest.mark.parametrize(
    ("rain", "soil", "verdict"),
    [
        (0, 206, "met"),
        (0, 205, "not-met"),
        (30, 192, "met"),
        (30, 191, "not-met"),
        (50.5, 142, "met"),
        (50.5, 140, "unknown"),
        (50.5, 136, "not-met"),
        (150, 124, "not-met"),
        (180, 125, "met"),
        (180, 124, "unknown"),
    ],
)
def test_the_real_landslide_curve(real, code, rain, soil, verdict):
    assert result(real, code, f"mesh=51322348 rainfall-1h={rain} soil-water-index={soil}").verdict == verdict


@pytest.mark.parametrize(
    ("lon", "verdict", "cell"), [("132.48", "met", "51322348"), ("132.49", "not-met", "51322349")]
)
def test_a_point_selects_its_cell(real, lon, verdict, cell):
    """The next cell to the east has 207 at 0 mm."""
    found = result(real, "49", f"lat=34.205 lon={lon} rainfall-1h=0 soil-water-index=206")
    assert found.verdict == verdict
    assert cell in found.reasons[0]


def test_a_gap_or_a_rise_in_a_curve_decides_nothing_beyond_it():
    assert reaches_curve((100, None, 80), Decimal(1), Decimal(0)) is None
    assert reaches_curve((100, None, 80), Decimal("0.5"), Decimal(200)) is None
    assert reaches_curve((80, 90, 100), Decimal(3), Decimal(100)) is None
