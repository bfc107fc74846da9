"""Holds sparql/criteria-met.rq to `kijun check`. The tables of tests/cases/offices are synthetic."""

import datetime
import json
import random
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest
from pyoxigraph import Quad, Store

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.evaluation import prepared
from kijun.check.facts import OPPOSITE_SEASONS, possible, read_given
from kijun.check.verdicts import Verdict, check_edition
from kijun.errors import KijunError
from kijun.model.areas import Station
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Comparator,
    KindReference,
    Persistence,
    Season,
    Threshold,
    thresholds,
)
from kijun.model.tables import Note, Status, nodes_of
from kijun.query.examples import named_queries
from kijun.rdf.graphs import from_triples
from kijun.rdf.iris import Iris
from kijun.rdf.places import place_triples
from kijun.rdf.tables import table_triples
from tests.editions import row, with_rows

STORM, SNOW, COLD, ACCRETION = "05", "12", "23", "26"


def query_for(edition, values, zone_words, date):
    """The example, with its two VALUES blocks filled in as a user would."""
    pairs = [*values.items(), *(("zone", word) for word in zone_words)]
    if date:
        pairs.append(("date", str(date)))
    rows = " ".join(f'("{name}" {literal(value)})' for name, value in pairs)
    text = named_queries()["criteria-met"].text.replace('"3421500"', f'"{edition.area.key}"')
    return re.sub(r"(?<=VALUES \(\?name \?given\) \{)[^}]*", rows, text)


def literal(value):
    if isinstance(value, Decimal):
        # rdflib cannot parse a negative decimal, so that is quoted.
        return f'"{value}"' if value < 0 else str(value)
    return json.dumps(value, ensure_ascii=False)


def triples_of(edition, previous=None):
    table = table_triples(edition, Iris(), previous)
    return [*vocabulary.ontology_triples(), *place_triples(edition, Iris()), *table]


def in_rdflib(triples):
    graph = from_triples(triples)
    return lambda query: {str(found.kindCode) for found in graph.query(query)}


def in_oxigraph(triples):
    store = Store()
    store.extend(Quad(*triple) for triple in triples)
    return lambda query: {found["kindCode"].value for found in store.query(query)}


def generated(edition, chance):
    """Returns values near the table's thresholds, an answer to each yes-or-no name, zones and a date."""
    limits = [node for node in nodes_of(edition.table.criteria) if isinstance(node, Threshold)]
    stations = names.stations_in(edition.table.criteria)
    values = {}
    for limit in chance.sample(limits, len(limits)):
        name = names.value_name(limit.quantity, limit.window_hours)
        low, high = possible(name)
        near = limit.value + Decimal(chance.choice(["-3", "-0.5", "0", "0", "0.5", "3"]))
        values[name] = Decimal(min(max(near, low), high))
    values |= {"days": Decimal(chance.randint(1, 7)), "hours": Decimal(chance.randint(1, 24))}
    words = [word for word in zones.zone_words(edition) if word not in stations]
    inside = [word for word in words if chance.random() < 0.5]
    for entry in names.inputs(edition):
        if entry.type == "yes-no":
            values[entry.name] = entry.name in inside if entry.name in words else chance.random() < 0.7
    for pair in OPPOSITE_SEASONS:
        chosen = chance.choice(pair)
        values |= {name: name == chosen for name in pair}
    source = chance.choice([None, *stations])
    values |= {station: station == source for station in stations}
    date = datetime.date(2027, 1, 1) + datetime.timedelta(chance.randrange(365))
    return values, inside, date


def accepted_trial(edition, chance, whole):
    """Generates inputs until `check` accepts them. Unless `whole`, a part of them goes unstated."""
    while True:
        values, inside, date = generated(edition, chance)
        if not whole:
            values = {name: value for name, value in values.items() if chance.random() < 0.75}
            values |= {
                name: True for name in names.stations_in(edition.table.criteria) if chance.random() < 0.2
            }
            date = chance.choice([date, None])
        try:
            return (values, inside, date), read_given(edition, values, inside, date)
        except KijunError:
            continue


def must_agree(kind, inside):
    """Whether the stated zones leave no doubt of the place, and the kind is all numbers that were read."""
    rows = [each for each in kind.involved if each.status is not Status.BLANK]
    if not all(each.condition and thresholds(each.condition) for each in rows):
        return False
    if any(isinstance(node, AnnexReference) for node in nodes_of(rows)):
        return False
    own = set(zones.words_in(rows)) - set(names.stations_in(rows))
    return not own or len(own.intersection(inside)) == 1


@pytest.mark.parametrize(
    ("engine", "trials"), [pytest.param(in_rdflib, 1, marks=pytest.mark.slow), (in_oxigraph, 9)]
)
def test_the_query_agrees_with_check(offices_dataset, engine, trials):
    catalog, chance, seen = offices_dataset._opened.catalog, random.Random(21), Counter()
    for number, area in enumerate(catalog.areas()):
        edition = catalog.edition(area)
        ask = engine(triples_of(edition))
        for trial in range(trials):
            whole = (number + trial) % 3 != 0
            stated, given = accepted_trial(edition, chance, whole)
            listed = ask(query_for(edition, *stated))
            for result in check_edition(edition, (), given, "en").results:
                kind = prepared(edition)[result.code]
                context = (area.key, result.code, stated, result.reasons)
                assert result.code not in listed or result.verdict is Verdict.MET, context
                if any(each.condition and thresholds(each.condition) for each in kind.criteria):
                    seen["all"] += 1
                    if whole and must_agree(kind, stated[1]):
                        assert (result.code in listed) == (result.verdict is Verdict.MET), context
                        seen[result.verdict] += 1
    assert seen[Verdict.MET] > seen["all"] / 10 and seen[Verdict.NOT_MET] > seen["all"] / 10, seen


def wind(value, **more):
    return Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(value), **more)


def cold(value, **more):
    return Threshold("min-temperature", Comparator.AT_MOST, Decimal(value), **more)


CAPE = row(STORM, wind(20, exceptions=(wind(25, stations=("岬",)),)))
LONG_AT_CAPE = row(
    STORM, wind(20, exceptions=(wind(25, stations=("岬",), persistence=Persistence(hours=3)),))
)
RIVALS = row(COLD, AnyOf((cold(-3, stations=("銚子",)), cold(-5, stations=("千葉",)))))
SNOWFALL = row(SNOW, Threshold("snowfall", Comparator.AT_LEAST, Decimal(10), window_hours=12))
WHILE_SNOW = row(ACCRETION, AllOf((KindReference((SNOW,)), cold(0))))
WINTER = row(COLD, cold(-4, seasons=(Season("冬期"),)))
NOV_TO_MAR = row(COLD, cold(-4, seasons=(Season("", (11, 1), (3, 31)),)))
LASTING = row(COLD, cold(-4, persistence=Persistence(days=3, further_days=2)))


@pytest.mark.parametrize(
    ("rows", "words", "met"),
    [
        ([CAPE], "mean-wind-speed=22", ""),
        ([CAPE], "mean-wind-speed=25", STORM),
        ([CAPE], "mean-wind-speed=22 岬=no", STORM),
        ([CAPE], "mean-wind-speed=22 岬=yes", ""),
        ([CAPE], "mean-wind-speed=25 岬=yes", STORM),
        ([LONG_AT_CAPE], "mean-wind-speed=25 岬=yes hours=2", ""),
        ([LONG_AT_CAPE], "mean-wind-speed=25 岬=yes hours=3", STORM),
        ([RIVALS], "min-temperature=-4", ""),
        ([RIVALS], "min-temperature=-4 銚子=yes", COLD),
        ([RIVALS], "min-temperature=-4 千葉=yes", ""),
        ([RIVALS], "min-temperature=-4 銚子=yes 千葉=yes", ""),
        ([row(COLD, each) for each in RIVALS.condition.operands], "min-temperature=-4", ""),
        ([row(COLD, cold(-4, stations=("銚子",)))], "min-temperature=-4", COLD),
        ([row(COLD, cold(-4, stations=("銚子",)))], "min-temperature=-4 銚子=no", ""),
        ([SNOWFALL], "snowfall-24h=30", ""),
        ([SNOWFALL, WHILE_SNOW], "snowfall-12h=10 min-temperature=0", f"{SNOW} {ACCRETION}"),
        ([SNOWFALL, WHILE_SNOW], "snowfall-12h=9 min-temperature=0", ""),
        ([WHILE_SNOW, row(SNOW, AllOf((KindReference((ACCRETION,)), cold(0))))], "min-temperature=0", ""),
        ([row(COLD, cold(-4, vague_to=Decimal(-5)))], "min-temperature=-4.5", ""),
        ([row(COLD, cold(-4, vague_to=Decimal(-5)))], "min-temperature=-5", COLD),
        ([WINTER], "min-temperature=-4", ""),
        ([WINTER], "min-temperature=-4 winter=yes", COLD),
        ([WINTER], "min-temperature=-4 winter=yes 2027-07-15", ""),
        ([NOV_TO_MAR], "min-temperature=-4 2027-03-31", COLD),
        ([NOV_TO_MAR], "min-temperature=-4 2027-04-01", ""),
        ([NOV_TO_MAR], "min-temperature=-4 2027-7-15", ""),
        ([NOV_TO_MAR], "min-temperature=-4 20270720", ""),
        ([LASTING], "min-temperature=-4 days=4", ""),
        ([LASTING], "min-temperature=-4 days=5", COLD),
    ],
)
def test_a_synthetic_criterion(rows, words, met):
    assert listed_for(with_rows(*rows), words) == set(met.split())


def listed_for(edition, words, previous=None):
    """The kinds that Oxigraph lists for words as on a command line, where a bare word is a date."""
    values, date = {}, None
    for word in words.split():
        name, _, value = word.partition("=")
        if not value:
            date = name
        else:
            values[name] = value == "yes" if value in ("yes", "no") else Decimal(value)
    stations = tuple(Station(name) for name in names.stations_in(edition.table.criteria))
    ask = in_oxigraph(triples_of(replace(edition, stations=stations), previous))
    return ask(query_for(edition, values, [], date))


@pytest.mark.parametrize("count", [2, zones.MAX_ZONES + 1])
def test_both_use_the_places_that_are_ruled_out_however_many_there_are(count):
    capes = [f"第{number}岬" for number in range(count)]
    edition = with_rows(row(STORM, wind(20, exceptions=tuple(wind(25, stations=(cape,)) for cape in capes))))
    for denied, expected in ((capes, Verdict.MET), (capes[1:], Verdict.UNKNOWN)):
        given = read_given(edition, {"mean-wind-speed": 22} | dict.fromkeys(denied, False), [], None)
        verdicts = {each.code: each.verdict for each in check_edition(edition, (), given, "en").results}
        listed = listed_for(edition, " ".join(["mean-wind-speed=22", *(f"{cape}=no" for cape in denied)]))
        assert verdicts[STORM] is expected
        assert (STORM in listed) == (expected is Verdict.MET)


def test_a_kind_in_doubt_is_never_met_and_neither_is_one_that_refers_to_it():
    edition = with_rows(SNOWFALL, WHILE_SNOW, row(STORM, wind(20)))
    noted = replace(edition, table=replace(edition.table, notes=(Note("合成の注記", 1, (SNOW,)),)))
    assert listed_for(noted, "snowfall-12h=10 min-temperature=0 mean-wind-speed=20") == {STORM}


def test_a_revised_table_does_not_judge_an_earlier_day():
    edition, previous = with_rows(row(STORM, wind(20))), datetime.date(2025, 1, 1)
    assert listed_for(edition, "mean-wind-speed=20 2026-05-27", previous) == set()
    assert listed_for(edition, "mean-wind-speed=20 2026-05-28", previous) == {STORM}
