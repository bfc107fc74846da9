"""Shows what each revision of a table changed.

A revision is an edition together with the one before it. Revisions appear in the list at /changes
(`ChangesPage`), in its Atom feed (`feed`), and at the top of an area's page (`revision_of`).
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from difflib import SequenceMatcher
from itertools import accumulate, groupby, pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from pyoxigraph import NamedNode

from kijun.diffing.changes import Change
from kijun.diffing.editions import AreaChanges, EditionToCompare, compared
from kijun.model.areas import Area, Edition, Place
from kijun.prose.messages import long_date, message
from kijun.rdf.iris import key_of
from kijun.site.content import SiteContent
from kijun.site.links import LANGUAGES, Links
from kijun.site.pages.base import Page, place_name
from kijun.text import terminal_text
from kijun.vocabulary import notices
from kijun.vocabulary.namespaces import KIJUN

FEEDS = {"changes.atom": "ja", "changes.en.atom": "en"}
PAGE_SIZE = 20
FEED_SIZE = 800

# How much of one revision a list or a feed gives. These keep either under 500 kB, whatever the tables say.
_PAGE_CHARACTERS = 5_000
_FEED_CHARACTERS = 2_000
_MARKUP_CHARACTERS = 150
# How many areas one query asks about. This keeps each answer under the row caps that stores commonly set.
_BATCH = 300

# A cell's text in parts, each with whether it changed, so that the template can highlight those that did.
Words = list[tuple[str, bool]]


@dataclass(frozen=True)
class Revision:
    """An edition and the one before it. Comparing them is slow, so it waits until a page shows them."""

    content: SiteContent
    area: Area
    old: date
    new: date

    @property
    def path(self) -> str:
        return f"id/table/{self.area.key}/{self.new}"

    def found(self, language: str) -> AreaChanges:
        def compare() -> dict[str, AreaChanges]:
            old, new = (
                EditionToCompare(self.area, day, self.content.catalog) for day in (self.old, self.new)
            )
            return {each: compared(old, new, each) for each in LANGUAGES}

        return self.content.keep(("revision", self.area.key, self.new), compare)[language]

    def first_changes(self, language: str, characters: int = _PAGE_CHARACTERS) -> list[Change]:
        """As many of the changes as fit in `characters`, counting their markup."""
        changes = self.found(language).changes
        sizes = (
            len(each.text + each.old_source_text + each.new_source_text) + _MARKUP_CHARACTERS
            for each in changes
        )
        return [each for each, total in zip(changes, accumulate(sizes), strict=True) if total <= characters]

    @staticmethod
    def by_source(changes: Sequence[Change]) -> Iterator[tuple[Words, Words, list[Change]]]:
        """Changes in one row of the table go together, above JMA's old and new words."""
        for (old, new), own in groupby(changes, lambda each: (each.old_source_text, each.new_source_text)):
            yield *_words(old, new), list(own)


def _words(old: str, new: str) -> tuple[Words, Words]:
    """Marks what differs between two texts. A number or a word in kanji is marked whole, never in part."""
    before, after = (re.findall(r"-?[\d.]+|[一-鿿]+|.", each, re.DOTALL) for each in (old, new))
    old_words: Words = []
    new_words: Words = []
    for step, old_start, old_end, new_start, new_end in SequenceMatcher(None, before, after).get_opcodes():
        changed = step != "equal"
        if old_start < old_end:
            old_words.append(("".join(before[old_start:old_end]), changed))
        if new_start < new_end:
            new_words.append(("".join(after[new_start:new_end]), changed))
    return old_words, new_words


def revision_of(content: SiteContent, edition: Edition) -> Revision | None:
    """The revision that made this edition, or None if it is the area's first."""
    day = edition.table.as_of
    earlier = [each for each in content.catalog.dates(edition.area) if each < day]
    return Revision(content, edition.area, earlier[-1], day) if earlier else None


def _history(content: SiteContent) -> tuple[list[Revision], Counter[Place]]:
    """Every revision, newest first, and for each region how many editions changed only their date.

    Those are counted and not listed. A build marks them with kijun:sameMeaningAs. A dataset of format 1
    has no such marks, so all of its revisions are listed.
    """

    def read() -> tuple[list[Revision], Counter[Place]]:
        areas = content.areas()
        nodes = [str(content.iris.area(key)) for key in areas]
        editions: dict[str, dict[date, bool]] = defaultdict(dict)
        for start in range(0, len(nodes), _BATCH):
            values = f"VALUES ?area {{ {' '.join(nodes[start : start + _BATCH])} }}"
            mark = f"OPTIONAL {{ GRAPH ?g {{ ?table {KIJUN.sameMeaningAs} ?same }} }}"
            query = f"SELECT ?area ?table ?same WHERE {{ {values} ?area {KIJUN.edition} ?table {mark} }}"
            for row in content.catalog.source.select(query):
                key, day = (key_of(NamedNode(row[name].value)) for name in ("area", "table"))
                editions[key][date.fromisoformat(day)] = row.get("same") is not None
        revisions = []
        redated: Counter[Place] = Counter()
        for key, same in sorted(editions.items()):
            for old, new in pairwise(sorted(same)):
                if same[new]:
                    redated[areas[key].region] += 1
                else:
                    revisions.append(Revision(content, areas[key], old, new))
        return sorted(revisions, key=lambda each: each.new, reverse=True), redated

    return content.keep("revisions", read)


class ChangesPage(Page):
    """One page of the revisions of a forecast region, or of all Japan."""

    template = "changes.html"

    def __init__(self, content: SiteContent, region: Place | None = None, number: int = 1) -> None:
        everywhere, redated = _history(content)
        self.region = region
        self.number = number
        self.counts = Counter(each.area.region for each in everywhere)
        self.regions = sorted(self.counts, key=lambda each: each.key)
        own = [each for each in everywhere if region in (None, each.area.region)]
        self.total = len(own)
        self.redated = redated[region] if region else redated.total()
        self.pages = max(math.ceil(len(own) / PAGE_SIZE), 1)
        self.revisions = own[(number - 1) * PAGE_SIZE : number * PAGE_SIZE]

    @classmethod
    def find(cls, content: SiteContent, words: list[str]) -> "ChangesPage | None":
        """`words` follow "changes" in the path: a region's key, then page-2 and so on."""
        number = words[-1].removeprefix("page-")[:6] if words and words[-1].startswith("page-") else "1"
        region = next((each for each in content.regions() if [each.key] == words[:1]), None)
        page = cls(content, region, int(number) if number.isdecimal() else 1)
        # Each page has one path. Comparing with it refuses an unknown region, "page-01" and stray words.
        is_own_path = page.path(page.number).split("/")[1:] == words
        return page if is_own_path and 1 <= page.number <= page.pages else None

    def path(self, number: int) -> str:
        region = f"/{self.region.key}" if self.region else ""
        page = f"/page-{number}" if number > 1 else ""
        return f"changes{region}{page}"


def changes_paths(content: SiteContent) -> Iterator[str]:
    for region in (None, *content.regions()):
        first = ChangesPage(content, region)
        yield from map(first.path, range(1, first.pages + 1))


def feed(content: SiteContent, language: str) -> bytes:
    """The Atom feed (RFC 4287) of revisions.

    One day can bring hundreds, so only the first `PAGE_SIZE` entries have a summary. The rest are links.
    """
    links = Links("changes", content.iris.base, language, static=not content.has_endpoint, chosen=True)
    name = next(name for name, own in FEEDS.items() if own == language)
    revisions = _history(content)[0][:FEED_SIZE]
    latest = revisions[0].new if revisions else _last_date(content)
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": language})
    title = f"Kijun: {message(language, 'changes.title')}"
    _fill(root, content.iris.base + name, title, latest, links.page("changes"))
    SubElement(root, "link", rel="self", href=links.file(name))
    SubElement(root, "subtitle").text = notices.DISCLAIMER[language]
    SubElement(root, "rights").text = notices.CREDIT[language]
    SubElement(SubElement(root, "author"), "name").text = "Kijun"
    for position, revision in enumerate(revisions):
        area, entry = revision.area, SubElement(root, "entry")
        names = {"name": place_name(area, language), "region": place_name(area.region, language)}
        title = message(language, "changes.entry", date=long_date(language, revision.new), **names)
        _fill(
            entry,
            content.iris.base + revision.path,
            title,
            revision.new,
            links.page(revision.path, "revision"),
        )
        if position < PAGE_SIZE:
            SubElement(entry, "summary").text = "\n".join(map(terminal_text, _summary(revision, language)))
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _last_date(content: SiteContent) -> date:
    rows = content.catalog.source.select(
        f"SELECT DISTINCT ?day WHERE {{ ?t {KIJUN.issuedBy} ?o ; {KIJUN.asOf} ?day }}"
    )
    return max(date.fromisoformat(row["day"].value[:10]) for row in rows)


def _fill(element: Element, iri: str, title: str, day: date, address: str) -> None:
    """Adds the four elements that a feed and each of its entries have."""
    SubElement(element, "id").text = iri
    SubElement(element, "title").text = terminal_text(title)
    SubElement(element, "updated").text = f"{day}T00:00:00+09:00"
    SubElement(element, "link", href=address)


def _summary(revision: Revision, language: str) -> Iterator[str]:
    count, first = len(revision.found(language).changes), revision.first_changes(language, _FEED_CHARACTERS)
    yield from (change.text for change in first)
    if count > len(first):
        yield message(language, "changes.more", count=count - len(first))
    elif not count:
        yield message(language, "changes.same")
