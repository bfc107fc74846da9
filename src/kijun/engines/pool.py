"""A fixed number of workers."""

import asyncio
import math
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TypeVar, cast

from pyoxigraph import Store

from kijun.engines.processes import Processes, Worker
from kijun.engines.worker import LargeOutcome
from kijun.errors import KijunError
from kijun.query.limits import QueryLimits, QueryTooCostly, TimedOut, Unavailable, refusal

T = TypeVar("T")

# How a process ends when Rust runs out of memory or stack. Windows reports neither as a signal.
_CRASHES = (-signal.SIGABRT, -signal.SIGSEGV, -getattr(signal, "SIGBUS", signal.SIGSEGV))


class Pool:
    """Runs jobs in worker processes, killing and replacing a worker whose time is up. Thread-safe.

    `processes` may be set anew: the workers of the old one are then replaced, as spent ones are.
    """

    def __init__(self, processes: Processes, size: int, patience: float) -> None:
        self.processes = processes
        self._patience = patience
        # Last in, first out: a quiet server keeps using one warm worker. None is a worker not yet started.
        self._idle: queue.LifoQueue[Worker | None] = queue.LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def run(self, job: Callable[[Store], T], seconds: float) -> T:
        worker = self._start(job, seconds)
        return cast(T, self._finish(worker, seconds, _has_reply(worker.connection, seconds)))

    async def run_async(self, job: Callable[[Store], T], seconds: float) -> T:
        """As `run`. The usual query needs no thread, which would cost more than the query does."""
        loop = asyncio.get_running_loop()
        if not (worker := self._start_at_once(job, seconds)):
            starting = loop.run_in_executor(None, self._start, job, seconds)
            try:
                worker = await asyncio.shield(starting)
            except asyncio.CancelledError:
                starting.add_done_callback(
                    lambda done: None if done.exception() else self._drop_soon(done.result())
                )
                raise
        try:
            replied = await _await_reply(worker.connection, seconds)
        except asyncio.CancelledError:
            self._drop_soon(worker)
            raise
        if replied:
            with suppress(EOFError, OSError):
                outcome = worker.connection.recv()
                if isinstance(outcome, QueryTooCostly):
                    return cast(T, await _surely(self._settle, worker, outcome))
                if not isinstance(outcome, LargeOutcome):
                    return cast(T, self._settle(worker, outcome))
        return cast(T, await _surely(self._finish, worker, seconds, replied))

    def sweep(self) -> None:
        """Ends the idle workers that would be replaced before their next job."""
        idle = []
        with suppress(queue.Empty):
            while True:
                idle.append(self._idle.get_nowait())
        unfit = [worker for worker in idle if worker and not self._is_fit(worker)]
        # Empty places go to the bottom, so that a warm worker is used first.
        for worker in sorted((None if each in unfit else each for each in reversed(idle)), key=bool):
            self._idle.put(worker)
        for worker in unfit:
            worker.kill()

    def _is_fit(self, worker: Worker) -> bool:
        return worker.origin is self.processes and not worker.spent

    def _start_at_once(self, job: Callable[[Store], object], seconds: float) -> Worker | None:
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            return None
        if worker and self._is_fit(worker) and _hand_over(worker, job, seconds):
            return worker
        self._idle.put(worker)
        return None

    def _start(self, job: Callable[[Store], object], seconds: float) -> Worker:
        try:
            worker = self._idle.get(timeout=self._patience)
        except queue.Empty:
            raise refusal(Unavailable, "busy") from None
        try:
            if worker and self._is_fit(worker) and _hand_over(worker, job, seconds):
                return worker
            if worker:
                # It is unfit, or died while idle, which is no fault of this job.
                worker.kill()
            worker = self.processes.new_worker()
            if _hand_over(worker, job, seconds):
                return worker
            worker.kill()
            raise Unavailable("no worker could be started")
        except BaseException:
            self._idle.put(None)
            raise

    def _finish(self, worker: Worker, seconds: float, replied: bool) -> object:
        if not replied:
            self._drop(worker)
            raise refusal(TimedOut, "late", seconds=seconds)
        try:
            outcome = worker.connection.recv()
            if isinstance(outcome, LargeOutcome):
                outcome = worker.connection.recv()
        except (EOFError, OSError):
            raise _cause_of_death(self._drop(worker), seconds) from None
        return self._settle(worker, outcome)

    def _settle(self, worker: Worker, outcome: object) -> object:
        if isinstance(outcome, QueryTooCostly):
            # A fresh worker gives the memory back.
            self._drop(worker)
        else:
            worker.idle_since = time.monotonic()
            self._idle.put(worker)
        if isinstance(outcome, KijunError):
            raise outcome
        return outcome

    def _drop_soon(self, worker: Worker) -> None:
        threading.Thread(target=self._drop, args=(worker,), daemon=True).start()

    def _drop(self, worker: Worker) -> int | None:
        try:
            return worker.kill()
        finally:
            self._idle.put(None)


async def _surely(function: Callable[..., object], *arguments: object) -> object:
    """Runs in a thread even if the request is cancelled meanwhile, so that no worker is lost."""
    running = asyncio.get_running_loop().run_in_executor(None, function, *arguments)
    running.add_done_callback(asyncio.Future.exception)
    return await asyncio.shield(running)


def _cause_of_death(code: int | None, seconds: float) -> KijunError:
    if code is not None and (code in _CRASHES or code >= 0):
        return refusal(QueryTooCostly, "costly")
    if sys.platform != "win32" and code == -signal.SIGALRM:
        return refusal(TimedOut, "late", seconds=seconds)
    return Unavailable("the query's worker was stopped from outside: try again")


def _hand_over(worker: Worker, job: Callable[[Store], object], seconds: float) -> bool:
    worker.idle_since = math.inf
    try:
        worker.connection.send((job, seconds))
    except OSError:
        return False
    return True


def _has_reply(connection: Connection, seconds: float) -> bool:
    """The end of a dead worker's connection counts as a reply."""
    try:
        return connection.poll(seconds)
    except OSError:
        return True


async def _await_reply(connection: Connection, seconds: float) -> bool:
    if sys.platform == "win32":
        return await asyncio.to_thread(_has_reply, connection, seconds)
    loop = asyncio.get_running_loop()
    replied: asyncio.Future[bool] = loop.create_future()

    def settle(value: bool) -> None:
        if not replied.done():
            replied.set_result(value)

    descriptor = connection.fileno()
    timer = loop.call_later(seconds, settle, False)
    loop.add_reader(descriptor, settle, True)
    try:
        return await replied
    finally:
        timer.cancel()
        loop.remove_reader(descriptor)
        # uvloop leaves what it has watched non-blocking.
        os.set_blocking(descriptor, True)


class Gate:
    """`async with gate:` lets a few in at once, lets a few more wait a while, and turns the rest away."""

    def __init__(self, limits: QueryLimits) -> None:
        self._limits = limits
        self._places = asyncio.Semaphore(limits.workers)
        self._waiting = 0

    async def __aenter__(self) -> None:
        if not self._places.locked():
            await self._places.acquire()
            return
        if self._waiting >= self._limits.max_queue:
            raise refusal(Unavailable, "busy")
        self._waiting += 1
        try:
            async with asyncio.timeout(self._limits.queue_timeout):
                await self._places.acquire()
        except TimeoutError:
            raise refusal(Unavailable, "busy") from None
        finally:
            self._waiting -= 1

    async def __aexit__(self, *_: object) -> None:
        self._places.release()
