"""Which of an area's criteria some values meet."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from kijun import vocabulary
from kijun.check.cells import Cell, loaded_grids
from kijun.check.evaluation import evaluate, involved
from kijun.check.facts import OPPOSITE_SEASONS, Given, Value, collect, read_given
from kijun.check.names import Input, inputs, inputs_of
from kijun.check.zones import zone_words
from kijun.dataset.catalog import Catalog
from kijun.model.areas import Edition
from kijun.model.grids import Grid
from kijun.model.tables import Criterion, Status, Table
from kijun.prose.messages import catalogue, message
from kijun.prose.rows import absence, cautions, criteria_of, printed
from kijun.vocabulary import notices

__all__ = [
    "NOTICE",
    "CheckReport",
    "Input",
    "KindResult",
    "Verdict",
    "check",
    "collect",
    "inputs",
    "zone_words",
]

NOTICE = catalogue()["checked.notice"]


class Verdict(StrEnum):
    """`UNKNOWN` is given whenever the stated values do not settle it."""

    MET = "met"
    NOT_MET = "not-met"
    UNKNOWN = "unknown"
    NO_CRITERION = "no-criterion"


@dataclass(frozen=True)
class KindResult:
    """The verdict for one warning kind, by JMA's code.

    `reasons` are the clauses that decided it or left it open, in plain words. `missing` holds the names,
    and "zone" or "date", that could settle an unknown. `source_text` is JMA's text, a row each, and
    `used` the given names that the kind's criteria use.
    """

    code: str
    name: str
    verdict: Verdict
    reasons: tuple[str, ...]
    missing: tuple[str, ...]
    source_text: tuple[str, ...]
    used: tuple[str, ...] = ()


@dataclass(frozen=True)
class CheckReport:
    """One result for each warning kind, highest tier first.

    `as_of` is the table's date, and `unused` the given names that none of its criteria use.
    """

    area: str
    area_name: str
    as_of: datetime.date
    results: tuple[KindResult, ...]
    unused: tuple[str, ...]
    notice: str
    credit: str

    def result(self, code: str) -> KindResult:
        """The result for a warning kind's code, such as "05". Raises KeyError for any other text."""
        return {result.code: result for result in self.results}[code]

    def to_json(self) -> dict[str, Any]:
        """The report as `kijun check --json` prints it."""
        return {
            "area": self.area,
            "area_name": self.area_name,
            "as_of": str(self.as_of),
            "results": [
                {
                    "code": result.code,
                    "name": result.name,
                    "verdict": result.verdict.value,
                    "reasons": list(result.reasons),
                    "used": list(result.used),
                    "missing": list(result.missing),
                    "source_text": list(result.source_text),
                }
                for result in self.results
            ],
            "unused": list(self.unused),
            "notice": self.notice,
            "credit": self.credit,
        }


def check(
    catalog: Catalog,
    area: str,
    values: Mapping[str, Value],
    *,
    zones: Sequence[str] = (),
    date: datetime.date | None = None,
    as_of: datetime.date | None = None,
    language: str = "en",
) -> CheckReport:
    """Compares values with the criteria of an area, given by code or name.

    `zones` say where in the area the values are from, and `date` decides seasons where a date can.
    `as_of` chooses the edition that was in force on a day, in place of the latest.
    Raises AreaError for an unknown area, and KijunError for a name or value that cannot be used.
    """
    edition = catalog.edition(catalog.find_area(area), as_of)
    given = read_given(edition, values, zones, date)
    return check_edition(edition, loaded_grids(catalog, edition, given.cell), given, language)


def check_edition(edition: Edition, grids: Sequence[Grid], given: Given, language: str) -> CheckReport:
    """The comparison itself, which reads nothing."""
    notice = message(language, "checked.notice")
    cell = Cell(grids, given, language)
    used = _used(edition.table.criteria, given)
    return CheckReport(
        area=edition.area.key,
        area_name=edition.area.name,
        as_of=edition.table.as_of,
        results=tuple(_result(edition.table, code, given, cell, language) for code in vocabulary.kinds()),
        unused=tuple(name for name in given.stated if name not in used),
        notice=notice,
        credit=notices.CREDIT[language],
    )


def _used(criteria: Sequence[Criterion], given: Given) -> tuple[str, ...]:
    known = {entry.name for entry in inputs_of(criteria)}
    known.update(name for pair in OPPOSITE_SEASONS if known.intersection(pair) for name in pair)
    return tuple(name for name in given.stated if name in known)


def _result(table: Table, code: str, given: Given, cell: Cell, language: str) -> KindResult:
    criteria = criteria_of(table, code)
    written = [criterion for criterion in criteria if criterion.status is not Status.BLANK]
    outcome = evaluate(table, code, given, cell, language)
    verdict = {True: Verdict.MET, False: Verdict.NOT_MET, None: Verdict.UNKNOWN}[outcome.truth]
    reasons = outcome.reasons
    if outcome.void:
        verdict = Verdict.NO_CRITERION
        if not written:
            reasons = (absence(criteria, language),)
        elif not reasons:
            reasons = (message(language, "checked.no-zone"),)
    elif outcome.truth is not None:
        reasons += tuple(cautions(table, language))
    return KindResult(
        code=code,
        name=vocabulary.kinds()[code].label[language],
        verdict=verdict,
        reasons=reasons,
        missing=outcome.missing,
        source_text=tuple(printed(criterion) for criterion in written),
        used=_used([row for each in involved(table, code) for row in criteria_of(table, each)], given),
    )
