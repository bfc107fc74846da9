"""`kijun`: finds the command's module, runs it, and turns errors into messages and exit statuses.

A command's module has `configure(parser)` and `run(arguments) -> int`. Only the one that is asked for is
imported, so that a quick command starts quickly.
"""

import argparse
import importlib
import io
import os
import sys
import textwrap
from collections.abc import Sequence

from kijun.cli.options import output_language
from kijun.errors import KijunError
from kijun.resources import VERSION
from kijun.text import terminal_text

# What each command does, and the arguments of an example.
COMMANDS = {
    "build": ("turn tables and annexes into a validated dataset", "data/tables -o kijun-dataset"),
    "read": ("say how a wording is read, or what to write instead", "乾燥 最小湿度30%で実効湿度60%"),
    "convert": ("print one table as RDF", "data/tables/4221100-goto.txt --format jsonld"),
    "validate": ("check RDF files against the SHACL shapes", "kijun-dataset/areas/3421500.ttl"),
    "query": ("run a SPARQL query", "lowest-snow-thresholds --format csv"),
    "find": ("find areas by name, code or point", "--lat 34.21 --lon 132.44"),
    "show": ("print an area's criteria", "江田島 --kind wind"),
    "check": ("compare values with an area's criteria", "大田市 snow-depth=60 max-temperature=9"),
    "join": ("add each row's area and thresholds to a file of places", "shelters.csv -o joined.xlsx"),
    "replay": (
        "say when past observations met an area's criteria",
        "藤里町 data.csv --zone 平野部 --plot out.svg",
    ),
    "explain": ("list the criteria behind each warning in a JMA bulletin", "bulletin.xml"),
    "diff": ("report what changed between two tables or datasets", "old.txt new.txt"),
    "serve": ("serve the SPARQL endpoint, pages and dumps", "--dataset kijun-dataset --port 8000"),
    "export": ("write the site as static files", "site --dataset kijun-dataset"),
    "fetch": ("download JMA's tables, annexes and reference files", "jma --prefecture hiroshima"),
    "push": (
        "load a dataset into an external SPARQL store",
        "http://127.0.0.1:7878/store --dataset kijun-dataset",
    ),
}


def command_parser(command: str) -> argparse.ArgumentParser:
    module = importlib.import_module(f"kijun.cli.{command}")
    summary, example = COMMANDS[command]
    parser = argparse.ArgumentParser(
        prog=f"kijun {command}", description=f"{summary[0].upper()}{summary[1:]}."
    )
    module.configure(parser)
    notes = parser.epilog or ""
    if parser.formatter_class is argparse.HelpFormatter:
        # The example needs its line breaks kept, so argparse will not wrap the notes. Wrap them here.
        notes = textwrap.fill(notes, 78)
        parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = f"example:\n  kijun {command} {example}\n\n{notes}"
    parser.set_defaults(run=module.run)
    return parser


def _main_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kijun",
        description="JMA's weather-warning criteria as linked open data. Not a warning service.",
        epilog="`kijun COMMAND --help` describes a command.",
    )
    parser.add_argument("--version", action="version", version=f"kijun {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for command, (summary, _) in COMMANDS.items():
        commands.add_parser(command, help=summary)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if not words or words[0] not in COMMANDS:
        parser = _main_parser()
        # This exits for --help, --version and an unknown command.
        parser.parse_args(words)
        parser.error("the command comes first")
    arguments = command_parser(words[0]).parse_intermixed_args(words[1:])
    arguments.lang = output_language(arguments)
    return _run(arguments)


def _run(arguments: argparse.Namespace) -> int:
    """Runs the command. An error that Kijun expects becomes a message, with no traceback."""
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The next program in the pipe stopped reading, as `head` does. That is no error. Send what is
        # left to the null device, or Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KijunError as error:
        for line in f"error: {error.text(arguments.lang)}".split("\n"):
            print(terminal_text(line), file=sys.stderr)
        return 1
    except OSError as error:
        print(
            f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    return status
