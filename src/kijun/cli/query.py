"""`kijun query`: runs a SPARQL query on a dataset, and prints a table, CSV, TSV, JSON or RDF."""

import argparse
import re
import sys
from collections.abc import Iterator

from pyoxigraph import Literal, NamedNode, QueryBoolean, QueryResultsFormat, QuerySolutions, QueryTriples

from kijun.building.bundled import open_dataset
from kijun.building.one_query import with_files
from kijun.building.user_files import user_files
from kijun.cli.options import add_dataset
from kijun.dataset.querying import run_query
from kijun.errors import QueryError
from kijun.query.evaluation import query_errors
from kijun.query.examples import named_queries
from kijun.query.federation import relayed
from kijun.query.formats import spreadsheet_lines, spreadsheet_tsv
from kijun.rdf.serialize import serialize
from kijun.text import terminal_text, terminal_width
from kijun.vocabulary.namespaces import KIJUN

_WIDEST_COLUMN = 60


def configure(parser: argparse.ArgumentParser) -> None:
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "examples by name:\n" + "\n".join(
        f"  {query.name:<25}{query.question['en']}" for query in named_queries().values()
    )
    parser.add_argument("query", metavar="QUERY", help="SPARQL text, a file, or the name of an example")
    add_dataset(parser)
    parser.add_argument(
        "--with",
        dest="with_data",
        action="append",
        default=[],
        metavar="[NAME=]FILE",
        help="add a table or an RDF file for this query only. NAME, by default the file's stem, is its "
        "prefix. Repeat it for each file",
    )
    parser.add_argument(
        "--allow-service",
        action="append",
        default=[],
        metavar="URL",
        help="let the query call this endpoint, as SERVICE <URL>. Repeat it for each endpoint",
    )
    parser.add_argument(
        "--format",
        choices=("table", "csv", "tsv", "json"),
        default="table",
        help="how to print the result (default: table). json means SPARQL results JSON. "
        "CONSTRUCT and DESCRIBE print Turtle, or JSON-LD if you ask for json",
    )


def run(arguments: argparse.Namespace) -> int:
    opened = open_dataset(arguments.dataset)
    files = user_files(arguments.with_data, opened.manifest.data)
    with with_files(opened, files) as (dataset, notes), relayed(arguments.allow_service) as relays:
        for line in notes.summary:
            print(terminal_text(line), file=sys.stderr)
        result, warnings = run_query(dataset, arguments.query, relays)
        for warning in notes.warnings + warnings:
            print(f"warning: {terminal_text(warning)}", file=sys.stderr)
        with query_errors():
            output = _written(result, arguments.format)
    if sys.stdout.isatty():
        # Escape whatever a terminal would obey, but keep the tabs and line ends of the format.
        output = re.sub(r"[^\t\r\n]+", lambda run: terminal_text(run[0]), output.decode()).encode()
    sys.stdout.buffer.write(output)
    return 0


def _written(result: QuerySolutions | QueryBoolean | QueryTriples, format_name: str) -> bytes:
    if isinstance(result, QueryTriples):
        if format_name in ("csv", "tsv"):
            raise QueryError(f"CONSTRUCT and DESCRIBE give a graph, which cannot be written as {format_name}")
        return serialize(result, "jsonld" if format_name == "json" else "turtle")
    if format_name == "json":
        return (result.serialize(format=QueryResultsFormat.JSON) or b"") + b"\n"
    if isinstance(result, QueryBoolean):
        return b"true\n" if result else b"false\n"
    if format_name == "tsv":
        return spreadsheet_tsv(result.serialize(format=QueryResultsFormat.TSV) or b"")
    if format_name == "csv":
        return "".join(spreadsheet_lines(result)).encode()
    names = [variable.value for variable in result.variables]
    return "".join(_table(names, [list(map(_cell, row)) for row in result])).encode()


def _cell(term: object) -> str:
    if isinstance(term, NamedNode):
        return term.value.replace(KIJUN.iri, "kijun:")
    if isinstance(term, Literal):
        return terminal_text(term.value.replace("\n", " "))
    return str(term or "")


def _table(names: list[str], rows: list[list[str]]) -> Iterator[str]:
    """Lays out rows in columns. A very long cell is never cut: it pushes the rest of its row along."""
    widths = [
        min(_WIDEST_COLUMN, max(map(terminal_width, column))) for column in zip(names, *rows, strict=True)
    ]
    for row in (names, ["-" * width for width in widths], *rows):
        cells = (cell + " " * (width - terminal_width(cell)) for cell, width in zip(row, widths, strict=True))
        yield "  ".join(cells).rstrip() + "\n"
