"""Writes the site as files that any static host can serve."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat

from kijun.dataset.dataset import Dataset
from kijun.errors import DatasetError, KijunError
from kijun.folders import replacing
from kijun.progress import Progress, silent
from kijun.query.request import N_TRIPLES, RESULTS_JSON
from kijun.site.content import DUMP_TYPES, Content
from kijun.site.links import LANGUAGES, Links, page_file
from kijun.site.maps import backdrop
from kijun.site.pages.base import FORMATS, Resource
from kijun.site.pages.dataset import DatasetPage
from kijun.site.pages.query import QueryPage, Result, read_result
from kijun.site.paths import BACKDROP, WELL_KNOWN, all_paths, find_page
from kijun.site.rendering import assets, render

# Lists the files that an export wrote, so that the next one deletes nothing else.
FILE_LIST = ".kijun-export"


def export_site(dataset: Dataset, folder: Path, progress: Progress = silent) -> int:
    """Makes or replaces `folder`, whole or not at all, and gives the number of pages in each language."""
    _check_replaceable(folder)
    content = Content(dataset.catalog, dataset.path, has_endpoint=False)
    if missing := [name for name in DUMP_TYPES if name not in content.dumps()]:
        raise DatasetError(f"{dataset.path}: {missing[0]} is missing. Build the dataset again.")
    paths = list(all_paths(content))
    with replacing(folder) as staging:
        _write(staging, _shared_files(content))
        (staging / "dumps").mkdir()
        for name, file in content.dumps().items():
            shutil.copyfile(file, staging / "dumps" / name)
        for done, path in enumerate(paths, 1):
            _write(staging, _page_files(dataset, content, path))
            progress("Writing pages", done, len(paths))
        (staging / FILE_LIST).write_text(
            "".join(f"{name}\n" for name in _files_in(staging)), encoding="utf-8"
        )
        # Minutes may have passed.
        _check_replaceable(folder)
    return len(paths)


def _files_in(folder: Path) -> list[str]:
    found = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return sorted(path.relative_to(folder).as_posix() for path in found)


def _check_replaceable(folder: Path) -> None:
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


def _shared_files(content: Content) -> Iterator[tuple[str, bytes]]:
    yield from ((path, asset.body) for path, asset in assets().items())
    yield WELL_KNOWN, DatasetPage(content).rdf("ttl")
    # Without it, GitHub Pages leaves out folders whose names start with a dot.
    yield ".nojekyll", b""
    if outlines := content.outlines():
        yield BACKDROP, backdrop(list(outlines.values())).encode()


def _page_files(dataset: Dataset, content: Content, path: str) -> Iterator[tuple[str, bytes]]:
    page = find_page(content, path)
    if page is None:
        raise DatasetError(f"{dataset.path}: {path} cannot be read. Build the dataset again.")
    if isinstance(page, QueryPage) and page.text:
        page.result = _result(dataset, page.text)
    links = Links(path, content.iris.base, LANGUAGES[0], static=True)
    for language in LANGUAGES:
        yield page_file(path, language), render(page, replace(links, language=language))
    if isinstance(page, Resource) and page.data_path == path:
        yield from ((f"{path}.{suffix}", page.rdf(suffix)) for suffix in FORMATS)
        # An IRI has no suffix, and the one thing that every host serves there is a folder's index.
        yield f"{path}/index.html", render(page, replace(links, here=f"{path}/index"), "forward.html")


def _result(dataset: Dataset, query: str) -> Result:
    result = dataset.store.query(query)
    if isinstance(result, QueryTriples):
        return read_result(N_TRIPLES, result.serialize(format=RdfFormat.N_TRIPLES) or b"")
    return read_result(RESULTS_JSON, result.serialize(format=QueryResultsFormat.JSON) or b"")
