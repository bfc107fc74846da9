"""`kijun replay` and `Dataset.replay`, on synthetic observations."""

import csv
import json
import re
import shlex

import pytest
from lxml import etree

import kijun
from kijun.cli.main import command_parser
from tests.check.test_docs import blocks, keys, page
from tests.replay.synthetic import download, hour


@pytest.fixture
def wind(tmp_path):
    """The station's name is markup and an escape, which must stay text."""
    rows = [(hour(number), speed) for number, speed in enumerate([5, 12, 13, (0, 1), 5], 1)]
    (tmp_path / "data.csv").write_text(
        download(["風速(m/s)"], rows, "<b>&\x1b"), encoding="cp932", newline=""
    )
    return tmp_path / "data.csv"


def test_text(cli, wind):
    status, out, _ = cli("replay", "江田島市", wind, "--zone", "陸上")
    assert status == 0
    assert (
        "Gale Advisory (15)\n    met 2, not met 2, unknown 1\n"
        "      2027-01-01 02:00 to 2027-01-01 03:00 (2 hours)\n    unknown: mean wind speed [a value"
    ) in out
    assert "Dense Fog Advisory: needs visibility" in out
    assert "not a record of warnings issued" in out
    assert "\x1b" not in out


def test_an_open_zone_is_asked_for_in_japanese(cli, wind):
    out = cli("replay", "江田島市", wind, "--lang", "ja")[1]
    assert "強風注意報（15）\n    該当 0、非該当 2、不明 3" in out
    assert "--zone で指定" in out


def test_json_csv_and_python_agree(cli, wind):
    document = json.loads(cli("replay", "藤里町", wind, "--json")[1])
    assert document == kijun.open_dataset().replay("藤里町", wind).to_json()
    rows = [
        row
        for row in csv.DictReader(cli("replay", "藤里町", wind, "--csv")[1].splitlines())
        if row["code"] == "15"
    ]
    assert [(row["verdict"], row["steps"]) for row in rows] == [
        ("not-met", "1"), ("met", "2"), ("unknown", "1"), ("not-met", "1"),
    ]  # fmt: skip


def test_the_plot(cli, wind):
    cli("replay", "江田島市", wind, "--zone", "陸上", "--plot", wind.with_suffix(".svg"))
    texts = list(etree.parse(wind.with_suffix(".svg")).getroot().itertext())
    assert {"Gale Advisory: 2 met, 1 unknown", "Gale Advisory 陸上 at least 12 m/s"} <= set(texts)
    assert not [text for text in texts if "海上" in text]
    assert [text for text in texts if "<b>&" in text]


def test_a_plot_never_replaces_observations(cli, wind):
    before = wind.read_bytes()
    assert cli("replay", "藤里町", wind, "--plot", wind)[0] == 1
    assert wind.read_bytes() == before


def test_the_manual_has_every_option_and_key_and_its_commands_run(cli, wind, monkeypatch):
    options = set(re.findall("--[a-z-]+", command_parser("replay").format_usage()))
    wanted = options | keys(json.loads(cli("replay", "藤里町", wind, "--json")[1]))
    assert wanted <= set(re.findall("[a-z_-]+", " ".join(re.findall("`+[^`]+`+", page("replay")))))
    monkeypatch.chdir(wind.parent)
    [command] = blocks("replay", "sh")
    assert cli(*shlex.split(command.replace("data*.csv", "data.csv"))[1:])[0] == 0
