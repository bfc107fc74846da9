import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from kijun.cli.options import add_base, add_reference
from kijun.errors import BuildError, KijunError
from kijun.progress import ProgressLine
from kijun.text import terminal_text

_MOST_WARNINGS = 20


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="*",
        type=Path,
        metavar="SOURCE",
        help="tables and annexes, or folders of them (default: the bundled tables)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("kijun-dataset"),
        metavar="DIR",
        help="the dataset to make or replace (default: %(default)s)",
    )
    add_base(parser)
    add_reference(parser)
    parser.add_argument(
        "--strict",
        action="store_true",
        help="refuse provisional areas, TextOnly criteria and annex rows that conflict",
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="write the standard SHACL report, in Turtle"
    )


def run(arguments: argparse.Namespace) -> int:
    from kijun.building.build import build_dataset
    from kijun.dataset.manifest import REPORT

    if arguments.report:
        _check_report_place(arguments.report, [arguments.output, *arguments.sources])
    try:
        report = build_dataset(
            arguments.sources,
            arguments.output,
            base=arguments.base,
            reference=arguments.reference,
            strict=arguments.strict,
            progress=ProgressLine(),
        )
    except BuildError as error:
        if error.shacl_reports:
            _write_report(arguments.report, error.shacl_reports)
        raise
    _write_report(arguments.report, [])
    for warning in report.warnings[:_MOST_WARNINGS]:
        print(f"warning: {terminal_text(warning)}", file=sys.stderr)
    if (more := len(report.warnings) - _MOST_WARNINGS) > 0:
        print(f"warning: {more:,} more are in {arguments.output / REPORT}", file=sys.stderr)
    print(f"Built {arguments.output}: {report.summary}")
    return 0


def _check_report_place(report: Path, others: Sequence[Path]) -> None:
    for other in others:
        if report.resolve().is_relative_to(other.resolve()):
            raise KijunError(f"{report}: write the SHACL report outside {other}")


def _write_report(path: Path | None, reports: Sequence[bytes]) -> None:
    if path:
        from kijun.validation.shacl import merged_report

        path.write_bytes(merged_report(reports).serialize(format="turtle", encoding="utf-8"))
