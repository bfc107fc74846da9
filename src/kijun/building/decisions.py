"""Applies what people have decided to one table: signatures, restatements, withdrawals and scopes.

Each cell, note or unread row that is decided on gets a `Review`, which the graph publishes. A restatement
that is refused or held back changes nothing, and is reported as a `Setback`.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from kijun.building.corrections import Correction
from kijun.building.wordings import NOTE_KIND, Wording, wording_of
from kijun.errors import Bilingual, NotUnderstood
from kijun.logic.sameness import spelling
from kijun.model.areas import Edition
from kijun.model.register import Register
from kijun.model.spelling import MARK
from kijun.model.tables import Criterion, Restatement, Review, ReviewOutcome, Status, Table
from kijun.parsing.criteria import restated
from kijun.parsing.scopes import with_scopes
from kijun.parsing.wording import HeldBack
from kijun.prose.messages import bilingual, message
from kijun.prose.refusals import reason_of


@dataclass(frozen=True)
class Decision:
    """What is to be done with one wording.

    `reading` is the row that restates it or, for a note, scopes it. If there is none, or it fails, then
    Kijun's reading is withdrawn unless `withdrawn_by` is None. That has the names given, and may be empty.
    """

    reading: Correction | None = None
    withdrawn_by: tuple[str, ...] | None = None
    signers: tuple[str, ...] = ()


class Setback(NamedTuple):
    """A restatement that was not applied in some table. `is_held` says that confirming it would apply it."""

    correction: Correction
    wording: Wording
    reason: Bilingual
    is_held: bool = False


def decided(
    edition: Edition, decisions: Mapping[Wording, Decision], register: Register
) -> tuple[Edition, list[Setback]]:
    """Returns the edition with the decisions applied, and the restatements that could not be."""
    table = edition.table
    stations = register.station_names(table.heading)
    criteria, setbacks = [], []
    for criterion in table.criteria:
        wording = wording_of(table, criterion)
        decision = decisions.get(wording, Decision())
        if decision.reading:
            try:
                criteria += _restated(table, criterion, decision.reading, stations)
                continue
            except NotUnderstood as error:
                setbacks.append(_setback(decision.reading, wording, error))
        criteria.append(_withdrawn_or_signed(criterion, decision))

    def scope(text: str) -> tuple[tuple[str, ...], Review] | None:
        row = decisions.get(Wording(NOTE_KIND, text), Decision()).reading
        return (row.kinds, _review(ReviewOutcome.SCOPED, row)) if row else None

    table = with_scopes(replace(table, criteria=tuple(criteria)), scope)
    return replace(edition, table=table, stations=register.edition(table).stations), setbacks


def _review(outcome: ReviewOutcome, row: Correction) -> Review:
    return Review(outcome, (row.reviewer,) if row.reviewer else ())


def _withdrawn_or_signed(criterion: Criterion, decision: Decision) -> Criterion:
    if decision.withdrawn_by is not None:
        return replace(
            criterion,
            status=Status.TEXT_ONLY,
            condition=None,
            problem=message("en", "correction.withdrawn"),
            review=Review(ReviewOutcome.WITHDRAWN, decision.withdrawn_by),
        )
    if decision.signers:
        return replace(criterion, review=Review(ReviewOutcome.CHECKED, decision.signers))
    return criterion


def _restated(
    table: Table, criterion: Criterion, row: Correction, stations: Collection[str]
) -> list[Criterion]:
    """The criteria that a restatement gives for a cell. Raises NotUnderstood, which may be HeldBack."""
    restatement = Restatement(with_marks_of(wording_of(table, criterion), row), row.reviewer)
    try:
        criteria, outcome = restated(table, criterion, restatement, stations), ReviewOutcome.RESTATED
    except HeldBack:
        if not row.confirmed:
            raise
        criteria = restated(table, criterion, restatement, stations, confirmed=True)
        outcome = ReviewOutcome.CONFIRMED
    return [replace(each, review=_review(outcome, row)) for each in criteria]


def with_marks_of(cell: Wording, row: Correction) -> str:
    """The row's reading with the cell's footnote marks, since another table may number them differently.

    The two say the same, so their marks pair off in order. The footnotes' texts cannot be used for this,
    because a spreadsheet may have changed those of the row.
    """
    marks = dict(zip(_marks_in_order(row.wording), _marks_in_order(cell), strict=False))
    return re.sub(r"(?<=\*)[0-9]+", lambda mark: marks.get(mark[0], mark[0]), row.text)


def _marks_in_order(wording: Wording) -> list[str]:
    """The marks in the text, and then those on the row's heading."""
    footnotes = wording.footnotes_by_mark
    by_text = sorted(footnotes, key=lambda mark: spelling(footnotes[mark]))
    return list(dict.fromkeys([*MARK.findall(wording.text), *by_text]))


def _setback(row: Correction, wording: Wording, error: NotUnderstood) -> Setback:
    if not isinstance(error, HeldBack):
        return Setback(row, wording, bilingual("correction.refused", reason=reason_of(error)))
    differences = error.differences
    listed = Bilingual.of(lambda language: " ".join(each.text(language) for each in differences))
    return Setback(row, wording, bilingual("correction.held", differences=listed), is_held=True)
