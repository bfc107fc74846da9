"""What a build learns of each file and area, and leaves for the next as JSON.

Whatever has changed since, or is damaged, is simply made again.
"""

import hashlib
import json
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from kijun.building.inputs import digest
from kijun.building.pieces import Piece, Pieces
from kijun.dataset.manifest import AREAS, DUMP, STORE
from kijun.folders import file_sha256
from kijun.readers.reference import REFERENCE_FILES
from kijun.resources import program_fingerprint

_CACHE = Path(STORE, "kijun-cache.jsonl")
_LIBRARIES = ("lark", "lxml", "openpyxl", "pdfminer.six", "pdfplumber", "pyoxigraph", "pyshacl", "pyshifty")


class UnreadCell(NamedTuple):
    """A TextOnly cell. `wording` is a digest that it shares with the cells that say the same."""

    file: str
    line: int
    kind: str
    text: str
    problem: str
    footnotes: str
    wording: str


class Claim(NamedTuple):
    """What a file's newest table of an area is known by, and what any table that it may replace is."""

    as_of: str
    has_code: bool
    aliases: list[str]
    replaces: list[str]


@dataclass(frozen=True)
class FileRecord:
    """`sizes` has the key of each area that the file speaks of, with a measure of how much it says.

    Only a file of tables has each area's name and claim, and the wordings of its TextOnly cells.
    Only a 別紙1-2 has a `runoff_scale`, which is the value of a RunoffScale.
    """

    sizes: dict[str, int]
    warnings: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    wordings: dict[str, list[str]] = field(default_factory=dict)
    claims: dict[str, Claim] = field(default_factory=dict)
    runoff_scale: str = ""


@dataclass(frozen=True)
class Shortfalls:
    """What an area's tables are published with less than their full meaning. The lists have a line each."""

    heading: str
    provisional_file: str
    unread: list[UnreadCell]
    notes: list[str]
    unread_rows: list[str]
    loose_notes: list[str]


@dataclass(frozen=True)
class AreaRecord(Shortfalls):
    """`inputs` is a digest of all that the area was made from. `places` is N-Triples, `feature` GeoJSON.

    `statuses` counts the criteria of all editions. `criteria` and `triples` count the default graph's.
    """

    inputs: str
    dates: list[str]
    statuses: dict[str, int]
    restated: int
    criteria: int
    triples: int
    quads: int
    places: str
    feature: str
    cells: list[str]
    missing_annexes: list[str]
    turtle_sha256: str


def salt(base: str, reference: Path | None, runoff_scale: int | None = None) -> str:
    """A digest of all that decides a build's result, other than its input files."""
    files = []
    if reference:
        folder = reference if reference.is_dir() else reference.parent
        files = [path for path in (reference, *(folder / name for name in REFERENCE_FILES)) if path.is_file()]
    settings = (base, str(runoff_scale))
    return digest(program_fingerprint(), *settings, *map(version, _LIBRARIES), *map(file_sha256, files))


@dataclass(frozen=True)
class Cache:
    """`pieces` are by file name, and `store` lists the store's files as they were written."""

    folder: Path
    pieces: dict[str, Pieces] = field(default_factory=dict)
    files: dict[str, FileRecord] = field(default_factory=dict)
    areas: dict[str, AreaRecord] = field(default_factory=dict)
    store: dict[str, list[int]] = field(default_factory=dict)

    @property
    def dump(self) -> Pieces:
        return self.pieces.get(DUMP) or Pieces(self.folder / DUMP, "", {})

    def area(self, key: str, inputs: str) -> AreaRecord | None:
        """The area's record, if it was made from these inputs and its Turtle is untouched."""
        record = self.areas.get(key)
        turtle = self.folder / AREAS / f"{key}.ttl"
        usable = record and record.inputs == inputs and turtle.is_file()
        return record if record and usable and file_sha256(turtle) == record.turtle_sha256 else None

    def write(self, salt: str) -> None:
        document = {
            "pieces": {name: pieces[1:] for name, pieces in self.pieces.items()},
            "files": {identity: vars(record) for identity, record in self.files.items()},
            "areas": {key: vars(record) for key, record in self.areas.items()},
            "store": self.store,
        }
        body = json.dumps(document, ensure_ascii=False).encode()
        (self.folder / _CACHE).write_bytes(_seal(salt, body) + body)


def read_cache(folder: Path, salt: str) -> Cache:
    """An empty one, unless this program built the folder with the same salt and it is whole."""
    try:
        seal, body = (folder / _CACHE).read_bytes().split(b"\n", 1)
        if seal + b"\n" == _seal(salt, body):
            document = json.loads(body)
            return Cache(
                folder,
                {name: _pieces(folder / name, *index) for name, index in document["pieces"].items()},
                {identity: _file_record(record) for identity, record in document["files"].items()},
                {
                    key: AreaRecord(**{**record, "unread": [UnreadCell(*cell) for cell in record["unread"]]})
                    for key, record in document["areas"].items()
                },
                document["store"],
            )
    except (OSError, ValueError):
        pass
    return Cache(folder)


def _file_record(fields: dict[str, Any]) -> FileRecord:
    return FileRecord(**{**fields, "claims": {key: Claim(*each) for key, each in fields["claims"].items()}})


def _seal(salt: str, body: bytes) -> bytes:
    return f'"{hashlib.sha256(salt.encode() + body).hexdigest()}"\n'.encode()


def _pieces(path: Path, sha256: str, index: dict[str, tuple[str, int, int]]) -> Pieces:
    if file_sha256(path) != sha256:
        raise ValueError(f"{path} has changed")
    return Pieces(path, sha256, {name: Piece(*piece) for name, piece in index.items()})
