"""Says which of the observations are from days when the edition that judges them was not in force."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from kijun.dataset.in_force import ChosenEdition, EditionStatus, date_in_force
from kijun.prose.messages import message


def edition_status(chosen: ChosenEdition, days: Sequence[date]) -> EditionStatus:
    """In force only if it was so on every one of the days, which are in order."""
    as_of = chosen.edition.table.as_of
    if days[0] < as_of:
        return EditionStatus.NOT_YET_IN_FORCE
    if date_in_force(chosen.dates, days[-1]) != as_of:
        return EditionStatus.SUPERSEDED
    return EditionStatus.IN_FORCE


def edition_warnings(chosen: ChosenEdition, days: Sequence[date], language: str) -> Iterator[str]:
    """A sentence for each run of days that is under another edition, or under none that is held."""
    as_of = chosen.edition.table.as_of
    for in_force, group in groupby(days, lambda day: date_in_force(chosen.dates, day)):
        if in_force != as_of:
            run = list(group)
            key = "replay.edition.other" if in_force else "replay.edition.none-held"
            yield message(language, key, start=run[0], end=run[-1], in_force=in_force, as_of=as_of)
    if as_of > chosen.today:
        yield message(language, "edition.not-yet", as_of=as_of)
