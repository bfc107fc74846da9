"""A whole fetch: the index page, the reference files, and then every link in turn."""

import re
import shutil
from collections import Counter, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import httpx

from kijun.errors import InputError
from kijun.fetch.addresses import PAGE_SUFFIXES, Link, directory, local_name, page_links, suffix
from kijun.fetch.client import DELAY_SECONDS, Answer, Client, Failed, Limits, Stopped, http_client
from kijun.fetch.content import Content, Kind, examine
from kijun.fetch.folder import Folder, kind_of, open_folder
from kijun.fetch.prefectures import Locator, prefecture_name
from kijun.fetch.reference import ReferenceFile, Sources, reference_files
from kijun.model.areas import Area
from kijun.progress import Progress, silent
from kijun.readers.reference.areas import read_area_json

# How JMA names an area's table (kijun_1520500.pdf) and the seven annexes (2_2_niigata.csv).
_CRITERIA_NAME = re.compile(r"/(?:kijun_)?[0-9]{7}(?![0-9])[^/]*$|/(?:1_[1-4]|2_[1-3])_[^/]*\.csv$")
_CRITERIA = (Kind.TABLE, Kind.ANNEX)
_MAX_PAGE_BYTES = 10_000_000


@dataclass
class Summary:
    """How many files of each kind the site has, how many of them changed here, and what went wrong."""

    files: Counter[Kind] = field(default_factory=Counter)
    changed: Counter[Kind] = field(default_factory=Counter)
    problems: list[str] = field(default_factory=list)


def fetch(
    path: Path,
    sources: Sources,
    *,
    prefectures: Collection[str] = (),
    delay: float = DELAY_SECONDS,
    limits: Limits | None = None,
    progress: Progress = silent,
) -> Summary:
    """`prefectures` are two-digit codes. Raises Stopped, with what has arrived kept, if it cannot finish."""
    limits = limits or Limits()
    with http_client(limits) as http, open_folder(path) as folder:
        crawl = _Crawl(folder, Client(http, delay, limits), limits, progress)
        crawl.run(sources, set(prefectures))
    return crawl.summary


class _Crawl:
    def __init__(self, folder: Folder, client: Client, limits: Limits, progress: Progress) -> None:
        self.summary = Summary()
        self._folder = folder
        self._client = client
        self._limits = limits
        self._progress = progress
        self._root = ""
        self._area_names: set[str] = set()

    def run(self, sources: Sources, wanted: set[str]) -> None:
        try:
            links = self._visit(Link(sources.index))
        except Failed as failure:
            raise Stopped(f"{sources.index}: {failure}") from None
        references = reference_files(sources)
        if links or self.summary.files.keys() & _CRITERIA:
            for reference in references:
                self._reference(reference)
        areas = self._areas(sources)
        self._area_names = {area.name for area in areas}
        seen = {sources.index, *(reference.url for reference in references)}
        located = self._follow(links, seen, wanted, Locator(self._root, areas))
        problems = self.summary.problems
        for code in sorted(wanted - located):
            problems.append(f"{sources.index}: no link leads to {prefecture_name(code)}")
        if not self.summary.files[Kind.TABLE] and not problems:
            problems.append(f"{sources.index}: its links lead to no criteria table that Kijun can read")

    def _follow(self, links: Iterable[Link], seen: set[str], wanted: set[str], locator: Locator) -> set[str]:
        """Gives the prefectures that links led to. Breadth first, so the total is soon known."""
        queue: deque[Link] = deque()
        located: set[str] = set()
        done = 0
        while True:
            for link in links:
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

    def _visit(self, link: Link) -> list[Link]:
        """Brings one address up to date, and gives its links."""
        folder, url = self._folder, link.url
        held = folder.held(url)
        was = kind_of(held[0]) if held else None
        if held and was is not Kind.PAGE and folder.done(url):
            answer = Answer(url, modified=False)
        else:
            answer = self._client.get(url, folder.incoming, held and held[1])
        self._root = self._root or directory(answer.url)
        expected = was in _CRITERIA or self._promises_criteria(link)
        if held and not answer.modified:
            name, entry = held
            if was is Kind.OTHER and expected:
                # Kijun could not read it last time. This version may.
                shutil.copyfile(folder.path / name, folder.incoming)
                answer = Answer(answer.url, False, entry.etag, entry.last_modified)
                name = self._keep(url, answer, expected, entry.retrieved)
        else:
            name = self._keep(url, answer, expected)
        kind = kind_of(name) or Kind.OTHER
        self._count(kind, url, held and held[1].sha256)
        return self._links(folder.path / name, answer.url) if kind is Kind.PAGE else []

    def _keep(self, url: str, answer: Answer, expected: bool, retrieved: str = "") -> str:
        """Files the incoming download and gives its name, unless it is worse than what is here."""
        folder = self._folder
        content = examine(folder.incoming, suffix(url))
        held = folder.held(url)
        was = kind_of(held[0]) if held else None
        unreadable = expected and content.kind not in _CRITERIA
        # A whole document that Kijun cannot read is kept for the user to look at, but replaces no table.
        if unreadable and (was in _CRITERIA or content.extension not in (".pdf", ".xlsx")):
            raise Failed(content.refusal)
        if held:
            self._compare(folder.path / held[0], was, content, answer.url)
        name = f"{content.folder}/{local_name(url, self._root, content.extension)}"
        if folder.taken(name, url):
            name = f"{content.folder}/{local_name(url, self._root, content.extension, marked=True)}"
        folder.store(url, name, answer, retrieved)
        if unreadable:
            self.summary.problems.append(f"{url}: {content.refusal}. It is kept as {name}, which build skips")
        return name

    def _compare(self, old: Path, was: Kind | None, content: Content, url: str) -> None:
        """Catches what only the earlier copy shows to be an error page, or cut off at the end of a line."""
        new = self._folder.incoming
        if was is Kind.PAGE and content.kind not in _CRITERIA:
            if self._links(old, url) and not self._links(new, url):
                raise Failed("the page has lost all its links, so it is taken for an error page")
        elif was is Kind.OTHER and content.kind not in _CRITERIA and content.extension != old.suffix:
            raise Failed(f"the server sent something else in place of the {old.suffix} file")
        elif new.stat().st_size < old.stat().st_size:
            before, after = old.read_bytes(), new.read_bytes()
            if before.startswith(after) and before[len(after) :].strip():
                raise Failed("the file is only the start of the earlier copy, so it is taken to be cut off")

    def _promises_criteria(self, link: Link) -> bool:
        named = _CRITERIA_NAME.search(httpx.URL(link.url).path) or link.text in self._area_names
        return bool(named) and suffix(link.url) not in PAGE_SUFFIXES

    def _links(self, page: Path, url: str) -> list[Link]:
        if page.stat().st_size > _MAX_PAGE_BYTES:
            raise Failed(f"the page is over the limit of {_MAX_PAGE_BYTES:,} bytes")
        return list(page_links(page.read_bytes(), url, self._root))

    def _reference(self, reference: ReferenceFile) -> None:
        folder, url = self._folder, reference.url
        held = folder.held(url)
        try:
            if not (held and folder.done(url)):
                answer = self._client.get(url, folder.incoming, held and held[1], reference.accept)
                if answer.modified:
                    reference.prepare(folder.incoming)
                    folder.store(url, f"{Kind.REFERENCE}/{reference.name}", answer)
        except (Failed, InputError) as error:
            self._problem(url, error.cause if isinstance(error, InputError) else str(error))
        else:
            self._count(Kind.REFERENCE, url, held and held[1].sha256)

    def _areas(self, sources: Sources) -> list[Area]:
        held = self._folder.held(sources.area_json)
        return list(read_area_json(self._folder.path / held[0], {})[0].values()) if held else []

    def _count(self, kind: Kind, url: str, earlier_sha256: str | None) -> None:
        self.summary.files[kind] += 1
        self.summary.changed[kind] += self._folder.sha256(url) != earlier_sha256
        self._folder.mark_done(url)

    def _problem(self, url: str, cause: str) -> None:
        held = self._folder.held(url)
        kept = f". The earlier copy, {held[0]}, is kept" if held else ""
        self.summary.problems.append(f"{url.partition('query=')[0].rstrip('?&')}: {cause}{kept}")
