"""Which wordings a row of a corrections file is about. Every wording here is synthetic."""

import csv

import pytest

from kijun.building.corrections import MOST_ROWS, read_corrections
from kijun.building.matching import match_corrections
from kijun.building.wordings import Wording, wording_id
from kijun.errors import InputError

HEADER = ("kind", "wording", "reading", "reviewer", "kijun_reading", "id", "confirmed", "problem")
LAND_20 = Wording("05", "20m/s", "", "陸上で平均風速20m/s以上")
LAND_18 = Wording("05", "18m/s", "", "陸上で平均風速18m/s以上")
SEA_20 = Wording("05", "20m/s", "", "海上で平均風速20m/s以上")
WINDS = [LAND_20, LAND_18, SEA_20]


def row(about, **cells):
    return {"kind": about.kind, "wording": about.text, "kijun_reading": about.reading, **cells}


@pytest.fixture
def match(tmp_path):
    def run(wordings, *rows):
        with (tmp_path / "a.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, HEADER)
            writer.writeheader()
            writer.writerows(rows)
        corrections, unusable = read_corrections([tmp_path / "a.csv"])
        matches = match_corrections(corrections, wordings)
        matches.rejected |= unusable
        return matches

    return run


def reasons(matches):
    return " ".join(reason.en for reason in matches.rejected.values())


def test_a_signature_covers_other_numbers_even_when_its_own_are_gone(match):
    signed = row(LAND_20, reviewer="乙; 甲")
    assert set(match(WINDS, signed).decisions) == {LAND_20, LAND_18}
    assert match([LAND_18], signed).decisions[LAND_18].signers == ("乙", "甲")


def test_a_signature_of_a_humidity_covers_no_other_numbers(match):
    dry = [Wording("21", f"最小湿度{n}%", "", f"最小湿度{n}%以下") for n in (30, 40)]
    assert list(match(dry, row(dry[0], reviewer="甲")).decisions) == dry[:1]


@pytest.mark.parametrize("now", ["12時間で20cm以下", "20時間で12cm以上", ""])
def test_a_signature_lapses_when_the_reading_changes(match, now):
    snow = Wording("06", "12時間20cm", "", "12時間で20cm以上")
    matches = match([snow._replace(reading=now)], row(snow, reviewer="甲"))
    assert not matches.decisions and "lapsed" in reasons(matches)


def test_a_name_in_a_row_of_review_csv_signs_nothing(match):
    matches = match(WINDS, row(LAND_20, reviewer="甲", kijun_reading="", problem="not read"))
    assert not matches.decisions and not matches.rejected


def test_a_restatement_keeps_to_its_own_numbers_and_says_so(match):
    matches = match(WINDS, row(LAND_20, reading="20m/s以上"))
    assert list(matches.decisions) == [LAND_20] and len(matches.partly_applied) == 1


def test_what_is_withdrawn_for_all_numbers_can_be_restated_one_by_one(match):
    restating = row(LAND_18, reading="18m/s以上", kijun_reading="")
    found = match(WINDS, row(LAND_20, reading="textonly", reviewer="甲"), restating).decisions
    assert {wording: each.withdrawn_by for wording, each in found.items()} == {
        LAND_20: ("甲",),
        LAND_18: ("甲",),
    }
    assert found[LAND_20].reading is None and found[LAND_18].reading.text == "18m/s以上"


def test_restating_an_unread_cell_leaves_alone_the_same_words_where_they_are_read(match):
    unread = Wording("05", "20m/s")
    assert list(match([*WINDS, unread], row(unread, reading="20m/s以上")).decisions) == [unread]


def test_question_marks_match_only_what_cp932_lacks(match):
    cold = Wording("23", "合成−4℃ 12月〜3月", "", "最低気温−4℃以下")
    others = [Wording("23", f"合成{sign}4℃ 12月〜3月", "", "最低気温4℃以下") for sign in ("", "+", "1")]
    saved = row(cold, wording="合成?4℃ 12月?3月", kijun_reading="最低気温?4℃以下", reviewer="甲")
    assert list(match([cold, *others], saved).decisions) == [cold]
    assert not match(others, saved).decisions


def test_a_question_mark_that_fits_two_wordings_needs_the_id(match):
    minus, tilde = Wording("23", "合成−4℃"), Wording("23", "合成〜4℃")
    saved = row(minus, wording="合成?4℃", reading="最低気温-4℃以下")
    matches = match([minus, tilde], saved)
    assert not matches.decisions and "more than one" in reasons(matches)
    assert list(match([minus, tilde], saved | {"id": wording_id(minus)}).decisions) == [minus]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [({"reading": "最低気温?4℃以下"}, "has a ?"), ({"reading": "20m/s", "confirmed": "たぶん"}, "Write yes")],
)
def test_a_damaged_answer_is_refused(match, cells, cause):
    matches = match(WINDS, row(LAND_20, **cells))
    assert not matches.decisions and cause in reasons(matches)


@pytest.mark.parametrize(
    ("text", "converted"),
    [("1-2", "1月2日"), ("1-2", "2-Jan"), ("1-2", "2026-01-02 00:00:00"), ("3.0", "3"), ("-4℃", "#NAME?")],
)
def test_a_cell_that_excel_converted_is_found_by_its_id(match, text, converted):
    wording = Wording("注記", text)
    saved = row(wording, wording=converted, reading="なし", id=wording_id(wording))
    assert list(match([wording, Wording("注記", "3")], saved).decisions) == [wording]


def test_conflicting_rows_cancel_out_and_each_names_one_rival(match):
    matches = match(WINDS, *(row(LAND_20, reading=f"{n}m/s") for n in range(10_000)))
    assert matches.decisions[LAND_20].reading is None and len(matches.rejected) == 10_000
    assert max(len(reason.en) for reason in matches.rejected.values()) < 120


def test_too_many_rows_are_refused(tmp_path):
    (tmp_path / "a.csv").write_text("kind,wording,reading\n" + "05,a,\n" * (MOST_ROWS + 1))
    with pytest.raises(InputError, match="50,000 rows"):
        read_corrections([tmp_path / "a.csv"])
