"""Reads a file into editions, and puts an area's in order, each with the annex values of its time."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TypeAlias

from kijun.building.inputs import InputFile, Skipped, file_name
from kijun.building.waters import waters_until
from kijun.errors import AreaError, BuildError, InputError
from kijun.logic.notes import with_dependants, with_provisional
from kijun.logic.provisional import with_announced
from kijun.logic.sameness import differences
from kijun.model.annexes import AnnexPart
from kijun.model.announcements import ProvisionalCriteria
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference
from kijun.model.grids import Grid
from kijun.model.register import Register
from kijun.model.tables import nodes_of
from kijun.model.waters import RIVER_ANNEX, TIDE_ANNEX, TIDE_FILE, Rivers, Tides
from kijun.parsing.annex_grids import assemble
from kijun.parsing.announcements import assign
from kijun.parsing.files import read_tables

# What one file says of one area.
Content: TypeAlias = Edition | AnnexPart | Rivers | Tides | ProvisionalCriteria
Held: TypeAlias = tuple[Path, Content]


@dataclass(frozen=True)
class Dated:
    """`missing_annexes` are the numbers of the annexes of cells that the table refers to and no file gave."""

    edition: Edition
    grids: tuple[Grid, ...] = ()
    missing_annexes: tuple[str, ...] = ()


def read_editions(path: Path, register: Register) -> list[Edition]:
    """A file's tables with their places. Raises InputError."""
    tables = read_tables(path, register)
    source = replace(tables[0].source, name=file_name(path))
    try:
        return [register.edition(replace(table, source=source)) for table in tables]
    except AreaError as error:
        raise InputError(str(path), str(error)) from None


def read_announced(page: InputFile, register: Register) -> tuple[dict[str, ProvisionalCriteria], list[str]]:
    """What a page announces of provisional criteria, by area, and the warnings for a build's report."""
    assert page.announcement
    by_area, warnings = assign(page.announcement, register)
    return {key: replace(each, may_stand_in=page.may_add_areas) for key, each in by_area.items()}, warnings


def withheld(held: Held, cause: str, line: int | None = None) -> Skipped:
    path, content = held
    day, annex = _slot(content)
    return Skipped(path, cause, line, as_of=day, annex=annex)


def _slot(content: Content) -> tuple[date | None, str]:
    """The date, and which annex it is, if any."""
    if isinstance(content, Edition):
        return content.table.as_of, ""
    if isinstance(content, ProvisionalCriteria):
        return None, ""
    if isinstance(content, AnnexPart):
        return content.as_of, content.number
    return content.as_of, RIVER_ANNEX if isinstance(content, Rivers) else TIDE_FILE


def without_conflicts(contents: Sequence[Held]) -> tuple[list[Held], list[Skipped]]:
    """Nothing says which of two copies that disagree is right, so both are withheld."""
    copies: dict[tuple[date | None, str], list[Held]] = defaultdict(list)
    for held in contents:
        copies[_slot(held[1])].append(held)
    if _waters_disagree([held for held in contents if isinstance(held[1], Rivers)]):
        # A 別紙3 with no date competes with the newest.
        undated = copies.pop((None, RIVER_ANNEX), [])
        newest = max((day for day, annex in copies if day and annex == RIVER_ANNEX), default=None)
        copies[newest, RIVER_ANNEX] += undated
    kept, skipped = [], []
    for group in copies.values():
        # Announcements only add doubt, so they cannot conflict.
        may_conflict = len(group) > 1 and not isinstance(group[0][1], ProvisionalCriteria)
        if may_conflict and (conflicts := list(_conflicts(group))):
            skipped += conflicts
        else:
            kept += group
    return kept, skipped


def _waters_disagree(contents: Sequence[Held]) -> bool:
    try:
        waters_until(contents, date.max)
    except BuildError:
        return True
    return False


def _conflicts(copies: Sequence[Held]) -> Iterator[Skipped]:
    first = copies[0][1]
    rivals = copies
    if isinstance(first, Edition):
        agree = _merged([each for _, each in copies if isinstance(each, Edition)]) is not None
        what = f"this table for {first.area.name} as of {first.table.as_of}"
    elif isinstance(first, AnnexPart):
        parts = [(path, each) for path, each in copies if isinstance(each, AnnexPart) and each.rows]
        agree = all((each.series, each.rows) == (parts[0][1].series, parts[0][1].rows) for _, each in parts)
        rivals, what = parts, f"an area's part of this 別紙{first.number} of {first.as_of}"
    else:
        agree = not _waters_disagree(copies)
        what = f"an area's list of {'rivers' if isinstance(first, Rivers) else 'tide levels'}"
    advice = "Keep one of them" + "; `kijun diff` compares them" * isinstance(first, Edition)
    for held in () if agree else rivals:
        others = ", ".join(dict.fromkeys(file_name(path) for path, each in rivals if each is not held[1]))
        yield withheld(held, f"{what} conflicts with the copy in {others}. {advice}")


def _merged(copies: Sequence[Edition]) -> Edition | None:
    """The first, if all mean the same. A provisional table beside the normal one becomes a note on it."""
    distinct: list[Edition] = []
    for copy in copies:
        if all(differences(each.table, copy.table) for each in distinct):
            distinct.append(copy)
    if len(distinct) == 2 and (table := with_provisional(distinct[0].table, distinct[1].table)):
        return replace(next(each for each in distinct if each.table.criteria == table.criteria), table=table)
    return distinct[0] if len(distinct) == 1 else None


def history(contents: Sequence[Held], skipped: Sequence[Skipped] = ()) -> list[Dated]:
    """Oldest first, from contents that do not conflict. Each edition names what may have replaced it."""
    tables: dict[date, list[Edition]] = defaultdict(list)
    annexes: dict[tuple[date, str], AnnexPart] = {}
    for _, content in contents:
        if isinstance(content, Edition):
            tables[content.table.as_of].append(content)
        elif isinstance(content, AnnexPart):
            first = annexes.setdefault((content.as_of, content.number), content)
            if content.rows and not first.rows:
                annexes[content.as_of, content.number] = content
    announced = [content for _, content in contents if isinstance(content, ProvisionalCriteria)]
    if not tables:
        tables.update((edition.table.as_of, [edition]) for each in announced for edition in each.stand_ins)
    dates = sorted(tables)
    found = []
    for day, until in zip(dates, [*dates[1:], date.max], strict=False):
        edition = _merged(tables[day])
        assert edition
        for each in announced:
            # An edition that was replaced before the page was seen is history, and is left as it was.
            if each.seen < until:
                edition = replace(edition, table=with_announced(edition.table, each))
        # The newest of each annex that came out before the next table did.
        parts = {number: annexes[issued, number] for issued, number in sorted(annexes) if issued < until}
        waters = waters_until(contents, until)
        used: list[Content] = [
            edition,
            *parts.values(),
            *(each for each in (waters.rivers, waters.tides) if each),
        ]
        later = [each for each in skipped if any(_may_replace(each, old, until) for old in used)]
        edition = _with_successors(replace(edition, waters=waters), later)
        missing = {number for _, number in _references(edition)} - {*parts, RIVER_ANNEX, TIDE_ANNEX}
        found.append(Dated(edition, assemble(list(parts.values())), tuple(sorted(missing))))
    return found


def _references(edition: Edition) -> Iterator[tuple[str, str]]:
    """Each kind, with the number of each annex that it refers to."""
    for row in edition.table.criteria:
        for leaf in nodes_of([row]):
            if isinstance(leaf, AnnexReference):
                yield from ((row.kind, number) for number in (leaf.annex, leaf.within) if number)


def _with_successors(edition: Edition, skipped: Sequence[Skipped]) -> Edition:
    """An annex can change only the kinds that refer to it."""
    annexes = {TIDE_ANNEX if each.annex == TIDE_FILE else each.annex for each in skipped}
    referring = (kind for kind, number in _references(edition) if number in annexes)
    kinds = () if "" in annexes or not annexes else with_dependants(referring, edition.table.criteria)
    names = {each.name for each in skipped if kinds or "" in annexes}
    return replace(edition, unread_successors=tuple(sorted(names)), successor_kinds=kinds)


def _may_replace(skipped: Skipped, content: Content, until: date) -> bool:
    """A table of the same date may be a corrected or provisional one. Every region's annexes share a date."""
    day, annex = _slot(content)
    if skipped.annex != annex:
        return False
    if not skipped.as_of or (skipped.as_of == day and not annex):
        return True
    return (day or date.min) < skipped.as_of < until
