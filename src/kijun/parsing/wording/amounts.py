"""Numbers, their units and their comparators."""

import re
from decimal import Decimal

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, Threshold
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.spelling import COMPARATORS, UNITS
from kijun.parsing.wording.syntax import Phrase

_AMOUNT = re.compile(r"(秒速|毎秒)?([-+△▲]|氷点下|零下|マイナス)?([0-9,.]+)(.*)")
_BELOW_ZERO = ("氷点下", "零下")
# How far each temperature has risen since the day before.
RISES = {
    "temperature": "warming-rate",
    "warming-rate": "warming-rate",
    **{name: f"{name}-rise" for name in ("min-temperature", "max-temperature", "mean-temperature")},
}
# Only the units that a writer does use for the quantity: snowfall in mm is a slip, not a small snowfall.
_FACTORS = {
    ("visibility", "km"): Decimal(1000),
    **{(rise, "℃/日"): Decimal(1) for rise in RISES.values()},
    ("snow-depth", "m"): Decimal(100),
    ("tide-level", "cm"): Decimal("0.01"),
}
_KANJI_DIGITS = str.maketrans("一二三四五", "12345")


def _decimal(digits: str) -> Decimal:
    if re.match("0[0-9]", digits) or len(digits) > 7 or re.search(r"\.[0-9]{3}", digits):
        raise NotUnderstood(f"「{digits}」 is not a well-formed number")
    return Decimal(digits.replace(",", ""))


def count(word: str) -> int:
    """The whole number, above zero, in a word such as 12時間 or 丸一日."""
    found = re.search("-?[0-9.]+", word.translate(_KANJI_DIGITS))
    if not found or not found[0].isdigit() or not _decimal(found[0]):
        raise NotUnderstood(f"「{word}」 is not a count")
    return int(found[0])


def _amount(word: str) -> tuple[Decimal, str]:
    found = _AMOUNT.fullmatch(word)
    assert found, "the grammar lets nothing else be an amount"
    per_second, sign, digits, unit = found.groups()
    symbol = UNITS.get(unit, "")
    if per_second:
        symbol = "m/s" if symbol in ("m", "m/s") else per_second + unit
    return _decimal(digits) * (1 if sign in (None, "+") else -1) + 0, symbol


def unit_of(value: Phrase) -> str:
    """The symbol of the unit that a value is written in."""
    return _amount(value.words("AMOUNT")[-1].text)[1]


def _numbers(value: Phrase, quantity: str) -> list[Decimal]:
    known = vocabulary.quantities()[quantity]
    numbers = []
    for word in value.words("NUMBER", "AMOUNT"):
        number, symbol = _amount(word.text)
        symbol = symbol or unit_of(value)
        factor = 1 if symbol == known.symbol else _FACTORS.get((quantity, symbol))
        if factor is None:
            raise NotUnderstood(f"the unit of 「{word.text}」 does not fit {known.label['ja']}")
        number *= factor
        if (number < 0 and known.symbol != "℃") or (number > 100 and known.symbol == "%"):
            raise NotUnderstood(f"{known.label['ja']} cannot be 「{word.text}」")
        if "+" in word.text and known.symbol != "℃":
            raise NotUnderstood(f"「{word.text}」 may be an addition to another value")
        if known.symbol in ("cm", "mm", "%") and factor == 1 and "." in word.text:
            raise NotUnderstood(f"「{word.text}」 may be the numeral of a list and a value")
        numbers.append(number)
    return numbers


def is_rise(quantity: str) -> bool:
    return quantity in RISES.values()


def stated(value: Phrase) -> Comparator | None:
    return COMPARATORS.get(value.text("COMPARATOR"))


def _signed(value: Phrase, numbers: list[Decimal]) -> list[Decimal]:
    """氷点下 covers both numbers of 氷点下4~6℃以下. Elsewhere its reach, or 以上 after it, is unclear."""
    first, *others = value.words("NUMBER", "AMOUNT")
    if first.text.startswith(_BELOW_ZERO) and stated(value) in (Comparator.AT_LEAST, Comparator.ABOVE):
        raise NotUnderstood(f"「{value}」 may mean warmer or colder")
    if others and re.match("[0-9]", others[0].text) and numbers[1]:
        if first.type == "NUMBER" and first.text[0] in "氷マ" and stated(value) and -numbers[0] < numbers[1]:
            return [numbers[0], -numbers[1]]
        may_cover = first.text[0] == "マ" and (first.type == "NUMBER" or numbers[1] < -numbers[0])
        if first.text.startswith(_BELOW_ZERO) or may_cover:
            raise NotUnderstood(f"it is unclear whether both numbers of 「{value}」 are below zero")
    return numbers


def limits(
    value: Phrase, quantity: str, row: Row, *, from_normal: bool = False, shared: Comparator | None = None
) -> list[Threshold]:
    """What a value says of a quantity: one threshold, or the two ends of a range.

    `shared` is the comparator of a later value, where a rule says that it is this one's too.
    """
    numbers = _signed(value, _numbers(value, quantity))
    comparator = stated(value) or shared
    implied = vocabulary.quantities()[quantity].implied.get(row.phenomenon)
    rough = bool(value.text("ROUGHLY"))
    has_risen = is_rise(quantity) and value.text("HIGHER") and comparator == Comparator.AT_LEAST
    if from_normal != bool(value.text("LOWER", "HIGHER")) and not has_risen:
        raise NotUnderstood(f"「{value}」 needs both 平年より and 低い or 高い, or neither")
    if from_normal:
        quantity += "-anomaly"
        if quantity not in vocabulary.quantities() or comparator != Comparator.AT_LEAST or min(numbers) <= 0:
            raise NotUnderstood(f"「{value}」 is not a clear departure from normal")
        if value.text("LOWER"):
            comparator, numbers = Comparator.AT_MOST, [-number for number in numbers]

    first, last = numbers[0], numbers[-1]
    is_ceiling = comparator in (Comparator.AT_MOST, Comparator.BELOW)
    # Where lower is worse, 「3~4℃以下」 may be a vague ceiling. Elsewhere a rising pair is a range.
    lower_is_worse = implied == Comparator.AT_MOST or row.is_cold
    near = comparator is None and rough and len(numbers) == 1
    is_mild = quantity == "temperature" or (quantity == "mean-temperature" and row.is_accretion)
    is_band = comparator is None and is_mild and (near or first < last)
    if is_band or (is_ceiling and first < last and not lower_is_worse):
        return [
            Threshold(quantity, Comparator.AT_LEAST, first, approximate=rough, near=near),
            Threshold(quantity, comparator or Comparator.AT_MOST, last, approximate=rough, near=near),
        ]
    if comparator is None and len(numbers) == 1:
        comparator = implied
    if comparator is None:
        raise NotUnderstood(f"「{value}」 does not say whether it is a lower or an upper limit")
    if len(numbers) == 1:
        return [Threshold(quantity, comparator, first, approximate=rough)]
    # A vague limit starts from its easier end, as 4~5℃以上低い does.
    is_vague = last < first if is_ceiling else first < last
    if not is_vague or first * last < 0 or (row.is_accretion and quantity == "temperature"):
        raise NotUnderstood(f"「{value}」 is not a clear range")
    return [Threshold(quantity, comparator, first, approximate=rough, vague_to=last)]
