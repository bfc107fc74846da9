"""The things that the benchmark measures.

Each name that `--only` accepts is a method of `Benchmark`. It yields rows of the printed table: a description
of some work, and what was measured for it.
"""

import filecmp
import shutil
import statistics
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from pyoxigraph import Store

from benchmarks import endpoints, joining, peers
from benchmarks.country import towns, write_grids, write_register, write_table, write_tables
from benchmarks.measuring import KIJUN, Cost, gigabytes, run, say
from kijun.dataset.manifest import Manifest
from kijun.engines.local.private_copy import QUICKLY_LOADED
from kijun.parsing.files import read_tables
from tests.readers import renderers
from tests.replay.synthetic import write_hourly

Rows: TypeAlias = Iterator[tuple[str, str]]

_PDFS = 200
_AREAS_IN_ONE_GRAPH = (5, 20, 60)
_PAGES = {
    "An area's page": "id/area/{}.html",
    "Its JSON-LD": "id/area/{}.jsonld",
    "`/check`": "check?area={}&mean-wind-speed=20",
}


class Benchmark:
    """A synthetic country in the folder `work`, and the measurements that can be made on it."""

    def __init__(self, work: Path, areas: int, cells: int, join_dataset: Path | None = None) -> None:
        self.work, self.cells = work, cells
        self.join_dataset = join_dataset
        self.country = towns(areas)
        self.dataset = work / "national"
        write_register(work / "reference", self.country)
        self.tables = write_tables(work / "tables", self.country)

    def _build(self, output: Path, *sources: Path) -> Cost:
        say(f"building {output.name}")
        return run(
            *KIJUN, "build", *sources, "-o", output, "--reference", self.work / "reference", "--strict"
        )

    @cached_property
    def full(self) -> Cost:
        """The cost of building the whole country. The first use of this property makes `self.dataset`."""
        return self._build(self.dataset, self.work / "tables")

    def _bare_load(self, dataset: Path) -> float:
        say(f"loading the dump of {dataset.name}")
        cost = run(sys.executable, "-m", "benchmarks.peers", "load", dataset, self.work / "bare")
        shutil.rmtree(self.work / "bare")
        return cost.seconds

    @cached_property
    def bare(self) -> float:
        """The seconds that pyoxigraph alone needs to load the dump. No build could be faster than this."""
        _ = self.full
        return self._bare_load(self.dataset)

    def build(self) -> Rows:
        full = self.full
        quads = Manifest.read(self.dataset).quads
        yield f"Build {len(self.tables):,} tables ({quads:,} quads)", _cost(full)
        yield "The same against a bare load of its dump", _against(full.seconds, self.bare)

    def replay(self) -> Rows:
        """The whole command on the bundled tables, with made-up weather in JMA's hourly layout."""
        for years in (1, 10):
            file = write_hourly(self.work / "hourly.csv", years * 8760)
            seconds = min(run(*KIJUN, "replay", "0534600", file, "--json").seconds for _ in range(3))
            yield f"`kijun replay` of {years * 8760:,} hours of seven elements", f"{seconds:.1f} s"

    def join(self) -> Rows:
        dataset = self.join_dataset
        if dataset is None:
            # Only this part needs outlines, so it builds a country of its own.
            dataset, reference = self.work / "outlined", self.work / "outlined-reference"
            write_register(reference, self.country)
            joining.write_outlines(reference)
            say("building a country with outlines")
            run(*KIJUN, "build", self.work / "tables", "-o", dataset, "--reference", reference)
        yield from joining.measure(dataset, self.work)

    def shapes(self) -> Rows:
        """Plain pySHACL on graphs of several sizes. The time for an area should not grow with the graph."""
        _ = self.full
        for areas in sorted({min(size, len(self.country)) for size in _AREAS_IN_ONE_GRAPH}):
            say(f"pySHACL on {areas} areas")
            seconds = peers.validate(self.dataset, areas)
            yield (
                f"pySHACL on one graph of {areas} areas and the ontology",
                f"{seconds:.1f} s of processor time: {seconds / areas:.2f} s an area",
            )

    def pyshacl(self) -> Rows:
        full = self.full
        say("rdflib and pySHACL: nearly a second for each area")
        peer = run(sys.executable, "-m", "benchmarks.peers", "validate", self.dataset)
        yield (
            "rdflib and pySHACL",
            f"{_cost(peer)}; Kijun is {peer.seconds / full.seconds:.1f}× faster",
        )

    def rebuild(self) -> Rows:
        """Builds with one table altered, restores that table, and times the rebuild.

        The result must be identical to the full build.
        """
        full, town, again = self.full, self.country[len(self.country) // 2], self.work / "again"
        write_table(self.work / "tables", town, revision=1)
        self._build(again, self.work / "tables")
        write_table(self.work / "tables", town)
        cost = self._build(again, self.work / "tables")
        _require_identical(self.dataset, again)
        shutil.rmtree(again)
        ratio = full.seconds / cost.seconds
        yield (
            "Rebuild after one table changes",
            f"{cost.seconds:.1f} s; {ratio:.1f}× faster; identical",
        )

    def serving(self) -> Rows:
        bare, area = self.bare, self.country[0].code
        examples, everyday = endpoints.queries(area), endpoints.everyday_queries(area)
        with endpoints.kijun_server(self.dataset) as (url, server):
            yield "From starting `serve` to its first answer", _against(server.seconds, bare)
            if Manifest.read(self.dataset).quads > QUICKLY_LOADED:
                server.wait_for("now in memory")
            ours = endpoints.timings(url, examples | everyday)
            for work, path in _PAGES.items():
                paths = [path.format(town.code) for town in self.country[:41]]
                first, again = endpoints.first_and_repeated(url.removesuffix("sparql"), paths)
                yield work, f"{first * 1000:.1f} ms; {again * 1000:.1f} ms when repeated"
            yield "The server's memory after all that", f"{gigabytes(server.pid):.2f} GB"
        others = [("rdflib-endpoint", endpoints.rdflib_server(self.dataset), everyday)]
        if shutil.which("virtuoso-t"):
            others.insert(0, ("Virtuoso", endpoints.virtuoso_server(self.dataset, self.work), examples))
        for peer, started, texts in others:
            say(f"starting {peer}")
            with started as url:
                theirs = endpoints.timings(url, texts, ours.answers).seconds
            speedups = {name: seconds / ours.seconds[name] for name, seconds in theirs.items()}
            worst = min(speedups, key=speedups.__getitem__)
            yield (
                f"{len(speedups)} of {len(texts)} queries against {peer}, geometric mean",
                f"{statistics.geometric_mean(ours.seconds[name] for name in speedups) * 1000:,.1f} ms: "
                f"{statistics.geometric_mean(speedups.values()):.1f}× as fast; "
                f"median {statistics.median(speedups.values()):.1f}×; "
                f"at worst {speedups[worst]:.2f}× (`{worst}`)",
            )

    def commands(self) -> Rows:
        _ = self.full
        small = self.work / "five"
        self._build(small, *self.tables[:5])
        area = self.country[0].heading.area
        for command in (("show", area), ("check", area, "mean-wind-speed=20")):
            five, national = (
                statistics.median(run(*KIJUN, *command, "--dataset", folder).seconds for _ in range(9))
                for folder in (small, self.dataset)
            )
            measured = f"{national:.2f} s; {national / five:.2f}× its time on five tables"
            yield f"`kijun {command[0]}`", measured

    def editions(self) -> Rows:
        full, sources, output = self.full, self.work / "editions", self.work / "ten-editions"
        write_tables(sources, self.country, editions=10)
        cost = self._build(output, sources)
        shutil.rmtree(output)
        yield (
            "Ten editions of each table",
            f"{_cost(cost)}; {cost.seconds / full.seconds:.1f}×",
        )

    def annexes(self) -> Rows:
        sources, output = self.work / "annexes", self.work / "grids"
        say(f"writing annexes of {self.cells:,} cells")
        write_grids(sources, self.country, self.cells)
        cost = self._build(output, self.work / "tables", sources)
        shutil.rmtree(sources)
        yield (
            f"Build with annexes of {self.cells:,} cells ({Manifest.read(output).quads:,} quads)",
            _cost(cost),
        )
        yield "The same against a bare load of its dump", _against(cost.seconds, self._bare_load(output))
        with endpoints.kijun_server(output) as (url, server):
            endpoints.timings(url, endpoints.queries(self.country[0].code))
            yield "Serve it, after every query", f"{gigabytes(server.pid):.2f} GB"

    def pdf(self) -> Rows:
        if not renderers.find_libreoffice():
            yield "Build from PDFs", "not measured: it needs LibreOffice"
            return
        folder = self.work / "pdf"
        folder.mkdir()
        say("printing PDFs")
        books = [folder / f"{path.stem}.xlsx" for path in self.tables[:_PDFS]]
        for book, path in zip(books, self.tables, strict=False):
            renderers.to_workbook(read_tables(path)).save(book)
        cost = self._build(self.work / "from-pdf", *renderers.pdfs_by_libreoffice(books))
        yield f"Build from {len(books)} PDFs", f"{len(books) / cost.seconds:.1f} tables a second"


def _cost(cost: Cost) -> str:
    return f"{cost.seconds:,.1f} s, {cost.gigabytes:.2f} GB"


def _against(seconds: float, bare: float) -> str:
    return f"{seconds:,.1f} s against {bare:,.1f} s: {seconds / bare:.2f}×"


def _require_identical(first: Path, second: Path) -> None:
    """Stops the benchmark unless the two datasets have the same files, and the same quads in their stores."""

    def files(folder: Path) -> list[str]:
        found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
        return sorted(str(path) for path in found if path.parts[0] != "store")

    def quads(folder: Path) -> int:
        return sum(map(hash, Store.read_only(str(folder / "store"))))

    same, _, _ = filecmp.cmpfiles(first, second, files(first), shallow=False)
    if same != files(second) or quads(first) != quads(second):
        raise SystemExit("the rebuild differs from the full build")
