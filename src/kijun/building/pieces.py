"""A file that is written in pieces, so that a rebuild can copy those that have not changed.

The dump's pieces are gzip members (RFC 1952, section 2.2), and no quad is in two of them.
"""

import gzip
import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

# The last of zlib's fast levels: 4 takes twice as long, for 3% less.
_LEVEL = 3


class Piece(NamedTuple):
    """`identity` is a digest of what the piece was made from."""

    identity: str
    start: int
    length: int


class Pieces(NamedTuple):
    path: Path
    sha256: str
    by_name: dict[str, Piece]

    def has(self, name: str, identity: str) -> bool:
        return name in self.by_name and self.by_name[name].identity == identity

    def read(self, name: str) -> bytes:
        piece = self.by_name[name]
        with self.path.open("rb") as stream:
            stream.seek(piece.start)
            return stream.read(piece.length)


def compressed(data: bytes) -> bytes:
    packed = gzip.compress(data, _LEVEL, mtime=0)
    # Byte 9 names the operating system, which would make the dump differ between machines.
    return packed[:9] + b"\xff" + packed[10:]


def write_pieces(path: Path, pieces: Iterable[tuple[str, str, bytes]]) -> Pieces:
    """Writes each (name, identity, bytes) in turn."""
    index = {}
    checksum = hashlib.sha256()
    with path.open("wb") as stream:
        for name, identity, data in pieces:
            index[name] = Piece(identity, stream.tell(), len(data))
            stream.write(data)
            checksum.update(data)
    return Pieces(path, checksum.hexdigest(), index)
