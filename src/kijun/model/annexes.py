"""An annex CSV as it was read: rows by area, before cells with equal values are grouped into grids."""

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
    """A curve in two bytes a point, with NO_POINT where it has no value."""
    return _PACKED_CURVE.pack(*points)


def unpack_curve(packed: bytes) -> Curve:
    points = _PACKED_CURVE.unpack(packed)
    return tuple(None if point == NO_POINT else point for point in points) if min(points) < 0 else points


@dataclass(frozen=True)
class GridColumns:
    """The columns of an annex that make one grid.

    `value_of` is a warning kind's code. `within` is the annex that lists where the values apply, if any.
    """

    value_of: str
    quantities: tuple[str, ...]
    within: str = ""


@dataclass(frozen=True)
class AnnexPart:
    """One area's rows of one file. Each row has a value for each of `series`; 1-3 and 1-4 have none.

    Only 1-2 has a `runoff_scale`, which has already been applied to its rows.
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
    """A whole annex CSV, by seven-digit area code. Each message starts with the file.

    `conflicts` tell of values that are withheld because the file allows two readings of them.
    """

    number: str
    as_of: date
    source: Source
    areas: Mapping[str, AnnexPart]
    warnings: tuple[str, ...] = ()
    conflicts: tuple[str, ...] = ()
    runoff_scale: RunoffScale | None = None
