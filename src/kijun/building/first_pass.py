"""A build's first pass, which reads each file once and sorts its content by area.

One annex has rows for a whole region, while the second pass works on one area at a time. So what each
file says of each area is saved as a small file in a scratch folder,
and memory does not grow with the country.
"""

import os
import pickle
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from kijun.building.cache import AreaAliases, FileRecord
from kijun.building.editions import Content, read_announced, read_editions
from kijun.building.inputs import InputFile
from kijun.building.wordings import wordings_in
from kijun.errors import InputError
from kijun.model.annexes import AnnexPart
from kijun.model.areas import Edition
from kijun.model.grids import RunoffScale
from kijun.model.register import Register, aliases
from kijun.model.spelling import name_key
from kijun.model.tables import Source
from kijun.model.waters import Rivers, Tides
from kijun.parsing.annex_grids import unlisted_parts
from kijun.readers.annex import is_annex, read_annex
from kijun.readers.waters import is_waters, read_waters

# A table is about as much work as this many annex rows.
TABLE_SIZE = 150


class ParsedFiles:
    """The content of the files that have been read, by file and area: `add` saves it,
    and `take` loads it.

    It is saved with pickle. That is safe because only the build that made the folder can write to it.
    """

    def __init__(self, folder: Path, register: Register, runoff_scale: RunoffScale | None = None) -> None:
        self._folder = folder
        self.register = register
        self._runoff_scale = runoff_scale

    def add(self, found: InputFile) -> FileRecord:
        """Reads a table file, an annex or a fetched page, and saves its content. Raises InputError."""
        if found.announcement:
            return self._add_announced(found)
        if is_waters(found.path):
            file = read_waters(found.path)
            sizes = {key: int(isinstance(part, Rivers)) for key, part in file.areas.items()}
            return self._add_parts(found, file.source, file.areas, FileRecord(sizes, list(file.warnings)))
        if is_annex(found.path):
            annex = read_annex(found.path, self._runoff_scale)
            parts = {**annex.areas, **unlisted_parts(annex, self.register.areas)}
            sizes = {key: len(part.rows) for key, part in parts.items()}
            scale = annex.runoff_scale.value if annex.runoff_scale else ""
            record = FileRecord(sizes, list(annex.warnings), list(annex.conflicts), runoff_scale=scale)
            return self._add_parts(found, annex.source, parts, record)
        return self._add_tables(found)

    def _add_tables(self, found: InputFile) -> FileRecord:
        by_area: dict[str, list[Edition]] = defaultdict(list)
        for edition in read_editions(found.path, self.register):
            _check_unchanged(found, edition.table.source)
            table = replace(edition.table, source=found.source)
            by_area[edition.area.key].append(replace(edition, table=table))
        record = FileRecord({})
        for key, editions in by_area.items():
            self._put(found, key, editions)
            record.sizes[key] = TABLE_SIZE * len(editions)
            record.names[key] = name_key(editions[0].table.heading.area)
            record.wordings[key] = sorted(
                {wording for each in editions for wording in wordings_in(each.table)}
            )
            last = max(editions, key=lambda each: each.table.as_of)
            own, replaced = sorted(aliases(last)), sorted(aliases(last, of_whole=True))
            record.aliases[key] = AreaAliases(str(last.table.as_of), bool(last.area.code), own, replaced)
        return record

    def _add_announced(self, page: InputFile) -> FileRecord:
        by_area, warnings = read_announced(page, self.register)
        record = FileRecord(dict.fromkeys(by_area, 0), warnings)
        for key, announced in by_area.items():
            self._put(page, key, [announced])
            for edition in announced.stand_ins:
                record.names[key] = name_key(edition.table.heading.area)
                record.wordings.setdefault(key, []).extend(wordings_in(edition.table))
        return record

    def _add_parts(
        self,
        found: InputFile,
        read: Source,
        parts: Mapping[str, AnnexPart | Rivers | Tides],
        record: FileRecord,
    ) -> FileRecord:
        _check_unchanged(found, read)
        for key, part in parts.items():
            self._put(found, key, [replace(part, source=found.source)])
        # Messages name the file without its folder, so that the report is the same on any machine.
        for messages in (record.warnings, record.conflicts):
            messages[:] = [each.replace(os.fspath(found.path), found.source.name, 1) for each in messages]
        return record

    def _put(self, found: InputFile, key: str, content: Sequence[Content]) -> None:
        (self._folder / f"{found.identity}-{key}").write_bytes(pickle.dumps(content, pickle.HIGHEST_PROTOCOL))

    def take(self, found: InputFile, key: str) -> list[Content]:
        """What a file says of an area. It can be taken only once, since its scratch file is deleted."""
        path = self._folder / f"{found.identity}-{key}"
        content: list[Content] = pickle.loads(path.read_bytes())
        path.unlink()
        return content


def _check_unchanged(found: InputFile, read: Source) -> None:
    """The file was hashed when it was found. The dataset must not cite that hash for other content."""
    if read.sha256 != found.source.sha256:
        raise InputError(str(found.path), "the file changed while it was being read")
