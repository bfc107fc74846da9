"""Builds every URL on a page. All are relative, so a site works under any prefix and from a folder.

A path has no leading slash and no suffix: "" is the home page, and "id/area/3421500" an area.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from urllib.parse import quote, urlencode

from pyoxigraph import NamedNode

from kijun.rdf.iris import DEFAULT_BASE
from kijun.site.pages.base import FORMATS, Format

LANGUAGES = ("ja", "en")

# The ontology and the shapes keep these IRIs under every base, and every site serves a copy.
_FIXED = re.compile(rf"{re.escape(DEFAULT_BASE)}((?:def|def/[0-9.]+|shapes)(?:#.*)?)")
_DOCUMENT = re.compile(r"(?:id/data/[^/.?#%]+(?:/[0-9]+)?|id(?:/[\w-]+)+|dataset)(?:#.*)?", re.ASCII)
_RECORDS = re.compile("id/data/[^/]+/[0-9]+")


def page_file(path: str, language: str) -> str:
    """The file that holds a page in an export."""
    return f"{path or 'index'}{'' if language == LANGUAGES[0] else '.' + language}.html"


def web_address(iri: str) -> str:
    """`iri` if it is safe to link to, or else the empty string."""
    return iri if re.match(r"https?://", iri, re.IGNORECASE) else ""


def data_files(path: str, compact: bool) -> dict[str, str]:
    """The files of a resource's RDF in an export, by suffix.

    A compact export has only Turtle for what is under id/, and gzips that of annex values and cells.
    Users' data may be far larger than the criteria, so every export has only its Turtle, and gzips that
    of its records.
    """
    if path.startswith("id/data/"):
        return {"ttl": f"{path}.ttl.gz" if _RECORDS.fullmatch(path) else f"{path}.ttl"}
    if compact and path.startswith("id/"):
        is_large = path.startswith(("id/grid/", "id/mesh/"))
        return {"ttl": f"{path}.ttl.gz" if is_large else f"{path}.ttl"}
    return _every_format(path)


def _every_format(path: str) -> dict[str, str]:
    return {suffix: f"{path}.{suffix}" for suffix in FORMATS}


@dataclass(frozen=True)
class Links:
    """URLs as seen from the page at `here`.

    `static` is for an export, which may be `compact`. `chosen` says that the reader picked the language, so
    links must carry it. `parameters` are the page's own, which the language switch keeps.
    """

    here: str
    base: str
    language: str
    static: bool = False
    compact: bool = False
    chosen: bool = False
    parameters: Mapping[str, list[str]] = field(default_factory=dict)

    def file(self, name: str) -> str:
        # Always start with "./" or "../", because a browser would take the "a" of "a:b" for a URL scheme.
        return ("../" * self.here.count("/") or "./") + quote(name)

    def page(self, path: str, anchor: str = "", /, **parameters: str | list[str]) -> str:
        """The URL of a page in the current language.

        An export has no query strings, so it drops `parameters`.
        """
        if self.static:
            address = self.file(page_file(path, self.language))
        else:
            query = urlencode(parameters | ({"lang": self.language} if self.chosen else {}), doseq=True)
            address = self.file(path) + (f"?{query}" if query else "")
        return f"{address}#{anchor}" if anchor else address

    def route(self, path: str, parameters: Mapping[str, str | list[str]]) -> str:
        """A route of the server that is not a page."""
        return f"{self.file(path)}?{urlencode(parameters, doseq=True)}"

    def data(self, path: str) -> dict[Format, str]:
        """Where each format of a resource's RDF is."""
        files = data_files(path, self.compact) if self.static else _every_format(path)
        return {FORMATS[suffix]: self.file(name) for suffix, name in files.items()}

    def in_language(self, language: str) -> str:
        """The URL of this same page in another language."""
        return replace(self, language=language, chosen=True).page(self.here, **self.parameters)

    def local(self, iri: str) -> str:
        """The path, with any fragment, at which this site describes an IRI; empty if it does not."""
        if fixed := _FIXED.fullmatch(iri):
            return fixed[1]
        rest = iri.removeprefix(self.base)
        return rest if iri.startswith(self.base) and _DOCUMENT.fullmatch(rest) else ""

    def iri(self, node: NamedNode | str) -> str:
        """Where to read about an IRI: on this site if it is ours. Empty if it cannot be linked to."""
        iri = node if isinstance(node, str) else node.value
        path, _, anchor = self.local(iri).partition("#")
        return self.page(path, anchor) if path else web_address(iri)
