"""Compares what the user stated with one threshold, season or duration.

JMA's wording is often loose: おおむね10m/s, or 冬期 with no dates. This module decides how near is too near
to tell, and answers None (unknown) there. `reaches`, `is_season` and `long_enough` give the bare truth, and
`replay` uses them too. `compare`, `in_season` and `lasts` add the reason that `check` prints.
"""

import datetime
import operator
from collections.abc import Mapping, Sequence
from decimal import Decimal

from kijun import vocabulary
from kijun.check import names
from kijun.check.facts import OPPOSITE_SEASONS, Given
from kijun.logic.truth import Outcome, Truth, agreed
from kijun.model.conditions import Comparator, MonthDay, Persistence, Season, Threshold, canonical
from kijun.prose import phrases
from kijun.prose.messages import message

# JMA does not say how near おおむね (roughly) is. A value that misses a rough threshold by no more than
# 2 ℃, or by a fifth for other quantities and for durations, is unknown.
ROUGH_DEGREES = Decimal(2)
ROUGH_SHARE = Decimal("0.2")

_LAST_OF_SPRING = (5, 31)
_FIRST_OF_AUTUMN = (9, 1)
# A season that has only one date is taken to exclude this many days on the other side of that date.
_SURELY_OUTSIDE_DAYS = 31
# A table gives 夏期 and 冬期 no dates. Each season here has the months that are surely in it, and then
# the months that are surely not.
_SURE_MONTHS = {
    "winter": ((1, 2), (7, 8)),
    "summer": ((7, 8), (1, 2)),
    "cold-season": ((1, 2), (7, 8)),
    "warm-season": ((7, 8), (1, 2)),
    "spring": ((4,), (8, 9, 10, 11, 12)),
    "autumn": ((10,), (1, 2, 3, 4, 5, 6)),
}
# With rough dates (4月1日頃から), a day is surely in the season only if it is this many days inside them.
ROUGH_DAYS = 10

_OPERATORS = {
    Comparator.AT_LEAST: operator.ge,
    Comparator.AT_MOST: operator.le,
    Comparator.ABOVE: operator.gt,
    Comparator.BELOW: operator.lt,
}


def finding(
    truth: Truth, clause: str, evidence: Sequence[str], missing: Sequence[str], language: str
) -> Outcome:
    """Makes an outcome with one reason, in the form "yes: the clause [what was given]".

    `missing` names the values that could settle it, and is kept only if the truth is unknown.
    """
    word = message(language, {True: "checked.yes", False: "checked.no", None: "checked.unknown"}[truth])
    reason = f"{word}: {clause}"
    if evidence:
        reason += message(language, "checked.evidence", text=phrases.listed([*evidence], language))
    return Outcome(truth, (reason,), tuple(missing) if truth is None else ())


def compare(
    leaf: Threshold, numbers: Mapping[str, Decimal], language: str, quoted: Mapping[str, str] | None = None
) -> Outcome:
    """Judges one threshold. `quoted` holds the words in which the reason should quote each given value."""
    name = names.value_name(leaf.quantity, leaf.window_hours)
    clause = phrases.threshold(leaf, language)
    value = numbers.get(name)
    if value is None:
        return finding(None, clause, [], [name], language)
    truth = reaches(leaf, value, value)
    evidence = [quoted[name] if quoted else f"{name}={canonical(value)}"]
    if truth is None:
        evidence.append(message(language, "checked.vague"))
    return finding(truth, clause, evidence, [], language)


def reaches(leaf: Threshold, low: Decimal, high: Decimal) -> Truth:
    """Says whether a value that lies somewhere from `low` to `high` reaches a threshold.

    A vague or rough threshold could mean several limits. The answer is None unless every such limit and every
    such value give the same answer: 9 m/s against おおむね10m/s以上 is unknown.
    """
    limits = [leaf.value] if leaf.vague_to is None else [leaf.value, leaf.vague_to]
    if leaf.approximate:
        degrees = vocabulary.quantities()[leaf.quantity].symbol == "℃"
        margin = ROUGH_DEGREES if degrees else abs(leaf.value) * ROUGH_SHARE
        floor = leaf.comparator in (Comparator.AT_LEAST, Comparator.ABOVE)
        limits.append(min(limits) - margin if floor else max(limits) + margin)
    return agreed(_OPERATORS[leaf.comparator](value, limit) for limit in limits for value in (low, high))


def quoted_statement(name: str, given: Given) -> list[str]:
    """Quotes what the user said about a yes-or-no name. For winter, `summer=yes` is quoted too."""
    others = [other for pair in OPPOSITE_SEASONS if name in pair for other in pair]
    return [given.stated[each] for each in (name, *others) if each in given.stated][:1]


def in_season(season: Season, given: Given, language: str) -> Outcome:
    """Judges one season by what the user said of it and by the date."""
    name = vocabulary.season_name(season.name)
    said = given.statements.get(name)
    evidence: list[str] = []
    missing: list[str] = []
    if said is not None:
        evidence += quoted_statement(name, given)
    elif name:
        missing.append(name)
    date_can_decide = season.start or season.end or name in _SURE_MONTHS
    if date_can_decide and given.date:
        evidence.append(str(given.date))
    elif date_can_decide:
        missing.append("date")
    truth = is_season(season, said, given.date)
    return finding(truth, phrases.season(season, language), evidence, missing, language)


def is_season(season: Season, said: Truth, date: datetime.date | None) -> Truth:
    """Says whether it is the season, by the user's word or by the date. If they disagree, it is unknown."""
    dated = by_date(season, date) if date else None
    if date and season.approximate:
        # Rough dates never rule a day out, and rule it in only if it is well inside them.
        # The year 2000 is a leap year, so that 29 February can be moved into it.
        day = date.replace(year=2000)
        near = (day + datetime.timedelta(days) for days in (-ROUGH_DAYS, 0, ROUGH_DAYS))
        dated = all(by_date(season, each) for each in near) or None
    return agreed(each for each in (said, dated) if each is not None)


def by_date(season: Season, date: datetime.date) -> Truth:
    """Says whether a date is in a season. If the season lacks a start or an end, many dates are unknown."""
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
    if start:
        return _by_one_bound(_ordinal(start) - _ordinal(day))
    if end:
        return _by_one_bound(_ordinal(day) - _ordinal(end))
    return _by_month(name, date.month)


def _by_one_bound(days_outside: int) -> Truth:
    """Judges a day that is so many days before a season's only start, or after its only end.

    The bound itself is in the season, and the month beyond it is not. Any other day could be either.
    """
    days_outside %= 366
    if days_outside == 0:
        return True
    if days_outside <= _SURELY_OUTSIDE_DAYS:
        return False
    return None


def _by_month(season_name: str, month: int) -> Truth:
    inside, outside = _SURE_MONTHS.get(season_name, ((), ()))
    if month in inside:
        return True
    if month in outside:
        return False
    return None


def _between(day: MonthDay, start: MonthDay, end: MonthDay) -> bool:
    """Says whether a day is from `start` to `end`, inclusive. The period may run over the new year."""
    return start <= day <= end if start <= end else day >= start or day <= end


def _ordinal(day: MonthDay) -> int:
    """Numbers the days of the year. It uses a leap year, so that 29 February has a number."""
    return datetime.date(2000, *day).toordinal()


def lasts(length: Persistence, given: Given, language: str) -> Outcome:
    """Judges a duration by `days` or `hours`. One with no number (数日) needs the user's yes or no."""
    name = names.length_name(length)
    text = phrases.persistence(length, language)
    if name not in given.stated:
        return finding(None, text, [], [name], language)
    value = given.numbers.get(name)
    truth = given.statements[name] if value is None else long_enough(length, value)
    if length.uncertain and not truth:
        # The duration may belong to another condition of the cell, so falling short of it proves nothing.
        truth = None
    return finding(truth, text, [given.stated[name]], [], language)


def long_enough(length: Persistence, value: Decimal) -> Truth:
    """Says whether `value`, in the duration's own unit, is long enough.

    In 「3日続き、さらに2日続くと予想される」, 2 days is too short and 5 is enough. 3 and 4 are unknown,
    because the rest is a forecast.
    """
    least = length.days or length.hours or 0
    margin = least * ROUGH_SHARE if length.approximate else 0
    further = length.further_days or 0
    if length.days is None:
        further *= 24  # The duration is in hours.
    return agreed((value >= least - margin, value >= least + further))
