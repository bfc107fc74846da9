"""Spells web addresses in one way, and decides the name under which a downloaded file is kept.

A page may link to the same file in several spellings. The fetcher and the reader of kept pages both use
`address`, so that they agree on which links are the same.
"""

import hashlib
import re
from pathlib import PurePosixPath
from urllib.parse import quote, unquote

import httpx

MAX_ADDRESS_CHARACTERS = 2_000

# A file name that every system accepts. Windows reserves con, prn, aux and a few others.
_PLAIN_NAME = re.compile(r"(?!(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))\w(?:[\w.-]{0,58}\w)?", re.IGNORECASE)
_MAX_DEPTH = 6
PAGE_SUFFIXES = frozenset({"", ".html", ".htm", ".xhtml", ".shtml", ".php", ".cgi", ".jsp", ".asp", ".aspx"})


def address(text: str, base: str = "") -> str:
    """An absolute address that is also a valid IRI, without its fragment. Raises ValueError.

    >>> address("../a b.pdf#page=2", "https://example.org/x/y/index.html")
    'https://example.org/x/a%20b.pdf'
    """
    try:
        url = httpx.URL(base).join(text.strip()) if base else httpx.URL(text.strip())
    except httpx.InvalidURL as error:
        raise ValueError(f"{text[:80]!r} is not an address: {error}") from None
    if url.scheme not in ("http", "https") or not url.host or url.userinfo or (url.port or 0) > 65_535:
        raise ValueError(f"{text[:80]!r} is not a plain http or https address")
    path = quote(re.sub(rb"%(?![0-9A-Fa-f]{2})", b"%25", url.raw_path), safe="%/?:@!$&'()*+,;=")
    if len(path) > MAX_ADDRESS_CHARACTERS:
        raise ValueError(f"{text[:80]!r} is longer than {MAX_ADDRESS_CHARACTERS:,} characters")
    return f"{url.scheme}://{url.netloc.decode()}{path}"


def on_site(url: str, home: str) -> str | None:
    """Returns `url` if it has the host and port of `home`, or else None. It uses https if either does."""
    link, site = httpx.URL(url), httpx.URL(home)
    if link.netloc != site.netloc:
        return None
    return "https:" + url.partition(":")[2] if site.scheme == "https" else url


def directory(url: str) -> str:
    """Returns the path of an address up to and including its last slash."""
    return httpx.URL(url).path.rpartition("/")[0] + "/"


def suffix(url: str) -> str:
    """Returns the extension of an address in lower case, such as ".pdf", or "" if it has none."""
    found = re.search(r"\.[A-Za-z0-9]{1,8}$", httpx.URL(url).path)
    return found[0].lower() if found else ""


def is_page(url: str) -> bool:
    """Whether an address looks like that of a web page, and not that of a file."""
    return suffix(url) in PAGE_SUFFIXES


def local_name(url: str, root: str, extension: str, *, marked: bool = False) -> str:
    """Returns a relative path for the file at `url`, which is safe on every system and ends in `extension`.

    That is the site's own path below `root`, if it is made of ordinary names. Otherwise, or if `marked` is
    set, the name includes a hash of the address, so that two addresses never share a file.
    """
    path, _, query = httpx.URL(url).raw_path.decode().partition("?")
    parts = [unquote(part) for part in path.split("/")[1:]]
    if httpx.URL(url).path.startswith(root):
        parts = parts[root.count("/") - 1 :]
    plain = all(map(_PLAIN_NAME.fullmatch, parts)) and not any("." in part for part in parts[:-1])
    if plain and 0 < len(parts) <= _MAX_DEPTH and not (query or marked) and suffix(url) == extension:
        return "/".join(parts)
    stem = re.sub(r"\W+", "_", PurePosixPath("".join(parts[-1:])).stem)[:40].strip("_") or "index"
    return f"{stem}-{hashlib.sha256(url.encode()).hexdigest()[:12]}{extension}"
