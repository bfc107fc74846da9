"""Reads the arguments of `--with [NAME=]FILE`, and the metadata that lies beside each file.

A NAME becomes a SPARQL prefix, part of an IRI and the name of an exported file, so it must suit all three.
The metadata is `FILE-metadata.json`, where CSVW puts it (Model for Tabular Data, section 5.3).
"""

import json
import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from kijun.building.inputs import file_name
from kijun.errors import InputError, KijunError, Refusal, reading
from kijun.folding import composed
from kijun.rdf.iris import NAME_LETTERS, NAME_MARKS
from kijun.rdf.user_data import STATED
from kijun.readers.encoding import decode
from kijun.vocabulary.namespaces import DCTERMS, PREFIXES

GivenFiles: TypeAlias = (
    str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | Mapping[str, str | os.PathLike[str]]
)

_NAME = re.compile(f"[{NAME_LETTERS}][{NAME_LETTERS}{NAME_MARKS}]{{0,59}}")
_MOST_METADATA_BYTES = 5_000_000
_PLACE_COLUMNS = ("code", "address", "lat", "lon")


@dataclass(frozen=True)
class UserFile:
    """A file given with `--with`, and the name under which it is published."""

    name: str
    path: Path

    @property
    def metadata_path(self) -> Path:
        return self.path.parent / f"{self.path.name}-metadata.json"


@dataclass(frozen=True)
class FileMetadata:
    """What a file's metadata says.

    `stated` is by the fields of a UserDataset. `datatypes` has CSVW's name of a datatype, by heading.
    `place_columns` and `sheet` do what the options of `kijun join` do.
    """

    stated: dict[str, str] = field(default_factory=dict)
    datatypes: dict[str, str] = field(default_factory=dict)
    place_columns: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None


def user_files(given: GivenFiles, taken: Collection[str] = ()) -> list[UserFile]:
    """Parses each "[NAME=]FILE", or a mapping of names to files. The result is in order of name.

    `taken` are the names that the dataset has already. Raises KijunError for a name that cannot be used.
    """
    if isinstance(given, str | os.PathLike):
        files = [_parsed(given)]
    elif isinstance(given, Mapping):
        files = [_named(name, Path(path)) for name, path in given.items()]
    else:
        files = [_parsed(each) for each in given]
    # Names that differ only in case would be one file in an export on Windows or macOS.
    owners = dict.fromkeys(PREFIXES, "a predeclared prefix")
    owners |= {name.casefold(): "the name of other data in the dataset" for name in taken}
    for file in files:
        advice = f"Choose another, as in --with mydata={file.path}"
        if not _NAME.fullmatch(file.name):
            raise KijunError(
                f"{file.path}: {file.name!r} cannot be its name, which is also a SPARQL prefix. A name "
                f"starts with a letter, and has up to 60 letters, digits, _ and -. {advice}"
            )
        if owner := owners.get(file.name.casefold()):
            raise KijunError(f"{file.path}: {file.name!r} cannot be its name, since it is {owner}. {advice}")
        owners[file.name.casefold()] = f"the name of {file.path}"
    return sorted(files, key=lambda file: file.name)


def _parsed(argument: str | os.PathLike[str]) -> UserFile:
    """A path may itself hold "=", as year=2020/people.csv does. If such a file exists, it is meant."""
    if isinstance(argument, str) and "=" in argument and not Path(argument).is_file():
        name, _, path = argument.partition("=")
        if not path:
            raise KijunError(f"--with {argument} names no file. Write --with NAME=FILE")
        # A shell does not expand the ~ in NAME=~/file.
        return _named(name, Path(path).expanduser() if path.startswith("~/") else Path(path))
    file = Path(argument)
    return _named(Path(file_name(file).removesuffix(".gz")).stem, file)


def _named(name: str, path: Path) -> UserFile:
    # macOS may store が as か and a separate mark, which nobody would type in a query.
    return UserFile(composed(name), path)


def read_metadata(file: UserFile) -> FileMetadata:
    """The file's metadata, which is empty if it has none. Raises InputError."""
    path = file.metadata_path
    if not path.is_file():
        return FileMetadata()
    if path.stat().st_size > _MOST_METADATA_BYTES:
        raise InputError(str(path), f"metadata may have at most {_MOST_METADATA_BYTES:,} bytes")
    with reading(path):
        try:
            document = json.loads(decode(path.read_bytes()))
        except json.JSONDecodeError as error:
            raise Refusal(f"not valid JSON: {error.msg}", error.lineno) from None
        except (RecursionError, ValueError):
            raise Refusal("not CSVW metadata: it is nested too deeply, or has too long a number") from None
        table = _table_description(document, file_name(file.path))
        return FileMetadata(
            _stated(table), _datatypes(table), _place_columns(table), _text(table.get("sheet")) or None
        )


def _table_description(document: object, name: str) -> dict[str, Any]:
    """The properties of one table. In a group of tables, it inherits those of the group."""
    if not isinstance(document, dict):
        raise Refusal('not CSVW metadata, which is an object such as {"dc:title": "Shelters"}')
    tables = _objects(document.get("tables"))
    own = [table for table in tables if len(tables) == 1 or table.get("url") == name]
    return document | own[0] if own else document


def _objects(value: object) -> list[dict[str, Any]]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _stated(table: Mapping[str, Any]) -> dict[str, str]:
    stated = {}
    for name, link in STATED.items():
        term = link.value.removeprefix(DCTERMS.iri)
        spellings = (f"dc:{term}", f"dcterms:{term}", f"dct:{term}", link.value, term, name)
        if values := [text for key in spellings if (text := _text(table.get(key)))]:
            stated[name] = values[0]
    return stated


def _text(value: object) -> str:
    """A value in any of the ways that JSON-LD can write it. Several values are joined, so none is lost."""
    if isinstance(value, str):
        return value.strip().encode(errors="replace").decode()
    if isinstance(value, list):
        return " / ".join(filter(None, map(_text, value)))
    if isinstance(value, dict):
        for key in ("@value", "@id", "schema:name", "foaf:name", "dc:title", "schema:url", "ja", "en"):
            if key in value:
                return _text(value[key])
    return ""


def _datatypes(table: Mapping[str, Any]) -> dict[str, str]:
    schema = table.get("tableSchema")
    datatypes = {}
    for column in _objects(schema.get("columns") if isinstance(schema, dict) else None):
        datatype = column.get("datatype")
        if isinstance(datatype, dict):
            datatype = datatype.get("base")
        titles = column.get("titles")
        if isinstance(datatype, str):
            for heading in (column.get("name"), *(titles if isinstance(titles, list) else [titles])):
                datatypes[_text(heading)] = datatype
    return datatypes


def _place_columns(table: Mapping[str, Any]) -> dict[str, str]:
    columns = table.get("placeColumns", {})
    if not isinstance(columns, dict) or not all(
        key in _PLACE_COLUMNS and _text(columns[key]) for key in columns
    ):
        raise Refusal(
            '"placeColumns" must give headings for code, address, lat or lon: {"code": "団体コード"}'
        )
    return {key: _text(heading) for key, heading in columns.items()}
