"""Which edition judges synthetic observations, and what is said of their station."""

import datetime
import json

import pytest

import kijun
from kijun.model.conditions import AnyOf
from tests.check.test_partial import PARTLY_READ
from tests.editions import row, with_rows
from tests.replay.synthetic import letters, replayed
from tests.replay.test_verdicts import at_least


@pytest.fixture
def wind(tmp_path):
    def write(*days, station=""):
        lines = ["date,station,mean-wind-speed", *(f"{day},{station},19" for day in days)]
        (tmp_path / "wind.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "wind.csv"

    return write


# 江田島市's 暴風警報 on land is 20 m/s, and 18 m/s in the synthetic edition of 2026-11-18.
@pytest.mark.parametrize(
    ("days", "as_of", "edition", "verdicts", "status", "warning"),
    [
        (["2026-11-17"], None, "2026-05-28", "-", "in-force", ""),
        (["2026-11-18"], None, "2026-11-18", "+", "in-force", ""),
        (["2021-01-05"], None, "2026-05-28", "-", "not-yet-in-force", "no edition that was in force from 2021-01-05"),
        (["2026-11-17", "2026-11-18"], None, "2026-11-18", "++", "not-yet-in-force", "--as-of 2026-11-17"),
        (["2026-11-18"], datetime.date(2026, 6, 1), "2026-05-28", "-", "superseded", "was that of 2026-11-18"),
    ],
)  # fmt: skip
def test_the_edition_in_force_judges(two_editions, wind, days, as_of, edition, verdicts, status, warning):
    report = kijun.open_dataset(two_editions).replay("江田島市", wind(*days), zones="陸上", as_of=as_of)
    document = report.to_json()
    assert (document["as_of"], letters(report, "05"), document["edition_status"]) == (
        edition,
        verdicts,
        status,
    )
    assert [warning in text for text in report.warnings] == ([True] if warning else [])
    assert f"as of {edition}" in report.to_svg()


def test_an_edition_whose_day_has_not_come(two_editions, wind, monkeypatch):
    monkeypatch.setenv("KIJUN_TODAY", "2026-11-01")
    report = kijun.open_dataset(two_editions).replay("江田島市", wind("2026-11-20"))
    assert "not yet in force" in report.warnings[0] and "not yet in force" in report.to_svg()


@pytest.mark.parametrize(
    ("station", "part", "words"),
    [
        ("秋田", "warnings", "is far from 江田島市"),
        ("Akita", "warnings", "is far from 江田島市"),
        ("11001", "warnings", "is in 北海道"),
        ("架空", "warnings", "架空 is not known"),
        ("呉", "notes", "呉"),
        ("", "notes", "name no station"),
    ],
)
def test_where_the_station_is(cli, wind, station, part, words):
    document = json.loads(cli("replay", "江田島市", wind("2027-01-01", station=station), "--json")[1])
    assert any(words in text for text in document[part])
    assert bool(document["warnings"]) == (part == "warnings")


def test_the_amedas_list_places_every_station(cli, wind, shared):
    def said(station):
        return cli(
            "replay", "江田島市", wind("2027-01-01", station=station), "--reference", shared / "reference"
        )[1]

    assert "稚内 (AMeDAS 11016) is far from 江田島市" in said("稚内")
    assert "far from" not in said("倉橋")


def test_a_missing_amedas_list_is_refused(cli, wind, tmp_path):
    status, _, err = cli("replay", "江田島市", wind("2027-01-01"), "--reference", tmp_path)
    assert status == 1 and "amedastable.json" in err


def test_one_stations_value_never_meets_anothers_threshold(tmp_path):
    wind = at_least("mean-wind-speed", 10, stations=("銚子地方気象台",))
    snow = at_least("snow-depth", 10, stations=("千葉特別地域気象観測所",))
    edition = with_rows(row("15", AnyOf((wind, snow))))
    text = "date,mean-wind-speed,snow-depth\n2027-01-01,15,0\n"
    assert letters(replayed(tmp_path, edition, text, station="銚子"), "15") == "+"
    assert letters(replayed(tmp_path, edition, text, station="千葉"), "15") == "?"


@pytest.mark.parametrize(("depth", "partial"), [(49, False), (50, True)])
def test_a_met_from_a_partly_read_cell_says_so(tmp_path, depth, partial):
    report = replayed(tmp_path, with_rows(PARTLY_READ), f"date,snow-depth\n2027-01-01,{depth}\n")
    assert report.result("22").partial == partial
    assert any("read only in part" in note for note in report.notes) == partial
