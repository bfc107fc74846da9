"""Words what a build tells its user: the one-line summary, report.txt, and advice on what to do next.

All of it comes from the areas' cached records, so a rebuild reports just what a fresh build would.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kijun.building.cache import AreaRecord, Shortfalls, UnreadCell
from kijun.building.wordings import exact_key
from kijun.dataset.manifest import REPORT, REVIEW
from kijun.errors import Bilingual
from kijun.model.areas import Area
from kijun.model.grids import RunoffScale
from kijun.model.tables import ReviewOutcome, Status
from kijun.text import counted, terminal_text
from kijun.vocabulary import notices

_RUNOFF_SCALES = {
    RunoffScale.TENTHS: "runoff values read as tenths (scale 10: 123 is 12.3)",
    RunoffScale.AS_WRITTEN: "runoff values read as written (scale 1)",
    RunoffScale.UNKNOWN: "runoff values left out (scale unknown)",
}


@dataclass(frozen=True)
class BuildReport:
    """The outcome of a build, in words.

    `summary` is one line, and `text` is the whole of report.txt. `warnings` has a line for everything
    that was skipped or not fully read, and `skipped` a line for each skipped file. `advice` says what to
    do next. `checks` say which engine validated what.
    """

    summary: str
    warnings: tuple[str, ...]
    text: str
    skipped: tuple[str, ...] = ()
    checks: tuple[str, ...] = ()
    advice: tuple[str, ...] = field(default=(), compare=False)
    shacl_reports: tuple[bytes, ...] = field(default=(), compare=False)


def doubts(areas: Sequence[Shortfalls]) -> list[str]:
    """A line for each thing that was not fully read. A normal build warns of these, and --strict refuses."""
    cells = (
        f"{cell.file}:{cell.line}: {cell.wording.kind_name} is TextOnly ({cell.problem}): "
        f"「{_one_line(cell.text)}」"
        for area in areas
        for cell in area.unread
    )
    return [
        *_provisional(areas),
        *(line for area in areas for line in (*area.notes, *area.unread_rows)),
        *cells,
    ]


def make_report(
    areas: Mapping[str, AreaRecord],
    skipped: Sequence[tuple[str, str]],
    corrections: Sequence[Bilingual],
    annex_notes: Sequence[str],
    register: Sequence[Area],
    has_annexes: bool,
    runoff_scales: Sequence[RunoffScale] = (),
    checks: Sequence[str] = (),
    language: str = "en",
) -> BuildReport:
    """Makes the report of a build. `skipped` has the name and cause of each skipped file.

    `corrections` are those that were not applied, and `checks` say which engine validated what.
    The warnings give those corrections in `language`. The text is always in English.
    """
    records = list(areas.values())
    summary = _summary(records, len(skipped), runoff_scales)
    files = [f"{name}: {cause}" for name, cause in skipped]
    loose = [note for area in records for note in area.loose_notes]
    sections = {
        "Skipped files": files,
        "Corrections that were not applied": list(map(str, corrections)),
        "Areas that are not in the register": _provisional(records),
        "Notes": [line for area in records for line in area.notes],
        "Rows that were not read": [line for area in records for line in area.unread_rows],
        "Footnotes of no row": loose,
        "Annexes": annex_notes,
        "Areas that lack annex values": list(_lacking(areas)) if has_annexes else [],
        "TextOnly cells, by wording": list(_by_wording(records)),
        "Areas of the register that have no table": list(_missing(areas, register)),
    }
    lines = [summary, "SHACL: conforms", *checks, _reviewed(records)]
    for title, section in sections.items():
        if section:
            lines += ["", title, "-" * len(title), *section]
    text = "".join(f"{terminal_text(line)}\n" for line in lines)
    unapplied = [line.text(language) for line in corrections]
    warnings = (*(f"skipped {file}" for file in files), *unapplied, *doubts(records), *loose, *annex_notes)
    return BuildReport(summary, warnings, text, tuple(files), tuple(checks))


def _outcomes(areas: Sequence[AreaRecord]) -> Counter[str]:
    return sum((Counter(area.outcomes) for area in areas), Counter[str]())


def _reviewed(areas: Sequence[AreaRecord]) -> str:
    """Says how much people have reviewed. A blank cell has nothing to review, so it does not count."""
    outcomes = _outcomes(areas)
    filled = sum(count for area in areas for status, count in area.statuses.items() if status != Status.BLANK)
    restated = outcomes[ReviewOutcome.RESTATED] + outcomes[ReviewOutcome.CONFIRMED]
    checked, withdrawn = outcomes[ReviewOutcome.CHECKED], outcomes[ReviewOutcome.WITHDRAWN]
    return (
        f"Reviewed by a person: {checked + restated + withdrawn:,} of {filled:,} criteria that have text "
        f"({checked:,} checked, {restated:,} restated, {withdrawn:,} withdrawn). "
        f"Notes and unread rows scoped: {outcomes[ReviewOutcome.SCOPED]:,}"
    )


def _summary(areas: Sequence[AreaRecord], skipped: int, runoff_scales: Sequence[RunoffScale]) -> str:
    statuses = sum((Counter(area.statuses) for area in areas), Counter[str]())
    provisional = len(_provisional(areas))
    cells = len({code for area in areas for code in area.cells})
    restated = sum(area.restated for area in areas)
    by_status = ", ".join(f"{statuses[status]:,} {status}" for status in Status)
    parts = [f"{len(areas) - provisional:,} of {notices.NATIONAL_AREA_COUNT:,} areas"]
    if provisional:
        parts.append(counted(provisional, "provisional area"))
    parts.append(counted(sum(len(area.dates) for area in areas), "table"))
    parts.append(f"{counted(statuses.total(), 'criterion', 'criteria')} ({by_status})")
    if restated:
        parts.append(f"{restated:,} restated")
    outcomes = _outcomes(areas)
    for outcome in (ReviewOutcome.CHECKED, ReviewOutcome.WITHDRAWN, ReviewOutcome.SCOPED):
        if outcomes[outcome]:
            parts.append(f"{outcomes[outcome]:,} {outcome.lower()}")
    if cells:
        parts.append(f"annex values for {counted(cells, 'cell')}")
    for scale, words in _RUNOFF_SCALES.items():
        if scale in runoff_scales:
            parts.append(f"{words} in {counted(runoff_scales.count(scale), 'file')}")
    if skipped:
        parts.append(f"{counted(skipped, 'file')} skipped")
    return ", ".join(parts)


def advice(
    by_key: Mapping[str, AreaRecord],
    register: Sequence[Area],
    skipped: int,
    lists: Mapping[str, Path],
    corrections: Sequence[Path],
    has_annexes: bool,
) -> Iterator[str]:
    """Tells the user what to do about all that was not published.

    `lists` has the paths of this build's review.csv and readings.csv, by those names.
    """
    review = lists[REVIEW]
    areas, report = list(by_key.values()), review.with_name(REPORT)
    if skipped:
        yield "Mend or replace each skipped file and build again. Only its areas are made again."
    if cells := [exact_key(cell.wording) for area in areas for cell in area.unread]:
        how = f"Restate each in the `reading` column of {review}, and build with --corrections {review}"
        if corrections and review.resolve() not in [path.resolve() for path in corrections]:
            how = f"They are listed in {review}. Restate each there, and add --corrections {review}"
        yield (
            f"Not read: {counted(len(cells), 'criterion', 'criteria')} "
            f"in {counted(len(set(cells)), 'wording')}. {how}"
        )
    if noted := sum(bool(area.notes or area.unread_rows) for area in areas):
        yield f"Notes or unread rows were found for {counted(noted, 'area')}: read them in {report}"
    if any(kinds for area in areas for _, kinds in area.passages):
        yield f"To say which kinds a note or an unread row touches, fill in its 注記 row in {review}"
    if has_annexes and (lacking := sum(bool(area.missing_annexes) for area in areas)):
        yield f"Some or all annex values are missing for {counted(lacking, 'area')}: see {report}"
    if (missing := notices.NATIONAL_AREA_COUNT - len(areas) + len(_provisional(areas))) > 0:
        where = f": see {report}" if any(_missing(by_key, register)) else ""
        yield f"No table yet for {counted(missing, 'area')}{where}. `kijun fetch` gets all that JMA links."


def _provisional(areas: Sequence[Shortfalls]) -> list[str]:
    """A line for each area that is not in the register. This has nothing to do with provisional criteria."""
    return [
        f"{area.provisional_file}: {area.heading} is not in the area register, so it has a provisional IRI "
        "and no code. Give --reference a folder with JMA's area.json, which `kijun fetch` downloads"
        for area in areas
        if area.provisional_file
    ]


def _missing(areas: Mapping[str, AreaRecord], register: Sequence[Area]) -> Iterator[str]:
    """A line for each forecast region that has areas without a table."""
    by_region = defaultdict(list)
    for area in register:
        if area.key not in areas:
            by_region[area.region.name].append(f"{area.name} {area.key}")
    return (f"{region}: {', '.join(names)}" for region, names in by_region.items())


def _lacking(areas: Mapping[str, AreaRecord]) -> Iterator[str]:
    """A line for each set of missing annexes, with the areas that lack it."""
    by_annexes = defaultdict(list)
    for key, area in areas.items():
        if area.missing_annexes:
            by_annexes[", ".join(area.missing_annexes)].append(key)
    return (f"別紙{numbers}: {', '.join(keys)}" for numbers, keys in sorted(by_annexes.items()))


def _by_wording(areas: Sequence[AreaRecord]) -> Iterator[str]:
    """Lists the unread cells in groups that differ only in their numbers, the largest group first."""
    wordings: dict[str, list[UnreadCell]] = defaultdict(list)
    for cell in (cell for area in areas for cell in area.unread):
        without_numbers = "".join(char for char in cell.text if not char.isdigit() and char not in " \n.")
        wordings[without_numbers].append(cell)
    for cells in sorted(wordings.values(), key=len, reverse=True):
        yield f"{counted(len(cells), 'cell')} like 「{_one_line(cells[0].text)}」: {cells[0].problem}"
        yield from (f"    {cell.file}:{cell.line} {cell.wording.kind_name}" for cell in cells)


def _one_line(text: str) -> str:
    return " ".join(text.split())
