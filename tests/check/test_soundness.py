"""A verdict holds for all that was left unsaid: on the real tables, and on random synthetic ones."""

import datetime
import operator
import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.check.names import inputs, value_name
from kijun.check.zones import zone_words
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Comparator,
    KindReference,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    Unread,
)
from kijun.model.tables import nodes_of
from tests.editions import AREAS, bundled, compared, row, with_rows

pytestmark = pytest.mark.slow

PLACES = (["@陸上", "@平地", "@沿岸部"], ["@land", "@upland", "@inland"], ["@山沿い"], ["@海上"])
SEASONS = {"summer": "winter", "early-frost": "late-frost"}


@st.composite
def statements(draw, edition):
    """A value near a threshold for each of the table's names, a place and a date, in any order."""
    words = {}
    for leaf in nodes_of(edition.table.criteria):
        if isinstance(leaf, Threshold):
            near = st.sampled_from(
                [leaf.value + Decimal(step) for step in ("-1.5", "-0.5", "0", "0.5", "1.5")]
            )
            name = value_name(leaf.quantity, leaf.window_hours)
            if name not in words or draw(st.booleans()):
                words[name] = draw(near)
    words |= {
        each.name: draw(st.sampled_from(["yes", "no"])) for each in inputs(edition) if each.type == "yes-no"
    }
    words |= {other: "no" for one, other in SEASONS.items() if words.get(one) == "yes"}
    words["days"] = draw(st.integers(0, 6))
    more = [*draw(st.sampled_from(PLACES)), str(draw(st.dates()))]
    return draw(st.permutations([*(f"{name}={value}" for name, value in words.items()), *more]))


def verdicts_as_words_are_added(edition, words):
    """For each warning kind, its verdict with none of the words, with the first, with the first two, ..."""
    seen = {}
    for count in range(len(words) + 1):
        for result in compared(edition, " ".join(words[:count])).results:
            seen.setdefault(result.code, []).append(result.verdict)
    return seen


@pytest.mark.parametrize("area", AREAS)
@settings(max_examples=5)
@given(data=st.data())
def test_adding_a_value_never_flips_a_verdict_on_a_real_table(area, data):
    seen = verdicts_as_words_are_added(bundled(area), data.draw(statements(bundled(area))))
    assert not [code for code, verdicts in seen.items() if {"met", "not-met"} <= set(verdicts)]
    # A check that always said unknown would never flip either. 乾燥注意報 is two plain humidities in every
    # table, so it must be decided once both are given.
    assert (seen["21"][0], seen["21"][-1]) in {("unknown", "met"), ("unknown", "not-met")}


# Each way to split an area, with every site that its words allow. A site is the zone that a table puts it in,
# and what else a user could truly say of it. A word of no class has a site for each thing it may mean.
LAND = ["land lowland", "land upland"]
ANYWHERE = [*LAND, "sea"]
SPLITS = [
    {"陸上": LAND, "海上": ["sea"]},
    {"陸上": LAND, "響灘": ["sea"], "瀬戸内側": ANYWHERE},
    {"陸上": LAND, "海上": ["sea"], "沖ノ島周辺": ANYWHERE},
    {"陸上": LAND, "海上": ["sea"], "東京湾": ["sea"]},
    {"陸上": LAND, "東京湾": ["sea"], "その他の海上": ["sea"]},
    {"陸上・内海": ANYWHERE, "外海": ["sea"]},
    {"響灘": ["sea"], "瀬戸内側": ["sea"], None: LAND},
    {"平地": ["land lowland"], "山沿い": ["land upland"], None: ["sea"]},
    {"平地": ["land lowland"], "山沿い": ["land upland"], "盆地": LAND, None: ["sea"]},
    {"平地": ["land lowland"], "山沿い": ["land upland"], "山地": ["land upland"], None: ["sea"]},
    {"平地": ["land lowland"], "盆地": ["land lowland"], None: ["land upland", "sea"]},
    {"沿岸部": ["land coast"], "その他の地域": ["land inland", "sea"]},
    {"標高500m以上": LAND, "標高500m未満": LAND, None: ["sea"]},
    {"北部": ANYWHERE, "南部": ANYWHERE},
]
WORLD = {
    "snow-depth": (1, 2, 3),
    "snowfall": (1, 2, 3),
    "considerable-rain": ("yes", "no"),
    "days": (1, 2),
    "month": (1, 4, 7),
    "unread": (True, False),
}
OPERATORS = {"atLeast": operator.ge, "atMost": operator.le, "above": operator.gt, "below": operator.lt}
MONTHS = {Season("冬期"): (1,), Season("夏期"): (7,), Season("", (1, 1), (4, 30)): (1, 4)}


def tree(rng, depth, zone, zones, *, refers):
    """`zone` is the row's. With `zones`, a leaf may have a value for each of them."""
    common = {
        "seasons": (rng.choice([*MONTHS]),) * (rng.random() < 0.15),
        "persistence": Persistence(days=2) if rng.random() < 0.1 else None,
    }
    if depth and rng.random() < 0.5:
        operands = tuple(tree(rng, depth - 1, zone, zones, refers=refers) for _ in range(2))
        return rng.choice([AllOf, AnyOf])(operands, **common)
    if rng.random() < 0.2:
        others = [KindReference(("12",), **common)] * 2 * refers
        return rng.choice([Qualitative("かなりの降雨", zone, **common), Unread("謎"), *others])
    leaf = Threshold(rng.choice(["snow-depth", "snowfall"]), rng.choice([*Comparator]), Decimal(2), zone=zone)
    if zones:
        return AnyOf(
            tuple(replace(leaf, value=Decimal(rng.randint(1, 3)), zone=each) for each in zones), **common
        )
    if rng.random() < 0.15:
        leaf = replace(leaf, exceptions=(replace(leaf, value=Decimal(3), seasons=(Season("冬期"),)),))
    return replace(leaf, **common)


def holds(node, world, zone, table):
    """Two-valued logic with everything known: an oracle that shares no code with the evaluator."""
    if node.seasons and world["month"] not in MONTHS[node.seasons[0]]:
        return False
    if node.persistence and world["days"] < node.persistence.days:
        return False
    match node:
        case AllOf() | AnyOf():
            parts = [holds(operand, world, zone, table) for operand in node.operands]
            return all(parts) if isinstance(node, AllOf) else any(parts)
        case KindReference():
            return kind_holds("12", world, zone, table)
        case Unread():
            return world["unread"]
        case Qualitative():
            return node.zone in ("", zone) and world["considerable-rain"] == "yes"
    limit = node.exceptions[0] if node.exceptions and world["month"] == 1 else node
    return node.zone in ("", zone) and OPERATORS[node.comparator](world[node.quantity], limit.value)


def kind_holds(code, world, zone, table):
    rows = (each for each in table if each.kind == code and each.zone in ("", zone))
    return any(holds(each.condition, world, zone, table) for each in rows)


def whereabouts(split, table):
    """All that could truly be said of some site, each with the zones of the sites that it fits."""
    sites = [(zone, {zone, *facts.split()}) for zone, found in split.items() for facts in found]
    sayable = {*zone_words(with_rows(*table)), "land", "sea", "lowland", "upland", "coast", "inland"}
    sayings = {
        said
        for _, facts in sites
        for size in range(3)
        for said in combinations(sorted(facts & sayable), size)
    }
    # With no zone stated, the place is one that the table's zones are about.
    return [
        (
            [f"@{fact}" for fact in said],
            {zone for zone, facts in sites if {*said} <= facts and (zone or said)},
        )
        for said in sorted(sayings)
    ]


@pytest.mark.parametrize("split", SPLITS, ids=lambda split: "-".join(filter(None, split)))
def test_no_zone_that_the_place_may_be_in_is_overlooked(split):
    """In turn each zone differs from the rest, and then none does, in rows and within a cell."""
    zones = [zone for zone in split if zone]
    for odd, (own, others) in [*product(zones, [(1, 3), (3, 1)]), (None, (1, 1))]:
        limits = {zone: own if zone == odd else others for zone in zones}
        leaves = [
            Threshold("snow-depth", Comparator.AT_LEAST, Decimal(limits[zone]), zone=zone) for zone in zones
        ]
        for table in ([row("22", leaf, leaf.zone) for leaf in leaves], [row("22", AnyOf(tuple(leaves)))]):
            for said, possible in whereabouts(split, table):
                verdict = compared(with_rows(*table), " ".join(["snow-depth=2", *said])).result("22").verdict
                truths = {limits.get(zone) == 1 for zone in possible}
                assert verdict == "unknown" or truths == {verdict == "met"}, (table, said)
                # Always to say unknown would be sound too. In a zone whose own limit is reached, it is met.
                if any(limits.get(word.removeprefix("@")) == 1 for word in said) and truths == {True}:
                    assert verdict == "met", (table, said)


def synthetic_case(rng):
    """A table, some of the truth in a user's words, and every truth that fits those words."""
    split = rng.choice(SPLITS)
    zones = [zone for zone in split if zone]
    table = []
    for code in ("22", "12"):
        if rng.random() < 0.5:
            table += [row(code, tree(rng, 1, zone, (), refers=code == "22"), zone) for zone in zones]
        else:
            table.append(row(code, tree(rng, 2, "", zones, refers=code == "22")))
    said, possible = rng.choice(whereabouts(split, table))
    world = dict(WORLD)
    words = [*said]
    for name in [*WORLD][:-1]:
        if rng.random() < 0.75:
            world[name] = [value := rng.choice(WORLD[name])]
            words.append(str(datetime.date(2027, value, 15)) if name == "month" else f"{name}={value}")
    worlds = [dict(zip(world, values, strict=True)) for values in product(*world.values())]
    return table, words, {kind_holds("22", each, zone, table) for each in worlds for zone in possible}


def test_a_verdict_is_true_in_every_zone_season_and_value_left_unsaid():
    rng, seen = random.Random(10), Counter()
    for _ in range(400):
        table, words, truths = synthetic_case(rng)
        verdict = compared(with_rows(*table), " ".join(words)).result("22").verdict
        assert verdict == "unknown" or truths == {verdict == "met"}, (table, words)
        seen[verdict == "unknown", len(truths)] += 1
    # Always to say unknown would be sound too.
    assert seen[False, 1] > 3 * seen[True, 1], seen
