"""The names, readings and spellings by which people call an area, as keys to search by.

江田島市 must also be found as 江田島, えたじま, Etajima-shi and Etajima City. `names_of` derives these
from the register's few names, and `search_key` folds the user's text in the same way, so equal
keys match.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from jaconv import alphabet2kana, kana2alphabet, kata2hira

from kijun import folding
from kijun.model.areas import Area, Extent, prefectures
from kijun.model.register import area_names
from kijun.model.spelling import VARIANTS, name_key

_READINGS = {"市": "し", "区": "く", "町": "ちょう|まち", "村": "むら|そん"}
_ENGLISH = {"市": "City", "区": "Ward", "町": "Town", "村": "Village"}
_MACRONS = str.maketrans("āīūēōâîûêô", "aiueoaiueo", ",'’")
_LONG_O = re.compile("o(?:o|u|h(?![aiueoy]))+")
_SOFT_N = re.compile("m(?=[bmp])")
_KANA = re.compile("[ぁ-ゖ]+")
_LINKING_KE = re.compile("(?<=[一-鿿])け(?=[一-鿿])")
# Older systems have no small kana, so their lists write ギョウダ as ｷﾞﾖｳﾀﾞ.
_LARGE_KANA = str.maketrans("ぁぃぅぇぉっゃゅょゎ", "あいうえおつやゆよわ")
# Kunrei romaji, which Japanese schools teach, with the Hepburn spelling that JMA uses.
_HEPBURN = {
    "si": "shi", "ti": "chi", "tu": "tsu", "hu": "fu", "zi": "ji", "di": "ji", "du": "zu",
    "sy": "sh", "ty": "ch", "zy": "j",
}  # fmt: skip
_KUNREI = re.compile("[stzd]i|[td]u|(?<![sc])hu|[stz]y(?=[auo])")


def hiragana(text: str) -> str:
    """Turns katakana of either width into hiragana, in which the register gives its readings."""
    return str(kata2hira(folding.plain_width(text)))


def search_key(text: str) -> str:
    """Folds katakana into large hiragana, and the spellings of romaji (Ōda, Ohda, Ooda) into one.

    static/filter.js does the same for an exported site. Keep the two alike.

    >>> search_key("ｷﾞﾖｳﾀﾞ") == search_key("ぎょうだ"), search_key("Etazima")
    (True, 'etajima')
    """
    plain = kata2hira(name_key(text)).translate(_MACRONS).replace("-", "")
    return _fold_romaji(plain).translate(_LARGE_KANA)


def _fold_romaji(text: str) -> str:
    short = _LONG_O.sub("o", _SOFT_N.sub("n", text)).replace("uu", "u")
    return _KUNREI.sub(lambda found: _HEPBURN[found[0]], short)


def search_keys(names: Iterable[str]) -> set[str]:
    return {key for name in names if name for key in _spellings(name)}


@lru_cache(maxsize=1024)
def _spellings(name: str) -> tuple[str, ...]:
    """The keys of one name. Kana also gives its romaji, 茅ヶ崎 gives 茅が崎, and 塩竈 gives 塩釜."""
    key = search_key(name)
    if _KANA.fullmatch(key):
        return key, _fold_romaji(kana2alphabet(hiragana(name_key(name))))
    return key, key.rstrip(")"), _LINKING_KE.sub("が", key).replace("竃", "釜")


@dataclass(frozen=True)
class Names:
    """The search keys of one area.

    `own` are its own names, and `town` those of its municipality, which differ if the area is
    only a part of one. The two `_bare` sets are the same without the ending 市, 区, 町 or 村. Few
    people know whether a given 町 is read ちょう or まち, so the wrong reading is accepted too. It is
    in `misread` and among the bare names.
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
    full, bare, misread = _town_names(area, town)
    # 北部 of 横浜市北部 is not a name by itself. It counts only as a bare name, as 横浜 does.
    part = {name_key(area.name.removeprefix(town))} - {name_key(area.name)}
    own = search_keys([area.key, area.kana, area.name_en, *(area_names(area) - part)])
    if area.extent not in (Extent.PART, Extent.WARD):
        return Names(own, search_keys([_bare(area.name)]) | full | bare, full, set(), misread)
    # JMA calls one of the two parts of 郡山市 simply 郡山市, so that part owns the city's names.
    if area.name == town:
        own |= full | bare
    own_bare = search_keys([re.sub(" (?:City|Town|Village|Ward)$|,.*", "", area.name_en)])
    if area.extent is Extent.PART:
        own_bare |= search_keys(part)
    return Names(own, own_bare, full, bare, misread)


def _town_names(area: Area, town: str) -> tuple[set[str], set[str], set[str]]:
    """The keys of an area's municipality: in full, without its ending, and with the ending misread."""
    stem, ending = _town_reading(area, town or area.name)
    words = r"\S+" if area.extent in (Extent.PART, Extent.WARD) else ".+"
    english = re.search(rf"({words}) (?:City|Town|Village|Ward)\b", area.name_en)
    roman = english[1] if english else ""
    # The readings of 上対馬 and 下対馬 do not hold that of their city, but their English names do.
    if roman and not stem and _bare(town):
        stem, ending = alphabet2kana(roman.lower()), _READINGS[town[-1]].partition("|")[0]
    full = search_keys([town]) | _with_ending(stem, roman, ending)
    if english:
        full |= search_keys([english[0]])
    # The areas that were made in 2026 have no English name, yet people write Yokohama City.
    if stem and _bare(town):
        full |= search_keys([(roman or kana2alphabet(stem)) + _ENGLISH[town[-1]]])
    other_endings = set(_READINGS.get(town[-1:], "").split("|")) - {ending}
    misread = {key for other in other_endings for key in _with_ending(stem, roman, other)}
    return full, search_keys([_bare(town), stem, roman]) | misread, misread


def _with_ending(kana: str, roman: str, ending: str) -> set[str]:
    """The keys of a name with an ending such as ちょう. JMA's romaji may differ from the kana's (Kutchan)."""
    names = []
    if ending and kana:
        names.append(kana + ending)
    if ending and roman:
        names.append(roman + kana2alphabet(ending))
    return search_keys(names)


def _bare(name: str) -> str:
    """A name without its ending: 江田島 for 江田島市. It is empty if the name has no such ending."""
    return name[:-1] if name[-1:] in _READINGS else ""


def _town_reading(area: Area, town: str) -> tuple[str, str]:
    """The reading of a municipality's name and of its last character, cut from the area's reading."""
    if area.name == _bare(town):
        return area.kana, _READINGS[town[-1]].partition("|")[0]
    name, town = name_key(area.name), name_key(town)
    if not (_bare(town) and name.startswith(town)):
        return "", ""
    ending = _READINGS[town[-1]]
    # The first し of ひろしましなかく is not 市. A kanji is usually read with more than one kana, so the
    # ending is first looked for after as many kana as the name has characters.
    first = f"(.{{{len(town)},}}?)({ending})" if name != town else f"(.+)({ending})$"
    found = re.match(first, area.kana) or re.match(f"(.+)({ending})", area.kana)
    return (found[1], found[2]) if found else ("", "")


def variant_spellings(name: str) -> list[str]:
    """Every way to write a short name with variant kanji.

    >>> variant_spellings("鹿嶋")
    ['鹿島', '鹿嶋', '鹿嶌']
    """
    forms = (
        [usual, *(chr(variant) for variant, code in VARIANTS.items() if code == ord(usual))]
        for usual in name_key(name)
    )
    return ["".join(characters) for characters in product(*forms)]


def prefecture_keys(code: str) -> set[str]:
    found = prefectures()[code]
    bare = [re.sub("[都府県]$", "", found.name), re.sub("(けん|ふ|と)$", "", found.kana), found.name_en]
    return search_keys([found.name, found.kana, f"{found.name_en} Prefecture", *bare])


def search_terms(area: Area) -> set[str]:
    """Every key by which an area itself is found. The exported site searches these too."""
    return names_of(area).every() | ({area.municipality.code} if area.municipality else set())
