"""Joins one file, and writes the result in the format that the output's name asks for.

The output appears only once it is whole. If the input turns out to be bad half-way, an older file of that
name is left as it was.
"""

import re
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import FILES
from kijun.dataset.matching import MatchedRows, Matcher
from kijun.errors import InputError, KijunError
from kijun.folders import replacing_file
from kijun.join import writers
from kijun.join.sheet import JoinedSheet, JoinOptions, JoinSummary, gazetteer_of
from kijun.model.clues import PlaceClue
from kijun.progress import Progress, silent
from kijun.prose.messages import bilingual, message
from kijun.readers.rdf_files import is_rdf
from kijun.readers.records import open_records

_SUFFIXES = (".csv", ".xlsx", ".geojson", ".ttl")


@dataclass(frozen=True)
class FileToJoin:
    """A file, the worksheet to read if it has several, and where JMA's list of AMeDAS stations is."""

    path: Path
    sheet: str | None = None
    reference: Path | None = None


def join_file(
    dataset: OpenedDataset,
    source: FileToJoin,
    output: Path | None,
    options: JoinOptions,
    progress: Progress = silent,
) -> JoinSummary:
    """Writes the joined rows to `output`, or as CSV to standard output. Raises KijunError."""
    if output:
        _check_output(output, source.path, dataset)
        if output.suffix.lower() == ".ttl":
            return _join_to_turtle(dataset, source, output, options)
    with open_records(source.path, options.named, sheet=source.sheet, stations=source.reference) as sheet:
        joined = JoinedSheet(dataset, sheet, options, progress)
        if title := " ".join(cell for row in sheet.title_rows for cell in row if cell.strip()):
            joined.summary.notes.append(message(options.language, "join.title", title=title[:200]))
        if output is None:
            writers.write_csv(joined, sys.stdout, "\n")
        else:
            with replacing_file(output) as staging:
                _write(joined, staging, output.suffix.lower())
    return joined.summary


def _check_output(output: Path, source: Path, dataset: OpenedDataset) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise KijunError(bilingual("join.error.same-file", name=output))
    if output.suffix.lower() not in _SUFFIXES:
        raise KijunError(bilingual("join.error.suffix", name=output))
    if any(output.resolve().is_relative_to(dataset.path.resolve() / name) for name in FILES):
        raise KijunError(bilingual("join.error.in-dataset", name=output))


def _write(joined: JoinedSheet, path: Path, suffix: str) -> None:
    if suffix == ".xlsx":
        writers.write_workbook(joined, path)
    elif suffix == ".geojson":
        with path.open("w", encoding="utf-8", errors="backslashreplace", newline="") as stream:
            writers.write_geojson(joined, stream)
    else:
        # Without a byte order mark, Japanese Excel would read the file as CP932.
        with path.open("w", encoding="utf-8-sig", errors="backslashreplace", newline="") as stream:
            writers.write_csv(joined, stream, "\r\n")


def _join_to_turtle(
    dataset: OpenedDataset, source: FileToJoin, output: Path, options: JoinOptions
) -> JoinSummary:
    """Writes the triples that `build --with` would publish, under the name of the output file."""
    # Making RDF needs libraries that are slow to load, and no other format needs them.
    from kijun.building.user_data import UserGraph
    from kijun.building.user_files import user_files

    if options.check or options.as_of:
        raise KijunError(bilingual("join.error.turtle"))
    if is_rdf(source.path):
        raise InputError(str(source.path), bilingual("join.error.rdf"))
    try:
        [file] = user_files({re.sub(r"[.\s]", "_", output.stem): source.path})
    except KijunError:
        raise KijunError(bilingual("join.error.turtle-name", name=output)) from None
    summary = JoinSummary()

    class CountingMatcher(Matcher):
        def match(self, clues: Sequence[PlaceClue], code_width: int | None = None) -> MatchedRows:
            matched = super().match(clues, code_width)
            summary.counts.update(place.outcome for place in matched.places)
            return matched

    matcher = CountingMatcher(gazetteer_of(dataset, summary, options.language), options.language)
    graph = UserGraph(
        file, dataset.catalog.iris, lambda: matcher, sheet=source.sheet, **asdict(options.named)
    )
    with replacing_file(output) as staging, staging.open("wb") as stream:
        stream.writelines(graph.chunks())
    # The first line of the graph's summary has the counts, which the command prints in its own way.
    summary.notes += (note.strip() for note in graph.summary()[1:])
    summary.warnings += graph.warnings
    return summary
