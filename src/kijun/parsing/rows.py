"""Places each value of a table under its tier, warning kind, basis and zone.

Extraction loses merged cells unevenly, so a cell's words decide what it is (see `labels`). `place_rows`
first gathers the rows into blocks, one for each row name and basis, and then pairs each block's values
with their zones (see `values`). When that does not work out:

- cells that could belong together in two ways are kept as text, with a `problem`;
- a row with an unknown name becomes a `StrayRow`;
- rows that contradict each other make the whole table a `Refusal`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from kijun import vocabulary
from kijun.errors import Refusal
from kijun.logic.notes import PROVISIONAL, kinds_named, kinds_touched
from kijun.parsing import labels
from kijun.parsing.labels import Line, TableCell
from kijun.parsing.ownership import continues_list, proved_lines
from kijun.parsing.values import Unplaced, is_season, values_of
from kijun.parsing.wording import heading_kind
from kijun.readers.sheets import SheetRow
from kijun.vocabulary import Kind, Tier

FORMER_SYSTEM = "the table is from before the warning system of May 2026, and only later tables can be read"

_UNPLACED = "cannot tell how the cells of these rows belong together"
_DISPUTED = "a line without a name may belong to the row above it or to the row below"
# JMA's products that are no warning kind, such as 記録的短時間大雨情報.
_OTHER_PRODUCT = re.compile(r"(?:情報|速報|アラート)(?:\(.*\))?$")


@dataclass(frozen=True)
class PlacedValue:
    """A value cell with the kinds, basis and zone that it stands under.

    `marks` are the footnote marks on those headings. If there is a `problem`, the cell's place is in
    doubt, and its text must not be read as a condition.
    """

    row: SheetRow
    kinds: tuple[Kind, ...]
    text: str
    basis: str = ""
    zone: str = ""
    marks: tuple[str, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class StrayRow:
    """A row that found no place. `kinds` are the codes that its words or its neighbours suggest.

    `is_nameless` says that the row may also belong to any kind that lacks a row. `is_quoted` says that its
    text is already kept in a `PlacedValue`, so it is only worth reporting if it puts some kind in doubt.
    """

    row: SheetRow
    text: str
    kinds: tuple[str, ...] = ()
    is_nameless: bool = True
    is_quoted: bool = False


@dataclass
class _Block:
    """The lines under one row name and basis, without the cells of that name and basis.

    `is_uneven` says that the name or basis was repeated with different footnote marks. It is then unclear
    whether a mark applies to one line or to all.
    """

    kinds: tuple[Kind, ...]
    name: TableCell
    marks: tuple[str, ...]
    basis: TableCell | None = None
    lines: list[Line] = field(default_factory=list)
    is_uneven: bool = False

    def repeat(self, heading: TableCell, again: TableCell) -> None:
        """Notes that a heading of this block is printed `again` on a further line."""
        if again.marks != heading.marks:
            self.marks += again.marks
            self.is_uneven = True


def place_rows(body: list[Line]) -> tuple[list[PlacedValue], list[StrayRow]]:
    """Returns the values in a table's body, each under its headings, and the rows that found no place."""
    collector = _BlockCollector()
    for row, cells in body:
        collector.add(row, cells)
    strays = collector.strays
    present = {kind for block in collector.blocks for kind in block.kinds}
    groups = [list(group) for _, group in groupby(collector.blocks, lambda block: block.kinds)]
    disputed = [stray for above, below in pairwise(groups) for stray in _disputed(above, below[0], present)]

    entries: list[PlacedValue] = []
    for blocks in groups:
        placed, unplaced = _place_group(blocks, present)
        entries += placed
        strays += unplaced

    in_doubt = {code for stray in disputed for code in stray.kinds}
    for index, entry in enumerate(entries):
        if entry.kinds[0].code in in_doubt and not entry.problem:
            entries[index] = replace(entry, problem=_DISPUTED)
    disputed_rows = {stray.row for stray in disputed}
    return entries, disputed + [stray for stray in strays if stray.row not in disputed_rows]


def _place_group(blocks: list[_Block], present: set[Kind]) -> tuple[list[PlacedValue], list[StrayRow]]:
    """Places the blocks under one row name. `present` holds every kind that the table has a row for."""
    kinds = blocks[0].kinds
    is_prose = not labels.has_basis(kinds[0])
    # A row of prose may go on in the rows below, unless they may be the next kind's, with its name lost.
    may_go_on = is_prose and _next_kind(kinds[-1]) in present | {None}
    # Each basis of a tabular row is a criterion of its own. Other blocks succeed or fail together.
    are_independent = not is_prose and blocks[0].basis is not None
    parts = [[block] for block in blocks] if are_independent else [blocks]

    entries: list[PlacedValue] = []
    strays: list[StrayRow] = []
    for part in parts:
        try:
            entries += _place_part(part, is_prose=is_prose, may_go_on=may_go_on)
        except Unplaced:
            entry, *below = _unplaced(part)
            entries.append(entry)
            strays += below
    return entries, strays


def _place_part(part: list[_Block], *, is_prose: bool, may_go_on: bool) -> list[PlacedValue]:
    """Places blocks that must be read together. Raises Unplaced if it is unclear where one of them ends."""
    if len(part) > 1 and (part[0].basis is None or any(map(_ends_loosely, part[:-1]))):
        raise Unplaced
    placed = [entry for block in part for entry in _entries(block, may_go_on)]
    if is_prose and part[0].basis:
        return [_as_prose(placed)]
    return placed


def _disputed(blocks: list[_Block], below: _Block, present: set[Kind]) -> list[StrayRow]:
    """Returns the last lines under one name, if they could equally be the first lines of the next row."""
    kinds = blocks[0].kinds
    if labels.flood_kinds(below.name.name) or labels.flood_kinds(blocks[0].name.name):
        return []
    lines = _with_bases(blocks)
    # Every line down to the last one that shows the row's name is certainly this row's.
    named = max(at for at, (row, _) in enumerate(lines, 1) if at == 1 or blocks[0].name.text in row.cells)
    # If the next kind has no row, its name may have been lost, and these lines may be its own.
    after = _next_kind(kinds[-1])
    own = (*kinds, after) if after and after not in present else kinds
    proved = proved_lines(
        [cells for _, cells in lines], named, own, below.kinds[0], below_is_unzoned=_is_unzoned(below)
    )
    codes = tuple(kind.code for kind in kinds + below.kinds)
    return [StrayRow(row, _text(cells), codes, is_quoted=True) for row, cells in lines[proved:]]


def _is_unzoned(block: _Block) -> bool:
    """Whether a row is one line with a basis and no zone, such as 「波浪 有義波高 6.0m」 or a blank 波浪."""
    if block.basis is None or not labels.has_basis(block.kinds[0]) or len(block.lines) > 1:
        return False
    _, cells = block.lines[0]
    return not cells or (len(cells) == 1 and cells[0].name[:1].isdigit())


def _ends_loosely(block: _Block) -> bool:
    """Whether the last line under a heading such as 夏期 may be the first of the next heading."""
    *above, (row, cells) = block.lines
    is_headed = not above or (block.basis is not None and block.basis.text in row.cells)
    return not (is_headed or continues_list([each for _, each in above], cells))


def _with_bases(blocks: list[_Block]) -> list[Line]:
    """Returns the blocks' lines, with each basis put back at the start of its block's first line."""
    return [
        (row, [block.basis, *cells] if block.basis and not at else cells)
        for block in blocks
        for at, (row, cells) in enumerate(block.lines)
    ]


def rows_after(lines: list[Line]) -> list[StrayRow]:
    """Makes stray rows of the lines below the 別紙3 row, since that row ends a table."""
    return [_stray(row, cells, None) for row, cells in lines]


def _next_kind(kind: Kind) -> Kind | None:
    """Returns the kind whose row follows this one's in JMA's tables."""
    kinds = [each for each in vocabulary.kinds().values() if each.phenomenon.notation != "flood"]
    return next((after for before, after in pairwise(kinds) if before is kind), None)


def _text(cells: list[TableCell]) -> str:
    return " ".join(cell.text for cell in cells)


def _unplaced(blocks: list[_Block]) -> tuple[PlacedValue, *tuple[StrayRow, ...]]:
    """Keeps blocks that could not be placed as one unread value,
    followed by a stray row for each later line.
    """
    first = blocks[0]
    shared = first.basis if len(blocks) == 1 else None
    lines = [(row, _text(cells)) for row, cells in (first.lines if shared else _with_bases(blocks))]
    text = "\n".join(text for _, text in lines if text)
    basis, marks = (shared.name, first.marks + shared.marks) if shared else ("", first.marks)
    entry = PlacedValue(lines[0][0], first.kinds, text, basis, marks=marks, problem=_UNPLACED)
    return entry, *(StrayRow(row, text, is_quoted=True) for row, text in lines[1:] if text)


def _stray(row: SheetRow, cells: list[TableCell], above: _Block | None) -> StrayRow:
    """Makes a stray row, with the kinds that it names and those of the block `above` it."""
    text = _text(cells)
    if _OTHER_PRODUCT.search(cells[0].name) and not (
        re.search("警報|注意報", text) or PROVISIONAL.search(text)
    ):
        return StrayRow(row, text, is_nameless=False)
    kinds = [*kinds_named(text), *(kind.code for kind in (above.kinds if above else ()))]
    if not kinds_named(text) and (above is None or PROVISIONAL.search(text)):
        kinds += kinds_touched(text)
    return StrayRow(row, text, tuple(kinds))


def _as_prose(entries: list[PlacedValue]) -> PlacedValue:
    """Joins the entries of a row of prose into one.

    In such a row, headings like 夏期 or 最小湿度 are words of one condition, and not alternative bases.
    """
    lines = [" ".join(filter(None, (entry.basis, entry.zone, entry.text))) for entry in entries]
    first = entries[0]
    shared = tuple(mark for mark in first.marks if all(mark in entry.marks for entry in entries))
    for index, entry in enumerate(entries):
        lines[index] += "".join(f" *{mark}" for mark in entry.marks if mark not in shared)
    return PlacedValue(first.row, first.kinds, "\n".join(lines), marks=shared)


class _BlockCollector:
    """Goes down a table's rows, and gathers them into `blocks` and `strays`.

    A merged cell's text stands on only one of its rows, so the collector remembers the tier and the block
    that it is in, and gives them to the rows that name none.
    """

    def __init__(self) -> None:
        self.blocks: list[_Block] = []
        self.strays: list[StrayRow] = []
        self._open_block: _Block | None = None
        self._tier: Tier | None = None
        self._tier_marks: tuple[str, ...] = ()
        self._name_column = 0
        self._in_unknown_tier = False

    def add(self, row: SheetRow, cells: list[TableCell]) -> None:
        """Takes the next row. Its tier, name and basis are read from the left, and the rest is kept."""
        cells = self._take_tier(row, cells)
        if not cells:
            return
        first = cells[0]
        if floods := labels.flood_kinds(first.name):
            self._open(_Block(floods, first, ())).lines.append((row, cells[1:]))
            return
        if _starts_unknown_tier(cells):
            self._in_unknown_tier = True

        is_named = labels.is_row_name(first.name) and not self._in_unknown_tier
        kinds = _kinds(first, self._tier, row) if is_named else ()
        if _has_second_name(cells):
            self._add_stray(row, cells)
        elif is_named:
            self._add_line(self._block_named(first, kinds), row, cells[1:])
        elif self._open_block is None or _has_unknown_name(cells, self._name_column):
            self._add_stray(row, cells)
        else:
            self._add_line(self._open_block, row, cells)

    def _take_tier(self, row: SheetRow, cells: list[TableCell]) -> list[TableCell]:
        """Remembers the tier that a row starts with, if any, and returns the row's other cells."""
        tier = _tier(cells[0], self._tier, row)
        if tier is None:
            return cells
        if tier is not self._tier:
            self._tier = tier
            self._tier_marks = cells[0].marks
            self._open_block = None
        self._in_unknown_tier = False
        return cells[1:]

    def _open(self, block: _Block) -> _Block:
        self.blocks.append(block)
        self._open_block = block
        return block

    def _block_named(self, name: TableCell, kinds: tuple[Kind, ...]) -> _Block:
        """Returns the open block if the name repeats its own, and otherwise opens a new one."""
        block = self._open_block
        if block is None or block.kinds != kinds:
            block = self._open(_Block(kinds, name, self._tier_marks + name.marks))
        block.repeat(block.name, name)
        self._name_column = max(self._name_column, name.column)
        return block

    def _add_stray(self, row: SheetRow, cells: list[TableCell]) -> None:
        stray = _stray(row, cells, self.blocks[-1] if self.blocks else None)
        if self._open_block is None and self.strays and self.blocks:
            # This row may continue the stray row above it, and so belong to the same kinds.
            stray = replace(stray, kinds=stray.kinds + self.strays[-1].kinds)
        self.strays.append(stray)
        self._open_block = None

    def _add_line(self, block: _Block, row: SheetRow, cells: list[TableCell]) -> None:
        """Adds the cells that follow a row's name. A new basis among them opens a new block."""
        if cells and _is_basis(cells, block):
            basis, *cells = cells
            if block.lines and (block.basis is None or block.basis.name != basis.name):
                block = self._open(_Block(block.kinds, block.name, block.marks))
            block.basis = block.basis or basis
            block.repeat(block.basis, basis)
        if block.lines and _texts(cells) == _texts(block.lines[-1][1]):
            raise Refusal(f"the row repeats that of line {block.lines[-1][0].line}", row)
        block.lines.append((row, cells))


def _starts_unknown_tier(cells: list[TableCell]) -> bool:
    """Whether a word such as 暫定基準 stands where a tier should. It then covers the rows below it too."""
    if len(cells) < 2 or cells[0].column != 0:
        return False
    return labels.is_row_name(cells[1].name) and not labels.is_row_name(cells[0].name)


def _has_second_name(cells: list[TableCell]) -> bool:
    """Whether a row name or a tier stands after the first cell, as when two rows have run together."""
    return any(labels.is_row_name(cell.name) or cell.name in labels.tiers() for cell in cells[1:])


def _tier(cell: TableCell, above: Tier | None, row: SheetRow) -> Tier | None:
    """Returns the tier that a cell names, if any. Tiers must descend from the one `above`."""
    if len(words := set(cell.text.split())) > 1 and words <= labels.tiers().keys():
        raise Refusal(
            f"one cell has the tiers {' and '.join(sorted(words))}: rows are repeated or moved", row
        )
    found = labels.tiers().get(cell.name)
    if found and above and found.rank > above.rank:
        raise Refusal(f"{cell.name} comes after {above.label['ja']}: rows are repeated or moved", row)
    return found


def _has_unknown_name(cells: list[TableCell], name_column: int) -> bool:
    """Whether a row starts with a label that stands where row names do, but is not one of them."""
    name = cells[0].name
    if labels.is_place(name) or labels.is_basis(name) or not labels.is_label(name) or heading_kind(name):
        return False
    return bool(_OTHER_PRODUCT.search(name)) or (cells[0].column <= name_column and len(cells) > 1)


def _texts(cells: list[TableCell]) -> list[str]:
    return [cell.text for cell in cells]


def _kinds(name: TableCell, tier: Tier | None, row: SheetRow) -> tuple[Kind, ...]:
    if tier is None:
        raise Refusal(f"the row {name.name} has no tier (such as 特別警報) beside or above it", row)
    kinds = labels.row_kinds(name.name, tier)
    if not kinds:
        raise Refusal(f"{name.name} is not a row of {tier.label['ja']}: a tier is missing or misplaced", row)
    return kinds


def _is_basis(cells: list[TableCell], block: _Block) -> bool:
    """Whether the first of these cells is a basis. In a row of prose, a season counts as one."""
    first = cells[0]
    if labels.is_basis(first.name) or (
        len(cells) > 1 and is_season(first) and not labels.has_basis(block.kinds[0])
    ):
        return True
    # A heading that is new to us must stand where a basis stands, with a value after it.
    in_place = not block.lines or (block.basis is not None and first.column == block.basis.column)
    slipped = bool(block.lines) and block.name.column == 0
    return (
        in_place
        and not slipped
        and len(cells) > 1
        and labels.is_label(first.name)
        and not labels.is_place(first.name)
        and not heading_kind(first.name)
    )


def _entries(block: _Block, may_go_on: bool) -> Iterator[PlacedValue]:
    row, cells = block.lines[0]
    if labels.flood_kinds(block.name.name):
        if len(cells) > 1 or len(block.lines) > 1:
            raise Unplaced
        yield PlacedValue(row, block.kinds, f"{block.name.text}\n{cells[0].text}" if cells else "")
        return
    if block.is_uneven:
        raise Unplaced
    basis = block.basis.name if block.basis else ""
    marks = block.marks + (block.basis.marks if block.basis else ())
    for row, zone, text in values_of(block.lines, labels.has_basis(block.kinds[0]), may_go_on):
        name, zone_marks = (zone.name, zone.marks) if zone else ("", ())
        yield PlacedValue(row, block.kinds, text, basis, name, marks + zone_marks)
