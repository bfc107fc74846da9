"""Tells one state of Kijun from another, which a version number does not do in a checkout."""

import hashlib
from functools import cache

from kijun import resources

# The packages that only read a dataset.
_READ_ONLY = frozenset({"check", "cli", "diff", "engines", "explain", "prose", "replay", "site", "web"})


@cache
def program_fingerprint() -> str:
    """A digest of the code, ontology, shapes and bundled data that a build uses."""
    parts = [part for part in resources.PACKAGE.iterdir() if part.name not in _READ_ONLY]
    code = [file for part in parts for file in (part, *part.rglob("*")) if file.suffix in (".py", ".lark")]
    folders = (resources.ONTOLOGY, resources.SHAPES, resources.TABLES, resources.REFERENCE)
    checksum = hashlib.sha256()
    for file in sorted([*code, *(file for folder in folders for file in folder.glob("[!.]*.*"))]):
        checksum.update(file.name.encode() + b"\0" + file.read_bytes())
    return checksum.hexdigest()
