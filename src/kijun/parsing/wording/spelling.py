"""Folds the many spellings of a cell into one, and remembers where each character was."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress, product

from kijun import folding
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator
from kijun.model.spelling import fold, fold_character, with_thousands

MAX_BROKEN_NUMBERS = 3

_UNITS = {
    "m/s": "m/sec m/秒 メートル毎秒 メートル/秒",
    "m": "メートル",
    "km": "キロメートル",
    "cm": "センチメートル センチ",
    "mm": "ミリメートル ミリ",
    "℃": "°C 度C 度",
    "℃/日": "°C/日",
    "%": "パーセント",
    "hPa": "ヘクトパスカル",
}
# A verb is given without its ending, which the grammar reads.
_COMPARATORS = {
    Comparator.AT_LEAST: "以上",
    Comparator.AT_MOST: "以下",
    Comparator.ABOVE: "を超 を越 を上回 より高 より大きい 超",
    Comparator.BELOW: "未満 を下回 より低 より小さい に満たない",
}
UNITS = {word: symbol for symbol, words in _UNITS.items() for word in (symbol, *words.split())}
COMPARATORS = {word: comparator for comparator, words in _COMPARATORS.items() for word in words.split()}

# *1, ※1, 注1, (注1), (※1), and ※ or (注) with no number.
MARK = re.compile(
    r"[(（][*＊※注]([0-9０-９]{0,2})[)）]|[*＊※注]([0-9０-９]{1,2})(?![0-9０-９])|※|注[)）:：]"
    r"|(?<![^\n])注(?=\s++[^意])|(?<=[ \u3000])注(?=\n(?!\s*意))"
)
_DAILY = re.compile(
    "(?<=[0-9])日(?=最[高低小]|平均|降[水雨雪]|雨量)|(?<=月)[0-9](?=日間?の?(降[水雨雪]|雨量))"
)
# A long dash before a number, or a short one that stands free between a word and a number.
_DASH = re.compile(
    r"(?<![\d\s月日旬:：~～〜])(?:\s*[―—─]\s*|\s+[-−－][ \u3000]+)\d++(?!\s*月)|(?<=霜期)[-−－ー]\d+"
)
_NUMERAL = re.compile(r"(?<![^\s、。,，:：])\d[.．]?\s+\Z")
_DIGITS = frozenset("0123456789")


@dataclass(frozen=True)
class Spelling:
    """A text without white space or footnote marks. A space is left only where a number ends at it.

    `offsets` gives each character's place in the original. Each of `marks` is a place in `text`, and a mark.
    `gaps` has the space or line break that stood before a place. It `is_guess` if it joins digits that could
    be a list's numeral and a value.
    """

    text: str
    offsets: tuple[int, ...]
    marks: tuple[tuple[int, str], ...]
    gaps: Mapping[int, str]
    is_guess: bool = False


def spellings(text: str) -> list[Spelling]:
    """Each way to read a text. There are several only if a line break may lie inside a number."""
    if dash := _DASH.search(text):
        raise NotUnderstood(f"「{dash[0].strip()}」 may have a dash or a minus sign")
    letters: list[tuple[str, int, str]] = []  # With its offset, and the gap before it: "", " " or "\n".
    marks = {found.start(): found for found in MARK.finditer(text)}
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
                    letters.append((folding.composed(kana + letter)[-1], place, before))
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
    # 「2 日降水量」 is item 2 of a list, and 「2日降水量」 two days' rain. 「4月 1日降水量」 has no date.
    joined = "".join(letter for letter, _, _ in letters)
    numerals = {found.start() for found in _DAILY.finditer(joined) if letters[found.start()][2]}
    marked = {sum(offset < start for _, offset, _ in letters) for start in marks}
    broken = [index for index in parted if letters[index][2] == "\n" and index not in marked]
    if len(broken) > MAX_BROKEN_NUMBERS:
        raise NotUnderstood("too many line breaks between digits")
    # Only a second piece that is no number (the 0 of 20), or a first that is no numeral, proves a wrap.
    doubtful = {
        index
        for index in broken
        if _NUMERAL.search(text[: letters[index][1]]) and not re.match("0(?![.])", joined[index:])
    }
    mended = (set(compress(broken, joins)) for joins in product((True, False), repeat=len(broken)))
    return [
        replace(_spell(letters, {*parted, *numerals} - each, marks), is_guess=bool(each & doubtful))
        for each in mended
    ]


def _spell(
    letters: list[tuple[str, int, str]], parted: set[int], marks: dict[int, re.Match[str]]
) -> Spelling:
    characters: list[str] = []
    offsets, gaps = [], {}
    for index, (letter, offset, gap) in enumerate(letters):
        if index in parted:
            characters.append(" ")
            offsets.append(offset)
        if gap:
            gaps[len(characters)] = gap
        characters.append(letter)
        offsets.append(offset)
    text = re.sub("ー(?=[0-9])", "-", with_thousands("".join(characters)))
    text = re.sub("(?<=[0-9月日旬])-(?=[0-9]+月)", "~", text).replace("以上~", "以上、")
    places = tuple(
        (sum(offset < start for offset in offsets), mark_of(found)) for start, found in marks.items()
    )
    return Spelling(text, tuple(offsets), places, gaps)


def mark_of(found: re.Match[str]) -> str:
    """A mark's number, or ※ or 注 if it has none."""
    return fold(found[1] or found[2] or ("注" if "注" in found[0] else "※"))


def marks_in(text: str) -> list[str]:
    """The footnote marks of a text."""
    return [mark_of(found) for found in MARK.finditer(text)]
