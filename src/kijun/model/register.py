"""Finds the places that a table's names stand for.

A table gives only names, and names repeat: there is a 府中市 in both Tokyo and Hiroshima. The `Register`
holds JMA's lists of areas, offices and stations, and `Register.edition` looks a table's names up in them.
It never guesses. A name that fits nothing gets a provisional key, and a heading that fits several areas is
an error.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from kijun.errors import AreaError
from kijun.model.areas import Area, Edition, Extent, Place, Point, Station, prefectures, provisional_key
from kijun.model.conditions import Threshold
from kijun.model.spelling import name_key
from kijun.model.tables import Heading, Table, nodes_of

_OBSERVATORY = re.compile("(?:(?:地方|管区)?気象台|測候所|特別地域気象観測所)$")
_AUTOMATIC = re.compile(r"^アメダス|\(アメダス\)$|アメダス$|地域気象観測所$")


@dataclass(frozen=True)
class AmedasStation:
    """A station of JMA's AMeDAS network. `regions` are the codes of the forecast regions it may be in."""

    number: str
    name: str
    name_en: str
    point: Point
    regions: tuple[str, ...]
    observatory: bool


def area_names(area: Area) -> set[str]:
    """Returns the `name_key` of every name that an area goes by.

    An area that is a part of a municipality is written both with and without the municipality's name.
    """
    names = {area.name, area.other_name}
    if area.extent is Extent.PART and area.municipality:
        part = area.name.removeprefix(area.municipality.name)
        names |= {part, area.municipality.name + part}
    return {name_key(name) for name in names if name}


def candidates(areas: Iterable[Area]) -> str:
    """Lists areas with their codes and regions, for a message that asks which one is meant."""
    return "; ".join(f"{area.key} {area.name} ({area.region.name} > {area.group.name})" for area in areas)


class Register:
    """JMA's areas, offices and stations, indexed by name."""

    def __init__(
        self, areas: Iterable[Area], offices: Mapping[str, Place], stations: Iterable[AmedasStation]
    ) -> None:
        self.areas = tuple(areas)
        self._codes = {area.key for area in self.areas}
        self._offices = {name_key(name): office for name, office in offices.items()}
        self._by_name: dict[str, list[Area]] = defaultdict(list)
        self._by_group: dict[str, list[Area]] = defaultdict(list)
        for area in self.areas:
            self._by_group[name_key(area.group.name)].append(area)
            for name in area_names(area):
                self._by_name[name].append(area)
        self._stations: dict[str, list[AmedasStation]] = defaultdict(list)
        names: dict[str, set[str]] = defaultdict(set)
        for station in stations:
            self._stations[name_key(station.name)].append(station)
            for region in station.regions:
                names[region].add(station.name)
        self._station_names = {region: frozenset(each) for region, each in names.items()}

    def edition(self, table: Table) -> Edition:
        """Links a table to its area, office and stations. Raises AreaError if several areas fit."""
        area = self.area(table.heading, table.named_code)
        office = self._offices.get(name_key(table.office))
        nodes = nodes_of(table.criteria)
        names = sorted({name for leaf in nodes if isinstance(leaf, Threshold) for name in leaf.stations})
        return Edition(
            table,
            area,
            office or Place(provisional_key(table.office), table.office),
            tuple(self.station(name, area.region) for name in names),
        )

    def station_names(self, heading: Heading) -> frozenset[str]:
        """The names of the AMeDAS stations that can be in the heading's region."""
        try:
            return self._station_names.get(self.area(heading).region.code, frozenset())
        except AreaError:
            return frozenset()

    def area(self, heading: Heading, code: str = "") -> Area:
        """Returns the area that a heading names, or a provisional one. Raises AreaError if several fit.

        `code` is the area code in the file's name, if it has one.
        It is used only if the heading finds no area.
        """
        named = self._by_name.get(name_key(heading.area), [])
        found = [area for area in named if _in_region(area, heading)] or self._parts(heading)
        if not found:
            found = [area for area in named if area.key == code]
        # The lower levels of the heading narrow the choice, but one that fits no candidate is ignored.
        for level in ("subdivision", "group"):
            wanted = name_key(getattr(heading, level))
            found = [area for area in found if name_key(getattr(area, level).name) == wanted] or found
        if len(found) == 1:
            return found[0]
        is_unknown_code = bool(code) and code not in self._codes
        # Namesakes in other regions are rivals too, unless the file's code shows that this is a new area.
        if found or (len(named) > 1 and not is_unknown_code):
            raise AreaError(
                f"the heading {heading} does not settle which area is meant: {candidates(found or named)}"
            )
        area = self._provisional(heading)
        if is_unknown_code and code.startswith(_prefecture_code(heading, area)):
            return replace(area, key=code)
        return area

    def _parts(self, heading: Heading) -> list[Area]:
        """Finds the heading's area among the parts of municipalities in its group.

        This is for when the register does not know the municipality's name, and only one of the table and
        the register puts that name before the part's.
        """

        def same(long: str, short: str) -> bool:
            return long.endswith(short) and long.removesuffix(short).endswith(("市", "町", "村"))

        name = name_key(heading.area)
        return [
            area
            for area in self._by_group.get(name_key(heading.group or heading.subdivision), [])
            if area.extent is Extent.PART
            and not (area.municipality and area.municipality.name)
            and _in_region(area, heading)
            and (same(name, name_key(area.name)) or same(name_key(area.name), name))
        ]

    def _provisional(self, heading: Heading) -> Area:
        """Makes an area with no code.

        Each level above it is a known place if the heading names that exactly.
        """
        names = [heading.region, heading.subdivision, heading.group, heading.area]
        places: list[Place] = []
        known = self.areas
        for depth, level in enumerate(("region", "subdivision", "group"), 1):
            name = names[depth - 1]
            known = tuple(area for area in known if name_key(getattr(area, level).name) == name_key(name))
            places.append(getattr(known[0], level) if known else Place(provisional_key(*names[:depth]), name))
        # An area in no group has its subdivision for one, as in JMA's code tables.
        region, subdivision, group = places if heading.group else [*places[:2], places[1]]
        return Area(
            provisional_key(*names), heading.area, group=group, subdivision=subdivision, region=region
        )

    def station(self, name: str, region: Place) -> Station:
        """The station with its AMeDAS entry, if exactly one in that region has the name."""
        key = name_key(name)
        observatory = bool(_OBSERVATORY.search(key))
        place = (_OBSERVATORY if observatory else _AUTOMATIC).sub("", key)
        found = [
            station
            for station in self._stations.get(place, [])
            if region.code in station.regions and (station.observatory or not observatory)
        ]
        return (
            Station(name, found[0].number, found[0].name_en, found[0].point)
            if len(found) == 1
            else Station(name)
        )


def _prefecture_code(heading: Heading, area: Area) -> str:
    """Returns the prefecture's two digits, or "" if neither the register nor the region's name tells."""
    region = name_key(heading.region)
    named = (code for code, each in prefectures().items() if region.startswith(_bare(each.name)))
    return area.region.code[:2] or next(named, "")


def _in_region(area: Area, heading: Heading) -> bool:
    """Whether an area is in the heading's region.

    The names need not be equal: JMA's files name some regions by one part (上川地方 for 上川・留萌地方),
    or by their prefecture.
    """

    def parts(name: str) -> set[str]:
        return {_bare(part) for part in re.sub(r"\(.*\)", "", name_key(name)).split("・")}

    prefecture = area.municipality.prefecture if area.municipality else ""
    return bool(parts(heading.region) & (parts(area.region.name) | parts(prefecture)) - {""})


def _bare(region: str) -> str:
    """Drops the ending of a region's name: 島根 for 島根県, and 上川 for 上川地方. 京都 stays as it is."""
    return re.sub("(?<=..)(?:地方|[都府県])$", "", region)


def aliases(edition: Edition, *, of_whole: bool = False) -> set[str]:
    """Returns keys for an edition's area. Two editions that share a key may be of the same area.

    The keys are the area's code, and its name joined with its office or prefecture, so they match even
    where one heading finds no code.
    With `of_whole`, a part of a town also gets the keys of the whole town.
    """
    table = edition.table
    name = name_key(table.heading.area)
    names = [name, *re.findall("^.+[市町村](?=.)", name)] if of_whole else [name]
    scopes = (name_key(table.office), _prefecture_code(table.heading, edition.area))
    found = {f"{scope} {name}" for scope in scopes if scope for name in names}
    return (found | {edition.area.code, table.named_code}) - {""}
