"""Chooses the columns that say where each row is, or takes those that the user named.

`columns` says what each column holds. This module chooses among them: the site's own place comes before its
owner's, and a heading comes before a mere likeness. Where two are equally good, it asks.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from kijun import folding
from kijun.errors import Refusal
from kijun.readers.records import signs
from kijun.readers.records.clues import PlaceColumns
from kijun.readers.records.columns import SampledColumn, sampled_columns
from kijun.readers.records.rows import FileRows
from kijun.readers.records.signs import ColumnRole

_FLAGS = "--code COLUMN, --address COLUMN, or --lat COLUMN and --lon COLUMN"
_LISTED_COLUMNS = 60
_ROWS_FOR_PROOF = 3
_KANJI = re.compile("[一-鿿]")
_PARTS_ABOVE_STREET = (ColumnRole.PREFECTURE, ColumnRole.COUNTY, ColumnRole.MUNICIPALITY, ColumnRole.WARD)


@dataclass(frozen=True)
class NamedColumns:
    """The columns that the user named, by heading or by number from 1. If any is named, no other is used.

    `address` may name several, with + or a comma between them.
    """

    code: str | None = None
    address: str | None = None
    lat: str | None = None
    lon: str | None = None

    def __bool__(self) -> bool:
        return any(name is not None for name in (self.code, self.address, self.lat, self.lon))


class NoPlaceColumns(Refusal):
    """Nothing in a sheet says where its rows are."""


def choose_places(rows: FileRows, named: NamedColumns | None) -> PlaceColumns:
    """Raises Refusal, which lists the columns and says how to name them."""
    if named:
        return _named_places(rows, named)
    if rows.code_heading:
        return PlaceColumns(code=rows.headings.index(rows.code_heading))
    if rows.point_headings:
        lat, lon = (rows.headings.index(heading) for heading in rows.point_headings)
        return PlaceColumns(lat=lat, lon=lon)
    # A file that has been joined before must be placed as it was then, and not by the answers in it.
    columns = [column for column in sampled_columns(rows) if "kijun_" not in column.label]
    own = [column for column in columns if not signs.is_elsewhere(column.label)]
    # A list of companies may have no other place than 本社所在地.
    places = _Chooser(rows, own).places() or _Chooser(rows, columns).places() or _by_headings_alone(columns)
    if not places:
        raise NoPlaceColumns(
            f"cannot tell which columns say where each row is. Name them with {_FLAGS}. {_listing(rows)}"
        )
    return places


def describe_places(places: PlaceColumns, headings: list[str]) -> str:
    """The sentence that tells the user which columns were chosen."""
    chosen = []
    if places.code is not None:
        chosen.append(f"the code in {_shown(headings[places.code])}")
    if places.address:
        chosen.append("the address in " + " + ".join(_shown(headings[index]) for index in places.address))
    if places.lat is not None and places.lon is not None:
        chosen.append(f"the latitude in {_shown(headings[places.lat])}")
        chosen.append(f"the longitude in {_shown(headings[places.lon])}")
    if places.geometry:
        chosen.append("the point in each geometry")
    return f"Using {', '.join(chosen)}."


def _shown(heading: str) -> str:
    return '"' + " ".join(heading.split())[:60] + '"'


def _listing(rows: FileRows) -> str:
    listed = [f"{number} {_shown(name)}" for number, name in enumerate(rows.headings[:_LISTED_COLUMNS], 1)]
    if len(rows.headings) > _LISTED_COLUMNS:
        listed.append(f"and {len(rows.headings) - _LISTED_COLUMNS} more")
    return f"The columns are: {', '.join(listed)}"


def _by_headings_alone(columns: list[SampledColumn]) -> PlaceColumns:
    """Takes a clear heading at its word if there are no cells to judge it by, as in a file with no rows."""
    empty = {column.heading_role: column.index for column in reversed(columns) if not column.values}
    address = empty.get(ColumnRole.ADDRESS, empty.get(ColumnRole.MUNICIPALITY))
    places = PlaceColumns(code=empty.get(ColumnRole.CODE), address=() if address is None else (address,))
    if ColumnRole.LAT in empty and ColumnRole.LON in empty:
        return replace(places, lat=empty[ColumnRole.LAT], lon=empty[ColumnRole.LON])
    return places


def _named_places(rows: FileRows, named: NamedColumns) -> PlaceColumns:
    if (named.lat is None) != (named.lon is None):
        raise Refusal("a point needs both --lat and --lon")
    columns = sampled_columns(rows)
    places = PlaceColumns()
    if named.code is not None:
        places = replace(places, code=_index(rows, named.code))
    if named.address is not None:
        names = [named.address] if _matches(rows, named.address) else re.split("[+,]", named.address)
        address = tuple(_index(rows, name) for name in names)
        whole = next((index for index in address if columns[index].role is ColumnRole.ADDRESS), None)
        places = replace(places, address=address, whole_address=whole)
    if named.lat is not None and named.lon is not None:
        places = replace(places, lat=_index(rows, named.lat), lon=_index(rows, named.lon))
    return places


def _matches(rows: FileRows, name: str) -> list[int]:
    if name in rows.headings:
        return [rows.headings.index(name)]
    wanted = folding.plain_unspaced(name).lower()
    return [
        index
        for index, heading in enumerate(rows.headings)
        if wanted in [folding.plain_unspaced(cell).lower() for cell in (heading, *rows.header_cells(index))]
    ]


def _index(rows: FileRows, name: str) -> int:
    matches = _matches(rows, name)
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise Refusal(f"several columns are headed {_shown(name)}: give the number of one. {_listing(rows)}")
    if re.fullmatch("[0-9]{1,4}", name) and 1 <= int(name) <= len(rows.headings):
        return int(name) - 1
    raise Refusal(f"there is no column {_shown(name)}. {_listing(rows)}")


def _preferring(
    columns: list[SampledColumn], is_better: Callable[[SampledColumn], object]
) -> list[SampledColumn]:
    return [column for column in columns if is_better(column)] or columns


def _agree(first: SampledColumn, second: SampledColumn) -> bool:
    """Whether two columns say the same, as do codes with and without their check digit."""

    def meaning(cell: str) -> str:
        digits = signs.code_digits(cell)
        return digits[:5] if digits else cell.strip()

    return all(meaning(one) == meaning(other) for one, other in zip(first.cells, second.cells, strict=True))


class _Chooser:
    """Chooses the point, the address and the code among some of a sheet's columns."""

    def __init__(self, rows: FileRows, columns: list[SampledColumn]) -> None:
        self._rows = rows
        self._columns = columns

    def places(self) -> PlaceColumns:
        whole = self._whole_address()
        stands_alone = bool(whole) and whole[0].share(signs.names_its_municipality) > 0.5
        code = self._code(has_site_address=stands_alone)
        has_site = stands_alone or (code is not None and signs.is_of_site(code.label))
        address = self._address(whole, has_site=has_site, has_code=code is not None)
        places = PlaceColumns(
            address=tuple(column.index for column in address), whole_address=whole[0].index if whole else None
        )
        places = self._with_point(places, needs_heading=bool(address) or code is not None)
        if code is None:
            code = self._possible_code(places)
        if code is not None:
            places = replace(places, code=code.index)
        if not places and (prefecture := self._one(self._holding(ColumnRole.PREFECTURE), "--address")):
            return PlaceColumns(address=(prefecture.index,))
        return places

    def _holding(self, role: ColumnRole) -> list[SampledColumn]:
        """The columns of a role. One with no telling heading counts only if there is no other."""
        found = [column for column in self._columns if column.role is role]
        return _preferring(found, lambda column: column.heading_role)

    def _one(self, candidates: list[SampledColumn], flag: str) -> SampledColumn | None:
        if not candidates:
            return None
        first, *others = _preferring(candidates, lambda column: signs.is_of_site(column.label))
        if all(_agree(first, other) for other in others):
            return first
        names = " or ".join(_shown(self._rows.headings[column.index]) for column in (first, *others[:5]))
        raise Refusal(
            f"cannot tell whether {names} is the row's own place. Choose one with {flag} COLUMN. "
            f"{_listing(self._rows)}"
        )

    def _code(self, *, has_site_address: bool) -> SampledColumn | None:
        codes = self._holding(ColumnRole.CODE)
        own = [column for column in codes if not signs.is_of_publisher(column.label)]
        if has_site_address:
            return self._one([column for column in own if column.heading_role], "--code")
        site_names = self._holding(ColumnRole.MUNICIPALITY)
        if any(signs.is_of_site(column.label) for column in site_names):
            return self._one(own, "--code")
        return self._one(own or codes, "--code")

    def _possible_code(self, places: PlaceColumns) -> SampledColumn | None:
        """Takes a column headed just "code", unless the addresses show that it is some other code."""
        code = self._one(self._holding(ColumnRole.POSSIBLE_CODE), "--code")
        if code is None or not places:
            return code
        sample = self._rows.sample()
        addresses = [places.clue(record).address for record in sample if not record.fault]
        return None if _addresses_disprove(code.cells, addresses) else code

    def _whole_address(self) -> list[SampledColumn]:
        """The column of addresses, followed by any that continue it, as 住所2 continues 住所1."""
        found = self._holding(ColumnRole.ADDRESS)
        stems = {signs.heading_words(column.label).rstrip("0123456789 ") for column in found}
        complete = [column for column in found if column.share(signs.names_its_municipality) > 0.5]
        if len(stems) == 1 and len(found) > 1 and complete in ([], found[:1]):
            return found
        chosen = self._one(complete or found, "--address")
        return [chosen] if chosen else []

    def _address(self, whole: list[SampledColumn], *, has_site: bool, has_code: bool) -> list[SampledColumn]:
        if whole and all(
            signs.STARTS_WITH_PREFECTURE.match(signs.without_postcode(cell)) for cell in whole[0].cells
        ):
            return whole
        parts = []
        for role in _PARTS_ABOVE_STREET:
            found = self._holding(role)
            if has_site:
                found = [column for column in found if not signs.is_of_publisher(column.label)]
            if has_site or has_code:
                found = [column for column in found if column.heading_role]
            # The same names may stand again in kana or in English.
            found = _preferring(found, lambda column: column.share(_KANJI.search) > 0.5)
            found = _preferring(found, lambda column: not signs.is_of_publisher(column.label))
            if part := self._one(found, "--address"):
                parts.append(part)
        if whole:
            return parts + whole
        if all(part.role is ColumnRole.PREFECTURE for part in parts):
            return []
        return parts + self._holding(ColumnRole.STREET)

    def _with_point(self, places: PlaceColumns, *, needs_heading: bool) -> PlaceColumns:
        if self._rows.has_points:
            return replace(places, geometry=True)
        lats = self._coordinates(ColumnRole.LAT, needs_heading=needs_heading)
        lons = self._coordinates(ColumnRole.LON, needs_heading=needs_heading)
        if not (lats and lons):
            both = self._one(self._holding(ColumnRole.LAT_AND_LON), "--lat")
            return replace(places, lat=both.index, lon=both.index) if both else places
        lat, lon = self._one(lats, "--lat"), self._one(lons, "--lon")
        assert lat is not None and lon is not None
        if lat.heading_role is ColumnRole.LON:
            self._rows.notes.append("The headings of the latitude and the longitude are swapped.")
        return replace(places, lat=lat.index, lon=lon.index)

    def _coordinates(self, role: ColumnRole, *, needs_heading: bool) -> list[SampledColumn]:
        found = self._holding(role)
        if needs_heading:
            found = [column for column in found if column.heading_role or not column.header]
        in_degrees = signs.is_latitude if role is ColumnRole.LAT else signs.is_longitude
        degrees = _preferring(found, lambda column: column.share(in_degrees) > 0.5)
        if sum(column.heading_role is role for column in self._columns) < 2:
            return degrees
        # Whole degrees beside 緯度(分) and 緯度(秒) are only a part of the number, and up to 100 km out.
        return [column for column in degrees if column.share(str.isdecimal) < 1]


def _addresses_disprove(codes: list[str], addresses: list[str]) -> bool:
    """Whether hardly any code starts with the number of its address's prefecture.

    A few rows prove nothing. Their codes are kept, so that a disagreement is reported as a conflict.
    """
    fits = []
    for code, address in zip(codes, addresses, strict=True):
        digits = signs.code_digits(code)
        if digits and (number := signs.prefecture_number(address)):
            fits.append(digits.startswith(number) or f"0{digits}".startswith(number))
    return len(fits) >= _ROWS_FOR_PROOF and sum(fits) * 4 < len(fits)
