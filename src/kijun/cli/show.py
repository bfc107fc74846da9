"""`kijun show`: an area's criteria, for people."""

import argparse
import datetime
from collections.abc import Iterator, Sequence

from kijun import vocabulary
from kijun.building.bundled import open_dataset
from kijun.check.cells import loaded_grids
from kijun.cli import options
from kijun.model.areas import Edition
from kijun.model.grids import Grid
from kijun.prose.messages import message
from kijun.prose.phrases import kind_heading
from kijun.prose.rows import absence, rows_of
from kijun.text import print_lines
from kijun.vocabulary import notices


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="a code or a name")
    options.add_as_of(parser)
    options.add_dataset(parser)
    options.add_language(parser)


def run(arguments: argparse.Namespace) -> int:
    catalog = open_dataset(arguments.dataset).catalog
    area = catalog.find_area(arguments.area)
    edition = catalog.edition(area, arguments.as_of)
    language = arguments.lang
    print_lines(
        [
            *_heading(edition, catalog.dates(area), language),
            *_criteria(edition, loaded_grids(catalog, edition), language),
            *_foot(edition, language),
        ]
    )
    return 0


def _heading(edition: Edition, dates: Sequence[datetime.date], language: str) -> Iterator[str]:
    area, table = edition.area, edition.table
    yield " ".join(filter(None, (area.name, area.name_en * (language == "en"), f"({area.key})")))
    yield str(table.heading)
    yield message(language, "show.as_of", as_of=table.as_of, office=table.office)
    if others := ", ".join(str(date) for date in dates if date != table.as_of):
        superseded = message(language, "show.superseded") * (table.as_of < dates[-1])
        yield superseded + message(language, "show.editions", dates=others)


def _criteria(edition: Edition, grids: Sequence[Grid], language: str) -> Iterator[str]:
    for tier in reversed(list(vocabulary.tiers().values())):
        english = f"  {tier.label['en']}" * (language == "en")
        yield from ("", f"== {tier.label['ja']}{english} ==")
        for kind in vocabulary.kinds().values():
            if kind.tier is tier:
                yield kind_heading(kind.code, language)
                rows = rows_of(edition.table, kind.code, grids, language)
                lines = [line for row in rows for line in row.lines(language)]
                yield from (f"    {line}" for line in lines or [f"({absence([], language)})"])


def _foot(edition: Edition, language: str) -> Iterator[str]:
    source = edition.table.source
    yield ""
    yield from (f"*{note.mark} {' '.join(note.text.split())}" for note in edition.table.footnotes)
    yield ""
    yield f"{message(language, 'show.source')}: {source.url or source.name} (SHA-256 {source.sha256})"
    yield f"{message(language, 'show.jma')}: {notices.JMA_INDEX}"
    yield from (notices.DISCLAIMER[language], notices.CREDIT[language])
