"""Small facts about quantities and conditions that several stages of the parser ask for."""

import re

from kijun import vocabulary
from kijun.model.conditions import Condition, KindReference, Qualitative, Threshold, thresholds

LYING_SNOW = "積雪がある"

# For each temperature, the quantity that says how far it has risen since the day before.
RISES = {
    "temperature": "warming-rate",
    "warming-rate": "warming-rate",
    "min-temperature": "min-temperature-rise",
    "max-temperature": "max-temperature-rise",
    "mean-temperature": "mean-temperature-rise",
}


def is_rise(quantity: str) -> bool:
    return quantity in RISES.values()


def unit(limit: Threshold) -> str:
    return vocabulary.quantities()[limit.quantity].symbol


def quantities(node: Condition) -> set[str]:
    """The notations of the quantities that a condition has values of."""
    return {limit.quantity for limit in thresholds(node)}


def is_premise(node: Condition) -> bool:
    """Whether a condition is the state in which others are judged: lying snow, or another
    warning's criteria.
    """
    is_lying = isinstance(node, Qualitative) and node.phrase == LYING_SNOW
    return is_lying or isinstance(node, KindReference) or quantities(node) == {"snow-depth"}


def is_judgement(node: Condition) -> bool:
    """Whether a condition is a clause that could be a criterion by itself: 著しい着氷, or
    …被害が予想される.
    """
    return isinstance(node, Qualitative) and bool(re.search("著しい|(?<!視程障)害|おそれ|恐れ", node.phrase))
