"""`kijun explain`: the criteria behind each warning in a JMA bulletin."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

from kijun import vocabulary
from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.explain.bulletins import explain, mode_note
from kijun.explain.explanation import (
    ExplainedArea,
    ExplainedWarning,
    ExplainedZone,
    Explanation,
    threshold_reading,
)
from kijun.model.bulletins import Detail, Flood, Forecast, GaugeReport, TimeSpan, WaterLevel
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses, kind_heading, kind_name, listed
from kijun.readers.bulletin import read_bulletins
from kijun.text import print_json, print_lines

# JMA's words for a value with nothing special about it.
_ORDINARY = ("正常", "有効")
# A description that only spells out the number and its unit: １３メートル.
_NUMBER_IN_WORDS = re.compile(r"[\d.．]+(?:メートル|センチ|ミリ|パーセント)")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "bulletin",
        type=Path,
        metavar="BULLETIN",
        help="a bulletin that you have saved: JMA's XML for warnings (VPWW55 to VPWW61) or for "
        "flood forecasts (VXKO), or the warnings JSON of JMA's site (r8)",
    )
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    bulletins = read_bulletins(arguments.bulletin)
    explanation = explain(open_dataset(arguments.dataset).catalog, bulletins, arguments.lang)
    if arguments.json:
        print_json(explanation.to_json())
    else:
        print_lines(_lines(explanation, arguments.lang))
    return 0


def _lines(explanation: Explanation, language: str) -> Iterator[str]:
    for bulletin in explanation.bulletins:
        issued = f"{bulletin.issued:%Y-%m-%d %H:%M} JST"
        parts = [bulletin.title, bulletin.office, issued, mode_note(bulletin.mode, language)]
        if bulletin.cancelled:
            parts.append(message(language, "explain.cancelled"))
        if bulletin.superseded:
            parts.append(message(language, "explain.superseded"))
        yield ", ".join(filter(None, parts))
        if bulletin.headline:
            yield f"  {bulletin.headline}"
        if bulletin.flood:
            yield from _flood_lines(bulletin.flood, language)
    for area in explanation.areas:
        yield from ("", *_area_lines(area, language))
    yield ""
    yield from _total_line(explanation, language)
    yield from (explanation.notice, explanation.credit)


def _total_line(explanation: Explanation, language: str) -> Iterator[str]:
    """Counts the areas. A flood warning may name none, and must not be followed by "no warnings"."""
    total = len(explanation.areas)
    lacking = sum(not area.has_table for area in explanation.areas)
    if total:
        yield message(language, "explain.total", total=total, lacking=lacking)
    elif not any(each.flood and each.flood.code for each in explanation.bulletins):
        yield message(language, "explain.none", total=total, lacking=lacking)


def _area_lines(area: ExplainedArea, language: str) -> Iterator[str]:
    name = f"{area.name} ({area.code})" if area.name else area.code
    no_table = message(language, "explain.no_table")
    yield name if area.has_table else f"{name}: {no_table}"
    for warning in area.warnings:
        yield f"  {_heading(warning, language)}"
        yield from (f"      ! {note}" for note in warning.notes if note != no_table)
        yield from (f"      {line}" for line in _warning_lines(warning, language))


def _warning_lines(warning: ExplainedWarning, language: str) -> Iterator[str]:
    """The criteria behind one warning, what the bulletin says of each zone, and the footnotes."""
    rows = list(warning.rows)
    for row in warning.rows:
        yield from row.lines(language)
    for zone in warning.zones:
        yield from _zone_lines(zone, warning, language)
        rows += zone.rows
    for detail in warning.details:
        yield _detail(detail, language)
    for note in dict.fromkeys(note for row in rows for note in row.footnotes):
        yield f"*{note.mark} {' '.join(note.text.split())}"


def _zone_heading(explained: ExplainedZone, warning: ExplainedWarning, language: str) -> str:
    """Names a zone and the warning kind that it is under. Empty if that only repeats the area's warning."""
    zone = explained.zone
    areas_kind = vocabulary.kinds().get(warning.code)
    several_zones = len(warning.zones) > 1
    if not zone.name and not several_zones and zone.kind is areas_kind:
        return ""
    name = zone.name or message(language, "explain.unnamed_zone" if several_zones else "explain.whole_area")
    if zone.kind and areas_kind:
        key = "explain.zone_lower" if zone.kind.tier.rank < areas_kind.tier.rank else "explain.zone_at"
        return message(language, key, zone=name, kind=kind_name(zone.kind.code, language))
    return message(language, "explain.zone_below" if zone.rank == 0 else "explain.zone_unknown", zone=name)


def _zone_lines(explained: ExplainedZone, warning: ExplainedWarning, language: str) -> Iterator[str]:
    """A zone's criteria, and each forecast value beside the thresholds that it was compared with."""
    indent = ""
    if heading := _zone_heading(explained, warning, language):
        yield heading
        indent = "    "
    yield from (indent + line for row in explained.rows for line in row.lines(language))
    for forecast, comparisons in explained.zone.forecasts:
        said = message(language, "explain.forecast", name=forecast.name, value=_value(forecast, language))
        if not comparisons:
            yield indent + said
        for comparison in comparisons:
            key = {True: "passed", False: "not_passed", None: "undecided"}[comparison.passed]
            threshold = threshold_reading(comparison, language)
            yield indent + message(language, f"explain.{key}", forecast=said, threshold=threshold)


def _when(period: TimeSpan, language: str) -> str:
    times = [f"{time:%m-%d %H:%M}" for time in (period.start, period.end) if time]
    if len(times) == 2:
        times = [message(language, "explain.period", start=times[0], end=times[1])]
    return " ".join(filter(None, (*times, period.words)))


def _value(forecast: Forecast, language: str) -> str:
    """The number with all that JMA says of it: 2.0 m (高潮ピーク, 06-01 19:00, 標高 ２．０メートルの高さ)."""
    # 風 adds nothing to 最大風速, and １３メートル nothing to 13 m/s.
    label = "" if forecast.label in forecast.name else forecast.label
    description = "" if _NUMBER_IN_WORDS.fullmatch(forecast.description) else forecast.description
    said = [each for each in (label, _when(forecast.period, language), forecast.remark, description) if each]
    return f"{forecast.value} {forecast.unit}{in_parentheses(listed(said, language), language)}"


def _detail(detail: Detail, language: str) -> str:
    about = [each for each in (detail.zone, detail.label, _when(detail.period, language)) if each]
    return message(
        language, "explain.detail", text=detail.text + in_parentheses(listed(about, language), language)
    )


def _flood_lines(flood: Flood, language: str) -> Iterator[str]:
    state = (
        kind_heading(flood.code, language)
        if flood.code
        else flood.name + in_parentheses(message(language, "explain.lifted"), language)
    )
    yield from ("", f"{flood.district} ({flood.district_code}): {state}")
    for gauge in flood.gauges:
        known_by = ", ".join(filter(None, (gauge.code, gauge.location)))
        yield f"  {message(language, 'explain.gauge', name=gauge.name)} ({known_by})"
        yield from (f"      {line}" for line in _gauge_lines(gauge, language))
    yield from (f"  {each.zone} {each.name}: {_value(each, language)}" for each in flood.rainfall)
    yield from (f"  {_detail(each, language)}" for each in flood.details)


def _gauge_lines(gauge: GaugeReport, language: str) -> Iterator[str]:
    yield from (message(language, "explain.section", section=each) for each in gauge.sections)
    yield from (f"{level.name}: {_height(level, 'explain.not_set', language)}" for level in gauge.levels)
    for reading in gauge.readings:
        time = f"{reading.time:%m-%d %H:%M}" if reading.time else ""
        value = _height(reading, "explain.no_reading", language)
        if reading.level is not None:
            value += message(language, "explain.reading_level", level=reading.level)
        if reached := gauge.reached(reading):
            level = f"{reached.name} {reached.value} {reached.unit}"
            value += in_parentheses(message(language, "explain.reached", level=level), language)
        yield f"{' '.join(filter(None, (time, reading.name, reading.measure)))}: {value}"


def _height(level: WaterLevel, lacking: str, language: str) -> str:
    """A water level with its unit. If it has no value, the message with the key `lacking` stands in."""
    value = message(language, lacking) if level.value is None else f"{level.value} {level.unit}"
    return value if level.condition in _ORDINARY else value + in_parentheses(level.condition, language)


def _heading(warning: ExplainedWarning, language: str) -> str:
    if warning.code in vocabulary.kinds():
        name = kind_heading(warning.code, language)
    else:
        name = (warning.name or message(language, "explain.unnamed")) + in_parentheses(warning.code, language)
    heading = f"{name}: {warning.status}"
    if warning.as_of:
        heading += message(language, "explain.as_of", day=warning.as_of)
    return heading
