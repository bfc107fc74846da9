"""The names that `check` takes, and which of them matter for one area."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import Literal

from kijun import folding, vocabulary
from kijun.errors import KijunError
from kijun.model.areas import Edition
from kijun.model.conditions import (
    AnnexReference,
    AnyOf,
    Condition,
    Persistence,
    Qualitative,
    Threshold,
    thresholds,
)
from kijun.model.grids import GRID_ANNEXES
from kijun.model.tables import Criterion, nodes_of
from kijun.prose import phrases
from kijun.prose.messages import message


@dataclass(frozen=True)
class ValueName:
    """A name that `check` takes. `label` is keyed by language, and `unit` is a symbol or empty."""

    name: str
    type: Literal["number", "yes-no", "text"]
    label: Mapping[str, str]
    unit: str = ""


def _labels(key: str, **values: object) -> dict[str, str]:
    return {tag: message(tag, f"checked.label.{key}", **values) for tag in phrases.LANGUAGES}


DAYS = ValueName("days", "number", _labels("days"))
HOURS = ValueName("hours", "number", _labels("hours"))
MESH = ValueName("mesh", "text", _labels("mesh"))
LAT = ValueName("lat", "number", _labels("lat"), "°")
LON = ValueName("lon", "number", _labels("lon"), "°")
RIVER = ValueName("river", "text", _labels("river"))


def folded(word: str) -> str:
    """A name without the differences that do not matter: width, case and outer spaces."""
    return folding.keyword(word)


def suggestion(word: str, known: Iterable[str]) -> list[str]:
    """The known words that are nearest to `word`."""
    words = list(dict.fromkeys(known))
    near = [other for other in words if word and word in other]
    return list(dict.fromkeys(near + difflib.get_close_matches(word, words, cutoff=0.5)))[:3]


def refusal(key: str, near: Sequence[str] = (), **values: object) -> KijunError:
    """An error in both languages. A Japanese one calls the names among its values by their labels."""

    def words(language: str) -> str:
        hint = message(language, "checked.near", words=message(language, "checked.or").join(near))
        named = values.keys() & {"name", "one", "other"} if language == "ja" else ()
        own = {each: label(str(values[each]), language) for each in named}
        return message(language, f"checked.error.{key}", **{**values, **own}, hint=hint * bool(near))

    return KijunError.worded(words)


def label(name: str, language: str) -> str:
    """What people call a name. JMA's own words are their own label."""
    if quantity := vocabulary.quantities().get(without_window(name)):
        return phrases.quantity_name(quantity.notation, window_of(name), language)
    concepts = (
        *vocabulary.clauses().values(),
        *vocabulary.season_names().values(),
        *vocabulary.zone_classes().values(),
    )
    labels = {each.notation: each.label for each in concepts}
    labels |= {each.name: each.label for each in (DAYS, HOURS, MESH, LAT, LON, RIVER)}
    labels |= {own: _vague_length(word).label for word, own in phrases.VAGUE_LENGTHS.items()}
    return labels[name][language] if name in labels else name


@lru_cache(maxsize=1024)
def family(name: str) -> str:
    """What measures that are easily taken for each other share: every wind speed, or snow fallen or lying."""
    bare = re.sub("^(?:(?:previous-day|daily|min|max|mean|effective)-)+|-anomaly$", "", without_window(name))
    return "snow" if bare in ("snowfall", "snow-depth") else bare


def value_name(quantity: str, window_hours: int | None) -> str:
    return quantity if window_hours is None else f"{quantity}-{window_hours}h"


def without_window(name: str) -> str:
    return re.sub("-[0-9]+h$", "", name)


def window_of(name: str) -> int | None:
    found = re.search("-([0-9]+)h$", name)
    return int(found[1]) if found else None


def length_name(length: Persistence) -> str:
    if length.days is not None:
        return DAYS.name
    if length.hours is not None:
        return HOURS.name
    return phrases.VAGUE_LENGTHS.get(length.vague_word, length.vague_word)


def exception_words(general: Threshold, exception: Threshold) -> tuple[str, tuple[str, ...]]:
    """The zone and the stations that set an exception apart. Either is empty where it is the general one."""
    zone = exception.zone if exception.zone != general.zone else ""
    return zone, exception.stations if exception.stations != general.stations else ()


def rival_stations(operands: Sequence[Condition]) -> list[frozenset[str]]:
    """For each operand, its stations if another sets the same quantity at other stations, or else none.

    In 「銚子で-3℃以下、千葉で-5℃以下」 one name stands for two measurements, and a value is only one of them.
    """
    measured: dict[tuple[int, str, str], set[str]] = {}
    for index, operand in enumerate(operands):
        for limit in thresholds(operand):
            if limit.stations:
                key = (index, value_name(limit.quantity, limit.window_hours), limit.zone)
                measured.setdefault(key, set()).update(limit.stations)
    found = [frozenset[str]() for _ in operands]
    for ((one, name, zone), own), ((other, other_name, other_zone), theirs) in permutations(
        measured.items(), 2
    ):
        # Only a zone or season on both sides keeps two thresholds apart.
        scopes = ((zone, other_zone), (operands[one].seasons, operands[other].seasons))
        if (
            one != other
            and name == other_name
            and own != theirs
            and not any(a and b and a != b for a, b in scopes)
        ):
            found[one] |= own
    return found


def special_places(node: Condition) -> list[str]:
    """The zones and stations that have a threshold of their own, as an exception or as an alternative."""
    if isinstance(node, AnyOf):
        rivals = rival_stations(node.operands)
        return list(dict.fromkeys(word for stations in rivals for word in sorted(stations)))
    if not isinstance(node, Threshold):
        return []
    pairs = (exception_words(node, exception) for exception in node.exceptions)
    return [word for zone, stations in pairs for word in (zone, *stations) if word]


def stations_in(criteria: Iterable[Criterion]) -> list[str]:
    """Every station that a threshold of these criteria names. Each is a yes-or-no name."""
    limits = (node for node in nodes_of(criteria) if isinstance(node, Threshold))
    return list(dict.fromkeys(station for limit in limits for station in limit.stations))


def inputs(edition: Edition) -> tuple[ValueName, ...]:
    """The names that an area's criteria use: numbers, then yes-or-no statements, then the place of a cell."""
    return inputs_of(edition.table.criteria)


def inputs_of(criteria: Iterable[Criterion]) -> tuple[ValueName, ...]:
    found = {entry.name: entry for node in nodes_of(criteria) for entry in _inputs(node)}
    place = [found.pop(entry.name) for entry in (MESH, LAT, LON, RIVER) if entry.name in found]
    return (*sorted(found.values(), key=lambda entry: entry.type), *place)


def _quantity(quantity: str, window_hours: int | None) -> ValueName:
    label = {tag: phrases.quantity_name(quantity, window_hours, tag) for tag in phrases.LANGUAGES}
    return ValueName(
        value_name(quantity, window_hours), "number", label, vocabulary.quantities()[quantity].symbol
    )


def _statement(word: str, concepts: Mapping[str, vocabulary.Concept]) -> ValueName:
    if concept := concepts.get(word):
        return ValueName(concept.notation, "yes-no", concept.label)
    return ValueName(word, "yes-no", dict.fromkeys(phrases.LANGUAGES, word))


def _inputs(node: Condition) -> Iterator[ValueName]:
    if isinstance(node, Threshold):
        yield _quantity(node.quantity, node.window_hours)
    elif isinstance(node, Qualitative):
        yield _statement(node.phrase, vocabulary.clauses())
    elif isinstance(node, AnnexReference) and node.annex in GRID_ANNEXES:
        yield from (_quantity(quantity, phrases.annex_window(quantity)) for quantity in node.quantities)
        yield from (MESH, LAT, LON)
        if "runoff-index" in node.quantities:
            yield RIVER
    for word in special_places(node):
        yield ValueName(word, "yes-no", _labels("from-place", place=word))
    yield from (_statement(part.name, vocabulary.season_names()) for part in node.seasons if part.name)
    if length := node.persistence:
        counted = {DAYS.name: DAYS, HOURS.name: HOURS}.get(length_name(length))
        yield counted or _vague_length(length.vague_word)


def _vague_length(word: str) -> ValueName:
    name = length_name(Persistence(vague_word=word))
    spelt = {"en": name.replace("-", " "), "ja": word}
    return ValueName(name, "yes-no", {tag: _labels("lasts", length=spelt[tag])[tag] for tag in spelt})
