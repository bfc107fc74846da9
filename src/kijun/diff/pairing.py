"""The two things that `diff` compares: the tables of a file or of a dataset, paired by area."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kijun.dataset.catalog import Catalog
from kijun.dataset.dataset import Dataset
from kijun.errors import AreaError, InputError, KijunError
from kijun.model.areas import Area, Edition
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.parsing.files import read_tables
from kijun.readers.reference import read_register
from kijun.vocabulary.namespaces import KIJUN


@dataclass(frozen=True)
class Held:
    """An area's table of one date. One that is in a dataset is read only when it is compared."""

    area: Area
    as_of: datetime.date
    origin: Edition | Catalog

    def edition(self) -> Edition:
        return self.origin if isinstance(self.origin, Edition) else self.origin.edition(self.area, self.as_of)

    def checksums(self) -> set[str]:
        """Those of the files that the table and its annex values were read from."""
        if isinstance(self.origin, Edition):
            return {self.origin.table.source.sha256}
        iris, key = self.origin.iris, (self.area.key, self.as_of)
        queries = (
            f"SELECT ?sum WHERE {{ GRAPH {graph} {{ ?file {KIJUN.sha256} ?sum }} }}"
            for graph in (iris.table(*key), iris.grids(*key))
        )
        return {row["sum"].value for query in queries for row in self.origin.source.select(query)}


Pair = tuple[Held | None, Held | None]


def paired(
    old: Path, new: Path, old_as_of: datetime.date | None, new_as_of: datetime.date | None
) -> list[Pair]:
    """Two lone tables are paired whatever their areas. Against a dataset, a file speaks only for its own."""
    catalogs = {path: Dataset(path).catalog for path in (old, new) if path.is_dir()}
    known = next(iter(catalogs.values()), None)
    before, after = (
        _of_dataset(catalogs[path], day) if path in catalogs else _of_file(path, day, known)
        for path, day in ((old, old_as_of), (new, new_as_of))
    )
    for path, day, held in ((old, old_as_of, before), (new, new_as_of, after)):
        if not held:
            raise KijunError(f"{path}: has no table as of {day}")
    if not catalogs and len(before) == len(after) == 1:
        return [(before[0], after[0])]
    pairs = _by_area(before, after)
    if (old in catalogs) == (new in catalogs):
        return pairs
    return [(one, other) for one, other in pairs if (other if old in catalogs else one)]


def _of_dataset(catalog: Catalog, day: datetime.date | None) -> list[Held]:
    held = []
    for area in catalog.areas():
        if dates := [date for date in catalog.dates(area) if day is None or date <= day]:
            held.append(Held(area, dates[-1], catalog))
    return held


def _of_file(path: Path, day: datetime.date | None, known: Catalog | None) -> list[Held]:
    """The file's headings are looked up among the areas of the dataset that it is compared with."""
    register = Register(known.areas(), {}, ()) if known else read_register()
    held: dict[str, Held] = {}
    for table in sorted(read_tables(path), key=lambda table: table.as_of):
        if day is None or table.as_of <= day:
            try:
                edition = register.edition(table)
            except AreaError as error:
                raise InputError(str(path), str(error)) from None
            key = edition.area.key
            if key in held and held[key].as_of == table.as_of:
                raise InputError(str(path), f"has two tables for {edition.area.name} as of {table.as_of}")
            held[key] = Held(edition.area, table.as_of, edition)
    return list(held.values())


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
