"""Finds the thresholds of one cell that set the same quantity at different stations.

`check` and a criterion's cases both use this, so they agree on when a station must be known.
"""

from collections.abc import Sequence
from itertools import permutations

from kijun.model.conditions import Condition, thresholds


def rival_stations(operands: Sequence[Condition]) -> list[frozenset[str]]:
    """For each operand, returns its stations if another operand sets the same quantity at other stations.

    In 「銚子で-3℃以下、千葉で-5℃以下」 the one name `min-temperature` stands for two measurements, and a
    given value is only one of them. We call such stations rivals. An operand with no rival gets an empty set.
    """
    measured: dict[tuple[int, tuple[str, int | None], str], set[str]] = {}
    for index, operand in enumerate(operands):
        for limit in thresholds(operand):
            if limit.stations:
                key = (index, (limit.quantity, limit.window_hours), limit.zone)
                measured.setdefault(key, set()).update(limit.stations)
    found = [frozenset[str]() for _ in operands]
    for (key, own), (other_key, theirs) in permutations(measured.items(), 2):
        (one, name, zone), (other, other_name, other_zone) = key, other_key
        if one == other or name != other_name or own == theirs:
            continue
        if _both_differ(zone, other_zone) or _both_differ(operands[one].seasons, operands[other].seasons):
            continue  # They apply in different places or at different times, so they never compete.
        found[one] |= own
    return found


def _both_differ(one: object, other: object) -> bool:
    """Says whether both are given and they differ. No zone, or no season, overlaps with any other."""
    return bool(one and other and one != other)
