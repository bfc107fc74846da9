"""Tells which prefecture a user's word or a link stands for, so that --prefecture can skip the others.

A link whose prefecture cannot be told is always followed.
"""

import re
from collections.abc import Iterable

import httpx

from kijun import folding
from kijun.errors import KijunError
from kijun.model.areas import Area, prefectures
from kijun.readers.addresses import is_page
from kijun.readers.pages import PageLink

# The names that JMA's folders and files have for a prefecture, besides its own.
_FOLDERS = {
    "01": "wakkanai asahikawa sapporo abashiri kushiro muroran hakodate",
    "10": "gumma",
    "47": "okinawahonto daitojima miyakojima yaeyama",
}
_BY_ROMAJI = {
    name: code
    for code, prefecture in prefectures().items()
    for name in (prefecture.name_en.lower(), *_FOLDERS.get(code, "").split())
}
_AREA_CODE = re.compile(r"(?<![0-9])(0[1-9]|[1-3][0-9]|4[0-7])[0-9]{5}(?![0-9])")


def prefecture_name(code: str) -> str:
    return prefectures()[code].name


def prefecture_code(word: str) -> str:
    """The code of 広島県, 広島, Hiroshima or 34. Raises KijunError for anything else."""
    key = folding.keyword(word)
    for code, prefecture in prefectures().items():
        name = prefecture.name
        if (
            key in (code, code.lstrip("0"), name, re.sub("[都府県]$", "", name))
            or _BY_ROMAJI.get(key) == code
        ):
            return code
    raise KijunError(f"{word!r} is not a prefecture; give one as 広島県, hiroshima or 34")


class Locator:
    """Tells a link's prefecture without following it. `root` is the path that the site's pages are under."""

    def __init__(self, root: str, areas: Iterable[Area]) -> None:
        self._root = root
        self._names = {prefecture.name: code for code, prefecture in prefectures().items()}
        self._names |= {area.region.name: area.key[:2] for area in areas}

    def prefecture(self, link: PageLink) -> str | None:
        """The prefecture's code, or None. It tries an area code in the path, a name in it, then the
        link's text.
        """
        path = httpx.URL(link.url).path.removeprefix(self._root).lower()
        if found := _AREA_CODE.search(path):
            return found[1]
        for word in re.findall("[a-z]+", path):
            if word in _BY_ROMAJI:
                return _BY_ROMAJI[word]
        if not is_page(link.url):
            return None
        named = {code for name, code in self._names.items() if name in link.text}
        return named.pop() if len(named) == 1 else None
