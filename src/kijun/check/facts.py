"""Turns the NAME=VALUE pairs of a command, a call or a request into checked facts."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from kijun import vocabulary
from kijun.check import names, zones
from kijun.check.names import folded
from kijun.errors import KijunError
from kijun.model import mesh
from kijun.model.areas import Edition
from kijun.prose.phrases import VAGUE_LENGTHS

Value: TypeAlias = str | int | float | Decimal | bool

MAX_LENGTH = 200

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?")
_WINDOW = re.compile(r"(.+)-([1-9][0-9]{0,2})h")
_ANSWERS = {"yes": True, "true": True, "はい": True, "no": False, "false": False, "いいえ": False}
OPPOSITE_SEASONS = (("summer", "winter"), ("early-frost", "late-frost"))

# What can happen on Earth, with room to spare: by name, or else by unit.
_POSSIBLE = {
    "days": (0, 366),
    "hours": (0, 8784),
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
    """What the user has stated. `stated` holds the names as `inputs` spells them."""

    stated: tuple[str, ...]
    numbers: Mapping[str, Decimal]
    statements: Mapping[str, bool]
    place: zones.Place
    date: datetime.date | None
    cell: str
    river: str


def collect(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Pairs as the mapping that `check` takes. A repeated name is refused, not overwritten."""
    values: dict[str, str] = {}
    for name, value in pairs:
        if name in values:
            raise KijunError(f"{name[:MAX_LENGTH]!r} is given twice")
        values[name] = value
    return values


def read_given(
    edition: Edition, values: Mapping[str, Value], zone_words: Sequence[str], date: datetime.date | None
) -> Given:
    """Raises KijunError for a name that is not known, or a value that cannot be."""
    used = names.inputs(edition)
    statement_names = _statement_names(used)
    nodes = names.nodes(edition.table.criteria)
    special_places = {folded(word): word for node in nodes for word in names.special_places(node)}
    stated: list[str] = []
    numbers: dict[str, Decimal] = {}
    statements: dict[str, bool] = {}
    places: dict[str, bool] = {}
    texts: dict[str, str] = {}
    for written, value in values.items():
        word = folded(written[:MAX_LENGTH])
        if name := _number_name(word):
            numbers[name] = _number(name, value)
        elif name := special_places.get(word, ""):
            places[name] = _yes_or_no(name, value)
        elif name := statement_names.get(word, ""):
            statements[name] = _yes_or_no(name, value)
        elif word in (names.MESH.name, names.RIVER.name):
            name = word
            texts[name] = _text(name, value)
        else:
            own = [entry.name for entry in used]
            hint = names.suggestion(word, own) or names.suggestion(
                word, [*_quantity_names(), *statement_names]
            )
            raise KijunError(
                f"{written[:MAX_LENGTH]!r} is not a name that can be checked.{hint} "
                f"The criteria of {edition.area.name} use: {', '.join(own)}"
            )
        if name in stated:
            raise KijunError(f"{name!r} is given twice")
        stated.append(name)
    return Given(
        stated=tuple(stated),
        numbers=numbers,
        statements=_with_opposite_seasons(statements),
        place=zones.read_place(edition, zone_words, places),
        date=date,
        cell=_cell(texts.get(names.MESH.name), numbers),
        river=texts.get(names.RIVER.name, ""),
    )


def _quantity_names() -> dict[str, str]:
    quantities = vocabulary.quantities().values()
    return {word: each.notation for each in quantities for word in (each.notation, *each.spellings)}


def _statement_names(used: Sequence[names.Input]) -> dict[str, str]:
    """The name of each yes-or-no statement, by every way of writing it."""
    spellings = {
        word: each.notation
        for word, each in (*vocabulary.clauses().items(), *vocabulary.season_names().items())
    }
    spellings |= VAGUE_LENGTHS
    own = [entry.name for entry in used if entry.type == "yes-no"]
    spellings |= {name: name for name in (*spellings.values(), *own)}
    return {folded(word): name for word, name in spellings.items()}


def _number_name(word: str) -> str:
    if word in (entry.name for entry in (names.DAYS, names.HOURS, names.LAT, names.LON)):
        return word
    window = _WINDOW.fullmatch(word)
    quantity = _quantity_names().get(window[1] if window else word)
    return names.value_name(quantity, int(window[2]) if window else None) if quantity else ""


def _text(name: str, value: Value) -> str:
    too_long = abs(value) >= 10**MAX_LENGTH if isinstance(value, int) else len(str(value)) > MAX_LENGTH
    if too_long:
        raise KijunError(f"the value of {name} is longer than {MAX_LENGTH} characters")
    if not (text := folded(str(value))):
        raise KijunError(f"{name} has no value")
    return text


def _number(name: str, value: Value) -> Decimal:
    text = _text(name, value).replace("−", "-")
    bare = names.without_window(name)
    quantity = vocabulary.quantities().get(bare)
    unit = quantity.symbol if quantity else ""
    # Folding turns ² and ① into digits, which would make 2² twenty-two.
    if not _NUMBER.fullmatch(text) or any(each.isnumeric() and not each.isdecimal() for each in str(value)):
        raise KijunError(f"{name} needs a plain number{f' (in {unit})' * bool(unit)}, not {str(value)!r}")
    low, high = _POSSIBLE.get(bare) or _POSSIBLE.get(unit, _OTHERWISE)
    if not low <= Decimal(text) <= high:
        raise KijunError(f"{name}={text} is not possible: it must be from {low} to {high} {unit}".rstrip())
    return Decimal(text)


def _yes_or_no(name: str, value: Value) -> bool:
    answer = _ANSWERS.get(_text(name, value))
    if answer is None:
        raise KijunError(f"{name} needs yes or no, not {str(value)!r}")
    return answer


def _with_opposite_seasons(statements: Mapping[str, bool]) -> dict[str, bool]:
    """To say that it is summer is to say that it is not winter."""
    implied: dict[str, bool] = {}
    for pair in OPPOSITE_SEASONS:
        if all(statements.get(name) for name in pair):
            raise KijunError(f"it cannot be both {pair[0]} and {pair[1]}")
        if any(statements.get(name) for name in pair):
            implied |= dict.fromkeys(pair, False)
    return {**implied, **statements}


def _cell(code: str | None, numbers: Mapping[str, Decimal]) -> str:
    lat, lon = numbers.get(names.LAT.name), numbers.get(names.LON.name)
    if lat is None and lon is None:
        if code is not None and not mesh.is_mesh_code(code):
            raise KijunError(
                f"mesh needs the eight-digit code of a 1 km cell, such as 51322348, not {code!r}"
            )
        return code or ""
    if lat is None or lon is None:
        raise KijunError("lat and lon go together: give both")
    try:
        found = mesh.mesh_code(lat, lon)
    except ValueError as error:
        raise KijunError(str(error)) from None
    if code not in (None, found):
        raise KijunError(f"lat={lat} lon={lon} is in the cell {found}, not in {code!r}")
    return found
