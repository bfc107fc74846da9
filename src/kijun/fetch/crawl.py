"""A whole fetch: the index page, the reference files, and then every link in turn."""

import re
from collections import Counter, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import httpx

from kijun.errors import InputError
from kijun.fetch.census import Census
from kijun.fetch.client import DELAY_SECONDS, Client, DownloadAnswer, Failed, FetchLimits, Stopped
from kijun.fetch.content import FetchedContent, FileKind, examine, examine_provisional
from kijun.fetch.folder import Folder, kind_of, open_folder
from kijun.fetch.prefectures import Locator, prefecture_name
from kijun.fetch.reference import ReferenceFile, Sources, optional_files, reference_files
from kijun.model.areas import Area
from kijun.parsing.announcements import assign
from kijun.progress import Progress, silent
from kijun.proxies import http_client
from kijun.readers.addresses import directory, is_page, local_name, suffix
from kijun.readers.annex_layout import plain
from kijun.readers.announcements import provisional_files, stays_provisional
from kijun.readers.pages import MAX_PAGE_BYTES, PageLink, page_links
from kijun.readers.reference.areas import read_area_json

# How JMA names an area's table (kijun_1520500.pdf) and the seven annexes (2_2_niigata.csv).
_CRITERIA_NAME = re.compile(r"/(?:kijun_)?[0-9]{7}(?![0-9])[^/]*$|/(?:1_[1-4]|2_[1-3])_[^/]*\.csv$")
_ANNEX_TEXT = re.compile("別紙(?:1-[1-4]|2-[1-3])")
_CRITERIA = (FileKind.TABLE, FileKind.ANNEX)


@dataclass
class Summary:
    """How many files of each kind the site has, how many of them changed here, and what went wrong.

    `problems` are addresses that failed. `missing` is what JMA's list of areas calls for and no address gave.
    """

    files: Counter[FileKind] = field(default_factory=Counter)
    changed: Counter[FileKind] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    areas_listed: int = 0
    areas_with_table: int = 0
    areas_with_provisional_criteria: int = 0


def fetch(
    path: Path,
    sources: Sources,
    *,
    prefectures: Collection[str] = (),
    delay: float = DELAY_SECONDS,
    limits: FetchLimits | None = None,
    progress: Progress = silent,
) -> Summary:
    """`prefectures` are two-digit codes. Raises Stopped, with what has arrived kept, if it cannot finish."""
    limits = limits or FetchLimits()
    with http_client(timeout=limits.silence_seconds) as http, open_folder(path) as folder:
        crawl = _Crawl(folder, Client(http, delay, limits), limits, progress)
        crawl.run(sources, set(prefectures))
    return crawl.summary


class _Crawl:
    def __init__(self, folder: Folder, client: Client, limits: FetchLimits, progress: Progress) -> None:
        self.summary = Summary()
        self._folder = folder
        self._client = client
        self._limits = limits
        self._progress = progress
        self._root = ""
        self._area_names: set[str] = set()
        self._census = Census((), ())

    def run(self, sources: Sources, wanted: set[str]) -> None:
        self._remember_provisional()
        try:
            links = self._visit(PageLink(sources.index))
        except Failed as failure:
            raise Stopped(f"{sources.index}: {failure}") from None
        references = reference_files(sources)
        is_site = bool(links or self.summary.files.keys() & _CRITERIA)
        for reference in references if is_site else ():
            try:
                self._reference(reference)
            except Failed as failure:
                self._problem(reference.url, str(failure))
        areas = self._areas(sources)
        self._area_names = {area.name for area in areas}
        self._census = census = Census(areas, wanted)
        self._enrol(PageLink(sources.index))
        seen = {sources.index, *(reference.url for reference in references)}
        located = self._follow(links, seen, wanted, Locator(self._root, areas))
        summary = self.summary
        for code in sorted(wanted - located):
            summary.problems.append(f"{sources.index}: no link leads to {prefecture_name(code)}")
        if not summary.files[FileKind.TABLE] and not summary.problems:
            summary.problems.append(
                f"{sources.index}: its links lead to no criteria table that Kijun can read"
            )
        if is_site:
            summary.areas_listed, summary.areas_with_table = len(census.wanted), len(census.with_table())
            summary.missing += census.missing()
            summary.warnings += census.warnings()
            self._report_provisional()
            for loss, files in optional_files(sources).items():
                self._optional(files, loss)

    def _remember_provisional(self) -> None:
        """Records what only the kept pages show, before this fetch replaces them.

        An earlier Kijun filed a provisional table among the normal ones. It is moved, or it would pass for a
        normal one once JMA withdraws its link.
        """
        folder = self._folder
        announcements = folder.announcements()
        for announcement in announcements:
            if announcement.links and (page := folder.held(announcement.page.url)):
                folder.amend(page[0], replace(page[1], linked_notice=announcement.notice))
        for file in provisional_files(announcements):
            held = folder.held(file.url)
            if held and kind_of(held[0]) is not FileKind.PROVISIONAL:
                name = local_name(file.url, "/", Path(held[0]).suffix, marked=True)
                folder.refile(file.url, f"{FileKind.PROVISIONAL}/{name}")

    def _report_provisional(self) -> None:
        areas: set[str] = set()
        for announcement in self._folder.announcements():
            by_area, warnings = assign(announcement, self._census.register)
            self.summary.warnings += warnings
            if not announcement.is_withdrawn:
                areas.update(by_area)
        self.summary.areas_with_provisional_criteria = len(areas)

    def _follow(
        self, links: Iterable[PageLink], seen: set[str], wanted: set[str], locator: Locator
    ) -> set[str]:
        """Gives the prefectures that links led to. Breadth first, so the total is soon known."""
        queue: deque[PageLink] = deque()
        located: set[str] = set()
        done = 0
        while True:
            # Of two links to one file the provisional one decides, so it goes first.
            for link in sorted(links, key=lambda each: not each.provisional):
                code = locator.prefecture(link) if wanted else None
                if link.url not in seen and (code is None or code in wanted):
                    seen.add(link.url)
                    queue.append(link)
                    located.update(filter(None, [code]))
            if done + len(queue) > self._limits.addresses:
                raise Stopped(f"the site has more than {self._limits.addresses:,} pages and files")
            self._progress("fetching", done, done + len(queue))
            if not queue:
                return located
            link = queue.popleft()
            done += 1
            try:
                links = self._visit(link)
            except Failed as failure:
                links = []
                self._problem(link.url, str(failure))
            self._enrol(link)

    def _visit(self, link: PageLink) -> list[PageLink]:
        """Brings one address up to date, and gives its links."""
        folder, url = self._folder, link.url
        held = folder.held(url)
        was = kind_of(held[0]) if held else None
        promised = was in (*_CRITERIA, FileKind.UNREAD) or self._promises_criteria(link)
        # What could not be read is asked for whole: it may have been cut off, or this version may read it.
        is_sound = held and not (promised and was not in _CRITERIA)
        if link.provisional or was is FileKind.PROVISIONAL:
            # A file whose link has gained or lost its mark is filed anew, even if it has not changed.
            is_sound = link.provisional and was is FileKind.PROVISIONAL
        if is_sound and was is not FileKind.PAGE and not is_page(url) and folder.done(url):
            answer = DownloadAnswer(url, modified=False)
        else:
            answer = self._client.get(url, folder.incoming, held[1] if held and is_sound else None)
        self._root = self._root or directory(answer.url)
        name = held[0] if held and not answer.modified else self._keep(link, answer, promised)
        kind = kind_of(name) or FileKind.OTHER
        self._count(kind, url, held and held[1].sha256)
        if kind is FileKind.PAGE or (kind is FileKind.PROVISIONAL and name.endswith(".html")):
            return self._open_page(link, name, answer.url)
        return []

    def _open_page(self, link: PageLink, name: str, location: str) -> list[PageLink]:
        """The links to follow from a kept page. `location` is where the redirects from its address ended."""
        if held := self._folder.held(link.url):
            self._folder.amend(name, replace(held[1], location="" if location == link.url else location))
        links = self._links(self._folder.path / name, location)
        if link.provisional:
            return [replace(each, provisional=True) for each in links if stays_provisional(each)]
        return links

    def _keep(self, link: PageLink, answer: DownloadAnswer, promised: bool) -> str:
        """Files the incoming download and gives its name, unless it is worse than what is here.

        An unreadable table lies beside its earlier edition, so that a build knows that one to be outdated.
        """
        folder, url = self._folder, link.url
        if link.provisional:
            content = examine_provisional(folder.incoming, suffix(url))
        else:
            content = examine(folder.incoming, suffix(url), promised)
        if held := folder.held(url):
            self._compare(folder.path / held[0], kind_of(held[0]), content, answer.url)
        name = f"{content.folder}/{local_name(url, self._root, content.extension)}"
        if folder.taken(name, url):
            name = f"{content.folder}/{local_name(url, self._root, content.extension, marked=True)}"
        holdings = self._census.holdings(content, name)
        # What the list of areas does not yet account for is looked at again each time.
        is_settled = self._area_names and len(holdings) >= len(content.headings)
        folder.store(url, name, answer, " ".join(holdings) if is_settled else "")
        if content.kind is FileKind.UNREAD:
            self.summary.problems.append(f"{url}: {content.refusal}. It is kept as {name}")
        elif content.number and content.refusal:
            self.summary.warnings.append(f"{url}: {content.refusal}. It is kept as {name}, which build skips")
        return name

    def _enrol(self, link: PageLink) -> None:
        """Counts the table or annex that is here from an address, even if this fetch of it failed."""
        held = self._folder.held(link.url)
        if held and kind_of(held[0]) is FileKind.PROVISIONAL:
            self._census.add(held[1].holds.split(), link.page)
        elif held and kind_of(held[0]) in _CRITERIA:
            name, entry = held
            path = self._folder.path / name
            self._census.add(
                entry.holds.split() or self._census.holdings(examine(path, path.suffix), name), link.page
            )

    def _compare(self, old: Path, was: FileKind | None, content: FetchedContent, url: str) -> None:
        """Catches what only the earlier copy shows to be an error page, or cut off at the end of a line."""
        new = self._folder.incoming
        is_wanted = content.kind in (*_CRITERIA, FileKind.PROVISIONAL)
        if was is FileKind.PAGE and content.kind not in _CRITERIA:
            self._compare_pages(old, url)
        elif was is content.kind is FileKind.PROVISIONAL and old.suffix == ".html":
            before, after = (list(filter(stays_provisional, self._links(page, url))) for page in (old, new))
            if before and not after:
                raise Failed("the page has lost all its links to tables, so it is taken for an error page")
        elif was is FileKind.OTHER and not is_wanted and content.extension != old.suffix:
            raise Failed(f"the server sent something else in place of the {old.suffix} file")
        elif was is not FileKind.UNREAD and new.stat().st_size < old.stat().st_size:
            whole, start = old.read_bytes(), new.read_bytes()
            if whole.startswith(start) and whole[len(start) :].strip():
                raise Failed("the file is only the start of the earlier copy, so it is taken to be cut off")

    def _compare_pages(self, old: Path, url: str) -> None:
        """An unsound page must not pass for one from which JMA has withdrawn provisional criteria."""
        new = self._folder.incoming
        before, after = self._links(old, url), self._links(new, url)
        if before and not after:
            raise Failed("the page has lost all its links, so it is taken for an error page")
        if any(map(self._leads_to_table, before)) and not any(map(self._leads_to_table, after)):
            raise Failed("the page has lost all its links to tables, so it is taken for an error page")
        whole, start = old.read_bytes(), new.read_bytes()
        if whole.startswith(start) and len(after) < len(before) and b"</html>" in whole[len(start) :].lower():
            raise Failed("the page is only the start of the earlier copy, so it is taken to be cut off")

    def _leads_to_table(self, link: PageLink) -> bool:
        held = self._folder.held(link.url)
        is_table = held is not None and kind_of(held[0]) is FileKind.TABLE
        return is_table or self._promises_criteria(link) or link.text in self._area_names

    def _promises_criteria(self, link: PageLink) -> bool:
        named = _CRITERIA_NAME.search(httpx.URL(link.url).path) or link.text in self._area_names
        # JMA renames its annexes. A PDF with such a text can only be a printed twin.
        is_annex = _ANNEX_TEXT.search(plain(link.text)) and suffix(link.url) != ".pdf"
        return bool(named or is_annex) and not is_page(link.url)

    def _links(self, page: Path, url: str) -> list[PageLink]:
        if page.stat().st_size > MAX_PAGE_BYTES:
            raise Failed(f"the page is over the limit of {MAX_PAGE_BYTES:,} bytes")
        return list(page_links(page.read_bytes(), url, self._root))

    def _reference(self, reference: ReferenceFile) -> None:
        folder, url = self._folder, reference.url
        held = folder.held(url)
        if not (held and folder.done(url)):
            answer = self._client.get(
                url, folder.incoming, held and held[1], reference.accept, crawling=not reference.is_query
            )
            if answer.modified:
                try:
                    reference.prepare(folder.incoming)
                except InputError as error:
                    raise Failed(error.cause) from None
                folder.store(url, f"{FileKind.REFERENCE}/{reference.name}", answer)
        self._count(FileKind.REFERENCE, url, held and held[1].sha256)

    def _optional(self, files: list[ReferenceFile], loss: str) -> None:
        failures = []
        for reference in files:
            try:
                self._reference(reference)
            except Failed as failure:
                failures.append((reference.url, f"{reference.url}: {failure}"))
            except Stopped as stop:
                failures.append((reference.url, str(stop)))
                break
        if failures:
            more = f" (and {len(failures) - 1} more like it)" * (len(failures) > 1)
            kept = all(self._folder.held(url) for url, _ in failures)
            self.summary.warnings.append(
                f"{failures[0][1]}{more}; {'the earlier copy is kept' if kept else loss}"
            )

    def _areas(self, sources: Sources) -> list[Area]:
        held = self._folder.held(sources.area_json)
        return list(read_area_json(self._folder.path / held[0], {})[0].values()) if held else []

    def _count(self, kind: FileKind, url: str, earlier_sha256: str | None) -> None:
        self.summary.files[kind] += 1
        self.summary.changed[kind] += self._folder.sha256(url) != earlier_sha256
        self._folder.mark_done(url)

    def _problem(self, url: str, cause: str) -> None:
        held = self._folder.held(url)
        kept = f". The earlier copy, {held[0]}, is kept" if held else ""
        self.summary.problems.append(f"{url.partition('query=')[0].rstrip('?&')}: {cause}{kept}")
