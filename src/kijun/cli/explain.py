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
from kijun.prose.phrases import aside, kind_heading, kind_name, listed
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
        help="a file: XML of VPWW55 to VPWW61 or of VXKO, or the r8 JSON",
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
        withdrawn = message(language, "explain.cancelled") * bulletin.cancelled
        replaced = message(language, "explain.superseded") * bulletin.superseded
        parts = (bulletin.title, bulletin.office, f"{bulletin.issued:%Y-%m-%d %H:%M} JST")
        yield ", ".join(filter(None, (*parts, mode_note(bulletin.mode, language), withdrawn, replaced)))
        if bulletin.headline:
            yield f"  {bulletin.headline}"
        if bulletin.flood:
            yield from _flood_lines(bulletin.flood, language)
    for area in explanation.areas:
        yield from ("", *_area_lines(area, language))
    yield ""
    total, lacking = len(explanation.areas), sum(not area.has_table for area in explanation.areas)
    if total or not any(each.flood and each.flood.code for each in explanation.bulletins):
        yield message(language, "explain.total" if total else "explain.none", total=total, lacking=lacking)
    yield from (explanation.notice, explanation.credit)


def _area_lines(area: ExplainedArea, language: str) -> Iterator[str]:
    name = f"{area.name} ({area.code})" if area.name else area.code
    no_table = message(language, "explain.no_table")
    yield name if area.has_table else f"{name}: {no_table}"
    for warning in area.warnings:
        yield f"  {_heading(warning, language)}"
        yield from (f"      ! {note}" for note in warning.notes if note != no_table)
        yield from (f"      {line}" for row in warning.rows for line in row.lines(language))
        for zone in warning.zones:
            yield from (f"      {line}" for line in _zone_lines(zone, warning, language))
        yield from (f"      {_detail(each, language)}" for each in warning.details)
        rows = (*warning.rows, *(row for zone in warning.zones for row in zone.rows))
        footnotes = dict.fromkeys(note for row in rows for note in row.footnotes)
        yield from (f"      *{note.mark} {' '.join(note.text.split())}" for note in footnotes)


def _zone_lines(explained: ExplainedZone, warning: ExplainedWarning, language: str) -> Iterator[str]:
    zone, own = explained.zone, vocabulary.kinds().get(warning.code)
    split = len(warning.zones) > 1
    headed = bool(zone.name) or split or zone.kind is not own
    if headed:
        name = zone.name or message(language, "explain.unnamed_zone" if split else "explain.whole_area")
        if zone.kind and own:
            key = "zone_lower" if zone.kind.tier.rank < own.tier.rank else "zone_at"
            yield message(language, f"explain.{key}", zone=name, kind=kind_name(zone.kind.code, language))
        else:
            yield message(
                language, "explain.zone_below" if zone.rank == 0 else "explain.zone_unknown", zone=name
            )
    indent = "    " * headed
    yield from (indent + line for row in explained.rows for line in row.lines(language))
    for forecast, compared in zone.forecasts:
        said = message(language, "explain.forecast", name=forecast.name, value=_value(forecast, language))
        if not compared:
            yield indent + said
        for each in compared:
            key = {True: "passed", False: "not_passed", None: "undecided"}[each.passed]
            yield indent + message(
                language, f"explain.{key}", forecast=said, threshold=threshold_reading(each, language)
            )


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
    return f"{forecast.value} {forecast.unit}{aside(listed(said, language), language)}"


def _detail(detail: Detail, language: str) -> str:
    about = [each for each in (detail.zone, detail.label, _when(detail.period, language)) if each]
    return message(language, "explain.detail", text=detail.text + aside(listed(about, language), language))


def _flood_lines(flood: Flood, language: str) -> Iterator[str]:
    state = (
        kind_heading(flood.code, language)
        if flood.code
        else flood.name + aside(message(language, "explain.lifted"), language)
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
            value += aside(message(language, "explain.reached", level=level), language)
        yield f"{' '.join(filter(None, (time, reading.name, reading.measure)))}: {value}"


def _height(level: WaterLevel, lacking: str, language: str) -> str:
    """`lacking` is the key of the message for a level with no value."""
    value = message(language, lacking) if level.value is None else f"{level.value} {level.unit}"
    return value if level.condition in _ORDINARY else value + aside(level.condition, language)


def _heading(warning: ExplainedWarning, language: str) -> str:
    if warning.code in vocabulary.kinds():
        name = kind_heading(warning.code, language)
    else:
        name = (warning.name or message(language, "explain.unnamed")) + aside(warning.code, language)
    as_of = message(language, "explain.as_of", day=warning.as_of)
    return f"{name}: {warning.status}{as_of * bool(warning.as_of)}"
