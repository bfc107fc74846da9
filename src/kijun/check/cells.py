"""Compares index values with the annex values of one 1 km cell."""

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from kijun.check import names
from kijun.check.comparison import finding
from kijun.check.facts import Given
from kijun.dataset.catalog import Catalog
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
    """The loaded grids with one cell's values, or with none: a quick way to learn which are loaded."""
    return catalog.grids(edition, cell or _NO_CELL)


def without_grid(leaf: AnnexReference, waters: Waters, language: str) -> Outcome:
    """A town with no forecast river has no criterion for floods. Tide levels decide nothing."""
    clause, said = phrases.annex_reference(leaf, language), waters_notes(leaf, waters, language)
    if waters.rules_out(leaf):
        return replace(finding(False, clause, said, [], language), void=True)
    why = said if leaf.annex == RIVER_ANNEX else [not_loaded(leaf, language), *said]
    return finding(None, clause, why, [], language)


class ChosenCell:
    """The chosen cell, if there is one, in the loaded grids of an area."""

    def __init__(self, grids: Sequence[Grid], waters: Waters, given: Given, language: str) -> None:
        self._waters = waters
        self._grids = grids
        self._given = given
        self._language = language
        self._rivers = self._possible_rivers()

    def _entries(self, grid: Grid) -> list[GridEntry]:
        return [entry for entry in grid.entries if self._given.cell in entry.cells]

    def _possible_rivers(self) -> list[River | None]:
        """Every river of the cell in any grid, because a river may lack a value at some levels."""
        entries = (entry for grid in self._grids for entry in self._entries(grid))
        rivers = list(dict.fromkeys(entry.river for entry in entries if entry.runoff_index is not None))
        word = self._given.river
        if not word or not rivers:
            return rivers
        chosen = [river for river in rivers if river and word in (river.code, names.folded(river.name))]
        if not chosen:
            known = [f"{river.name} ({river.code})".lstrip() for river in rivers if river]
            raise names.refusal("river", cell=self._given.cell, word=word, rivers=", ".join(known) or "-")
        return [*chosen]

    def reaches(self, leaf: AnnexReference) -> Outcome:
        """The lead time says when JMA issues the warning, so it is shown and decides nothing."""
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
        return whichever(possibilities, Outcome(None, missing=(names.RIVER.name,) * (not self._given.river)))

    def _no_value(self, clause: str, where: str) -> Outcome:
        why = message(self._language, "checked.cell-no-value", where=where)
        return replace(finding(False, clause, [why], [], self._language), void=True)

    def _against(self, entry: GridEntry, grid: Grid, clause: str, where: str) -> Outcome:
        numbers = self._given.numbers
        truths: list[Truth] = []
        if entry.curve is None:
            both = {"runoff-index": entry.runoff_index, "surface-water-index": entry.surface_water_index}
            limits = {name: limit for name, limit in both.items() if limit is not None}
            wanted = list(limits)
            truths += (numbers[name] >= limits[name] if name in numbers else None for name in wanted)
            shown = " / ".join(map(canonical, limits.values()))
        else:
            wanted = [_RAIN, _SOIL]
            points = _points(entry.curve, numbers[_RAIN]) if _RAIN in numbers else {}
            known = _RAIN in numbers and _SOIL in numbers
            truths.append(reaches_curve(entry.curve, numbers[_RAIN], numbers[_SOIL]) if known else None)
            shown = ", ".join(f"{rain} mm → {'-' if soil is None else soil}" for rain, soil in points.items())
        evidence = [self._given.stated[name] for name in wanted if name in numbers]
        if shown:
            evidence.append(message(self._language, "checked.cell-value", where=where, shown=shown))
        if grid.runoff_scale is RunoffScale.TENTHS:
            evidence.append(scale_note(grid.runoff_scale, self._language))
        truth = all_of([Outcome(each) for each in truths]).truth
        return finding(
            truth, clause, evidence, [name for name in wanted if name not in numbers], self._language
        )


def _points(curve: Curve, rainfall: Decimal) -> dict[int, int | None]:
    """The curve at the whole millimetres on each side of a rainfall, or at its end."""
    sides = (min(side(rainfall), len(curve) - 1) for side in (math.floor, math.ceil))
    return {rain: curve[rain] for rain in sides}


def reaches_curve(curve: Curve, rainfall: Decimal, soil: Decimal) -> Truth:
    """Between whole millimetres both neighbours must agree. Past the curve's end, only "yes" is certain."""
    truth = agreed(None if limit is None else soil >= limit for limit in _points(curve, rainfall).values())
    if rainfall <= len(curve) - 1:
        return truth
    values = [value for value in curve if value is not None]
    falling = values == sorted(values, reverse=True)
    return True if truth and falling else None
