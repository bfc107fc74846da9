"""Files to a validated dataset. The folder is replaced whole, or not at all."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from kijun import resources
from kijun.building.areas import AreaJob, AreaWriter, Outcome
from kijun.building.assembly import PLACES, Assembly
from kijun.building.cache import AreaRecord, Cache, FileRecord, read_cache, salt
from kijun.building.first_pass import TABLE_SIZE, Spool
from kijun.building.inputs import Input, digest, find_inputs, find_reference
from kijun.building.report import BuildReport, doubts, make_report
from kijun.building.store import write_store
from kijun.dataset.manifest import AREAS, DESCRIPTION, DUMP, MANIFEST, REPORT, STORE, THRESHOLDS
from kijun.errors import BuildError, DatasetError, InputError
from kijun.folders import link_or_copy, replacing
from kijun.parallel import batches, run_all
from kijun.progress import Progress, silent
from kijun.rdf.iris import DEFAULT_BASE, Iris, checked_base
from kijun.readers.reference import read_register
from kijun.text import counted
from kijun.validation.shifty import verdict

# How much work a worker takes at once.
_READ_BYTES = 300_000
_RENDER_SIZE = 12 * TABLE_SIZE


def build_dataset(
    sources: Sequence[Path],
    output: Path,
    *,
    base: str = DEFAULT_BASE,
    reference: Path | None = None,
    strict: bool = False,
    progress: Progress = silent,
) -> BuildReport:
    """With no sources, builds the bundled tables. BuildError names every bad file."""
    iris = Iris(checked_base(base))
    _check_replaceable(output)
    sources = sources or [resources.TABLES]
    reference = reference or find_reference(sources)
    register = read_register(reference)
    inputs, problems = find_inputs(sources, reference)
    seal = salt(iris.base, reference)
    with replacing(output) as folder:
        last = read_cache(output, seal)
        scratch = folder / "scratch"
        scratch.mkdir(mode=0o700)
        (folder / AREAS).mkdir()
        writer = AreaWriter(Spool(scratch, register), iris, folder / AREAS, scratch)
        build = _Build(inputs, writer, last, progress, Outcome(problems=problems))
        assembly = Assembly(build.make_areas(), writer, last)
        build.check(assembly, strict=strict)
        dump, rows = assembly.write(folder)
        shutil.rmtree(scratch)
        report = make_report(assembly.areas, build.annex_notes())
        (folder / REPORT).write_bytes(report.text.encode())
        store = write_store(folder / STORE, dump, last, progress)
        Cache(folder, dump, rows, build.files, dict(assembly.areas), store).write(seal)
        _check_replaceable(output)
    return report


def _check_replaceable(output: Path) -> None:
    if not output.exists():
        return
    if not output.is_dir() or (any(output.iterdir()) and not (output / MANIFEST).is_file()):
        raise DatasetError(
            f"{output}: exists and is not a Kijun dataset, so it is left alone. Choose another -o"
        )
    ours = (MANIFEST, DUMP, THRESHOLDS, DESCRIPTION, REPORT, AREAS, STORE)
    foreign = [path for path in output.iterdir() if path.name not in ours]
    foreign += [path for path in output.glob(f"{AREAS}/*") if path.suffix != ".ttl"]
    if foreign := [path for path in foreign if path.name != ".DS_Store"]:
        raise DatasetError(
            f"{min(foreign)}: no build wrote this, and a rebuild would delete it. Move it away"
        )


class _Build:
    """Works out what the last build already did, and does the rest."""

    def __init__(
        self, inputs: Sequence[Input], writer: AreaWriter, last: Cache, progress: Progress, outcome: Outcome
    ) -> None:
        # Of two copies of a table the first is published, so the order must not depend on the command line.
        self._inputs = sorted(inputs, key=lambda found: (found.source.name, found.identity))
        self._writer = writer
        self._last = last
        self._progress = progress
        self._outcome = outcome
        self._spooled: set[str] = set()
        self.files = {
            each.identity: last.files[each.identity] for each in inputs if each.identity in last.files
        }

    def make_areas(self) -> dict[str, AreaRecord]:
        records = self._outcome.records
        self._read([found for found in self._inputs if found.identity not in self.files])
        stale = []
        for job in self._jobs():
            if record := self._last.area(job.key, job.identity):
                records[job.key] = record
                link_or_copy(
                    self._last.folder / AREAS / f"{job.key}.ttl", self._writer.areas / f"{job.key}.ttl"
                )
            else:
                stale.append(job)
        needed = {found.identity: found for job in stale for found in job.inputs}
        self._read([found for identity, found in needed.items() if identity not in self._spooled])
        self._write([job for job in stale if all(found.identity in self._spooled for found in job.inputs)])
        return dict(sorted(records.items()))

    def _read(self, inputs: Sequence[Input]) -> None:
        def attempt(found: Input) -> FileRecord | str:
            try:
                return self._writer.spool.add(found)
            except InputError as error:
                return str(error)

        jobs = batches(inputs, lambda found: found.path.stat().st_size, _READ_BYTES)
        results = (result for batch in run_all(lambda job: list(map(attempt, job)), jobs) for result in batch)
        for done, (found, result) in enumerate(zip(inputs, results, strict=True), 1):
            if isinstance(result, str):
                self._outcome.problems.append(result)
            else:
                self.files[found.identity] = result
                self._spooled.add(found.identity)
            self._progress("reading files", done, len(inputs))

    def _known(self) -> list[tuple[Input, FileRecord]]:
        return [(found, self.files[found.identity]) for found in self._inputs if found.identity in self.files]

    def _jobs(self) -> list[AreaJob]:
        """One for each area that has a table."""
        inputs: dict[str, list[Input]] = defaultdict(list)
        sizes: dict[str, int] = defaultdict(int)
        for found, record in self._known():
            for key, size in record.sizes.items():
                inputs[key].append(found)
                sizes[key] += size
        keys = {key for record in self.files.values() if not record.is_annex for key in record.sizes}
        return [AreaJob(key, tuple(inputs[key]), sizes[key]) for key in sorted(keys)]

    def _write(self, stale: Sequence[AreaJob]) -> None:
        jobs = batches(stale, lambda job: job.size, _RENDER_SIZE)
        done = 0
        for job, outcome in zip(jobs, run_all(self._writer.write, jobs), strict=True):
            self._outcome.records.update(outcome.records)
            self._outcome.problems += outcome.problems
            self._outcome.reports += outcome.reports
            done += len(job)
            self._progress("validating areas", done, len(stale))

    def check(self, assembly: Assembly, *, strict: bool) -> None:
        """Applies the shapes that span areas, and raises BuildError for all that has gone wrong."""
        problems, reports = self._outcome.problems, self._outcome.reports
        unchanged = self._last.dump.has(PLACES, digest(assembly.places))
        if not (problems or unchanged) and (found := verdict(assembly.places.encode(), ontology=True)):
            problems += map(str, found.violations)
            reports.append(found.report.serialize(format="nt", encoding="utf-8"))
        if strict:
            conflicts = [conflict for _, record in self._known() for conflict in record.conflicts]
            problems += [f"{doubt} (refused by --strict)" for doubt in (*doubts(assembly.areas), *conflicts)]
        if not problems and not assembly.areas:
            problems.append("the sources hold annexes but no criteria table, which annex values belong to")
        if problems:
            raise BuildError(problems, reports)

    def annex_notes(self) -> list[str]:
        notes = []
        for found, record in self._known():
            notes += [*record.conflicts, *record.warnings]
            if orphans := [
                key for key, size in record.sizes.items() if size and key not in self._outcome.records
            ]:
                listed = ", ".join(orphans[:5]) + ", …" * (len(orphans) > 5)
                notes.append(
                    f"{found.source.name}: the rows of {counted(len(orphans), 'area')} with no table "
                    f"are left out ({listed})"
                )
        return notes
