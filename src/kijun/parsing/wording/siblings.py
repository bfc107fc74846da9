"""Whatever is said of one of several conditions, and could be said of another, needs a rule that stops it.

Every place that joins conditions asks here: a sentence, a list, and a value with its exceptions. So a
modifier is never given to one value by default. `_DOUBTS` has a function for each sort of modifier.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

from kijun import vocabulary
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    Threshold,
    Unread,
    is_floor,
    leaves,
    thresholds,
    walk,
)
from kijun.parsing.wording.entries import Entry, Head
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule
from kijun.parsing.wording.trees import is_judgement, is_premise, quantities, unit

# A question, and the rules that could settle it.
Doubt = tuple[str, Mapping[Rule, object]]
Joined = Literal["and", "or", "except"]
_SORTS = ("seasons", "zones", "stations")


@dataclass(frozen=True)
class Sibling:
    """A condition and its words. `head` is the heading, if it is a section of a list."""

    condition: Condition
    entries: Sequence[Entry]
    head: Head | None = None

    @property
    def limits(self) -> list[Threshold]:
        return list(thresholds(self.condition))

    @property
    def parts(self) -> tuple[Condition, ...]:
        """What must all hold."""
        return self.condition.operands if isinstance(self.condition, AllOf) else (self.condition,)

    def is_under(self, sort: str) -> bool:
        return bool(self.head and self.head.sort == sort)

    def heads(self, sort: str) -> list[Head]:
        return [head for entry in self.entries for head in entry.heads if head.sort == sort]

    def tags(self, sort: str) -> list[Head]:
        return [tag for entry in self.entries for tag in entry.tags if tag.sort == sort]


@dataclass(frozen=True)
class Pair:
    """`one` may have something that is meant for `other` too. `forward` says that `other` comes later."""

    row: Row
    joined: Joined
    one: Sibling
    other: Sibling
    forward: bool
    is_last: bool  # No sibling follows `one`.

    @property
    def limits(self) -> list[tuple[Threshold, Threshold]]:
        return [(own, theirs) for own in self.one.limits for theirs in self.other.limits]

    @property
    def own_season(self) -> dict[Rule, object]:
        later = self.other if self.forward else self.one
        return {Rule.OWN_SEASON: later.is_under("seasons") and not later.entries[0].is_bare_value}


def _hours(pair: Pair) -> Iterator[Doubt]:
    for own, theirs in pair.limits:
        fits = vocabulary.quantities()[theirs.quantity].sums_over_window
        if own.window_hours and fits and not theirs.window_hours:
            is_before = not (pair.forward or pair.row.is_tabular)
            yield "which values the hours belong to", {Rule.NOT_BACKWARDS: is_before}


def _day(pair: Pair) -> Iterator[Doubt]:
    is_dated = all(
        str(subject).startswith(("前日", "当日"))
        for entry in pair.other.entries
        for subject in entry.subjects
    )
    for own, theirs in pair.limits:
        if "previous-day" in own.quantity and "previous-day" not in theirs.quantity and not is_dated:
            rules = {Rule.NOT_BACKWARDS: not pair.forward, **pair.own_season}
            yield "which values are the previous day's", rules


def _roughness(pair: Pair) -> Iterator[Doubt]:
    opens = pair.forward and any(head.sort == "ABOUT" for head in pair.one.entries[0].heads[:-1])
    for own, theirs in pair.limits:
        if (
            own.approximate
            and not theirs.approximate
            and (opens or (unit(own) == unit(theirs) and not own.near))
        ):
            yield "which values are approximate", pair.own_season


def _lacks(other: Sibling, sort: str) -> bool:
    if sort == "stations":
        return not all(limit.stations for limit in other.limits)
    has_own = any(getattr(node, "zone" if sort == "zones" else sort, "") for node in walk(other.condition))
    return not (has_own or isinstance(other.condition, Unread))


def _headings(pair: Pair) -> Iterator[Doubt]:
    """A season, zone or station before its value."""
    one, other = pair.one, pair.other
    for sort in _SORTS:
        heads = one.heads(sort)
        if not heads or not _lacks(other, sort) or pair.joined == "except":
            continue
        is_alike = any(unit(own) == unit(theirs) for own, theirs in pair.limits if not theirs.stations)
        is_named = any(head.content.phrase("named") for head in heads)
        is_split = len(heads) > 1 and (pair.row.is_tabular or not is_named) and sort != "stations"
        yield (
            f"how far 「{heads[0].phrase}」 reaches",
            {
                Rule.NOT_BACKWARDS: not pair.forward and (one.head or pair.joined == "and" or not is_alike),
                Rule.ZONE_OF_ALL: sort != "stations" and pair.joined == "and",
                Rule.HEADING_ENDS_INNER: one.head and is_split,
                Rule.PLACE_IN_ITEM: one.head
                and sort != "seasons"
                and heads[0].is_in_sentence
                and any(map(is_premise, other.parts))
                and not any(
                    own.quantity == theirs.quantity and not theirs.stations
                    for own, theirs in pair.limits
                    if own is one.limits[0] or sort == "stations"
                ),
            },
        )


def _labels(pair: Pair) -> Iterator[Doubt]:
    """A season, zone or station in brackets after its value."""
    one, other = pair.one, pair.other
    for sort in _SORTS:
        tags = one.tags(sort)
        if not tags or not _lacks(other, sort) or pair.joined == "except":
            continue
        closes = pair.is_last and tags[-1] in one.entries[-1].tags
        if sort == "stations":
            is_alike = any(
                own.stations and not theirs.stations and unit(own) == unit(theirs)
                for own, theirs in pair.limits
            )
            yield (
                f"which values are measured at {tags[0].names[0]}",
                {Rule.OWN_STATION: not (is_alike or closes)},
            )
        else:
            yield (
                "which conditions the words in brackets are for",
                {Rule.CLOSING_LABEL: len(tags) > 1 or not closes},
            )


def _exceptions(pair: Pair) -> Iterator[Doubt]:
    """An exception that closes the last of several values."""
    one, closing = pair.one, pair.one.entries[-1]
    rules = one.limits[-1:]
    is_written = closing.asides or (closing.opener and len(one.entries) > 1)
    if not (pair.is_last and is_written and rules and rules[0].exceptions):
        return
    is_apart = closing.opener and closing.link.new_line
    for theirs in pair.other.limits:
        fits = theirs.quantity == rules[0].quantity and (
            is_apart or (theirs.value < 0) == (rules[0].value < 0)
        )
        if fits and not theirs.exceptions:
            if one.is_under("zones"):
                # The second look sees to it that a zone lies in its rule's. A station could be anywhere.
                is_bound = not any(each.stations for each in rules[0].exceptions)
            else:
                is_bound = bool(one.head and closing.asides) and "BUT" not in closing.asides[0][0].link.words
            yield "which value the last exception replaces", {Rule.EXCEPTION: is_bound}


def _opening(pair: Pair) -> Iterator[Doubt]:
    """In 「①PでA ②B」 the second may need P too."""
    (first, *rest), other = pair.one.parts, pair.other
    if not (pair.forward and pair.joined == "or" and quantities(pair.one.condition) - quantities(first)):
        return
    cases = other.condition.operands if isinstance(other.condition, AnyOf) else (other.condition,)
    for case in cases:
        found = list(leaves(case))
        if is_premise(first):
            lacks = not any(map(is_premise, found))
        else:
            lacks = not quantities(first) <= quantities(case) and len(found) <= len(rest)
        if lacks and not isinstance(case, Unread):
            is_whole = is_judgement(case) or (
                pair.row.phenomenon == "avalanche" and quantities(found[0]) == {"snowfall"}
            )
            rules = {Rule.WHOLE_CASES: is_whole, **({} if is_premise(first) else pair.own_season)}
            yield "whether the first condition is for the later alternatives too", rules


def _ellipsis(pair: Pair) -> Iterator[Doubt]:
    """A bare value leaves out its quantity, so it may leave out the rest of the earlier section too."""
    one, other = pair.one, pair.other
    if not (pair.forward and one.head and other.entries[0].is_bare_value and not pair.row.is_tabular):
        return
    has_more = (
        len(one.parts) > len(other.parts)
        or (any(entry.lasts for entry in one.entries) and not any(entry.lasts for entry in other.entries))
        or any(one.tags(sort) and _lacks(other, sort) for sort in _SORTS)
    )
    for own, theirs in pair.limits if has_more else ():
        if own.quantity == theirs.quantity:
            is_stricter = (theirs.value > own.value) == is_floor(own)
            rules = {
                Rule.DURATION_STOPS: other.head and other.head.is_numeral and is_stricter,
                Rule.OWN_SEASON: other.is_under("seasons") and own.value > 0 > theirs.value,
            }
            yield f"what else {theirs.value} shares with {own.value}", rules


_DOUBTS = (_hours, _day, _roughness, _headings, _labels, _exceptions, _opening, _ellipsis)


def check_siblings(row: Row, joined: Joined, siblings: Sequence[Sibling]) -> None:
    for (index, one), (place, other) in permutations(enumerate(siblings), 2):
        pair = Pair(row, joined, one, other, index < place, index == len(siblings) - 1)
        for doubts in _DOUBTS:
            for question, rules in doubts(pair):
                row.proof.need(question, rules)
