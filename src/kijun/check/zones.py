"""Where in an area the values are from, and which of a table's zones that place may lie in.

A user rarely says enough to settle every zone: 陸上 leaves 平地 and 山地 open. So a warning kind is evaluated
once for each set of zones that the place could be in, and is decided only where all of them agree.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeAlias

from kijun import vocabulary
from kijun.check.names import exception_words, folded, suggestion
from kijun.errors import KijunError
from kijun.model.areas import Edition
from kijun.model.conditions import Qualitative, Threshold, walk
from kijun.model.tables import Criterion

# The zones and stations that a place is in, of those that some criteria name.
Position: TypeAlias = frozenset[str]

# Past this many zones in one kind, positions are not enumerated and only a named zone is known.
MAX_ZONES = 10

_OPPOSITES = (("land", "sea"), ("lowland", "upland"), ("coast", "inland"), ("外海", "内海"))


@dataclass(frozen=True)
class Place:
    """The zone words, class notations and stations that the user says the place is in, and is not in."""

    inside: frozenset[str] = frozenset()
    outside: frozenset[str] = frozenset()


def zone_words(edition: Edition) -> list[str]:
    """The words that `zones` can narrow an area's criteria by, in the table's order."""
    return words_in(edition.table.criteria)


def words_in(criteria: Sequence[Criterion]) -> list[str]:
    found = []
    for criterion in criteria:
        found.append(criterion.zone)
        for node in walk(criterion.condition) if criterion.condition else ():
            if isinstance(node, Threshold | Qualitative):
                found.append(node.zone)
            if isinstance(node, Threshold):
                found += (word for each in node.exceptions for word in exception_words(node, each)[1])
    return list(dict.fromkeys(filter(None, found)))


def read_place(edition: Edition, words: Sequence[str], statements: Mapping[str, bool]) -> Place:
    """Raises KijunError for a word that is not a zone, and for zones that exclude each other."""
    own = zone_words(edition)
    classes = vocabulary.zone_classes().values()
    general = [word for each in classes for word in (each.notation, *each.spellings)]
    stations = [station.name for station in edition.stations]
    known = {folded(each.label["en"]): each.notation for each in classes}
    known |= {folded(word): word for word in (*own, *general, *stations)}
    inside = {word for word, holds in statements.items() if holds}
    for word in [words] if isinstance(words, str) else words:
        if folded(word) not in known:
            raise KijunError(
                f"{word[:50]!r} is not a zone.{suggestion(folded(word[:50]), known.values())} "
                f"The criteria of {edition.area.name} use: {', '.join(own) or 'no zones'}"
            )
        inside.add(known[folded(word)])
    for one, other in combinations(sorted(inside), 2):
        if _clash(frozenset((one, other))):
            raise KijunError(f"a place cannot be in both {one} and {other}: check each on its own")
    outside = {word for word, holds in statements.items() if not holds}
    if both := inside & outside:
        raise KijunError(f"a place cannot be both in and outside {min(both)}")
    return Place(frozenset(inside), frozenset(outside))


def _class(word: str) -> vocabulary.ZoneClass | None:
    return vocabulary.zone_classes().get(word) or vocabulary.zone_class(word)


def _traits(words: frozenset[str]) -> set[str]:
    """The words, with their classes and the classes above those."""
    found = [each for word in words if (each := _class(word))]
    return {*words, *(each.notation for each in found), *(each.broader for each in found)}


def _clash(words: frozenset[str]) -> bool:
    traits = _traits(words)
    return any(one in traits and other in traits for one, other in _OPPOSITES)


def positions(kinds: Sequence[Sequence[Criterion]], place: Place, *, covered: bool = True) -> list[Position]:
    """Each position that fits `place`, given the criteria of a kind and of the kinds that it refers to.

    With `covered`, the zones into which a kind splits the area are taken to leave no part of it out.
    """
    words = words_in([criterion for criteria in kinds for criterion in criteria])
    if len(words) > MAX_ZONES:
        return []
    required = place.inside.intersection(words) | _meant_by_class(words, place)
    free = [word for word in words if word not in required | place.outside]
    candidates = (required.union(more) for size in range(len(free) + 1) for more in combinations(free, size))
    rows = [_rows(criteria) for criteria in kinds]
    splits = [split for criteria in kinds for split in _splits(words_in(criteria))] + list(filter(None, rows))
    unsplit = [word for word in words if not any(word in each for each in rows)]
    return [
        position
        for position in candidates
        if _coherent(position, unsplit, place)
        and all(_stations_fit(position, criteria) for criteria in kinds)
        and all(len(position & each) <= 1 for each in rows)
        and (not covered or all(position & split for split in splits))
    ]


def _meant_by_class(words: Sequence[str], place: Place) -> set[str]:
    """`upland` means 山沿い where that is the criteria's one word for it. One bay is not all of the sea."""
    meant = set()
    for each in vocabulary.zone_classes().values():
        members = [word for word in words if _class(word) is each]
        if each.broader and each.notation in place.inside and len(members) == 1:
            meant.update(set(members).intersection(each.spellings))
    return meant - place.outside


def _coherent(position: Position, words: Sequence[str], place: Place) -> bool:
    """No zones exclude each other, and 山地 is in 陸上 as a bay is in 海上, where `words` has those."""
    if _clash(position | place.inside):
        return False
    traits = _traits(position | place.inside)
    wholes = (vocabulary.zone_classes()[notation].label["ja"] for notation in {"land", "sea"} & traits)
    return all(whole in position for whole in wholes if whole in words)


def _rows(criteria: Sequence[Criterion]) -> set[str]:
    """The zones of the rows that split a kind. They share the area out among them, whatever their words."""
    rows = {criterion.zone for criterion in criteria}
    return rows if len(rows) > 1 and "" not in rows else set()


def _splits(words: Sequence[str]) -> list[set[str]]:
    """Sets of zones that leave nothing out, such as 平地 with 山地, or 陸上 with 海上."""

    def having(trait: str) -> set[str]:
        return {word for word in words if trait in _traits(frozenset([word]))}

    sea = having("sea")
    pairs = [(having(one), having(other)) for one, other in (("lowland", "upland"), ("coast", "inland"))]
    splits = [one | other | sea for one, other in pairs if one and other]
    if sea and vocabulary.zone_classes()["land"].label["ja"] in words:
        splits.append(having("land") | sea)
    return splits


def _stations_fit(position: Position, criteria: Sequence[Criterion]) -> bool:
    """A place is at one station at most, and a station is in a zone whose threshold it replaces."""
    hosts: dict[str, set[str]] = {}
    for station, zone in _stations(criteria):
        hosts.setdefault(station, set()).add(zone)
    here = position & hosts.keys()
    return len(here) <= 1 and all("" in hosts[station] or hosts[station] & position for station in here)


def _stations(criteria: Sequence[Criterion]) -> Iterator[tuple[str, str]]:
    for criterion in criteria:
        for node in walk(criterion.condition) if criterion.condition else ():
            if isinstance(node, Threshold):
                for exception in node.exceptions:
                    for station in exception_words(node, exception)[1]:
                        yield station, node.zone or criterion.zone
