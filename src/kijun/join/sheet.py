"""Takes the rows of one sheet through the matcher in batches, and keeps count of what became of them."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.gazetteer import Gazetteer
from kijun.dataset.matching import FileMatcher, Matcher, MatchOutcome
from kijun.errors import InputError, KijunError
from kijun.join.columns import CHECK_COLUMNS, JOIN_COLUMNS, AddedCells, place_cells, sentences
from kijun.join.thresholds import ThresholdLookup
from kijun.join.values import ValueReader
from kijun.join.verdicts import RowChecker, RowVerdicts
from kijun.progress import Progress, silent
from kijun.prose.messages import bilingual, message
from kijun.readers.records import NamedColumns, Record, RecordSheet

# How many places keep their cells at hand. Japan has about 1,900 municipalities and wards.
REMEMBERED_PLACES = 50_000


@dataclass(frozen=True)
class JoinOptions:
    """What the user asked for. `zones` matter only with `check`."""

    named: NamedColumns = field(default_factory=NamedColumns)
    check: bool = False
    zones: Sequence[str] = ()
    as_of: datetime.date | None = None
    language: str = "en"

    def __post_init__(self) -> None:
        if self.zones and not self.check:
            raise KijunError(bilingual("join.error.zone"))


@dataclass
class JoinSummary:
    """What to tell the user at the end. `notes` say what was done, and `warnings` what needs a look."""

    counts: Counter[MatchOutcome] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class JoinedBatch(NamedTuple):
    """Some rows. Each list has an entry for every row: `own` are its cells, and `added` the new ones."""

    records: Sequence[Record]
    own: Sequence[Sequence[str]]
    added: Sequence[AddedCells]
    lats: Sequence[float | None]
    lons: Sequence[float | None]


class JoinedSheet:
    """A sheet with its added columns. `summary` is complete once `batches` has been read to its end."""

    def __init__(
        self, dataset: OpenedDataset, sheet: RecordSheet, options: JoinOptions, progress: Progress = silent
    ) -> None:
        self.sheet = sheet
        self.language = options.language
        self.added_names = JOIN_COLUMNS + CHECK_COLUMNS if options.check else JOIN_COLUMNS
        self.kept = _own_columns(sheet)
        self.summary = JoinSummary(notes=list(sheet.notes))
        if len(self.kept) < len(sheet.headings):
            self.summary.notes.append(message(self.language, "join.again"))
        self._progress = progress
        gazetteer = gazetteer_of(dataset, self.summary, self.language)
        self._matcher = FileMatcher(Matcher(gazetteer, self.language))
        self._lookup = ThresholdLookup(dataset, options.as_of, self.language)
        self._cells_of = lru_cache(REMEMBERED_PLACES)(
            partial(place_cells, gazetteer=gazetteer, lookup=self._lookup, language=self.language)
        )
        self._checker = None
        if options.check:
            reader = ValueReader(sheet, self.kept, self.language)
            self._checker = RowChecker(
                dataset.catalog, gazetteer, reader, options.zones, options.as_of, self.language
            )

    def own(self, cells: Sequence[str]) -> list[str]:
        """A row's own cells, without any that an earlier join added."""
        return [cells[index] for index in self.kept]

    def header_rows(self) -> list[list[str]]:
        """The added names stand in every row of the header, so a reader may take any one of those rows."""
        return [[*self.own(row), *self.added_names] for row in self.sheet.header_rows]

    def batches(self) -> Iterator[JoinedBatch]:
        stage = message(self.language, "join.stage")
        for records, clues in self.sheet.batches():
            matched = self._matcher.match(clues)
            added = [self._cells_of(place) for place in matched.places]
            self._add_faults(records, added)
            if self._checker:
                added = list(
                    map(_with_verdicts, added, self._checker.verdicts(records, matched, self._progress))
                )
            own = [
                each.cells if len(each.cells) == len(self.kept) else self.own(each.cells) for each in records
            ]
            self.summary.counts.update(place.outcome for place in matched.places)
            yield JoinedBatch(records, own, added, matched.lats, matched.lons)
            # The number of rows is not known until the end, so it is estimated from the bytes read.
            done, fraction = self.summary.counts.total(), self.sheet.fraction_read()
            if fraction and fraction < 1:
                self._progress(stage, done, round(done / fraction))
        self._progress(stage, self.summary.counts.total(), self.summary.counts.total())
        self._sum_up()

    def _add_faults(self, records: Sequence[Record], added: list[AddedCells]) -> None:
        """Says what was wrong with a row. Cells beyond the last heading are kept in the caveat too."""
        for index, record in enumerate(records):
            if record.fault:
                caveats = [record.fault]
                if extra := record.cells[len(self.sheet.headings) :]:
                    caveats.append(message(self.language, "join.extra-cells", cells=", ".join(extra)))
                added[index] = (*added[index][:-1], sentences(caveats))
            elif record.is_short:
                caveats = [message(self.language, "join.short-row"), str(added[index][-1])]
                added[index] = (*added[index][:-1], sentences(caveats))

    def _sum_up(self) -> None:
        self.summary.warnings += self.sheet.warnings(self.language)
        if self._checker:
            self.summary.notes += self._checker.notes()
            self.summary.warnings += self._checker.warnings()
        dates = self._lookup.dates_used()
        if len(dates) == 1:
            self.summary.notes.append(message(self.language, "join.edition", as_of=dates[0]))
        elif dates:
            self.summary.notes.append(message(self.language, "join.editions", first=dates[0], last=dates[-1]))


def gazetteer_of(dataset: OpenedDataset, summary: JoinSummary, language: str) -> Gazetteer:
    """Gives the dataset's places, and warns if it is too old to know areas that have no table."""
    gazetteer = dataset.catalog.gazetteer()
    if not gazetteer.knows_register:
        summary.warnings.append(message(language, "join.older-dataset"))
    return gazetteer


def _own_columns(sheet: RecordSheet) -> list[int]:
    """The columns to give back. Those of an earlier join are left out, since they are made afresh."""
    ours = [heading for heading in sheet.headings if heading in JOIN_COLUMNS + CHECK_COLUMNS]
    was_joined = any(heading.startswith("kijun_") for heading in ours)
    if ours and not was_joined:
        raise InputError(sheet.source, bilingual("join.error.taken", name=ours[0]))
    return [index for index, heading in enumerate(sheet.headings) if heading not in ours]


def _with_verdicts(cells: AddedCells, verdicts: RowVerdicts) -> AddedCells:
    *before, caveat = cells
    texts = [str(caveat), *(text for text in verdicts.caveats if text not in str(caveat))]
    return (*before, sentences(texts), " ".join(sorted(verdicts.met)), " ".join(sorted(verdicts.unknown)))
