"""Decides what one column holds, from its heading and its first cells together.

Neither is enough alone. A column of populations has five digits like a column of codes, and a column that
is headed 地域コード may hold a company's own sales regions.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from kijun.readers.cell_values import is_missing
from kijun.readers.records import signs
from kijun.readers.records.rows import FileRows
from kijun.readers.records.signs import ColumnRole

# The share of cells that must fit. It leaves room for totals, notes and mistakes.
_WITH_HEADING = 0.5
_WITHOUT_HEADING = 0.8
# One number in ten has a right check digit by chance, so it takes a few to prove anything.
_CODES_FOR_PROOF = 3
_MAX_DISTINCT_CELLS = 200
_MAX_CELL_CHARACTERS = 200
_PRECISE = re.compile(r"\d+\.\d{4,}")
_COORDINATES = (ColumnRole.LAT, ColumnRole.LON, ColumnRole.POSSIBLE_COORDINATE)
# The names of facilities and people, and remarks, often start or end like a place.
_FREE_TEXT = re.compile(r"施設|氏名|備考|説明|学校|地区|\b(notes?|remarks?|description)\b")


@dataclass
class SampledColumn:
    """A column's header cells, and its cells in the first rows."""

    index: int
    header: list[str]
    cells: list[str]

    @property
    def label(self) -> str:
        return "_".join(self.header)

    @cached_property
    def values(self) -> list[str]:
        """The different values that the column holds."""
        distinct = dict.fromkeys(cell.strip()[:_MAX_CELL_CHARACTERS] for cell in self.cells)
        values = [cell for cell in distinct if not is_missing(cell)]
        return values[:: len(values) // _MAX_DISTINCT_CELLS + 1]

    def share(self, fits: Callable[[str], object]) -> float:
        """The share of the values that fit, from 0 to 1."""
        return _share(self.values, fits)

    @cached_property
    def heading_role(self) -> ColumnRole | None:
        """What the heading claims. The lowest row of a header is the most specific."""
        if signs.is_no_place(self.label):
            return None
        roles = (signs.heading_role(cell) for cell in reversed(self.header))
        return next((role for role in roles if role), None)

    @cached_property
    def role(self) -> ColumnRole | None:
        """What the column holds, if its cells bear out its heading or speak for themselves."""
        claimed = self.heading_role
        if not self.values or signs.is_no_place(self.label):
            return None
        if claimed is None:
            return self._role_from_cells()
        if claimed in (ColumnRole.CODE, ColumnRole.POSSIBLE_CODE):
            return self._code_role(claimed)
        if claimed in _COORDINATES:
            return self._coordinate_role(claimed)
        if claimed is ColumnRole.LAT_AND_LON:
            return claimed if self.share(lambda cell: signs.split_point(cell)[0]) >= _WITH_HEADING else None
        return self._name_role(claimed)

    @cached_property
    def _numbers(self) -> list[str]:
        """The values that may be meant as codes. A total's label or a note under the data is not one."""
        return [cell for cell in self.values if cell.isascii() or signs.code_digits(cell)]

    @cached_property
    def has_check_digits(self) -> bool:
        """Whether the cells prove themselves to be six-digit local government codes."""
        digits = [signs.code_digits(cell) for cell in self._numbers]
        proven = [each for each in digits if each and signs.has_check_digit(each)]
        return len(proven) >= _CODES_FOR_PROOF and len(proven) >= _WITHOUT_HEADING * len(digits)

    def _code_role(self, claimed: ColumnRole) -> ColumnRole | None:
        if self.has_check_digits:
            return ColumnRole.CODE
        needed = _WITH_HEADING if claimed is ColumnRole.CODE else _WITHOUT_HEADING
        return claimed if _share(self._numbers, signs.looks_like_code) >= needed else None

    def _coordinate_role(self, claimed: ColumnRole) -> ColumnRole | None:
        """Goes by the numbers, because headings get swapped, and surveyors in Japan call the north X."""
        if self.share(signs.is_latitude) > _WITH_HEADING:
            return ColumnRole.LAT
        if self.share(signs.is_longitude) > _WITH_HEADING:
            return ColumnRole.LON
        # The matcher will say of each row what is wrong with its point.
        return None if claimed is ColumnRole.POSSIBLE_COORDINATE else claimed

    def _name_role(self, claimed: ColumnRole) -> ColumnRole | None:
        if claimed is ColumnRole.STREET:
            return claimed
        if self.share(lambda cell: signs.is_number(cell) or signs.code_digits(cell)) > _WITH_HEADING:
            is_about_places = claimed in (ColumnRole.MUNICIPALITY, ColumnRole.PREFECTURE)
            return self._code_role(ColumnRole.POSSIBLE_CODE) if is_about_places else None
        if self.share(signs.prefecture_names().get) >= _WITHOUT_HEADING and claimed is ColumnRole.ADDRESS:
            return ColumnRole.PREFECTURE
        if self.share(lambda cell: "@" in cell or "://" in cell) > _WITH_HEADING:
            return None
        return claimed

    def _role_from_cells(self) -> ColumnRole | None:
        if self.has_check_digits:
            return ColumnRole.CODE
        if self.share(_PRECISE.fullmatch) > _WITH_HEADING:
            return self._coordinate_role(ColumnRole.POSSIBLE_COORDINATE)
        if _FREE_TEXT.search(signs.heading_words(self.label)):
            return None
        if self.share(lambda cell: cell in signs.prefecture_names().values()) >= _WITHOUT_HEADING:
            return ColumnRole.PREFECTURE
        # Streets end in 町 and surnames in 村, but a list of municipalities has cities in it.
        has_cities = self.share(lambda cell: cell.endswith(("市", "区"))) >= 0.2
        if has_cities and self.share(signs.looks_like_municipality) > _WITH_HEADING:
            return ColumnRole.MUNICIPALITY
        return ColumnRole.ADDRESS if self.share(signs.looks_like_address) > _WITH_HEADING else None


def _share(values: list[str], fits: Callable[[str], object]) -> float:
    return sum(1 for cell in values if fits(cell)) / len(values) if values else 0


def sampled_columns(rows: FileRows) -> list[SampledColumn]:
    sound = [record.cells for record in rows.sample() if not record.fault]
    return [
        SampledColumn(index, rows.header_cells(index), [cells[index] for cells in sound])
        for index in range(len(rows.headings))
    ]
