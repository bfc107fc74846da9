"""Ties each rule of the grammar to the one function that builds its result, so that no word can be dropped.

A rule is written in Lark's notation. Its builder gets each child as the parameter of the same name:

    @grammar.rule("length: ABOUT? DAYS COMMA?", filler="COMMA")
    def length(about: Token | None, days: Token) -> Persistence: ...

A token arrives as a Token, and a rule as whatever its own builder returned. A child that is absent is None,
and a parameter that is annotated as a list gets all of its children in order. A parameter named `span` gets
the Span of the whole match. A keyword such as `particles="DE NI"` sends several symbols to one parameter.

Every symbol that a rule can match must have a parameter, or be declared as `filler`: a token that adds
nothing to what the rule itself says. This is checked when the grammar is compiled, before any cell is read.
"""

import dis
import inspect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar, get_origin

from lark import Lark
from lark.exceptions import GrammarError as LarkGrammarError
from lark.grammar import Rule

_F = TypeVar("_F", bound=Callable[..., object])

SPAN = "span"


class GrammarMistake(Exception):
    """The lexicon, the grammar and the builders do not agree.

    This is a fault of the code, never of a cell.
    """


@dataclass(frozen=True)
class Production:
    """A rule with its builder. `groups` gives the parameter of any symbol that is not named after it."""

    text: str
    build: Callable[..., object]
    filler: frozenset[str]
    groups: Mapping[str, str]

    @property
    def name(self) -> str:
        return self.build.__name__

    @property
    def parameters(self) -> dict[str, bool]:
        """The builder's parameters, each with whether it takes a list."""
        found = inspect.signature(self.build).parameters
        return {name: get_origin(each.annotation) is list for name, each in found.items()}

    def parameter_of(self, symbol: str) -> str:
        return self.groups.get(symbol, symbol.lower())


@dataclass
class Grammar:
    """Rules with their builders, and fragments, which are shorthand for use within rules."""

    productions: dict[str, Production] = field(default_factory=dict)
    fragments: list[str] = field(default_factory=list)

    def rule(self, text: str, *, filler: str = "", **groups: str) -> Callable[[_F], _F]:
        """Registers the decorated function as a rule's builder. Rules with one name are alternatives."""
        parameters = {symbol: name for name, symbols in groups.items() for symbol in symbols.split()}

        def register(build: _F) -> _F:
            if build.__name__ in self.productions:
                raise GrammarMistake(f"Two builders are named {build.__name__}.")
            self.productions[build.__name__] = Production(text, build, frozenset(filler.split()), parameters)
            return build

        return register

    def fragment(self, text: str) -> None:
        """Adds shorthand, whose name starts with _. Its children become those of the rule that uses it."""
        self.fragments.append(text)

    def copy(self) -> "Grammar":
        return Grammar(dict(self.productions), list(self.fragments))

    def in_lark(self, token_types: Iterable[str]) -> str:
        """The grammar as Lark's source text. Each alternative is named after its builder."""
        alternatives = defaultdict(list)
        for production in self.productions.values():
            name, _, pattern = production.text.partition(":")
            alternatives[name].append(f"({pattern}) -> {production.name}")
        rules = [f"{name}: {' | '.join(patterns)}" for name, patterns in alternatives.items()]
        return "\n".join([*rules, *self.fragments, f"%declare {' '.join(sorted(token_types))}"])

    def compile(self, token_types: set[str], goals: Sequence[str]) -> list[Rule]:
        """The rules in plain form. Raises GrammarMistake unless every word is sure to be accounted for."""
        try:
            rules: list[Rule] = Lark(
                self.in_lark(token_types),
                start=list(goals),
                parser=None,
                lexer="basic",
                maybe_placeholders=False,
            ).rules
        except LarkGrammarError as error:
            raise GrammarMistake(str(error)) from error
        if unused := token_types - {symbol.name for rule in rules for symbol in rule.expansion}:
            raise GrammarMistake(f"No rule of the grammar uses {', '.join(sorted(unused))}.")
        expansions = defaultdict(list)
        for rule in rules:
            expansions[str(rule.alias or rule.origin.name)].append(
                [str(each.name) for each in rule.expansion]
            )
        if unbuilt := [name for name in expansions if name[0] != "_" and name not in self.productions]:
            raise GrammarMistake(f"The rule {unbuilt[0]} has no builder.")
        for production in self.productions.values():
            if not production.filler <= token_types:
                raise GrammarMistake(f"The filler of {production.name} must be types of tokens.")
            _check(production, _most_children(production, production.name, expansions))
        return rules


def _most_children(
    production: Production, name: str, expansions: Mapping[str, list[list[str]]]
) -> Counter[str]:
    """The most children that each parameter can get from a rule or fragment.

    Above one, the count is rough.
    """
    most: Counter[str] = Counter()
    for symbols in expansions[name]:
        found: Counter[str] = Counter()
        for symbol in symbols:
            if symbol == name and name.startswith("_"):
                continue
            if symbol.startswith("_"):
                found += _most_children(production, symbol, expansions)
            elif symbol not in production.filler:
                found[production.parameter_of(symbol)] += 1
        most |= found
    # Lark writes x+ and x* as fragments that contain themselves.
    repeats = any(name in symbols for symbols in expansions[name]) and name.startswith("_")
    return most + most if repeats else most


def _check(production: Production, children: Counter[str]) -> None:
    parameters = production.parameters
    builder = f"The builder {production.name} of the rule 「{production.text}」"
    for name, most in children.items():
        if name not in parameters:
            raise GrammarMistake(f"{builder} would drop `{name}`. Add a parameter, or declare it as filler.")
        if most > 1 and not parameters[name]:
            raise GrammarMistake(f"{builder} takes one `{name}`, but the rule can match several.")
    used = _names_read_by(production.build)
    for name in parameters:
        if name != SPAN and name not in children:
            raise GrammarMistake(f"{builder} takes `{name}`, which the rule can never match.")
        if name not in used:
            raise GrammarMistake(f"{builder} takes `{name}` and does not use it.")


def _names_read_by(function: Callable[..., object]) -> set[str]:
    """The local names that a function reads, or that a comprehension within it does."""
    names = set(function.__code__.co_cellvars)
    for instruction in dis.get_instructions(function):
        if "LOAD_FAST" in instruction.opname:
            # From Python 3.13, one instruction may load two names.
            loaded = instruction.argval
            names.update(loaded if isinstance(loaded, tuple) else [loaded])
    return names
