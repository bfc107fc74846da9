"""The result of `explain`, and the JSON that `kijun explain --json` prints for it.

An `Explanation` has areas, an area has warnings, and a warning has zones. The JSON's keys are a released
interface, so each is written out here and not derived from a field's name.
"""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

from kijun import vocabulary
from kijun.dataset.in_force import EditionStatus
from kijun.explain import documents
from kijun.explain.zones import Compared, Zone
from kijun.model.bulletins import Bulletin, Detail, Flood, Forecast, TimeSpan, WaterLevel
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses
from kijun.prose.reading import plain_reading
from kijun.prose.rows import WordedCriterion
from kijun.text import json_number


@dataclass(frozen=True)
class ExplainedZone:
    """A zone of a warning. If it is at another level than the warning, `rows` are that level's criteria."""

    zone: Zone
    rows: tuple[WordedCriterion, ...]


@dataclass(frozen=True)
class ExplainedWarning:
    """One warning in force, with the criteria behind it.

    `rows` are from the table dated `as_of`, and leave out the zones that the bulletin puts at another level.
    `edition_status` says whether that table was in force on the bulletin's day. `notes` say what is lacking
    or in doubt.
    """

    code: str
    name: str
    status: str
    bulletin: Bulletin
    as_of: datetime.date | None
    rows: tuple[WordedCriterion, ...]
    notes: tuple[str, ...]
    zones: tuple[ExplainedZone, ...] = ()
    details: tuple[Detail, ...] = ()
    edition_status: EditionStatus | None = None


@dataclass(frozen=True)
class ExplainedArea:
    """An area and its warnings. `has_table` is false if the dataset does not hold the area."""

    code: str
    name: str
    has_table: bool
    warnings: tuple[ExplainedWarning, ...]


@dataclass(frozen=True)
class Explanation:
    """The result of `explain`. `areas` are those with a warning in force, in the bulletin's order."""

    bulletins: tuple[Bulletin, ...]
    areas: tuple[ExplainedArea, ...]
    notice: str
    credit: str
    language: str = "en"

    def to_json(self) -> documents.ExplanationJson:
        return {
            "bulletins": [
                {
                    "title": bulletin.title,
                    "headline": bulletin.headline,
                    "office": bulletin.office,
                    "issued": bulletin.issued.isoformat(),
                    "mode": bulletin.mode.value,
                    "cancelled": bulletin.cancelled,
                    "superseded": bulletin.superseded,
                    "flood": _flood_json(bulletin.flood) if bulletin.flood else None,
                }
                for bulletin in self.bulletins
            ],
            "areas": [
                {
                    "area": area.code,
                    "area_name": area.name,
                    "has_table": area.has_table,
                    "warnings": [_warning_json(warning, self.language) for warning in area.warnings],
                }
                for area in self.areas
            ],
            "notice": self.notice,
            "credit": self.credit,
        }


def _warning_json(warning: ExplainedWarning, language: str) -> documents.WarningJson:
    return {
        "code": warning.code,
        "name": warning.name,
        "status": warning.status,
        "issued": warning.bulletin.issued.isoformat(),
        "mode": warning.bulletin.mode.value,
        "as_of": str(warning.as_of) if warning.as_of else None,
        "edition_status": warning.edition_status.value if warning.edition_status else None,
        "criteria": list(map(_row_json, warning.rows)),
        "notes": list(warning.notes),
        "zones": [_zone_json(each, language) for each in warning.zones],
        "details": list(map(_detail_json, warning.details)),
    }


def _period_json(period: TimeSpan) -> documents.TimeSpanJson:
    return {
        "time": period.start.isoformat() if period.start else None,
        "until": period.end.isoformat() if period.end else None,
        "time_text": period.words,
    }


def _detail_json(detail: Detail) -> documents.DetailJson:
    return {"zone": detail.zone, "label": detail.label, "text": detail.text, **_period_json(detail.period)}


def _row_json(row: WordedCriterion) -> documents.CriterionJson:
    return {
        "basis": row.criterion.basis,
        "zone": row.criterion.zone,
        "status": row.criterion.status.value,
        "source_text": row.criterion.source_text,
        "reading": row.reading,
        "footnotes": [note.text for note in row.footnotes],
        "notes": list(row.notes),
    }


def _zone_json(explained: ExplainedZone, language: str) -> documents.ZoneJson:
    zone = explained.zone
    tiers = {0: "none"} | {tier.rank: tier.notation for tier in vocabulary.tiers().values()}
    return {
        "zone": zone.name,
        "level": None if zone.rank is None else tiers.get(zone.rank),
        "code": zone.kind.code if zone.kind else None,
        "criteria": list(map(_row_json, explained.rows)),
        "forecasts": [_forecast_json(*each, language) for each in zone.forecasts],
    }


def _value_json(forecast: Forecast) -> documents.ValueJson:
    return {
        "name": forecast.name,
        "value": json_number(forecast.value),
        "unit": forecast.unit,
        "remark": forecast.remark,
        "label": forecast.label,
        "description": forecast.description,
        **_period_json(forecast.period),
    }


def _forecast_json(forecast: Forecast, compared: Sequence[Compared], language: str) -> documents.ForecastJson:
    return {
        **_value_json(forecast),
        "thresholds": [
            {
                "zone": each.leaf.threshold.zone,
                "comparator": each.leaf.threshold.comparator.value,
                "value": json_number(each.leaf.threshold.value),
                "reading": threshold_reading(each, language),
                "passed": each.passed,
            }
            for each in compared
        ],
    }


def _flood_json(flood: Flood) -> documents.FloodJson:
    def level(each: WaterLevel) -> documents.WaterLevelJson:
        value = None if each.value is None else json_number(each.value)
        return {"name": each.name, "value": value, "unit": each.unit, "condition": each.condition}

    return {
        "district": flood.district,
        "district_code": flood.district_code,
        "code": flood.code or None,
        "name": flood.name,
        "gauges": [
            {
                "code": gauge.code,
                "name": gauge.name,
                "location": gauge.location,
                "sections": list(gauge.sections),
                "levels": list(map(level, gauge.levels)),
                "readings": [
                    {
                        **level(each),
                        "time": each.time.isoformat() if each.time else None,
                        "measure": each.measure,
                        "level": each.level,
                        "reached": reached.name if (reached := gauge.reached(each)) else None,
                    }
                    for each in gauge.readings
                ],
            }
            for gauge in flood.gauges
        ],
        "rainfall": [{"zone": each.zone, **_value_json(each)} for each in flood.rainfall],
        "details": list(map(_detail_json, flood.details)),
    }


def threshold_reading(compared: Compared, language: str) -> str:
    """Words a threshold with its season, and says so if reaching it is not enough by itself."""
    leaf = compared.leaf
    text = plain_reading(replace(leaf.threshold, seasons=leaf.seasons, exceptions=()), language)
    if not leaf.sufficient_alone:
        text += in_parentheses(message(language, "explain.not_alone"), language)
    return text
