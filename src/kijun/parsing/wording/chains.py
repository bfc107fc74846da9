"""Decides how the terms of one statement combine: and, or, zone by zone, or as exceptions.

Japanese has no fixed precedence of and over or. Each rule here covers a case in which a reader has no
doubt, and whatever no rule covers is refused.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    KindReference,
    Qualitative,
    Threshold,
    leaves,
    thresholds,
    walk,
)
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.trees import all_of, any_of, in_zone, is_floor, map_leaves

# In these rows JMA sets conditions side by side, and means all of them.
_SIDE_BY_SIDE = ("dry-air", "snowstorm", "ice-accretion", "snow-accretion")


class Join(Enum):
    AND = auto()
    OR = auto()
    NONE = auto()  # A comma, a bullet, white space or nothing.


@dataclass(frozen=True)
class Link:
    """What stands before a term. `pause` is 0, or 1 with a comma, or 2 with a full stop."""

    join: Join = Join.NONE
    pause: int = 0
    words: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Term:
    """`leads` says that the term's zone or stations come first, and so may cover the terms after it.

    An `elliptic` term takes its quantity from the one before, and a `closed` one ends in 場合 or とき.
    """

    condition: Condition
    link: Link = Link()
    zone: str = ""
    stations: tuple[str, ...] = ()
    leads: bool = False
    elliptic: bool = False
    closed: bool = False
    is_premise: bool = False

    @property
    def has_site(self) -> bool:
        return bool(self.zone or self.stations)


def combine(terms: list[Term], row: Row) -> Condition:
    if len(terms) == 1:
        return terms[0].condition
    # Lying snow starts a statement about avalanches, so with no word before it, it starts another one.
    if row.phenomenon == "avalanche":
        starts = [index for index in _premises(terms) if index and not terms[index].link.words]
        is_whole = terms[0].is_premise or any(name == "snowfall" for name, _ in _subjects(terms[0]))
        if starts and is_whole and not terms[starts[0] - 1].is_premise:
            return any_of(combine(part, row) for part in _split(terms, starts[:1]))
    merged = terms[:1]
    for term in terms[1:]:
        both = _merge(merged, term)
        if not both or not (term.elliptic and term.has_site):
            _check_persistence(merged[-1], term)
        merged[-1:] = [replace(merged[-1], condition=both)] if both else [merged[-1], term]
    return _by_zone(_spread_stations(merged), row)


def share_snow(seasons: list[Condition], row: Row) -> Condition:
    """Seasons as alternatives. In 「4~9月 12m/s 10~3月 15m/s 雪を伴う」 the snow is for both."""
    *earlier, last = seasons
    if row.phenomenon == "snowstorm" and earlier and not any(map(_has_clause, earlier)):
        match last:
            case AllOf(operands=(Threshold() as wind, Qualitative(zone="") as snow)):
                return all_of([any_of([*earlier, replace(wind, seasons=last.seasons)]), snow])
    return any_of(seasons)


def check_snow(condition: Condition, row: Row) -> None:
    """Wind alone is no snowstorm, so 雪を伴う beside one alternative may be meant for the others too."""
    if row.phenomenon != "snowstorm":
        return
    for node in walk(condition):
        if isinstance(node, AnyOf) and len(set(map(_has_clause, node.operands))) > 1:
            raise NotUnderstood("it is unclear which of the alternatives need snow")


def _has_clause(condition: Condition) -> bool:
    return any(isinstance(leaf, Qualitative) for leaf in leaves(condition))


def is_premise(condition: Condition) -> bool:
    """Lying snow, or another warning's conditions: the state in which the rest of a statement is judged."""
    limits = thresholds(condition)
    return isinstance(condition, KindReference) or (
        bool(limits) and all(limit.quantity == "snow-depth" for limit in limits)
    )


def _premises(terms: list[Term]) -> list[int]:
    """Where a premise stands that has a condition joined to it."""
    pairs = enumerate(pairwise(terms))
    return [index for index, (term, after) in pairs if term.is_premise and after.link.join is Join.AND]


def _split(terms: list[Term], cuts: list[int]) -> list[list[Term]]:
    return [terms[start:end] for start, end in pairwise([0, *cuts, len(terms)])]


def _subjects(term: Term) -> set[tuple[str, int | None]]:
    return {(limit.quantity, limit.window_hours) for limit in thresholds(term.condition)}


def _check_persistence(before: Term, term: Term) -> None:
    """In 「AでBの日が続く」 A may have to last too. In 「-12℃以下、又は-9℃以下が続く」 that would be idle."""
    this, other = term.condition, before.condition
    if (
        not this.persistence
        or not thresholds(this)
        or other.persistence
        or before.is_premise
        or before.closed
    ):
        return
    if not (
        term.link.join is Join.OR
        and isinstance(this, Threshold)
        and isinstance(other, Threshold)
        and replace(other, value=this.value, persistence=this.persistence) == this
        and (other.value > this.value) == is_floor(this)
    ):
        raise NotUnderstood("it is unclear which of the conditions must last")


def _merge(earlier: list[Term], term: Term) -> Condition | None:
    """Two values of one quantity as a range, as a value for each site, or as a rule and its exception."""
    before = earlier[-1]
    if term.link.join is Join.AND or not _subjects(term) or _subjects(before) != _subjects(term):
        return None
    this, other = term.condition, before.condition
    if isinstance(this, Threshold) and isinstance(other, Threshold) and term.link.join is Join.NONE:
        is_general = not any(one.has_site for one in earlier)
        if term.has_site and is_general and this.comparator == other.comparator:
            if this.persistence or other.persistence:
                raise NotUnderstood("it is unclear which of the conditions must last")
            return with_exceptions(other, [this])
        if term.elliptic and not term.has_site and is_floor(this) != is_floor(other):
            return all_of([other, this])
    if (term.stations and before.stations) or (term.zone and before.zone and not before.leads):
        if any((limit.zone, limit.stations) == (term.zone, term.stations) for limit in thresholds(other)):
            return None
        # 「最低気温が甲府で16℃以下又は河口湖で12℃以下が続く」 has one subject, and so one verb.
        if term.elliptic and this.persistence and not any(leaf.persistence for leaf in leaves(other)):
            if before.closed:
                raise NotUnderstood("it is unclear which of the conditions must last")
            return replace(any_of([other, replace(this, persistence=None)]), persistence=this.persistence)
        return any_of([other, this])
    return None


def with_exceptions(limit: Threshold, exceptions: list[Threshold]) -> Threshold:
    every = (*limit.exceptions, *exceptions)
    sites = [(other.zone, other.stations) for other in (limit, *every)]
    if len(set(sites)) < len(sites) or any(other.exceptions for other in every):
        raise NotUnderstood("a zone or station has two values")
    return replace(limit, exceptions=every)


def _spread_stations(terms: list[Term]) -> list[Term]:
    """「甲府地方気象台で」 covers the like quantities after it. After 「…の」 that is in doubt."""

    def unit(limit: Threshold) -> str:
        return vocabulary.quantities()[limit.quantity].symbol

    def at(term: Term, names: tuple[str, ...]) -> Term:
        def change(leaf: Condition) -> Condition:
            return replace(leaf, stations=leaf.stations or names) if isinstance(leaf, Threshold) else leaf

        return replace(term, condition=map_leaves(term.condition, change))

    spread, source = [], None
    for term in terms:
        if term.stations:
            source = term
        elif source and (bare := [limit for limit in thresholds(term.condition) if not limit.stations]):
            alike = {unit(limit) == unit(thresholds(source.condition)[0]) for limit in bare}
            if source.leads and alike == {True} and not isinstance(source.condition, AnyOf):
                term = at(term, source.stations)
            elif source.leads or True in alike:
                raise NotUnderstood(f"it is unclear which values are measured at {source.stations[0]}")
        spread.append(term)
    return spread


def _by_zone(terms: list[Term], row: Row) -> Condition:
    """A zone that comes first covers the terms up to the next zone. Zones are alternatives."""
    starts = [index for index, term in enumerate(terms) if term.zone and term.leads]
    if not starts:
        return _within_first_zone(_connect(terms, row), terms[0].zone)
    opening, *groups = _split(terms, starts)
    zones = [group[0].zone for group in groups]
    if len(set(zones)) < len(zones) or any(group[0].link.join is Join.AND for group in groups[1:]):
        raise NotUnderstood(f"it is unclear how the zones {'、'.join(zones)} combine")

    general = {subject for term in opening for subject in _subjects(term)}
    if general & _subjects(groups[0][0]) and groups[0][0].link.join is not Join.OR:
        raise NotUnderstood(f"it is unclear whether the first value holds in {zones[0]} too")

    shared: list[Term] = []
    *earlier, last = groups
    if earlier and len(last) > min(map(len, earlier)):
        has_clause = [any(isinstance(term.condition, Qualitative) for term in group) for group in groups]
        if row.phenomenon == "snowstorm" and len(last) == 2 and has_clause[-1] and not any(has_clause[:-1]):
            shared = [last.pop()]
        elif not row.is_tabular:
            raise NotUnderstood(f"it is unclear whether the last condition is for {zones[-1]} alone")
    elif not (earlier or row.is_tabular or last[0].is_premise) and any(
        term.link.join is Join.OR and not term.elliptic for term in last[1:]
    ):
        raise NotUnderstood(f"it is unclear whether {zones[0]} covers both alternatives")
    each = any_of(in_zone(_connect(group, row), group[0].zone) for group in groups)
    return _connect([*opening, Term(each, groups[0][0].link), *shared], row)


def _within_first_zone(condition: Condition, zone: str) -> Condition:
    """In 「山沿いのA又はB」 the zone may be B's too."""
    if zone and isinstance(condition, AnyOf):
        for operand in condition.operands:
            if not any(getattr(leaf, "zone", "") for leaf in leaves(operand)):
                raise NotUnderstood(f"it is unclear whether {zone} covers both alternatives")
    return condition


def _connect(terms: list[Term], row: Row) -> Condition:
    # Warmth is what melts snow, so in 「気温AでBかC」 it covers both.
    is_warm = all(name.endswith("temperature") for name, _ in _subjects(terms[0])) and _subjects(terms[0])
    if (
        row.phenomenon == "snow-melting"
        and is_warm
        and [term.link.words for term in terms[1:]] == [{"DE"}, {"KA"}]
    ):
        return all_of([terms[0].condition, _group(terms[1:])])
    return _group([terms[0], *(_settle(terms, index, row) for index in range(1, len(terms)))])


def _settle(terms: list[Term], index: int, row: Row) -> Term:
    """The term, joined by and or by or even where JMA wrote neither."""
    before, term, later = terms[index - 1], terms[index], terms[index + 1 :]
    link = term.link
    if link.join is not Join.NONE:
        return term
    joins = {other.link.join for other in terms[1:]}
    side_by_side = row.phenomenon in _SIDE_BY_SIDE and not (link.pause and Join.OR in joins)
    side_by_side = side_by_side and not _may_be_another_case(before, term, row)
    # 「A、Bで、かつC」
    listed = link.pause == 1 and later and "BOTH" in later[-1].link.words and Join.OR not in joins
    if (side_by_side or listed) and not before.closed and link.pause < 2:
        return replace(term, link=replace(link, join=Join.AND))
    # A judgement that is a whole case, and then another case: 「・Aが予想される場合 ・Bの場合」.
    if before.closed and terms[-1].closed and "DOT" in link.words and not _subjects(before):
        return replace(term, link=replace(link, join=Join.OR, pause=2))
    raise NotUnderstood("two conditions stand side by side with neither かつ nor 又は between them")


def _may_be_another_case(before: Term, term: Term, row: Row) -> bool:
    """Two of a sort (12時間 and 24時間降雪), or a judgement that is whole by itself (…が予想される場合)."""
    if isinstance(before.condition, KindReference) and isinstance(term.condition, KindReference):
        return True
    if any(
        name == other and hours != theirs
        for name, hours in _subjects(before)
        for other, theirs in _subjects(term)
    ):
        return True
    judgement = isinstance(term.condition, Qualitative) and not term.condition.persistence
    return judgement and term.closed and row.phenomenon != "snowstorm"


def _group(terms: list[Term]) -> Condition:
    first, *rest = terms
    joins = {term.link.join for term in rest}
    if len(joins) < 2:
        return (any_of if Join.OR in joins else all_of)(term.condition for term in terms)

    longest = max(term.link.pause for term in rest)
    premises = _premises(terms)
    if premises[1:] and not premises[0] and all(terms[index].link.join is Join.OR for index in premises[1:]):
        return any_of(map(_group, _split(terms, premises[1:])))
    if (
        premises == [0]
        and longest < 2
        and not any(is_premise(leaf) for term in rest for leaf in leaves(term.condition))
    ):
        # New snow is a danger by itself too, so after a comma it may be an alternative to the whole.
        if longest > rest[0].link.pause and any(name == "snowfall" for name, _ in _subjects(rest[-1])):
            raise NotUnderstood("it is unclear whether the last alternative needs lying snow too")
        return all_of([first.condition, _group(rest)])
    # A bare か pairs its neighbours: 「AかつBかC」.
    if [term.link.words for term in rest] == [{"BOTH"}, {"KA"}]:
        return all_of([first.condition, _group(rest)])

    # Otherwise the connective with the longest pause binds most loosely.
    cuts = [index for index, term in enumerate(terms) if index and term.link.pause == longest]
    loosest = {terms[index].link.join for index in cuts}
    if len(loosest) > 1:
        raise NotUnderstood("it is unclear whether かつ or 又は binds more tightly")
    return (any_of if Join.OR in loosest else all_of)(map(_group, _split(terms, cuts)))
