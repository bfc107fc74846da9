"""Runs a whole fetch: the index page first, then the reference files, and then every link in turn.

An address that fails is listed in the `Summary`, and the fetch goes on. Each download is compared with
the copy that is already here,
because an error page or a file that was cut off can arrive with status 200.
"""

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
from kijun.readers.ledger import LedgerEntry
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
    """Brings the folder at `path` up to date. `prefectures` are two-digit codes, and none means all.

    Raises Stopped if it cannot finish. What has arrived is kept, and the next fetch resumes from there.
    """
    limits = limits or FetchLimits()
    with http_client(timeout=limits.silence_seconds) as http, open_folder(path) as folder:
        crawl = _Crawl(folder, Client(http, delay, limits), limits, progress)
        crawl.run(sources, set(prefectures))
    return crawl.summary


def _may_keep(link: PageLink, was: FileKind | None, promised: bool) -> bool:
    """Whether the kept copy will do if the server says that it has not changed."""
    if link.provisional or was is FileKind.PROVISIONAL:
        # A file whose link has gained or lost its ※ belongs in another folder, so it is fetched again.
        return link.provisional and was is FileKind.PROVISIONAL
    # A table or annex that could not be read may have been cut off, or this version of Kijun may read it.
    return was in _CRITERIA or not promised


class _Crawl:
    """The state of one fetch. `_root` is the path of the index page, under which pages are followed."""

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
        # If the index has no links and is no table itself, its address is wrong. Nothing more is fetched.
        is_site = bool(links or self.summary.files.keys() & _CRITERIA)
        if is_site:
            self._required(references)
        areas = self._areas(sources)
        self._area_names = {area.name for area in areas}
        self._census = census = Census(areas, wanted)
        self._add_to_census(PageLink(sources.index))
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
        """Records what the kept pages say of provisional criteria, before this fetch replaces them.

        It also moves any provisional table that Kijun 0.1 filed among the normal ones. Such a table would
        pass for a normal one as soon as JMA withdrew its link.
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
        """Visits every link, and returns the prefectures that they led to.

        It goes breadth first, so that the progress bar soon knows the total.
        """
        queue: deque[PageLink] = deque()
        located: set[str] = set()
        done = 0
        while True:
            # A file is visited once. If any link to it is provisional then so is the file, so those go first.
            for link in sorted(links, key=lambda each: not each.provisional):
                code = locator.prefecture(link) if wanted else None
                if link.url not in seen and (code is None or code in wanted):
                    seen.add(link.url)
                    queue.append(link)
                    if code:
                        located.add(code)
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
            self._add_to_census(link)

    def _visit(self, link: PageLink) -> list[PageLink]:
        """Brings the file from one address up to date. If it is a page, returns its links."""
        folder, url = self._folder, link.url
        held = folder.held(url)
        was = kind_of(held[0]) if held else None
        promised = was in (*_CRITERIA, FileKind.UNREAD) or self._promises_criteria(link)
        if held and _may_keep(link, was, promised):
            answer = self._refresh(url, was, held[1])
        else:
            answer = self._client.get(url, folder.incoming, None)
        self._root = self._root or directory(answer.url)
        name = held[0] if held and not answer.modified else self._keep(link, answer, promised)
        kind = kind_of(name) or FileKind.OTHER
        self._count(kind, url, held and held[1].sha256)
        if kind is FileKind.PAGE or (kind is FileKind.PROVISIONAL and name.endswith(".html")):
            return self._open_page(link, name, answer.url)
        return []

    def _refresh(self, url: str, was: FileKind | None, entry: LedgerEntry) -> DownloadAnswer:
        """Asks whether a kept file has changed. A resumed fetch does not ask again, except for pages."""
        if was is not FileKind.PAGE and not is_page(url) and self._folder.done(url):
            return DownloadAnswer(url, modified=False)
        return self._client.get(url, self._folder.incoming, entry)

    def _open_page(self, link: PageLink, name: str, location: str) -> list[PageLink]:
        """The links to follow from a kept page. `location` is where the redirects from its address ended."""
        if held := self._folder.held(link.url):
            self._folder.amend(name, replace(held[1], location="" if location == link.url else location))
        links = self._links(self._folder.path / name, location)
        if link.provisional:
            return [replace(each, provisional=True) for each in links if stays_provisional(each)]
        return links

    def _keep(self, link: PageLink, answer: DownloadAnswer, promised: bool) -> str:
        """Files the download and returns its name.

        Raises Failed if it is worse than the copy that is here.

        A table that cannot be read is kept beside its earlier edition, so that a build knows that the
        earlier one may be out of date.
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
        # The ledger remembers which areas a file holds, so that later fetches need not read it. That waits
        # until JMA's list of areas has all of them.
        is_settled = self._area_names and len(holdings) >= len(content.headings)
        folder.store(url, name, answer, " ".join(holdings) if is_settled else "")
        if content.kind is FileKind.UNREAD:
            self.summary.problems.append(f"{url}: {content.refusal}. It is kept as {name}")
        elif content.number and content.refusal:
            self.summary.warnings.append(f"{url}: {content.refusal}. It is kept as {name}, which build skips")
        return name

    def _add_to_census(self, link: PageLink) -> None:
        """Counts the table or annex that is here from an address, even if fetching it has just failed."""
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
        """Raises Failed if the earlier copy shows that the download is an error page or is cut off."""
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
        """Raises Failed for a page that seems broken.

        A broken page has lost its links marked ※ too, so keeping it would look as if JMA had ended the
        provisional criteria.
        """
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
        """Whether a link's address or text says that it leads to a table or an annex."""
        named = _CRITERIA_NAME.search(httpx.URL(link.url).path) or link.text in self._area_names
        # JMA renames its annex files, so the link's text counts too. A PDF is only a printed copy of the CSV.
        is_annex = _ANNEX_TEXT.search(plain(link.text)) and suffix(link.url) != ".pdf"
        return bool(named or is_annex) and not is_page(link.url)

    def _links(self, page: Path, url: str) -> list[PageLink]:
        if page.stat().st_size > MAX_PAGE_BYTES:
            raise Failed(f"the page is over the limit of {MAX_PAGE_BYTES:,} bytes")
        return list(page_links(page.read_bytes(), url, self._root))

    def _reference(self, reference: ReferenceFile) -> None:
        """Brings one reference file up to date. Raises Failed if it cannot be used."""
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

    def _required(self, files: list[ReferenceFile]) -> None:
        for reference in files:
            try:
                self._reference(reference)
            except Failed as failure:
                self._problem(reference.url, str(failure))

    def _optional(self, files: list[ReferenceFile], loss: str) -> None:
        """Fetches files that a build can do without. Failures give one warning, which ends with `loss`."""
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
            warning = failures[0][1]
            if len(failures) > 1:
                warning += f" (and {len(failures) - 1} more like it)"
            kept = all(self._folder.held(url) for url, _ in failures)
            self.summary.warnings.append(f"{warning}; {'the earlier copy is kept' if kept else loss}")

    def _areas(self, sources: Sources) -> list[Area]:
        held = self._folder.held(sources.area_json)
        return list(read_area_json(self._folder.path / held[0], {})[0].values()) if held else []

    def _count(self, kind: FileKind, url: str, earlier_sha256: str | None) -> None:
        self.summary.files[kind] += 1
        if self._folder.sha256(url) != earlier_sha256:
            self.summary.changed[kind] += 1
        self._folder.mark_done(url)

    def _problem(self, url: str, cause: str) -> None:
        held = self._folder.held(url)
        kept = f". The earlier copy, {held[0]}, is kept" if held else ""
        self.summary.problems.append(f"{url.partition('query=')[0].rstrip('?&')}: {cause}{kept}")
