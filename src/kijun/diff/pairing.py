"""The two things that `diff` compares: the tables of a file, a folder or a dataset, paired by area."""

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
from kijun.diff.editions import Held
from kijun.errors import InputError, KijunError
from kijun.model.areas import Edition
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.parallel import batches, run_all
from kijun.progress import Progress
from kijun.readers.annex import is_annex
from kijun.readers.reference import read_register
from kijun.readers.waters import is_waters, read_waters

Pair = tuple[Held | None, Held | None]

# How much a worker reads at once.
_READ_BYTES = 300_000


class Sides:
    """`problems` name a folder's files that were skipped."""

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
        """One for both sides. Headings are looked up among the areas of a dataset, if one side is that."""
        if self._catalogs and not self._reference:
            return Register(next(iter(self._catalogs.values())).areas(), {}, ())
        return read_register(self._reference)

    def paired(self, old_as_of: datetime.date | None, new_as_of: datetime.date | None) -> list[Pair]:
        """Two files' lone tables are paired whatever their areas.

        Of a file, a folder and a dataset, the lesser speaks only for its own areas.
        """
        old, new = self._paths
        before, after = self._held(old, old_as_of), self._held(new, new_as_of)
        ranks = [path.is_dir() + (path in self._catalogs) for path in self._paths]
        if not any(ranks) and len(before) == len(after) == 1:
            return [(before[0], after[0])]
        pairs = _by_area(before, after)
        return pairs if ranks[0] == ranks[1] else [pair for pair in pairs if pair[ranks[0] > ranks[1]]]

    def uncompared_annexes(self) -> list[str]:
        """The grid annexes that only one side has as they are. They are too large to hold and compare."""
        old, new = (self._annexes[path] for path in self._paths)
        return sorted({(old | new)[sha256] for sha256 in old.keys() ^ new.keys()})

    def _held(self, path: Path, day: datetime.date | None) -> list[Held]:
        if path in self._catalogs:
            held = _of_dataset(self._catalogs[path], day)
        else:
            editions = self._of_folder(path) if path.is_dir() else _of_file(path, self._register)
            by_date = sorted(editions, key=lambda each: each.table.as_of)
            latest = {each.area.key: each for each in by_date if day is None or each.table.as_of <= day}
            held = [Held(each.area, each.table.as_of, each) for each in latest.values()]
        if not held:
            raise KijunError(f"{path}: has no table" + f" as of {day}" * bool(day))
        return held

    def _of_folder(self, folder: Path) -> list[Edition]:
        """The tables, rivers and tides that a build would publish. A table of both sides is read once."""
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
        editions: list[Edition] = []
        for copies in by_area.values():
            kept, conflicts = without_conflicts(copies)
            problems += map(str, conflicts)
            editions += (dated.edition for dated in history(kept))
        problems = list(dict.fromkeys(problems))
        if problems and not self._keep_going:
            hint = "\n--keep-going compares the other files" * bool(editions)
            raise KijunError("\n".join(problems) + hint)
        self.problems += problems
        return editions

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
    """The name counts, since it may hold the area's code."""
    return found.source.name, found.source.sha256


def _of_dataset(catalog: Catalog, day: datetime.date | None) -> list[Held]:
    held = []
    for area in catalog.areas():
        if dates := [date for date in catalog.dates(area) if day is None or date <= day]:
            held.append(Held(area, dates[-1], catalog))
    return held


def _of_file(path: Path, register: Register) -> list[Edition]:
    editions = read_editions(path, register)
    seen = Counter((each.area, each.table.as_of) for each in editions)
    for (area, as_of), count in seen.items():
        if count > 1:
            raise InputError(str(path), f"has two tables for {area.name} as of {as_of}")
    return editions


def _by_area(before: Sequence[Held], after: Sequence[Held]) -> list[Pair]:
    """By code. Where either side has no code, by region and name, if that leaves no choice."""
    shared = {each.area.key for each in before} & {each.area.key for each in after}
    groups: dict[object, tuple[list[Held], list[Held]]] = defaultdict(lambda: ([], []))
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
