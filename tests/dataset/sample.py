"""Writes the sample dataset of the current format into `formats/`: `python -m tests.dataset.sample`.

Run it when the format changes, and once more just before that format is released. Never after.
"""

import shutil
import tempfile
from pathlib import Path

import kijun
from kijun.dataset.manifest import FORMAT, STORE
from tests.readers.synthetic_annex import curve, write_annex
from tests.tables import TABLES

if __name__ == "__main__":
    target = Path(__file__).parent / "formats" / str(FORMAT)
    with tempfile.TemporaryDirectory() as scratch:
        annex = write_annex(Path(scratch), "2-2", [("3421500", "51322348", *curve(200, 120))])
        built = kijun.build([TABLES["etajima"], annex], Path(scratch, "dataset"))
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(built.path, target, ignore=shutil.ignore_patterns(STORE))
