"""Describes the changes between two editions of an annex.

A grid may differ in thousands of cells, so it gives one change that lists them all. The list of rivers also
gives one change, and each tide level gives its own.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from kijun.diffing.changes import Change, ChangeSubject, arrow, labelled, with_text
from kijun.model.conditions import canonical
from kijun.model.grids import Grid, GridEntry
from kijun.model.waters import Rivers, Tides
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.waters import river_names

# A cell's entries by river code. A cell that the annex gives no value has none.
_Values = Mapping[str, GridEntry]


def grid_name(grid: Grid, language: str) -> str:
    quantities = [
        phrases.quantity_name(each, phrases.annex_window(each), language) for each in grid.quantities
    ]
    return phrases.listed([phrases.annex_name(grid.annex, language), *quantities], language)


def grid_change(old: Grid, new: Grid, language: str) -> Change | None:
    """Returns a change that lists every cell that differs and shows the first, or None if none does."""
    before, after = _by_cell(old), _by_cell(new)
    every = sorted(before.keys() | after.keys())
    cells = tuple(cell for cell in every if _numbers(before.get(cell)) != _numbers(after.get(cell)))
    if not cells:
        return None
    one, other = before.get(cells[0]), after.get(cells[0])
    was, now = _shown(one, other, language), _shown(other, one, language)
    what = message(
        language, "diff.cells", count=len(cells), total=len(every), cell=cells[0], old=was, new=now
    )
    change = Change(ChangeSubject.ANNEX_VALUES, "", was, now, new.value_of, cells=cells, summary=what)
    return with_text(replace(change, detail=grid_name(new, language)), language)


def river_change(old: Rivers, new: Rivers, language: str) -> Change:
    was, now = (river_names(each, language) or message(language, "diff.no_river") for each in (old, new))
    return labelled(ChangeSubject.ANNEX_VALUES, "rivers", was, now, language)


def tide_changes(old: Tides, new: Tides, language: str) -> Iterator[Change]:
    before, after = ({(row.coast, row.kind): row.centimetres for row in side.rows} for side in (old, new))
    for coast, kind in sorted(before.keys() | after.keys()):
        one, other = before.get((coast, kind)), after.get((coast, kind))
        if one != other:
            was, now = ("" if value is None else f"{canonical(value)} cm" for value in (one, other))
            change = Change(
                ChangeSubject.TIDE_LEVEL, "", was, now, kind, old_value=one, new_value=other, unit="cm"
            )
            detail = message(language, "diff.tide", coast=coast)
            yield with_text(replace(change, summary=arrow(was, now, language), detail=detail), language)


def _by_cell(grid: Grid) -> dict[str, dict[str, GridEntry]]:
    found: dict[str, dict[str, GridEntry]] = {cell: {} for cell in grid.cells_without_value}
    for entry in grid.entries:
        for cell in entry.cells:
            found.setdefault(cell, {})[entry.river.code if entry.river else ""] = entry
    return found


def _numbers(values: _Values | None) -> object:
    if values is None:
        return None
    return {
        river: (each.runoff_index, each.surface_water_index, each.curve) for river, each in values.items()
    }


def _shown(values: _Values | None, others: _Values | None, language: str) -> str:
    if values is None:
        return message(language, "diff.not_listed")
    shown = [_entry(entry, (others or {}).get(river)) for river, entry in sorted(values.items())]
    return phrases.listed(shown, language) or message(language, "diff.no_value")


def _entry(entry: GridEntry, other: GridEntry | None) -> str:
    """Words an entry's values. For a curve, it gives only the first point that differs from `other`."""
    if entry.curve:
        points = zip(entry.curve, other.curve, strict=True) if other and other.curve else ()
        rain = next((rain for rain, (own, theirs) in enumerate(points) if own != theirs), 0)
        return f"{'-' if entry.curve[rain] is None else entry.curve[rain]} ({rain} mm)"
    numbers = (
        canonical(each) for each in (entry.runoff_index, entry.surface_water_index) if each is not None
    )
    river = f"{entry.river.name or entry.river.code} " if entry.river else ""
    return river + " / ".join(numbers)
