"""Compares two editions of one area, with the annexes that go with them.

Between two national datasets most areas have not changed, and reading every table would be slow. So
`compared` first looks at the checksums of the input files, and reads the tables only if those differ.
"""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from kijun.check.cells import loaded_grids
from kijun.dataset.catalog import Catalog
from kijun.diffing.annex_changes import grid_change, grid_name, river_change, tide_changes
from kijun.diffing.changes import Change, ChangeSubject, arrow, labelled, table_changes
from kijun.logic.sameness import grids_by_role, spelling
from kijun.model.areas import Area, Edition
from kijun.model.grids import Grid
from kijun.model.waters import RIVER_ANNEX, TIDE_FILE
from kijun.prose.messages import message
from kijun.prose.phrases import annex_name
from kijun.prose.rows import scale_note
from kijun.vocabulary.namespaces import KIJUN, PROV


@dataclass(frozen=True)
class EditionToCompare:
    """An area's table of one date. `origin` is the edition itself, or the dataset to read it from."""

    area: Area
    as_of: datetime.date
    origin: Edition | Catalog

    @cached_property
    def edition(self) -> Edition:
        return self.origin if isinstance(self.origin, Edition) else self.origin.edition(self.area, self.as_of)

    @cached_property
    def grids(self) -> dict[object, Grid]:
        """The edition's grids without their values, which are slow to load."""
        return (
            {} if isinstance(self.origin, Edition) else grids_by_role(loaded_grids(self.origin, self.edition))
        )

    @cached_property
    def values(self) -> dict[object, Grid]:
        """The edition's grids with their values."""
        return {} if isinstance(self.origin, Edition) else grids_by_role(self.origin.grids(self.edition))

    def inputs(self) -> set[str] | None:
        """Returns what the edition was made from. Two editions with equal inputs need no comparing.

        The inputs are its files' checksums, its runoff scale and its restatements. The notes that may change
        values count too, because a provisional table in another file leaves no checksum. The result is None
        if a newer file was skipped, since that must always be reported.
        """
        if isinstance(self.origin, Edition):
            edition = self.origin
            parts = (edition.table, edition.waters.rivers, edition.waters.tides)
            notes = (note.text for note in edition.table.notes if note.kinds)
            return {*(part.source.sha256 for part in parts if part), *notes}
        iris, key = self.origin.iris, (self.area.key, self.as_of)
        table, grids = iris.table(*key), iris.grids(*key)
        rows = self.origin.source.select(
            f"SELECT ?input ?skipped WHERE {{ {{ GRAPH {table} {{ ?s {KIJUN.sha256} ?input }} }} "
            f"UNION {{ GRAPH {grids} {{ ?s {KIJUN.sha256} ?input }} }} "
            f"UNION {{ GRAPH {grids} {{ ?s {KIJUN.runoffScale} ?input }} }} "
            f"UNION {{ GRAPH {table} {{ ?s {PROV.value} ?input }} }} "
            f"UNION {{ GRAPH {table} {{ ?s a {KIJUN.Note} ; {KIJUN.mayAffect} ?kind ; "
            f"{KIJUN.sourceText} ?input }} }} "
            f"UNION {{ GRAPH {table} {{ ?s {KIJUN.unreadSuccessor} ?skipped }} }} }}"
        )
        return None if any("skipped" in row for row in rows) else {row["input"].value for row in rows}


@dataclass(frozen=True)
class AreaChanges:
    """The changes to one area. If a side lacks the area, its date is None.

    `uncompared` names the annexes that could not be compared. `notes` are things that a reader should know
    but that do not change the criteria.
    """

    area: Area
    old_as_of: datetime.date | None
    new_as_of: datetime.date | None
    changes: tuple[Change, ...]
    uncompared: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def alone(old: EditionToCompare | None, new: EditionToCompare | None, language: str) -> AreaChanges:
    """Reports an area that only one side has, as added or removed."""
    area = next(side.area for side in (old, new) if side)
    before, after = (area.name if side else "" for side in (old, new))
    old_as_of, new_as_of = (side.as_of if side else None for side in (old, new))
    return AreaChanges(
        area, old_as_of, new_as_of, (labelled(ChangeSubject.AREA, "table", before, after, language),)
    )


def compared(old: EditionToCompare, new: EditionToCompare, language: str) -> AreaChanges:
    """Compares two editions of one area."""
    if old.as_of == new.as_of and (inputs := old.inputs()) is not None and inputs == new.inputs():
        return AreaChanges(new.area, old.as_of, new.as_of, ())
    one, other = old.edition, new.edition
    changes = table_changes(one.table, other.table, language)
    shared = [role for role in old.grids if _can_compare(old.grids[role], new.grids.get(role))]
    lone = [grid_name(grid, language) for role, grid in (old.grids | new.grids).items() if role not in shared]
    if any(_made_from(old.grids[role]) != _made_from(new.grids[role]) for role in shared):
        changes += filter(
            None, (grid_change(old.values[role], new.values[role], language) for role in shared)
        )
    water_changes, lone_waters = _compare_waters(old, new, language)
    changes += water_changes
    lone += lone_waters
    area = old.area if not new.area.code and one.table.heading == other.table.heading else new.area
    in_doubt = (grid for side in (old, new) for grid in side.grids.values() if grid.scale_in_doubt)
    scale_notes = dict.fromkeys(scale_note(grid.runoff_scale, language) for grid in in_doubt)
    notes = (*_notes(one, other, language), *scale_notes)
    return AreaChanges(area, old.as_of, new.as_of, tuple(changes), tuple(lone), notes)


def _compare_waters(
    old: EditionToCompare, new: EditionToCompare, language: str
) -> tuple[list[Change], list[str]]:
    """Returns the changes to rivers and tide levels, and the names of those that only one side has."""
    before, after = old.edition.waters, new.edition.waters
    changes: list[Change] = []
    lone: list[str] = []
    if before.rivers and after.rivers and before.rivers.rows != after.rivers.rows:
        changes.append(river_change(before.rivers, after.rivers, language))
    elif bool(before.rivers) != bool(after.rivers):
        lone.append(annex_name(RIVER_ANNEX, language))
    if before.tides and after.tides:
        changes += tide_changes(before.tides, after.tides, language)
    elif before.tides != after.tides and old.origin is not new.origin:
        # Within one dataset only the latest edition has tide levels, so their absence there means nothing.
        lone.append(TIDE_FILE)
    return changes, lone


def _can_compare(old: Grid, new: Grid | None) -> bool:
    return new is not None and not old.scale_in_doubt and not new.scale_in_doubt


def _made_from(grid: Grid) -> object:
    """Two grids that were read from the same files at the same scale have the same values."""
    return grid.sources, grid.runoff_scale


def _notes(old: Edition, new: Edition, language: str) -> Iterator[str]:
    """Yields a sentence for each harmless note that came or went, and for each newer file not read."""
    before, after = (
        {spelling(note.text): " ".join(note.text.split()) for note in side.table.notes if not note.kinds}
        for side in (old, new)
    )
    for key in before | after:
        if (key in before) != (key in after):
            text = arrow(before.get(key, ""), after.get(key, ""), language)
            yield message(language, "diff.harmless", text=text)
    for name in dict.fromkeys((*old.unread_successors, *new.unread_successors)):
        yield message(language, "diff.skipped", file=name)
