"""Reads entries as an outline: lists of sections under their headings, down to sentences."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Condition, Threshold, Unread, thresholds
from kijun.parsing.wording import times
from kijun.parsing.wording.chains import Term, combine
from kijun.parsing.wording.entries import (
    PLACES,
    Entry,
    Join,
    are_places,
    with_labels_first,
    with_places_first,
)
from kijun.parsing.wording.measures import Scope, Terms, placed
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.sections import (
    Section,
    check_alternatives,
    check_end,
    check_stations,
    sections_of,
    shared_comparator,
    shared_tail,
    with_duration,
)
from kijun.parsing.wording.siblings import Sibling, check_siblings
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.trees import all_of, during, quantities, remarked, unit


def _may_span_season(subject: Phrase) -> bool:
    """「1月の平均気温」 and 「冬期の降雪量」."""
    return bool(re.match("平均気温|降[水雨雪]|雨量", str(subject)))


def _check_only_one(condition: Condition, terms: list[Term]) -> None:
    """After 「最小湿度38%で実効湿度58%」 a bare 48% may be of either."""

    def sort(limit: Threshold) -> tuple[str, bool]:
        return unit(limit), limit.quantity.endswith("-anomaly")

    own = thresholds(condition)
    measured = {(limit.quantity, limit.window_hours) for limit in own}
    for other in (limit for term in terms for limit in thresholds(term.condition) if not limit.exceptions):
        if own and sort(other) == sort(own[0]) and (other.quantity, other.window_hours) not in measured:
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
        row, sections = self._row, sections_of(entries)
        tail = shared_tail(row, sections, has_subject)
        scope = replace(
            scope, comparator=shared_comparator(row, sections), lists=(entries[0].start, *scope.lists)
        )
        ends = [*(section.head.phrase.start for section in sections[1:]), scope.end]
        ends = [max(end, each.entries[-1].end) for end, each in zip(ends, sections, strict=True)]
        found = [
            self._section(each, replace(scope, end=end)) for each, end in zip(sections, ends, strict=True)
        ]
        siblings = [Sibling(node, own, head) for node, (head, own) in zip(found, sections, strict=True)]
        if any(head.phrase.text("ALL_FOLLOWING") for head, _ in sections):
            return self._all_of(siblings)
        check_siblings(row, "or", siblings)
        check_stations(row, sections, found)
        check_alternatives(row, sections[-1])
        check_end(row, sections, found)
        condition = with_duration(row, sections, found, has_subject)
        if not tail:
            return condition
        return self._sentence(tail, scope, [Term(condition, entries[0].link, entries[:1])])

    def _all_of(self, items: list[Sibling]) -> Condition:
        """「次の条件をすべて満たす場合 ①A ②B」."""
        entries = [entry for item in items for entry in item.entries]
        is_simple = not any(each.lasts or each.has_heading or each.link.join is Join.OR for each in entries)
        is_opened = not any(item.head and item.head.phrase.text("ALL_FOLLOWING") for item in items[1:])
        is_read = not any(isinstance(item.condition, Unread) for item in items)
        self._need("what すべて covers", {Rule.ALL_ITEMS: is_simple and is_opened and is_read})
        check_siblings(self._row, "and", items)
        return all_of(item.condition for item in items)

    def _section(self, section: Section, scope: Scope) -> Condition:
        head, entries = section
        seasons = times.seasons(head.content, roughly=head.roughly) if head.sort == "seasons" else ()
        if seasons and scope.seasons and any(each.name for each in seasons):
            raise NotUnderstood(f"the season 「{head.content}」 is named inside another")
        # 「1月~3月1日降水量」 may end with a date, or go on with one day's rain.
        may_span = head.phrase.text("OF") or re.search("月[1-7]日$", str(head.phrase))
        if seasons and may_span and any(map(_may_span_season, entries[0].subjects)):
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

    # ---- Sentences

    def _sentence(self, entries: list[Entry], scope: Scope, terms: list[Term] | None = None) -> Condition:
        terms = terms or []
        while entries:
            entry = entries[0]
            if not entry.has_heading:
                terms.append(self._term(entry, scope, terms))
                taken = 1
            elif not entry.opener:
                run = takewhile(lambda each: each.opener or not each.has_heading, entries[1:])
                taken = 1 + len(list(run))
                terms.append(self._under_subject(entries[:taken], scope, terms))
            elif taken := self._exceptions(entries, terms):
                rule = self._terms.excepted(terms[0].condition, terms[0].entry, entries[:taken], scope)
                terms[0] = replace(terms[0], condition=rule)
            else:
                terms.append(self._inner_list(entries, scope, terms))
                taken = len(entries)
            entries = entries[taken:]
        has_proviso = any(not are_places(aside) for term in terms for aside in term.entry.asides)
        if has_proviso and any(term.link.join is Join.OR for term in terms[1:]):
            raise unclear("what ただし governs")
        return combine(terms, self._row)

    def _term(self, entry: Entry, scope: Scope, terms: list[Term]) -> Term:
        condition = self._terms.read(entry, scope, terms[-1].condition if terms else None)
        if any(each.is_bare_value for each in (entry, *(inner for aside in entry.asides for inner in aside))):
            _check_only_one(condition, terms)
        for aside in entry.asides:
            if not are_places(aside):
                proviso = self.read(list(aside), scope)
                is_earlier = all(name in vocabulary.previous_days() for name in quantities(proviso) or [""])
                applies = "BUT" in aside[0].link.words and is_earlier and not entry.lasts
                self._need("what the words in brackets add", {Rule.PROVISO: applies})
                check_siblings(self._row, "and", [Sibling(condition, [entry]), Sibling(proviso, aside)])
                condition = all_of([condition, proviso])
        return Term(condition, entry.link, [entry])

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
        return Term(condition, first.link, entries)

    @staticmethod
    def _exceptions(entries: list[Entry], terms: list[Term]) -> int:
        """How many of the entries give a place's own value for the one general value before them."""
        rule = terms[0].condition
        if len(terms) > 1 or not isinstance(rule, Threshold) or entries[0].link.join is not Join.NONE:
            return 0
        found = list(
            takewhile(lambda each: each.opener and each.opener.sort in PLACES and each.value, entries)
        )
        if found and (rule.persistence or any(each.lasts for each in found)):
            raise unclear("which of the conditions must last")
        # The land or the lowland is what a general value is for, so here each zone may follow its value.
        for head in (each.heads[0] for each in found):
            classes = {getattr(vocabulary.zone_class(name), "notation", "") for name in head.names}
            if classes & {"land", "lowland"} and not head.phrase.text("WA", "DE", "AT"):
                raise unclear(f"whether 「{head.phrase}」 belongs to the value before it or after it")
        return len(found)

    def _inner_list(self, entries: list[Entry], scope: Scope, terms: list[Term]) -> Term:
        """Sections that start in the middle of a sentence."""
        head, link = entries[0].heads[0], entries[0].link
        condition = self._list(entries, scope)
        if head.is_numeral:
            if not head.phrase.text("ANY_FOLLOWING") or link.join is Join.NONE:
                raise unclear("how the list combines with the words before it")
            for after in (entry.link for entry in sections_of(entries)[-1].entries[1:]):
                if after.join is Join.OR and (after.new_line or after.pause == 2):
                    raise unclear("whether the last alternative is inside the list")
            return Term(condition, link, entries)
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
        return Term(condition, link, entries)
