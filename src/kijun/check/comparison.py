"""Compares what was stated with one threshold, season or duration, and words what was found."""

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

# JMA does not say how near おおむね is. A value that misses such a threshold by no more than this is unknown.
ROUGH_DEGREES = Decimal(2)
ROUGH_SHARE = Decimal("0.2")

_LAST_OF_SPRING = (5, 31)
_FIRST_OF_AUTUMN = (9, 1)
_SURELY_OUTSIDE_DAYS = 31
# A table gives 夏期 and 冬期 no dates. These months are surely in each season, and surely out of it.
_SURE_MONTHS = {
    "winter": ((1, 2), (7, 8)),
    "summer": ((7, 8), (1, 2)),
    "cold-season": ((1, 2), (7, 8)),
    "warm-season": ((7, 8), (1, 2)),
    "spring": ((4,), (8, 9, 10, 11, 12)),
    "autumn": ((10,), (1, 2, 3, 4, 5, 6)),
}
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
    """An outcome whose one reason reads "yes: the clause [what was given]"."""
    word = message(language, {True: "checked.yes", False: "checked.no", None: "checked.unknown"}[truth])
    reason = f"{word}: {clause}"
    if evidence:
        reason += message(language, "checked.evidence", text=phrases.listed([*evidence], language))
    return Outcome(truth, (reason,), tuple(missing) if truth is None else ())


def compare(
    leaf: Threshold, numbers: Mapping[str, Decimal], language: str, quoted: Mapping[str, str] | None = None
) -> Outcome:
    name = names.value_name(leaf.quantity, leaf.window_hours)
    clause = phrases.threshold(leaf, language)
    value = numbers.get(name)
    if value is None:
        return finding(None, clause, [], [name], language)
    truth = reaches(leaf, value, value)
    evidence = [quoted[name] if quoted else f"{name}={canonical(value)}"]
    return finding(
        truth, clause, evidence + [message(language, "checked.vague")] * (truth is None), [], language
    )


def reaches(leaf: Threshold, low: Decimal, high: Decimal) -> Truth:
    """Decided only if all from `low` to `high` is on the same side of all that the threshold could mean."""
    limits = [leaf.value] if leaf.vague_to is None else [leaf.value, leaf.vague_to]
    if leaf.approximate:
        degrees = vocabulary.quantities()[leaf.quantity].symbol == "℃"
        margin = ROUGH_DEGREES if degrees else abs(leaf.value) * ROUGH_SHARE
        floor = leaf.comparator in (Comparator.AT_LEAST, Comparator.ABOVE)
        limits.append(min(limits) - margin if floor else max(limits) + margin)
    return agreed(_OPERATORS[leaf.comparator](value, limit) for limit in limits for value in (low, high))


def quoted_statement(name: str, given: Given) -> list[str]:
    """What the user said of a statement, or of the season that is its opposite."""
    others = [other for pair in OPPOSITE_SEASONS if name in pair for other in pair]
    return [given.stated[each] for each in (name, *others) if each in given.stated][:1]


def in_season(season: Season, given: Given, language: str) -> Outcome:
    name = vocabulary.season_name(season.name)
    dated = bool(season.start or season.end or name in _SURE_MONTHS)
    said = given.statements.get(name)
    evidence = quoted_statement(name, given) * (said is not None) + [str(given.date)] * bool(
        dated and given.date
    )
    missing = [name] * (bool(name) and said is None) + ["date"] * (dated and not given.date)
    truth = is_season(season, said, given.date)
    return finding(truth, phrases.season(season, language), evidence, missing, language)


def is_season(season: Season, said: Truth, date: datetime.date | None) -> Truth:
    """Decided by the user's word or by the date. Where the two disagree it is unknown."""
    dated = by_date(season, date) if date else None
    if date and season.approximate:
        # Dates that hold as a rule never rule a day out, and vouch only for those well within them.
        day = date.replace(year=2000)
        near = (day + datetime.timedelta(days) for days in (-ROUGH_DAYS, 0, ROUGH_DAYS))
        dated = all(by_date(season, each) for each in near) or None
    return agreed(each for each in (said, dated) if each is not None)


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
        inside, outside = _SURE_MONTHS.get(name, ((), ()))
        return True if date.month in inside else False if date.month in outside else None
    past = (_ordinal(day) - _ordinal(bound)) * (-1 if start else 1) % 366
    return True if past == 0 else False if past <= _SURELY_OUTSIDE_DAYS else None


def _between(day: MonthDay, start: MonthDay, end: MonthDay) -> bool:
    return start <= day <= end if start <= end else day >= start or day <= end


def _ordinal(day: MonthDay) -> int:
    """Counted in a leap year, so that 29 February has a place."""
    return datetime.date(2000, *day).toordinal()


def lasts(length: Persistence, given: Given, language: str) -> Outcome:
    """A length with no number needs the user's word."""
    name = names.length_name(length)
    text = phrases.persistence(length, language)
    if name not in given.stated:
        return finding(None, text, [], [name], language)
    value = given.numbers.get(name)
    truth = given.statements[name] if value is None else long_enough(length, value)
    # A length that may not be meant for this condition cannot fail it.
    return finding((truth or None) if length.uncertain else truth, text, [given.stated[name]], [], language)


def long_enough(length: Persistence, value: Decimal) -> Truth:
    """`value` is in the length's own unit. Days that are still to be forecast leave it open."""
    least = length.days or length.hours or 0
    margin = least * ROUGH_SHARE * length.approximate
    further = (length.further_days or 0) * (1 if length.days is not None else 24)
    return agreed((value >= least - margin, value >= least + further))
