"""Options that several commands share, so that each is spelt and explained in one way."""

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
        help="the language of explanations and errors (default: the locale's, but en for JSON and CSV)",
    )


def output_language(arguments: argparse.Namespace) -> str:
    """The language that `--lang` asks for, or else the locale's.

    JSON and CSV default to English, because what a program reads must not depend on who runs it.
    A command that has no `--lang` writes only English.
    """
    given = vars(arguments)
    if given.get("lang"):
        return str(arguments.lang)
    if "lang" not in given or given.get("json") or given.get("csv"):
        return "en"
    return _locale_language()


def _locale_language() -> str:
    """Chooses as gettext does: the list in $LANGUAGE comes first, unless the locale is C or POSIX."""
    name = _locale_name()
    preferences = [name]
    if name.partition(".")[0] not in ("C", "POSIX"):
        preferences = [*os.environ.get("LANGUAGE", "").split(":"), name]
    for preference in preferences:
        language = preference[:2].lower()
        if language in ("en", "ja"):
            return language
    return "en"


def _locale_name() -> str:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if name := os.environ.get(variable):
            return name
    # Windows sets none of those variables. Its names start with the language too: Japanese_Japan.932.
    return locale.setlocale(locale.LC_CTYPE)


def add_base(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--base",
        default=DEFAULT_BASE,
        metavar="IRI",
        help="the address that the data's IRIs start with (default: %(default)s)",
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
