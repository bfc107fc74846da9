"""A warning kind's rows in a table: JMA's words, and a plain reading beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kijun.logic.caveats import unapplied_footnotes
from kijun.model.conditions import AnnexReference, walk
from kijun.model.grids import GRID_ANNEXES, Grid, grid_for
from kijun.model.tables import Criterion, Footnote, Status, Table
from kijun.prose.messages import message
from kijun.prose.phrases import annex_name
from kijun.prose.reading import plain_reading


def criteria_of(table: Table, code: str) -> list[Criterion]:
    return [criterion for criterion in table.criteria if criterion.kind == code]


def printed(criterion: Criterion) -> str:
    """The row's heading, zone and cell on one line."""
    zone = "" if criterion.zone in criterion.source_text else criterion.zone
    return " ".join(f"{criterion.basis} {zone} {criterion.source_text}".split())


def absence(criteria: Sequence[Criterion], language: str) -> str:
    """Why a kind with these criteria, none of them written, has no criterion."""
    return message(language, "row.blank" if criteria else "row.none")


def cautions(table: Table, language: str) -> list[str]:
    texts = (f"*{note.mark} {' '.join(note.text.split())}" for note in unapplied_footnotes(table))
    return [message(language, "row.loose_footnote", text=text) for text in texts]


@dataclass(frozen=True)
class Row:
    """A criterion for people. `notes` say what is blank, unread or not loaded."""

    criterion: Criterion
    reading: str
    notes: tuple[str, ...]
    footnotes: tuple[Footnote, ...]

    def lines(self, language: str) -> Iterator[str]:
        if self.criterion.status is Status.BLANK:
            yield " ".join(filter(None, (printed(self.criterion), *(f"({note})" for note in self.notes))))
            return
        text = printed(self.criterion)
        marks = [f"*{note.mark}" for note in self.footnotes if f"*{note.mark}" not in text]
        yield " ".join([f"{message(language, 'row.words')}: {text}", *marks])
        if self.reading:
            yield f"  = {self.reading}"
        yield from (f"  ! {note}" for note in self.notes)


def rows_of(table: Table, code: str, grids: Sequence[Grid], language: str) -> list[Row]:
    return [
        Row(
            criterion,
            reading=plain_reading(criterion.condition, language) if criterion.condition else "",
            notes=tuple(dict.fromkeys(_notes(criterion, grids, language))),
            footnotes=tuple(note for note in table.footnotes if note.mark in criterion.footnotes),
        )
        for criterion in criteria_of(table, code)
    ]


def _notes(criterion: Criterion, grids: Sequence[Grid], language: str) -> Iterator[str]:
    if criterion.status is Status.BLANK:
        yield absence([criterion], language)
    elif criterion.condition is None:
        yield message(language, "row.text_only")
    else:
        for leaf in walk(criterion.condition):
            if isinstance(leaf, AnnexReference):
                grid, name = grid_for(leaf, grids), annex_name(leaf.annex, language)
                if grid is None:
                    yield not_loaded(leaf, language)
                else:
                    yield message(language, "row.annex.loaded", annex=name, as_of=grid.as_of)


def not_loaded(leaf: AnnexReference, language: str) -> str:
    """Why a reference has no values here."""
    name = annex_name(leaf.annex, language)
    if leaf.annex not in GRID_ANNEXES:
        return message(language, "row.annex.not_read", annex=name)
    if leaf.within:
        name = message(language, "either", one=name, other=annex_name(leaf.within, language))
    return message(language, "row.annex.not_loaded", annex=name)
