"""Lets a person restate the cells that Kijun could not read.

A build lists each unread wording in review.csv (`review_csv`). Someone fills in its `reading` column with
Japanese that the grammar knows, and passes the file to the next build as --corrections.
`read_corrections` reads it, and `corrected` applies it to every cell with that wording. `keep_edits` sees
that a rebuild never overwrites the person's work.
"""

import codecs
import csv
import io
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import dropwhile
from pathlib import Path

from kijun import folding, vocabulary
from kijun.building.cache import AreaRecord, UnreadCell
from kijun.building.inputs import digest
from kijun.dataset.manifest import REVIEW, Manifest
from kijun.errors import DatasetError, NotUnderstood, Refusal, reading
from kijun.folders import file_sha256, link_or_copy
from kijun.logic.sameness import spelling
from kijun.model.areas import Edition
from kijun.model.register import Register
from kijun.model.spelling import MARK, fold, name_key
from kijun.model.tables import Criterion, Restatement, Status, Table
from kijun.parsing.criteria import restated
from kijun.readers.data_sheets import CsvOptions, open_sheets
from kijun.readers.sheets import make_row, over_limit
from kijun.text import spreadsheet_text

COLUMNS = ("kind", "wording", "footnotes", "areas", "problem", "reading", "reviewer")
# A dataset's review files, and the locks that Excel and LibreOffice put beside them.
REVIEW_FILES = re.compile(r"(~\$|[.]~lock[.])?review.*")

_NEEDED = ("kind", "wording", "reading")
_MOST_BYTES = 20_000_000
_MOST_AREAS = 10


def _marked(table: Table, criterion: Criterion) -> dict[str, str]:
    """The text of each footnote that a criterion refers to, by its mark."""
    return {
        note.mark: " ".join(note.text.split()) for note in table.footnotes if note.mark in criterion.footnotes
    }


def _key(kind: str, text: str, footnotes: Mapping[str, str]) -> str:
    """A digest of a wording that ignores variant spellings and how the table numbers its footnotes."""
    text = MARK.sub(lambda mark: f"({footnotes.get(mark[1], mark[0])})", text)
    return digest(kind, spelling(text), *sorted(map(spelling, footnotes.values())))


def unread_cells(table: Table) -> Iterator[UnreadCell]:
    for row in table.criteria:
        if row.status is Status.TEXT_ONLY:
            notes = _marked(table, row)
            yield UnreadCell(
                table.source.name,
                row.line,
                vocabulary.kinds()[row.kind].label["ja"],
                row.source_text,
                row.problem,
                "\n".join(f"*{mark} {text}" for mark, text in notes.items()),
                _key(row.kind, row.source_text, notes),
            )


def review_csv(areas: Mapping[str, AreaRecord]) -> bytes:
    """The bytes of review.csv. It has a row for each unread wording, the commonest first."""
    cells: dict[str, UnreadCell] = {}
    towns: dict[str, dict[str, None]] = defaultdict(dict)
    for key, area in areas.items():
        for cell in area.unread:
            cells.setdefault(cell.wording, cell)
            towns[cell.wording][f"{area.heading.rpartition(' > ')[2]} {key}"] = None
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for cell in sorted(cells.values(), key=lambda cell: -len(towns[cell.wording])):
        names = list(towns[cell.wording])
        where = "; ".join(names[:_MOST_AREAS])
        if len(names) > _MOST_AREAS:
            where += f"; and {len(names) - _MOST_AREAS:,} more"
        writer.writerow(
            map(spreadsheet_text, (cell.kind, cell.text, cell.footnotes, where, cell.problem, "", ""))
        )
    return codecs.BOM_UTF8 + text.getvalue().encode()


def keep_edits(old: Path, new: Path) -> Path:
    """Copies the review files that someone has edited from the old dataset's folder to the new one.

    If review.csv is among them, this build's own list becomes review-2.csv, or the next free number.
    Returns the path that the list will have once the new folder has replaced the old.
    """
    fresh = new / REVIEW
    untouched = {file_sha256(fresh)}
    with suppress(DatasetError):
        untouched.add(Manifest.read(old).review)
    files = [path for path in old.glob("*review*") if REVIEW_FILES.fullmatch(path.name) and path.is_file()]
    edited = {path.name for path in files if path.suffix != ".csv" or file_sha256(path) not in untouched}
    names = [REVIEW, *(f"review-{number}.csv" for number in range(2, len(edited) + 2))]
    fresh = fresh.rename(new / next(name for name in names if name not in map(str.lower, edited)))
    for name in edited:
        link_or_copy(old / name, new / name)
    return old / fresh.name


@dataclass(frozen=True)
class Correction:
    """One filled-in row of the corrections file. `footnotes` has the text of each mark in that row."""

    row: int = field(repr=False)
    restatement: Restatement
    footnotes: Mapping[str, str]

    def applied(self, table: Table, criterion: Criterion, stations: Collection[str]) -> list[Criterion]:
        """The criteria that the restatement gives for a cell. Raises NotUnderstood.

        Another table may number the same footnote differently,
        so the marks are first changed to this table's.
        """
        marks = {spelling(text): mark for mark, text in _marked(table, criterion).items()}
        text = re.sub(
            r"(?<=\*)[0-9]+", lambda mark: marks[spelling(self.footnotes[mark[0]])], self.restatement.text
        )
        return restated(table, criterion, replace(self.restatement, text=text), stations)


def corrected(
    edition: Edition, corrections: Mapping[str, Correction], register: Register
) -> tuple[Edition, dict[int, str]]:
    """Returns the edition with its unread cells restated, and why any correction failed, by row number."""
    table = edition.table
    criteria, rejected = [], {}
    for criterion in table.criteria:
        made = [criterion]
        if criterion.status is Status.TEXT_ONLY:
            key = _key(criterion.kind, criterion.source_text, _marked(table, criterion))
            if correction := corrections.get(key):
                try:
                    made = correction.applied(table, criterion, register.station_names(table.heading))
                except NotUnderstood as error:
                    rejected[correction.row] = f"the reading is refused ({error})"
        criteria += made
    table = replace(table, criteria=tuple(criteria))
    return replace(edition, table=table, stations=register.edition(table).stations), rejected


def read_corrections(path: Path) -> tuple[dict[str, Correction], dict[int, str]]:
    """Returns the corrections by wording, and why any row is unusable, by row number. Raises InputError."""
    kinds = {
        name_key(name): code
        for code, kind in vocabulary.kinds().items()
        for name in (code, code.lstrip("0"), *kind.label.values())
    }
    found: dict[str, list[Correction]] = defaultdict(list)
    rejected = {}
    for number, row in _records(path):
        if not (restated_text := row["reading"]):
            continue
        notes = dict(re.findall(r"^\*(\S+)\s+(.*)", row.get("footnotes", ""), re.MULTILINE))
        restated_text = re.sub(r"[*＊][0-9０-９]+", lambda mark: fold(mark[0]), restated_text)
        if not (kind := kinds.get(name_key(row["kind"]))):
            rejected[number] = f"「{row['kind']}」 is no warning kind"
        elif unknown := set(MARK.findall(restated_text)) - set(notes):
            rejected[number] = f"the reading has the mark *{min(unknown)}, which is not in `footnotes`"
        else:
            restatement = Restatement(restated_text, " ".join(row.get("reviewer", "").split()))
            found[_key(kind, row["wording"], notes)].append(Correction(number, restatement, notes))
    for key, rivals in list(found.items()):
        if len({spelling(each.restatement.text) for each in rivals}) > 1:
            rows = " and ".join(str(each.row) for each in found.pop(key))
            rejected |= {each.row: f"rows {rows} restate one wording in different ways" for each in rivals}
    return {key: rivals[0] for key, rivals in found.items()}, rejected


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header, with the number that a spreadsheet shows beside it."""
    with reading(path):
        rows = _filled_rows(path)
        # A person may have put a title above the header.
        rows = list(dropwhile(lambda row: "wording" not in map(name_key, row[1]), rows))
        header = list(map(name_key, rows[0][1])) if rows else []
        if missing := [name for name in _NEEDED if header.count(name) != 1]:
            raise Refusal(f"the header must have, once each, {REVIEW}'s columns {', '.join(missing)}", 1)
        for number, cells in rows[1:]:
            if any(cells[len(header) :]):
                raise Refusal("the row has more cells than the header", number)
            # The apostrophe is the one that `review_csv` puts before text that looks like a formula.
            texts = (folding.composed(cell).strip().removeprefix("'") for cell in cells)
            yield number, dict.fromkeys(header, "") | dict(zip(header, texts, strict=False))


def _filled_rows(path: Path) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, of a CSV file or of a workbook's first sheet. Raises Refusal."""
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}") from None
    if len(data) > _MOST_BYTES:
        raise over_limit("the file", _MOST_BYTES // 1_000_000, "MB")
    rows = []
    for sheet in open_sheets(io.BytesIO(data), CsvOptions(known_cell="wording"))[:1]:
        for row in sheet:
            cells = [re.sub(r"\r\n?", "\n", cell) for cell in row.cells]
            make_row(row.number, cells)  # This refuses control characters and oversized cells.
            if any(cells):
                rows.append((row.number, cells))
    return rows
