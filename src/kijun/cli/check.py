"""`kijun check`: compares values with an area's criteria, and prints the verdicts with their reasons."""

import argparse
from collections.abc import Iterator, Sequence

from kijun.building.bundled import open_dataset
from kijun.check.names import without_window
from kijun.check.verdicts import CheckReport, KindResult, Verdict, check, collect, is_concerned
from kijun.cli import options
from kijun.cli.options import add_as_of, iso_date
from kijun.dataset.in_force import EditionStatus
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses, kind_heading
from kijun.text import print_json, print_lines

_CELL_OPTIONS = {
    "mesh": ("CODE", "the eight-digit code of the 1 km cell whose annex values apply"),
    "lat": ("DEGREES", "the latitude of a point whose cell applies; give it with --lon"),
    "lon": ("DEGREES", "the longitude of that point"),
    "river": ("RIVER", "the name or number of the river that runoff-index is for"),
}


def _name_and_value(word: str) -> tuple[str, str]:
    name, sign, value = word.replace("＝", "=").partition("=")
    if not (name and sign):
        raise argparse.ArgumentTypeError(f"{word!r} is not NAME=VALUE, such as mean-wind-speed=22")
    return name, value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="an area's code or name, such as 3421500 or 江田島")
    parser.add_argument(
        "values",
        nargs="*",
        default=[],
        type=_name_and_value,
        metavar="NAME=VALUE",
        help="the values to compare, such as mean-wind-speed=22, snowfall-12h=25cm, with-snow=yes or days=3. "
        "Give none to see which values each warning kind needs",
    )
    parser.add_argument(
        "--zone",
        action="append",
        default=[],
        metavar="Z",
        help="the zone that the values are from: JMA's word (陸上), or land, sea, lowland or upland. "
        "May be repeated",
    )
    parser.add_argument(
        "--date",
        type=iso_date,
        metavar="D",
        help="the day of the values, as YYYY-MM-DD. It decides the season, and which edition is in force",
    )
    for name, (metavar, text) in _CELL_OPTIONS.items():
        parser.add_argument(f"--{name}", action="append", default=[], metavar=metavar, help=text)
    add_as_of(parser, default="--date, or else today")
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument(
        "--all", action="store_true", help="also print the warning kinds that use none of the values"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    flags = [(name, value) for name in _CELL_OPTIONS for value in getattr(arguments, name)]
    values = collect([*arguments.values, *flags])
    catalog = open_dataset(arguments.dataset).catalog
    report = check(
        catalog,
        arguments.area,
        values,
        zones=arguments.zone,
        date=arguments.date,
        as_of=arguments.as_of,
        language=arguments.lang,
    )
    if arguments.json:
        print_json(report.to_json())
    else:
        print_lines(_lines(report, arguments.lang, in_full=arguments.all or not values))
    return 0


def _lines(report: CheckReport, language: str, *, in_full: bool) -> Iterator[str]:
    as_of = message(language, "checked.as-of", as_of=report.as_of)
    if report.edition_status is EditionStatus.SUPERSEDED:
        as_of += in_parentheses(message(language, "edition.superseded"), language)
    yield f"{report.area_name} ({report.area}), {as_of}"
    yield from (f"! {text}" for text in (*report.warnings, *report.notes))
    shown = [each for each in report.results if in_full or is_concerned(each)]
    for verdict in Verdict:
        results = [result for result in shown if result.verdict is verdict]
        if results:
            yield from ("", message(language, f"checked.heading.{verdict}"))
            for result in results:
                yield from _result_lines(result, language)
    yield ""
    yield from _count_of_hidden([result for result in report.results if result not in shown], language)
    yield from _unused_values(report, language)
    yield from (each.text for each in report.near_misses)
    yield from (report.notice, report.credit)


def _result_lines(result: KindResult, language: str) -> Iterator[str]:
    yield f"  {kind_heading(result.code, language)}"
    yield from (f"      {reason}" for reason in result.reasons)
    if result.missing:
        yield f"      {message(language, 'checked.needs')}: {', '.join(result.missing)}"
    yield from (f"      {message(language, 'checked.source')}: {text}" for text in result.source_text)


def _count_of_hidden(results: Sequence[KindResult], language: str) -> Iterator[str]:
    """One line that counts the warning kinds that were not printed."""
    unknown = sum(result.verdict is Verdict.UNKNOWN for result in results)
    if results:
        yield message(
            language, "checked.rest", count=len(results), unknown=unknown, none=len(results) - unknown
        )


def _unused_values(report: CheckReport, language: str) -> Iterator[str]:
    """A line for each value that no criterion used, with the name that the user may have meant."""
    wanted = [name for result in report.results for name in result.missing]
    unused = "checked.unused-read" if any(result.unread for result in report.results) else "checked.unused"
    for name in report.unused:
        # The likely mistake is in the window of time: snowfall or snowfall-24h for snowfall-12h.
        near = dict.fromkeys(other for other in wanted if without_window(other) == without_window(name))
        line = message(language, unused, name=name)
        if near:
            names = message(language, "checked.and").join(near)
            line += message(language, "checked.unused-near", names=names)
        yield line
