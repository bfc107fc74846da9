"""Every place that a dataset knows, with or without a table, and the one way from a text to them.

`Resolver` says which areas a text may mean. A `Gazetteer` adds what is needed to answer honestly: which
of them have a table, and whether the register is the whole country. It serves two kinds of caller.

- `find_area` and `search` are for a person, who may type anything and can be asked again.
- `by_code` and `by_address` are for the cells of a sheet. They never raise, and also give the place's level.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import attrgetter

from kijun.dataset import government_codes as codes
from kijun.dataset.government_codes import PlaceLevel
from kijun.dataset.place_names import hiragana, prefecture_keys, search_key
from kijun.dataset.points import Outlines
from kijun.dataset.postal_addresses import AddressHead
from kijun.dataset.resolver import LONGEST_NAME, Resolver, listed_areas
from kijun.errors import AreaError, Bilingual
from kijun.model.areas import Area, Extent, local_government_code, prefectures
from kijun.model.spelling import name_key
from kijun.prose.messages import bilingual
from kijun.vocabulary.notices import NATIONAL_AREA_COUNT

__all__ = ["Gazetteer", "NamedPlace", "PlaceLevel", "SearchResult"]

_REMEMBERED = 20_000
_CODE_WIDTHS = (5, 6, 7)
_NATION_NAMES = ("全国", "japan")
_DIGIT = re.compile("[0-9]")
_KANJI = re.compile("[一-鿿]")
_NAMES_WARD = re.compile(r"(?:区|く|ku|ward)\b")


@dataclass(frozen=True, eq=False)
class NamedPlace:
    """What a code or an address stands for. Equal answers are mostly one object, hashed by identity.

    `areas` are the candidates, with or without a table. There are none for the nation, a prefecture or a
    total. `municipality` has six digits, and is empty unless there is exactly one. `level` is None for
    what no sum should count. `has_street` says that an address goes on below that level.

    `is_incomplete` says that the place has more areas than the dataset knows, so that even a single
    candidate is not certain. `reason` says why there is no area, or what is doubtful about those given.
    """

    areas: tuple[Area, ...] = ()
    municipality: str = ""
    prefecture: str = ""
    level: PlaceLevel | None = None
    has_street: bool = False
    reason: Bilingual | None = None
    is_incomplete: bool = False


@dataclass(frozen=True)
class SearchResult:
    """What a search found. `suggestions` have a similar name, and are given only if nothing matches.

    `note` names the areas `without_table`, or says why nothing was found. `reason` is the why alone.
    """

    with_table: list[Area]
    without_table: list[Area]
    suggestions: list[Area]
    note: Bilingual | None
    reason: Bilingual | None = None


class Gazetteer:
    """The register's areas, and the keys of those that have a table.

    `knows_register` is false for a dataset of format 1 or 2, which holds only the areas with a table.
    `read_boundaries` gives by key the outlines that the areas lack. It is called only to place a point.
    """

    def __init__(
        self,
        areas: Iterable[Area],
        with_table: Iterable[str],
        *,
        knows_register: bool = True,
        read_boundaries: Callable[[], Mapping[str, str]] = dict,
    ) -> None:
        self.areas = tuple(sorted(areas, key=attrgetter("key")))
        self.knows_register = knows_register
        self.is_national = sum(bool(area.code) for area in self.areas) >= NATIONAL_AREA_COUNT
        self._with_table = frozenset(with_table)
        self._read_boundaries = read_boundaries
        self._resolver = Resolver(self.areas)
        self._remembered_code = lru_cache(_REMEMBERED)(self._read_code)
        self._remembered_name = lru_cache(_REMEMBERED)(self._read_name)
        self._by_head: dict[tuple[object, ...], NamedPlace] = {}

    def has_table(self, area: Area) -> bool:
        return area.key in self._with_table

    @cached_property
    def outlines(self) -> Outlines:
        """The outlines of all the areas, so that a point in one with no table is not given to a neighbour."""
        boundaries = self._read_boundaries()
        return Outlines(
            [replace(area, boundary=area.boundary or boundaries.get(area.key, "")) for area in self.areas]
        )

    def find_area(self, text: str) -> Area:
        """The one area that a text means, if it has a table. Otherwise raises an AreaError that says why."""
        area = self._resolver.one(text)
        if area and self.has_table(area):
            return area
        meant = self._resolver.meant(text)
        if meant and not any(map(self.has_table, meant)):
            raise AreaError(bilingual("find.no_table", text=repr(text), areas=listed_areas(meant)))
        refusal = self._resolver.refusal(text, len(self._with_table))
        more = self.no_table_note(meant) if meant else self._why_unknown(text)
        raise AreaError(_joined(Bilingual.of(refusal.text), more))

    def search(self, text: str) -> SearchResult:
        """Every area that a text may mean, and then those whose names hold it."""
        found = self._resolver.search(text)
        with_table = [area for area in found if self.has_table(area)]
        if found:
            # An area with no table whose name merely contains the text is named only if nothing else is.
            meant = self._resolver.meant(text)
            without_table = [
                area for area in (meant if meant or with_table else found) if not self.has_table(area)
            ]
            return SearchResult(with_table, without_table, [], self.no_table_note(without_table))
        suggestions = self._resolver.similar(text)
        hint = bilingual("find.suggestions", areas=listed_areas(suggestions)) if suggestions else None
        reason = self._why_unknown(text)
        return SearchResult([], [], suggestions, _joined(bilingual("find.doubt.name"), reason, hint), reason)

    def no_table_note(self, areas: Iterable[Area]) -> Bilingual | None:
        """A sentence that names those of the areas that have no table, or None if all have one."""
        lacking = [area for area in areas if not self.has_table(area)]
        return bilingual("find.without_table", areas=listed_areas(lacking)) if lacking else None

    def _why_unknown(self, text: str) -> Bilingual | None:
        place = self.by_code(text) if codes.code_digits(text) else self.by_address(text)
        return place.reason

    @cached_property
    def _unknown(self) -> Bilingual:
        """Why a place was not found. Only a national register can say that there is no such place."""
        if self.is_national:
            return bilingual("place.unknown")
        return bilingual("place.unregistered" if self.knows_register else "place.rebuild")

    def code_width(self, texts: Iterable[str]) -> int:
        """How many digits a column's codes had before any lost their zeros, or 0 if that cannot be told.

        One cell cannot tell: 12203 is the code of 市川市, and also 012203 (士別市) without its zero. In a
        column of six-digit codes, though, every code has a check digit that fits.
        """
        column = {codes.code_digits(text) for text in set(texts)} - {""}
        fitting = {
            width: sum(
                self._exact_code(digits.zfill(width)) is not None for digits in column if len(digits) <= width
            )
            for width in _CODE_WIDTHS
        }
        best = [width for width, count in fitting.items() if count == max(fitting.values())]
        return best[0] if len(best) == 1 else 0

    def by_code(self, text: str, width: int = 0) -> NamedPlace:
        """The place with this area code or local government code. `width` is from `code_width`."""
        return self._remembered_code(text[: LONGEST_NAME + 1], width)

    def _read_code(self, text: str, width: int) -> NamedPlace:
        digits = codes.code_digits(text)
        if not digits:
            return NamedPlace(reason=bilingual("place.no_code"))
        if len(digits) <= 2:
            digits = digits.zfill(2) + "000"
        elif width == len(digits) + 1 and (place := self._exact_code(digits.zfill(width))):
            return place
        written = self._exact_code(digits)
        padded = None if written and width == len(digits) else self._exact_code("0" + digits)
        if written and padded and padded.areas:
            return self._one_of_two(digits, written, padded)
        problem = "place.check_digit" if len(digits) == 6 else "place.no_code"
        return written or padded or NamedPlace(reason=bilingual(problem))

    def _one_of_two(self, digits: str, written: NamedPlace, padded: NamedPlace) -> NamedPlace:
        """Answers for a code that is one place as it is written, and another with a zero before it."""
        if len(digits) == 6:
            areas = tuple(sorted({*written.areas, *padded.areas}, key=attrgetter("key")))
            return NamedPlace(areas, reason=bilingual("place.two_codes"), is_incomplete=not written.areas)
        if codes.is_total(digits):
            return padded
        if written.areas:
            return written
        return replace(
            written, reason=_joined(written.reason, bilingual("place.lost_zero", code="0" + digits))
        )

    def _exact_code(self, digits: str) -> NamedPlace | None:
        """The place of a code that has all its digits, or None if no place can have that code."""
        if len(digits) == 5 or codes.has_check_digit(digits):
            return self._government(digits[:5])
        if len(digits) != 7:
            return None
        area = self._by_key.get(digits)
        if area and area.extent not in (Extent.WHOLE, Extent.WARD):
            return NamedPlace((area,), _municipality([area]), digits[:2])
        if area or digits.endswith("00"):
            return self._government(digits[:5])
        if self.is_national or codes.level_of(digits[:5]) is not PlaceLevel.MUNICIPALITY:
            return None
        return NamedPlace(prefecture=digits[:2], reason=self._unknown)

    def _government(self, code: str) -> NamedPlace | None:
        level, prefecture = codes.level_of(code), code[:2]
        if codes.is_total(code):
            return NamedPlace(prefecture=prefecture, reason=bilingual("place.total"))
        if level is None:
            return None
        if level is PlaceLevel.NATION:
            return NamedPlace(level=level, reason=bilingual("place.nation"))
        if level is PlaceLevel.PREFECTURE:
            return NamedPlace(prefecture=prefecture, level=level, reason=bilingual("place.prefecture"))
        if areas := tuple(self._resolver.of_government(code)):
            return self._place(areas, level)
        if codes.may_be_district(code):
            return NamedPlace(prefecture=prefecture, reason=bilingual("place.district"))
        if self.is_national:
            return NamedPlace(prefecture=prefecture, level=level, reason=bilingual("place.retired"))
        municipality = local_government_code(codes.municipality_of(code))
        return NamedPlace((), municipality, prefecture, level, reason=self._unknown)

    def by_address(self, text: str) -> NamedPlace:
        """The place of an address, or of a plain name in kanji, kana or romaji."""
        head = self._resolver.addresses.read(text)
        areas = head.areas
        if not areas:
            return self._without_town(text, head)
        if head.rest and len(areas) > 1 and (part := self._parts_by_name.get((areas[0].key[:5], head.rest))):
            return part
        # A file has many addresses and few municipalities, so the answer for each is made once.
        key = (areas[0].key, areas[-1].key, len(areas), head.prefecture, head.names_ward, bool(head.rest))
        if key not in self._by_head:
            self._by_head[key] = self._addressed(head)
        return self._by_head[key]

    def _addressed(self, head: AddressHead) -> NamedPlace:
        place = self._place(head.areas, PlaceLevel.WARD if head.names_ward else PlaceLevel.MUNICIPALITY)
        if not (head.prefecture or self.is_national or place.reason):
            place = replace(place, reason=bilingual("place.namesakes_unknown"))
        return replace(place, has_street=bool(head.rest))

    def _without_town(self, text: str, head: AddressHead) -> NamedPlace:
        """The place of a text that does not start with the full name of a known municipality."""
        if head.names_ward and not head.prefecture:
            return self._ward_without_city
        if head.prefecture and not head.rest and not head.names_ward:
            return self.by_code(head.prefecture)
        if head.rest in _NATION_NAMES:
            return self.by_code(codes.NATION)
        # Trying a text as a name is slow, so it is not done for what is plainly a street address.
        may_be_name = not (head.names_ward or _DIGIT.search(head.rest))
        if may_be_name and _KANJI.search(head.rest):
            may_be_name = self._resolver.is_name(head.rest)
        if may_be_name and (place := self._remembered_name(text[: LONGEST_NAME + 1])):
            return place
        return self._unknown_in[head.prefecture]

    def _read_name(self, text: str) -> NamedPlace | None:
        if prefecture := self._prefectures_by_key.get(search_key(text)):
            # In a sheet, 広島 may stand for the prefecture as well as for the city.
            if self._resolver.is_name(text):
                return NamedPlace(reason=bilingual("place.prefecture_or_city"))
            return self.by_code(prefecture)
        meant = self._resolver.meant(text, holders=False)
        if not meant:
            return None
        if all(codes.is_in_designated_city(area.key) for area in meant) and _NAMES_WARD.search(
            hiragana(text).lower()
        ):
            return self._place(tuple(meant), PlaceLevel.WARD)
        # JMA calls one part of 松本市 simply 松本, but in a sheet that name is the whole city.
        towns = {area.municipality.code[:5] for area in meant if area.municipality}
        areas = {*meant, *(area for town in towns for area in self._resolver.of_government(town))}
        return self._place(tuple(sorted(areas, key=attrgetter("key"))), PlaceLevel.MUNICIPALITY)

    def _place(self, areas: tuple[Area, ...], level: PlaceLevel) -> NamedPlace:
        """The place that has these areas, or the choice among places if they are of several."""
        in_prefectures = {area.code[:2] for area in areas}
        prefecture = in_prefectures.pop() if len(in_prefectures) == 1 else ""
        municipality = _municipality(areas)
        reason = bilingual("place.namesakes") if len(areas) > 1 and not municipality else None
        is_whole = areas[0].extent is not Extent.PART and (
            areas[0].extent is not Extent.WARD or level is PlaceLevel.WARD
        )
        # A register that is not national may lack some parts of a municipality.
        if not (self.is_national or is_whole or reason):
            reason = bilingual("place.parts_unknown")
            return NamedPlace(areas, municipality, prefecture, level, reason=reason, is_incomplete=True)
        return NamedPlace(areas, municipality, prefecture, level, reason=reason)

    @cached_property
    def _by_key(self) -> dict[str, Area]:
        return {area.key: area for area in self.areas}

    @cached_property
    def _parts_by_name(self) -> dict[tuple[str, str], NamedPlace]:
        """The parts of municipalities, by the municipality's code and the rest of their name, as 北部."""
        return {
            (area.key[:5], name_key(area.name.removeprefix(area.municipality.name))): self.by_code(area.key)
            for area in self.areas
            if area.extent is Extent.PART and area.municipality
        }

    @cached_property
    def _prefectures_by_key(self) -> dict[str, str]:
        return {key: code for code in prefectures() for key in prefecture_keys(code)}

    @cached_property
    def _unknown_in(self) -> dict[str, NamedPlace]:
        return {code: NamedPlace(prefecture=code, reason=self._unknown) for code in ("", *prefectures())}

    @cached_property
    def _ward_without_city(self) -> NamedPlace:
        return NamedPlace(reason=bilingual("place.which_city"))


def _municipality(areas: Iterable[Area]) -> str:
    """The six digits of the municipality that all these areas are in, or "" if there is no such one."""
    found = {area.municipality.code if area.municipality else "" for area in areas}
    return found.pop() if len(found) == 1 else ""


def _joined(*sentences: Bilingual | None) -> Bilingual:
    """Several sentences as one text. An error's sentence may lack its full stop, and is then given one."""
    *first, last = (sentence for sentence in sentences if sentence)
    english = [each.en if each.en.endswith((".", "?")) else f"{each.en}." for each in first]
    japanese = [each.ja.removesuffix("。") + "。" for each in first]
    return Bilingual(" ".join([*english, last.en]), "".join([*japanese, last.ja]))
