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
from kijun.prose.messages import bilingual, catalogue
from kijun.query.limits import QueryTooCostly

# A job is a function of the store. It is sent to the worker, so it must be picklable.
Job: TypeAlias = Callable[[Store], object]

# A worker ends itself this long after its time is up, in case nobody is left to kill it.
_GRACE_SECONDS = 2.0
_LARGE_BYTES = 128 * 1024


class LargeOutcome:
    """Tells the server that a large result follows,
    so that it reads it in a thread and not in its event loop.
    """


@dataclass(frozen=True)
class Setup:
    """What a child process needs in order to become a loader or a worker.

    `jobs` names the module that defines the jobs. It is imported in advance, because a confined worker
    cannot open files. `memory` is how many bytes a worker may allocate. `scratch` is a temporary folder
    that the children remove if the server dies without removing it.
    """

    open_store: Callable[[], Store]
    jobs: str
    memory: int
    on_disk: bool = False
    scratch: Path | None = None


def run_loader(control: Connection, setup: Setup) -> None:
    """Opens the store, and then serves two kinds of request from the server.

    For None, it forks a worker and sends back its process id and its connection. For a process id, it
    kills that worker and sends back the exit code.
    """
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
    _exit_with_server(setup)


def run_lone_worker(connection: Connection, setup: Setup) -> None:
    """Opens the store and runs jobs in the same process, for systems that cannot fork."""
    _work(connection, _start(connection, setup), setup)
    _exit_with_server(setup)


def _start(connection: Connection, setup: Setup) -> Store:
    """Opens the store, and tells the server how that went."""
    # Ctrl-C is for the server, which lets its requests finish.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setsid()
    # The server reports a worker's crash itself, so what Rust and Python would print is discarded.
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    threading.Thread(target=_exit_with_server, args=(setup,), daemon=True).start()
    try:
        importlib.import_module(setup.jobs)
        catalogue()
        # Loading in another thread keeps the store in a malloc arena of its own. Otherwise a worker's
        # allocations would fill the gaps between the store's, and each would make it copy a shared page.
        with ThreadPoolExecutor(1) as other_thread:
            store = other_thread.submit(setup.open_store).result()
    except Exception as error:
        connection.send(_as_kijun_error(error))
        _exit_with_server(setup)
    connection.send(None)
    return store


def _exit_with_server(setup: Setup) -> NoReturn:
    """Waits for the server to die, however that happens, and then ends this process and its workers."""
    if server := multiprocessing.parent_process():
        server.join()
    if setup.scratch:
        shutil.rmtree(setup.scratch, ignore_errors=True)
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _work(connection: Connection, store: Store, setup: Setup) -> None:
    """Confines this process, and then runs the jobs that arrive until the connection closes."""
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
        return _as_kijun_error(error)


def _as_kijun_error(error: Exception) -> KijunError:
    """Converts any error to one that can be pickled and shown to the client."""
    if isinstance(error, MemoryError):
        return QueryTooCostly(bilingual("query.costly"))
    return error if isinstance(error, KijunError) else StoreError(f"the store failed: {error}")


def _die_in(seconds: float) -> None:
    """Sets an alarm that ends this process, even while Rust code is running. Zero cancels the alarm."""
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_REAL, seconds)
