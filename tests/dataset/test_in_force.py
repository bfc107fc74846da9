"""Which edition answers for a day. The edition of 2026-11-18 is synthetic."""

from datetime import UTC, date, datetime

import pytest

from kijun.building.bundled import open_dataset
from kijun.dataset import in_force
from kijun.errors import AreaError, KijunError
from tests.editions import ETAJIMA

MAY, NOVEMBER = "2026-05-28", "2026-11-18"


def choose(folder, day="", as_of=""):
    catalog = open_dataset(folder).catalog
    day, as_of = (date.fromisoformat(text) if text else None for text in (day, as_of))
    return in_force.choose_edition(catalog, catalog.find_area(ETAJIMA), day, as_of=as_of)


@pytest.mark.parametrize(
    ("today", "day", "as_of", "edition", "status", "warnings"),
    [
        (NOVEMBER, "", "", NOVEMBER, "in-force", []),
        ("2026-11-17", "", "", MAY, "in-force", ["A new edition takes effect on 2026-11-18"]),
        ("2026-05-27", "", "", MAY, "not-yet-in-force", ["takes effect on 2026-05-28", "in force today"]),
        ("2027-01-01", "2026-11-17", "", MAY, "in-force", []),
        ("2027-01-01", NOVEMBER, "", NOVEMBER, "in-force", []),
        ("2027-01-01", "2026-05-27", "", MAY, "not-yet-in-force", ["no edition that was in force on"]),
        ("2026-11-17", "2026-12-01", "", NOVEMBER, "in-force", ["not yet in force"]),
        ("2026-11-17", "", NOVEMBER, NOVEMBER, "not-yet-in-force", ["not yet in force"]),
        ("2027-01-01", "", "2026-06-01", MAY, "superseded", []),
        ("2027-01-01", "2026-12-01", MAY, MAY, "superseded", ["on 2026-12-01 is that of 2026-11-18"]),
        ("2027-01-01", "2026-06-01", NOVEMBER, NOVEMBER, "not-yet-in-force", ["is that of 2026-05-28"]),
    ],
)
def test_the_choice_and_its_warnings(two_editions, monkeypatch, today, day, as_of, edition, status, warnings):
    monkeypatch.setenv("KIJUN_TODAY", today)
    chosen = choose(two_editions, day, as_of)
    assert (str(chosen.edition.table.as_of), chosen.status) == (edition, status)
    for words, sentence in zip(warnings, chosen.warnings("en"), strict=True):
        assert words in sentence
    assert len(chosen.warnings("ja")) == len(warnings)


def test_an_edition_that_is_asked_for_must_be_held(two_editions):
    with pytest.raises(AreaError, match="no table for 江田島市 as of 2026-05-27"):
        choose(two_editions, as_of="2026-05-27")


@pytest.mark.parametrize(("hour", "expected"), [(14, "2026-11-17"), (15, NOVEMBER)])
def test_the_day_turns_at_midnight_in_japan(monkeypatch, hour, expected):
    class Clock(datetime):
        @classmethod
        def now(cls, tz):
            return datetime(2026, 11, 17, hour, tzinfo=UTC).astimezone(tz)

    monkeypatch.delenv("KIJUN_TODAY")
    monkeypatch.setattr(in_force, "datetime", Clock)
    assert str(in_force.today()) == expected


def test_a_bad_stand_in_for_today_is_refused(monkeypatch):
    monkeypatch.setenv("KIJUN_TODAY", "soon")
    with pytest.raises(KijunError, match="KIJUN_TODAY must be a date"):
        in_force.today()
