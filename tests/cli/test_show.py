import json
import re
import shlex
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

from kijun.dataset.catalog import Catalog
from kijun.model.tables import Note
from tests.editions import AREAS, ETAJIMA, bundled
from tests.flat.doubts import CAUSES, WORDS, in_doubt, with_table


@pytest.mark.parametrize("area", AREAS)
def test_every_cell_and_footnote_is_shown_in_jmas_words(cli, area):
    status, out, _ = cli("show", area)
    table = bundled(area).table
    texts = [
        *(criterion.source_text for criterion in table.criteria),
        *(note.text for note in table.footnotes),
    ]
    assert status == 0
    assert [text for text in texts if " ".join(text.split()) not in out] == []
    assert "not live warnings" in out


def test_a_reading_stands_beside_each_cell(cli):
    out = cli("show", "Etajima", "--all")[1]
    assert out.startswith("江田島市 Etajima City (3421500)\n広島県 > 南部 > 広島・呉 > 江田島市\n")
    assert "    JMA: 有義波高 2.5m\n      = significant wave height is at least 2.5 m\n" in out
    assert "Snow Melting Advisory (17)\n    (JMA's cell is blank)" in out
    assert "! Annex 2-2 is not loaded" in out
    assert "= 有義波高が2.5m以上" in cli("show", "江田島市", "--kind", "7", "--lang", "ja")[1]


def columns(out):
    return out.split("\n\n")[1].split("\n")


@pytest.mark.parametrize(("language", "head"), [("en", "Advisory Warning"), ("ja", "注意報 警報")])
def test_the_towns_numbers_come_first_in_aligned_columns(cli, language, head):
    out = cli("show", ETAJIMA, "--lang", language)[1]
    lines = columns(out)[:5]
    assert lines[0].split() == head.split()
    numbers = [re.findall("([0-9.]+) ?(?:m/s|cm|m)", line) for line in lines[1:]]
    assert numbers == [["12", "20"], ["15", "25"], ["10", "20"], ["1.5", "2.5"]]
    assert (
        len({sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in line) for line in lines}) == 1
    )
    assert "\x1b" not in out and out.count("\n") < 100


def test_only_a_terminal_that_wants_colour_gets_it(cli, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    assert re.search(r"\[30;103m +12 m/s .*\[97;41m +20 m/s", cli("show", ETAJIMA)[1])
    monkeypatch.setattr(Catalog, "edition", lambda *_: with_table(notes=(Note("\x1b[2J", 1),)))
    monkeypatch.setenv("NO_COLOR", "1")
    out = cli("show", ETAJIMA)[1]
    assert "\x1b" not in out and "! note: \\u001b[2J" in out


@pytest.mark.parametrize(
    ("kind", "codes"),
    [("05", "05"), ("5", "05"), ("暴風警報", "05"), ("storm warning", "05"), ("wind", "35 05 15"), ("レベル3大雨警報", "03"), ("危険警報", "43 49 48 VXKO-40")],
)  # fmt: skip
def test_kind_chooses_by_code_name_phenomenon_or_tier(cli, kind, codes):
    assert (
        re.findall(r"(?m)^\S.*  .* \(([-\w]+)\)$", cli("show", ETAJIMA, "--kind", kind)[1]) == codes.split()
    )


def test_an_unknown_kind_is_refused_with_the_choices(cli):
    status, out, err = cli("show", ETAJIMA, "--kind", "tsunami")
    assert (status, out) == (1, "") and "heavy-snow" in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "japanese"),
    [
        ({"LANG": "ja_JP.UTF-8"}, True),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C", "LANGUAGE": "ja"}, False),
        ({"LANG": "en_US.UTF-8", "LC_MESSAGES": "ja_JP.eucJP"}, True),
        ({"LANG": "en_US.UTF-8", "LANGUAGE": "fr:ja:en"}, True),
        ({"LANG": "de_DE.UTF-8"}, False),
    ],
)
def test_the_language_follows_the_locale(cli, monkeypatch, settings, japanese):
    for name in ("LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.setenv(name, settings.get(name, ""))
    assert ("発表官署" in cli("show", ETAJIMA)[1]) is japanese
    assert ("の表はありません" in cli("show", "那覇市")[2]) is japanese
    assert "issued by" in cli("show", ETAJIMA, "--lang", "en")[1]


@pytest.mark.parametrize("command", ["show", "check"])
def test_json_is_english_in_any_locale_unless_asked(cli, monkeypatch, command):
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    for words, japanese in (([], False), (["--lang", "ja"], True)):
        notice = json.loads(cli(command, ETAJIMA, "--json", *words)[1])["notice"]
        assert notice.isascii() is not japanese


@pytest.mark.parametrize("cause", CAUSES)
def test_a_number_in_doubt_leaves_the_columns_and_is_marked(cli, monkeypatch, cause):
    monkeypatch.setattr(Catalog, "edition", lambda *_: in_doubt(cause))
    out = cli("show", ETAJIMA)[1]
    assert WORDS in out.split("\n\n")[0] and "mean wind speed, at least" not in out
    assert "Storm Warning (05)\n    ! in doubt" in out


def test_find_lists_areas_and_says_when_there_is_none(cli):
    assert cli("find", "Hirogawa", "Wakayama") == (0, "3036200  広川町  Hirogawa Town  和歌山県 > 紀中\n", "")
    status, out, error = cli("find", "那覇")
    assert (status, out) == (0, "")
    assert error.startswith("No area matches. The place is not in this dataset's register")
    assert json.loads(cli("find", "那覇", "--json")[1])["areas"] == []
    assert "Not certain" in cli("find", "--lat", "34.22", "--lon", "132.44")[2]
    assert [
        cli("find", *words)[0] for words in ([], ["--lat", "34"], ["a", "--lat", "34", "--lon", "132"])
    ] == [1] * 3


def test_the_manuals_transcripts(cli):
    page = (Path(__file__).parents[2] / "docs/show.md").read_text(encoding="utf-8")
    transcripts = "".join(re.findall("```console\n(.*?)```", page, re.DOTALL)).split("$ kijun ")[1:]
    assert transcripts
    for command, shown in (each.split("\n", 1) for each in transcripts):
        out = cli(*shlex.split(command))[1]
        assert [part for part in shown.split("...\n") if part not in out] == []


def test_an_unknown_area_gets_suggestions(cli):
    status, out, err = cli("show", "五島町")
    assert (status, out) == (1, "")
    assert "4221100 五島市" in err


@pytest.mark.slow
@pytest.mark.parametrize("command", ["show", "check"])
@pytest.mark.parametrize("area", ["3421500", "江田島市"])
def test_a_code_or_exact_name_reads_no_other_area(cli, dataset, monkeypatch, command, area):
    answers = []
    select = type(dataset).select
    monkeypatch.setattr(type(dataset), "select", lambda *words: answers.append(select(*words)) or answers[-1])
    assert cli(command, area)[0] == 0
    assert [other for other in AREAS if other in str(answers)] == ["3421500"]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["show", "check"])
def test_no_heavy_library_is_imported(dataset, command):
    script = (
        "import sys; from kijun.cli.main import main; assert main(sys.argv[1:]) == 0;"
        "sys.exit(' '.join({'rdflib', 'lark', 'fastapi', 'pyshacl', 'lxml', 'httpx', 'shapely'} & set(sys.modules)) or 0)"
    )
    words = [sys.executable, "-c", script, command, "3421500", "--dataset", dataset.path]
    done = subprocess.run(words, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
