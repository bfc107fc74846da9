"""Synthetic cells, written from a known meaning in JMA's word orders: each is read as that, or not at all.

A meaning is a set of cases, of which any will do. A case is a set of facts that must all hold.
"""

import random
from collections import Counter
from itertools import product
from typing import NamedTuple

import pytest

from kijun.model.conditions import AllOf, AnyOf, Qualitative
from kijun.parsing.wording import NotUnderstood
from tests.parsing.wording.notation import SIGNS, tree

pytestmark = pytest.mark.slow


class Fact(NamedTuple):
    quantity: str
    sign: str = ""
    value: int = 0
    season: str = ""
    place: str = ""
    days: int | None = None


SEASONS = [{"夏期": "夏期", "冬季": "冬期"}, {"4~9月": "4-9", "10月~翌年3月": "10-3"}]
STATIONS = ["松江地方気象台", "浜田特別地域気象観測所", "赤名(アメダス)"]
WATERS = [["陸上", "海上"], ["陸上", "東京湾", "相模灘"], ["外海", "内海"]]
GROUNDS = [["平地", "山地"], ["沿岸部", "内陸部", "標高500m以上"], STATIONS]
# For each row: its sets of places, and its quantities with their words, unit, comparator and values.
ROWS = {
    "強風": (WATERS, [("mean-wind-speed", "平均風速", "m/s", ">=", range(8, 30))]),
    "風雪": (WATERS, [("mean-wind-speed", "平均風速", "m/s", ">=", range(8, 30))]),
    "濃霧": (WATERS, [("visibility", "視程", "m", "<=", range(50, 900, 50))]),
    "大雪": (GROUNDS, [("snowfall", "12時間降雪の深さ", "cm", ">=", range(5, 60))]),
    "低温": (GROUNDS, [("min-temperature", "最低気温", "℃", "<=", range(-20, 0))]),
    "乾燥": (
        GROUNDS,
        [
            ("min-humidity", "最小湿度", "%", "<=", range(20, 45)),
            ("effective-humidity", "実効湿度", "%", "<=", range(50, 75)),
        ],
    ),
}
WORDS = {">=": ["以上", ""], "<=": ["以下", ""], ">": ["を超える"], "<": ["未満", "を下回る"]}


def cases_of(node, season="", days=None):
    for each in node.seasons:
        season = each.name or f"{each.start[0]}-{each.end[0]}"
    days = node.persistence.days if node.persistence else days
    if isinstance(node, AllOf | AnyOf):
        parts = [cases_of(operand, season, days) for operand in node.operands]
        if isinstance(node, AnyOf):
            return set().union(*parts)
        return {frozenset().union(*chosen) for chosen in product(*parts)}
    if isinstance(node, Qualitative):
        return {frozenset([Fact(node.phrase)])}
    place = node.zone + "".join(node.stations)
    own = {frozenset([Fact(node.quantity, SIGNS[node.comparator], node.value, season, place, days)])}
    return own.union(*(cases_of(other, season, days) for other in node.exceptions))


class Writer:
    """One cell: a value of each quantity for each season and place, and the choices of how to word them."""

    def __init__(self, seed):
        self.random = chance = random.Random(seed)
        self.row = chance.choice(list(ROWS))
        places, self.quantities = ROWS[self.row]
        self.seasons = chance.choice([{}, *SEASONS])
        axes = [
            list(self.seasons),
            chance.choice(places) if chance.random() < 0.8 or not self.seasons else [],
        ]
        self.axes = chance.sample([axis for axis in axes if axis], k=sum(map(bool, axes)))
        self.strict = chance.random() < 0.3
        self.subject = chance.choice(["each", "first", "over"] if len(self.quantities) == 1 else ["each"])
        # What is true of every value may be written after each, or only after the last.
        self.closing = chance.random() < 0.5 and len(self.axes) == 1 and not self.seasons
        self.days = chance.choice([None, None, 3]) if self.row == "低温" else None
        self.left = len(list(product(*self.axes)))
        self.meaning = set()

    def cell(self):
        over = self.quantities[0][1] + self.random.choice([" ", "が", ":"]) if self.subject == "over" else ""
        return over + self.sections(self.axes, ())

    def sections(self, axes, labels):
        if not axes:
            return self.values(labels)
        forms = ["{0} {1}", "{0}:{1}", "{0}は{1}", "{0}で{1}", "【{0}】{1}"]
        if len(axes) == 1:
            forms += ["{1}({0})", "{0}の{1}"] if self.subject == "each" else ["{1}({0})"]
        form, gap = self.random.choice(forms), self.random.choice([" ", "\n", "、", "又は", "。"])
        return gap.join(form.format(label, self.sections(axes[1:], (*labels, label))) for label in axes[0])

    def values(self, labels):
        season = "".join(self.seasons.get(label, "") for label in labels)
        place = "".join(label for label in labels if label not in self.seasons)
        named = self.subject == "each" or (self.subject == "first" and not self.meaning)
        self.left -= 1
        is_written = not (self.closing and self.left)
        facts, texts = set(), []
        for quantity, name, unit, sign, values in self.quantities:
            sign, value = sign[0] if self.strict else sign, self.random.choice(values)
            number = str(value).replace("-", self.random.choice(["-", "氷点下", "△"]))
            facts.add(Fact(quantity, sign, value, season, place, self.days))
            texts.append(name * named + number + unit + self.random.choice(WORDS[sign]) * is_written)
        ending = "が3日以上継続" if self.days else ""
        if self.row == "風雪":
            facts.add(Fact("雪を伴う"))
            ending = " 雪を伴う"
        self.meaning.add(frozenset(facts))
        return self.random.choice(["で", " ", "かつ"]).join(texts) + ending * is_written


def test_a_generated_cell_is_read_as_it_was_meant_or_not_at_all():
    read = Counter()
    for seed in range(900):
        writer = Writer(seed)
        text = writer.cell()
        try:
            condition = tree(writer.row, text)
        except NotUnderstood:
            continue
        assert cases_of(condition) == writer.meaning, (seed, text)
        read[writer.row] += 1
    assert min(read[row] for row in ROWS) > 60, read
