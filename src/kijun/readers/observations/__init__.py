"""Files of weather observations: JMA's download CSV, AMeDAS JSON, and a plain CSV with a time column."""

import codecs
from contextlib import suppress
from pathlib import Path

from kijun.errors import InputError
from kijun.readers.observations.amedas import read_amedas
from kijun.readers.observations.delimited import read_delimited
from kijun.readers.observations.records import MAX_BYTES, Record


def read_records(path: Path) -> list[Record]:
    """A record for each station in the file. Raises InputError."""
    text = _text(path)
    is_json = text.lstrip().startswith(("{", "["))
    return read_amedas(path, text) if is_json else read_delimited(str(path), text)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), error.strerror or "cannot be read") from None
    if len(data) > MAX_BYTES:
        raise InputError(str(path), f"the file is too large: the limit is {MAX_BYTES:,} bytes")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError(str(path), "this is a workbook or an archive: save the observations as CSV")
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp932"):
        with suppress(UnicodeDecodeError):
            if "\0" not in (text := data.decode(encoding)):
                return text.removesuffix("\x1a")
    raise InputError(str(path), "not text in UTF-8, CP932 or UTF-16")
