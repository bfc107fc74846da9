"""What a build learns of each file and area. The next build reuses it, so it is plain JSON."""

from dataclasses import dataclass
from typing import NamedTuple


class Unread(NamedTuple):
    """A TextOnly cell."""

    file: str
    line: int
    kind: str
    text: str
    problem: str


@dataclass(frozen=True)
class FileRecord:
    """`sizes` has the key of each area that the file speaks of, with a measure of how much it says."""

    is_annex: bool
    sizes: dict[str, int]
    warnings: list[str]
    conflicts: list[str]


@dataclass(frozen=True)
class AreaRecord:
    """`inputs` is a digest of the files that the area was made from, and `places` is N-Triples.

    `statuses` counts the criteria of all editions. `criteria` and `triples` count the default graph's.
    """

    inputs: str
    heading: str
    provisional_file: str
    dates: list[str]
    statuses: dict[str, int]
    unread: list[Unread]
    loose_notes: list[str]
    criteria: int
    triples: int
    quads: int
    places: str
    cells: list[str]
    turtle_sha256: str
