"""Gives a join back as Python objects: a DataFrame for a DataFrame, and dictionaries for a file.

pandas is never imported. A frame is only asked to do things to itself, so Kijun works without pandas.
"""

import math
from typing import Any

from kijun.flat.headlines import GENERAL_NAMES
from kijun.join.sheet import JoinedSheet

# Where these are empty the answer is missing, so that `groupby` and `merge` leave the row out.
_MAY_BE_MISSING = ("kijun_area", "kijun_name", "kijun_municipality", "kijun_level")


def joined_frame(frame: Any, joined: JoinedSheet) -> Any:
    """A copy of the frame with the added columns. Cells go by position, so any index is kept as it is."""
    rows = [added for batch in joined.batches() for added in batch.added]
    replaced = set(joined.sheet.headings) - set(joined.own(joined.sheet.headings))
    result = frame.drop(columns=[name for name in frame.columns if name in replaced])
    for position, name in enumerate(joined.added_names):
        cells = [row[position] for row in rows]
        if name in GENERAL_NAMES:
            result[name] = [math.nan if cell is None else float(cell) for cell in cells]
        else:
            result[name] = [_or_missing(name, cell) for cell in cells]
    result.attrs = {**frame.attrs, "kijun_notes": joined.summary.notes}
    return result


def joined_rows(joined: JoinedSheet) -> list[dict[str, Any]]:
    """A dictionary for each row, keyed by heading."""
    headings = [*joined.own(joined.sheet.headings), *joined.added_names]
    return [
        {name: _or_missing(name, cell) for name, cell in zip(headings, (*own, *added), strict=True)}
        for batch in joined.batches()
        for own, added in zip(batch.own, batch.added, strict=True)
    ]


def _or_missing(name: str, cell: str | float | None) -> str | float | None:
    return None if cell == "" and name in _MAY_BE_MISSING else cell
