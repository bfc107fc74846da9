"""When two spellings are the same word or place name."""

import re
import unicodedata
from functools import lru_cache

MARK = re.compile(r" ?\*([0-9]+)")

_KIN = {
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
_SAME = {variant: plain for plain, variants in _KIN.items() for variant in variants}

# Characters that JMA's own files use for one another: 檮原町 and 梼原町, 龍ケ崎 and 龍ヶ崎.
VARIANTS = str.maketrans("檮ヶヵ龍﨑髙竈舘諌曽桧嶋篭·･", "梼ケカ竜崎高竃館諫曾檜島籠・・")


def name_key(name: str) -> str:
    """A name without its width, spacing, case and variant characters."""
    plain = unicodedata.normalize("NFKC", name).casefold().translate(VARIANTS)
    return "".join(char for char in plain if unicodedata.category(char)[0] not in "ZCM")


@lru_cache(maxsize=4096)
def fold_character(character: str) -> str:
    if character in _SAME:
        return _SAME[character]
    category = unicodedata.category(character)
    if character.isspace() or category == "Cf" or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return ""
    if category == "No":  # NFKC would turn ① and ² into digits.
        return character
    return "".join(_SAME.get(part, part) for part in unicodedata.normalize("NFKC", character).strip())


def fold(text: str) -> str:
    """A name or heading in its one spelling."""
    return unicodedata.normalize("NFC", "".join(map(fold_character, text)))
