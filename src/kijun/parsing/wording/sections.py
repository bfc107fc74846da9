"""The sections of a list, each under a numeral, a season, a zone or a station.

Sections are alternatives. Whatever one has and the others lack may be meant for them all, so it needs a rule.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, permutations, takewhile
from typing import NamedTuple

from kijun import folding
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, Condition, Threshold, thresholds
from kijun.parsing.wording import amounts
from kijun.parsing.wording.entries import PLACES, Entry, Head, Join, is_clause, with_zones_beside
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.trees import any_of, quantities


class Section(NamedTuple):
    """A heading, and the entries under it."""

    head: Head
    entries: list[Entry]

    @property
    def sentence(self) -> list[Entry]:
        """The entries before any inner heading."""
        return list(takewhile(lambda entry: not entry.has_heading, self.entries))

    @property
    def length(self) -> int:
        """How many terms there are from the last inner heading on."""
        return len(list(takewhile(lambda entry: not entry.has_heading, self.entries[:0:-1]))) + 1

    def count(self, sort: str) -> int:
        return sum(entry.has(sort) for entry in self.entries)

    def has_any(self, test: Callable[[Entry], object]) -> bool:
        return any(map(test, self.entries))


def _number(head: Head) -> str:
    return folding.plain_width(head.phrase.words()[-1].text).strip("().")


def sections_of(entries: list[Entry]) -> list[Section]:
    """The entries, cut at each heading of the same sort as the first."""
    first = entries[0].heads[0]
    found: list[Section] = []
    inner = 0  # The last numeral of an inner list whose numerals look like the outer ones.
    for entry in with_zones_beside(entries) if first.sort == "zones" else entries:
        head = entry.opener
        if head and head.sort == first.sort and head.is_numeral and found:
            continues = bool(inner) and _number(head) == str(inner + 1)
            if continues and inner == len(found) > 1:
                raise unclear(f"which list item {_number(head)} belongs to")
            if continues or head.phrase.text("ANY_FOLLOWING"):
                inner, head = inner + 1 if continues else 1, None
        if head and head.sort == first.sort:
            found.append(Section(head, [entry.without()]))
            inner = 0
        else:
            found[-1].entries.append(entry)
    for expected, (head, (entry, *_)) in enumerate(found, 1):
        if head.is_numeral and (_number(head) != str(expected) or len(found) == 1):
            raise NotUnderstood(f"「{_number(head)}」 is neither a value nor item {expected} of a list")
        if expected > 1 and (entry.link.join is Join.AND or entry.link.words & {"BUT", "STORM"}):
            raise unclear(f"how 「{head.phrase}」 combines with the words before it")
    places = [(name, entry) for head, (entry, *_) in found if head.sort in PLACES for name in head.names]
    names = [name for name, _ in places]
    if any(names.count(name) > 1 and not entry.has("seasons") for name, entry in places):
        raise NotUnderstood("a zone or station has two values")
    return found


def check_stations(row: Row, sections: list[Section], found: list[Condition]) -> None:
    for (node, other), after in zip(pairwise(found), sections[1:], strict=True):
        if after.head.sort == "stations":
            is_alike = quantities(node) == quantities(other) or after.entries[0].link.join is Join.OR
            row.proof.need("how the stations combine", {Rule.STATIONS_ARE_ALTERNATIVES: is_alike})


def shared_tail(row: Row, sections: list[Section], has_subject: bool) -> list[Entry]:
    """Takes from the last section the entries that are for every section."""
    *earlier, last = sections
    tail = last.entries[len(last.entries) - last.length + 1 :]
    if last.head.is_numeral or not tail:
        return []
    has_snow = any(each.has_any(lambda entry: entry.term.phrase("clause")) for each in earlier)
    is_snow = row.phenomenon == "snowstorm" and earlier and is_clause(tail) and not has_snow
    is_other_humidity = (
        row.phenomenon == "dry-air"
        and tail[0].link.new_line
        and all("湿度" in "".join(map(str, each.subjects)) for each in tail)
    )
    completes = (
        (row.is_accretion or is_other_humidity) and has_subject and all(each.length == 1 for each in earlier)
    )
    is_shared = is_snow or (completes and not tail[0].is_bare_value)
    if not row.proof.by(Rule.SHARED_TAIL, is_shared and all(each.link.join is not Join.OR for each in tail)):
        if has_subject and last.length > max((each.length for each in earlier), default=1):
            row.proof.need(
                f"whether the last condition is for 「{last.head.content}」 alone",
                {Rule.OWN_TAIL: all(entry.is_bare_value for entry in tail)},
            )
        return []
    del last.entries[-len(tail) :]
    return tail


def _is_weather(row: Row, entry: Entry) -> bool:
    """A value, or a clause such as かなりの降雨, and not a judgement of harm that may close the cell."""
    is_listed = any(each.text("CLAUSE") for each in entry.term.phrases())
    return bool(entry.value) or (row.phenomenon == "avalanche" and is_listed)


def check_alternatives(row: Row, last: Section) -> None:
    """No later heading ends the last section, so what follows a 又は in it may be under no heading."""
    head, sentence = last.head, last.sentence
    for entry in sentence[1:]:
        if entry.link.join is Join.OR and not head.is_numeral:
            is_title = not head.is_in_sentence and (head.phrase.text("COLON") or not entry.link.pause)
            has_premise = sentence[0].term.phrase("lying", "while_kinds") or (
                row.phenomenon == "avalanche" and sentence[1].link.join is Join.AND
            )
            has_premise = has_premise or (head.sort == "zones" and head.names == ("積雪地域",))
            is_value = _is_weather(row, entry) and not entry.link.new_line and (is_title or row.is_tabular)
            row.proof.need(
                f"whether 「{head.phrase}」 covers both alternatives",
                {Rule.HEADING_COVERS_OR: entry.is_bare_value or has_premise or is_value},
            )


def _are_parallel(found: list[Condition]) -> bool:
    """Sections that each start with a value of one quantity may be one sentence, with one ending."""
    return len({limit.quantity for node in found for limit in thresholds(node)[:1]}) == 1


def _is_dated_line(section: Section) -> bool:
    """Whether a section is one line of values, each after its dates."""
    return all(
        each.opener
        and each.opener.sort == "seasons"
        and not (each.opener.content.phrase("named") or (index and each.link.new_line))
        and len({str(subject) for entry in (section.entries[0], each) for subject in entry.subjects}) < 2
        for index, each in enumerate(section.entries)
    )


def check_end(row: Row, sections: list[Section], found: list[Condition]) -> None:
    """What closes the last of several sections may be meant for them all."""
    *earlier, last = sections
    if not earlier:
        # JMA puts seasons outermost, so a lone place before them may be the first season's alone.
        if last.head.sort in PLACES and last.count("seasons") > 1 and not last.head.phrase.text("COLON"):
            is_split = last.head.sort == "zones" and not last.head.is_in_sentence and _is_dated_line(last)
            row.proof.need(f"how far 「{last.head.phrase}」 reaches", {Rule.MONTHS_IN_ZONE: is_split})
        return
    closing = last.entries[-1]
    alone = f"whether the last condition is for 「{last.head.phrase}」 alone"
    is_parallel = _are_parallel(found)
    for one, other in permutations(map(quantities, found), 2) if row.phenomenon == "dry-air" else ():
        is_half = one == {"min-humidity"} and "effective-humidity" in other and not one & other
        if is_half or (set() < one < other and not last.head.is_numeral):
            raise unclear("whether a humidity that one section leaves out is the other's")
    for entry in last.sentence[max(each.length for each in earlier) :]:
        row.proof.need(alone, {Rule.OWN_TAIL: entry.is_bare_value or _is_own(row, last, entry, is_parallel)})
    if closing.ends_apart and not any(each.entries[-1].ends_apart for each in earlier):
        raise unclear(alone)


def _is_own(row: Row, last: Section, entry: Entry, is_parallel: bool) -> bool:
    link = entry.link
    is_tied = link.join is not Join.NONE and not (link.new_line and "BOTH" in link.words)
    if last.head.sort in PLACES:
        return row.is_tabular and link.join is Join.OR and not link.pause
    if last.head.sort == "seasons":
        is_set_off = link.pause and link.words & {"BOTH", "OR"} and entry is last.entries[1]
        if is_parallel and (link.new_line or not last.head.phrase.text("COLON")):
            return False
        return is_tied and not is_set_off and _is_weather(row, entry) and not last.entries[0].is_bare_value
    is_harm = any(each.text("DAMAGE") for each in entry.term.phrases())
    return not is_harm and (is_tied or not link.new_line)


def shared_comparator(row: Row, sections: list[Section]) -> Comparator | None:
    """The verb of 「陸上で200m、海上で600mを下回る」, which is for both values."""
    entries = [entry for section in sections for entry in section.entries]
    values = [entry.value for entry in entries if entry.value]
    applies = (
        len(values) == len(entries) == len(sections) > 1
        and all(each.head.sort in PLACES and each.head.is_in_sentence for each in sections)
        and all(entry.is_bare_value for entry in entries[1:])
        and not any(map(amounts.stated, values[:-1]))
        and values[-1].text("COMPARATOR").startswith("を")
    )
    return amounts.stated(values[-1]) if row.proof.by(Rule.SHARED_VERB, applies) else None


def with_duration(row: Row, sections: list[Section], found: list[Condition], has_subject: bool) -> Condition:
    """The sections as alternatives, with a duration that closes the last of them in its place."""
    *earlier, last = sections
    open_ended = [
        each
        for each in earlier
        if not each.has_any(lambda entry: entry.lasts) and not each.entries[-1].is_closed
    ]
    if not (open_ended and last.entries[-1].lasts):
        return any_of(found)
    runs_on = last.entries[0].link.words and _are_parallel(found) and not last.head.phrase.text("COLON")
    is_whole = last.head.sort in ("seasons", "label") and not (last.entries[0].is_bare_value or runs_on)
    rule = row.proof.need(
        "which of the conditions must last",
        {
            Rule.OWN_DURATION: last.head.is_numeral
            or is_whole
            or (last.length > 1 and last.entries[-1].is_bare_value),
            Rule.SHARED_VERB: has_subject
            and open_ended == earlier
            and last.entries[0].link.join is Join.OR
            and all(isinstance(node, Threshold) and not node.exceptions for node in found),
        },
    )
    if rule is Rule.OWN_DURATION:
        return any_of(found)
    each = any_of(replace(node, persistence=None) for node in found)
    return replace(each, persistence=found[-1].persistence)
