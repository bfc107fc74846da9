import subprocess
import sys

import pytest

from tests.editions import AREAS, bundled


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


def test_an_unknown_area_gets_suggestions(cli):
    status, out, err = cli("show", "五島町")
    assert (status, out) == (1, "")
    assert "4221100 五島市" in err


@pytest.mark.parametrize("command", ["show", "check"])
@pytest.mark.parametrize("area", ["3421500", "江田島市"])
def test_a_code_or_exact_name_reads_no_other_area(cli, dataset, monkeypatch, command, area):
    answers = []
    select = type(dataset).select
    monkeypatch.setattr(type(dataset), "select", lambda *words: answers.append(select(*words)) or answers[-1])
    assert cli(command, area)[0] == 0
    assert [other for other in AREAS if other in str(answers)] == ["3421500"]


@pytest.mark.parametrize("command", ["show", "check"])
def test_no_heavy_library_is_imported(dataset, command):
    script = (
        "import sys; from kijun.cli.main import main; assert main(sys.argv[1:]) == 0;"
        "sys.exit(' '.join({'rdflib', 'lark', 'fastapi', 'pyshacl', 'lxml', 'httpx'} & set(sys.modules)) or 0)"
    )
    words = [sys.executable, "-c", script, command, "3421500", "--dataset", dataset.path]
    done = subprocess.run(words, capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")
