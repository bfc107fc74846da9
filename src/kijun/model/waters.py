"""An area's flood-forecast rivers (別紙3), and the tide levels that JMA's tide site gives for it.

A table's rows for floods and storm surges only refer to 別紙3 and 別紙4. `Waters` holds what is known of
those for one edition. See docs/waters.md.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from kijun.model.conditions import AnnexReference
from kijun.model.tables import Source

RIVER_ANNEX = "3"
TIDE_ANNEX = "4"
TIDE_FILE = "tide_area.json"


@dataclass(frozen=True, order=True)
class Gauge:
    """A reference gauge (基準観測所) of a flood-forecast district (河川予報区). 別紙3 has no codes."""

    district: str
    name: str


@dataclass(frozen=True)
class Rivers:
    """An area's rows of 別紙3, sorted. If there are none, JMA says that the area has no forecast river."""

    rows: tuple[Gauge, ...]
    source: Source
    as_of: date | None = None

    def districts(self) -> dict[str, list[Gauge]]:
        return {
            row.district: [each for each in self.rows if each.district == row.district] for row in self.rows
        }


@dataclass(frozen=True, order=True)
class TideLevel:
    """One tide level. `coast` is JMA's code for a stretch of shore,
    and `kind` is a storm-surge kind's code.
    """

    coast: str
    kind: str
    centimetres: Decimal


@dataclass(frozen=True)
class Tides:
    """An area's levels, sorted. They are not confirmed to be those of 別紙4, and the file has no date."""

    rows: tuple[TideLevel, ...]
    source: Source
    as_of: None = None


@dataclass(frozen=True)
class Waters:
    """One edition's rivers and tide levels. None means "not loaded", and not that the area has none."""

    rivers: Rivers | None = None
    tides: Tides | None = None

    def rules_out(self, reference: AnnexReference) -> bool:
        """Whether the reference is to 別紙3, and that lists no river for the area."""
        return reference.annex == RIVER_ANNEX and self.rivers is not None and not self.rivers.rows


@dataclass(frozen=True)
class WatersFile:
    """A whole 別紙3 or tide file, by seven-digit area code. Each warning starts with the file's name."""

    source: Source
    areas: Mapping[str, Rivers | Tides]
    warnings: tuple[str, ...] = ()
    as_of: date | None = None
