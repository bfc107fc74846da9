"""Knows which columns each of the seven annexes has, and finds them in a file's header.

Columns are found by JMA's names and never by position, so a column that JMA adds or moves cannot put a value
under the wrong warning level. The names are built from the vocabulary's labels.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from kijun import folding, vocabulary
from kijun.errors import Refusal
from kijun.model.annexes import GridColumns
from kijun.model.grids import COMPOUND, CURVE, CURVE_POINTS, RUNOFF, RUNOFF_INDEX, SURFACE

NUMBERS = ("1-1", "1-2", "1-3", "1-4", "2-1", "2-2", "2-3")
# The landslide alert level whose curves each of these annexes holds.
CURVE_LEVELS = {"2-1": 5, "2-2": 4, "2-3": 2}

AREA = "二次細分区域コード"
CELL = "格子番号"
RIVER = "河川番号"
RIVER_NAME = "河川名"

_DASHES = str.maketrans(dict.fromkeys("ー‐‑‒–—―−", "-"))
# This is matched against the result of `plain`, which turns ″ into two primes (′′).
_DITTO = re.compile("同上?|同前|仝上?|[上前]記?[にと]同じ|[〃々ゝ↑′”“〝〟\"]+|''|ditto", re.IGNORECASE)


def plain(text: str) -> str:
    """Text without the differences of width, spacing and dash that JMA's files have (コード, コ－ド)."""
    return folding.plain_unspaced(text).translate(_DASHES)


def is_ditto(text: str) -> bool:
    """Whether a cell says only "the same as above", as 同上, 〃 and （同上） do."""
    return _DITTO.fullmatch(plain(text).strip("()「」。")) is not None


@dataclass(frozen=True)
class Layout:
    """The position of each column that is read, counted from 0.

    A series is one kind of value, such as the runoff index for level 4. `values[i]` has the columns of
    `series[i]`: one for a single index, two for a compound value, and one for each point of a curve.
    """

    header: tuple[str, ...]
    area: int
    cell: int
    river: int | None
    river_name: int | None
    series: tuple[GridColumns, ...]
    values: tuple[tuple[int, ...], ...]

    @property
    def runoff_columns(self) -> tuple[int, ...]:
        """The columns that hold a runoff index, alone or as half of a compound value."""
        return tuple(
            columns[series.quantities.index(RUNOFF_INDEX)]
            for series, columns in zip(self.series, self.values, strict=True)
            if RUNOFF_INDEX in series.quantities
        )


def _kind(phenomenon: str, level: int) -> vocabulary.Kind:
    kinds = vocabulary.kinds().values()
    return next(kind for kind in kinds if (kind.phenomenon.notation, kind.alert_level) == (phenomenon, level))


def _rain(level: int, quantities: tuple[str, ...], listing: str) -> tuple[GridColumns, tuple[str, ...]]:
    """Returns a heavy-rain series and its column names. At level 4, the annex `listing` lists its cells."""
    kind = _kind("heavy-rain", level)
    basis = "複合基準における" if quantities == COMPOUND else ""
    labels = (vocabulary.quantities()[quantity].label["ja"] for quantity in quantities)
    return (
        GridColumns(kind.code, quantities, within=listing if level == 4 else ""),
        tuple(f"{kind.label['ja']}の{basis}{label}基準値" for label in labels),
    )


@cache
def value_columns(number: str) -> dict[GridColumns, tuple[str, ...]]:
    """JMA's names of the columns of each series in an annex."""
    if number == "1-1":
        return dict(_rain(level, SURFACE, "1-3") for level in (5, 4, 3, 2))
    if number == "1-2":
        return dict(
            [
                *(_rain(level, RUNOFF, "1-4") for level in (5, 4, 3, 2)),
                *(_rain(level, COMPOUND, "") for level in (3, 2)),
            ]
        )
    if number in CURVE_LEVELS:
        series = GridColumns(_kind("landslide", CURVE_LEVELS[number]).code, CURVE)
        return {series: tuple(f"60分雨量{rain}ミリの時の土壌雨量指数" for rain in range(CURVE_POINTS))}
    return {}


def find_layout(number: str, header: Sequence[str]) -> Layout:
    """Finds each column by its name. Raises Refusal if the header is not that of the annex `number`."""
    names = [plain(name) for name in header]

    def position(name: str) -> int:
        count = names.count(plain(name))
        if count != 1:
            raise Refusal(f"別紙{number} needs one column {name}, and the header has {count or 'none'}")
        return names.index(plain(name))

    columns = value_columns(number)
    return Layout(
        header=tuple(name.strip() for name in header),
        area=position(AREA),
        cell=position(CELL),
        river=position(RIVER) if number in ("1-2", "1-4") else None,
        river_name=position(RIVER_NAME) if number == "1-2" and RIVER_NAME in names else None,
        series=tuple(columns),
        values=tuple(tuple(map(position, each)) for each in columns.values()),
    )
