"""Reads the latitude and longitude in a row of a user's file, and says what is wrong with a bad pair.

It repairs nothing. A swapped pair is reported rather than swapped back, and "34.12.30" is not taken for
degrees, minutes and seconds, since either could put the row in the wrong town without anyone knowing.
"""

import math
from typing import Literal, TypeAlias

from kijun import folding
from kijun.model.mesh import is_in_mesh

# Each fault has a message, whose key is "match.point." and the fault.
PointFault: TypeAlias = Literal["", "half", "unreadable", "zero", "swapped", "foreign"]


def read_coordinates(lat_text: str, lon_text: str) -> tuple[float | None, float | None, PointFault]:
    """The latitude, the longitude and no fault; or no numbers, and a fault unless both cells are empty.

    >>> read_coordinates("３４.２２", " 132.44")
    (34.22, 132.44, '')
    >>> read_coordinates("132.44", "34.22")
    (None, None, 'swapped')
    """
    lat, lon = _number(lat_text), _number(lon_text)
    if lat is None and lon is None:
        return None, None, ""
    if lat is None or lon is None:
        return None, None, "half"
    if is_in_mesh(lat, lon):
        return lat, lon, ""
    if lat == 0 or lon == 0:
        return None, None, "zero"
    if is_in_mesh(lon, lat):
        return None, None, "swapped"
    is_on_earth = abs(lat) <= 90 and abs(lon) <= 180
    return None, None, "foreign" if is_on_earth else "unreadable"


def _number(text: str) -> float | None:
    """None for an empty cell, and NaN for one that holds no number."""
    if not text or text.isspace():
        return None
    # Python would read "3_4" as 34.
    if "_" in text:
        return math.nan
    try:
        return float(text if text.isascii() else folding.plain_width(text))
    except ValueError:
        return math.nan
