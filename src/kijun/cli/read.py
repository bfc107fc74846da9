"""`kijun read`: how one wording is read, or why it is not and what to write instead. It needs no dataset."""

import argparse
from pathlib import Path

from kijun import folding, vocabulary
from kijun.cli import options
from kijun.errors import KijunError
from kijun.flat.documents import chosen_kinds
from kijun.parsing import labels
from kijun.parsing.advice.trial import Trial, try_wording
from kijun.parsing.wording.spelling import MARK, mark_name, marks_in
from kijun.prose.messages import bilingual, message
from kijun.prose.phrases import kind_name
from kijun.readers.markup import plain
from kijun.readers.reference import read_register, read_stations
from kijun.text import print_json, print_lines
from kijun.vocabulary import Kind


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar="KIND", help="a code, a name or a row's name: 05, 低温注意報, 乾燥")
    parser.add_argument("text", metavar="TEXT", help="the words of a cell, or a restatement of them")
    parser.add_argument(
        "--footnote",
        action="append",
        default=[],
        metavar="TEXT",
        help="a footnote that the cell refers to, with or without its mark (*1); may be repeated",
    )
    parser.add_argument(
        "--original", metavar="TEXT", help="JMA's words, to compare TEXT with as a build would"
    )
    parser.add_argument("--basis", default="", metavar="TEXT", help="the row's heading, such as 平均風速")
    parser.add_argument("--zone", default="", metavar="TEXT", help="the row's zone, such as 陸上")
    options.add_reference(parser)
    parser.add_argument(
        "--area",
        default="",
        metavar="AREA",
        help="the table's area, by name or code: only its region's stations are then known, as in a build",
    )
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.epilog = "The exit status is 1 if the wording is not read, or would be held back."


def run(arguments: argparse.Namespace) -> int:
    kind, text, original = _kind(arguments.kind), plain(arguments.text), plain(arguments.original or "")
    if not text.strip():
        raise KijunError(bilingual("read.empty"))
    area_name, stations = _area_and_stations(arguments.reference, arguments.area)
    trial = try_wording(
        kind,
        text,
        original,
        _footnotes(arguments.footnote, f"{original} {text} {arguments.zone}"),
        basis=arguments.basis,
        zone=arguments.zone,
        area_name=area_name,
        stations=stations,
        language=arguments.lang,
    )
    if arguments.json:
        print_json(trial)
    else:
        print_lines("\n".join(_lines(trial, arguments.lang)).split("\n"))
    return 0 if trial["status"] == "Structured" else 1


def _kind(word: str) -> Kind:
    """The kind that a word names. A row's name, such as 大雪, stands for its lowest tier."""
    name = labels.name_of(folding.plain_width(word))
    if labels.is_row_name(name):
        for tier in sorted(vocabulary.tiers().values(), key=lambda each: each.rank):
            if kinds := labels.row_kinds(name, tier):
                return kinds[0]
    named = [vocabulary.kinds()[code] for code in chosen_kinds([word])]
    if len({kind.phenomenon for kind in named}) > 1:
        choices = ", ".join(kind.label["ja"] for kind in named)
        raise KijunError(bilingual("read.several_kinds", text=word, kinds=choices))
    return min(named, key=lambda kind: kind.tier.rank)


def _footnotes(given: list[str], wording: str) -> dict[str, str]:
    """The footnotes by mark. One that starts with no mark takes the wording's first mark that has no note."""
    footnotes, unmarked = {}, []
    for note in (plain(each).strip() for each in given):
        if mark := MARK.match(note):
            footnotes[mark_name(mark)] = note[mark.end() :].strip()
        else:
            unmarked.append(note)
    for note in unmarked:
        free = [name for name in marks_in(wording) if name not in footnotes]
        if not free:
            raise KijunError(bilingual("read.footnote_without_mark", text=repr(note[:50])))
        footnotes[free[0]] = note
    return footnotes


def _area_and_stations(reference: Path | None, area: str) -> tuple[str, frozenset[str]]:
    """The area's name, and the bare names of its region's stations. With no area, those of every station."""
    if reference is None:
        return area, frozenset()
    station_list = (reference.parent if reference.is_file() else reference) / "amedastable.json"
    if not station_list.is_file():
        raise KijunError(bilingual("read.no_stations", folder=reference))
    stations = read_stations(station_list)
    if not area:
        return "", frozenset(station.name for station in stations)
    areas = [each for each in read_register(reference).areas if area in (each.key, each.name)]
    if len(areas) != 1:
        raise KijunError(bilingual("read.no_area", text=repr(area[:50]), count=len(areas)))
    region = areas[0].region.code
    return areas[0].name, frozenset(station.name for station in stations if region in station.regions)


def _lines(trial: Trial, language: str) -> list[str]:
    lines = [f"{trial['kind']} {kind_name(trial['kind'], language)}"]
    if trial["reading"]:
        lines.append(message(language, "read.read", reading=trial["reading"]))
    if trial["differences"]:
        lines.append(message(language, "read.held_back"))
        lines += [f"  - {difference}" for difference in trial["differences"]]
    elif trial["reading"] and trial["original"]:
        lines.append(message(language, "read.agrees"))
    elif trial["reading"] and "「" in trial["text"]:
        lines.append(message(language, "read.only_restated"))
    if trial["reason"]:
        lines += _refusal_lines(trial, language)
    return lines


def _refusal_lines(trial: Trial, language: str) -> list[str]:
    lines = [message(language, "read.not_read", reason=trial["reason"])]
    if trial["unknown_words"]:
        words = "".join(f"「{word}」" for word in trial["unknown_words"])
        lines.append(message(language, "read.unknown_words", words=words))
    if trial["advice"]:
        lines.append(trial["advice"])
    if trial["suggestion_reading"]:
        lines.append(message(language, "read.would_be_read", reading=trial["suggestion_reading"]))
    elif trial["unknown_words"]:
        lines.append(message(language, "read.try_reference"))
    elif "別紙" in trial["text"]:
        lines.append(message(language, "read.try_basis"))
    return lines
