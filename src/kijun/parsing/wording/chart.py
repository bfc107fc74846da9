"""Finds every parse of a sequence of word types under a grammar that Lark has compiled.

Lark's own Earley parser gives the same parses, and the tests hold this one to it. But it is far too slow
for a country's tables, and takes exponential time to list the parses of an ambiguous text.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeAlias

from lark.grammar import Rule

MAX_PARSES = 16

# A rule's name and its parts. A word is its index.
Shape: TypeAlias = tuple[str, "_Parts"]
_Parts: TypeAlias = tuple["Shape | int", ...]


@dataclass(eq=False)
class _State:
    """A place in a rule's alternatives, which share their common beginnings.

    An edge is a symbol. `name` is set where an alternative ends.
    """

    edges: dict[str, "_State"] = field(default_factory=dict)
    name: str = ""


class Grammar:
    """No rule may match nothing, and only a repetition may begin with itself."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.starts: dict[str, _State] = {}
        for rule in rules:
            state = self.starts.setdefault(str(rule.origin.name), _State())
            for symbol in rule.expansion:
                state = state.edges.setdefault(str(symbol.name), _State())
            state.name = str(rule.alias or rule.origin.name)


class Chart:
    """`reached` is the index of the first word that no attempt has got past."""

    def __init__(self, grammar: Grammar, types: Sequence[str]) -> None:
        self._starts = grammar.starts
        self._types = [*types, ""]
        self._known: dict[tuple[str, int], dict[int, list[_Parts]]] = {}
        self.reached = 0

    def parses(self, rule: str) -> list[Shape]:
        """The parses of all the words, or MAX_PARSES + 1 of them if there are more."""
        found = self._matches(rule, 0).get(len(self._types) - 1, [])
        return [shape for (shape,) in found if not isinstance(shape, int)]

    def _matches(self, rule: str, start: int) -> dict[int, list[_Parts]]:
        """What the rule adds to its parent's parts, for each place at which it can end."""
        if (rule, start) in self._known:
            return self._known[rule, start]
        matches: dict[int, list[_Parts]] = {}
        pending: dict[int, dict[_State, list[_Parts]]] = defaultdict(lambda: defaultdict(list))
        pending[start][self._starts[rule]].append(())
        again = self._starts[rule].edges.get(rule)
        while pending:
            place = min(pending)
            states = pending.pop(place)
            ended = [
                parts if rule.startswith("_") else ((state.name, parts),)
                for state, found in states.items()
                if state.name
                for parts in found
            ]
            if ended:
                matches[place] = ended[: MAX_PARSES + 1]
                if again:
                    states[again] = matches[place]
            for state, found in states.items():
                for symbol, after in state.edges.items():
                    if symbol == self._types[place]:
                        self.reached = max(self.reached, place + 1)
                        steps: dict[int, list[_Parts]] = {place + 1: [(place,)]}
                    elif symbol in self._starts and (symbol, place) != (rule, start):
                        steps = self._matches(symbol, place)
                    else:
                        continue
                    for end, tails in steps.items():
                        target = pending[end][after]
                        longer = (head + tail for head in found for tail in tails)
                        target += islice(longer, MAX_PARSES + 1 - len(target))
        self._known[rule, start] = matches
        return matches
