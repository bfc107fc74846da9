"""Answers queries from a dataset folder."""

import re
import threading
from functools import partial

from kijun.engines.local.memory import REST_SECONDS, Allowance
from kijun.engines.local.private_copy import PinnedBuild
from kijun.engines.pool import Gate, Pool
from kijun.engines.processes import CAN_FORK, Processes
from kijun.engines.worker import Setup
from kijun.query import evaluation
from kijun.query.limits import MEBIBYTE, PAGE_SECONDS, PAGE_WORKERS, QueryLimits
from kijun.query.request import RESULTS_JSON, Query, Row

# With no long string in a query, a line that starts with # can only be a comment.
_COMMENT_LINE = re.compile(r"^[ \t]*#[^\r\n]*", re.MULTILINE)


def _may_name_graph(text: str) -> bool:
    """Errs towards yes, which costs only speed. A backslash may start an escaped letter."""
    code = text if '"""' in text or "'''" in text else _COMMENT_LINE.sub("", text)
    return any(map(code.upper().__contains__, ("GRAPH", "FROM", "\\U")))


class LocalEngine:
    """Owns `build`, and removes it on `close`.

    A build that is `early` is answered from its store on disk, until `load` has put it in memory. In one
    that is `split`, a query that may reach a named graph always is.
    """

    def __init__(self, build: PinnedBuild, limits: QueryLimits, *, fork: bool = CAN_FORK) -> None:
        self.build = build
        self._limits = limits
        memory, jobs = limits.worker_memory * MEBIBYTE, evaluation.__name__
        self._lasting = Processes(
            Setup(build.open_store, jobs, memory, build.on_disk, build.folder), fork=fork
        )
        self._disk = Processes(Setup(build.open_disk_store, jobs, memory, True, build.folder), fork=fork)
        first = self._disk if build.early else self._lasting
        self._public = Pool(first, limits.workers, limits.queue_timeout)
        self._pages = Pool(first, PAGE_WORKERS, PAGE_SECONDS)
        self._named = {
            self._public: Pool(self._disk, limits.workers, limits.queue_timeout),
            self._pages: Pool(self._disk, PAGE_WORKERS, PAGE_SECONDS),
        }
        self._gate = Gate(limits)
        self._closing = threading.Event()
        threading.Thread(target=self._tidy, name="kijun-tidy", daemon=True).start()

    @property
    def is_loaded(self) -> bool:
        return self._public.processes is self._lasting

    def warm(self) -> None:
        """Opens the store and starts the first workers. Raises DatasetError if the dataset is damaged."""
        query = Query("ASK { ?s ?p ?o }", RESULTS_JSON, self.build.manifest.base)
        self.select("SELECT * {}")
        self._public.run(partial(evaluation.answer, query=query, limits=QueryLimits()), PAGE_SECONDS)

    def load(self) -> None:
        """Blocks until the store is in memory. Queries that are running finish on disk."""
        self._lasting.new_worker().kill()
        self._public.processes = self._pages.processes = self._lasting

    def select(self, query: str) -> list[Row]:
        seconds = max(PAGE_SECONDS, self._limits.timeout)
        pool = self._pool(self._pages, query)
        return evaluation.rows(pool.run(partial(evaluation.select, text=query), seconds))

    async def answer(self, query: Query) -> bytes:
        job = partial(evaluation.answer, query=query, limits=self._limits)
        pool = self._pool(self._public, query.text, query.default_graphs + query.named_graphs)
        async with self._gate:
            return await pool.run_async(job, self._limits.timeout)

    def _pool(self, usual: Pool, text: str, graphs: tuple[str, ...] = ()) -> Pool:
        """`usual`, or its twin on disk for a query that needs graphs which are only there."""
        return self._named[usual] if self.build.split and (graphs or _may_name_graph(text)) else usual

    def close(self) -> None:
        self._closing.set()
        self._disk.close()
        self._lasting.close()
        self.build.remove()

    def _tidy(self) -> None:
        allowance = Allowance(self._limits.spare_memory * MEBIBYTE)
        while not self._closing.wait(REST_SECONDS / 2):
            allowance.enforce(self._lasting.forked.copy())
            self._public.sweep()
            self._pages.sweep()
            if self.is_loaded and not self.build.split:
                self._disk.unload()
