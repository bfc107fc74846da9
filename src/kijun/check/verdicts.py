"""Runs a check, and gathers the outcomes into the report that a user sees.

`check` finds the area's edition in a dataset and validates the values. `check_edition` then evaluates every
warning kind without reading anything, so tests can call it on a table that they made themselves.
"""

import datetime
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from functools import lru_cache
from typing import Any

from kijun import vocabulary
from kijun.check import comparison, names
from kijun.check.cells import ChosenCell, loaded_grids
from kijun.check.evaluation import PreparedKind, evaluate, prepared
from kijun.check.facts import Given, Value, collect, read_given
from kijun.check.names import ValueName, inputs
from kijun.check.zones import zone_words
from kijun.dataset.catalog import Catalog
from kijun.dataset.in_force import EditionStatus, choose_edition
from kijun.dataset.points import lies_outside
from kijun.errors import KijunError
from kijun.logic.caveats import caveats
from kijun.logic.truth import Outcome
from kijun.model.areas import Edition
from kijun.model.conditions import AnnexReference, Persistence, Qualitative, Season, Threshold, Unread
from kijun.model.grids import Grid
from kijun.model.tables import Restatement, Status, nodes_of
from kijun.prose import phrases
from kijun.prose.messages import catalogue, message
from kijun.prose.rows import absence, caution, printed
from kijun.vocabulary import notices

__all__ = [
    "NOTICE",
    "CheckReport",
    "KindResult",
    "NearMiss",
    "ValueName",
    "Verdict",
    "check",
    "collect",
    "inputs",
    "zone_words",
]

NOTICE = catalogue()["checked.notice"]


class Verdict(StrEnum):
    """The answer for one warning kind. It is `UNKNOWN` whenever the stated values do not settle it."""

    MET = "met"
    NOT_MET = "not-met"
    UNKNOWN = "unknown"
    NO_CRITERION = "no-criterion"


def verdict_of(outcome: Outcome) -> Verdict:
    verdicts = {True: Verdict.MET, False: Verdict.NOT_MET, None: Verdict.UNKNOWN}
    return Verdict.NO_CRITERION if outcome.void else verdicts[outcome.truth]


@dataclass(frozen=True)
class KindResult:
    """The verdict for one warning kind, by JMA's code.

    `reasons` are the clauses that decided it or left it open, in plain words. `missing` holds the names,
    and "zone" or "date", that could settle an unknown. `source_text` is JMA's text, a row each, and
    `used` the given names that the kind's criteria use. `restatements` are a person's words for cells that
    Kijun could not read: the verdict rests on them. `unread` says that a cell is still unread, so that any
    value may bear on the kind. `partial` says that a `met` rests on a cell that was read only in part.
    """

    code: str
    name: str
    verdict: Verdict
    reasons: tuple[str, ...]
    missing: tuple[str, ...]
    source_text: tuple[str, ...]
    used: tuple[str, ...] = ()
    restatements: tuple[Restatement, ...] = ()
    unread: bool = False
    partial: bool = False


def is_concerned(result: KindResult) -> bool:
    """Says whether the given values bear on a kind, or may do so because a cell of it is unread."""
    return bool(result.used) or result.unread or result.verdict in (Verdict.MET, Verdict.NOT_MET)


@dataclass(frozen=True)
class NearMiss:
    """A kind that stays unknown because it needs a measure that is like the one given, but not the same.

    For example, `given` is `snow-depth` where the kind `needs` `snowfall-12h`. `text` says so in a sentence.
    """

    code: str
    given: str
    needs: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class CheckReport:
    """One result for each warning kind, highest tier first.

    `as_of` is the date of the edition that judged, and `edition_status` says whether that edition is in
    force on the day of the values, or today if they have no date. `unused` holds the given names that none
    of its criteria use. `warnings` say that this may be the wrong table, and `notes` quote the table's notes
    and unread rows.
    """

    area: str
    area_name: str
    as_of: datetime.date
    results: tuple[KindResult, ...]
    unused: tuple[str, ...]
    notice: str
    credit: str
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    near_misses: tuple[NearMiss, ...] = ()
    edition_status: EditionStatus = EditionStatus.IN_FORCE

    def result(self, code: str) -> KindResult:
        """The result for a warning kind's code, such as "05". Raises KeyError for any other text."""
        return {result.code: result for result in self.results}[code]

    def to_json(self) -> dict[str, Any]:
        """The report as `kijun check --json` prints it."""
        return {
            "area": self.area,
            "area_name": self.area_name,
            "as_of": str(self.as_of),
            "edition_status": self.edition_status.value,
            "results": [
                {
                    "code": result.code,
                    "name": result.name,
                    "verdict": result.verdict.value,
                    "reasons": list(result.reasons),
                    "used": list(result.used),
                    "unread": result.unread,
                    "partial": result.partial,
                    "missing": list(result.missing),
                    "source_text": list(result.source_text),
                    "restatements": [asdict(each) for each in result.restatements],
                }
                for result in self.results
            ],
            "unused": list(self.unused),
            "near_misses": [{**asdict(each), "needs": list(each.needs)} for each in self.near_misses],
            "warnings": list(self.warnings),
            "notes": list(self.notes),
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
    labels: bool = False,
) -> CheckReport:
    """Compares values with the criteria of an area, given by code or name.

    `zones` say where in the area the values are from. `date` is their day: it chooses the edition in force,
    and decides seasons where a date can. Without it, the edition is the one in force today in Japan.
    `as_of` chooses the edition by another day.
    With `labels`, and always in Japanese, reasons call the values by their labels and not by their names.
    Raises AreaError for an unknown area, and KijunError for a name or value that cannot be used.
    """
    labelled = language if labels or language == "ja" else ""
    try:
        chosen = choose_edition(catalog, catalog.find_area(area), date, as_of=as_of)
        edition = chosen.edition
        given = read_given(edition, values, zones, date, labelled)
        grids = loaded_grids(catalog, edition, given.cell)
        report = check_edition(edition, grids, given, language, labels=labels)
        # Without a cell no annex value is compared, so the annexes' dates need no warning.
        warnings = chosen.warnings(language, grids if given.cell else ())
        return replace(report, warnings=warnings + report.warnings, edition_status=chosen.status)
    except KijunError as error:
        if error.text(language) != str(error):
            error.args = (error.text(language),)
        raise


class _StatedEvidence:
    """Answers the evaluator's questions from what the user stated. See `evaluation.Evidence`."""

    def __init__(self, given: Given, cell: ChosenCell, language: str) -> None:
        self._given = given
        self._cell = cell
        self.language = language

    def fixed(self, outcome: Outcome) -> Outcome:
        return outcome

    def combine(self, rule: Callable[[Sequence[Outcome]], Outcome], parts: Sequence[Outcome]) -> Outcome:
        return rule(parts)

    def threshold(self, leaf: Threshold) -> Outcome:
        return comparison.compare(leaf, self._given.numbers, self.language, self._given.stated)

    def statement(self, leaf: Qualitative) -> Outcome:
        name, clause = vocabulary.clause_name(leaf.phrase), phrases.qualitative(leaf, self.language)
        evidence = comparison.quoted_statement(name, self._given)
        return comparison.finding(self._given.statements.get(name), clause, evidence, [name], self.language)

    def annex(self, leaf: AnnexReference) -> Outcome:
        return self._cell.reaches(leaf)

    def season(self, season: Season) -> Outcome:
        return comparison.in_season(season, self._given, self.language)

    def lasting(self, length: Persistence, holds: Outcome) -> Outcome:
        return comparison.lasts(length, self._given, self.language)


def check_edition(
    edition: Edition, grids: Sequence[Grid], given: Given, language: str, *, labels: bool = False
) -> CheckReport:
    """Evaluates every warning kind of one edition. It reads no file and asks no store."""
    kinds = prepared(edition)
    evidence = _StatedEvidence(given, ChosenCell(grids, edition.waters, given, language), language)
    results_without_values = _results_without_values(edition, tuple(grids), given.place, given.date, language)

    def result(code: str, kind: PreparedKind) -> KindResult:
        used = tuple(name for name in given.stated if name in kind.names)
        if not used and code in results_without_values:
            return results_without_values[code]
        found = _result(code, kind, evaluate(kinds, code, given.place, evidence), used, language)
        if not used:
            results_without_values[code] = found
        return found

    results = tuple(result(code, kind) for code, kind in kinds.items())
    warnings, notes = warnings_and_notes(edition, language)
    lat, lon = given.numbers.get(names.LAT.name), given.numbers.get(names.LON.name)
    # The area's outline lacks small islands, so a point whose cell is in the area's annex counts as inside.
    listed = any(given.cell in entry.cells for grid in grids for entry in grid.entries)
    if lat is not None and lon is not None and not listed and lies_outside(edition.area, lat, lon):
        warnings += (message(language, "checked.outside", lat=lat, lon=lon, area=edition.area.name),)
    return CheckReport(
        area=edition.area.key,
        area_name=edition.area.name,
        as_of=edition.table.as_of,
        results=results,
        unused=tuple(name for name in given.stated if not any(name in result.used for result in results)),
        notice=message(language, "checked.notice"),
        credit=notices.CREDIT[language],
        warnings=warnings,
        notes=notes,
        near_misses=tuple(_near_misses(results, given, language, labels)),
    )


@lru_cache(maxsize=256)
def _results_without_values(*circumstances: Hashable) -> dict[str, KindResult]:
    """Returns a shared dictionary in which to keep the results of kinds that use no given value.

    Most kinds are like that in most checks, so this saves most of the work. The arguments are the cache's
    key. They must include everything else that a result depends on, such as the date, or one check would get
    another's verdict.
    """
    return {}


def warnings_and_notes(edition: Edition, language: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Returns a warning for each newer file that was not read, and the table's notes and unread rows."""
    found = [(each.cause == "newer-file", caution(each, language)) for each in caveats(edition)]
    return tuple(text for newer, text in found if newer), tuple(text for newer, text in found if not newer)


def restated(kind: PreparedKind, language: str) -> dict[Restatement, str]:
    """Returns the restatements that a kind's verdict may rest on, each with the sentence that says so."""
    found = (criterion.restatement for criterion in kind.involved if criterion.restatement)
    return {
        each: message(language, "checked.restated", text=" ".join(each.text.split()))
        + phrases.in_parentheses(each.reviewer, language)
        for each in found
    }


def read_in_part(kind: PreparedKind, language: str) -> str:
    """Returns the sentence for a `met` that rests on a partly read cell. It quotes the unread part."""
    unread = (" ".join(node.text.split()) for node in nodes_of(kind.involved) if isinstance(node, Unread))
    return message(language, "checked.partial", text=" / ".join(dict.fromkeys(unread)))


def _result(
    code: str, kind: PreparedKind, outcome: Outcome, used: tuple[str, ...], language: str
) -> KindResult:
    reasons = outcome.reasons
    if outcome.void and not kind.written:
        reasons = (absence(kind.criteria, language),)
    elif outcome.void and not reasons:
        reasons = (message(language, "checked.no-zone"),)
    if outcome.partial:
        reasons += (read_in_part(kind, language),)
    restatements = restated(kind, language)
    return KindResult(
        code=code,
        name=vocabulary.kinds()[code].label[language],
        verdict=verdict_of(outcome),
        reasons=(*reasons, *restatements.values()),
        missing=outcome.missing,
        source_text=tuple(map(printed, kind.written)),
        used=used,
        restatements=tuple(restatements),
        unread=any(criterion.status is Status.TEXT_ONLY for criterion in kind.involved),
        partial=outcome.partial,
    )


def _near_misses(
    results: Sequence[KindResult], given: Given, language: str, labels: bool
) -> Iterator[NearMiss]:
    """Finds the kinds that lack a measure which the user may have confused with one that they gave."""

    def called(name: str) -> str:
        if labels:
            return names.label(name, language)
        if language == "ja":
            return names.label(name, language) + phrases.in_parentheses(name, language)
        return name

    for result in results:
        # An emergency warning needs a typhoon's measures or those of decades, which nobody meant to give.
        if not result.missing or vocabulary.kinds()[result.code].tier.notation == "emergency-warning":
            continue
        families = {names.family(name) for name in result.used}
        for name in given.numbers:
            family = names.family(name)
            needs = tuple(other for other in result.missing if names.family(other) == family)
            if needs and family not in families:
                text = message(
                    language,
                    "checked.near-miss",
                    kind=phrases.kind_heading(result.code, language).replace("  ", " "),
                    needs=message(language, "checked.or").join(map(called, needs)),
                    given=called(name),
                )
                yield NearMiss(result.code, name, needs, text)
