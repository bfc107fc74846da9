"""Our parser against Lark's Earley parser, on the same grammar."""

from functools import cache
from itertools import product

import pytest
from lark import Lark, Token, Tree, UnexpectedInput
from lark.lexer import Lexer

from kijun.parsing.wording import tokens_of
from kijun.parsing.wording.syntax.chart import MAX_PARSES, ParseChart, first_states
from kijun.parsing.wording.syntax.grammar import grammar
from kijun.parsing.wording.syntax.language import jma_language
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
        grammar.in_lark(jma_language().token_types),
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
    types = [token.type for token in tokens_of(text)]
    try:
        expected = set(shapes(earley().parse(" ".join(types))))
    except UnexpectedInput:
        expected = set()
    assert set(ParseChart(jma_language().states, types).parses("cell")) == expected


def test_the_chart_finds_every_parse_of_an_ambiguous_text_up_to_a_limit():
    rules = first_states(
        Lark("sum: part+\npart: A | A A\n%declare A", start="sum", parser=None, lexer="basic").rules
    )
    assert len(set(ParseChart(rules, ["A"] * 5).parses("sum"))) == 8
    assert len(ParseChart(rules, ["A"] * 100).parses("sum")) == MAX_PARSES + 1
