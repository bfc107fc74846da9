"""Folds the many spellings of a cell into one, and remembers where each character was."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import product

from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator
from kijun.model.spelling import fold, fold_character

MAX_BROKEN_NUMBERS = 3

_UNITS = {
    "m/s": "m/sec m/秒 メートル毎秒 メートル/秒",
    "m": "メートル",
    "km": "キロメートル",
    "cm": "センチメートル センチ",
    "mm": "ミリメートル ミリ",
    "℃": "°C 度C 度",
    "%": "パーセント",
    "hPa": "ヘクトパスカル",
}
_COMPARATORS = {
    Comparator.AT_LEAST: "以上",
    Comparator.AT_MOST: "以下",
    Comparator.ABOVE: "を超える を越える を上回る より高い より大きい",
    Comparator.BELOW: "未満 を下回る より低い より小さい",
}
UNITS = {word: symbol for symbol, words in _UNITS.items() for word in (symbol, *words.split())}
COMPARATORS = {word: comparator for comparator, words in _COMPARATORS.items() for word in words.split()}

_MARK = re.compile(r"[*＊※]([0-9０-９]{1,2})(?![0-9０-９])")
_DIGITS = frozenset("0123456789")


@dataclass(frozen=True)
class Spelling:
    """A text without white space or footnote marks. A space is left only between two numbers.

    `offsets` gives each character's place in the original. Each of `marks` is a place in `text`, and a mark.
    """

    text: str
    offsets: tuple[int, ...]
    marks: tuple[tuple[int, str], ...]


def spellings(text: str) -> list[Spelling]:
    """Each way to read a text. There are several only if a line break may lie inside a number."""
    letters: list[tuple[str, int, str]] = []  # With its offset, and the gap before it: "", " " or "\n".
    marks = {found.start(): found for found in _MARK.finditer(text)}
    gap, skip_to = "", 0
    for offset, character in enumerate(text):
        if offset < skip_to:
            continue
        if offset in marks:
            gap, skip_to = gap or " ", marks[offset].end()
        elif folded := fold_character(character):
            for letter in folded:
                if letter in "\u3099\u309a" and letters:  # A voicing mark that was parted from its kana.
                    kana, place, before = letters.pop()
                    letters.append((unicodedata.normalize("NFC", kana + letter)[-1], place, before))
                else:
                    letters.append((letter, offset, gap))
                gap = ""
        elif character.isspace():
            gap = "\n" if character in "\n\r" else gap or " "

    parted = [
        index
        for index, (letter, _, gap) in enumerate(letters)
        if gap and index and letter in _DIGITS and letters[index - 1][0] in "0123456789."
    ]
    marked = {sum(offset < start for _, offset, _ in letters) for start in marks}
    broken = [index for index in parted if letters[index][2] == "\n" and index not in marked]
    if len(broken) > MAX_BROKEN_NUMBERS:
        raise NotUnderstood("too many line breaks between digits")
    return [
        _spell(
            letters, set(parted) - {index for index, join in zip(broken, joins, strict=True) if join}, marks
        )
        for joins in product((True, False), repeat=len(broken))
    ]


def _spell(
    letters: list[tuple[str, int, str]], parted: set[int], marks: dict[int, re.Match[str]]
) -> Spelling:
    characters, offsets = [], []
    for index, (letter, offset, _) in enumerate(letters):
        if index in parted:
            characters.append(" ")
            offsets.append(offset)
        characters.append(letter)
        offsets.append(offset)
    text = re.sub("ー(?=[0-9])", "-", "".join(characters))
    text = re.sub("(?<=[0-9月日旬])-(?=[0-9]+月)", "~", text)
    places = tuple(
        (sum(offset < start for offset in offsets), fold(found[1])) for start, found in marks.items()
    )
    return Spelling(text, tuple(offsets), places)


def marks_in(text: str) -> list[str]:
    """The footnote marks of a text, without their asterisks."""
    return [fold(mark) for mark in _MARK.findall(text)]
