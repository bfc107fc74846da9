"""Reads other people's data as rows, and finds the columns that say where each row is.

`kijun join` and `--with` both start here. Cells are handed on unchanged, as text.

    with open_records(Path("shelters.csv")) as sheet:
        print(*sheet.notes)  # Using the address in "住所", the latitude in "緯度", ...
        for records, clues in sheet.batches():
            ...

1. `opening` tells the format. `tabular` (with `header`), `geojson`, `estat`, `amedas` and `frames` each read
   one, and give the types in `rows`, which also has the limits of size.
2. `signs` says what a heading or a cell looks like, `columns` what a column holds, and `places` which columns
   to use. It asks the user when it cannot tell.
3. `clues` makes each row's `PlaceClue`. What that means is left to `kijun.dataset.matching`.
"""

from kijun.readers.records.clues import PlaceColumns
from kijun.readers.records.opening import RecordSheet, frame_records, open_records
from kijun.readers.records.places import NamedColumns
from kijun.readers.records.rows import Record

RECORD_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json")

__all__ = [
    "RECORD_SUFFIXES",
    "NamedColumns",
    "PlaceColumns",
    "Record",
    "RecordSheet",
    "frame_records",
    "open_records",
]
