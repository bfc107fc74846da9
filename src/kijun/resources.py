"""Where the bundled ontology, shapes, queries and data are: inside a wheel, or at the top of a checkout."""

import hashlib
import os
from functools import cache
from pathlib import Path

# The only place where the version is written. pyproject.toml reads it from here.
VERSION = "0.2.0"

# The packages that only read a dataset.
_READ_ONLY = frozenset({"check", "cli", "diff", "engines", "explain", "replay", "site", "web"})

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent.parent

ONTOLOGY = _ROOT / "ontology"
SHAPES = _ROOT / "shapes"
QUERIES = _ROOT / "sparql"
TABLES = _ROOT / "data" / "tables"
REFERENCE = _ROOT / "data" / "reference"

# What is this old in the cache folder is deleted when something new of its sort is put there.
KEEP_CACHED_SECONDS = 30 * 24 * 3600


def cache_folder() -> Path:
    """The user's folder for what Kijun can make again, such as the bundled dataset."""
    if chosen := os.environ.get("KIJUN_CACHE_DIR"):
        return Path(chosen)
    home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return (Path(home) if home else Path.home() / ".cache") / "kijun"


@cache
def program_fingerprint() -> str:
    """A digest of the code, ontology, shapes and bundled data that a build uses."""
    parts = [part for part in PACKAGE.iterdir() if part.name not in _READ_ONLY]
    code = [file for part in parts for file in (part, *part.rglob("*")) if file.suffix in (".py", ".toml")]
    folders = (ONTOLOGY, SHAPES, TABLES, REFERENCE)
    checksum = hashlib.sha256()
    for file in sorted([*code, *(file for folder in folders for file in folder.glob("[!.]*.*"))]):
        checksum.update(file.name.encode() + b"\0" + file.read_bytes())
    return checksum.hexdigest()
