"""Kleene's three-valued logic (true, false, unknown), with the reasons for each outcome carried along.

An unknown part leaves the whole unknown only if it could change the answer:

>>> all_of([Outcome(False), Outcome(None)]).truth, any_of([Outcome(False), Outcome(None)]).truth
(False, None)

`check` and `replay` build every verdict from `all_of`, `any_of` and `whichever`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

# None is "unknown".
Truth: TypeAlias = bool | None


@dataclass(frozen=True)
class Outcome:
    """Whether a condition holds, and why.

    `reasons` are the clauses that decided `truth` or left it open. `missing` names the values that could
    settle an unknown.

    A `void` outcome is false because nothing applies in that zone or cell, not because a value falls short.
    A `partial` outcome is true only by way of a cell that was read in part.
    """

    truth: Truth
    reasons: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    void: bool = False
    partial: bool = False


VOID = Outcome(False, void=True)


def agreed(truths: Iterable[Truth]) -> Truth:
    """Returns the truth that all the possibilities share, or unknown if they differ."""
    distinct = set(truths)
    return distinct.pop() if len(distinct) == 1 else None


def _merged(truth: Truth, parts: Sequence[Outcome]) -> Outcome:
    """Makes an outcome with this truth, and with the reasons and missing names of all the parts."""
    reasons = dict.fromkeys(reason for part in parts for reason in part.reasons)
    missing = dict.fromkeys(name for part in parts for name in part.missing)
    partial = truth is True and any(part.partial for part in parts)
    return Outcome(truth, tuple(reasons), tuple(missing) if truth is None else (), partial=partial)


def _combined(parts: Sequence[Outcome], decisive: bool) -> Outcome:
    """Does "and" or "or". One part with the `decisive` truth settles it: False for "and", True for "or"."""
    for truth in (decisive, None):
        if deciding := [part for part in parts if part.truth is truth]:
            return _merged(truth, deciding)
    return _merged(not decisive, parts)


def all_of(parts: Sequence[Outcome]) -> Outcome:
    """Holds if every part does. If any part does not apply to the place, neither does the whole."""
    if void := [part for part in parts if part.void]:
        return replace(_merged(False, void), void=True)
    outcome = _combined(parts, decisive=False)
    # If it is unknown, the user also wants to see the parts that already hold, so all reasons are kept.
    return _merged(None, parts) if outcome.truth is None else outcome


def any_of(parts: Sequence[Outcome]) -> Outcome:
    """Holds if at least one part does. It is void only if no part applies to the place."""
    outcome = _combined(parts, decisive=True)
    # One alternative that holds, and was read whole, is enough.
    partial = outcome.partial and all(part.partial for part in parts if part.truth)
    return replace(outcome, void=all(part.void for part in parts), partial=partial)


def whichever(possibilities: Sequence[Outcome], doubt: Outcome) -> Outcome:
    """The outcome when exactly one possibility is the case, and it is not known which.

    Where they differ it is unknown, and `doubt` says what would tell them apart.
    """
    if len({possibility.truth for possibility in possibilities}) > 1:
        return _merged(None, [*possibilities, doubt])
    void = all(possibility.void for possibility in possibilities)
    return replace(_merged(possibilities[0].truth, possibilities), void=void)
