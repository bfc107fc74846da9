"""Runs a whole build, from source files to a validated dataset.

`build_dataset` is the way in, and the package's docstring lists its steps. All is written into a new
folder that takes the place of the old one at the very end, so a failed build changes nothing.
"""

import shutil
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from kijun import resources
from kijun.building import skipping
from kijun.building.areas import AreaJob, AreaWriter, BuiltAreas
from kijun.building.assembly import PLACES, Assembly, place_lines
from kijun.building.cache import AreaRecord, Cache, FileRecord, read_cache, settings_digest
from kijun.building.corrections import Correction, RowPlace, read_corrections
from kijun.building.final_checks import final_checks
from kijun.building.first_pass import TABLE_SIZE, ParsedFiles
from kijun.building.inputs import InputFile, Skipped, digest, find_reference, gather
from kijun.building.matching import Matches, match_corrections
from kijun.building.report import BuildReport, advice, doubts, make_report
from kijun.building.review import REVIEW_FILES, keep_edits
from kijun.building.store import Indexer
from kijun.building.user_files import GivenFiles, user_files
from kijun.building.user_segments import UserSegments
from kijun.building.wordings import NOTE_KIND, Wording
from kijun.dataset.manifest import AREAS, DUMP, FILES, MANIFEST, REPORT, STORE
from kijun.errors import Bilingual, BuildError, DatasetError, InputError, KijunError
from kijun.folders import link_or_copy, replacing
from kijun.model.grids import SCALE_BY_DIVISOR, RunoffScale
from kijun.model.waters import TIDE_FILE
from kijun.parallel import Workers, batches
from kijun.progress import Progress, silent
from kijun.prose.messages import bilingual
from kijun.rdf.description import publisher_iri
from kijun.rdf.hierarchy import superclasses
from kijun.rdf.iris import DEFAULT_BASE, Iris, checked_base
from kijun.readers.reference import read_register
from kijun.text import counted
from kijun.validation.validators import Validator, check_validator_choice, validator_for

# How much work a worker is given at once: bytes of files to read, and about 36 tables to render.
_READ_BYTES = 300_000
_RENDER_SIZE = 36 * TABLE_SIZE


class BadFilesError(BuildError):
    """A refusal that --keep-going would have passed over."""

    def __str__(self) -> str:
        return f"{super().__str__()}\nTo publish the good files and list the others, add --keep-going."


def build_dataset(
    sources: Sequence[Path],
    output: Path,
    *,
    base: str = DEFAULT_BASE,
    reference: Path | None = None,
    strict: bool = False,
    progress: Progress = silent,
    keep_going: bool = False,
    corrections: Path | Sequence[Path] | None = None,
    publisher: str = "",
    runoff_scale: int | None = None,
    with_data: GivenFiles = (),
    validator: str = "auto",
    reason: bool = False,
    language: str = "en",
) -> BuildReport:
    """Builds a dataset in `output`. With no sources, it builds the tables that ship with Kijun.

    docs/build.md describes the options. `language` is that of the warnings about corrections.
    Raises a BuildError that names every bad file, not only the first.
    """
    iris = Iris(checked_base(base))
    publisher = _checked_publisher(publisher)
    scale = _checked_scale(runoff_scale)
    check_validator_choice(validator)
    if reason:
        from kijun.validation.consistency import require_java

        require_java()
    files = user_files(with_data)
    _check_replaceable(output)
    sources = sources or [resources.TABLES]
    reference = reference or find_reference(sources)
    broken: list[InputError] = []
    register = read_register(reference, broken.append if keep_going else None)
    corrections = [corrections] if isinstance(corrections, Path) else list(corrections or ())
    rows, unusable = read_corrections(corrections)
    beside = UserSegments(files, iris, register)
    ignored = [path for file in files for path in (file.path, file.metadata_path)]
    inputs, unopened = gather(sources, reference, ignored)
    inputs = [found for found in inputs if not any(map(found.path.samefile, corrections))]
    settings = settings_digest(iris.base, reference, runoff_scale)
    # owlready2 loads the ontology here, once, and the forked workers inherit its class hierarchy.
    superclasses()
    with replacing(output) as folder:
        last = read_cache(output, settings)
        scratch = folder / "scratch"
        scratch.mkdir(mode=0o700)
        (folder / AREAS).mkdir()
        writer = AreaWriter(
            ParsedFiles(scratch, register, scale), iris, folder / AREAS, scratch, keep_going and not strict
        )
        with closing(Indexer(folder / STORE, last)) as indexer, closing(Workers(writer)) as workers:
            build = _Build(inputs, writer, last, workers, indexer, progress, validator)
            build.outcome.add(BuiltAreas(skipped=list(map(Skipped.of, broken))))
            areas = build.make_areas(unopened, rows)
            unapplied = build.unapplied(unusable)
            build.check(areas, unapplied, strict=strict)
            skipped = skipping.listed(build.outcome.skipped, build.known())
            beside.write(areas.keys(), writer, progress)
            assembly = Assembly(areas, writer, last, skipped, publisher, beside, build.outcome.setbacks)
            dump = assembly.write_dump(folder, workers, indexer)
            indexer.complete(dump)
            # These two steps use one core each, so they run while the store loads.
            checks = final_checks(areas, iris, build.dump_segment, build.validator, reason=reason)
            segments = assembly.write_rest(folder, dump, workers)
            workers.close()
            store = indexer.finish(progress)
        shutil.rmtree(scratch)
        report = make_report(
            areas,
            skipped,
            [*unapplied, *build.partly_applied()],
            build.annex_notes(),
            register.areas,
            build.has_annexes,
            build.runoff_scales(),
            checks,
            language,
        )
        (folder / REPORT).write_bytes(report.text.encode())
        # An area with a problem is not cached, so that the next build finds and reports the problem again.
        settled = {key: area for key, area in areas.items() if key not in build.outcome.with_problems}
        Cache(folder, segments, build.files, settled, store).write(settings)
        # A build can take minutes, and someone may have saved a file in the old folder meanwhile.
        _check_replaceable(output)
        lists = keep_edits(output, folder)
    lines = list(advice(areas, register.areas, len(skipped), lists, corrections, build.has_annexes))
    for name, path in lists.items():
        if path.name != name:
            lines.append(_edits_were_kept(output / name, path, corrections))
    return replace(
        report,
        warnings=(*report.warnings, *beside.warnings),
        advice=(*beside.advice(), *lines),
        shacl_reports=tuple(build.outcome.reports),
    )


def _edits_were_kept(edited: Path, fresh: Path, corrections: Sequence[Path]) -> str:
    kept = f"{edited} has been edited, so it is kept. This build's list is {fresh.name}."
    if edited.resolve() in [path.resolve() for path in corrections]:
        return kept
    return f"{kept} The edits take effect only with --corrections."


def _checked_publisher(publisher: str) -> str:
    publisher = " ".join(publisher.split())
    publisher_iri(publisher)
    if not publisher.isprintable():
        raise KijunError(f"{publisher!r} cannot be the publisher's name: it has a control character")
    return publisher


def _checked_scale(divisor: int | None) -> RunoffScale | None:
    if divisor is None:
        return None
    if divisor not in SCALE_BY_DIVISOR:
        raise KijunError(f"the runoff scale must be 1 (as written) or 10 (123 means 12.3), not {divisor!r}")
    return SCALE_BY_DIVISOR[divisor]


def _check_replaceable(output: Path) -> None:
    """Refuses a folder that holds anything that a build did not write, since it would be lost."""
    if not output.exists():
        return
    if not output.is_dir() or (any(output.iterdir()) and not (output / MANIFEST).is_file()):
        raise DatasetError(
            f"{output}: exists and is not a Kijun dataset, so it is left alone. Choose another -o"
        )
    foreign = [
        path
        for path in output.iterdir()
        if path.name not in FILES and not (REVIEW_FILES.fullmatch(path.name) and path.is_file())
    ]
    foreign += [path for path in output.glob(f"{AREAS}/*") if path.suffix != ".ttl"]
    if foreign := [path for path in foreign if path.name != ".DS_Store"]:
        raise DatasetError(
            f"{min(foreign)}: no build wrote this, and a rebuild would delete it. Move it away"
        )


def _may_gain_notes(key: str, files: Sequence[tuple[InputFile, FileRecord]]) -> bool:
    """Whether the build may add a note of provisional criteria: from a page, or from a second table."""
    tables_size = sum(record.sizes[key] for _, record in files if key in record.names)
    return tables_size > TABLE_SIZE or any(found.announcement for found, _ in files)


class _Build:
    """The state of one build. It reuses what the last build made, and has the workers make the rest."""

    def __init__(
        self,
        inputs: Sequence[InputFile],
        writer: AreaWriter,
        last: Cache,
        workers: Workers[AreaWriter],
        indexer: Indexer,
        progress: Progress,
        validator_choice: str,
    ) -> None:
        # Of two copies of a table the first is published, so the order must not depend on the command line.
        self._inputs = sorted(inputs, key=lambda found: (found.source.name, found.identity))
        self._writer = writer
        self._last = last
        self._workers = workers
        self._indexer = indexer
        self._progress = progress
        self._keep_going = writer.keep_going
        self._parsed_in_this_build: set[str] = set()
        self._reused: Mapping[str, AreaRecord] = {}
        self._validator_choice = validator_choice
        # This depends on the number of areas, so `_jobs` settles it.
        self.validator = Validator.PYSHACL
        self.outcome = BuiltAreas()
        self._matches = Matches()
        self.files = {
            each.identity: last.files[each.identity] for each in inputs if each.identity in last.files
        }

    def make_areas(
        self, unopened: Sequence[Skipped], corrections: Sequence[Correction]
    ) -> dict[str, AreaRecord]:
        """Writes or reuses every area, and returns their records in order of key."""
        refused = [*unopened, *self._read([each for each in self._inputs if each.identity not in self.files])]
        while True:
            jobs = self._jobs(refused, corrections)
            reused = {job.key: record for job in jobs if (record := self._last.area(job.key, job.identity))}
            stale = [job for job in jobs if job.key not in reused]
            needed = {found.identity: found for job in stale for found in job.inputs}
            # An area that is remade needs all its files, also those that the cache let us skip. If one of
            # them can no longer be read, the areas have to be planned again without it.
            unread = [
                found for identity, found in needed.items() if identity not in self._parsed_in_this_build
            ]
            late = self._read(unread)
            if not late:
                break
            refused += late
        self._reused = reused
        self.outcome.add(BuiltAreas(reused, refused))
        for key in reused:
            link_or_copy(self._last.folder / AREAS / f"{key}.ttl", self._writer.areas / f"{key}.ttl")
        total_size = max(sum(job.size for job in jobs), 1)
        self._indexer.expect(change=sum(job.size for job in stale) / total_size)
        self._write(stale)
        self._check_places()
        return dict(sorted(self.outcome.records.items()))

    def _read(self, inputs: Sequence[InputFile]) -> list[Skipped]:
        """Runs the first pass over these files. Returns those that could not be read."""
        refused = []
        jobs = batches(inputs, lambda found: found.size, _READ_BYTES)
        results = (result for batch in self._workers.map(AreaWriter.read, jobs) for result in batch)
        for done, (found, result) in enumerate(zip(inputs, results, strict=True), 1):
            if isinstance(result, Skipped):
                refused.append(result)
                self.files.pop(found.identity, None)
            else:
                self.files[found.identity] = result
                self._parsed_in_this_build.add(found.identity)
            self._progress("reading files", done, len(inputs))
        return refused

    def known(self) -> list[tuple[InputFile, FileRecord]]:
        """Each file that this build or the last one has read, with what was learned of it."""
        return [(found, self.files[found.identity]) for found in self._inputs if found.identity in self.files]

    def _jobs(self, refused: Sequence[Skipped], corrections: Sequence[Correction]) -> list[AreaJob]:
        """Plans the second pass: one job for each area that has a table."""
        known = self.known()
        files: dict[str, list[tuple[InputFile, FileRecord]]] = defaultdict(list)
        for found, record in known:
            for key in record.sizes:
                files[key].append((found, record))
        suspected = skipping.by_area(refused, known)
        wordings = (each for _, record in known for found in record.wordings.values() for each in found)
        self._matches = match_corrections(corrections, wordings)
        decisions = self._matches.decisions
        jobs = []
        keys = sorted({key for _, record in known for key in record.names})
        self.validator = validator_for(self._validator_choice, len(keys))
        for key in keys:
            inputs, records = zip(*files[key], strict=True)
            wordings = (wording for record in records for wording in record.wordings.get(key, ()))
            own = {wording: decisions[wording] for wording in wordings if wording in decisions}
            size = sum(record.sizes[key] for record in records)
            scopes = tuple(self._matches.open_scopes) if _may_gain_notes(key, files[key]) else ()
            jobs.append(
                AreaJob(key, inputs, size, tuple(suspected.get(key, ())), own, self.validator, scopes)
            )
        return jobs

    def _write(self, stale: Sequence[AreaJob]) -> None:
        jobs = batches(stale, lambda job: job.size, _RENDER_SIZE)
        done = 0
        for job, outcome in zip(jobs, self._workers.map(AreaWriter.write, jobs), strict=True):
            self.outcome.add(outcome)
            # A build that is bound to fail goes on only to name every bad file, so it need not fill a store.
            if self._keep_going or not self.outcome.skipped:
                for key in outcome.records:
                    self._indexer.offer(key, self._writer.share(key, DUMP))
            done += len(job)
            self._progress("validating areas", done, len(stale))

    def dump_segment(self, key: str) -> bytes:
        """An area's part of the dump, whether this build made it or the last one."""
        if key in self._reused:
            return self._last.dump.read(key)
        return self._writer.share(key, DUMP).read_bytes()

    def _check_places(self) -> None:
        """Validates all places together, which finds faults that no one area shows,
        such as a shared code.

        Nothing says which area is wrong, so every area that mentions a faulty place is left out.
        """
        records = self.outcome.records
        if len(records) < 2:
            return
        places = place_lines(dict(sorted(records.items())))
        # If an area is reused, then the last build had the same validator as this one.
        if self._reused and self._last.dump.has(PLACES, digest(places)):
            return
        found = self.validator.verdict(places.encode())
        if not found:
            return
        self.outcome.reports.append(found.report.serialize(format="nt", encoding="utf-8"))
        nodes = tuple(f"<{node}> " for node in self.validator.faulty_nodes(places.encode()))
        keys = {key for key, area in records.items() if any(node in area.places for node in nodes)}
        if not (self._keep_going and keys):
            raise BuildError(
                [*map(str, self.outcome.skipped), *map(str, found.violations)], self.outcome.reports
            )
        cause = f"its places contradict those of another table: {found.violations[0]}"
        for each, record in self.known():
            self.outcome.skipped += [
                Skipped(each.path, cause, part=key) for key in record.names if key in keys
            ]
        for key in keys:
            del records[key]
            (self._writer.areas / f"{key}.ttl").unlink()

    def unapplied(self, unusable: Mapping[RowPlace, Bilingual]) -> list[Bilingual]:
        """A line for each row of the corrections files that had no effect, with the reason."""
        reasons = {**unusable, **self._matches.rejected}
        # These rows fitted no note of the files, but may fit one that the build has added since.
        for scope in self._matches.open_scopes:
            del reasons[scope.place]
        reasons |= match_corrections(self._matches.open_scopes, self._published_notes()).rejected
        for _, setbacks in sorted(self.outcome.setbacks.items()):
            for setback in setbacks:
                reasons.setdefault(setback.correction.place, setback.reason)
        return [
            bilingual("correction.not-applied", place=str(place), row=place.row, reason=reasons[place])
            for place in sorted(reasons)
        ]

    def _published_notes(self) -> Iterator[Wording]:
        for area in self.outcome.records.values():
            for text in (*area.scoped_passages, *(text for text, _ in area.passages)):
                yield Wording(NOTE_KIND, text)

    def partly_applied(self) -> list[Bilingual]:
        """A line for each restatement that leaves other wordings of its row as Kijun read them."""
        return [
            Bilingual(f"{place}: {remark.en}", f"{place}: {remark.ja}")
            for place, remark in sorted(self._matches.partly_applied.items())
        ]

    def check(self, areas: Mapping[str, AreaRecord], unapplied: Sequence[Bilingual], *, strict: bool) -> None:
        """Raises a BuildError that lists every problem, unless the build may publish despite them."""
        problems = list(dict.fromkeys(map(str, self.outcome.skipped)))
        if strict:
            conflicts = [conflict for _, record in self.known() for conflict in record.conflicts]
            refused = (*unapplied, *doubts(list(areas.values())), *conflicts)
            problems += [f"{doubt} (refused by --strict)" for doubt in refused]
        if not areas and not problems:
            raise BuildError(["the sources hold annexes but no criteria table, which annex values belong to"])
        if problems and not (self._keep_going and areas):
            error = BuildError if strict or self._keep_going else BadFilesError
            raise error(problems, self.outcome.reports)

    @property
    def has_annexes(self) -> bool:
        """Whether the user gave any annex, readable or not. Only then does the report list missing ones.

        Tide levels do not count, since they come with the register. Their size is recorded as 0.
        """
        read = (any(record.sizes.values()) for record in self.files.values() if not record.names)
        return any(read) or any(each.annex not in ("", TIDE_FILE) for each in self.outcome.skipped)

    def runoff_scales(self) -> list[RunoffScale]:
        """The scale of each 別紙1-2 that has rows for a published area."""
        used = (file for file in self.files.values() if file.sizes.keys() & self.outcome.records.keys())
        return [RunoffScale(file.runoff_scale) for file in used if file.runoff_scale]

    def annex_notes(self) -> list[str]:
        """The report's lines about annexes: conflicts, warnings, and rows for areas that have no table."""
        notes = []
        for found, record in self.known():
            notes += [*record.conflicts, *record.warnings]
            orphans = [key for key, size in record.sizes.items() if size and key not in self.outcome.records]
            if orphans and not record.names:
                listed = ", ".join(orphans[:5])
                if len(orphans) > 5:
                    listed += ", …"
                notes.append(
                    f"{found.source.name}: the rows of {counted(len(orphans), 'area')} with no table "
                    f"are left out ({listed})"
                )
        return notes
