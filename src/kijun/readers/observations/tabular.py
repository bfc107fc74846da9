"""Reads observations in rows and columns: JMA's download, or a user's own sheet.

A sheet may hold several stations, either side by side under a row of their names, as JMA writes them, or in
rows with a column for the station. Either way, each station becomes one `StationRecord`.
"""

from dataclasses import replace

from kijun.errors import Refusal
from kijun.readers.data_sheets import WORKBOOK_STARTS, DataSheet, TooManyCells, read_data_sheets
from kijun.readers.observations import times
from kijun.readers.observations.columns import is_download, read_columns
from kijun.readers.observations.header import HEADER_WITHIN, Observations, find_observations
from kijun.readers.observations.records import (
    HOUR,
    MAX_STEPS,
    LongerThanDaily,
    Remark,
    StationRecord,
    observations_error,
)

MAX_COLUMNS = 2_000


def read_tabular(source: str, data: bytes) -> list[StationRecord]:
    """Returns a record for each station in a CSV file, or in each sheet of a workbook.

    Raises InputError.
    """
    sheets = [sheet for sheet in _sheets(source, data) if sheet.rows]
    if not sheets:
        raise observations_error(source, "empty")
    records, remarks, refusals = [], [], []
    for sheet in sheets:
        name = f"{source} [{sheet.name}]" if len(sheets) > 1 else source
        try:
            found = find_observations(name, sheet)
            records += _records(found) if found else []
        except LongerThanDaily as refusal:
            # A workbook often has a summary by month beside the observations.
            found = None
            refusals.append(refusal)
        if not found:
            remarks.append(Remark("sheet", {"name": sheet.name}))
    if not records:
        raise refusals[0] if refusals else observations_error(source, "no-time")
    # A workbook may have a sheet for each month, or one for each station. Only its owner knows which.
    if len({record.source for record in records}) > 1:
        records = [_with_remark_if_unnamed(record) for record in records]
    return [replace(record, remarks=[*record.remarks, *remarks]) for record in records]


def _with_remark_if_unnamed(record: StationRecord) -> StationRecord:
    if record.station:
        return record
    return replace(record, remarks=[*record.remarks, Remark("joined-sheet", {})])


def _sheets(source: str, data: bytes) -> list[DataSheet]:
    try:
        return read_data_sheets(data, max_rows=MAX_STEPS + HEADER_WITHIN, max_columns=MAX_COLUMNS)
    except TooManyCells as refusal:
        raise observations_error(source, "rows", refusal.line, rows=MAX_STEPS, columns=MAX_COLUMNS) from None
    except Refusal as refusal:
        key = "workbook" if data.startswith(WORKBOOK_STARTS) else "csv"
        raise observations_error(source, key, refusal.line, cause=refusal.cause) from None


def _records(sheet: Observations) -> list[StationRecord]:
    moments = times.read_times(sheet)
    has_hour_heading = sheet.header[max(sheet.when.values())].endswith("時")
    daily = times.are_days(moments) and not (is_download(sheet) and has_hour_heading)
    steps: dict[str, tuple[list[int], list[Remark]]] = {}
    rows_by_station = _rows_by_station(sheet)
    for station, rows in rows_by_station.items():
        own = [moments[row] for row in rows]
        lines = [sheet.lines[row] for row in rows]
        steps[station] = (times.day_ends(own), []) if daily else times.step_ends(own, lines)
    every_end = {end for ends, _ in steps.values() for end in ends}
    columns_by_station = read_columns(sheet, daily=daily, hourly=is_download(sheet) or _are_hourly(every_end))
    left_out = [Remark("total", {"line": line}) for line in sheet.totals[:10]]
    if len(rows_by_station) > 1 and "" in rows_by_station:
        left_out.append(Remark("no-station", {"line": sheet.lines[rows_by_station[""][0]]}))
    records = []
    for station, rows in rows_by_station.items():
        ends, remarks = steps[station]
        for station_above, found in columns_by_station.items():
            record = StationRecord(
                source=sheet.source,
                station=station_above or station,
                daily=daily,
                ends=ends,
                lines=[sheet.lines[row] for row in rows],
                columns=[replace(each, cells=[each.cells[row] for row in rows]) for each in found.columns],
                unused=found.unused,
                remarks=[*remarks, *found.remarks, *left_out],
            )
            records.append(_checked_for_spacing(record))
    return records


def _rows_by_station(sheet: Observations) -> dict[str, list[int]]:
    if sheet.station_column is None:
        return {"": list(range(len(sheet.rows)))}
    rows: dict[str, list[int]] = {}
    for row, station in enumerate(sheet.cells(sheet.station_column)):
        rows.setdefault(station, []).append(row)
    return rows


def _are_hourly(ends: set[int]) -> bool:
    """Says whether the steps are hourly. Steps that are on the hour but three hours apart are not."""
    if any(end % HOUR for end in ends):
        return False
    return len(ends) == 1 or any(end + HOUR in ends for end in ends)


def _checked_for_spacing(record: StationRecord) -> StationRecord:
    """Guards against values for several days that look like daily values.

    JMA gives both the same headings. If a user deletes the column 集計開始, only the gaps between the dates
    show the difference. Totals are then refused, since they would be many times too high.
    Other values get a remark.
    """
    under_jma_headings = [column for column in record.columns if not column.plain]
    days = times.days_between_rows(record.ends) if record.daily and under_jma_headings else 0
    if not days:
        return record
    for column in under_jma_headings:
        if column.name.endswith("/total"):
            raise observations_error(record.source, "spaced", record.lines[0], column.heading, days=days)
    return replace(record, remarks=[*record.remarks, Remark("spaced", {"days": days})])
