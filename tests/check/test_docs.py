"""The examples and lists in check.md, explain.md and editions.md are true."""

import json
import re
import shlex
from pathlib import Path

import pytest

import kijun
from kijun import vocabulary
from kijun.cli.main import command_parser
from tests.editions import ETAJIMA
from tests.readers.synthetic_bulletin import zoned


def page(name):
    return (Path(__file__).parents[2] / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


def keys(document):
    if isinstance(document, list):
        return {key for item in document for key in keys(item)}
    return {*document, *keys(list(document.values()))} if isinstance(document, dict) else set()


@pytest.fixture
def commands(tmp_path, two_editions):
    (tmp_path / "bulletin.xml").write_text(
        zoned(ETAJIMA, "05", {"陸上": ("20", 13), "海上": ("30", 25)}), encoding="utf-8"
    )
    return {
        "check": ["check", ETAJIMA],
        "explain": ["explain", tmp_path / "bulletin.xml"],
        "editions": ["diff", two_editions, two_editions, "--old-as-of", "2026-05-28"],
    }


def test_the_transcripts_of_check(cli):
    transcripts = "".join(blocks("check", "console")).split("$ kijun ")[1:]
    assert transcripts
    for transcript in transcripts:
        command, shown = transcript.split("\n", 1)
        pattern = ".*".join(map(re.escape, shown.split("...\n")))
        assert re.fullmatch(pattern, cli(*shlex.split(command))[1], re.DOTALL), command


@pytest.mark.parametrize("name", ["explain", "editions"])
def test_the_sample_output(cli, commands, name):
    [sample] = blocks(name, "text")
    assert sample.split("\n\n")[0] in cli(*commands[name])[1]


@pytest.mark.parametrize("name", ["check", "explain", "editions"])
def test_every_option_and_json_key_is_documented(cli, commands, name):
    options = set(re.findall("--[a-z-]+", command_parser(commands[name][0]).format_usage()))
    wanted = options | keys(json.loads(cli(*commands[name], "--json")[1]))
    assert wanted - set(re.findall("[a-z_-]+", " ".join(re.findall("`+[^`]+`+", page(name))))) == set()


def test_every_quantity_is_listed():
    assert [name for name in vocabulary.quantities() if f"`{name}`" not in page("check")] == []


@pytest.mark.parametrize(("day", "edition"), [("2026-11-17", "2026-05-28"), ("2026-11-18", "2026-11-18")])
def test_the_query_for_the_edition_in_force(two_editions, day, edition):
    query, _ = blocks("editions", "sparql")
    rows = kijun.open_dataset(two_editions).query(query.replace("2026-11-17", day))
    assert [[*map(str, row)] for row in rows] == [[ETAJIMA, edition], ["4221100", "2026-05-28"]]


def test_the_query_over_editions(two_editions):
    _, query = blocks("editions", "sparql")
    assert [[*map(str, row)] for row in kijun.open_dataset(two_editions).query(query)] == [
        ["2026-05-28", "陸上", "20", "false"],
        ["2026-05-28", "海上", "25", "false"],
        ["2026-11-18", "陸上", "18", "false"],
        ["2026-11-18", "海上", "25", "false"],
    ]
