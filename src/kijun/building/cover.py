"""Chooses the cover: a few tables' sections that between them have every structure of criterion in a build.

pySHACL and HermiT are too slow for a whole country, so they check the cover. A criterion's *structure* is
which parts it has, whatever their numbers and words. 「平均風速 20m/s」 and 「有義波高 6.0m」 have one
structure, a lone threshold. A threshold with a season has another, and so has an any-of of thresholds.
A *section* is one table's criteria for one phenomenon, which is the least that the shapes can check.
"""

import gzip
import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from datetime import date
from functools import lru_cache

from kijun import vocabulary
from kijun.building.cache import AreaRecord
from kijun.model.areas import Edition
from kijun.model.conditions import Condition
from kijun.model.tables import Criterion
from kijun.rdf.iris import Iris
from kijun.validation.repeats import only_sections


@dataclass(frozen=True)
class CoveringTable:
    """The sections of one table that are in the cover, by the notations of their phenomena."""

    key: str
    as_of: str
    phenomena: frozenset[str]


def table_structures(editions: Sequence[Edition]) -> dict[str, dict[str, list[str]]]:
    """A short digest of each structure in an area's tables, by the table's date and then by phenomenon."""
    kinds = vocabulary.kinds()
    by_date = {}
    for edition in editions:
        sections: dict[str, set[str]] = {}
        for criterion in edition.table.criteria:
            phenomenon = kinds[criterion.kind].phenomenon.notation
            sections.setdefault(phenomenon, set()).add(_criterion_structure(criterion))
        by_date[str(edition.table.as_of)] = {name: sorted(found) for name, found in sections.items()}
    return by_date


def _criterion_structure(criterion: Criterion) -> str:
    tree = criterion.condition or criterion.partial_condition
    return _digest(criterion.status, criterion.restatement is not None, tree)


@lru_cache(maxsize=4096)
def _digest(status: str, is_restated: bool, tree: Condition | None) -> str:
    """Most criteria recur all over the country, so the cache saves most of the work."""
    return hashlib.sha256(f"{status} {is_restated} {structure(tree)}".encode()).hexdigest()[:10]


def structure(part: object) -> str:
    """Describes a condition, or a part of one, by its class and the fields that are set.

    The order of a list's members does not count, and neither does how often one structure is repeated.

    >>> from kijun.model.conditions import AnyOf, Qualitative
    >>> structure(AnyOf((Qualitative("着氷"), Qualitative("着雪"), Qualitative("着氷", zone="海上"))))
    'AnyOf(operands[Qualitative(phrase[] zone[]) Qualitative(phrase[])])'
    """
    if isinstance(part, tuple):
        return " ".join(sorted(set(map(structure, part))))
    if not is_dataclass(part):
        return ""
    fields = [f"{name}[{structure(value)}]" for name, value in sorted(vars(part).items()) if _is_set(value)]
    return f"{type(part).__name__}({' '.join(fields)})"


def _is_set(value: object) -> bool:
    """A value of 0 is set, as in 0℃, although Python takes it to be equal to False."""
    return value is not False and value not in (None, "", ())


def all_structures(areas: Mapping[str, AreaRecord]) -> set[str]:
    tables = (sections for area in areas.values() for sections in area.structures.values())
    return {each for sections in tables for found in sections.values() for each in found}


def choose_cover(areas: Mapping[str, AreaRecord]) -> list[CoveringTable]:
    """Takes the table that adds the most structures, again and again, until none is missing.

    That is the usual approximation of the smallest cover. A tie goes to the lowest key and date, so the
    cover depends only on what is published.
    """
    offered = {
        (key, as_of): {each for found in sections.values() for each in found}
        for key, area in sorted(areas.items())
        for as_of, sections in area.structures.items()
    }
    missing = all_structures(areas)
    cover = []
    while missing:
        key, as_of = max(offered, key=lambda table: len(offered[table] & missing))
        phenomena = set()
        sections = areas[key].structures[as_of]
        for name in sorted(sections, key=lambda name: (-len(missing.intersection(sections[name])), name)):
            if missing.intersection(sections[name]):
                phenomena.add(name)
                missing.difference_update(sections[name])
        cover.append(CoveringTable(key, as_of, frozenset(phenomena)))
    return cover


def cover_data(
    areas: Mapping[str, AreaRecord], iris: Iris, dump_segment: Callable[[str], bytes]
) -> list[bytes]:
    """The N-Triples of each table of the cover, with its places.

    They are taken from the very bytes that are published. `dump_segment` gives an area's part of the dump.
    """
    documents = []
    for table in choose_cover(areas):
        ending = f" {iris.table(table.key, date.fromisoformat(table.as_of))} .".encode()
        quads = gzip.decompress(dump_segment(table.key)).split(b"\n")
        # The default graph has triples whose object is the table, and which therefore end in the same way.
        named = (line for line in quads if line.endswith(ending) and line.count(b" ") > 3)
        triples = b"".join(line.removesuffix(ending) + b" .\n" for line in named)
        documents.append(areas[table.key].places.encode() + only_sections(triples, table.phenomena))
    return documents
