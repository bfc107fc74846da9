"""Turns the NAME=VALUE pairs of a command, a call or a request into validated facts.

People type values in many ways: `１２ｍ/ｓ`, `氷点下5度`, `はい`. `read_given` accepts those that have one
clear meaning, and refuses the rest. It never converts a unit, and it refuses a value that cannot occur on
Earth, since that is more likely a slip than a fact. `replay` reads a file's cells by the same rules.
"""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from typing import TypeAlias

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.names import folded, why_refused
from kijun.errors import KijunError
from kijun.model import mesh
from kijun.model.areas import Edition
from kijun.model.conditions import canonical
from kijun.model.tables import nodes_of
from kijun.prose import phrases
from kijun.prose.messages import message

Value: TypeAlias = str | int | float | Decimal | bool

MAX_LENGTH = 200

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,2})?) ?(.*)")
# Dashes, the long-vowel mark that a Japanese keyboard gives for a minus, and the words for one.
_MINUS = re.compile("^(?:[-−‐‑‒–—―ー]|マイナス|氷点下|零下) ?")
_WINDOW = re.compile(r"(?P<word>.+)-(?P<hours>[1-9][0-9]{0,2})h")
_JAPANESE_WINDOW = re.compile(r"(?P<hours>[1-9][0-9]{0,2})時間(?P<word>.+)")
_ANSWERS = {"yes": True, "true": True, "はい": True, "no": False, "false": False, "いいえ": False}
# It cannot be both seasons of a pair at once.
OPPOSITE_SEASONS = (
    ("summer", "winter"),
    ("early-frost", "late-frost"),
    ("warm-season", "cold-season"),
    ("spring", "autumn"),
)

# How people write each unit after a number, once folded. Any other unit is refused, not converted.
_UNITS = {
    "m/s": ("m/s", "m∕s", "m/sec", "m/秒", "メートル毎秒", "メートル/秒", "メートル"),
    "m": ("m", "メートル"),
    "cm": ("cm", "センチ", "センチメートル"),
    "mm": ("mm", "ミリ", "ミリメートル"),
    "℃": ("°c", "c", "度", "度c", "°"),
    "%": ("%", "パーセント"),
    "hPa": ("hpa", "ヘクトパスカル"),
    "yr": ("yr", "year", "years", "年"),
    "days": ("d", "day", "days", "日", "日間"),
    "hours": ("h", "hour", "hours", "時間"),
    "lat": ("°", "度", "n", "°n"),
    "lon": ("°", "度", "e", "°e"),
}

# The lowest and highest value that is accepted, with room to spare. A name is looked up first, then its unit.
_POSSIBLE = {
    "days": (0, 366),
    "hours": (0, 8784),
    "warming-rate": (-100, 100),
    "lat": (-90, 90),
    "lon": (-180, 180),
    "tide-level": (-50, 50),
    "water-level": (-50, 50),
    "significant-wave-height": (0, 50),
    "m/s": (0, 150),
    "hPa": (800, 1100),
    "℃": (-100, 100),
    "%": (0, 100),
    "cm": (0, 5000),
    "mm": (0, 10_000),
}
_OTHERWISE = (0, 1_000_000)


@dataclass(frozen=True)
class Given:
    """What the user has stated, keyed by the names that `names.inputs` lists.

    `stated` has the words in which a reason quotes each value, such as `snowfall-12h=15`. `cell` is a mesh
    code, and `river` is a river's name or code. Both are empty if they were not given.
    """

    stated: Mapping[str, str]
    numbers: Mapping[str, Decimal]
    statements: Mapping[str, bool]
    place: zones.StatedPlace
    date: datetime.date | None
    cell: str
    river: str


def collect(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Turns pairs into the mapping that `check` takes. A repeated name is refused, not overwritten."""
    values: dict[str, str] = {}
    for name, value in pairs:
        if name in values:
            raise KijunError(why_refused("twice", name=name[:MAX_LENGTH]))
        values[name] = value
    return values


def read_given(
    edition: Edition,
    values: Mapping[str, Value],
    zone_words: Sequence[str],
    date: datetime.date | None,
    labels: str = "",
) -> Given:
    """Validates what the user gave. Raises KijunError for an unknown name or an impossible value.

    `labels` is a language or empty. With a language, reasons will call each value by its label in that
    language, and not by its name.
    """
    used, statement_spellings, special_places = _names(edition)
    stated: dict[str, str] = {}
    numbers: dict[str, Decimal] = {}
    statements: dict[str, bool] = {}
    places: dict[str, bool] = {}
    texts: dict[str, str] = {}
    for written, value in values.items():
        word = folded(written[:MAX_LENGTH])
        if name := number_name(word):
            numbers[name] = number(name, value)
        elif name := special_places.get(word, ""):
            places[name] = yes_or_no(name, value)
        elif name := statement_spellings.get(word, ""):
            statements[name] = yes_or_no(name, value)
        elif word in (names.MESH.name, names.RIVER.name):
            name = word
            texts[name] = _text(name, value)
        else:
            near = names.suggestion(word, used) or names.suggestion(
                word, [*_quantity_names(), *statement_spellings]
            )
            raise KijunError(
                why_refused(
                    "not-a-name",
                    near,
                    word=written[:MAX_LENGTH],
                    area=edition.area.name,
                    names=", ".join(used),
                )
            )
        if name in stated:
            raise KijunError(why_refused("twice", name=name))
        stated[name] = _quoted(name, numbers.get(name, statements.get(name, "")), labels)
    return Given(
        stated=stated,
        numbers=numbers,
        statements=with_opposite_seasons(statements),
        place=zones.read_place(edition, zone_words, places),
        date=date,
        cell=_cell(texts.get(names.MESH.name), numbers),
        river=texts.get(names.RIVER.name, ""),
    )


def _quoted(name: str, value: Decimal | bool | str, labels: str) -> str:
    """Returns the words in which a reason quotes one given value."""
    if isinstance(value, Decimal):
        quantity = names.without_window(name)
        with_unit = labels and quantity in vocabulary.quantities()
        value = phrases.amount(value, quantity, labels) if with_unit else canonical(value)
    elif isinstance(value, bool):
        value = message(labels or "en", "checked.said-yes" if value else "checked.said-no")
    if not labels:
        return f"{name}={value}"
    return message(labels, "checked.given", label=names.label(name, labels), value=value)


@lru_cache(maxsize=128)
def _names(edition: Edition) -> tuple[list[str], dict[str, str], dict[str, str]]:
    """Returns the names that a table uses, and two lookups from a folded spelling to a name.

    The first lookup is for yes-or-no statements, and the second for the zones and stations that a user can
    answer yes or no to.
    """
    used = names.inputs(edition)
    nodes = nodes_of(edition.table.criteria)
    special_places = {folded(word): word for node in nodes for word in names.special_places(node)}
    special_places |= {folded(word): word for word in names.stations_in(edition.table.criteria)}
    return [entry.name for entry in used], statement_names(used), special_places


@cache
def _quantity_names() -> dict[str, str]:
    quantities = vocabulary.quantities().values()
    return {word: each.notation for each in quantities for word in (each.notation, *each.spellings)}


def statement_names(used: Sequence[names.ValueName]) -> dict[str, str]:
    """Maps every folded spelling of a yes-or-no statement to its name: 冬期 and 冬季 to `winter`."""
    spellings = {
        word: each.notation
        for word, each in (*vocabulary.clauses().items(), *vocabulary.season_names().items())
    }
    spellings |= phrases.VAGUE_LENGTHS
    own = [entry.name for entry in used if entry.type == "yes-no"]
    spellings |= {name: name for name in (*spellings.values(), *own)}
    return {folded(word): name for word, name in spellings.items()}


def number_name(word: str) -> str:
    """Returns the name of the number that a folded word stands for, or an empty string.

    >>> number_name("snowfall-12h"), number_name("winter")
    ('snowfall-12h', '')
    """
    if word in (entry.name for entry in (names.DAYS, names.HOURS, names.LAT, names.LON)):
        return word
    window = _WINDOW.fullmatch(word) or _JAPANESE_WINDOW.fullmatch(word)
    quantity = _quantity_names().get(window["word"] if window else word)
    return names.value_name(quantity, int(window["hours"]) if window else None) if quantity else ""


def _text(name: str, value: Value) -> str:
    too_long = abs(value) >= 10**MAX_LENGTH if isinstance(value, int) else len(str(value)) > MAX_LENGTH
    if too_long:
        raise KijunError(why_refused("too-long", name=name, limit=MAX_LENGTH))
    if not (text := folded(str(value))):
        raise KijunError(why_refused("no-value", name=name))
    return text


def number(name: str, value: Value, scale: int = 1) -> Decimal:
    """Reads a number as people type it, with its own unit or with none. Raises KijunError.

    `scale` is for a file whose column is in a larger unit, such as 1000 for a visibility in kilometres. A
    unit after the number is then refused.
    """
    found = _NUMBER.fullmatch(_MINUS.sub("-", _text(name, value)))
    unit = unit_of(name)
    # Folding turns ² and ① into digits, which would make 2² twenty-two.
    odd_digit = any(each.isdigit() and not each.isdecimal() for each in str(value))
    if not found or odd_digit or (found[2] and (scale != 1 or not is_unit(name, found[2]))):
        raise KijunError(
            why_refused("number-in-unit" if unit else "number", name=name, unit=unit, value=str(value))
        )
    low, high = possible(name)
    if not low <= Decimal(found[1]) * scale <= high:
        raise KijunError(
            why_refused("impossible", name=name, value=found[1], low=low, high=f"{high} {unit}".rstrip())
        )
    return Decimal(found[1]) * scale if scale != 1 else Decimal(found[1])


def unit_of(name: str) -> str:
    quantity = vocabulary.quantities().get(names.without_window(name))
    return quantity.symbol if quantity else ""


def is_unit(name: str, word: str) -> bool:
    return word in (folded(unit_of(name)), *_UNITS.get(unit_of(name) or name, ()))


def possible(name: str) -> tuple[int, int]:
    """Returns the lowest and the highest value that is accepted for a name."""
    return _POSSIBLE.get(names.without_window(name)) or _POSSIBLE.get(unit_of(name), _OTHERWISE)


def yes_or_no(name: str, value: Value) -> bool:
    answer = _ANSWERS.get(_text(name, value))
    if answer is None:
        raise KijunError(why_refused("yes-or-no", name=name, value=str(value)))
    return answer


def with_opposite_seasons(statements: Mapping[str, bool]) -> dict[str, bool]:
    """Adds what the statements imply: if it is summer, it is not winter."""
    implied: dict[str, bool] = {}
    for pair in OPPOSITE_SEASONS:
        if all(statements.get(name) for name in pair):
            raise KijunError(why_refused("both-seasons", one=pair[0], other=pair[1]))
        if any(statements.get(name) for name in pair):
            implied |= dict.fromkeys(pair, False)
    return {**implied, **statements}


def _cell(code: str | None, numbers: Mapping[str, Decimal]) -> str:
    """Returns the chosen 1 km cell, from a mesh code or from `lat` and `lon`. Given both, they must agree."""
    lat, lon = numbers.get(names.LAT.name), numbers.get(names.LON.name)
    if lat is None and lon is None:
        if code is not None and not mesh.is_mesh_code(code):
            raise KijunError(why_refused("mesh", code=code))
        return code or ""
    if lat is None or lon is None:
        raise KijunError(why_refused("lat-lon"))
    try:
        found = mesh.mesh_code(lat, lon)
    except ValueError:
        raise KijunError(why_refused("outside-japan", lat=lat, lon=lon)) from None
    if code not in (None, found):
        raise KijunError(why_refused("other-cell", lat=lat, lon=lon, found=found, code=code))
    return found
