"""A build's second pass: renders and validates areas, and writes their files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from kijun.building.cache import AreaRecord, FileRecord
from kijun.building.editions import Dated, Held, history, withheld, without_conflicts
from kijun.building.first_pass import Spool
from kijun.building.inputs import InputFile, Skipped, digest
from kijun.building.pieces import compressed
from kijun.building.rendering import Rendered, render
from kijun.building.review import Correction, corrected
from kijun.building.skipping import examined
from kijun.dataset.manifest import DUMP
from kijun.errors import InputError
from kijun.model.annexes import AnnexPart
from kijun.model.areas import Edition
from kijun.rdf.grids import cell_triples
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import ntriples
from kijun.validation.shifty import suspects, verdict

if TYPE_CHECKING:
    from kijun.validation.shacl import Validation


@dataclass(frozen=True)
class AreaJob:
    """`refused` are the files that may speak of the area and were not read. `corrections` are by wording."""

    key: str
    inputs: tuple[InputFile, ...]
    size: int
    refused: tuple[Skipped, ...]
    corrections: Mapping[str, Correction]

    @cached_property
    def identity(self) -> str:
        refused = sorted(f"{each.name} {each.annex} {each.as_of}" for each in self.refused)
        return digest(*(found.identity for found in self.inputs), *refused, repr(self.corrections))


@dataclass
class BuiltAreas:
    """`rejected` has the causes of corrections that failed, by row. `reports` are pySHACL's, as N-Triples.

    The next build makes the `troubled` areas again, so that it has the same to report.
    """

    records: dict[str, AreaRecord] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    rejected: dict[int, str] = field(default_factory=dict)
    reports: list[bytes] = field(default_factory=list)
    troubled: set[str] = field(default_factory=set)

    def add(self, other: "BuiltAreas") -> None:
        self.records |= other.records
        self.skipped += other.skipped
        self.rejected = other.rejected | self.rejected
        self.reports += other.reports
        self.troubled |= other.troubled


@dataclass(frozen=True)
class AreaWriter:
    """Turtle goes to `areas`. An area's shares of the other files wait in `scratch`.

    With `keep_going`, even a fault of Kijun's own costs only the file or area that brought it out.
    """

    spool: Spool
    iris: Iris
    areas: Path
    scratch: Path
    keep_going: bool

    def share(self, key: str, file: str) -> Path:
        return self.scratch / f"{key}.{file}"

    def read(self, inputs: Sequence[InputFile]) -> list[FileRecord | Skipped]:
        return list(map(self._read, inputs))

    def _read(self, found: InputFile) -> FileRecord | Skipped:
        try:
            return self.spool.add(found)
        except InputError as error:
            skipped = Skipped.of(error)
        except Exception as error:
            skipped = Skipped(found.path, self.own_fault(error))
        return examined(skipped, self.spool.register)

    def own_fault(self, error: Exception) -> str:
        if not self.keep_going or isinstance(error, OSError | MemoryError):
            raise error
        return f"Kijun failed on this file, which is a fault to report: {error!r}"

    def write(self, jobs: Sequence[AreaJob]) -> BuiltAreas:
        """The areas are screened together, since each run of the validator loads the ontology again."""
        drafts = [_Draft(job, self) for job in jobs]
        if suspects(_data([each.rendered for each in drafts if each.rendered], self.iris)):
            for draft in drafts:
                draft.salvage()
        outcome = BuiltAreas()
        for draft in drafts:
            key, own = draft.job.key, draft.outcome
            outcome.add(own)
            if own.skipped or own.rejected:
                outcome.troubled.add(key)
            if draft.rendered:
                outcome.records[key] = draft.rendered.record
                (self.areas / f"{key}.ttl").write_bytes(draft.rendered.turtle)
                for file, data in draft.rendered.shares.items():
                    self.share(key, file).write_bytes(compressed(data) if file == DUMP else data)
        return outcome

    def write_cells(self, square: tuple[str, Sequence[str]]) -> None:
        name, codes = square
        self.share(name, DUMP).write_bytes(compressed(_cells(codes, self.iris)))


def _cells(codes: Iterable[str], iris: Iris) -> bytes:
    return ntriples(triple for code in codes for triple in cell_triples(code, iris))


def _data(areas: Sequence[Rendered], iris: Iris) -> bytes:
    cells = _cells({code for area in areas for code in area.record.cells}, iris)
    return b"".join([*(area.record.places.encode() + area.graphs for area in areas), cells])


class _Draft:
    """One area, from as much of its files as can be published. `rendered` is None if that is no table."""

    def __init__(self, job: AreaJob, writer: AreaWriter) -> None:
        self.job = job
        self.outcome = BuiltAreas()
        self._writer = writer
        self._corrections = dict(job.corrections)
        held = [(found.path, each) for found in job.inputs for each in writer.spool.take(found, job.key)]
        self._contents, conflicts = without_conflicts(held)
        self._skip(conflicts)
        self.rendered = None
        try:
            self.rendered = self._render(self._contents)
        except Exception as error:
            self._skip([withheld(held, writer.own_fault(error)) for held in self._contents])

    def _skip(self, skipped: Sequence[Skipped]) -> None:
        self.outcome.skipped += [replace(each, part=self.job.key) for each in skipped]

    def _render(self, contents: Sequence[Held]) -> Rendered | None:
        dated = list(map(self._corrected, history(contents, [*self.job.refused, *self.outcome.skipped])))
        return render(dated, self.job.identity, self._writer.iris) if dated else None

    def _corrected(self, dated: Dated) -> Dated:
        if not self._corrections:
            return dated
        edition, rejected = corrected(dated.edition, self._corrections, self._writer.spool.register)
        self.outcome.rejected = rejected | self.outcome.rejected
        return replace(dated, edition=edition)

    def _verdict(self, contents: Sequence[Held]) -> "Validation | None":
        rendered = self._render(contents)
        return verdict(_data([rendered], self._writer.iris)) if rendered else None

    def salvage(self) -> None:
        """Finds what breaks a shape by trying each correction, table and annex alone, and leaves that out."""
        if not self.rendered or not suspects(_data([self.rendered], self._writer.iris)):
            return
        offered, self._corrections = self._corrections, {}
        tables = [held for held in self._contents if isinstance(held[1], Edition) and self._is_sound(held)]
        self._corrections = dict(offered)
        if offered and self._verdict(tables):
            self._try_corrections(offered, tables)
        others = [held for held in self._contents if not isinstance(held[1], Edition)]
        listings = [held for held in others if isinstance(held[1], AnnexPart) and not held[1].series]
        sound = [*tables, *(held for held in others if self._is_sound(held, *tables[:1], *listings))]
        if found := self._verdict(sound):
            for held in sound:
                self._blame(held, found)
            sound = []
        self.rendered = self._render(sound)

    def _try_corrections(self, offered: Mapping[str, Correction], tables: Sequence[Held]) -> None:
        self._corrections = {}
        for wording, correction in offered.items():
            self._corrections[wording] = correction
            if found := self._verdict(tables):
                self.outcome.rejected[correction.row] = f"the reading breaks a shape: {found.violations[0]}"
                del self._corrections[wording]

    def _is_sound(self, held: Held, *company: Held) -> bool:
        if found := self._verdict([held, *company]):
            self._blame(held, found)
        return not found

    def _blame(self, held: Held, found: "Validation") -> None:
        self._skip(
            [
                withheld(held, str(replace(each, file="", line=0)), each.line or None)
                for each in found.violations
            ]
        )
        self.outcome.reports.append(found.report.serialize(format="nt", encoding="utf-8"))
