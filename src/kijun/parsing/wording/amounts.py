"""Numbers, their units and their comparators."""

import re
from decimal import Decimal

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, Threshold
from kijun.parsing.wording.spelling import COMPARATORS, UNITS
from kijun.parsing.wording.syntax import Phrase

_AMOUNT = re.compile(r"(秒速|毎秒)?([-+]|氷点下|マイナス)?([0-9、.]+)(.*)")
# Only the units that a writer does use for the quantity: snowfall in mm is a slip, not a small snowfall.
_FACTORS = {
    ("visibility", "km"): Decimal(1000),
    ("snow-depth", "m"): Decimal(100),
    ("tide-level", "cm"): Decimal("0.01"),
}
_KANJI_DIGITS = str.maketrans("一二三四五", "12345")


def _decimal(digits: str) -> Decimal:
    if re.match("0[0-9]", digits) or len(digits) > 7:
        raise NotUnderstood(f"「{digits}」 is not a well-formed number")
    return Decimal(digits.replace("、", ""))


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
        if number < 0 and known.symbol != "℃":
            raise NotUnderstood(f"{known.label['ja']} cannot be 「{word.text}」")
        if known.symbol in ("cm", "mm", "%") and factor == 1 and "." in word.text:
            raise NotUnderstood(f"「{word.text}」 may be the numeral of a list and a value")
        numbers.append(number)
    return numbers


def limits(value: Phrase, quantity: str, phenomenon: str, *, from_normal: bool = False) -> list[Threshold]:
    """What a value says of a quantity: one threshold, or the two ends of a range."""
    written = "".join(word.text for word in value.words())
    numbers = _numbers(value, quantity)
    comparator = COMPARATORS.get(value.text("COMPARATOR"))
    rough = bool(value.text("ROUGHLY"))
    if from_normal != bool(value.text("LOWER", "HIGHER")):
        raise NotUnderstood(f"「{written}」 needs both 平年より and 低い or 高い, or neither")
    if from_normal:
        quantity += "-anomaly"
        if quantity not in vocabulary.quantities() or comparator != Comparator.AT_LEAST or min(numbers) <= 0:
            raise NotUnderstood(f"「{written}」 is not a clear departure from normal")
        if value.text("LOWER"):
            comparator, numbers = Comparator.AT_MOST, [-number for number in numbers]

    if comparator is None and quantity == "temperature" and (rough or numbers[0] < numbers[-1]):
        near = False
        return [
            Threshold(quantity, Comparator.AT_LEAST, min(numbers), approximate=rough, near=near),
            Threshold(quantity, Comparator.AT_MOST, max(numbers), approximate=rough, near=near),
        ]
    if comparator is None and len(numbers) == 1:
        comparator = vocabulary.quantities()[quantity].implied.get(phenomenon)
    if comparator is None:
        raise NotUnderstood(f"「{written}」 does not say whether it is a lower or an upper limit")
    if len(set(numbers)) < len(numbers) or min(numbers) < 0 < max(numbers):
        raise NotUnderstood(f"「{written}」 is not a clear range")
    easier, *harder = sorted(numbers, reverse=comparator in (Comparator.AT_MOST, Comparator.BELOW))
    return [Threshold(quantity, comparator, easier, approximate=rough, vague_to=next(iter(harder), None))]
