"""What the pages say of a person's checks. The reviewer is synthetic."""

import csv
import shutil
from pathlib import Path

import pytest

from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from tests.building.test_readings import rows_of
from tests.site.sample import words
from tests.tables import TABLES

pytestmark = pytest.mark.slow

NAME = "<b>合成</b>"


def checks(page):
    """The lines under "Checked by a person"."""
    return [words(each) for each in page.xpath("//dd[preceding-sibling::dt[1][@id='checked']]")]


def test_both_pages_count_each_outcome_and_name_the_reviewer(tmp_path, render_page):
    build_dataset([TABLES["hirogawa"]], tmp_path / "out")
    rows = rows_of(tmp_path / "out/readings.csv")
    decisions = {"乾燥注意報": "", "雷注意報": "", "霜注意報": "TextOnly"}
    with (tmp_path / "mine.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        for row in rows:
            if row["kind"] in decisions:
                writer.writerow({**row, "reading": decisions[row["kind"]], "reviewer": NAME})
    build_dataset([TABLES["hirogawa"]], tmp_path / "out", corrections=tmp_path / "mine.csv")
    dataset = open_dataset(tmp_path / "out")
    area = render_page("id/area/3036200", dataset)
    assert checks(area) == checks(render_page("dataset", dataset))
    assert checks(area)[0].startswith("A person has looked at 3 of the ")
    assert checks(area)[1:3] == [f"Reading signed: 2 ({NAME})", f"Reading withdrawn: 1 ({NAME})"]
    assert "A reviewer withdrew" in words(area.get_element_by_id("kind-24"))


def test_an_older_dataset_claims_no_check(tmp_path, render_page):
    shutil.copytree(Path(__file__).parents[1] / "dataset/formats/1", tmp_path / "old")
    dataset = open_dataset(tmp_path / "old")
    for path in ("dataset", f"id/area/{dataset.catalog.areas()[0].key}"):
        assert checks(render_page(path, dataset)) == ["No check is recorded."]
