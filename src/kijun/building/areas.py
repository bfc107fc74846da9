"""A build's second pass: renders and validates areas, and writes their files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from kijun.building.cache import AreaRecord
from kijun.building.editions import Dated, history
from kijun.building.first_pass import Spool
from kijun.building.inputs import Input, digest
from kijun.building.pieces import compressed
from kijun.building.rendering import Rendered, render
from kijun.errors import BuildError
from kijun.rdf.grids import cell_triples
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import ntriples
from kijun.validation.shifty import suspects, verdict


@dataclass(frozen=True)
class AreaJob:
    key: str
    inputs: tuple[Input, ...]
    size: int

    @property
    def identity(self) -> str:
        return digest(*(found.identity for found in self.inputs))


@dataclass
class Outcome:
    """`reports` are pySHACL's, as N-Triples."""

    records: dict[str, AreaRecord] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    reports: list[bytes] = field(default_factory=list)


@dataclass(frozen=True)
class AreaWriter:
    """Turtle goes to `areas`. An area's shares of the dump and of the CSV wait in `scratch`."""

    spool: Spool
    iris: Iris
    areas: Path
    scratch: Path

    def member(self, key: str) -> Path:
        return self.scratch / f"{key}.nq.gz"

    def rows(self, key: str) -> Path:
        return self.scratch / f"{key}.csv"

    def write(self, jobs: Sequence[AreaJob]) -> Outcome:
        """The areas are screened together, since each run of the validator loads the ontology again."""
        outcome = Outcome()
        made: list[tuple[list[Dated], Rendered]] = []
        for job in jobs:
            contents = [
                (found.path, each) for found in job.inputs for each in self.spool.take(found, job.key)
            ]
            try:
                dated = history(contents)
            except BuildError as error:
                outcome.problems += error.problems
                continue
            rendered = render(dated, job.identity, self.iris)
            made.append((dated, rendered))
            outcome.records[job.key] = rendered.record
            (self.areas / f"{job.key}.ttl").write_bytes(rendered.turtle)
            self.member(job.key).write_bytes(compressed(rendered.quads))
            self.rows(job.key).write_bytes(rendered.rows)
        if suspects(self._data([rendered for _, rendered in made])):
            for dated, rendered in made:
                self._explain(dated, rendered, outcome)
        return outcome

    def _data(self, areas: Sequence[Rendered]) -> bytes:
        cells = {code for area in areas for code in area.record.cells}
        shapes = ntriples(triple for code in cells for triple in cell_triples(code, self.iris))
        return b"".join([*(area.record.places.encode() + area.graphs for area in areas), shapes])

    def _explain(self, dated: Sequence[Dated], area: Rendered, outcome: Outcome) -> None:
        if not (validation := verdict(self._data([area]))):
            return
        paths = {each.edition.table.source.name: str(each.path) for each in dated}
        for violation in validation.violations:
            file = paths.get(violation.file, violation.file or str(dated[-1].path))
            outcome.problems.append(str(replace(violation, file=file)))
        outcome.reports.append(validation.report.serialize(format="nt", encoding="utf-8"))
