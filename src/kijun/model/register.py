"""Finds the places that a table's names stand for. It never guesses: what is unclear stays unlinked."""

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
    """`regions` are the codes of the forecast regions that it can be in."""

    number: str
    name: str
    name_en: str
    point: Point
    regions: tuple[str, ...]
    observatory: bool


def area_names(area: Area) -> set[str]:
    """The keys of every name that an area goes by. A part is written with and without its municipality."""
    names = {area.name, area.other_name}
    if area.extent is Extent.PART and area.municipality:
        part = area.name.removeprefix(area.municipality.name)
        names |= {part, area.municipality.name + part}
    return {name_key(name) for name in names if name}


def candidates(areas: Iterable[Area]) -> str:
    return "; ".join(f"{area.key} {area.name} ({area.region.name} > {area.group.name})" for area in areas)


class Register:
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
        """Raises AreaError where the heading fits several areas."""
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
        """`code` is what JMA's name of the file says. It serves where the heading alone finds no area."""
        named = self._by_name.get(name_key(heading.area), [])
        found = [area for area in named if _in_region(area, heading)] or self._parts(heading)
        found = found or [area for area in named if area.key == code]
        for level in ("subdivision", "group"):
            wanted = name_key(getattr(heading, level))
            found = [area for area in found if name_key(getattr(area, level).name) == wanted] or found
        if len(found) == 1:
            return found[0]
        if len(found or named) > 1 and (found or not code or code in self._codes):
            raise AreaError(
                f"the heading {heading} does not settle which area is meant: {candidates(found or named)}"
            )
        area = self._provisional(heading)
        is_new = code and code not in self._codes and code.startswith(_prefecture_code(heading, area))
        return replace(area, key=code) if is_new else area

    def _parts(self, heading: Heading) -> list[Area]:
        """Parts of the heading's group that one side names with their municipality, and the other without."""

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
        """An area with no code, under as much of the known hierarchy as its heading names exactly."""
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
    """Empty where neither the register nor the region's name tells."""
    region = name_key(heading.region)
    named = (code for code, each in prefectures().items() if region.startswith(_bare(each.name)))
    return area.region.code[:2] or next(named, "")


def _in_region(area: Area, heading: Heading) -> bool:
    """JMA's files name some regions by a part (上川地方 for 上川・留萌地方) or by their prefecture."""

    def parts(name: str) -> set[str]:
        return {_bare(part) for part in re.sub(r"\(.*\)", "", name_key(name)).split("・")}

    prefecture = area.municipality.prefecture if area.municipality else ""
    return bool(parts(heading.region) & (parts(area.region.name) | parts(prefecture)) - {""})


def _bare(region: str) -> str:
    """島根 for 島根県, and 上川 for 上川地方. 京都 stays."""
    return re.sub("(?<=..)(?:地方|[都府県])$", "", region)


def aliases(edition: Edition, *, of_whole: bool = False) -> set[str]:
    """What a table of the same area would share with this one, even if its heading finds no code.

    With `of_whole`, also what a table would share whose town this area is a part of.
    """
    table = edition.table
    name = name_key(table.heading.area)
    names = [name, *re.findall("^.+[市町村](?=.)", name)] if of_whole else [name]
    scopes = (name_key(table.office), _prefecture_code(table.heading, edition.area))
    found = {f"{scope} {name}" for scope in scopes if scope for name in names}
    return (found | {edition.area.code, table.named_code}) - {""}
