"""The types of the JSON that `kijun explain --json` prints and `Dataset.explain` returns.

`explanation` fills them in. Dates and times are ISO 8601 text. The keys are public, so none may be removed.
"""

from typing import TypedDict


class TimeSpanJson(TypedDict):
    time: str | None
    until: str | None
    time_text: str


class DetailJson(TimeSpanJson):
    zone: str
    label: str
    text: str


class ValueJson(TimeSpanJson):
    name: str
    value: float
    unit: str
    remark: str
    label: str
    description: str


class ComparedJson(TypedDict):
    zone: str
    comparator: str
    value: float
    reading: str
    passed: bool | None


class ForecastJson(ValueJson):
    thresholds: list[ComparedJson]


class RainfallJson(ValueJson):
    zone: str


class CriterionJson(TypedDict):
    basis: str
    zone: str
    status: str
    source_text: str
    reading: str
    footnotes: list[str]
    notes: list[str]


class ZoneJson(TypedDict):
    zone: str
    level: str | None
    code: str | None
    criteria: list[CriterionJson]
    forecasts: list[ForecastJson]


class WarningJson(TypedDict):
    code: str
    name: str
    status: str
    issued: str
    mode: str
    as_of: str | None
    edition_status: str | None
    criteria: list[CriterionJson]
    notes: list[str]
    zones: list[ZoneJson]
    details: list[DetailJson]


class WarnedAreaJson(TypedDict):
    area: str
    area_name: str
    has_table: bool
    warnings: list[WarningJson]


class WaterLevelJson(TypedDict):
    name: str
    value: float | None
    unit: str
    condition: str


class GaugeReadingJson(WaterLevelJson):
    time: str | None
    measure: str
    level: int | None
    reached: str | None


class GaugeJson(TypedDict):
    code: str
    name: str
    location: str
    sections: list[str]
    levels: list[WaterLevelJson]
    readings: list[GaugeReadingJson]


class FloodJson(TypedDict):
    district: str
    district_code: str
    code: str | None
    name: str
    gauges: list[GaugeJson]
    rainfall: list[RainfallJson]
    details: list[DetailJson]


class BulletinJson(TypedDict):
    title: str
    headline: str
    office: str
    issued: str
    mode: str
    cancelled: bool
    superseded: bool
    flood: FloodJson | None


class ExplanationJson(TypedDict):
    bulletins: list[BulletinJson]
    areas: list[WarnedAreaJson]
    notice: str
    credit: str
