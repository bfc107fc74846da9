"""Gives each threshold together with what the rest of its tree and table say about it.

A threshold alone can mislead: -4℃ may hold only in winter, only for three days, or only with another
condition. `leaves_in_context` keeps that context. `applies_in` says which zone classes a threshold stands
for, so that areas can be compared. `series_keys` names each row so that it can be followed across editions.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from kijun import vocabulary
from kijun.logic.zone_evidence import TableClasses, classes_in, spelled_out
from kijun.model.areas import name_digest
from kijun.model.conditions import AllOf, Condition, Persistence, Season, Threshold, below, thresholds
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, nodes_of
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.zones import is_remainder, zone_parts


@dataclass(frozen=True)
class Leaf:
    """A threshold, and the `path` of nodes from the root of its tree down to it.

    The path of an exception runs through the threshold that it replaces.
    """

    threshold: Threshold
    path: tuple[Condition, ...]

    @property
    def seasons(self) -> tuple[Season, ...]:
        """The innermost seasons on the path, since a season within another narrows it."""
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
    """Yields every threshold of a tree in reading order, exceptions included."""
    if isinstance(node, Threshold):
        yield Leaf(node, (*above, node))
    for child in below(node):
        yield from leaves_in_context(child, (*above, node))


def applies_in(
    leaf: Leaf, criterion: Criterion, criteria: Sequence[Criterion], classes: TableClasses | None = None
) -> tuple[str, ...]:
    """Returns the zone classes, such as `land` and `sea`, for which a leaf is the area's general value.

    `criteria` are all the rows of the table. A threshold with no zone stands for the classes that are usual
    for its phenomenon: a wave height is for the sea. A zone that is only part of a class (東京湾) stands for
    the class, unless another zone is all of it (海上) or all the rest of it (その他の海上).

    A caller that has the rows of only one kind passes the `classes` that the whole table gives its zones.
    """
    if leaf.is_exception:
        return ()
    own = leaf.threshold
    replaced = frozenset(each.zone for each in own.exceptions if not each.stations)
    others: set[str] = set()
    if own.zone:
        for row in criteria:
            if row.kind != criterion.kind:
                continue
            others.add(row.zone)
            if row.condition:
                others |= {each.zone for each in thresholds(row.condition) if each.quantity == own.quantity}
    if classes is None:
        classes = classes_in(criterion.kind, criteria) if own.zone else {}
    rivals = frozenset(spelled_out(zone, classes) for zone in others - {own.zone})
    return _general_for(criterion.kind, spelled_out(own.zone, classes), rivals, replaced)


@lru_cache(maxsize=4096)
def _general_for(kind: str, zone: str, others: frozenset[str], replaced: frozenset[str]) -> tuple[str, ...]:
    """Does the work of `applies_in`.

    `others` are the other zones that have a value,
    and `replaced` are the zones of this threshold's exceptions.
    """
    phenomenon = vocabulary.kinds()[kind].phenomenon.node
    usual = [vocabulary.notation(each) for each in vocabulary.index().nodes(phenomenon, KIJUN.usualZone)]
    taken = _classes(others, whole=True)
    named = _classes([zone])
    if not zone:
        found = set(usual)
    elif is_remainder(zone) and not named:
        # A remainder of no class (その他の地域) stands for the usual classes that the other zones leave.
        left_out = {each for each in usual if any(word in zone for word in _words_for_all_of(each))}
        found = _without(usual, taken | left_out) - _broader(_classes(others))
    else:
        found = _classes([zone], whole=True) | (named - taken)
        # 陸上 also stands for a usual class within it, such as the lowland, unless that has its own value.
        found |= {each for each in usual if _broader([each]) & found} - _classes(others)
    found = _without(found, _classes(replaced, whole=True))
    return tuple(each for each in vocabulary.zone_classes() if each in found)


def _classes(zones: Iterable[str], *, whole: bool = False) -> set[str]:
    """Returns the classes of these zones.

    With `whole`, a class counts only if a zone is all of it, or is all that the other zones leave of it.
    """
    parts = ((part, vocabulary.zone_class(part)) for zone in zones for part in zone_parts(zone))
    return {
        found.notation
        for part, found in parts
        if found and (not whole or part in _words_for_all_of(found.notation) or is_remainder(part))
    }


def _words_for_all_of(notation: str) -> tuple[str, ...]:
    """Returns the words that mean a whole class. 平野部 is all the lowland, but 外海 is not all the sea."""
    found = vocabulary.zone_classes()[notation]
    return found.spellings if found.broader else (found.label["ja"],)


def _without(classes: Iterable[str], gone: set[str]) -> set[str]:
    """Returns the classes that are not in `gone` and do not lie within a class that is."""
    return {each for each in classes if not {each, *_broader([each])} & gone}


def _broader(classes: Iterable[str]) -> set[str]:
    return {vocabulary.zone_classes()[each].broader for each in classes}


def series_keys(criteria: Sequence[Criterion]) -> list[str]:
    """Returns a key for each criterion, which stays the same in every edition and in any order of rows.

    The key is made from the kind, the basis and the zone. If several rows share all three, their seasons are
    used too.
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
