"""Options that several commands share."""

import argparse
from pathlib import Path

from kijun.rdf.iris import DEFAULT_BASE


def add_dataset(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dataset",
        type=Path,
        metavar="DIR",
        help="a folder made by `kijun build` (default: the bundled tables)",
    )


def add_reference(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--reference",
        type=Path,
        metavar="DIR",
        help="a folder with areas.csv or area.json, and optionally amedastable.json and boundaries.geojson",
    )


def add_language(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang", choices=("en", "ja"), default="en", help="the language of the plain readings"
    )


def add_base(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--base", default=DEFAULT_BASE, metavar="IRI", help="where resources live (default: %(default)s)"
    )
