"""Looks for signs that a table has lost a row, or that a row has moved.

Such damage leaves values under the wrong name. If the name 波浪 is lost, for example, its wave height
appears under 大雪. Publishing that would be a wrong number,
so the table is refused or the value is left unread.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from kijun import vocabulary
from kijun.errors import Refusal
from kijun.parsing import labels
from kijun.parsing.rows import PlacedValue
from kijun.readers.sheets import SheetRow

_LOST = "a row or a row's name is lost or moved"


def checked(entries: Sequence[PlacedValue], first: SheetRow) -> list[PlacedValue]:
    """Returns the entries, with a `problem` on any whose row seems to have lost its other zones.

    Raises Refusal for damage that puts the whole table in doubt.
    `first` is the table's first row, for the message.
    """
    _check_tiers(entries, first)
    for entry in entries:
        _check_subject(entry)
    blocks = _blocks(entries)
    split = [block for block in blocks if len(block) > 1]
    empty = [block for block in split if not any(entry.text for entry in block)]
    if len(empty) > max(1, len(split) / 2):
        raise Refusal("most zones in the table have no value: its last column is lost", empty[0][0].row)
    return [entry for block in blocks for entry in (block if len(block) > 1 else [_lone(block[0], split)])]


def incomplete_kinds(entries: Sequence[PlacedValue]) -> set[str]:
    """The codes of the kinds that have no row, or a row for one zone only."""
    whole = [block[0] for block in _blocks(entries) if len(block) > 1 or not block[0].zone]
    return set(vocabulary.kinds()) - {kind.code for entry in whole for kind in entry.kinds}


def _blocks(entries: Sequence[PlacedValue]) -> list[list[PlacedValue]]:
    """Groups neighbouring entries that have the same kinds and basis, and so differ only in their zone."""
    return [list(block) for _, block in groupby(entries, lambda entry: (entry.kinds, entry.basis))]


def _check_tiers(entries: Sequence[PlacedValue], first: SheetRow) -> None:
    # The 別紙3 row names kinds of every tier, and stands under none.
    present = {entry.kinds[0].tier for entry in entries if entry.kinds[0].phenomenon.notation != "flood"}
    missing = [tier.label["ja"] for tier in vocabulary.tiers().values() if tier not in present]
    if missing:
        raise Refusal(f"the table has no rows for the tier {' or '.join(missing)}", first)


def _check_subject(entry: PlacedValue) -> None:
    """Refuses a row that measures what belongs to another phenomenon, such as 波高 under 大雪."""
    kind = entry.kinds[0]
    # A zone's row has no basis of its own, but its value may say what it measures.
    for name in (entry.basis, labels.name_of(entry.text) if entry.zone else ""):
        if word := labels.foreign_basis(name, kind):
            raise Refusal(f"{word} does not belong under {kind.label['ja']}: {_LOST}", entry.row)


def _lone(entry: PlacedValue, split: list[list[PlacedValue]]) -> PlacedValue:
    """Checks a row that has only one zone against the rows that are `split` into several.

    One zone alone can be right: 濃霧 may have only 陸上. But if 暴風 has only 陸上 while 強風, of the same
    phenomenon, has 海上 too, a row has probably been lost, and the entry is returned with a problem.
    """
    kind = entry.kinds[0]
    for block in split:
        zones = [other.zone for other in block]
        if block[0].kinds[0].phenomenon is kind.phenomenon and entry.zone in zones:
            others = " or ".join(zone for zone in zones if zone != entry.zone)
            problem = f"it has a row for {entry.zone} but none for {others}: {_LOST}"
            return replace(entry, zone="", text=f"{entry.zone} {entry.text}".strip(), problem=problem)
    return entry
