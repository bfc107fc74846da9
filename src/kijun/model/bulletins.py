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
class TimeSpan:
    """When something holds, in Japan's time. A moment has no `end`. `words` are JMA's (夕方から)."""

    start: datetime | None = None
    end: datetime | None = None
    words: str = ""


@dataclass(frozen=True)
class Detail:
    """Something that a bulletin says in words and not as a number: 西の風, うねり, 警戒レベル４相当.

    `label` is what JMA says it of (風 風向), and `zone` the zone or gauge. Both may be empty.
    """

    text: str
    label: str = ""
    zone: str = ""
    period: TimeSpan = TimeSpan()


@dataclass(frozen=True)
class Forecast:
    """A number in a bulletin. All its texts are JMA's.

    `name` is the quantity (潮位), `label` says which value of it this is (高潮ピーク), `remark` is a
    condition (風雪, 以下), and `description` is the value in words (標高 ２．０メートルの高さ).
    """

    zone: str
    name: str
    value: Decimal
    unit: str
    remark: str = ""
    label: str = ""
    period: TimeSpan = TimeSpan()
    description: str = ""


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
    details: tuple[Detail, ...] = ()


@dataclass(frozen=True)
class WaterLevel:
    """One of a gauge's set levels, or its reading at a time. `value` is None where JMA gives none.

    `condition` is JMA's word for the value's state (正常, 欠測), and `measure` for what a reading is of
    (水位, 流量). `level` is JMA's own level for a reading. It can be 5 where no set level is for 5.
    """

    name: str
    value: Decimal | None
    unit: str
    time: datetime | None = None
    condition: str = ""
    measure: str = ""
    level: int | None = None


@dataclass(frozen=True)
class GaugeReport:
    """`readings` are the present level, then the forecast ones.

    `sections` are the stretches of river that the gauge stands for, in JMA's words.
    """

    code: str
    name: str
    levels: tuple[WaterLevel, ...]
    readings: tuple[WaterLevel, ...]
    location: str = ""
    sections: tuple[str, ...] = ()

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
    rainfall: tuple[Forecast, ...] = ()
    details: tuple[Detail, ...] = ()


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
    headline: str = ""
