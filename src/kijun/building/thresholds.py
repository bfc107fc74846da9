"""thresholds.csv: every numeric leaf of each area's latest table, flat, for a spreadsheet."""

import codecs
import csv
import io
from collections.abc import Iterable, Sequence

from kijun import vocabulary
from kijun.logic.leaves import leaves_in_context
from kijun.model.areas import Edition
from kijun.model.conditions import Season, canonical
from kijun.rdf.iris import Iris
from kijun.rdf.tables import criterion_nodes
from kijun.text import spreadsheet_text

COLUMNS = (
    "area_code",
    "area",
    "area_en",
    "region",
    "local_government_code",
    "as_of",
    "kind_code",
    "kind",
    "kind_en",
    "zone",
    "season",
    "stations",
    "quantity",
    "window_hours",
    "comparator",
    "value",
    "vague_to",
    "unit",
    "approximate",
    "sufficient_alone",
    "source_text",
    "criterion",
)


def header() -> bytes:
    """Excel reads a CSV as UTF-8 only if it starts with a byte-order mark."""
    return codecs.BOM_UTF8 + _csv([COLUMNS])


def threshold_rows(edition: Edition, iris: Iris) -> bytes:
    area = edition.area
    rows = []
    for node, criterion in criterion_nodes(edition, iris):
        kind = vocabulary.kinds()[criterion.kind]
        for found in leaves_in_context(criterion.condition) if criterion.condition else ():
            leaf, seasons = found.threshold, found.seasons
            government = area.municipality.code if area.municipality else ""
            words = (
                *(area.code, area.name, area.name_en, area.region.name, government, str(edition.table.as_of)),
                *(kind.code, kind.label["ja"], kind.label["en"]),
                *(leaf.zone, "、".join(map(_season, seasons)), "、".join(leaf.stations), leaf.quantity),
            )
            rows.append(
                (
                    *map(spreadsheet_text, words),
                    leaf.window_hours,
                    leaf.comparator,
                    canonical(leaf.value),
                    None if leaf.vague_to is None else canonical(leaf.vague_to),
                    vocabulary.quantities()[leaf.quantity].symbol,
                    str(leaf.approximate).lower(),
                    str(found.sufficient_alone).lower(),
                    spreadsheet_text(criterion.source_text),
                    node.value,
                )
            )
    return _csv(rows)


def _season(season: Season) -> str:
    start, end = ("{}月{}日".format(*day) if day else "" for day in (season.start, season.end))
    return f"{season.name} {start}〜{end}".strip() if start or end else season.name


def _csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
