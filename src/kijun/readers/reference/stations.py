"""JMA's AMeDAS station table."""

from decimal import Decimal
from pathlib import Path
from typing import Any

from kijun import resources
from kijun.model.areas import Point
from kijun.model.register import AmedasStation
from kijun.readers.reference.files import csv_rows, degrees, digits, expecting, json_document


def read_stations(path: Path) -> list[AmedasStation]:
    # The first two digits of a station's number say which forecast regions it can be in.
    regions: dict[str, list[str]] = {}
    for _, row in csv_rows(resources.REFERENCE / "amedas_blocks.csv", ("block", "region_code")):
        regions.setdefault(row["block"], []).append(row["region_code"])
    document = json_document(path)
    with expecting(path, "JMA's amedastable.json"):
        return [
            AmedasStation(
                number=digits(number, 5),
                name=entry["kjName"].strip(),
                name_en=entry.get("enName", "").strip(),
                point=Point(_degrees(entry["lat"], 90), _degrees(entry["lon"], 180)),
                regions=tuple(regions.get(number[:2], ())),
                observatory=entry.get("type") != "C",
            )
            for number, entry in document.items()
        ]


def _degrees(pair: Any, limit: int) -> Decimal:
    """The table gives whole degrees and minutes to a tenth, which four decimals preserve."""
    whole, minutes = pair
    return round(degrees(whole, limit) + degrees(minutes, 60) / 60, 4)
