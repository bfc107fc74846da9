"""Runs a diff, and gathers the changes of every area into the report that a user sees."""

import datetime
from dataclasses import asdict, dataclass
from decimal import Decimal
from pathlib import Path
from typing import TypedDict, cast

from kijun.diffing.changes import Change
from kijun.diffing.editions import AreaChanges, alone, compared
from kijun.diffing.pairing import Sides
from kijun.progress import Progress, silent
from kijun.prose.messages import message
from kijun.prose.phrases import listed
from kijun.text import json_number
from kijun.vocabulary import notices

# A note lists at most this many annex files by name.
_NAMED = 5


class ChangeJson(TypedDict):
    """A `Change` as JSON, with its area and the dates of the two tables. What does not apply is None."""

    area: str
    area_name: str
    old_as_of: str | None
    new_as_of: str | None
    subject: str
    text: str
    old: str | None
    new: str | None
    code: str | None
    zone: str | None
    quantity: str | None
    old_value: float | None
    new_value: float | None
    unit: str | None
    cells: list[str] | None
    old_source_text: str | None
    new_source_text: str | None
    summary: str | None
    detail: str | None


class DiffJson(TypedDict):
    """What `kijun diff --json` prints and `kijun.diff` returns."""

    areas_compared: int
    changes: list[ChangeJson]
    notes: list[str]
    notice: str
    credit: str


@dataclass(frozen=True)
class Diff:
    """The result of `diff`. `areas` has every area that was looked at, changed or not."""

    areas: tuple[AreaChanges, ...]
    notes: tuple[str, ...]
    notice: str
    credit: str

    def to_json(self) -> DiffJson:
        return {
            "areas_compared": len(self.areas),
            "changes": [_change_json(each, change) for each in self.areas for change in each.changes],
            "notes": list(self.notes),
            "notice": self.notice,
            "credit": self.credit,
        }


def _change_json(area: AreaChanges, change: Change) -> ChangeJson:
    def plain(value: object) -> object:
        if isinstance(value, Decimal):
            return json_number(value)
        if isinstance(value, tuple):
            return list(value) or None
        return str(value) if value else None

    where = {
        "area": area.area.key,
        "area_name": area.area.name,
        "old_as_of": area.old_as_of,
        "new_as_of": area.new_as_of,
    }
    return cast(ChangeJson, {key: plain(value) for key, value in (where | asdict(change)).items()})


def diff(
    old: Path,
    new: Path,
    *,
    old_as_of: datetime.date | None = None,
    new_as_of: datetime.date | None = None,
    language: str = "en",
    progress: Progress = silent,
    keep_going: bool = False,
) -> Diff:
    """Compares two table files, folders or datasets.

    Each side uses the editions in force on its `as_of` day, or else its latest. With `keep_going`, a file in
    a folder that cannot be read becomes a note and not an error.
    """
    sides = Sides(old, new, progress, keep_going=keep_going)
    pairs = sides.paired(old_as_of, new_as_of)
    areas = []
    while pairs:
        # Popping a pair frees its memory once it is compared, which matters for a whole country.
        one, other = pairs.pop()
        areas.append(compared(one, other, language) if one and other else alone(one, other, language))
        if len(areas) + len(pairs) > 1:
            progress("comparing areas", len(areas), len(areas) + len(pairs))
    areas.sort(key=lambda each: each.area.key)
    notes = [f"{each.area.name} ({each.area.key}): {note}" for each in areas for note in each.notes]
    notes += (message(language, "diff.file_not_read", problem=problem) for problem in sides.problems)
    if uncompared := "; ".join(dict.fromkeys(name for each in areas for name in each.uncompared)):
        notes.append(message(language, "diff.uncompared", names=uncompared))
    if files := sides.uncompared_annexes():
        shown = files[:_NAMED]
        if len(files) > _NAMED:
            shown.append("…")
        some = listed(shown, language)
        notes.append(message(language, "diff.annex_files", count=len(files), names=some))
    return Diff(tuple(areas), tuple(notes), notices.DISCLAIMER[language], notices.CREDIT[language])
