"""Writes the site as files that any static host can serve. `kijun export` calls `export_site`.

The pages are shared out in batches among worker processes. They write to a temporary folder, which takes
the place of the old export only when it is complete.
"""

import gzip
import shutil
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat

from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import DESCRIPTION
from kijun.dataset.querying import run_query
from kijun.errors import DatasetError, KijunError
from kijun.flat.documents import AreaCriteria, AreaList, area_document, area_list, json_text
from kijun.flat.workbook import area_workbook
from kijun.folders import replacing
from kijun.parallel import Workers
from kijun.progress import Progress, silent
from kijun.query.request import N_TRIPLES, RESULTS_JSON
from kijun.site.content import SiteContent
from kijun.site.links import LANGUAGES, Links, data_files, page_file
from kijun.site.pages.area import AreaPage, TablePage
from kijun.site.pages.base import Page, Resource
from kijun.site.pages.changes import FEEDS, feed
from kijun.site.pages.dataset import DatasetPage
from kijun.site.pages.places import AreasPage
from kijun.site.pages.query import QueryPage, Result, read_result
from kijun.site.paths import BACKDROP, WELL_KNOWN, all_paths, find_page
from kijun.site.rendering import assets, backdrop, host_files, render

# Lists the files that an export wrote, so that the next one deletes nothing else.
FILE_LIST = ".kijun-export"


def export_site(
    dataset: OpenedDataset, folder: Path, progress: Progress = silent, *, compact: bool = False
) -> int:
    """Makes or replaces `folder`, whole or not at all, and gives the number of pages in each language."""
    _check_replaceable(folder)
    content = _content(dataset)
    expected = [DESCRIPTION, *(each.name for each in DatasetPage(content).downloads())]
    if missing := [name for name in expected if name not in content.dumps()]:
        raise DatasetError(f"{dataset.path}: {missing[0]} is missing. Build the dataset again.")
    jobs = _jobs(content)
    pages = 0
    with replacing(folder) as staging:
        _write(staging, _shared_files(content, compact))
        (staging / "dumps").mkdir()
        for name, file in content.dumps().items():
            shutil.copyfile(file, staging / "dumps" / name)
        with closing(Workers(_Writer(dataset.path, dataset.manifest.build, staging, compact))) as workers:
            for done, count in enumerate(workers.map(_Writer.write, jobs), 1):
                pages += count
                progress("Writing pages, a batch at a time", done, len(jobs))
        (staging / FILE_LIST).write_text(
            "".join(f"{name}\n" for name in _files_in(staging)), encoding="utf-8"
        )
        # Check again: minutes may have passed, and someone may have put a file there meanwhile.
        _check_replaceable(folder)
    return pages


def _content(dataset: OpenedDataset) -> SiteContent:
    return SiteContent(
        dataset.catalog, dataset.path, format=dataset.manifest.format, has_endpoint=False, knows_today=False
    )


def _jobs(content: SiteContent) -> list[list[str]]:
    """Sorts every path into batches, one for a worker at a time.

    Pages that read the same tables go together: those of a group of areas, or of a warning kind. Within a
    batch an area's pages are adjacent, so that they find its triples still in memory.
    """
    areas = content.areas()
    jobs = defaultdict(list)
    for path in all_paths(content):
        match path.split("/"):
            case ["id", "area" | "table" | "grid", key, *_] if key in areas:
                jobs[areas[key].group.key].append(path)
            case ["compare", group]:
                jobs[group].append(path)
            case ["id", "mesh", square]:
                jobs[square[:4]].append(path)
            case ["kinds" | "query", _] | ["id", "data", *_]:
                jobs[path].append(path)
            case words:
                jobs["id" if words[0] == "id" else ""].append(path)
    return [sorted(paths, key=lambda path: path.split("/")[2:3]) for paths in jobs.values()]


@dataclass
class _Writer:
    """Writes batches of pages. Each worker process gets a copy, and opens the dataset for itself."""

    source: Path
    build: str
    folder: Path
    compact: bool

    @cached_property
    def dataset(self) -> OpenedDataset:
        dataset = OpenedDataset(self.source)
        if dataset.manifest.build != self.build:
            raise DatasetError(f"{self.source}: it was rebuilt during the export. Export it again.")
        return dataset

    @cached_property
    def content(self) -> SiteContent:
        return _content(self.dataset)

    def write(self, paths: list[str]) -> int:
        """Writes these pages and their `paths_below`, and returns how many that made."""
        count = 0
        for path in paths:
            page = find_page(self.content, path)
            if page is None:
                raise DatasetError(f"{self.source}: {path} cannot be read. Build the dataset again.")
            _write(self.folder, self._files(page, path))
            count += 1 + self.write(list(page.paths_below()))
        return count

    def _files(self, page: Page, path: str) -> Iterator[tuple[str, bytes]]:
        """The name and bytes of each file of one page: its HTML in both languages, and its data."""
        if isinstance(page, QueryPage) and page.text:
            page.result = _result(self.dataset, page.text)
        links = Links(path, self.content.iris.base, LANGUAGES[0], static=True, compact=self.compact)
        area_page = page.area_page_path if self.compact and isinstance(page, TablePage) else ""
        for language in LANGUAGES:
            yield (
                page_file(path, language),
                render(page, replace(links, language=language), forward_to=area_page),
            )
        if isinstance(page, AreaPage):
            name, catalog = f"api/areas/{page.area.key}", self.content.catalog
            yield f"{name}.json", _json(area_document(catalog, page.edition))
            yield f"{name}.xlsx", area_workbook(page.edition, catalog.iris)
        if isinstance(page, Resource) and page.data_path == path:
            for suffix, name in data_files(path, self.compact).items():
                body = page.rdf(suffix)
                yield name, gzip.compress(body, compresslevel=6, mtime=0) if name.endswith(".gz") else body
            # An IRI has no suffix, and the one thing that every host serves there is a folder's index.
            yield (
                f"{path}/index.html",
                render(page, replace(links, here=f"{path}/index"), forward_to=area_page or path),
            )


def _files_in(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def _check_replaceable(folder: Path) -> None:
    """Refuses a folder that holds anything but an earlier export, because it would be deleted."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise KijunError(f"{folder}: this is a file, and an export needs a folder")
    listing = folder / FILE_LIST
    ours = listing.read_text(encoding="utf-8", errors="replace").splitlines() if listing.is_file() else []
    if others := sorted(set(_files_in(folder)) - {*ours, FILE_LIST}):
        raise KijunError(
            f"{folder}: it holds {others[0]!r}, which no export wrote, and would be replaced whole. "
            "Export to another folder, and copy the site from there."
        )


def _write(folder: Path, files: Iterator[tuple[str, bytes]]) -> None:
    for name, body in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(body)


def _shared_files(content: SiteContent, compact: bool) -> Iterator[tuple[str, bytes]]:
    """The files that belong to no single page, such as style sheets and feeds."""
    yield from ((path, asset.body) for path, asset in assets().items())
    yield WELL_KNOWN, DatasetPage(content).rdf("ttl")
    # Without it, GitHub Pages leaves out folders whose names start with a dot.
    yield ".nojekyll", b""
    yield "api/areas.json", _json(area_list(content.catalog.areas()))
    yield "area-names.js", AreasPage(content).script()
    yield from ((name, feed(content, language)) for name, language in FEEDS.items())
    yield from host_files(content.iris.base, compact).items()
    if picture := backdrop(content):
        yield BACKDROP, picture


def _json(document: AreaList | AreaCriteria) -> bytes:
    return f"{json_text(document)}\n".encode()


def _result(dataset: OpenedDataset, query: str) -> Result:
    result, _ = run_query(dataset, query)
    if isinstance(result, QueryTriples):
        return read_result(N_TRIPLES, result.serialize(format=RdfFormat.N_TRIPLES) or b"")
    return read_result(RESULTS_JSON, result.serialize(format=QueryResultsFormat.JSON) or b"")
