"""A synthetic site that announces provisional criteria for 大田市, fetched, built and checked as a user would."""

import csv
import json
from pathlib import Path

import pytest

import kijun
from tests.fetch.mock_site import INDEX, OHDA, ROOT, MockSite, Reply, page

pytestmark = pytest.mark.slow

SITE = Path(__file__).with_name("faults") / "provisional-site"
NOTICE = "地震のため、島根県では暫定基準で運用中です。"
HIGH_WAVE_WARNING = "07"


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    paths = filter(Path.is_file, SITE.rglob("*"))
    with MockSite({f"/{path.relative_to(SITE).as_posix()}": path.read_bytes() for path in paths}) as running:
        yield running


@pytest.fixture
def update(cli, site, tmp_path):
    """Fetches and builds, into the same folders each time, and gives the verdict on waves of 5 m."""

    def fetch_and_build():
        cli("fetch", tmp_path / "jma", "--from", site.origin + INDEX, "--delay", 0)
        assert cli("build", tmp_path / "jma", "-o", tmp_path / "out")[0] == 0
        report = kijun.open_dataset(tmp_path / "out").check("大田市", {"significant-wave-height": 5})
        return report.result(HIGH_WAVE_WARNING).verdict

    return fetch_and_build


def test_the_warning_is_unknown_and_every_output_quotes_the_list(cli, update, site, tmp_path):
    assert update() == "unknown"
    out = tmp_path / "out"
    for command in (("check", "大田市", "significant-wave-height=5"), ("show", "大田市")):
        printed = cli(*command, "--dataset", out)[1]
        assert "波浪警報 有義波高 4.0m" in printed and NOTICE in printed
    with (out / "thresholds.csv").open(encoding="utf-8-sig") as file:
        doubted = [row for row in csv.DictReader(file) if row["in_doubt"] == "true"]
    assert {row["kind_code"] for row in doubted} >= {"07", "16"}
    assert all(NOTICE in row["caveat"] and row["kind_code"] in ("07", "16", "37") for row in doubted)
    query = f"""SELECT DISTINCT ?text WHERE {{ ?note a kijun:Note ; kijun:mayAffect ?kind ;
        kijun:sourceText ?text ; dcterms:source <{site.origin}{ROOT}shimane.html> }}"""
    [row] = json.loads(cli("query", query, "--dataset", out, "--format", "json")[1])["results"]["bindings"]
    assert row["text"]["value"].startswith(NOTICE)


def test_the_doubt_outlasts_an_outage_and_ends_when_the_link_is_withdrawn(update, site):
    assert update() == "unknown"
    site.replies[ROOT + "shimane.html"] = [Reply(status=404)]
    assert update() == "unknown"
    site.files[ROOT + "shimane.html"] = page((OHDA, "大田市"))
    assert update() == "not-met"


def test_a_town_whose_only_link_is_marked_is_published_in_doubt(update, site):
    site.files[ROOT + "shimane.html"] = page((OHDA, "大田市※"))
    assert update() == "unknown"
    site.files[ROOT + "shimane.html"] = page((OHDA, "大田市"))
    assert update() == "not-met"
