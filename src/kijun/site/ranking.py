"""Ranks areas by one warning kind's thresholds, comparing only like with like."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from pyoxigraph import NamedNode

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.logic.leaves import Leaf, leaves_in_context
from kijun.model.conditions import Comparator, Persistence, Season, Threshold, canonical
from kijun.model.tables import Status
from kijun.prose.messages import message
from kijun.rdf.conditions import read_condition
from kijun.rdf.iris import key_of
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.terms import Index

# Following these from the root of a condition reaches all of it.
_CONDITION_LINKS = tuple(
    KIJUN[name] for name in ("operand", "zone", "station", "season", "persistence", "leadTime")
)


@dataclass(frozen=True)
class Measure:
    """What two thresholds must share to be compared.

    `zone_class` is a notation; `zone` is JMA's word where it has no class. `exception` marks a threshold
    that replaces the general one at certain stations or in a zone.
    """

    quantity: str
    window_hours: int | None
    comparator: Comparator
    zone_class: str
    zone: str
    seasons: tuple[Season, ...]
    persistence: tuple[Persistence, ...]
    exception: bool


@dataclass(frozen=True)
class Entry:
    """One area's threshold. It is `partial` when more must hold before the criterion does."""

    area_key: str
    threshold: Threshold
    partial: bool

    def notes(self, measure: Measure, language: str) -> list[str]:
        """What sets this threshold apart within its series."""
        leaf = self.threshold
        usual = (
            vocabulary.zone_classes()[measure.zone_class].label["ja"] if measure.zone_class else measure.zone
        )
        notes = [leaf.zone] if leaf.zone not in ("", usual) else []
        if measure.exception:
            notes += leaf.stations
        if leaf.approximate:
            notes.append(message(language, "kind.roughly"))
        if leaf.vague_to is not None:
            notes.append(message(language, "range", low=canonical(leaf.value), high=canonical(leaf.vague_to)))
        return notes


@dataclass(frozen=True)
class Series:
    """`steps` holds the entries by value, the easiest to reach first."""

    measure: Measure
    steps: dict[Decimal, list[Entry]]

    @property
    def entries(self) -> list[Entry]:
        return [entry for entries in self.steps.values() for entry in entries]

    @property
    def area_count(self) -> int:
        return len({entry.area_key for entry in self.entries})


@dataclass(frozen=True)
class Ranking:
    """`unranked` holds area keys by reason: "text_only", "no_number", "blank" or "no_row"."""

    series: list[Series]
    unranked: dict[str, list[str]]


def rank(catalog: Catalog, kind: vocabulary.Kind, area_keys: list[str]) -> Ranking:
    """Ranks each area's latest edition. Every area is in a series, or in `unranked`, or in both."""
    statuses: dict[str, set[Status]] = defaultdict(set)
    for key, status in _by_area(catalog, kind, f"{KIJUN.status} ?x"):
        statuses[key].add(Status(vocabulary.notation(status)))
    roots = _by_area(catalog, kind, f"{KIJUN.threshold} ?leaf ; {KIJUN.condition} ?x")
    # An exception points to its threshold, so following links from the root would miss it.
    exceptions = _by_area(catalog, kind, f"{KIJUN.threshold} ?x . ?x {KIJUN.exceptionTo} ?general")
    index = Index(catalog.reachable((node for _, node in roots + exceptions), _CONDITION_LINKS))
    entries: dict[Measure, dict[Entry, None]] = defaultdict(dict)
    for key, root in roots:
        for leaf in leaves_in_context(read_condition(index, root)):
            entries[_measure(leaf)][Entry(key, leaf.threshold, not leaf.sufficient_alone)] = None
    ranked = {entry.area_key for found in entries.values() for entry in found}
    unranked: dict[str, list[str]] = defaultdict(list)
    for key in area_keys:
        if Status.TEXT_ONLY in statuses[key]:
            unranked["text_only"].append(key)
        elif Status.STRUCTURED not in statuses[key]:
            unranked["blank" if statuses[key] else "no_row"].append(key)
        elif key not in ranked:
            unranked["no_number"].append(key)
    series = [_series(measure, list(found)) for measure, found in entries.items()]
    series.sort(key=lambda found: (found.measure.exception, -found.area_count, repr(found.measure)))
    return Ranking(series, dict(sorted(unranked.items())))


def _by_area(catalog: Catalog, kind: vocabulary.Kind, more: str) -> list[tuple[str, NamedNode]]:
    """An area's key for each ?x that `more` binds on one of its criteria for the kind."""
    pattern = f"?criterion {KIJUN.warningKind} {kind.node} ; {KIJUN.area} ?area ; {more}"
    rows = catalog.source.select(f"SELECT DISTINCT ?area ?x WHERE {{ {pattern} }}")
    pairs = sorted((key_of(NamedNode(row["area"].value)), row["x"].value) for row in rows)
    return [(key, NamedNode(iri)) for key, iri in pairs]


def _measure(leaf: Leaf) -> Measure:
    threshold = leaf.threshold
    found = vocabulary.zone_class(threshold.zone) if threshold.zone else None
    zone = (found.notation, "") if found else ("", "" if leaf.is_exception else threshold.zone)
    compared = (threshold.quantity, threshold.window_hours, threshold.comparator)
    return Measure(*compared, *zone, leaf.seasons, leaf.persistence, leaf.is_exception)


def _series(measure: Measure, entries: list[Entry]) -> Series:
    falling = measure.comparator in (Comparator.AT_MOST, Comparator.BELOW)
    steps: dict[Decimal, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.threshold.value, reverse=falling):
        steps[entry.threshold.value].append(entry)
    return Series(measure, dict(steps))
