"""Turns a value cell in its place into criteria."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

from kijun import vocabulary
from kijun.model.spelling import MARK
from kijun.model.tables import Criterion, Restatement, Status, Table
from kijun.parsing import labels
from kijun.parsing.rows import PlacedValue
from kijun.parsing.wording import NotUnderstood, PartlyUnderstood, Reading, read_cell, read_restatement
from kijun.readers.markup import plain
from kijun.readers.sheets import SheetRow
from kijun.vocabulary import Kind


@dataclass(frozen=True)
class TableContext:
    """What a cell's reading needs of its table. `stations` are the AMeDAS names of its region."""

    area_name: str
    footnotes: Mapping[str, str]
    stations: Collection[str] = ()


def criteria_of(entry: PlacedValue, context: TableContext) -> Iterator[Criterion]:
    """One criterion for each of the row's kinds, and for each zone that the cell lists."""
    for kind in entry.kinds:
        marks = _marks(entry, entry.text, context)
        blank = Criterion(
            kind.code, Status.BLANK, entry.text, entry.row.line, None, entry.basis, entry.zone, marks
        )
        if not entry.text:
            yield blank
            continue
        try:
            readings = _readings(entry, kind, context)
        except NotUnderstood as error:
            # A mark on a heading governs every part, and the partial tree was read without it.
            is_marked = _binding(entry, context)
            tree = error.partial if isinstance(error, PartlyUnderstood) and not is_marked else None
            yield replace(blank, status=Status.TEXT_ONLY, problem=str(error), partial_condition=tree)
            continue
        for reading in readings:
            marks = _marks(entry, reading.text, context)
            yield replace(_structured(blank, reading), source_text=reading.text, footnotes=marks)


def restated(
    table: Table, criterion: Criterion, restatement: Restatement, stations: Collection[str] = ()
) -> list[Criterion]:
    """What takes the place of a TextOnly criterion: one for each zone that the restatement lists.

    Raises NotUnderstood if it cannot be read, or changes a number. A footnote applies where the restatement
    has its mark, or where the row's heading has.
    """
    kind = vocabulary.kinds()[criterion.kind]
    on_heading = tuple(
        mark for mark in criterion.footnotes if mark not in MARK.findall(criterion.source_text)
    )
    entry = PlacedValue(
        SheetRow(criterion.line, ()),
        (kind,),
        plain(restatement.text),
        criterion.basis,
        criterion.zone,
        on_heading,
    )
    context = TableContext(table.heading.area, {note.mark: note.text for note in table.footnotes}, stations)
    readings = _readings(entry, kind, context, criterion.source_text)
    return [replace(_structured(criterion, reading), restatement=restatement) for reading in readings]


def _structured(criterion: Criterion, reading: Reading) -> Criterion:
    return replace(
        criterion,
        status=Status.STRUCTURED,
        condition=reading.condition,
        zone=labels.name_of(reading.zone),
        problem="",
        partial_condition=None,
    )


def _marks(entry: PlacedValue, text: str, context: TableContext) -> tuple[str, ...]:
    marks = {*entry.marks, *MARK.findall(text)}
    return tuple(mark for mark in context.footnotes if mark in marks)


def _binding(entry: PlacedValue, context: TableContext) -> list[str]:
    marks = dict.fromkeys(entry.marks)
    return [mark for mark in marks if not vocabulary.is_explanatory(context.footnotes[mark])]


def _readings(entry: PlacedValue, kind: Kind, context: TableContext, original: str = "") -> list[Reading]:
    """With an `original`, the entry's text is a restatement of it."""
    if entry.problem:
        raise NotUnderstood(entry.problem)
    place = {"kind": kind, "basis": entry.basis, **vars(context)}
    read = partial(read_restatement, original) if original else read_cell
    readings = read(entry.text, zone=entry.zone, **place)
    if len(readings) == 1 and readings[0].zone in ("", entry.zone):
        readings = (Reading(entry.zone, entry.text, readings[0].condition),)
    # A mark on a heading qualifies everything under it, so each zone is read again with the mark.
    binding = _binding(entry, context)
    if not binding:
        return list(readings)
    marked = []
    for reading in readings:
        own = MARK.findall(reading.text)
        text = reading.text + "".join(f" *{mark}" for mark in binding if mark not in own)
        again = read_cell(text, zone=reading.zone, **place)
        if len(again) != 1:
            raise NotUnderstood("the footnote on the row's heading does not fit one zone")
        marked.append(Reading(reading.zone, reading.text, again[0].condition))
    return marked
