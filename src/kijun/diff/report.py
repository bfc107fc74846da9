"""What changed between two table files or datasets."""

import datetime
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun.check.cells import loaded_grids
from kijun.dataset.catalog import Catalog
from kijun.diff.annex_changes import grid_change, grid_name
from kijun.diff.changes import Change, Subject, arrow, table_changes
from kijun.diff.pairing import Held, paired
from kijun.model.areas import Area, Edition
from kijun.model.grids import Grid
from kijun.progress import Progress, silent
from kijun.prose.messages import message
from kijun.vocabulary import notices


@dataclass(frozen=True)
class AreaChanges:
    """A date is None on the side that lacks the area. `uncompared` are annexes that only one side holds."""

    area: Area
    old_as_of: datetime.date | None
    new_as_of: datetime.date | None
    changes: tuple[Change, ...]
    uncompared: tuple[str, ...] = ()


@dataclass(frozen=True)
class Diff:
    """Every area that was looked at, changed or not."""

    areas: tuple[AreaChanges, ...]
    notes: tuple[str, ...]
    notice: str
    credit: str

    def to_json(self) -> dict[str, Any]:
        return {
            "areas_compared": len(self.areas),
            "changes": [_change_json(each, change) for each in self.areas for change in each.changes],
            "notes": list(self.notes),
            "notice": self.notice,
            "credit": self.credit,
        }


def _change_json(area: AreaChanges, change: Change) -> dict[str, Any]:
    def plain(value: object) -> object:
        if isinstance(value, Decimal):
            return int(value) if value == int(value) else float(value)
        return str(value) if isinstance(value, datetime.date) else value or None

    where = {
        "area": area.area.key,
        "area_name": area.area.name,
        "old_as_of": area.old_as_of,
        "new_as_of": area.new_as_of,
    }
    return {key: plain(value) for key, value in (where | asdict(change)).items()}


def diff(
    old: Path,
    new: Path,
    *,
    old_as_of: datetime.date | None = None,
    new_as_of: datetime.date | None = None,
    language: str = "en",
    progress: Progress = silent,
) -> Diff:
    """Each side is a table file or a dataset, as of a day or else in its latest editions."""
    pairs = paired(old, new, old_as_of, new_as_of)
    areas = []
    for done, (one, other) in enumerate(pairs, 1):
        areas.append(_compared(one, other, language) if one and other else _alone(one, other, language))
        if len(pairs) > 1:
            progress("comparing areas", done, len(pairs))
    areas.sort(key=lambda each: each.area.key)
    uncompared = "; ".join(dict.fromkeys(name for each in areas for name in each.uncompared))
    notes = (message(language, "diff.uncompared", names=uncompared),) if uncompared else ()
    return Diff(tuple(areas), notes, notices.DISCLAIMER[language], notices.CREDIT[language])


def _alone(old: Held | None, new: Held | None, language: str) -> AreaChanges:
    area = next(side.area for side in (old, new) if side)
    before, after = (area.name if side else "" for side in (old, new))
    text = f"{message(language, 'diff.table')}: {arrow(before, after, language)}"
    old_as_of, new_as_of = (side.as_of if side else None for side in (old, new))
    return AreaChanges(area, old_as_of, new_as_of, (Change(Subject.AREA, text, before, after),))


def _compared(old: Held, new: Held, language: str) -> AreaChanges:
    if old.as_of == new.as_of and old.checksums() == new.checksums():
        return AreaChanges(new.area, old.as_of, new.as_of, ())
    one, other = old.edition(), new.edition()
    changes = table_changes(one.table, other.table, language)
    before, after = _grids(old, one, values=False), _grids(new, other, values=False)
    lone = [grid for key, grid in (before | after).items() if (key in before) != (key in after)]
    if any(before[key].sources != after[key].sources for key in before.keys() & after.keys()):
        changes += _annex_changes(_grids(old, one, values=True), _grids(new, other, values=True), language)
    area = old.area if not new.area.code and one.table.heading == other.table.heading else new.area
    uncompared = tuple(grid_name(grid, language) for grid in lone)
    return AreaChanges(area, old.as_of, new.as_of, tuple(changes), uncompared)


def _grids(held: Held, edition: Edition, *, values: bool) -> dict[object, Grid]:
    if not isinstance(held.origin, Catalog):
        return {}
    grids = held.origin.grids(edition) if values else loaded_grids(held.origin, edition)
    return {(grid.annex, grid.value_of, grid.quantities): grid for grid in grids}


def _annex_changes(old: dict[object, Grid], new: dict[object, Grid], language: str) -> Iterator[Change]:
    return filter(None, (grid_change(grid, new[key], language) for key, grid in old.items() if key in new))
