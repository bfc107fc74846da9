"""Pairs the values under one row name and basis with their zones and seasons.

Tables lay these out in several ways: each zone beside its value, a line of zones above a line of values,
all zones in one cell and all values in the next, or seasons nested inside zones. `values_of` recognises
each layout, and raises `Unplaced` rather than guess at any other.
"""

import re
from collections.abc import Iterator

from kijun import vocabulary
from kijun.model.spelling import fold
from kijun.parsing import labels
from kijun.parsing.labels import Line, TableCell
from kijun.parsing.wording import heading_kind
from kijun.readers.sheets import SheetRow
from kijun.vocabulary.zones import MEASURED

# A value as (the row it is on, the cell that names its zone if any, its text).
_Value = tuple[SheetRow, TableCell | None, str]


class Unplaced(Exception):
    """The cells can be put together in no way, or in several."""


def values_of(lines: list[Line], is_tabular: bool, may_go_on: bool) -> list[_Value]:
    """Returns each value in a block's lines with its zone. Raises Unplaced if the layout is unclear.

    A row `is_tabular` if it has a basis and numbers, as 暴風 has. Other rows hold prose, and `may_go_on`
    says that the lines below the first can be taken as more of that prose.
    """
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
    # A word that is no zone, such as 暫定基準, stands where 陸上 would. The rows are joined into one text, so
    # that the wording parser can accept or refuse that word.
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
    """Whether a cell, such as 「陸上 20m/s」 or 「②…」, is one line of a list that was spread over cells."""
    words = _opening(cell).rstrip(":")
    zoned = bool(words and (labels.is_place(words) or heading_kind(words))) and not labels.is_label(cell.name)
    return zoned or "①" <= cell.text[0] <= "⑳"


def _values_under_zones(
    zones: list[TableCell], row: SheetRow, cells: list[TableCell]
) -> Iterator[tuple[SheetRow, TableCell, str]]:
    """Reads the layout in which a line of zones stands above a line of their values."""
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
    """Reads the usual layout, in which each zone is followed by its value: 陸上 | 20m/s."""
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
            if not _can_be_zone(zone, value, first_cells[0].column):
                raise Unplaced
            # Beside another zone, a place without even a dash may contain that zone, or be a remark on it.
            if value is None and len(cells) > 1 and not _has_dash(row, zone.column + 1):
                raise Unplaced
            yield row, zone, value.text if value else ""


def _can_be_zone(cell: TableCell, value: TableCell | None, zone_column: int) -> bool:
    """Whether a cell looks like a place, or is some other label that stands where the zones do."""
    if labels.is_place(cell.name):
        return True
    # A zone that slips into the first column leaves a gap before its value. A row name does not.
    has_slipped = value is not None and cell.column == 0 and value.column >= zone_column > 1
    return (cell.column == zone_column or has_slipped) and labels.is_label(cell.name)


def _unstacked(line: Line) -> list[Line]:
    """Splits a line whose first cell lists zones, and whose second lists their values, into one line each.

    Extraction gives this when no rule is drawn between the rows. The values must differ only in their
    number, since otherwise they might be the lines of a single value that holds for every zone.
    """
    row, cells = line
    if len(cells) != 2:
        return [line]
    zones, values = (cell.text.split("\n") for cell in cells)
    # Each form is a value without its last number, paired with how many numbers were removed (0 or 1).
    forms = {re.subn(r"[\d.]+(?=\D*$)", "", labels.name_of(value)) for value in values}
    differ_only_in_number = [removed for _, removed in forms] == [1]
    are_zones = all(heading_kind(labels.name_of(zone)) == "zone" for zone in zones)
    if not (len(zones) == len(values) > 1 and are_zones and differ_only_in_number):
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
    """Flattens nested headings, so that each line has at most one zone and one value.

    The seasons of a zone are joined with their values into one cell (「夏期 …」, then 「冬期 …」 on a new
    line). 海上 is dropped where it only heads a part of the sea, as in 海上 | 東京湾 | 25m/s.
    """
    flat: list[Line] = []
    seasons: set[str] = set()  # The seasons that have been joined into the last cell of `flat`.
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
            if not zone:
                unnamed[len(flat)] += 1
        else:
            flat.append((row, [*zone, value]))
            seasons = {season.name}
            unnamed[len(flat)] = 0
    # If a zone's name stands on its second line, its first season was wrongly joined to the zone above.
    # That shows as a zone with more unnamed lines than the next zone has.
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
