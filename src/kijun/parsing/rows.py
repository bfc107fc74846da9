"""Places each value of a table under its tier, warning kind, basis and zone.

Extraction loses merged cells unevenly, so a cell's words decide what it is. Its column only helps with a
zone whose name is new. A row that could be read in two ways is refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from kijun import vocabulary
from kijun.parsing import labels
from kijun.parsing.labels import Cell
from kijun.parsing.sections import quoted
from kijun.readers.sheets import Refusal, Row
from kijun.vocabulary import Kind, Tier

FORMER_SYSTEM = "the table is from before the warning system of May 2026, and only later tables can be read"

_Line = tuple[Row, list[Cell]]
_MONTHS = re.compile(r"\d+(?:月[\d日上中下旬末]*)?(?:[~〜-]|から)\d+月[\d日上中下旬末]*(?:まで)?")


@dataclass(frozen=True)
class Entry:
    """A value cell in its place. `marks` are those on the headings that lead to it."""

    row: Row
    kinds: tuple[Kind, ...]
    text: str
    basis: str = ""
    zone: str = ""
    marks: tuple[str, ...] = ()


@dataclass
class _Block:
    """The rows under one row name and basis, without those cells."""

    kinds: tuple[Kind, ...]
    name: Cell
    marks: tuple[str, ...]
    basis: Cell | None = None
    lines: list[_Line] = field(default_factory=list)


def place_rows(body: list[_Line]) -> list[Entry]:
    entries: list[Entry] = []
    for kinds, group in groupby(_blocks(body), lambda block: block.kinds):
        blocks = list(group)
        if len(blocks) > 1 and blocks[0].basis is None and blocks[1].basis:
            row = blocks[1].lines[0][0]
            raise _unplaced(row, labels.cells_of(row))
        placed = [entry for block in blocks for entry in _entries(block)]
        entries += [_as_prose(placed)] if blocks[0].basis and not labels.has_basis(kinds[0]) else placed
    return entries


def _as_prose(entries: list[Entry]) -> Entry:
    """Headings within a row of prose (夏期, 最小湿度) are words of one condition, not alternative bases."""
    lines = [" ".join(filter(None, (entry.basis, entry.zone, entry.text))) for entry in entries]
    first = entries[0]
    shared = tuple(mark for mark in first.marks if all(mark in entry.marks for entry in entries))
    for index, entry in enumerate(entries):
        lines[index] += "".join(f" *{mark}" for mark in entry.marks if mark not in shared)
    text = "\n".join(lines) if any(entry.text for entry in entries) else ""
    return Entry(first.row, first.kinds, text, marks=shared)


def _blocks(body: list[_Line]) -> list[_Block]:
    blocks: list[_Block] = []
    block: _Block | None = None
    tier: Tier | None = None
    tier_marks: tuple[str, ...] = ()
    for row, cells in body:
        if found := labels.tiers().get(cells[0].name):
            if tier and found.rank > tier.rank:
                raise Refusal(
                    f"{cells[0].name} comes after {tier.label['ja']}: rows are repeated or moved", row
                )
            if found is not tier:
                tier, tier_marks, block = found, cells[0].marks, None
            cells = cells[1:]
            if not cells:
                continue
        first = cells[0]
        if floods := labels.flood_kinds(first.name):
            blocks.append(block := _Block(floods, first, ()))
            block.lines.append((row, cells[1:]))
            continue
        if labels.is_row_name(first.name):
            kinds = _kinds(first, tier, row)
            if block is None or block.kinds != kinds:
                blocks.append(block := _Block(kinds, first, tier_marks + first.marks))
            cells = cells[1:]
        elif block is None:
            raise _unplaced(row, cells)
        if any(labels.is_row_name(cell.name) or cell.name in labels.tiers() for cell in cells):
            raise _unplaced(row, labels.cells_of(row))
        if cells and _is_basis(cells, block):
            if block.lines and (block.basis is None or block.basis.name != cells[0].name):
                blocks.append(block := _Block(block.kinds, block.name, block.marks))
            block.basis, cells = block.basis or cells[0], cells[1:]
        if block.lines and _texts(cells) == _texts(block.lines[-1][1]):
            raise Refusal(f"the row repeats that of line {block.lines[-1][0].line}", row)
        block.lines.append((row, cells))
    return blocks


def _texts(cells: list[Cell]) -> list[str]:
    return [cell.text for cell in cells]


def _kinds(name: Cell, tier: Tier | None, row: Row) -> tuple[Kind, ...]:
    if tier is None:
        raise Refusal(f"the row {name.name} has no tier (such as 特別警報) beside or above it", row)
    kinds = labels.row_kinds(name.name, tier)
    if not kinds:
        raise Refusal(f"{name.name} is not a row of {tier.label['ja']}: a tier is missing or misplaced", row)
    return kinds


def _is_basis(cells: list[Cell], block: _Block) -> bool:
    first = cells[0]
    if labels.is_basis(first.name) or (len(cells) > 1 and labels.is_season(first.name, block.kinds[0])):
        return True
    # A heading that is new to us must stand where a basis stands, with a value after it.
    in_place = not block.lines or (block.basis is not None and first.column == block.basis.column)
    slipped = bool(block.lines) and block.name.column == 0
    return (
        in_place
        and not slipped
        and len(cells) > 1
        and labels.is_label(first.name)
        and not labels.is_zone(first.name)
    )


def _entries(block: _Block) -> Iterator[Entry]:
    row, cells = block.lines[0]
    if labels.flood_kinds(block.name.name):
        if len(cells) > 1 or len(block.lines) > 1:
            raise _unplaced(*block.lines[-1])
        yield Entry(row, block.kinds, f"{block.name.text}\n{cells[0].text}" if cells else "")
        return
    basis = block.basis.name if block.basis else ""
    marks = block.marks + (block.basis.marks if block.basis else ())
    for row, zone, text in _values(
        _unnested(block.lines) if labels.has_basis(block.kinds[0]) else block.lines
    ):
        name, zone_marks = (zone.name, zone.marks) if zone else ("", ())
        yield Entry(row, block.kinds, text, basis, name, marks + zone_marks)


def _values(lines: list[_Line]) -> Iterator[tuple[Row, Cell | None, str]]:
    """Each value of a block, with its zone."""
    row, cells = lines[0]
    every = [cell for _, line in lines for cell in line]
    if len(lines) == 1 and len(cells) <= 1 and not (cells and labels.is_zone(cells[0].name)):
        yield row, None, cells[0].text if cells else ""
    elif len(every) > 1 and all(line for _, line in lines) and all(map(_is_list_item, every)):
        yield row, None, "\n".join(cell.text for cell in every)
    elif len(lines) == 2 and len(cells) > 1 and all(labels.is_zone(cell.name) for cell in cells):
        yield from _values_under_zones(cells, *lines[1])
    else:
        yield from _values_beside_zones(lines)


def _is_list_item(cell: Cell) -> bool:
    """陸上 20m/s, or ②…: one line of a cell that was spread over several."""
    zone = re.match(r"\D*", cell.name)
    zoned = bool(zone and labels.is_zone(zone[0].rstrip(":"))) and not labels.is_label(cell.name)
    return zoned or "①" <= cell.text[0] <= "⑳"


def _values_under_zones(zones: list[Cell], row: Row, cells: list[Cell]) -> Iterator[tuple[Row, Cell, str]]:
    columns = {zone.column for zone in zones}
    if any(cell.column not in columns or labels.is_zone(cell.name) for cell in cells):
        raise _unplaced(row, cells)
    for zone in zones:
        yield row, zone, row.cells[zone.column] if _says_something(row, zone.column) else ""


def _says_something(row: Row, column: int) -> bool:
    return bool(labels.cells_of(row._replace(cells=row.cells[column : column + 1])))


def _values_beside_zones(lines: list[_Line]) -> Iterator[tuple[Row, Cell, str]]:
    first_cells = lines[0][1]
    if not first_cells or not labels.is_label(first_cells[0].name):
        raise _unplaced(*(lines[1] if len(lines) > 1 and len(first_cells) < 2 else lines[0]))
    for row, cells in lines:
        if not cells:
            raise _unplaced(row, labels.cells_of(row))
        rest = cells
        while rest:
            zone, *rest = rest
            value = rest.pop(0) if rest and not labels.is_zone(rest[0].name) else None
            # A zone that slips into the first column leaves a gap before its value. A row name does not.
            slipped = value is not None and zone.column == 0 and value.column >= first_cells[0].column > 1
            placed = zone.column == first_cells[0].column or slipped
            if not (labels.is_zone(zone.name) or (placed and labels.is_label(zone.name))):
                raise _unplaced(row, cells)
            # Two places side by side may be a zone within a zone, or a blank beside a neighbour.
            if value is None and rest and rest[0].column == zone.column + 1:
                raise _unplaced(row, cells)
            yield row, zone, value.text if value else ""


def _unplaced(row: Row, cells: list[Cell]) -> Refusal:
    if cells and labels.is_former_row(cells[0].name):
        return Refusal(f"the row {cells[0].name} has no レベル: {FORMER_SYSTEM}", row)
    text = quoted(cells or labels.cells_of(row))
    return Refusal(f"cannot tell which warning, basis and zone {text} belongs to", row)


def _unnested(lines: list[_Line]) -> list[_Line]:
    """Seasons and their values become the lines of one cell, and a zone gives way to those within it."""
    flat: list[_Line] = []
    seasons: set[str] = set()  # Those in the last cell so far.
    for row, cells in lines:
        if len(cells) > 2 and _contains(cells[0], cells[1]):
            cells = cells[1:]
        if len(cells) < 2 or not _is_season(cells[-2]) or labels.is_label(cells[-1].name):
            flat.append((row, cells))
            seasons = set()
            continue
        *zone, season, value = cells
        value = _joined(season, " ", value)
        # A merged zone's name may stand once, or beside each of its seasons.
        above = flat[-1][1] if seasons and season.name not in seasons else []
        if above and [cell.text for cell in zone] in ([], [cell.text for cell in above[:-1]]):
            above[-1] = _joined(above[-1], "\n", value)
            seasons.add(season.name)
        else:
            flat.append((row, [*zone, value]))
            seasons = {season.name}
    return flat


def _is_season(cell: Cell) -> bool:
    return cell.name in vocabulary.season_names() or _MONTHS.fullmatch(cell.name) is not None


def _contains(outer: Cell, inner: Cell) -> bool:
    """Whether `outer` is the word for all of the sea, and `inner` a part of it."""
    sea = vocabulary.zone_classes()["sea"]
    is_part = (
        inner.name != outer.name and labels.is_zone(inner.name) and vocabulary.zone_class(inner.name) is sea
    )
    return outer.name == sea.label["ja"] and not outer.marks and is_part and inner.column == outer.column + 1


def _joined(first: Cell, gap: str, second: Cell) -> Cell:
    return Cell(
        first.column, first.text + gap + second.text, first.name + second.name, first.marks + second.marks
    )
