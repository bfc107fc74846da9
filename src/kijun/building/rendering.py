"""One area as the bytes that a dataset holds."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from pyoxigraph import Triple

from kijun import vocabulary
from kijun.building.cache import AreaRecord, Unread
from kijun.building.editions import Dated
from kijun.building.thresholds import threshold_rows
from kijun.logic.caveats import unapplied_footnotes
from kijun.model.areas import Edition
from kijun.model.tables import Status, Table
from kijun.rdf.grids import cell_codes, grid_triples
from kijun.rdf.iris import Iris
from kijun.rdf.places import place_triples
from kijun.rdf.serialize import in_graph, ntriples, table_document
from kijun.rdf.tables import annex_links, table_triples


@dataclass(frozen=True)
class Rendered:
    """`graphs` is N-Triples of every edition, and `quads` the area's share of the dump."""

    record: AreaRecord
    turtle: bytes
    rows: bytes
    graphs: bytes
    quads: bytes


def render(history: Sequence[Dated], inputs: str, iris: Iris) -> Rendered:
    named, graphs = [], []
    for dated in history:
        edition = dated.edition
        key, as_of = edition.area.key, edition.table.as_of
        triples = list(dict.fromkeys(table_triples(edition, iris)))
        table = ntriples(triples)
        links = annex_links(edition, iris) if dated.grids else []
        grids = ntriples(grid_triples(dated.grids, key, as_of, links, iris))
        graphs.append(table + grids)
        named += [in_graph(table, iris.table(key, as_of)), in_graph(grids, iris.grids(key, as_of))]
    editions = [dated.edition for dated in history]
    latest = editions[-1]
    places = [list(place_triples(each, iris)) for each in editions]
    turtle = table_document([*places[-1], *triples], iris.table(key, as_of), "turtle")
    quads = b"".join([graphs[-1], *named])
    record = AreaRecord(
        inputs=inputs,
        heading=str(latest.table.heading),
        provisional_file="" if latest.area.code else latest.table.source.name,
        dates=[str(each.table.as_of) for each in editions],
        statuses=dict(Counter(str(row.status) for each in editions for row in each.table.criteria)),
        unread=[cell for each in editions for cell in unread_cells(each.table)],
        loose_notes=[note for each in editions for note in loose_notes(each.table)],
        criteria=len(latest.table.criteria),
        triples=graphs[-1].count(b"\n"),
        quads=quads.count(b"\n"),
        places=ntriples(dict.fromkeys(chain.from_iterable(places))).decode(),
        cells=cell_codes(grid for dated in history for grid in dated.grids),
        turtle_sha256=hashlib.sha256(turtle).hexdigest(),
    )
    return Rendered(record, turtle, threshold_rows(latest, iris), b"".join(graphs), quads)


def unread_cells(table: Table) -> Iterator[Unread]:
    for row in table.criteria:
        if row.status is Status.TEXT_ONLY:
            kind = vocabulary.kinds()[row.kind].label["ja"]
            yield Unread(table.source.name, row.line, kind, row.source_text, row.problem)


def loose_notes(table: Table) -> Iterator[str]:
    """A footnote that no row refers to may have lost its mark, or may change the whole table."""
    for note in unapplied_footnotes(table):
        text = " ".join(note.text.split())
        yield f"{table.source.name}: no row refers to *{note.mark}, so no condition has it: 「{text}」"


def edition_triples(editions: Sequence[Edition], iris: Iris) -> list[Triple]:
    """Tables with their places, which validate with nothing but the ontology."""
    parts = (part(each, iris) for each in editions for part in (place_triples, table_triples))
    return list(dict.fromkeys(chain.from_iterable(parts)))


def edition_document(editions: Sequence[Edition], iris: Iris, format_name: str) -> bytes:
    table = iris.table(editions[0].area.key, editions[0].table.as_of)
    return table_document(edition_triples(editions, iris), table, format_name)
