"""Zones that take their class from their table, in the graph, `check`, rankings and headlines.

All rows are synthetic.
"""

import json
from dataclasses import replace
from decimal import Decimal

import pytest

from kijun import vocabulary
from kijun.building.bundled import open_dataset
from kijun.errors import KijunError
from kijun.flat.empty_reasons import EmptyReason
from kijun.flat.headlines import GENERAL_NAMES, general_values, why_empty
from kijun.logic.zone_evidence import classes_in
from kijun.model.conditions import AnyOf, Comparator, Qualitative, Season, Threshold
from kijun.prose.messages import message
from kijun.rdf.iris import Iris
from kijun.rdf.tables import table_triples
from kijun.site import ranking
from kijun.vocabulary.namespaces import SKOS
from tests.editions import compared, row, with_rows

WIND, SNOW, WAVES, COLD = "05", "06", "07", "23"
QUANTITIES = {WIND: "mean-wind-speed", SNOW: "snowfall", WAVES: "significant-wave-height", COLD: "snow-depth"}


def least(kind, value, **more):
    hours = 12 if kind == SNOW else None
    return replace(Threshold(QUANTITIES[kind], Comparator.AT_LEAST, Decimal(value), hours), **more)


def rows(kind, **values):
    return [row(kind, least(kind, value, zone=zone), zone) for zone, value in values.items()]


def named(kind, zones):
    return rows(kind, **dict.fromkeys(zones.split(), 10))


COASTS = [*rows(WIND, 陸上=20, 日本海側=25, 瀬戸内側=18), *rows(WAVES, 日本海側=6, 瀬戸内側=3)]
TWO_SENSES = [*rows(SNOW, 日本海側=20, 山地=40), *rows(WAVES, 日本海側=6, 太平洋側=4)]


@pytest.mark.parametrize(
    ("kind", "zones", "wave_zones", "expected"),
    [
        (WAVES, "", "日本海側 沿岸 霞ヶ浦 その他", {"日本海側": "sea", "沿岸": "sea"}),
        (WIND, "陸上 太平洋側", "太平洋側", {"太平洋側": "sea"}),
        (WIND, "陸上 太平洋側", "", {}),
        (WIND, "北部 南部", "北部 南部", {}),
        (WIND, "陸上 海上 離島", "離島", {}),
        (SNOW, "日本海側 太平洋側", "日本海側 太平洋側", {}),
        (SNOW, "日本海側 山地", "日本海側", {"日本海側": "lowland"}),
        (SNOW, "盆地 山沿い", "", {"盆地": "lowland"}),
        (SNOW, "盆地 平地 山地", "", {}),
        (SNOW, "盆地 北部 山地", "", {}),
        (SNOW, "盆地", "", {}),
        (SNOW, "高原 山地", "", {}),
        (SNOW, "標高500m以上 山地", "", {}),
    ],
)
def test_a_class_needs_evidence(kind, zones, wave_zones, expected):
    assert classes_in(kind, [*named(kind, zones), *named(WAVES, wave_zones)]) == expected


@pytest.mark.parametrize("third", [None, least(SNOW, 20)])
def test_a_row_of_no_zone_may_be_the_real_lowland(third):
    assert classes_in(SNOW, [*named(SNOW, "盆地 山地"), row(SNOW, third)]) == {}


def test_a_word_with_two_senses_is_two_zones_in_the_graph():
    triples = table_triples(with_rows(*TWO_SENSES), Iris("https://example.org/"))
    classes = {
        each.subject.value.partition("#")[2]: vocabulary.notation(each.object)
        for each in triples
        if each.predicate == SKOS.broader
    }
    assert classes == {
        "zone-other": "lowland",
        "zone-upland": "upland",
        "zone-other-sea": "sea",
        "zone-other2": "sea",
    }


@pytest.mark.parametrize(
    ("table", "kind", "words", "verdict"),
    [
        (COASTS, WIND, "mean-wind-speed=19 @land", "not-met"),
        (COASTS, WIND, "mean-wind-speed=19 @sea", "unknown"),
        (COASTS, WIND, "mean-wind-speed=25 @sea", "met"),
        ([*COASTS, *rows(SNOW, 平地=10, 山地=30)], SNOW, "snowfall-12h=40 @瀬戸内側", "unknown"),
        (
            [*rows(WIND, 陸上=20, 海上=25), *named(WAVES, "北部 南部")],
            WIND,
            "mean-wind-speed=22 @北部",
            "unknown",
        ),
        (TWO_SENSES, SNOW, "snowfall-12h=25 @日本海側", "met"),
        (TWO_SENSES, SNOW, "snowfall-12h=25 @日本海側 @land", "met"),
        (TWO_SENSES, WAVES, "significant-wave-height=6 @sea", "met"),
        (rows(SNOW, 盆地=15, 山地=30), SNOW, "snowfall-12h=20 @平地", "met"),
        (rows(SNOW, 盆地=15, 山地=30), SNOW, "snowfall-12h=20 @upland", "not-met"),
        (rows(COLD, 平野部=10), COLD, "snow-depth=10 @平地", "met"),
        (rows(COLD, 山沿い=10), COLD, "snow-depth=10 @山地", "met"),
        (rows(COLD, 高冷地=10), COLD, "snow-depth=10 @山沿い", "unknown"),
        ([*rows(COLD, 山地=10), *named(SNOW, "山沿い 山地")], COLD, "snow-depth=10 @山沿い", "unknown"),
    ],
)
def test_check_knows_the_classes_and_kindred_words(table, kind, words, verdict):
    results = compared(with_rows(*table), words).results
    assert next(each.verdict for each in results if each.code == kind) == verdict


def test_a_place_is_not_on_land_and_in_the_tables_sea():
    with pytest.raises(KijunError, match="瀬戸内側"):
        compared(with_rows(*COASTS), "mean-wind-speed=19 @land @瀬戸内側")


def test_a_zone_of_no_class_is_ranked_as_an_ordinary_value():
    entries = ranking.standing("0", rows(SNOW, 北部=30, 南部=20), False, {}).entries
    assert [question.qualifiers("en") for question, _ in entries] == [["other zones"]] * 2
    assert [entry.notes(question, "en") for question, entry in entries] == [["北部"], ["南部"]]


LOWLAND, UPLAND, SEA = "snow_warning_lowland", "snow_warning_upland", "wind_warning_sea"


@pytest.mark.parametrize(
    ("table", "name", "reason"),
    [
        (COASTS, SEA, "zones-differ"),
        (COASTS, LOWLAND, "no-row"),
        (rows(WIND, 陸上=20, 響灘=20, 北部=18), SEA, "unclassed-zone"),
        (rows(WIND, 琵琶湖=20, 琵琶湖を除く地域=20), SEA, "no-such-zone"),
        (rows(SNOW, 北部=30, 南部=20), LOWLAND, "unclassed-zone"),
        (rows(SNOW, 沿岸部=30, 内陸=20), LOWLAND, "other-split"),
        ([row(SNOW, least(SNOW, 20))], UPLAND, "not-split"),
        ([row(SNOW, least(SNOW, 20, exceptions=(least(SNOW, 40, zone="山地"),)))], UPLAND, "only-exception"),
        ([row(SNOW, None)], LOWLAND, "unread"),
        ([row(SNOW, Qualitative("著しい降雪"))], LOWLAND, "no-number"),
        ([row(SNOW, least(SNOW, 20, seasons=(Season("冬期"),)))], LOWLAND, "seasonal"),
        ([row(SNOW, least(SNOW, 20, approximate=True))], LOWLAND, "qualified"),
        ([row(SNOW, AnyOf((least(SNOW, 30, window_hours=6), least(SNOW, 40))))], LOWLAND, "several-windows"),
    ],
)
def test_an_empty_headline_has_its_own_reason(table, name, reason):
    edition = with_rows(*table)
    assert (general_values(edition)[name], why_empty(edition)[name]) == (None, reason)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_join_has_a_different_sentence_for_each_reason(language):
    assert len({message(language, f"join.empty.{each}", names="") for each in EmptyReason}) == len(
        EmptyReason
    )


def test_every_office_accounts_for_its_empty_headlines(offices_dataset):
    features = json.loads((offices_dataset.path / "areas.geojson").read_bytes())["features"]
    towns = {each["properties"]["name"]: each["properties"] for each in features}
    for town in towns.values():
        empty = {name for name in GENERAL_NAMES if town[name] is None and not name.endswith("_hours")}
        assert empty == town["why_empty"].keys()
    assert (towns["甲府市"][LOWLAND], towns["下関市"][SEA]) == (15, 20)
    assert towns["札幌市"]["why_empty"][LOWLAND] == "several-windows"
    assert towns["小笠原村"]["why_empty"][LOWLAND] == "blank"


@pytest.mark.parametrize(
    ("code", "key", "classes"),
    [(WIND, "3520100", ["land", "sea", "sea"]), (SNOW, "1920100", ["lowland", "upland"])],
)
def test_a_ranking_reads_the_classes_from_the_graph(offices_dataset, code, key, classes):
    catalog, kind = open_dataset(offices_dataset.path).catalog, vocabulary.kinds()[code]
    criteria = ranking.read_criteria(catalog, kind, [key])[key]
    found = ranking.standing(key, criteria, False, ranking.read_zone_classes(catalog, kind, [key])[key])
    assert [(each.zone_class, each.exception) for each, _ in found.entries] == [
        (each, False) for each in classes
    ]
