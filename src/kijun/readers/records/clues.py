"""Makes a row's `PlaceClue` from the columns that hold its place."""

from dataclasses import dataclass

from kijun.model.clues import PlaceClue
from kijun.readers.records import signs
from kijun.readers.records.rows import Record

_NO_CLUE = PlaceClue()
# What people write in a part of an address that does not apply, or that is the same as in the row above.
_NO_PART = frozenset(["", "-", "－", "―", "ー", "〃", "同上", "なし", "NA", "nan"])


@dataclass(frozen=True)
class PlaceColumns:
    """The positions of the columns that say where a row is.

    `address` runs from the largest part to the smallest. `whole_address` is the one among them, if any, that
    may name a municipality by itself. `lat` and `lon` are the same if one cell holds both. `geometry` says
    that the point is the row's geometry.
    """

    code: int | None = None
    address: tuple[int, ...] = ()
    lat: int | None = None
    lon: int | None = None
    geometry: bool = False
    whole_address: int | None = None

    def __bool__(self) -> bool:
        return self.code is not None or bool(self.address) or self.lat is not None or self.geometry

    def clue(self, record: Record) -> PlaceClue:
        if record.fault:
            return _NO_CLUE
        cells = record.cells
        code = "" if self.code is None else cells[self.code]
        address = cells[self.address[0]] if len(self.address) == 1 else self._joined_address(cells)
        if self.lat is None or self.lon is None:
            lat, lon = record.point if self.geometry and record.point else ("", "")
        elif self.lat == self.lon:
            lat, lon = signs.split_point(cells[self.lat])
        else:
            lat, lon = cells[self.lat], cells[self.lon]
        return PlaceClue(code, address, lat, lon)

    def _joined_address(self, cells: list[str]) -> str:
        """Puts each larger part in front of the smaller ones, unless they already say where they are."""
        address = ""
        starts_with_whole_address = False
        for index in reversed(self.address):
            part = signs.without_postcode(cells[index]).strip()
            if index == self.address[0] and (address or index != self.whole_address):
                part = signs.prefecture_names().get(part, part)
            if part in _NO_PART or address.startswith(part):
                continue
            if starts_with_whole_address and _has_own_municipality(address, part):
                continue
            address = part + address
            if signs.STARTS_WITH_PREFECTURE.match(address):
                break
            starts_with_whole_address = index == self.whole_address
        return address


def _has_own_municipality(address: str, municipality: str) -> bool:
    """Whether an address names a municipality itself. A town may list a shelter in the city next door."""
    if not municipality.endswith(("市", "区", "町", "村", "郡")):
        return False
    if signs.STARTS_WITH_CITY.match(address):
        return True
    return (
        municipality.endswith("区")
        and "市" not in municipality
        and bool(signs.STARTS_WITH_WARD.match(address))
    )
