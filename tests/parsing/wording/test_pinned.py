"""The exact reading of every labelled cell, so that a change to the parser cannot alter one unnoticed.

README.md describes the files. A test here fails even if a cell that was refused is now read correctly. If
that is what you meant to do, check the new reading against the cell's label, and record it in the file.
"""

from pathlib import Path

import pytest

from kijun import vocabulary
from kijun.model.tables import tree_of
from kijun.parsing.files import read_tables
from kijun.readers.reference import read_register
from tests.parsing.wording.notation import KINDS, TEXT_ONLY, cases, labelled_files, outcome, written

OFFICES = Path(__file__).parents[2] / "cases" / "offices"
SUMMER = "(max-temperature-anomaly <= -4..-5 | min-temperature-anomaly <= -4..-5 | mean-temperature-anomaly <= -4..-5) in[夏期] for[数日]"
# The trees of the rows of regressions.tsv that have none of their own, by a word that only that row has.
LONG_TREES = {
    "前日": f"({SUMMER} | (min-temperature <= -8 & (previous-day-max-temperature <= -3 | previous-day-max-temperature <= 0 for[2d])) in[冬期])",
    "であって": "((min-temperature <= -6 & min-temperature-anomaly <= -5) | (min-temperature <= -6 for[数日?] & min-temperature-anomaly <= -2 for[数日])) in[冬期]",
    "高冷地": "((mean-temperature-anomaly <= -4 for[2d?] & min-temperature <= 15 except[min-temperature <= 13 @高冷地 for[2d]] for[2d]) in[夏期] | min-temperature <= -14 except[min-temperature <= -21 @高冷地] in[冬期])",
    "原則": "min-temperature <= 4 in[~04-01..05-20]",
    "昇温率": "(snow-depth >= 80 & warming-rate >= ~4)",
}


@pytest.mark.parametrize("case", cases("regressions.tsv"), ids=lambda case: case["class"])
def test_a_wording_that_once_went_wrong_keeps_its_reading(case):
    expected = case["expected"]
    if expected.startswith("read it"):
        (expected,) = (tree for word, tree in LONG_TREES.items() if word in case["wording"])
    pinned = {"expected": expected, TEXT_ONLY: TEXT_ONLY}[case["reading"]]
    assert outcome(KINDS[case["row"]], case["wording"]) == pinned, case["wording"]


@pytest.mark.parametrize("name", labelled_files())
def test_a_labelled_cell_is_read_as_its_label_says_or_stays_refused(name):
    changed = []
    for case in cases(name):
        pinned = {"meaning": case["meaning"], "also": case["also"], TEXT_ONLY: TEXT_ONLY}[case["reading"]]
        found = outcome(vocabulary.kinds()[case["kind"]], case["text"], case["basis"])
        if found != pinned:
            changed.append((case["text"], pinned, found))
    assert changed == []


def office_readings(register=None):
    """The area, kind, zone and reading of each cell of the 26 offices' tables that has words."""
    found = []
    for path in sorted(OFFICES.glob("*.txt")):
        (table,) = read_tables(path, register)
        for each in table.criteria:
            tree = tree_of(each)
            reading = " ".join(filter(None, ["" if each.condition else TEXT_ONLY, tree and written(tree)]))
            if each.source_text:
                found.append((path.stem, each.kind, each.zone, reading))
    return found


def test_the_offices_cells_keep_their_readings():
    pinned = [(row["area"], row["kind"], row["zone"], row["reading"]) for row in cases("offices.tsv")]
    assert office_readings() == pinned


def test_the_offices_cells_keep_their_readings_where_stations_are_known(shared):
    pinned = [
        (row["area"], row["kind"], row["zone"], row["with_stations"] or row["reading"])
        for row in cases("offices.tsv")
    ]
    assert office_readings(read_register(shared / "reference")) == pinned
