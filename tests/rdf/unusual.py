"""A synthetic edition with everything that the five real tables lack. None of its additions is JMA's."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from kijun.model.areas import Station
from kijun.model.conditions import AllOf, AnyOf, Comparator, Persistence, Season, Threshold, Unread
from kijun.model.tables import (
    Criterion,
    Note,
    Restatement,
    Review,
    ReviewOutcome,
    Source,
    Status,
    UnreadRow,
    nodes_of,
)
from kijun.model.waters import Gauge, Rivers, TideLevel, Tides, Waters
from kijun.rdf.iris import Iris
from kijun.rdf.places import place_triples
from kijun.rdf.serialize import ntriples
from kijun.rdf.tables import table_triples
from kijun.rdf.waters import gauge_triples, waters_triples
from tests.editions import GOTO, bundled

DAY = date(2027, 1, 1)
STATION = "合成観測所"


def least(quantity, value, **more):
    return Threshold(quantity, Comparator.AT_LEAST, Decimal(value), **more)


def most(quantity, value, **more):
    return Threshold(quantity, Comparator.AT_MOST, Decimal(value), **more)


def unusual_edition():
    def read(kind, condition, **more):
        return Criterion(kind, Status.STRUCTURED, "合成", 1, condition, **more)

    bay = least("mean-wind-speed", 18, zone="合成湾")
    winter = (Season("冬期", (12, 1), (2, 29), approximate=True),)
    snow = least("snow-depth", 77, zone="山沿い", stations=(STATION,), seasons=winter)
    cold = most(
        "min-temperature-anomaly", -4, vague_to=Decimal(-5), persistence=Persistence(2, uncertain=True)
    )
    zero = [bound("temperature", 0, approximate=True, near=True) for bound in (least, most)]
    rows = (
        read("05", least("mean-wind-speed", 25, zone="海上", exceptions=(bay,)), zone="海上"),
        Criterion(
            "22",
            Status.TEXT_ONLY,
            "合成",
            1,
            problem="synthetic",
            partial_condition=AnyOf((snow, Unread("合成"))),
        ),
        read("23", AnyOf((cold, most("min-temperature", -3)), seasons=winter)),
        read(
            "26",
            AllOf(tuple(zero)),
            restatement=Restatement("気温0℃付近", "Synthetic Reviewer"),
            review=Review(ReviewOutcome.RESTATED, ("Synthetic Reviewer",)),
        ),
    )
    real = bundled(GOTO)
    others = [each for each in real.table.criteria if each.kind not in {row.kind for row in rows}]
    table = replace(
        real.table,
        heading=replace(real.table.heading, group=""),
        as_of=DAY,
        criteria=(*others, *rows),
        notes=(
            Note("合成の暫定基準", 2, ("03", "05")),
            Note("合成の\n付記", 2, review=Review(ReviewOutcome.SCOPED, ("Synthetic A", "Synthetic B"))),
        ),
        unread_rows=(UnreadRow("合成の行", 9, ("07",)),),
    )
    return replace(
        real,
        table=table,
        stations=(Station(STATION),),
        unread_successors=("synthetic.pdf",),
        successor_kinds=("03",),
    )


def unusual_triples(iris):
    """As a revision of the real table, with rivers and tides."""
    edition, source = unusual_edition(), Source("synthetic.csv", "0" * 64)
    waters = Waters(
        Rivers((Gauge("合成川", "合成橋"),), source, DAY),
        Tides((TideLevel("1", "48", Decimal(200)),), source),
    )
    return [
        *place_triples(edition, iris),
        *table_triples(edition, iris, bundled(GOTO).table.as_of),
        *gauge_triples(waters, edition.area, iris),
        *waters_triples(waters, edition.area, DAY, iris),
    ]


def table_of_rows(number, rows):
    """N-Triples of a synthetic area's table: these rows, and the flood rows that give it every tier."""
    real = bundled(GOTO)
    floods = [each for each in real.table.criteria if each.kind.startswith("VXKO")]
    stations = {name for node in nodes_of(rows) for name in getattr(node, "stations", ())}
    edition = replace(
        real,
        area=replace(real.area, key=f"428{number:04}"),
        table=replace(real.table, criteria=(*rows, *floods)),
        stations=tuple(map(Station, stations)),
    )
    return ntriples([*place_triples(edition, Iris()), *table_triples(edition, Iris())])
