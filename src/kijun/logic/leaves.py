"""Each threshold of a tree, with all that its ancestors say about it."""

from collections.abc import Iterator
from dataclasses import dataclass

from kijun.model.conditions import AllOf, Condition, Persistence, Season, Threshold, below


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
