"""The first stage: folds the many ways of writing a cell into one, and remembers where each character was.

Width, dashes and white space vary from file to file, and mean little. So 「最低気温　−４℃ ＊１」 is spelled
「最低気温-4°C」, with a note that a space stood before the minus sign and that the mark *1 stood at the end.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress, pairwise, product
from typing import NamedTuple

from kijun import folding
from kijun.errors import NotUnderstood
from kijun.model.spelling import fold, fold_character, with_thousands

# Each line break between digits doubles the number of spellings.
MAX_BROKEN_NUMBERS = 3

# A footnote's mark: *1, ※1, 注1, (注1), (※1), and ※ or (注) with no number.
MARK = re.compile(
    r"[(（][*＊※注]([0-9０-９]{0,2})[)）]|[*＊※注]([0-9０-９]{1,2})(?![0-9０-９])|※|注[)）:：]"
    r"|(?<![^\n])注(?=\s++[^意])|(?<=[ \u3000])注(?=\n(?!\s*意))"
)
# Where a space before 日 or a digit matters. 「2 日降水量」 is item 2 of a list, and 「2日降水量」 is two
# days' rain. 「4月 1日降水量」 is one day's rain in April, and has no date.
_BEFORE_DAILY_QUANTITY = re.compile(
    "(?<=[0-9])日(?=最[高低小]|平均|降[水雨雪]|雨量)|(?<=月)[0-9](?=日間?の?(降[水雨雪]|雨量))"
)
# A long dash before a number, or a short one that stands free between a word and a number.
_DASH_OR_MINUS = re.compile(
    r"(?<![\d\s月日旬:：~～〜])(?:\s*[―—─]\s*|\s+[-−－][ \u3000]+)\d++(?!\s*月)|(?<=霜期)[-−－ー]\d+"
)
_ENDS_WITH_NUMERAL = re.compile(r"(?<![^\s、。,，:：])\d[.．]?\s+\Z")
_VOICING_MARKS = "\u3099\u309a"


class FootnoteMark(NamedTuple):
    """`place` is where the mark stood in the folded text. `name` is its number, or ※ or 注 if it has none."""

    place: int
    name: str


@dataclass(frozen=True)
class Spelling:
    """A folded text, without white space or footnote marks. A space is left only where it ends a number.

    `offsets` gives each character's place in the original text. `gaps` gives the space or line break that
    stood before a place. A spelling `is_guess` if it joins digits that could be a list's numeral and a value.
    """

    text: str
    offsets: tuple[int, ...]
    marks: tuple[FootnoteMark, ...]
    gaps: Mapping[int, str]
    is_guess: bool = False


class _Letter(NamedTuple):
    """A folded character, its place in the original, and what stood before it: "", " " or a line break."""

    character: str
    offset: int
    gap: str


def spellings(text: str) -> list[Spelling]:
    r"""Each way to spell a text. There are several only if a line break may lie inside a number.

    The first takes every such break for a wrapped line, and the last takes each for the end of a number.

    >>> [each.text for each in spellings("降雪の深さ ２\n５㎝")]
    ['降雪の深さ25cm', '降雪の深さ2 5cm']
    """
    if dash := _DASH_OR_MINUS.search(text):
        raise NotUnderstood(
            f"「{dash[0].strip()}」 may have a dash or a minus sign. "
            "Write a minus sign close to its number, and a colon for a dash."
        )
    marks = list(MARK.finditer(text))
    letters = _letters(text, marks)
    folded = "".join(letter.character for letter in letters)
    between_digits, spaces = _between_digits(letters), _spaces(letters)

    after_marks = {sum(letter.offset < mark.start() for letter in letters) for mark in marks}
    breaks = [index for index in between_digits if letters[index].gap == "\n" and index not in after_marks]
    if len(breaks) > MAX_BROKEN_NUMBERS:
        raise NotUnderstood("There are too many line breaks between digits to tell where each number ends.")
    # A wrap is proved only if the first piece cannot be a numeral, or the second (the 0 of 20) a number.
    doubtful = {
        index
        for index in breaks
        if _ENDS_WITH_NUMERAL.search(text[: letters[index].offset])
        and not re.match("0(?![.])", folded[index:])
    }
    choices = (set(compress(breaks, choice)) for choice in product((True, False), repeat=len(breaks)))
    return [_spell(letters, spaces - wraps, marks, is_guess=bool(wraps & doubtful)) for wraps in choices]


def loose_spelling(text: str) -> Spelling:
    """One spelling of any text, for comparing it with another. A line break between digits ends a number."""
    marks = list(MARK.finditer(text))
    letters = _letters(text, marks)
    return _spell(letters, _spaces(letters), marks, is_guess=False)


def _between_digits(letters: list[_Letter]) -> list[int]:
    """The indexes of the digits that white space parts from an earlier digit."""
    return [
        index
        for index, (before, letter) in enumerate(pairwise(letters), 1)
        if letter.gap and letter.character in "0123456789" and before.character in "0123456789."
    ]


def _spaces(letters: list[_Letter]) -> set[int]:
    """The indexes of the letters before which white space may matter."""
    folded = "".join(letter.character for letter in letters)
    before_daily = [found.start() for found in _BEFORE_DAILY_QUANTITY.finditer(folded)]
    return {*_between_digits(letters), *(index for index in before_daily if letters[index].gap)}


def _letters(text: str, marks: list[re.Match[str]]) -> list[_Letter]:
    """The folded characters of a text. A footnote mark counts as a space."""
    for mark in marks:
        text = text[: mark.start()] + " ".ljust(len(mark[0])) + text[mark.end() :]
    letters: list[_Letter] = []
    gap = ""
    for offset, character in enumerate(text):
        folded = fold_character(character)
        if not folded and character.isspace():
            gap = "\n" if character in "\n\r" else gap or " "
        for each in folded:
            if each in _VOICING_MARKS and letters:
                # Half-width text writes ガ as カ and a separate mark.
                voiced = folding.composed(letters[-1].character + each)[-1]
                letters[-1] = letters[-1]._replace(character=voiced)
            else:
                letters.append(_Letter(each, offset, gap))
            gap = ""
    return letters


def _spell(
    letters: list[_Letter], spaces: set[int], marks: list[re.Match[str]], *, is_guess: bool
) -> Spelling:
    """The spelling that keeps a space before each of the letters whose index is in `spaces`."""
    characters: list[str] = []
    offsets, gaps = [], {}
    for index, (character, offset, gap) in enumerate(letters):
        if index in spaces:
            characters.append(" ")
            offsets.append(offset)
        if gap:
            gaps[len(characters)] = gap
        characters.append(character)
        offsets.append(offset)
    # Each of these replacements keeps the length, so that the offsets stay right.
    text = re.sub("ー(?=[0-9])", "-", with_thousands("".join(characters)))
    text = re.sub("(?<=[0-9月日旬])-(?=[0-9]+月)", "~", text).replace("以上~", "以上、")
    placed = (FootnoteMark(sum(each < mark.start() for each in offsets), mark_name(mark)) for mark in marks)
    return Spelling(text, tuple(offsets), tuple(placed), gaps, is_guess)


def mark_name(found: re.Match[str]) -> str:
    """The number of a mark that MARK has found, or ※ or 注 if it has none."""
    return fold(found[1] or found[2] or ("注" if "注" in found[0] else "※"))


def marks_in(text: str) -> list[str]:
    """The names of a text's footnote marks."""
    return [mark_name(found) for found in MARK.finditer(text)]
