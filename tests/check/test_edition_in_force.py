"""Commands and Python answer from the edition in force. The revision of 2026-11-18 and all annexes are synthetic.

暴風警報 on land is 20 m/s in JMA's table of 2026-05-28, and 18 m/s in the revision.
"""

import json
from datetime import date

import pytest

import kijun
from kijun.building.build import build_dataset
from tests.editions import ETAJIMA, revised, table_file
from tests.readers.synthetic_annex import curve, write_annex

MAY, NOVEMBER = "2026-05-28", "2026-11-18"
WIND = (ETAJIMA, "mean-wind-speed=19", "--zone", "land")
CELL = "51322345"


@pytest.mark.parametrize(
    ("today", "options", "edition", "status", "verdict", "words"),
    [
        ("2027-01-01", "--date 2026-11-17", MAY, "in-force", "not-met", ""),
        ("2027-01-01", "--date 2026-11-18", NOVEMBER, "in-force", "met", ""),
        ("2027-01-01", "--date 2025-09-01", MAY, "not-yet-in-force", "not-met", "holds no edition"),
        ("2027-01-01", f"--date 2026-12-01 --as-of {MAY}", MAY, "superseded", "not-met", "was asked for"),
        ("2026-11-17", "", MAY, "in-force", "not-met", "A new edition takes effect on 2026-11-18"),
        ("2026-11-17", f"--as-of {NOVEMBER}", NOVEMBER, "not-yet-in-force", "met", "not yet in force"),
        (NOVEMBER, "", NOVEMBER, "in-force", "met", ""),
    ],
)
def test_check(cli, two_editions, monkeypatch, today, options, edition, status, verdict, words):
    monkeypatch.setenv("KIJUN_TODAY", today)
    command = ("check", *WIND, *options.split(), "--dataset", two_editions)
    report = json.loads(cli(*command, "--json")[1])
    assert (report["as_of"], report["edition_status"]) == (edition, status)
    assert next(each["verdict"] for each in report["results"] if each["code"] == "05") == verdict
    assert [words in each for each in report["warnings"]] == ([True] if words else [])
    heading, following, *_ = cli(*command)[1].splitlines()
    assert edition in heading
    assert ("superseded" in heading) == (status == "superseded")
    assert following == (f"! {report['warnings'][0]}" if words else "")


def test_show_before_a_revision(cli, two_editions, monkeypatch):
    monkeypatch.setenv("KIJUN_TODAY", "2026-11-17")
    command = ("show", ETAJIMA, "--dataset", two_editions)
    text = cli(*command)[1]
    assert f"As of {MAY}" in text
    assert "A new edition takes effect on 2026-11-18" in text
    assert "superseded" not in text
    assert "! This edition is not yet in force" in cli(*command, "--as-of", NOVEMBER)[1]
    current = json.loads(cli(*command, "--json")[1])
    assert (current["as_of"], current["superseded"], "not_yet_in_force" in current) == (MAY, False, False)
    assert json.loads(cli(*command, "--json", "--as-of", NOVEMBER)[1])["not_yet_in_force"] is True


def test_an_open_dataset_turns_to_the_new_edition_on_its_day(two_editions, monkeypatch):
    dataset = kijun.open_dataset(two_editions)
    for today, edition in (("2026-11-17", MAY), (NOVEMBER, NOVEMBER)):
        monkeypatch.setenv("KIJUN_TODAY", today)
        assert str(dataset.table(ETAJIMA).as_of) == edition
        assert str(dataset.check(ETAJIMA, {}).as_of) == edition
        assert dataset.show(ETAJIMA)["as_of"] == edition


@pytest.mark.parametrize("method", ["table", "graph"])
def test_python_warns_of_a_table_whose_day_has_not_come(two_editions, monkeypatch, method):
    monkeypatch.setenv("KIJUN_TODAY", "2026-11-17")
    with pytest.warns(kijun.KijunWarning, match="not yet in force"):
        getattr(kijun.open_dataset(two_editions), method)(ETAJIMA, as_of=date(2026, 11, 18))


def with_revised_annex(folder, tables):
    """別紙2-2 asks for a soil-water index of 200 from May, and of 150 from November."""
    annexes = [
        write_annex(folder / day, "2-2", [(ETAJIMA, CELL, *curve(index, 120, 40))], date.fromisoformat(day))
        for day, index in ((MAY, 200), (NOVEMBER, 150))
    ]
    build_dataset([*tables, *annexes], folder / "dataset")
    return kijun.open_dataset(folder / "dataset")


def landslide(dataset, day):
    report = dataset.check(ETAJIMA, {"soil-water-index": 170, "rainfall-1h": 0, "mesh": CELL}, date=day)
    return report.result("49").verdict, report.warnings


def test_annex_values_follow_the_edition(tmp_path):
    later = revised(tmp_path, ETAJIMA, ("5月28日", "11月18日"))
    dataset = with_revised_annex(tmp_path, [table_file(ETAJIMA), later])
    assert landslide(dataset, date(2026, 11, 17)) == ("not-met", ())
    assert landslide(dataset, date(2026, 11, 18)) == ("met", ())


def test_an_annex_that_was_revised_after_the_day_is_pointed_out(tmp_path):
    dataset = with_revised_annex(tmp_path, [table_file(ETAJIMA)])
    _, [warning] = landslide(dataset, date(2026, 11, 17))
    assert "dated 2026-11-18, so they are not yet in force on 2026-11-17" in warning
    assert landslide(dataset, date(2026, 11, 18)) == ("met", ())
