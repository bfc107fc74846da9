"""Chooses the rivers (別紙3) and the tide levels that go with each edition of an area.

These files often state no date, so they cannot be matched to tables by date alone, as other annexes are.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import TypeVar

from kijun.errors import BuildError
from kijun.model.waters import Rivers, Tides, Waters

_Part = TypeVar("_Part", Rivers, Tides)


def waters_until(contents: Sequence[tuple[Path, object]], until: date) -> Waters:
    """The rivers and tide levels of the edition that was replaced on `until` (`date.max` for the latest).

    A file with no date goes with the latest edition only. Raises BuildError if two files disagree.
    """
    return Waters(_newest(contents, Rivers, until), _newest(contents, Tides, until))


def _newest(contents: Sequence[tuple[Path, object]], kind: type[_Part], until: date) -> _Part | None:
    parts = [(path, part) for path, part in contents if isinstance(part, kind)]
    days = [day for _, part in parts if (day := part.as_of or date.max) < until]
    newest = max(days, default=date.min)
    rivals = [(path, part) for path, part in parts if part.as_of == newest]
    if until == date.max:
        rivals += [(path, part) for path, part in parts if not part.as_of]
    if not rivals:
        return None
    # If all were fetched from JMA, they do not conflict: the one that was fetched last is current.
    if all(part.source.retrieved for _, part in rivals):
        return max((part for _, part in rivals), key=lambda part: part.source.retrieved)
    other, first = rivals[0]
    what = "rivers" if kind is Rivers else "tide levels"
    for path, part in rivals:
        if part.rows != first.rows:
            raise BuildError([f"{path}: gives an area other {what} than {other} does. Keep one of them"])
    return first
