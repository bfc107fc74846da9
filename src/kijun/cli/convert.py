"""`kijun convert`: prints the tables of one file as validated RDF, without building a dataset."""

import argparse
import sys
from pathlib import Path

from kijun.cli.options import add_base, add_reference
from kijun.rdf.serialize import FORMATS
from kijun.text import terminal_text


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a criteria table")
    parser.add_argument("--format", choices=FORMATS, default="turtle", help="default: %(default)s")
    add_base(parser)
    add_reference(parser)


def run(arguments: argparse.Namespace) -> int:
    from kijun.building.conversion import convert

    document, warnings = convert(arguments.file, arguments.format, arguments.base, arguments.reference)
    for warning in warnings:
        print(f"warning: {terminal_text(warning)}", file=sys.stderr)
    sys.stdout.buffer.write(document)
    return 0
