"""Decides which areas a page's provisional criteria (暫定基準) are for, and reads the files it links to.

After an earthquake, for example, JMA lowers some towns' criteria and says so on the prefecture's page,
with a notice, links, or both. `assign` follows three rules:

- A link is for the towns that its text or address names. If it names none, it is for the town beside it.
- A link is also for every town that the linked file names.
- If no link can be tied to a town, the notice is for the towns that it names, or else for all on the page.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote, urlsplit

from kijun import vocabulary
from kijun.errors import AreaError, InputError, Refusal
from kijun.logic.notes import codes, kinds_listed, kinds_named
from kijun.model.announcements import (
    Announcement,
    LinkedFile,
    ProvisionalCriteria,
    ProvisionalFile,
    ProvisionalLink,
)
from kijun.model.areas import Edition
from kijun.model.register import Register
from kijun.model.spelling import name_key
from kijun.model.tables import Source
from kijun.parsing.files import identify, named_code, read_tables
from kijun.readers import limits
from kijun.readers.annex import is_annex, read_annex
from kijun.readers.formats import read_sheets
from kijun.readers.pages import is_bare_mark

_AREA_CODE = re.compile("(?<![0-9])[0-9]{7}(?![0-9])")
# 別紙1-x hold the values for heavy rain, and 別紙2-x those for landslides.
_ANNEX_SUBJECTS = {"1": "浸水", "2": "土砂"}


def assign(
    announcement: Announcement, register: Register
) -> tuple[dict[str, ProvisionalCriteria], list[str]]:
    """Returns what the page announces for each area, by area key, and a warning for each unassigned link."""
    towns = _Towns(announcement, register)
    files: dict[str, list[ProvisionalFile]] = defaultdict(list)
    unassigned = []
    for link in announcement.links:
        found = list(_files_of(link, towns, set()))
        for key, file in found:
            if file not in files[key]:
                files[key].append(file)
        if not found:
            unassigned.append(link)
    page, notice = announcement.page.url, announcement.notice
    warnings = [
        f"{page}: cannot tell which areas the provisional criteria at {url} are for. Read them yourself"
        for url in dict.fromkeys(link.file.url for link in unassigned)
    ]
    keys = {*files, *towns.named_in(notice)}
    # With no notice, a link to a page that names no town may be a menu's link to an explanation.
    if not files and (notice or any(link.lines is None or link.further for link in unassigned)):
        keys = keys or towns.on_page
        warnings.append(_no_link_warning(announcement, len(keys)))
        unplaced = dict.fromkeys(_read(link, towns.register).text for link in unassigned)
        files.update({key: list(unplaced) for key in keys})
    common = ProvisionalCriteria(page, announcement.seen, notice, is_withdrawn=announcement.is_withdrawn)
    return {key: replace(common, files=tuple(files[key])) for key in sorted(keys)}, warnings


def _no_link_warning(announcement: Announcement, areas: int) -> str:
    if announcement.is_withdrawn:
        outcome = "JMA has withdrawn its links, so it is quoted and puts nothing in doubt"
    elif areas:
        outcome = f"no link can be assigned to an area, so all that it may be for are in doubt ({areas:,})"
    else:
        outcome = "no link can be assigned to an area, and the page has no table to put in doubt"
    quotation = f": 「{announcement.notice}」" if announcement.notice else ""
    return f"{announcement.page.url}: the page announces provisional criteria, but {outcome}{quotation}"


class _Towns:
    """Finds the areas that a text names. Names repeat across Japan, so only the page's prefecture counts."""

    def __init__(self, announcement: Announcement, register: Register) -> None:
        self.register = register
        self._codes = {area.key for area in register.areas}
        self._by_table = {table.url: self._of_table(table) for table in announcement.tables}
        self.on_page = set[str]().union(*self._by_table.values())
        self._codes |= self.on_page
        prefectures = {key[:2] for key in self.on_page if key.isdecimal()}
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for area in register.areas:
            if not prefectures or area.key[:2] in prefectures:
                self._by_name[name_key(area.name)].add(area.key)
                if area.municipality and area.municipality.name:
                    self._by_name[name_key(area.municipality.name)].add(area.key)
        for table in announcement.tables:
            if self._by_table[table.url] and re.search("[市町村区]", table.text):
                self._by_name[name_key(table.text)] |= self._by_table[table.url]
        # The longest name comes first, so that 広島市中区 is not taken for the whole of 広島市.
        names = sorted(self._by_name, key=len, reverse=True)
        self._names = re.compile("|".join(map(re.escape, names)) or "(?!)")

    def _of_table(self, table: LinkedFile) -> set[str]:
        """Returns the areas of an ordinary table that the page links to."""
        keys = set(table.codes)
        if table.path and not keys:
            for heading, _ in identify(table.path):
                with suppress(AreaError):
                    keys.add(self.register.area(heading, named_code(table.path.name)).key)
        return keys or self.named_in(urlsplit(table.url).path, by_name=False)

    def named_in(self, text: str, *, by_name: bool = True) -> set[str]:
        keys = self._codes.intersection(_AREA_CODE.findall(text))
        names = self._names.findall(name_key(text)) if by_name else []
        return keys.union(*(self._by_name[name] for name in names))

    def beside(self, link: ProvisionalLink) -> set[str]:
        """Returns the areas whose ordinary tables are linked next to this link."""
        keys = (self._by_table.get(table.url) or self.named_in(table.text) for table in link.beside)
        return set[str]().union(*keys)

    def of_link(self, link: ProvisionalLink) -> set[str]:
        """The areas that a link is for by its own words, or else by the one town that it stands beside.

        A bare ※ counts for its neighbour even if its address names a town, since towns may share a file.
        """
        named = self.named_in(link.file.text) or self.named_in(unquote(urlsplit(link.file.url).path))
        if named and not is_bare_mark(link.file.text):
            return named
        if len(beside := self.beside(link)) == 1:
            return named | beside
        return named or self.named_in(link.label)


def _files_of(
    link: ProvisionalLink, towns: _Towns, inherited: set[str]
) -> Iterator[tuple[str, ProvisionalFile]]:
    """Yields (area key, file) for each area that a link is for, following it through further pages.

    `inherited` holds the areas of the link that led to this link's page. They are used if nothing else
    names one.
    """
    own = towns.of_link(link)
    # A link on a line of several towns is for them all only if nothing behind it names a town.
    inherited = towns.beside(link) or inherited
    found = [pair for each in link.further for pair in _files_of(each, towns, own or inherited)]
    reading = _read(link, towns.register, min(own) if len(own) == 1 else "")
    found += [(table.area.key, replace(reading.text, edition=table)) for table in reading.tables]
    covered = {key for key, _ in found}
    text = "。".join(reading.text.lines)
    keys = own | reading.annex_areas | towns.named_in(text)
    if link.further and kinds_named(text):
        # A further page that speaks of warning kinds may change more than the files behind it do.
        keys |= covered or inherited
    elif covered:
        keys -= covered
    elif not keys:
        keys = inherited
    yield from found
    yield from ((key, reading.text) for key in sorted(keys))


@dataclass(frozen=True)
class _ProvisionalContent:
    """What was read from a provisional file.

    `text` has no lines if the file is unreadable or holds whole `tables`. `annex_areas` are the areas that
    it has rows for, if it is an annex.
    """

    text: ProvisionalFile
    tables: Sequence[Edition] = ()
    annex_areas: set[str] = field(default_factory=set)


def _read(link: ProvisionalLink, register: Register, key: str = "") -> _ProvisionalContent:
    """Reads the file behind a link as an annex, as whole tables, or else as lines of text.

    `key` is the link's area, if it has exactly one.
    It supplies the code of an area that the register lacks.
    """
    url, path = link.file.url, link.file.path
    unread = ProvisionalFile(url, codes(vocabulary.kinds()))
    if path is None:
        return _ProvisionalContent(unread)
    with suppress(InputError, AreaError):
        if is_annex(path):
            annex = read_annex(path)
            kinds = kinds_named(_ANNEX_SUBJECTS[annex.number[0]])
            return _ProvisionalContent(
                ProvisionalFile(url, kinds, (f"別紙{annex.number}",)), (), set(annex.areas)
            )
        tables = read_tables(path, register)
        if len(tables) == 1 and key.isdecimal() and not register.area(tables[0].heading).code:
            tables = [replace(tables[0], named_code=key)]
        source = Source(path.name, link.file.sha256, url)
        return _ProvisionalContent(
            unread, [register.edition(replace(table, source=source)) for table in tables]
        )
    lines = _lines(path) if link.lines is None else link.lines
    return _ProvisionalContent(ProvisionalFile(url, kinds_listed(lines), tuple(lines)))


def _lines(path: Path) -> Sequence[str]:
    """The rows of a file in any format, or none if it cannot be read."""
    if path.stat().st_size > limits.FILE_BYTES:
        return ()
    try:
        sheets = read_sheets(path.read_bytes())
    except Refusal:
        return ()
    return [" ".join(" ".join(row.cells).split()) for sheet in sheets for row in sheet]
