"""Puts an area's tables in order of date, and gives each the annex values that were current with it.

`without_conflicts` first drops copies that contradict each other. `history` then makes one edition for
each date, and marks the editions that a skipped file may have replaced.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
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
# The same with the path of its file, so that a message can name the file.
FileContent: TypeAlias = tuple[Path, Content]


@dataclass(frozen=True)
class EditionWithGrids:
    """An edition with the values that its annexes give for each 1 km cell.

    `missing_annexes` are the numbers, such as "1-2", of the annexes that the table refers to but that no
    file supplied.
    """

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


def withheld(item: FileContent, cause: str, line: int | None = None) -> Skipped:
    """Records that some content, although it was read, is not published."""
    path, content = item
    day, annex = _date_and_annex(content)
    return Skipped(path, cause, line, as_of=day, annex=annex)


def _date_and_annex(content: Content) -> tuple[date | None, str]:
    """The content's date and annex number, which is empty for a table. Copies of one thing share both."""
    if isinstance(content, Edition):
        return content.table.as_of, ""
    if isinstance(content, ProvisionalCriteria):
        return None, ""
    if isinstance(content, AnnexPart):
        return content.as_of, content.number
    return content.as_of, RIVER_ANNEX if isinstance(content, Rivers) else TIDE_FILE


def without_conflicts(contents: Sequence[FileContent]) -> tuple[list[FileContent], list[Skipped]]:
    """Splits the contents into those to keep and those to skip.

    When two copies of one table or annex disagree, nothing says which is right, so both are skipped.
    """
    copies: dict[tuple[date | None, str], list[FileContent]] = defaultdict(list)
    for item in contents:
        copies[_date_and_annex(item[1])].append(item)
    if _waters_disagree([item for item in contents if isinstance(item[1], Rivers)]):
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


def _waters_disagree(contents: Sequence[FileContent]) -> bool:
    try:
        waters_until(contents, date.max)
    except BuildError:
        return True
    return False


def _conflicts(copies: Sequence[FileContent]) -> Iterator[Skipped]:
    """Nothing if the copies agree. Otherwise each is skipped, with a cause that names the others."""
    first = copies[0][1]
    rivals = copies
    advice = "Keep one of them"
    if isinstance(first, Edition):
        agree = _merged([each for _, each in copies if isinstance(each, Edition)]) is not None
        what = f"this table for {first.area.name} as of {first.table.as_of}"
        advice += "; `kijun diff` compares them"
    elif isinstance(first, AnnexPart):
        parts = [(path, each) for path, each in copies if isinstance(each, AnnexPart) and each.rows]
        agree = all((each.series, each.rows) == (parts[0][1].series, parts[0][1].rows) for _, each in parts)
        rivals, what = parts, f"an area's part of this 別紙{first.number} of {first.as_of}"
    else:
        agree = not _waters_disagree(copies)
        what = f"an area's list of {'rivers' if isinstance(first, Rivers) else 'tide levels'}"
    if agree:
        return
    for item in rivals:
        others = ", ".join(dict.fromkeys(file_name(path) for path, each in rivals if each is not item[1]))
        yield withheld(item, f"{what} conflicts with the copy in {others}. {advice}")


def _merged(copies: Sequence[Edition]) -> Edition | None:
    """One edition for several copies of the same date, or None if they conflict.

    Copies that mean the same give the first. A table of provisional criteria (暫定基準) beside the normal
    one is no conflict: it becomes a note on the normal table.
    """
    distinct: list[Edition] = []
    for copy in copies:
        if all(differences(each.table, copy.table) for each in distinct):
            distinct.append(copy)
    if len(distinct) == 2 and (table := with_provisional(distinct[0].table, distinct[1].table)):
        return replace(next(each for each in distinct if each.table.criteria == table.criteria), table=table)
    return distinct[0] if len(distinct) == 1 else None


def history(contents: Sequence[FileContent], skipped: Sequence[Skipped] = ()) -> list[EditionWithGrids]:
    """An area's editions, oldest first. The contents must have passed `without_conflicts`.

    Each edition names the `skipped` files that may have replaced it or one of its annexes.
    """
    announced = [content for _, content in contents if isinstance(content, ProvisionalCriteria)]
    tables = _tables_by_date(contents, announced)
    annexes = _annexes_by_date_and_number(contents)
    dates = sorted(tables)
    editions = []
    # `until` is the date of the next table.
    for day, until in zip(dates, [*dates[1:], date.max], strict=False):
        edition = _merged(tables[day])
        assert edition
        for each in announced:
            # An edition that was replaced before the page was fetched is history, and is left as it was.
            if each.seen < until:
                edition = replace(edition, table=with_announced(edition.table, each))
        edition = replace(edition, waters=waters_until(contents, until))
        # Of each annex, the newest that came out before the next table did.
        parts = {number: annexes[issued, number] for issued, number in sorted(annexes) if issued < until}
        edition = _with_successors(edition, _possible_successors(edition, parts.values(), skipped, until))
        missing = {number for _, number in _references(edition)} - {*parts, RIVER_ANNEX, TIDE_ANNEX}
        editions.append(EditionWithGrids(edition, assemble(list(parts.values())), tuple(sorted(missing))))
    return editions


def _tables_by_date(
    contents: Sequence[FileContent], announced: Sequence[ProvisionalCriteria]
) -> dict[date, list[Edition]]:
    """The copies of each table. An area that has only a table of provisional criteria gets that one."""
    tables: dict[date, list[Edition]] = defaultdict(list)
    for _, content in contents:
        if isinstance(content, Edition):
            tables[content.table.as_of].append(content)
    if tables:
        return tables
    return {edition.table.as_of: [edition] for each in announced for edition in each.stand_ins}


def _annexes_by_date_and_number(contents: Sequence[FileContent]) -> dict[tuple[date, str], AnnexPart]:
    """Of several copies it takes the first, unless that has no rows for the area and a later one has."""
    annexes: dict[tuple[date, str], AnnexPart] = {}
    for _, content in contents:
        if isinstance(content, AnnexPart):
            first = annexes.setdefault((content.as_of, content.number), content)
            if content.rows and not first.rows:
                annexes[content.as_of, content.number] = content
    return annexes


def _possible_successors(
    edition: Edition, annexes: Iterable[AnnexPart], skipped: Sequence[Skipped], until: date
) -> list[Skipped]:
    """The skipped files that may be newer versions of the edition's table, annexes, rivers or tides."""
    used: list[Content] = [edition, *annexes]
    used += [each for each in (edition.waters.rivers, edition.waters.tides) if each]
    return [each for each in skipped if any(_may_replace(each, old, until) for old in used)]


def _references(edition: Edition) -> Iterator[tuple[str, str]]:
    """Gives each warning kind with the number of each annex that it refers to."""
    for row in edition.table.criteria:
        for leaf in nodes_of([row]):
            if isinstance(leaf, AnnexReference):
                yield from ((row.kind, number) for number in (leaf.annex, leaf.within) if number)


def _with_successors(edition: Edition, skipped: Sequence[Skipped]) -> Edition:
    """Marks an edition with the skipped files that may have replaced it.

    A skipped table may change any kind, which an empty `successor_kinds` stands for. A skipped annex can
    change only the kinds that refer to it, so it is ignored if none does.
    """
    names = tuple(sorted({each.name for each in skipped}))
    if not skipped or any(not each.annex for each in skipped):
        return replace(edition, unread_successors=names, successor_kinds=())
    annexes = {TIDE_ANNEX if each.annex == TIDE_FILE else each.annex for each in skipped}
    referring = (kind for kind, number in _references(edition) if number in annexes)
    kinds = with_dependants(referring, edition.table.criteria)
    return replace(edition, unread_successors=names if kinds else (), successor_kinds=kinds)


def _may_replace(skipped: Skipped, content: Content, until: date) -> bool:
    """Whether a skipped file may be a newer version of this content, from before the next table's date.

    A skipped table of the very same date counts, since it may be a corrected or provisional one. An annex
    of the same date does not: every region's annexes share one date, so it is probably another region's.
    """
    day, annex = _date_and_annex(content)
    if skipped.annex != annex:
        return False
    if not skipped.as_of or (skipped.as_of == day and not annex):
        return True
    return (day or date.min) < skipped.as_of < until
