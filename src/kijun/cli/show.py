"""`kijun show`: an area's criteria, with the area's own numbers first."""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from kijun import vocabulary
from kijun.building.bundled import open_dataset
from kijun.check.cells import loaded_grids
from kijun.cli import options
from kijun.dataset.in_force import ChosenEdition, EditionStatus, choose_edition
from kijun.flat.documents import area_document, chosen_kinds, json_text
from kijun.flat.headlines import Glance, glances
from kijun.logic.caveats import doubted_kinds
from kijun.model.areas import Edition, Extent
from kijun.model.conditions import Threshold, walk
from kijun.model.grids import Grid
from kijun.model.tables import Status
from kijun.prose import phrases
from kijun.prose.messages import message
from kijun.prose.rows import absence, cautions, rows_of
from kijun.text import aligned, print_lines, terminal_text
from kijun.vocabulary import Kind, notices

# JMA's colours by a tier's rank: yellow, red, purple and black. A background reads on any terminal's theme.
_COLOURS = {1: "30;103", 2: "97;41", 3: "97;45", 4: "1;97;40"}
_BOLD = "1"

# A line is runs of text, each with its SGR colour or none.
_Line = Sequence[tuple[str, str]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="a code or a name")
    parser.add_argument(
        "--kind",
        action="append",
        default=[],
        metavar="KIND",
        help="only this warning kind (05, 暴風警報), phenomenon (wind) or tier (advisory); may be repeated",
    )
    parser.add_argument("--all", action="store_true", help="print every row in full, with its plain reading")
    options.add_as_of(parser)
    options.add_dataset(parser)
    options.add_language(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    codes, language = chosen_kinds(arguments.kind), arguments.lang
    catalog = open_dataset(arguments.dataset).catalog
    chosen = choose_edition(catalog, catalog.find_area(arguments.area), as_of=arguments.as_of)
    edition = chosen.edition
    if arguments.json:
        print_lines(json_text(area_document(catalog, edition, language, codes, chosen)).split("\n"))
        return 0
    page = _TerminalView(edition, loaded_grids(catalog, edition), codes, language)
    body = page.by_tier() if arguments.all or arguments.kind else page.in_brief()
    _print([*page.heading(chosen), *page.columns(), *body, *page.foot()])
    return 0


def _print(lines: Iterable[str | _Line]) -> None:
    coloured = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    # Windows' old console prints the escapes, and sets neither of these.
    coloured = coloured and bool(os.environ.get("TERM") or os.environ.get("WT_SESSION"))
    for line in lines:
        runs = (
            (terminal_text(text), colour)
            for text, colour in ([(line, "")] if isinstance(line, str) else line)
        )
        print(
            "".join(
                f"\x1b[{colour}m{text}\x1b[0m" if colour and coloured else text for text, colour in runs
            ).rstrip()
        )


class _TerminalView:
    def __init__(self, edition: Edition, grids: Sequence[Grid], codes: Sequence[str], language: str) -> None:
        self._edition = edition
        self._grids = grids
        self._language = language
        self._doubted = doubted_kinds(edition)
        self._rows = {
            vocabulary.kinds()[code]: rows_of(edition.table, code, grids, language, edition.waters)
            for code in codes
        }
        self._glances = [each for each in glances(edition) if self._rows.keys() & each.values.keys()]

    def _say(self, key: str, **values: object) -> str:
        return message(self._language, key, **values)

    def heading(self, chosen: ChosenEdition) -> Iterator[str | _Line]:
        area, table = self._edition.area, self._edition.table
        yield [
            (
                " ".join(filter(None, (area.name, area.name_en * (self._language == "en"), f"({area.key})"))),
                _BOLD,
            )
        ]
        yield str(table.heading)
        yield self._say("show.as_of", as_of=table.as_of, office=table.office)
        if others := ", ".join(str(date) for date in chosen.dates if date != table.as_of):
            superseded = self._say("show.superseded") if chosen.status is EditionStatus.SUPERSEDED else ""
            yield superseded + self._say("show.editions", dates=others)
        if area.extent is Extent.PART and area.municipality:
            yield self._say("show.part", town=area.municipality.name or area.code[:5], code=area.code[:5])
        for text in (*chosen.warnings(self._language, self._grids), *cautions(self._edition, self._language)):
            yield [(f"! {text}", _BOLD)]

    def columns(self) -> Iterator[str | _Line]:
        """A row for each phenomenon and zone, and a column for each tier."""
        tiers = sorted(
            {kind.tier for each in self._glances for kind in each.values if kind in self._rows},
            key=lambda tier: tier.rank,
        )
        if not tiers:
            return
        rows = [["", "", "", *(tier.label[self._language] for tier in tiers)]]
        rows += (self._numbers(each, zone, tiers) for each in self._glances for zone in each.zones)
        yield ""
        for row in aligned(rows, numbers_from=3):
            cells = zip(row[3:], tiers, strict=True)
            runs = [
                [(" ", ""), (f" {text} ", _COLOURS[tier.rank] * bool(text.strip()))] for text, tier in cells
            ]
            yield [("  ".join(row[:3]), ""), *(run for pair in runs for run in pair)]

    def _numbers(self, glance: Glance, zone: str, tiers: Sequence[vocabulary.Tier]) -> list[str]:
        language, first = self._language, zone == glance.zones[0]
        quantity = phrases.quantity_name(glance.quantity, glance.window_hours, language)
        values = {kind.tier: by_zone[zone] for kind, by_zone in glance.values.items() if zone in by_zone}
        return [
            glance.phenomenon.label[language] * first,
            self._say(f"measure.{glance.comparator}", quantity=quantity) * first,
            phrases.zone_name(zone, language),
            *(
                phrases.amount(values[tier], glance.quantity, language) if tier in values else ""
                for tier in tiers
            ),
        ]

    def by_tier(self) -> Iterator[str | _Line]:
        for tier in reversed(list(vocabulary.tiers().values())):
            if kinds := [kind for kind in self._rows if kind.tier is tier]:
                english = f"  {tier.label['en']}" * (self._language == "en")
                yield from ("", [(f"== {tier.label['ja']}{english} ==", _BOLD)])
                yield from (line for kind in kinds for line in self._in_full(kind))

    def in_brief(self) -> Iterator[str | _Line]:
        """What is the area's own in full, and the rest in JMA's words alone."""
        above = [kind for kind in self._rows if any(kind in each.values for each in self._glances)]
        own = [kind for kind in self._rows if kind not in above and self._is_own(kind)]
        general = [kind for kind in self._rows if kind not in above and kind not in own]
        sections = {
            "show.own": [line for kind in own for line in self._in_full(kind)],
            "show.columns": [*self._in_words(above)],
            "show.general": [*self._in_words(general[::-1])],
        }
        for key, lines in sections.items():
            yield from ("", [(f"== {self._say(key)} ==", _BOLD)], *lines) * bool(lines)
        yield from ("", self._say("show.hint"))

    def _is_own(self, kind: Kind) -> bool:
        """It has a number of the area's, or something that the reader must not miss."""
        for criterion in (row.criterion for row in self._rows[kind]):
            nodes = walk(criterion.condition) if criterion.condition else ()
            if criterion.status is Status.TEXT_ONLY or criterion.restatement:
                return True
            if kind.tier.rank <= 2 and any(isinstance(node, Threshold) for node in nodes):
                return True
        return False

    def _doubt(self, kind: Kind) -> list[str]:
        return [self._say("row.in_doubt")] * (kind.code in self._doubted and bool(self._rows[kind]))

    def _absence(self, kind: Kind) -> str:
        return f"({absence([], self._language, in_doubt=kind.code in self._doubted)})"

    def _in_full(self, kind: Kind) -> Iterator[str | _Line]:
        yield [(phrases.kind_heading(kind.code, self._language), _COLOURS[kind.tier.rank])]
        lines = [f"! {doubt}" for doubt in self._doubt(kind)]
        lines += (line for row in self._rows[kind] for line in row.lines(self._language))
        yield from (f"    {line}" for line in lines or [self._absence(kind)])

    def _in_words(self, kinds: Sequence[Kind]) -> Iterator[str | _Line]:
        """A line for each wording, with all the kinds that share it. Notes follow, once each."""
        sharing: dict[str, list[Kind]] = defaultdict(list)
        notes: list[str] = []
        for kind in kinds:
            written = [row for row in self._rows[kind] if row.criterion.status is not Status.BLANK]
            blank = [" ".join(row.lines(self._language)) for row in self._rows[kind] if row not in written]
            text = " | ".join([*(row.words for row in written), *blank]) or self._absence(kind)
            sharing[" ! ".join([text, *self._doubt(kind)])].append(kind)
            notes += (note for row in written for note in row.notes)
        for text, alike in sharing.items():
            names = [
                (phrases.kind_name(kind.code, self._language), _COLOURS[kind.tier.rank]) for kind in alike
            ]
            runs = [run for name in names for run in (name, (self._say("comma"), ""))]
            yield [*runs[:-1], (self._say("colon") + text, "")]
        yield from (f"  ! {note}" for note in sorted(set(notes)))

    def foot(self) -> Iterator[str]:
        table = self._edition.table
        marks = {note.mark for rows in self._rows.values() for row in rows for note in row.footnotes}
        everything = len(self._rows) == len(vocabulary.kinds())
        notes = [note for note in table.footnotes if everything or note.mark in marks]
        yield from [""] * bool(notes)
        yield from (f"*{note.mark} {' '.join(note.text.split())}" for note in notes)
        yield ""
        source = table.source
        yield f"{self._say('show.source')}: {source.url or source.name} (SHA-256 {source.sha256})"
        yield f"{self._say('show.jma')}: {notices.JMA_INDEX}"
        yield from (notices.DISCLAIMER[self._language], notices.CREDIT[self._language])
