"""Reads areas, tables and grids out of a store. It uses only simple SELECT queries, so any store will do."""

import difflib
import re
import threading
from collections.abc import Callable, Iterable
from datetime import date

from pyoxigraph import Literal, NamedNode, Triple

from kijun.errors import AreaError
from kijun.model.areas import Area, Edition
from kijun.model.grids import Grid
from kijun.model.register import area_names, candidates
from kijun.model.spelling import name_key
from kijun.query.request import QuerySource, Row
from kijun.rdf.grids import read_grids
from kijun.rdf.iris import Iris, key_of
from kijun.rdf.places import PLACE_LINKS, read_area
from kijun.rdf.tables import read_edition
from kijun.vocabulary.namespaces import GEO, KIJUN, PROV, RDFS, SKOS
from kijun.vocabulary.terms import Index

# Subjects a query. It keeps each answer under the row caps that stores commonly set.
_BATCH = 300
# How a name can hold a search's words, the closest first.
_MATCHES: tuple[Callable[[str, str], bool], ...] = (str.__eq__, str.startswith, str.__contains__)
_HIRAGANA = {code + 0x60: code for code in range(ord("ぁ"), ord("ゖ") + 1)}


class Catalog:
    """One build's content. It remembers the list of areas, so do not keep it across builds."""

    def __init__(self, source: QuerySource, base: str) -> None:
        self.source = source
        self.iris = Iris(base)
        self._areas: dict[Area, set[str]] | None = None
        self._lock = threading.Lock()

    def graph(self, iri: NamedNode, pattern: str = "?s ?p ?o") -> list[Triple]:
        """A named graph, or the part of it that `pattern` binds to ?s ?p ?o; empty if there is none."""
        return _triples(self.source.select(f"SELECT ?s ?p ?o WHERE {{ GRAPH {iri} {{ {pattern} }} }}"))

    def about(self, nodes: Iterable[NamedNode]) -> list[Triple]:
        """The default graph's triples with these subjects, and those of their geometries."""
        return self.reachable(nodes, (GEO.hasGeometry, GEO.hasCentroid))

    def reachable(self, nodes: Iterable[NamedNode], links: tuple[NamedNode, ...]) -> list[Triple]:
        """The default graph's triples about these nodes, and about all that `links` lead to from them."""
        found: list[Triple] = []
        seen: set[NamedNode] = set()
        wanted = list(nodes)
        while wanted := [node for node in dict.fromkeys(wanted) if node not in seen]:
            seen.update(wanted)
            new: list[Triple] = []
            for start in range(0, len(wanted), _BATCH):
                subjects = " ".join(map(str, wanted[start : start + _BATCH]))
                new += _triples(
                    self.source.select(f"SELECT ?s ?p ?o WHERE {{ VALUES ?s {{ {subjects} }} ?s ?p ?o }}")
                )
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

    def _read_areas(self, pattern: str) -> list[Area]:
        rows = self.source.select(f"SELECT DISTINCT ?area WHERE {{ {pattern} ?area a {KIJUN.WarningArea} }}")
        nodes = sorted((NamedNode(row["area"].value) for row in rows), key=key_of)
        index = Index(self.reachable(nodes, PLACE_LINKS))
        return [read_area(index, node) for node in nodes]

    def areas(self) -> list[Area]:
        """Every area that has a table, by key."""
        return list(self._spelled())

    def _spelled(self) -> dict[Area, set[str]]:
        with self._lock:
            if self._areas is None:
                self._areas = {area: spellings(area) for area in self._read_areas("")}
            return self._areas

    def area(self, key: str) -> Area | None:
        """The area with exactly this code or provisional key."""
        return next(iter(self._read_areas(f"VALUES ?area {{ {self.iris.area(key)} }}")), None)

    def search(self, text: str) -> list[Area]:
        """The areas whose code, name, reading or English name holds the text; the closest first."""
        wanted = _search_key(text)
        if not wanted:
            return []

        def distance(area: Area, names: set[str]) -> int | None:
            if area.municipality and wanted == area.municipality.code:
                return 0
            return next(
                (rank for rank, test in enumerate(_MATCHES) if any(test(name, wanted) for name in names)),
                None,
            )

        ranked = ((distance(area, names), area) for area, names in self._spelled().items())
        matches = [(rank, area) for rank, area in ranked if rank is not None]
        return [area for _, area in sorted(matches, key=lambda match: match[0])]

    def find_area(self, text: str) -> Area:
        """The one area with this code or name. Raises AreaError with candidates or suggestions."""
        text = text.encode(errors="replace").decode().strip()
        found = self._exactly(text)
        wanted = _search_key(text)
        if not found:
            found = [area for area, names in self._spelled().items() if wanted in names]
        if len(found) == 1:
            return found[0]
        if found:
            raise AreaError(f"{text!r} names {len(found)} areas; give the code of one: {candidates(found)}")
        by_spelling = {name: area for area, names in self._spelled().items() for name in sorted(names)}
        close = [
            by_spelling[name]
            for name in difflib.get_close_matches(wanted[:60], by_spelling, n=8, cutoff=0.66)
        ]
        similar = list(dict.fromkeys([*self.search(text), *close]))[:5]
        hint = f"Did you mean: {candidates(similar)}?" if similar else f"It has {len(self.areas()):,} areas."
        raise AreaError(f"the dataset has no table for {text[:100]!r}. {hint}")

    def _exactly(self, text: str) -> list[Area]:
        """A code or an exact name, through the store's indexes rather than the list of all areas."""
        key = name_key(text)
        if re.fullmatch("[0-9]{6,7}", key):
            return self._read_areas(f"?area {KIJUN.code} {Literal(key.zfill(7))} .")
        if re.fullmatch("provisional-[0-9a-f]+", key):
            return self._read_areas(f"VALUES ?area {{ {self.iris.area(key)} }}")
        labels = [(RDFS.label, "ja"), (RDFS.label, "en"), (SKOS.altLabel, "ja"), (SKOS.altLabel, "ja-hira")]
        branches = (
            f"{{ ?area {link} {Literal(text[:100], language=language)} }}" for link, language in labels
        )
        return self._read_areas(" UNION ".join(branches))

    def dates(self, area: Area) -> list[date]:
        """The dates of an area's editions, oldest first."""
        rows = self.source.select(
            f"SELECT ?table WHERE {{ {self.iris.area(area.key)} {KIJUN.edition} ?table }}"
        )
        return sorted(date.fromisoformat(key_of(NamedNode(row["table"].value))) for row in rows)

    def edition(self, area: Area, as_of: date | None = None) -> Edition:
        """The edition in force on a date; by default the latest."""
        dates = self.dates(area)
        in_force = [day for day in dates if as_of is None or day <= as_of]
        if not in_force:
            known = ", ".join(map(str, dates)) or "none"
            raise AreaError(f"the dataset has no table for {area.name} as of {as_of}. Its editions: {known}")
        node = self.iris.table(area.key, in_force[-1])
        triples = self.graph(node)
        places = _objects(triples, (KIJUN.area, KIJUN.issuedBy, KIJUN.station))
        return read_edition(Index([*triples, *self.reachable(places, PLACE_LINKS)]), node)

    def grids(self, edition: Edition, cell: str | None = None) -> tuple[Grid, ...]:
        """The loaded annex values of an edition. With `cell`, each grid holds that cell only."""
        graph = self.iris.grids(edition.area.key, edition.table.as_of)
        if cell is None:
            return read_grids(self.graph(graph))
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


def _triples(rows: list[Row]) -> list[Triple]:
    return [Triple(row["s"], row["p"], row["o"]) for row in rows]  # type: ignore[arg-type]


def _objects(triples: Iterable[Triple], links: tuple[NamedNode, ...]) -> list[NamedNode]:
    return [
        triple.object
        for triple in triples
        if triple.predicate in links and isinstance(triple.object, NamedNode)
    ]


def _search_key(text: str) -> str:
    """Folds katakana into hiragana, and the spellings of romaji (Ōda, Ohda, Ooda) into one."""
    plain = name_key(text).translate(_HIRAGANA).translate(str.maketrans("āīūēōâîûêô", "aiueoaiueo", ",'"))
    plain = re.sub("-(?:shi|cho|machi|mura|son|ku)$", "", plain).replace("-", "")
    return re.sub("o(?:o|u|h(?![aiueoy]))", "o", plain).replace("uu", "u")


def spellings(area: Area) -> set[str]:
    """Every way of naming an area, folded as a search's words are."""
    bare = re.sub(" (?:City|Town|Village|Ward)$|,.*", "", area.name_en)
    names = (area.key, area.kana, area.name_en, bare, area.region.name + area.name, *area_names(area))
    return {_search_key(name) for name in names if name}
