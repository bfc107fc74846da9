"""Reads a Japanese address down to its municipality or ward.

    〒737-2213 広島県 江田島市 大柿町1        福岡県 八女郡 広川町 新代1804        横浜市 中区 本町6

An address cannot be cut at the first 市 or 郡, because names contain them: 四日市市, 大和郡山市. So its start
is compared with the names of the municipalities, longest first. What follows is not read, since Kijun has
no list of streets. An address in a municipality that JMA splits therefore gives all of its parts.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from kijun import folding
from kijun.dataset.government_codes import TOKYO, is_in_designated_city
from kijun.model.areas import Area, Extent, prefectures
from kijun.model.spelling import name_key

# A postcode, a prefecture, a district, a city and a ward together are shorter than this.
_HEAD_LENGTH = 48
_POSTCODE = "(?:日本国?[、,]?)?(?:(?:〒|郵便番号)?[0-9]{3}[-‐‑–—―−ー]?[0-9]{4}[、,]?)?"
_DISTRICT = "[^0-9]{1,5}?郡"
# Tokyo's islands are in no district. Their addresses may name the island instead: 八丈島八丈町.
_DISTRICT_OR_ISLAND = "[^0-9]{1,5}?[郡島]"
_WARD = re.compile("[^0-9区]{1,4}区")
# Characters that people write for one another inside a name: 茅ヶ崎 and 茅が崎, 山ノ内 and 山の内.
_ALIKE = ("ケがガけ", "ノの之", "ツつッ", "竃釜")
# Several designated cities have wards with these names, so alone they do not mean the one in Tokyo.
_COMMON_WARD_NAMES = ("中央区", "北区", "港区")
# After a name, these words mean the whole of that place, as in the row 江田島市計 of a table of statistics.
_WHOLE = re.compile(r"[(〈<]?(?:[合小総]?計|総数|全体|全域|全[市区町村])[)〉>]?")
# After a name, these mean somewhere else: 呉市以外, 呉市外.
_ELSEWHERE = re.compile("以外|外$|を除")
# What stands between the names in a list of municipalities: 府中町・海田町.
_AND = re.compile("[・、/]|及び|および")
_BLOCK_NUMBER = re.compile("[0-9]|[一二三四五六七八九十]+丁目")


class AddressHead(NamedTuple):
    """The part of an address that was understood.

    `areas` is empty if no known municipality fits, and has the areas of each if several do. `rest` is the
    folded text after the last thing that was understood.
    """

    prefecture: str
    areas: tuple[Area, ...]
    names_ward: bool
    rest: str


class _CharacterKeys(dict[int, str]):
    """A table for `str.translate` that does what `name_key` does, many times faster."""

    def __missing__(self, code: int) -> str:
        self[code] = name_key(chr(code))
        return self[code]


_KEYS = _CharacterKeys()


class _TownNames:
    """The municipalities of one prefecture, or of the whole register, as a pattern of their names."""

    def __init__(self, areas: Iterable[Area], district: str) -> None:
        by_spelling = defaultdict(list)
        for area in areas:
            for spelling in _spellings(area):
                by_spelling[spelling].append(area)
        self.areas = {spelling: tuple(found) for spelling, found in by_spelling.items()}
        names = sorted(self.areas, key=len, reverse=True)
        rural = [name for name in names if name.endswith(("町", "村"))]
        self.pattern = re.compile(f"({_any_of(names)})|{district}({_any_of(rural)})")

    def continue_a_list(self, rest: str) -> bool:
        """Whether the text after one municipality's name goes on to name another, as "・海田町" does."""
        return bool(_AND.match(rest)) and _AND.split(rest)[1] in self.areas


class AddressReader:
    """Reads addresses against the municipalities of some areas."""

    def __init__(self, areas: Iterable[Area]) -> None:
        self._areas = [area for area in areas if area.municipality and area.municipality.name]
        self._towns: dict[str, _TownNames] = {}
        self._full = {name_key(each.name): code for code, each in prefectures().items()}
        self._bare = {re.sub("[都府県]$", "", name): code for name, code in self._full.items()}
        # A prefecture is written twice when a column of prefectures is joined to one of full addresses.
        self._start = re.compile(rf"{_POSTCODE}(?:({_any_of(self._full)})\1?[、,]?)?")
        self._bare_start = re.compile(_any_of(self._bare))

    def read(self, text: str) -> AddressHead:
        """Reads the start of an address. It never fails: what it cannot read is left in `rest`."""
        folded = folding.plain_width(text.lstrip()[:_HEAD_LENGTH]).translate(_KEYS)
        start = self._start.match(folded)
        assert start  # Every part of the pattern is optional.
        rest = folded[start.end() :]
        if start[1]:
            return self._in_prefecture(self._full[start[1]], rest)
        if bare := self._bare_start.match(rest):
            head = self._in_prefecture(self._bare[bare[0]], rest[bare.end() :])
            if head.areas:
                return head
        if rest.startswith(_COMMON_WARD_NAMES):
            return AddressHead("", (), True, rest)
        head = self._in_prefecture("", rest)
        # 鹿嶋市 and 鹿島市 are two cities that fold alike, so an exact spelling is preferred to a variant.
        spelt = tuple(area for area in head.areas if area.municipality and area.municipality.name in text)
        return head._replace(areas=spelt) if 0 < len(spelt) < len(head.areas) else head

    def _in_prefecture(self, prefecture: str, text: str) -> AddressHead:
        """Reads a municipality's name and any ward. An empty `prefecture` means that any will do."""
        towns = self._towns.get(prefecture) or self._index(prefecture)
        found = towns.pattern.match(text)
        if not found:
            return AddressHead(prefecture, (), False, text)
        areas, rest = towns.areas[found[1] or found[2]], text[found.end() :]
        # Many cities have a neighbourhood called 栄町, so "栄町3-1" need not be in the town of 栄町.
        may_be_neighbourhood = not prefecture and found[1] and found[1].endswith("町")
        if may_be_neighbourhood and _BLOCK_NUMBER.match(rest):
            return AddressHead(prefecture, (), False, text)
        ward = _WARD.match(rest) if is_in_designated_city(areas[0].key) else None
        if ward:
            areas, rest = _covering(areas, ward[0]), rest[ward.end() :]
        if _ELSEWHERE.match(rest) or towns.continue_a_list(rest):
            return AddressHead(prefecture, (), False, text)
        return AddressHead(prefecture, areas, bool(ward), "" if _WHOLE.fullmatch(rest) else rest)

    def _index(self, prefecture: str) -> _TownNames:
        areas = (area for area in self._areas if area.key.startswith(prefecture))
        self._towns[prefecture] = _TownNames(areas, _DISTRICT_OR_ISLAND if prefecture == TOKYO else _DISTRICT)
        return self._towns[prefecture]


def _covering(city: tuple[Area, ...], ward: str) -> tuple[Area, ...]:
    """The areas of a city that may cover a ward. That is all of them, unless its wards are areas.

    The ward need not exist today: 浜松市中区 was merged into another in 2024, and is still in 浜松市.
    """
    if city[0].extent is not Extent.WARD:
        return city
    return tuple(area for area in city if area.name.translate(_KEYS).endswith("市" + ward))


def _spellings(area: Area) -> set[str]:
    """The folded ways to write the name of an area's municipality."""
    assert area.municipality
    names = {name_key(area.municipality.name)}
    for group in _ALIKE:
        names |= {name.replace(old, new) for name in names for old in group if old in name for new in group}
    return names


def _any_of(names: Iterable[str]) -> str:
    """A pattern for any one of the names. With no names, it matches nothing."""
    return "|".join(map(re.escape, names)) or "(?!)"
