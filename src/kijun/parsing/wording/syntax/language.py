"""A lexicon and a grammar together, which turn a spelling into tokens and tokens into outlines."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from kijun.errors import NotUnderstood
from kijun.parsing.wording.lexicon import Lexeme, lexemes
from kijun.parsing.wording.syntax.builders import SPAN, Grammar
from kijun.parsing.wording.syntax.chart import MAX_PARSES, Parse, ParseChart, first_states
from kijun.parsing.wording.syntax.grammar import grammar
from kijun.parsing.wording.tokens import UNKNOWN, Lexicon, Span, Token
from kijun.parsing.wording.unknown_words import quoted_unknown_words

MAX_WORDS = 150

# The type of a token that stands for words which the grammar does not fit. Only partial.py makes one.
UNREAD = "UNREAD"


class _BuildStep(NamedTuple):
    """The call of a builder for one node of a parse, worked out once for each sequence of token types.

    A child is a token's index or another step. The node covers the tokens from `first` to `last`.
    """

    build: Callable[..., object]
    absent: dict[str, None]
    singles: dict[str, "_BuildStep | int"]
    lists: dict[str, list["_BuildStep | int"]]
    takes_span: bool
    first: int
    last: int


class Language:
    """The words and rules that cells are read with. Raises GrammarMistake if they do not agree."""

    def __init__(self, words: Iterable[Lexeme], rules: Grammar) -> None:
        self.lexicon = Lexicon(words)
        self.token_types = {*self.lexicon.types, UNREAD}
        self.states = first_states(rules.compile(self.token_types, goals=("cell", "note")))
        self._productions = {name: (each, each.parameters) for name, each in rules.productions.items()}
        self._parse = lru_cache(maxsize=8192)(self._find_parses)

    def fits(self, tokens: Sequence[Token], goal: str) -> bool:
        """Whether tokens of these types make up the rule named `goal`, whatever their values are."""
        types = tuple(token.type for token in tokens)
        return 0 < len(types) <= MAX_WORDS and UNKNOWN not in types and bool(self._parse(types, goal)[0])

    def read(self, tokens: Sequence[Token], goal: str) -> list[Any]:
        """What the builders make of each way in which the tokens make up `goal`. There is at least one."""
        if len(tokens) > MAX_WORDS:
            raise NotUnderstood(f"The text has more than {MAX_WORDS} words.")
        types = tuple(token.type for token in tokens)
        if UNKNOWN in types:
            raise NotUnderstood(f"There are unknown words at {quoted_unknown_words(tokens)}.")
        steps, reached = self._parse(types, goal)
        if len(steps) > MAX_PARSES:
            raise NotUnderstood("The words can be grouped in too many ways.")
        if not steps and reached == len(tokens):
            raise NotUnderstood(f"The text ends too soon, after {Span(tokens[-4:])}.")
        if not steps:
            raise NotUnderstood(f"There are unexpected words at {Span(tokens[reached:][:4])}.")
        for token in tokens:
            if token.problem:
                raise NotUnderstood(token.problem)
        return [_run(step, tokens) for step in steps]

    def _find_parses(self, types: tuple[str, ...], goal: str) -> tuple[list[_BuildStep], int]:
        chart = ParseChart(self.states, types)
        return [self._plan(parse, types) for parse in chart.parses(goal)], chart.reached

    def _plan(self, parse: Parse, types: tuple[str, ...]) -> _BuildStep:
        name, children = parse
        production, parameters = self._productions[name]
        singles: dict[str, _BuildStep | int] = {}
        lists: dict[str, list[_BuildStep | int]] = {each: [] for each in parameters if parameters[each]}
        covered: list[int] = []
        for child in children:
            step: _BuildStep | int
            if isinstance(child, int):
                symbol, step = types[child], child
                covered.append(child)
            else:
                symbol, step = self._productions[child[0]][0].text.partition(":")[0], self._plan(child, types)
                covered += (step.first, step.last)
            parameter = production.parameter_of(symbol)
            if symbol in production.filler:
                continue
            if parameter in lists:
                lists[parameter].append(step)
            else:
                singles[parameter] = step
        absent = dict.fromkeys(parameters.keys() - singles.keys() - lists.keys())
        return _BuildStep(
            production.build, absent, singles, lists, SPAN in parameters, covered[0], covered[-1]
        )


def _run(step: _BuildStep | int, tokens: Sequence[Token]) -> Any:
    if isinstance(step, int):
        return tokens[step]
    arguments: dict[str, object] = dict(step.absent)
    for name, child in step.singles.items():
        arguments[name] = _run(child, tokens)
    for name, children in step.lists.items():
        arguments[name] = [_run(child, tokens) for child in children]
    if step.takes_span:
        arguments[SPAN] = Span(tokens[step.first : step.last + 1])
    return step.build(**arguments)


@cache
def jma_language() -> Language:
    """The language of JMA's tables, as far as Kijun knows it."""
    return Language(lexemes(), grammar)
