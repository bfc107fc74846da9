"""Our parser against Lark's Earley parser, on the same grammar."""

from functools import cache
from itertools import product

import pytest
from lark import Lark, Token, Tree, UnexpectedInput
from lark.lexer import Lexer

from kijun.parsing.wording.chart import Chart
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.syntax import cut, grammar, grammar_text
from tests.parsing.wording.notation import cases

AMBIGUOUS = ["3℃(気温)3℃(気温)3℃", "降雨あり次のいずれか 1 降雨 2 降雨あり次のいずれか 1 好天 2 降雨 3 好天"]
SAMPLE = [case["wording"] for name in ("constructed.tsv", "refused.tsv") for case in cases(name)[::9]]


class Given(Lexer):
    def __init__(self, _configuration):
        pass

    def lex(self, types):
        return (Token(name, str(index)) for index, name in enumerate(types.split()))


@cache
def earley():
    return Lark(grammar_text(), start="cell", lexer=Given, ambiguity="explicit", maybe_placeholders=False)


def shapes(tree):
    if not isinstance(tree, Tree):
        return [int(tree)]
    if tree.data == "_ambig":
        return [shape for child in tree.children for shape in shapes(child)]
    return [(str(tree.data), parts) for parts in product(*map(shapes, tree.children))]


@pytest.mark.parametrize("text", AMBIGUOUS + SAMPLE, ids=range(len(AMBIGUOUS + SAMPLE)))
def test_the_chart_finds_what_earley_finds(text):
    types = [word.type or "UNKNOWN" for word in cut(spellings(text)[0].text)]
    try:
        expected = set(shapes(earley().parse(" ".join(types))))
    except UnexpectedInput:
        expected = set()
    assert set(Chart(grammar(), types).parses("cell")) == expected
    assert len(expected) > 1 or text not in AMBIGUOUS
