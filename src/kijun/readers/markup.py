"""Takes the markup out of a cell, and writes line breaks and footnote marks in one way.

A footnote mark may arrive as <sup>※2</sup>, as ^{*2} or as ※². If its digit joined the number before it, 10
would become 102. So every reader passes its cells through `plain`, and the parser only ever sees " *2".
"""

import re
from functools import lru_cache

from kijun import folding

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]")
# Fonts draw a hyphen and a soft hyphen with one glyph, so before a digit it is a minus sign that was seen.
_SOFT_MINUS = re.compile(r"\u00ad(?=\s*\d)")
# Fonts draw a radical and its kanji (or ‧ and ・) with one glyph, and text taken from a PDF may name either.
_RADICAL = re.compile("[\u2e80-\u2fd5\u2027]")
_KANJI = str.maketrans(
    "\u2e92\u2ea0\u2ec1\u2ec4\u2ed1\u2ed8\u2edd\u2ee3\u2ee4\u2ee8\u2ee9\u2eeb\u2eed\u2eef\u2ef2\u2027",
    "巳民虎西長青食骨鬼麦黄斉歯竜亀・",
)
_BREAK = re.compile(r"<\s*/?\s*br\s*/?\s*>|\r\n?|[\v\f\x85\u2028\u2029]", re.IGNORECASE)
_EMPHASIS = re.compile(r"</?(?:b|strong|i|em|u)>", re.IGNORECASE)
_BOLD = re.compile(r"(?<![\\*])\*\*(?=\S)(.+?)(?<!\\)\*\*")
_ESCAPE = re.compile(r"\\([*＊※~|_#%&()\[\].<>+-])")
_RAISED = re.compile(
    r"<sup>(.*?)</sup>|\$?\^\{([^{}]*)\}\$?|\^([*＊※]\d+)\^?|([*＊※]?[⁰¹²³⁴-⁹]+)", re.IGNORECASE
)
_RAISED_MARKS = re.compile(r"(?:[*※注(,、\s]*\d+\)?)++")
_BRACKETED_MARK = re.compile(r"[(（] ?([*＊∗※] ?\d+) ?[)）]")
# A mark in ordinary text, such as ※2. A number with a unit, as in ※6.0m, is a value and not a mark.
_PLAIN_MARK = re.compile(r"[^\S\n]*[*＊∗※][^\S\n]?(\d++)(?!(?:[.．]\d+)?(?:[cｃ]?[mｍ]|[℃%％㎝㎧]))")
# A code as a spreadsheet may have saved it: '0534600, 534600.0, 3,220,500 or 3.2205E+06.
_CODE = re.compile(
    r"""(?:'|=")?(?:(?P<digits>[0-9]+|[0-9]{1,3}(?:,[0-9]{3})+)(?:[.,]0{1,2}|[.]0+)?"""
    r"""|(?P<mantissa>[1-9][.][0-9]+)[Ee][+]?(?P<exponent>[0-9]{1,2}))"?"""
)
_SPACES = re.compile(r"[^\S\n]{2,}|[^\S\n\u3000]")


def raised(text: str) -> str:
    """Marks a text as a superscript, so that its digits cannot join the value before it."""
    return f"^{{{text.strip()}}}" if text.strip() else text


def struck(text: str) -> str:
    """Marks a text as crossed out. It stays visible, and the grammar never accepts it as a value."""
    return f"~~{text}~~" if text.strip() else text


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    r"""The cell's own characters, with each line break as \n and each footnote mark as " *2".

    >>> plain("最高気温10℃以上<sup>※２</sup><br>  気温:0℃~3℃")
    '最高気温10℃以上 *2\n気温:0℃~3℃'
    """
    text = folding.composed(_INVISIBLE.sub("", _SOFT_MINUS.sub("-", cell)))
    text = _RADICAL.sub(lambda radical: folding.plain_width(radical[0].translate(_KANJI)), text)
    text = _BOLD.sub(r"\1", _EMPHASIS.sub("", _BREAK.sub("\n", text)))
    text = _SPACES.sub(" ", _ESCAPE.sub(r"\1", text))
    # A superscript that changes font halfway arrives in pieces.
    text = _RAISED.sub(_superscript_as_text, text.replace("}^{", "").replace("</sup><sup>", ""))
    text = _BRACKETED_MARK.sub(r"\1", text)
    text = _PLAIN_MARK.sub(lambda mark: f" *{folding.plain_width(mark[1])} ", text)
    lines = (line.strip() for line in _SPACES.sub(" ", text).split("\n"))
    return "\n".join(line for line in lines if line)


def _superscript_as_text(found: re.Match[str]) -> str:
    """Writes a superscript as footnote marks ("*2 ") if it is those. Other digits keep a ^ before them."""
    inside = next(group for group in found.groups() if group is not None)
    folded = folding.plain_width(inside).replace("∗", "*").strip()
    if _RAISED_MARKS.fullmatch(folded):
        marks = "".join(f"*{number} " for number in re.findall(r"\d+", folded))
        # In ※<sup>1</sup> the sign is already there.
        return marks[1:] if found.string.endswith(("*", "＊", "※"), 0, found.start()) else marks
    return f"^{inside} " if any(character.isdigit() for character in folded) else inside


def spreadsheet_code(text: str, length: int) -> str:
    """Restores a code of `length` digits that a spreadsheet took for a number. Returns "" if it cannot.

    >>> [spreadsheet_code(text, 7) for text in ("534600", "3220500.0", "3,220,500", '="0534600"', "3.22E+06")]
    ['0534600', '3220500', '3220500', '0534600', '']
    """
    found = _CODE.fullmatch(folding.plain_width(text))
    if not found or any(char.isnumeric() and not char.isdecimal() for char in text):
        return ""
    code = (found["digits"] or "").replace(",", "")
    if found["exponent"]:
        # 3.220500E+06 still has every digit. 3.22E+06 may have been rounded, and is not accepted.
        mantissa, size = found["mantissa"].replace(".", ""), int(found["exponent"]) + 1
        code = mantissa[:size] if len(mantissa.rstrip("0")) <= size <= len(mantissa) else ""
    return code.zfill(length) if length - 1 <= len(code) <= length else ""
