"""Picks the reader for a file by its content, since suffixes mislead.

The readers of HTML, workbooks and PDF are imported on demand, because their libraries are slow to load.
"""

import re

from kijun.readers.decoding import decode
from kijun.readers.sheets import FIRST_LABEL, NO_TABLE, Refusal, Sheet
from kijun.readers.text import read_text

_HTML = re.compile(r"<(?:table|html|!doctype html)[\s>]", re.IGNORECASE)
# A long text is not read row by row unless it has the label, or character references that might spell it.
_LONG_TEXT = 100_000
_LABEL = re.compile(r"\s*".join(FIRST_LABEL) + "|&#")
_PICTURE = "this is a picture, and Kijun does not read scans: use JMA's own PDF"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "this is an old (.xls) or password-protected Office file: save it as a plain xlsx",
    b"\x1f\x8b": "this is a gzip archive: unpack it first",
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"II*\0": _PICTURE,
    b"MM\0*": _PICTURE,
}


def read_sheets(data: bytes) -> list[Sheet]:
    """A workbook has a sheet for each worksheet. Any other file is one sheet."""
    if data.startswith(b"PK\x03\x04"):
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
