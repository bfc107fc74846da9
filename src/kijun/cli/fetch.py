"""`kijun fetch`: downloads JMA's files into a folder for `kijun build`, and says what was missing."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from kijun.errors import KijunError
from kijun.fetch.client import DELAY_SECONDS
from kijun.fetch.content import FileKind
from kijun.fetch.crawl import fetch
from kijun.fetch.prefectures import prefecture_code
from kijun.fetch.reference import AMEDAS, AREA_JSON, WIKIDATA, sources_for
from kijun.progress import ProgressLine
from kijun.readers.addresses import address
from kijun.text import counted, terminal_text
from kijun.vocabulary.notices import JMA_INDEX

_MAX_DELAY_SECONDS = 600
_COUNTED = {
    FileKind.TABLE: "table files",
    FileKind.ANNEX: "annexes",
    FileKind.REFERENCE: "reference files",
    FileKind.OTHER: "other files",
}

_Parsed = TypeVar("_Parsed")


def _checked(parse: Callable[[str], _Parsed]) -> Callable[[str], _Parsed]:
    """Wraps a parser for argparse, which would otherwise replace its error with "invalid value"."""

    def checked(word: str) -> _Parsed:
        try:
            return parse(word)
        except (KijunError, ValueError) as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return checked


def _delay(word: str) -> float:
    if not 0 <= float(word) <= _MAX_DELAY_SECONDS:
        raise KijunError(f"the delay must be from 0 to {_MAX_DELAY_SECONDS} seconds")
    return float(word)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder to create, or bring up to date")
    parser.add_argument(
        "--prefecture",
        type=_checked(prefecture_code),
        action="append",
        default=[],
        metavar="NAME",
        help="fetch only this prefecture: 広島県, hiroshima or 34 (repeatable)",
    )
    parser.add_argument(
        "--delay",
        type=_checked(_delay),
        default=DELAY_SECONDS,
        metavar="SECONDS",
        help="the pause between requests (default: %(default)g)",
    )
    addresses = {
        "--from": ("index", JMA_INDEX, f"the index page (default: {JMA_INDEX})"),
        "--area-json": ("area_json", None, f"JMA's area list (default: {AREA_JSON} on the site of --from)"),
        "--amedas": ("amedas", None, f"the AMeDAS table (default: {AMEDAS} on the site of --from)"),
        "--wikidata": ("wikidata", None, f"a SPARQL endpoint (default: {WIKIDATA} if --from is JMA's site)"),
    }
    for flag, (name, default, text) in addresses.items():
        parser.add_argument(
            flag, dest=name, type=_checked(address), default=default, metavar="URL", help=text
        )


def run(arguments: argparse.Namespace) -> int:
    sources = sources_for(arguments.index, arguments.area_json, arguments.amedas, arguments.wikidata)
    if not sources.wikidata:
        print("warning: --from is not JMA's site, so Wikidata ids need --wikidata URL", file=sys.stderr)
    summary = fetch(
        arguments.folder,
        sources,
        prefectures=arguments.prefecture,
        delay=arguments.delay,
        progress=ProgressLine(),
    )
    for kind, name in _COUNTED.items():
        print(f"{name}: {summary.files[kind]:,} ({summary.changed[kind]:,} new or changed)")
    if summary.areas_listed:
        print(
            f"areas: {summary.areas_with_table:,} of the {summary.areas_listed:,} that JMA lists have a table"
        )
    if summary.areas_with_provisional_criteria:
        areas = counted(summary.areas_with_provisional_criteria, "area")
        print(f"provisional criteria: announced for {areas}, whose normal values a build puts in doubt")
    errors = summary.problems + summary.missing
    for label, lines in (("warning", summary.warnings), ("error", errors)):
        for line in lines:
            print(f"{label}: {terminal_text(line)}", file=sys.stderr)
    if errors and summary.files[FileKind.TABLE]:
        print(
            "`kijun build --keep-going` builds the rest. Fetch again to retry what failed.", file=sys.stderr
        )
    return 1 if errors else 0
