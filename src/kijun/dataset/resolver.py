"""Finds areas by whatever people call them: a code, a name, a reading, an address, or a place around them.

A text is first turned into its possible meanings. 442101, for example, is both the local government
code of 杵築市 and the area code 0442101 without its zero. `one` answers only if there is a single meaning
with a single area, since another town's thresholds would be worse than an error. `search` lists all
that fit.
"""

import difflib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from operator import attrgetter

from kijun import folding
from kijun.dataset.government_codes import (
    SPECIAL_WARDS,
    code_digits,
    has_check_digit,
    level_of,
)
from kijun.dataset.place_names import Names, hiragana, names_of, prefecture_keys, search_key, search_keys
from kijun.dataset.postal_addresses import AddressReader
from kijun.errors import AreaError, Bilingual
from kijun.model.areas import Area, Extent, local_government_code, prefectures
from kijun.model.register import candidates
from kijun.prose.messages import bilingual, message
from kijun.vocabulary.notices import NATIONAL_AREA_COUNT

LONGEST_NAME = 100
_MOST_LISTED = 20
MOST_SUGGESTED = 5

_SEPARATORS = " ,、()>"
_WARD = re.compile(r"(?i).(区|く|ク|ku|ward)$")
_DISTRICT = re.compile("^.+?郡(?=.+[町村])")
_HOLDER_ENDING = re.compile("(?:[都道府県]|地方)$")
_TOWN = re.compile("(?:.{1,5}郡)?(.{1,7}?[市区町村])")
_ENDING = re.compile("(?i)-(?:shi|cho|machi|mura|son|ku)$")


@dataclass(frozen=True)
class _Meaning:
    """One thing that a text may name, with its areas in the dataset.

    `wider` is true for something that is, or may be, larger than one area, such as a prefecture. It is
    then no answer even if the dataset happens to hold only one of its areas.
    """

    name: str
    areas: Sequence[Area]
    wider: bool


class Resolver:
    """The one way from a text to areas. It sees only the areas that it is given, and never guesses."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas = areas

    def search(self, text: str) -> list[Area]:
        """Lists what the text may mean, then areas whose names contain it,
        then those in regions named so.
        """
        text = _plain(text)
        wanted = search_key(text)
        if not wanted:
            return []
        found = [area for meaning in self._meanings(text) for area in meaning.areas]
        if found and code_digits(text):
            return list(dict.fromkeys(found))
        found += [*self._by_name.get(wanted, ()), *self._within.get(wanted, ())]
        if wanted.isdigit():
            found += (area for area in self._areas if area.key.startswith(wanted))
        else:
            for index, test in (
                (self._by_name, str.startswith),
                (self._by_name, str.__contains__),
                (self._within, str.startswith),
            ):
                found += sorted(
                    (area for name in index if test(name, wanted) for area in index[name]),
                    key=attrgetter("key"),
                )
        return list(dict.fromkeys(found))

    def one(self, text: str) -> Area | None:
        """The area, if the text can mean nothing else."""
        meanings = self._meanings(_plain(text))
        if len(meanings) == 1 and len(meanings[0].areas) == 1 and not meanings[0].wider:
            return meanings[0].areas[0]
        return None

    def meant(self, text: str, *, holders: bool = True) -> list[Area]:
        """The areas of every meaning of the text. `holders` allows the name of a prefecture or region."""
        meanings = self._meanings(_plain(text), holders=holders)
        return list(dict.fromkeys(area for meaning in meanings for area in meaning.areas))

    def is_name(self, text: str) -> bool:
        """Whether the text, with nothing around it, is a name of some area or municipality."""
        return search_key(text) in self._by_name

    def of_government(self, code: str) -> Sequence[Area]:
        """The areas of a prefecture, municipality or ward, by its five digits."""
        return self._government(code).areas

    def refusal(self, text: str, with_table: int | None = None) -> AreaError:
        """The error for a text that is not exactly one area. It lists candidates or similar names.

        `with_table` is how many of the areas have a table, if not all do.
        """
        text = _plain(text)
        meanings = self._meanings(text)
        if len(meanings) > 1:
            return AreaError(Bilingual.of(lambda language: _two_meanings(text, meanings, language)))
        if meanings and (areas := meanings[0].areas):
            key, most = "find.several", _MOST_LISTED
        else:
            areas = self.search(text) or self.similar(text)
            key, most = "find.similar" if areas else "find.none", MOST_SUGGESTED
        count = len(areas) or with_table or len(self._areas)
        return AreaError(bilingual(key, text=repr(text), count=count, areas=listed_areas(areas, most)))

    def similar(self, text: str) -> list[Area]:
        """A few areas whose names are nearly the text. They are only ever suggested, and never chosen."""
        if code_digits(text):
            return []
        # Of an address, only the municipality's name is compared, and only within its prefecture.
        head = self.addresses.read(text)
        town = _TOWN.match(head.rest) if head.prefecture else None
        wanted = search_key(town[1] if town else _plain(text))
        inside = head.prefecture if town else ""
        names = {
            name: found
            for name, areas in self._by_name.items()
            if (found := [area for area in areas if area.key.startswith(inside)])
        }
        close = difflib.get_close_matches(wanted, names, n=MOST_SUGGESTED, cutoff=0.66)
        return list(dict.fromkeys(area for name in close for area in names[name]))[:MOST_SUGGESTED]

    def _meanings(self, text: str, *, holders: bool = True) -> list[_Meaning]:
        if code := code_digits(text):
            found = [meaning for meaning in self._coded(code) if meaning.areas]
            if len(found) == 1:
                found += self._absent(code)
            # Two readings of a code that give the same areas are one meaning. The first is kept.
            by_areas = {tuple(meaning.areas): meaning for meaning in reversed(found)}
            return list(reversed(by_areas.values()))
        meaning = self._named(text, lambda area: True)
        if holders:
            meaning = meaning or self._holder(text)
        meaning = meaning or self._qualified(text) or self._addressed(text)
        return [meaning] if meaning else []

    def _coded(self, code: str) -> Iterator[_Meaning]:
        """Finds everything that these digits may be the code of. A spreadsheet drops a leading zero, so the
        digits are also tried with one.
        """
        if len(code) in (6, 7):
            areas = [area for area in self._near(code.zfill(7)) if area.code == code.zfill(7)]
            yield from (_Meaning(area.name, [area], wider=False) for area in areas)
            if len(code) == 7 and not areas and code.endswith("00"):
                yield self._government(code[:5])
        if len(code) in (2, 4, 5):
            yield self._government(code + "000" if len(code) == 2 else code.zfill(5))
        # Five digits are six without their zero only if no place can have them as they stand.
        if len(code) == 5 and level_of(code) is None and has_check_digit("0" + code):
            yield self._government("0" + code[:4])
        if len(code) == 6:
            if has_check_digit(code):
                yield self._government(code[:5])
            for level in ("region", "subdivision", "group"):
                if areas := [area for area in self._near(code) if getattr(area, level).code == code]:
                    yield _Meaning(getattr(areas[0], level).name, areas, wider=True)

    def _near(self, code: str) -> list[Area]:
        """The areas in a code's prefecture. Every kind of code starts with the prefecture's two digits."""
        return self._by_prefecture.get(code[:2], [])

    def _government(self, code: str) -> _Meaning:
        """A prefecture, municipality or ward, by its five digits of JIS X 0402."""
        if code[2:] == "000" and code[:2] in prefectures():
            return _Meaning(prefectures()[code[:2]].name, self._near(code), wider=True)
        if code == SPECIAL_WARDS:
            wards = [area for area in self._near(code) if area.code.startswith(code[:3])]
            return _Meaning("特別区部", wards, wider=True)
        areas = [area for area in self._near(code) if code in (area.code[:5], _town_code(area))]
        areas = areas or [area for area in self._near(code) if _has_ward(area, code)]
        name = areas[0].municipality.name if areas and areas[0].municipality else code
        exact = all(area.code == code + "00" or area.extent is Extent.WHOLE for area in areas)
        return _Meaning(name, areas, wider=not exact)

    def _absent(self, code: str) -> list[_Meaning]:
        """The other meaning of six digits that match an area code without its zero.

        They may also be the complete code of a prefecture or municipality that this dataset lacks, and
        then the area must not be chosen silently.
        """
        prefecture = prefectures().get(code[:2])
        if (
            len(code) != 6
            or not prefecture
            or all(area.code != "0" + code for area in self._near("0" + code))
        ):
            return []
        if code[2:] == "0000" or code == local_government_code(code[:2] + "000"):
            return [_Meaning(prefecture.name, [], wider=True)]
        possible = "1" <= code[2] <= "7" and code == local_government_code(code[:5])
        if possible and len(self._areas) < NATIONAL_AREA_COUNT:
            return [_Meaning("", [], wider=True)]
        return []

    def _named(self, text: str, allowed: Callable[[Area], bool]) -> _Meaning | None:
        """The `allowed` areas with this name. 中津 is one area's whole name and short for 中津市, so it
        is both.
        """
        wanted = search_key(text)
        areas = list(filter(allowed, self._by_name.get(wanted, ())))
        if not areas:
            areas = list(filter(allowed, self._city_of_ward(text)))
            return _Meaning(text, areas, wider=areas[0].extent is Extent.PART) if areas else None
        areas = self._without_accidents(text, areas) or areas
        own = [area for area in areas if wanted in self._names[area.key].own]
        # 鹿嶋市 and 鹿島市 are two cities with one key, so an exact spelling is preferred to a variant.
        spelt = [area for area in own if _is_spelt(area, text)] or own
        areas = [area for area in areas if area in spelt or area not in own]
        if len(spelt) == 1 and len(set(map(_town_code, areas))) == 1:
            return _Meaning(text, spelt, wider=False)
        names = self._names[areas[0].key]
        return _Meaning(
            text, areas, wider=wanted in names.town_bare or wanted not in names.own | names.own_bare
        )

    def _without_accidents(self, text: str, areas: Sequence[Area]) -> list[Area]:
        """Drops the areas that match only because keys are folded.

        Shiroi-shi (白井市) has the same key as Shiroishi (白石市), but its hyphen tells them apart. And
        ひろのちょう is one town's true reading, so it does not also mean a town that is read ひろのまち.
        """
        wanted, stem = search_key(text), search_key(_ENDING.sub("", text))
        is_true_reading = any(hiragana(text) == area.kana for area in areas)
        kept = []
        for area in areas:
            names = self._names[area.key]
            if stem in names.every() and not (is_true_reading and wanted in names.misread):
                kept.append(area)
        return kept

    def _city_of_ward(self, text: str) -> list[Area]:
        """The areas that cover a ward, written as 札幌市清田区 or as "Kiyota-ku, Sapporo".

        Usually that is the ward's city. In a city whose wards are areas themselves, it is only that ward.
        """
        for city, ward, separated in _halves(text):
            key = search_key(city)
            areas = [
                each for each in self._by_name.get(key, ()) if separated or key in self._names[each.key].town
            ]
            if _WARD.search(ward) and (areas := [area for area in areas if _is_designated(area)]):
                wanted = search_key(ward).replace("ward", "ku")
                if found := [
                    area
                    for area in areas
                    if area.extent is not Extent.WARD
                    or any(town + wanted in self._names[area.key].own for town in self._names[area.key].town)
                ]:
                    return found
        return []

    def _holder(self, text: str) -> _Meaning | None:
        """The areas in the prefecture, forecast region, subdivision or group that has this name."""
        areas = self._within.get(search_key(text))
        return _Meaning(text, areas, wider=True) if areas else None

    def _qualified(self, text: str) -> _Meaning | None:
        """A name given with its prefecture or district: 福岡県広川町, 福岡県八女郡広川町,
        or "Hirokawa, Fukuoka".

        The two halves need a separator or an ending such as 県, or 長野原 would be read as 原村 in 長野.
        """
        for holder, name, separated in _halves(text):
            if separated or _HOLDER_ENDING.search(holder) or search_key(holder) in _prefecture_readings():
                inside = set(self._within.get(search_key(holder), ())).__contains__
                if found := self._named(name, inside) or self._named(_DISTRICT.sub("", name), inside):
                    return found
        return self._named(_DISTRICT.sub("", text), lambda area: True)

    def _addressed(self, text: str) -> _Meaning | None:
        """The areas of the municipality or ward that an address starts with."""
        head = self.addresses.read(text)
        if not head.areas:
            return None
        extent = head.areas[0].extent
        return _Meaning(
            text, head.areas, extent is Extent.PART or (extent is Extent.WARD and not head.names_ward)
        )

    @cached_property
    def addresses(self) -> AddressReader:
        return AddressReader(self._areas)

    @cached_property
    def _names(self) -> dict[str, Names]:
        """The names of each area, by key. The parts of one municipality pool their names for it."""
        names = {area.key: names_of(area) for area in self._areas}
        parts = defaultdict(list)
        for area in self._areas:
            parts[_town_code(area)].append(names[area.key])
        for siblings in parts.values():
            for each in siblings:
                each.town.update(*(other.town for other in siblings))
                each.town_bare.update(*(other.town_bare for other in siblings))
        return names

    def _index(self, keys: Callable[[Area], Iterable[str]]) -> dict[str, list[Area]]:
        index = defaultdict(list)
        for area in self._areas:
            for key in sorted(keys(area)):
                index[key].append(area)
        return dict(index)

    @cached_property
    def _by_prefecture(self) -> dict[str, list[Area]]:
        return self._index(lambda area: [area.code[:2]])

    @cached_property
    def _by_name(self) -> dict[str, list[Area]]:
        return self._index(lambda area: self._names[area.key].every())

    @cached_property
    def _within(self) -> dict[str, list[Area]]:
        """The areas, by the names of their prefecture, forecast region, subdivision and group."""
        by_code = {code: prefecture_keys(code) for code in prefectures()}

        def keys(area: Area) -> set[str]:
            places = (area.region, area.subdivision, area.group)
            names = search_keys(name for place in places for name in (place.name, place.name_en))
            return names | by_code.get(area.code[:2], set())

        return self._index(keys)


def _plain(text: str) -> str:
    return " ".join(text[: LONGEST_NAME + 1].encode(errors="replace").decode().split())


def _is_spelt(area: Area, text: str) -> bool:
    """Whether the text is exactly one of an area's names, and does not merely fold to the same key."""
    return text in (area.name, area.other_name, area.name_en) or hiragana(text) == area.kana


@cache
def _prefecture_readings() -> set[str]:
    """The keys of the prefectures' full readings, such as ひろしまけん and hiroshimaken."""
    return search_keys(prefecture.kana for prefecture in prefectures().values())


def _halves(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to cut a text in two, in both orders, and whether the text itself has a break there."""
    text = folding.plain_width(text)
    for cut in range(1, len(text)):
        one, other = text[:cut].strip(_SEPARATORS), text[cut:].strip(_SEPARATORS)
        separated = text[cut] in _SEPARATORS
        yield from ((one, other, separated), (other, one, separated))


def _town_code(area: Area) -> str:
    return area.municipality.code[:5] if area.municipality else area.key


def _is_designated(area: Area) -> bool:
    """JIS X 0402 numbers the designated cities and their wards, and Tokyo's wards, from 100 to 199."""
    return bool(area.municipality) and _town_code(area)[2] == "1" and not area.code.startswith("13")


def _has_ward(area: Area, code: str) -> bool:
    """Whether a five-digit code may be that of a ward of this area's city.

    Wards are numbered after their city. A prefecture's first designated city has the next 29 codes for
    them, and a later one has the next 19.
    """
    if area.extent is Extent.WARD or not _is_designated(area):
        return False
    city = int(_town_code(area))
    return city < int(code) < city + (30 if city % 100 == 0 else 20)


def listed_areas(areas: Sequence[Area], most: int = MOST_SUGGESTED) -> Bilingual:
    """The first few areas with their codes and regions, and how many more there are."""
    return Bilingual.of(lambda language: _listed(areas, most, language))


def _listed(areas: Sequence[Area], most: int, language: str) -> str:
    text = candidates(areas[:most])
    if len(areas) > most:
        text += message(language, "find.more", count=len(areas) - most)
    return text


def _two_meanings(text: str, meanings: Sequence[_Meaning], language: str) -> str:
    lines = (
        message(
            language,
            "find.meaning",
            name=meaning.name or message(language, "find.government_code"),
            areas=_listed(meaning.areas, MOST_SUGGESTED, language) or message(language, "find.absent"),
        )
        for meaning in meanings
    )
    return message(language, "find.meanings", text=repr(text), meanings="".join(lines))
