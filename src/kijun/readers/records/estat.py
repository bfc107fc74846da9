"""Reads the JSON reply of e-Stat's getStatsData. Each value is a row.

The columns follow e-Stat's own CSV. Each dimension has its code (`cat01_code`) and its name (男女), and then
come `unit`, `value` and `annotation`. The area's name is always `area_name`, whatever the table calls it.
"""

from typing import Any

from kijun.errors import Refusal
from kijun.readers.records.geojson import cell_text
from kijun.readers.records.rows import FileRows, Record, unique_headings

_REPLY = "GET_STATS_DATA"
_VALUE_KEYS = {"unit": "@unit", "value": "$", "annotation": "@annotation"}


def is_estat(document: Any) -> bool:
    return isinstance(document, dict) and _REPLY in document


def read_estat(document: dict[str, Any]) -> FileRows:
    try:
        return _read(document[_REPLY])
    except (KeyError, TypeError, AttributeError, ValueError):
        raise Refusal("this is not a whole reply of e-Stat's getStatsData") from None


def _read(reply: dict[str, Any]) -> FileRows:
    data = reply.get("STATISTICAL_DATA", {})
    values = _listed(data.get("DATA_INF", {}).get("VALUE"))
    if not values:
        raise Refusal(f"e-Stat's reply has no values. It says: {str(reply['RESULT']['ERROR_MSG'])[:200]}")
    described = {each["@id"]: each for each in _listed(data.get("CLASS_INF", {}).get("CLASS_OBJ"))}
    keys = dict.fromkeys(key for value in values if isinstance(value, dict) for key in value)
    dimensions = [key.removeprefix("@") for key in keys if key not in _VALUE_KEYS.values()]
    # A reply that was asked for with metaGetFlg=N has codes but no names.
    names = {
        dimension: {
            each["@code"]: each["@name"] for each in _listed(described.get(dimension, {}).get("CLASS"))
        }
        for dimension in dimensions
    }
    header = []
    for dimension in dimensions:
        name = None if dimension == "area" else described.get(dimension, {}).get("@name")
        header += [f"{dimension}_code", cell_text(name or f"{dimension}_name")]
    header = unique_headings([*header, *_VALUE_KEYS])
    records = (_record(number, value, names) for number, value in enumerate(values, 1))
    rows = FileRows("estat", header, [header], records, count=len(values))
    if "area" in dimensions:
        rows.code_heading = "area_code"
    table = data.get("TABLE_INF", {})
    rows.title = f"{_words(table.get('STATISTICS_NAME'))} {_words(table.get('TITLE'))}".strip()
    rows.credit = _words(table.get("GOV_ORG"))
    total = int(data.get("RESULT_INF", {}).get("TOTAL_NUMBER", 0))
    if total > len(values):
        rows.notes.append(f"This reply has only {len(values):,} of the table's {total:,} values.")
    return rows


def _listed(member: Any) -> list[Any]:
    """e-Stat writes a list of one item as that item alone."""
    if member is None:
        return []
    return member if isinstance(member, list) else [member]


def _words(member: Any) -> str:
    """e-Stat writes a text that has attributes as an object, with the text under "$"."""
    return cell_text(member.get("$") if isinstance(member, dict) else member)


def _record(number: int, value: Any, names: dict[str, dict[str, Any]]) -> Record:
    if not isinstance(value, dict):
        return Record(number, [""] * (2 * len(names) + len(_VALUE_KEYS)), fault="this is not an e-Stat value")
    cells = []
    for dimension, names_by_code in names.items():
        code = cell_text(value.get(f"@{dimension}"))
        cells += [code, cell_text(names_by_code.get(code))]
    return Record(number, cells + [cell_text(value.get(key)) for key in _VALUE_KEYS.values()])
