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
RECORDS_PER_PAGE = 1000

# The characters that SPARQL allows in a prefixed name and that an IRI allows too, as ranges for a regular
# expression: those that may start a prefix, and the others (SPARQL 1.1, rules 164 to 167). Characters past
# U+FFFF are left out because some engines cannot read them there.
NAME_LETTERS = (
    r"A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u2070-\u218f"
    r"\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\uffef"
)
NAME_MARKS = r"0-9_\-\u00b7\u0300-\u036f\u203f\u2040"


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

    def data(self, name: str) -> NamedNode:
        """A file that a user publishes beside the criteria. This is also the name of its graph."""
        return self._id(f"data/{name}")

    def data_namespace(self, name: str) -> str:
        """What the prefix of a user's file stands for. A table's columns are in this namespace."""
        return f"{self.data(name).value}#"

    def record_page(self, name: str, page: int) -> NamedNode:
        return self._id(f"data/{name}/{page}")

    def record(self, name: str, number: int) -> NamedNode:
        """A table's row is a fragment of a page of rows, so no document is huge. Both count from 1."""
        return self._id(f"data/{name}/{(number - 1) // RECORDS_PER_PAGE + 1}#row{number}")

    def register(self) -> NamedNode:
        """The named graph of the register's areas that have no table in the dataset."""
        return self._id("register")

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
