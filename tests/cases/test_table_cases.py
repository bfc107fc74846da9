"""Every row of tables.tsv, run as a user would run it."""

import csv
import json
import re
from functools import cache
from pathlib import Path

import pytest

from kijun import vocabulary
from kijun.building.build import build_dataset
from kijun.model.tables import Status
from kijun.parsing.files import read_tables

pytestmark = pytest.mark.slow

TABLES = Path(__file__).with_name("tables")
with Path(__file__).with_name("tables.tsv").open(encoding="utf-8") as stream:
    CASES = list(csv.DictReader(stream, delimiter="\t"))


def cases(*commands):
    found = [case for case in CASES if case["command"].split()[0] in commands]
    return pytest.mark.parametrize("case", found, ids=[case["file"] for case in found])


def words(case):
    return [TABLES / word if (TABLES / word).is_file() else word for word in case["command"].split()]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    @cache
    def dataset(name):
        folder = tmp_path_factory.mktemp("case") / "dataset"
        build_dataset([TABLES / name], folder)
        return folder

    return dataset


def test_every_row_and_file_is_run():
    assert {case["command"].split()[0] for case in CASES} == {"check", "diff", "convert", "build"}
    assert {case["file"] for case in CASES} | {"base.txt"} == {path.name for path in TABLES.iterdir()}


@cases("check")
def test_check(case, cli, built):
    name, _, expected = case["expected"].partition(": ")
    (kind,) = (kind for kind in vocabulary.kinds().values() if kind.label["en"] == name)
    allowed = re.split(",? or ", expected.partition(" (")[0])
    status, output, errors = cli(*words(case), "--dataset", built(case["file"]), "--json")
    assert status == 0, errors
    (result,) = (each for each in json.loads(output)["results"] if each["code"] == kind.code)
    (table,) = read_tables(TABLES / case["file"])
    rows = [row for row in table.criteria if row.kind == kind.code]
    holds = {
        "TextOnly": all(row.status is Status.TEXT_ONLY for row in rows) and result["verdict"] == "unknown",
        "a season": all(row.condition and not row.zone for row in rows) and "Season(" in repr(rows),
        "the note quoted": any(note.text in output for note in table.notes),
    }
    assert any(holds.get(each, each == result["verdict"]) for each in allowed), result


@cases("diff")
def test_diff(case, cli):
    assert case["expected"] == "a change or a note"
    assert "暫定基準" in cli(*words(case))[1]


@cases("convert")
def test_convert(case, cli, request):
    command = words(case)
    if "--reference" in command:
        command[-1] = request.getfixturevalue("shared") / "reference"
    status, output, errors = cli(*command)
    assert (status, "provisional" in output) == (0, False), errors
    assert "TextOnly" not in output + errors


@cases("build")
def test_build(case, cli, tmp_path):
    status, output, errors = cli(*words(case)[:-1], tmp_path / "dataset")
    assert status == 0, errors
    assert "annex values for 3 cells" in output + errors
