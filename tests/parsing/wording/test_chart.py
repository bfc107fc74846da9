"""Our parser against Lark's Earley parser, on the same grammar."""

from functools import cache
from itertools import product

import pytest
from lark import Lark, Token, Tree, UnexpectedInput
from lark.lexer import Lexer

from kijun.parsing.wording.chart import MAX_PARSES, Chart, Grammar
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.syntax import grammar
from kijun.parsing.wording.words import cut, grammar_text
from tests.parsing.wording.notation import cases

SAMPLE = [case["wording"] for name in ("constructed.tsv", "refused.tsv") for case in cases(name)[::15]]

pytestmark = pytest.mark.slow


class Given(Lexer):
    def __init__(self, _configuration):
        pass

    def lex(self, types):
        return (Token(name, str(index)) for index, name in enumerate(types.split()))


@cache
def earley():
    return Lark(
        grammar_text(),
        start="cell",
        lexer=Given,
        ambiguity="explicit",
        maybe_placeholders=False,
        keep_all_tokens=True,
    )


def shapes(tree):
    if not isinstance(tree, Tree):
        return [int(tree)]
    if tree.data == "_ambig":
        return [shape for child in tree.children for shape in shapes(child)]
    return [(str(tree.data), parts) for parts in product(*map(shapes, tree.children))]


@pytest.mark.parametrize("text", SAMPLE, ids=range(len(SAMPLE)))
def test_the_chart_finds_what_earley_finds(text):
    types = [word.type or "UNKNOWN" for word in cut(spellings(text)[0])]
    try:
        expected = set(shapes(earley().parse(" ".join(types))))
    except UnexpectedInput:
        expected = set()
    assert set(Chart(grammar(), types).parses("cell")) == expected


def test_the_chart_finds_every_parse_of_an_ambiguous_text_up_to_a_limit():
    rules = Grammar(
        Lark("sum: part+\npart: A | A A\n%declare A", start="sum", parser=None, lexer="basic").rules
    )
    assert len(set(Chart(rules, ["A"] * 5).parses("sum"))) == 8
    assert len(Chart(rules, ["A"] * 100).parses("sum")) == MAX_PARSES + 1
