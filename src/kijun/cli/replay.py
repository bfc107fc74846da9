"""`kijun replay`: prints when past observations met an area's criteria, as text, JSON or CSV."""

import argparse
import csv
import datetime
import sys
from collections.abc import Iterator
from pathlib import Path

from kijun.building.bundled import open_dataset
from kijun.check.names import label
from kijun.cli import options
from kijun.errors import KijunError
from kijun.prose.messages import message
from kijun.prose.phrases import kind_heading, listed
from kijun.readers.observations.records import DAY, HOUR
from kijun.replay.report import ReplayReport, ReplayResult, iso, replay_area, title
from kijun.text import print_json, print_lines, terminal_text

_PERIODS_SHOWN = 12


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="an area's code or name, such as 3421500 or 江田島")
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="observations: a CSV from JMA's download page, AMeDAS JSON, or your own CSV or xlsx sheet "
        "with a column of times and columns named as the values of `kijun check` are",
    )
    parser.add_argument(
        "--station",
        default="",
        metavar="NAME",
        help="the station to use, if a file has several. For AMeDAS JSON, give its number",
    )
    parser.add_argument(
        "--zone",
        action="append",
        default=[],
        metavar="Z",
        help="where the station is: JMA's word (陸上) or land, sea, lowland, upland; may be repeated",
    )
    parser.add_argument(
        "--reference",
        type=Path,
        metavar="DIR",
        help="a folder with JMA's amedastable.json, to tell how far the station is from the area",
    )
    options.add_as_of(parser, default="the last day observed")
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument(
        "--plot",
        type=Path,
        metavar="FILE.svg",
        help="also draw the observations, the thresholds and when they were met",
    )
    parser.add_argument("--all", action="store_true", help="print every period, and every kind in full")
    formats = parser.add_mutually_exclusive_group()
    formats.add_argument("--json", action="store_true", help="print JSON")
    formats.add_argument("--csv", action="store_true", help="print a row for each period of each verdict")


def run(arguments: argparse.Namespace) -> int:
    # Insisting on .svg also keeps a mistake such as `--plot *.csv` from overwriting observations.
    if arguments.plot and arguments.plot.suffix.lower() != ".svg":
        raise KijunError(message(arguments.lang, "replay.error.plot", name=arguments.plot.name))
    report = replay_area(
        open_dataset(arguments.dataset).catalog,
        arguments.area,
        arguments.files,
        as_of=arguments.as_of,
        reference=arguments.reference,
        station=arguments.station,
        zone_words=arguments.zone,
        language=arguments.lang,
    )
    if arguments.plot:
        arguments.plot.write_text(report.to_svg(), encoding="utf-8")
    if arguments.json:
        print_json(report.to_json())
    elif arguments.csv:
        _print_csv(report, arguments.lang)
    else:
        print_lines(_lines(report, arguments.lang, in_full=arguments.all))
    return 0


def _print_csv(report: ReplayReport, language: str) -> None:
    """Prints the rows. The title, warnings and credit go to standard error, so the CSV stays valid."""
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(("area", "code", "name", "verdict", "from", "to", "steps"))
    writer.writerows(
        (report.area, result.code, result.name, each.verdict, iso(each.start), iso(each.end), each.steps)
        for result in report.results
        for each in result.timeline
    )
    heading = title(f"{report.area_name} ({report.area})", report.as_of, report.station, language)
    for line in (heading, *report.warnings, *report.notes, report.notice, report.credit):
        print(terminal_text(line), file=sys.stderr)


def _time(time: datetime.date) -> str:
    return iso(time)[:16].replace("T", " ")


def _lines(report: ReplayReport, language: str, *, in_full: bool) -> Iterator[str]:
    yield title(f"{report.area_name} ({report.area})", report.as_of, report.station, language)
    yield _span(report, report.times[0], report.times[-1], len(report.times), language)
    yield from (f"! {text}" for text in report.warnings)
    compared, not_compared, without_criteria = [], [], []
    for result in report.results:
        if result.no_criterion >= len(report.times):
            without_criteria.append(result.name)
        elif in_full or result.code in report.compared:
            compared.append(result)
        else:
            not_compared.append(result)
    for result in compared:
        yield from ("", kind_heading(result.code, language))
        yield from (f"    {line}" for line in _result_lines(report, result, language, in_full=in_full))
    yield ""
    yield from _not_judged(not_compared, language)
    if without_criteria:
        yield message(language, "replay.no-criterion", kinds=listed(without_criteria, language))
    yield from (f"! {text}" for text in report.notes)
    yield from (report.notice, report.credit)


def _result_lines(
    report: ReplayReport, result: ReplayResult, language: str, *, in_full: bool
) -> Iterator[str]:
    """How often one warning kind was met, when, and why some steps could not be judged."""
    yield message(language, "replay.counts", met=result.met, not_met=result.not_met, unknown=result.unknown)
    periods = result.periods if in_full else result.periods[:_PERIODS_SHOWN]
    for period in periods:
        yield "  " + _span(report, period.start, period.end, period.steps, language)
    if len(periods) < len(result.periods):
        yield "  " + message(language, "replay.more", count=len(result.periods) - len(periods))
    for reason, steps in result.reasons.items():
        yield f"{reason} × {steps:,}"
    if "zone" in result.missing:
        yield message(language, "replay.needs-zone")


def _span(report: ReplayReport, start: datetime.date, end: datetime.date, steps: int, language: str) -> str:
    """A period in words, with its length in days, hours or steps."""
    unit = {DAY: "days", HOUR: "hours"}.get(report.step_minutes, "steps")
    length = message(language, f"replay.{unit}", count=steps)
    key = "replay.span" if steps > 1 else "replay.moment"
    return message(language, key, start=_time(start), end=_time(end), length=length)


def _not_judged(results: list[ReplayResult], language: str) -> Iterator[str]:
    """Lists the warning kinds that could not be judged, grouped by the observations that they need."""
    by_need: dict[str, list[str]] = {}
    for result in results:
        wanted = [name for name in result.missing if name != "zone"]
        needs = listed([label(name, language) if language == "ja" else name for name in wanted], language)
        why = message(language, "replay.needs", names=needs) if needs else message(language, "replay.beyond")
        by_need.setdefault(why, []).append(result.name)
    if by_need:
        yield message(language, "replay.not-judged")
        yield from (f"    {listed(kinds, language)}: {why}" for why, kinds in by_need.items())
        yield ""
