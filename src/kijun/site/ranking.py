"""Ranks areas by one warning kind's thresholds, comparing only like with like."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from pyoxigraph import NamedNode

from kijun import vocabulary
from kijun.dataset.catalog import Catalog
from kijun.logic.leaves import Leaf, applies_in, leaves_in_context
from kijun.logic.notes import kinds_touched
from kijun.model.areas import name_digest
from kijun.model.conditions import Comparator, Persistence, Season, Threshold, canonical
from kijun.model.tables import Criterion, Restatement, Status
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.rdf.conditions import read_condition
from kijun.rdf.iris import key_of
from kijun.vocabulary.namespaces import KIJUN, RDFS
from kijun.vocabulary.terms import Index

# Following these from the root of a condition reaches all of it.
_CONDITION_LINKS = tuple(
    KIJUN[name] for name in ("operand", "zone", "station", "season", "persistence", "leadTime")
)
# For more areas than this, it is quicker to read the whole country than to name them in a query.
_MOST_NAMED = 200


@dataclass(frozen=True)
class RankingQuestion:
    """What two thresholds must share to be compared. `zone_class` is a notation, or empty.

    An `exception` is the value of particular stations or a particular zone, beside an area's general one.
    """

    quantity: str
    window_hours: int | None
    comparator: Comparator
    zone_class: str
    seasons: tuple[Season, ...]
    persistence: tuple[Persistence, ...]
    exception: bool

    def subject(self, language: str) -> str:
        quantity = phrases.quantity_name(self.quantity, self.window_hours, language)
        return message(language, f"measure.{self.comparator}", quantity=quantity)

    def zone(self, language: str) -> str:
        return vocabulary.zone_classes()[self.zone_class].label[language] if self.zone_class else ""

    @property
    def spellings(self) -> tuple[str, ...]:
        """JMA's usual words for the class of zone."""
        return vocabulary.zone_classes()[self.zone_class].spellings if self.zone_class else ()

    def tags(self, language: str) -> list[str]:
        found = (
            self.zone(language),
            phrases.seasons(self.seasons, language),
            *(phrases.persistence(length, language) for length in self.persistence),
            message(language, "kind.exception") * self.exception,
        )
        return list(filter(None, found))

    @cached_property
    def key(self) -> str:
        """For an address: the English words, with a digest where they would not tell two apart."""
        words = " ".join([self.subject("en"), *self.tags("en")])
        plain = "-".join(re.findall("[a-z0-9]+", words.lower()))
        return plain if words.isascii() and len(plain) < 80 else f"{plain[:60]}-{name_digest(words)}"


@dataclass(frozen=True)
class RankedThreshold:
    """One area's threshold. It is `partial` when more must hold before the criterion does.

    It is `doubtful` when a note, or a part that was not read, may change it.
    """

    area_key: str
    threshold: Threshold
    partial: bool
    restated: bool = False
    doubtful: bool = False

    def notes(self, measure: RankingQuestion, language: str) -> list[str]:
        """What sets this threshold apart within its series."""
        leaf = self.threshold
        notes = [leaf.zone] if leaf.zone not in ("", measure.zone("ja")) else []
        if measure.exception:
            notes += leaf.stations
        if leaf.approximate:
            notes.append(message(language, "kind.near" if leaf.near else "kind.roughly"))
        if leaf.vague_to is not None:
            notes.append(message(language, "range", low=canonical(leaf.value), high=canonical(leaf.vague_to)))
        if self.restated:
            notes.append(message(language, "area.restated"))
        return notes


@dataclass(frozen=True)
class Standing:
    """One area's thresholds for one kind.

    `reason` says why they are not all that there is: "doubtful", "text_only", "no_number", "blank", "no_row".
    """

    entries: list[tuple[RankingQuestion, RankedThreshold]]
    reason: str


@dataclass(frozen=True)
class RankedValues:
    """`steps` holds the entries by value, the easiest to reach first."""

    measure: RankingQuestion
    steps: dict[Decimal, list[RankedThreshold]]

    @cached_property
    def by_area(self) -> dict[str, list[RankedThreshold]]:
        found = defaultdict(list)
        for entries in self.steps.values():
            for entry in entries:
                found[entry.area_key].append(entry)
        return dict(found)


@dataclass(frozen=True)
class Ranking:
    """The commonest series comes first. `unranked` holds area keys by their standing's reason."""

    series: list[RankedValues]
    unranked: dict[str, list[str]]


def rank(standings: Mapping[str, Standing]) -> Ranking:
    """Every area is in a series, or in `unranked`, or in both."""
    entries: dict[RankingQuestion, list[RankedThreshold]] = defaultdict(list)
    unranked: dict[str, list[str]] = defaultdict(list)
    for key, standing in standings.items():
        for measure, entry in standing.entries:
            entries[measure].append(entry)
        if standing.reason:
            unranked[standing.reason].append(key)
    zones = ["", *vocabulary.zone_classes()]
    found = sorted(
        (_series(*item) for item in entries.items()),
        key=lambda each: (
            each.measure.exception,
            -len(each.by_area),
            zones.index(each.measure.zone_class),
            sum(entry.partial for entries in each.steps.values() for entry in entries),
            each.measure.key,
        ),
    )
    # An area with no zones has its value under several classes. A series of only such repeats is dropped.
    series: list[RankedValues] = []
    alike: dict[RankingQuestion, list[RankedValues]] = defaultdict(list)
    for each in found:
        others = alike[replace(each.measure, zone_class="")]
        if not any(each.by_area.items() <= other.by_area.items() for other in others):
            series.append(each)
            others.append(each)
    return Ranking(series, dict(sorted(unranked.items())))


def _series(measure: RankingQuestion, entries: list[RankedThreshold]) -> RankedValues:
    falling = measure.comparator in (Comparator.AT_MOST, Comparator.BELOW)
    steps: dict[Decimal, list[RankedThreshold]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.threshold.value, reverse=falling):
        steps[entry.threshold.value].append(entry)
    return RankedValues(measure, dict(steps))


def standing(key: str, criteria: list[Criterion], in_doubt: bool) -> Standing:
    """`criteria` are the area's for one kind. One that was not read may change the others' values."""
    statuses = {each.status for each in criteria}
    unread = Status.TEXT_ONLY in statuses
    entries = dict.fromkeys(
        (
            measure,
            RankedThreshold(
                key, leaf.threshold, not leaf.sufficient_alone, bool(row.restatement), in_doubt or unread
            ),
        )
        for row in criteria
        if row.condition
        for leaf in leaves_in_context(row.condition)
        for measure in _measures(leaf, row, criteria)
    )
    reasons = {
        "text_only": unread,
        "doubtful": in_doubt,
        "no_row": not statuses,
        "blank": Status.STRUCTURED not in statuses,
        "no_number": not entries,
    }
    return Standing(list(entries), next((reason for reason, holds in reasons.items() if holds), ""))


def _measures(leaf: Leaf, criterion: Criterion, criteria: list[Criterion]) -> Iterator[RankingQuestion]:
    """One for each class of zone in which the leaf is the general value, or else one as an exception."""
    own = leaf.threshold
    general = applies_in(leaf, criterion, criteria)
    named = vocabulary.zone_class(own.zone)
    spelt_once = (vocabulary.season_names().get(each.name) for each in leaf.seasons)
    seasons = tuple(
        replace(each, name=found.label["ja"]) if found else each
        for each, found in zip(leaf.seasons, spelt_once, strict=True)
    )
    for zone in general or [named.notation if named else ""]:
        yield RankingQuestion(
            own.quantity, own.window_hours, own.comparator, zone, seasons, leaf.persistence, not general
        )


def read_criteria(
    catalog: Catalog, kind: vocabulary.Kind, keys: Collection[str]
) -> dict[str, list[Criterion]]:
    """The areas' latest criteria for a kind: only what a ranking needs, so only trees that have numbers."""
    named = " ".join(str(catalog.iris.area(key)) for key in keys)
    pattern = f"VALUES ?area {{ {named} }} " * (len(keys) <= _MOST_NAMED) + (
        f"?row {KIJUN.area} ?area ; {KIJUN.warningKind} {kind.node} ."
    )

    def by_row(more: str) -> dict[object, str]:
        found = catalog.source.select(f"SELECT DISTINCT ?row ?x WHERE {{ {pattern} ?row {more} }}")
        return {each["row"]: each["x"].value for each in found}

    roots = by_row(f"{KIJUN.threshold} ?leaf ; {KIJUN.condition} ?x")
    zones = by_row(f'{KIJUN.zone} ?zone . ?zone {RDFS.label} ?x FILTER(LANG(?x) = "ja")') if roots else {}
    restated = by_row(f"{KIJUN.restatement} ?x") if roots else {}
    # An exception points to its threshold, so following links from the root would miss it.
    exceptions = catalog.source.select(
        f"SELECT ?x WHERE {{ {pattern} ?row {KIJUN.threshold} ?x . ?x {KIJUN.exceptionTo} ?general }}"
    )
    nodes = [*roots.values(), *(each["x"].value for each in exceptions)]
    index = Index(catalog.reachable(map(NamedNode, nodes), _CONDITION_LINKS))
    criteria: dict[str, list[Criterion]] = {key: [] for key in keys}
    rows = catalog.source.select(
        f"SELECT ?row ?area ?status WHERE {{ {pattern} ?row {KIJUN.status} ?status }}"
    )
    for each in sorted(rows, key=lambda each: each["row"].value):
        row = each["row"]
        criteria.setdefault(key_of(NamedNode(each["area"].value)), []).append(
            Criterion(
                kind.code,
                Status(vocabulary.notation(NamedNode(each["status"].value))),
                source_text="",
                line=0,
                condition=read_condition(index, NamedNode(roots[row])) if row in roots else None,
                zone=zones.get(row, ""),
                restatement=Restatement("") if row in restated else None,
            )
        )
    return criteria


def read_doubts(catalog: Catalog) -> dict[str, set[str]]:
    """What `doubted_kinds` gives for each area's latest table, without the time of reading every table."""

    def pairs(link: NamedNode) -> list[tuple[str, str]]:
        rows = catalog.source.select(f"SELECT ?s ?o WHERE {{ ?s {link} ?o }}")
        return [(row["s"].value, row["o"].value) for row in rows]

    links = pairs(KIJUN.footnote)
    marked = {note for subject, note in links if "#" in subject}
    loose = [NamedNode(note) for _, note in links if note not in marked]
    index = Index(catalog.reachable(loose, ()))
    texts = {note.value: index.text(note, KIJUN.sourceText) for note in loose}
    narrowed = pairs(KIJUN.successorAffects)
    outdated = dict(pairs(KIJUN.unreadSuccessor)).keys() - dict(narrowed).keys()
    found: list[tuple[str, Iterable[str]]] = [
        *((note, kinds_touched(text)) for note, text in texts.items() if not vocabulary.is_explanatory(text)),
        *((iri, [vocabulary.notation(NamedNode(kind))]) for iri, kind in pairs(KIJUN.mayAffect) + narrowed),
        *((table, vocabulary.kinds()) for table in outdated),
    ]
    doubts: dict[str, set[str]] = defaultdict(set)
    for iri, codes in found:
        # A table's IRI, and so each of its parts', ends with the area's key and the date.
        doubts[iri.split("/")[-2]].update(codes)
    return dict(doubts)
