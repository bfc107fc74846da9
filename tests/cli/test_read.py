"""`kijun read`. The wordings are synthetic, except those of 山形, whose footnote is quoted in tests/cases."""

import json

import pytest

from kijun.cli.main import main

DRY = "最小湿度30%で実効湿度60%"
NOTE = "飛島(アメダス)の観測値は25m/sを目安とする。"


@pytest.fixture
def read(capsys):
    def run(*words):
        status = main(["read", *map(str, words), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("kind", ["21", "乾燥", "乾燥注意報", "dry-air", "２１"])
def test_a_kind_is_a_code_a_name_or_a_row(read, kind):
    status, answer = read(kind, DRY)
    assert (status, answer["kind"], answer["status"]) == (0, "21", "Structured")
    assert "30" in answer["reading"]
    assert "60" in answer["reading"]


def test_a_row_of_several_tiers_is_the_lowest(read):
    assert read("暴風", "20m/s")[1]["kind"] == "05"


def test_an_unread_wording_names_its_words_in_japanese(read):
    status, answer = read("強風", "最大瞬間風速20m/s", "--lang", "ja")
    assert (status, answer["status"], answer["reading"]) == (1, "TextOnly", None)
    assert answer["unknown_words"] == ["最大瞬間風速"]
    assert answer["reason"] == "「最大瞬間風速」は Kijun の知らない語です。"
    assert answer["suggestion"] is None
    assert "○m/s" in answer["advice"]


def test_a_suggestion_is_labelled_and_not_applied(capsys, read):
    original = "実効湿度55%以下で火災の危険が大きい場合"
    assert main(["read", "乾燥", original, "--lang", "en"]) == 1
    assert "Suggestion (not applied" in capsys.readouterr().out
    suggestion = read("乾燥", original)[1]["suggestion"]
    assert suggestion == "実効湿度55%以下で「火災の危険が大きい」場合"
    assert read("乾燥", suggestion, "--original", original)[0] == 0
    assert read("乾燥", suggestion)[0] == 0


@pytest.mark.parametrize("note", [NOTE, f"*2 {NOTE}", f"＊２{NOTE}"])
def test_a_footnote_may_come_with_or_without_its_mark(read, note):
    status, answer = read("05", "18m/s *2", "--footnote", note)
    assert status == 0
    assert "飛島" in answer["reading"]


def test_a_wrong_restatement_is_held_back_with_its_differences(read):
    status, answer = read("乾燥", "最小湿度60%で実効湿度30%", "--original", DRY)
    assert (status, answer["status"]) == (1, "HeldBack")
    assert "最小湿度" in "".join(answer["differences"]) or "humidity" in "".join(answer["differences"])


def test_a_bare_station_needs_the_reference(read, shared):
    wording, reference = "12m/s(ただし、根室 15m/s)", shared / "reference"
    assert read("強風", wording)[1]["unknown_words"] == ["根室"]
    assert read("強風", wording, "--reference", reference)[0] == 0
    assert read("強風", wording, "--reference", reference, "--area", "根室市")[0] == 0
    assert read("強風", wording, "--reference", reference, "--area", "江田島市")[0] == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["地震", "12m/s"], "地震"),
        (["注意報", "12m/s"], "several kinds"),
        (["強風", " "], "empty"),
        (["強風", "12m/s", "--footnote", NOTE], "no mark"),
        (["強風", "12m/s", "--reference", "no-such-folder"], "no list of stations"),
    ],
)
def test_bad_input_is_an_error(capsys, words, cause):
    assert main(["read", *words, "--lang", "en"]) == 1
    assert cause in capsys.readouterr().err
