"""A dataset of any released format opens whole."""

import json
import shutil
from pathlib import Path

import httpx
import pytest

import kijun
from kijun.dataset.manifest import FORMAT
from tests.tables import TABLES
from tests.web.servers import serving


@pytest.fixture(params=[*range(1, FORMAT + 1), "2-a2a8383"])
def released(request, tmp_path):
    return shutil.copytree(Path(__file__).parent / "formats" / str(request.param), tmp_path / "dataset")


def test_every_quad_is_there(released):
    [(count,)] = kijun.open_dataset(released).query(
        "SELECT (COUNT(*) AS ?n) { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
    )
    assert int(count) == json.loads((released / "kijun-dataset.json").read_text())["quads"]


def test_its_criteria_and_annex_values_answer(released):
    dataset = kijun.open_dataset(released)
    assert [int(row.value) for row in dataset.query("storm-warning-wind")] == [20, 25]
    assert len({criterion.kind for criterion in dataset.table("江田島市").criteria}) == 37
    for soil, verdict in ((120, "met"), (119, "not-met")):
        report = dataset.check("3421500", {"mesh": "51322348", "rainfall-1h": 60, "soil-water-index": soil})
        assert report.result("49").verdict == verdict


@pytest.mark.slow
def test_it_is_served(released):
    with serving("--dataset", released) as server:
        page = httpx.get(f"{server.url}id/area/3421500.html", trust_env=False)
    assert page.status_code == 200 and "20m/s" in page.text


@pytest.mark.slow
def test_the_query_page_asks_for_a_rebuild_where_format_1_lacks_a_term(tmp_path):
    with serving(
        "--dataset", shutil.copytree(Path(__file__).parent / "formats/1", tmp_path / "old")
    ) as server:
        page = httpx.get(f"{server.url}query/winter-cold?lang=en", trust_env=False)
    assert "kijun:effectiveSeason is newer than this dataset" in page.text


def test_a_build_replaces_it(released):
    assert kijun.build(TABLES["goto"], released).table("4221100").office == "長崎地方気象台"
