"""A build's second pass, which renders each area, validates it and writes its files.

`AreaWriter` runs in the worker processes. When an area breaks a shape, `_Draft.salvage` finds the file or
correction that is to blame, so that the rest of the area can still be published.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from kijun.building.cache import AreaRecord, FileRecord
from kijun.building.corrections import Correction
from kijun.building.cover import table_structures
from kijun.building.decisions import Decision, Setback, decided
from kijun.building.editions import EditionWithGrids, FileContent, history, withheld, without_conflicts
from kijun.building.first_pass import ParsedFiles
from kijun.building.inputs import InputFile, Skipped, digest
from kijun.building.matching import match_corrections
from kijun.building.rendering import Rendered, render
from kijun.building.segments import compressed
from kijun.building.skipping import examined
from kijun.building.wordings import Wording, wordings_in
from kijun.dataset.manifest import DUMP
from kijun.errors import InputError
from kijun.model.annexes import AnnexPart
from kijun.model.areas import Edition
from kijun.prose.messages import bilingual
from kijun.rdf.grids import cell_triples
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import ntriples
from kijun.validation.validators import Validator

if TYPE_CHECKING:
    from kijun.validation.shacl import Validation


@dataclass(frozen=True)
class AreaJob:
    """All that is needed to make one area.

    `refused` are unreadable files that may concern the area, which its editions must warn of.
    `decisions` are those of people about the area's wordings, and `open_scopes` may be about notes that the
    build adds to it. `size` estimates the work.
    `validator` is part of the identity, so an area is only reused if the same engine has checked it.
    """

    key: str
    inputs: tuple[InputFile, ...]
    size: int
    refused: tuple[Skipped, ...]
    decisions: Mapping[Wording, Decision]
    validator: Validator
    open_scopes: tuple[Correction, ...] = ()

    @cached_property
    def identity(self) -> str:
        """A digest that changes whenever the area has to be made again."""
        refused = sorted(f"{each.name} {each.annex} {each.as_of}" for each in self.refused)
        inputs = (found.identity for found in self.inputs)
        return digest(*inputs, *refused, repr(self.decisions), repr(self.open_scopes), self.validator)


@dataclass
class BuiltAreas:
    """The outcome of making some areas.

    `setbacks` has the restatements that could not be applied, by the area's key. `reports` are SHACL
    reports as N-Triples. `with_problems` has the keys of the areas that lost a file or a correction.
    """

    records: dict[str, AreaRecord] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    setbacks: dict[str, list[Setback]] = field(default_factory=dict)
    reports: list[bytes] = field(default_factory=list)
    with_problems: set[str] = field(default_factory=set)

    def add(self, other: "BuiltAreas") -> None:
        self.records |= other.records
        self.skipped += other.skipped
        self.setbacks |= other.setbacks
        self.reports += other.reports
        self.with_problems |= other.with_problems


@dataclass(frozen=True)
class AreaWriter:
    """Does a worker's part of both passes.

    Each area's Turtle goes straight to the folder `areas`. Its parts of the dump and of the CSV files
    wait in `scratch` until `Assembly` joins them. With `keep_going`, even a bug in Kijun costs only the
    file or area that triggered it.
    """

    parsed: ParsedFiles
    iris: Iris
    areas: Path
    scratch: Path
    keep_going: bool

    def share(self, key: str, file: str) -> Path:
        """Where an area's part of a shared file, such as the dump, waits to be joined to the others."""
        return self.scratch / f"{key}.{file}"

    def read(self, inputs: Sequence[InputFile]) -> list[FileRecord | Skipped]:
        return list(map(self._read, inputs))

    def _read(self, found: InputFile) -> FileRecord | Skipped:
        try:
            return self.parsed.add(found)
        except InputError as error:
            skipped = Skipped.of(error)
        except Exception as error:
            skipped = Skipped(found.path, self.own_fault(error))
        return examined(skipped, self.parsed.register)

    def own_fault(self, error: Exception) -> str:
        """Words an unexpected error as the cause of a skipped file, or raises it if the build must stop."""
        if not self.keep_going or isinstance(error, OSError | MemoryError):
            raise error
        return f"Kijun failed on this file, which is a fault to report: {error!r}"

    def write(self, jobs: Sequence[AreaJob]) -> BuiltAreas:
        """Makes these areas. They are validated together, since each run of a validator is slow to start."""
        drafts = [_Draft(job, self) for job in jobs]
        documents = [_data(each.rendered, self.iris) for each in drafts if each.rendered]
        if jobs[0].validator.faulty_nodes(*documents):
            for draft in drafts:
                draft.salvage()
        outcome = BuiltAreas()
        for draft in drafts:
            key, own = draft.job.key, draft.outcome
            outcome.add(own)
            if own.skipped or own.setbacks:
                outcome.with_problems.add(key)
            if draft.rendered:
                outcome.records[key] = draft.rendered.record
                (self.areas / f"{key}.ttl").write_bytes(draft.rendered.turtle)
                for file, data in draft.rendered.shares.items():
                    self.share(key, file).write_bytes(compressed(data) if file == DUMP else data)
        return outcome

    def write_cells(self, square: tuple[str, Sequence[str]]) -> None:
        """Writes the segment of the dump that describes the 1 km cells of one 80 km square."""
        name, codes = square
        self.share(name, DUMP).write_bytes(compressed(_cells(codes, self.iris)))


def _cells(codes: Iterable[str], iris: Iris) -> bytes:
    return ntriples(triple for code in codes for triple in cell_triples(code, iris))


def _data(area: Rendered, iris: Iris) -> bytes:
    """The N-Triples to validate for an area: its places, tables, annex values and cells."""
    return area.record.places.encode() + area.graphs + _cells(area.record.cells, iris)


class _Draft:
    """One area, made from as much of its files as can be published. `rendered` is None if no table can."""

    def __init__(self, job: AreaJob, writer: AreaWriter) -> None:
        self.job = job
        self.outcome = BuiltAreas()
        self._writer = writer
        self._decisions = dict(job.decisions)
        contents = [(found.path, each) for found in job.inputs for each in writer.parsed.take(found, job.key)]
        self._contents, conflicts = without_conflicts(contents)
        self._skip(conflicts)
        self.rendered = None
        try:
            self.rendered = self._render(self._contents)
        except Exception as error:
            self._skip([withheld(item, writer.own_fault(error)) for item in self._contents])

    def _skip(self, skipped: Sequence[Skipped]) -> None:
        self.outcome.skipped += [replace(each, part=self.job.key) for each in skipped]

    def _render(self, contents: Sequence[FileContent]) -> Rendered | None:
        dated = list(map(self._corrected, history(contents, [*self.job.refused, *self.outcome.skipped])))
        if not dated:
            return None
        rendered = render(dated, self.job.identity, self._writer.iris)
        structures = table_structures([each.edition for each in dated])
        return replace(rendered, record=replace(rendered.record, structures=structures))

    def _corrected(self, dated: EditionWithGrids) -> EditionWithGrids:
        late = match_corrections(self.job.open_scopes, wordings_in(dated.edition.table))
        decisions = late.decisions | self._decisions
        if not decisions:
            return dated
        edition, setbacks = decided(dated.edition, decisions, self._writer.parsed.register)
        for setback in setbacks:
            self._report(setback)
        return replace(dated, edition=edition)

    def _report(self, setback: Setback) -> None:
        self.outcome.setbacks.setdefault(self.job.key, []).append(setback)

    def _verdict(self, contents: Sequence[FileContent]) -> "Validation | None":
        rendered = self._render(contents)
        return self.job.validator.verdict(_data(rendered, self._writer.iris)) if rendered else None

    def salvage(self) -> None:
        """If the area breaks a shape, finds the table, correction or annex to blame, and leaves it out."""
        if not self.rendered or not self.job.validator.faulty_nodes(_data(self.rendered, self._writer.iris)):
            return
        tables = self._sound_tables()
        sound = [*tables, *self._sound_annexes(tables)]
        if found := self._verdict(sound):
            # Each passes alone and they fail together, so nothing says which is wrong.
            for item in sound:
                self._blame(item, found)
            sound = []
        self.rendered = self._render(sound)

    def _sound_tables(self) -> list[FileContent]:
        """The tables that pass as JMA wrote them. Corrections that would break them are dropped."""
        offered, self._decisions = self._decisions, {}
        tables = [item for item in self._contents if isinstance(item[1], Edition) and self._is_sound(item)]
        self._decisions = dict(offered)
        if offered and self._verdict(tables):
            self._try_corrections(offered, tables)
        return tables

    def _sound_annexes(self, tables: Sequence[FileContent]) -> list[FileContent]:
        """All but the tables, each tried beside one sound table and the annexes that only list cells."""
        others = [item for item in self._contents if not isinstance(item[1], Edition)]
        listings = [item for item in others if isinstance(item[1], AnnexPart) and not item[1].series]
        return [item for item in others if self._is_sound(item, *tables[:1], *listings)]

    def _try_corrections(self, offered: Mapping[Wording, Decision], tables: Sequence[FileContent]) -> None:
        """Adds the restatements one at a time, and keeps each one that breaks no shape."""
        self._decisions = {wording: replace(decision, reading=None) for wording, decision in offered.items()}
        for wording, decision in offered.items():
            if not decision.reading:
                continue
            self._decisions[wording] = decision
            if found := self._verdict(tables):
                reason = bilingual("correction.shape", violation=found.violations[0])
                self._report(Setback(decision.reading, wording, reason))
                self._decisions[wording] = replace(decision, reading=None)

    def _is_sound(self, item: FileContent, *company: FileContent) -> bool:
        """Whether `item` passes the shapes beside `company`. If not, its file is recorded as skipped."""
        if found := self._verdict([item, *company]):
            self._blame(item, found)
        return not found

    def _blame(self, item: FileContent, found: "Validation") -> None:
        self._skip(
            [
                withheld(item, str(replace(each, file="", line=0)), each.line or None)
                for each in found.violations
            ]
        )
        self.outcome.reports.append(found.report.serialize(format="nt", encoding="utf-8"))
