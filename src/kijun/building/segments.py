"""A file that is written in named segments, so that a rebuild can copy those that have not changed.

Each area is one segment of the dump and of each CSV file. The cache records where each segment starts and
what it was made from. A segment of the dump is a whole gzip member, since gzip members that are joined
end to end are a valid gzip file (RFC 1952, section 2.2). No quad is in two segments, so the store can be
updated by removing one segment's quads and adding another's.
"""

import gzip
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

# This is the highest of zlib's fast levels. Level 4 takes twice as long, and saves only 3% of the size.
_LEVEL = 3


class Segment(NamedTuple):
    """Where a segment lies in its file, in bytes. `identity` is a digest of what it was made from."""

    identity: str
    start: int
    length: int


class SegmentedFile(NamedTuple):
    """A file that `write_segments` wrote, with its checksum and the place of each segment."""

    path: Path
    sha256: str
    by_name: dict[str, Segment]

    def has(self, name: str, identity: str) -> bool:
        """Whether the file has a segment of this name that was made from the same inputs."""
        return name in self.by_name and self.by_name[name].identity == identity

    def read(self, name: str) -> bytes:
        segment = self.by_name[name]
        with self.path.open("rb") as stream:
            stream.seek(segment.start)
            return stream.read(segment.length)


def compressed(data: bytes) -> bytes:
    """One gzip member, which records neither the time nor the machine."""
    packed = gzip.compress(data, _LEVEL, mtime=0)
    # Byte 9 names the operating system, which would make the dump differ between machines.
    return packed[:9] + b"\xff" + packed[10:]


def write_segments(path: Path, segments: Iterable[tuple[str, str, bytes]]) -> SegmentedFile:
    """Writes a file from segments, each given as its name, its identity and its bytes."""
    index = {}
    checksum = hashlib.sha256()
    with path.open("wb") as stream:
        for name, identity, data in segments:
            index[name] = Segment(identity, stream.tell(), len(data))
            stream.write(data)
            checksum.update(data)
    return SegmentedFile(path, checksum.hexdigest(), index)
