"""Reads statements as lists of sections under their headings, down to single sentences.

A heading is a numeral, a season, a zone, a station or the name of a case. It covers the words up to the next
heading of its list, and the sections of a list are alternatives. The last section has no next heading to end
it, so most of the doubts here are about what follows it.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, permutations, takewhile
from typing import TypeAlias

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Threshold, Unread
from kijun.parsing.wording.lowering import Covered, Scoped, Single, joined
from kijun.parsing.wording.outline import PLACES, Join, Modifier, Sort, Statement
from kijun.parsing.wording.quantities import unit
from kijun.parsing.wording.scope import arranging, covering
from kijun.parsing.wording.scope import questions as q
from kijun.parsing.wording.scope.parts import Operand, OutlineSection, Surroundings, are_of_places
from kijun.parsing.wording.scope.referee import Referee
from kijun.parsing.wording.scope.rules import Ruling
from kijun.parsing.wording.scope.sentences import WHAT_BUT_GOVERNS, join_sentence
from kijun.parsing.wording.scope.siblings import check_siblings
from kijun.parsing.wording.scope.terms import TermReader

# Gives the leaf that may stand for a section which cannot be read, or None if the cell must be refused.
Fallback: TypeAlias = Callable[[OutlineSection], Unread | None]


class SectionReader:
    """Reads the statements of one cell."""

    def __init__(self, referee: Referee, terms: TermReader, fallback: Fallback | None) -> None:
        self._referee = referee
        self._row = referee.row
        self._terms = terms
        self._fallback = fallback

    def read(self, statements: list[Statement], around: Surroundings) -> Scoped:
        statements = arranging.with_places_as_headings(statements)
        if not statements[0].heading:
            statements = arranging.with_labels_as_headings(statements, self._referee)
        if statements[0].heading:
            return self._list(statements, around)
        return self._sentence(statements, around, [])

    # ---- Lists

    def _list(
        self, statements: list[Statement], around: Surroundings, *, has_subject: bool = False
    ) -> Scoped:
        """Reads statements that start with a heading.

        With `has_subject`, one subject stood before them all.
        """
        referee, row = self._referee, self._row
        sections, tail = self._without_shared_tail(arranging.sections_of(statements), has_subject)
        closing = sections[-1].statements[-1].value
        is_shared = closing and referee.ask(q.ClosingComparator(row, sections))
        around = replace(
            around,
            comparator=closing.comparator if closing and is_shared else None,
            list_starts=(statements[0].start, *around.list_starts),
        )
        items = []
        for section, end in zip(
            sections, [*(each.heading.span.start for each in sections[1:]), around.end], strict=True
        ):
            scoped = self._section(section, replace(around, end=max(end, section.statements[-1].end)))
            items.append(
                Operand(scoped, section.statements[0].connective, section.statements, section.heading)
            )

        if any(heading.sort is Sort.ITEM and heading.value.announces == "all" for heading, _ in sections):
            referee.settle(q.AllItems(row, sections, items))
            check_siblings(referee, "and", items)
            return joined(Join.AND, (each.scoped for each in items))
        check_siblings(referee, "or", items)
        self._check_alternatives(sections, items)
        self._check_end(sections, items)
        scoped = self._with_closing_duration(sections, items, has_subject)
        if not tail:
            return scoped
        return self._sentence(tail, around, [Operand(scoped, statements[0].connective, statements[:1])])

    def _without_shared_tail(
        self, sections: list[OutlineSection], has_subject: bool
    ) -> tuple[list[OutlineSection], list[Statement]]:
        """The sections, and apart from them any statements at the end that are for every section."""
        *earlier, last = sections
        tail = last.closing_run[1:]
        if last.heading.sort is Sort.ITEM or not tail:
            return sections, []
        doubt = q.ListTail(self._row, sections, tail, has_subject)
        # Under one subject every section should be alike, so a longer last one needs explaining.
        is_odd = has_subject and all(len(each.closing_run) <= len(tail) for each in earlier)
        ruling = self._referee.settle(doubt) if is_odd else self._referee.ask(doubt)
        if ruling is not Ruling.COVERS:
            return sections, []
        return [*earlier, OutlineSection(last.heading, last.statements[: -len(tail)])], tail

    def _check_alternatives(self, sections: list[OutlineSection], items: list[Operand]) -> None:
        """Settles whether the sections are alternatives, and whether the last one covers its own."""
        last = sections[-1]
        if last.heading.sort is Sort.STATION:
            for one, other in pairwise(items):
                self._referee.settle(q.StationSections(self._row, one, other))
        if last.heading.sort is not Sort.ITEM:
            for statement in last.sentence[1:]:
                if statement.connective.join is Join.OR:
                    self._referee.settle(q.HeadingOverAlternative(self._row, sections, statement))

    def _check_end(self, sections: list[OutlineSection], items: list[Operand]) -> None:
        """Whatever the last section has more than the others may be meant for them all."""
        *earlier, last = sections
        if not earlier:
            seasons = sum(each.has_prefix(Sort.SEASON) for each in last.statements)
            if last.heading.sort in PLACES and seasons > 1 and not last.heading.has_colon:
                self._referee.settle(q.PlaceOverSeasons(self._row, sections))
            return
        if self._row.phenomenon == "dry-air":
            _check_humidities(items)
        for extra in last.sentence[max(len(each.closing_run) for each in earlier) :]:
            self._referee.settle(q.ExtraCondition(self._row, sections, items, extra))
        closing = last.statements[-1]
        if closing.term.has_loose_end and not any(each.statements[-1].term.has_loose_end for each in earlier):
            raise NotUnderstood(
                f"White space sets off the end of {closing}. Is that for {last.heading} alone, or for the "
                "earlier sections too? Repeat it in each section that it applies to."
            )

    def _with_closing_duration(
        self, sections: list[OutlineSection], items: list[Operand], has_subject: bool
    ) -> Scoped:
        """The sections as alternatives, with any duration that closes the last of them in its
        proper place.
        """
        *earlier, last = sections
        duration = last.statements[-1].term.duration
        open_ended = [each for each in earlier if not (each.lasts or each.statements[-1].term.is_closed)]
        if duration and open_ended:
            doubt = q.ClosingDuration(self._row, sections, items, open_ended, has_subject)
            if self._referee.settle(doubt) is Ruling.COVERS:
                return Covered(
                    duration, joined(Join.OR, (covering.without_duration(each.scoped) for each in items))
                )
        return joined(Join.OR, (each.scoped for each in items))

    def _section(self, section: OutlineSection, around: Surroundings) -> Scoped:
        heading, statements = section
        if heading.sort is Sort.SEASON:
            _check_season(heading, statements[0], around)
            around = replace(around, seasons=heading.value.seasons or around.seasons)
        try:
            self._check_one_sentence(section)
            scoped = self.read(statements, around)
            if heading.sort in PLACES:
                return covering.placed(scoped, heading, self._row)
        except NotUnderstood:
            unread = self._fallback(section) if self._fallback else None
            if unread is None:
                raise
            scoped = Single(unread)
        if heading.sort is Sort.SEASON:
            return covering.in_season(scoped, heading)
        return Covered(heading, scoped) if heading.sort is Sort.CASE_NAME else scoped

    def _check_one_sentence(self, section: OutlineSection) -> None:
        """A heading may end with its first sentence.

        In なだれ a new line starts another, even with no full stop.
        """
        for statement in section.sentence[1:]:
            connective = statement.connective
            is_new_line = connective.starts_line and connective.join is Join.UNSAID
            is_new_sentence = connective.has_stop or (is_new_line and self._row.phenomenon == "avalanche")
            if is_new_sentence and not (section.heading.sort is Sort.ITEM and connective.join is Join.OR):
                raise NotUnderstood(
                    f"Does {section.heading} cover the second sentence, {statement}? "
                    "Give that its own heading, or join it to the first with かつ or 又は."
                )

    # ---- Sentences

    def _sentence(self, statements: list[Statement], around: Surroundings, operands: list[Operand]) -> Scoped:
        """Reads statements that go on from some `operands`, or that do not start with a heading."""
        while statements:
            first, taken = statements[0], 1
            if not first.has_heading:
                operands.append(self._statement(first, around, operands))
            elif not first.heading:
                taken += len(
                    list(takewhile(lambda each: each.heading or not each.has_heading, statements[1:]))
                )
                operands.append(self._list_after_subject(statements[:taken], around, operands))
            elif exceptions := _exceptions(statements, operands):
                taken = len(exceptions)
                general = Operand(operands[0].scoped, operands[0].connective, [operands[0].last])
                operands[0] = replace(
                    operands[0], scoped=self._terms.with_exceptions(general, exceptions, around)
                )
            else:
                taken = len(statements)
                operands.append(self._list_in_sentence(statements, around, operands))
            statements = statements[taken:]
        has_proviso = any(not are_of_places(aside) for each in operands for aside in each.last.term.asides)
        if has_proviso and any(each.connective.join is Join.OR for each in operands[1:]):
            raise NotUnderstood(WHAT_BUT_GOVERNS)
        return join_sentence(operands, self._referee)

    def _statement(self, statement: Statement, around: Surroundings, before: list[Operand]) -> Operand:
        """One statement, with any condition that its brackets add."""
        scoped = self._terms.read(statement, around, before[-1].condition if before else None)
        operand = Operand(scoped, statement.connective, [statement])
        asides = statement.term.asides
        if statement.is_bare_value or any(each.is_bare_value for aside in asides for each in aside):
            _check_only_candidate(operand, before)
        for aside in asides:
            if not are_of_places(aside):
                proviso = Operand(self.read(list(aside), around), aside[0].connective, aside)
                self._referee.settle(q.Proviso(self._row, statement, proviso))
                check_siblings(self._referee, "and", [operand, proviso])
                operand = replace(operand, scoped=joined(Join.AND, [operand.scoped, proviso.scoped]))
        return operand

    def _list_after_subject(
        self, statements: list[Statement], around: Surroundings, before: list[Operand]
    ) -> Operand:
        """Reads 「12時間降雪の深さ 平地20cm 山地30cm」."""
        first = statements[0]
        shared = list(takewhile(lambda prefix: not prefix.is_heading, first.prefixes))
        named = [each for each in shared if each.sort is Sort.SUBJECT]
        if not named or any(each.sort not in (Sort.SUBJECT, Sort.FROM_NORMAL) for each in shared):
            raise NotUnderstood(
                f"{shared[0]} stands before a heading. Is it for the first section, or for all? "
                "Repeat it in each section that it applies to."
            )
        from_normal = any(each.sort is Sort.FROM_NORMAL for each in shared)
        around = replace(
            around, subjects=self._terms.subjects_of(named, from_normal), from_normal=from_normal
        )
        scoped = self._list([first.without_prefixes(len(shared)), *statements[1:]], around, has_subject=True)
        if before:
            self._referee.settle(q.ListAfterSubject(self._row, statements))
        return Operand(scoped, first.connective, statements)

    def _list_in_sentence(
        self, statements: list[Statement], around: Surroundings, before: list[Operand]
    ) -> Operand:
        """Reads sections that start in the middle of a sentence, and run to its end."""
        heading = statements[0].prefixes[0]
        listed = Operand(self._list(statements, around), statements[0].connective, statements)
        if heading.sort is Sort.ITEM:
            _check_inner_items(heading, statements)
        elif self._referee.settle(q.ListInSentence(self._row, before, heading, listed)) is Ruling.ANY:
            return replace(listed, connective=replace(listed.connective, words=frozenset(["STOP", "OR"])))
        return listed


def _check_humidities(items: list[Operand]) -> None:
    """In 乾燥, a section with only one of the two humidities may be borrowing the other from a neighbour."""
    for one, other in permutations(items, 2):
        own, theirs = one.quantities, other.quantities
        is_half = own == {"min-humidity"} and "effective-humidity" in theirs and not own & theirs
        if is_half or (own and own < theirs and not one.is_under(Sort.ITEM)):
            raise NotUnderstood(
                f"Does {one.heading} share the humidity that only {other.heading} has? "
                "Write both humidities in each section."
            )


def _check_season(heading: Modifier, first: Statement, around: Surroundings) -> None:
    if around.seasons and heading.value.has_name:
        raise NotUnderstood(f"The season {heading} is named inside another.")
    # 「1月の平均気温」 may be the month's mean. 「1月~3月1日降水量」 may end with a date, or go on with
    # a day's rain.
    runs_into_subject = "OF" in heading.particles or heading.value.doubtful_end == heading.span.end
    if runs_into_subject and any(subject.value.may_be_seasonal for subject in first.subjects):
        raise NotUnderstood(
            f"Is {first} the value of each day, or of all of {heading}? Put a colon after the season, and 日 "
            "before the quantity, if it is each day's."
        )


def _check_only_candidate(operand: Operand, before: list[Operand]) -> None:
    """After 「最小湿度38%で実効湿度58%」, a bare 48% may be of either."""

    def kind_of(limit: Threshold) -> tuple[str, bool]:
        return unit(limit), limit.quantity.endswith("-anomaly")

    own = {(limit.quantity, limit.window_hours) for limit in operand.limits}
    rivals = [limit for each in before for limit in each.limits if not limit.exceptions]
    for rival in rivals if own else ():
        if kind_of(rival) == kind_of(operand.limits[0]) and (rival.quantity, rival.window_hours) not in own:
            raise NotUnderstood(f"What quantity is {operand.first} of? Name the quantity before each value.")


def _exceptions(statements: list[Statement], before: list[Operand]) -> list[Statement]:
    """The first statements, as far as each gives a place's own value for the one general value
    before them.
    """
    general = before[0].condition
    if (
        len(before) > 1
        or not isinstance(general, Threshold)
        or statements[0].connective.join is not Join.UNSAID
    ):
        return []
    found = list(
        takewhile(lambda each: each.heading and each.starts_with(*PLACES) and each.value, statements)
    )
    for statement in found:
        place = statement.prefixes[0]
        if general.persistence:
            raise NotUnderstood(q.which_must_last(before[0].last, statement))
        if statement.lasts:
            raise NotUnderstood(q.which_must_last(statement, before[0].last))
        # A general value is usually for the land or the lowland. So here each zone may follow its own value.
        classes = {each.notation for each in map(vocabulary.zone_class, place.value.names) if each}
        if classes & {"land", "lowland"} and not place.particles & {"WA", "DE", "AT"}:
            raise NotUnderstood(
                f"Does {place} belong to the value before it or after it? Put each zone first."
            )
    return found


def _check_inner_items(heading: Modifier, statements: list[Statement]) -> None:
    """Numbered items in mid-sentence need a connective and 次のいずれか before them, and a clear end."""
    if heading.value.announces != "any" or statements[0].connective.join is Join.UNSAID:
        raise NotUnderstood(
            "How does the numbered list combine with the words before it? Write かつ次のいずれか "
            "before it, if "
            "they must hold with one of its items."
        )
    for statement in arranging.sections_of(statements)[-1].statements[1:]:
        connective = statement.connective
        if connective.join is Join.OR and (connective.starts_line or connective.has_stop):
            raise NotUnderstood(f"Is the last alternative, {statement}, inside the list? Give it a numeral.")
