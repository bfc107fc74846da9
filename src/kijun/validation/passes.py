"""Remembers what pySHACL has passed, in the user's cache folder, so that equal data is validated once.

The memory is a file of digests, one on each line. Its name is a digest of all else that decides a verdict:
the shapes, the ontology, Kijun's code, and the versions of pySHACL and rdflib. A change to any of those
starts a new file. Only passes are kept, so a lost or damaged file costs time and never hides a fault.
"""

import hashlib
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import pyshacl
import rdflib

from kijun.resources import KEEP_CACHED_SECONDS, cache_folder, program_fingerprint


def remembered_passes() -> set[bytes]:
    """The digests of all that has passed under today's rules."""
    try:
        lines = _file().read_text(encoding="ascii").split()
        return {bytes.fromhex(line) for line in lines}
    except OSError:
        return set()
    except ValueError:
        # The file is damaged. Removing it lets the next pass start a sound one.
        with suppress(OSError):
            _file().unlink()
        return set()


def remember_passes(digests: Iterable[bytes]) -> None:
    """Adds digests to the memory. If the folder cannot be written, the next build validates them again."""
    with suppress(OSError):
        path = _file()
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            _remove_old_files(path.parent)
        # Several processes may append at once. Each does so in one write, so their lines do not mix.
        with path.open("ab", buffering=0) as stream:
            stream.write("".join(f"{digest.hex()}\n" for digest in digests).encode())


def _file() -> Path:
    rules = f"{program_fingerprint()} pySHACL {pyshacl.__version__} rdflib {rdflib.__version__}"
    return cache_folder() / f"passes-{hashlib.sha256(rules.encode()).hexdigest()[:32]}.txt"


def _remove_old_files(folder: Path) -> None:
    for path in folder.glob("passes-*.txt"):
        if time.time() - path.stat().st_mtime > KEEP_CACHED_SECONDS:
            path.unlink(missing_ok=True)
