"""Replacing a folder so that a reader, or a crash, finds either all of the old one or all of the new."""

import ctypes
import errno
import hashlib
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from kijun.errors import KijunError

_AT_FDCWD = -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Gives an empty folder beside `target`, which takes its place if the block ends without an error."""
    target = target.resolve()
    if Path.cwd().is_relative_to(target):
        raise KijunError(f"{target}: cannot replace the folder that the command is running in")
    target.parent.mkdir(parents=True, exist_ok=True)
    staging = _beside(target, f"partial-{uuid.uuid4().hex[:8]}")
    with _locked(target):
        _recover(target)
        staging.mkdir()
        try:
            yield staging
            _swap(staging, target)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def link_or_copy(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)


def _beside(target: Path, purpose: str) -> Path:
    return target.with_name(f".{target.name}.{purpose}")


@contextmanager
def _locked(target: Path) -> Iterator[None]:
    """Keeps other writers out until the block, or the process, ends.

    SQLite's is the one file lock in the standard library that works alike on every system.
    """
    import sqlite3

    path = _beside(target, "lock")
    path.touch()
    busy = KijunError(f"{target}: another process is writing it now")
    with ExitStack() as stack:
        try:
            created = path.stat()
            lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0)))
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            # The last holder removes the file, and a lock on a removed file keeps nobody out.
            if not os.path.samestat(created, path.stat()):
                raise busy
        except FileNotFoundError:
            raise busy from None
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise busy from None
            raise KijunError(f"{path}: cannot be locked ({error})") from None
        try:
            yield
        finally:
            if sys.platform == "win32":  # It removes no file that is open.
                lock.close()
            with suppress(OSError):
                path.unlink()


def _recover(target: Path) -> None:
    """Clears up after a run that was killed."""
    aside = _beside(target, "previous")
    if aside.is_dir() and not target.exists():
        aside.rename(target)
    for leftover in target.parent.iterdir():
        if leftover == aside or leftover.name.startswith(_beside(target, "partial").name):
            shutil.rmtree(leftover, ignore_errors=True)


def _swap(staging: Path, target: Path) -> None:
    """Afterwards `staging` holds the old folder, if there was one."""
    if not target.exists():
        staging.rename(target)
    elif not _exchange(staging, target):
        aside = target.rename(_beside(target, "previous"))
        staging.rename(target)
        aside.rename(staging)


def _exchange(first: Path, second: Path) -> bool:
    """Swaps two folders in one step, and says whether this system and file system can."""
    if sys.platform == "win32":
        return False
    libc = ctypes.CDLL(None, use_errno=True)
    if hasattr(libc, "renameat2"):
        failed = libc.renameat2(_AT_FDCWD, bytes(first), _AT_FDCWD, bytes(second), _EXCHANGE)
    elif hasattr(libc, "renamex_np"):
        failed = libc.renamex_np(bytes(first), bytes(second), _EXCHANGE)
    else:
        return False
    code = ctypes.get_errno()
    if failed and code not in (errno.EINVAL, errno.ENOSYS, errno.ENOTSUP):
        raise OSError(code, os.strerror(code), str(second))
    return not failed
