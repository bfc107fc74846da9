"""Keeps a record of each file and area, so that the next build can skip what is unchanged.

They are saved as JSON in the dataset's store/ folder. The first line is a checksum of the JSON and of the
build's settings. If a setting has changed or anything is damaged, the cache is ignored and all is made
again, so the cache can make a build faster but never different.
"""

import hashlib
import json
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any, NamedTuple

from kijun.building.inputs import digest
from kijun.building.read_cells import CellReading, ReadTable, packed, unpacked
from kijun.building.segments import Segment, SegmentedFile
from kijun.building.wordings import Wording
from kijun.dataset.manifest import AREAS, DUMP, STORE
from kijun.folders import file_sha256
from kijun.readers.reference import REFERENCE_FILES
from kijun.resources import program_fingerprint

_CACHE = Path(STORE, "kijun-cache.jsonl")
# A new version of any of these may change what a build writes.
_LIBRARIES = (
    "lark",
    "lxml",
    "openpyxl",
    "pdfminer.six",
    "pdfplumber",
    "pyoxigraph",
    "pyshacl",
    "pyshifty",
    "rdflib",
    "xlsxwriter",
)


class UnreadCell(NamedTuple):
    """A cell that is published as TextOnly. `kind` is a code, and `basis` and `zone` head its row."""

    file: str
    line: int
    kind: str
    text: str
    problem: str
    footnotes: str
    basis: str
    zone: str

    @property
    def wording(self) -> Wording:
        return Wording(self.kind, self.text, self.footnotes)


class AreaAliases(NamedTuple):
    """The names and codes under which a file's newest table of an area might also be filed.

    A misspelt heading makes an area of its own. If this table's `replaces` shares an entry with another
    table's `aliases`, the two may be for one town, and this one may be the newer edition.
    """

    as_of: str
    has_code: bool
    aliases: list[str]
    replaces: list[str]


@dataclass(frozen=True)
class FileRecord:
    """What the first pass learned of one file. Each dict is by area key.

    `sizes` lists the areas that the file speaks of, with an estimate of the work that each takes. Only
    a file of tables has `names`, `aliases`, and the `wordings` that a person can decide on. Only a 別紙1-2
    has a `runoff_scale`, which is the value of a RunoffScale.
    """

    sizes: dict[str, int]
    warnings: list[str] = field(default_factory=list)
    conflicts: list[str] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    wordings: dict[str, list[Wording]] = field(default_factory=dict)
    aliases: dict[str, AreaAliases] = field(default_factory=dict)
    runoff_scale: str = ""


@dataclass(frozen=True)
class Shortfalls:
    """The parts of an area's tables that could not be fully read: unread cells, rows and notes.

    `notes`, `unread_rows` and `loose_notes` hold lines for the report. A loose note is a footnote that no
    row refers to. `provisional_file` names the table's file if its area is not in the register. `passages`
    has the text and kinds of each note or unread row that a person could scope. Those that a person has
    scoped are only in `scoped_passages`.
    """

    heading: str
    provisional_file: str
    unread: list[UnreadCell]
    notes: list[str]
    unread_rows: list[str]
    loose_notes: list[str]
    passages: list[tuple[str, list[str]]]
    scoped_passages: list[str]


@dataclass(frozen=True)
class AreaRecord(Shortfalls):
    """All that the report and the shared files need to know of an area once it is written.

    - `inputs` is a digest of everything that the area was made from.
    - `statuses` and `restated` count the criteria of all editions.
    - `outcomes` counts what people decided, in all editions, by the value of each `ReviewOutcome`.
    - `criteria` and `triples` count only the latest edition, which is the one in the default graph.
    - `places` is the N-Triples of the area, its regions and its stations, which other areas may repeat.
    - `feature` is its GeoJSON, and `cells` are the codes of the 1 km cells in its annexes.
    - `read` has the cells that were read in each edition, oldest first, for readings.csv.
    - `structures` are those of its criteria, by date and phenomenon. `cover` chooses by them.
    """

    inputs: str
    dates: list[str]
    statuses: dict[str, int]
    restated: int
    outcomes: dict[str, int]
    criteria: int
    triples: int
    quads: int
    places: str
    feature: str
    cells: list[str]
    missing_annexes: list[str]
    turtle_sha256: str
    read: list[ReadTable]
    structures: dict[str, dict[str, list[str]]] = field(default_factory=dict)


def settings_digest(base: str, reference: Path | None, runoff_scale: int | None = None) -> str:
    """A digest of all that decides a build's result, other than its input files."""
    files = []
    if reference:
        folder = reference if reference.is_dir() else reference.parent
        files = [path for path in (reference, *(folder / name for name in REFERENCE_FILES)) if path.is_file()]
    options = (base, str(runoff_scale))
    return digest(program_fingerprint(), *options, *map(_version, _LIBRARIES), *map(file_sha256, files))


def _version(library: str) -> str:
    """Some platforms have no pyshifty."""
    try:
        return version(library)
    except PackageNotFoundError:
        return "not installed"


@dataclass(frozen=True)
class Cache:
    """What is known of the build that wrote `folder`.

    `segments` is by file name, `files` by a source file's identity, and `areas` by key. `store` has the
    size and time of each of the store's files, which show whether anything has touched the store since.
    """

    folder: Path
    segments: dict[str, SegmentedFile] = field(default_factory=dict)
    files: dict[str, FileRecord] = field(default_factory=dict)
    areas: dict[str, AreaRecord] = field(default_factory=dict)
    store: dict[str, list[int]] = field(default_factory=dict)

    @property
    def dump(self) -> SegmentedFile:
        return self.segments.get(DUMP) or SegmentedFile(self.folder / DUMP, "", {})

    def area(self, key: str, inputs: str) -> AreaRecord | None:
        """The area's record, if it was made from these inputs and its Turtle file is untouched."""
        record = self.areas.get(key)
        if record is None or record.inputs != inputs:
            return None
        turtle = self.folder / AREAS / f"{key}.ttl"
        if not turtle.is_file() or file_sha256(turtle) != record.turtle_sha256:
            return None
        return record

    def write(self, settings: str) -> None:
        readings: dict[CellReading, int] = {}
        areas = {key: vars(area) | {"read": packed(area.read, readings)} for key, area in self.areas.items()}
        document = {
            "segments": {name: (file.sha256, file.by_name) for name, file in self.segments.items()},
            "files": {identity: vars(record) for identity, record in self.files.items()},
            "areas": areas,
            "readings": list(readings),
            "store": self.store,
        }
        body = json.dumps(document, ensure_ascii=False).encode()
        (self.folder / _CACHE).write_bytes(_checksum_line(settings, body) + body)


def read_cache(folder: Path, settings: str) -> Cache:
    """The cache in a dataset's folder. It is empty if it is damaged or was written with other `settings`."""
    try:
        checksum, body = (folder / _CACHE).read_bytes().split(b"\n", 1)
        if checksum + b"\n" != _checksum_line(settings, body):
            return Cache(folder)
        document = json.loads(body)
        readings = list(map(CellReading.from_json, document["readings"]))
        return Cache(
            folder,
            {name: _segments(folder / name, *index) for name, index in document["segments"].items()},
            {identity: _file_record(fields) for identity, fields in document["files"].items()},
            {key: _area_record(fields, readings) for key, fields in document["areas"].items()},
            document["store"],
        )
    except (OSError, ValueError):
        return Cache(folder)


def _area_record(fields: dict[str, Any], readings: list[CellReading]) -> AreaRecord:
    unread = [UnreadCell(*cell) for cell in fields["unread"]]
    return AreaRecord(**{**fields, "unread": unread, "read": unpacked(fields["read"], readings)})


def _file_record(fields: dict[str, Any]) -> FileRecord:
    aliases = {key: AreaAliases(*each) for key, each in fields["aliases"].items()}
    wordings = {key: [Wording(*each) for each in found] for key, found in fields["wordings"].items()}
    return FileRecord(**{**fields, "aliases": aliases, "wordings": wordings})


def _checksum_line(settings: str, body: bytes) -> bytes:
    return f'"{hashlib.sha256(settings.encode() + body).hexdigest()}"\n'.encode()


def _segments(path: Path, sha256: str, index: dict[str, tuple[str, int, int]]) -> SegmentedFile:
    if file_sha256(path) != sha256:
        raise ValueError(f"{path} has changed")
    return SegmentedFile(path, sha256, {name: Segment(*segment) for name, segment in index.items()})
