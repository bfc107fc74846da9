import json
from pathlib import Path

import pytest

from kijun import vocabulary


def test_json_has_one_result_for_each_kind(cli):
    status, out, _ = cli("check", "大田市", "snow-depth=60", "--json", "max-temperature=8")
    report = json.loads(out)
    verdicts = {result["code"]: result["verdict"] for result in report["results"]}
    assert (status, report["area"], len(report["results"])) == (0, "3220500", len(vocabulary.kinds()))
    assert (verdicts["22"], verdicts["17"], verdicts["05"]) == ("met", "no-criterion", "unknown")
    assert "not a forecast or a warning" in report["notice"]


def test_text_gives_the_kinds_that_the_values_bear_on(cli):
    out = cli("check", "3421500", "mean-wind-speed=22", "--zone", "海上")[1]
    met, rest = out.split("\nNot met\n")
    assert "強風注意報" in met
    assert rest.startswith(
        "  暴風警報  Storm Warning (05)\n      no: mean wind speed in 海上 (sea) is at least 25 m/s"
    )
    assert "JMA: 平均風速 海上 25m/s" in rest
    assert "needs: with-snow" in rest
    assert "濃霧" not in out
    assert "not a forecast or a warning" in out


@pytest.mark.parametrize("words", [[], ["mean-wind-speed=22", "--all"]])
def test_every_kind_is_printed_on_request_or_with_no_values(cli, words):
    out = cli("check", "3421500", *words)[1]
    assert all(kind.label["ja"] in out for kind in vocabulary.kinds().values())


def test_a_value_for_another_window_is_not_used_in_silence(cli):
    assert "do not use snowfall-6h. They use snowfall-12h." in cli("check", "五島市", "snowfall-6h=9")[1]


def test_in_japanese_with_a_date(cli):
    out = cli("check", "五島市", "最低気温＝４", "--date", "2027-03-15", "--lang", "ja")[1]
    assert "基準に該当\n  霜注意報（24）" in out
    assert "予報や警報ではありません" in out


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["大田市", "22"], 2, "is not NAME=VALUE"),
        (["大田市", "--date", "2027-02-30"], 2, "is not a date"),
        (["大田市", "visibility=1", "visibility=2"], 1, "given twice"),
        (["大田市", "visibilty=1"], 1, "Did you mean visibility"),
        (["大田市", "--lat", "35"], 1, "give both"),
        (["太田市", "visibility=1"], 1, "3220500 大田市"),
    ],
)
def test_refusals(cli, words, status, message):
    found, out, err = cli("check", *words)
    assert (found, out) == (status, "")
    assert message in err


def test_a_kind_that_was_not_read_is_never_left_out(cli, tmp_path):
    """The synthetic table's 波浪警報 has a normal value of 6.0 m and a provisional one of 5.0 m."""
    cli("build", Path(__file__).parents[1] / "cases/tables/provisional-rows-as-zones.txt", "-o", tmp_path)
    out = cli("check", "大田市", "significant-wave-height=5.5", "warming-rate=1", "--dataset", tmp_path)[1]
    assert out.split("\nUnknown\n")[1].startswith("  波浪警報")
    assert "warming-rate is not used by any criterion that Kijun could read for this area." in out
