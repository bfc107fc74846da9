"""Starts and kills worker processes. This runs in the server, and `worker` has the code of the children.

Where the system can fork, one child (the loader) opens the store and forks each worker on request.
Elsewhere, as on Windows, each worker is a new interpreter that opens the store for itself.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from multiprocessing.reduction import recv_handle

from kijun.engines.worker import Setup, run_loader, run_lone_worker
from kijun.query.limits import Unavailable

CAN_FORK = hasattr(os, "fork")


@dataclass(eq=False)
class Worker:
    """The server's handle on one worker process.

    `kill` ends the process, and returns its exit code if that is known. `idle_since` is a reading of
    `time.monotonic`, or infinity during a job. A `retired` worker finishes its job and gets no other.
    """

    connection: Connection
    kill: Callable[[], int | None]
    pid: int | None
    idle_since: float = math.inf
    retired: bool = False


class Processes:
    """Starts the workers for one store. It is thread-safe.

    `forked` holds the living workers that the loader has forked. `close` ends every process, even one that
    is still loading.
    """

    def __init__(self, setup: Setup, *, fork: bool = CAN_FORK) -> None:
        self.forked: set[Worker] = set()
        self._setup = setup
        self._fork = fork
        self._loader: Worker | None = None
        self._loader_lock = threading.Lock()
        self._children: set[BaseProcess] = set()
        self._children_lock = threading.Lock()
        self._closed = False

    def new_worker(self) -> Worker:
        """Starts a worker. The first call also opens the store, which can take many seconds."""
        if not self._fork:
            return self._spawn(run_lone_worker)
        with self._loader_lock:
            if self._loader:
                try:
                    return self._fork_worker(self._loader)
                except (EOFError, OSError):
                    # Something killed the loader, perhaps for its memory. Load again.
                    self._loader.kill()
                    self._loader = None
            self._loader = self._spawn(run_loader)
            try:
                return self._fork_worker(self._loader)
            except (EOFError, OSError):
                raise Unavailable("no worker could be started") from None

    def unload(self) -> None:
        """Ends the loader if it has no worker left. `new_worker` would start another."""
        with self._loader_lock:
            if self._loader and not self.forked:
                self._loader.kill()
                self._loader = None

    def close(self) -> None:
        with self._children_lock:
            self._closed = True
            children = list(self._children)
        for child in children:
            self._end(child)

    def _fork_worker(self, loader: Worker) -> Worker:
        """Asks the loader for a new worker. `worker.run_loader` is the other side of this exchange."""
        control = loader.connection
        control.send(None)
        pid = control.recv()
        connection = Connection(recv_handle(control))

        def kill() -> int | None:
            connection.close()
            with self._loader_lock, suppress(EOFError, OSError):
                self.forked.discard(worker)
                control.send(pid)
                return int(control.recv())
            return None

        worker = Worker(connection, kill, pid)
        self.forked.add(worker)
        return worker

    def _spawn(self, target: Callable[[Connection, Setup], None]) -> Worker:
        """Runs `target` in a new interpreter, and waits until it has opened the store.

        The server itself is never forked, because the child would inherit its sockets and the locks that
        its threads hold.
        """
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        child = context.Process(target=target, args=(theirs, self._setup), daemon=True)
        with self._children_lock, theirs:
            if self._closed:
                raise Unavailable("the server is shutting down")
            child.start()
            self._children.add(child)

        def kill() -> int | None:
            ours.close()
            return self._end(child)

        try:
            failure = ours.recv()
        except (EOFError, OSError):
            failure = Unavailable("the process that loads the dataset died; is there enough memory?")
        if failure:
            kill()
            raise failure
        return Worker(ours, kill, child.pid)

    def _end(self, child: BaseProcess) -> int | None:
        with self._children_lock:
            if child in self._children:
                self._children.remove(child)
                if sys.platform != "win32" and child.pid:
                    # The child leads a process group, which holds the workers that it forked.
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(child.pid, signal.SIGKILL)
                child.kill()
        child.join()
        return child.exitcode
