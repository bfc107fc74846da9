"""Builds the tables that ship with Kijun into the user's cache, for commands that are given no dataset.

The folder's name is a digest of the program and the base IRI, so an upgrade builds a new one. Folders
that are over 30 days old are deleted at that moment.
"""

import hashlib
import shutil
import tempfile
import time
from os import PathLike
from pathlib import Path

from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import DUMP, MANIFEST
from kijun.errors import DatasetError
from kijun.rdf.iris import DEFAULT_BASE
from kijun.resources import KEEP_CACHED_SECONDS, cache_folder, program_fingerprint


def bundled_dataset(base: str = DEFAULT_BASE) -> Path:
    """The folder of the bundled dataset, which is built first if it is not there."""
    name = hashlib.sha256(f"{program_fingerprint()} {base}".encode()).hexdigest()[:16]
    target = cache_folder() / f"bundled-{name}"
    if not _is_whole(target):
        try:
            _build(target, base)
        except OSError as error:
            raise DatasetError(
                f"{target.parent}: cannot build the bundled dataset here ({error.strerror or error}). "
                "Set KIJUN_CACHE_DIR to a folder that you can write to"
            ) from None
    return target


def _is_whole(folder: Path) -> bool:
    return (folder / MANIFEST).is_file() and (folder / DUMP).is_file()


def _build(target: Path, base: str) -> None:
    from kijun.building.build import build_dataset

    target.parent.mkdir(parents=True, exist_ok=True)
    for old in target.parent.glob("bundled-*"):
        if old.is_dir() and time.time() - old.stat().st_mtime > KEEP_CACHED_SECONDS:
            shutil.rmtree(old, ignore_errors=True)
    # Several commands may start at once. Each builds its own, and the first to finish wins.
    with tempfile.TemporaryDirectory(prefix="bundled-", dir=target.parent) as scratch:
        built = Path(scratch, "dataset")
        build_dataset([], built, base=base)
        if target.exists() and not _is_whole(target):
            shutil.rmtree(target)
        try:
            built.rename(target)
        except OSError:
            if not _is_whole(target):
                raise


def open_dataset(path: str | PathLike[str] | None = None) -> OpenedDataset:
    """Opens a dataset that a build made. With no path, it opens the bundled tables."""
    return OpenedDataset(bundled_dataset() if path is None else Path(path))
