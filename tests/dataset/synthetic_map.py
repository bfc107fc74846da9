"""Synthetic square areas, placed in km east and north of 35°N 136°E. None of them is a real place."""

import math
from decimal import Decimal

import shapely

from kijun.model.areas import Area, Extent, Municipality, Place, Point, local_government_code

REGION = Place("999000", "合成地方")


def degrees(east, north):
    """The latitude and longitude of a place on the synthetic map, as text."""
    lat = 35 + north / 111.2
    return f"{lat:.6f}", f"{136 + east / 111.2 / math.cos(math.radians(lat)):.6f}"


def square(code, east, north, size, name="合成町", town="", side_km=0.1):
    """An area whose south-west corner is given. With `town`, it is a part of the municipality of that name."""
    ring = shapely.segmentize(shapely.box(east, north, east + size, north + size), side_km).exterior
    corners = ", ".join(" ".join(reversed(degrees(*corner))) for corner in ring.coords)
    return Area(
        code,
        name,
        group=REGION,
        subdivision=REGION,
        region=REGION,
        extent=Extent.PART if town else Extent.WHOLE,
        municipality=Municipality(local_government_code(code[:5]), town or name),
        point=Point(*map(Decimal, degrees(east + size / 2, north + size / 2))),
        boundary=f"POLYGON(({corners}))",
    )
