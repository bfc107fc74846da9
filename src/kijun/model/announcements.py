"""What a page of JMA's site announces about provisional criteria (暫定基準).

JMA lowers criteria for a time, after an earthquake for example, and may say so only on a prefecture's
page. An `Announcement` is such a page as it was fetched. `kijun.parsing.announcements` turns it into one
`ProvisionalCriteria` for each area concerned.

Provisional criteria have nothing to do with a "provisional place", which is one that the register lacks.
"""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from kijun.model.areas import Edition


@dataclass(frozen=True)
class LinkedFile:
    """A link, with the fetched copy of its file. `path` is None if no copy has ever arrived.

    `codes` are the areas whose tables a fetch found in the file. A build compares reprs to tell whether an
    announcement has changed, so `path` is left out of the repr: moving the folder is not a change.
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
    """A page that has a `notice` of provisional criteria, `links` to them, or both.

    `tables` are its links to ordinary tables. `seen` is the day on which the page was first fetched in its
    present form. `is_withdrawn` says that the same notice had links at an earlier fetch,
    and has lost them.
    """

    page: LinkedFile
    seen: date
    notice: str
    links: tuple[ProvisionalLink, ...]
    tables: tuple[LinkedFile, ...]
    is_withdrawn: bool = False


@dataclass(frozen=True)
class ProvisionalFile:
    """What a provisional link leads to: a whole table (`edition`) or `lines` of text.

    It has neither if the file could not be read.
    `kinds` are the codes of the warning kinds that it may change.
    """

    url: str
    kinds: tuple[str, ...]
    lines: tuple[str, ...] = ()
    edition: Edition | None = None


@dataclass(frozen=True)
class ProvisionalCriteria:
    """What one page announces for one area.

    `files` is empty if only the `notice` mentions the area. `may_stand_in` allows a provisional table to
    be published in place of a normal one that is missing.
    """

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
