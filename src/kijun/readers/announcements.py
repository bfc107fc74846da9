"""Finds the provisional criteria that the pages kept in a fetched folder announce.

A fetch replaces a page only with a sound copy of it. So the kept pages are the whole record: a link that JMA
withdraws is gone from them, and an outage changes nothing.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from pathlib import Path
from urllib.parse import urlsplit

from kijun.folders import file_sha256
from kijun.model.announcements import Announcement, LinkedFile, ProvisionalLink
from kijun.readers.addresses import is_page
from kijun.readers.ledger import PAGES, PROVISIONAL, TABLES, UNREAD, LedgerEntry
from kijun.readers.pages import MAX_PAGE_BYTES, FetchedPage, PageLink, read_page

# A ※ may lead to a page of prefectures, that to a page of towns, and that to the files.
_MAX_FURTHER_PAGES = 2


def read_announcements(folder: Path, ledger: Mapping[str, LedgerEntry]) -> list[Announcement]:
    """Returns an announcement for each page that has a notice of provisional criteria or a link to them."""
    return list(_Site(folder, ledger).announcements())


def provisional_files(announcements: Iterable[Announcement]) -> Iterator[LinkedFile]:
    """Every file and further page that is here because of a provisional link."""
    for announcement in announcements:
        links = list(announcement.links)
        while links:
            link = links.pop()
            links += link.further
            if link.file.path:
                yield link.file


class _Site:
    """The copy of JMA's site that a fetch has kept. `_held` and `_pages` are keyed by address."""

    def __init__(self, folder: Path, ledger: Mapping[str, LedgerEntry]) -> None:
        self._folder = folder
        self._held = {
            entry.url: (name, entry)
            for name, entry in ledger.items()
            if not entry.superseded and (folder / name).is_file()
        }
        self._pages: dict[str, FetchedPage] = {}
        for url, (name, entry) in self._held.items():
            path = folder / name
            is_html = name.startswith((f"{PAGES}/", f"{PROVISIONAL}/")) and path.suffix == ".html"
            if is_html and path.stat().st_size <= MAX_PAGE_BYTES:
                self._pages[url] = read_page(path.read_bytes(), entry.location or url)
        self._ordinary_pages = self._find_ordinary_pages()
        self._ordinary_links = self._targets(self._ordinary_pages, provisional=False)

    def _targets(self, pages: Iterable[str], *, provisional: bool) -> set[str]:
        """Returns the addresses of either the provisional links or the ordinary links on these pages."""
        return {
            link.url
            for url in pages
            for link in self._pages[url].links
            if link.provisional == provisional and link.url != self._pages[url].url
        }

    def _find_ordinary_pages(self) -> set[str]:
        """Returns the pages that are not reached only through a provisional link.

        The folder cannot tell us, because an earlier version of Kijun kept both sorts in the same one.
        """
        pages = {url for url in self._pages if self._held[url][0].startswith(f"{PAGES}/")}
        marked = self._targets(pages, provisional=True)
        return pages - (marked - self._targets(pages - marked, provisional=False))

    def announcements(self) -> Iterator[Announcement]:
        for url in sorted(self._ordinary_pages):
            page, entry = self._pages[url], self._held[url][1]
            links = tuple(self._followed(link, page, (url,)) for link in page.links if link.provisional)
            if (links or page.notice) and not self._has_moved(url):
                yield Announcement(
                    self._file(PageLink(url)),
                    datetime.fromisoformat(entry.retrieved).date(),
                    page.notice,
                    links,
                    self._tables(page),
                    is_withdrawn=not links and page.notice == entry.linked_notice,
                )

    def _has_moved(self, url: str) -> bool:
        """Whether another page has taken over from this one, which will then never be fetched again.

        That is the same page fetched later from another host, or the page that now links this one's tables.
        """
        retrieved, path = self._held[url][1].retrieved, urlsplit(url)[2:]
        others = self._ordinary_pages - {url}
        if any(urlsplit(each)[2:] == path and self._held[each][1].retrieved > retrieved for each in others):
            return True
        tables = {table.url for table in self._tables(self._pages[url])}
        if not tables or url in self._ordinary_links:
            return False
        return tables <= self._targets(others & self._ordinary_links, provisional=False)

    def _tables(self, page: FetchedPage) -> tuple[LinkedFile, ...]:
        """The page's ordinary links to tables. One that never arrived may still name its town."""
        links = (link for link in page.links if not link.provisional)
        return tuple(self._file(link) for link in links if self._may_be_table(link.url))

    def _may_be_table(self, url: str) -> bool:
        if url in self._held:
            return self._held[url][0].startswith((f"{TABLES}/", f"{UNREAD}/"))
        return not is_page(url)

    def _file(self, link: PageLink) -> LinkedFile:
        """Describes what a link leads to, with its checksum and path if it was downloaded."""
        if link.url not in self._held:
            return LinkedFile(link.url, link.text)
        name, entry = self._held[link.url]
        path = self._folder / name
        return LinkedFile(link.url, link.text, file_sha256(path), tuple(entry.holds.split()), path)

    def _followed(self, link: PageLink, page: FetchedPage, trail: tuple[str, ...]) -> ProvisionalLink:
        """Follows a provisional link to the files behind it. `trail` has the pages that led to the link."""
        neighbours = (each for each in page.links if each.url in link.beside and self._may_be_table(each.url))
        beside = tuple(map(self._file, neighbours))
        if link.url in (*trail, page.url) or link.url in self._ordinary_pages:
            return ProvisionalLink(LinkedFile(link.url, link.text), beside, link.label)
        further = self._pages.get(link.url)
        if further is None or len(trail) > _MAX_FURTHER_PAGES:
            return ProvisionalLink(self._file(link), beside, link.label)
        trail = (*trail, link.url)
        links = tuple(
            self._followed(each, further, trail)
            for each in further.links
            if each.url not in self._ordinary_links and each.url not in trail and stays_provisional(each)
        )
        return ProvisionalLink(self._file(link), beside, link.label, further.lines, links)


def stays_provisional(link: PageLink) -> bool:
    """Whether a link on a page of provisional criteria leads to more of them, and is not part of a menu."""
    return link.provisional or not is_page(link.url) or link.text.endswith(tuple("市町村区"))
