"""One dataset as the site sees it.

Many pages need the same slow readings, such as the list of all areas or a national ranking. `SiteContent`
makes each once and keeps it. A dataset never changes, so nothing kept goes stale: after a rebuild the
server makes a new `SiteContent`.
"""

import json
import threading
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from pyoxigraph import NamedNode

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.dataset.in_force import choose_edition, today
from kijun.dataset.manifest import DESCRIPTION, DOWNLOADS, DUMP, FORMAT, OUTLINES
from kijun.model.areas import Area, Edition, Place, prefectures
from kijun.query.examples import named_queries
from kijun.rdf.iris import key_of
from kijun.rdf.places import read_place
from kijun.rdf.user_data import UserDataset, read_user_datasets
from kijun.site import maps
from kijun.site.ranking import (
    Ranking,
    Standing,
    rank,
    read_criteria,
    read_doubts,
    read_zone_classes,
    standing,
)
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.terms import Index

_Value = TypeVar("_Value")

DUMP_TYPES = {name: media_type for name, (_, media_type) in DOWNLOADS.items()} | {
    DUMP: "application/gzip",
    DESCRIPTION: "text/turtle",
}


class SiteContent:
    """What pages read from. It is shared between the server's threads.

    `files` is the dataset's folder, or None when the data is in an external store.

    An export is read on days that it cannot know, and must come out the same whenever it is made. So
    `knows_today` is false for it, and its pages show the latest editions and say from when they apply.
    """

    def __init__(
        self,
        catalog: Catalog,
        files: Path | None,
        *,
        format: int = FORMAT,
        has_endpoint: bool = True,
        knows_today: bool = True,
    ) -> None:
        self.format = format
        self.examples = named_queries(format)
        self.has_endpoint = has_endpoint
        self._knows_today = knows_today
        self.catalog = catalog
        self.iris = catalog.iris
        self._files = files
        self._kept: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, threading.Lock] = {}
        self._standings: dict[vocabulary.Kind, dict[str, Standing]] = defaultdict(dict)
        self._latest: dict[str, tuple[Hashable, Any]] = {}

    def keep(self, key: Hashable, read: Callable[[], _Value]) -> _Value:
        """Calls `read` once for this key, and keeps its result for good.

        Requests that come together wait for the one reading, rather than each making their own.
        """
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._kept:
                self._kept[key] = read()
            value: _Value = self._kept[key]
            return value

    def keep_last(self, name: str, key: Hashable, read: Callable[[], _Value]) -> _Value:
        """Like `keep`, but remembers only the last result under each `name`.

        Use it for something large that is wanted a few times in a row, such as one table's triples.
        """
        found = self._latest.get(name)
        if not found or found[0] != key:
            found = self._latest[name] = key, read()
        value: _Value = found[1]
        return value

    def dumps(self) -> dict[str, Path]:
        """The files that can be downloaded, by name."""
        paths = (self._files / name for name in DUMP_TYPES if self._files)
        return {path.name: path for path in paths if path.is_file()}

    def areas(self) -> dict[str, Area]:
        """Every area that has a table, by its key."""
        return self.keep("areas", lambda: {area.key: area for area in self.catalog.areas()})

    def user_datasets(self) -> dict[str, UserDataset]:
        """The files that the publisher added with `--with`, by name."""

        def read() -> dict[str, UserDataset]:
            return {each.name: each for each in read_user_datasets(self.catalog.source.select, self.iris)}

        return self.keep("user datasets", read)

    def today(self) -> date | None:
        """Today in Japan, or None for an export. Never `keep` anything that depends on it."""
        return today() if self._knows_today else None

    def current_edition(self, area: Area) -> Edition:
        """The edition that an area's page shows: the one in force today, or in an export the latest."""
        if self._knows_today:
            return choose_edition(self.catalog, area).edition
        return self.catalog.edition(area)

    def latest_dates(self, keys: Collection[str]) -> list[date]:
        """The date of each of these areas' latest table, oldest first."""
        dates = self.keep("latest dates", self._read_latest_dates)
        return sorted(dates[key] for key in keys)

    def _read_latest_dates(self) -> dict[str, date]:
        pattern = f"?table a {KIJUN.CriteriaTable} ; {KIJUN.area} ?area ; {KIJUN.asOf} ?day"
        rows = self.catalog.source.select(f"SELECT ?area ?day WHERE {{ {pattern} }}")
        return {
            key_of(NamedNode(row["area"].value)): date.fromisoformat(row["day"].value[:10]) for row in rows
        }

    def offices(self) -> dict[str, Place]:
        """The office that issued each area's latest table, by the area's key."""
        return self.keep("offices", self._read_offices)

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

    def group_keys(self, area: Area) -> list[str]:
        """The keys of the areas in this area's municipality group. It does not read all areas."""
        pattern = f"?area {KIJUN.partOf} {self.iris.place('group', area.group.key)}"
        rows = self.catalog.source.select(f"SELECT ?area WHERE {{ {pattern} }}")
        return sorted(key_of(NamedNode(row["area"].value)) for row in rows)

    def prefecture_of(self, key: str) -> str:
        """The two-digit code of an area's prefecture. Empty if neither it nor its region has a code."""
        area = self.areas()[key]
        code = (area.code or area.region.code)[:2]
        return code if code in prefectures() else ""

    def prefectures(self) -> list[str]:
        """The codes of the prefectures that have an area in this dataset."""
        return self.keep("prefectures", lambda: sorted(set(map(self.prefecture_of, self.areas())) - {""}))

    def areas_in(self, prefecture: str) -> dict[str, Area]:
        """A prefecture's areas, by key. Here and below, an empty `prefecture` means all Japan."""
        areas = self.areas().items()
        return self.keep(
            ("areas", prefecture),
            lambda: {key: area for key, area in areas if prefecture in ("", self.prefecture_of(key))},
        )

    def ranking(self, kind: vocabulary.Kind, prefecture: str) -> Ranking:
        return self.keep((kind, prefecture), lambda: rank(self.standings(kind, self.areas_in(prefecture))))

    def standings(self, kind: vocabulary.Kind, keys: Collection[str]) -> dict[str, Standing]:
        """Each of these areas' thresholds for one kind. Only the areas not seen before are read."""
        known = self._standings[kind]
        if missing := [key for key in keys if key not in known]:
            doubts = self.keep("doubts", lambda: read_doubts(self.catalog))
            classes = read_zone_classes(self.catalog, kind, missing)
            for key, criteria in read_criteria(self.catalog, kind, missing).items():
                known[key] = standing(key, criteria, kind.code in doubts.get(key, ()), classes.get(key, {}))
        return {key: known[key] for key in keys}

    def outlines(self) -> dict[str, maps.Outline]:
        """The outline of each area, with or without a table, by key.

        An area that lacks one gets a dot at its point, unless the dataset has no outlines at all.
        """

        def read() -> dict[str, maps.Outline]:
            file = self._files and self._files / OUTLINES
            texts = json.loads(file.read_bytes()) if file and file.is_file() else {}
            texts |= {key: area.boundary for key, area in self.areas().items() if area.boundary}
            dots = {key: maps.dot(area.point) for key, area in self.areas().items() if area.point and texts}
            return dots | {key: maps.outline(wkt) for key, wkt in texts.items()}

        return self.keep("outlines", read)

    def sheet(self, prefecture: str) -> maps.Sheet | None:
        """The layout of a prefecture's map, or None if there is nothing to draw."""

        def draw() -> maps.Sheet | None:
            outlines, own = self.outlines(), self.areas_in(prefecture)
            keys = [key for key in outlines if key in own or key.startswith(prefecture)]
            if not keys:
                return None
            return maps.around(outlines, keys) if prefecture else maps.japan(outlines)

        return self.keep(("sheet", prefecture), draw)

    def backdrop(self, panel: maps.Panel, prefecture: str) -> dict[str, str]:
        """The SVG path data of the areas that are drawn under the ranking's colours, by CSS class.

        "no-table" is for areas with no table. "outside" is for the neighbours on a prefecture's map.
        "no-value" is for all the other areas on a map of Japan, and shows wherever no colour covers it.
        """
        found = {"no-table": "", "outside" if prefecture else "no-value": ""}
        for key, data in panel.paths.items():
            if prefecture and not (key.startswith(prefecture) or key in self.areas_in(prefecture)):
                found["outside"] += data
            elif key not in self.areas():
                found["no-table"] += data
            elif not prefecture:
                found["no-value"] += data
        return {name: data for name, data in found.items() if data}
