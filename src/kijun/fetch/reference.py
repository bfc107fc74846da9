"""The reference files that a build uses beside the tables: where each comes from, and how it is checked.

JMA's criteria pages do not link these, so their addresses are written here. They give the areas' codes
and hierarchy, the AMeDAS stations, the outlines, the tide levels, and the links to Wikidata.
"""

import csv
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from kijun.errors import InputError
from kijun.model.waters import TIDE_FILE
from kijun.readers.addresses import address, on_site
from kijun.readers.reference import OUTLINE_FILES, read_outlines, read_stations
from kijun.readers.reference.areas import read_area_json
from kijun.readers.waters import read_waters
from kijun.vocabulary.notices import JMA_INDEX

AREA_JSON = "/bosai/common/const/area.json"
AMEDAS = "/bosai/amedas/const/amedastable.json"
OUTLINES = "/bosai/common/const/geojson/"
TIDES = f"/bosai/tidelevel/const/{TIDE_FILE}"
WIKIDATA = "https://query.wikidata.org/sparql"

# P429 is the six-digit local government code, and P576 the date that something was dissolved.
WIKIDATA_QUERY = """PREFIX wdt: <http://www.wikidata.org/prop/direct/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
SELECT ?code ?item ?name WHERE {
?item wdt:P429 ?code .
FILTER NOT EXISTS { ?item wdt:P576 ?dissolved }
OPTIONAL { ?item rdfs:label ?name FILTER(LANG(?name) = "ja") }
}"""


@dataclass(frozen=True)
class Sources:
    """Every address that a fetch starts from. With no `wikidata` endpoint, no ids are fetched."""

    index: str
    area_json: str
    amedas: str
    wikidata: str | None


def sources_for(
    index: str, area_json: str | None = None, amedas: str | None = None, wikidata: str | None = None
) -> Sources:
    """Fills in the addresses that are not given, so that a fetch from a mirror contacts only the mirror."""
    return Sources(
        index,
        area_json or address(AREA_JSON, index),
        amedas or address(AMEDAS, index),
        wikidata or (WIKIDATA if on_site(index, JMA_INDEX) else None),
    )


@dataclass(frozen=True)
class ReferenceFile:
    """A file to fetch. `prepare` checks the download and may rewrite it in place, or raises InputError."""

    name: str
    url: str
    prepare: Callable[[Path], object]
    accept: str = "application/json"
    is_query: bool = False


def reference_files(sources: Sources) -> list[ReferenceFile]:
    files = [
        ReferenceFile("area.json", sources.area_json, lambda path: read_area_json(path, {})),
        ReferenceFile("amedastable.json", sources.amedas, _check_stations),
    ]
    if endpoint := sources.wikidata:
        url = f"{endpoint}{'&' if '?' in endpoint else '?'}query={quote(WIKIDATA_QUERY, safe='')}"
        files.append(
            ReferenceFile("wikidata.csv", url, _results_to_csv, "application/sparql-results+json", True)
        )
    return files


def optional_files(sources: Sources) -> dict[str, list[ReferenceFile]]:
    """The files that a build can do without, under the warning to give if they cannot be fetched."""
    return {
        "maps will lack outlines": [
            ReferenceFile(name, address(OUTLINES + name, sources.index), read_outlines)
            for name in OUTLINE_FILES
        ],
        "no tide levels will be shown": [
            ReferenceFile(TIDE_FILE, address(TIDES, sources.index), read_waters)
        ],
    }


def _check_stations(path: Path) -> None:
    if not read_stations(path):
        raise InputError(str(path), "lists no station")


def _results_to_csv(path: Path) -> None:
    """Rewrites SPARQL results as wikidata.csv.

    They are asked for as JSON because Wikidata cuts its answer off when a query times out. JSON that is
    cut off does not parse, whereas CSV would look complete.
    """
    rows = set()
    try:
        for found in json.loads(path.read_bytes())["results"]["bindings"]:
            code, item = found["code"]["value"], found["item"]["value"].rpartition("/")[2]
            name = found.get("name", {}).get("value", "")
            if re.fullmatch("[0-9]{6}", code) and re.fullmatch("Q[0-9]+", item):
                rows.add((code, item, name if name.isprintable() and name[:1].isalpha() else ""))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(str(path), "the answer is cut off, or is not SPARQL results in JSON") from None
    if not rows:
        raise InputError(str(path), "the answer has no local government code")
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([("code", "wikidata", "name"), *sorted(rows)])
