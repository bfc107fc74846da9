"""Writes the two CSV files of each area's latest table, and their description in CSVW.

thresholds.csv has a row for every number. not-thresholds.csv has everything else, such as blank cells,
unread cells and notes. Without it,
a reader who found no number might conclude that there is no criterion.
"""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from kijun import vocabulary
from kijun.flat.thresholds import flat_thresholds
from kijun.logic.caveats import caveats
from kijun.model.areas import Area, Edition
from kijun.model.conditions import AnnexReference, Threshold, walk
from kijun.model.tables import Criterion, Status
from kijun.prose.rows import caution, criteria_of
from kijun.rdf.iris import Iris
from kijun.rdf.tables import criterion_nodes
from kijun.text import json_number, spreadsheet_text
from kijun.vocabulary import notices


class CsvColumn(NamedTuple):
    """A column's meaning and type. `datatype` is a name from CSVW, such as "decimal"."""

    datatype: str
    description: str


COLUMNS = {
    "area_code": CsvColumn(
        "string", "JMA's seven-digit code of the warning area; empty for a provisional one"
    ),
    "area": CsvColumn("string", "The area's name"),
    "area_en": CsvColumn("string", "Its English name, where JMA gives one"),
    "region": CsvColumn("string", "Its forecast region"),
    "local_government_code": CsvColumn("string", "Its municipality's six-digit code"),
    "as_of": CsvColumn("date", "The table's date"),
    "kind_code": CsvColumn("string", "JMA's code of the warning kind"),
    "kind": CsvColumn("string", "The kind's name"),
    "kind_en": CsvColumn("string", "Its English name"),
    "zone": CsvColumn("string", "JMA's word for the part of the area that the row is for"),
    "season": CsvColumn("string", "The seasons in which the value holds"),
    "stations": CsvColumn("string", "Where the quantity is measured"),
    "quantity": CsvColumn("string", "What is measured"),
    "window_hours": CsvColumn("integer", "The hours over which it is summed"),
    "comparator": CsvColumn("string", "atLeast, atMost, above or below"),
    "value": CsvColumn("decimal", "The threshold"),
    "vague_to": CsvColumn("decimal", "The far end, where JMA gives a range"),
    "unit": CsvColumn("string", "The unit of the value"),
    "approximate": CsvColumn("boolean", "JMA says おおむね or its like"),
    "sufficient_alone": CsvColumn("boolean", "Reaching it once, in its season and zone, meets the criterion"),
    "source_text": CsvColumn("string", "JMA's words"),
    "criterion": CsvColumn("anyURI", "The criterion's IRI"),
    "estat_code": CsvColumn("string", "e-Stat's five-digit code of the municipality, or of the ward"),
    "extent": CsvColumn("string", "Whether the area is a whole municipality, a part of one, or a ward"),
    "zone_class": CsvColumn("string", "The zone's class, such as land, sea, lowland or upland"),
    "tier": CsvColumn("string", "advisory, warning, urgent-warning or emergency-warning"),
    "duration": CsvColumn("string", "How long the condition must last, in Japanese"),
    "lat": CsvColumn("decimal", "The latitude of a point in the area"),
    "lon": CsvColumn("decimal", "Its longitude"),
    "applies_in": CsvColumn("string", "The zone classes for which this is the area's general value"),
    "duration_days": CsvColumn("integer", "The duration, where it is simply a number of days"),
    "duration_hours": CsvColumn("integer", "The duration, where it is simply a number of hours"),
    "exception": CsvColumn("boolean", "It replaces the general value in its own zone or at its own stations"),
    "near": CsvColumn("boolean", "One of the two sides of 付近: the quantity is near the value"),
    "restatement": CsvColumn("string", "A person's rewording, where the row was read from that"),
    "in_doubt": CsvColumn("boolean", "A note, an unread row or a newer file may change the kind's criteria"),
    "caveat": CsvColumn("string", "What casts that doubt"),
}
# Both files start with the same columns: those before "season".
_SHARED = list(COLUMNS)[: list(COLUMNS).index("season")]
OTHER_COLUMNS = {
    **{name: COLUMNS[name] for name in _SHARED},
    "status": CsvColumn(
        "string",
        "blank: JMA's cell is empty. text-only: Kijun could not read it, or not all of it. annex: the values "
        "are in an annex. no-number: it is a judgement. no-row: the table has no row for the kind. "
        "note, footnote, unread-row, newer-file: "
        "this may change the kind's criteria, or with no kind is a remark",
    ),
    "basis": CsvColumn("string", "The row's heading"),
    **{name: COLUMNS[name] for name in ("source_text", "criterion", "estat_code", "extent", "tier")},
    "problem": CsvColumn("string", "What Kijun could not read"),
    **{name: COLUMNS[name] for name in ("in_doubt", "caveat")},
}


def header(columns: Mapping[str, CsvColumn] = COLUMNS) -> bytes:
    """The first line of a file. It starts with a byte-order mark, or Excel would not read it as UTF-8."""
    return codecs.BOM_UTF8 + _csv([dict(zip(columns, columns, strict=True))], columns)


def area_fields(area: Area) -> dict[str, Any]:
    """An area's region, codes and position, under the names that the CSV, JSON and GeoJSON all use."""
    return {
        "region": area.region.name,
        "local_government_code": area.municipality.code if area.municipality else None,
        "estat_code": area.code[:5] or None,
        "extent": area.extent and area.extent.value,
        "lat": area.point and json_number(area.point.lat),
        "lon": area.point and json_number(area.point.lon),
    }


def _by_kind(edition: Edition) -> dict[str, dict[str, Any]]:
    """The columns that all rows of a kind share. The empty code stands for no kind."""
    area, found = edition.area, caveats(edition)
    names = {"area_code": area.code, "area": area.name, "area_en": area.name_en}
    shared = {"": names | area_fields(area) | {"as_of": edition.table.as_of, "in_doubt": False}}
    for code, kind in vocabulary.kinds().items():
        doubts = [caution(caveat, "en") for caveat in found if code in caveat.kinds]
        shared[code] = shared[""] | {
            "kind_code": code,
            "kind": kind.label["ja"],
            "kind_en": kind.label["en"],
            "tier": kind.tier.notation,
            "in_doubt": bool(doubts),
            "caveat": "\n".join(doubts),
        }
    return shared


def threshold_rows(edition: Edition, iris: Iris) -> bytes:
    """An edition's lines of thresholds.csv."""
    shared = _by_kind(edition)
    rows = (
        {
            **shared[criterion.kind],
            **threshold,
            "stations": "、".join(threshold.get("stations", ())),
            "applies_in": " ".join(threshold.get("applies_in", ())),
            "source_text": criterion.source_text,
            "criterion": node.value,
            "restatement": criterion.restatement and criterion.restatement.text,
        }
        for node, criterion in criterion_nodes(edition, iris)
        for threshold in flat_thresholds(criterion, edition.table, in_doubt=False)
    )
    return _csv(rows, COLUMNS)


def other_rows(edition: Edition, iris: Iris) -> bytes:
    """An edition's lines of not-thresholds.csv."""
    return _csv(_others(edition, iris), OTHER_COLUMNS)


def _others(edition: Edition, iris: Iris) -> Iterator[dict[str, Any]]:
    shared = _by_kind(edition)
    for node, criterion in criterion_nodes(edition, iris):
        if status := _why_no_number(criterion):
            words = {name: getattr(criterion, name) for name in ("zone", "basis", "source_text", "problem")}
            yield shared[criterion.kind] | words | {"status": status, "criterion": node.value}
    for code in vocabulary.kinds():
        if not (criteria_of(edition.table, code) or shared[code]["in_doubt"]):
            yield shared[code] | {"status": "no-row"}
    for caveat in caveats(edition):
        for code in caveat.kinds or [""]:
            yield shared[code] | {"status": caveat.cause, "source_text": caveat.text}


def _why_no_number(criterion: Criterion) -> str:
    """The `status` of a criterion in not-thresholds.csv, or "" if it does not belong there."""
    if criterion.condition is None:
        return "blank" if criterion.status is Status.BLANK else "text-only"
    nodes = {type(node) for node in walk(criterion.condition)}
    if AnnexReference in nodes:
        return "annex"
    return "" if Threshold in nodes else "no-number"


def _csv(rows: Iterable[Mapping[str, Any]], columns: Mapping[str, CsvColumn]) -> bytes:
    """A column that a row lacks is written as false if it is boolean, and otherwise left empty."""
    defaults = {name: False if column.datatype == "boolean" else None for name, column in columns.items()}
    lines = []
    for row in rows:
        fields = [_field(row.get(name, default)) for name, default in defaults.items()]
        lines.append(",".join(fields) + "\r\n")
    return "".join(lines).encode()


@lru_cache(maxsize=8192, typed=True)
def _field(value: object) -> str:
    """One field, quoted by RFC 4180. Most values repeat, so caching them is faster than the csv module."""
    if isinstance(value, bool):
        return str(value).lower()
    text = "" if value is None else spreadsheet_text(str(value))
    return '"' + text.replace('"', '""') + '"' if re.search('[",\r\n]', text) else text


def csvw(files: Mapping[str, Mapping[str, CsvColumn]]) -> bytes:
    """Describes CSV files that lie beside it, given by name with their columns."""
    tables = [
        {
            "url": name,
            "tableSchema": {
                "columns": [
                    {
                        "name": title,
                        "titles": title,
                        "datatype": column.datatype,
                        "dc:description": column.description,
                    }
                    for title, column in columns.items()
                ]
            },
        }
        for name, columns in files.items()
    ]
    document = {
        "@context": ["http://www.w3.org/ns/csvw", {"@language": "en"}],
        "dc:title": "JMA's warning criteria, from each area's latest table",
        "dc:rights": f"{notices.CREDIT['en']} {notices.DISCLAIMER['en']}",
        "dc:license": {"@id": notices.DATA_LICENCE},
        "dc:source": {"@id": notices.JMA_INDEX},
        "dialect": {"trim": False},
        "tables": tables,
    }
    return json.dumps(document, ensure_ascii=False, indent=2).encode() + b"\n"
