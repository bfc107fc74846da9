"""The pieces of an outline that the scope rules reason about: sections, operands and pairs of siblings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias

from kijun.model.conditions import (
    AllOf,
    Comparator,
    Condition,
    Season,
    Threshold,
    Unread,
    is_floor,
    leaves,
    thresholds,
    walk,
)
from kijun.parsing.wording.lowering import Scoped, zone_of
from kijun.parsing.wording.outline import Connective, Measured, Modifier, Sort, Statement
from kijun.parsing.wording.quantities import is_judgement, is_premise, quantities

# How siblings are related: all must hold, any may hold, or the later ones are exceptions to the first.
Relation: TypeAlias = Literal["and", "or", "except"]


class OutlineSection(NamedTuple):
    """A heading, and the statements up to the next heading of its list. The first has lost that prefix."""

    heading: Modifier
    statements: list[Statement]

    @property
    def sentence(self) -> list[Statement]:
        """The statements before any inner heading."""
        return list(takewhile(lambda each: not each.has_heading, self.statements))

    @property
    def closing_run(self) -> list[Statement]:
        """The statements from the last inner heading on, or all of them if there is none."""
        starts = [index for index, each in enumerate(self.statements) if each.has_heading]
        return self.statements[max(starts, default=0) :]

    @property
    def lasts(self) -> bool:
        return any(each.lasts for each in self.statements)


@dataclass(frozen=True)
class Surroundings:
    """What a statement inherits from the headings over it.

    `end` is where its innermost section ends, and `list_starts` where each list around it starts, innermost
    first. `subjects` are named once before a list, and `comparator` is written once after it.
    """

    end: int
    list_starts: tuple[int, ...] = (0,)
    seasons: tuple[Season, ...] = ()
    subjects: tuple[Measured, ...] = ()
    from_normal: bool = False
    comparator: Comparator | None = None


@dataclass(eq=False)
class Operand:
    """A part that is already settled, and that is about to be joined to others.

    It keeps the statements that it was read from, the connective before them, and its heading if it is a
    section of a list.
    """

    scoped: Scoped
    connective: Connective
    statements: Sequence[Statement]
    heading: Modifier | None = None

    @property
    def condition(self) -> Condition:
        return self.scoped.condition

    @property
    def first(self) -> Statement:
        return self.statements[0]

    @property
    def last(self) -> Statement:
        return self.statements[-1]

    @cached_property
    def limits(self) -> list[Threshold]:
        return thresholds(self.condition)

    @property
    def quantities(self) -> set[str]:
        return quantities(self.condition)

    @property
    def measurements(self) -> set[tuple[str, int | None, str, tuple[str, ...]]]:
        """What its values measure: each a quantity, a window, a zone and stations."""
        return {(each.quantity, each.window_hours, each.zone, each.stations) for each in self.limits}

    @property
    def requirements(self) -> tuple[Condition, ...]:
        """The conditions that must all hold for it to hold."""
        return self.condition.operands if isinstance(self.condition, AllOf) else (self.condition,)

    @property
    def is_premise(self) -> bool:
        return is_premise(self.condition)

    @property
    def is_judgement(self) -> bool:
        return is_judgement(self.condition)

    @property
    def lasts(self) -> bool:
        return any(each.lasts for each in self.statements)

    def is_under(self, *sorts: Sort) -> bool:
        """Whether it is a section with a heading of one of these sorts."""
        return self.heading is not None and self.heading.sort in sorts

    def prefixes(self, sort: Sort) -> list[Modifier]:
        return [prefix for each in self.statements for prefix in each.prefixes if prefix.sort is sort]

    def labels(self, sort: Sort) -> list[Modifier]:
        return [label for each in self.statements for label in each.term.labels if label.sort is sort]

    def lacks(self, sort: Sort) -> bool:
        """Whether it could take a season, a zone or a station, because it has none of its own."""
        if sort is Sort.STATION:
            return not all(limit.stations for limit in self.limits)
        has_own = any(zone_of(node) if sort is Sort.ZONE else node.seasons for node in walk(self.condition))
        return not (has_own or isinstance(self.condition, Unread))


def merged(scoped: Scoped, operands: Sequence[Operand]) -> Operand:
    """One operand in the place of several neighbours, which `scoped` joins."""
    return Operand(scoped, operands[0].connective, [each for part in operands for each in part.statements])


@dataclass(eq=False)
class SiblingPair:
    """Two operands of one group. `one` may have something that is meant for `other` too.

    `is_forward` says that `other` comes later, and `is_last` that no sibling after `one` has a value.
    """

    relation: Relation
    one: Operand
    other: Operand
    is_forward: bool
    is_last: bool

    @cached_property
    def limits(self) -> list[tuple[Threshold, Threshold]]:
        """Each threshold of `one` with each threshold of `other`."""
        return [(own, theirs) for own in self.one.limits for theirs in self.other.limits]

    @cached_property
    def like_limits(self) -> list[tuple[Threshold, Threshold]]:
        """Those of the pairs that limit the same thing from the same side."""
        return [
            (own, theirs)
            for own, theirs in self.limits
            if (own.quantity, own.window_hours) == (theirs.quantity, theirs.window_hours)
            and is_floor(own) == is_floor(theirs)
        ]


def topics(node: Condition) -> set[str]:
    """What a condition is about: its quantities, and any of "premise", "judgement" and "clause"."""
    return {_topic(leaf) for leaf in leaves(node)}


def _topic(leaf: Condition) -> str:
    if is_premise(leaf):
        return "premise"
    if is_judgement(leaf):
        return "judgement"
    return leaf.quantity if isinstance(leaf, Threshold) else "clause"


def is_one_clause(statements: Sequence[Statement]) -> bool:
    """Whether some statements are one clause, such as 雪を伴う, and no more."""
    return len(statements) == 1 and not statements[0].prefixes and statements[0].clause is not None


def are_of_places(statements: Sequence[Statement]) -> bool:
    """Whether each of some statements starts with a zone or a station."""
    return all(each.starts_with(Sort.ZONE, Sort.STATION) for each in statements)
