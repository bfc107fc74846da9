"""What is measured. Each part gives rows of (work, measured, target)."""

import filecmp
import shutil
import statistics
import sys
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

import httpx
from pyoxigraph import Store

from benchmarks import endpoints
from benchmarks.country import towns, write_grids, write_register, write_table, write_tables
from benchmarks.measuring import KIJUN, Cost, gigabytes, run, say
from kijun.dataset.manifest import Manifest
from kijun.parsing.files import read_tables
from tests.readers import renderers

Rows: TypeAlias = Iterator[tuple[str, str, str]]

_PDFS = 200


class Benchmark:
    def __init__(self, work: Path, areas: int, cells: int) -> None:
        self.work, self.cells = work, cells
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
        return self._build(self.dataset, self.work / "tables")

    def build(self) -> Rows:
        full = self.full
        quads = Manifest.read(self.dataset).quads
        yield f"Build {len(self.tables):,} tables ({quads:,} quads)", _cost(full), "under 2 GB"

    def pyshacl(self) -> Rows:
        full = self.full
        say("rdflib and pySHACL: nearly a second for each area")
        peer = run(sys.executable, "-m", "benchmarks.peers", "validate", self.dataset)
        yield (
            "rdflib and pySHACL",
            f"{_cost(peer)}; Kijun is {peer.seconds / full.seconds:.1f}× faster",
            "10×",
        )

    def rebuild(self) -> Rows:
        """Starts from a dataset with one table changed, and must arrive at the full build."""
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
            "10×",
        )

    def queries(self) -> Rows:
        _ = self.full
        times = endpoints.compare(self.dataset, self.country[0].code, self.work)
        means = {server: statistics.geometric_mean(each.values()) for server, each in times.items()}
        yield f"{len(times['Kijun'])} queries, geometric mean", f"{means['Kijun'] * 1000:,.1f} ms", ""
        for server, target in (("rdflib-endpoint", "10×"), ("Oxigraph", "2×")):
            ratio = means[server] / means["Kijun"]
            yield (
                f"The same on {server}",
                f"{means[server] * 1000:,.1f} ms; Kijun is {ratio:.1f}× faster",
                target,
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
            yield f"`kijun {command[0]}`", measured, "at most 2×"

    def editions(self) -> Rows:
        full, sources, output = self.full, self.work / "editions", self.work / "ten-editions"
        write_tables(sources, self.country, editions=10)
        cost = self._build(output, sources)
        shutil.rmtree(output)
        yield (
            "Ten editions of each table",
            f"{_cost(cost)}; {cost.seconds / full.seconds:.1f}×",
            "at most 12×",
        )

    def annexes(self) -> Rows:
        costs = []
        for cells in (self.cells // 10, self.cells):
            sources, output = self.work / f"annexes-{cells}", self.work / f"grids-{cells}"
            say(f"writing annexes of {cells:,} cells")
            write_grids(sources, self.country, cells)
            costs.append(self._build(output, self.work / "tables", sources))
            shutil.rmtree(sources)
        tenth, whole = (cost.seconds for cost in costs)
        net = (whole - self.full.seconds) / (tenth - self.full.seconds)
        quads = Manifest.read(output).quads
        yield f"Build with annexes of {self.cells:,} cells ({quads:,} quads)", _cost(costs[1]), "under 8 GB"
        measured = f"{whole / tenth:.1f}×; {net:.1f}× without the tables' share"
        yield "The same against a tenth of the rows", measured, "at most 12×"
        url, server = endpoints.kijun_server(output)
        with server as pid, httpx.Client(timeout=None, trust_env=False) as client:
            for text in endpoints.queries(self.country[0].code).values():
                endpoints.ask(client, url, text)
            yield "Serve it, after every query", f"{gigabytes(pid):.2f} GB", "under 8 GB"

    def pdf(self) -> Rows:
        if not renderers.find_libreoffice():
            yield "Build from PDFs", "not measured: it needs LibreOffice", ""
            return
        folder = self.work / "pdf"
        folder.mkdir()
        say("printing PDFs")
        books = [folder / f"{path.stem}.xlsx" for path in self.tables[:_PDFS]]
        for book, path in zip(books, self.tables, strict=False):
            renderers.to_workbook(read_tables(path)).save(book)
        cost = self._build(self.work / "from-pdf", *renderers.pdfs_by_libreoffice(books))
        yield f"Build from {len(books)} PDFs", f"{len(books) / cost.seconds:.1f} tables a second", ""


def _cost(cost: Cost) -> str:
    return f"{cost.seconds:,.1f} s, {cost.gigabytes:.2f} GB"


def _require_identical(first: Path, second: Path) -> None:
    """Every file byte for byte, and the stores quad for quad."""

    def files(folder: Path) -> list[str]:
        found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
        return sorted(str(path) for path in found if path.parts[0] != "store")

    def quads(folder: Path) -> int:
        return sum(map(hash, Store.read_only(str(folder / "store"))))

    same, _, _ = filecmp.cmpfiles(first, second, files(first), shallow=False)
    if same != files(second) or quads(first) != quads(second):
        raise SystemExit("the rebuild differs from the full build")
