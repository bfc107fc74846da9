"""Forms of condition that the five tables lack, as synthetic trees."""

from dataclasses import replace
from decimal import Decimal

import pytest

from kijun.check.names import inputs
from kijun.check.zones import MAX_ZONES
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Comparator,
    KindReference,
    Persistence,
    Season,
    Threshold,
    Unread,
)
from kijun.model.tables import Footnote, Note, Restatement, UnreadRow
from tests.editions import compared, row, with_rows


def wind(value, **more):
    return Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(value), **more)


def zoned(**values):
    return [row("15", wind(value, zone=zone), zone) for zone, value in values.items()]


def in_cell(values):
    return [row("15", AnyOf(tuple(wind(value, zone=zone) for zone, value in values.items())))]


def partly(*items):
    return [replace(row("15", None), partial_condition=AnyOf((*items, Unread("謎"))))]


ROWS = {
    "partly read": partly(wind(12)),
    "a zone may be unread": partly(wind(12, zone="平地"), wind(15, zone="山地")),
    "no class": zoned(陸上=20, 響灘=20, 瀬戸内側=18),
    "only waters": zoned(響灘=6, 瀬戸内側=3),
    "joined": zoned(**{"陸上・内海": 12, "外海": 15}),
    "remainder": in_cell({"沿岸部": 15, "その他の地域": 12}),
    "all but a lake": in_cell({"琵琶湖": 15, "琵琶湖を除く地域": 12}),
    "heights": in_cell({"標高500m以上": 15, "標高500m未満": 12}),
    "overlapping heights": in_cell({"標高500m以上": 15, "標高800m未満": 12}),
    "exception beyond its rule": [
        row("15", wind(12, zone="陸上", exceptions=(wind(15, zone="沖ノ島周辺"),)))
    ],
    "about five days": [row("15", wind(12, persistence=Persistence(days=5, approximate=True)))],
    "refers to the whole sea": [
        *(row("15", KindReference(("12",)), zone) for zone in ("東京湾", "海上")),
        row("12", wind(12, zone="海上"), "海上"),
    ],
    "rough dates": [row("15", wind(12, seasons=(Season("", (4, 1), (5, 31), approximate=True),)))],
    "perhaps days": [row("15", wind(12, persistence=Persistence(days=2, uncertain=True)))],
    "unread": [row("15", None)],
    "half unread": [row("15", wind(12)), row("15", None)],
    "unread at sea": [*zoned(陸上=12), row("15", None, "海上")],
    "no row": [],
    "bays": zoned(陸上=12, 東京湾=13, 相模湾=15),
    "land only": zoned(陸上=12),
    "districts": zoned(北部=10, 南部=14),
    "many zones": zoned(**{f"第{n}区": 12 for n in range(MAX_ZONES + 1)}),
    "station": [
        row("15", wind(12, zone="陸上", exceptions=(wind(15, zone="陸上", stations=("根室",)),)), "陸上"),
        *zoned(海上=15),
    ],
    "station on land only": [
        row("15", wind(12, zone="陸上", exceptions=(wind(15, zone="陸上", stations=("根室",)),)), "陸上"),
        *zoned(海上=10),
    ],
    "two stations": [row("15", AnyOf((wind(12, stations=("銚子",)), wind(15, stations=("千葉", "館山")))))],
    "a station a season": [
        row(
            "15",
            AnyOf(
                (
                    wind(12, stations=("銚子",), seasons=(Season("夏期"),)),
                    wind(15, stations=("千葉",), seasons=(Season("冬期"),)),
                )
            ),
        )
    ],
    "one station in a season": [
        row(
            "15",
            AnyOf((wind(12, stations=("銚子",)), wind(15, stations=("千葉",), seasons=(Season("冬期"),)))),
        )
    ],
    "lone station": [
        row("15", wind(12, stations=("銚子地方気象台",))),
        row("05", wind(20, exceptions=(wind(25, stations=("銚子",)), wind(30, stations=("千葉",))))),
    ],
    "refers to a station": [
        row("15", KindReference(("12",))),
        row("12", wind(12, stations=("銚子",))),
        row("05", wind(20, stations=("千葉",))),
    ],
    "a station a row": [row("15", wind(12, stations=("銚子",))), row("15", wind(15, stations=("千葉",)))],
    "both stations": [row("15", AllOf((wind(12, stations=("銚子",)), wind(15, stations=("千葉",)))))],
    "exception to a station": [
        row("15", wind(12, stations=("銚子",), exceptions=(wind(15, stations=("千葉",)),))),
        row("05", wind(20, stations=("館山",))),
    ],
    "district exception": [row("15", wind(12, exceptions=(wind(9, zone="多摩西部"),)))],
    "dates": [row("15", wind(12, seasons=(Season("", (4, 10), (5, 15)),)))],
    "dates over new year": [row("15", wind(12, seasons=(Season("冬期", (11, 1), (3, 31)),)))],
    "open dates": [row("15", wind(12, seasons=(Season("", (4, 10)),)))],
    "hours": [row("15", wind(12, persistence=Persistence(hours=3)))],
    "rough": [row("15", wind(10, approximate=True))],
    "below": [row("15", replace(wind(12), comparator=Comparator.BELOW))],
    "refers to unread": [row("15", KindReference(("12",))), row("12", None)],
    "refers to nothing": [row("15", KindReference(("12",)))],
    "circle": [row("15", AllOf((KindReference(("12",)), wind(12)))), row("12", KindReference(("15",)))],
}


@pytest.mark.parametrize(
    ("rows", "speed", "words", "verdict"),
    [
        ("partly read", 12, "", "met"),
        ("partly read", 11, "", "unknown"),
        ("a zone may be unread", 15, "", "unknown"),
        ("a zone may be unread", 15, "@山地", "met"),
        ("no class", 19, "", "unknown"),
        ("no class", 19, "@sea", "unknown"),
        ("no class", 19, "@陸上", "not-met"),
        ("no class", 19, "@瀬戸内側", "met"),
        ("no class", 20, "", "met"),
        ("only waters", 6, "@land", "unknown"),
        ("only waters", 6, "@sea", "met"),
        ("joined", 12, "@land", "met"),
        ("joined", 12, "@内海", "met"),
        ("joined", 12, "@sea", "unknown"),
        ("remainder", 13, "@沿岸部", "not-met"),
        ("remainder", 13, "@inland", "met"),
        ("remainder", 13, "", "unknown"),
        ("remainder", 15, "", "met"),
        ("all but a lake", 15, "@land", "met"),
        ("all but a lake", 13, "@琵琶湖", "not-met"),
        ("heights", 13, "@標高500m以上", "not-met"),
        ("heights", 15, "", "met"),
        ("heights", 15, "@sea", "no-criterion"),
        ("overlapping heights", 13, "@標高500m以上", "unknown"),
        ("overlapping heights", 13, "@標高500m以上 @標高800m未満", "met"),
        ("exception beyond its rule", 15, "@沖ノ島周辺 @sea", "unknown"),
        ("exception beyond its rule", 15, "@沖ノ島周辺 @陸上", "met"),
        ("about five days", 12, "days=5", "met"),
        ("about five days", 12, "days=4", "unknown"),
        ("about five days", 12, "days=3.9", "not-met"),
        ("refers to the whole sea", 12, "@東京湾", "met"),
        ("rough dates", 12, "2027-05-01", "met"),
        ("rough dates", 12, "2027-04-05", "unknown"),
        ("rough dates", 12, "2027-09-01", "unknown"),
        ("perhaps days", 12, "days=1", "unknown"),
        ("perhaps days", 12, "days=2", "met"),
        ("perhaps days", 11, "days=2", "not-met"),
        ("unread", 0, "", "unknown"),
        ("half unread", 0, "", "unknown"),
        ("half unread", 12, "", "met"),
        ("unread at sea", 0, "", "unknown"),
        ("unread at sea", 12, "", "unknown"),
        ("unread at sea", 0, "@陸上", "not-met"),
        ("no row", 12, "", "no-criterion"),
        ("bays", 14, "@sea", "unknown"),
        ("bays", 14, "@東京湾", "met"),
        ("bays", 14, "@相模湾", "not-met"),
        ("bays", 12, "@海上", "not-met"),
        ("land only", 12, "", "unknown"),
        ("land only", 12, "@sea", "no-criterion"),
        ("districts", 12, "@land", "unknown"),
        ("districts", 12, "@北部", "met"),
        ("districts", 14, "", "met"),
        ("many zones", 12, "", "unknown"),
        ("many zones", 12, "@第3区", "met"),
        ("many zones", 11, "", "not-met"),
        ("station", 13, "@陸上", "unknown"),
        ("station", 13, "@陸上 根室=no", "met"),
        ("station", 13, "@根室", "not-met"),
        ("station", 15, "", "met"),
        ("station on land only", 13, "@根室", "not-met"),
        ("two stations", 13, "", "unknown"),
        ("two stations", 13, "銚子=yes", "met"),
        ("two stations", 13, "館山=yes", "not-met"),
        ("two stations", 13, "銚子=no", "not-met"),
        ("two stations", 13, "千葉=no", "unknown"),
        ("two stations", 13, "銚子=no 千葉=no 館山=no", "unknown"),
        ("two stations", 15, "", "met"),
        ("two stations", 11, "", "not-met"),
        ("a station a season", 13, "summer=yes", "met"),
        ("one station in a season", 13, "winter=yes", "unknown"),
        ("one station in a season", 13, "winter=yes 銚子=yes", "met"),
        ("two stations", 15, "銚子=no 千葉=no 館山=no", "unknown"),
        ("a station a season", 13, "summer=yes 銚子=yes", "met"),
        ("a station a season", 13, "summer=yes 千葉=yes", "unknown"),
        ("a station a season", 11, "summer=yes 千葉=yes", "unknown"),
        ("a station a season", 13, "summer=yes 銚子=yes 千葉=yes", "unknown"),
        ("lone station", 13, "", "met"),
        ("lone station", 13, "銚子=yes", "met"),
        ("lone station", 13, "千葉=no", "met"),
        ("lone station", 13, "千葉=yes", "unknown"),
        ("lone station", 13, "銚子=no", "unknown"),
        ("refers to a station", 13, "千葉=yes", "unknown"),
        ("a station a row", 13, "", "unknown"),
        ("a station a row", 13, "銚子=yes", "met"),
        ("a station a row", 13, "千葉=yes", "not-met"),
        ("both stations", 15, "", "unknown"),
        ("both stations", 15, "銚子=yes", "unknown"),
        ("both stations", 13, "千葉=yes", "not-met"),
        ("both stations", 11, "", "not-met"),
        ("exception to a station", 15, "千葉=yes", "met"),
        ("exception to a station", 13, "千葉=yes", "not-met"),
        ("exception to a station", 15, "館山=yes", "unknown"),
        ("district exception", 10, "", "unknown"),
        ("district exception", 10, "@多摩西部", "met"),
        ("district exception", 10, "多摩西部=no", "not-met"),
        ("dates", 12, "", "unknown"),
        ("dates", 12, "2027-04-09", "not-met"),
        ("dates", 12, "2027-04-10", "met"),
        ("dates", 12, "2027-05-15", "met"),
        ("dates", 12, "2027-05-16", "not-met"),
        ("dates over new year", 12, "2026-12-31", "met"),
        ("dates over new year", 12, "2027-04-01", "not-met"),
        ("dates over new year", 12, "2027-04-01 winter=yes", "unknown"),
        ("open dates", 12, "2027-04-09", "not-met"),
        ("open dates", 12, "2027-10-01", "unknown"),
        ("hours", 12, "hours=3", "met"),
        ("hours", 12, "hours=2.5", "not-met"),
        ("hours", 12, "", "unknown"),
        ("rough", 10, "", "met"),
        ("rough", 8, "", "unknown"),
        ("rough", 7.9, "", "not-met"),
        ("below", 12, "", "not-met"),
        ("below", 11.9, "", "met"),
        ("refers to unread", 0, "", "unknown"),
        ("refers to nothing", 0, "", "unknown"),
        ("circle", 12, "", "unknown"),
        ("circle", 11, "", "not-met"),
    ],
)
def test_verdict(rows, speed, words, verdict):
    result = compared(with_rows(*ROWS[rows]), f"mean-wind-speed={speed} {words}").result("15")
    assert result.verdict == verdict
    assert result.reasons


@pytest.mark.parametrize(("words", "missing"), [("@陸上", ("根室",)), ("", ("zone", "根室"))])
def test_a_station_with_its_own_threshold_is_asked_for_by_name(words, missing):
    edition = with_rows(*ROWS["station"])
    assert compared(edition, f"mean-wind-speed=13 {words}").result("15").missing == missing
    assert [entry.name for entry in inputs(edition)] == ["mean-wind-speed", "根室"]


def test_stations_with_a_threshold_each_are_asked_for_by_name():
    result = compared(with_rows(*ROWS["two stations"]), "mean-wind-speed=13").result("15")
    assert result.missing == ("銚子", "千葉", "館山")


def test_a_verdict_that_rests_on_the_date_alone_is_not_reused_for_another_date():
    edition = with_rows(*ROWS["dates"])
    dates = ("2027-01-15", "2027-05-01", "")
    assert [compared(edition, date).result("15").verdict for date in dates] == [
        "not-met",
        "unknown",
        "unknown",
    ]


def changed(edition, **fields):
    return replace(edition, table=replace(edition.table, **fields))


PROVISIONAL = "強風注意報は通常の7割の暫定基準で運用しています。"
GALE_AND_ITS_DEPENDANT = with_rows(
    row("15", wind(12)), row("26", KindReference(("15",))), row("05", wind(20))
)


@pytest.mark.parametrize("speed", [5, 30])
@pytest.mark.parametrize(
    "fields",
    [
        {"notes": (Note(PROVISIONAL, 1, ("15",)),)},
        {"unread_rows": (UnreadRow(PROVISIONAL, 9, ("15",)),)},
        {"footnotes": (Footnote("2", PROVISIONAL),)},
    ],
    ids=["note", "unread row", "loose footnote, as in format 1"],
)
def test_words_that_may_change_a_kind_leave_it_unknown_and_are_quoted(fields, speed):
    report = compared(changed(GALE_AND_ITS_DEPENDANT, **fields), f"mean-wind-speed={speed}")
    for code in ("15", "26"):
        assert report.result(code).verdict == "unknown"
        assert PROVISIONAL in report.result(code).reasons[-1]
    assert PROVISIONAL in "".join(report.to_json()["notes"])


def test_a_note_leaves_other_kinds_decided_and_may_supply_a_missing_criterion():
    notes = (Note("出典：気象庁", 1, ()), Note(PROVISIONAL, 2, ("15", "16")))
    report = compared(changed(GALE_AND_ITS_DEPENDANT, notes=notes), "mean-wind-speed=30")
    assert [report.result(code).verdict for code in ("05", "16", "07")] == ["met", "unknown", "no-criterion"]
    assert "出典：気象庁" in report.notes[0]


def test_a_skipped_newer_file_is_a_warning_and_the_verdicts_stay():
    edition = replace(GALE_AND_ITS_DEPENDANT, unread_successors=("newer.pdf",))
    report = compared(edition, "mean-wind-speed=30")
    assert report.result("15").verdict == "met"
    [warning] = report.to_json()["warnings"]
    assert "newer.pdf" in warning


def test_a_restatement_is_named_with_each_verdict_that_rests_on_it():
    restated = replace(row("15", wind(12)), restatement=Restatement("12m/s以上", "synthetic"))
    report = compared(with_rows(restated, row("26", KindReference(("15",)))), "mean-wind-speed=30")
    for result in (each for each in report.to_json()["results"] if each["code"] in ("15", "26")):
        assert result["restatements"] == [{"text": "12m/s以上", "reviewer": "synthetic"}]
        assert result["reasons"][-1].endswith("restatement of JMA's wording: “12m/s以上” (synthetic)")
