"""`kijun diff`: what changed between two tables, folders or datasets."""

import argparse
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from kijun.cli import options
from kijun.cli.options import iso_date
from kijun.diffing.editions import AreaChanges
from kijun.diffing.report import Diff, diff
from kijun.progress import ProgressLine
from kijun.prose.messages import message
from kijun.text import print_json, print_lines


def configure(parser: argparse.ArgumentParser) -> None:
    for side in ("old", "new"):
        parser.add_argument(
            side, type=Path, metavar=side.upper(), help="a table file, a folder of them, or a dataset"
        )
        parser.add_argument(
            f"--{side}-as-of",
            type=iso_date,
            metavar="DATE",
            help=f"use the editions of {side.upper()} that were in force on that day (default: the latest)",
        )
    parser.add_argument(
        "--keep-going", action="store_true", help="list the files of a folder that cannot be read, and go on"
    )
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    found = diff(
        arguments.old,
        arguments.new,
        old_as_of=arguments.old_as_of,
        new_as_of=arguments.new_as_of,
        language=arguments.lang,
        progress=ProgressLine(),
        keep_going=arguments.keep_going,
    )
    if arguments.json:
        print_json(found.to_json())
    else:
        print_lines(_lines(found, arguments.lang))
    return 0


def _lines(found: Diff, language: str) -> Iterator[str]:
    changed = [area for area in found.areas if area.changes]
    for area in changed:
        yield from (*_area_lines(area, language), "")
    yield message(
        language,
        "diff.total" if changed else "diff.none",
        count=sum(len(area.changes) for area in changed),
        changed=len(changed),
        areas=message(language, "diff.areas", count=len(found.areas)),
    )
    yield from (*found.notes, found.notice, found.credit)


def _area_lines(area: AreaChanges, language: str) -> Iterator[str]:
    """One area's changes. Those in one row of the table share JMA's old (-) and new (+) words."""
    dates = " → ".join(str(day) for day in dict.fromkeys((area.old_as_of, area.new_as_of)) if day)
    yield f"{area.area.name} ({area.area.key}), {dates}"
    for texts, changes in groupby(
        area.changes, lambda change: (change.old_source_text, change.new_source_text)
    ):
        yield from (f"  {change.text}" for change in changes)
        yield from (f"      {sign} {text}" for sign, text in zip("-+", texts, strict=True) if text)
