"""Synthetic annexes that a release misread, run as a user would run them."""

import gzip
import json
import re
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import kijun
from kijun.building.build import build_dataset
from kijun.errors import BuildError, KijunError, KijunWarning
from tests.editions import ETAJIMA, table_file
from tests.readers.synthetic_annex import NO_VALUE, write_annex

pytestmark = pytest.mark.slow

FAULTS = Path(__file__).with_name("faults")
IN_TENTHS = FAULTS / "1_2_runoff-in-tenths.csv"
CELL = "51322340"
LEVEL_3 = "03"


def level_3(dataset, runoff):
    """The surface-water index is too low for the compound value, so the runoff value alone decides."""
    values = {"mesh": CELL, "runoff-index": runoff, "surface-water-index": 0}
    return kijun.open_dataset(dataset).check(ETAJIMA, values).result(LEVEL_3)


def build(folder, *runoff_values, **options):
    """江田島市, with one river in one cell. The values are those of levels 5, 4, 3 and 2."""
    row = (ETAJIMA, CELL, "87000001", "合成川", *runoff_values, *[NO_VALUE] * 4)
    sources = [
        table_file(ETAJIMA),
        write_annex(folder, "1-1", [(ETAJIMA, CELL, 30, 24, 16, 10)]),
        write_annex(folder, "1-2", [row]),
    ]
    return build_dataset(sources, folder / "dataset", **options)


def as_format_2(dataset):
    """A copy as the last release would have written it: with no word of the scale."""
    older = shutil.copytree(dataset, dataset.with_name("older"), ignore=shutil.ignore_patterns("store"))
    dump, manifest = older / "dataset.nq.gz", older / "kijun-dataset.json"
    quads = gzip.decompress(dump.read_bytes()).splitlines(keepends=True)
    dump.write_bytes(gzip.compress(b"".join(quad for quad in quads if b"#runoffScale> " not in quad)))
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"format": 2}))
    return older


def grid_page(cli, dataset):
    site = dataset.with_name("site")
    status, _, errors = cli("export", "--dataset", dataset, site)
    assert status == 0, errors
    return "".join(page.read_text(encoding="utf-8") for page in site.glob(f"id/grid/{ETAJIMA}/*.html"))


def test_runoff_in_tenths_meets_level_3_and_the_scale_is_stated(cli, tmp_path):
    dataset = tmp_path / "dataset"
    status, summary, _ = cli("build", table_file(ETAJIMA), IN_TENTHS, "-o", dataset)
    assert status == 0 and "runoff values read as tenths" in summary
    _, answer, _ = cli("check", "江田島市", "runoff-index=13", "--mesh", CELL, "--dataset", dataset)
    assert re.search(r"value for 51322340 \w+: 12\.3\b", answer)
    assert level_3(dataset, 13).verdict == "met"
    assert level_3(dataset, Decimal("12.2")).verdict != "met"
    scales = kijun.open_dataset(dataset).query("SELECT DISTINCT ?scale { ?grid kijun:runoffScale ?scale }")
    assert [int(row.scale) for row in scales] == [10]
    assert "123は12.3" in grid_page(cli, dataset)


def test_an_unknown_scale_publishes_no_number_and_gives_no_verdict(tmp_path):
    report = build(tmp_path, 200, 150, 123, 98)
    assert "scale unknown" in report.summary
    assert any("--runoff-scale" in warning for warning in report.warnings)
    assert not kijun.open_dataset(tmp_path / "dataset").query("ASK { ?entry kijun:runoffIndex ?value }")
    for runoff in (1, 13, 130):
        result = level_3(tmp_path / "dataset", runoff)
        assert result.verdict == "unknown" and "--runoff-scale" in str(result)


def test_a_strict_build_refuses_an_unknown_scale(tmp_path):
    with pytest.raises(BuildError, match="scale of the runoff values is unknown"):
        build(tmp_path, 200, 150, 123, 98, strict=True)


def test_a_rebuild_with_another_scale_reads_the_file_again_and_diff_sees_it(cli, tmp_path):
    build(tmp_path, 200, 150, 123, 98, runoff_scale=1)
    before = shutil.copytree(tmp_path / "dataset", tmp_path / "before")
    build(tmp_path, 200, 150, 123, 98, runoff_scale=10)
    assert (level_3(before, 13).verdict, level_3(tmp_path / "dataset", 13).verdict) == ("not-met", "met")
    assert "12.3" in cli("diff", before, tmp_path / "dataset")[1]


def test_only_1_and_10_are_scales(tmp_path):
    with pytest.raises(KijunError, match="must be 1"):
        build(tmp_path, 200, 150, 123, 98, runoff_scale=100)


def test_an_older_dataset_with_whole_values_asks_for_a_rebuild(cli, tmp_path):
    build(tmp_path, 200, 150, 123, 98, runoff_scale=1)
    older = as_format_2(tmp_path / "dataset")
    result = level_3(older, 13)
    assert result.verdict == "unknown" and "rebuild" in str(result)
    assert "ten times too high" in cli("show", "江田島市", "--dataset", older, "--lang", "en")[1]
    assert "ten times too high" in cli("diff", older, tmp_path / "dataset", "--lang", "en")[1]
    page = grid_page(cli, older)
    assert "作り直してください" in page and "<b>123</b>" not in page
    with pytest.warns(KijunWarning, match="ten times too high"):
        kijun.open_dataset(older).query("SELECT ?value { ?entry kijun:runoffIndex ?value }")


def test_an_older_dataset_with_decimals_still_answers(tmp_path):
    build(tmp_path, 20, 15, 12, 9.8)
    older = as_format_2(tmp_path / "dataset")
    assert (level_3(older, 12).verdict, level_3(older, 11).verdict) == ("met", "not-met")


def test_an_older_area_with_whole_values_answers_if_its_file_has_decimals_elsewhere(tmp_path):
    rows = [
        (ETAJIMA, CELL, "87000001", "合成川", 20, 15, 12, 9, *[NO_VALUE] * 4),
        ("3220500", "52325400", "87000002", "", 20, 15, 12, 9.8, *[NO_VALUE] * 4),
    ]
    sources = [table_file(ETAJIMA), table_file("3220500"), write_annex(tmp_path, "1-2", rows)]
    build_dataset(sources, tmp_path / "dataset")
    assert level_3(as_format_2(tmp_path / "dataset"), 12).verdict == "met"


def test_a_padded_gauge_and_a_ditto_are_one_name(cli, tmp_path):
    assert cli("build", table_file("3220500"), FAULTS / "3_padded-gauge.csv", "-o", tmp_path / "d")[0] == 0
    rows = kijun.open_dataset(tmp_path / "d").query(
        "SELECT ?district ?gauge { ?area kijun:gauge [ rdfs:label ?gauge ; kijun:gaugeOf/rdfs:label ?district ] }"
    )
    assert {(str(row.district), str(row.gauge)) for row in rows} == {("静間川", "大田"), ("三瓶川", "大田")}
