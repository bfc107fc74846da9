"""Places: warning areas, the divisions above them, offices, municipalities and stations.

JMA divides Japan into forecast regions (府県予報区), these into subdivisions (一次細分区域), these into
groups (市町村等をまとめた地域), and these into warning areas. Each warning area has one criteria table.

A place's `key` is its JMA code. A place that the register does not hold has no code, and its key is
"provisional-" followed by a hash of its names.
"""

import csv
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cache

from kijun import resources
from kijun.model.tables import Table
from kijun.model.waters import Waters

_PROVISIONAL = "provisional-"


def name_digest(*names: str) -> str:
    """Returns a short hash of names, for use in the IRI of something that has no code."""
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:10]


def provisional_key(*names: str) -> str:
    return _PROVISIONAL + name_digest(*names)


def local_government_code(five_digits: str) -> str:
    """A JIS X 0402 code with its check digit, as 総務省's 全国地方公共団体コード仕様 computes it."""
    total = sum(int(digit) * weight for digit, weight in zip(five_digits, (6, 5, 4, 3, 2), strict=True))
    return f"{five_digits}{(11 - total % 11) % 10}"


class Extent(StrEnum):
    """How a warning area relates to its municipality."""

    WHOLE = "whole"
    PART = "part"
    WARD = "ward"


@dataclass(frozen=True)
class Point:
    lat: Decimal
    lon: Decimal


@dataclass(frozen=True)
class Place:
    """A forecast region, a subdivision, a group or an office."""

    key: str
    name: str
    name_en: str = ""

    @property
    def code(self) -> str:
        return "" if self.key.startswith(_PROVISIONAL) else self.key


@dataclass(frozen=True)
class Prefecture:
    """A prefecture. `code` has two digits. `name_en` is as JMA writes it: Hiroshima, with no "Prefecture"."""

    code: str
    name: str
    wikidata: str
    name_en: str
    kana: str


@cache
def prefectures() -> Mapping[str, Prefecture]:
    """All 47 by code, whatever the register holds. An area's code starts with its prefecture's."""
    with (resources.REFERENCE / "prefectures.csv").open(encoding="utf-8", newline="") as file:
        return {row["code"]: Prefecture(**row) for row in csv.DictReader(file)}


@dataclass(frozen=True)
class Municipality:
    """A city, town or village. `code` has six digits, and `wikidata` is an item id such as Q865506."""

    code: str
    name: str = ""
    prefecture: str = ""
    wikidata: str = ""
    prefecture_wikidata: str = ""

    @property
    def prefecture_en(self) -> str:
        found = prefectures().get(self.code[:2])
        return found.name_en if found else ""


@dataclass(frozen=True, kw_only=True)
class Area(Place):
    """A warning area (二次細分区域). `boundary` is WKT, longitude first, for overview maps only."""

    group: Place
    subdivision: Place
    region: Place
    kana: str = ""
    other_name: str = ""
    extent: Extent | None = None
    municipality: Municipality | None = None
    point: Point | None = None
    boundary: str = ""


@dataclass(frozen=True)
class Station:
    """A station as a table names it, with its AMeDAS entry where exactly one fits."""

    name: str
    amedas_id: str = ""
    name_en: str = ""
    point: Point | None = None


@dataclass(frozen=True)
class Edition:
    """A table together with the places that its names stand for. Stations are sorted by name.

    `unread_successors` names the files that a build had to skip, and that may hold a newer edition of this
    table. If all of them are annexes,
    `successor_kinds` has the codes of the only kinds that they can change.
    """

    table: Table
    area: Area
    office: Place
    stations: tuple[Station, ...] = ()
    unread_successors: tuple[str, ...] = ()
    waters: Waters = field(default_factory=Waters)
    successor_kinds: tuple[str, ...] = ()
