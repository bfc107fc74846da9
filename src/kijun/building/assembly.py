"""Joins the finished areas into the files that they share: the dump, the downloads and the description.

Each area's bytes come from the scratch folder if this build made the area, and otherwise from the last
build's files. Places and 1 km cells can belong to several areas, so they are written once, here.
"""

import gzip
import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby
from pathlib import Path

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.building.areas import AreaWriter
from kijun.building.cache import AreaRecord, Cache
from kijun.building.decisions import Setback
from kijun.building.inputs import digest
from kijun.building.readings import readings_csv
from kijun.building.review import review_csv
from kijun.building.segments import SegmentedFile, compressed, write_segments
from kijun.building.store import Indexer
from kijun.building.user_segments import UserSegments
from kijun.dataset.manifest import (
    CSVW,
    DESCRIPTION,
    DOWNLOADS,
    DUMP,
    FORMAT,
    GEOJSON,
    NOT_THRESHOLDS,
    OUTLINES,
    READINGS,
    REVIEW,
    THRESHOLDS,
    WORKBOOK,
    Manifest,
)
from kijun.flat import geojson, rows
from kijun.flat.workbook import workbook
from kijun.folders import file_sha256
from kijun.parallel import Workers
from kijun.rdf.description import LINKSETS, DatasetStatistics, Download, description_triples, download_triples
from kijun.rdf.grids import cell_triples
from kijun.rdf.places import register_triples
from kijun.rdf.serialize import in_graph, ntriples, serialize

PLACES = "places"
_REGISTER = "register"

_TABLES = {THRESHOLDS: rows.COLUMNS, NOT_THRESHOLDS: rows.OTHER_COLUMNS}


def place_lines(areas: Mapping[str, AreaRecord]) -> str:
    """The N-Triples of every place, without the repeats that come from areas in one region."""
    lines = (line for area in areas.values() for line in area.places.split("\n"))
    return "".join(f"{line}\n" for line in dict.fromkeys(lines) if line)


def _workbook_of(_: AreaWriter, tables: tuple[Path, Path]) -> bytes:
    """A job for a worker: the workbook of thresholds.csv and not-thresholds.csv."""
    thresholds, others = tables
    return workbook(thresholds.read_bytes(), others.read_bytes())


@dataclass(frozen=True)
class Assembly:
    """Writes the shared files of one build.

    `areas` must be in order of key, so that the files do not depend on the order of the sources.
    `skipped` has the name and cause of each file that was left out. `beside` has the `--with` files.
    `setbacks` has the restatements that were not applied, by area.
    """

    areas: Mapping[str, AreaRecord]
    writer: AreaWriter
    last: Cache
    skipped: Sequence[tuple[str, str]]
    publisher: str
    beside: UserSegments
    setbacks: Mapping[str, Sequence[Setback]]

    def write_dump(self, folder: Path, workers: Workers[AreaWriter], indexer: Indexer) -> SegmentedFile:
        """Has the workers write the squares of cells that changed, and then writes the dump."""
        stale = [
            (name, codes)
            for name, codes in self._squares.items()
            if not self.last.dump.has(name, digest(*codes))
        ]
        for (name, _), _ in zip(stale, workers.map(AreaWriter.write_cells, stale), strict=True):
            indexer.offer(name, self.writer.share(name, DUMP))
        return write_segments(folder / DUMP, self._members())

    def write_rest(
        self, folder: Path, dump: SegmentedFile, workers: Workers[AreaWriter]
    ) -> dict[str, SegmentedFile]:
        """Writes every shared file but the dump. Returns those that have segments, by name, for the cache."""
        segmented = {DUMP: dump}
        for name in _TABLES:
            segmented[name] = write_segments(folder / name, self._rows(name))
        segmented[WORKBOOK] = self._write_workbook(
            folder, segmented[THRESHOLDS], segmented[NOT_THRESHOLDS], workers
        )
        (folder / CSVW).write_bytes(rows.csvw(_TABLES))
        features = (area.feature.encode() for area in self.areas.values())
        (folder / GEOJSON).write_bytes(geojson.collection(features))
        (folder / REVIEW).write_bytes(review_csv(self.areas, self.setbacks, self.writer.parsed.register))
        (folder / READINGS).write_bytes(readings_csv(self.areas))
        outlines = {area.key: area.boundary for area in self.writer.parsed.register.areas if area.boundary}
        if outlines:
            (folder / OUTLINES).write_bytes(json.dumps(outlines).encode())
        self._write_description(folder, segmented)
        self._write_manifest(folder, dump)
        return segmented

    def _write_workbook(
        self, folder: Path, thresholds: SegmentedFile, others: SegmentedFile, workers: Workers[AreaWriter]
    ) -> SegmentedFile:
        """The workbook is slow to write, so the last one is copied if neither CSV file has changed.

        A worker writes it, because here it would hold Python's lock and so stall the store's loaders.
        """
        identity = digest(thresholds.sha256, others.sha256)
        last = self.last.segments.get(WORKBOOK)
        if last and last.has("whole", identity):
            data = last.read("whole")
        else:
            [data] = workers.map(_workbook_of, [(thresholds.path, others.path)])
        return write_segments(folder / WORKBOOK, [("whole", identity, data)])

    def _write_description(self, folder: Path, segmented: Mapping[str, SegmentedFile]) -> None:
        """Writes void.ttl. Unlike the description inside the dump, it can give the dump's own checksum."""
        iris = self.writer.iris
        triples = list(self._description)
        for name, (title, media_type) in DOWNLOADS.items():
            sha256 = segmented[name].sha256 if name in segmented else file_sha256(folder / name)
            download = Download(name, title, media_type, (folder / name).stat().st_size, sha256)
            triples += download_triples(download, iris, self.beside.datasets)
        # Turtle reads best with each subject's triples together. Subjects keep their order of appearance.
        subjects = list(dict.fromkeys(triple.subject for triple in triples))
        rank = {subject: place for place, subject in enumerate(subjects)}
        triples.sort(key=lambda triple: rank[triple.subject])
        (folder / DESCRIPTION).write_bytes(serialize(triples, "turtle", {"": f"{iris.dataset().value}#"}))

    def _write_manifest(self, folder: Path, dump: SegmentedFile) -> None:
        in_named_graphs = sum(area.quads - area.triples for area in self.areas.values())
        in_named_graphs += gzip.decompress(self._register[1]).count(b"\n")
        Manifest(
            format=FORMAT,
            base=self.writer.iris.base,
            build=dump.sha256,
            quads=self._triples + len(self._description) + in_named_graphs + self.beside.named_triples,
            areas=len(self.areas),
            tables=sum(len(area.dates) for area in self.areas.values()),
            review=file_sha256(folder / REVIEW),
            readings=file_sha256(folder / READINGS),
            data=tuple(each.name for each in self.beside.datasets),
        ).write(folder)

    @cached_property
    def places(self) -> str:
        return place_lines(self.areas)

    @cached_property
    def _register(self) -> tuple[str, bytes]:
        """The identity and the compressed N-Quads of the graph of the areas that have no table."""
        iris, last = self.writer.iris, self.last.dump
        areas = [area for area in self.writer.parsed.register.areas if area.key not in self.areas]
        # The cache is dropped when the register's files change, so the keys say all that can differ.
        identity = digest(*(area.key for area in areas))
        if last.has(_REGISTER, identity):
            return identity, last.read(_REGISTER)
        triples = dict.fromkeys(register_triples(areas, iris))
        return identity, compressed(in_graph(ntriples(triples), iris.register()))

    @cached_property
    def _squares(self) -> dict[str, list[str]]:
        """The cells, grouped by the 80 km square that their first four digits name. Each is a segment."""
        return {
            f"mesh-{square}": list(codes) for square, codes in groupby(self._cells, lambda code: code[:4])
        }

    @cached_property
    def _cells(self) -> list[str]:
        return sorted({code for area in self.areas.values() for code in area.cells})

    @cached_property
    def _triples(self) -> int:
        """The number of triples in the default graph, not counting the description."""
        cells = len(self._cells) * len(cell_triples(self._cells[0], self.writer.iris)) if self._cells else 0
        own = sum(area.triples for area in self.areas.values()) + self.beside.default_triples
        return len(vocabulary.ontology_triples()) + self.places.count("\n") + cells + own

    @cached_property
    def _description(self) -> list[Triple]:
        predicates = Counter(line.split(" ", 2)[1] for line in self.places.split("\n") if line)
        links: dict[NamedNode, int] = {link: predicates[str(link)] for link in LINKSETS}
        dates = [date.fromisoformat(day) for area in self.areas.values() for day in area.dates]
        criteria = sum(area.criteria for area in self.areas.values())

        def describe(triples: int) -> list[Triple]:
            contents = DatasetStatistics(
                len(self.areas),
                criteria,
                triples,
                min(dates),
                max(dates),
                next(iter(self.areas)),
                links,
                publisher=self.publisher,
                skipped=self.skipped,
                provisional=sum(bool(area.provisional_file) for area in self.areas.values()),
                beside=self.beside.datasets,
            )
            return list(dict.fromkeys(description_triples(contents, self.writer.iris)))

        # The description is in the default graph, so it counts its own triples.
        return describe(self._triples + len(describe(1)))

    def _members(self) -> Iterator[tuple[str, str, bytes]]:
        """The segments of the dump, in order."""
        last = self.last.dump
        for name, text in (
            ("ontology", ntriples(vocabulary.ontology_triples()).decode()),
            ("description", ntriples(self._description).decode()),
            (PLACES, self.places),
        ):
            identity = digest(text)
            yield name, identity, last.read(name) if last.has(name, identity) else compressed(text.encode())
        yield _REGISTER, *self._register
        for key, area in self.areas.items():
            yield key, area.inputs, self._share(key, DUMP)
        for name, codes in self._squares.items():
            yield name, digest(*codes), self._share(name, DUMP)
        for name, identity in self.beside.identities.items():
            yield name, identity, self._share(name, DUMP)

    def _rows(self, file: str) -> Iterator[tuple[str, str, bytes]]:
        """The segments of a CSV file: its header, and then the rows of each area."""
        yield "header", "", rows.header(_TABLES[file])
        for key, area in self.areas.items():
            yield key, area.inputs, self._share(key, file)

    def _share(self, name: str, file: str) -> bytes:
        """An area's or a square's part of a file, from this build or else from the last."""
        fresh = self.writer.share(name, file)
        return fresh.read_bytes() if fresh.exists() else self.last.segments[file].read(name)
