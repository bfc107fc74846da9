"""A higher tier is never easier to reach in a place that both tiers cover. The rows are synthetic."""

from dataclasses import replace
from decimal import Decimal

import pyshacl
import pytest
from rdflib import SH, URIRef

from kijun.model.conditions import Comparator, Threshold
from kijun.rdf.graphs import from_triples, ontology_graph
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import ntriples
from kijun.rdf.tables import table_triples
from kijun.validation import shifty
from kijun.validation.shacl import shapes_graph
from tests.editions import row, with_rows

pytestmark = pytest.mark.slow

WIND = ("mean-wind-speed", "05", "15")
SNOW = ("snowfall", "06", "12")
SHAPES = "https://w3id.org/kijun/shapes"


def rows(quantity, kind, words):
    """`陸上=20` is a row for a zone, `20` one with no zone, and `20,山地=30` one with an exception."""
    for word in words.split():
        limits = []
        for part in word.split(","):
            zone, _, value = part.rpartition("=")
            limits.append(Threshold(quantity, Comparator.AT_LEAST, Decimal(value), zone=zone))
        yield row(kind, replace(limits[0], exceptions=tuple(limits[1:])), limits[0].zone)


@pytest.fixture(scope="module")
def the_rule():
    return shapes_graph().cbd(URIRef(f"{SHAPES}#HigherTierIsHarder")) + shapes_graph().cbd(URIRef(SHAPES))


@pytest.fixture(scope="module")
def on_shifty(the_rule):
    return shifty.shifty.PreparedValidator(the_rule.serialize(format="turtle", encoding="utf-8"))


@pytest.mark.parametrize(
    ("measure", "warning", "advisory", "conforms"),
    [
        (WIND, "陸上=20 海上=25", "29", False),
        (WIND, "陸上=20 海上=25", "22", False),
        (WIND, "陸上=20 海上=25", "12", True),
        (WIND, "20", "陸上=12 海上=22", False),
        (WIND, "20", "北部=12 南部=22", False),
        (WIND, "20", "陸上=12 海上=15", True),
        (WIND, "陸上=13 海上=25", "陸上=12 海上=15", True),
        (WIND, "陸上=20 海上=25", "陸上=12 東京湾=26", False),
        (WIND, "陸上=20 東京湾=18", "陸上=12 海上=19", False),
        (WIND, "陸上=20 海上=25", "陸上=12 外海=22 内海=15", True),
        (WIND, "海上=25 東京湾=18", "海上=19 東京湾=13", True),
        (WIND, "海上=18 東京湾=25", "海上=13 東京湾=19", True),
        (WIND, "外海=18", "東京湾=19", True),
        (WIND, "相模湾=18", "東京湾=19", True),
        (WIND, "陸上・内海=20 外海=25", "陸上=12 内海=21 外海=15", False),
        (WIND, "陸上・内海=20 外海=25", "陸上=12 内海=12 外海=21", True),
        (WIND, "陸上=20 海上=25", "陸上・海上=21", False),
        (WIND, "陸上=20 響灘=20 瀬戸内側=25", "陸上=12 響灘=12 瀬戸内側=21", True),
        (SNOW, "平地=20 山地=40", "平地=10 山地=25", True),
        (SNOW, "平地=20 山地=40", "平野部=25 山間部=30", False),
        (SNOW, "平地=20 山地=40", "平野部=10 山間部=30", True),
        (SNOW, "陸上=20", "平地=10 山地=25", False),
        (SNOW, "平地=20 山地=40", "会津の平地=25", False),
        (SNOW, "山沿い=30 山地=50", "山沿い=20 山地=35", True),
        (SNOW, "20,山地=40", "10,山地=25", True),
        (SNOW, "20,山地=40", "平地=10 山沿い=25", True),
        (SNOW, "20,山地=40", "平地=22 山沿い=25", False),
        (SNOW, "30,多摩西部=15", "20,多摩西部=10", True),
        (SNOW, "標高500m未満=20 標高500m以上=40", "標高500m未満=10 標高500m以上=25", True),
    ],
)
def test_both_engines_compare_the_zones_that_overlap(
    the_rule, on_shifty, measure, warning, advisory, conforms
):
    quantity, higher, lower = measure
    edition = with_rows(*rows(quantity, higher, warning), *rows(quantity, lower, advisory))
    triples = list(table_triples(edition, Iris()))

    _, report, _ = pyshacl.validate(from_triples(triples) + ontology_graph(), shacl_graph=the_rule)
    assert ((None, SH.result, None) not in report) == conforms

    data = shifty._ontology() + ntriples(triples)
    found = on_shifty.validate_algebra(data, graph_mode="data", infer=False, on_unsupported="error")
    assert (not found.violations) == conforms
