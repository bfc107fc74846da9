"""Pairs the values under one row name and basis with their zones and seasons."""

import re
from collections.abc import Iterator

from kijun import vocabulary
from kijun.model.spelling import fold
from kijun.parsing import labels
from kijun.parsing.labels import Line, TableCell
from kijun.parsing.wording import heading_kind
from kijun.readers.sheets import SheetRow
from kijun.vocabulary.zones import MEASURED

# A value with its zone.
_Value = tuple[SheetRow, TableCell | None, str]


class Unplaced(Exception):
    """The cells can be put together in no way, or in several."""


def values_of(lines: list[Line], is_tabular: bool, may_go_on: bool) -> list[_Value]:
    """A row that is not tabular holds prose, which `may_go_on` in the rows below. Raises Unplaced."""
    if is_tabular:
        lines = _unnested([each for line in lines for each in _unstacked(line)])
    elif may_go_on and len(lines) > 1:
        lines = lines if lines[0][1] else lines[1:]
        row, first = lines[0]
        if len(lines) > 1 and all(
            len(cells) == 1 and cells[0].column >= first[0].column for _, cells in lines
        ):
            return [(row, None, "\n".join(cells[0].text for _, cells in lines))]
    elif any(len(cells) == 1 for _, cells in lines[1:]):
        raise Unplaced
    values = list(_values(lines))
    if all(zone is None or heading_kind(zone.name) == "zone" for _, zone, _ in values):
        return values
    # 暫定基準 may stand where 陸上 does. As words of the cell, it is for the grammar to accept or refuse.
    return [(lines[0][0], None, "\n".join(f"{zone.text} {text}".strip() for _, zone, text in values if zone))]


def _values(lines: list[Line]) -> Iterator[_Value]:
    """Each value of a block, with its zone."""
    row, cells = lines[0]
    every = [cell for _, line in lines for cell in line]
    if len(lines) == 1 and len(cells) <= 1 and not (cells and labels.is_place(cells[0].name)):
        yield row, None, cells[0].text if cells else ""
    elif len(every) > 1 and all(line for _, line in lines) and all(map(_is_list_item, every)):
        # A zone that comes twice starts the list of another row, whose name is lost.
        if len({_opening(cell) or cell.name for cell in every}) < len(every):
            raise Unplaced
        yield row, None, "\n".join(cell.text for cell in every)
    elif len(lines) == 2 and len(cells) > 1 and all(labels.is_place(cell.name) for cell in cells):
        yield from _values_under_zones(cells, *lines[1])
    else:
        yield from _values_beside_zones(lines)


def _opening(cell: TableCell) -> str:
    """The words before a cell's first value. A number that bounds a zone (標高500m以上) is not a value."""
    measured = MEASURED.match(fold(cell.name))
    start = measured.end() if measured else 0
    return cell.name[:start] + re.split(r"\d", cell.name[start:])[0]


def _is_list_item(cell: TableCell) -> bool:
    """陸上 20m/s, or ②…: one line of a cell that was spread over several."""
    words = _opening(cell).rstrip(":")
    zoned = bool(words and (labels.is_place(words) or heading_kind(words))) and not labels.is_label(cell.name)
    return zoned or "①" <= cell.text[0] <= "⑳"


def _values_under_zones(
    zones: list[TableCell], row: SheetRow, cells: list[TableCell]
) -> Iterator[tuple[SheetRow, TableCell, str]]:
    columns = {zone.column for zone in zones}
    if any(cell.column not in columns or labels.is_place(cell.name) for cell in cells):
        raise Unplaced
    # A value with nothing beside it, not even a dash, may have been merged across the zones.
    if cells and not all(any(row.cells[column : column + 1]) for column in columns):
        raise Unplaced
    for zone in zones:
        yield row, zone, row.cells[zone.column] if _says_something(row, zone.column) else ""


def _says_something(row: SheetRow, column: int) -> bool:
    return bool(labels.cells_of(row._replace(cells=row.cells[column : column + 1])))


def _has_dash(row: SheetRow, column: int) -> bool:
    return any(row.cells[column : column + 1]) and not _says_something(row, column)


def _values_beside_zones(lines: list[Line]) -> Iterator[tuple[SheetRow, TableCell, str]]:
    first_cells = lines[0][1]
    if not first_cells or not labels.is_label(first_cells[0].name):
        raise Unplaced
    for row, cells in lines:
        if not cells:
            raise Unplaced
        rest = cells
        while rest:
            zone, *rest = rest
            value = rest.pop(0) if rest and not labels.is_place(rest[0].name) else None
            # A zone that slips into the first column leaves a gap before its value. A row name does not.
            slipped = value is not None and zone.column == 0 and value.column >= first_cells[0].column > 1
            placed = zone.column == first_cells[0].column or slipped
            if not (labels.is_place(zone.name) or (placed and labels.is_label(zone.name))):
                raise Unplaced
            # Beside another zone, a place without even a dash may contain that zone, or be a remark on it.
            if value is None and len(cells) > 1 and not _has_dash(row, zone.column + 1):
                raise Unplaced
            yield row, zone, value.text if value else ""


def _unstacked(line: Line) -> list[Line]:
    """Zones in one cell and their values in the next, line for line, as rows with no rule between them give.

    The values must be worded alike, or they might be the lines of one value for every zone.
    """
    row, cells = line
    if len(cells) != 2:
        return [line]
    zones, values = (cell.text.split("\n") for cell in cells)
    forms = {re.subn(r"[\d.]+(?=\D*$)", "", labels.name_of(value)) for value in values}
    are_zones = all(heading_kind(labels.name_of(zone)) == "zone" for zone in zones)
    if not (len(zones) == len(values) > 1 and are_zones and [found for _, found in forms] == [1]):
        return [line]
    # A mark after the last line may be that line's, or the whole cell's.
    if cells[0].marks or cells[1].marks:
        return [line]
    return [
        (
            row,
            [
                TableCell(cell.column, text, labels.name_of(text), ())
                for cell, text in zip(cells, pair, strict=True)
            ],
        )
        for pair in zip(zones, values, strict=True)
    ]


def _unnested(lines: list[Line]) -> list[Line]:
    """Seasons and their values become the lines of one cell, and a zone gives way to those within it."""
    flat: list[Line] = []
    seasons: set[str] = set()  # Those in the last cell so far.
    unnamed: dict[int, int] = {}  # For each zone with seasons, how many of them stand without its name.
    for row, cells in lines:
        if len(cells) > 2 and _contains(cells[0], cells[1]):
            cells = cells[1:]
        if len(cells) < 2 or not is_season(cells[-2]) or labels.is_label(cells[-1].name):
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
            unnamed[len(flat)] += not zone
        else:
            flat.append((row, [*zone, value]))
            seasons, unnamed[len(flat)] = {season.name}, 0
    # A zone's name on its second line hands its first season to the zone above.
    if any(count > unnamed.get(at + 1, count) for at, count in unnamed.items()):
        raise Unplaced
    return flat


def is_season(cell: TableCell) -> bool:
    return labels.is_label(cell.name) and heading_kind(cell.name) == "season"


def _contains(outer: TableCell, inner: TableCell) -> bool:
    """Whether `outer` is the word for all of the sea, and `inner` a part of it."""
    sea = vocabulary.zone_classes()["sea"]
    is_part = (
        inner.name != outer.name and labels.is_place(inner.name) and vocabulary.zone_class(inner.name) is sea
    )
    return outer.name == sea.label["ja"] and not outer.marks and is_part and inner.column == outer.column + 1


def _joined(first: TableCell, gap: str, second: TableCell) -> TableCell:
    return TableCell(
        first.column, first.text + gap + second.text, first.name + second.name, first.marks + second.marks
    )
