"""The values that JMA's annexes (別紙1-1 to 2-3) set for each 1 km cell.

For heavy rain and landslides, a table only says "the value in 別紙1-1". A `Grid` holds those values for
one area and warning kind, and `grid_for` finds the grid that such a reference means.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import TypeAlias

from kijun.model.conditions import AnnexReference
from kijun.model.tables import Source

# The annexes whose format is known, so that their values can be loaded.
GRID_ANNEXES = ("1-1", "1-2", "2-1", "2-2", "2-3")

# The soil-water index at 0, 1, ... 150 mm of 60-minute rainfall; None where the annex has no value.
Curve: TypeAlias = tuple[int | None, ...]
CURVE_POINTS = 151

RUNOFF_INDEX = "runoff-index"

# The four values of `Grid.quantities`.
SURFACE = ("surface-water-index",)
RUNOFF = ("runoff-index",)
COMPOUND = ("runoff-index", "surface-water-index")
CURVE = ("rainfall", "soil-water-index")


class RunoffScale(Enum):
    """How the numbers in a file of 別紙1-2 relate to the runoff index. See `readers/annex_scale.py`."""

    AS_WRITTEN = "as-written"
    # The file has 123 for an index of 12.3.
    TENTHS = "tenths"
    # The file could be either, so the build left its values out.
    UNKNOWN = "unknown"
    # A dataset of format 1 or 2 holds the file's numbers undivided, and they are all whole.
    NOT_RECORDED = "not-recorded"

    @property
    def divisor(self) -> int | None:
        """What the file's numbers are divided by, or None if that is not known."""
        return {RunoffScale.AS_WRITTEN: 1, RunoffScale.TENTHS: 10}.get(self)


SCALE_BY_DIVISOR = {scale.divisor: scale for scale in RunoffScale if scale.divisor}


@dataclass(frozen=True)
class River:
    """`code` is JMA's eight-digit 河川番号. The name may be empty."""

    code: str
    name: str = ""


@dataclass(frozen=True)
class GridEntry:
    """One value, and every cell (by its sorted JIS X 0410 codes) that has it.

    A compound entry has both indices. `river` is None where the cell has no river channel.
    """

    cells: tuple[str, ...]
    surface_water_index: Decimal | None = None
    runoff_index: Decimal | None = None
    curve: Curve | None = None
    river: River | None = None


@dataclass(frozen=True)
class Grid:
    """One area's values for one warning kind and basis.

    It holds the values for any `AnnexReference` with the same `annex`, `value_of` and `quantities`.
    `cells_without_value` are listed by the annex, but given no value. Nothing is known about a cell that
    is neither there nor in an entry. In 別紙1-2, a cell has an entry for each of its rivers.

    Only a grid of runoff or compound values has a `runoff_scale`. Its entries always hold the index
    itself, already divided. If the scale is in doubt, the grid has no entries.
    """

    annex: str
    value_of: str
    quantities: tuple[str, ...]
    as_of: date
    sources: tuple[Source, ...]
    entries: tuple[GridEntry, ...]
    cells_without_value: tuple[str, ...] = ()
    runoff_scale: RunoffScale | None = None

    @property
    def scale_in_doubt(self) -> bool:
        return self.runoff_scale in (RunoffScale.UNKNOWN, RunoffScale.NOT_RECORDED)


def sorted_grids(grids: Iterable[Grid]) -> tuple[Grid, ...]:
    """Sorts an area's grids, so that they compare equal whether they came from files or from a graph."""
    return tuple(sorted(grids, key=lambda grid: (grid.annex, grid.value_of, grid.quantities)))


def sorted_entries(entries: Iterable[GridEntry]) -> tuple[GridEntry, ...]:
    """Sorts a grid's entries by cells, then by river and value, for the same reason."""
    return tuple(
        sorted(
            entries,
            key=lambda entry: (
                entry.cells,
                entry.river.code if entry.river else "",
                entry.runoff_index or 0,
                entry.surface_water_index or 0,
            ),
        )
    )


def sorted_sources(sources: Iterable[Source]) -> tuple[Source, ...]:
    return tuple(sorted(sources, key=lambda source: (source.name, source.sha256)))


def grid_for(leaf: AnnexReference, grids: Sequence[Grid]) -> Grid | None:
    """Returns the grid that holds the values a reference means, or None if it is not loaded."""
    key = (leaf.annex, leaf.value_of, leaf.quantities)
    return next((grid for grid in grids if (grid.annex, grid.value_of, grid.quantities) == key), None)
