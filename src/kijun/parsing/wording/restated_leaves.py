"""Lists the leaves of a restatement's tree, each with all that the tree says of it.

A leaf's season may be on a node far above it, and an exception has the zone of its rule. Here these are
gathered under the same aspects and keys as a claim of the original has (claims.py), ready to be compared.
"""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from kijun import vocabulary
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    KindReference,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    below,
    canonical,
)
from kijun.parsing.wording.claims import (
    CLAUSES,
    OTHER_UNITS,
    PHRASE,
    Aspect,
    Claim,
    season_key,
    station_key,
    unit_fits,
)
from kijun.parsing.wording.lowering import zone_of
from kijun.parsing.wording.quantities import RISES
from kijun.parsing.wording.quotations import (
    QuotedProviso,
    as_published,
)

_PLAIN_QUANTITIES = {rise: plain for plain, rise in RISES.items()} | {"warming-rate": "temperature"}


@dataclass(frozen=True, eq=False)
class RestatedLeaf:
    """A leaf or an exception. `path` has each node above it, with the number of the branch taken."""

    node: Condition
    path: tuple[tuple[Condition, int], ...]
    has: Mapping[Aspect, Collection[Hashable]]

    def __str__(self) -> str:
        node = self.node
        if isinstance(node, Threshold):
            return f"{canonical(node.value)}{vocabulary.quantities()[node.quantity].symbol}"
        return node.phrase if isinstance(node, Qualitative) else "…の条件下"

    @property
    def is_exception(self) -> bool:
        return bool(self.path) and isinstance(self.path[-1][0], Threshold)

    def meets(self, other: "RestatedLeaf") -> type[Condition]:
        """The sort of node at which the ways to two leaves part. For an exception it is Threshold."""
        for (node, branch), (_, theirs) in zip(self.path, other.path, strict=False):
            if branch != theirs:
                return type(node)
        return Threshold

    def is_elsewhere_than(self, other: "RestatedLeaf") -> bool:
        """Whether the two are for different places or seasons, and so are alternatives without any 又は."""
        if self.has[Aspect.SEASON] != other.has[Aspect.SEASON]:
            return True
        places = [{*each.has[Aspect.ZONE], *each.has[Aspect.STATION]} for each in (self, other)]
        return bool(places[0] - places[1] and places[1] - places[0])


def restated_leaves(
    node: Condition, provisos: Sequence[QuotedProviso], path: tuple[tuple[Condition, int], ...] = ()
) -> Iterator[RestatedLeaf]:
    if not isinstance(node, AllOf | AnyOf):
        yield RestatedLeaf(node, path, _aspects(node, [above for above, _ in path], provisos))
    for branch, child in enumerate(below(node)):
        yield from restated_leaves(child, provisos, (*path, (node, branch)))


def _aspects(
    leaf: Condition, above: Sequence[Condition], provisos: Sequence[QuotedProviso]
) -> dict[Aspect, set[Hashable]]:
    """What a tree says of one leaf, in the keys that claims have."""
    has: dict[Aspect, set[Hashable]] = {aspect: set() for aspect in Aspect}
    for node in (*above, leaf):
        has[Aspect.SEASON].update(key for season in node.seasons for key in _season_keys(season))
        has[Aspect.DURATION].update(_duration_keys(node.persistence))
    has[Aspect.ZONE].update(filter(None, map(zone_of, (*above, leaf))))
    if not isinstance(leaf, Threshold):
        return has
    plain = leaf.quantity.removesuffix("-anomaly")
    has[Aspect.QUANTITY] = {leaf.quantity, plain, _PLAIN_QUANTITIES.get(plain, plain)}
    has[Aspect.COMPARATOR] = {leaf.comparator}
    has[Aspect.NORMAL] = {plain != leaf.quantity}
    has[Aspect.ROUGHLY] = {leaf.approximate}
    has[Aspect.WINDOW].update({24 if plain in vocabulary.previous_days() else leaf.window_hours} - {None})
    has[Aspect.STATION] = set(map(station_key, leaf.stations))
    if above and isinstance(above[-1], Threshold):
        has[Aspect.PROVISO] = {each.phrase for each in provisos if each.qualifies(leaf)}
    return has


def _season_keys(season: Season) -> Iterator[Hashable]:
    if season.name:
        yield season_key(season.name)
    if season.start:
        yield from (("from", season.start), ("in", season.start))
    if season.end:
        yield "to", season.end


def _duration_keys(lasting: Persistence | None) -> Iterator[Hashable]:
    if lasting:
        yield from ("lasts", lasting.vague_word)
        yield "first", lasting.hours or 24 * (lasting.days or 0)
        yield "further", 24 * (lasting.further_days or 0)


def is_about(claim: Claim, leaf: Condition) -> bool:
    """Whether a leaf has the claim's own number, clause or kind, whatever else it says."""
    token = claim.token
    if isinstance(leaf, KindReference):
        return token.type == "KIND" and token.value.code in leaf.kinds
    if isinstance(leaf, Qualitative):
        if token.type == PHRASE:
            return leaf.phrase == as_published(token.text)
        return token.type in CLAUSES and leaf.phrase == token.value.phrase
    if not isinstance(leaf, Threshold):
        return False
    if token.type == "WARMING":
        return leaf.quantity == "warming-rate" and leaf.value == token.value
    symbol = vocabulary.quantities()[leaf.quantity].symbol
    if not claim.amount or not unit_fits(symbol, claim.amount.unit):
        return False
    number = claim.amount.number * Decimal(OTHER_UNITS.get((symbol, claim.amount.unit), 1))
    is_unsigned = claim.may_be_negative or leaf.quantity.endswith("-anomaly")
    return bool({number, -number if is_unsigned else number} & {leaf.value, leaf.vague_to})
