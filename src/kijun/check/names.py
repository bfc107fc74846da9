"""The names that `check` takes values for, and which of them matter for one area.

A name is a quantity with its window (`snowfall-12h`), a yes-or-no statement (`winter`, or a station such as
`根室`), a duration (`days`), or part of the choice of a 1 km cell (`mesh`). `inputs` lists those that an
area's criteria use. The command line and the site's form are both made from that list.
"""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from kijun import folding, vocabulary
from kijun.errors import Bilingual
from kijun.logic.stations import rival_stations
from kijun.model.areas import Edition
from kijun.model.conditions import (
    AnnexReference,
    AnyOf,
    Condition,
    Persistence,
    Qualitative,
    Threshold,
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
    return {language: message(language, f"checked.label.{key}", **values) for language in phrases.LANGUAGES}


DAYS = ValueName("days", "number", _labels("days"))
HOURS = ValueName("hours", "number", _labels("hours"))
MESH = ValueName("mesh", "text", _labels("mesh"))
LAT = ValueName("lat", "number", _labels("lat"), "°")
LON = ValueName("lon", "number", _labels("lon"), "°")
RIVER = ValueName("river", "text", _labels("river"))


def folded(word: str) -> str:
    """Removes the differences that do not matter in a name: width, case and outer spaces."""
    return folding.keyword(word)


def suggestion(word: str, known: Iterable[str]) -> list[str]:
    """Returns up to three known words that contain `word` or look like it."""
    words = list(dict.fromkeys(known))
    near = [other for other in words if word and word in other]
    return list(dict.fromkeys(near + difflib.get_close_matches(word, words, cutoff=0.5)))[:3]


def why_refused(key: str, near: Sequence[str] = (), **values: object) -> Bilingual:
    """Words the message `checked.error.<key>` in both languages, for a KijunError.

    `near` are the words to suggest, if any. Names such as `snowfall-12h` are English, so the Japanese
    sentence uses their labels.
    """

    def words(language: str) -> str:
        shown = dict(values)
        if language == "ja":
            for field in values.keys() & {"name", "one", "other"}:
                shown[field] = label(str(values[field]), language)
        return message(language, f"checked.error.{key}", **shown, hint=did_you_mean(near, language))

    return Bilingual.of(words)


def did_you_mean(near: Sequence[str], language: str) -> str:
    """Returns the sentence that suggests these words, or an empty string if there are none."""
    if not near:
        return ""
    return message(language, "checked.near", words=message(language, "checked.or").join(near))


def label(name: str, language: str) -> str:
    """Returns what people call a name. A name that is JMA's own word, such as a station, is its own label."""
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
    """Returns a word that is shared by measures which people easily confuse.

    >>> family("min-temperature"), family("snowfall-12h"), family("snow-depth")
    ('temperature', 'snow', 'snow')
    """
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
    """Returns the name by which a user states a duration: `days`, `hours`, or a yes-or-no name for 数日."""
    if length.days is not None:
        return DAYS.name
    if length.hours is not None:
        return HOURS.name
    return phrases.VAGUE_LENGTHS.get(length.vague_word, length.vague_word)


def exception_words(general: Threshold, exception: Threshold) -> tuple[str, tuple[str, ...]]:
    """Returns the zone and the stations that set an exception apart from its general threshold.

    Each is left empty if it is the same as the general threshold's.
    """
    zone = exception.zone if exception.zone != general.zone else ""
    return zone, exception.stations if exception.stations != general.stations else ()


def special_places(node: Condition) -> list[str]:
    """Returns the zones and stations with a threshold of their own, as an exception or an alternative."""
    if isinstance(node, AnyOf):
        rivals = rival_stations(node.operands)
        return list(dict.fromkeys(word for stations in rivals for word in sorted(stations)))
    if not isinstance(node, Threshold):
        return []
    pairs = (exception_words(node, exception) for exception in node.exceptions)
    return [word for zone, stations in pairs for word in (zone, *stations) if word]


def stations_in(criteria: Iterable[Criterion]) -> list[str]:
    """Returns every station that these criteria name. A user can answer yes or no to each."""
    limits = (node for node in nodes_of(criteria) if isinstance(node, Threshold))
    return list(dict.fromkeys(station for limit in limits for station in limit.stations))


def inputs(edition: Edition) -> tuple[ValueName, ...]:
    """Returns the names that an area's criteria use: numbers, statements, then those that choose a cell."""
    return inputs_of(edition.table.criteria)


def inputs_of(criteria: Iterable[Criterion]) -> tuple[ValueName, ...]:
    found = {entry.name: entry for node in nodes_of(criteria) for entry in _inputs(node)}
    place = [found.pop(entry.name) for entry in (MESH, LAT, LON, RIVER) if entry.name in found]
    return (*sorted(found.values(), key=lambda entry: entry.type), *place)


def _quantity(quantity: str, window_hours: int | None) -> ValueName:
    label = {
        language: phrases.quantity_name(quantity, window_hours, language) for language in phrases.LANGUAGES
    }
    return ValueName(
        value_name(quantity, window_hours), "number", label, vocabulary.quantities()[quantity].symbol
    )


def _statement(word: str, concepts: Mapping[str, vocabulary.Concept]) -> ValueName:
    if concept := concepts.get(word):
        return ValueName(concept.notation, "yes-no", concept.label)
    return ValueName(word, "yes-no", dict.fromkeys(phrases.LANGUAGES, word))


def _inputs(node: Condition) -> Iterator[ValueName]:
    """Yields the names that one node needs, without those of the nodes below it."""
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
    """Makes the yes-or-no name for a duration that has no number, such as 数日."""
    name = length_name(Persistence(vague_word=word))
    spelt = {"en": name.replace("-", " "), "ja": word}
    return ValueName(
        name, "yes-no", {language: _labels("lasts", length=spelt[language])[language] for language in spelt}
    )
