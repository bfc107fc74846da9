"""Picks the reader for a file by its content, since suffixes mislead."""

from kijun.readers.decoding import decode
from kijun.readers.grid import Refusal, Sheet
from kijun.readers.text import read_text


def read_sheets(data: bytes) -> list[Sheet]:
    text = decode(data)
    if not text.strip():
        raise Refusal("the file is empty")
    return [read_text(text)]
