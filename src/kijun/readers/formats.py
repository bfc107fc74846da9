"""Picks the reader for a file of criteria tables by the file's content, since suffixes mislead.

`read_sheets` is the way in. The readers of HTML, workbooks and PDF are imported on demand, because their
libraries are slow to load.
"""

import re

from kijun.errors import Refusal
from kijun.readers.data_sheets import OLD_OFFICE_START, ZIP_START
from kijun.readers.encoding import TABLE_WORD, TABLE_WORD_BY_ENCODING, NotText, decode
from kijun.readers.sheets import FIRST_LABEL, NO_TABLE, Sheet
from kijun.readers.text import read_text

_HTML = re.compile(r"<(?:table|html|!doctype html)[\s>]", re.IGNORECASE)
# A long text is not read row by row unless it has the label, or character references that might spell it.
_LONG_TEXT = 100_000
_LABEL = re.compile(r"\s*".join(FIRST_LABEL) + "|&#")
_PICTURE = "this is a picture, and Kijun does not read scans: use JMA's own PDF"
_OTHER_FORMATS = {
    OLD_OFFICE_START: "this is an old (.xls) or password-protected Office file: save it as a plain xlsx",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"II*\0": _PICTURE,
    b"MM\0*": _PICTURE,
}


def read_sheets(data: bytes) -> list[Sheet]:
    """Returns a sheet for each worksheet of a workbook, or one sheet for any other file. Raises Refusal."""
    if data.startswith(ZIP_START):
        from kijun.readers.xlsx import read_xlsx

        return read_xlsx(data)
    if b"%PDF-" in data[:1024]:
        from kijun.readers.pdf.document import read_pdf

        return [read_pdf(data)]
    for signature, cause in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise Refusal(cause)
    try:
        text = decode(data)
    except NotText as refusal:
        raise Refusal(f"not a criteria table: {refusal.cause}") from None
    if not text.strip():
        raise Refusal("the file is empty")
    if len(text) > _LONG_TEXT and not _LABEL.search(text):
        raise Refusal(NO_TABLE)
    if _HTML.search(text):
        from kijun.readers.html import read_html

        return [read_html(text)]
    return [read_text(text)]


def has_table_word(text: str) -> bool:
    """Whether a text has one of the two words that every criteria table has."""
    return TABLE_WORD in text or FIRST_LABEL in text


def salvaged(data: bytes) -> str:
    """Returns whatever text can be decoded from a damaged table, so that its area can still be named.

    The result is "" if no encoding gives a word that a table would have.
    """
    readings = (data.decode(name, "ignore") for name in TABLE_WORD_BY_ENCODING)
    return next(filter(has_table_word, readings), "")
