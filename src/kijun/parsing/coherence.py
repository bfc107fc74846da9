"""Notices rows that were lost or moved, by what they leave under the wrong name."""

from collections.abc import Sequence
from itertools import groupby

from kijun import vocabulary
from kijun.parsing import labels
from kijun.parsing.rows import Entry
from kijun.readers.sheets import Refusal, Row
from kijun.vocabulary import Kind

_LOST = "a row or a row's name is lost or moved"
_NEVER_IN = {"high-waves": {"land"}, "storm-surge": {"land"}, "heavy-snow": {"sea", "lake"}}


def check_entries(entries: Sequence[Entry], first: Row) -> None:
    """`first` is the row where the table starts."""
    _check_tiers(entries, first)
    for entry in entries:
        _check_subject(entry)
    blocks = [list(block) for _, block in groupby(entries, lambda entry: (entry.kinds, entry.basis))]
    splits = [{entry.zone for entry in block} for block in blocks if len(block) > 1]
    empty = [block for block in blocks if len(block) > 1 and not any(entry.text for entry in block)]
    if len(empty) > max(1, len(splits) / 2):
        raise Refusal("most zones in the table have no value: its last column is lost", empty[0][0].row)
    for entry, *others in blocks:
        if not others:
            _check_lone_zone(entry, splits)


def _check_tiers(entries: Sequence[Entry], first: Row) -> None:
    # The 別紙3 row names kinds of every tier, and stands under none.
    present = {entry.kinds[0].tier for entry in entries if entry.kinds[0].phenomenon.notation != "flood"}
    missing = [tier.label["ja"] for tier in vocabulary.tiers().values() if tier not in present]
    if missing:
        raise Refusal(f"the table has no rows for the tier {' or '.join(missing)}", first)


def _check_subject(entry: Entry) -> None:
    kind = entry.kinds[0]
    # A zone's row has no basis of its own, but its value may say what it measures.
    for name in (entry.basis, labels.name_of(entry.text) if entry.zone else ""):
        if word := labels.foreign_basis(name, kind):
            raise Refusal(f"{word} does not belong under {kind.label['ja']}: {_LOST}", entry.row)


def _check_lone_zone(entry: Entry, splits: list[set[str]]) -> None:
    kind = entry.kinds[0]
    for zones in splits:
        others = " or ".join(sorted(zone for zone in zones - {entry.zone} if _occurs_in(zone, kind)))
        if entry.zone in zones and others:
            name = kind.label["ja"]
            raise Refusal(f"{name} has a row for {entry.zone} but none for {others}: {_LOST}", entry.row)


def _occurs_in(zone: str, kind: Kind) -> bool:
    """Waves have no row for land, and fallen snow none for water, though wind has both."""
    found = vocabulary.zone_class(zone)
    return not found or not {found.notation, found.broader} & _NEVER_IN.get(kind.phenomenon.notation, set())
