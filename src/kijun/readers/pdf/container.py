"""Opens a PDF, once it has proved to be whole.

pdfminer reads what it can of a damaged file, and a digit that goes missing would not be noticed.
"""

import codecs
import io
import logging
import zlib
from itertools import islice

from pdfminer.pdfdocument import PDFDocument, PDFEncryptionError
from pdfminer.pdfpage import PDFPage
from pdfminer.pdfparser import PDFParser
from pdfminer.pdftypes import LITERALS_FLATE_DECODE, PDFStream, resolve1
from pdfminer.psparser import LIT
from pdfminer.utils import decode_text

from kijun.errors import Refusal
from kijun.readers import limits
from kijun.readers.sheets import over_limit

# pdfminer would print its remarks on fonts and colours to the terminal.
logging.getLogger("pdfminer").addHandler(logging.NullHandler())

# Annotations that may change what a page says, and need no text to do so.
_WORDLESS_EDITS = ("StrikeOut", "Redact", "Stamp", "Ink", "Line", "Caret")


def open_pages(data: bytes) -> list[PDFPage]:
    # ISO 32000-1, 7.5.5: the last line holds the end-of-file marker. Some servers add to it.
    if b"%%EOF" not in data[-1024:]:
        raise Refusal("the PDF is cut off: it does not end with %%EOF")
    try:
        document = PDFDocument(PDFParser(io.BytesIO(data[data.index(b"%PDF-") :])))
    except PDFEncryptionError:
        raise Refusal("the PDF is protected by a password: save a copy without one") from None
    declared = resolve1(resolve1(document.catalog["Pages"])["Count"])
    if declared > limits.PDF_PAGES:
        raise over_limit("the PDF", limits.PDF_PAGES, "pages")
    _check_streams(document)
    pages = list(islice(PDFPage.create_pages(document), declared + 1))
    if len(pages) != declared:
        raise Refusal(f"the PDF is damaged: it does not have the {declared} pages that it declares")
    for number, page in enumerate(pages, 1):
        if not all(isinstance(resolve1(content), PDFStream) for content in page.contents):
            raise Refusal(f"the PDF is damaged: part of page {number} is missing")
    return pages


def annotations(page: PDFPage) -> str:
    """The text of a page's comments, stamps and form fields, a line for each (ISO 32000-1, 12.5.2)."""
    lines = []
    for each in map(resolve1, resolve1(page.annots) or ()):
        if isinstance(each, dict):
            texts = (resolve1(each.get(key)) for key in ("Contents", "V"))
            said = [_text_string(text) for text in texts if text and isinstance(text, bytes)]
            kind = getattr(resolve1(each.get("Subtype")), "name", "")
            if said:
                lines += said
            elif kind in _WORDLESS_EDITS:
                lines.append(f"[{kind} annotation]")
    return "\n".join(lines)


def _text_string(text: bytes) -> str:
    return text.decode("utf-8-sig") if text.startswith(codecs.BOM_UTF8) else decode_text(text)


def _check_streams(document: PDFDocument) -> None:
    """Checks that each compressed stream, except pictures, is whole, and that together they fit the limit."""
    bytes_left = limits.UNPACKED_BYTES
    # macOS lists unused objects as if they lay at offset 0.
    listed = ((number, table.get_pos(number)) for table in document.xrefs for number in table.get_objids())
    for number in sorted({number for number, (holder, offset, _) in listed if holder or offset}):
        stream = document.getobj(number)
        if not isinstance(stream, PDFStream) or stream.get("Subtype") is LIT("Image"):
            continue
        packed, filters = stream.get_rawdata(), stream.get_filters()
        # A cross-reference stream has been unpacked already, and is never encrypted.
        if (
            not packed
            or not filters
            or filters[0][0] not in LITERALS_FLATE_DECODE
            or stream.get("Type") is LIT("XRef")
        ):
            continue
        if stream.decipher:
            packed = stream.decipher(number, stream.genno or 0, packed, stream.attrs)
        inflater = zlib.decompressobj()
        bytes_left -= len(inflater.decompress(packed, bytes_left + 1))
        if bytes_left < 0:
            raise over_limit("the unpacked PDF", limits.UNPACKED_BYTES // 1_000_000, "MB")
        if not inflater.eof:
            raise Refusal(f"the PDF is damaged: object {number} is incomplete")
