"""`kijun build`: turns tables and annexes into a dataset, and prints a summary and the first warnings."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from kijun.cli.options import add_base, add_language, add_reference
from kijun.errors import BuildError, KijunError
from kijun.progress import ProgressLine
from kijun.text import print_lines, terminal_text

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
        "--with",
        dest="with_data",
        action="append",
        default=[],
        metavar="[NAME=]FILE",
        help="publish your own RDF file or table beside the criteria, with the prefix NAME (default: the "
        "file's stem). Repeat it for more files",
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="fail if anything is not fully read, such as a TextOnly criterion, a note or a provisional area",
    )
    parser.add_argument(
        "--keep-going", action="store_true", help="publish every good file, and list those that are skipped"
    )
    parser.add_argument(
        "--corrections",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a review.csv or readings.csv that a person has filled in. Repeat it for more files",
    )
    add_language(parser)
    parser.add_argument(
        "--publisher", default="", metavar="NAME", help="who publishes the dataset: a name, or an http(s) IRI"
    )
    parser.add_argument(
        "--runoff-scale",
        type=int,
        choices=(1, 10),
        help="what to divide the runoff values of 別紙1-2 by: 10 if 123 means 12.3, or 1 if they are as "
        "written (default: each file's values decide)",
    )
    parser.add_argument(
        "--validator",
        choices=("auto", "pyshacl"),
        default="auto",
        help="pyshacl has pySHACL check every area, however many. With auto, the default, a large build is "
        "checked by the faster Shifty, and pySHACL checks every structure of criterion in it",
    )
    parser.add_argument(
        "--reason",
        action="store_true",
        help="also check the OWL consistency of the ontology and every structure of criterion (needs Java)",
    )
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="write the standard SHACL report, in Turtle"
    )


def run(arguments: argparse.Namespace) -> int:
    from kijun.building.build import build_dataset
    from kijun.building.user_files import user_files
    from kijun.dataset.manifest import REPORT

    if arguments.report:
        protected = [arguments.output, *arguments.sources]
        for file in user_files(arguments.with_data):
            protected += [file.path, file.metadata_path]
        protected += arguments.corrections
        _check_report_place(arguments.report, protected)
    try:
        report = build_dataset(
            arguments.sources,
            arguments.output,
            base=arguments.base,
            reference=arguments.reference,
            strict=arguments.strict,
            progress=ProgressLine(),
            keep_going=arguments.keep_going,
            corrections=arguments.corrections,
            publisher=arguments.publisher,
            runoff_scale=arguments.runoff_scale,
            with_data=arguments.with_data,
            validator=arguments.validator,
            reason=arguments.reason,
            language=arguments.lang,
        )
    except BuildError as error:
        if error.shacl_reports:
            _write_report(arguments.report, error.shacl_reports)
        raise
    _write_report(arguments.report, report.shacl_reports)
    # The skipped files come first among the warnings. They are listed below, after the summary.
    warnings = report.warnings[len(report.skipped) :]
    for warning in warnings[:_MOST_WARNINGS]:
        print(f"warning: {terminal_text(warning)}", file=sys.stderr)
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        print(f"warning: {more:,} more are in {arguments.output / REPORT}", file=sys.stderr)
    skipped = (f"  skipped {file}" for file in report.skipped)
    print_lines([f"Built {arguments.output}: {report.summary}", *skipped, *report.checks, *report.advice])
    return 0


def _check_report_place(report: Path, others: Sequence[Path]) -> None:
    """Refuses a place where the report would overwrite an input or end up inside the dataset."""
    for other in others:
        if report.resolve().is_relative_to(other.resolve()):
            raise KijunError(f"{report}: write the SHACL report outside {other}")


def _write_report(path: Path | None, reports: Sequence[bytes]) -> None:
    if path:
        from kijun.validation.shacl import merged_report

        path.write_bytes(merged_report(reports).serialize(format="turtle", encoding="utf-8"))
