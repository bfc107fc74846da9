"""Reads the two sides of a diff, and pairs their tables by area.

Each side is a table file, a folder of files or a built dataset. A folder is read by the same code as in a
build, so the diff shows what a build of it would publish.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from kijun.building.editions import Content, history, read_announced, read_editions, without_conflicts
from kijun.building.inputs import InputFile, find_reference, gather
from kijun.dataset.catalog import Catalog
from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import DUMP, MANIFEST
from kijun.diffing.editions import EditionToCompare
from kijun.errors import InputError, KijunError
from kijun.model.areas import Edition
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.parallel import batches, run_all
from kijun.progress import Progress
from kijun.readers.annex import is_annex
from kijun.readers.reference import read_register
from kijun.readers.waters import is_waters, read_waters

Pair = tuple[EditionToCompare | None, EditionToCompare | None]

# Files are handed to worker processes in batches of about this many bytes.
_READ_BYTES = 300_000


class Sides:
    """The old and the new side of a diff. `problems` names the files of a folder that were skipped."""

    def __init__(self, old: Path, new: Path, progress: Progress, *, keep_going: bool) -> None:
        self._paths = (old, new)
        self._progress = progress
        self._keep_going = keep_going
        datasets = (path for path in (old, new) if (path / MANIFEST).exists() or (path / DUMP).exists())
        self._catalogs = {path: OpenedDataset(path).catalog for path in datasets}
        self._reference = find_reference([path for path in (new, old) if path not in self._catalogs])
        self._read: dict[tuple[str, str], list[Edition]] = {}
        self.problems: list[str] = []
        self._annexes: dict[Path, dict[str, str]] = {old: {}, new: {}}

    @cached_property
    def _register(self) -> Register:
        """The register in which both sides look up their areas. If a side is a dataset, its areas serve."""
        if self._catalogs and not self._reference:
            return Register(next(iter(self._catalogs.values())).areas(), {}, ())
        return read_register(self._reference)

    def paired(self, old_as_of: datetime.date | None, new_as_of: datetime.date | None) -> list[Pair]:
        """Pairs the tables of the two sides by area. An area that one side lacks is paired with None.

        Two files with one table each are paired even if their areas differ. If the sides are of different
        sorts, only the narrower side's areas are kept: a file against a dataset must not report every other
        area as removed.
        """
        old, new = self._paths
        before, after = self._held(old, old_as_of), self._held(new, new_as_of)
        if not old.is_dir() and not new.is_dir() and len(before) == len(after) == 1:
            return [(before[0], after[0])]
        pairs = _by_area(before, after)
        if self._breadth(old) < self._breadth(new):
            return [(one, other) for one, other in pairs if one]
        if self._breadth(old) > self._breadth(new):
            return [(one, other) for one, other in pairs if other]
        return pairs

    def _breadth(self, path: Path) -> int:
        """Ranks a side by how many areas it is likely to cover: a file, then a folder, then a dataset."""
        if path in self._catalogs:
            return 2
        return 1 if path.is_dir() else 0

    def uncompared_annexes(self) -> list[str]:
        """Names the grid annex files that are on one side only, or differ.

        They are too large to compare here.
        """
        old, new = (self._annexes[path] for path in self._paths)
        return sorted({(old | new)[sha256] for sha256 in old.keys() ^ new.keys()})

    def _held(self, path: Path, day: datetime.date | None) -> list[EditionToCompare]:
        if path in self._catalogs:
            held = _of_dataset(self._catalogs[path], day)
        else:
            editions = self._of_folder(path) if path.is_dir() else _of_file(path, self._register)
            by_date = sorted(editions, key=lambda each: each.table.as_of)
            latest = {each.area.key: each for each in by_date if day is None or each.table.as_of <= day}
            held = [EditionToCompare(each.area, each.table.as_of, each) for each in latest.values()]
        if not held:
            when = f" as of {day}" if day else ""
            raise KijunError(f"{path}: has no table{when}")
        return held

    def _of_folder(self, folder: Path) -> list[Edition]:
        """Returns the editions that a build of the folder would publish, with their rivers and tides."""
        by_area, problems = self._contents(folder)
        editions: list[Edition] = []
        for copies in by_area.values():
            kept, conflicts = without_conflicts(copies)
            problems += map(str, conflicts)
            editions += (dated.edition for dated in history(kept))
        problems = list(dict.fromkeys(problems))
        if problems and not self._keep_going:
            hint = ["--keep-going compares the other files"] if editions else []
            raise KijunError("\n".join([*problems, *hint]))
        self.problems += problems
        return editions

    def _contents(self, folder: Path) -> tuple[dict[str, list[tuple[Path, Content]]], list[str]]:
        """Returns what the folder's files say about each area, and the problems with those not read.

        A table that is in both folders is read only once.
        """
        inputs, skipped = gather([folder], find_reference([folder]))
        problems = list(map(str, skipped))
        tables, by_area = [], defaultdict[str, list[tuple[Path, Content]]](list)
        for found in inputs:
            if found.announcement:
                for key, announced in read_announced(found, self._register)[0].items():
                    by_area[key].append((found.path, announced))
            elif is_waters(found.path):
                try:
                    for key, part in read_waters(found.path).areas.items():
                        by_area[key].append((found.path, replace(part, source=found.source)))
                except InputError as error:
                    problems.append(str(error))
            elif is_annex(found.path):
                self._annexes[folder][found.source.sha256] = found.source.name
            else:
                tables.append(found)
        problems += self._read_files([found for found in tables if _key(found) not in self._read])
        for found in tables:
            for edition in self._read.get(_key(found), ()):
                by_area[edition.area.key].append((found.path, edition))
        return by_area, problems

    def _read_files(self, inputs: Sequence[InputFile]) -> list[str]:
        register = self._register

        def attempt(found: InputFile) -> list[Edition] | str:
            try:
                return read_editions(found.path, register)
            except InputError as error:
                return str(error)

        jobs = batches(inputs, lambda found: found.path.stat().st_size, _READ_BYTES)
        results = (result for batch in run_all(lambda job: list(map(attempt, job)), jobs) for result in batch)
        problems = []
        for done, (found, result) in enumerate(zip(inputs, results, strict=True), 1):
            if isinstance(result, str):
                problems.append(result)
            else:
                self._read[_key(found)] = result
            self._progress("reading files", done, len(inputs))
        return problems


def _key(found: InputFile) -> tuple[str, str]:
    """Identifies a file by its name and checksum. The name matters because it may hold the area's code."""
    return found.source.name, found.source.sha256


def _of_dataset(catalog: Catalog, day: datetime.date | None) -> list[EditionToCompare]:
    held = []
    for area in catalog.areas():
        if dates := [date for date in catalog.dates(area) if day is None or date <= day]:
            held.append(EditionToCompare(area, dates[-1], catalog))
    return held


def _of_file(path: Path, register: Register) -> list[Edition]:
    editions = read_editions(path, register)
    seen = Counter((each.area, each.table.as_of) for each in editions)
    for (area, as_of), count in seen.items():
        if count > 1:
            raise InputError(str(path), f"has two tables for {area.name} as of {as_of}")
    return editions


def _by_area(before: Sequence[EditionToCompare], after: Sequence[EditionToCompare]) -> list[Pair]:
    """Pairs tables by their area's code. If a side has no code, a unique region and name will do."""
    shared = {each.area.key for each in before} & {each.area.key for each in after}
    groups: dict[object, tuple[list[EditionToCompare], list[EditionToCompare]]] = defaultdict(
        lambda: ([], [])
    )
    for index, side in enumerate((before, after)):
        for each in side:
            area = each.area
            name = (name_key(area.region.name), name_key(area.name))
            groups[area.key if area.key in shared else name][index].append(each)
    pairs: list[Pair] = []
    for ones, others in groups.values():
        keys = {each.area.code for each in (*ones, *others)} - {""}
        if len(ones) == len(others) == 1 and len(keys) < 2:
            pairs.append((ones[0], others[0]))
        else:
            pairs += [*((one, None) for one in ones), *((None, other) for other in others)]
    return pairs
