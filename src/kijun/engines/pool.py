"""Shares a fixed number of worker processes among the threads and requests of the server.

A `Pool` runs a job, which is any picklable function of the store, and enforces its time limit. A `Gate`
stands in front of a pool, and decides how many public queries may run and how many may wait.
"""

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
from kijun.prose.messages import bilingual
from kijun.query.limits import QueryLimits, QueryTooCostly, TimedOut, Unavailable

T = TypeVar("T")

# How a process ends when Rust runs out of memory or stack. Windows reports neither as a signal.
_CRASHES = (-signal.SIGABRT, -signal.SIGSEGV, -getattr(signal, "SIGBUS", signal.SIGSEGV))


class Pool:
    """Runs jobs in worker processes, and kills and replaces a worker whose time is up. It is thread-safe.

    The pool has `size` places, and a place gets its worker when it is first needed. A job waits up to
    `wait_seconds` for a free place, and is then refused as busy.
    """

    def __init__(self, processes: Processes, size: int, wait_seconds: float) -> None:
        self._processes = processes
        self._wait_seconds = wait_seconds
        # The last worker in is the first out, so a quiet server keeps using the one whose caches are warm.
        # None stands for a place whose worker has not been started.
        self._idle: queue.LifoQueue[Worker | None] = queue.LifoQueue()
        for _ in range(size):
            self._idle.put(None)

    def run(self, job: Callable[[Store], T], seconds: float) -> T:
        """Returns the job's result. Raises the job's error, or TimedOut after `seconds`."""
        worker = self._start(job, seconds)
        return cast(T, self._finish(worker, seconds, _has_reply(worker.connection, seconds)))

    async def run_async(self, job: Callable[[Store], T], seconds: float) -> T:
        """Does what `run` does without blocking the event loop, and kills the worker if it is cancelled.

        Switching to a thread takes longer than a small query does. So a thread is used only for the steps
        that can block: starting a worker, killing one, and reading a large result.
        """
        worker = self._start_at_once(job, seconds) or await self._start_in_thread(job, seconds)
        try:
            replied = await _await_reply(worker.connection, seconds)
        except asyncio.CancelledError:
            self._drop_soon(worker)
            raise
        if replied:
            # If the worker has died, `_finish` below finds out why.
            with suppress(EOFError, OSError):
                outcome = worker.connection.recv()
                if isinstance(outcome, QueryTooCostly):
                    return cast(T, await _in_thread_despite_cancel(self._release_and_unwrap, worker, outcome))
                if not isinstance(outcome, LargeOutcome):
                    return cast(T, self._release_and_unwrap(worker, outcome))
        return cast(T, await _in_thread_despite_cancel(self._finish, worker, seconds, replied))

    def end_retired_workers(self) -> None:
        """Kills the idle workers that are marked as retired, which frees their memory without delay."""
        places = []
        with suppress(queue.Empty):
            while True:
                places.append(self._idle.get_nowait())
        workers = [worker for worker in reversed(places) if worker]
        retired = [worker for worker in workers if worker.retired]
        kept = [worker for worker in workers if worker not in retired]
        # Empty places go back first, so that the running workers are on top and are used first.
        for _ in range(len(places) - len(kept)):
            self._idle.put(None)
        for worker in kept:
            self._idle.put(worker)
        for worker in retired:
            worker.kill()

    async def _start_in_thread(self, job: Callable[[Store], object], seconds: float) -> Worker:
        def drop_unwanted_worker(started: asyncio.Future[Worker]) -> None:
            if not started.exception():
                self._drop_soon(started.result())

        starting = asyncio.get_running_loop().run_in_executor(None, self._start, job, seconds)
        try:
            return await asyncio.shield(starting)
        except asyncio.CancelledError:
            # A thread cannot be cancelled, so it will still hand the job to a worker.
            starting.add_done_callback(drop_unwanted_worker)
            raise

    def _start_at_once(self, job: Callable[[Store], object], seconds: float) -> Worker | None:
        """Gives the job to an idle worker. Returns None if that would mean waiting or starting one."""
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            return None
        if worker and not worker.retired and _hand_over(worker, job, seconds):
            return worker
        self._idle.put(worker)
        return None

    def _start(self, job: Callable[[Store], object], seconds: float) -> Worker:
        """Waits for a place, starts a worker there if need be, and gives it the job."""
        try:
            worker = self._idle.get(timeout=self._wait_seconds)
        except queue.Empty:
            raise Unavailable(bilingual("query.busy")) from None
        try:
            if worker and not worker.retired and _hand_over(worker, job, seconds):
                return worker
            if worker:
                # It has retired, or it died while idle. Neither is this job's fault, so start another.
                worker.kill()
            worker = self._processes.new_worker()
            if _hand_over(worker, job, seconds):
                return worker
            worker.kill()
            raise Unavailable("no worker could be started")
        except BaseException:
            self._idle.put(None)
            raise

    def _finish(self, worker: Worker, seconds: float, replied: bool) -> object:
        """Reads the job's result, or raises an error that says why the worker gave none."""
        if not replied:
            self._drop(worker)
            raise TimedOut(bilingual("query.late", seconds=seconds))
        try:
            outcome = worker.connection.recv()
            if isinstance(outcome, LargeOutcome):
                outcome = worker.connection.recv()
        except (EOFError, OSError):
            raise _cause_of_death(self._drop(worker), seconds) from None
        return self._release_and_unwrap(worker, outcome)

    def _release_and_unwrap(self, worker: Worker, outcome: object) -> object:
        """Frees the worker's place. Returns the outcome, or raises it if it is an error."""
        if isinstance(outcome, QueryTooCostly):
            # The query may have filled the worker's memory, and only ending the worker gives that back.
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
        """Kills the worker, frees its place, and returns its exit code if that is known."""
        try:
            return worker.kill()
        finally:
            self._idle.put(None)


async def _in_thread_despite_cancel(function: Callable[..., object], *arguments: object) -> object:
    """Runs in a thread even if the request is cancelled meanwhile, so that no worker is lost."""
    running = asyncio.get_running_loop().run_in_executor(None, function, *arguments)
    running.add_done_callback(asyncio.Future.exception)
    return await asyncio.shield(running)


def _cause_of_death(code: int | None, seconds: float) -> KijunError:
    """Chooses the error for a worker that died during a job. A negative exit code is a signal's number."""
    if code is not None and (code in _CRASHES or code >= 0):
        return QueryTooCostly(bilingual("query.costly"))
    if sys.platform != "win32" and code == -signal.SIGALRM:
        return TimedOut(bilingual("query.late", seconds=seconds))
    return Unavailable("the query's worker was stopped from outside: try again")


def _hand_over(worker: Worker, job: Callable[[Store], object], seconds: float) -> bool:
    """Sends the job to the worker. Returns False if the worker has died."""
    worker.idle_since = math.inf
    try:
        worker.connection.send((job, seconds))
    except OSError:
        return False
    return True


def _has_reply(connection: Connection, seconds: float) -> bool:
    """Waits up to `seconds` for something to read. A dead worker's closed connection counts as a reply."""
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
        # uvloop leaves a descriptor non-blocking after watching it, and `recv` needs it to block.
        os.set_blocking(descriptor, True)


class Gate:
    """Limits the public queries that run at once. Use it as `async with gate:`.

    Up to `--workers` queries enter at once, and up to `--max-queue` more wait for `--queue-timeout`. Any
    other is refused as busy.
    """

    def __init__(self, limits: QueryLimits) -> None:
        self._limits = limits
        self._places = asyncio.Semaphore(limits.workers)
        self._waiting = 0

    async def __aenter__(self) -> None:
        if not self._places.locked():
            await self._places.acquire()
            return
        if self._waiting >= self._limits.max_queue:
            raise Unavailable(bilingual("query.busy"))
        self._waiting += 1
        try:
            async with asyncio.timeout(self._limits.queue_timeout):
                await self._places.acquire()
        except TimeoutError:
            raise Unavailable(bilingual("query.busy")) from None
        finally:
            self._waiting -= 1

    async def __aexit__(self, *_: object) -> None:
        self._places.release()
