"""Criteria that are split by height or by distance from the coast. Each edit of 大田市's table is synthetic."""

import json
import re

import pytest

from kijun.building.build import build_dataset
from kijun.model.tables import Status
from kijun.parsing.files import read_tables
from tests.readers.samples import criteria, edited, saved, text_of

HEAVY_SNOW = "\t大雪\t降雪の深さ\t平地\t12時間降雪の深さ25cm\n山沿い\t\t\t12時間降雪の深さ35cm\t\n"
LAYOUTS = [
    "\t大雪\t降雪の深さ\t{}\t12時間降雪の深さ25cm\n{}\t\t\t12時間降雪の深さ35cm\t\n",
    "\t大雪\t降雪の深さ\t{}\t12時間降雪の深さ25cm\n\t\t\t{}\t12時間降雪の深さ35cm\n",
    "\t大雪\t降雪の深さ\t{} 12時間降雪の深さ25cm\n\t\t\t{} 12時間降雪の深さ35cm\n",
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "zones",
    [
        ("標高500m未満", "標高500m以上"),
        ("標高1,000m未満", "標高1,000m以上"),
        ("海抜おおむね500m未満", "海抜おおむね500m以上"),
        ("標高500m以下の地域", "標高500mを超える地域"),
        ("標高600~1,000m", "標高1,000m以上1,500m未満"),
        ("海岸から5km以内", "海岸から5km以遠"),
    ],
)
def test_heavy_snow_on_two_rows_is_read_and_so_are_the_waves_below(tmp_path, layout, zones):
    (table,) = read_tables(saved(tmp_path, edited("ohda", HEAVY_SNOW, layout.format(*zones))))
    snow = [(each.zone, each.condition.value) for each in criteria(table, "06")]
    assert snow == [(zones[0], 25), (zones[1], 35)]
    assert [each.condition.value for each in criteria(table, "07")] == [6]
    assert table.unread_rows == ()


@pytest.mark.parametrize("line", ["500m以上\t12時間降雪の深さ35cm", "山沿い\t三十五", "標高500m以上\t未定"])
def test_an_unread_row_of_heavy_snow_leaves_the_waves_alone(tmp_path, line):
    rows = f"\t大雪\t降雪の深さ\t平地\t12時間降雪の深さ25cm\n\t\t\t{line}\n"
    (table,) = read_tables(saved(tmp_path, edited("ohda", HEAVY_SNOW, rows)))
    assert Status.TEXT_ONLY in [each.status for each in criteria(table, "06")]
    assert [each.status for each in criteria(table, "07")] == [Status.STRUCTURED]
    assert not any("07" in row.kinds for row in table.unread_rows)


@pytest.mark.parametrize(
    "zones",
    [
        ("標高500m未満", "標高500m以上"),
        ("標高1,000m未満", "標高1,000m以上"),
        ("標高約1,000m以下の地域", "標高約1,000mを超える地域"),
        ("標高500m未満", "標高500~1,000m", "標高1,000m以上"),
    ],
)
def test_snow_that_is_enough_at_every_height_meets_the_avalanche_advisory(tmp_path, cli, zones):
    cell = " ".join(f"{zone}:降雪の深さ{30 + 10 * step}cm以上" for step, zone in enumerate(zones))
    text = re.sub("\tなだれ\t.*", f"\tなだれ\t{cell}", text_of("ohda"))
    build_dataset([saved(tmp_path, text)], tmp_path / "dataset")

    def avalanche(*words):
        _, output, errors = cli("check", "大田市", *words, "--dataset", tmp_path / "dataset", "--json")
        assert output, errors
        assert "1、000" not in output
        (result,) = (each for each in json.loads(output)["results"] if each["code"] == "22")
        return result["verdict"]

    assert avalanche("snowfall=60") == "met"
    assert avalanche("snowfall=35") == "unknown"
    assert avalanche("snowfall=35", "--zone", zones[0]) == "met"
    assert avalanche("snowfall=35", "--zone", zones[-1]) == "not-met"
    typed = zones[-1].replace(",", "").replace("m", " ｍ")
    assert avalanche("snowfall=35", "--zone", typed) == "not-met"
