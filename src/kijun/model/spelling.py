"""Decides when two spellings are the same word or place name.

`name_key` is for looking up a place, and ignores even variant kanji. `fold` is for the words of a table:
it unifies width and punctuation, but changes no kanji and turns no symbol into a digit.
"""

import re
import unicodedata
from functools import lru_cache

from kijun import folding

# A footnote mark, as the readers write it whatever the file had: the *1 of 「20m/s *1」.
MARK = re.compile(r" ?\*([0-9]+)")

# Each punctuation mark, with the other characters that tables use in its place.
_LOOKALIKES = {
    "-": "−‐‑‒–—―﹣",
    "~": "〜∼〰⁓",
    "/": "∕⁄",
    "、": ",",
    ":": "…‥",
    "・": "•·",
    "°": "˚゜º",
    "(": "〔",
    ")": "〕",
    "【": "[",
    "】": "]",
}
# Every comma is folded to 、 except the one that marks thousands, as in 標高1,000m or 標高1,000~1,500m.
_THOUSANDS = re.compile(r"(?<![0-9.])([0-9])、(?=[0-9]{3}(?:m|~[0-9、]+m))")
_SAME = {variant: plain for plain, variants in _LOOKALIKES.items() for variant in variants}

# Forms that official files and people use for one another in place names, as in 鰺ヶ沢 and 鯵ケ沢.
_FORMS = """
    檮梼 ヶケ ヵカ 龍竜 﨑崎 嵜崎 髙高 竈竃 舘館 諌諫 曽曾 桧檜 嶋島 嶌島 篭籠 鰺鯵 澤沢 濱浜 邊辺 邉辺
    國国 廣広 藏蔵 條条 惠恵 瀧滝 槇槙 薮藪 萬万 與与 眞真 德徳 黑黒 淺浅 龜亀 關関 驒騨 麴麹 蘂蕊 蠣蛎
    礪砺 鶯鴬 瀨瀬 靜静 橫横 豐豊 榮栄 櫻桜 鹽塩 冨富 峯峰 渕淵 穗穂 壽寿 會会 區区 縣県 稻稲 彌弥 𠮷吉
    ·・ ･・
"""
VARIANTS = {ord(pair[0]): ord(pair[1]) for pair in _FORMS.split()}


def name_key(name: str) -> str:
    """Returns the key by which a name is looked up, ignoring width, spacing, case and variant kanji.

    >>> name_key("鰺ヶ沢町") == name_key("鯵ケ沢 町")
    True
    """
    plain = folding.plain_width(name).casefold().translate(VARIANTS)
    return "".join(char for char in plain if unicodedata.category(char)[0] not in "ZCM")


@lru_cache(maxsize=4096)
def fold_character(character: str) -> str:
    """Returns a character's plain form, which is "" for white space and invisible characters."""
    if character in _SAME:
        return _SAME[character]
    category = unicodedata.category(character)
    if character.isspace() or category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return ""
    if category == "No":  # NFKC would turn ① and ² into digits.
        return character
    return "".join(_SAME.get(part, part) for part in folding.plain_width(character).strip())


def with_thousands(folded: str) -> str:
    """A folded text with the comma put back into its metres. The length stays the same.

    >>> with_thousands("平地、標高1、000m以上")
    '平地、標高1,000m以上'
    """
    return _THOUSANDS.sub(r"\1,", folded)


def fold(text: str) -> str:
    """Returns a text with plain width and punctuation, and without white space.

    >>> fold("標高 ５００〜１，０００ｍ")
    '標高500~1,000m'
    """
    return with_thousands(folding.composed("".join(map(fold_character, text))))
