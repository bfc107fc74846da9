"""Files of weather observations: JMA's download CSV, AMeDAS JSON, and a plain CSV with a time column."""

from pathlib import Path

from kijun.readers.formats import WORKBOOK_STARTS, decode
from kijun.readers.observations.amedas import read_amedas
from kijun.readers.observations.delimited import read_delimited
from kijun.readers.observations.records import MAX_BYTES, Record, Unusable
from kijun.readers.sheets import Refusal


def read_records(path: Path) -> list[Record]:
    """A record for each station in the file. Raises Unusable."""
    text = _text(path)
    is_json = text.lstrip().startswith(("{", "["))
    return read_amedas(path, text) if is_json else read_delimited(str(path), text)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Unusable(str(path), "unopened", cause=error.strerror or error) from None
    if len(data) > MAX_BYTES:
        raise Unusable(str(path), "bytes", limit=MAX_BYTES)
    if data.startswith(WORKBOOK_STARTS):
        raise Unusable(str(path), "workbook")
    try:
        return decode(data)
    except Refusal as refusal:
        raise Unusable(str(path), "not-text", refusal.line) from None
