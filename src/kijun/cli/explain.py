"""`kijun explain`: the criteria behind each warning in a JMA bulletin."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from kijun import vocabulary
from kijun.building.bundled import open_dataset
from kijun.cli import options
from kijun.explain.bulletins import ExplainedArea, ExplainedWarning, Explanation, explain, mode_note
from kijun.prose.messages import message
from kijun.prose.phrases import aside, kind_heading
from kijun.readers.bulletin import read_bulletins
from kijun.text import print_json, print_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "bulletin", type=Path, metavar="BULLETIN", help="a file: XML of VPWW55 to VPWW61, or the r8 JSON"
    )
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    bulletins = read_bulletins(arguments.bulletin)
    explanation = explain(open_dataset(arguments.dataset).catalog, bulletins, arguments.lang)
    if arguments.json:
        print_json(explanation.to_json())
    else:
        print_lines(_lines(explanation, arguments.lang))
    return 0


def _lines(explanation: Explanation, language: str) -> Iterator[str]:
    for bulletin in explanation.bulletins:
        withdrawn = message(language, "explain.cancelled") * bulletin.cancelled
        parts = (bulletin.title, bulletin.office, f"{bulletin.issued:%Y-%m-%d %H:%M} JST")
        yield ", ".join(filter(None, (*parts, mode_note(bulletin.mode, language), withdrawn)))
    for area in explanation.areas:
        yield from ("", *_area_lines(area, language))
    yield ""
    total, lacking = len(explanation.areas), sum(not area.has_table for area in explanation.areas)
    yield message(language, "explain.total" if total else "explain.none", total=total, lacking=lacking)
    yield from (explanation.notice, explanation.credit)


def _area_lines(area: ExplainedArea, language: str) -> Iterator[str]:
    name = f"{area.name} ({area.code})" if area.name else area.code
    no_table = message(language, "explain.no_table")
    yield name if area.has_table else f"{name}: {no_table}"
    for warning in area.warnings:
        yield f"  {_heading(warning, language)}"
        yield from (f"      ! {note}" for note in warning.notes if note != no_table)
        yield from (f"      {line}" for row in warning.rows for line in row.lines(language))
        footnotes = dict.fromkeys(note for row in warning.rows for note in row.footnotes)
        yield from (f"      *{note.mark} {' '.join(note.text.split())}" for note in footnotes)


def _heading(warning: ExplainedWarning, language: str) -> str:
    if warning.code in vocabulary.kinds():
        name = kind_heading(warning.code, language)
    else:
        name = (warning.name or message(language, "explain.unnamed")) + aside(warning.code, language)
    as_of = message(language, "explain.as_of", day=warning.as_of)
    return f"{name}: {warning.status}{as_of * bool(warning.as_of)}"
