"""Where in an area the values are from, and which of a kind's zones that place may lie in.

A user rarely says enough to settle every zone: 陸上 leaves 平地 and 山地 open. So a warning kind is evaluated
once for each set of zones that the place could be in, and is decided only where all of them agree. A set is
left out only by a rule below: too many cost a verdict, and too few make a false one.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations, permutations
from typing import TypeAlias

from kijun import vocabulary
from kijun.check.names import exception_words, folded, suggestion, why_refused
from kijun.errors import KijunError
from kijun.logic.leaves import leaves_in_context
from kijun.logic.zone_evidence import classes_in, classes_throughout, spelled_out
from kijun.model.areas import Edition
from kijun.model.conditions import Condition, Qualitative, Threshold, Unread, leaves, map_leaves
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

# Each of these pairs of zone classes covers all of the land.
_HALVES = (("lowland", "upland"), ("coast", "inland"))
# These words are upland, but only its highest part, so another word for the upland does not stand for them.
_HIGHEST_GROUND = ("高冷地", "山岳部")
_ALL_THE_REST = re.compile("(?:その他|(?:上記|それ)以外)(?:の?地域)?")


@dataclass(frozen=True)
class StatedPlace:
    """The zone words, class notations and stations that the user says the place is in, and is not in.

    `around` is used when one kind refers to another. It holds the zones that the place is in for the
    referring kind. They are kept apart from `inside` because the other kind may mean less by the same word:
    its 海上 may leave out 東京湾.

    `denied` is the part of `outside` that the user answered no to. The rest of `outside` is what a replay
    inferred from a file's station. A replay may still compare that station's values with another station's
    threshold, with a warning.
    """

    inside: frozenset[str] = frozenset()
    outside: frozenset[str] = frozenset()
    around: frozenset[str] = frozenset()
    denied: frozenset[str] = frozenset()


def zone_words(edition: Edition) -> list[str]:
    """Returns the words that a user can give as `zones` for an area, in the table's order."""
    return words_in(edition.table.criteria)


def words_in(criteria: Sequence[Criterion]) -> list[str]:
    """Returns the zones that these criteria name, and the stations of their exceptions."""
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
    """Validates where the user says the place is. `statements` are answers such as 根室=no.

    Raises KijunError for a word that is not a zone, and for zones that exclude each other.
    """
    inside = {word for word, holds in statements.items() if holds}
    if words:
        inside.update(_zone(edition, word) for word in ([words] if isinstance(words, str) else words))
    classes = classes_throughout(edition.table.criteria) if len(inside) > 1 else {}
    for one, other in combinations(sorted(inside), 2):
        if _disjoint(spelled_out(_word(one), classes), spelled_out(_word(other), classes)):
            raise KijunError(why_refused("both-zones", one=one, other=other))
    outside = {word for word, holds in statements.items() if not holds}
    if both := inside & outside:
        raise KijunError(why_refused("in-and-out", zone=min(both)))
    return StatedPlace(frozenset(inside), frozenset(outside), denied=frozenset(outside))


def _zone(edition: Edition, written: str) -> str:
    """Returns the zone, class or station that the user's spelling stands for. Raises KijunError if none."""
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
        raise KijunError(
            why_refused(key, near, word=written[:50], area=edition.area.name, zones=", ".join(own))
        )
    return known[_spelling(written)]


def _spelling(zone: str) -> str:
    """A zone's word without what people type in different ways: spaces, a thousands comma, a range's sign.

    >>> _spelling("標高 600〜1,000ｍ")
    '標高600~1000m'
    """
    return re.sub(r"\s|(?<=\d),(?=\d{3})", "", folded(zone)).replace("〜", "~")


def positions(table: Sequence[Criterion], kind: str, place: StatedPlace) -> list[Position]:
    """Lists each set of one kind's zones that the place could be in. `table` has the rows of all kinds.

    With rows for 陸上 and 海上 and nothing stated, these are {陸上} and {海上}. The list is empty if the kind
    has too many zones to try every combination.
    """
    criteria = [row for row in table if row.kind == kind]
    words = words_in(criteria)
    if not words:
        return [frozenset()]
    # The rules below go by words alone, so each word is first replaced by one that shows its class.
    spell = partial(spelled_out, classes=_classes_for(kind, words, table))
    named = place.inside.intersection(words)
    stated = (place.inside - named) | place.around
    spelled_place = StatedPlace(
        inside=frozenset(map(spell, named)),
        outside=frozenset(map(spell, place.outside.intersection(words))),
        around=frozenset(spell(_kin(word, words, table)) for word in stated),
    )
    found = _positions([_respelled(row, spell) for row in criteria], spelled_place)
    return [frozenset(word for word in words if spell(word) in position) for position in found]


def _classes_for(kind: str, words: Sequence[str], table: Sequence[Criterion]) -> dict[str, str]:
    """Returns the classes that the table gives to a kind's `words`, and to other words that a user may state.

    Someone who says 瀬戸内側 and gives a depth of snow is probably ashore. So a kind that names no sea does
    not take that word for sea, which would answer that there is no criterion.
    """
    own = classes_in(kind, table)
    parts = {part for word in words for part in zone_parts(spelled_out(word, own))}
    names_a_sea = _word("sea") in map(_realm, parts)
    others = {
        word: found for word, found in classes_throughout(table).items() if names_a_sea or found != "sea"
    }
    return {**others, **own}


def _kin(stated: str, words: Sequence[str], table: Sequence[Criterion]) -> str:
    """Returns a kind's own word for a stated zone or class: 平地 and `lowland` both find 平野部.

    Two words are not kin if some kind of the table has both, since the office then tells them apart.
    """
    found = vocabulary.zone_class(stated)
    if stated in words or not (found and found.broader and stated in found.spellings):
        return _word(stated, words)
    own = _word(found.notation, words)
    if own in _HIGHEST_GROUND or not any(own in zone_parts(word) for word in words):
        return stated
    for kind in {row.kind for row in table}:
        if {stated, own} <= {*words_in([row for row in table if row.kind == kind])}:
            return stated
    return own


def _respelled(criterion: Criterion, spell: Callable[[str], str]) -> Criterion:
    """Returns a row in which the word for each zone has been replaced by `spell(word)`."""

    def threshold(leaf: Threshold) -> Threshold:
        return replace(leaf, zone=spell(leaf.zone), exceptions=tuple(map(threshold, leaf.exceptions)))

    def any_leaf(leaf: Condition) -> Condition:
        if isinstance(leaf, Threshold):
            return threshold(leaf)
        return replace(leaf, zone=spell(leaf.zone)) if isinstance(leaf, Qualitative) else leaf

    whole, in_part = criterion.condition, criterion.partial_condition
    return replace(
        criterion,
        zone=spell(criterion.zone),
        condition=map_leaves(whole, any_leaf) if whole else None,
        partial_condition=map_leaves(in_part, any_leaf) if in_part else None,
    )


def _positions(criteria: Sequence[Criterion], place: StatedPlace) -> list[Position]:
    """Does the work of `positions` for one kind's rows, going by the words of the zones alone."""
    words = words_in(criteria)
    if len(words) > MAX_ZONES:
        return []
    own = _own_words(criteria)
    rows = _row_zones(criteria)
    known = {*place.inside, *place.around}
    known = {word for word in known if word in words or is_zone(word)}
    splits = [split for split in _splits(criteria, rows, own) if _surely_in(split, known)]
    apart = _pairs_apart(criteria, rows, {*words, *known})
    # A table may take a part out of a zone: beside 東京湾, 海上 means the rest of the sea. So a place that is
    # known to be at sea is either in 海上 or in such a rival of it.
    rivals = {word: _with_rivals(word, own, rows) for word in words if word not in place.outside}
    hosts = _hosts(criteria)

    def fits(position: Position) -> bool:
        facts = position | known
        if any(pair <= position or (pair <= facts and _disjoint(*pair)) for pair in apart):
            return False  # It has two zones that exclude each other.
        if not all(position & split for split in splits):
            return False  # The place must be in one of the zones that the area is divided into.
        if not all(position & rivals[word] for word in rivals if _implied(word, facts)):
            return False  # It lacks a zone that the place is known to lie within.
        # A place is at one station at most, and a station is in a zone whose threshold it replaces.
        stations = position & hosts.keys()
        return len(stations) <= 1 and all(hosts[station] & {"", *position} for station in stations)

    required = place.inside.intersection(words)
    free = [word for word in rivals if word not in required]
    candidates = (required.union(more) for size in range(len(free) + 1) for more in combinations(free, size))
    return list(filter(fits, candidates))


def _row_zones(criteria: Sequence[Criterion]) -> set[str]:
    """Returns the zones that a kind's rows divide the area into. A lone or unzoned row divides nothing."""
    zones = {criterion.zone for criterion in criteria}
    if len(zones) > 1 and "" not in zones:
        return zones
    return set()


def _splits(criteria: Sequence[Criterion], rows: set[str], own: set[str]) -> list[set[str]]:
    """Returns each set of zones that divides the area: that of the rows, and that within the cells."""
    splits = []
    if rows:
        splits.append(rows)
    if _leaves_nothing_out(own) and not _may_hide_a_zone(criteria):
        splits.append(own)
    return splits


def _pairs_apart(criteria: Sequence[Criterion], rows: set[str], words: set[str]) -> set[frozenset[str]]:
    """Returns the pairs of zones that no place is in at once, by the table's layout or by their words."""
    apart = {frozenset(pair) for pair in combinations(rows, 2)}
    apart.update(_remainders_apart(criteria))
    apart.update(frozenset(pair) for pair in combinations(words, 2) if _disjoint(*pair))
    return apart


def _with_rivals(word: str, own: set[str], rows: set[str]) -> set[str]:
    """Returns `word` and the zones that the table may have taken out of it."""
    if word not in own:
        return {word}
    return {word, *(other for other in own if _is_rival(other, word, rows))}


def _word(stated: str, words: Sequence[str] = ()) -> str:
    """Returns JMA's word for a zone class. `upland` becomes 山沿い if the criteria call it that."""
    found = vocabulary.zone_classes().get(stated)
    if found is None:
        return stated
    own = (part for word in words for part in zone_parts(word) if part in found.spellings and found.broader)
    return next(own, found.label["ja"])


def _implied(word: str, facts: Iterable[str]) -> bool:
    return any(lies_within(fact, word) for fact in facts)


def _is_rival(other: str, word: str, rows: set[str]) -> bool:
    """Says whether a table may have taken the zone `other` out of the zone `word`.

    A word of no known class, such as 北部, could mean any ground or water, so it always may have been.
    """
    found = vocabulary.zone_class(other)
    alike = found is None or found is vocabulary.zone_class(word)
    return alike or lies_within(other, word) or {other, word} <= rows


def _own_words(criteria: Sequence[Criterion]) -> set[str]:
    """Returns the zones that have a criterion of their own, leaving out those that only have an exception."""
    trees = filter(None, map(tree_of, criteria))
    found = {
        leaf.zone for tree in trees for leaf in leaves(tree) if isinstance(leaf, Threshold | Qualitative)
    }
    return {*found, *(criterion.zone for criterion in criteria)} - {""}


def _may_hide_a_zone(criteria: Sequence[Criterion]) -> bool:
    """Says whether some text was not read, and so may name a zone that we do not know of."""
    unread = any(row.status is Status.TEXT_ONLY and not row.zone for row in criteria)
    return unread or any(isinstance(node, Unread) for node in nodes_of(criteria))


def _realms() -> list[str]:
    """Returns the broadest zone classes, which we call realms: 陸上, 海上 and the lakes."""
    return [each.label["ja"] for each in vocabulary.zone_classes().values() if not each.broader]


def _realm(word: str) -> str:
    """Returns the realm that a zone lies in, or an empty string if its word does not tell."""
    return next((realm for realm in _realms() if lies_within(word, realm)), "")


def _disjoint(one: str, other: str) -> bool:
    realms = {_realm(one), _realm(other)} - {""}
    return are_disjoint(one, other) or len(realms) > 1


def _filled(words: Iterable[str]) -> set[str]:
    """Returns the realms that these zones cover by their words alone, as 平地 and 山地 cover 陸上."""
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
    """Says whether the zones named within cells divide the whole area, as rows do.

    平地 with 山地 does. 沿岸部 alone does not, because it only picks out a part.
    """
    parts = {part for word in words for part in zone_parts(word)}
    if _word("land") in parts:
        return any(_realm(part) == _word("sea") for part in parts)
    return len(parts) > 1 and (_word("land") in _filled(parts) or any(map(_is_the_rest, parts)))


def _is_the_rest(word: str) -> bool:
    return is_remainder(word) and word.startswith(("その他", "上記以外", "それ以外"))


def _surely_in(split: set[str], known: set[str]) -> bool:
    """Says whether a place in the `known` zones must be in one of the zones of `split`.

    A table that lists bays is taken to list all of its sea. Land is different: 平地 and 盆地 may leave out
    the hills, so the land counts as covered only where the words show it.
    """
    filled = _filled(split)
    mentioned = {_realm(part) for word in split for part in zone_parts(word)} - {""}
    realms = ({_realm(word)} if _realm(word) else {_word("land"), _word("sea")} for word in known)
    # If nothing is known, the first test holds: the place is taken to be one that the table's zones cover.
    return known <= mentioned - {_word("land")} or any(each <= filled for each in realms)


def _remainders_apart(criteria: Sequence[Criterion]) -> Iterator[frozenset[str]]:
    """Yields the pairs of a remainder (その他) and a zone that it excludes.

    A remainder excludes a zone only if that zone is in every list of values that has the remainder.
    """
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
    """Maps each station that has an exception to the zones of the thresholds that it replaces."""
    hosts: dict[str, set[str]] = {}
    for criterion in criteria:
        for node in nodes_of([criterion]):
            if isinstance(node, Threshold):
                for exception in node.exceptions:
                    for station in exception_words(node, exception)[1]:
                        hosts.setdefault(station, set()).add(node.zone or criterion.zone)
    return hosts
