"""Writes areas, offices, municipalities and stations as triples, and reads them back.

Places are shared by many tables, so they belong to the default graph and not to any table's own.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from pyoxigraph import Literal, NamedNode, Triple

from kijun.model.areas import (
    Area,
    Edition,
    Extent,
    Municipality,
    Place,
    Point,
    Station,
    local_government_code,
)
from kijun.model.conditions import canonical
from kijun.rdf.hierarchy import types
from kijun.rdf.iris import Iris, fragment, key_of
from kijun.vocabulary.namespaces import GEO, KIJUN, PROV, RDF, RDFS, SAC, SKOS, SOSA, WD, WGS
from kijun.vocabulary.terms import Index, Value, describe, english, japanese

AMEDAS_PAGE = "https://www.jma.go.jp/bosai/amedas/#amdno="

_EXTENTS = {
    Extent.WHOLE: KIJUN.coversMunicipality,
    Extent.PART: KIJUN.partOfMunicipality,
    Extent.WARD: KIJUN.wardOfMunicipality,
}

# To read an area, an office or a station back, fetch its triples and those of whatever these links lead to.
PLACE_LINKS = (KIJUN.partOf, KIJUN.municipality, KIJUN.prefecture, GEO.hasGeometry, GEO.hasCentroid)


def place_triples(edition: Edition, iris: Iris) -> Iterator[Triple]:
    """Describes every place that an edition names. Other editions may yield some of the same triples."""
    area = edition.area
    office = iris.place("office", edition.office.key)
    yield from _area(area, iris.table(area.key, edition.table.as_of), iris)
    yield from _divisions(area, iris)
    yield from _place(office, KIJUN.Office, edition.office, (RDF.type, PROV.Agent), coded=False)
    if area.municipality:
        yield from _municipality(area.municipality, iris)
    for station in edition.stations:
        yield from _station(iris.station(area.region.key, station.name), station)


def register_triples(areas: Iterable[Area], iris: Iris) -> Iterator[Triple]:
    """Describes areas that have no table, and the places that they are in. Some triples repeat.

    These go into a named graph, so that a query over the default graph sees only areas with a table.
    Their outlines are left out: they are large, and only maps and points need them.
    """
    groups = set()
    for area in areas:
        yield from _area(replace(area, boundary=""), None, iris)
        if area.group not in groups:
            groups.add(area.group)
            yield from _divisions(area, iris)
        if area.municipality:
            yield from _municipality(area.municipality, iris)


def _division_nodes(area: Area, iris: Iris) -> tuple[NamedNode, NamedNode, NamedNode]:
    return (
        iris.place("group", area.group.key),
        iris.place("subdivision", area.subdivision.key),
        iris.place("region", area.region.key),
    )


def _divisions(area: Area, iris: Iris) -> Iterator[Triple]:
    group, subdivision, region = _division_nodes(area, iris)
    yield from _place(group, KIJUN.MunicipalityGroup, area.group, *_within(subdivision, region))
    yield from _place(subdivision, KIJUN.PrimarySubdivision, area.subdivision, *_within(region))
    yield from _place(region, KIJUN.ForecastRegion, area.region)


def _within(*places: NamedNode) -> list[tuple[NamedNode, Value]]:
    """Links a place to those above it, nearest first. All are stated, because an endpoint infers nothing."""
    return [(KIJUN.partOf, places[0]), *((GEO.sfWithin, place) for place in places)]


def _prefecture(municipality: Municipality, iris: Iris) -> NamedNode:
    return iris.place("prefecture", local_government_code(municipality.code[:2] + "000"))


def _place(
    node: NamedNode, cls: NamedNode, place: Place, *more: tuple[NamedNode, Value], coded: bool = True
) -> Iterator[Triple]:
    return describe(
        node,
        *types(cls),
        (RDF.type, None if place.code else KIJUN.ProvisionalPlace),
        (RDFS.label, japanese(place.name)),
        (RDFS.label, english(place.name_en)),
        (KIJUN.code, place.code if coded else None),
        *more,
    )


def _area(area: Area, table: NamedNode | None, iris: Iris) -> Iterator[Triple]:
    node = iris.area(area.key)
    municipality = iris.place("municipality", area.municipality.code) if area.municipality else None
    standard_area = SAC[f"C{area.code[:5]}"] if area.code else None
    yield from _place(
        node,
        KIJUN.WarningArea,
        area,
        (SKOS.altLabel, japanese(area.other_name)),
        (SKOS.altLabel, Literal(area.kana, language="ja-hira") if area.kana else None),
        *_within(*_division_nodes(area, iris)),
        (GEO.sfWithin, municipality),
        (GEO.sfWithin, _prefecture(area.municipality, iris) if area.municipality else None),
        (KIJUN.municipality, municipality),
        *([(_EXTENTS[area.extent], municipality)] if area.extent else []),
        (KIJUN.standardArea, standard_area if area.extent in (Extent.WHOLE, Extent.WARD) else None),
        (KIJUN.withinStandardArea, standard_area),
        *_position(area.point),
        (GEO.hasCentroid, fragment(node, "point") if area.point else None),
        (GEO.hasGeometry, fragment(node, "boundary") if area.boundary else None),
        (KIJUN.edition, table),
    )
    yield from _point(node, area.point)
    if area.boundary:
        yield from _geometry(fragment(node, "boundary"), area.boundary)


def _municipality(municipality: Municipality, iris: Iris) -> Iterator[Triple]:
    def government(node: NamedNode, cls: NamedNode, name: str, name_en: str, item: str) -> Iterator[Triple]:
        code = key_of(node)
        return describe(
            node,
            (RDF.type, cls),
            (RDFS.label, japanese(name)),
            (RDFS.label, english(name_en)),
            (KIJUN.localGovernmentCode, code),
            (KIJUN.standardArea, SAC[f"C{code[:5]}"]),
            (KIJUN.wikidata, WD[item] if item else None),
        )

    node = iris.place("municipality", municipality.code)
    prefecture = _prefecture(municipality, iris)
    yield from government(node, KIJUN.Municipality, municipality.name, "", municipality.wikidata)
    yield from describe(node, (KIJUN.prefecture, prefecture), (GEO.sfWithin, prefecture))
    yield from government(
        prefecture,
        KIJUN.Prefecture,
        municipality.prefecture,
        municipality.prefecture_en,
        municipality.prefecture_wikidata,
    )


def _station(node: NamedNode, station: Station) -> Iterator[Triple]:
    yield from describe(
        node,
        (RDF.type, KIJUN.Station),
        (RDF.type, SOSA.Platform),
        (RDFS.label, japanese(station.name)),
        (RDFS.label, english(station.name_en)),
        (KIJUN.amedasId, station.amedas_id),
        (KIJUN.amedasPage, NamedNode(AMEDAS_PAGE + station.amedas_id) if station.amedas_id else None),
        *_position(station.point),
        (GEO.hasGeometry, fragment(node, "point") if station.point else None),
    )
    yield from _point(node, station.point)


def _position(point: Point | None) -> list[tuple[NamedNode, Decimal]]:
    return [(WGS.lat, point.lat), (WGS.long, point.lon)] if point else []


def _point(feature: NamedNode, point: Point | None) -> Iterator[Triple]:
    if point:
        yield from _geometry(
            fragment(feature, "point"), f"POINT({canonical(point.lon)} {canonical(point.lat)})"
        )


def _geometry(node: NamedNode, wkt: str) -> Iterator[Triple]:
    return describe(node, (RDF.type, GEO.Geometry), (GEO.asWKT, Literal(wkt, datatype=GEO.wktLiteral)))


def read_place(index: Index, node: NamedNode) -> Place:
    return Place(key_of(node), index.label(node), index.label(node, "en"))


def read_area(index: Index, node: NamedNode) -> Area:
    group = index.link(node, KIJUN.partOf)
    subdivision = index.link(group, KIJUN.partOf)
    municipality = index.node(node, KIJUN.municipality)
    boundary = index.node(node, GEO.hasGeometry)
    return Area(
        **vars(read_place(index, node)),
        group=read_place(index, group),
        subdivision=read_place(index, subdivision),
        region=read_place(index, index.link(subdivision, KIJUN.partOf)),
        kana=index.text(node, SKOS.altLabel, "ja-hira"),
        other_name=index.text(node, SKOS.altLabel, "ja"),
        extent=next((extent for extent, link in _EXTENTS.items() if index.node(node, link)), None),
        municipality=_read_municipality(index, municipality) if municipality else None,
        point=_read_point(index, node),
        boundary=index.text(boundary, GEO.asWKT) if boundary else "",
    )


def read_station(index: Index, node: NamedNode) -> Station:
    return Station(
        index.label(node), index.text(node, KIJUN.amedasId), index.label(node, "en"), _read_point(index, node)
    )


def _read_municipality(index: Index, node: NamedNode) -> Municipality:
    def item(place: NamedNode) -> str:
        found = index.node(place, KIJUN.wikidata)
        return key_of(found) if found else ""

    prefecture = index.link(node, KIJUN.prefecture)
    return Municipality(
        key_of(node), index.label(node), index.label(prefecture), item(node), item(prefecture)
    )


def _read_point(index: Index, node: NamedNode) -> Point | None:
    lat, lon = index.decimal(node, WGS.lat), index.decimal(node, WGS.long)
    return None if lat is None or lon is None else Point(lat, lon)
