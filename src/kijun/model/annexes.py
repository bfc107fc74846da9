"""An annex (別紙) CSV as it was read: one row for each 1 km cell, filed by area.

`kijun.readers.annex` makes an `AnnexFile`. `kijun.parsing.annex_grids` then groups the cells that have
equal values into the `Grid` objects that are published.
"""

import struct
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import TypeAlias

from kijun.model.grids import CURVE_POINTS, Curve, RunoffScale
from kijun.model.tables import Source


class Gap(Enum):
    """Why a row gives no number."""

    NO_VALUE = "JMA marks the cell as having no value"
    UNKNOWN = "the file is blank there, contradicts itself, or has an unknown scale"


# One number for each quantity of a series, or a packed curve.
Value: TypeAlias = tuple[Decimal, ...] | bytes | Gap

# A row's mesh code and river code. The river code is empty in an annex without rivers.
Place: TypeAlias = tuple[str, str]

NO_POINT = -1
_PACKED_CURVE = struct.Struct(f"<{CURVE_POINTS}h")


def pack_curve(points: Iterable[int]) -> bytes:
    """Packs a curve into two bytes a point, to save memory. NO_POINT stands where it has no value."""
    return _PACKED_CURVE.pack(*points)


def unpack_curve(packed: bytes) -> Curve:
    points = _PACKED_CURVE.unpack(packed)
    if min(points) >= 0:  # Most curves have no gap, and need no copying.
        return points
    return tuple(None if point == NO_POINT else point for point in points)


@dataclass(frozen=True)
class GridColumns:
    """The columns of an annex that together make one grid, also called a series.

    `value_of` is the code of the warning kind that the values are for. `within` is the number of the annex
    that lists the cells where they apply, if there is one.
    """

    value_of: str
    quantities: tuple[str, ...]
    within: str = ""


@dataclass(frozen=True)
class AnnexPart:
    """One area's rows of one annex file.

    Each row has one value for each of `series`. 別紙1-3 and 1-4 only list cells, so they have no series.
    Only 別紙1-2 has a `runoff_scale`, and its rows have already been divided by it.
    """

    number: str
    as_of: date
    source: Source
    series: tuple[GridColumns, ...]
    rows: Mapping[Place, tuple[Value, ...]]
    river_names: Mapping[str, str]
    runoff_scale: RunoffScale | None = None


@dataclass(frozen=True)
class AnnexFile:
    """A whole annex CSV. `areas` holds its rows by seven-digit area code.

    `warnings` and `conflicts` are messages for the user, and each starts with the file's name. A conflict
    reports values that were left out because the file allows two readings of them.
    """

    number: str
    as_of: date
    source: Source
    areas: Mapping[str, AnnexPart]
    warnings: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    runoff_scale: RunoffScale | None = None
