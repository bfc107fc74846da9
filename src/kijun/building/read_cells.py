"""What a build remembers of the cells that it read, so that it can write readings.csv.

An area that is reused is never parsed again, so all of this goes into the build's cache. A country has about
100,000 such cells but few distinct ones, so the cache holds each `CellReading` once and refers to it by
number.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from kijun.building.outliers import MeasuredValue, measured_values
from kijun.building.wordings import Wording, wording_of
from kijun.model.conditions import Condition, walk
from kijun.model.tables import Table


class CellReading(NamedTuple):
    """How a cell was read and who has signed that reading, without the cell's place.

    `rules` are the names of the scope rules that it leans on and that have no real witness. `parts` counts
    the nodes of its condition.
    """

    wording: Wording
    rules: tuple[str, ...]
    values: tuple[MeasuredValue, ...]
    parts: int
    reviewers: tuple[str, ...]

    @classmethod
    def from_json(cls, fields: Sequence[Any]) -> "CellReading":
        wording, rules, values, parts, reviewers = fields
        measured = tuple(MeasuredValue(*value) for value in values)
        return cls(Wording(*wording), tuple(rules), measured, parts, tuple(reviewers))


class ReadTable(NamedTuple):
    """The cells of one table that were read, each with its line in `file`."""

    file: str
    office: str
    cells: list[tuple[int, CellReading]]


def read_table(table: Table) -> ReadTable:
    """Collects the cells that Kijun read by itself. A restated cell's reading is a person's, not Kijun's."""
    cells = []
    for cell in table.criteria:
        if cell.condition and not cell.restatement:
            reviewers = cell.review.reviewers if cell.review else ()
            reading = _reading(wording_of(table, cell), cell.condition, cell.unwitnessed_rules, reviewers)
            cells.append((cell.line, reading))
    return ReadTable(table.source.name, table.office, cells)


# Most towns share their readings. The cache saves the work, and lets a worker send each one back only once.
@lru_cache(maxsize=8192)
def _reading(
    wording: Wording, condition: Condition, rules: tuple[str, ...], reviewers: tuple[str, ...]
) -> CellReading:
    return CellReading(wording, rules, measured_values(condition), len(list(walk(condition))), reviewers)


def packed(tables: Sequence[ReadTable], numbers: dict[CellReading, int]) -> list[Any]:
    """An area's tables as JSON, with a number for each reading. New readings are added to `numbers`."""
    return [
        [file, office, [(line, numbers.setdefault(reading, len(numbers))) for line, reading in cells]]
        for file, office, cells in tables
    ]


def unpacked(tables: Sequence[Any], readings: Sequence[CellReading]) -> list[ReadTable]:
    """The reverse of `packed`."""
    return [
        ReadTable(file, office, [(line, readings[number]) for line, number in cells])
        for file, office, cells in tables
    ]
