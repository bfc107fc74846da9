"""The folder that a fetch writes. A file arrives whole or not at all, and no table or annex is ever lost.

Two records are kept beside the files. The ledger (kijun-fetch.json) is permanent, and has each file's
URL, time and checksum. The journal lists the addresses that the current fetch has dealt with, so that an
interrupted fetch can resume. It is emptied when a fetch ends.
"""

import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import TextIO

from kijun.fetch.client import DownloadAnswer
from kijun.fetch.content import FileKind
from kijun.folders import file_sha256, locked
from kijun.model.announcements import Announcement
from kijun.readers.announcements import read_announcements
from kijun.readers.ledger import LEDGER, OTHER, TIME_FORMAT, LedgerEntry, ledger_bytes, read_ledger

RESUME_SECONDS = 24 * 3600

_WORK = f"{OTHER}/.fetching"
_REPLACED = f"{OTHER}/replaced"


def _move(source: Path, target: Path) -> None:
    """Flushes a file to disk and then renames it, so that a power cut cannot leave an empty file."""
    with source.open("rb+") as file:
        os.fsync(file.fileno())
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def kind_of(name: str) -> FileKind | None:
    """The kind of a kept file, which its folder shows."""
    return next((kind for kind in FileKind if name.startswith(f"{kind}/")), None)


class Folder:
    """Names are POSIX paths relative to `path`. `incoming` is where a download waits to be examined."""

    def __init__(self, path: Path, journal: TextIO) -> None:
        self.path = path
        self.incoming = path / _WORK / "incoming"
        self._entries = dict(read_ledger(path))
        self._current = {entry.url: name for name, entry in self._entries.items() if not entry.superseded}
        self._owners = {name.casefold(): entry.url for name, entry in self._entries.items()}
        self._journal = journal
        journal.seek(0)
        lines = (line.partition(" ") for line in journal.read().split("\n")[:-1])
        since = time.time() - RESUME_SECONDS
        self._done = {url for moment, _, url in lines if moment.isdecimal() and int(moment) > since}

    def held(self, url: str) -> tuple[str, LedgerEntry] | None:
        """The name and ledger entry of the current file from an address, unless it was edited or deleted."""
        name = self._current.get(url)
        return (name, self._entries[name]) if name and self._intact(name) else None

    def sha256(self, url: str) -> str:
        """The checksum of the current file from an address."""
        return self._entries[self._current[url]].sha256

    def taken(self, name: str, url: str) -> bool:
        """Whether another address has this name. Case is ignored, as some file systems ignore it."""
        return self._owners.get(name.casefold(), url) != url

    def store(self, url: str, name: str, answer: DownloadAnswer, holds: str = "") -> None:
        """Makes the incoming file the current one from `url`, under this name.

        `holds` is what the census found in it. An edition of another date has another name, and stays.
        """
        digest = file_sha256(self.incoming)
        earlier = self._entries.get(name)
        retrieved = earlier.retrieved if earlier and (earlier.url, earlier.sha256) == (url, digest) else ""
        if self._would_lose(name, digest):
            self._back_up(name)
        _move(self.incoming, self.path / name)
        if earlier and self._current.get(earlier.url) == name:
            del self._current[earlier.url]
        if previous := self._current.get(url):
            self._retire(previous)
        retrieved = retrieved or datetime.now(UTC).strftime(TIME_FORMAT)
        self._entries[name] = LedgerEntry(
            url,
            retrieved,
            digest,
            answer.etag,
            answer.last_modified,
            holds=holds,
            linked_notice=earlier.linked_notice if earlier else "",
        )
        self._current[url] = name
        self._owners[name.casefold()] = url
        self._write_ledger()

    def _would_lose(self, name: str, digest: str) -> bool:
        """Whether writing other content under this name would destroy a file that is worth keeping."""
        path = self.path / name
        if not path.is_file() or file_sha256(path) == digest:
            return False
        # Pages and reference files change all the time, so only a copy that the user has edited is kept.
        return not (kind_of(name) in (FileKind.PAGE, FileKind.REFERENCE) and self._intact(name))

    def _retire(self, name: str) -> None:
        """Deals with the file that an address gave before. A table or annex stays, as an older edition."""
        if kind_of(name) in (FileKind.TABLE, FileKind.ANNEX):
            self._entries[name] = replace(self._entries[name], superseded=True)
            return
        if (self.path / name).is_file():
            self._back_up(name)
            (self.path / name).unlink()
        del self._entries[name]

    def amend(self, name: str, entry: LedgerEntry) -> None:
        """Records something new about a file that has not changed."""
        if self._entries[name] != entry:
            self._entries[name] = entry
            self._write_ledger()

    def refile(self, url: str, name: str) -> None:
        """Gives the current file from an address another name. It is copied first, so it is never missing."""
        old = self._current[url]
        if (self.path / name).is_file():
            self._back_up(name)
        shutil.copyfile(self.path / old, self.incoming)
        _move(self.incoming, self.path / name)
        self._entries[name] = self._entries.pop(old)
        self._current[url] = name
        self._owners[name.casefold()] = url
        self._write_ledger()
        (self.path / old).unlink()

    def announcements(self) -> list[Announcement]:
        """Returns what the pages in this folder say of provisional criteria."""
        return read_announcements(self.path, self._entries)

    def _write_ledger(self) -> None:
        draft = self.path / _WORK / "ledger"
        draft.write_bytes(ledger_bytes(self._entries))
        _move(draft, self.path / LEDGER)

    def done(self, url: str) -> bool:
        """Whether a fetch that was interrupted had already dealt with this address."""
        return url in self._done

    def mark_done(self, url: str) -> None:
        print(int(time.time()), url, file=self._journal, flush=True)

    def _intact(self, name: str) -> bool:
        path = self.path / name
        return name in self._entries and path.is_file() and file_sha256(path) == self._entries[name].sha256

    def _back_up(self, name: str) -> None:
        """Copies a file into other/replaced/ before it is overwritten or removed."""
        path = self.path / name
        copy = self.path / _REPLACED / file_sha256(path)[:12] / path.name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Opens a folder, locked against other fetches. If the block is interrupted, the next fetch resumes."""
    (path / _WORK).mkdir(parents=True, exist_ok=True)
    with (
        locked(path / _WORK / "lock", busy=f"{path}: another fetch is writing it now"),
        (path / _WORK / "journal").open("a+", encoding="utf-8", errors="replace") as journal,
    ):
        folder = Folder(path, journal)
        try:
            yield folder
        finally:
            folder.incoming.unlink(missing_ok=True)
        journal.truncate(0)
