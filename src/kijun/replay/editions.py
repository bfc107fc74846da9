"""Warns when observations are from days on which the edition that judges them was not in force.

A replay uses one edition for the whole series. Last winter's snow is then judged by today's criteria, which
is often what the user wants, but they must be told.
"""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from kijun.dataset.in_force import ChosenEdition, EditionStatus, date_in_force
from kijun.prose.messages import message


def edition_status(chosen: ChosenEdition, days: Sequence[date]) -> EditionStatus:
    """Returns `IN_FORCE` only if the edition was in force on every one of `days`, which must be sorted."""
    as_of = chosen.edition.table.as_of
    if days[0] < as_of:
        return EditionStatus.NOT_YET_IN_FORCE
    if date_in_force(chosen.dates, days[-1]) != as_of:
        return EditionStatus.SUPERSEDED
    return EditionStatus.IN_FORCE


def edition_warnings(chosen: ChosenEdition, days: Sequence[date], language: str) -> Iterator[str]:
    """Yields a warning for each run of days on which another edition, or none that we hold, was in force."""
    as_of = chosen.edition.table.as_of
    for in_force, group in groupby(days, lambda day: date_in_force(chosen.dates, day)):
        if in_force != as_of:
            run = list(group)
            key = "replay.edition.other" if in_force else "replay.edition.none-held"
            yield message(language, key, start=run[0], end=run[-1], in_force=in_force, as_of=as_of)
    if as_of > chosen.today:
        yield message(language, "edition.not-yet", as_of=as_of)
