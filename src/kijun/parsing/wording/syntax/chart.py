"""Finds every parse of a sequence of token types, under a grammar that Lark has compiled.

Lark's own Earley parser gives the same parses, and the tests hold this one to it. But that is far too slow
for a country's tables, and takes exponential time to list the parses of an ambiguous text.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeAlias

from lark.grammar import Rule

MAX_PARSES = 16

# A parse is the name of the rule that matched, and its children. A token is given by its index.
Parse: TypeAlias = tuple[str, "_Children"]
_Children: TypeAlias = tuple["Parse | int", ...]
# The ways in which a symbol matches from one place, by the place where they end.
_Matches: TypeAlias = dict[int, list[_Children]]


@dataclass(eq=False)
class RuleState:
    """A point part of the way through a rule. Alternatives that begin alike share their states.

    `edges` gives the state that each symbol leads to. `name` is set where an alternative ends. The first
    state of a rule has `openers`, the types of token that the rule can begin with.
    """

    edges: dict[str, "RuleState"] = field(default_factory=dict)
    name: str = ""
    openers: frozenset[str] = frozenset()


def first_states(rules: Iterable[Rule]) -> dict[str, RuleState]:
    """Where each rule starts. No rule may match nothing, and only a repetition may begin with itself."""
    starts: dict[str, RuleState] = {}
    for rule in rules:
        state = starts.setdefault(str(rule.origin.name), RuleState())
        for symbol in rule.expansion:
            state = state.edges.setdefault(str(symbol.name), RuleState())
        state.name = str(rule.alias or rule.origin.name)
    for name, state in starts.items():
        state.openers = _openers(name, starts)
    return starts


def _openers(symbol: str, starts: dict[str, RuleState]) -> frozenset[str]:
    if symbol not in starts:
        return frozenset([symbol])
    firsts = starts[symbol].edges.keys() - {symbol}
    return frozenset(opener for first in firsts for opener in _openers(first, starts))


class ParseChart:
    """Parses one sequence of types, and remembers what each rule matched from each place.

    Afterwards `reached` is the index of the first token that no attempt got past.
    """

    def __init__(self, starts: dict[str, RuleState], types: Sequence[str]) -> None:
        self._starts = starts
        self._types = [*types, ""]
        self._known: dict[tuple[str, int], _Matches] = {}
        self.reached = 0

    def parses(self, rule: str) -> list[Parse]:
        """The parses of all the tokens, or MAX_PARSES + 1 of them if there are more."""
        found = self._matches(rule, 0).get(len(self._types) - 1, [])
        return [parse for (parse,) in found if not isinstance(parse, int)]

    def _matches(self, rule: str, start: int) -> _Matches:
        """What the rule adds to its parent's children. One whose name starts with _ adds its own children."""
        if (rule, start) in self._known:
            return self._known[rule, start]
        matches: _Matches = {}
        # For each place in the text, the states that have got there, and the children found on the way.
        pending: dict[int, dict[RuleState, list[_Children]]] = defaultdict(lambda: defaultdict(list))
        pending[start][self._starts[rule]].append(())
        after_repeat = self._starts[rule].edges.get(rule)
        while pending:
            place = min(pending)
            states = pending.pop(place)
            if ended := _ended(rule, states):
                matches[place] = ended
                if after_repeat:
                    states[after_repeat] = ended
            token = self._types[place]
            for state, found in states.items():
                for symbol, after in state.edges.items():
                    inner = self._starts.get(symbol)
                    if symbol == token:
                        self.reached = max(self.reached, place + 1)
                        _extend(pending[place + 1][after], found, [(place,)])
                    elif inner and token in inner.openers and (symbol, place) != (rule, start):
                        for end, tails in self._matches(symbol, place).items():
                            _extend(pending[end][after], found, tails)
        self._known[rule, start] = matches
        return matches


def _ended(rule: str, states: dict[RuleState, list[_Children]]) -> list[_Children]:
    """The matches of those states that are the end of one of the rule's alternatives."""
    ended: list[_Children] = [
        children if rule.startswith("_") else ((state.name, children),)
        for state, found in states.items()
        if state.name
        for children in found
    ]
    return ended[: MAX_PARSES + 1]


def _extend(target: list[_Children], heads: list[_Children], tails: list[_Children]) -> None:
    """Adds each head with each tail to `target`, until it has more than anyone will use."""
    longer = (head + tail for head in heads for tail in tails)
    target += islice(longer, MAX_PARSES + 1 - len(target))
