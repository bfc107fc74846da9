"""Looks for whatever is said of one condition, and could be meant for its neighbour too.

Every place that joins conditions comes here: a sentence, a list, and a value with its exceptions. So a
modifier is never given to one value by default. Each function below finds the doubts about one sort of
modifier, and each doubt needs a rule that says where the modifier stops.
"""

from collections.abc import Iterator, Sequence
from itertools import permutations

from kijun import vocabulary
from kijun.model.conditions import Condition, Unread
from kijun.parsing.wording.lowering import alternatives
from kijun.parsing.wording.outline import PLACES, Sort
from kijun.parsing.wording.quantities import unit
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope import questions as q
from kijun.parsing.wording.scope.parts import Operand, Relation, SiblingPair, topics
from kijun.parsing.wording.scope.referee import Referee

_SEASONS_AND_PLACES = (Sort.SEASON, *PLACES)


def check_siblings(referee: Referee, relation: Relation, siblings: Sequence[Operand]) -> None:
    """Refuses the cell unless a rule keeps each sibling's modifiers from each of the others."""
    for (index, one), (place, other) in permutations(enumerate(siblings), 2):
        is_last = not any(each.limits for each in siblings[index + 1 :])
        pair = SiblingPair(relation, one, other, index < place, is_last)
        for doubts in _FINDERS:
            for doubt in doubts(referee.row, pair):
                referee.settle(doubt)


def _windows(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    for own, theirs in pair.limits:
        takes_window = vocabulary.quantities()[theirs.quantity].sums_over_window and not theirs.window_hours
        if own.window_hours and takes_window:
            yield q.WindowReach(row, pair, own.window_hours)


def _day_before(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    earlier = vocabulary.previous_days()
    if any(own.quantity in earlier and theirs.quantity not in earlier for own, theirs in pair.limits):
        subjects = [subject for each in pair.other.statements for subject in each.subjects]
        if not all(subject.value.names_day for subject in subjects):
            yield q.DayBeforeReach(row, pair)


def _roughness(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    for own, theirs in pair.limits:
        if own.approximate and not theirs.approximate:
            # Before a subject, おおむね may be for the whole sentence. Before a number it is for its like.
            opens = pair.is_forward and any(
                each.sort is Sort.ROUGHLY for each in pair.one.first.prefixes[:-1]
            )
            if opens or (unit(own) == unit(theirs) and not own.near):
                yield q.RoughnessReach(row, pair, own, theirs)


def _seasons_and_places(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    # An exception differs from its general value in just this way.
    if pair.relation == "except":
        return
    for sort in _SEASONS_AND_PLACES:
        prefixes, labels = pair.one.prefixes(sort), pair.one.labels(sort)
        if prefixes and pair.other.lacks(sort):
            yield q.PrefixReach(row, pair, sort, prefixes)
        if labels and pair.other.lacks(sort):
            yield q.LabelReach(row, pair, sort, labels)


def _exceptions(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    one, closing = pair.one, pair.one.last
    # An exception that a footnote made is not written at the end.
    is_written = closing.term.asides or (closing.heading and len(one.statements) > 1)
    if not (pair.is_last and is_written and one.limits and one.limits[-1].exceptions):
        return
    general = one.limits[-1]
    has_own_line = closing.heading and closing.connective.starts_line
    for theirs in pair.other.limits:
        is_alike = has_own_line or (theirs.value < 0) == (general.value < 0)
        if theirs.quantity == general.quantity and is_alike and not theirs.exceptions:
            yield q.ExceptionReach(row, pair, general, theirs)


def _cases_without(requirement: Condition, pair: SiblingPair) -> list[Condition]:
    """The alternatives of `other` that have nothing like one of several requirements of `one`."""
    wanted = topics(requirement)
    if topics(pair.one.condition) <= wanted:
        return []
    cases = alternatives(pair.other.condition)
    return [case for case in cases if not (isinstance(case, Unread) or wanted & topics(case))]


def _opening(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    if pair.is_forward and pair.relation == "or":
        for case in _cases_without(pair.one.requirements[0], pair):
            yield q.OpeningReach(row, pair, case)


def _closing(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    one, other = pair.one, pair.other
    if pair.is_forward or pair.relation != "or" or not pair.is_last or other.last.term.is_closed:
        return
    # A duration that closes a list of places is asked about as a ClosingDuration.
    lasts_alone = one.last.lasts and not other.lasts and not one.is_under(*PLACES)
    for case in [other.condition] if lasts_alone else _cases_without(one.requirements[-1], pair):
        yield q.ClosingReach(row, pair, case)


def _ellipsis(row: CellRow, pair: SiblingPair) -> Iterator[q.Question]:
    one, other = pair.one, pair.other
    if not (pair.is_forward and one.heading and other.first.is_bare_value and pair.like_limits):
        return
    if (
        topics(one.condition) - topics(other.condition)
        or (one.lasts and not other.lasts)
        or any(len(one.labels(sort)) == 1 and other.lacks(sort) for sort in _SEASONS_AND_PLACES)
    ):
        yield q.EllipsisReach(row, pair)


_FINDERS = (
    _windows,
    _day_before,
    _roughness,
    _seasons_and_places,
    _exceptions,
    _opening,
    _closing,
    _ellipsis,
)
