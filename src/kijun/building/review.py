"""Writes review.csv, the list of what a build needs a person for, and keeps that person's edits.

The file has a row for each restatement that is held back, each unread wording, and each note or unread row
that nobody has scoped. It explains in English and in Japanese side by side, so that its bytes do not depend
on who runs the build. `corrections` reads it back.
"""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from kijun.building.cache import AreaRecord, UnreadCell
from kijun.building.decisions import Setback, with_marks_of
from kijun.building.wordings import NOTE_KIND, Wording, exact_key, wording_id, wording_of
from kijun.dataset.manifest import READINGS, REVIEW, Manifest
from kijun.errors import Bilingual, DatasetError
from kijun.folders import file_sha256, link_or_copy
from kijun.model.register import Register
from kijun.model.tables import Heading, Note, Status, Table, UnreadRow
from kijun.parsing.advice import advise
from kijun.parsing.scopes import scope_names
from kijun.prose.messages import bilingual
from kijun.prose.refusals import refusal_in_both
from kijun.text import spreadsheet_text

COLUMNS = (
    *("kind", "wording", "footnotes", "areas", "problem", "reading", "reviewer"),
    *("confirmed", "problem_ja", "not_understood", "suggestion", "id"),
)
# A dataset's files for reviewers, and the locks that Excel and LibreOffice put beside them.
REVIEW_FILES = re.compile(r"(~\$|[.]~lock[.])?(review|readings).*")

_MOST_AREAS = 10


def unread_cells(table: Table) -> Iterator[UnreadCell]:
    for row in table.criteria:
        if row.status is Status.TEXT_ONLY:
            wording = wording_of(table, row)
            yield UnreadCell(
                table.source.name,
                row.line,
                row.kind,
                wording.text,
                row.problem,
                wording.footnotes,
                row.basis,
                row.zone,
            )


def unscoped_passages(table: Table) -> Iterator[tuple[str, list[str]]]:
    """The text of each note and unread row that nobody has scoped, with the kinds that it puts in doubt."""
    passages: tuple[Note | UnreadRow, ...] = (*table.notes, *table.unread_rows)
    for passage in passages:
        if not passage.review:
            yield passage.text, list(passage.kinds)


def scoped_passages(table: Table) -> list[str]:
    passages: tuple[Note | UnreadRow, ...] = (*table.notes, *table.unread_rows)
    return [passage.text for passage in passages if passage.review]


def review_csv(
    areas: Mapping[str, AreaRecord], setbacks: Mapping[str, Sequence[Setback]], register: Register
) -> bytes:
    """The bytes of review.csv. `setbacks` are by the key of the area in which the restatement failed."""
    held = list(_held_rows(areas, setbacks))
    listed = {row["id"] for row in held}
    unread = [row for row in _unread_rows(areas, register) if row["id"] not in listed]
    return csv_bytes(COLUMNS, [*held, *unread, *_passage_rows(areas)])


def _held_rows(
    areas: Mapping[str, AreaRecord], setbacks: Mapping[str, Sequence[Setback]]
) -> Iterator[dict[str, str]]:
    """Each restatement that is held back is copied, so that the person need only fill in `confirmed`."""
    first: dict[str, Setback] = {}
    towns = defaultdict(list)
    for key, area in areas.items():
        for setback in setbacks.get(key, ()):
            if setback.is_held:
                first.setdefault(exact_key(setback.wording), setback)
                towns[exact_key(setback.wording)].append(area_label(key, area))
    for wording, setback in first.items():
        yield {
            **wording_columns(setback.wording, towns[wording]),
            **_problem_columns(setback.reason),
            "reading": with_marks_of(setback.wording, setback.correction),
            "reviewer": setback.correction.reviewer,
        }


def _unread_rows(areas: Mapping[str, AreaRecord], register: Register) -> Iterator[dict[str, str]]:
    """A row for each unread wording, the commonest first."""
    first: dict[str, tuple[UnreadCell, AreaRecord]] = {}
    towns = defaultdict(list)
    for key, area in areas.items():
        for cell in area.unread:
            first.setdefault(exact_key(cell.wording), (cell, area))
            towns[exact_key(cell.wording)].append(area_label(key, area))
    for wording in sorted(first, key=lambda wording: -len(set(towns[wording]))):
        cell, area = first[wording]
        stations = register.station_names(Heading.from_text(area.heading))
        yield wording_columns(cell.wording, towns[wording]) | _advice_columns(cell, stations)


def _advice_columns(cell: UnreadCell, stations: frozenset[str]) -> dict[str, str]:
    withdrawn = bilingual("correction.withdrawn")
    if cell.problem == withdrawn.en:
        return _problem_columns(withdrawn)
    reason = refusal_in_both(cell.problem)
    footnotes = cell.wording.footnotes_by_mark
    advice = advise(cell.kind, cell.text, footnotes, basis=cell.basis, zone=cell.zone, stations=stations)
    # There is no advice if the words themselves can be read, and the fault lies in the rest of the table.
    if advice is None:
        return _problem_columns(reason)
    # A suggestion may assume an answer to the doubt, so the person is told how it was made.
    explained = Bilingual.of(
        lambda language: f"{reason.text(language)}\n{advice.what_to_write.text(language)}"
    )
    return {
        **_problem_columns(explained),
        "not_understood": " / ".join(advice.unknown_words),
        "suggestion": advice.suggestion or advice.usual_form,
    }


def _passage_rows(areas: Mapping[str, AreaRecord]) -> Iterator[dict[str, str]]:
    """A row for each note and unread row. Those that put a kind in doubt come first, then the commonest."""
    first: dict[str, Wording] = {}
    towns = defaultdict(list)
    doubted: dict[str, set[str]] = defaultdict(set)
    for key, area in areas.items():
        for text, kinds in area.passages:
            wording = exact_key(Wording(NOTE_KIND, text))
            first.setdefault(wording, Wording(NOTE_KIND, text))
            towns[wording].append(area_label(key, area))
            doubted[wording].update(kinds)
    for wording in sorted(first, key=lambda wording: (not doubted[wording], -len(set(towns[wording])))):
        names = scope_names(sorted(doubted[wording]))
        problem = "correction.passage" if doubted[wording] else "correction.harmless-passage"
        yield {
            **wording_columns(first[wording], towns[wording]),
            **_problem_columns(bilingual(problem)),
            "suggestion": names,
        }


def _problem_columns(problem: Bilingual) -> dict[str, str]:
    return {"problem": problem.en, "problem_ja": problem.ja}


def area_label(key: str, area: AreaRecord) -> str:
    """An area as the `areas` column names it: 広川町 3036200."""
    return f"{area.heading.rpartition(' > ')[2]} {key}"


def wording_columns(wording: Wording, areas: Sequence[str]) -> dict[str, str]:
    """The cells that say which wording a row is about, in review.csv and in readings.csv."""
    names = list(dict.fromkeys(areas))
    where = "; ".join(names[:_MOST_AREAS])
    if len(names) > _MOST_AREAS:
        where += f"; and {len(names) - _MOST_AREAS:,} more"
    return {
        "kind": wording.kind_name,
        "wording": wording.text,
        "footnotes": wording.footnotes,
        "areas": where,
        "id": wording_id(wording),
    }


def csv_bytes(columns: Sequence[str], rows: Iterable[Mapping[str, str]]) -> bytes:
    """A CSV file for Japanese Excel, which needs the byte order mark to recognise UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([spreadsheet_text(row.get(column, "")) for column in columns] for row in rows)
    return codecs.BOM_UTF8 + text.getvalue().encode()


def keep_edits(old: Path, new: Path) -> dict[str, Path]:
    """Copies the review files that someone has edited from the old dataset's folder to the new one.

    If review.csv is among them, this build's own list becomes review-2.csv, or the next free number, and
    likewise for readings.csv. Returns, by its usual name, the path that each list will have once the new
    folder has replaced the old.
    """
    lists = [new / name for name in (REVIEW, READINGS) if (new / name).exists()]
    untouched = set(map(file_sha256, lists))
    with suppress(DatasetError):
        manifest = Manifest.read(old)
        untouched |= {manifest.review, manifest.readings}
    files = [path for path in old.glob("*") if REVIEW_FILES.fullmatch(path.name) and path.is_file()]
    edited = {path.name for path in files if path.suffix != ".csv" or file_sha256(path) not in untouched}
    taken = {name.lower() for name in edited}
    paths = {}
    for fresh in lists:
        names = [fresh.name, *(f"{fresh.stem}-{number}.csv" for number in range(2, len(edited) + 2))]
        free = next(name for name in names if name not in taken)
        fresh.rename(new / free)
        paths[fresh.name] = old / free
    for name in edited:
        link_or_copy(old / name, new / name)
    return paths
