"""Turns a written value into thresholds of a given quantity: its unit, its sign and its comparator."""

from decimal import Decimal

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import Comparator, Threshold
from kijun.parsing.wording.lexicon import Amount, Sign
from kijun.parsing.wording.outline import WrittenValue
from kijun.parsing.wording.quantities import RISES, is_rise
from kijun.parsing.wording.row import CellRow

# The other units that a writer does use for a quantity. Snowfall in mm is a slip, and not a small snowfall.
_FACTORS = {
    ("visibility", "km"): Decimal(1000),
    ("snow-depth", "m"): Decimal(100),
    ("tide-level", "cm"): Decimal("0.01"),
    **{(rise, "℃/日"): Decimal(1) for rise in RISES.values()},
}
_CEILINGS = (Comparator.AT_MOST, Comparator.BELOW)


def limits_of(
    value: WrittenValue,
    quantity: str,
    row: CellRow,
    *,
    from_normal: bool = False,
    shared: Comparator | None = None,
) -> list[Threshold]:
    """What a value says of a quantity: one threshold, or two for the ends of a range.

    The value is `from_normal` if 平年より stands before it. `shared` is the comparator of a later
    value, where a rule says that it is this one's too.
    """
    numbers = _with_signs(value, [_number(each, value, quantity) for each in value.amounts])
    comparator = value.comparator or shared
    implied = vocabulary.quantities()[quantity].implied.get(row.phenomenon)
    has_risen = is_rise(quantity) and value.direction > 0 and comparator is Comparator.AT_LEAST
    if from_normal != bool(value.direction) and not has_risen:
        raise NotUnderstood(f"{value.span} needs both 平年より and 低い or 高い, or neither.")
    if from_normal:
        quantity += "-anomaly"
        if (
            quantity not in vocabulary.quantities()
            or comparator is not Comparator.AT_LEAST
            or min(numbers) <= 0
        ):
            raise NotUnderstood(
                f"{value.span} is not a clear departure from normal, such as 平年より5℃以上低い."
            )
        if value.direction < 0:
            comparator, numbers = Comparator.AT_MOST, [-number for number in numbers]

    first, last = numbers[0], numbers[-1]
    # Where lower is worse, 「3~4℃以下」 may be a vague ceiling. Elsewhere it is the range from 3 to 4.
    lower_is_worse = implied is Comparator.AT_MOST or row.is_cold
    is_near = comparator is None and value.is_rough and len(numbers) == 1
    takes_range = quantity == "temperature" or (quantity == "mean-temperature" and row.is_accretion)
    is_plain_range = comparator is None and takes_range and (is_near or first < last)
    if is_plain_range or (comparator in _CEILINGS and first < last and not lower_is_worse):
        return [
            Threshold(quantity, Comparator.AT_LEAST, first, approximate=value.is_rough, near=is_near),
            Threshold(
                quantity, comparator or Comparator.AT_MOST, last, approximate=value.is_rough, near=is_near
            ),
        ]
    if len(numbers) == 1:
        comparator = comparator or implied
    if comparator is None:
        raise NotUnderstood(f"Is {value.span} a lower or an upper limit? Add 以上 or 以下.")
    far_end = _far_end(value, numbers, comparator, quantity, row)
    return [Threshold(quantity, comparator, first, approximate=value.is_rough, vague_to=far_end)]


def _far_end(
    value: WrittenValue, numbers: list[Decimal], comparator: Comparator, quantity: str, row: CellRow
) -> Decimal | None:
    """The harder end of a vague limit. Such a limit starts from its easier end, as 4~5℃以上低い does."""
    if len(numbers) == 1:
        return None
    first, last = numbers
    gets_harder = last < first if comparator in _CEILINGS else first < last
    if not gets_harder or first * last < 0 or (row.is_accretion and quantity == "temperature"):
        raise NotUnderstood(f"{value.span} is not a clear range. Give each end its own 以上 or 以下.")
    return last


def _number(amount: Amount, value: WrittenValue, quantity: str) -> Decimal:
    """One amount of a value, in the quantity's own unit. The 3 of 3~5℃ has the unit of the 5."""
    known = vocabulary.quantities()[quantity]
    name, written_unit = known.label["ja"], amount.unit or value.amounts[-1].unit
    factor = Decimal(1) if written_unit == known.symbol else _FACTORS.get((quantity, written_unit))
    if factor is None:
        raise NotUnderstood(f"The unit of {value.span} does not fit {name}.")
    number = amount.number * factor
    if (number < 0 and known.symbol != "℃") or (number > 100 and known.symbol == "%"):
        raise NotUnderstood(f"{name} cannot be {value.span}.")
    if amount.sign is Sign.PLUS and known.symbol != "℃":
        raise NotUnderstood(f"{value.span} may be an addition to another value. Write the sum.")
    if (
        written_unit == known.symbol
        and known.symbol in ("cm", "mm", "%")
        and amount.number.as_tuple().exponent
    ):
        # JMA gives these in whole numbers, so 1.40cm is more likely item 1 with 40cm.
        raise NotUnderstood(
            f"{value.span} may be the numeral of a list and a value. Put a space between them."
        )
    return number


def _with_signs(value: WrittenValue, numbers: list[Decimal]) -> list[Decimal]:
    """氷点下 covers both numbers of 氷点下4~6℃以下.

    Elsewhere its reach is in doubt, and so is 以上 after it.
    """
    first, last = value.amounts[0], value.amounts[-1]
    is_below_freezing = first.sign is Sign.BELOW_FREEZING
    if is_below_freezing and value.comparator in (Comparator.AT_LEAST, Comparator.ABOVE):
        raise NotUnderstood(f"{value.span} may mean warmer or colder. Write the number with a minus sign.")
    if (
        first.sign not in (Sign.BELOW_FREEZING, Sign.MINUS_WORD)
        or last.sign is not Sign.NONE
        or not numbers[-1]
    ):
        return numbers
    if not first.unit and value.comparator and -numbers[0] < numbers[1]:
        return [numbers[0], -numbers[1]]
    if is_below_freezing or not first.unit or numbers[1] < -numbers[0]:
        raise NotUnderstood(
            f"Are both numbers of {value.span} below zero? Write a minus sign before each that is."
        )
    return numbers
