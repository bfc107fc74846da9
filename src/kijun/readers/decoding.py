"""The one place where a table file's bytes become text."""

import codecs

from kijun.readers.sheets import Refusal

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


_NOT_TEXT = "not a criteria table: the file is binary, or text in none of UTF-8, CP932 and UTF-16"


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
