"""Reads weather observations: JMA's download, AMeDAS JSON, and any CSV or xlsx sheet with a time column.

`read_records` is the way in, and `records` defines what it gives. `amedas` reads the JSON. `tabular` reads a
sheet in three steps: `header` finds the header and the rows of data, `times` reads when each row is from, and
`columns` says what each column holds. Values stay text here. `kijun.replay` turns them into numbers.
"""

from pathlib import Path

from kijun.errors import Refusal
from kijun.readers.data_sheets import WORKBOOK_STARTS
from kijun.readers.encoding import decode
from kijun.readers.observations.amedas import read_amedas
from kijun.readers.observations.records import MAX_BYTES, StationRecord, observations_error
from kijun.readers.observations.tabular import read_tabular


def read_records(path: Path) -> list[StationRecord]:
    """Returns a record for each station in the file. Raises InputError if the file cannot be used."""
    data = _bytes(path)
    if not data.startswith(WORKBOOK_STARTS):
        try:
            text = decode(data)
        except Refusal as refusal:
            raise observations_error(str(path), "not-text", refusal.line) from None
        if text.lstrip().startswith(("{", "[")):
            return read_amedas(path, text)
    return read_tabular(str(path), data)


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise observations_error(str(path), "unopened", cause=error.strerror or error) from None
    if len(data) > MAX_BYTES:
        raise observations_error(str(path), "bytes", limit=MAX_BYTES)
    return data
