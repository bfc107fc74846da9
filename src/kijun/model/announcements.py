"""What a page of JMA's site announces of provisional criteria (暫定基準), which are in force for a time.

These have nothing to do with a provisional place, which is one that the register of areas lacks.
"""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from kijun.model.areas import Edition


@dataclass(frozen=True)
class LinkedFile:
    """A link, with the fetched copy of its file. `path` is None if no copy has ever arrived.

    `codes` are the areas that a fetch found tables for in it. `path` is left out of the repr, which a build
    uses to tell whether an announcement has changed, wherever its folder lies.
    """

    url: str
    text: str
    sha256: str = ""
    codes: tuple[str, ...] = ()
    path: Path | None = field(default=None, repr=False)


@dataclass(frozen=True)
class ProvisionalLink:
    """A link to provisional criteria, with the ordinary tables `beside` it and the `label` on its line.

    If it leads to a further page, `lines` is that page's own text and `further` are its links.
    """

    file: LinkedFile
    beside: tuple[LinkedFile, ...] = ()
    label: str = ""
    lines: tuple[str, ...] | None = None
    further: tuple["ProvisionalLink", ...] = ()


@dataclass(frozen=True)
class Announcement:
    """A page's `notice` and provisional `links`, either of which may be absent, and its ordinary `tables`.

    `seen` is the day on which the page was first fetched as it is. `is_withdrawn` says that the same notice
    had links at an earlier fetch, and has none left.
    """

    page: LinkedFile
    seen: date
    notice: str
    links: tuple[ProvisionalLink, ...]
    tables: tuple[LinkedFile, ...]
    is_withdrawn: bool = False


@dataclass(frozen=True)
class ProvisionalFile:
    """What is behind a provisional link: a whole table as an `edition`, or `lines` of text, or neither.

    `kinds` are the warning kinds that the lines may change.
    """

    url: str
    kinds: tuple[str, ...]
    lines: tuple[str, ...] = ()
    edition: Edition | None = None


@dataclass(frozen=True)
class ProvisionalCriteria:
    """What one page announces for one area. With no `files`, only the `notice` speaks of the area."""

    page: str
    seen: date
    notice: str
    files: tuple[ProvisionalFile, ...] = ()
    is_withdrawn: bool = False
    may_stand_in: bool = False

    @property
    def stand_ins(self) -> list[Edition]:
        """The whole tables among the files. They are published, in doubt, if the area has no normal table."""
        return [file.edition for file in self.files if file.edition and self.may_stand_in]
