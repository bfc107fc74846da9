"""Each threshold with all that its tree and table say about it, and each criterion across editions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kijun import vocabulary
from kijun.model.areas import name_digest
from kijun.model.conditions import AllOf, Condition, Persistence, Season, Threshold, below, thresholds
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, nodes_of
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.zones import is_remainder, zone_parts


@dataclass(frozen=True)
class Leaf:
    """`path` runs from the root down to the threshold. An exception lies below the threshold it replaces."""

    threshold: Threshold
    path: tuple[Condition, ...]

    @property
    def seasons(self) -> tuple[Season, ...]:
        """Seasons within seasons narrow each other, so these are the innermost."""
        return next((node.seasons for node in reversed(self.path) if node.seasons), ())

    @property
    def persistence(self) -> tuple[Persistence, ...]:
        return tuple(node.persistence for node in self.path if node.persistence)

    @property
    def is_exception(self) -> bool:
        return any(isinstance(node, Threshold) for node in self.path[:-1])

    @property
    def sufficient_alone(self) -> bool:
        """Whether reaching the value once, in its season and zone, meets the criterion."""
        nested = sum(bool(node.seasons) for node in self.path) > 1
        return not (nested or self.persistence or any(isinstance(node, AllOf) for node in self.path))


def leaves_in_context(node: Condition, above: tuple[Condition, ...] = ()) -> Iterator[Leaf]:
    """In reading order, exceptions included."""
    if isinstance(node, Threshold):
        yield Leaf(node, (*above, node))
    for child in below(node):
        yield from leaves_in_context(child, (*above, node))


def applies_in(leaf: Leaf, criterion: Criterion, criteria: Sequence[Criterion]) -> tuple[str, ...]:
    """The notations of the zone classes for which a leaf is its area's general value, given the table's rows.

    No zone stands for the phenomenon's usual ones. A part of a class (東京湾) has the class unless another
    zone is all of it (海上), or all the rest of it (その他の海上).
    """
    if leaf.is_exception:
        return ()
    own = leaf.threshold
    replaced = frozenset(each.zone for each in own.exceptions if not each.stations)
    others = {row.zone for row in criteria if row.kind == criterion.kind} if own.zone else set()
    for row in criteria if own.zone else ():
        if row.kind == criterion.kind and row.condition:
            others |= {each.zone for each in thresholds(row.condition) if each.quantity == own.quantity}
    return _general_for(criterion.kind, own.zone, frozenset(others - {own.zone}), replaced)


@lru_cache(maxsize=4096)
def _general_for(kind: str, zone: str, others: frozenset[str], replaced: frozenset[str]) -> tuple[str, ...]:
    phenomenon = vocabulary.kinds()[kind].phenomenon.node
    usual = [vocabulary.notation(each) for each in vocabulary.index().nodes(phenomenon, KIJUN.usualZone)]
    taken = _classes(others, whole=True)
    named = _classes([zone])
    if not zone:
        found = set(usual)
    elif is_remainder(zone) and not named:
        left_out = {each for each in usual if any(word in zone for word in _words_for_all_of(each))}
        found = _without(usual, taken | left_out) - _above(_classes(others))
    else:
        found = _classes([zone], whole=True) | (named - taken)
        found |= {each for each in usual if _above([each]) & found} - _classes(others)
    found = _without(found, _classes(replaced, whole=True))
    return tuple(each for each in vocabulary.zone_classes() if each in found)


def _classes(zones: Iterable[str], *, whole: bool = False) -> set[str]:
    """With `whole`, only the classes of which a zone is all, or all that other zones leave."""
    parts = ((part, vocabulary.zone_class(part)) for zone in zones for part in zone_parts(zone))
    return {
        found.notation
        for part, found in parts
        if found and (not whole or part in _words_for_all_of(found.notation) or is_remainder(part))
    }


def _words_for_all_of(notation: str) -> tuple[str, ...]:
    """平野部 is all of the lowland, but 外海 is not all of the sea."""
    found = vocabulary.zone_classes()[notation]
    return found.spellings if found.broader else (found.label["ja"],)


def _without(classes: Iterable[str], gone: set[str]) -> set[str]:
    return {each for each in classes if not {each, *_above([each])} & gone}


def _above(classes: Iterable[str]) -> set[str]:
    return {vocabulary.zone_classes()[each].broader for each in classes}


def series_keys(criteria: Sequence[Criterion]) -> list[str]:
    """For each of a table's criteria, a name that holds in every edition and in any order of rows.

    It stands for the kind, basis and zone, and for the seasons too where rows differ in nothing else.
    """
    rows = [(each.kind, fold(each.basis), fold(each.zone)) for each in criteria]
    counts = Counter(rows)
    return [
        f"{each.kind}-{name_digest(*row, *(_season_names(each) if counts[row] > 1 else ()))}"
        for each, row in zip(criteria, rows, strict=True)
    ]


def _season_names(criterion: Criterion) -> list[str]:
    seasons = (season for node in nodes_of([criterion]) for season in node.seasons)
    return sorted({vocabulary.season_name(each.name) or f"{each.start}{each.end}" for each in seasons})
