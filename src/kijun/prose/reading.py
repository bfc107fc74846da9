"""Puts a whole condition into plain words, which Kijun calls its "reading".

`plain_reading` gives one line, for a terminal or a CSV. `outline` gives a tree, which a page shows as
nested lists. A reading is made from the condition and not from JMA's text,
so it shows what Kijun understood.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Comparator,
    Condition,
    Qualitative,
    Threshold,
    Unread,
)
from kijun.model.tables import Criterion
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses


@dataclass(frozen=True)
class ReadingLine:
    """A line of a reading. One with `items` introduces them: "all of", "any of" or "except that"."""

    text: str
    items: tuple["ReadingLine", ...] = ()


def plain_reading(condition: Condition, language: str) -> str:
    """The whole condition on one line, in "en" or "ja". Square brackets show what belongs together."""
    if isinstance(condition, AllOf | AnyOf):
        joint = message(language, f"reading.{type(condition).__name__}")
        text = joint.join(_operand(operand, language) for operand in _operands(condition))
        if condition.seasons or condition.persistence or condition.remark:
            text = _bracketed(text, language)
    else:
        text = _leaf(condition, language)
        if isinstance(condition, Threshold) and condition.exceptions:
            exceptions = [plain_reading(exception, language) for exception in condition.exceptions]
            instead = message(language, "reading.semicolon").join(exceptions)
            text += in_parentheses(message(language, "reading.instead", exceptions=instead), language)
    return _qualified(text, condition, language)


def criterion_reading(criterion: Criterion, language: str = "ja") -> str:
    """All that Kijun understood of a criterion, on one line, or "" if it has no condition.

    A threshold names its own zone. A reference to an annex or to another kind cannot, so there the row's
    zone is put in front.
    """
    if criterion.condition is None:
        return ""
    return _reading_in_zone(criterion.condition, criterion.zone, language)


# A national build asks for the reading of every cell, and most towns share theirs.
@lru_cache(maxsize=8192)
def _reading_in_zone(condition: Condition, zone: str, language: str) -> str:
    text = plain_reading(condition, language)
    if zone and zone not in text:
        return phrases.zone_name(zone, language) + message(language, "colon") + text
    return text


def outline(condition: Condition, language: str) -> ReadingLine:
    """The same reading as a tree, with one comparison or clause to a line."""
    if isinstance(condition, AllOf | AnyOf):
        head = message(language, f"reading.{type(condition).__name__}.head")
        items = tuple(outline(operand, language) for operand in _operands(condition))
        if len(items) == 1:
            return replace(items[0], text=_qualified(items[0].text, condition, language))
        return ReadingLine(_qualified(head, condition, language), items)
    text = _qualified(_leaf(condition, language), condition, language)
    if isinstance(condition, Threshold) and condition.exceptions:
        items = tuple(outline(exception, language) for exception in condition.exceptions)
        return ReadingLine(text + message(language, "reading.instead.head"), items)
    return ReadingLine(text)


def _operands(group: AllOf | AnyOf) -> list[Condition]:
    """Returns the operands as they are worded, without two kinds of repetition.

    A clause does not repeat the zone of a threshold that must hold with it. And the two thresholds that
    stand for 0℃付近 (at least 0, and at most 0) become one, which is worded as "near".
    """
    zones = {each.zone for each in group.operands if isinstance(each, Threshold) and isinstance(group, AllOf)}
    operands: list[Condition] = []
    for each in group.operands:
        if isinstance(each, Qualitative) and each.zone in zones:
            operands.append(replace(each, zone=""))
        elif isinstance(each, Threshold) and each.near:
            side = replace(each, comparator=Comparator.AT_LEAST)
            if side not in operands:
                operands.append(side)
        else:
            operands.append(each)
    return operands


def _leaf(leaf: Condition, language: str) -> str:
    if isinstance(leaf, Unread):
        return message(language, "reading.unread", text=" ".join(leaf.text.split()))
    if isinstance(leaf, Threshold):
        return phrases.threshold(leaf, language)
    if isinstance(leaf, AnnexReference):
        return phrases.annex_reference(leaf, language)
    if isinstance(leaf, Qualitative):
        return phrases.qualitative(leaf, language)
    assert not isinstance(leaf, AllOf | AnyOf)
    return phrases.kind_reference(leaf, language)


def _bracketed(text: str, language: str) -> str:
    return message(language, "reading.brackets", text=text)


def _operand(operand: Condition, language: str) -> str:
    text = plain_reading(operand, language)
    grouped = (
        (isinstance(operand, AllOf | AnyOf) and len(_operands(operand)) > 1)
        or operand.seasons
        or operand.persistence
    )
    return _bracketed(text, language) if grouped else text


def _qualified(text: str, node: Condition, language: str) -> str:
    """`text` with the seasons, persistence and remark of its node."""
    if node.persistence:
        text += message(language, "reading.lasting", length=phrases.persistence(node.persistence, language))
    if node.seasons:
        text = phrases.seasons(node.seasons, language) + message(language, "colon") + text
    if node.remark:
        text += in_parentheses(message(language, "reading.remark", remark=node.remark), language)
    return text
