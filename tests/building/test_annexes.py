"""From annex CSVs through `kijun build` to SPARQL. Rows are synthetic, except in the test that takes `shared`."""

import re
from datetime import date
from pathlib import Path

import pytest

from kijun import resources
from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from tests.readers.synthetic_annex import NO_VALUE, curve, write_annex

AREA, A, B = "3421500", "51322348", "51322349"
TABLE = next(resources.TABLES.glob(f"{AREA}-*"))
MANUAL = (Path(__file__).parents[2] / "docs/annexes.md").read_text(encoding="utf-8")
CELL_QUERY, CURVE_QUERY = re.findall("```sparql\n(.*?)```", MANUAL, re.DOTALL)
PREFIX = "PREFIX kijun: <https://w3id.org/kijun/def#> "

pytestmark = pytest.mark.slow

ROWS = {
    "1-1": [(A, 31, 24, 15, 8), (B, 32, 25, 16, 9)],
    "1-2": [
        (A, "87340001", "合成川", 305, 250, 200, 160, 180, 11, 120, 6),
        (B, "87340001", "合成川", 400, 350, 300, 260, *[NO_VALUE] * 4),
        # It takes twenty whole values to show that a file is in tenths.
        *((B, f"8734001{river}", "", NO_VALUE, 350, *[NO_VALUE] * 6) for river in range(10)),
    ],
    "1-3": [(A,)],
    "1-4": [(B, "87340001")],
    "2-1": [(A, *[280] * 151)],
    "2-2": [(A, *range(300, 149, -1)), (B, *[200] * 40, *[NO_VALUE] * 111)],
    "2-3": [(A, *[90] * 151)],
}


def write(folder, number, rows, **options):
    return write_annex(folder, number, [(AREA, *row) for row in rows], **options)


def answer(path, query, names):
    return [
        tuple(row[name].value if name in row else None for name in names.split())
        for row in open_dataset(path).select(query)
    ]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("annexes")
    build_dataset(
        [TABLE, *(write(folder, number, rows) for number, rows in ROWS.items())],
        folder / "dataset",
        strict=True,
    )
    return folder / "dataset"


def test_the_real_curves_can_be_read_at_a_rainfall(cli, shared, tmp_path):
    status, _, errors = cli(
        "build", TABLE, shared / "jma/annex/2_2_hiroshima.csv", "-o", tmp_path / "dataset"
    )
    assert status == 0
    assert "3410100" in errors
    found = answer(tmp_path / "dataset", CURVE_QUERY, "mesh soil bounds")
    assert [row[:2] for row in found] == [
        ("51322348", "175"),
        ("51322349", "177"),
        ("51322351", "176"),
        ("51322352", "175"),
    ]
    assert found[0][2].startswith("POLYGON((132.475 34.2, 132.4875 34.2, 132.4875 34.208333,")


def test_a_criterion_leads_to_the_values_of_a_cell(built):
    assert answer(built, CELL_QUERY, "kind river runoff surface") == [
        ("03", None, None, "15"),
        ("03", "合成川", "18", "11"),
        ("03", "合成川", "20", None),
        ("10", None, None, "8"),
        ("10", "合成川", "12", "6"),
        ("10", "合成川", "16", None),
        ("33", None, None, "31"),
        ("33", "合成川", "30.5", None),
        ("43", None, None, "24"),
    ]


def test_level_4_follows_each_listing(built):
    level_4 = [
        row for row in answer(built, CELL_QUERY.replace(A, B), "kind runoff surface") if row[0] == "43"
    ]
    assert level_4 == [("43", "35", None)]


@pytest.mark.parametrize(
    ("kind", "rain", "values"),
    [
        ("49", 0, ["300", "200"]),
        ("49", 40, ["260", None]),
        ("49", 150, ["150", None]),
        ("09", 39, ["261", "200"]),
        ("39", 40, ["280"]),
        ("29", 40, ["90"]),
    ],
)
def test_each_landslide_level_has_its_curve_and_level_3_has_that_of_level_4(built, kind, rain, values):
    query = CURVE_QUERY.replace('"49"', f'"{kind}"').replace("* 40", f"* {rain}")
    assert answer(built, query, "soil") == [(value,) for value in values]


def test_a_criterion_has_one_grid_unless_it_refers_to_annex_3_or_4(built):
    query = """SELECT ?annex (COUNT(DISTINCT ?grid) AS ?grids) WHERE {
      ?criterion kijun:annexReference/kijun:annex/<http://www.w3.org/2004/02/skos/core#notation> ?annex .
      OPTIONAL { ?criterion kijun:grid ?grid }
    } GROUP BY ?criterion ?annex"""
    expected = {(annex, "1") for annex in ("1-1", "1-2", "2-1", "2-2", "2-3")} | {("3", "0"), ("4", "0")}
    assert set(answer(built, PREFIX + query, "annex grids")) == expected


def test_a_conflict_is_reported_and_withheld_and_strict_refuses_it(cli, tmp_path):
    annex = write(tmp_path, "2-2", [(A, *curve(200, 120)), (B, *[150] * 151), (A, *curve(201, 120))])
    status, _, errors = cli("build", TABLE, annex, "-o", tmp_path / "dataset")
    assert status == 0
    assert f"2_2_synthetic.csv:5: cell {A} of area {AREA} has other values here than on line 3" in errors
    assert answer(tmp_path / "dataset", CURVE_QUERY, "mesh soil") == [(B, "150")]
    assert cli("build", TABLE, annex, "-o", tmp_path / "strict", "--strict")[0] == 1


def test_an_implausible_index_fails_the_build(cli, tmp_path):
    status, _, errors = cli(
        "build", TABLE, write(tmp_path, "1-1", [(A, 3100, 24, 15, 8)]), "-o", tmp_path / "dataset"
    )
    assert status == 1
    assert "surfaceWaterIndex is 3100" in errors
    assert not (tmp_path / "dataset").exists()


def test_a_revised_annex_takes_the_place_of_the_old_one(tmp_path):
    old = write(tmp_path, "2-2", [(A, *[200] * 151), (B, *[200] * 151)], name="old")
    new = write(tmp_path, "2-2", [(A, *[190] * 151)], name="new", as_of=date(2026, 11, 18))
    build_dataset([TABLE, new, old], tmp_path / "dataset")
    assert answer(tmp_path / "dataset", CURVE_QUERY, "mesh soil") == [(A, "190")]


@pytest.mark.parametrize(("listed", "cells"), [(date(2026, 1, 1), []), (date(2026, 5, 28), [(A,)])])
def test_a_listing_that_leaves_an_area_out_ends_its_level_4_unless_a_file_of_that_date_lists_it(
    shared, tmp_path, listed, cells
):
    sources = [
        TABLE,
        write(tmp_path, "1-1", ROWS["1-1"]),
        write(tmp_path, "1-3", [(A,)], name="own", as_of=listed),
    ]
    sources.append(write_annex(tmp_path, "1-3", [("3410100", "51324324")], name="neighbour"))
    build_dataset(sources, tmp_path / "dataset", reference=shared / "reference")
    query = PREFIX + 'SELECT * { [] kijun:warningKind/kijun:code "43" ; kijun:grid/%s/kijun:meshCode ?mesh }'
    assert answer(tmp_path / "dataset", query % "kijun:entry/kijun:cell", "mesh") == cells
    assert len(answer(tmp_path / "dataset", query % "kijun:cellWithoutValue", "mesh")) == 2 - len(cells)


@pytest.mark.parametrize(
    ("numbers", "lacking"), [((), None), (["2-2"], "2 areas"), (list(ROWS), "1 area")], ids=str
)
def test_the_closing_words_count_the_areas_that_lack_annex_values(tmp_path, numbers, lacking):
    annexes = [write(tmp_path, number, ROWS[number]) for number in numbers]
    report = build_dataset([TABLE, *resources.TABLES.glob("3220500-*"), *annexes], tmp_path / "dataset")
    said = [line.partition(":")[0] for line in report.advice if "annex" in line.partition(":")[0]]
    assert said == [f"Some or all annex values are missing for {lacking}"] * bool(lacking)
    assert ("別紙1-1, 1-2, 1-3, 1-4, 2-1, 2-2, 2-3: 3220500" in report.text) == bool(lacking)
