"""Decides how far each heading reaches: a numeral, a season, a zone, a station or a subject.

The first heading cuts the entries into sections, at each later heading of its sort. Sections are
alternatives, and each is read in the same way. Whatever one section has and the others lack may be meant
for them all, so it needs a rule.
"""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from kijun.errors import NotUnderstood
from kijun.model.conditions import Condition, Threshold, Unread, thresholds
from kijun.parsing.wording import amounts, times
from kijun.parsing.wording.chains import Term, combine
from kijun.parsing.wording.entries import (
    PLACES,
    Entry,
    Head,
    Join,
    is_clause,
    with_labels_first,
    with_places_first,
    with_zones_beside,
)
from kijun.parsing.wording.measures import Scope, Terms, placed
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.trees import all_of, any_of, during, quantities, remarked, unit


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
    return unicodedata.normalize("NFKC", head.phrase.words()[-1].text).strip("().")


def _sections(entries: list[Entry]) -> list[Section]:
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
    names = [name for head, _ in found if head.sort in PLACES for name in head.names]
    if len(set(names)) < len(names):
        raise NotUnderstood("a zone or station has two values")
    return found


def _may_span_season(subject: Phrase) -> bool:
    """「1月の平均気温」 and 「冬期の降雪量」."""
    return bool(re.match("平均気温|降[水雨雪]|雨量", str(subject)))


def _lasts(entry: Entry) -> bool:
    return bool(entry.term.phrase("persistence"))


def _check_only_one(condition: Condition, terms: list[Term]) -> None:
    """After 「最小湿度38%で実効湿度58%」 a bare 48% may be of either."""

    def sort(limit: Threshold) -> tuple[str, bool]:
        return unit(limit), limit.quantity.endswith("-anomaly")

    own = thresholds(condition)
    for other in (limit for term in terms for limit in thresholds(term.condition) if not limit.exceptions):
        if own and sort(other) == sort(own[0]) and other.quantity not in quantities(condition):
            raise unclear("what quantity a value is of")


class Outline:
    """Reads the entries of one cell. `unread` may give a leaf for a section that cannot be read."""

    def __init__(self, row: Row, terms: Terms, unread: Callable[[Section], Unread | None]) -> None:
        self._row = row
        self._need = row.proof.need
        self._terms = terms
        self._unread = unread

    def read(self, entries: list[Entry], scope: Scope) -> Condition:
        entries = with_places_first(entries)
        if not entries[0].opener:
            entries = with_labels_first(entries, self._row)
        return self._list(entries, scope) if entries[0].opener else self._sentence(entries, scope)

    # ---- Sections

    def _list(self, entries: list[Entry], scope: Scope, *, has_subject: bool = False) -> Condition:
        """`has_subject` says that one subject stands before all the sections."""
        sections = _sections(entries)
        tail = self._shared_tail(sections, has_subject)
        scope = replace(self._shared_comparator(sections, scope), lists=(entries[0].start, *scope.lists))
        ends = [*(section.head.phrase.start for section in sections[1:]), scope.end]
        ends = [max(end, each.entries[-1].end) for end, each in zip(ends, sections, strict=True)]
        found = [
            self._section(each, replace(scope, end=end)) for each, end in zip(sections, ends, strict=True)
        ]
        self._check_starts(sections, found)
        self._check_end(sections)
        condition = self._with_duration(sections, found, has_subject)
        if not tail:
            return condition
        return self._sentence(tail, scope, [Term(condition, entries[0].link, entries[0])])

    def _section(self, section: Section, scope: Scope) -> Condition:
        head, entries = section
        seasons = times.seasons(head.content, roughly=head.roughly) if head.sort == "seasons" else ()
        if seasons and scope.seasons and any(each.name for each in seasons):
            raise NotUnderstood(f"the season 「{head.content}」 is named inside another")
        if seasons and head.phrase.text("OF") and any(map(_may_span_season, entries[0].subjects)):
            raise unclear(f"whether the value is of each day, or of all of 「{head.content}」")
        try:
            for entry in section.sentence[1:]:
                link = entry.link
                is_new_case = link.join is Join.NONE and link.new_line and self._row.phenomenon == "avalanche"
                if (link.pause == 2 or is_new_case) and not (head.is_numeral and link.join is Join.OR):
                    raise unclear(f"whether 「{head.phrase}」 covers the second sentence")
            condition = self.read(entries, replace(scope, seasons=seasons or scope.seasons))
            if head.sort in PLACES:
                return placed(condition, head, self._row)
        except NotUnderstood:
            if not (unread := self._unread(section)):
                raise
            condition = unread
        return remarked(during(condition, seasons), head.phrase.text("LABEL"))

    def _check_starts(self, sections: list[Section], found: list[Condition]) -> None:
        """A heading inside one section may be meant for the sections after it."""
        for index, (section, node) in enumerate(zip(sections, found, strict=True)):
            later = list(zip(sections, found, strict=True))[index + 1 :]
            for inner in section.entries[0].heads:
                lacking = [other for each, other in later if not each.count(inner.sort)]
                if not (lacking and inner.opens and inner.sort in ("seasons", *PLACES)):
                    continue
                like = unit if inner.sort == "stations" else lambda limit: limit.quantity
                own = set(map(like, thresholds(node)[: None if inner.sort == "stations" else 1]))
                self._need(
                    f"how far 「{inner.phrase}」 reaches",
                    {
                        Rule.HEADING_ENDS_INNER: section.head.sort == "seasons"
                        or section.count(inner.sort) > 1,
                        Rule.PLACE_IN_ITEM: inner.sort in PLACES
                        and inner.is_in_sentence
                        and not any(like(limit) in own for other in lacking for limit in thresholds(other)),
                    },
                )
            if section.head.sort == "stations" and later:
                after, other = later[0]
                is_alike = quantities(node) == quantities(other) or after.entries[0].link.join is Join.OR
                self._need("how the stations combine", {Rule.STATIONS_ARE_ALTERNATIVES: is_alike})

    def _shared_tail(self, sections: list[Section], has_subject: bool) -> list[Entry]:
        """Takes from the last section the entries that are for every section."""
        *earlier, last = sections
        row, tail = self._row, last.entries[len(last.entries) - last.length + 1 :]
        if last.head.is_numeral or not tail:
            return []
        has_snow = any(each.has_any(lambda entry: entry.term.phrase("clause")) for each in earlier)
        is_snow = row.phenomenon == "snowstorm" and earlier and is_clause(tail) and not has_snow
        completes = row.is_accretion and has_subject and all(each.length == 1 for each in earlier)
        is_shared = is_snow or (completes and not tail[0].is_bare_value)
        if not row.proof.by(
            Rule.SHARED_TAIL, is_shared and all(each.link.join is not Join.OR for each in tail)
        ):
            if has_subject and last.length > max((each.length for each in earlier), default=1):
                self._need(
                    f"whether the last condition is for 「{last.head.content}」 alone",
                    {Rule.OWN_TAIL: all(entry.is_bare_value for entry in tail)},
                )
            return []
        del last.entries[-len(tail) :]
        return tail

    def _check_end(self, sections: list[Section]) -> None:
        """What closes the last section may be meant for every section, or for none."""
        *earlier, last = sections
        head, sentence, row = last.head, last.sentence, self._row
        alone = f"whether the last condition is for 「{head.phrase}」 alone"
        for entry in sentence[1:]:
            if entry.link.join is Join.OR and not head.is_numeral:
                is_title = not head.is_in_sentence and (head.phrase.text("COLON") or not entry.link.pause)
                has_premise = bool(sentence[0].term.phrase("lying", "while_kinds")) or (
                    row.phenomenon == "avalanche" and sentence[1].link.join is Join.AND
                )
                is_value = entry.value and not entry.link.new_line and (is_title or row.is_tabular)
                self._need(
                    f"whether 「{head.phrase}」 covers both alternatives",
                    {Rule.HEADING_COVERS_OR: entry.is_bare_value or has_premise or is_value},
                )
        if not earlier:
            return
        if last.entries[-1].ends_apart and not any(each.entries[-1].ends_apart for each in earlier):
            raise unclear(alone)
        for entry in sentence[max(each.length for each in earlier) :]:
            link = entry.link
            is_tied = link.join is not Join.NONE and not (link.new_line and "BOTH" in link.words)
            if head.is_numeral or head.sort == "label":
                is_harm = any(each.text("DAMAGE") for each in entry.term.phrases())
                is_own = not is_harm and (is_tied or (not link.new_line and link.join is Join.NONE))
            elif head.sort == "seasons":
                is_own = is_tied and bool(entry.value) and not sentence[0].is_bare_value
            else:
                is_own = row.is_tabular and link.join is Join.OR and not link.pause
            self._need(alone, {Rule.OWN_TAIL: is_own or entry.is_bare_value})
        for sort in ("seasons", "zones"):

            def is_labelled(entry: Entry, sort: str = sort) -> bool:
                return any(tag.sort == sort for tag in entry.tags)

            if is_labelled(last.entries[-1]) and sum(map(is_labelled, last.entries)) == 1:
                has_own = all(each.has_any(is_labelled) for each in earlier)
                self._need("which conditions the words in brackets are for", {Rule.CLOSING_LABEL: has_own})
        # A station's value, or ただし, after the last of several may be about any of them.
        closing = [each for aside in last.entries[-1].asides for each in aside] + last.entries[1:][-1:]
        if any(
            (head.sort == "zones" and each.opener and each.opener.sort == "stations" and not sentence == [])
            or (head.is_numeral and "BUT" in each.link.words)
            for each in closing
        ) and not all(each.has_any(lambda entry: entry.asides) for each in earlier):
            raise unclear(alone)

    def _shared_comparator(self, sections: list[Section], scope: Scope) -> Scope:
        """「陸上で200m、海上で600mを下回る」."""
        entries = [entry for section in sections for entry in section.entries]
        values = [entry.value for entry in entries if entry.value]
        applies = (
            len(values) == len(entries) == len(sections) > 1
            and all(each.head.sort in PLACES and each.head.is_in_sentence for each in sections)
            and all(entry.is_bare_value for entry in entries[1:])
            and not any(map(amounts.stated, values[:-1]))
            and values[-1].text("COMPARATOR").startswith("を")
        )
        if self._row.proof.by(Rule.SHARED_VERB, applies):
            return replace(scope, comparator=amounts.stated(values[-1]))
        return scope

    def _with_duration(self, sections: list[Section], found: list[Condition], has_subject: bool) -> Condition:
        """The sections as alternatives, with a duration that closes the last of them in its place."""
        *earlier, last = sections
        open_ended = [each for each in earlier if not each.has_any(_lasts) and not each.entries[-1].is_closed]
        if not (open_ended and _lasts(last.entries[-1])):
            return any_of(found)
        is_whole = last.head.sort in ("seasons", "label") and not last.entries[0].is_bare_value
        rule = self._need(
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

    # ---- Sentences

    def _sentence(self, entries: list[Entry], scope: Scope, terms: list[Term] | None = None) -> Condition:
        terms = terms or []
        while entries:
            entry = entries[0]
            if any(head.sort == "ABOUT" for head in entry.heads[:-1]) and any(
                each.value for each in entries[1:]
            ):
                raise unclear("which values are approximate")
            if not entry.has_heading:
                terms.append(self._term(entry, scope, terms))
                taken = 1
            elif not entry.opener:
                taken = 1 + len(
                    list(takewhile(lambda each: each.opener or not each.has_heading, entries[1:]))
                )
                terms.append(self._under_subject(entries[:taken], scope, terms))
            elif taken := self._exceptions(entries, terms):
                rule = self._terms.excepted(terms[0].condition, entries[:taken], scope)
                terms[0] = replace(terms[0], condition=rule)
            else:
                terms.append(self._inner_list(entries, scope, terms))
                taken = len(entries)
            entries = entries[taken:]
        if any(
            each.entry.asides and each.entry.asides[0][0].subjects for each in terms if each.entry
        ) and any(each.link.join is Join.OR for each in terms[1:]):
            raise unclear("what ただし governs")
        return combine(terms, self._row)

    def _term(self, entry: Entry, scope: Scope, terms: list[Term]) -> Term:
        condition = self._terms.read(entry, scope, terms[-1].condition if terms else None)
        if any(each.is_bare_value for each in (entry, *(inner for aside in entry.asides for inner in aside))):
            _check_only_one(condition, terms)
        for aside in entry.asides:
            if not all(each.heads and each.heads[0].sort in PLACES for each in aside):
                proviso = self.read(list(aside), scope)
                is_earlier = all(name.startswith("previous-day") for name in quantities(proviso) or [""])
                applies = "BUT" in aside[0].link.words and is_earlier and not _lasts(entry)
                self._need("what the words in brackets add", {Rule.PROVISO: applies})
                condition = all_of([condition, proviso])
        return Term(condition, entry.link, entry)

    def _under_subject(self, entries: list[Entry], scope: Scope, terms: list[Term]) -> Term:
        """「12時間降雪の深さ 平地20cm 山地30cm」."""
        first = entries[0]
        heads = list(takewhile(lambda head: not head.opens, first.heads))
        named = [head.phrase for head in heads if head.sort == "subject"]
        if not named or any(head.sort not in ("subject", "NORMAL") for head in heads):
            raise unclear(f"how far 「{heads[0].phrase}」 reaches")
        from_normal = any(head.sort == "NORMAL" for head in heads)
        scope = replace(scope, subjects=self._terms.named(named, from_normal), from_normal=from_normal)
        condition = self._list([first.without(len(heads)), *entries[1:]], scope, has_subject=True)
        if terms:
            is_one = not any(entry.link.join is Join.OR and not entry.opener for entry in entries[1:])
            self._need("how the places combine with the words before them", {Rule.PLACES_AS_ONE_TERM: is_one})
        return Term(condition, first.link, entries[-1])

    @staticmethod
    def _exceptions(entries: list[Entry], terms: list[Term]) -> int:
        """How many of the entries give a place's own value for the one general value before them."""
        rule = terms[0].condition
        if len(terms) > 1 or not isinstance(rule, Threshold) or entries[0].link.join is not Join.NONE:
            return 0
        found = list(
            takewhile(lambda each: each.opener and each.opener.sort in PLACES and each.value, entries)
        )
        if found and (rule.persistence or any(map(_lasts, found))):
            raise unclear("which of the conditions must last")
        return len(found)

    def _inner_list(self, entries: list[Entry], scope: Scope, terms: list[Term]) -> Term:
        """Sections that start in the middle of a sentence."""
        head, link = entries[0].heads[0], entries[0].link
        condition = self._list(entries, scope)
        if head.is_numeral:
            if not head.phrase.text("ANY_FOLLOWING") or link.join is Join.NONE:
                raise unclear("how the list combines with the words before it")
            return Term(condition, link, entries[-1])
        earlier = {name for term in terms for name in quantities(term.condition)}
        is_whole = len(terms) == 1 and terms[0].is_judgement and terms[0].entry.is_closed
        is_one = all(entry.opener for entry in entries) and (
            link.join is Join.OR or (len(quantities(condition)) == 1 and not earlier & quantities(condition))
        )
        rule = self._need(
            f"how 「{head.phrase}」 combines with the words before it",
            {
                Rule.JUDGEMENT_BESIDE_SEASON: is_whole
                and head.sort == "seasons"
                and link.join is not Join.AND,
                Rule.PLACES_AS_ONE_TERM: is_one and (head.sort in PLACES or link.join is Join.OR),
            },
        )
        if rule is Rule.JUDGEMENT_BESIDE_SEASON:
            link = replace(link, words=frozenset(["OR", "STOP"]))
        return Term(condition, link, entries[-1])
