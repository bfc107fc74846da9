"""Replaces a folder so that a reader, or a crash, finds either all of the old one or all of the new.

A build and a static export write into a hidden folder beside their target, and swap the two at the end:

    with replacing(Path("dataset")) as folder:
        (folder / "report.txt").write_text("...")

The lock that keeps two writers apart, and two small helpers for files, are here too.
"""

import ctypes
import errno
import hashlib
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kijun.errors import KijunError

# Arguments of the system calls that swap two folders. This one means "relative to the working directory".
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
    with locked(_beside(target, "lock"), busy=f"{target}: another process is writing it now"):
        _recover(target)
        staging.mkdir()
        try:
            yield staging
            _swap(staging, target)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def replacing_file(target: Path) -> Iterator[Path]:
    """Gives a path beside `target` to write to, which takes its place if the block ends without an error."""
    if target.exists() and not target.is_file():
        raise KijunError(f"{target}: cannot be replaced, because it is not an ordinary file")
    if not target.parent.is_dir():
        raise KijunError(f"{target}: cannot be written, because there is no folder {target.parent}")
    real = target.resolve()
    staging = _beside(real, f"partial-{uuid.uuid4().hex[:8]}")
    try:
        staging.touch()
    except OSError as error:
        raise KijunError(f"{target}: cannot be written ({error.strerror})") from None
    try:
        if real.exists():
            # A file that was private stays private.
            shutil.copymode(real, staging)
        yield staging
        staging.replace(real)
    finally:
        staging.unlink(missing_ok=True)


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def link_or_copy(source: Path, target: Path) -> None:
    """Makes a hard link, which takes no time or space, or a copy where the file system has no links."""
    try:
        target.hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)


def _beside(target: Path, purpose: str) -> Path:
    """A hidden name next to the target, such as .dataset.lock for dataset."""
    return target.with_name(f".{target.name}.{purpose}")


@contextmanager
def locked(lock_file: Path, *, busy: str) -> Iterator[None]:
    """Holds a lock until the block ends or the process dies.

    If another process holds the lock, this does not wait. It raises KijunError with the message `busy`.
    """
    # Commands that only read a dataset import this module too, and need not pay for loading the library.
    import filelock

    lock = filelock.FileLock(lock_file, blocking=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise KijunError(busy) from None
    try:
        yield
    finally:
        # The file is removed while it is still locked. A process that had already opened it notices that
        # it is gone, so two processes never hold locks on two different files of this name.
        with suppress(OSError):
            lock_file.unlink()
        lock.release()


def _recover(target: Path) -> None:
    """Clears up after a run that was killed, and puts the old folder back if it had been moved away."""
    previous = _beside(target, "previous")
    if previous.is_dir() and not target.exists():
        previous.rename(target)
    for leftover in target.parent.iterdir():
        if leftover == previous or leftover.name.startswith(_beside(target, "partial").name):
            shutil.rmtree(leftover, ignore_errors=True)


def _swap(staging: Path, target: Path) -> None:
    """Puts `staging` in the place of `target`. The old folder, if there was one, ends up as `staging`."""
    if not target.exists():
        staging.rename(target)
    elif not _exchange(staging, target):
        previous = target.rename(_beside(target, "previous"))
        staging.rename(target)
        previous.rename(staging)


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
