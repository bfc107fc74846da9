"""Relates the station that observations are from to the area, and to the stations that its table names.

Nothing stops a user from replaying 札幌's observations against 那覇's table, so `whereabouts` warns if the
station is far away. A threshold may also be for one named station, and `own_and_other_stations` says
whether the file's station is that one.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from pyoxigraph import NamedNode

from kijun import resources
from kijun.check.stations import short_name
from kijun.dataset.catalog import Catalog
from kijun.dataset.points import Outlines, km_between
from kijun.errors import InputError
from kijun.model.areas import Area, Edition, Station, prefectures
from kijun.model.conditions import Threshold
from kijun.model.spelling import name_key
from kijun.model.tables import nodes_of
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.rdf.places import read_station
from kijun.readers.reference import read_stations, regions_by_block
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.terms import Index

# AMeDAS stations are some 20 km apart, but fewer measure snow or humidity, so the nearest may be further.
FAR_KM = 50


def station_key(word: str, stations: Sequence[Station]) -> str:
    """Returns one key for all the ways to name a station: 秋田地方気象台, 秋田, or its AMeDAS number.

    A number is recognised only if it is that of one of `stations`.
    """
    named = next((each.name for each in stations if each.amedas_id and each.amedas_id == word), word)
    return short_name(named)


def known_stations(catalog: Catalog, reference: Path | None) -> list[Station]:
    """Returns the stations of an AMeDAS list and those that the dataset's tables name.

    Without `reference`, the short list that comes with Kijun is used.
    """
    path = reference or resources.REFERENCE
    path = path / "amedastable.json" if path.is_dir() else path
    if not path.is_file():
        raise InputError(str(path), "not found: --reference needs a folder with JMA's amedastable.json")
    listed = [Station(each.name, each.number, each.name_en, each.point) for each in read_stations(path)]
    rows = catalog.source.select(f"SELECT DISTINCT ?station WHERE {{ ?station a {KIJUN.Station} }}")
    nodes = [NamedNode(iri) for iri in sorted(row["station"].value for row in rows)]
    index = Index(catalog.about(nodes))
    return [*listed, *(read_station(index, node) for node in nodes)]


def own_and_other_stations(edition: Edition, station: str) -> tuple[set[str], set[str]]:
    """Returns the table's names for the file's station, and the table's stations that it surely is not."""
    nodes = nodes_of(edition.table.criteria)
    named = {word for node in nodes if isinstance(node, Threshold) for word in node.stations}
    key = station_key(station, edition.stations)
    own = {word for word in named if short_name(word) == key}
    own |= {each.name for each in edition.stations if key and name_key(each.name_en) == key}
    if key.isdigit():
        # It may be the number of any station whose number is not known.
        return own, {each.name for each in edition.stations if each.amedas_id} & named
    # A name in romaji, or one that another begins with (成田, 成田航空地方気象台), may be that station's.
    return own, {word for word in named - own if not key.isascii() and not name_key(word).startswith(key)}


def stand_in_warnings(
    compared: Mapping[str, Sequence[Threshold]], station: str, language: str
) -> Iterator[str]:
    """Warns that the file's values stood in for those of a station that a criterion names."""
    kinds: dict[tuple[str, ...], list[str]] = {}
    for code, limits in compared.items():
        if words := tuple(dict.fromkeys(word for leaf in limits for word in leaf.stations)):
            kinds.setdefault(words, []).append(phrases.kind_name(code, language))
    for words, called in kinds.items():
        yield message(
            language,
            "replay.other-station" if station else "replay.no-station",
            kind=phrases.listed(called, language),
            named=phrases.listed(words, language),
            station=station,
        )


def whereabouts(
    edition: Edition, station: str, known: Sequence[Station], language: str
) -> tuple[list[str], list[str]]:
    """Returns warnings and notes about where the station is. Exactly one of the two lists has a sentence.

    It is a warning if the station is far from the area or may be, and otherwise a note.
    """
    area = edition.area

    def worded(key: str, **values: object) -> list[str]:
        return [message(language, f"replay.place.{key}", station=station[:50], area=area.name, **values)]

    if not station:
        return [], worded("unnamed")
    if own_and_other_stations(edition, station)[0]:
        return [], worded("named")
    key = short_name(station)
    namesakes = {
        each.amedas_id: each
        for each in known
        if key and key in (each.amedas_id, short_name(each.name), name_key(each.name_en))
    }
    distances = {number: _km_away(area, each) for number, each in namesakes.items()}
    placed = sorted((km, number) for number, km in distances.items() if km is not None)
    if not placed:
        prefecture = _other_prefecture(area, key)
        if prefecture:
            return worded("prefecture", prefecture=prefecture), []
        return worded("unknown"), []
    km, number = placed[0]
    if km > FAR_KM:
        return worded("far", number=number, km=km), []
    if placed[-1][0] > FAR_KM:
        return worded("namesakes", number=number, km=km, furthest=placed[-1][0]), []
    return [], worded("near" if km else "inside", number=number, km=km)


def _km_away(area: Area, station: Station) -> int | None:
    """Returns the distance to the area's point, 0 inside its outline, or None if it is not known."""
    if station.point is None or area.point is None:
        return None
    if Outlines([area]).depths(station.point).get(area, -1) >= 0:
        return 0
    return max(1, round(km_between(area.point, station.point)))


def _other_prefecture(area: Area, number: str) -> str:
    """Returns the prefecture of an AMeDAS number, or an empty string if it may be the area's own.

    The first two digits of the number give the prefecture.
    """
    if not (re.fullmatch("[0-9]{5}", number) and area.region.code):
        return ""
    codes = [region[:2] for region in regions_by_block().get(number[:2], [])]
    return prefectures()[codes[0]].name if codes and area.region.code[:2] not in codes else ""
