"""Scopes a whole outline, and refuses what can only be seen to be doubtful in the finished tree."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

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
from kijun.parsing.wording.footnotes import PlacedNote
from kijun.parsing.wording.lowering import Covered, Scoped, Single, zone_of
from kijun.parsing.wording.outline import CellOutline, Modifier, RiversPhrase, StatementList
from kijun.parsing.wording.quantities import LYING_SNOW, quantities
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.scope.annexes import annex_quantities, basis_subject, river_reference
from kijun.parsing.wording.scope.arranging import with_every_connective
from kijun.parsing.wording.scope.covering import in_season, is_terrain
from kijun.parsing.wording.scope.notes import NoteBinder
from kijun.parsing.wording.scope.parts import Surroundings
from kijun.parsing.wording.scope.referee import Referee
from kijun.parsing.wording.scope.rules import ScopeRule, cold_is_of_today
from kijun.parsing.wording.scope.sections import Fallback, SectionReader
from kijun.parsing.wording.scope.terms import TermReader
from kijun.parsing.wording.tokens import Token
from kijun.vocabulary.zones import are_disjoint, is_remainder, lies_within, zone_parts


class ScopedCell(NamedTuple):
    """A cell's scoped outline, and the rules that it leaned on."""

    tree: Scoped
    rules: tuple[ScopeRule, ...]


def scope_cell(
    outline: CellOutline,
    tokens: Sequence[Token],
    notes: Sequence[PlacedNote],
    row: CellRow,
    fallback: Fallback | None = None,
) -> ScopedCell:
    """Decides the reach of every word in an outline that was parsed from `tokens`, or raises
    NotUnderstood.
    """
    referee = Referee(row)
    binder = NoteBinder(notes, tokens, referee)
    tree: Scoped
    if isinstance(outline, RiversPhrase):
        tree = Single(river_reference(outline, row))
    elif isinstance(outline, Modifier):
        tree = _frost(outline, row)
    else:
        terms = TermReader(referee, binder)
        statements = with_every_connective(outline.statements, row)
        tree = SectionReader(referee, terms, fallback).read(statements, Surroundings(end=tokens[-1].end))
        terms.check_comparators()
        tree = _with_closing_words(tree, outline)
    condition = tree.condition
    binder.check(condition)
    _check_basis(condition, row)
    _check_zones(condition)
    _check_snow(condition, row)
    if cold_is_of_today in referee.used:
        _check_one_value_of_today(condition)
    return ScopedCell(binder.with_general_notes(tree), tuple(referee.used))


def _frost(season: Modifier, row: CellRow) -> Scoped:
    """「4月以降の晩霜」 alone names the frost itself. 「晩霜期」 alone has lost its value."""
    if row.phenomenon != "frost" or not season.value.is_frost:
        raise NotUnderstood(f"The season {season} has no condition.")
    return Covered(season, Single(Qualitative("霜")))


def _with_closing_words(tree: Scoped, outline: StatementList) -> Scoped:
    if outline.period:
        nodes = list(walk(tree.condition))
        if any(node.seasons for node in nodes) or not (outline.is_warnings_own or len(nodes) == 1):
            raise NotUnderstood(
                f"Which conditions is the closing season {outline.period} for? Put it before "
                "them, as a heading."
            )
        tree = in_season(tree, outline.period)
    return Covered(outline.remark, tree) if outline.remark else tree


def _check_basis(condition: Condition, row: CellRow) -> None:
    subject, found = basis_subject(row.basis, row.language), quantities(condition)
    expected = {*annex_quantities(row.basis), *([subject.quantity] if subject else [])}
    if row.basis and found and not found & expected:
        raise NotUnderstood(f"The cell has no value of its row's heading 「{row.basis}」.")


def _check_zones(condition: Condition) -> None:
    """Refuses 「北部の平地 … 山地 …」, where 山地 may be the north's, and a その他 that may be
    the rest of anything.
    """
    zones = list(dict.fromkeys(filter(None, map(zone_of, walk(condition)))))
    for one, other in pairwise(part for zone in zones for part in zone_parts(zone)):
        has_district = "の" in one.removesuffix("の地域") or (re.match(".+部.", one) and not is_terrain(one))
        if has_district and not is_remainder(one) and (is_terrain(other) or other == "その他"):
            raise NotUnderstood(
                f"Is the start of 「{one}」 for 「{other}」 too? Write each zone out in full."
            )
    for zone in filter(is_remainder, zones):
        others = [other for other in zones if other != zone]
        if zone.startswith(("その他", "それ", "上記")):
            may_be_season = zone.endswith(("その他", "以外")) and any(
                node.seasons for node in walk(condition)
            )
            is_clear = bool(others) and not may_be_season
        else:
            is_clear = all(are_disjoint(zone, other) or lies_within(zone, other) for other in others)
        if not is_clear:
            raise NotUnderstood(f"What is 「{zone}」 the rest of? Name the zone or the season that it means.")


def _check_one_value_of_today(condition: Condition) -> None:
    """That a minimum must be today's follows only if no other value that is required with it can be."""
    for node in walk(condition):
        are_earlier = [limit.quantity in vocabulary.previous_days() for limit in thresholds(node)]
        if isinstance(node, AllOf) and any(are_earlier) and are_earlier.count(False) > 1:
            raise NotUnderstood(
                "Which values are the previous day's? Write 前日の or 当日の before each quantity."
            )


def _check_snow(condition: Condition, row: CellRow) -> None:
    """Wind alone is no snowstorm, nor is snow or mild air alone accretion.

    So one case's snow may be for all.
    """
    cases = condition.operands if isinstance(condition, AnyOf) else ()
    is_in_doubt = Qualitative(LYING_SNOW) in cases
    if row.phenomenon == "snowstorm":
        is_in_doubt |= any(map(_has_clause_in_some_cases, walk(condition)))
    if is_in_doubt:
        raise NotUnderstood("Which of the alternatives need snow? Repeat it in each one that does.")
    if row.is_accretion:
        needs = [set(map(_ingredient, leaves(case))) for case in cases]
        if {"snow", "air"} <= set().union(*needs) and ({"snow"} in needs or {"air"} in needs):
            raise NotUnderstood(
                "Which of the alternatives need both snow and mild air? Write each out in full."
            )


def _has_clause_in_some_cases(node: Condition) -> bool:
    if not isinstance(node, AnyOf):
        return False
    cases = [leaves(case) for case in node.operands if not isinstance(case, Unread)]
    return len({any(isinstance(leaf, Qualitative) for leaf in case) for case in cases}) > 1


def _ingredient(leaf: Condition) -> str:
    """What a leaf gives to accretion: "snow", mild and damp "air", or neither."""
    if isinstance(leaf, KindReference) or quantities(leaf) == {"snowfall"}:
        return "snow"
    return "air" if quantities(leaf) & {"temperature", "humidity"} else ""
