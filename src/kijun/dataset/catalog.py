"""Reads areas, tables and annex values out of a store, as the objects of `kijun.model`.

It asks only simple SELECT queries, so it works alike on the local store and on an external one such as
Virtuoso. The queries fetch triples, and the readers in `kijun.rdf` turn those into objects.
"""

import json
import re
import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from pathlib import Path

from pyoxigraph import Literal, NamedNode, Triple

from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.manifest import OUTLINES
from kijun.dataset.older_runoff import older_scale
from kijun.dataset.place_names import variant_spellings
from kijun.dataset.points import Located, cells_around
from kijun.dataset.resolver import LONGEST_NAME, Resolver
from kijun.errors import AreaError, DatasetError
from kijun.model.areas import Area, Edition, Point
from kijun.model.grids import RUNOFF_INDEX, Grid, RunoffScale
from kijun.prose.messages import bilingual
from kijun.query.request import QuerySource, Row
from kijun.rdf.grids import read_grids
from kijun.rdf.iris import Iris, key_of
from kijun.rdf.places import PLACE_LINKS, read_area
from kijun.rdf.tables import read_edition
from kijun.rdf.waters import WATER_LINKS, read_waters
from kijun.vocabulary.namespaces import GEO, KIJUN, ONTOLOGY, OWL, PROV, RDF, RDFS, SKOS
from kijun.vocabulary.terms import Index

# How many subjects one query asks about. This keeps each answer under the row limits that stores often set.
_BATCH = 300
# An `Area` needs none of these properties. Leaving them out halves the triples that are read about places.
_NOT_OF_AREAS = (
    RDF.type,
    GEO.sfWithin,
    GEO.hasCentroid,
    KIJUN.standardArea,
    KIJUN.withinStandardArea,
    KIJUN.edition,
)
# How many areas, editions and cells a catalog remembers.
_REMEMBERED = 256
# The versions of the ontology in datasets of formats 1 and 2.
_ONTOLOGIES_WITHOUT_REGISTER = ("1.0.0", "1.1.0")


class Catalog:
    """One build's content. It remembers what it has read, so do not keep it across builds.

    `folder` is the dataset's, or None for an external store. Only outlines.json is read from it.
    """

    def __init__(self, source: QuerySource, base: str, folder: Path | None = None) -> None:
        self.source = source
        self.iris = Iris(base)
        self._folder = folder
        self._all: list[Area] | None = None
        self._gazetteer: Gazetteer | None = None
        self._lock = threading.RLock()
        self._found = lru_cache(_REMEMBERED)(self._find_area)
        self._dates = lru_cache(_REMEMBERED)(self._read_dates)
        self._edition = lru_cache(_REMEMBERED)(self._read_edition)
        self._cell_grids = lru_cache(_REMEMBERED)(self._read_cell)
        self.older_runoff_scale = lru_cache(_REMEMBERED)(partial(older_scale, source))

    def graph(self, iri: NamedNode, pattern: str = "?s ?p ?o") -> list[Triple]:
        """A named graph, or the part of it that `pattern` binds to ?s ?p ?o; empty if there is none."""
        return _triples(self.source.select(f"SELECT ?s ?p ?o WHERE {{ GRAPH {iri} {{ {pattern} }} }}"))

    def about(self, nodes: Iterable[NamedNode]) -> list[Triple]:
        """The default graph's triples with these subjects, and those of their geometries."""
        return self.reachable(nodes, (GEO.hasGeometry, GEO.hasCentroid))

    def reachable(
        self,
        nodes: Iterable[NamedNode],
        links: tuple[NamedNode, ...],
        without: tuple[NamedNode, ...] = (),
        graph: NamedNode | None = None,
    ) -> list[Triple]:
        """The triples about these nodes, and about all that `links` lead to from them.

        They are read from `graph`, or else from the default graph.
        """
        rest = f"?s ?p ?o FILTER(?p NOT IN ({', '.join(map(str, without))}))" if without else "?s ?p ?o"
        found: list[Triple] = []
        seen: set[NamedNode] = set()
        wanted = list(nodes)
        while wanted := [node for node in dict.fromkeys(wanted) if node not in seen]:
            seen.update(wanted)
            new: list[Triple] = []
            for start in range(0, len(wanted), _BATCH):
                subjects = " ".join(map(str, wanted[start : start + _BATCH]))
                pattern = _inside(graph, f"VALUES ?s {{ {subjects} }} {rest}")
                new += _triples(self.source.select(f"SELECT ?s ?p ?o WHERE {{ {pattern} }}"))
            found += new
            wanted = _objects(new, links)
        return found

    def pointing_at(self, node: NamedNode, links: Iterable[NamedNode]) -> list[Triple]:
        """The default graph's triples that have one of these predicates, and `node` as their object."""
        rows = (
            (link, row)
            for link in links
            for row in self.source.select(f"SELECT ?s WHERE {{ ?s {link} {node} }}")
        )
        return [Triple(NamedNode(row["s"].value), link, node) for link, row in rows]

    def _read_areas(self, pattern: str, graph: NamedNode | None = None) -> list[Area]:
        pattern = _inside(graph, f"{pattern} ?area a {KIJUN.WarningArea}")
        rows = self.source.select(f"SELECT DISTINCT ?area WHERE {{ {pattern} }}")
        nodes = sorted((NamedNode(row["area"].value) for row in rows), key=key_of)
        index = Index(self.reachable(nodes, PLACE_LINKS, _NOT_OF_AREAS, graph))
        return [read_area(index, node) for node in nodes]

    def areas(self) -> list[Area]:
        """Every area that has a table, by key."""
        with self._lock:
            if self._all is None:
                self._all = self._read_areas("")
            return list(self._all)

    def areas_without_table(self) -> list[Area]:
        """The register's other areas, by key and without outlines. Formats 1 and 2 hold none."""
        gazetteer = self.gazetteer()
        return [area for area in gazetteer.areas if not gazetteer.has_table(area)]

    def gazetteer(self) -> Gazetteer:
        """Every area that the dataset knows, with or without a table. It is read once, when first needed."""
        with self._lock:
            if self._gazetteer is None:
                areas, others = self.areas(), self._read_areas("", self.iris.register())
                self._gazetteer = Gazetteer(
                    [*areas, *others],
                    (area.key for area in areas),
                    knows_register=self._knows_register(),
                    read_boundaries=self._read_boundaries,
                )
            return self._gazetteer

    def _read_boundaries(self) -> dict[str, str]:
        if not (self._folder and (file := self._folder / OUTLINES).is_file()):
            return {}
        try:
            return dict(json.loads(file.read_bytes()))
        except (OSError, ValueError, TypeError) as error:
            raise DatasetError(f"{file}: damaged ({error}). Build the dataset again.") from None

    def _knows_register(self) -> bool:
        """Whether the build kept its whole register. The ontology's version tells, also in a remote store."""
        rows = self.source.select(f"SELECT ?version WHERE {{ {ONTOLOGY} {OWL.versionInfo} ?version }}")
        return any(row["version"].value not in _ONTOLOGIES_WITHOUT_REGISTER for row in rows)

    def area(self, key: str) -> Area | None:
        """The area with exactly this code or provisional key."""
        return next(iter(self._read_areas(f"VALUES ?area {{ {self.iris.area(key)} }}")), None)

    def search(self, text: str) -> list[Area]:
        """Every area with a table that a text may mean, and then those whose names hold it."""
        return self.gazetteer().search(text).with_table

    def find_area(self, text: str) -> Area:
        """The one area with this code or name. Raises AreaError with candidates or suggestions."""
        return self._found(text[: LONGEST_NAME + 1])

    def _find_area(self, text: str) -> Area:
        # Reading every area is slow, so a code or a kanji name is first tried against its namesakes alone.
        if pattern := self._namesakes(text):
            with_table = self._read_areas(pattern)
            area = Resolver([*with_table, *self._read_areas(pattern, self.iris.register())]).one(text)
            if area and area in with_table:
                return area
        return self.gazetteer().find_area(text)

    def _namesakes(self, text: str) -> str:
        """A pattern that finds at least every area with this code or kanji name. Other texts get none."""
        if re.fullmatch("[0-9]{7}|provisional-[0-9a-f]+", text):
            return f"VALUES ?area {{ {self.iris.area(text)} }}"
        if re.fullmatch(r"\w+[市区町村]", text):
            label = f"{RDFS.label} {Literal(text, language='ja')}"
            return f"{{ ?area {label} }} UNION {{ ?town {label} . ?area {KIJUN.municipality} ?town }}"
        if re.fullmatch("[一-鿿]{2,4}", text):
            # A name without its ending, such as 江田島, is a part of the area's name or its municipality's.
            tests = " || ".join(f"CONTAINS(STR(?name), {Literal(each)})" for each in variant_spellings(text))
            labels = f"{RDFS.label}|{SKOS.altLabel}|{KIJUN.municipality}/{RDFS.label}"
            return f"?area a {KIJUN.WarningArea} ; {labels} ?name FILTER({tests})"
        return ""

    def locate(self, point: Point) -> Located:
        """The areas that a point may lie in, by their outlines and by the cells of their annexes."""
        listed = defaultdict(list)
        for code in cells_around(point):
            cell = self.iris.cell(code)
            in_grid = f"{{ ?entry {KIJUN.cell} {cell} . ?grid {KIJUN.entry} ?entry }}"
            for pattern in (in_grid, f"?grid {KIJUN.cellWithoutValue} {cell} ."):
                owner = f"?owner {KIJUN.grid} ?grid . ?owner {KIJUN.area} ?area"
                for row in self.source.select(f"SELECT DISTINCT ?area WHERE {{ {pattern} {owner} }}"):
                    listed[key_of(NamedNode(row["area"].value))].append(code)
        return self.gazetteer().outlines.locate(point, listed)

    def dates(self, area: Area) -> list[date]:
        """The dates of an area's editions, oldest first."""
        return list(self._dates(area.key))

    def _read_dates(self, key: str) -> list[date]:
        rows = self.source.select(f"SELECT ?table WHERE {{ {self.iris.area(key)} {KIJUN.edition} ?table }}")
        return sorted(date.fromisoformat(key_of(NamedNode(row["table"].value))) for row in rows)

    def edition(self, area: Area, as_of: date | None = None) -> Edition:
        """The edition in force on a date. By default it is the latest, even if its day has not come.

        To answer a user, call `in_force.choose_edition`, which knows what day it is.
        """
        dates = self.dates(area)
        in_force = [day for day in dates if as_of is None or day <= as_of]
        if not in_force:
            known = ", ".join(map(str, dates)) or "-"
            raise AreaError(bilingual("find.no_edition", area=area.name, as_of=as_of, dates=known))
        return self._edition(self.iris.table(area.key, in_force[-1]))

    def _read_edition(self, node: NamedNode) -> Edition:
        triples = self.graph(node)
        places = _objects(triples, (KIJUN.area, KIJUN.issuedBy, KIJUN.station, *WATER_LINKS))
        index = Index([*triples, *self.reachable(places, PLACE_LINKS + WATER_LINKS)])
        return replace(read_edition(index, node), waters=read_waters(index, node))

    def grids(self, edition: Edition, cell: str | None = None) -> tuple[Grid, ...]:
        """The loaded annex values of an edition. With `cell`, each grid holds that cell only."""
        graph = self.iris.grids(edition.area.key, edition.table.as_of)
        grids = read_grids(self.graph(graph)) if cell is None else self._cell_grids(graph, cell)
        return tuple(self._with_older_scale(grid, graph) for grid in grids)

    def _with_older_scale(self, grid: Grid, graph: NamedNode) -> Grid:
        """Withholds the runoff values of a dataset of format 1 or 2, if they may be ten times too high."""
        if grid.runoff_scale or RUNOFF_INDEX not in grid.quantities:
            return grid
        scale = self.older_runoff_scale(graph)
        entries = grid.entries if scale is RunoffScale.AS_WRITTEN else ()
        return replace(grid, runoff_scale=scale, entries=entries)

    def _read_cell(self, graph: NamedNode, cell: str) -> tuple[Grid, ...]:
        """Reads an edition's grids with the entries of one cell only. A whole grid can have thousands."""
        node = self.iris.cell(cell)
        per_cell = f"{KIJUN.entry}, {KIJUN.cell}, {KIJUN.cellWithoutValue}"
        own = "?s ?p ?o . FILTER(?p NOT IN (" + per_cell + "))"
        patterns = (
            f"VALUES ?s {{ {graph} }} ?s ?p ?o",
            f"{graph} {KIJUN.grid} ?s . {own}",
            f"{graph} {KIJUN.grid} ?grid . ?grid {PROV.wasDerivedFrom} ?s . ?s ?p ?o",
            f"VALUES ?o {{ {node} }} ?s ?p ?o",
            f"?s {KIJUN.cell} {node} . {own}",
            f"?o {KIJUN.cell} {node} . ?s ?p ?o",
        )
        return read_grids([triple for pattern in patterns for triple in self.graph(graph, pattern)])


def _inside(graph: NamedNode | None, pattern: str) -> str:
    return f"GRAPH {graph} {{ {pattern} }}" if graph else pattern


def _triples(rows: list[Row]) -> list[Triple]:
    return [Triple(row["s"], row["p"], row["o"]) for row in rows]  # type: ignore[arg-type]


def _objects(triples: Iterable[Triple], links: tuple[NamedNode, ...]) -> list[NamedNode]:
    return [
        triple.object
        for triple in triples
        if triple.predicate in links and isinstance(triple.object, NamedNode)
    ]
