"""`kijun explain`: the criteria behind each warning in a JMA bulletin."""

import argparse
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
from kijun.model.bulletins import Flood, WaterLevel
from kijun.prose.messages import message
from kijun.prose.phrases import aside, kind_heading, kind_name
from kijun.readers.bulletin import read_bulletins
from kijun.text import print_json, print_lines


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
        value = f"{forecast.value} {forecast.unit}{aside(forecast.remark, language)}"
        said = message(language, "explain.forecast", name=forecast.name, value=value)
        if not compared:
            yield indent + said
        for each in compared:
            key = {True: "passed", False: "not_passed", None: "undecided"}[each.passed]
            yield indent + message(
                language, f"explain.{key}", forecast=said, threshold=threshold_reading(each, language)
            )


def _flood_lines(flood: Flood, language: str) -> Iterator[str]:
    def shown(level: WaterLevel, lacking: str) -> str:
        return message(language, lacking) if level.value is None else f"{level.value} {level.unit}"

    state = (
        kind_heading(flood.code, language)
        if flood.code
        else flood.name + aside(message(language, "explain.lifted"), language)
    )
    yield from ("", f"{flood.district} ({flood.district_code}): {state}")
    for gauge in flood.gauges:
        yield f"  {message(language, 'explain.gauge', name=gauge.name)} ({gauge.code})"
        yield from (f"      {level.name}: {shown(level, 'explain.not_set')}" for level in gauge.levels)
        for reading in gauge.readings:
            reached = gauge.reached(reading)
            beside = (
                message(language, "explain.reached", level=f"{reached.name} {shown(reached, '')}")
                if reached
                else ""
            )
            time = f"{reading.time:%m-%d %H:%M} " if reading.time else ""
            value = shown(reading, "explain.no_reading") + aside(beside, language)
            yield f"      {time}{reading.name}: {value}"


def _heading(warning: ExplainedWarning, language: str) -> str:
    if warning.code in vocabulary.kinds():
        name = kind_heading(warning.code, language)
    else:
        name = (warning.name or message(language, "explain.unnamed")) + aside(warning.code, language)
    as_of = message(language, "explain.as_of", day=warning.as_of)
    return f"{name}: {warning.status}{as_of * bool(warning.as_of)}"
