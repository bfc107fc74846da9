"""Turns a value cell in its place into criteria."""

from collections.abc import Iterator, Mapping

from kijun.model.spelling import MARK
from kijun.model.tables import Criterion, Status
from kijun.parsing import labels
from kijun.parsing.rows import Entry
from kijun.parsing.wording import NotUnderstood, Reading, is_explanatory, read_cell
from kijun.vocabulary import Kind


def criteria_of(entry: Entry, area_name: str, footnotes: Mapping[str, str]) -> Iterator[Criterion]:
    """One criterion for each of the row's kinds, and for each zone that the cell lists."""

    def criterion(kind: Kind, status: Status, reading: Reading | None = None, problem: str = "") -> Criterion:
        text = reading.text if reading else entry.text
        marks = {*entry.marks, *MARK.findall(text)}
        return Criterion(
            kind=kind.code,
            status=status,
            source_text=text,
            line=entry.row.line,
            condition=reading.condition if reading else None,
            basis=entry.basis,
            zone=labels.name_of(reading.zone) if reading else entry.zone,
            footnotes=tuple(mark for mark in footnotes if mark in marks),
            problem=problem,
        )

    for kind in entry.kinds:
        if not entry.text:
            yield criterion(kind, Status.BLANK)
            continue
        try:
            readings = _readings(entry, kind, area_name, footnotes)
        except NotUnderstood as error:
            yield criterion(kind, Status.TEXT_ONLY, problem=str(error))
        else:
            yield from (criterion(kind, Status.STRUCTURED, reading) for reading in readings)


def _readings(entry: Entry, kind: Kind, area_name: str, footnotes: Mapping[str, str]) -> list[Reading]:
    def read(text: str, zone: str) -> tuple[Reading, ...]:
        return read_cell(
            text, kind=kind, basis=entry.basis, zone=zone, area_name=area_name, footnotes=footnotes
        )

    readings = read(entry.text, entry.zone)
    if len(readings) == 1 and readings[0].zone in ("", entry.zone):
        readings = (Reading(entry.zone, entry.text, readings[0].condition),)
    # A mark on a heading qualifies everything under it, so each zone is read again with the mark.
    binding = [mark for mark in dict.fromkeys(entry.marks) if not is_explanatory(footnotes[mark])]
    if not binding:
        return list(readings)
    marked = []
    for reading in readings:
        own = MARK.findall(reading.text)
        again = read(reading.text + "".join(f" *{mark}" for mark in binding if mark not in own), reading.zone)
        if len(again) != 1:
            raise NotUnderstood("the footnote on the row's heading does not fit one zone")
        marked.append(Reading(reading.zone, reading.text, again[0].condition))
    return marked
