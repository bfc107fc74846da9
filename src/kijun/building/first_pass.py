"""A build's first pass: reads each file, and sets its content aside by area, so that memory stays flat."""

import os
import pickle
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from kijun.building.cache import FileRecord
from kijun.building.editions import Content, read_editions
from kijun.building.inputs import Input
from kijun.errors import InputError
from kijun.model.register import Register
from kijun.model.tables import Source
from kijun.parsing.annex_grids import unlisted_parts
from kijun.readers.annex import is_annex, read_annex

# A table is about as much work as this many annex rows.
TABLE_SIZE = 150


class Spool:
    """Its folder is private to one build, which alone writes and reads these pickles."""

    def __init__(self, folder: Path, register: Register) -> None:
        self._folder = folder
        self._register = register

    def add(self, found: Input) -> FileRecord:
        """Raises InputError."""
        if is_annex(found.path):
            return self._add_annex(found)
        by_area: dict[str, list[Content]] = defaultdict(list)
        for edition in read_editions(found.path, self._register):
            _check_unchanged(found, edition.table.source)
            by_area[edition.area.key].append(
                replace(edition, table=replace(edition.table, source=found.source))
            )
        for key, editions in by_area.items():
            self._put(found, key, editions)
        return FileRecord(False, {key: TABLE_SIZE * len(each) for key, each in by_area.items()}, [], [])

    def _add_annex(self, found: Input) -> FileRecord:
        annex = read_annex(found.path)
        _check_unchanged(found, annex.source)
        parts = {**annex.areas, **unlisted_parts(annex, self._register.areas)}
        for key, part in parts.items():
            self._put(found, key, [replace(part, source=found.source)])

        def named(messages: tuple[str, ...]) -> list[str]:
            """The report is the same wherever the files lie."""
            return [message.replace(os.fspath(found.path), found.source.name, 1) for message in messages]

        sizes = {key: len(part.rows) for key, part in parts.items()}
        return FileRecord(True, sizes, named(annex.warnings), named(annex.conflicts))

    def _put(self, found: Input, key: str, content: list[Content]) -> None:
        (self._folder / f"{found.identity}-{key}").write_bytes(pickle.dumps(content, pickle.HIGHEST_PROTOCOL))

    def take(self, found: Input, key: str) -> list[Content]:
        path = self._folder / f"{found.identity}-{key}"
        content: list[Content] = pickle.loads(path.read_bytes())
        path.unlink()
        return content


def _check_unchanged(found: Input, read: Source) -> None:
    if read.sha256 != found.source.sha256:
        raise InputError(str(found.path), "the file changed while it was being read")
