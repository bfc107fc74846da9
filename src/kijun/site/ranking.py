"""Ranks areas by one warning kind's thresholds, comparing only like with like.

20 m/s on land cannot be ranked against 25 m/s at sea. So each threshold is filed under the question that
it answers, such as "mean wind speed, at least, on land", and each question is ranked by itself.

`read_criteria` and `read_doubts` read only what a ranking needs, since reading 1,800 whole tables would
be slow. `standing` files one area's thresholds under their questions,
and `rank` puts many areas together.
"""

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
from kijun.logic.zone_evidence import TableClasses, class_of
from kijun.model.areas import name_digest
from kijun.model.conditions import Comparator, Persistence, Season, Threshold, canonical
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, Restatement, Status
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.rdf.conditions import read_condition
from kijun.rdf.iris import key_of
from kijun.vocabulary.namespaces import KIJUN, RDFS, SKOS
from kijun.vocabulary.terms import Index
from kijun.vocabulary.zones import zone_parts

# Following these from the root of a condition reaches all of it.
_CONDITION_LINKS = tuple(
    KIJUN[name] for name in ("operand", "zone", "station", "season", "persistence", "leadTime")
)
# For more areas than this, it is quicker to read the whole country than to name them in a query.
_MOST_AREAS_IN_QUERY = 200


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
        if self.zone_class:
            return vocabulary.zone_classes()[self.zone_class].label[language]
        return "" if self.exception else message(language, "kind.other_zones")

    @property
    def spellings(self) -> tuple[str, ...]:
        """JMA's usual words for the class of zone."""
        return vocabulary.zone_classes()[self.zone_class].spellings if self.zone_class else ()

    def qualifiers(self, language: str) -> list[str]:
        """The words that follow the subject: the zone, the season, the duration and so on."""
        found = (
            self.zone(language),
            phrases.seasons(self.seasons, language),
            *(phrases.persistence(length, language) for length in self.persistence),
            message(language, "kind.exception") if self.exception else "",
        )
        return list(filter(None, found))

    @cached_property
    def key(self) -> str:
        """The question's name in a URL, made from its English words.

        A digest is added if the words had to be cut, or held Japanese,
        so that no two questions share a name.
        """
        words = " ".join([self.subject("en"), *self.qualifiers("en")])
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

    def notes(self, question: RankingQuestion, language: str) -> list[str]:
        """What is special about this threshold among the answers to its question, such as "roughly"."""
        leaf = self.threshold
        notes = [leaf.zone] if leaf.zone not in ("", question.zone("ja")) else []
        if question.exception:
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
    """One area's thresholds for one kind, each with the question that it answers.

    `reason` is empty if they tell the whole story. Otherwise it says why not: see `_reason`.
    """

    entries: list[tuple[RankingQuestion, RankedThreshold]]
    reason: str


@dataclass(frozen=True)
class RankedValues:
    """The answers to one question. `steps` groups them by value, the easiest to reach first."""

    question: RankingQuestion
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
    """Every question about one kind.

    `series` has the answers to each, the commonest question first. `unranked` has the keys of the areas
    whose standing has a `reason`, by that reason.
    """

    series: list[RankedValues]
    unranked: dict[str, list[str]]


def rank(standings: Mapping[str, Standing]) -> Ranking:
    """Every area is in a series, or in `unranked`, or in both."""
    entries: dict[RankingQuestion, list[RankedThreshold]] = defaultdict(list)
    unranked: dict[str, list[str]] = defaultdict(list)
    for key, standing in standings.items():
        for question, entry in standing.entries:
            entries[question].append(entry)
        if standing.reason:
            unranked[standing.reason].append(key)
    zones = ["", *vocabulary.zone_classes()]
    found = sorted(
        (_ranked_values(*item) for item in entries.items()),
        key=lambda each: (
            each.question.exception,
            -len(each.by_area),
            zones.index(each.question.zone_class),
            sum(entry.partial for entries in each.steps.values() for entry in entries),
            each.question.key,
        ),
    )
    return Ranking(_without_repeats(found), dict(sorted(unranked.items())))


def _without_repeats(found: list[RankedValues]) -> list[RankedValues]:
    """Drops a question whose answers all stand under an earlier one that differs only in its zone.

    An area with no zones has its one value under several classes of zone, such as land and lowland.
    """
    series: list[RankedValues] = []
    alike: dict[RankingQuestion, list[RankedValues]] = defaultdict(list)
    for each in found:
        others = alike[replace(each.question, zone_class="")]
        if not any(each.by_area.items() <= other.by_area.items() for other in others):
            series.append(each)
            others.append(each)
    return series


def _ranked_values(question: RankingQuestion, entries: list[RankedThreshold]) -> RankedValues:
    falling = question.comparator in (Comparator.AT_MOST, Comparator.BELOW)
    steps: dict[Decimal, list[RankedThreshold]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.threshold.value, reverse=falling):
        steps[entry.threshold.value].append(entry)
    return RankedValues(question, dict(steps))


def standing(key: str, criteria: list[Criterion], in_doubt: bool, classes: TableClasses) -> Standing:
    """Files the thresholds of one area's `criteria`, which are all for one kind, under their questions.

    `classes` are those that the area's table gives to the kind's zones: see `read_zone_classes`.
    """
    # A row that was not read may change the values of the others.
    doubtful = in_doubt or any(row.status is Status.TEXT_ONLY for row in criteria)
    entries: list[tuple[RankingQuestion, RankedThreshold]] = []
    for row in criteria:
        if not row.condition:
            continue
        for leaf in leaves_in_context(row.condition):
            entry = RankedThreshold(
                key,
                leaf.threshold,
                partial=not leaf.sufficient_alone,
                restated=bool(row.restatement),
                doubtful=doubtful,
            )
            entries += ((question, entry) for question in _questions(leaf, row, criteria, classes))
    reason = _reason({row.status for row in criteria}, in_doubt, has_numbers=bool(entries))
    return Standing(list(dict.fromkeys(entries)), reason)


def _reason(statuses: set[Status], in_doubt: bool, *, has_numbers: bool) -> str:
    """Why an area's thresholds are not the whole story, or an empty string if they are."""
    if Status.TEXT_ONLY in statuses:
        return "text_only"
    if in_doubt:
        return "doubtful"
    if not statuses:
        return "no_row"
    if Status.STRUCTURED not in statuses:
        return "blank"
    return "" if has_numbers else "no_number"


def _questions(
    leaf: Leaf, criterion: Criterion, criteria: list[Criterion], classes: TableClasses
) -> Iterator[RankingQuestion]:
    """The questions that a threshold answers: one for each class of zone where it is the general value.

    If it is the general value nowhere, it answers one question. That is an exception's, unless it is
    simply the value of a zone that has no class, such as 北部.
    """
    threshold = leaf.threshold
    zone_classes: Iterable[str] = applies_in(leaf, criterion, criteria, classes)
    exception = False
    if not zone_classes:
        named = class_of(threshold.zone, classes)
        zone_classes = [named.notation if named else ""]
        exception = leaf.is_exception or named is not None or not threshold.zone
    for zone_class in zone_classes:
        yield RankingQuestion(
            quantity=threshold.quantity,
            window_hours=threshold.window_hours,
            comparator=threshold.comparator,
            zone_class=zone_class,
            seasons=tuple(map(_with_usual_name, leaf.seasons)),
            persistence=leaf.persistence,
            exception=exception,
        )


def _with_usual_name(season: Season) -> Season:
    """Offices spell one season in several ways, such as 冬期 and 冬季. They must make one question."""
    known = vocabulary.season_names().get(season.name)
    return replace(season, name=known.label["ja"]) if known else season


def read_criteria(
    catalog: Catalog, kind: vocabulary.Kind, keys: Collection[str]
) -> dict[str, list[Criterion]]:
    """Reads each area's latest criteria for one kind, by area key.

    They hold only what a ranking needs: no source text, and no condition unless it has a threshold.
    """
    pattern = _rows_pattern(catalog, kind, keys)

    def by_row(more: str) -> dict[object, str]:
        """The value of ?x for each criterion, where `more` is a pattern that goes on from the criterion."""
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


def _rows_pattern(catalog: Catalog, kind: vocabulary.Kind, keys: Collection[str]) -> str:
    """A SPARQL pattern for each ?row of the kind and its ?area. It may match more areas than `keys`."""
    pattern = f"?row {KIJUN.area} ?area ; {KIJUN.warningKind} {kind.node} ."
    if len(keys) > _MOST_AREAS_IN_QUERY:
        return pattern
    named = " ".join(str(catalog.iris.area(key)) for key in keys)
    return f"VALUES ?area {{ {named} }} {pattern}"


def read_zone_classes(
    catalog: Catalog, kind: vocabulary.Kind, keys: Collection[str]
) -> dict[str, TableClasses]:
    """Reads the classes that one kind's zones have from their table and not from their word, by area key.

    The evidence is in the rows of other kinds, which a ranking does not read, so the graph is asked.
    """
    rows = catalog.source.select(
        f"SELECT DISTINCT ?area ?word ?class WHERE {{ {_rows_pattern(catalog, kind, keys)} "
        f"?row {KIJUN.threshold} ?leaf . ?leaf {KIJUN.zone} ?zone . "
        f'?zone {SKOS.broader} ?class ; {RDFS.label} ?word FILTER(LANG(?word) = "ja") }}'
    )
    classes: dict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        notation = vocabulary.notation(NamedNode(row["class"].value))
        for word in zone_parts(row["word"].value):
            by_word = vocabulary.zone_class(word)
            if not by_word or by_word.notation != notation:
                classes[key_of(NamedNode(row["area"].value))][word] = notation
    return dict(classes)


def read_doubts(catalog: Catalog) -> dict[str, set[str]]:
    """The codes of the kinds that are in doubt in each area's latest table, by area key.

    This gives the same as `logic.caveats.doubted_kinds`, but with a few queries for the whole country.
    """
    doubts: dict[str, set[str]] = defaultdict(set)

    def add(iri: str, codes: Iterable[str]) -> None:
        # The IRI of a table, and so of each of its parts, ends with /{area key}/{date}.
        doubts[iri.split("/")[-2]].update(codes)

    notes = defaultdict(list)
    for table, text in _pairs(catalog, KIJUN.note):
        notes[table].append(fold(text))
    for footnote, text in _unattached_footnotes(catalog).items():
        # If a note quotes the footnote, then the note's kinds hold, since a person may have chosen them.
        is_quoted = any(fold(text) in note for note in notes[footnote.partition("#")[0]])
        if not is_quoted and not vocabulary.is_explanatory(text):
            add(footnote, kinds_touched(text))
    successor_affects = _pairs(catalog, KIJUN.successorAffects)
    for iri, kind in _pairs(catalog, KIJUN.mayAffect) + successor_affects:
        add(iri, [vocabulary.notation(NamedNode(kind))])
    # A newer file that could not be read puts every kind in doubt, unless the table says which it affects.
    narrowed = {table for table, _ in successor_affects}
    for table, _ in _pairs(catalog, KIJUN.unreadSuccessor):
        if table not in narrowed:
            add(table, vocabulary.kinds())
    return dict(doubts)


def _unattached_footnotes(catalog: Catalog) -> dict[str, str]:
    """The text of each footnote that a table has but none of its rows is marked with, by IRI."""
    links = _pairs(catalog, KIJUN.footnote)
    # The IRI of a part of a table has a fragment, and that of the table itself has none.
    attached = {note for subject, note in links if "#" in subject}
    notes = [NamedNode(note) for _, note in links if note not in attached]
    index = Index(catalog.reachable(notes, ()))
    return {note.value: index.text(note, KIJUN.sourceText) for note in notes}


def _pairs(catalog: Catalog, link: NamedNode) -> list[tuple[str, str]]:
    """The subject and the object of every triple that has this property."""
    rows = catalog.source.select(f"SELECT ?s ?o WHERE {{ ?s {link} ?o }}")
    return [(row["s"].value, row["o"].value) for row in rows]
