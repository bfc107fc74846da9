"""The ontology's lists (tiers, warning kinds, quantities, clauses, zone classes) as Python objects.

The Turtle files in ontology/ are the only source of these facts. Each function here reads one list from
them, once: `kinds()["05"].label["ja"]` is 暴風警報. To add a spelling or a quantity, edit the Turtle.

The other modules are `namespaces` (every namespace that Kijun writes), `terms` (helpers for writing and
reading triples), `zones` (reasoning about zone words such as 陸上), and `notices` (credit and disclaimer).
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from pyoxigraph import NamedNode, RdfFormat, Triple, parse

from kijun import folding, resources
from kijun.model.conditions import Comparator
from kijun.model.spelling import fold
from kijun.vocabulary.namespaces import KIJUN, SKOS
from kijun.vocabulary.terms import Index

# What joins two zones, as in 陸上・海上. The comma of 1,000m does not.
ZONE_JOIN = re.compile("[・、]|,(?![0-9]{3})|及び|および|並びに|又は|または|と")
# The footnote that explains the heading 複合基準.
_EXPLANATION = re.compile(
    r"\(?表面雨量指数[と、]流域雨量指数\)?の組み?合わ?せによる基準値?(を(表|示)(しています|す|します)|です)。?"
)


@dataclass(frozen=True, eq=False)
class Concept:
    """An entry in one of the ontology's lists.

    `notation` is its short ASCII name, `label` is keyed by language,
    and `spellings` has all its Japanese labels.
    """

    node: NamedNode
    notation: str
    label: Mapping[str, str]
    spellings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Tier(Concept):
    """How grave a warning is, from advisory (注意報) to emergency warning (特別警報).

    A graver tier has a higher `rank`.
    """

    rank: int


@dataclass(frozen=True, eq=False)
class Kind(Concept):
    """A warning kind. `row` is what a table calls it under its tier (レベル3大雨, 強風)."""

    code: str
    tier: Tier
    phenomenon: Concept
    alert_level: int | None
    row: str


@dataclass(frozen=True, eq=False)
class Quantity(Concept):
    """Something that is measured, such as the mean wind speed.

    Tables often leave the comparator out: 「平均風速 20m/s」 means "at least". `implied` gives that
    comparator, by the notation of the row's phenomenon.
    """

    unit: NamedNode
    symbol: str
    plausible_min: Decimal
    plausible_max: Decimal
    implied: Mapping[str, Comparator]
    sums_over_window: bool
    daily: bool


@dataclass(frozen=True, eq=False)
class ZoneClass(Concept):
    """A kind of ground or water, such as land or sea, by which different offices' zones can be compared.

    `broader` is the notation of the class above.
    A zone whose name has one of the `endings` (湾) is in the class.
    """

    broader: str
    endings: tuple[str, ...]


@cache
def ontology_triples() -> tuple[Triple, ...]:
    """Returns the triples of ontology/ in file order, without the OWL axioms, which need blank nodes."""
    files = sorted(file for file in resources.ONTOLOGY.glob("*.ttl") if file.stem != "axioms")
    quads = (quad for file in files for quad in parse(path=file, format=RdfFormat.TURTLE))
    return tuple(dict.fromkeys(quad.triple for quad in quads))


@cache
def index() -> Index:
    """The ontology, for looking terms up."""
    return Index(ontology_triples())


def _basics(node: NamedNode) -> tuple[NamedNode, str, Mapping[str, str], tuple[str, ...]]:
    """Returns the four fields that every Concept has."""
    terms = index()
    label = {language: terms.label(node, language) for language in ("ja", "en")}
    return (
        node,
        terms.text(node, SKOS.notation),
        label,
        (label["ja"], *terms.texts(node, SKOS.altLabel, "ja")),
    )


def notation(node: NamedNode | None) -> str:
    """A concept's notation: a kind's code, an annex's number, a quantity's name."""
    return index().text(node, SKOS.notation) if node else ""


def _concepts(cls: NamedNode) -> dict[str, Concept]:
    return {notation(node): Concept(*_basics(node)) for node in index().instances(cls)}


@cache
def tiers() -> Mapping[str, Tier]:
    """Returns the tiers by notation, from advisory up to emergency warning."""
    terms = index()
    found = [Tier(*_basics(node), int(terms.text(node, KIJUN.rank))) for node in terms.instances(KIJUN.Tier)]
    return {tier.notation: tier for tier in sorted(found, key=lambda tier: tier.rank)}


@cache
def phenomena() -> Mapping[str, Concept]:
    """Returns the phenomena (wind, heavy snow and so on) by notation, in the order of JMA's tables."""
    return _concepts(KIJUN.Phenomenon)


@cache
def kinds() -> Mapping[str, Kind]:
    """Returns the warning kinds by code, highest tier first and then in the order of JMA's tables."""
    terms = index()
    found = {}
    for node in terms.instances(KIJUN.WarningKind):
        code = terms.text(node, KIJUN.code)
        tier = tiers()[notation(terms.link(node, KIJUN.tier))]
        level = terms.node(node, KIJUN.alertLevel)
        found[code] = Kind(
            *_basics(node),
            code=code,
            tier=tier,
            phenomenon=phenomena()[notation(terms.link(node, KIJUN.phenomenon))],
            alert_level=terms.integer(level, KIJUN.level) if level else None,
            row=folding.plain_width(terms.label(node)).removesuffix(tier.label["ja"]),
        )
    return found


@cache
def quantities() -> Mapping[str, Quantity]:
    """Returns the quantities by notation, such as "mean-wind-speed"."""
    terms = index()
    return {
        notation(node): Quantity(
            *_basics(node),
            unit=terms.link(node, KIJUN.unit),
            symbol=terms.text(node, KIJUN.unitSymbol),
            plausible_min=Decimal(terms.text(node, KIJUN.plausibleMin)),
            plausible_max=Decimal(terms.text(node, KIJUN.plausibleMax)),
            implied={
                notation(phenomenon): Comparator(notation(terms.link(node, KIJUN.impliedComparator)))
                for phenomenon in terms.nodes(node, KIJUN.impliedFor)
            },
            sums_over_window=terms.flag(node, KIJUN.sumsOverWindow),
            daily=terms.flag(node, KIJUN.daily),
        )
        for node in terms.instances(KIJUN.Quantity)
    }


@cache
def previous_days() -> Mapping[str, str]:
    """Maps the notation of each quantity of the day before (前日) to that of the same quantity today."""
    pairs = ((node, index().node(node, KIJUN.previousDayOf)) for node in index().instances(KIJUN.Quantity))
    return {notation(earlier): notation(today) for earlier, today in pairs if today}


@cache
def annexes() -> Mapping[str, Concept]:
    """Returns the annexes (別紙) by number, such as "1-1"."""
    return _concepts(KIJUN.Annex)


@cache
def clauses() -> Mapping[str, Concept]:
    """The qualitative clauses that have a name, by each of their Japanese spellings."""
    return {word: clause for clause in _concepts(KIJUN.Clause).values() for word in clause.spellings}


@cache
def season_names() -> Mapping[str, Concept]:
    """The named seasons, by each of their Japanese spellings."""
    return {word: season for season in _concepts(KIJUN.NamedSeason).values() for word in season.spellings}


@cache
def zone_classes() -> Mapping[str, ZoneClass]:
    """Returns the zone classes by notation, such as "land"."""
    terms = index()
    return {
        notation(node): ZoneClass(
            *_basics(node),
            broader=notation(terms.node(node, SKOS.broader)),
            endings=tuple(terms.texts(node, KIJUN.zoneEnding)),
        )
        for node in terms.instances(KIJUN.ZoneClass)
    }


@lru_cache(maxsize=4096)
def zone_class(zone: str) -> ZoneClass | None:
    """The class of JMA's word for a zone, where one is clear. 陸上・海上 has none."""
    found = {_zone_class(part) for part in ZONE_JOIN.split(zone)}
    return found.pop() if len(found) == 1 else None


def _zone_class(zone: str) -> ZoneClass | None:
    classes = zone_classes().values()
    by_word = (found for found in classes if zone in found.spellings)
    by_ending = (found for found in classes if zone.endswith(found.endings))
    return next(by_word, None) or next(by_ending, None)


def clause_name(phrase: str) -> str:
    """Returns the notation of a clause that the ontology names, and any other phrase unchanged."""
    clause = clauses().get(phrase)
    return clause.notation if clause else phrase


def season_name(word: str) -> str:
    """Returns the notation of a season that the ontology names, and any other word unchanged."""
    named = season_names().get(word)
    return named.notation if named else word


def is_explanatory(footnote_text: str) -> bool:
    """Whether a footnote only explains a heading, and so changes no condition."""
    return bool(_EXPLANATION.fullmatch(fold(footnote_text)))
