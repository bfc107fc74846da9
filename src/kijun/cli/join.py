"""`kijun join`: adds each row's warning area and thresholds to a file of sites or municipalities."""

import argparse
import sys
from pathlib import Path

from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.dataset.matching import MatchOutcome
from kijun.join.files import FileToJoin, join_file
from kijun.join.sheet import JoinOptions, JoinSummary
from kijun.progress import ProgressLine
from kijun.prose.messages import message
from kijun.readers.records import NamedColumns
from kijun.text import terminal_text
from kijun.vocabulary import notices

_PLACE_OPTIONS = {
    "code": "the column of municipality or area codes, by its heading or its number from 1",
    "address": "the column of addresses or names. Join several headings with +",
    "lat": "the column of latitudes; give it with --lon",
    "lon": "the column of longitudes",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="CSV, xlsx, GeoJSON, an e-Stat reply or an AMeDAS map file"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="OUT",
        help="a file ending in .csv, .xlsx, .geojson or .ttl (default: CSV on standard output)",
    )
    for name, text in _PLACE_OPTIONS.items():
        parser.add_argument(f"--{name}", metavar="COL", help=text)
    parser.add_argument("--sheet", metavar="NAME", help="the worksheet to read, if a workbook has several")
    parser.add_argument(
        "--check",
        action="store_true",
        help="also say which warning kinds each row's values meet. Name their columns as for `kijun replay`",
    )
    parser.add_argument(
        "--zone",
        action="append",
        default=[],
        metavar="Z",
        help="with --check, the zone of rows that give none: land, sea, lowland or upland. May be repeated",
    )
    parser.add_argument(
        "--reference",
        type=Path,
        metavar="DIR",
        help="a folder with JMA's amedastable.json, which says where the stations of an AMeDAS map file are",
    )
    options.add_as_of(parser)
    options.add_dataset(parser)
    options.add_language(parser)
    parser.epilog = "With no column named, the columns are found by their headings and content."
    # The output is data, so its caveats are in English whatever the locale, unless --lang is given.
    parser.set_defaults(csv=True)


def run(arguments: argparse.Namespace) -> int:
    wanted = JoinOptions(
        named=NamedColumns(arguments.code, arguments.address, arguments.lat, arguments.lon),
        check=arguments.check,
        zones=arguments.zone,
        as_of=arguments.as_of,
        language=arguments.lang,
    )
    source = FileToJoin(arguments.file, arguments.sheet, arguments.reference)
    summary = join_file(open_dataset(arguments.dataset), source, arguments.output, wanted, ProgressLine())
    # The rows come first, also where both streams go to one terminal.
    sys.stdout.flush()
    for line in _lines(summary, arguments.lang):
        print(terminal_text(line), file=sys.stderr)
    return 0


def _lines(summary: JoinSummary, language: str) -> list[str]:
    outcomes = ", ".join(f"{summary.counts[outcome]:,} {outcome}" for outcome in MatchOutcome)
    return [
        *summary.notes,
        notices.DISCLAIMER[language],
        notices.CREDIT[language],
        *(f"warning: {text}" for text in summary.warnings),
        message(language, "join.counts", count=summary.counts.total(), outcomes=outcomes),
    ]
