"""Answers queries from a dataset folder."""

from functools import partial

from kijun.engines.local.private_copy import PinnedBuild
from kijun.engines.pool import Gate, Pool
from kijun.engines.processes import CAN_FORK, Processes
from kijun.engines.worker import Setup
from kijun.query import evaluation
from kijun.query.limits import MEBIBYTE, PAGE_SECONDS, PAGE_WORKERS, Limits
from kijun.query.request import RESULTS_JSON, Query, Row


class LocalEngine:
    """Owns `build`, and removes it on `close`."""

    def __init__(self, build: PinnedBuild, limits: Limits, *, fork: bool = CAN_FORK) -> None:
        self._build = build
        self._limits = limits
        memory = limits.worker_memory * MEBIBYTE
        setup = Setup(build.open_store, evaluation.__name__, memory, build.on_disk, build.folder)
        self._processes = Processes(setup, fork=fork)
        self._public = Pool(self._processes, limits.workers, limits.queue_timeout)
        self._pages = Pool(self._processes, PAGE_WORKERS, PAGE_SECONDS)
        self._gate = Gate(limits)

    def warm(self) -> None:
        """Loads the store and starts the first workers. Raises DatasetError if the dataset is damaged."""
        self.select("SELECT * {}")
        query = Query("ASK { ?s ?p ?o }", RESULTS_JSON, self._build.manifest.base)
        self._public.run(partial(evaluation.answer, query=query, limits=Limits()), PAGE_SECONDS)

    def select(self, query: str) -> list[Row]:
        seconds = max(PAGE_SECONDS, self._limits.timeout)
        return evaluation.rows(self._pages.run(partial(evaluation.select, text=query), seconds))

    async def answer(self, query: Query) -> bytes:
        job = partial(evaluation.answer, query=query, limits=self._limits)
        async with self._gate:
            return await self._public.run_async(job, self._limits.timeout)

    def close(self) -> None:
        self._processes.close()
        self._build.remove()
