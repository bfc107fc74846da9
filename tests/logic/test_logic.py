"""Properties of the three-valued logic, on the real tables and on random synthetic trees."""

import operator
from decimal import Decimal
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kijun.check.names import inputs, nodes, value_name
from kijun.model.conditions import AllOf, AnyOf, Comparator, Qualitative, Season, Threshold
from tests.editions import AREAS, bundled, compared, row, with_rows

PLACES = (["@陸上", "@平地", "@沿岸部"], ["@land", "@upland", "@inland"], ["@山沿い"], ["@海上"])
SEASONS = {"summer": "winter", "early-frost": "late-frost"}


@st.composite
def statements(draw, edition):
    """A value near a threshold for each of the table's names, a place and a date, in any order."""
    words = {}
    for leaf in nodes(edition.table.criteria):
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


def never_flips(edition, words):
    seen = {}
    for count in range(len(words) + 1):
        for result in compared(edition, " ".join(words[:count])).results:
            seen.setdefault(result.code, set()).add(result.verdict)
    assert not [code for code, verdicts in seen.items() if {"met", "not-met"} <= verdicts]


@pytest.mark.parametrize("area", AREAS)
@settings(max_examples=5)
@given(data=st.data())
def test_adding_a_value_never_flips_a_verdict_on_a_real_table(area, data):
    never_flips(bundled(area), data.draw(statements(bundled(area))))


QUANTITIES = ("snow-depth", "snowfall")
ZONES = st.sampled_from(["", "", "平地", "山地"])
IN_SEASON = st.sampled_from([(), (), (Season("冬期"),)])
LEAVES = st.builds(
    Threshold,
    st.sampled_from(QUANTITIES),
    st.sampled_from(Comparator),
    st.sampled_from([Decimal(2), Decimal(4)]),
    zone=ZONES,
    seasons=IN_SEASON,
) | st.builds(Qualitative, st.just("かなりの降雨"), ZONES)
TREES = st.recursive(
    LEAVES,
    lambda trees: st.one_of(
        st.builds(group, st.lists(trees, min_size=2, max_size=3).map(tuple), seasons=IN_SEASON)
        for group in (AllOf, AnyOf)
    ),
    max_leaves=6,
)
WORLD = {
    "snow-depth": (1, 2, 3, 4, 5),
    "snowfall": (1, 2, 3, 4, 5),
    "considerable-rain": ("yes", "no"),
    "winter": ("yes", "no"),
    "zone": ("平地", "山地"),
}
WORLDS = st.fixed_dictionaries({name: st.sampled_from(values) for name, values in WORLD.items()})
OPERATORS = {"atLeast": operator.ge, "atMost": operator.le, "above": operator.gt, "below": operator.lt}


def holds(node, world):
    """Two-valued logic with everything known: an oracle that shares no code with the evaluator."""
    if node.seasons and world["winter"] == "no":
        return False
    if isinstance(node, AllOf | AnyOf):
        return (all if isinstance(node, AllOf) else any)(holds(operand, world) for operand in node.operands)
    if node.zone not in ("", world["zone"]):
        return False
    if isinstance(node, Qualitative):
        return world["considerable-rain"] == "yes"
    return OPERATORS[node.comparator](world[node.quantity], node.value)


def as_words(world):
    return [f"@{value}" if name == "zone" else f"{name}={value}" for name, value in world.items()]


@settings(max_examples=200)
@given(TREES, WORLDS, st.sets(st.sampled_from(sorted(WORLD))))
def test_a_verdict_is_true_whatever_the_missing_values_are(tree, world, missing):
    stated = {name: value for name, value in world.items() if name not in missing}
    verdict = compared(with_rows(row("22", tree)), " ".join(as_words(stated))).result("22").verdict
    completions = product(*([stated[name]] if name in stated else values for name, values in WORLD.items()))
    truths = {holds(tree, dict(zip(WORLD, values, strict=True))) for values in completions}
    if verdict == "unknown":
        assert missing
    else:
        assert truths == {verdict == "met"}


@given(TREES, WORLDS.map(as_words).flatmap(st.permutations))
def test_adding_a_value_never_flips_a_verdict_on_any_tree(tree, words):
    never_flips(with_rows(row("22", tree)), words)
