"""`kijun find`: the areas that a name, a code or a point may mean."""

import argparse
import sys

from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.flat.documents import find, json_text
from kijun.prose.messages import message
from kijun.text import aligned, print_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "text", nargs="*", metavar="TEXT", help="a code, a name in kanji, kana or romaji, or a prefecture"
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
    second_name = "name_en" if language == "en" else "kana"
    rows = [
        [area["code"], area["name"], str(area.get(second_name) or ""), f"{area['region']} > {area['group']}"]
        for area in found["areas"]
    ]
    if rows:
        print_lines("  ".join(row).rstrip() for row in aligned(rows))
    if "note" in found or not rows:
        print(found.get("note") or message(language, "find.doubt.name"), file=sys.stderr)
    return 0
