"""Joins the areas, and what they share, into a dataset's dump, CSV and description."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby
from pathlib import Path

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.building import thresholds
from kijun.building.areas import AreaWriter
from kijun.building.cache import AreaRecord, Cache
from kijun.building.inputs import digest
from kijun.building.pieces import Pieces, compressed, write_pieces
from kijun.dataset.manifest import DESCRIPTION, DUMP, FORMAT, THRESHOLDS, Manifest
from kijun.parallel import run_all
from kijun.rdf.description import LINKSETS, Contents, Download, description_triples, download_triples
from kijun.rdf.grids import cell_triples
from kijun.rdf.serialize import ntriples, serialize

PLACES = "places"


@dataclass(frozen=True)
class Assembly:
    """`areas` are in order of key. Those that `last` lacks have just been written by `writer`."""

    areas: Mapping[str, AreaRecord]
    writer: AreaWriter
    last: Cache

    @cached_property
    def places(self) -> str:
        """N-Triples of every place, once."""
        lines = (line for area in self.areas.values() for line in area.places.split("\n"))
        return "".join(f"{line}\n" for line in dict.fromkeys(lines) if line)

    def write(self, folder: Path) -> tuple[Pieces, Pieces]:
        """Gives the dump and the CSV."""
        iris = self.writer.iris
        dump = write_pieces(folder / DUMP, self._members())
        rows = write_pieces(folder / THRESHOLDS, self._rows())
        triples = list(self._description)
        for pieces, title, media_type in (
            (dump, "Every graph, as N-Quads", "application/n-quads"),
            (rows, "The thresholds of each area's latest table, as CSV", "text/csv"),
        ):
            download = Download(
                pieces.path.name, title, media_type, pieces.path.stat().st_size, pieces.sha256
            )
            triples += download_triples(download, iris)
        by_subject = {triple.subject: rank for rank, triple in reversed(list(enumerate(triples)))}
        triples.sort(key=lambda triple: by_subject[triple.subject])
        (folder / DESCRIPTION).write_bytes(serialize(triples, "turtle", {"": f"{iris.dataset().value}#"}))
        named = sum(area.quads - area.triples for area in self.areas.values())
        quads = self._triples + len(self._description) + named
        tables = sum(len(area.dates) for area in self.areas.values())
        Manifest(FORMAT, iris.base, dump.sha256, quads, len(self.areas), tables).write(folder)
        return dump, rows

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
            first = next(iter(self.areas))
            contents = Contents(len(self.areas), criteria, triples, min(dates), max(dates), first, links)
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
            fresh = self.writer.member(key)
            yield key, area.inputs, fresh.read_bytes() if fresh.exists() else last.read(key)
        squares = {
            f"mesh-{square}": list(codes) for square, codes in groupby(self._cells, lambda code: code[:4])
        }
        stale = [name for name, codes in squares.items() if not last.has(name, digest(*codes))]
        made = dict(zip(stale, run_all(self._cell_member, [squares[name] for name in stale]), strict=True))
        for name, codes in squares.items():
            yield name, digest(*codes), made.get(name) or last.read(name)

    def _cell_member(self, codes: list[str]) -> bytes:
        return compressed(
            ntriples(triple for code in codes for triple in cell_triples(code, self.writer.iris))
        )

    def _rows(self) -> Iterator[tuple[str, str, bytes]]:
        yield "header", "", thresholds.header()
        for key, area in self.areas.items():
            fresh = self.writer.rows(key)
            yield key, area.inputs, fresh.read_bytes() if fresh.exists() else self.last.rows.read(key)
