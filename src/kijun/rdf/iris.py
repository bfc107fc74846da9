"""Mints the IRI of every resource.

A table and an area's annex values are each one document and one named graph. Their parts (criteria,
conditions, zones, grid entries) are fragments of it, so a static host serves them all from one file.
"""

import re
from dataclasses import dataclass
from datetime import date

from pyoxigraph import NamedNode

from kijun.errors import KijunError
from kijun.model.areas import name_digest

DEFAULT_BASE = "https://w3id.org/kijun/"


def checked_base(base: str) -> str:
    """Returns `base` with a final slash. Raises KijunError if it cannot be the base of a dataset's IRIs."""
    cause = (
        "it must be an ASCII http(s) address with no query or fragment, such as https://example.org/kijun/"
    )
    try:
        NamedNode(base)
    except ValueError:
        raise KijunError(f"{base!r} cannot be the base IRI: {cause}") from None
    if not (base.isascii() and re.fullmatch(r"https?://[^/?#@]+[^?#]*", base)):
        raise KijunError(f"{base!r} cannot be the base IRI: {cause}")
    return base if base.endswith("/") else base + "/"


@dataclass(frozen=True)
class Iris:
    """The IRIs under one base. A `key` is a place's code, or its provisional key."""

    base: str = DEFAULT_BASE

    def _id(self, path: str) -> NamedNode:
        return NamedNode(f"{self.base}id/{path}")

    def place(self, level: str, key: str) -> NamedNode:
        """Returns the IRI of a place.

        `level` is area, group, subdivision, region, office, municipality, prefecture, station, district or
        gauge. An office's key is the code of its forecast region.
        """
        return self._id(f"{level}/{key}")

    def area(self, key: str) -> NamedNode:
        return self.place("area", key)

    def station(self, region_key: str, name: str) -> NamedNode:
        """Returns a station's IRI. It is made from the name,
        so loading the AMeDAS table does not change it.
        """
        return self.place("station", f"{region_key}-{name_digest(name)}")

    def series(self, area_key: str, key: str) -> NamedNode:
        """Returns the IRI that one criterion shares across editions. So it is under the area, not a table."""
        return fragment(self.area(area_key), f"series-{key}")

    def table(self, area_key: str, as_of: date) -> NamedNode:
        return self._id(f"table/{area_key}/{as_of}")

    def grids(self, area_key: str, as_of: date) -> NamedNode:
        """The annex values that go with the table of that date."""
        return self._id(f"grid/{area_key}/{as_of}")

    def cell(self, mesh_code: str) -> NamedNode:
        """A 1 km cell is a fragment of its 10 km square."""
        return self._id(f"mesh/{mesh_code[:6]}#m{mesh_code}")

    def dataset(self) -> NamedNode:
        return NamedNode(f"{self.base}dataset")

    def dump(self, file_name: str) -> NamedNode:
        return NamedNode(f"{self.base}dumps/{file_name}")

    def endpoint(self) -> NamedNode:
        return NamedNode(f"{self.base}sparql")


def fragment(node: NamedNode, name: str) -> NamedNode:
    """A part of a document (`…#name`), or a part of such a part (`…#part-name`)."""
    return NamedNode(f"{node.value}{'-' if '#' in node.value else '#'}{name}")


def key_of(node: NamedNode) -> str:
    """The key that a place's IRI was minted from."""
    return node.value.rpartition("/")[2]
