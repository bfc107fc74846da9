"""The names, readings and spellings by which people call an area, as keys to search by."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from jaconv import kana2alphabet, kata2hira

from kijun.model.areas import Area, Extent, prefectures
from kijun.model.register import area_names
from kijun.model.spelling import name_key

_READINGS = {"市": "し", "区": "く", "町": "ちょう|まち", "村": "むら|そん"}
_ENGLISH = {"市": "City", "区": "Ward", "町": "Town", "村": "Village"}
_MACRONS = str.maketrans("āīūēōâîûêô", "aiueoaiueo", ",'’")
_LONG_O = re.compile("o(?:o|u|h(?![aiueoy]))+")
_SOFT_N = re.compile("m(?=[bmp])")
_KANA = re.compile("[ぁ-ゖ]+")
_LINKING_KE = re.compile("(?<=[一-鿿])け(?=[一-鿿])")


def search_key(text: str) -> str:
    """Folds katakana into hiragana, and the spellings of romaji (Ōda, Ohda, Ooda) into one."""
    plain = kata2hira(name_key(text)).translate(_MACRONS).replace("-", "")
    return _fold_romaji(plain)


def _fold_romaji(text: str) -> str:
    return _LONG_O.sub("o", _SOFT_N.sub("n", text)).replace("uu", "u")


def search_keys(names: Iterable[str]) -> set[str]:
    return {key for name in names if name for key in _spellings(name)}


@lru_cache(maxsize=1024)
def _spellings(name: str) -> tuple[str, ...]:
    """With the romaji of a reading, and what people write for 茅ヶ崎 and 塩竈: 茅が崎 and 塩釜."""
    key = search_key(name)
    if _KANA.fullmatch(key):
        return key, _fold_romaji(kana2alphabet(key))
    return key, key.rstrip(")"), _LINKING_KE.sub("が", key).replace("竃", "釜")


@dataclass(frozen=True)
class Names:
    """An area's own names and its municipality's, each in full and without 市 or its like.

    Few know whether a 町 is ちょう or まち, so the bare names include those `misread`.
    """

    own: set[str]
    own_bare: set[str]
    town: set[str]
    town_bare: set[str]
    misread: set[str]

    def every(self) -> set[str]:
        return self.own | self.own_bare | self.town | self.town_bare


def names_of(area: Area) -> Names:
    town = area.municipality.name if area.municipality else ""
    stem, ending = _town_reading(area, town or area.name)
    words = r"\S+" if area.extent in (Extent.PART, Extent.WARD) else ".+"
    english = re.search(rf"({words}) (?:City|Town|Village|Ward)\b", area.name_en)
    roman = english[1] if english else ""

    def ended(reading: str) -> set[str]:
        """JMA's romaji is not always the kana's: Kutchan-cho."""
        return search_keys(
            [stem and stem + reading, roman and roman + kana2alphabet(reading)] * bool(reading)
        )

    # The areas made in 2026 have no English name, yet people write Yokohama City.
    translated = (roman or kana2alphabet(stem)) + _ENGLISH[town[-1]] if stem and _bare(town) else ""
    full = search_keys([town, english[0] if english else "", translated]) | ended(ending)
    others = set(_READINGS.get(town[-1:], "").split("|")) - {ending}
    misread = {key for other in others for key in ended(other)}
    bare = search_keys([_bare(town), stem, roman]) | misread
    # 北部 alone is a name only in the weak way that 横浜 is.
    part = {name_key(area.name.removeprefix(town))} - {name_key(area.name)}
    own = search_keys([area.key, area.kana, area.name_en, *(area_names(area) - part)])
    if area.extent not in (Extent.PART, Extent.WARD):
        return Names(own, search_keys([_bare(area.name)]) | full | bare, full, set(), misread)
    # 郡山市 is JMA's name for one of the two parts of 郡山市, and so is 郡山.
    own |= full | bare if area.name == town else set()
    short = re.sub(" (?:City|Town|Village|Ward)$|,.*", "", area.name_en)
    return Names(
        own, search_keys([short, *(part if area.extent is Extent.PART else ())]), full, bare, misread
    )


def _bare(name: str) -> str:
    return name[:-1] if name[-1:] in _READINGS else ""


def _town_reading(area: Area, town: str) -> tuple[str, str]:
    """The reading of a municipality's name and of its last character, cut from the area's reading."""
    if area.name == _bare(town):
        return area.kana, _READINGS[town[-1]].partition("|")[0]
    name, town = name_key(area.name), name_key(town)
    if not (_bare(town) and name.startswith(town)):
        return "", ""
    ending = _READINGS[town[-1]]
    # ひろしましなかく has two し. A kanji is more often read with two kana than with one.
    first = f"(.{{{len(town)},}}?)({ending})" if name != town else f"(.+)({ending})$"
    found = re.match(first, area.kana) or re.match(f"(.+)({ending})", area.kana)
    return (found[1], found[2]) if found else ("", "")


def prefecture_keys(code: str) -> set[str]:
    found = prefectures()[code]
    bare = [re.sub("[都府県]$", "", found.name), re.sub("(けん|ふ|と)$", "", found.kana), found.name_en]
    return search_keys([found.name, found.kana, f"{found.name_en} Prefecture", *bare])


def search_terms(area: Area) -> set[str]:
    """Every key by which an area itself is found. The exported site searches these too."""
    return names_of(area).every() | ({area.municipality.code} if area.municipality else set())
