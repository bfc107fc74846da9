"""Says whether two tables mean the same, however they are laid out, ordered, grouped and spelt.

`build` uses this to merge two copies of a table, and `diff` to find what changed.

Conditions are compared by their `meaning`, which is their disjunctive normal form. That is the set of all
the ways to meet the condition, where each way is the set of facts that it needs. "A and (B or C)" and
"(C and A) or (A and B)" both become {{A, B}, {A, C}}, and so they are equal.
"""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import TypeAlias

from kijun.model.areas import Edition
from kijun.model.conditions import AllOf, AnyOf, Condition, Qualitative, Threshold, Unread, map_leaves
from kijun.model.grids import Grid
from kijun.model.spelling import MARK, fold, name_key
from kijun.model.tables import Criterion, Footnote, Status, Table, loose_footnotes, tree_of
from kijun.vocabulary import clause_name, kinds, season_name

Meaning: TypeAlias = frozenset[frozenset[Hashable]]

# A condition with more ways than this is not multiplied out. A mere regrouping may then be reported as a
# change, but no real change is missed.
MAX_WAYS = 256


def differences(old: Table, new: Table) -> list[str]:
    """Lists the parts in which two tables differ.

    A part is a key of `names`, the code of a warning kind, or a key of `unparsed_texts`, in that order. A
    harmless note is not a difference.
    """
    before, after = names(old), names(new)
    # A name that only one table gives, such as that of its group of municipalities, is not a difference.
    named = (part for part in before if before[part] and after[part])
    return [
        *(part for part in named if name_key(before[part]) != name_key(after[part])),
        *(code for code in kinds() if not _same_kind(old, new, code)),
        *(
            part
            for part, texts in unparsed_texts(old, new).items()
            if texts or unparsed_texts(new, old)[part]
        ),
    ]


def names(table: Table) -> dict[str, str]:
    """Returns the names in a table's heading, and the name of its office."""
    return {**vars(table.heading), "office": table.office}


def unparsed_texts(table: Table, other: Table) -> dict[str, list[str]]:
    """Returns the footnotes, notes and unread rows that `table` has and `other` lacks.

    They are part of no condition, so only their words can be compared.
    """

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
    """Keys grids by what they are for, so that those of two editions can be paired."""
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
    # The same words may be understood on one side only, thanks to a newer Kijun or a person's restatement.
    # That is not a change, so the words are compared first.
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
    """Returns a row's condition, or its partial condition if some of the cell was not read.

    Each unread part has the row's basis, zone and footnotes added to its text, so that a change to any of
    those is noticed.
    """
    notes = {note.mark: note.text for note in footnotes if note.mark in criterion.footnotes}

    def spelt_out(leaf: Condition) -> Condition:
        if not isinstance(leaf, Unread):
            return leaf
        text = _with_notes(leaf.text, notes)
        heads = (word for word in (criterion.basis, criterion.zone) if word not in text)
        tails = (f"({note})" for note in notes.values() if note not in text)
        return replace(leaf, text=" ".join((*heads, text, *tails)))

    found = tree_of(criterion)
    return map_leaves(found, spelt_out) if found else None


def _with_notes(text: str, notes: Mapping[str, str]) -> str:
    return MARK.sub(lambda mark: f"({notes.get(mark[1], mark[0])})", text)


def meaning(node: Condition) -> Meaning:
    """Returns a form of the condition that does not depend on order, grouping or spelling."""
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
    """Joins meanings with "or". A way that needs all that another does, and more, is dropped.

    For example, "A, or A and B" is the same as "A".
    """
    ways = frozenset(way for each in meanings for way in each)
    return frozenset(way for way in ways if not any(other < way for other in ways))


def _all(meanings: Sequence[Meaning]) -> Meaning:
    """Joins meanings with "and", by taking one way from each in every combination."""
    if math.prod(map(len, meanings)) > MAX_WAYS:
        return frozenset([frozenset(meanings)])
    return either([frozenset(frozenset().union(*ways) for ways in product(*meanings))])


def _fact(*facts: Hashable) -> Meaning:
    """Returns the meaning that has just one way, which needs all of these facts."""
    return frozenset([frozenset(facts)])


def _leaf(leaf: Condition) -> Meaning:
    """Returns a leaf's meaning. Its zone is a separate fact, so it may stand anywhere in the row."""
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
    """Removes differences of width and spacing. A space between two numbers is kept: 1 2 is not 12."""
    return " ".join(map(fold, re.split(r"(?<=\d)\s+(?=\d)", text)))


def wording(criterion: Criterion, footnotes: Sequence[Footnote]) -> Meaning:
    """Stands in for the meaning of a cell that was not understood: its words, with its footnotes."""
    notes = {note.mark: note.text for note in footnotes if note.mark in criterion.footnotes}
    text = _with_notes(criterion.source_text, notes)
    row = (spelling(criterion.basis), name_key(criterion.zone))
    return _fact(
        (*row, spelling(text.removeprefix(criterion.zone)), frozenset(map(spelling, notes.values())))
    )
