"""The meaning of a criterion, as a tree.

`AllOf` and `AnyOf` join five kinds of leaf: `Threshold`, `AnnexReference`, `Qualitative`, `KindReference`
and `Unread`. 「最小湿度35%で実効湿度65%」, for example, is an `AllOf` of two thresholds. The wording
parser makes these trees, `kijun.rdf.conditions` publishes them, and `kijun.check` evaluates them.

Use `walk` or `leaves` to look through a tree, and `map_leaves` to make a changed copy of one.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import TypeAlias

MonthDay: TypeAlias = tuple[int, int]


class Comparator(StrEnum):
    """How a value is compared with a threshold. Each value is the local name in the ontology."""

    AT_LEAST = "atLeast"
    AT_MOST = "atMost"
    ABOVE = "above"
    BELOW = "below"


@dataclass(frozen=True)
class Season:
    """A part of the year: a name (夏期, 晩霜期), dates, or both. Dates are inclusive and may wrap the year.

    A bound that JMA does not give is None: 11月30日までの早霜 has a name and an end, and no start.
    `approximate` dates hold only as a rule (原則として) or roughly (頃).
    """

    name: str = ""
    start: MonthDay | None = None
    end: MonthDay | None = None
    approximate: bool = False


@dataclass(frozen=True)
class Persistence:
    """How long a condition must last: at least `days` or `hours`, then `further_days` more as a forecast.

    `vague_word` is JMA's word where it gives no number (数日, 数時間, 継続). `uncertain` says that the
    duration is written after a later condition of the same list, and that it may or may not apply to this
    one too.
    """

    days: int | None = None
    hours: int | None = None
    further_days: int | None = None
    vague_word: str = ""
    approximate: bool = False
    uncertain: bool = False


@dataclass(frozen=True)
class LeadTime:
    """How long before the value is reached JMA issues the warning.

    2時間先までに is a maximum, 6時間前までに a minimum, and 3~6時間先に both.
    """

    min_hours: int | None = None
    max_hours: int | None = None
    approximate: bool = False


@dataclass(frozen=True, kw_only=True)
class Node:
    """What any node of the tree can carry.

    If there are `seasons`, the node holds only during one of them. `remark` is a comment of JMA's that has
    no number and does not change the logic.
    """

    seasons: tuple[Season, ...] = ()
    persistence: Persistence | None = None
    remark: str = ""


@dataclass(frozen=True)
class Threshold(Node):
    """A quantity, by its notation, compared with a value in that quantity's unit.

    `vague_to` is the far end of a vague range: 平年より4~5℃以上低い is at most -4, vague to -5.
    `stations` say where the quantity is measured. Each of `exceptions` replaces this threshold in its own
    zone or at its own stations (ただし、根室 15m/s). 0℃付近 is two approximate thresholds, at least and at
    most 0, and both are `near`.
    """

    quantity: str
    comparator: Comparator
    value: Decimal
    window_hours: int | None = None
    zone: str = ""
    stations: tuple[str, ...] = ()
    approximate: bool = False
    vague_to: Decimal | None = None
    exceptions: tuple["Threshold", ...] = ()
    near: bool = False

    def __post_init__(self) -> None:
        # Stations are a set: their order in a footnote means nothing.
        object.__setattr__(self, "stations", tuple(sorted(set(self.stations))))


@dataclass(frozen=True)
class AnnexReference(Node):
    """Holds when a value that is given in an annex (別紙), such as "1-1", is reached.

    - `quantities` are the notations of what is compared, sorted.
    - `value_of` is the code of the warning kind whose value is used, which need not be the criterion's own
      kind. It is empty for 別紙3, which lists rivers.
    - `within` is the annex that lists the cells where the value applies.
    - `min_cells` is how many 1 km cells must reach the value together. `approximate` says that JMA writes
      おおむね ("roughly") before that count.
    """

    annex: str
    quantities: tuple[str, ...] = ()
    value_of: str = ""
    within: str = ""
    min_cells: int | None = None
    approximate: bool = False
    lead_time: LeadTime | None = None


@dataclass(frozen=True)
class Qualitative(Node):
    """A clause with no number, which a forecaster judges (かなりの降雨)."""

    phrase: str
    zone: str = ""


@dataclass(frozen=True)
class KindReference(Node):
    """Holds while the same table's criteria for any of these warning kinds hold. Codes are sorted."""

    kinds: tuple[str, ...]


@dataclass(frozen=True)
class Unread(Node):
    """An item or line that was not understood, in JMA's words. Only a partial condition has one."""

    text: str


@dataclass(frozen=True)
class AllOf(Node):
    """Holds when every operand does."""

    operands: tuple["Condition", ...]


@dataclass(frozen=True)
class AnyOf(Node):
    """Holds when at least one operand does."""

    operands: tuple["Condition", ...]


Condition: TypeAlias = Threshold | AnnexReference | Qualitative | KindReference | Unread | AllOf | AnyOf


def below(condition: Condition) -> tuple[Condition, ...]:
    """A condition's operands, or a threshold's exceptions."""
    if isinstance(condition, Threshold):
        return condition.exceptions
    return condition.operands if isinstance(condition, (AllOf, AnyOf)) else ()


def walk(condition: Condition) -> Iterator[Condition]:
    """Every node of a tree in reading order, exceptions included."""
    yield condition
    for child in below(condition):
        yield from walk(child)


def map_leaves(condition: Condition, change: Callable[[Condition], Condition]) -> Condition:
    """Returns a copy of a tree in which every leaf is replaced by `change(leaf)`.

    The all-of and any-of nodes keep their order, seasons, persistence and remark. A threshold is one leaf
    together with its exceptions, so `change` decides what becomes of those.

    >>> tree = AnyOf((Qualitative("着氷"), Qualitative("着雪")))
    >>> at_sea = map_leaves(tree, lambda leaf: replace(leaf, zone="海上"))
    >>> [leaf.zone for leaf in leaves(at_sea)]
    ['海上', '海上']
    """
    if isinstance(condition, AllOf | AnyOf):
        operands = tuple(map_leaves(operand, change) for operand in condition.operands)
        return replace(condition, operands=operands)
    return change(condition)


def canonical(value: Decimal) -> str:
    """A number as the store writes it (6.0 is 6), so that files and endpoint agree."""
    return "0" if value == 0 else format(value.normalize(), "f")


def leaves(node: Condition) -> list[Condition]:
    """The leaves in reading order, without exceptions."""
    if isinstance(node, AllOf | AnyOf):
        return [leaf for operand in node.operands for leaf in leaves(operand)]
    return [node]


def thresholds(node: Condition) -> list[Threshold]:
    """The leaves that are thresholds, in reading order and without exceptions."""
    return [leaf for leaf in leaves(node) if isinstance(leaf, Threshold)]


def is_floor(limit: Threshold) -> bool:
    """Whether a threshold is met by high values (as for wind), and not by low ones (as for visibility)."""
    return limit.comparator in (Comparator.AT_LEAST, Comparator.ABOVE)
