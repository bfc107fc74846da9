"""Replacing a folder so that a reader, or a crash, finds either all of the old one or all of the new."""

import ctypes
import errno
import hashlib
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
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
    _recover(target)
    staging = target.with_name(f".{target.name}.partial-{uuid.uuid4().hex[:8]}")
    staging.mkdir()
    try:
        with _held(staging):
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


@contextmanager
def _held(folder: Path) -> Iterator[None]:
    """Marks a folder as in use until the block, or the process, ends. Raises BlockingIOError if it is."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield


def _aside(target: Path) -> Path:
    return target.with_name(f".{target.name}.previous")


def _recover(target: Path) -> None:
    """Clears up after a run that was killed."""
    if _aside(target).is_dir() and not target.exists():
        _aside(target).rename(target)
    shutil.rmtree(_aside(target), ignore_errors=True)
    for leftover in target.parent.iterdir():
        if leftover.name.startswith(f".{target.name}.partial-"):
            try:
                with _held(leftover):
                    shutil.rmtree(leftover, ignore_errors=True)
            except FileNotFoundError:
                continue
            except BlockingIOError:
                raise KijunError(f"{target}: another process is writing it now") from None


def _swap(staging: Path, target: Path) -> None:
    """Afterwards `staging` holds the old folder, if there was one."""
    if not target.exists():
        staging.rename(target)
    elif not _exchange(staging, target):
        target.rename(_aside(target))
        staging.rename(target)
        _aside(target).rename(staging)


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
