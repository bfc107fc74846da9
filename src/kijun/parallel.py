"""Spreads the work of a build or an export over the processor's cores.

Use `Workers` when several rounds of jobs need the same large state, and `run_all` for a single round.
Where processes cannot be started, or would not help, the jobs run in the calling process.
"""

import gc
import multiprocessing
import operator
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from kijun.errors import KijunError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

State = TypeVar("State")
Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_WORKERS = 8

_state: Any


class Workers(Generic[State]):
    """Processes that each hold a copy of `state`. They start when there is more than one job to do.

    They are forked where that is safe: on Linux, with no other thread. Elsewhere loky starts them afresh, and
    pickles `state`. Either way, a caller's script needs no `__main__` guard.
    """

    def __init__(self, state: State) -> None:
        self._state = state
        self._pool: Executor | None = None
        self._open = ExitStack()

    def map(self, work: Callable[[State, Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
        """Yields `work(state, job)` for each job, in order.

        A worker must be able to import `work` by name.
        """
        # A daemon process is not allowed to have children.
        can_spread = cores() > 1 and not multiprocessing.current_process().daemon
        if not self._pool and len(jobs) > 1 and can_spread:
            # Some sandboxes have no semaphores, and so no pools.
            with suppress(ImportError, NotImplementedError, OSError):
                self._pool = self._start()
        if not self._pool:
            yield from (work(self._state, job) for job in jobs)
            return
        try:
            yield from self._pool.map(partial(_run, work), jobs)
        except BrokenExecutor:
            raise KijunError("a worker died, perhaps for lack of memory; nothing was written") from None

    def _start(self) -> Executor:
        reading_end, writing_end = map(self._open.enter_context, multiprocessing.Pipe(duplex=False))
        pool: Executor
        if _can_fork():
            context = multiprocessing.get_context("fork")
            pool = ProcessPoolExecutor(
                cores(), context, _set_up_worker, (self._state, reading_end, writing_end)
            )
            self._open.callback(pool.shutdown, cancel_futures=True)
        else:
            import loky  # type: ignore[import-untyped, unused-ignore]

            pool = loky.ProcessPoolExecutor(
                cores(), initializer=_set_up_worker, initargs=(self._state, reading_end)
            )
            self._open.callback(loky.ProcessPoolExecutor.shutdown, pool, kill_workers=True)
        return pool

    def close(self) -> None:
        self._open.close()


def run_all(work: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
    """Each job's result, in order. `work` may be a closure, of values that can be pickled."""
    with closing(Workers(work)) as workers:
        yield from workers.map(operator.call, jobs)


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MAX_WORKERS)


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


def _set_up_worker(state: object, reading_end: "Connection", inherited: "Connection | None" = None) -> None:
    """Runs first in each worker. It keeps the state, and makes the worker exit when its parent dies.

    Nothing is ever sent through the pipe. The parent holds its writing end, so reading from it ends when
    the parent does, however that happens. A forked worker must close the writing end that it `inherited`.
    """
    global _state
    _state = state
    # Jobs make millions of objects and few cycles, so garbage is collected rarely. Freezing keeps the
    # collector from writing to, and so copying, the pages that are shared with the parent.
    gc.freeze()
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if inherited:
        inherited.close()

    def watch() -> None:
        with suppress(EOFError, OSError):
            reading_end.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run(work: Callable[[Any, Job], Result], job: Job) -> Result:
    return work(_state, job)


def batches(items: Sequence[Job], weight: Callable[[Job], int], limit: int) -> list[list[Job]]:
    """Splits the items, in order, into lists. Each list ends as soon as its weight reaches `limit`."""
    found: list[list[Job]] = []
    load = limit
    for item in items:
        if load >= limit:
            found.append([])
            load = 0
        found[-1].append(item)
        load += weight(item)
    return found
