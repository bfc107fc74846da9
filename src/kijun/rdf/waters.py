"""Writes an edition's rivers and tide levels as triples, and reads them back.

Gauges and flood-forecast districts are places, shared between areas (`gauge_triples`). Which of them an
area has can change with the edition, so that goes into the table's graph (`waters_triples`).
"""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from pyoxigraph import NamedNode, Triple

from kijun import vocabulary
from kijun.model.areas import Area, name_digest
from kijun.model.waters import Gauge, Rivers, TideLevel, Tides, Waters
from kijun.rdf.iris import Iris, fragment
from kijun.rdf.tables import read_source, source_triples
from kijun.vocabulary.namespaces import KIJUN, PROV, RDF, RDFS
from kijun.vocabulary.terms import Index, describe, japanese

# Following these from a table's graph reaches the gauges and districts that `read_waters` needs.
WATER_LINKS = (KIJUN.listedGauge, KIJUN.gaugeOf)


def district_node(area: Area, district: str, iris: Iris) -> NamedNode:
    """Returns a district's IRI.

    別紙3 has only names, and two districts are called 荒川. So the IRI includes the forecast region, as a
    station's does.
    """
    return iris.place("district", f"{area.region.key}-{name_digest(district)}")


def gauge_node(area: Area, gauge: Gauge, iris: Iris) -> NamedNode:
    return iris.place("gauge", f"{area.region.key}-{name_digest(gauge.district, gauge.name)}")


def gauge_triples(waters: Waters, area: Area, iris: Iris) -> Iterator[Triple]:
    """Describes the area's districts and gauges. Other editions may yield some of the same triples."""
    for gauge in waters.rivers.rows if waters.rivers else ():
        district = district_node(area, gauge.district, iris)
        yield from describe(district, (RDF.type, KIJUN.FloodDistrict), (RDFS.label, japanese(gauge.district)))
        yield from describe(
            gauge_node(area, gauge, iris),
            (RDF.type, KIJUN.Gauge),
            (RDFS.label, japanese(gauge.name)),
            (KIJUN.gaugeOf, district),
        )


def waters_triples(waters: Waters, area: Area, as_of: date, iris: Iris) -> Iterator[Triple]:
    """Links the area to its rivers and tide levels.

    These triples go into the table's graph, so the default graph has only the links of the latest edition.
    """
    table = iris.table(area.key, as_of)
    if rivers := waters.rivers:
        node = fragment(table, "rivers")
        gauges = [gauge_node(area, gauge, iris) for gauge in rivers.rows]
        yield Triple(table, KIJUN.riverList, node)
        yield from describe(
            node,
            (RDF.type, KIJUN.RiverList),
            (KIJUN.asOf, rivers.as_of),
            *((KIJUN.listedGauge, gauge) for gauge in gauges),
            (PROV.wasDerivedFrom, fragment(node, "source")),
        )
        yield from source_triples(fragment(node, "source"), rivers.source)
        yield from describe(
            iris.area(area.key),
            *((KIJUN.floodDistrict, district_node(area, name, iris)) for name in rivers.districts()),
            *((KIJUN.gauge, gauge) for gauge in gauges),
        )
    if tides := waters.tides:
        source = fragment(table, "tides-source")
        nodes = [fragment(table, f"tides-{level.coast}-{level.kind}") for level in tides.rows]
        yield from describe(iris.area(area.key), *((KIJUN.tideSiteLevel, node) for node in nodes))
        for node, level in zip(nodes, tides.rows, strict=True):
            yield from describe(
                node,
                (RDF.type, KIJUN.TideSiteLevel),
                (KIJUN.coastCode, level.coast),
                (KIJUN.levelFor, vocabulary.kinds()[level.kind].node),
                (KIJUN.centimetres, level.centimetres),
                (PROV.wasDerivedFrom, source),
            )
        yield from source_triples(source, tides.source)


def read_waters(index: Index, table: NamedNode) -> Waters:
    """Reads a table's waters. The index must hold its graph, and whatever `WATER_LINKS` lead to."""
    rivers = tides = None
    if node := index.node(table, KIJUN.riverList):
        gauges = (
            Gauge(index.label(index.link(gauge, KIJUN.gaugeOf)), index.label(gauge))
            for gauge in index.nodes(node, KIJUN.listedGauge)
        )
        day = index.text(node, KIJUN.asOf)[:10]
        source = read_source(index, index.link(node, PROV.wasDerivedFrom))
        rivers = Rivers(tuple(sorted(gauges)), source, date.fromisoformat(day) if day else None)
    if index.is_a(origin := fragment(table, "tides-source"), KIJUN.SourceFile):
        levels = (
            TideLevel(
                index.text(level, KIJUN.coastCode),
                vocabulary.notation(index.link(level, KIJUN.levelFor)),
                Decimal(index.text(level, KIJUN.centimetres)),
            )
            for level in index.subjects(PROV.wasDerivedFrom, origin)
        )
        tides = Tides(tuple(sorted(levels)), read_source(index, origin))
    return Waters(rivers, tides)
