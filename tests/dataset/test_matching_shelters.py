"""The matcher on 国土地理院's real shelters, with the real register and outlines.

The margins were chosen on the first, third, fifth... rows, so the figures are taken from the other half.
The truth is the municipality that listed a shelter, whose code is in its 共通ID, or one that its address
names: a few towns list a shelter that stands in the next town.
"""

import csv

import pytest

from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.matching import Matcher, MatchOutcome
from kijun.model.clues import PlaceClue
from kijun.readers.reference import read_register


@pytest.fixture(scope="module")
def matcher(shared):
    areas = read_register(shared / "reference").areas
    return Matcher(Gazetteer(areas, [area.key for area in areas]))


@pytest.fixture(scope="module")
def shelters(shared):
    with (shared / "opendata/shelters_sample.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))[1::2]


def is_right(area, shelter):
    return area.municipality.code[:5] == shelter["共通ID"][1:6] or area.municipality.name in shelter["住所"]


def shares(places, shelters):
    """The share of the rows that are exact, and the share of those that are in the wrong municipality."""
    pairs = zip(places, shelters, strict=True)
    exact = [(place.area, shelter) for place, shelter in pairs if place.outcome is MatchOutcome.EXACT]
    wrong = [shelter for area, shelter in exact if not is_right(area, shelter)]
    return len(exact) / len(shelters), len(wrong) / len(exact)


def test_an_address_and_a_point_are_nearly_always_exact_and_right(matcher, shelters):
    clues = [PlaceClue(address=row["住所"], lat=row["緯度"], lon=row["経度"]) for row in shelters]
    exact, wrong = shares(matcher.match(clues).places, shelters)
    assert exact > 0.95
    assert wrong < 0.001


def test_a_point_alone_is_exact_less_often_and_as_seldom_wrong(matcher, shelters):
    places = matcher.match([PlaceClue(lat=row["緯度"], lon=row["経度"]) for row in shelters]).places
    exact, wrong = shares(places, shelters)
    assert exact > 0.4
    assert wrong < 0.001


def test_a_point_near_a_border_has_its_municipality_among_the_candidates(matcher, shelters):
    places = matcher.match([PlaceClue(lat=row["緯度"], lon=row["経度"]) for row in shelters]).places
    found = [
        any(is_right(area, shelter) for area in place.candidates)
        for place, shelter in zip(places, shelters, strict=True)
        if place.outcome is MatchOutcome.NEAR_BORDER
    ]
    assert sum(found) / len(found) > 0.995
