"""Runs jobs on every core."""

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
        """Each job's result, in order. `work` is a function or method that can be imported."""
        if not self._pool and len(jobs) > 1 and cores() > 1 and not multiprocessing.current_process().daemon:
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
        watched, held = map(self._open.enter_context, multiprocessing.Pipe(duplex=False))
        pool: Executor
        if _can_fork():
            context = multiprocessing.get_context("fork")
            pool = ProcessPoolExecutor(cores(), context, _begin, (self._state, watched, held))
            self._open.callback(pool.shutdown, cancel_futures=True)
        else:
            import loky  # type: ignore[import-untyped, unused-ignore]

            pool = loky.ProcessPoolExecutor(cores(), initializer=_begin, initargs=(self._state, watched))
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


def _begin(state: object, watched: "Connection", inherited: "Connection | None" = None) -> None:
    """The pipe ends when the parent does, however it dies, and takes the worker with it."""
    global _state
    _state = state
    # Jobs make millions of objects and few cycles. Nor should a collection copy the pages that a fork shares.
    gc.freeze()
    gc.set_threshold(50_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if inherited:
        inherited.close()

    def watch() -> None:
        with suppress(EOFError, OSError):
            watched.recv_bytes()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run(work: Callable[[Any, Job], Result], job: Job) -> Result:
    return work(_state, job)


def batches(items: Sequence[Job], weight: Callable[[Job], int], limit: int) -> list[list[Job]]:
    """Runs of items that weigh about `limit` each."""
    found: list[list[Job]] = []
    load = limit
    for item in items:
        if load >= limit:
            found.append([])
            load = 0
        found[-1].append(item)
        load += weight(item)
    return found
