"""Whatever is said of one of several conditions, and could be said of another, needs a rule that stops it.

Every place that joins conditions asks here: a sentence, a list, and a value with its exceptions. So a
modifier is never given to one value by default. `_DOUBTS` has a function for each sort of modifier.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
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
from kijun.parsing.wording.entries import Entry, Head, Join, are_places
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

    @cached_property
    def limits(self) -> list[Threshold]:
        return list(thresholds(self.condition))

    @property
    def lasts(self) -> bool:
        return any(entry.lasts for entry in self.entries)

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
    is_last: bool  # No sibling after `one` has a value.

    @cached_property
    def limits(self) -> list[tuple[Threshold, Threshold]]:
        return [(own, theirs) for own in self.one.limits for theirs in self.other.limits]

    @property
    def own_season(self) -> dict[Rule, object]:
        def sort(limit: Threshold) -> tuple[str, bool]:
            return vocabulary.previous_days().get(limit.quantity, limit.quantity), limit.value < 0

        is_alike = any(sort(own) == sort(theirs) for own, theirs in self.limits)
        return {Rule.OWN_SEASON: self.one.is_under("seasons") and not is_alike}

    @cached_property
    def shared(self) -> list[tuple[Threshold, Threshold]]:
        """The values that limit the same thing from the same side."""
        return [
            (own, theirs)
            for own, theirs in self.limits
            if (own.quantity, own.window_hours, is_floor(own))
            == (theirs.quantity, theirs.window_hours, is_floor(theirs))
        ]

    @property
    def trade_off(self) -> dict[Rule, object]:
        """At the same time and place, `other` is harder to reach, as it would be if it asked for less."""
        margins = [(theirs.value - own.value) * (1 if is_floor(own) else -1) for own, theirs in self.shared]
        is_here = all((own.zone, own.stations) == (other.zone, other.stations) for own, other in self.shared)
        is_harder = margins and min(margins) >= 0 and max(margins) > 0
        return {Rule.TRADE_OFF: is_harder and is_here and not self.one.is_under("seasons")}

    def is_whole(self, case: Condition) -> bool:
        """Whether an alternative is a criterion as it stands."""
        has_premise = "premise" in _sorts(case) & _sorts(self.one.condition)
        is_new_snow = self.row.phenomenon == "avalanche" and quantities(next(iter(leaves(case)))) == {
            "snowfall"
        }
        return has_premise or is_new_snow or is_judgement(case)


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
    entry, *more = pair.other.entries
    is_clause = pair.joined == "and" and entry.link.pause and entry.subjects and not more
    is_minimum = quantities(pair.other.condition) == {"min-temperature"}
    rules = {
        Rule.NOT_BACKWARDS: not pair.forward,
        Rule.FORECAST: is_clause and entry.term.text("_EXPECTED"),
        Rule.COLD_OF_TODAY: is_clause and pair.row.is_cold and is_minimum,
    }
    earlier = vocabulary.previous_days()
    for own, theirs in pair.limits:
        if own.quantity in earlier and theirs.quantity not in earlier and not is_dated:
            yield "which values are the previous day's", rules | pair.own_season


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


def _lone(pair: Pair, named: Callable[[str], list[Head]]) -> Iterator[tuple[str, list[Head]]]:
    """The seasons, zones or stations that `named` gives, for each sort that the other sibling lacks."""
    for sort in _SORTS if pair.joined != "except" else ():
        if (found := named(sort)) and _lacks(pair.other, sort):
            yield sort, found


def _headings(pair: Pair) -> Iterator[Doubt]:
    """A season, zone or station before its value."""
    one, other = pair.one, pair.other
    for sort, heads in _lone(pair, one.heads):
        is_alike = any(unit(own) == unit(theirs) for own, theirs in pair.limits if not theirs.stations)
        is_named = any(head.content.phrase("named") for head in heads)
        is_split = len(heads) > 1 and (pair.row.is_tabular or not is_named) and sort != "stations"
        is_label = one.is_under("zones") and sort == "seasons" and str(heads[0].phrase).startswith("(")
        yield (
            f"how far 「{heads[0].phrase}」 reaches",
            {
                Rule.NOT_BACKWARDS: not pair.forward and (one.head or pair.joined == "and" or not is_alike),
                Rule.ZONE_OF_ALL: sort != "stations" and pair.joined == "and",
                Rule.HEADING_ENDS_INNER: one.head and (is_split or is_label),
                Rule.PLACE_IN_ITEM: one.head
                and sort != "seasons"
                and heads[0].is_in_sentence
                and len(other.parts) > 1
                and any(map(is_premise, other.parts))
                and (sort == "zones" or other.heads(sort))
                and not any(
                    own.quantity == theirs.quantity and not theirs.stations
                    for own, theirs in pair.limits
                    if own is one.limits[0] or sort == "stations"
                ),
            },
        )


def _labels(pair: Pair) -> Iterator[Doubt]:
    """A season, zone or station in brackets after its value."""
    one = pair.one
    for sort, tags in _lone(pair, one.tags):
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


def _sorts(node: Condition) -> set[str]:
    """What a tree is about: its quantities, and whether it has a premise or a judgement."""
    return {
        "premise"
        if is_premise(leaf)
        else "judgement"
        if is_judgement(leaf)
        else getattr(leaf, "quantity", "clause")
        for leaf in leaves(node)
    }


def _without(part: Condition, other: Sibling) -> list[Condition]:
    """The alternatives of `other` that have nothing like a part."""
    cases = other.condition.operands if isinstance(other.condition, AnyOf) else (other.condition,)
    return [case for case in cases if not (isinstance(case, Unread) or _sorts(part) & _sorts(case))]


def _wind_for_humidity(first: Condition, second: Condition) -> dict[Rule, object]:
    cases = {"min-humidity", "effective-humidity"}, {"effective-humidity", "mean-wind-speed"}
    return {Rule.WIND_FOR_HUMIDITY: (quantities(first), quantities(second)) == cases}


def _opening(pair: Pair) -> Iterator[Doubt]:
    """In 「①PでA ②B」 the second may need P too."""
    first, other = pair.one.parts[0], pair.other
    if not (pair.forward and pair.joined == "or" and _sorts(pair.one.condition) - _sorts(first)):
        return
    # New snow is what sets off an avalanche, and 「気温3℃以上の好天」 is one phrase.
    is_trigger = len(pair.one.entries) == 1 or (
        pair.row.phenomenon == "avalanche" and _sorts(first) == {"snowfall"}
    )
    is_closed = pair.one.head and pair.one.entries[-1].is_closed and not is_premise(first)
    runs_on = other.head and other.entries[0].link.join is Join.OR
    for case in _without(first, other):
        rules: dict[Rule, object] = {
            Rule.WHOLE_CASES: ((pair.is_whole(case) or is_closed) and not runs_on) or is_trigger
        }
        rules |= _wind_for_humidity(pair.one.condition, case)
        yield (
            "whether the first condition is for the later alternatives too",
            rules if is_premise(first) else rules | pair.own_season,
        )


def _closing(pair: Pair) -> Iterator[Doubt]:
    """In 「①A ②BでQ」 and 「①A ②Bが続く」 the first may need Q too, or have to last."""
    one, other = pair.one, pair.other
    if pair.forward or pair.joined != "or" or not pair.is_last or other.entries[-1].is_closed:
        return
    last, closing = one.parts[-1], one.entries[-1]
    cases = _without(last, other) if _sorts(one.condition) - _sorts(last) else []
    # The duration of a list of places is for sections.with_duration.
    is_placed = one.is_under("zones") or one.is_under("stations")
    if closing.lasts and not is_placed and not other.lasts:
        cases = [other.condition]
    is_loose = is_premise(last) or is_judgement(last) or not all(map(are_places, closing.asides))
    is_item = one.head and one.head.is_numeral and not one.entries[0].link.words - {"STOP"}
    is_set_off = len(one.entries) > 1 and "BOTH" in closing.link.words and closing.link.pause
    for case in cases:
        yield (
            "whether the last condition is for the earlier alternatives too",
            {
                Rule.WHOLE_CASES: pair.is_whole(case),
                **pair.own_season,
                **_wind_for_humidity(case, one.condition),
                **({} if is_loose else pair.trade_off),
                Rule.OWN_TAIL: is_item and not (pair.shared or is_loose or is_set_off),
            },
        )


def _ellipsis(pair: Pair) -> Iterator[Doubt]:
    """A bare value leaves out its quantity, so it may leave out the rest of the earlier section too."""
    one, other = pair.one, pair.other
    if not (pair.forward and one.head and other.entries[0].is_bare_value and pair.shared):
        return
    if (
        _sorts(one.condition) - _sorts(other.condition)
        or (one.lasts and not other.lasts)
        or any(len(one.tags(sort)) == 1 and _lacks(other, sort) for sort in _SORTS)
    ):
        own, theirs = pair.shared[0]
        yield f"what else {theirs.value} shares with {own.value}", pair.trade_off | pair.own_season


_DOUBTS = (_hours, _day, _roughness, _headings, _labels, _exceptions, _opening, _closing, _ellipsis)


def check_siblings(row: Row, joined: Joined, siblings: Sequence[Sibling]) -> None:
    for (index, one), (place, other) in permutations(enumerate(siblings), 2):
        pair = Pair(
            row, joined, one, other, index < place, not any(each.limits for each in siblings[index + 1 :])
        )
        for doubts in _DOUBTS:
            for question, rules in doubts(pair):
                row.proof.need(question, rules)
