"""Compares one value with one threshold, and words what was found."""

import operator
from collections.abc import Mapping, Sequence
from decimal import Decimal

from kijun import vocabulary
from kijun.check import names
from kijun.logic.truth import Outcome, Truth, agreed
from kijun.model.conditions import Comparator, Threshold, canonical
from kijun.prose import phrases
from kijun.prose.phrases import say

# JMA does not say how near おおむね is. A value that misses such a threshold by no more than this is unknown.
ROUGH_DEGREES = Decimal(2)
ROUGH_SHARE = Decimal("0.2")

_OPERATORS = {
    Comparator.AT_LEAST: operator.ge,
    Comparator.AT_MOST: operator.le,
    Comparator.ABOVE: operator.gt,
    Comparator.BELOW: operator.lt,
}


def finding(
    truth: Truth, clause: str, evidence: Sequence[str], missing: Sequence[str], language: str
) -> Outcome:
    """An outcome whose one reason reads "yes: the clause [what was given]"."""
    word = {True: ("yes", "該当"), False: ("no", "非該当"), None: ("unknown", "不明")}[truth]
    reason = f"{say(language, *word)}: {clause}" + f" [{', '.join(evidence)}]" * bool(evidence)
    return Outcome(truth, (reason,), tuple(missing) if truth is None else ())


def compare(leaf: Threshold, numbers: Mapping[str, Decimal], language: str) -> Outcome:
    """A vague threshold decides only if the value is on the same side of all that it could mean."""
    name = names.value_name(leaf.quantity, leaf.window_hours)
    clause = phrases.threshold(leaf, language)
    value = numbers.get(name)
    if value is None:
        return finding(None, clause, [], [name], language)
    limits = [leaf.value] if leaf.vague_to is None else [leaf.value, leaf.vague_to]
    if leaf.approximate:
        degrees = vocabulary.quantities()[leaf.quantity].symbol == "℃"
        margin = ROUGH_DEGREES if degrees else abs(leaf.value) * ROUGH_SHARE
        floor = leaf.comparator in (Comparator.AT_LEAST, Comparator.ABOVE)
        limits.append(min(limits) - margin if floor else max(limits) + margin)
    truth = agreed(_OPERATORS[leaf.comparator](value, limit) for limit in limits)
    evidence = [f"{name}={canonical(value)}"]
    if truth is None:
        evidence.append(
            say(language, "too near a vague threshold to say", "幅のある基準値に近く判定できません")
        )
    return finding(truth, clause, evidence, [], language)
