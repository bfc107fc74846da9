"""`kijun export`: the site as static files."""

import argparse
from pathlib import Path

from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.progress import ProgressLine
from kijun.site.export import export_site


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help="a new or empty folder, or an earlier export to replace"
    )
    parser.add_argument(
        "--compact",
        action="store_true",
        help="make the site small enough for a free host: write RDF only as Turtle, "
        "and let an area's page also serve as that of its latest table",
    )
    options.add_dataset(parser)


def run(arguments: argparse.Namespace) -> int:
    dataset = open_dataset(arguments.dataset)
    pages = export_site(dataset, arguments.folder, ProgressLine(), compact=arguments.compact)
    print(f"Wrote {pages:,} pages in Japanese and English. Open {arguments.folder / 'index.html'}")
    print(f"The data's IRIs resolve when the folder is published at {dataset.manifest.base}")
    return 0
