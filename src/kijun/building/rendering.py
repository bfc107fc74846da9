"""Renders one area as the bytes that a dataset holds: its quads, its Turtle file and its CSV rows.

Every edition goes into named graphs, one for its table and one for its annex values. The latest edition
is also in the default graph, so a query that names no graph sees one table for each area.
"""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain

from pyoxigraph import Triple

from kijun.building.cache import AreaRecord, Shortfalls
from kijun.building.editions import EditionWithGrids
from kijun.building.read_cells import read_table
from kijun.building.review import scoped_passages, unread_cells, unscoped_passages
from kijun.dataset.manifest import DUMP, NOT_THRESHOLDS, THRESHOLDS
from kijun.flat.geojson import feature
from kijun.flat.rows import other_rows, threshold_rows
from kijun.logic.caveats import unapplied_footnotes
from kijun.logic.sameness import same_edition
from kijun.model.areas import Edition
from kijun.model.tables import Table, reviews_of
from kijun.rdf.grids import cell_codes, grid_triples
from kijun.rdf.iris import Iris
from kijun.rdf.places import place_triples
from kijun.rdf.serialize import in_graph, ntriples, table_document
from kijun.rdf.series import series_triples
from kijun.rdf.tables import annex_links, table_triples
from kijun.rdf.waters import gauge_triples, waters_triples
from kijun.vocabulary.namespaces import KIJUN


@dataclass(frozen=True)
class Rendered:
    """One area, ready to be validated and written.

    `graphs` is the N-Triples of every edition, for the validator. `shares` has the area's part of each
    file that all areas share, by the file's name.
    """

    record: AreaRecord
    turtle: bytes
    graphs: bytes
    shares: dict[str, bytes]


def render(history: Sequence[EditionWithGrids], inputs: str, iris: Iris) -> Rendered:
    """Renders an area's editions, given oldest first. `inputs` is the digest to record in the cache."""
    named, graphs = [], []
    for before, dated in zip([None, *history], history, strict=False):
        edition = dated.edition
        key, as_of = edition.area.key, edition.table.as_of
        previous = before.edition.table.as_of if before else None
        triples = list(dict.fromkeys(_table(edition, iris, previous)))
        if before and previous and same_edition(before.edition, edition, before.grids, dated.grids):
            triples.insert(1, Triple(iris.table(key, as_of), KIJUN.sameMeaningAs, iris.table(key, previous)))
        table = ntriples(triples)
        links = annex_links(edition, iris) if dated.grids else []
        grids = ntriples(grid_triples(dated.grids, key, as_of, links, iris))
        graphs.append(table + grids)
        named += [in_graph(table, iris.table(key, as_of)), in_graph(grids, iris.grids(key, as_of))]
    editions = [dated.edition for dated in history]
    latest = editions[-1]
    places = [list(_places(each, iris)) for each in editions]
    # The loop has left `triples`, `key` and `as_of` as those of the latest edition.
    turtle = table_document(
        [*places[-1], *triples, *series_triples([latest], iris)], iris.table(key, as_of), "turtle"
    )
    # The series are described in the default graph alone.
    graphs[-1] += ntriples(series_triples(editions, iris))
    quads = b"".join([graphs[-1], *named])
    rows = [row for each in editions for row in each.table.criteria]
    record = AreaRecord(
        **vars(shortfalls(editions)),
        inputs=inputs,
        dates=[str(each.table.as_of) for each in editions],
        statuses=dict(Counter(str(row.status) for row in rows)),
        restated=sum(bool(row.restatement) for row in rows),
        outcomes=dict(Counter(str(review.outcome) for each in editions for review in reviews_of(each.table))),
        criteria=len(latest.table.criteria),
        triples=graphs[-1].count(b"\n"),
        quads=quads.count(b"\n"),
        places=ntriples(dict.fromkeys(chain.from_iterable(places))).decode(),
        feature=feature(latest, iris).decode(),
        cells=cell_codes(grid for dated in history for grid in dated.grids),
        missing_annexes=list(history[-1].missing_annexes),
        turtle_sha256=hashlib.sha256(turtle).hexdigest(),
        read=[read_table(each.table) for each in editions],
    )
    shares = {DUMP: quads, THRESHOLDS: threshold_rows(latest, iris), NOT_THRESHOLDS: other_rows(latest, iris)}
    return Rendered(record, turtle, b"".join(graphs), shares)


def shortfalls(editions: Sequence[Edition]) -> Shortfalls:
    """Collects what could not be fully read in an area's editions, as lines for the report."""
    latest, tables = editions[-1], [each.table for each in editions]
    return Shortfalls(
        heading=str(latest.table.heading),
        provisional_file="" if latest.area.code else latest.table.source.name,
        unread=[cell for each in tables for cell in unread_cells(each)],
        notes=[
            _quoted(each, note.line, f"a note {'may change values' if note.kinds else 'is kept'}", note.text)
            for each in tables
            for note in each.notes
            if not note.review
        ],
        unread_rows=[
            _quoted(each, row.line, "a row is not read", row.text)
            for each in tables
            for row in each.unread_rows
            if not row.review
        ],
        loose_notes=[
            _quoted(each, None, f"no row refers to *{note.mark}, so no condition has it", note.text)
            for each in tables
            for note in unapplied_footnotes(each)
        ],
        passages=[passage for each in tables for passage in unscoped_passages(each)],
        scoped_passages=[text for each in tables for text in scoped_passages(each)],
    )


def _quoted(table: Table, line: int | None, what: str, text: str) -> str:
    place = f"{table.source.name}:{line}" if line else table.source.name
    return f"{place}: {what}: 「{' '.join(text.split())}」"


def _table(edition: Edition, iris: Iris, previous: date | None = None) -> Iterator[Triple]:
    yield from table_triples(edition, iris, previous)
    yield from waters_triples(edition.waters, edition.area, edition.table.as_of, iris)


def _places(edition: Edition, iris: Iris) -> Iterator[Triple]:
    return chain(place_triples(edition, iris), gauge_triples(edition.waters, edition.area, iris))


def edition_triples(editions: Sequence[Edition], iris: Iris) -> list[Triple]:
    """The triples of some tables and of their places, which is all that the shapes need to see."""
    triples: list[Triple] = []
    for edition in editions:
        triples += _places(edition, iris)
        triples += _table(edition, iris)
    triples += series_triples(editions, iris)
    return list(dict.fromkeys(triples))


def edition_document(editions: Sequence[Edition], iris: Iris, format_name: str) -> bytes:
    table = iris.table(editions[0].area.key, editions[0].table.as_of)
    return table_document(edition_triples(editions, iris), table, format_name)
