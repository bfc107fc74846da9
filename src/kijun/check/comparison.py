"""Compares what was stated with one threshold, season or duration, and words what was found."""

import datetime
import operator
from collections.abc import Mapping, Sequence
from decimal import Decimal

from kijun import vocabulary
from kijun.check import names
from kijun.check.facts import Given
from kijun.logic.truth import Outcome, Truth, agreed
from kijun.model.conditions import Comparator, MonthDay, Persistence, Season, Threshold, canonical
from kijun.prose import phrases
from kijun.prose.messages import message

# JMA does not say how near おおむね is. A value that misses such a threshold by no more than this is unknown.
ROUGH_DEGREES = Decimal(2)
ROUGH_SHARE = Decimal("0.2")

_LAST_OF_SPRING = (5, 31)
_FIRST_OF_AUTUMN = (9, 1)
_SURELY_OUTSIDE_DAYS = 31
# A table gives 夏期 and 冬期 no dates. Only in the depth of one of them does a date decide both.
_SURE_MONTHS = {"winter": (1, 2), "summer": (7, 8)}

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
    word = message(language, {True: "checked.yes", False: "checked.no", None: "checked.unknown"}[truth])
    reason = f"{word}: {clause}" + f" [{', '.join(evidence)}]" * bool(evidence)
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
        evidence.append(message(language, "checked.vague"))
    return finding(truth, clause, evidence, [], language)


def in_season(season: Season, given: Given, language: str) -> Outcome:
    """Decided by the user's word or by the date. Where the two disagree it is unknown."""
    name = vocabulary.season_name(season.name)
    dated = bool(season.start or season.end or name in _SURE_MONTHS)
    evidence: dict[str, Truth] = {}
    if name in given.statements:
        evidence[f"{name}={'yes' if given.statements[name] else 'no'}"] = given.statements[name]
    if dated and given.date:
        evidence[str(given.date)] = by_date(season, given.date)
    truth = agreed(each for each in evidence.values() if each is not None)
    missing = [name] * (bool(name) and name not in given.statements) + ["date"] * (dated and not given.date)
    return finding(truth, phrases.season(season, language), list(evidence), missing, language)


def by_date(season: Season, date: datetime.date) -> Truth:
    """Whether a date is in a season. Without both bounds, just the certain dates are decided."""
    day, start, end = (date.month, date.day), season.start, season.end
    if start and end:
        return _between(day, start, end)
    # An early frost is one of autumn and a late frost one of spring, which gives the other bound.
    name = vocabulary.season_name(season.name)
    in_summer = _LAST_OF_SPRING < day < _FIRST_OF_AUTUMN
    if start and name == "late-frost" and start <= _LAST_OF_SPRING:
        return None if in_summer else _between(day, start, _LAST_OF_SPRING)
    if end and name == "early-frost" and end >= _FIRST_OF_AUTUMN:
        return None if in_summer else _between(day, _FIRST_OF_AUTUMN, end)
    bound = start or end
    if bound is None:
        sure = next((each for each, months in _SURE_MONTHS.items() if date.month in months), None)
        return name == sure if sure and name in _SURE_MONTHS else None
    past = (_ordinal(day) - _ordinal(bound)) * (-1 if start else 1) % 366
    return True if past == 0 else False if past <= _SURELY_OUTSIDE_DAYS else None


def _between(day: MonthDay, start: MonthDay, end: MonthDay) -> bool:
    return start <= day <= end if start <= end else day >= start or day <= end


def _ordinal(day: MonthDay) -> int:
    """Counted in a leap year, so that 29 February has a place."""
    return datetime.date(2000, *day).toordinal()


def lasts(length: Persistence, given: Given, language: str) -> Outcome:
    """A length with no number needs the user's word. Days that are still to be forecast leave it open."""
    name = names.length_name(length)
    text = phrases.persistence(length, language)
    least = length.days if length.days is not None else length.hours
    if least is None:
        stated = given.statements.get(name)
        if stated is None:
            return finding(None, text, [], [name], language)
        return finding(stated, text, [f"{name}={'yes' if stated else 'no'}"], [], language)
    value = given.numbers.get(name)
    if value is None:
        return finding(None, text, [], [name], language)
    margin = least * ROUGH_SHARE * length.approximate
    further = (length.further_days or 0) * (1 if length.days is not None else 24)
    truth = agreed((value >= least - margin, value >= least + further))
    return finding(truth, text, [f"{name}={canonical(value)}"], [], language)
