"""Reads a pandas or GeoPandas DataFrame as rows of text. Both stay optional: neither is imported."""

from collections import Counter
from itertools import repeat
from typing import Any

from kijun.errors import Refusal
from kijun.readers.records.geojson import other_geometries_note
from kijun.readers.records.header import column_headings
from kijun.readers.records.rows import MAX_COLUMNS, FileRows, Record


def read_frame(frame: Any) -> FileRows:
    """Every row of the frame is a record. Its index and its active geometry are not among the cells."""
    if len(frame.columns) > MAX_COLUMNS:
        raise Refusal(f"the frame is over the limit of {MAX_COLUMNS:,} columns")
    geometry = _active_geometry(frame)
    positions = [
        position for position, label in enumerate(frame.columns) if geometry is None or label != geometry.name
    ]
    header_rows = [
        [str(label) for label in frame.columns.get_level_values(level)[positions]]
        for level in range(frame.columns.nlevels)
    ]
    columns = [_texts(frame.iloc[:, position]) for position in positions]
    rows_of_cells = zip(*columns, strict=True) if columns else repeat((), len(frame))
    points = [None] * len(frame) if geometry is None else _points(geometry)
    records = (
        Record(number, list(cells), point=point)
        for number, (cells, point) in enumerate(zip(rows_of_cells, points, strict=True), 1)
    )
    rows = FileRows("frame", column_headings(header_rows), header_rows, records, count=len(frame))
    if geometry is not None:
        rows.has_points = any(points)
        if others := Counter(kind for kind in geometry.geom_type.dropna() if kind != "Point"):
            rows.notes.append(other_geometries_note(others))
    return rows


def _active_geometry(frame: Any) -> Any:
    """A GeoDataFrame's geometry. A plain DataFrame may have a column of that name, which is only a column."""
    geometry = getattr(frame, "geometry", None)
    return geometry if hasattr(type(geometry), "to_crs") else None


def _texts(column: Any) -> list[str]:
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else str(value) for value, is_missing in cells]


def _points(geometry: Any) -> list[tuple[str, str] | None]:
    if geometry.crs is not None:
        geometry = geometry.to_crs("EPSG:4326")
    points: list[tuple[str, str] | None] = [None] * len(geometry)
    is_point = ((geometry.geom_type == "Point") & ~geometry.is_empty).to_numpy()
    only_points = geometry[is_point]
    coordinates = zip(is_point.nonzero()[0], only_points.y.tolist(), only_points.x.tolist(), strict=True)
    for position, lat, lon in coordinates:
        points[position] = (repr(lat), repr(lon))
    return points
