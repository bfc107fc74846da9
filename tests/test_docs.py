"""The manual's examples run, its links lead somewhere, and nothing public is left out of it."""

import csv
import doctest
import io
import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import kijun
from kijun.cli.main import COMMANDS, command_parser
from kijun.query.examples import named_queries
from tests.web.mocks import mock
from tests.web.servers import serving

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "data/README.md"])


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(f"```{language}\n(.*?)```", page(name), re.DOTALL)


def commands(name):
    """The words of each `kijun` command in a page's `sh` blocks, with any `text` block that follows its block.

    A `bash` block is left out, because it needs more than a test has.
    """
    for block, shown in re.findall("```sh\n(.*?)```(?:\n\n```text\n(.*?)```)?", page(name), re.DOTALL):
        for command in re.findall("^kijun ((?:'[^']*'|.)*)", block, re.MULTILINE):
            yield shlex.split(command, comments=True), shown


def run_commands(cli, name, expected_warning=None):
    """Checks that each command of a page succeeds, and prints what the page shows."""
    found = list(commands(name))
    assert found
    for words, shown in found:
        status, out, err = cli(*words)
        assert status == 0, words
        for warning in re.findall("^warning: (.*)", err, re.MULTILINE):
            assert expected_warning and expected_warning in warning, words
        assert out or Path(words[words.index("-o") + 1]).exists()
        assert out == (shown or out)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def server(dataset):
    with serving("--dataset", dataset.path) as running:
        yield running


@pytest.mark.slow
@pytest.mark.parametrize("name", ["api", "architecture", "recipes"])
def test_python_transcripts(checkout, name):
    failed, tried = doctest.testfile(str(ROOT / f"docs/{name}.md"), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "README.ja.md",
        "docs/architecture.md",
        "docs/recipes.md",
        "docs/tutorial.md",
        "docs/guide.ja.md",
    ],
)
def test_commands(checkout, cli, name):
    run_commands(cli, name)


@pytest.mark.parametrize("name", ["docs/tutorial.md", "docs/guide.ja.md", "docs/recipes.md"])
def test_commands_that_need_the_internet_parse(name):
    commands = re.findall("^kijun (.*)", "".join(blocks(name, "bash")), re.MULTILINE)
    assert commands
    for command, *words in (shlex.split(line, comments=True) for line in commands):
        command_parser(command).parse_intermixed_args(words)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_readmes_curl(server):
    [transcript] = blocks("README.md", "console")
    command, shown = (
        transcript.removeprefix("$ ").replace("http://127.0.0.1:8000/", server.url).rsplit("'\n", 1)
    )
    assert subprocess.check_output(shlex.split(command + "'"), encoding="utf-8") == shown


@pytest.mark.parametrize("name", ["README.md", "README.ja.md", "docs/tutorial.md"])
def test_the_excerpts_of_the_joined_populations(checkout, cli, name):
    excerpt = re.search(r"^\| name \| population \|.*\n(?:\|.*\n)+", page(name), re.MULTILINE).group()
    headings, _, *shown = ([cell.strip() for cell in line.split("|")[1:-1]] for line in excerpt.splitlines())
    _, out, _ = cli("join", "data/population.csv")
    joined = [[row[heading] for heading in headings] for row in csv.DictReader(io.StringIO(out))]
    assert shown and [row for row in shown if row not in joined] == []


def test_the_bundled_populations_are_the_censuss(shared):
    reply = json.loads((shared / "opendata/census2020_estat.json").read_bytes())
    values = reply["GET_STATS_DATA"]["STATISTICAL_DATA"]["DATA_INF"]["VALUE"]
    census = {value["@area"]: value["$"] for value in values if value["@cat01"] == "0"}
    rows = list(csv.DictReader(io.StringIO(page("data/population.csv"))))
    assert len(rows) == 5
    assert [row["population"] for row in rows] == [census[row["code"]] for row in rows]


@pytest.mark.slow
def test_the_federated_recipe(server, capsys):
    """The stand-in for Wikidata gives one synthetic population."""
    [recipe] = [block for block in blocks("docs/recipes.md", "python") if "SERVICE" in block]
    answer = '?item\t?population\n<http://www.wikidata.org/entity/Q865506>\t"123"\n'
    with mock(
        lambda exchange: exchange.reply(body=answer.encode(), media_type="text/tab-separated-values")
    ) as wikidata:
        recipe = recipe.replace("http://127.0.0.1:8000/", server.url).replace(
            "https://query.wikidata.org/", wikidata.url
        )
        assert set(re.findall("SERVICE <(.*?)sparql>", recipe)) == {server.url, wikidata.url}
        exec(recipe, {})
    assert capsys.readouterr().out == "3421500 4 123 false\n"


def anchors(markdown):
    """The anchor of each heading, as GitHub makes it. A comment in a block of code is no heading."""
    prose = re.sub("```.*?```", "", markdown, flags=re.DOTALL)
    headings = re.findall("^#+ (.*)", prose, re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_an_anchor_has_no_punctuation():
    markdown = "## 1. From a file\n```sh\n# comment\n```\n## Tides: `tide_area.json`\n### 別紙1-2（案）"
    assert anchors(markdown) == ["1-from-a-file", "tides-tide_areajson", "別紙1-2案"]


@pytest.mark.parametrize("path", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links(path):
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", path.read_text(encoding="utf-8")):
        file, _, anchor = target.partition("#")
        linked = path.parent / file if file else path
        assert linked.exists(), target
        if anchor:
            assert anchor in anchors(linked.read_text(encoding="utf-8")), target


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_on_a_page_about_its_command(command):
    manual = [path.read_text(encoding="utf-8") for path in PAGES if path.name != "CHANGELOG.md"]
    texts = [text for text in manual if f"kijun {command}" in text]
    options = set(re.findall("--[a-z-]+", command_parser(command).format_usage()))
    assert options - set(re.findall("--[a-z-]+", " ".join(texts))) == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_has_an_example_that_parses(command):
    parser = command_parser(command)
    [example] = re.findall(f"example:\n  kijun {command} (.+)", parser.format_help())
    parser.parse_intermixed_args(shlex.split(example))


def test_every_page_example_and_public_name_is_listed():
    assert [
        path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in page("README.md")
    ] == []
    assert [name for name in named_queries() if f"`{name}`" not in page("docs/recipes.md")] == []
    assert [name for name in kijun.__all__ if not re.search(f"[`.]{name}\\b", page("docs/api.md"))] == []
