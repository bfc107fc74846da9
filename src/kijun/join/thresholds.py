"""Gives the headline numbers of an area's table, such as wind_warning_land, and the reasons to doubt them.

Reading 1,800 tables from the store takes many seconds. A build has already put the headlines of each area's
latest table in areas.geojson, so that file is read instead. The store is asked only where the file cannot
answer: if another edition is wanted, or if an older Kijun wrote the file, by rules that were less careful.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.in_force import choose_edition, today
from kijun.dataset.manifest import FORMAT, GEOJSON
from kijun.errors import AreaError
from kijun.flat.headlines import GENERAL_NAMES, general_values, why_empty
from kijun.logic.caveats import caveats
from kijun.model.areas import Area
from kijun.prose.messages import message
from kijun.prose.rows import caution
from kijun.text import json_number


@dataclass(frozen=True)
class AreaThresholds:
    """`as_of` is the date of the table that was used. If no table fits, it is None and `values` is empty.

    `why_empty` has the `EmptyReason` of each value that is None.
    """

    as_of: date | None
    values: Mapping[str, float | None]
    caveats: tuple[str, ...] = ()
    why_empty: Mapping[str, str] = field(default_factory=dict)


class ThresholdLookup:
    """Looks up the edition in force today, or on `as_of`, and remembers each area's answer."""

    def __init__(self, dataset: OpenedDataset, as_of: date | None, language: str) -> None:
        self._catalog = dataset.catalog
        self._as_of = as_of
        self._language = language
        self._day = min(as_of or today(), today())
        self._published = _published_properties(dataset)
        self._found: dict[str, AreaThresholds] = {}

    def of(self, area: Area) -> AreaThresholds:
        """The thresholds of an area that has a table."""
        if area.key not in self._found:
            self._found[area.key] = self._from_file(area) or self._from_store(area)
        return self._found[area.key]

    def dates_used(self) -> list[date]:
        """The dates of the tables that were looked up so far, oldest first."""
        return sorted({each.as_of for each in self._found.values() if each.as_of})

    def _from_file(self, area: Area) -> AreaThresholds | None:
        """None unless the area's latest table is in force and has nothing to explain."""
        properties = self._published.get(self._catalog.iris.area(area.key).value)
        if properties is None or properties["caveat"] or properties["restated_criteria"]:
            return None
        as_of = date.fromisoformat(properties["as_of"])
        if as_of > self._day or "why_empty" not in properties:
            return None
        values = {name: properties[name] for name in GENERAL_NAMES}
        return AreaThresholds(as_of, values, why_empty=properties["why_empty"])

    def _from_store(self, area: Area) -> AreaThresholds:
        language = self._language
        try:
            chosen = choose_edition(self._catalog, area, as_of=self._as_of)
        except AreaError as error:
            return AreaThresholds(None, {}, (error.text(language),))
        edition = chosen.edition
        doubts = [*chosen.warnings(language)]
        doubts += (caution(each, language) for each in caveats(edition) if each.kinds)
        if any(criterion.restatement for criterion in edition.table.criteria):
            doubts.append(message(language, "join.restated"))
        values = {
            name: None if value is None else json_number(value)
            for name, value in general_values(edition).items()
        }
        return AreaThresholds(edition.table.as_of, values, tuple(doubts), why_empty(edition))


def _published_properties(dataset: OpenedDataset) -> dict[str, dict[str, Any]]:
    """Each area's properties in areas.geojson, by its IRI. Empty if the file is old, missing or damaged."""
    if dataset.manifest.format < FORMAT:
        return {}
    try:
        features = json.loads((dataset.path / GEOJSON).read_bytes())["features"]
        return {feature["properties"]["iri"]: feature["properties"] for feature in features}
    except (OSError, ValueError, KeyError, TypeError):
        return {}
