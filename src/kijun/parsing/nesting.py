"""Flattens a second level of headings within a row: seasons under a zone, or bays under 海上."""

import re

from kijun import vocabulary
from kijun.parsing import labels
from kijun.parsing.labels import Cell
from kijun.readers.sheets import Row

_MONTHS = re.compile(r"\d+(?:月[\d日上中下旬末]*)?(?:[~〜-]|から)\d+月[\d日上中下旬末]*(?:まで)?")


def unnested(lines: list[tuple[Row, list[Cell]]]) -> list[tuple[Row, list[Cell]]]:
    """Seasons and their values become the lines of one cell, and a zone gives way to those within it."""
    flat: list[tuple[Row, list[Cell]]] = []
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
