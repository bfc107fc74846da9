"""Presents a warning kind's rows in a table: JMA's words, a plain reading, and notes.

The commands and the site all show rows through `rows_of`, so that they give the same cautions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kijun.logic.caveats import Caveat, caveats
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference
from kijun.model.grids import GRID_ANNEXES, Grid, RunoffScale, grid_for
from kijun.model.tables import Criterion, Footnote, Status, Table, nodes_of, tree_of
from kijun.model.waters import RIVER_ANNEX, Waters
from kijun.prose.messages import message
from kijun.prose.phrases import annex_name
from kijun.prose.reading import plain_reading
from kijun.prose.waters import waters_notes


def criteria_of(table: Table, code: str) -> list[Criterion]:
    return [criterion for criterion in table.criteria if criterion.kind == code]


def printed(criterion: Criterion) -> str:
    """The row's heading, zone and cell on one line."""
    zone = "" if criterion.zone in criterion.source_text else criterion.zone
    return " ".join(f"{criterion.basis} {zone} {criterion.source_text}".split())


def absence(criteria: Sequence[Criterion], language: str, *, in_doubt: bool = False) -> str:
    """Says why a kind has nothing written: its cells are blank, it has no row, or its row may be unread."""
    if criteria:
        return message(language, "row.blank")
    return message(language, "row.maybe_unread" if in_doubt else "row.none")


def caution(caveat: Caveat, language: str) -> str:
    cause = "harmless" if caveat.cause == "note" and not caveat.kinds else caveat.cause
    return message(language, f"row.caveat.{cause}", text=caveat.text)


def cautions(subject: Edition | Table, language: str, code: str | None = None) -> list[str]:
    """Words the table's notes, unread rows and unread newer files.

    With a `code`, it words only the ones that concern that warning kind.
    """
    return [caution(caveat, language) for caveat in caveats(subject, code)]


def reading_of(criterion: Criterion, language: str) -> str:
    """Returns a criterion's plain reading, if it has one. Any part that was not read is marked as such."""
    condition = tree_of(criterion)
    return plain_reading(condition, language) if condition else ""


@dataclass(frozen=True)
class WordedCriterion:
    """A criterion for people. `notes` say what is blank, unread, restated or not loaded."""

    criterion: Criterion
    reading: str
    notes: tuple[str, ...]
    footnotes: tuple[Footnote, ...]

    @property
    def words(self) -> str:
        """The row as printed, followed by the marks of any footnotes on its headings."""
        text = printed(self.criterion)
        return " ".join([text, *(f"*{note.mark}" for note in self.footnotes if f"*{note.mark}" not in text)])

    def lines(self, language: str) -> Iterator[str]:
        """Yields the lines for a terminal: JMA's words, the reading after "=", and each note after "!"."""
        if self.criterion.status is Status.BLANK:
            yield " ".join(filter(None, (printed(self.criterion), *(f"({note})" for note in self.notes))))
            return
        yield f"{message(language, 'row.words')}: {self.words}"
        if self.reading:
            yield f"  = {self.reading}"
        yield from (f"  ! {note}" for note in self.notes)


def rows_of(
    table: Table, code: str, grids: Sequence[Grid], language: str, waters: Waters | None = None
) -> list[WordedCriterion]:
    return [
        WordedCriterion(
            criterion,
            reading=reading_of(criterion, language),
            notes=tuple(dict.fromkeys(_notes(criterion, grids, waters or Waters(), language))),
            footnotes=tuple(note for note in table.footnotes if note.mark in criterion.footnotes),
        )
        for criterion in criteria_of(table, code)
    ]


def _notes(criterion: Criterion, grids: Sequence[Grid], waters: Waters, language: str) -> Iterator[str]:
    if criterion.status is Status.BLANK:
        yield absence([criterion], language)
    elif criterion.condition is None:
        yield message(language, "row.partial" if criterion.partial_condition else "row.text_only")
    if restated := criterion.restatement:
        reviewer = restated.reviewer or message(language, "row.someone")
        yield message(language, "row.restated", reviewer=reviewer, text=" ".join(restated.text.split()))
    for leaf in nodes_of([criterion]):
        if isinstance(leaf, AnnexReference):
            grid, name = grid_for(leaf, grids), annex_name(leaf.annex, language)
            if grid:
                yield from _loaded(grid, name, language)
            elif leaf.annex != RIVER_ANNEX:
                yield not_loaded(leaf, language)
            yield from waters_notes(leaf, waters, language)


def _loaded(grid: Grid, name: str, language: str) -> Iterator[str]:
    if not grid.scale_in_doubt:
        yield message(language, "row.annex.loaded", annex=name, as_of=grid.as_of)
    if grid.runoff_scale not in (None, RunoffScale.AS_WRITTEN):
        yield scale_note(grid.runoff_scale, language)


def scale_note(scale: RunoffScale | None, language: str) -> str:
    """Says how a grid's runoff values were read, or why they are not used. Without a scale, returns ""."""
    return message(language, f"runoff_scale.{scale.value}") if scale else ""


def not_loaded(leaf: AnnexReference, language: str) -> str:
    """Says why there are no values for a reference: its annex is not loaded, or Kijun cannot read it."""
    name = annex_name(leaf.annex, language)
    if leaf.annex not in GRID_ANNEXES:
        return message(language, "row.annex.not_read", annex=name)
    if leaf.within:
        name = message(language, "either", one=name, other=annex_name(leaf.within, language))
    return message(language, "row.annex.not_loaded", annex=name)
