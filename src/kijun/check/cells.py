"""Compares index values with the annex values of one 1 km cell.

Some criteria have no number in the table itself. They point to an annex (別紙), which has a value for each
1 km cell and often for each river in the cell. The user chooses a cell with `mesh`, or with `lat` and `lon`,
and `ChosenCell.reaches` then judges each such criterion.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from kijun.check import names
from kijun.check.comparison import finding
from kijun.check.facts import Given
from kijun.dataset.catalog import Catalog
from kijun.errors import KijunError
from kijun.logic.truth import Outcome, Truth, agreed, all_of, whichever
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference, canonical
from kijun.model.grids import Curve, Grid, GridEntry, River, RunoffScale, grid_for
from kijun.model.waters import RIVER_ANNEX, Waters
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.rows import not_loaded, scale_note
from kijun.prose.waters import waters_notes

_RAIN = names.value_name("rainfall", 1)
_SOIL = "soil-water-index"
_NO_CELL = "00000000"


def loaded_grids(catalog: Catalog, edition: Edition, cell: str = "") -> tuple[Grid, ...]:
    """Returns the edition's loaded grids, with the values of `cell` only.

    Without a cell they have no values at all, which is a quick way to learn which annexes are loaded.
    """
    return catalog.grids(edition, cell or _NO_CELL)


def without_grid(leaf: AnnexReference, waters: Waters, language: str) -> Outcome:
    """Judges a reference to an annex for which no grid is loaded.

    It is unknown, with one exception: if 別紙3 lists no forecast river for the town, the town has no
    criterion for floods. Tide levels are quoted in the reason, but never decide a verdict.
    """
    clause, said = phrases.annex_reference(leaf, language), waters_notes(leaf, waters, language)
    if waters.rules_out(leaf):
        return replace(finding(False, clause, said, [], language), void=True)
    why = said if leaf.annex == RIVER_ANNEX else [not_loaded(leaf, language), *said]
    return finding(None, clause, why, [], language)


class ChosenCell:
    """The cell that the user chose, if any, together with the area's loaded grids."""

    def __init__(self, grids: Sequence[Grid], waters: Waters, given: Given, language: str) -> None:
        self._waters = waters
        self._grids = grids
        self._given = given
        self._language = language
        self._rivers = self._possible_rivers()

    def _entries(self, grid: Grid) -> list[GridEntry]:
        return [entry for entry in grid.entries if self._given.cell in entry.cells]

    def _possible_rivers(self) -> list[River | None]:
        """Returns the rivers that the values may be for: the one that the user named, or all in the cell.

        Every grid is searched, because a river may have a value at some warning levels and none at others.
        """
        entries = (entry for grid in self._grids for entry in self._entries(grid))
        rivers = list(dict.fromkeys(entry.river for entry in entries if entry.runoff_index is not None))
        word = self._given.river
        if not word or not rivers:
            return rivers
        chosen = [river for river in rivers if river and word in (river.code, names.folded(river.name))]
        if not chosen:
            known = [f"{river.name} ({river.code})".lstrip() for river in rivers if river]
            raise KijunError(
                names.why_refused("river", cell=self._given.cell, word=word, rivers=", ".join(known) or "-")
            )
        return [*chosen]

    def reaches(self, leaf: AnnexReference) -> Outcome:
        """Judges whether the given values reach the annex value that `leaf` refers to.

        A lead time (2時間先までに) only says when JMA issues the warning, so it is shown and decides nothing.
        A criterion that needs several cells at once is unknown, because the values are for one cell.
        """
        language = self._language
        clause = phrases.annex_reference(leaf, language)
        grid = grid_for(leaf, self._grids)
        if grid is None:
            return without_grid(leaf, self._waters, language)
        if grid.scale_in_doubt and self._given.cell not in grid.cells_without_value:
            return finding(None, clause, [scale_note(grid.runoff_scale, language)], [], language)
        if leaf.min_cells is None:
            return self._in_grid(grid, clause)
        doubt = message(language, "checked.cell-count")
        alone = message(language, "checked.cell-alone")
        seen = self._in_grid(grid, alone).reasons if self._entries(grid) else ()
        return Outcome(None, finding(None, clause, [doubt], [], language).reasons + seen)

    def _in_grid(self, grid: Grid, clause: str) -> Outcome:
        language, cell = self._language, self._given.cell
        if not cell:
            wanted = [names.value_name(each, phrases.annex_window(each)) for each in grid.quantities]
            missing = [name for name in wanted if name not in self._given.numbers]
            return finding(None, clause, [], [*missing, names.MESH.name], language)
        entries = self._entries(grid)
        if cell in grid.cells_without_value:
            return self._no_value(clause, cell)
        if not entries:
            why = message(language, "checked.cell-not-loaded", cell=cell)
            return finding(None, clause, [why], [], language)
        possibilities = []
        for river in self._rivers if "runoff-index" in grid.quantities else [None]:
            where = f"{cell} {river.name or river.code}" if river else cell
            own = [self._against(entry, grid, clause, where) for entry in entries if entry.river == river]
            possibilities += own or [self._no_value(clause, where)]
        # If the cell's rivers disagree, naming one of them would settle it.
        could_settle = () if self._given.river else (names.RIVER.name,)
        return whichever(possibilities, Outcome(None, missing=could_settle))

    def _no_value(self, clause: str, where: str) -> Outcome:
        why = message(self._language, "checked.cell-no-value", where=where)
        return replace(finding(False, clause, [why], [], self._language), void=True)

    def _against(self, entry: GridEntry, grid: Grid, clause: str, where: str) -> Outcome:
        """Compares the given values with one entry, which is either a curve or one or two limits."""
        numbers = self._given.numbers
        if entry.curve is None:
            truth, wanted, shown = _against_limits(entry, numbers)
        else:
            truth, wanted, shown = _against_curve(entry.curve, numbers)
        evidence = [self._given.stated[name] for name in wanted if name in numbers]
        if shown:
            evidence.append(message(self._language, "checked.cell-value", where=where, shown=shown))
        if grid.runoff_scale is RunoffScale.TENTHS:
            evidence.append(scale_note(grid.runoff_scale, self._language))
        missing = [name for name in wanted if name not in numbers]
        return finding(truth, clause, evidence, missing, self._language)


class _EntryComparison(NamedTuple):
    """The result for one entry of an annex, the names that it needs, and its values in words."""

    truth: Truth
    wanted: list[str]
    shown: str


def _against_limits(entry: GridEntry, numbers: Mapping[str, Decimal]) -> _EntryComparison:
    """An entry with both a runoff index and a surface-water index is reached only when both are."""
    both = {"runoff-index": entry.runoff_index, "surface-water-index": entry.surface_water_index}
    limits = {name: limit for name, limit in both.items() if limit is not None}
    outcomes = [
        Outcome(numbers[name] >= limit if name in numbers else None) for name, limit in limits.items()
    ]
    shown = " / ".join(map(canonical, limits.values()))
    return _EntryComparison(all_of(outcomes).truth, list(limits), shown)


def _against_curve(curve: Curve, numbers: Mapping[str, Decimal]) -> _EntryComparison:
    """A landslide curve gives the soil-water index that must be reached at each hourly rainfall."""
    wanted = [_RAIN, _SOIL]
    if _RAIN not in numbers:
        return _EntryComparison(None, wanted, "")
    points = _points(curve, numbers[_RAIN])
    shown = ", ".join(f"{rain} mm → {'-' if soil is None else soil}" for rain, soil in points.items())
    truth = reaches_curve(curve, numbers[_RAIN], numbers[_SOIL]) if _SOIL in numbers else None
    return _EntryComparison(truth, wanted, shown)


def _points(curve: Curve, rainfall: Decimal) -> dict[int, int | None]:
    """Returns the curve's points at the whole millimetres on each side of a rainfall, or its last point."""
    sides = (min(side(rainfall), len(curve) - 1) for side in (math.floor, math.ceil))
    return {rain: curve[rain] for rain in sides}


def reaches_curve(curve: Curve, rainfall: Decimal, soil: Decimal) -> Truth:
    """Says whether a rainfall and a soil-water index reach a landslide curve.

    The curve has a point for each whole millimetre, so between two points both must give the same answer.
    Beyond its last point only a yes can be certain, and only if the curve never rises.
    """
    truth = agreed(None if limit is None else soil >= limit for limit in _points(curve, rainfall).values())
    if rainfall <= len(curve) - 1:
        return truth
    values = [value for value in curve if value is not None]
    falling = values == sorted(values, reverse=True)
    return True if truth and falling else None
