"""Reads the names in the cells of 別紙3, as a Japanese table writes them.

Such a table pads a short name to the width of its column (大　田 for 大田), and writes 同上 or 〃 for a
name that the row above has. Neither is part of a name. Every function here raises Refusal, with the
cause, where a cell could be read in two ways.
"""

import re
from collections.abc import Sequence

from kijun import folding
from kijun.errors import Refusal
from kijun.model.spelling import fold
from kijun.readers.annex_layout import is_ditto

# A district's name can hold ・ (堤川水系　堤川・駒込川). No gauge's does, outside brackets.
_BETWEEN_DISTRICTS = re.compile("[、,;/\n]")
_BETWEEN_GAUGES = re.compile(r"[、,;/・\n](?![^(]*\))")
# A remark that belongs to the name before it, as in 美深橋（下流）.
_BRACKETS = re.compile(r"\s*\([^()]*\)")
_SPACES_OUTSIDE_BRACKETS = re.compile(r"\s+(?![^(]*\))")
_REFERS_ELSEWHERE = re.compile("同[上前左右]|[にと]同じ|[〃仝]")


def without_dittos(cells: Sequence[str], above: Sequence[str]) -> list[str]:
    """A row with each ditto mark replaced by the cell above it. `above` is empty for the first row."""
    resolved = list(cells)
    for column, cell in enumerate(cells):
        if not is_ditto(cell):
            continue
        if column >= len(above) or not above[column]:
            raise Refusal(f"{cell!r} in column {column + 1} has nothing above it to repeat. Write it out")
        resolved[column] = above[column]
    if is_ditto(cells[0]) and any(fold(name) not in ("", fold(above[1])) for name in resolved[1:2]):
        raise Refusal(f"{cells[0]!r} repeats the code of {above[1]!r}, but the row is for {resolved[1]!r}")
    return resolved


def district_name(cell: str) -> str:
    """Returns the name of the forecast district in a cell, without its padding.

    In JMA's code table, the only space in a district's name follows 水系. So any other space is padding.
    """
    text = _normalised(cell)
    rivers = [word for word in text.split() if len(word) > 1 and word.endswith("川")]
    if _BETWEEN_DISTRICTS.search(text) or (len(rivers) > 1 and "・" not in text):
        cause = (
            "names several districts, so it is not clear which of them each gauge belongs to. Give each a row"
        )
        raise Refusal(f"{cell!r} {cause}")
    return re.sub("(?<!系) ", "", " ".join(text.split()))


def gauge_names(cell: str) -> tuple[list[str], bool]:
    """The gauges in a cell, and whether it took a guess about its spaces to tell them apart."""
    names: list[str] = []
    guessed = False
    for part in _BETWEEN_GAUGES.split(_normalised(cell)):
        # Spaces before or inside brackets never separate two names.
        text = _BRACKETS.sub(lambda remark: "".join(remark[0].split()), part.strip())
        words = [word for word in _SPACES_OUTSIDE_BRACKETS.split(text) if word]
        if is_ditto(text):
            raise Refusal(f"{cell!r} has a ditto mark among its names. Write the name out")
        if _is_padded(text, words):
            names.append("".join(words))
            # 天 塩 大 橋 is one padded name, and 大 田 高 田 would be two.
            guessed = guessed or len(words) > 3
        else:
            names += words
            guessed = guessed or len(words) > 1
    return names, guessed


def _is_padded(text: str, words: Sequence[str]) -> bool:
    """Whether the words are one name that is padded with the same space after every character.

    No gauge in JMA's code table has a space in its name, so the only other reading is several names.
    """
    single = [len(_BRACKETS.sub("", word)) == 1 for word in words]
    if len(words) < 2 or not any(single):
        return False
    if not all(single) or len(set(_SPACES_OUTSIDE_BRACKETS.findall(text))) > 1:
        raise Refusal(
            f"the spaces in {text!r} may pad one gauge's name or separate several. "
            "Take them out, and put 、 between gauges"
        )
    return True


def _normalised(cell: str) -> str:
    if _REFERS_ELSEWHERE.search(fold(cell)):
        raise Refusal(f"{cell!r} refers to another cell for all or part of a name. Write the name out")
    return folding.plain_width(cell)
