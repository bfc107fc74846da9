"""Turns one area's rows of the annex files (別紙) into its grids.

An annex has a row for each 1 km cell, and many cells have the same value. A grid stores each value once,
with the cells that have it. A build calls `assemble` once for each area.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from kijun.model.annexes import AnnexFile, AnnexPart, Gap, GridColumns, Place, Value, unpack_curve
from kijun.model.areas import Area
from kijun.model.grids import (
    RUNOFF,
    SURFACE,
    Grid,
    GridEntry,
    River,
    sorted_entries,
    sorted_grids,
    sorted_sources,
)

# JMA gives a cell without a river channel a river number with this ending.
_NO_CHANNEL = "000"


def unlisted_parts(annex: AnnexFile, areas: Sequence[Area]) -> dict[str, AnnexPart]:
    """Returns an empty part for each area that 別紙1-3 or 1-4 covers without listing any of its cells.

    These two annexes only list cells, and a file holds whole forecast regions. So if a file has a row for
    one area of a region, an area of that region with no row is known to have no listed cell.
    """
    if any(part.series for part in annex.areas.values()):
        return {}
    regions = {area.region.key for area in areas if area.key in annex.areas}
    empty = AnnexPart(annex.number, annex.as_of, annex.source, (), {}, {})
    return {area.key: empty for area in areas if area.region.key in regions and area.key not in annex.areas}


def assemble(parts: Sequence[AnnexPart]) -> tuple[Grid, ...]:
    """The grids of one area, from at most one part for each annex number.

    A level 4 rain grid needs the annex that lists its cells (1-3 or 1-4), and is left out without it.
    """
    by_number = {part.number: part for part in parts}
    if len(by_number) != len(parts):
        raise ValueError("an area's grids are made from one edition of each annex")
    return sorted_grids(
        _grid(part, position, by_number.get(series.within))
        for part in parts
        for position, series in enumerate(part.series)
        if not series.within or series.within in by_number
    )


def _grid(part: AnnexPart, position: int, listing: AnnexPart | None) -> Grid:
    """Makes the grid for one of the part's series. With a `listing`, only the cells it lists have a value."""
    series = part.series[position]
    values = {place: row[position] for place, row in part.rows.items()}
    if listing:
        values = dict.fromkeys(values, Gap.NO_VALUE) | {
            place: values.get(place, Gap.UNKNOWN) for place in listing.rows
        }
    used = (part, listing) if listing else (part,)
    entries, cells_without_value = _group(values, series, part.river_names)
    return Grid(
        annex=part.number,
        value_of=series.value_of,
        quantities=series.quantities,
        as_of=max(each.as_of for each in used),
        sources=sorted_sources(each.source for each in used),
        entries=entries,
        cells_without_value=cells_without_value,
        runoff_scale=part.runoff_scale,
    )


def _group(
    values: Mapping[Place, Value], series: GridColumns, river_names: Mapping[str, str]
) -> tuple[tuple[GridEntry, ...], tuple[str, ...]]:
    """Groups the cells that share a river and a value. Also returns the cells that JMA gives no value."""
    # If the value of one river is unknown, its whole cell is left out. Otherwise the other rivers would look
    # like the cell's complete list, and an index below their values would wrongly count as "not met".
    unknown = {cell for (cell, _), value in values.items() if value is Gap.UNKNOWN}
    groups: dict[tuple[str, Value], set[str]] = defaultdict(set)
    for (cell, river), value in values.items():
        if not isinstance(value, Gap) and cell not in unknown:
            channel = "" if river.endswith(_NO_CHANNEL) else river
            groups[channel, value].add(cell)
    entries = sorted_entries(
        _entry(
            tuple(sorted(cells)), value, series, River(river, river_names.get(river, "")) if river else None
        )
        for (river, value), cells in groups.items()
    )
    without_value = {cell for cell, _ in values}.difference(unknown, *groups.values())
    return entries, tuple(sorted(without_value))


def _entry(cells: tuple[str, ...], value: Value, series: GridColumns, river: River | None) -> GridEntry:
    if isinstance(value, bytes):
        return GridEntry(cells, curve=unpack_curve(value))
    assert not isinstance(value, Gap)
    numbers = dict(zip(series.quantities, value, strict=True))
    return GridEntry(
        cells, surface_water_index=numbers.get(*SURFACE), runoff_index=numbers.get(*RUNOFF), river=river
    )
