"""What one of JMA's bulletins says: the warnings in force by area, or a flood forecast for one river.

The rest of the model is about criteria, while a bulletin reports warnings that were really issued. The
readers make a `Bulletin` from a saved file, and `kijun.explain` sets it beside the criteria.
"""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum


class Mode(StrEnum):
    """Whether a bulletin is real (通常), a drill (訓練) or a test (試験)."""

    NORMAL = "normal"
    DRILL = "drill"
    TEST = "test"


@dataclass(frozen=True)
class ZoneLevel:
    """The tier of warning that one zone is at. An empty `zone` is the whole area.

    `rank` is the tier's rank.
    It is 0 if the zone is below every tier, and None if the bulletin does not say.
    """

    zone: str
    rank: int | None


@dataclass(frozen=True)
class TimeSpan:
    """When something holds, in Japan's time. A single moment has no `end`. `words` are JMA's (夕方から)."""

    start: datetime | None = None
    end: datetime | None = None
    words: str = ""


@dataclass(frozen=True)
class Detail:
    """Something that a bulletin says in words and not as a number: 西の風, うねり, 警戒レベル４相当.

    `label` names what it is about (風 風向), and `zone` is its zone or gauge. Either may be empty.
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

    The names are empty if the bulletin is JSON, which has only codes.
    `code` is empty if JMA gives only a name.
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
    """A level that is set for a gauge, or the gauge's reading at a time.

    `value` is None where JMA gives none, and `condition` is JMA's word for its state (正常, 欠測).
    `measure` says what was read (水位, 流量). `level` is the alert level that JMA gives a reading, which
    can be 5 even if the gauge has no set level for 5.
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
    """What a flood bulletin says of one gauge.

    `levels` are those set for it. `readings` are the present level and then the forecast ones. `sections`
    are the stretches of river that the gauge stands for, in JMA's words.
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
    """The state of a flood-forecast district.

    `name` is JMA's name for the warning, and `code` is its kind's code,
    which is empty once it has been lifted.
    """

    district_code: str
    district: str
    code: str
    name: str
    gauges: tuple[GaugeReport, ...]
    rainfall: tuple[Forecast, ...] = ()
    details: tuple[Detail, ...] = ()


@dataclass(frozen=True)
class Bulletin:
    """One report from an office. `issued` is in Japan's time.

    - A `cancelled` bulletin withdraws an earlier one, and has no warnings.
    - If a later report in the same file covers an area, that area is left out of `warnings`. If that
      leaves no area, the bulletin is `superseded`.
    - A `flood` bulletin has one warning for each municipality that it says could be flooded.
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
