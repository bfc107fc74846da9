"""Names the columns that a join adds, and fills them for one place.

A place may be in any of several areas. It then gets a number only if all of them have that same number, so
the number is right wherever the place turns out to be. `kijun_caveat` accounts for every number left out.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.matching import MatchOutcome, PlaceMatch
from kijun.flat.headlines import GENERAL_NAMES
from kijun.join.thresholds import AreaThresholds, ThresholdLookup
from kijun.prose.messages import message

# The added cells of one row. An empty text is "", and an empty number is None.
AddedCells: TypeAlias = tuple[str | float | None, ...]

PLACE_COLUMNS = (
    "kijun_match",
    "kijun_area",
    "kijun_name",
    "kijun_candidates",
    "kijun_municipality",
    "kijun_level",
)
JOIN_COLUMNS = (*PLACE_COLUMNS, *GENERAL_NAMES, "kijun_caveat")
CHECK_COLUMNS = ("kijun_met", "kijun_unknown")

# A depth of snow and the hours in which it falls are one threshold, so they are given or left out together.
_HOURS = "_hours"
_THRESHOLDS = [name for name in GENERAL_NAMES if not name.endswith(_HOURS)]


def place_cells(
    place: PlaceMatch, gazetteer: Gazetteer, lookup: ThresholdLookup, language: str
) -> AddedCells:
    """The cells of `JOIN_COLUMNS` for a place."""
    area = place.area
    values: dict[str, float | None] = {}
    caveats = [place.reason]
    if can_be_judged(place, gazetteer):
        tables = [lookup.of(each) for each in place.candidates]
        for candidate, table in zip(place.candidates, tables, strict=True):
            prefix = f"{candidate.name}: " if len(tables) > 1 else ""
            caveats += (prefix + text for text in table.caveats)
        if all(table.as_of for table in tables):
            values, left_out = _agreed(tables, language)
            caveats += left_out
    elif place.candidates and not _has_every_candidate(place, gazetteer):
        caveats.append(message(language, "join.other-areas"))
    return (
        place.outcome.value,
        area.key if area else "",
        area.name if area else "",
        "" if area else " ".join(each.key for each in place.candidates),
        place.municipality,
        place.level,
        *(values.get(name) for name in GENERAL_NAMES),
        sentences(caveats),
    )


def can_be_judged(place: PlaceMatch, gazetteer: Gazetteer) -> bool:
    """Whether the dataset has a table for every area that the place may be in."""
    has_tables = bool(place.candidates) and all(map(gazetteer.has_table, place.candidates))
    return has_tables and _has_every_candidate(place, gazetteer)


def _has_every_candidate(place: PlaceMatch, gazetteer: Gazetteer) -> bool:
    """Whether the place must be in one of its candidates, and not in some area that could not be named."""
    if place.outcome is MatchOutcome.EXACT:
        return True
    if place.outcome is MatchOutcome.NONE:
        return False
    if place.municipality:
        return not gazetteer.by_code(place.municipality).is_incomplete
    # The municipality is in doubt. If only one is among the candidates, the other is not known.
    municipalities = {area.municipality for area in place.candidates}
    return gazetteer.is_national and len(municipalities) > 1


def sentences(texts: Iterable[str]) -> str:
    """Joins caveats into one line, leaving out repeats."""
    distinct = dict.fromkeys(" ".join(text.split()) for text in texts if text)
    return " ".join(text if text.endswith((".", "。", "?", "？")) else f"{text}." for text in distinct)


def _agreed(tables: Sequence[AreaThresholds], language: str) -> tuple[dict[str, float | None], list[str]]:
    """The numbers that all the tables share, and sentences that account for the others."""
    values: dict[str, float | None] = {}
    differing = []
    lacking: dict[str, list[str]] = {}
    for name in _THRESHOLDS:
        found = {(table.values[name], table.values.get(name + _HOURS)) for table in tables}
        if len(found) > 1:
            differing.append(name)
            continue
        values[name], values[name + _HOURS] = found.pop()
        for reason in dict.fromkeys(table.why_empty[name] for table in tables if name in table.why_empty):
            lacking.setdefault(reason, []).append(name)
    reasons = []
    if differing:
        reasons.append(message(language, "join.differ", names=", ".join(differing)))
    # Candidates may lack a number for different reasons, and then no reason is true of them all.
    for reason, names in lacking.items():
        text = message(language, f"join.empty.{reason}", names=", ".join(names))
        is_shared = all(table.why_empty.get(name) == reason for table in tables for name in names)
        reasons.append(text if is_shared else message(language, "join.in-some", reason=text))
    return values, reasons
