"""Reads and writes the ledger, kijun-fetch.json, which records where and when each file was fetched.

`kijun fetch` uses it to download only what has changed, and `kijun build` uses it to state each table's
source. The names of the folders that a fetch writes are here too, since both commands need them.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import datetime
from pathlib import Path, PurePosixPath

from pyoxigraph import NamedNode

from kijun.errors import InputError

LEDGER = "kijun-fetch.json"
# The folder, beside the ledger, of all that is neither a table, an annex nor a reference file.
OTHER = "other"
PAGES = f"{OTHER}/pages"
# Whatever is behind a link to provisional criteria. A build never takes these files for normal tables.
PROVISIONAL = f"{OTHER}/provisional"
TABLES = "tables"
UNREAD = "unread"
TIME_FORMAT = "%Y-%m-%dT%H:%M:%SZ"
_FORMAT = 1


@dataclass(frozen=True)
class LedgerEntry:
    """One downloaded file. `retrieved` (ISO 8601, UTC) is when these bytes first arrived.

    `etag` and `last_modified` are the server's, for conditional requests. `superseded` marks an earlier
    edition, which its address no longer serves. `holds` lists what the file has in it, such as area codes,
    so that a fetch can tell what is still missing.

    A page has a `location` if its address redirects, since its links are relative to that. `linked_notice` is
    its notice of provisional criteria as it read when the page last had links to them.
    """

    url: str
    retrieved: str
    sha256: str
    etag: str = ""
    last_modified: str = ""
    superseded: bool = False
    holds: str = ""
    location: str = ""
    linked_notice: str = ""


def read_ledger(folder: Path) -> Mapping[str, LedgerEntry]:
    """Returns the entries, keyed by POSIX path relative to `folder`. With no ledger there are none."""
    path = folder / LEDGER
    try:
        document = json.loads(path.read_bytes())
        if document["format"] != _FORMAT:
            raise InputError(str(path), "the ledger is of a format that this version of Kijun does not know")
        return {_inside(name): _entry(entry) for name, entry in document["files"].items()}
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        cause = f"the ledger is damaged ({error!r}); restore it, or fetch into a new folder"
        raise InputError(str(path), cause) from None


def ledger_bytes(entries: Mapping[str, LedgerEntry]) -> bytes:
    files = {
        name: {key: value for key, value in vars(entry).items() if value}
        for name, entry in sorted(entries.items())
    }
    return json.dumps({"format": _FORMAT, "files": files}, ensure_ascii=False, indent=1).encode() + b"\n"


def _inside(name: str) -> str:
    """Checks that a path from the ledger cannot lead out of the fetched folder."""
    path = PurePosixPath(name)
    if path.is_absolute() or ".." in path.parts or "\\" in name or ":" in name or not path.parts:
        raise ValueError(f"{name} is not a path inside the folder")
    return name


def _entry(record: dict[str, object]) -> LedgerEntry:
    """Checks one entry. The errors that it raises are reported by `read_ledger` as damage."""
    for field in fields(LedgerEntry):
        if field.name in record and type(record[field.name]) is not field.type:
            raise TypeError(f"{field.name} has the wrong type")
    entry = LedgerEntry(**record)  # type: ignore[arg-type]
    # The addresses will be published as IRIs. NamedNode raises ValueError for one that is not valid.
    NamedNode(entry.url)
    NamedNode(entry.location or entry.url)
    if datetime.fromisoformat(entry.retrieved).strftime(TIME_FORMAT) != entry.retrieved:
        raise ValueError(f"{entry.retrieved} is not a time in UTC")
    if not is_header_value(entry.etag + entry.last_modified):
        raise ValueError("etag or last_modified is not printable ASCII")
    return entry


def is_header_value(text: str) -> bool:
    return text.isascii() and text.isprintable()
