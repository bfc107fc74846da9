"""Finds the class of a zone from the way its table uses it, where the word alone does not tell.

瀬戸内側 (the Seto side) may be land or water, but a table that gives it a wave height means water. There are
three rules, and a zone that fits none has no class, because a wrong class is worse than none.

- In the wave rows, a zone is sea.
- In other rows, a zone of the wave rows is sea if it stands beside 陸上, as it does for wind and fog.
- The only counterpart of the mountains is lowland, as 盆地 is beside 山地.

A class holds for one phenomenon. 日本海側 may be sea in a table's wave rows and land in its snow rows.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from kijun import vocabulary
from kijun.model.conditions import Qualitative, Threshold
from kijun.model.spelling import fold
from kijun.model.tables import Criterion, Status, nodes_of
from kijun.vocabulary.namespaces import KIJUN
from kijun.vocabulary.zones import MEASURED, is_remainder, zone_parts

# The notation of a class, by zone word. It has only the words whose class comes from their table.
TableClasses: TypeAlias = Mapping[str, str]

_WAVES = "high-waves"
# Words that speak against a rule. The lakes 霞ヶ浦 and 北浦 are not sea, whichever row has them.
_LAKE = re.compile("湖|[浦沼]$")
# An island's wave height is for the water around it, but its wind speed may be for its land.
_GROUND = re.compile("(?:[島岬]|島しょ部|島嶼部|本土)(?:周辺|付近|側)?$")
# 高原 beside 山地 is more high ground, and 沖合 beside it is water.
_NOT_LOW = re.compile("^山[頂麓地間岳]|[山岳](?:周辺|付近)|峠|丘陵|高[原地]|沖合|湾[内外]|島$|島.*部$")


def classes_in(kind: str, criteria: Sequence[Criterion]) -> TableClasses:
    """Returns the classes that a table gives to the zones of one kind's phenomenon.

    `criteria` are all the rows of the table.
    """
    phenomenon = vocabulary.kinds()[kind].phenomenon
    rows = _rows_for(phenomenon.notation, criteria)
    if phenomenon.notation == _WAVES:
        return dict.fromkeys(_waters(rows), "sea")
    unclassed = [word for word in _words(rows) if _is_open(word)]
    if not unclassed:
        return {}
    waters = _waters(_rows_for(_WAVES, criteria))
    # Snow and cold are matters of the land, so only there can a word of the wave rows mean lowland.
    is_about_land = KIJUN.Lowland in vocabulary.index().nodes(phenomenon.node, KIJUN.usualZone)
    found = {}
    for word in unclassed:
        if word in waters and not is_about_land:
            if _stands_beside_land(word, rows):
                found[word] = "sea"
        elif _is_counterpart_of_mountains(word, rows):
            found[word] = "lowland"
    return found


def classes_throughout(criteria: Sequence[Criterion]) -> TableClasses:
    """Returns the classes that hold in a whole table, and so also for the kinds that do not use the word.

    Every row that uses the word must give it the same class. The wave rows alone are not enough: their 北部
    is water, but someone who says 北部 may well be on the land in the north.
    """
    senses: dict[str, set[str]] = defaultdict(set)
    beyond_waves = set()
    for row in criteria:
        for word in _words([row]):
            if _is_open(word):
                senses[word].add(classes_in(row.kind, criteria).get(word, ""))
                if vocabulary.kinds()[row.kind].phenomenon.notation != _WAVES:
                    beyond_waves.add(word)
    return {word: min(senses[word]) for word in beyond_waves if senses[word] in ({"sea"}, {"lowland"})}


def spelled_out(zone: str, classes: TableClasses) -> str:
    """Returns a word for a zone that shows its class, so that `vocabulary.zones` can reason about it.

    A sea is one part of the table's waters. The only counterpart of the mountains is all of its lowland.

    >>> spelled_out("瀬戸内側", {"瀬戸内側": "sea"}), spelled_out("盆地", {"盆地": "lowland"})
    ('瀬戸内側の海上', '平地')
    """
    if not classes or classes.keys().isdisjoint(zone_parts(zone)):
        return zone
    words = []
    for part in zone_parts(zone):
        if part not in classes:
            words.append(part)
            continue
        label = vocabulary.zone_classes()[classes[part]].label["ja"]
        words.append(f"{part}の{label}" if classes[part] == "sea" else label)
    return "・".join(words)


def class_of(zone: str, classes: TableClasses) -> vocabulary.ZoneClass | None:
    """Returns a zone's class by its table's evidence, or else by its word."""
    return vocabulary.zone_class(spelled_out(zone, classes)) if zone else None


def zones_of(criterion: Criterion) -> list[str]:
    """Returns the zones that a row names, in its heading or in its cell, in reading order."""
    in_cell = (node.zone for node in nodes_of([criterion]) if isinstance(node, Threshold | Qualitative))
    return [zone for zone in dict.fromkeys([criterion.zone, *in_cell]) if zone]


def _rows_for(phenomenon: str, criteria: Sequence[Criterion]) -> list[Criterion]:
    kinds = vocabulary.kinds()
    return [row for row in criteria if kinds[row.kind].phenomenon.notation == phenomenon]


def _words(rows: Sequence[Criterion]) -> set[str]:
    return {part for row in rows for zone in zones_of(row) for part in zone_parts(zone)}


def _is_open(word: str) -> bool:
    """Whether a word leaves its class to the table. A remainder or a height already says what it covers."""
    is_defined = is_remainder(word) or MEASURED.search(fold(word)) or _LAKE.search(word)
    return not (vocabulary.zone_class(word) or is_defined)


def _waters(wave_rows: Sequence[Criterion]) -> set[str]:
    """Returns the words that wave rows show to be sea. There, 沿岸 is the water along the coast."""
    coast = vocabulary.zone_classes()["coast"].spellings
    written = [row for row in wave_rows if row.status is not Status.BLANK]
    return {word for word in _words(written) if _is_open(word) or word in coast}


def _kinds_using(word: str, rows: Sequence[Criterion]) -> list[list[Criterion]]:
    """Returns all the rows of each kind that names the word."""
    codes = {row.kind for row in rows if word in _words([row])}
    return [[row for row in rows if row.kind == code] for code in codes]


def _is_an_exception(word: str, rows: Sequence[Criterion]) -> bool:
    """Whether the word sets an exception apart, which makes it a part of another zone and not its rival."""
    thresholds = (node for node in nodes_of(rows) if isinstance(node, Threshold))
    return any(
        each.zone != general.zone and word in zone_parts(each.zone)
        for general in thresholds
        for each in general.exceptions
    )


def _stands_beside_land(word: str, rows: Sequence[Criterion]) -> bool:
    if _GROUND.search(word) or _is_an_exception(word, rows):
        return False
    land = vocabulary.zone_classes()["land"].label["ja"]
    return all(land in _words(kind_rows) for kind_rows in _kinds_using(word, rows))


def _is_counterpart_of_mountains(word: str, rows: Sequence[Criterion]) -> bool:
    """Whether the rows divide the area into this zone and the mountains, and surely into nothing else."""
    others = _words(rows) - {word}
    if _NOT_LOW.search(word) or not others.issubset(vocabulary.zone_classes()["upland"].spellings):
        return False
    if _is_an_exception(word, rows):
        return False
    for kind_rows in _kinds_using(word, rows):
        zones = {zone for row in kind_rows for zone in zones_of(row)}
        if len(zones) != 2 or word not in zones or _may_have_a_third_part(word, kind_rows):
            return False
    return True


def _may_have_a_third_part(word: str, rows: Sequence[Criterion]) -> bool:
    """Whether a row of no zone was not read, or has a value of no zone that rivals this zone's value."""
    if any(row.status is Status.TEXT_ONLY and not row.zone for row in rows):
        return True
    zones_by_quantity = defaultdict(set)
    for row in rows:
        for node in nodes_of([row]):
            if isinstance(node, Threshold):
                zones_by_quantity[node.quantity].add(node.zone or row.zone)
    return any({word, ""} <= zones for zones in zones_by_quantity.values())
