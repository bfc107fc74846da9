"""The folder that a fetch writes. A file arrives whole or not at all, and none is ever lost."""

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
    """On disk first, so that a power cut cannot leave the name without its content."""
    with source.open("rb+") as file:
        os.fsync(file.fileno())
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def kind_of(name: str) -> FileKind | None:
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
        """The current file from an address, if it is still as it arrived."""
        name = self._current.get(url)
        return (name, self._entries[name]) if name and self._intact(name) else None

    def sha256(self, url: str) -> str:
        """That of the current file from an address."""
        return self._entries[self._current[url]].sha256

    def taken(self, name: str, url: str) -> bool:
        """Whether another address has this name, on a file system that ignores case too."""
        return self._owners.get(name.casefold(), url) != url

    def store(self, url: str, name: str, answer: DownloadAnswer, holds: str = "") -> None:
        """Makes the incoming file the current one from `url`. An edition of another date stays as it is."""
        digest = file_sha256(self.incoming)
        earlier = self._entries.get(name)
        retrieved = earlier.retrieved if earlier and (earlier.url, earlier.sha256) == (url, digest) else ""
        routine = kind_of(name) in (FileKind.PAGE, FileKind.REFERENCE) and self._intact(name)
        if (self.path / name).is_file() and not routine and file_sha256(self.path / name) != digest:
            self._set_aside(name)
        _move(self.incoming, self.path / name)
        if earlier and self._current.get(earlier.url) == name:
            del self._current[earlier.url]
        if (previous := self._current.get(url)) and kind_of(previous) in (FileKind.TABLE, FileKind.ANNEX):
            self._entries[previous] = replace(self._entries[previous], superseded=True)
        elif previous:
            if (self.path / previous).is_file():
                self._set_aside(previous)
                (self.path / previous).unlink()
            del self._entries[previous]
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

    def amend(self, name: str, entry: LedgerEntry) -> None:
        """Records something new about a file that has not changed."""
        if self._entries[name] != entry:
            self._entries[name] = entry
            self._write_ledger()

    def refile(self, url: str, name: str) -> None:
        """Gives the current file from an address another name. It is copied first, so it is never missing."""
        old = self._current[url]
        if (self.path / name).is_file():
            self._set_aside(name)
        shutil.copyfile(self.path / old, self.incoming)
        _move(self.incoming, self.path / name)
        self._entries[name] = self._entries.pop(old)
        self._current[url] = name
        self._owners[name.casefold()] = url
        self._write_ledger()
        (self.path / old).unlink()

    def announcements(self) -> list[Announcement]:
        """What the pages that are here say of provisional criteria."""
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

    def _set_aside(self, name: str) -> None:
        path = self.path / name
        copy = self.path / _REPLACED / file_sha256(path)[:12] / path.name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)


@contextmanager
def open_folder(path: Path) -> Iterator[Folder]:
    """Holds the folder against other fetches. If the block is interrupted, the next fetch resumes it."""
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
