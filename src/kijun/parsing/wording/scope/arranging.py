"""Brings word orders that mean the same into one order, and cuts a list of statements into sections."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from kijun.errors import NotUnderstood
from kijun.parsing.wording.outline import IMPLIED_AND, PLACES, Connective, Join, Modifier, Sort, Statement
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.covering import TWO_VALUES
from kijun.parsing.wording.scope.parts import OutlineSection, is_one_clause
from kijun.parsing.wording.scope.questions import LabelsAsHeadings
from kijun.parsing.wording.scope.referee import Referee
from kijun.vocabulary.zones import are_disjoint


def with_every_connective(statements: Sequence[Statement], row: CellRow) -> list[Statement]:
    """The statements, with the connectives that hide in a word (積雪があり) or in brackets made plain.

    「12m/s(雪を伴う)」 becomes 「12m/s かつ 雪を伴う」. Only in 風雪 is it sure that a clause in brackets
    adds a condition, and does not give an example.
    """
    found: list[Statement] = []
    for statement in statements:
        if found and found[-1].term.trailing:
            words = statement.connective.words | found[-1].term.trailing
            statement = replace(statement, connective=replace(statement.connective, words=words))
        _check_connective(statement)
        if not statement.term.asides:
            found.append(statement)
            continue
        asides = [tuple(with_every_connective(aside, row)) for aside in statement.term.asides]
        snow = [aside for aside in asides if row.phenomenon == "snowstorm" and is_one_clause(aside)]
        kept = tuple(aside for aside in asides if aside not in snow)
        found.append(replace(statement, term=replace(statement.term, asides=kept)))
        found += (replace(clause, connective=IMPLIED_AND, end=statement.end) for (clause,) in snow)
    return found


def _check_connective(statement: Statement) -> None:
    join, words = statement.connective.join, statement.connective.words
    if (join is Join.AND and words & {"OR", "KA"}) or (join is not Join.UNSAID and "BUT" in words):
        raise NotUnderstood(
            f"The connectives before {statement} disagree. Keep one of かつ, 又は and ただし."
        )


def with_places_as_headings(statements: list[Statement]) -> list[Statement]:
    """「平地のA、山地のB」 becomes 「平地:A、山地:B」. A single place with の is about its own value only."""
    if not statements[0].starts_with(*PLACES):
        return statements
    placed = [each for each in statements if each.starts_with(statements[0].prefixes[0].sort)]
    if len(placed) < 2 or any(each.connective.join is Join.AND for each in placed[1:]):
        return statements
    return [_headed(each) if each in placed and not each.heading else each for each in statements]


def _headed(statement: Statement) -> Statement:
    first, *others = statement.prefixes
    return replace(statement, prefixes=(replace(first, is_heading=True), *others))


def with_labels_as_headings(statements: list[Statement], referee: Referee) -> list[Statement]:
    """「A(平地) B(山地)」 becomes 「平地:A 山地:B」."""
    labelled = [
        (index, label)
        for index, each in enumerate(statements)
        for label in each.term.labels
        if label.sort in (Sort.SEASON, Sort.ZONE)
    ]
    if not labelled:
        return statements
    labels, ends = [label for _, label in labelled], [index + 1 for index, _ in labelled]
    runs, rest = [statements[start:end] for start, end in pairwise([0, *ends])], statements[ends[-1] :]
    referee.settle(LabelsAsHeadings(referee.row, labels, runs, rest))
    # In 「降雪の深さ20cm(平地) 40cm(山地)」 the one subject stands before all the zones.
    has_one_subject = (
        labels[0].sort is Sort.ZONE and len(runs[0]) == 1 and all(run[0].is_bare_value for run in runs[1:])
    )
    moved: list[Statement] = []
    for label, run in zip(labels, runs, strict=True):
        term = replace(run[-1].term, labels=tuple(each for each in run[-1].term.labels if each is not label))
        first, *others = (*run[:-1], replace(run[-1], term=term))
        prefixes = (*first.prefixes, label) if has_one_subject and not moved else (label, *first.prefixes)
        moved += [replace(first, prefixes=prefixes), *others]
    return moved + rest


def _zones_of_heading(statement: Statement) -> tuple[str, ...]:
    heading = statement.heading
    return tuple(heading.value.names) if heading and heading.sort is Sort.ZONE else ()


def _with_other_zones_unbracketed(statements: list[Statement]) -> Iterator[Statement]:
    """「陸上 12m/s(海上 15m/s)」 becomes 「陸上 12m/s 海上 15m/s」, since the sea is no part of the land."""
    outer: tuple[str, ...] = ()
    for statement in statements:
        outer, term = _zones_of_heading(statement) or outer, statement.term
        aside = term.asides[0] if len(term.asides) == 1 and term.ends_with_aside else ()
        inner = [_zones_of_heading(each) for each in aside]
        is_plain = aside and "BUT" not in aside[0].connective.words and not statement.lasts
        if (
            is_plain
            and all(inner)
            and all(are_disjoint(a, b) for zones in inner for a in zones for b in outer)
        ):
            yield replace(statement, term=replace(term, asides=()), end=aside[0].start)
            yield from (replace(each, connective=Connective()) for each in aside)
        else:
            yield statement


def sections_of(statements: list[Statement]) -> list[OutlineSection]:
    """The statements, which start with a heading, cut at each heading that is a peer of the first."""
    first = statements[0].prefixes[0]
    sections: list[OutlineSection] = []
    inner = 0  # The last numeral of an inner list whose numerals look like the outer list's.
    for statement in _with_other_zones_unbracketed(statements) if first.sort is Sort.ZONE else statements:
        heading = statement.heading
        if heading is None or not heading.is_peer_of(first):
            sections[-1].statements.append(statement)
            continue
        inner = _inner_numeral(heading, inner, len(sections)) if sections and first.sort is Sort.ITEM else 0
        if inner:
            sections[-1].statements.append(statement)
        else:
            sections.append(OutlineSection(heading, [statement.without_prefixes(1)]))
    _check_headings(sections)
    return sections


def _inner_numeral(heading: Modifier, inner: int, outer: int) -> int:
    """An item's number in an inner list, or 0 if it is of the outer list.

    Each list has got to those numbers.
    """
    if inner and heading.value.number == inner + 1:
        if inner == outer > 1:
            raise NotUnderstood(f"Which list does item {inner + 1} belong to? Number one of them with ①, ②.")
        return inner + 1
    return 1 if heading.value.announces == "any" else 0


def _check_headings(sections: list[OutlineSection]) -> None:
    for expected, (heading, (first, *_)) in enumerate(sections, 1):
        if heading.sort is Sort.ITEM and (heading.value.number != expected or len(sections) == 1):
            raise NotUnderstood(
                f"「{heading.value.number}」 is neither a value with a unit, nor item {expected} "
                "of a list of "
                "two or more items."
            )
        if expected > 1 and (first.connective.join is Join.AND or first.connective.words & {"BUT", "STORM"}):
            raise NotUnderstood(
                f"How does {heading} combine with the words before it? Sections are alternatives, but the "
                "connective before this one says otherwise."
            )
    places = [
        (name, first)
        for heading, (first, *_) in sections
        if heading.sort in PLACES
        for name in heading.value.names
    ]
    names = [name for name, _ in places]
    if any(names.count(name) > 1 and not first.has_prefix(Sort.SEASON) for name, first in places):
        raise NotUnderstood(TWO_VALUES)
