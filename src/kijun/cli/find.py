"""`kijun find`: the areas that a name, a code, an address or a point may mean."""

import argparse
import sys

from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.dataset.resolver import MOST_SUGGESTED
from kijun.flat.documents import AreaSummary, find, json_text
from kijun.text import aligned, print_lines, terminal_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "text",
        nargs="*",
        metavar="TEXT",
        help="a code, an address, a name in kanji, kana or romaji, or a prefecture",
    )
    parser.add_argument(
        "--lat", metavar="DEGREES", help="the latitude of a point, to give with --lon instead of TEXT"
    )
    parser.add_argument("--lon", metavar="DEGREES", help="the longitude of that point")
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    catalog, language = open_dataset(arguments.dataset).catalog, arguments.lang
    found = find(catalog, " ".join(arguments.text) or None, arguments.lat, arguments.lon, language)
    if arguments.json:
        print_lines(json_text(found).split("\n"))
        return 0
    if found["areas"]:
        print_lines(_lines(found["areas"], language))
    if "note" in found:
        print(terminal_text(found["note"]), file=sys.stderr)
    # The note names only the first few. They stay out of standard output, where every code has a table.
    if len(lacking := found.get("no_table", [])) > MOST_SUGGESTED:
        print(*map(terminal_text, _lines(lacking, language)), sep="\n", file=sys.stderr)
    return 0


def _lines(areas: list[AreaSummary], language: str) -> list[str]:
    second_name = "name_en" if language == "en" else "kana"
    rows = [
        [area["code"], area["name"], str(area.get(second_name) or ""), f"{area['region']} > {area['group']}"]
        for area in areas
    ]
    return ["  ".join(row).rstrip() for row in aligned(rows)]
