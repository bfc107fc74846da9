"""Decides how the terms of one sentence combine.

Japanese has no fixed precedence of and over or, and JMA often writes neither. So each choice needs a rule.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from kijun import vocabulary
from kijun.model.conditions import (
    Condition,
    KindReference,
    Threshold,
    is_floor,
    leaves,
    thresholds,
)
from kijun.parsing.wording.entries import AND, Entry, Join, Link
from kijun.parsing.wording.measures import clause
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.rules import Rule, unclear
from kijun.parsing.wording.siblings import Joined, Sibling, check_siblings
from kijun.parsing.wording.trees import (
    all_of,
    any_of,
    at_stations,
    is_judgement,
    is_premise,
    quantities,
    unit,
)

_OR = Link(frozenset(["OR"]))
_HUMIDITIES = {"min-humidity", "effective-humidity"}


@dataclass(frozen=True)
class Term:
    """A condition, with the connective before it and the entries that it is read from."""

    condition: Condition
    link: Link
    entries: Sequence[Entry]

    @property
    def entry(self) -> Entry:
        return self.entries[-1]

    @property
    def is_premise(self) -> bool:
        return is_premise(self.condition)

    @property
    def is_judgement(self) -> bool:
        return is_judgement(self.condition)

    @property
    def measured(self) -> set[tuple[object, ...]]:
        return {
            (each.quantity, each.window_hours, each.zone, each.stations)
            for each in thresholds(self.condition)
        }


def combine(terms: list[Term], row: Row) -> Condition:
    for index, term in enumerate(terms):
        if index and "STORM" in term.link.words:
            strength, effect = terms[:index], [replace(term, link=Link()), *terms[index + 1 :]]
            return all_of(
                [combine(strength, row), clause("台風や同程度の温帯低気圧により"), combine(effect, row)]
            )
    terms = _with_ranges(terms, row)
    if any(term.entry.ends_choice for term in terms):
        return _choice(terms, row)
    if len(terms) == 1:
        return terms[0].condition
    if any("BUT" in term.link.words for term in terms[1:]):
        raise unclear("what ただし governs")
    if starts := [index for index in range(1, len(terms)) if _starts_case(terms, index, row)]:
        return _join("or", [_term(combine(part, row), part) for part in _split(terms, starts)], row)
    return _group([terms[0], *(_settle(terms, index, row) for index in range(1, len(terms)))], row)


def _term(condition: Condition, terms: list[Term]) -> Term:
    return Term(condition, terms[0].link, [entry for term in terms for entry in term.entries])


def _join(joined: Joined, terms: list[Term], row: Row) -> Condition:
    check_siblings(row, joined, [Sibling(term.condition, term.entries) for term in terms])
    return (all_of if joined == "and" else any_of)(term.condition for term in terms)


def _split(terms: list[Term], cuts: list[int]) -> list[list[Term]]:
    return [terms[start:end] for start, end in pairwise([0, *cuts, len(terms)])]


def _with_ranges(terms: list[Term], row: Row) -> list[Term]:
    """「-2℃以上2℃以下」 is one term."""
    merged = terms[:1]
    for term in terms[1:]:
        low, high = merged[-1].condition, term.condition
        if (
            isinstance(low, Threshold)
            and isinstance(high, Threshold)
            and term.entry.is_bare_value
            and not (term.entry.heads or term.entry.tags or merged[-1].entry.is_closed or low.persistence)
            and term.link.words <= {"COMMA"}
            and is_floor(low) != is_floor(high)
        ):
            both = _join("and", [merged[-1], replace(term, condition=replace(high, persistence=None))], row)
            merged[-1] = _term(replace(both, persistence=high.persistence), [merged[-1], term])
        else:
            merged.append(term)
    return merged


def _choice(terms: list[Term], row: Row) -> Condition:
    """「A、B、Cのいずれか」, where that is the whole sentence."""
    is_listed = all(term.link.words and term.link.words <= {"COMMA", "OR"} for term in terms[1:])
    is_plain = not any(term.is_premise or term.entry.lasts for term in terms)
    runs_on = not any(term.entry.ends_choice or term.entry.is_closed for term in terms[:-1])
    if not (terms[1:] and is_listed and is_plain and runs_on):
        raise unclear("which conditions いずれか chooses from")
    return _join("or", terms, row)


def _starts_case(terms: list[Term], index: int, row: Row) -> bool:
    """Whether an alternative starts here although no 又は says so."""
    before, term, *later = terms[index - 1 :]
    if term.link.join is not Join.NONE:
        return False
    bulleted = term.link.words & {"DOT", "STOP"} and before.entry.is_closed and terms[-1].entry.is_closed
    starts_again = (
        row.phenomenon == "avalanche"
        and term.link.new_line
        and term.is_premise
        and bool(later and later[0].link.join is Join.AND)
        and not (term.link.pause == 1 and "BOTH" in later[-1].link.words)
        and not before.is_premise
        and (terms[0].is_premise or quantities(terms[0].condition) == {"snowfall"})
    )
    return row.proof.by(Rule.WHOLE_CASES, bulleted or starts_again)


def _at_other_places(terms: list[Term]) -> bool:
    """Whether the terms are values of one quantity, each for places of its own."""
    sites = [each[2:] for term in terms for each in term.measured]
    return (
        len({each[:2] for term in terms for each in term.measured}) == 1
        and all(term.measured for term in terms)
        and all(map(any, sites))
        and len(set(sites)) == len(sites)
    )


def _is_one_state(terms: list[Term], row: Row) -> bool:
    """「A、Bが続く」. Temperatures alone may be alternatives, and so may a fall of rain or snow."""
    limits = [limit for term in terms for limit in thresholds(term.condition)]
    units = [{unit(limit) for limit in thresholds(term.condition)} for term in terms]
    sorts = len(set().union(*units))
    is_list = all(term.link.words == {"COMMA"} and not term.link.new_line for term in terms[1:])
    return (
        terms[-1].entry.lasts
        and all(units)
        and (sorts == len(units) or (sorts > 1 and is_list))
        and not any(vocabulary.quantities()[limit.quantity].sums_over_window for limit in limits)
        and not any(term.entry.lasts for term in terms[:-1])
        and (row.phenomenon != "avalanche" or (terms[0].is_premise and is_list))
    )


def _settle(terms: list[Term], index: int, row: Row) -> Term:
    """The term, joined by and or by or even where JMA wrote neither."""
    before, term = terms[index - 1], terms[index]
    link, links = term.link, [other.link for other in terms[1:]]
    if link.join is not Join.NONE:
        return term
    is_bulleted = "DOT" in link.words and "DOT" in terms[0].link.words
    if is_bulleted and (not row.is_accretion or any(each.join is Join.AND for each in links)):
        raise unclear("whether one or all of the bulleted items must hold")
    may_be_and = (
        not before.entry.is_closed and link.pause < 2 and all(each.join is not Join.OR for each in links)
    )
    earlier = {name for other in terms[:index] for name in quantities(other.condition)}
    is_part = not (
        earlier & quantities(term.condition)
        or term.is_judgement
        or before.is_judgement
        or (isinstance(term.condition, KindReference) and isinstance(before.condition, KindReference))
        # After a line that is a whole case of 乾燥, the next may be another.
        or (row.phenomenon == "dry-air" and link.new_line and len(earlier) > 1 and term.measured)
    )
    is_wind = (
        row.phenomenon in ("low-temperature", "frost", "snow-melting")
        and quantities(term.condition) == {"mean-wind-speed"}
        and len(terms) == 2
    )
    rule = row.proof.need(
        "how two conditions combine that stand side by side, with neither かつ nor 又は",
        {
            Rule.STATIONS_ARE_ALTERNATIVES: _at_other_places(terms),
            Rule.SIDE_BY_SIDE: may_be_and
            and is_part
            and (row.is_accretion or row.phenomenon in ("dry-air", "snowstorm")),
            Rule.LISTED_AND: may_be_and and is_part and link.pause == 1 and "BOTH" in links[-1].words,
            Rule.WIND_IS_NO_CASE: may_be_and and is_part and link.pause == 1 and is_wind,
            Rule.ONE_STATE: may_be_and and is_part and link.pause == 1 and _is_one_state(terms, row),
        },
    )
    return replace(term, link=_OR if rule is Rule.STATIONS_ARE_ALTERNATIVES else AND)


def _group(terms: list[Term], row: Row) -> Condition:
    if len(terms) == 1:
        return terms[0].condition
    ors = [index for index, term in enumerate(terms) if index and term.link.join is Join.OR]
    if not ors:
        return _join("and", _reach_back(_with_station(terms, row), row), row)
    if len(ors) == len(terms) - 1:
        return _alternatives([[term] for term in terms], row)
    ands = [index for index in range(1, len(terms)) if index not in ors]
    premises = [index for index in ors if terms[index].is_premise and index + 1 in ands]
    rule = row.proof.need(
        "whether かつ or 又は binds more tightly",
        {
            Rule.PARALLEL_CASES: _are_parallel(_split(terms, premises or ors)),
            Rule.PREMISE_COVERS_OR: ands == [1] and _premise_covers(terms),
            Rule.OR_BINDS_FIRST: len(terms) == 3 and _or_binds_first(terms, ands[0], ors[0], row),
        },
    )
    if rule is Rule.PARALLEL_CASES:
        return _alternatives(_split(terms, premises or ors), row)
    return _group([_term(_group(part, row), part) for part in _split(terms, ands)], row)


def _are_parallel(cases: list[list[Term]]) -> bool:
    first, *others = cases

    def sides(case: list[Term]) -> set[bool]:
        return set(map(is_floor, thresholds(case[0].condition)))

    def shares(case: list[Term]) -> bool:
        return bool(
            {each for term in first for each in term.measured} & {e for t in case for e in t.measured}
        )

    def keeps_opening(case: list[Term]) -> bool:
        """In 「Pで、AかつB、又はA'かつB'」 P may be for both."""
        may_cover = first[0].is_premise or first[1].link.pause or len(first) > len(case)
        return not may_cover or any(term.measured == first[0].measured for term in case)

    # And so may Q in 「AかつB、又はA'かつB'で、Q」.
    if len(others[-1]) > len(first) > 1 and others[-1][-1].link.pause:
        return False
    return all(
        (case[0].measured and case[0].measured == first[0].measured and sides(case) == sides(first))
        or (len(first) > 1 and len(case) > 1 and case[0].link.pause and shares(case) and keeps_opening(case))
        or (case[0].link.pause == 2 and not first[0].is_premise)
        or (case[0].link.pause and case[0].is_premise and len(case) > 1 and not first[0].is_premise)
        for case in others
    )


def _premise_covers(terms: list[Term]) -> bool:
    """Not where an alternative is set off, or could be a criterion without the premise."""
    premise, first, *others = terms
    is_bound = "HAS" in first.link.words

    def is_set_off(link: Link) -> bool:
        return link.new_line or link.pause > first.link.pause

    return premise.is_premise and not any(
        term.is_premise
        or term.is_judgement
        or before.entry.is_closed
        or term.link.pause == 2
        or (is_set_off(term.link) and not is_bound and "KA" not in term.link.words)
        or ("snowfall" in quantities(term.condition) and (term.link.has_break or not is_bound))
        for before, term in pairwise([first, *others])
    )


def _or_binds_first(terms: list[Term], both: int, either: int, row: Row) -> bool:
    tie, choice = terms[both].link, terms[either].link
    # Warmth is what melts snow, so in 「気温AでBかC」 it covers both.
    is_warm = row.phenomenon == "snow-melting" and {
        unit(each) for each in thresholds(terms[0].condition)
    } == {"℃"}
    is_tight = not (choice.has_break or terms[either - 1].entry.is_closed or terms[either].is_judgement)
    pairs = "KA" in choice.words and both < either and ("BOTH" in tie.words or is_warm)
    # Wind alone is no dryness, so in 「湿度Aで、湿度B又は風速C」 it needs the first humidity.
    is_wind = row.phenomenon == "dry-air" and quantities(terms[either].condition) == {"mean-wind-speed"}
    is_set_off = tie.pause == 1 and ("BOTH" in tie.words or (is_wind and both < either))
    return is_tight and (pairs or is_set_off)


def _alternatives(cases: list[list[Term]], row: Row) -> Condition:
    found = [_group(case, row) for case in cases]
    for (earlier, node), (later, _) in pairwise(zip(cases, found, strict=True)):
        if later[-1].condition.persistence and not any(leaf.persistence for leaf in (node, *leaves(node))):
            # In 「-12℃以下、又は-9℃以下が続く」 the first would be idle if it had to last too.
            this, other = later[-1].condition, earlier[-1].condition
            is_stricter = (
                isinstance(this, Threshold)
                and isinstance(other, Threshold)
                and later[-1].measured == earlier[-1].measured
                and (other.value > this.value) == is_floor(this)
            )
            is_apart = later[0].link.pause == 2 or len(later) > 1
            row.proof.need(
                "which of the conditions must last", {Rule.DURATION_STOPS: is_stricter or is_apart}
            )
    return _join("or", list(map(_term, found, cases)), row)


def _reach_back(terms: list[Term], row: Row) -> list[Term]:
    """In 「AでBの日が続く」 A may have to last too."""
    reached, lasting, covers_premise = [], None, False
    for term in reversed(terms):
        node = term.condition
        if node.persistence:
            # JMA's 「積雪が50cm以上で、…の日が継続」 sets its premise off. A mere list does not.
            covers_premise = bool(re.search("状[態況]が", str(term.entry.term))) or term.link == AND
            is_later = row.proof.by(Rule.DURATION_STOPS, str(term.entry.term).startswith("その後"))
            lasting = None if is_later else node.persistence
        elif any(leaf.persistence for leaf in leaves(node)):
            lasting = None
            if any(each.measured and not each.is_premise for each in terms[: terms.index(term)]):
                raise unclear("which of the conditions must last")
        elif lasting and not term.is_judgement:
            by_day = term.measured and all(vocabulary.quantities()[name].daily for name in quantities(node))
            by_hour = lasting.hours or lasting.vague_word == "数時間"
            rule = row.proof.need(
                "which of the conditions must last",
                {
                    Rule.DURATION_STOPS: (term.is_premise and not covers_premise)
                    or term.entry.is_closed
                    or (by_day and by_hour),
                    Rule.DURATION_MAY_REACH: not any(e.exceptions for e in thresholds(node)),
                },
            )
            if rule is Rule.DURATION_MAY_REACH:
                node = replace(node, persistence=replace(lasting, uncertain=True))
        reached.append(replace(term, condition=node))
    return reached[::-1]


def _with_station(terms: list[Term], row: Row) -> list[Term]:
    """A station that is named before both humidities, or after both, measures both."""
    humid = [term for term in terms if quantities(term.condition) & _HUMIDITIES]
    limits = [limit for term in humid for limit in thresholds(term.condition)]
    if len(humid) != 2 or len(limits) != 2 or all(limit.stations for limit in limits):
        return terms
    is_named = any(head.sort == "stations" for head in (*humid[0].entries[0].heads, *humid[1].entry.tags))
    if not row.proof.by(Rule.HUMIDITY_PAIR, is_named):
        return terms
    stations = limits[0].stations or limits[1].stations
    return [
        replace(term, condition=at_stations(term.condition, stations)) if term in humid else term
        for term in terms
    ]
