"""Decides the scale of the runoff values in a 別紙1-2, and turns them into the index itself.

JMA states a runoff index to one decimal place, such as 12.3. Its file probably holds that as 123: the one
public reader of these files (tmiyachi/jma-criteria-gis) divides every 流域雨量指数 column by ten, and no
表面雨量指数 column. No real file has been seen, so each file's own values decide. Where they cannot, the
values are withheld, because a threshold that is ten times too high is never met, even in a flood.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from kijun.model.annexes import AnnexFile, AnnexPart, Gap, GridColumns, Value
from kijun.model.conditions import canonical
from kijun.model.grids import RUNOFF_INDEX, RunoffScale
from kijun.text import counted

# About one true index in ten is whole, so this many whole values and no other are not chance.
ENOUGH_WHOLE_VALUES = 20
# If fewer than one value in this many has decimals, someone may have edited a file that is in tenths.
_STRAY_DECIMALS = 100

_REMEDY = (
    "Its runoff and compound values are not published. Build with --runoff-scale 10 if 123 means 12.3, "
    "as it probably does in JMA's files, or with --runoff-scale 1 if the values are as written"
)


def with_runoff_scale(annex: AnnexFile, file: str, given: RunoffScale | None, has_points: bool) -> AnnexFile:
    """Returns the 別紙1-2 with its runoff values scaled. If the scale is unknown, so are the values.

    `given` is the user's choice, which overrides the file. `has_points` says whether any runoff value was
    written with a decimal point, which a whole value such as 12.0 no longer shows once it is a number.
    """
    found, reason = _judge(list(_runoff_values(annex.areas)), has_points)
    scale = given or found
    warnings, conflicts = annex.warnings, annex.conflicts
    if scale is RunoffScale.UNKNOWN:
        conflicts = (f"{file}: the scale of the runoff values is unknown: {reason}. {_REMEDY}", *conflicts)
    elif reason and found not in (scale, RunoffScale.UNKNOWN):
        overridden = f"{file}: --runoff-scale {scale.divisor} is applied, although {reason}"
        warnings = (overridden, *warnings)
    areas = {area: _scaled_part(part, scale) for area, part in annex.areas.items()}
    return replace(annex, areas=areas, warnings=warnings, conflicts=conflicts, runoff_scale=scale)


def _runoff_values(areas: Mapping[str, AnnexPart]) -> Iterator[Decimal]:
    """Yields every runoff value. Repeated rows have been merged, so they do not count as more evidence."""
    for part in areas.values():
        for row in part.rows.values():
            for series, value in zip(part.series, row, strict=True):
                if isinstance(value, tuple):
                    yield value[series.quantities.index(RUNOFF_INDEX)]


def _judge(values: Sequence[Decimal], has_points: bool) -> tuple[RunoffScale, str]:
    """The scale that a file's runoff values show, and the reason in words."""
    if not values:
        return RunoffScale.AS_WRITTEN, ""
    with_decimals = sum(value != int(value) for value in values)
    if with_decimals * _STRAY_DECIMALS >= len(values):
        return RunoffScale.AS_WRITTEN, "the file's runoff values have decimals"
    if with_decimals:
        return RunoffScale.UNKNOWN, f"all but {with_decimals:,} of the file's {len(values):,} are whole"
    if len(values) < ENOUGH_WHOLE_VALUES:
        few = counted(len(values), "whole value")
        return RunoffScale.UNKNOWN, f"the file has {few}, and it takes {ENOUGH_WHOLE_VALUES} to tell"
    if has_points:
        return RunoffScale.UNKNOWN, "all are whole, as tenths would be, yet some are written like 12.0"
    return RunoffScale.TENTHS, f"all {len(values):,} of the file's runoff values are whole, as tenths are"


def _scaled_part(part: AnnexPart, scale: RunoffScale) -> AnnexPart:
    # Many cells have the same row. Each is scaled once, and they go on sharing one copy in memory.
    scaled = {
        row: tuple(_scaled(value, series, scale) for series, value in zip(part.series, row, strict=True))
        for row in set(part.rows.values())
    }
    return replace(part, rows={place: scaled[row] for place, row in part.rows.items()}, runoff_scale=scale)


def _scaled(value: Value, series: GridColumns, scale: RunoffScale) -> Value:
    if not isinstance(value, tuple):
        return value
    if scale.divisor is None:
        return Gap.UNKNOWN
    return tuple(
        Decimal(canonical(number / scale.divisor)) if quantity == RUNOFF_INDEX else number
        for quantity, number in zip(series.quantities, value, strict=True)
    )
