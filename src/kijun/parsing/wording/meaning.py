"""Turns one parse of a cell into a condition, and refuses it if the cell as a whole leaves a doubt."""

import re
from collections.abc import Callable, Mapping
from itertools import pairwise

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    KindReference,
    Qualitative,
    Unread,
    leaves,
    thresholds,
    walk,
)
from kijun.parsing.wording import references, times
from kijun.parsing.wording.entries import entries_of
from kijun.parsing.wording.measures import Scope, Terms, basis_subject, clause
from kijun.parsing.wording.notes import Notes
from kijun.parsing.wording.outline import Outline
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.sections import Section
from kijun.parsing.wording.spelling import Spelling
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.trees import during, is_terrain, quantities, remarked
from kijun.vocabulary.zones import are_disjoint, is_remainder, lies_within, zone_parts


def meaning(
    cell: Phrase,
    spelling: Spelling,
    row: Row,
    footnotes: Mapping[str, str],
    unread: Callable[[Section], Unread | None] = lambda _: None,
) -> Condition:
    notes = Notes(spelling, footnotes, row)
    if rivers := cell.phrase("rivers"):
        condition: Condition = references.rivers(rivers, row)
    elif frosts := cell.phrase("frosts"):
        condition = _frosts(frosts.phrases()[0], row)
    else:
        entries, terms = entries_of(cell, spelling, row), Terms(row, notes)
        condition = Outline(row, terms, unread).read(entries, Scope(len(spelling.text)))
        terms.finish()
    for period in cell.phrases("period"):
        # Only 発表期間 and the like are surely the whole warning's.
        is_whole = re.match("発表|実施|対象", period.text("_ISSUED_IN")) or len(list(walk(condition))) == 1
        if not is_whole or any(node.seasons for node in walk(condition)):
            raise unclear("which conditions the closing season is for")
        condition = during(condition, times.seasons(period.phrases()[0], roughly=bool(period.text("ABOUT"))))
    for remark in cell.phrases("remark"):
        condition = remarked(condition, remark.text("REMARK"))
    notes.finish(condition)
    _check_basis(condition, row)
    _check_zones(condition)
    _check_snow(condition, row)
    _check_today(condition, row)
    return notes.with_periods(notes.with_definitions(condition))


def _frosts(seasons: Phrase, row: Row) -> Condition:
    """「4月以降の晩霜」 alone names the frost itself. 「晩霜期」 alone has lost its value."""
    names = [season.text("SEASON") if season.phrases() else "" for season in seasons.phrases()]
    if row.phenomenon != "frost" or not names or not all(name.endswith("霜") for name in names):
        raise NotUnderstood("a season has no condition")
    return during(clause("霜"), times.seasons(seasons))


def _check_basis(condition: Condition, row: Row) -> None:
    basis, found = basis_subject(row.basis), quantities(condition)
    if (
        found
        and row.basis
        and not found & {*references.basis_quantities(row.basis), basis and basis.quantity}
    ):
        raise NotUnderstood(f"the cell has no value of its row's heading 「{row.basis}」")


def _check_zones(condition: Condition) -> None:
    zones = dict.fromkeys(filter(None, (getattr(node, "zone", "") for node in walk(condition))))
    for one, other in pairwise(part for zone in zones for part in zone_parts(zone)):
        has_start = "の" in one.removesuffix("の地域") or (re.match(".+部.", one) and not is_terrain(one))
        if has_start and not is_remainder(one) and (is_terrain(other) or other == "その他"):
            raise unclear(f"whether the start of 「{one}」 is for 「{other}」 too")
    has_seasons = any(node.seasons for node in walk(condition))
    for zone in filter(is_remainder, zones):
        others = zones.keys() - {zone}
        if zone.startswith(("その他", "それ", "上記")):
            # With no noun it may be the rest of the year.
            is_clear = bool(others) and not (has_seasons and zone.endswith(("その他", "以外")))
        else:
            is_clear = all(are_disjoint(zone, other) or lies_within(zone, other) for other in others)
        if not is_clear:
            raise unclear(f"what 「{zone}」 is the rest of")


def _check_today(condition: Condition, row: Row) -> None:
    """That a value must be today's is proved only if no other in its all-of can be."""
    for node in walk(condition) if Rule.COLD_OF_TODAY in row.proof.rules else ():
        days = [limit.quantity in vocabulary.previous_days() for limit in thresholds(node)]
        if isinstance(node, AllOf) and any(days) and days.count(False) > 1:
            raise unclear("which values are the previous day's")


def _part_of_accretion(leaf: Condition) -> str:
    quantity = getattr(leaf, "quantity", "")
    if isinstance(leaf, KindReference) or quantity == "snowfall":
        return "snow"
    return "air" if quantity in ("temperature", "humidity") else ""


def _check_snow(condition: Condition, row: Row) -> None:
    """Wind alone is no snowstorm, nor snow or mild air alone accretion. One alternative's may be for all."""
    alternatives = condition.operands if isinstance(condition, AnyOf) else ()
    if clause("積雪がある") in alternatives:
        raise unclear("which of the alternatives need snow")
    if row.is_accretion:
        parts = [set(map(_part_of_accretion, leaves(each))) for each in alternatives]
        if {"snow", "air"} <= set().union(*parts) and ({"snow"} in parts or {"air"} in parts):
            raise unclear("which of the alternatives need both snow and mild air")
    for node in walk(condition) if row.phenomenon == "snowstorm" else ():
        if isinstance(node, AnyOf):
            read = (leaves(each) for each in node.operands if not isinstance(each, Unread))
            if len({any(isinstance(leaf, Qualitative) for leaf in each) for each in read}) > 1:
                raise unclear("which of the alternatives need snow")
