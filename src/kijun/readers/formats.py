"""Picks the encoding and the reader for a file by its content, since suffixes mislead.

The readers of HTML, workbooks and PDF are imported on demand, because their libraries are slow to load.
"""

import codecs
import re

from kijun.readers.sheets import FIRST_LABEL, NO_TABLE, Refusal, Sheet
from kijun.readers.text import read_text

_HTML = re.compile(r"<(?:table|html|!doctype html)[\s>]", re.IGNORECASE)
# A long text is not read row by row unless it has the label, or character references that might spell it.
_LONG_TEXT = 100_000
_LABEL = re.compile(r"\s*".join(FIRST_LABEL) + "|&#")
_PICTURE = "this is a picture, and Kijun does not read scans: use JMA's own PDF"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_STARTS = (_ZIP, _OLD_OFFICE)
_OTHER_FORMATS = {
    _OLD_OFFICE: "this is an old (.xls) or password-protected Office file: save it as a plain xlsx",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"II*\0": _PICTURE,
    b"MM\0*": _PICTURE,
}
_NOT_TEXT = "not a criteria table: the file is binary, or text in none of UTF-8, CP932 and UTF-16"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Every table has this word, and each encoding spells it differently, so nothing is guessed.
_WORD = "注意報"
_SPELLINGS = {name: _WORD.encode(name) for name in ("utf-8", "cp932", "utf-16-le", "utf-16-be", "euc-jp")}
_SPELLINGS["iso-2022-jp"] = _WORD.encode("iso-2022-jp")[3:-3]


def read_sheets(data: bytes) -> list[Sheet]:
    """A workbook has a sheet for each worksheet. Any other file is one sheet."""
    if data.startswith(_ZIP):
        from kijun.readers.xlsx import read_xlsx

        return read_xlsx(data)
    if b"%PDF-" in data[:1024]:
        from kijun.readers.pdf.document import read_pdf

        return [read_pdf(data)]
    for signature, cause in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise Refusal(cause)
    text = decode(data)
    if not text.strip():
        raise Refusal("the file is empty")
    if len(text) > _LONG_TEXT and not _LABEL.search(text):
        raise Refusal(NO_TABLE)
    if _HTML.search(text):
        from kijun.readers.html import read_html

        return [read_html(text)]
    return [read_text(text)]


def has_table_word(text: str) -> bool:
    return _WORD in text or FIRST_LABEL in text


def salvaged(data: bytes) -> str:
    """What is left of a table's text when `read_sheets` refuses it, or "" if it has no word of a table."""
    readings = (data.decode(name, "ignore") for name in _SPELLINGS)
    return next(filter(has_table_word, readings), "")


def decode(data: bytes) -> str:
    """The text of a file, with \\n for every line ending."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "replace")
        line = before.count("\n") + 1
        if error.end == len(data):
            raise Refusal("the file is cut off in the middle of a character", line) from None
        if _WORD not in before and _SPELLINGS.get(encoding, b"\xff" * 8) not in data:
            raise Refusal(_NOT_TEXT) from None
        raise Refusal(f"the file is damaged: these bytes are not {encoding.upper()}", line) from None
    if "\0" in text and _WORD not in text:
        raise Refusal(_NOT_TEXT)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _encoding(data: bytes) -> str:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    for name, spelling in _SPELLINGS.items():
        if spelling in data:
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        return "cp932"
    return "utf-8"
