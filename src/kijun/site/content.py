"""One build as the site sees it, with what is slow to read kept for the next page."""

import threading
from collections import defaultdict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from pyoxigraph import NamedNode

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.dataset.manifest import DESCRIPTION, DUMP, THRESHOLDS
from kijun.model.areas import Area, Place
from kijun.rdf.iris import key_of
from kijun.rdf.places import read_place
from kijun.site.maps import Outline, outline
from kijun.site.ranking import Ranking, rank
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.terms import Index

_Value = TypeVar("_Value")

DUMP_TYPES = {DUMP: "application/gzip", THRESHOLDS: "text/csv", DESCRIPTION: "text/turtle"}


class Content:
    """`files` is the dataset's folder, or None when the data is in an external store."""

    def __init__(self, catalog: Catalog, files: Path | None, *, has_endpoint: bool = True) -> None:
        self.has_endpoint = has_endpoint
        self.catalog = catalog
        self.iris = catalog.iris
        self._files = files
        self._kept: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    def _keep(self, key: Hashable, read: Callable[[], _Value]) -> _Value:
        """Requests that come together wait for one reading, rather than each make their own."""
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._kept:
                self._kept[key] = read()
            value: _Value = self._kept[key]
            return value

    def dumps(self) -> dict[str, Path]:
        """The files that can be downloaded, by name."""
        paths = (self._files / name for name in DUMP_TYPES if self._files)
        return {path.name: path for path in paths if path.is_file()}

    def areas(self) -> dict[str, Area]:
        """By key."""
        return self._keep("areas", lambda: {area.key: area for area in self.catalog.areas()})

    def offices(self) -> dict[str, Place]:
        """The office that issued each area's latest table, by the area's key."""
        return self._keep("offices", self._read_offices)

    def _read_offices(self) -> dict[str, Place]:
        pattern = f"?table {KIJUN.issuedBy} ?office ; {KIJUN.area} ?area"
        rows = self.catalog.source.select(f"SELECT ?area ?office WHERE {{ {pattern} }}")
        nodes = {key_of(NamedNode(row["area"].value)): NamedNode(row["office"].value) for row in rows}
        index = Index(self.catalog.about(nodes.values()))
        return {key: read_place(index, node) for key, node in nodes.items()}

    def regions(self) -> dict[Place, list[Area]]:
        """Each forecast region's areas. The order of codes runs from north to south."""
        found = defaultdict(list)
        for area in self.areas().values():
            found[area.region].append(area)
        return dict(sorted(found.items(), key=lambda item: item[0].key))

    def outlines(self) -> dict[str, Outline]:
        """By key, for the areas that have a boundary."""
        areas = self.areas().values()
        return self._keep(
            "outlines", lambda: {area.key: outline(area.boundary) for area in areas if area.boundary}
        )

    def ranking(self, kind: vocabulary.Kind) -> Ranking:
        return self._keep(kind, lambda: rank(self.catalog, kind, list(self.areas())))
