"""`kijun show`: prints an area's criteria, with the area's own numbers first.

The default view is brief: a table of the main numbers, the area's other criteria in full, and then the
rows that are much the same everywhere, in JMA's words alone.
`--all` and `--kind` print every row in full.
"""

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
from kijun.flat.headlines import Headline, headlines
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

# JMA's colours by a tier's rank (yellow, red, purple and black), as a terminal's SGR codes. They colour
# the background, because that is legible on both dark and light terminals.
_COLOURS = {1: "30;103", 2: "97;41", 3: "97;45", 4: "1;97;40"}
_BOLD = "1"

# A coloured line is a list of (text, SGR code). The code is empty for plain text.
_Line = Sequence[tuple[str, str]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("area", metavar="AREA", help="an area's code or name, such as 3421500 or 江田島")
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


def _uses_colour() -> bool:
    if not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # Windows' old console would print the escapes as text. It sets neither of these variables.
    return bool(os.environ.get("TERM") or os.environ.get("WT_SESSION"))


def _print(lines: Iterable[str | _Line]) -> None:
    coloured = _uses_colour()
    for line in lines:
        runs = [(line, "")] if isinstance(line, str) else line
        printed = ""
        for text, colour in runs:
            safe = terminal_text(text)
            printed += f"\x1b[{colour}m{safe}\x1b[0m" if colour and coloured else safe
        print(printed.rstrip())


class _TerminalView:
    """The parts of the output for one edition, limited to the warning kinds in `codes`."""

    def __init__(self, edition: Edition, grids: Sequence[Grid], codes: Sequence[str], language: str) -> None:
        self._edition = edition
        self._grids = grids
        self._language = language
        self._doubted = doubted_kinds(edition)
        self._rows = {
            vocabulary.kinds()[code]: rows_of(edition.table, code, grids, language, edition.waters)
            for code in codes
        }
        self._glances = [each for each in headlines(edition) if self._rows.keys() & each.values.keys()]

    def _say(self, key: str, **values: object) -> str:
        return message(self._language, key, **values)

    def heading(self, chosen: ChosenEdition) -> Iterator[str | _Line]:
        area, table = self._edition.area, self._edition.table
        english = area.name_en if self._language == "en" else ""
        names = " ".join(filter(None, (area.name, english)))
        yield [(f"{names} ({area.key})", _BOLD)]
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
            line = [("  ".join(row[:3]), "")]
            for text, tier in zip(row[3:], tiers, strict=True):
                colour = _COLOURS[tier.rank] if text.strip() else ""
                line += [(" ", ""), (f" {text} ", colour)]
            yield line

    def _numbers(self, glance: Headline, zone: str, tiers: Sequence[vocabulary.Tier]) -> list[str]:
        """The cells of one zone's row. Only a phenomenon's first row names it and its quantity."""
        language, first = self._language, zone == glance.zones[0]
        quantity = phrases.quantity_name(glance.quantity, glance.window_hours, language)
        values = {kind.tier: by_zone[zone] for kind, by_zone in glance.values.items() if zone in by_zone}
        return [
            glance.phenomenon.label[language] if first else "",
            self._say(f"measure.{glance.comparator}", quantity=quantity) if first else "",
            phrases.zone_name(zone, language),
            *(
                phrases.amount(values[tier], glance.quantity, language) if tier in values else ""
                for tier in tiers
            ),
        ]

    def by_tier(self) -> Iterator[str | _Line]:
        """Every row in full, from the highest tier down."""
        for tier in reversed(list(vocabulary.tiers().values())):
            if kinds := [kind for kind in self._rows if kind.tier is tier]:
                english = f"  {tier.label['en']}" if self._language == "en" else ""
                yield from ("", [(f"== {tier.label['ja']}{english} ==", _BOLD)])
                yield from (line for kind in kinds for line in self._in_full(kind))

    def in_brief(self) -> Iterator[str | _Line]:
        """Prints the area's own criteria in full, and the rest in JMA's words alone."""
        in_columns = [kind for kind in self._rows if any(kind in each.values for each in self._glances)]
        own = [kind for kind in self._rows if kind not in in_columns and self._is_own(kind)]
        general = [kind for kind in self._rows if kind not in in_columns and kind not in own]
        sections = {
            "show.own": [line for kind in own for line in self._in_full(kind)],
            "show.columns": [*self._in_words(in_columns)],
            "show.general": [*self._in_words(general[::-1])],
        }
        for key, lines in sections.items():
            if lines:
                yield from ("", [(f"== {self._say(key)} ==", _BOLD)], *lines)
        yield from ("", self._say("show.hint"))

    def _is_own(self, kind: Kind) -> bool:
        """Whether the kind has a number of this area's own, or a cell that is unread or restated."""
        for criterion in (row.criterion for row in self._rows[kind]):
            nodes = walk(criterion.condition) if criterion.condition else ()
            if criterion.status is Status.TEXT_ONLY or criterion.restatement:
                return True
            if kind.tier.rank <= 2 and any(isinstance(node, Threshold) for node in nodes):
                return True
        return False

    def _doubt(self, kind: Kind) -> list[str]:
        """The caution, if any, that a note may change this kind's rows. `_absence` covers having no rows."""
        if kind.code in self._doubted and self._rows[kind]:
            return [self._say("row.in_doubt")]
        return []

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
            written, blank = [], []
            for row in self._rows[kind]:
                if row.criterion.status is Status.BLANK:
                    blank.append(" ".join(row.lines(self._language)))
                else:
                    written.append(row.words)
                    notes += row.notes
            text = " | ".join(written + blank) or self._absence(kind)
            sharing[" ! ".join([text, *self._doubt(kind)])].append(kind)
        for text, alike in sharing.items():
            yield [*self._coloured_names(alike), (self._say("colon") + text, "")]
        yield from (f"  ! {note}" for note in sorted(set(notes)))

    def _coloured_names(self, kinds: Sequence[Kind]) -> _Line:
        line: list[tuple[str, str]] = []
        for kind in kinds:
            if line:
                line.append((self._say("comma"), ""))
            line.append((phrases.kind_name(kind.code, self._language), _COLOURS[kind.tier.rank]))
        return line

    def foot(self) -> Iterator[str]:
        """The footnotes of the rows that were shown, the source, and the notices."""
        table = self._edition.table
        marks = {note.mark for rows in self._rows.values() for row in rows for note in row.footnotes}
        everything = len(self._rows) == len(vocabulary.kinds())
        notes = [note for note in table.footnotes if everything or note.mark in marks]
        if notes:
            yield ""
        yield from (f"*{note.mark} {' '.join(note.text.split())}" for note in notes)
        yield ""
        source = table.source
        yield f"{self._say('show.source')}: {source.url or source.name} (SHA-256 {source.sha256})"
        yield f"{self._say('show.jma')}: {notices.JMA_INDEX}"
        yield from (notices.DISCLAIMER[self._language], notices.CREDIT[self._language])
