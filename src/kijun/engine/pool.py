"""A fixed number of workers, with a bounded queue in front of them."""

import asyncio
import queue
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, cast

from pyoxigraph import Store

from kijun.engine.errors import QueryTooCostly, TimedOut, Unavailable
from kijun.engine.limits import Limits
from kijun.engine.processes import Processes, Worker
from kijun.engine.worker import TOO_COSTLY
from kijun.errors import KijunError

T = TypeVar("T")

_BUSY = "the server is busy: try again shortly"
# How a process ends when Rust runs out of memory or stack. Windows reports neither as a signal.
_CRASHES = (-signal.SIGABRT, -signal.SIGSEGV, -getattr(signal, "SIGBUS", signal.SIGSEGV))


def timed_out(seconds: float) -> TimedOut:
    return TimedOut(f"the query was stopped at the time limit of {seconds:g} seconds")


class Pool:
    """Runs jobs in worker processes, killing and replacing a worker whose time is up. Thread-safe."""

    def __init__(self, processes: Processes, size: int, patience: float) -> None:
        self._processes = processes
        self._patience = patience
        # Last in, first out: a quiet server keeps using one warm worker. None is a worker not yet started.
        self._idle: queue.LifoQueue[Worker | None] = queue.LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def run(self, job: Callable[[Store], T], seconds: float) -> T:
        try:
            worker = self._idle.get(timeout=self._patience)
        except queue.Empty:
            raise Unavailable(_BUSY) from None
        kept = None
        try:
            worker = self._hand_over(worker, job, seconds)
            outcome = self._outcome(worker, seconds)
            if isinstance(outcome, QueryTooCostly):
                # A fresh worker gives the memory back.
                worker.kill()
            else:
                kept = worker
        finally:
            self._idle.put(kept)
        if isinstance(outcome, KijunError):
            raise outcome
        return cast(T, outcome)

    def _hand_over(self, worker: Worker | None, job: Callable[[Store], T], seconds: float) -> Worker:
        if worker:
            try:
                worker.connection.send((job, seconds))
                return worker
            except OSError:
                # It died while idle, which is no fault of this job.
                worker.kill()
        worker = self._processes.new_worker()
        try:
            worker.connection.send((job, seconds))
        except OSError:
            worker.kill()
            raise Unavailable("no worker could be started") from None
        return worker

    def _outcome(self, worker: Worker, seconds: float) -> object:
        try:
            if worker.connection.poll(seconds):
                return worker.connection.recv()
        except (EOFError, OSError):
            code = worker.kill()
            if code is not None and (code in _CRASHES or code >= 0):
                raise QueryTooCostly(TOO_COSTLY) from None
            raise Unavailable("the query's worker was stopped from outside: try again") from None
        worker.kill()
        raise timed_out(seconds)


class Gate:
    """Lets a few blocking calls run at once, lets a few more wait a while, and turns the rest away."""

    def __init__(self, limits: Limits) -> None:
        self._places = threading.BoundedSemaphore(limits.workers + limits.max_queue)
        self._threads = ThreadPoolExecutor(limits.workers, "kijun-query")
        self._patience = limits.queue_timeout

    async def run(self, call: Callable[[], T]) -> T:
        if not self._places.acquire(blocking=False):
            raise Unavailable(_BUSY)
        future = self._threads.submit(call)
        future.add_done_callback(lambda _: self._places.release())
        # Cancelling does nothing to a call that has begun.
        timer = asyncio.get_running_loop().call_later(self._patience, future.cancel)
        try:
            return await asyncio.wrap_future(future)
        except asyncio.CancelledError:
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            raise Unavailable(_BUSY) from None
        finally:
            timer.cancel()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
