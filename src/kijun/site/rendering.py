"""Fills a page's template."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from kijun import vocabulary
from kijun.errors import KijunError
from kijun.model.conditions import canonical
from kijun.prose import phrases
from kijun.prose.messages import long_date, message
from kijun.prose.reading import outline
from kijun.site.links import LANGUAGES, Links, web_address
from kijun.site.pages.base import FORMATS, Page, Resource, place_name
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
        vocabulary=vocabulary,
    )
    environment.filters.update(
        cause=partial(_cause, language=language),
        date=partial(long_date, language),
        outline=partial(outline, language=language),
        name=partial(place_name, language=language),
        number=canonical,
        thousands="{:,}".format,
        sentence=lambda text: text[:1].upper() + text[1:],
        web_address=web_address,
    )
    return environment


def _cause(error: KijunError, language: str) -> str:
    """Nothing, rather than English on a Japanese page."""
    text = error.text(language)
    return text if language == "en" or text != str(error) else ""


def render(page: Page, links: Links, template: str = "") -> bytes:
    data_path = page.data_path if isinstance(page, Resource) else ""
    filled = _environment(links.language).get_template(template or page.template)
    return filled.render(page=page, links=links, data_path=data_path).encode(errors="replace")
