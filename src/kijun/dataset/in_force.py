"""Chooses the edition of an area's table that answers for a day, and words what the user must know of it.

A table is in force from its own date until the day before the next table's. A dataset may hold a table
whose day has not come, so the latest edition is not always the one to use.

This is the only place where the clock bears on an answer. A build and a static export never ask it.
"""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from enum import StrEnum

from kijun.dataset.catalog import Catalog
from kijun.errors import KijunError
from kijun.model.areas import Area, Edition
from kijun.model.grids import Grid
from kijun.prose.messages import message
from kijun.prose.phrases import annex_name

# Japan has one time zone and no summer time.
_JAPAN = timezone(timedelta(hours=9))


def today() -> date:
    """Today in Japan. KIJUN_TODAY replaces it, for tests and to rehearse the day of a revision."""
    text = os.environ.get("KIJUN_TODAY")
    if not text:
        return datetime.now(_JAPAN).date()
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise KijunError(f"KIJUN_TODAY must be a date such as 2026-05-28, not {text!r}") from None


class EditionStatus(StrEnum):
    """Where an edition stands on some day, as far as the dataset's editions can tell."""

    IN_FORCE = "in-force"
    NOT_YET_IN_FORCE = "not-yet-in-force"
    SUPERSEDED = "superseded"


def date_in_force(dates: Sequence[date], day: date) -> date | None:
    """Which of some editions' dates is in force on a day. None if the day is before them all."""
    return max((each for each in dates if each <= day), default=None)


@dataclass(frozen=True)
class ChosenEdition:
    """An edition, with the circumstances in which it was chosen.

    `dates` are those of all the area's editions, oldest first. `day` is the day that the user's values
    are of, and `as_of` the day by which they asked for an edition. Either may be absent.
    """

    edition: Edition
    dates: tuple[date, ...]
    today: date
    day: date | None = None
    as_of: date | None = None

    @property
    def status(self) -> EditionStatus:
        """The edition's status on the day of the values, or else today."""
        day = self.day or self.today
        if day < self.edition.table.as_of:
            return EditionStatus.NOT_YET_IN_FORCE
        if date_in_force(self.dates, day) == self.edition.table.as_of:
            return EditionStatus.IN_FORCE
        return EditionStatus.SUPERSEDED

    @property
    def upcoming(self) -> date | None:
        """The date of the next edition, if that day has not come."""
        following = min((each for each in self.dates if each > self.edition.table.as_of), default=None)
        return following if following and following > self.today else None

    def warnings(self, language: str, grids: Iterable[Grid] = ()) -> tuple[str, ...]:
        """Sentences that say why this edition, or one of its `grids`, may not be what the user expects."""
        own = self.edition.table.as_of
        found = []
        if self.day and self.status is not EditionStatus.IN_FORCE:
            in_force = date_in_force(self.dates, self.day)
            key = "edition.other-in-force" if in_force else "edition.none-held"
            found.append(message(language, key, day=self.day, as_of=own, in_force=in_force))
        if own > self.today:
            found.append(message(language, "edition.not-yet", as_of=own))
            if not self.day and self.dates[0] > self.today:
                found.append(message(language, "edition.none-today"))
        elif self.upcoming and not (self.day or self.as_of):
            found.append(message(language, "edition.upcoming", as_of=self.upcoming))
        return (*found, *self._annex_warnings(language, grids))

    def _annex_warnings(self, language: str, grids: Iterable[Grid]) -> list[str]:
        """An annex can be revised without its table, and an edition keeps only the newest of each."""
        day = self.day or self.as_of or self.today
        later = {
            (grid.annex, grid.as_of) for grid in grids if grid.as_of > max(day, self.edition.table.as_of)
        }
        return [
            message(language, "edition.later-annex", annex=annex_name(annex, language), as_of=as_of, day=day)
            for annex, as_of in sorted(later)
        ]


def choose_edition(
    catalog: Catalog, area: Area, day: date | None = None, *, as_of: date | None = None
) -> ChosenEdition:
    """The edition in force on `day`, which is by default today in Japan.

    If the dataset holds none that old, it is the oldest, and the choice's `warnings` say so.
    `as_of` overrides `day`. It asks for an edition outright, so it raises AreaError if none is held.
    """
    dates, now = tuple(catalog.dates(area)), today()
    wanted = as_of or date_in_force(dates, day or now) or min(dates, default=None)
    return ChosenEdition(catalog.edition(area, wanted), dates, now, day, as_of)
