"""Synthetic cells: each modifier, said once at the edge of two or three values, with each way to join them.

It is then for every value, or the cell is not read.
"""

from itertools import product

import pytest

from kijun.logic.leaves import leaves_in_context
from kijun.model.conditions import AllOf
from kijun.parsing.wording import NotUnderstood
from tests.parsing.wording.notation import tree, written

pytestmark = pytest.mark.slow

COLD = "低温", ["最低気温-8℃以下", "最高気温-2℃以下", "平均気温-5℃以下"]
WET = "融雪", ["降水量30mm以上", "降雪の深さ20cm以上"]
THAW = "なだれ", ["最高気温9℃以上", "降水量30mm以上", "平均風速9m/s以上"]
CONNECTIVES = ["又は", "、又は", "か", "で", "かつ", "、かつ", "、", " ", "\n"]
HEADINGS = ["①②③", ["平地 ", "山地 ", "沿岸部 "], ["平地で", "山地で", "沿岸部で"]]


def in_all_of_with(words):
    """The tree says it of the value, or of something that must hold with the value."""
    return lambda leaf: any(
        words in written(node) for node in leaf.path if isinstance(node, AllOf) or node is leaf.threshold
    )


def of_value(words):
    return lambda leaf: words in written(leaf.threshold)


# The values, the first or last of them with its modifier, and whether a value has that.
MODIFIERS = {
    "window": (WET, "24時間{}", of_value("-24h")),
    "day before": (COLD, "前日の{}", of_value("previous-day")),
    "roughly": (COLD, "おおむね{}", of_value("~")),
    "premise": (THAW, "積雪の深さ50cm以上で{}", in_all_of_with("snow-depth")),
    "station": (THAW, "津地方気象台の{}", of_value("津")),
    "zone": (COLD, "内陸部の{}", in_all_of_with("内陸部")),
    "season": (COLD, "冬期:{}", lambda leaf: leaf.seasons),
    "closing station": (THAW, "{}(津地方気象台)", of_value("津")),
    "closing zone": (COLD, "{}(内陸部)", in_all_of_with("内陸部")),
    "closing season": (COLD, "{}(冬期)", lambda leaf: leaf.seasons),
    "closing duration": (COLD, "{} の日が3日続く", lambda leaf: leaf.persistence),
}


def cells(values):
    yield from (word.join(values) for word in CONNECTIVES)
    for headings, gap in product(HEADINGS, [" ", "、", "又は"]):
        yield gap.join(map("".join, zip(headings, values, strict=False)))


@pytest.mark.parametrize("name", MODIFIERS)
def test_a_modifier_at_the_edge_is_for_every_value_or_the_cell_is_not_read(name):
    (row, values), form, has = MODIFIERS[name]
    for count in range(2, len(values) + 1):
        plain = values[:count]
        assert tree(row, "又は".join(plain))
        place = count - 1 if name.startswith("closing") else 0
        assert all(map(has, leaves_in_context(tree(row, form.format(plain[place])))))
        for text in cells([*plain[:place], form.format(plain[place]), *plain[place + 1 :]]):
            try:
                condition = tree(row, text)
            except NotUnderstood:
                continue
            assert all(map(has, leaves_in_context(condition))), text
