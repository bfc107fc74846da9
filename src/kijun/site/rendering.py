"""Fills the Jinja templates: the pages, the map of Japan, and the configuration for web servers.

A page's template gets `page` and `links`, and the globals and filters that `_environment` lists. The
commonest is `t(key, ...)`, which gives a message in the page's language. All text is escaped.
"""

import re
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from urllib.parse import urlsplit

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from kijun import vocabulary
from kijun.errors import KijunError
from kijun.model.areas import prefectures
from kijun.model.conditions import canonical
from kijun.prose import phrases
from kijun.prose.messages import long_date, message
from kijun.prose.reading import outline
from kijun.rdf.iris import DEFAULT_BASE
from kijun.site.content import SiteContent
from kijun.site.links import LANGUAGES, Links, web_address
from kijun.site.pages.base import FORMATS, Page, Resource, place_name
from kijun.site.pages.changes import revision_of
from kijun.site.pages.rivers import river_links
from kijun.site.pages.user_data import records_in
from kijun.vocabulary import notices


@dataclass(frozen=True)
class Asset:
    media_type: str
    body: bytes


@cache
def assets() -> dict[str, Asset]:
    """The style sheets, scripts and icon, by path."""
    types = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
    files = sorted(file for file in Path(__file__).with_name("static").iterdir() if file.suffix in types)
    return {f"static/{file.name}": Asset(types[file.suffix], file.read_bytes()) for file in files}


@cache
def _environment(language: str) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(
        lang=language,
        other_lang=next(other for other in LANGUAGES if other != language),
        t=partial(message, language),
        formats=FORMATS,
        notices=notices,
        phrases=phrases,
        prefectures=prefectures(),
        records_in=records_in,
        revision_of=revision_of,
        river_links=river_links,
        vocabulary=vocabulary,
    )
    environment.filters.update(
        cause=partial(_cause, language=language),
        date=partial(long_date, language),
        outline=partial(outline, language=language),
        name=partial(place_name, language=language),
        number=canonical,
        thousands="{:,}".format,
        sentence=_sentence,
        web_address=web_address,
    )
    return environment


def _cause(error: KijunError, language: str) -> str:
    """The error's sentence. It is empty on a Japanese page if the error has only English."""
    if language != "en" and error.text(language) == error.text("en"):
        return ""
    return error.text(language)


def render(page: Page, links: Links, *, forward_to: str = "") -> bytes:
    """A page as HTML. With `forward_to`, it is only a stub that links to the page's data and redirects."""
    data_path = page.data_path if isinstance(page, Resource) else ""
    template = _environment(links.language).get_template("forward.html" if forward_to else page.template)
    return template.render(page=page, links=links, data_path=data_path, to=forward_to).encode(
        errors="replace"
    )


def backdrop(content: SiteContent) -> bytes:
    """The SVG outlines that every map of Japan is drawn over. Empty if the dataset has none."""
    template, sheet = _environment(LANGUAGES[0]).get_template("map.svg"), content.sheet("")
    return template.render(content=content, sheet=sheet).encode() if sheet else b""


def host_files(base: str, compact: bool) -> dict[str, bytes]:
    """What web servers, and w3id.org, need in order to answer an export's IRIs in the format asked for."""
    names = {".htaccess": "apache", "hosting/nginx.conf": "nginx", "hosting/w3id.htaccess": "w3id"}
    site = "https://example.org/kijun/" if base == DEFAULT_BASE else base
    environment = _environment(LANGUAGES[0]).overlay(autoescape=False)
    return {
        file: environment.get_template(f"hosting/{name}.conf")
        .render(compact=compact, site=site, prefix=urlsplit(site).path)
        .encode()
        for file, name in names.items()
    }


def _sentence(text: str) -> str:
    """Capitalises the first letter, unless the text starts with a name such as kijun:zone or a.csv."""
    return text if re.match(r"[!-~]*[:._]\w", text) else text[:1].upper() + text[1:]
