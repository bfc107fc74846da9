"""Turns a value cell, whose place in the table is known, into criteria.

This module connects a table to the wording parser. It gives the parser the cell's text with its warning
kind, basis, zone and footnotes, and records the outcome as a Structured, TextOnly or Blank criterion.
"""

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
    """What the wording parser needs to know of the table. `stations` are the AMeDAS names in its region."""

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
            # A footnote on the heading applies to the whole cell. The partial tree was read without that
            # footnote, so it could be wrong, and is dropped.
            is_marked = _binding_marks(entry, context)
            tree = error.partial if isinstance(error, PartlyUnderstood) and not is_marked else None
            yield replace(blank, status=Status.TEXT_ONLY, problem=str(error), partial_condition=tree)
            continue
        for reading in readings:
            marks = _marks(entry, reading.text, context)
            yield replace(_structured(blank, reading), source_text=reading.text, footnotes=marks)


def restated(
    table: Table,
    criterion: Criterion,
    restatement: Restatement,
    stations: Collection[str] = (),
    *,
    confirmed: bool = False,
) -> list[Criterion]:
    """Reads a person's restatement of a TextOnly criterion, and returns the criteria that replace it.

    There is one for each zone that the restatement lists. A footnote applies if its mark is in the
    restatement or on the row's heading. Raises NotUnderstood if the restatement cannot be read, or changes
    a number. Unless it is `confirmed`, raises HeldBack if it disagrees with another word of the original.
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
    readings = _readings(entry, kind, context, criterion.source_text, confirmed=confirmed)
    return [replace(_structured(criterion, reading), restatement=restatement) for reading in readings]


def _structured(criterion: Criterion, reading: Reading) -> Criterion:
    return replace(
        criterion,
        status=Status.STRUCTURED,
        condition=reading.condition,
        zone=labels.name_of(reading.zone),
        problem="",
        partial_condition=None,
        unwitnessed_rules=tuple(rule.name for rule in reading.rules if not rule.witness.is_real),
    )


def _marks(entry: PlacedValue, text: str, context: TableContext) -> tuple[str, ...]:
    """Returns the footnote marks on the text or on its headings, in the order of the table's footnotes."""
    marks = {*entry.marks, *MARK.findall(text)}
    return tuple(mark for mark in context.footnotes if mark in marks)


def _binding_marks(entry: PlacedValue, context: TableContext) -> list[str]:
    """Returns the marks on the row's headings whose footnotes change the condition, not just explain it."""
    marks = dict.fromkeys(entry.marks)
    return [mark for mark in marks if not vocabulary.is_explanatory(context.footnotes[mark])]


def _readings(
    entry: PlacedValue, kind: Kind, context: TableContext, original: str = "", *, confirmed: bool = False
) -> list[Reading]:
    """Reads the entry's text, once for each zone in it. If `original` is given, the text restates that."""
    if entry.problem:
        raise NotUnderstood(entry.problem)
    place = {"kind": kind, "basis": entry.basis, **vars(context)}
    read = partial(read_restatement, original, confirmed=confirmed) if original else read_cell
    readings = read(entry.text, zone=entry.zone, **place)
    if len(readings) == 1 and readings[0].zone in ("", entry.zone):
        readings = (replace(readings[0], zone=entry.zone, text=entry.text),)
    # A mark on a heading qualifies everything under it, so each zone is read again with the mark.
    binding = _binding_marks(entry, context)
    if not binding:
        return list(readings)
    marked = []
    for reading in readings:
        own = MARK.findall(reading.text)
        text = reading.text + "".join(f" *{mark}" for mark in binding if mark not in own)
        # A restatement has been compared already, but may have phrases in 「」 that read_cell would refuse.
        read = partial(read_restatement, text, confirmed=True) if original else read_cell
        again = read(text, zone=reading.zone, **place)
        if len(again) != 1:
            raise NotUnderstood("the footnote on the row's heading does not fit one zone")
        marked.append(replace(again[0], zone=reading.zone, text=reading.text))
    return marked
