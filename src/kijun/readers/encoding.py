"""Tells which encoding a file's text is in. Every reader of text asks here.

JMA writes CP932 (Windows' Shift_JIS) and UTF-8, and Excel also saves UTF-16. No statistical guess is made
among the world's other encodings, because a wrong guess would change a name without any error.

`decode` gives the text of a whole file, or refuses it. `decode_leniently` never fails, and is for finding out
what a file is. `stream_encoding` serves a file that is too large to hold in memory.
"""

import codecs
import re
from typing import BinaryIO

from kijun.errors import Refusal

# Every criteria table has this word, and each encoding spells it differently, so it settles the question.
TABLE_WORD = "注意報"
TABLE_WORD_BY_ENCODING = {
    **{name: TABLE_WORD.encode(name) for name in ("utf-8", "cp932", "utf-16-le", "utf-16-be", "euc-jp")},
    # The three bytes at each end switch to kanji and back, and are absent in the middle of a sentence.
    "iso-2022-jp": TABLE_WORD.encode("iso-2022-jp")[3:-3],
}
NOT_TEXT = "the file is binary, or text in none of UTF-8, CP932 and UTF-16"

# UTF-32's little-endian mark starts with UTF-16's, so it must be tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_WIDE_SAMPLE_BYTES = 4_096
_CHUNK_BYTES = 65_536
_PRINTABLE_ASCII = re.compile(r"[\t\r\n -~]")


class NotText(Refusal):
    """A file is not text at all, as opposed to text with a damaged place in it."""


def detect_encoding(data: bytes) -> str:
    """Returns the name of the codec for a file, given all of it or its start.

    A few damaged bytes do not change the answer, so that a reader can report the line on which they are.
    """
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    for name, spelling in TABLE_WORD_BY_ENCODING.items():
        if spelling in data:
            return name
    if wide := _wide_encoding(data[:_WIDE_SAMPLE_BYTES]):
        return wide
    return "utf-8" if _is_mostly_utf8(data) else "cp932"


def _wide_encoding(start: bytes) -> str | None:
    """Recognises UTF-16 and UTF-32 that have no byte order mark.

    Even in a sheet of Japanese, one character in fifty is a delimiter or a line break. Those only appear as
    ASCII when the bytes are grouped in the right way.
    """
    if b"\0" not in start:
        return None
    ascii_counts = {
        name: len(_PRINTABLE_ASCII.findall(start.decode(name, "replace"))) for name in _WIDE_ENCODINGS
    }
    best = max(ascii_counts, key=ascii_counts.__getitem__)
    characters = len(start) / 2
    return best if ascii_counts[best] > max(1, characters / 50) else None


def _is_mostly_utf8(data: bytes) -> bool:
    """CP932 that is read as UTF-8 gives more errors than characters. Damaged UTF-8 gives far fewer."""
    try:
        # An incremental decoder accepts data that stops in the middle of a character.
        codecs.getincrementaldecoder("utf-8")().decode(data)
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
        errors = text.count("\ufffd")
        beyond_ascii = len(text) - len(text.encode("ascii", "ignore")) - errors
        return beyond_ascii > 3 * errors
    return True


def stream_encoding(file: BinaryIO) -> str:
    """Returns the name of the codec for an open file, and goes back to the file's start.

    ASCII is the same in UTF-8 and CP932, so this reads on until it meets other text. The first Japanese name
    may be a million rows down.
    """
    sample = file.read(_CHUNK_BYTES)
    while sample.isascii() and b"\0" not in sample and (following := file.read(_CHUNK_BYTES)):
        sample = following
    # The telling text may have only just begun at the end of the sample.
    sample += file.read(_CHUNK_BYTES)
    file.seek(0)
    return detect_encoding(sample)


def decode(data: bytes) -> str:
    """Returns the text of a file, with \\n for every line ending. Raises Refusal."""
    encoding = detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if error.end == len(data):
            raise Refusal("the file is cut off in the middle of a character", line) from None
        # CP932 is what is left when nothing else fits, so an error in it need not mean damage.
        if encoding == "cp932" and TABLE_WORD_BY_ENCODING[encoding] not in data:
            raise NotText(NOT_TEXT) from None
        raise Refusal(f"the file is damaged: these bytes are not {encoding.upper()}", line) from None
    if "\0" in text and TABLE_WORD not in text:
        raise NotText(NOT_TEXT)
    return _tidied(text)


def decode_leniently(data: bytes) -> str:
    """Like `decode`, but puts U+FFFD in place of bytes that cannot be read, and so never fails."""
    return _tidied(data.decode(detect_encoding(data), "replace"))


def _tidied(text: str) -> str:
    """Drops the byte order mark, and the Ctrl-Z with which old Windows programs end a file."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
