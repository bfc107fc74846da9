"""The code of the child processes: a loader that opens the store once, and the workers that it forks.

Forked workers share the loader's memory, and one that is killed is replaced in milliseconds. Where there is
no fork, each worker is a process of its own that opens the store for itself.
"""

import importlib
import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from pathlib import Path
from typing import NoReturn, TypeAlias

from pyoxigraph import Store

from kijun.engines.sandbox import confine
from kijun.errors import KijunError, StoreError
from kijun.prose.messages import catalogue
from kijun.query.limits import QueryTooCostly, refusal

# A picklable function of the store.
Job: TypeAlias = Callable[[Store], object]

# A worker ends itself this long after its time is up, in case nobody is left to kill it.
_GRACE_SECONDS = 2.0
_LARGE_BYTES = 128 * 1024


class LargeOutcome:
    """Sent ahead of an outcome that takes long enough to read to hold up the server's event loop."""


@dataclass(frozen=True)
class Setup:
    """`jobs` names the module of the jobs, imported first because a confined worker can open no file.

    `scratch` is a folder for the children to remove if the server dies without doing so.
    """

    open_store: Callable[[], Store]
    jobs: str
    memory: int
    on_disk: bool = False
    scratch: Path | None = None


def run_loader(control: Connection, setup: Setup) -> None:
    """Answers None with a new worker, and a worker's process id by killing it and giving its exit code."""
    store = _start(control, setup)
    with suppress(EOFError, OSError):
        while True:
            if (pid := control.recv()) is not None:
                # Only this process reaps workers, so the id cannot have passed to another process.
                os.kill(pid, signal.SIGKILL)
                control.send(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
                continue
            ours, theirs = multiprocessing.Pipe()
            if (pid := os.fork()) == 0:
                try:
                    control.close()
                    ours.close()
                    _work(theirs, store, setup)
                finally:
                    os._exit(0)
            control.send(pid)
            send_handle(control, ours.fileno(), os.getppid())
            ours.close()
            theirs.close()
    _leave(setup)


def run_lone_worker(connection: Connection, setup: Setup) -> None:
    _work(connection, _start(connection, setup), setup)
    _leave(setup)


def _start(connection: Connection, setup: Setup) -> Store:
    """Opens the store, and tells the server how that went."""
    # Ctrl-C is for the server, which lets its requests finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()
    # A crash is reported by the server, so Rust's and Python's own words about it are only noise.
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    threading.Thread(target=_leave, args=(setup,), daemon=True).start()
    try:
        importlib.import_module(setup.jobs)
        catalogue()
        # Another thread has another malloc arena. Workers that filled the gaps which loading leaves would
        # copy a shared page for nearly every allocation.
        with ThreadPoolExecutor(1) as apart:
            store = apart.submit(setup.open_store).result()
    except Exception as error:
        connection.send(_sendable(error))
        _leave(setup)
    connection.send(None)
    return store


def _leave(setup: Setup) -> NoReturn:
    """Waits for the server to die, however that happens, and then ends this process and its workers."""
    if server := multiprocessing.parent_process():
        server.join()
    if setup.scratch:
        shutil.rmtree(setup.scratch, ignore_errors=True)
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _work(connection: Connection, store: Store, setup: Setup) -> None:
    confine(setup.memory, needs_files=setup.on_disk)
    with suppress(EOFError, OSError):
        while True:
            job, seconds = connection.recv()
            _die_in(seconds + _GRACE_SECONDS)
            outcome = pickle.dumps(_outcome(job, store))
            _die_in(0)
            if len(outcome) > _LARGE_BYTES:
                connection.send(LargeOutcome())
            connection.send_bytes(outcome)
            del outcome


def _outcome(job: Job, store: Store) -> object:
    try:
        return job(store)
    except Exception as error:
        return _sendable(error)


def _sendable(error: Exception) -> KijunError:
    if isinstance(error, MemoryError):
        return refusal(QueryTooCostly, "costly")
    return error if isinstance(error, KijunError) else StoreError(f"the store failed: {error}")


def _die_in(seconds: float) -> None:
    """SIGALRM's default action ends the process, even inside Rust. Zero calls that off."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)
