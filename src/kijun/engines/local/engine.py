"""Answers queries from a dataset folder."""

import threading
from functools import partial

from kijun.engines.local.memory import REST_SECONDS, Allowance
from kijun.engines.local.private_copy import PinnedBuild
from kijun.engines.pool import Gate, Pool
from kijun.engines.processes import CAN_FORK, Processes
from kijun.engines.worker import Setup
from kijun.errors import StoreError
from kijun.query import evaluation
from kijun.query.limits import MEBIBYTE, PAGE_SECONDS, PAGE_WORKERS, Limits
from kijun.query.request import RESULTS_JSON, Query, Row


class LocalEngine:
    """Owns `build`, and removes it on `close`.

    A build that is `early` is answered from its store on disk, until `load` has put it in memory.
    """

    def __init__(self, build: PinnedBuild, limits: Limits, *, fork: bool = CAN_FORK) -> None:
        self.build = build
        self._limits = limits
        memory, jobs = limits.worker_memory * MEBIBYTE, evaluation.__name__
        self._lasting = Processes(
            Setup(build.open_store, jobs, memory, build.on_disk, build.folder), fork=fork
        )
        self._early = Processes(Setup(build.open_disk_store, jobs, memory, True, build.folder), fork=fork)
        first = self._early if build.early else self._lasting
        self._public = Pool(first, limits.workers, limits.queue_timeout)
        self._pages = Pool(first, PAGE_WORKERS, PAGE_SECONDS)
        self._gate = Gate(limits)
        self._closing = threading.Event()
        threading.Thread(target=self._tidy, name="kijun-tidy", daemon=True).start()

    @property
    def is_loaded(self) -> bool:
        return self._public.processes is self._lasting

    def warm(self) -> None:
        """Opens the store and starts the first workers. Raises DatasetError if the dataset is damaged."""
        query = Query("ASK { ?s ?p ?o }", RESULTS_JSON, self.build.manifest.base)
        try:
            self.select("SELECT * {}")
            self._public.run(partial(evaluation.answer, query=query, limits=Limits()), PAGE_SECONDS)
        except StoreError:
            if self.is_loaded:
                raise
            # The store on disk is only an index, and the dump is whole.
            self.load()

    def load(self) -> None:
        """Blocks until the store is in memory. Queries that are running finish on disk."""
        self._lasting.new_worker().kill()
        self._public.processes = self._pages.processes = self._lasting

    def select(self, query: str) -> list[Row]:
        seconds = max(PAGE_SECONDS, self._limits.timeout)
        return evaluation.rows(self._pages.run(partial(evaluation.select, text=query), seconds))

    async def answer(self, query: Query) -> bytes:
        job = partial(evaluation.answer, query=query, limits=self._limits)
        async with self._gate:
            return await self._public.run_async(job, self._limits.timeout)

    def close(self) -> None:
        self._closing.set()
        self._early.close()
        self._lasting.close()
        self.build.remove()

    def _tidy(self) -> None:
        allowance = Allowance(self._limits.spare_memory * MEBIBYTE)
        while not self._closing.wait(REST_SECONDS / 2):
            allowance.enforce(self._lasting.forked.copy())
            self._public.sweep()
            self._pages.sweep()
            if self.is_loaded:
                self._early.unload()
