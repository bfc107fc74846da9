"""What one of JMA's bulletins says: warnings by area, or a flood forecast for one river."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum


class Mode(StrEnum):
    """Whether a bulletin is meant (通常), a drill (訓練) or a test (試験)."""

    NORMAL = "normal"
    DRILL = "drill"
    TEST = "test"


@dataclass(frozen=True)
class ZoneLevel:
    """The rank of the tier that a zone is at: 0 below any, None if not known. No `zone` is the whole area."""

    zone: str
    rank: int | None


@dataclass(frozen=True)
class Forecast:
    """`name`, `unit` and `remark` are JMA's words (最大風速, m/s, 風雪)."""

    zone: str
    name: str
    value: Decimal
    unit: str
    remark: str = ""


@dataclass(frozen=True)
class InForce:
    """One warning in force in one area. `status` is JMA's word (発表, 継続, 警報から注意報).

    The JSON has no names, and a kind may come without a code.
    """

    area: str
    area_name: str
    code: str
    name: str
    status: str
    levels: tuple[ZoneLevel, ...] = ()
    forecasts: tuple[Forecast, ...] = ()


@dataclass(frozen=True)
class WaterLevel:
    """One of a gauge's set levels, or its reading at a time. `value` is None where JMA gives none."""

    name: str
    value: Decimal | None
    unit: str
    time: datetime | None = None


@dataclass(frozen=True)
class GaugeReport:
    """`readings` are the present level, then the forecast ones."""

    code: str
    name: str
    levels: tuple[WaterLevel, ...]
    readings: tuple[WaterLevel, ...]

    def reached(self, reading: WaterLevel) -> WaterLevel | None:
        """The highest set level that a reading is at or above."""
        passed = [
            level
            for level in self.levels
            if level.value is not None and reading.value is not None
            if level.unit == reading.unit and reading.value >= level.value
        ]
        return max(passed, key=lambda level: level.value or 0, default=None)


@dataclass(frozen=True)
class Flood:
    """A flood-forecast district's state. `name` is JMA's, and `code` the kind's, or empty if it is lifted."""

    district_code: str
    district: str
    code: str
    name: str
    gauges: tuple[GaugeReport, ...]


@dataclass(frozen=True)
class Bulletin:
    """`issued` is in Japan's time. A `cancelled` bulletin withdraws an earlier one, and has no warnings.

    `warnings` lacks the areas for which a later report in the same file speaks; with all, it is `superseded`.
    A `flood` bulletin has a warning for each municipality that it says could be flooded.
    """

    title: str
    office: str
    issued: datetime
    mode: Mode
    cancelled: bool
    warnings: tuple[InForce, ...]
    superseded: bool = False
    flood: Flood | None = None
