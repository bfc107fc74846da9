"""What a table or a criterion means, apart from how it is laid out, ordered, grouped and spelt.

A meaning is the condition in disjunctive normal form: each way to meet it, as the set of all that this takes.
"""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeAlias

from kijun.model.areas import Edition
from kijun.model.conditions import AllOf, AnyOf, Condition, Qualitative, Threshold, Unread
from kijun.model.grids import Grid
from kijun.model.spelling import MARK, fold, name_key
from kijun.model.tables import Criterion, Footnote, Status, Table, loose_footnotes, tree_of
from kijun.vocabulary import clause_name, kinds, season_name

Meaning: TypeAlias = frozenset[frozenset[Hashable]]

# A condition with more ways than this is compared as it is grouped, which can only report too much.
MAX_WAYS = 256


def differences(old: Table, new: Table) -> list[str]:
    """The parts that differ: keys of `names`, codes of warning kinds, then keys of `asides`.

    `build` merges two copies if there are none, and `diff` tells each one. A harmless note does not count.
    """
    before, after = names(old), names(new)
    # A table may leave out its group, which then says nothing.
    named = (part for part in before if before[part] and after[part])
    return [
        *(part for part in named if name_key(before[part]) != name_key(after[part])),
        *(code for code in kinds() if not _same_kind(old, new, code)),
        *(part for part, texts in asides(old, new).items() if texts or asides(new, old)[part]),
    ]


def names(table: Table) -> dict[str, str]:
    return {**vars(table.heading), "office": table.office}


def asides(table: Table, other: Table) -> dict[str, list[str]]:
    """The text that is in no condition and that `other` lacks. Only its words can be compared."""

    def only(own: Iterable[str], others: Iterable[str]) -> list[str]:
        shared = set(map(spelling, others))
        return [text for text in own if spelling(text) not in shared]

    loose = [note.text for note in loose_footnotes(table)]
    # A loose footnote that may change values is a note as well, with its mark.
    marked = (f"*{note.mark} {note.text}" for note in loose_footnotes(table))
    notes = only((note.text for note in table.notes if note.kinds), marked)
    return {
        "footnote": only(loose, (note.text for note in other.footnotes)),
        "note": only(notes, (note.text for note in other.notes)),
        "row": only((row.text for row in table.unread_rows), (row.text for row in other.unread_rows)),
    }


def same_edition(old: Edition, new: Edition, old_grids: Iterable[Grid], new_grids: Iterable[Grid]) -> bool:
    """Whether `diff` finds no change. An annex that only one of them has is not compared."""
    before, after = grids_by_role(old_grids), grids_by_role(new_grids)
    rivers = {each.rows for each in (old.waters.rivers, new.waters.rivers) if each}
    return (
        not differences(old.table, new.table)
        and len(rivers) < 2
        and all(_values(before[role]) == _values(after[role]) for role in before.keys() & after.keys())
    )


def grids_by_role(grids: Iterable[Grid]) -> dict[object, Grid]:
    return {(grid.annex, grid.value_of, grid.quantities): grid for grid in grids}


def _values(grid: Grid) -> object:
    if grid.scale_in_doubt:
        # Its values are withheld, so only the same file is known to have the same ones.
        return grid.sources
    return grid.entries, grid.cells_without_value


def _same_kind(old: Table, new: Table, code: str) -> bool:
    rows = [[row for row in table.criteria if row.kind == code] for table in (old, new)]
    before, after = ([row for row in own if row.status is not Status.BLANK] for own in rows)
    if not before and not after:
        return bool(rows[0]) == bool(rows[1])
    sides = ((before, old.footnotes), (after, new.footnotes))
    # One Kijun, or a person's restatement, may make sense of a wording that another did not.
    if not all(row.condition for row in (*before, *after)):
        words = [{wording(row, notes) for row in own} for own, notes in sides]
        if words[0] == words[1]:
            return True
    one, other = (
        either(meaning(found) if (found := tree(row, notes)) else wording(row, notes) for row in own)
        for own, notes in sides
    )
    return one == other


def tree(criterion: Criterion, footnotes: Sequence[Footnote]) -> Condition | None:
    """The condition, or else the partial one, whose unread parts carry the row's heading and footnotes."""
    notes = {note.mark: note.text for note in footnotes if note.mark in criterion.footnotes}

    def spelt_out(node: Condition) -> Condition:
        if isinstance(node, AllOf | AnyOf):
            return replace(node, operands=tuple(map(spelt_out, node.operands)))
        if isinstance(node, Unread):
            text = _with_notes(node.text, notes)
            heads = (word for word in (criterion.basis, criterion.zone) if word not in text)
            tails = (f"({note})" for note in notes.values() if note not in text)
            return replace(node, text=" ".join((*heads, text, *tails)))
        return node

    found = tree_of(criterion)
    return spelt_out(found) if found else None


def _with_notes(text: str, notes: Mapping[str, str]) -> str:
    return MARK.sub(lambda mark: f"({notes.get(mark[1], mark[0])})", text)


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
        # `near` only names a pair of thresholds, and a dataset of format 1 has the pair without it.
        stations = tuple(sorted(map(name_key, leaf.stations)))
        bare = replace(leaf, zone="", stations=stations, exceptions=(), near=False)
        fact: Hashable = (bare, frozenset(map(meaning, leaf.exceptions)))
    elif isinstance(leaf, Qualitative):
        fact = Qualitative(spelling(clause_name(leaf.phrase)))
    else:
        return _fact(Unread(spelling(leaf.text)) if isinstance(leaf, Unread) else leaf)
    return _fact(fact, name_key(leaf.zone)) if leaf.zone else _fact(fact)


def spelling(text: str) -> str:
    """Text without its width and spacing. Two numbers that a space parts stay two."""
    return " ".join(map(fold, re.split(r"(?<=\d)\s+(?=\d)", text)))


def wording(criterion: Criterion, footnotes: Sequence[Footnote]) -> Meaning:
    """All that can be compared of a cell that was not understood: its words, with its footnotes in place."""
    notes = {note.mark: note.text for note in footnotes if note.mark in criterion.footnotes}
    text = _with_notes(criterion.source_text, notes)
    row = (spelling(criterion.basis), name_key(criterion.zone))
    return _fact(
        (*row, spelling(text.removeprefix(criterion.zone)), frozenset(map(spelling, notes.values())))
    )
