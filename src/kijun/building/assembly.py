"""Joins the areas, and what they share, into a dataset's dump, downloads and description."""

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
from kijun.building.inputs import digest
from kijun.building.pieces import Pieces, compressed, write_pieces
from kijun.building.review import review_csv
from kijun.building.store import Indexer
from kijun.dataset.manifest import (
    CSVW,
    DESCRIPTION,
    DOWNLOADS,
    DUMP,
    FORMAT,
    GEOJSON,
    NOT_THRESHOLDS,
    OUTLINES,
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
from kijun.rdf.serialize import ntriples, serialize

PLACES = "places"

_TABLES = {THRESHOLDS: rows.COLUMNS, NOT_THRESHOLDS: rows.OTHER_COLUMNS}


def place_lines(areas: Mapping[str, AreaRecord]) -> str:
    """N-Triples of every place, once."""
    lines = (line for area in areas.values() for line in area.places.split("\n"))
    return "".join(f"{line}\n" for line in dict.fromkeys(lines) if line)


@dataclass(frozen=True)
class Assembly:
    """`areas` are in order of key. Those that `last` lacks have just been written by `writer`."""

    areas: Mapping[str, AreaRecord]
    writer: AreaWriter
    last: Cache
    skipped: Sequence[tuple[str, str]]
    publisher: str

    def write_dump(self, folder: Path, workers: Workers[AreaWriter], indexer: Indexer) -> Pieces:
        stale = [each for each in self._squares.items() if not self.last.dump.has(each[0], digest(*each[1]))]
        for (name, _), _ in zip(stale, workers.map(AreaWriter.write_cells, stale), strict=True):
            indexer.offer(name, self.writer.share(name, DUMP))
        return write_pieces(folder / DUMP, self._members())

    def write_rest(self, folder: Path, dump: Pieces) -> dict[str, Pieces]:
        """Gives the files that are written in pieces."""
        iris = self.writer.iris
        tables = {name: write_pieces(folder / name, self._rows(name)) for name in _TABLES}
        whole = {
            WORKBOOK: workbook(*(pieces.path.read_bytes() for pieces in tables.values())),
            CSVW: rows.csvw(_TABLES),
            GEOJSON: geojson.collection(area.feature.encode() for area in self.areas.values()),
            REVIEW: review_csv(self.areas),
        }
        if outlines := {
            area.key: area.boundary for area in self.writer.spool.register.areas if area.boundary
        }:
            whole[OUTLINES] = json.dumps(outlines).encode()
        for name, data in whole.items():
            (folder / name).write_bytes(data)
        pieces = {DUMP: dump, **tables}
        triples = list(self._description)
        for name, (title, media_type) in DOWNLOADS.items():
            sha256 = pieces[name].sha256 if name in pieces else file_sha256(folder / name)
            download = Download(name, title, media_type, (folder / name).stat().st_size, sha256)
            triples += download_triples(download, iris)
        by_subject = {triple.subject: rank for rank, triple in reversed(list(enumerate(triples)))}
        triples.sort(key=lambda triple: by_subject[triple.subject])
        (folder / DESCRIPTION).write_bytes(serialize(triples, "turtle", {"": f"{iris.dataset().value}#"}))
        named = sum(area.quads - area.triples for area in self.areas.values())
        quads = self._triples + len(self._description) + named
        counts = (quads, len(self.areas), sum(len(area.dates) for area in self.areas.values()))
        Manifest(FORMAT, iris.base, dump.sha256, *counts, file_sha256(folder / REVIEW)).write(folder)
        return pieces

    @cached_property
    def places(self) -> str:
        return place_lines(self.areas)

    @cached_property
    def _squares(self) -> dict[str, list[str]]:
        return {
            f"mesh-{square}": list(codes) for square, codes in groupby(self._cells, lambda code: code[:4])
        }

    @cached_property
    def _cells(self) -> list[str]:
        return sorted({code for area in self.areas.values() for code in area.cells})

    @cached_property
    def _triples(self) -> int:
        """How many the default graph has, without the description."""
        cells = len(self._cells) * len(cell_triples(self._cells[0], self.writer.iris)) if self._cells else 0
        own = sum(area.triples for area in self.areas.values())
        return len(vocabulary.ontology_triples()) + self.places.count("\n") + cells + own

    @cached_property
    def _description(self) -> list[Triple]:
        predicates = Counter(line.split(" ", 2)[1] for line in self.places.split("\n") if line)
        links: dict[NamedNode, int] = {link: predicates[str(link)] for link in LINKSETS}
        dates = [date.fromisoformat(day) for area in self.areas.values() for day in area.dates]
        criteria = sum(area.criteria for area in self.areas.values())

        def describe(triples: int) -> list[Triple]:
            contents = DatasetStatistics(
                *(len(self.areas), criteria, triples, min(dates), max(dates), next(iter(self.areas)), links),
                publisher=self.publisher,
                skipped=self.skipped,
                provisional=sum(bool(area.provisional_file) for area in self.areas.values()),
            )
            return list(dict.fromkeys(description_triples(contents, self.writer.iris)))

        # The description is in the default graph, so it counts its own triples.
        return describe(self._triples + len(describe(1)))

    def _members(self) -> Iterator[tuple[str, str, bytes]]:
        last = self.last.dump
        for name, text in (
            ("ontology", ntriples(vocabulary.ontology_triples()).decode()),
            ("description", ntriples(self._description).decode()),
            (PLACES, self.places),
        ):
            identity = digest(text)
            yield name, identity, last.read(name) if last.has(name, identity) else compressed(text.encode())
        for key, area in self.areas.items():
            yield key, area.inputs, self._share(key, DUMP)
        for name, codes in self._squares.items():
            yield name, digest(*codes), self._share(name, DUMP)

    def _rows(self, file: str) -> Iterator[tuple[str, str, bytes]]:
        yield "header", "", rows.header(_TABLES[file])
        for key, area in self.areas.items():
            yield key, area.inputs, self._share(key, file)

    def _share(self, name: str, file: str) -> bytes:
        fresh = self.writer.share(name, file)
        return fresh.read_bytes() if fresh.exists() else self.last.pieces[file].read(name)
