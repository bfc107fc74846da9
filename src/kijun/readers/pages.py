"""Reads a page of JMA's site: its links, and what it says of provisional criteria (暫定基準).

After an earthquake JMA lowers some criteria for a time. It says so on the prefecture's page, and puts the
tables behind links marked ※. Only the text of such a page has been seen, and not its markup, so a page is
read as lines of text with links in them, whether those lines are list items, table rows or paragraphs.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

import lxml.etree
import lxml.html

from kijun.readers.addresses import address, directory, is_page, on_site, suffix
from kijun.readers.encoding import decode_leniently

MAX_PAGE_BYTES = 10_000_000

# Files with these extensions are never tables, and are not fetched.
_DECORATION = frozenset({".png", ".gif", ".jpg", ".jpeg", ".svg", ".ico", ".webp", ".css", ".js", ".mp4"})
_LINK_ATTRIBUTES = {"a": "href", "area": "href", "frame": "src", "iframe": "src"}
_LINE_TAGS = re.compile("p|div|li|dt|tr|h[1-6]|hr|table|[uod]l|title|body|nav|section|header|footer")

_MARK = re.compile("[※＊*]")
# A mark with nothing but punctuation or a number around it: ※, (※1), ※[PDF].
_BARE_MARK = re.compile(r"[\W\d]*[※＊*][\W\d]*(?:pdf\W*)?", re.IGNORECASE)
_PROVISIONAL_ADDRESS = re.compile("zantei|暫定", re.IGNORECASE)
_NAMES_AN_AREA = re.compile("[市町村区]")
_AREA_CODE = re.compile("(?<![0-9])[0-9]{7}(?![0-9])")
_NAMES_A_REGION = re.compile(r"\W*\w{1,8}(?:[都道府県]|地方)\W*(?:[(（].*)?")
# A link with these words leads to an explanation, and not to a table.
_EXPLAINS = re.compile("について|とは|解説|説明|見方|利用|注意事項")
# A link with these words ("here", "list", "annex") takes its meaning from the sentence around it.
_POINTS = re.compile("こちら|ここ|一覧|別[紙表]")

# The patterns below sort sentences. This one finds those that are about provisional criteria at all.
_OF_PROVISIONAL_CRITERIA = re.compile("暫定|通常.{0,40}基準.{0,40}引き?下げ")
# "are in use", "continue to be"
_STILL_IN_FORCE = re.compile("(?:運用|適用|発表|設定|実施|継続)(?:中|して(?:い|おり)ます)|引き続き")
# "may be used", "in cases where"
_IN_GENERAL = re.compile("こと[がも]あ|場合|とは、|際[はに]")
# "have been withdrawn", "there are none"
_ENDED = re.compile("(?:廃止|終了|解除|戻)(?:いた)?しました|(?:あり|い|おり)ません")
# "apply", "have been lowered"
_IN_FORCE = re.compile("運用|適用|設け|設定|実施|引き?下げ|発表し|用い|使用|なって|とし")
# "see ※", "click here"
_POINTER = re.compile("※[かにのはを印]|ご覧|参照|確認|こちら|クリック")


@dataclass(frozen=True)
class PageLink:
    """A link with its `text`, on the page whose address is `page`.

    A `provisional` link leads to provisional criteria. `beside` has the addresses of the ordinary links that
    it stands next to, and `label` the text of its line that is in no link: either may tell its town.
    """

    url: str
    text: str = ""
    page: str = field(default="", compare=False)
    provisional: bool = False
    beside: tuple[str, ...] = field(default=(), compare=False)
    label: str = field(default="", compare=False)


@dataclass(frozen=True)
class FetchedPage:
    """What was read from a page.

    `notice` has the sentences which say that provisional criteria are in force, and is empty if none do.
    `lines` is the text of the lines that have no link.
    """

    url: str
    links: tuple[PageLink, ...] = ()
    notice: str = ""
    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Anchor:
    """A link that takes up the characters from `start` to `end` of its line.

    `group` identifies the list or table row that it is in, and is empty outside one.
    """

    url: str
    text: str
    start: int
    end: int
    group: str


@dataclass
class _PageLine:
    text: str = ""
    anchors: list[_Anchor] = field(default_factory=list)

    def gaps(self) -> list[str]:
        """The text before each link, and then the text after the last."""
        return [gap.strip() for gap in self.spaced_gaps()]

    def spaced_gaps(self) -> list[str]:
        """The gaps with the spaces at their ends, which show what a ※ stands closest to."""
        starts = [0, *(anchor.end for anchor in self.anchors)]
        ends = [*(anchor.start for anchor in self.anchors), len(self.text)]
        return [self.text[start:end] for start, end in zip(starts, ends, strict=True)]

    def sentence_of(self, anchor: _Anchor) -> str:
        """The whole sentence that a link is part of, or "" if no sentence ends after it."""
        end = self.text.find("。", anchor.end)
        if end < 0:
            return ""
        return self.text[self.text.rfind("。", 0, anchor.start) + 1 : end + 1]


def read_page(data: bytes, url: str) -> FetchedPage:
    """Reads the page that was fetched from `url`. Anything that is not HTML gives a page with no links."""
    text = decode_leniently(data)
    try:
        document = lxml.html.document_fromstring(text.encode(), lxml.html.HTMLParser(encoding="utf-8"))
    except lxml.etree.LxmlError:
        return FetchedPage(url)
    base = _resolved(document.xpath("string(//base/@href)"), url) or url
    # Whatever follows </html> is parsed into a further root element.
    lines = [line for root in document.xpath("/*") for line in _lines(root, base)]
    notice = _notice(lines)
    # A legend such as 「※は暫定基準」 is no notice, but it does say what the page's marks mean.
    has_legend = any("※" in each and _may_be_notice(each) for each in _sentences(lines))
    links: list[PageLink] = []
    for above, line in zip([_PageLine(), *lines], lines, strict=False):
        links += _links(line, above, url, is_announced=bool(notice) or has_legend)
    # The index may mark a prefecture that has provisional criteria. Its page is still the ordinary one.
    regions = {link.url for link in links if is_page(link.url) and _NAMES_A_REGION.fullmatch(link.text)}
    links = [replace(link, provisional=False) if link.url in regions - {url} else link for link in links]
    return FetchedPage(
        url, tuple(links), notice, tuple(line.text.strip() for line in lines if not line.anchors)
    )


def page_links(page: bytes, url: str, root: str) -> Iterator[PageLink]:
    """The links that a fetch follows: to files anywhere on the site, and to pages under the path `root`.

    Every page of JMA's links to all the rest of its site, and `root` keeps a fetch out of that. A page of
    provisional criteria is fetched wherever on the site it is.
    """
    for link in read_page(page, url).links:
        if link.url == url or not on_site(link.url, url):
            continue
        if link.provisional or (
            suffix(link.url) not in _DECORATION
            and (not is_page(link.url) or directory(link.url).startswith(root))
        ):
            yield link


def is_bare_mark(text: str) -> bool:
    """Whether a text is only a mark, such as ※ or (※1)."""
    return len(text) < 20 and _BARE_MARK.fullmatch(text) is not None


def _resolved(reference: str, base: str) -> str | None:
    try:
        return address(reference, base)
    except ValueError:
        return None


def _lines(document: lxml.html.HtmlElement, base: str) -> list[_PageLine]:
    lxml.etree.strip_elements(document, "script", "style", lxml.etree.Comment, with_tail=False)
    lines = [_PageLine()]
    walk = lxml.etree.iterwalk(document, events=("start", "end"))
    for event, element in walk:
        tag = str(element.tag)
        # A <br> may stand in the middle of a sentence, so it ends only a line that has links.
        if _LINE_TAGS.fullmatch(tag) or (tag == "br" and lines[-1].anchors):
            lines.append(_PageLine())
        line = lines[-1]
        if event == "end":
            line.text += (" " if tag in ("td", "th") else "") + _text_on(line, element.tail)
        elif tag in _LINK_ATTRIBUTES and element.get(_LINK_ATTRIBUTES[tag]) is not None:
            _add_anchor(line, element, base)
            if not element.xpath(".//a"):
                walk.skip_subtree()
        else:
            line.text += _text_on(line, element.text)
    return [line for line in lines if line.text.strip() or line.anchors]


def _text_on(line: _PageLine, text: str | None) -> str:
    """The text to add to a line. Among links, a space counts where it stands alone or beside a mark."""
    spaced = re.sub(r"\s+", " ", text or "")
    if line.anchors and (spaced == " " or is_bare_mark(spaced)):
        return "".join(filter(str.isprintable, spaced))
    return _unwrapped(text)


def _unwrapped(text: str | None) -> str:
    """Japanese has no spaces between words, so a line break in the HTML's source may fall inside a word."""
    joined = "".join(part.strip() for part in (text or "").splitlines())
    return "".join(char for char in " ".join(joined.split()) if char.isprintable())


def _add_anchor(line: _PageLine, element: lxml.html.HtmlElement, base: str) -> None:
    words = element.text_content().strip() or element.xpath("string(.//@alt | @title)")
    text = _unwrapped(words).replace(" ", "")
    # A link that only a script can follow counts as one to the page itself, so that its ※ is not lost.
    url = _resolved(element.get(_LINK_ATTRIBUTES[str(element.tag)], ""), base) or base
    group = next(element.iterancestors("ul", "ol", "dl", "tr"), None)
    path = "" if group is None else element.getroottree().getpath(group)
    line.anchors.append(_Anchor(url, text, len(line.text), len(line.text) + len(text), path))
    line.text += text


def _sentences(lines: list[_PageLine]) -> Iterator[str]:
    """Yields the page's sentences. A line that has nothing but links, such as a menu, has none."""
    for line in lines:
        if any(line.gaps()):
            yield from map(str.strip, re.findall("[^。]+。?", line.text))


def _notice(lines: list[_PageLine]) -> str:
    """Returns the page's notice that provisional criteria are in force, or "" if it has none.

    A heading, or a sentence like 「表は※からご覧ください」 that only points to the tables, is not a notice by
    itself. Such a sentence is quoted along with a notice, though.
    """
    sentences = list(filter(_may_be_notice, _sentences(lines)))
    if not any(map(_says_in_force, sentences)):
        return ""
    return "".join(dict.fromkeys(each for each in sentences if _says_in_force(each) or each.endswith("。")))


def _may_be_notice(sentence: str) -> bool:
    """Whether a sentence speaks of provisional criteria, other than in general or as having ended.

    Every page explains that provisional criteria may be used (…ことがあります), and that is not a notice.
    """
    if not _OF_PROVISIONAL_CRITERIA.search(sentence):
        return False
    if _STILL_IN_FORCE.search(sentence):
        return True
    return not (_IN_GENERAL.search(sentence) or _ENDED.search(sentence))


def _says_in_force(sentence: str) -> bool:
    """Whether a possible notice says that the criteria are in force.

    To be safe, a whole sentence in a wording that we do not know is taken to say so.
    """
    if _STILL_IN_FORCE.search(sentence) or _IN_FORCE.search(sentence):
        return True
    return sentence.endswith("。") and not _POINTER.search(sentence)


def _links(line: _PageLine, above: _PageLine, page: str, *, is_announced: bool) -> Iterator[PageLink]:
    """Yields a line's links. `is_announced` says that the page has a notice, or a legend for its ※."""
    gaps = line.gaps()
    marked = {anchor for anchor in line.anchors if _is_marked(anchor, line, page, is_announced=is_announced)}
    if is_announced:
        marked.update(_marked_by_plain_text(line))
    ordinary = [anchor for anchor in line.anchors if anchor not in marked]
    label = " ".join(filter(None, gaps))
    for anchor in line.anchors:
        beside = _beside(anchor, ordinary, line, above) if anchor in marked else []
        urls = tuple(on_site(each.url, page) or each.url for each in beside)
        yield PageLink(
            on_site(anchor.url, page) or anchor.url, anchor.text, page, anchor in marked, urls, label
        )


def _marked_by_plain_text(line: _PageLine) -> Iterator[_Anchor]:
    """Yields the links that are marked by a ※ which is not itself a link.

    Such a ※ belongs to the link before it. It belongs to the link after it if the line starts with a mark, or
    if it touches only that link.
    """
    gaps = line.spaced_gaps()
    marks_come_first = is_bare_mark(gaps[0].strip())
    for position, gap in enumerate(gaps):
        if not is_bare_mark(gap.strip()):
            continue
        before, *_, after = re.split(rf"{_MARK.pattern}\d*", gap)
        following = line.anchors[position : position + 1]
        if marks_come_first or (following and _touches_only_the_next(before, after)):
            yield from following
        else:
            yield line.anchors[position - 1]


def _touches_only_the_next(before: str, after: str) -> bool:
    """Whether the text on either side of a mark gives it to the next link, as in 「川本町｜※大田市」."""
    return bool(before) and not after


def _is_marked(anchor: _Anchor, line: _PageLine, page: str, *, is_announced: bool) -> bool:
    """Whether a link's own text, address or sentence says that it leads to provisional criteria."""
    text, sentence = anchor.text, line.sentence_of(anchor)
    if is_bare_mark(text):
        # A ※ that leads to a footnote of the same page may be about anything.
        return is_announced or anchor.url != page
    names_area = bool(_NAMES_AN_AREA.search(text) or _AREA_CODE.search(anchor.url))
    if anchor.url == page:
        return False
    if not names_area and _leads_to_explanation(text, sentence, is_announced=is_announced):
        return False
    # On a page whose own address has the word, the addresses of its links say nothing.
    by_address = _PROVISIONAL_ADDRESS.search(unquote(anchor.url.removeprefix(page.rpartition("/")[0])))
    if "暫定" in text or by_address:
        return True
    if _MARK.search(text):
        return is_announced or names_area
    return is_announced and "暫定" in sentence and not names_area and _POINTS.search(text) is not None


def _leads_to_explanation(text: str, sentence: str, *, is_announced: bool) -> bool:
    """Whether a link's text or sentence shows that it only explains what provisional criteria are."""
    if "暫定" in sentence and not _may_be_notice(sentence):
        return True
    return _EXPLAINS.search(text) is not None and not (is_announced and "暫定" in text)


def _beside(mark: _Anchor, ordinary: list[_Anchor], line: _PageLine, above: _PageLine) -> list[_Anchor]:
    """The links that a provisional link belongs to: a bare ※ has one, and a worded link its whole line."""
    if not is_bare_mark(mark.text):
        return ordinary
    if not ordinary:
        is_alone_in_its_item = mark.group and line.text.strip() == mark.text
        return [each for each in above.anchors[-1:] if is_alone_in_its_item and each.group == mark.group]
    position = line.anchors.index(mark)
    before, after = line.spaced_gaps()[position : position + 2]
    following = [each for each in ordinary if each.start >= mark.end][:1]
    if is_bare_mark(line.anchors[0].text) or (following and _touches_only_the_next(before, after)):
        return following
    return [each for each in ordinary if each.end <= mark.start][-1:]
