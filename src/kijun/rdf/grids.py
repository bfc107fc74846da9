"""Writes an area's annex values as triples (`grid_triples`), and reads them back (`read_grids`).

To keep the graph small, a value is written once, as an entry that links to every cell that has it.
Neighbouring areas share cells, so the cells themselves are described separately, by `cell_triples`.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction

from pyoxigraph import Literal, NamedNode, Quad, Triple

from kijun import vocabulary
from kijun.model.conditions import AnnexReference, canonical
from kijun.model.grids import (
    COMPOUND,
    CURVE,
    RUNOFF,
    SCALE_BY_DIVISOR,
    SURFACE,
    Curve,
    Grid,
    GridEntry,
    River,
    RunoffScale,
    sorted_entries,
    sorted_grids,
    sorted_sources,
)
from kijun.model.mesh import bounds
from kijun.model.tables import Source
from kijun.rdf.iris import Iris, fragment
from kijun.rdf.tables import read_source, source_triples
from kijun.vocabulary.namespaces import GEO, KIJUN, PROV, RDF
from kijun.vocabulary.terms import Index, describe, japanese

# The word that starts a grid's IRI, by the grid's quantities.
_BASES: dict[tuple[str, ...], str] = {
    SURFACE: "surface",
    RUNOFF: "runoff",
    COMPOUND: "compound",
    CURVE: "curve",
}

# A curve is one literal, such as "0120 0119 ----". Every point has four characters, so that a query can
# find the value for a given rainfall with SUBSTR. The table saves formatting millions of numbers.
_NO_POINT = "----"
_FIELDS: dict[int | None, str] = {None: _NO_POINT} | {point: f"{point:04}" for point in range(10_000)}


def curve_text(curve: Curve) -> str:
    return " ".join(map(_FIELDS.__getitem__, curve))


def read_curve(text: str) -> Curve:
    return tuple(None if field == _NO_POINT else int(field) for field in text.split())


def serves(grid: Grid, reference: AnnexReference) -> bool:
    """Whether a grid holds the values that a criterion refers to."""
    return (grid.annex, grid.value_of, grid.quantities) == (
        reference.annex,
        reference.value_of,
        reference.quantities,
    )


def grid_triples(
    grids: Sequence[Grid],
    area_key: str,
    as_of: date,
    links: Sequence[tuple[NamedNode, AnnexReference]],
    iris: Iris,
) -> list[Triple]:
    """The graph of the annex values that go with an area's table of `as_of`, without its cells' triples.

    `links` are the table's criteria, each with an annex reference of its tree.
    """
    if not grids:
        return []
    document = iris.grids(area_key, as_of)
    nodes = [fragment(document, f"{_BASES[grid.quantities]}-{grid.value_of}") for grid in grids]
    sources = {source: _source_node(document, source) for grid in grids for source in grid.sources}
    cells = {code: iris.cell(code) for code in cell_codes(grids)}
    triples = [
        *describe(document, (RDF.type, KIJUN.GridSet), (KIJUN.area, iris.area(area_key))),
        *(Triple(document, KIJUN.grid, node) for node in nodes),
        *dict.fromkeys(
            Triple(criterion, KIJUN.grid, node)
            for criterion, reference in links
            for grid, node in zip(grids, nodes, strict=True)
            if serves(grid, reference)
        ),
    ]
    for source, node in sources.items():
        triples += source_triples(node, source)
    for grid, node in zip(grids, nodes, strict=True):
        triples += describe(
            node,
            (RDF.type, KIJUN.Grid),
            (KIJUN.annex, vocabulary.annexes()[grid.annex].node),
            (KIJUN.valueOf, vocabulary.kinds()[grid.value_of].node),
            *((KIJUN.quantity, vocabulary.quantities()[quantity].node) for quantity in grid.quantities),
            (KIJUN.asOf, grid.as_of),
            (KIJUN.runoffScale, grid.runoff_scale.divisor if grid.runoff_scale else None),
            (KIJUN.runoffScaleUnknown, grid.scale_in_doubt),
            *((PROV.wasDerivedFrom, sources[source]) for source in grid.sources),
        )
        triples += [Triple(node, KIJUN.cellWithoutValue, cells[code]) for code in grid.cells_without_value]
        triples += _entry_triples(node, grid.entries, cells)
    return triples


def cell_codes(grids: Iterable[Grid]) -> list[str]:
    """Every cell that the grids mention, sorted."""
    codes: set[str] = set()
    for grid in grids:
        codes.update(grid.cells_without_value, *(entry.cells for entry in grid.entries))
    return sorted(codes)


def _source_node(document: NamedNode, source: Source) -> NamedNode:
    return fragment(document, f"source-{source.sha256[:12]}")


def _entry_triples(
    grid: NamedNode, entries: Sequence[GridEntry], cells: dict[str, NamedNode]
) -> Iterator[Triple]:
    curves = [curve_text(entry.curve) if entry.curve else "" for entry in entries]
    nodes = [fragment(grid, _entry_name(entry, curve)) for entry, curve in zip(entries, curves, strict=True)]
    yield from (Triple(grid, KIJUN.entry, node) for node in nodes)
    for entry, curve, node in zip(entries, curves, nodes, strict=True):
        if curve:
            yield Triple(node, KIJUN.curve, Literal(curve))
        else:
            yield from describe(
                node,
                (KIJUN.riverCode, entry.river.code if entry.river else None),
                (KIJUN.riverName, japanese(entry.river.name) if entry.river else None),
                (KIJUN.runoffIndex, entry.runoff_index),
                (KIJUN.surfaceWaterIndex, entry.surface_water_index),
            )
        for code in entry.cells:
            yield Triple(node, KIJUN.cell, cells[code])


def _entry_name(entry: GridEntry, curve: str) -> str:
    """Names an entry after its value, so that its IRI keeps its meaning when an annex is revised."""
    if curve:
        return hashlib.sha256(curve.encode()).hexdigest()[:16]
    numbers = [
        canonical(each) for each in (entry.runoff_index, entry.surface_water_index) if each is not None
    ]
    return "-".join([entry.river.code, *numbers] if entry.river else numbers)


def cell_triples(code: str, iris: Iris) -> list[Triple]:
    """A cell's code, and its outline as a GeoSPARQL polygon (longitude first, anticlockwise)."""
    cell = iris.cell(code)
    outline = fragment(cell, "geometry")
    south, west, north, east = map(_degrees, bounds(code))
    ring = f"{west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south}"
    return [
        Triple(cell, RDF.type, KIJUN.GridCell),
        Triple(cell, KIJUN.meshCode, Literal(code)),
        Triple(cell, GEO.hasGeometry, outline),
        Triple(outline, GEO.asWKT, Literal(f"POLYGON(({ring}))", datatype=GEO.wktLiteral)),
    ]


def _degrees(angle: Fraction) -> str:
    """Writes an angle to six places (about 10 cm), since most edges of latitude are recurring decimals."""
    return f"{float(angle):.6f}".rstrip("0").rstrip(".")


def read_runoff_scale(index: Index, grid: NamedNode) -> RunoffScale | None:
    """Returns a grid's scale, or None if it has no runoff values or its dataset is of format 1 or 2."""
    if index.flag(grid, KIJUN.runoffScaleUnknown):
        return RunoffScale.UNKNOWN
    divisor = index.integer(grid, KIJUN.runoffScale)
    return SCALE_BY_DIVISOR.get(divisor) if divisor else None


def read_grids(triples: Iterable[Triple | Quad]) -> tuple[Grid, ...]:
    """Reads the grids in a graph.

    To read only some cells, leave out the triples that link to the others.
    Entries with no cell left are dropped.
    """
    index = Index(triples)

    def cells(node: NamedNode, predicate: NamedNode) -> tuple[str, ...]:
        return tuple(sorted(cell.value[-8:] for cell in index.nodes(node, predicate)))

    def entry(node: NamedNode) -> GridEntry:
        river = index.text(node, KIJUN.riverCode)
        return GridEntry(
            cells(node, KIJUN.cell),
            surface_water_index=index.decimal(node, KIJUN.surfaceWaterIndex),
            runoff_index=index.decimal(node, KIJUN.runoffIndex),
            curve=read_curve(index.text(node, KIJUN.curve)) or None,
            river=River(river, index.text(node, KIJUN.riverName)) if river else None,
        )

    return sorted_grids(
        Grid(
            annex=vocabulary.notation(index.link(node, KIJUN.annex)),
            value_of=vocabulary.notation(index.link(node, KIJUN.valueOf)),
            quantities=tuple(sorted(map(vocabulary.notation, index.nodes(node, KIJUN.quantity)))),
            as_of=date.fromisoformat(index.text(node, KIJUN.asOf)),
            sources=sorted_sources(
                read_source(index, each) for each in index.nodes(node, PROV.wasDerivedFrom)
            ),
            entries=sorted_entries(
                entry(each) for each in index.nodes(node, KIJUN.entry) if index.nodes(each, KIJUN.cell)
            ),
            cells_without_value=cells(node, KIJUN.cellWithoutValue),
            runoff_scale=read_runoff_scale(index, node),
        )
        for node in index.instances(KIJUN.Grid)
    )
