"""A warning kind's rows in a table: JMA's words, and a plain reading beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kijun.model.conditions import AnnexReference, walk
from kijun.model.grids import GRID_ANNEXES, Grid, grid_for
from kijun.model.tables import Criterion, Footnote, Status, Table, loose_footnotes
from kijun.prose.phrases import annex_name, say
from kijun.prose.reading import plain_reading


def criteria_of(table: Table, code: str) -> list[Criterion]:
    return [criterion for criterion in table.criteria if criterion.kind == code]


def printed(criterion: Criterion) -> str:
    """The row's heading, zone and cell on one line."""
    zone = "" if criterion.zone in criterion.source_text else criterion.zone
    return " ".join(f"{criterion.basis} {zone} {criterion.source_text}".split())


def absence(criteria: Sequence[Criterion], language: str) -> str:
    """Why a kind with these criteria, none of them written, has no criterion."""
    if criteria:
        return say(language, "JMA's cell is blank", "表の欄は空欄です")
    return say(language, "the table has no row for it", "表に行がありません")


def cautions(table: Table, language: str) -> list[str]:
    """A loose footnote may have lost its mark, or be about the whole table, as provisional criteria are."""
    if not loose_footnotes(table):
        return []
    # The grammar is slow to load, and most tables have no need of it here.
    from kijun.parsing.wording import is_explanatory

    lead = say(
        language,
        "note: a footnote of no row is not applied",
        "注意: どの行にも付かない脚注は適用していません",
    )
    notes = (note for note in loose_footnotes(table) if not is_explanatory(note.text))
    return [f"{lead}: *{note.mark} {' '.join(note.text.split())}" for note in notes]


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
        yield " ".join([f"{say(language, 'JMA', '原文')}: {text}", *marks])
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
        yield say(
            language,
            "text only: Kijun could not read this wording",
            "原文のみ：この文言は読み取れませんでした",
        )
    else:
        for leaf in walk(criterion.condition):
            if isinstance(leaf, AnnexReference):
                grid, name = grid_for(leaf, grids), annex_name(leaf.annex, language)
                if grid is None:
                    yield not_loaded(leaf, language)
                else:
                    yield say(language, f"{name} of {grid.as_of} is loaded", f"{name}（{grid.as_of}）を収録")


def not_loaded(leaf: AnnexReference, language: str) -> str:
    """Why a reference has no values here."""
    name = annex_name(leaf.annex, language)
    if leaf.annex not in GRID_ANNEXES:
        return say(
            language,
            f"Kijun does not read {name}: see JMA's site",
            f"{name}は未対応です。気象庁のページを参照",
        )
    if leaf.within:
        within = annex_name(leaf.within, language)
        return say(language, f"{name} or {within} is not loaded", f"{name}又は{within}は読み込まれていません")
    return say(language, f"{name} is not loaded", f"{name}は読み込まれていません")
