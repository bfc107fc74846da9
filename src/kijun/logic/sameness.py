"""What a table or a criterion means, apart from how it is laid out, ordered, grouped and spelt.

A meaning is the condition in disjunctive normal form: each way to meet it, as the set of all that this takes.
"""

import math
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeAlias

from kijun.model.conditions import AllOf, AnyOf, Condition, Qualitative, Threshold
from kijun.model.spelling import MARK, fold, name_key
from kijun.model.tables import Criterion, Footnote, Status, Table, loose_footnotes
from kijun.vocabulary import clause_name, kinds, season_name

Meaning: TypeAlias = frozenset[frozenset[Hashable]]

# A condition with more ways than this is compared as it is grouped, which can only report too much.
MAX_WAYS = 256


def differences(old: Table, new: Table) -> list[str]:
    """The parts that differ: keys of `names`, codes of warning kinds, then "footnote". Dates do not count.

    `build` merges two copies if there are none, and `diff` tells each one.
    """
    before, after = names(old), names(new)
    return [
        *(part for part in before if name_key(before[part]) != name_key(after[part])),
        *(code for code in kinds() if not _same_kind(old, new, code)),
        *["footnote"] * bool(footnotes_only_in(old, new) or footnotes_only_in(new, old)),
    ]


def names(table: Table) -> dict[str, str]:
    return {**vars(table.heading), "office": table.office}


def footnotes_only_in(table: Table, other: Table) -> list[str]:
    """A footnote that no row refers to is in no condition, so only its words can be compared."""
    shared = {spelling(note.text) for note in other.footnotes}
    return [note.text for note in loose_footnotes(table) if spelling(note.text) not in shared]


def _same_kind(old: Table, new: Table, code: str) -> bool:
    rows = [[row for row in table.criteria if row.kind == code] for table in (old, new)]
    before, after = (
        [(row, wording(row, table.footnotes)) for row in own if row.status is not Status.BLANK]
        for table, own in zip((old, new), rows, strict=True)
    )
    if not before and not after:
        return bool(rows[0]) == bool(rows[1])
    # One Kijun may understand a wording that another did not.
    unread = not all(row.condition for row, _ in (*before, *after))
    if unread and {words for _, words in before} == {words for _, words in after}:
        return True
    one, other = (
        either(meaning(row.condition) if row.condition else words for row, words in side)
        for side in (before, after)
    )
    return one == other


def meaning(node: Condition) -> Meaning:
    if isinstance(node, AllOf):
        core = _all([meaning(operand) for operand in node.operands])
    elif isinstance(node, AnyOf):
        core = either(meaning(operand) for operand in node.operands)
    else:
        core = _leaf(replace(node, seasons=(), persistence=None, remark=""))
    if node.persistence or node.remark:
        # "A or B, for three days" is not "A for three days, or B for three days".
        core = _fact((core, node.persistence, spelling(node.remark)))
    if not node.seasons:
        return core
    seasons = either(_fact(replace(season, name=season_name(season.name))) for season in node.seasons)
    return _all([seasons, core])


def either(meanings: Iterable[Meaning]) -> Meaning:
    """A way that asks for all that another does, and more, adds nothing."""
    ways = frozenset(way for each in meanings for way in each)
    return frozenset(way for way in ways if not any(other < way for other in ways))


def _all(meanings: Sequence[Meaning]) -> Meaning:
    if math.prod(map(len, meanings)) > MAX_WAYS:
        return frozenset([frozenset(meanings)])
    return either([frozenset(frozenset().union(*ways) for ways in product(*meanings))])


def _fact(*facts: Hashable) -> Meaning:
    return frozenset([frozenset(facts)])


def _leaf(leaf: Condition) -> Meaning:
    """A zone is a fact of its own, so it does not matter where in the row it was written."""
    if isinstance(leaf, Threshold):
        bare = replace(leaf, zone="", stations=tuple(map(name_key, leaf.stations)), exceptions=())
        fact: Hashable = (bare, frozenset(map(meaning, leaf.exceptions)))
    elif isinstance(leaf, Qualitative):
        fact = Qualitative(spelling(clause_name(leaf.phrase)))
    else:
        return _fact(leaf)
    return _fact(fact, name_key(leaf.zone)) if leaf.zone else _fact(fact)


def spelling(text: str) -> str:
    """Text without its width and spacing. Two numbers that a space parts stay two."""
    return " ".join(map(fold, re.split(r"(?<=\d)\s+(?=\d)", text)))


def wording(criterion: Criterion, footnotes: Sequence[Footnote]) -> Meaning:
    """All that can be compared of a cell that was not understood: its words, with its footnotes in place."""
    notes = {note.mark: note.text for note in footnotes if note.mark in criterion.footnotes}
    text = MARK.sub(lambda mark: f"({notes.get(mark[1], mark[0])})", criterion.source_text)
    row = (spelling(criterion.basis), name_key(criterion.zone))
    return _fact(
        (*row, spelling(text.removeprefix(criterion.zone)), frozenset(map(spelling, notes.values())))
    )
