"""Where in an area the values are from, and which of a kind's zones that place may lie in.

A user rarely says enough to settle every zone: 陸上 leaves 平地 and 山地 open. So a warning kind is evaluated
once for each set of zones that the place could be in, and is decided only where all of them agree. A set is
left out only by a rule below: too many cost a verdict, and too few make a false one.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations
from typing import TypeAlias

from kijun import vocabulary
from kijun.check.names import exception_words, folded, refusal, suggestion
from kijun.logic.leaves import leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Qualitative, Threshold, Unread, leaves
from kijun.model.tables import Criterion, Status, nodes_of, tree_of
from kijun.vocabulary.zones import (
    are_disjoint,
    cover_every_height,
    is_remainder,
    is_zone,
    lies_within,
    zone_parts,
)

# The zones and stations that a place is in, of those that one kind's criteria name.
Position: TypeAlias = frozenset[str]

# Past this many zones in one kind, positions are not enumerated and only a named zone is known.
MAX_ZONES = 10

_HALVES = (("lowland", "upland"), ("coast", "inland"))
_ALL_THE_REST = re.compile("(?:その他|(?:上記|それ)以外)(?:の?地域)?")


@dataclass(frozen=True)
class StatedPlace:
    """The zone words, class notations and stations that the user says the place is in, and is not in.

    `around` are zones of another kind that it is in. This kind may use their words in a narrower sense.
    `denied` is the part of `outside` that the user answered no to. A replay works the rest out from a file's
    station, and may still compare that station's values in place of another's, with a warning.
    """

    inside: frozenset[str] = frozenset()
    outside: frozenset[str] = frozenset()
    around: frozenset[str] = frozenset()
    denied: frozenset[str] = frozenset()


def zone_words(edition: Edition) -> list[str]:
    """The words that `zones` can narrow an area's criteria by, in the table's order."""
    return words_in(edition.table.criteria)


def words_in(criteria: Sequence[Criterion]) -> list[str]:
    found = []
    for criterion in criteria:
        found.append(criterion.zone)
        for node in nodes_of([criterion]):
            if isinstance(node, Threshold | Qualitative):
                found.append(node.zone)
            if isinstance(node, Threshold):
                found += (word for each in node.exceptions for word in exception_words(node, each)[1])
    return list(dict.fromkeys(filter(None, found)))


def read_place(edition: Edition, words: Sequence[str], statements: Mapping[str, bool]) -> StatedPlace:
    """Raises KijunError for a word that is not a zone, and for zones that exclude each other."""
    inside = {word for word, holds in statements.items() if holds}
    if words:
        inside.update(_zone(edition, word) for word in ([words] if isinstance(words, str) else words))
    for one, other in combinations(sorted(inside), 2):
        if _disjoint(_word(one), _word(other)):
            raise refusal("both-zones", one=one, other=other)
    outside = {word for word, holds in statements.items() if not holds}
    if both := inside & outside:
        raise refusal("in-and-out", zone=min(both))
    return StatedPlace(frozenset(inside), frozenset(outside), denied=frozenset(outside))


def _zone(edition: Edition, written: str) -> str:
    own = zone_words(edition)
    classes = vocabulary.zone_classes().values()
    general = [word for each in classes for word in (each.notation, *each.spellings)]
    parts = [part for word in own for part in zone_parts(word)]
    stations = [station.name for station in edition.stations]
    known = {_spelling(each.label["en"]): each.notation for each in classes}
    known |= {_spelling(word): word for word in (*parts, *own, *general, *stations)}
    if _spelling(written) not in known:
        near = suggestion(folded(written[:50]), known.values())
        key = "not-a-zone" if own else "no-zones"
        raise refusal(key, near, word=written[:50], area=edition.area.name, zones=", ".join(own))
    return known[_spelling(written)]


def _spelling(zone: str) -> str:
    """A zone's word without what people type in different ways: spaces, a thousands comma, a range's sign.

    >>> _spelling("標高 600〜1,000ｍ")
    '標高600~1000m'
    """
    return re.sub(r"\s|(?<=\d),(?=\d{3})", "", folded(zone)).replace("〜", "~")


def positions(criteria: Sequence[Criterion], place: StatedPlace) -> list[Position]:
    """Each position that fits `place`, given the criteria of one kind. None if they cannot be listed."""
    words = words_in(criteria)
    if len(words) > MAX_ZONES:
        return []
    own = _own_words(criteria)
    rows = {criterion.zone for criterion in criteria}
    rows = rows if len(rows) > 1 and "" not in rows else set()
    known = {_word(word, words) for word in place.inside | place.around}
    known = {word for word in known if word in words or is_zone(word)}
    splits = [rows] * bool(rows) + [own] * (_leaves_nothing_out(own) and not _may_hide_a_zone(criteria))
    splits = [split for split in splits if _surely_in(split, known)]
    apart = {*map(frozenset, combinations(rows, 2)), *_remainders_apart(criteria)}
    apart |= {frozenset(pair) for pair in combinations({*words, *known}, 2) if _disjoint(*pair)}
    # A place in a zone may have been given to a rival: 海上 beside 東京湾 is the rest of the sea.
    rivals = {
        word: {word, *(other for other in own if word in own and _is_rival(other, word, rows))}
        for word in words
        if word not in place.outside
    }
    hosts = _hosts(criteria)

    def fits(position: Position) -> bool:
        facts = position | known
        return (
            not any(pair <= position or (pair <= facts and _disjoint(*pair)) for pair in apart)
            and all(position & split for split in splits)
            and all(position & rivals[word] for word in rivals if _implied(word, facts))
            # A place is at one station at most, and a station is in a zone whose threshold it replaces.
            and len(position & hosts.keys()) <= 1
            and all(hosts[station] & {"", *position} for station in position & hosts.keys())
        )

    required = place.inside.intersection(words)
    free = [word for word in rivals if word not in required]
    candidates = (required.union(more) for size in range(len(free) + 1) for more in combinations(free, size))
    return list(filter(fits, candidates))


def _word(stated: str, words: Sequence[str] = ()) -> str:
    """JMA's word for a class: `upland` is 山沿い where that is what the criteria call it."""
    found = vocabulary.zone_classes().get(stated)
    if found is None:
        return stated
    own = (part for word in words for part in zone_parts(word) if part in found.spellings and found.broader)
    return next(own, found.label["ja"])


def _implied(word: str, facts: Iterable[str]) -> bool:
    return any(lies_within(fact, word) for fact in facts)


def _is_rival(other: str, word: str, rows: set[str]) -> bool:
    """Whether a table may have set `other` apart from `word`. It may mean anything by a word of no class."""
    found = vocabulary.zone_class(other)
    alike = found is None or found is vocabulary.zone_class(word)
    return alike or lies_within(other, word) or {other, word} <= rows


def _own_words(criteria: Sequence[Criterion]) -> set[str]:
    """The zones with a criterion of their own, as opposed to an exception to another's."""
    trees = filter(None, map(tree_of, criteria))
    found = {
        leaf.zone for tree in trees for leaf in leaves(tree) if isinstance(leaf, Threshold | Qualitative)
    }
    return {*found, *(criterion.zone for criterion in criteria)} - {""}


def _may_hide_a_zone(criteria: Sequence[Criterion]) -> bool:
    unread = any(row.status is Status.TEXT_ONLY and not row.zone for row in criteria)
    return unread or any(isinstance(node, Unread) for node in nodes_of(criteria))


def _realms() -> list[str]:
    """陸上, 海上 and the lakes."""
    return [each.label["ja"] for each in vocabulary.zone_classes().values() if not each.broader]


def _realm(word: str) -> str:
    return next((realm for realm in _realms() if lies_within(word, realm)), "")


def _disjoint(one: str, other: str) -> bool:
    realms = {_realm(one), _realm(other)} - {""}
    return are_disjoint(one, other) or len(realms) > 1


def _filled(words: Iterable[str]) -> set[str]:
    """The realms that these zones cover by their words alone, as 平地 with 山地 cover 陸上."""
    parts = {part for word in words for part in zone_parts(word)}
    left_out = any(is_remainder(a) and a.startswith(b) and not _realm(a) for a, b in permutations(parts, 2))
    if left_out or any(map(_ALL_THE_REST.fullmatch, parts)):
        return set(_realms())
    filled = {realm for realm in _realms() if parts & {realm, f"その他の{realm}"}}
    named = {each.notation for each in vocabulary.zone_classes().values() if parts & {*each.spellings}}
    if any(named.issuperset(pair) for pair in _HALVES) or cover_every_height(parts):
        filled.add(_word("land"))
    return filled


def _leaves_nothing_out(words: set[str]) -> bool:
    """Whether the zones within cells split the area, as rows do. 沿岸部 alone picks out a part of it."""
    parts = {part for word in words for part in zone_parts(word)}
    if _word("land") in parts:
        return any(_realm(part) == _word("sea") for part in parts)
    return len(parts) > 1 and (_word("land") in _filled(parts) or any(map(_is_the_rest, parts)))


def _is_the_rest(word: str) -> bool:
    return is_remainder(word) and word.startswith(("その他", "上記以外", "それ以外"))


def _surely_in(split: set[str], known: set[str]) -> bool:
    """Whether the place is in a zone of the split. Its bays are all of the sea, and none of the land.

    平地 and 盆地 may leave out the hills, so the land is covered only where the words show it.
    """
    filled = _filled(split)
    mentioned = {_realm(part) for word in split for part in zone_parts(word)} - {""}
    realms = ({_realm(word)} if _realm(word) else {_word("land"), _word("sea")} for word in known)
    return known <= mentioned - {_word("land")} or any(each <= filled for each in realms)


def _remainders_apart(criteria: Sequence[Criterion]) -> Iterator[frozenset[str]]:
    """その他 excludes the zones that it stands beside wherever it stands."""
    lists: dict[object, set[str]] = {}
    for tree in filter(None, map(tree_of, criteria)):
        for leaf in leaves_in_context(tree):
            if not leaf.is_exception:
                limit = leaf.threshold
                key = (limit.quantity, limit.window_hours, limit.comparator, leaf.seasons)
                lists.setdefault(key, set()).add(limit.zone)
    for rest in {word for words in lists.values() for word in words if _is_the_rest(word)}:
        beside = set.intersection(*(words for words in lists.values() if rest in words))
        yield from (frozenset((rest, word)) for word in beside - {rest, ""})


def _hosts(criteria: Sequence[Criterion]) -> dict[str, set[str]]:
    """Each station with a threshold of its own, and the zones of the thresholds that it replaces."""
    hosts: dict[str, set[str]] = {}
    for criterion in criteria:
        for node in nodes_of([criterion]):
            if isinstance(node, Threshold):
                for exception in node.exceptions:
                    for station in exception_words(node, exception)[1]:
                        hosts.setdefault(station, set()).add(node.zone or criterion.zone)
    return hosts
