"""The 1 km cells of JIS X 0410 (基準地域メッシュ), in exact arithmetic.

A cell is 30" of latitude by 45" of longitude. It holds its south and west edges, and not the other two.
"""

import math
import re
from decimal import Decimal
from fractions import Fraction

_ROWS_PER_DEGREE = 120
_COLUMNS_PER_DEGREE = 80
_SOUTH, _WEST, _NORTH, _EAST = 20, 122, 46, 154
_CODE = re.compile(r"(?:[345][0-9]|6[0-8])(?:2[2-9]|[34][0-9]|5[0-3])[0-7]{2}[0-9]{2}")


def is_mesh_code(code: str) -> bool:
    """Whether this is the eight-digit code of a cell within 20-46°N and 122-154°E, which hold Japan."""
    return _CODE.fullmatch(code) is not None


def is_in_mesh(lat: float, lon: float) -> bool:
    """Whether a point is within 20-46°N and 122-154°E, which hold Japan. NaN is not."""
    return _SOUTH <= lat < _NORTH and _WEST <= lon < _EAST


def mesh_code(lat: Decimal, lon: Decimal) -> str:
    """The cell that holds a point. Raises ValueError for a point outside the mesh.

    >>> mesh_code(Decimal("35.681236"), Decimal("139.767125"))
    '53394611'
    """
    if not (lat.is_finite() and lon.is_finite() and _SOUTH <= lat < _NORTH and _WEST <= lon < _EAST):
        raise ValueError(
            f"latitude {lat}, longitude {lon} is outside Japan's mesh "
            f"({_SOUTH}-{_NORTH}°N, {_WEST}-{_EAST}°E)"
        )
    row = math.floor(Fraction(lat) * _ROWS_PER_DEGREE)
    column = math.floor((Fraction(lon) - 100) * _COLUMNS_PER_DEGREE)
    # The code names three nested squares, which are 80, 10 and 1 cells wide, each by its row and column.
    large_square = f"{row // 80}{column // 80}"
    middle_square = f"{row % 80 // 10}{column % 80 // 10}"
    cell = f"{row % 10}{column % 10}"
    return large_square + middle_square + cell


def bounds(code: str) -> tuple[Fraction, Fraction, Fraction, Fraction]:
    """A cell's south, west, north and east edges in degrees. Raises ValueError for a bad code."""
    if not is_mesh_code(code):
        raise ValueError(f"{code!r} is not the eight-digit code of a 1 km cell in Japan")
    row = int(code[:2]) * 80 + int(code[4] + code[6])
    column = (100 + int(code[2:4])) * 80 + int(code[5] + code[7])
    return (
        Fraction(row, _ROWS_PER_DEGREE),
        Fraction(column, _COLUMNS_PER_DEGREE),
        Fraction(row + 1, _ROWS_PER_DEGREE),
        Fraction(column + 1, _COLUMNS_PER_DEGREE),
    )
