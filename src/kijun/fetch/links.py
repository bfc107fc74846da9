"""The links of a page that a fetch follows."""

from collections.abc import Iterator
from dataclasses import dataclass

import lxml.etree
import lxml.html

from kijun.fetch.addresses import address, directory, on_site, suffix

PAGE_SUFFIXES = frozenset({"", ".html", ".htm", ".xhtml", ".shtml", ".php", ".cgi", ".jsp", ".asp", ".aspx"})
_DECORATION = frozenset({".png", ".gif", ".jpg", ".jpeg", ".svg", ".ico", ".webp", ".css", ".js", ".mp4"})


@dataclass(frozen=True)
class Link:
    url: str
    text: str = ""


def page_links(page: bytes, url: str, root: str) -> Iterator[Link]:
    """Links to files anywhere on the page's site, and to pages under the path `root`.

    Every page of JMA's links to all the rest of its site, and `root` keeps a fetch out of that.
    """
    try:
        text = page.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = page.decode("cp932", "replace")
    try:
        document = lxml.html.document_fromstring(text.encode(), lxml.html.HTMLParser(encoding="utf-8"))
    except lxml.etree.LxmlError:
        return
    base = _resolved(document.xpath("string(//base/@href)"), url) or url
    for element in document.xpath("//a[@href] | //area[@href] | //frame[@src] | //iframe[@src]"):
        target = _resolved(element.get("href") or element.get("src") or "", base)
        target = target and on_site(target, url)
        if not target or target == url or suffix(target) in _DECORATION:
            continue
        if suffix(target) not in PAGE_SUFFIXES or directory(target).startswith(root):
            words = element.text_content().strip() or element.xpath("string(.//@alt | @title)")
            yield Link(target, "".join(words.split()))


def _resolved(reference: str, base: str) -> str | None:
    try:
        return address(reference, base)
    except ValueError:
        return None
