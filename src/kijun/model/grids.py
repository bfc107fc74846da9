"""The per-cell values of JMA's annexes (別紙1-1 to 2-3)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TypeAlias

from kijun.model.tables import Source

# The soil-water index at 0, 1, ... 150 mm of 60-minute rainfall; None where the annex has no value.
Curve: TypeAlias = tuple[int | None, ...]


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

    It serves each AnnexReference with the same `annex`, `value_of` and `quantities`.
    `cells_without_value` are the cells that the annex lists and gives no value.
    """

    annex: str
    value_of: str
    quantities: tuple[str, ...]
    as_of: date
    sources: tuple[Source, ...]
    entries: tuple[GridEntry, ...]
    cells_without_value: tuple[str, ...] = ()
