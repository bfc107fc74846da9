"""Runs a build's jobs on every core."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from kijun.errors import KijunError

Job = TypeVar("Job")
Result = TypeVar("Result")

MAX_WORKERS = 8
_PR_SET_PDEATHSIG = 1

_work: Callable[[Any], Any]


def run_all(work: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
    """Each job's result, in order.

    Workers are forked, so `work` may be a closure, and a caller's script needs no `__main__` guard. Where a
    fork is unsafe (outside Linux, or beside other threads) the jobs run in this process.
    """
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    workers = min(len(os.sched_getaffinity(0)), len(jobs), MAX_WORKERS) if can_fork else 1
    if workers < 2 or multiprocessing.current_process().daemon:
        yield from map(work, jobs)
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start, (work, os.getpid()))
    try:
        yield from pool.map(_run, jobs)
    except BrokenProcessPool:
        raise KijunError("a worker died, perhaps for lack of memory; nothing was written") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start(work: Callable[[Any], Any], parent: int) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _run(job: object) -> Any:
    return _work(job)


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
