"""Options that several commands share."""

import argparse
import datetime
import locale
import os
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
        "--lang",
        choices=("en", "ja"),
        help="the language of plain words and errors (default: the locale's, but en for JSON and CSV)",
    )


def settle_language(arguments: argparse.Namespace) -> None:
    """What a program reads must not change with the locale of whoever runs it."""
    given = vars(arguments)
    for_people = "lang" in given and not (given.get("json") or given.get("csv"))
    arguments.lang = given.get("lang") or (_locale_language() if for_people else "en")


def _locale_language() -> str:
    """In gettext's order, where LANGUAGE counts unless the locale is C. Windows sets none of these."""
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    chosen = next(filter(None, names), None) or locale.setlocale(locale.LC_CTYPE)
    wishes = os.environ.get("LANGUAGE", "").split(":") * (chosen.partition(".")[0] not in ("C", "POSIX"))
    languages = (wish[:2].lower() for wish in (*wishes, chosen))
    return next((language for language in languages if language in ("en", "ja")), "en")


def add_base(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--base", default=DEFAULT_BASE, metavar="IRI", help="where resources live (default: %(default)s)"
    )


def iso_date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2026-05-28") from None


def add_as_of(parser: argparse.ArgumentParser, default: str = "today") -> None:
    parser.add_argument(
        "--as-of",
        type=iso_date,
        metavar="DATE",
        help=f"use the edition in force on that day (default: {default})",
    )
