"""The engine that answers queries from a dataset folder.

It has one pool of workers for the main store, which is usually in memory, and one for the store on disk.
Public queries and the site's own queries share both. Each kind has its own limit on how many run at once,
so runaway queries cannot hold up the pages.

The store on disk answers while a large dataset is loading, and afterwards for the named graphs (see
`PinnedBuild`). Neither store would do alone. On a synthetic eighth of the country, holding every graph in
memory took 278 MiB in place of 203, which would put a national server over 2 GB. Reading everything from
disk took about five times the processor time for the example queries.
"""

import re
import threading
from functools import partial

from kijun.engines.local.memory import REST_SECONDS, Allowance
from kijun.engines.local.private_copy import PinnedBuild
from kijun.engines.pool import Gate, Pool
from kijun.engines.processes import CAN_FORK, Processes
from kijun.engines.worker import Setup
from kijun.prose.messages import bilingual
from kijun.query import evaluation
from kijun.query.limits import MEBIBYTE, PAGE_SECONDS, PAGE_WORKERS, QueryLimits, Unavailable
from kijun.query.request import RESULTS_JSON, Query, Row

# With no long string in a query, a line that starts with # can only be a comment.
_COMMENT_LINE = re.compile(r"^[ \t]*#[^\r\n]*", re.MULTILINE)


def _may_name_graph(text: str) -> bool:
    """Whether the query may read a named graph. A wrong yes only makes the query slower."""
    has_long_string = '"""' in text or "'''" in text
    code = text if has_long_string else _COMMENT_LINE.sub("", text)
    # A Unicode escape could spell a letter of either keyword.
    return any(word in code.upper() for word in ("GRAPH", "FROM", "\\U"))


class LocalEngine:
    """Answers queries from one build. It owns `build`, and removes its files on `close`."""

    def __init__(self, build: PinnedBuild, limits: QueryLimits, *, fork: bool = CAN_FORK) -> None:
        self.build = build
        # False while the store on disk stands in for the main store. `load` ends that.
        self.is_loaded = not build.early
        self._limits = limits
        memory = limits.worker_memory * MEBIBYTE
        main = Setup(build.open_store, evaluation.__name__, memory, build.on_disk, build.folder)
        disk = Setup(build.open_disk_store, evaluation.__name__, memory, True, build.folder)
        self._main_processes = Processes(main, fork=fork)
        self._disk_processes = Processes(disk, fork=fork)
        # Each pool has room for all that the two limits below let in, so neither kind waits for the other.
        size = limits.workers + PAGE_WORKERS
        self._main_pool = Pool(self._main_processes, size, PAGE_SECONDS)
        self._disk_pool = Pool(self._disk_processes, size, PAGE_SECONDS)
        self._public_gate = Gate(limits)
        self._page_places = threading.Semaphore(PAGE_WORKERS)
        self._closing = threading.Event()
        threading.Thread(target=self._keep_freeing_memory, name="kijun-memory", daemon=True).start()

    def warm(self) -> None:
        """Opens the store and starts the first worker. Raises DatasetError if the dataset is damaged."""
        query = Query("ASK { ?s ?p ?o }", RESULTS_JSON, self.build.manifest.base)
        job = partial(evaluation.answer, query=query, limits=QueryLimits())
        self._pool_for(query.text).run(job, PAGE_SECONDS)

    def load(self) -> None:
        """Blocks until the main store is in memory. Queries that are already running finish on disk."""
        # Asking for a worker is what makes the loader open the store.
        self._main_processes.new_worker().kill()
        self.is_loaded = True

    def select(self, query: str) -> list[Row]:
        seconds = max(PAGE_SECONDS, self._limits.timeout)
        if not self._page_places.acquire(timeout=PAGE_SECONDS):
            raise Unavailable(bilingual("query.busy"))
        try:
            result = self._pool_for(query).run(partial(evaluation.select, text=query), seconds)
        finally:
            self._page_places.release()
        return evaluation.rows(result)

    async def answer(self, query: Query) -> bytes:
        job = partial(evaluation.answer, query=query, limits=self._limits)
        async with self._public_gate:
            pool = self._pool_for(query.text, query.default_graphs + query.named_graphs)
            return await pool.run_async(job, self._limits.timeout)

    def close(self) -> None:
        self._closing.set()
        self._disk_processes.close()
        self._main_processes.close()
        self.build.remove()

    def _pool_for(self, text: str, graphs: tuple[str, ...] = ()) -> Pool:
        """Chooses the store for a query. `graphs` are those that the request's parameters name."""
        if not self.is_loaded:
            return self._disk_pool
        if self.build.split and (graphs or _may_name_graph(text)):
            return self._disk_pool
        return self._main_pool

    def _keep_freeing_memory(self) -> None:
        """Ends the workers that have grown too large or are not needed, until the engine is closed."""
        allowance = Allowance(self._limits.spare_memory * MEBIBYTE)
        while not self._closing.wait(REST_SECONDS / 2):
            allowance.enforce(self._main_processes.forked.copy())
            self._main_pool.end_retired_workers()
            if self.is_loaded and not self.build.split:
                # Every graph is in the main store, so the store on disk has no further use.
                for worker in self._disk_processes.forked.copy():
                    worker.retired = True
                self._disk_pool.end_retired_workers()
                self._disk_processes.unload()
