"""Synthetic trees that look misread, each beside a near neighbour that does not."""

from dataclasses import replace
from decimal import Decimal

import pytest
from rdflib import SH, Graph, URIRef

from kijun import resources
from kijun.logic.second_look import signs_of_misreading
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Comparator,
    LeadTime,
    Persistence,
    Qualitative,
    Season,
    Threshold,
)
from kijun.vocabulary.namespaces import KIJUN

WINTER, SUMMER = (Season("冬期"),), (Season("夏期"),)
JANUARY, JULY = (Season("", (1, 1), (1, 31)),), (Season("", (7, 1), (7, 31)),)
HUMID = Threshold("humidity", Comparator.AT_LEAST, Decimal(90))


def cold(value, **more):
    return Threshold("min-temperature", Comparator.AT_MOST, Decimal(value), **more)


def warm(value):
    return replace(cold(value), comparator=Comparator.AT_LEAST)


def wind(value, zone="", **more):
    return Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(value), zone=zone, **more)


def at_both(limit):
    return AnyOf(tuple(replace(limit, stations=(name,)) for name in "AB"))


@pytest.mark.parametrize(
    ("sign", "wrong", "right"),
    [
        ("cannot both be", AllOf((warm(2), cold(-2))), AllOf((warm(-2), cold(2)))),
        (
            "can never hold",
            AllOf((wind(9, "海上"), cold(0, zone="山地"))),
            AllOf((wind(9, "陸上"), cold(0, zone="山地"))),
        ),
        (
            "can never hold",
            AllOf((AnyOf((wind(12, "陸上"), wind(15, "海上"))), Qualitative("雪を伴う", "海上"))),
            AllOf((AnyOf((wind(12, "陸上"), wind(15, "海上"))), Qualitative("雪を伴う"))),
        ),
        (
            "inside another",
            AnyOf((cold(-7), replace(HUMID, seasons=SUMMER)), seasons=WINTER),
            AnyOf((cold(-7), replace(HUMID, seasons=JANUARY)), seasons=WINTER),
        ),
        (
            "different seasons",
            AllOf((cold(0, seasons=WINTER), replace(HUMID, seasons=JULY))),
            AllOf((cold(0, seasons=WINTER), replace(HUMID, seasons=JANUARY))),
        ),
        (
            "outside 陸上",
            wind(12, "陸上", exceptions=(wind(15, "海上"),)),
            wind(12, "陸上", exceptions=(wind(15, "山地"),)),
        ),
        ("same form", wind(12, exceptions=(cold(0, zone="山地"),)), wind(12, exceptions=(wind(15, "山地"),))),
        (
            "alternative makes another",
            AnyOf((cold(-5), cold(-7))),
            AnyOf((cold(-5, persistence=Persistence(days=2)), cold(-7))),
        ),
        (
            "alternative makes another",
            AnyOf((wind(12, "陸上"), wind(15, "山地"))),
            AnyOf((wind(15, "陸上"), wind(12, "山地"))),
        ),
        (
            "alternative makes another",
            AnyOf((cold(-5), AllOf((cold(-7), HUMID)))),
            AnyOf((cold(-7), AllOf((cold(-5), HUMID)))),
        ),
        (
            "two places at once",
            AllOf((cold(-4, stations=("A",)), cold(-6, stations=("B",)))),
            AnyOf((cold(-4, stations=("A",)), cold(-6, stations=("B",)))),
        ),
        ("paired with another", AllOf((at_both(cold(0)), at_both(HUMID))), AllOf((at_both(cold(0)), HUMID))),
        ("too wide", cold(-2, vague_to=Decimal(-8)), cold(-4, vague_to=Decimal(-6))),
        ("too wide", wind(12, vague_to=Decimal(20)), wind(12, vague_to=Decimal(13))),
        ("too wide", cold(-4, vague_to=Decimal("-6.5")), cold(-4, vague_to=Decimal(-6))),
        (
            "minus sign",
            cold(-4, exceptions=(cold("2.5", zone="沿岸部"),)),
            cold(-4, exceptions=(cold(2, zone="沿岸部"),)),
        ),
        (
            "alternative makes another",
            AnyOf((cold(-5, seasons=WINTER), cold(-7, seasons=JANUARY))),
            AnyOf((cold(-7, seasons=WINTER), cold(-5, seasons=JANUARY))),
        ),
        (
            "alternative makes another",
            AnyOf((cold(-5, zone="陸上"), cold(-7, zone="山地"))),
            AnyOf((cold(-5, zone="陸上"), cold(-5, zone="山地"))),
        ),
        (
            "alternative makes another",
            AnyOf((Qualitative("着氷"), Qualitative("着氷"))),
            AnyOf((Qualitative("着氷"), Qualitative("着雪"))),
        ),
        (
            "cannot both be",
            AllOf((warm(0), cold(0))),
            AllOf((replace(warm(0), near=True), cold(0, near=True))),
        ),
        ("no temperature of summer", cold(-1, seasons=SUMMER), cold(15, seasons=SUMMER)),
        ("harmless side", warm(-4), cold(-4)),
        (
            "minus sign",
            cold(-6, exceptions=(cold(11, zone="山地"),)),
            cold(-2, exceptions=(cold(1, zone="沿岸部"),)),
        ),
    ],
)
def test_a_sign_is_seen_only_where_it_is(sign, wrong, right):
    assert any(sign in each for each in signs_of_misreading(wrong, "low-temperature"))
    assert list(signs_of_misreading(right, "low-temperature")) == []


@pytest.mark.parametrize(
    ("all_year", "in_winter", "is_pointless"),
    [
        ("atMost -5", "atMost -5", True),
        ("atMost -5", "below -5", True),
        ("below -5", "below -5", True),
        ("below -5", "atMost -6", True),
        # Exactly -5 in winter meets only the second.
        ("below -5", "atMost -5", False),
        ("atMost -5", "atMost -4", False),
    ],
)
def test_an_alternative_is_pointless_only_if_the_other_covers_its_boundary(all_year, in_winter, is_pointless):
    def limit(words, **more):
        comparator, value = words.split()
        return replace(cold(value, **more), comparator=Comparator(comparator))

    tree = AnyOf((limit(all_year), limit(in_winter, seasons=WINTER)))
    assert any("pointless" in sign for sign in signs_of_misreading(tree, "low-temperature")) is is_pointless


@pytest.mark.parametrize(
    ("term", "tree"),
    [
        (KIJUN.windowHours, lambda count: wind(12, window_hours=count)),
        (KIJUN.hours, lambda count: wind(12, persistence=Persistence(hours=count))),
        (KIJUN.days, lambda count: wind(12, persistence=Persistence(days=count))),
        (KIJUN.furtherDays, lambda count: wind(12, persistence=Persistence(days=1, further_days=count))),
        (KIJUN.minCells, lambda count: AnnexReference("1-1", min_cells=count)),
        (KIJUN.minHours, lambda count: AnnexReference("1-1", lead_time=LeadTime(min_hours=count))),
        (KIJUN.maxHours, lambda count: AnnexReference("1-1", lead_time=LeadTime(max_hours=count))),
    ],
)
def test_a_count_is_implausible_just_where_the_shapes_would_refuse_its_file(term, tree):
    shapes = Graph().parse(resources.SHAPES / "tables.ttl")
    (most,) = (int(each) for each in shapes.objects(URIRef(term.value), ~SH.path / SH.maxInclusive))
    assert list(signs_of_misreading(tree(most), "wind")) == []
    assert "implausible" in next(signs_of_misreading(tree(most + 1), "wind"))
