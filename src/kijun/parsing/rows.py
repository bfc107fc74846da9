"""Places each value of a table under its tier, warning kind, basis and zone.

Extraction loses merged cells unevenly, so a cell's words decide what it is. Cells that could belong
together in two ways stay text, and a row with an unknown name is set aside. Rows that contradict each other
are refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

from kijun import vocabulary
from kijun.logic.notes import PROVISIONAL, kinds_named, kinds_touched
from kijun.parsing import labels
from kijun.parsing.labels import Line, TableCell
from kijun.parsing.ownership import continues_list, proved_lines
from kijun.parsing.values import Unplaced, is_season, values_of
from kijun.parsing.wording import heading_kind
from kijun.readers.sheets import Refusal, SheetRow
from kijun.vocabulary import Kind, Tier

FORMER_SYSTEM = "the table is from before the warning system of May 2026, and only later tables can be read"

_UNPLACED = "cannot tell how the cells of these rows belong together"
_DISPUTED = "a line without a name may belong to the row above it or to the row below"
# JMA's products that are no warning kind, such as 記録的短時間大雨情報.
_OTHER_PRODUCT = re.compile(r"(?:情報|速報|アラート)(?:\(.*\))?$")


@dataclass(frozen=True)
class PlacedValue:
    """A value cell in its place. `marks` are those on the headings that lead to it.

    With a `problem`, the text is not to be read, because its place is in doubt.
    """

    row: SheetRow
    kinds: tuple[Kind, ...]
    text: str
    basis: str = ""
    zone: str = ""
    marks: tuple[str, ...] = ()
    problem: str = ""


@dataclass(frozen=True)
class Stray:
    """A row that found no place, and the codes of the kinds that its words or its neighbours suggest.

    One that `is_nameless` may also be another kind's. One that `is_quoted` is in an entry's text as well.
    """

    row: SheetRow
    text: str
    kinds: tuple[str, ...] = ()
    is_nameless: bool = True
    is_quoted: bool = False


@dataclass
class _Block:
    """The rows under one row name and basis, without those cells.

    It `is_uneven` if one of those is repeated with other marks, which may reach one row or all.
    """

    kinds: tuple[Kind, ...]
    name: TableCell
    marks: tuple[str, ...]
    basis: TableCell | None = None
    lines: list[Line] = field(default_factory=list)
    is_uneven: bool = False

    def repeat(self, heading: TableCell, again: TableCell) -> None:
        if again.marks != heading.marks:
            self.marks, self.is_uneven = self.marks + again.marks, True


def place_rows(body: list[Line]) -> tuple[list[PlacedValue], list[Stray]]:
    every, strays = _blocks(body)
    present = {kind for block in every for kind in block.kinds}
    entries: list[PlacedValue] = []
    groups = [list(group) for _, group in groupby(every, lambda block: block.kinds)]
    disputed = [stray for above, below in pairwise(groups) for stray in _disputed(above, below[0], present)]
    in_doubt = {code for stray in disputed for code in stray.kinds}
    for blocks in groups:
        kinds = blocks[0].kinds
        is_prose = not labels.has_basis(kinds[0])
        # A row of prose may go on in the rows below, unless they may be the next kind's, with its name lost.
        may_go_on = is_prose and _next_kind(kinds[-1]) in present | {None}
        for part in [blocks] if is_prose or blocks[0].basis is None else [[block] for block in blocks]:
            try:
                if len(part) > 1 and (part[0].basis is None or any(map(_ends_loosely, part[:-1]))):
                    raise Unplaced
                placed = [entry for block in part for entry in _entries(block, may_go_on)]
                entries += [_as_prose(placed)] if is_prose and part[0].basis else placed
            except Unplaced:
                entry, *below = _unplaced(part)
                entries.append(entry)
                strays += below
    entries = [
        replace(entry, problem=entry.problem or _DISPUTED) if entry.kinds[0].code in in_doubt else entry
        for entry in entries
    ]
    rows = {stray.row for stray in disputed}
    return entries, disputed + [stray for stray in strays if stray.row not in rows]


def _disputed(blocks: list[_Block], below: _Block, present: set[Kind]) -> list[Stray]:
    """The last lines under one name, if they may as well be the first of the next row."""
    kinds = blocks[0].kinds
    if labels.flood_kinds(below.name.name) or labels.flood_kinds(blocks[0].name.name):
        return []
    lines = _with_bases(blocks)
    named = max(at for at, (row, _) in enumerate(lines, 1) if at == 1 or blocks[0].name.text in row.cells)
    after = _next_kind(kinds[-1])
    own = (*kinds, after) if after and after not in present else kinds
    proved = proved_lines(
        [cells for _, cells in lines], named, own, below.kinds[0], below_is_unzoned=_is_unzoned(below)
    )
    codes = tuple(kind.code for kind in kinds + below.kinds)
    return [Stray(row, _text(cells), codes, is_quoted=True) for row, cells in lines[proved:]]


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
    return [
        (row, [block.basis, *cells] if block.basis and not at else cells)
        for block in blocks
        for at, (row, cells) in enumerate(block.lines)
    ]


def rows_after(lines: list[Line]) -> list[Stray]:
    """Rows below the 別紙3 row, which ends a table."""
    return [_stray(row, cells, None) for row, cells in lines]


def _next_kind(kind: Kind) -> Kind | None:
    kinds = [each for each in vocabulary.kinds().values() if each.phenomenon.notation != "flood"]
    return next((after for before, after in pairwise(kinds) if before is kind), None)


def _text(cells: list[TableCell]) -> str:
    return " ".join(cell.text for cell in cells)


def _unplaced(blocks: list[_Block]) -> tuple[PlacedValue, *tuple[Stray, ...]]:
    first = blocks[0]
    shared = first.basis if len(blocks) == 1 else None
    lines = [(row, _text(cells)) for row, cells in (first.lines if shared else _with_bases(blocks))]
    text = "\n".join(text for _, text in lines if text)
    basis, marks = (shared.name, first.marks + shared.marks) if shared else ("", first.marks)
    entry = PlacedValue(lines[0][0], first.kinds, text, basis, marks=marks, problem=_UNPLACED)
    return entry, *(Stray(row, text, is_quoted=True) for row, text in lines[1:] if text)


def _stray(row: SheetRow, cells: list[TableCell], above: _Block | None) -> Stray:
    text = _text(cells)
    if _OTHER_PRODUCT.search(cells[0].name) and not (
        re.search("警報|注意報", text) or PROVISIONAL.search(text)
    ):
        return Stray(row, text, is_nameless=False)
    kinds = [*kinds_named(text), *(kind.code for kind in (above.kinds if above else ()))]
    if not kinds_named(text) and (above is None or PROVISIONAL.search(text)):
        kinds += kinds_touched(text)
    return Stray(row, text, tuple(kinds))


def _as_prose(entries: list[PlacedValue]) -> PlacedValue:
    """Headings within a row of prose (夏期, 最小湿度) are words of one condition, not alternative bases."""
    lines = [" ".join(filter(None, (entry.basis, entry.zone, entry.text))) for entry in entries]
    first = entries[0]
    shared = tuple(mark for mark in first.marks if all(mark in entry.marks for entry in entries))
    for index, entry in enumerate(entries):
        lines[index] += "".join(f" *{mark}" for mark in entry.marks if mark not in shared)
    return PlacedValue(first.row, first.kinds, "\n".join(lines), marks=shared)


def _blocks(body: list[Line]) -> tuple[list[_Block], list[Stray]]:
    blocks: list[_Block] = []
    strays: list[Stray] = []
    block: _Block | None = None
    tier: Tier | None = None
    tier_marks: tuple[str, ...] = ()
    name_column, in_unknown_tier = 0, False
    for row, cells in body:
        if found := _tier(cells[0], tier, row):
            if found is not tier:
                tier, tier_marks, block = found, cells[0].marks, None
            cells, in_unknown_tier = cells[1:], False
            if not cells:
                continue
        first = cells[0]
        if floods := labels.flood_kinds(first.name):
            blocks.append(block := _Block(floods, first, ()))
            block.lines.append((row, cells[1:]))
            continue
        # A word such as 暫定基準 before a row's name stands for a tier, and holds for the rows below it too.
        in_unknown_tier |= (
            len(cells) > 1
            and labels.is_row_name(cells[1].name)
            and first.column == 0
            and not labels.is_row_name(first.name)
        )
        is_named = labels.is_row_name(first.name) and not in_unknown_tier
        kinds = _kinds(first, tier, row) if is_named else ()
        has_two_names = any(
            labels.is_row_name(cell.name) or cell.name in labels.tiers() for cell in cells[1:]
        )
        if is_named and not has_two_names:
            if block is None or block.kinds != kinds:
                blocks.append(block := _Block(kinds, first, tier_marks + first.marks))
            block.repeat(block.name, first)
            name_column, cells = max(name_column, first.column), cells[1:]
        elif block is None or has_two_names or _has_unknown_name(cells, name_column):
            strays.append(_stray(row, cells, blocks[-1] if blocks else None))
            if block is None and len(strays) > 1 and blocks:
                strays[-1] = replace(strays[-1], kinds=strays[-1].kinds + strays[-2].kinds)
            block = None
            continue
        if cells and _is_basis(cells, block):
            if block.lines and (block.basis is None or block.basis.name != cells[0].name):
                blocks.append(block := _Block(block.kinds, block.name, block.marks))
            block.basis = block.basis or cells[0]
            block.repeat(block.basis, cells[0])
            cells = cells[1:]
        if block.lines and _texts(cells) == _texts(block.lines[-1][1]):
            raise Refusal(f"the row repeats that of line {block.lines[-1][0].line}", row)
        block.lines.append((row, cells))
    return blocks, strays


def _tier(cell: TableCell, above: Tier | None, row: SheetRow) -> Tier | None:
    if len(words := set(cell.text.split())) > 1 and words <= labels.tiers().keys():
        raise Refusal(
            f"one cell has the tiers {' and '.join(sorted(words))}: rows are repeated or moved", row
        )
    found = labels.tiers().get(cell.name)
    if found and above and found.rank > above.rank:
        raise Refusal(f"{cell.name} comes after {above.label['ja']}: rows are repeated or moved", row)
    return found


def _has_unknown_name(cells: list[TableCell], name_column: int) -> bool:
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
