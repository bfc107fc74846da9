"""Answers queries from an external store that `kijun push` has loaded."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from pyoxigraph import Literal, Store

from kijun.engines.pool import Gate, Pool
from kijun.engines.processes import Processes
from kijun.engines.remote import replies
from kijun.engines.remote.record import PushRecord, main_graph, push_pattern
from kijun.engines.remote.rewriting import Graphs, Rewritten, prepared, rewritten
from kijun.engines.remote.store import RDF_TYPES, RemoteStore
from kijun.engines.worker import Setup
from kijun.errors import StoreError
from kijun.query.limits import MEBIBYTE, PAGE_SECONDS, QueryLimits, Unavailable
from kijun.query.request import GRAPH_TYPES, RESULTS_JSON, Query, Row

LOADING = "the store is being loaded, or its last push did not finish"

_GRAPHS_PER_COUNT_QUERY = 50
# When a client leaves, its query gives up its place at the gate. Its thread must still wait for the store
# to finish, so there are more threads than places.
_THREADS_PER_WORKER = 4


class RemoteEngine:
    """Answers queries from one pushed build.

    The store evaluates each query. Parsing a client's query and converting the store's result can also
    crash or take too long, so both run in confined workers, which hold an empty store.
    """

    def __init__(self, store: RemoteStore, record: PushRecord, limits: QueryLimits) -> None:
        self.record = record
        self._store = store
        self._limits = limits
        self._page_seconds = max(PAGE_SECONDS, limits.timeout)
        main = str(main_graph(record.base))
        self._graphs = Graphs(main, {f"<{name}>": None for name in record.graphs if f"<{name}>" != main})
        self.served_graphs = frozenset(name[1:-1] for name in self._graphs.named)
        self._processes = Processes(Setup(_empty_store, __name__, limits.worker_memory * MEBIBYTE))
        self._pool = Pool(self._processes, limits.workers, limits.queue_timeout)
        self._gate = Gate(limits)
        self._threads = ThreadPoolExecutor(_THREADS_PER_WORKER * limits.workers, "kijun-query")

    def warm(self) -> None:
        """Raises StoreError unless every graph has as many triples as were pushed."""
        sizes = {name: contents.triples for name, contents in self.record.graphs.items() if contents}
        names = list(sizes)
        for start in range(0, len(names), _GRAPHS_PER_COUNT_QUERY):
            batch = names[start : start + _GRAPHS_PER_COUNT_QUERY]
            counts = " UNION ".join(
                f"{{ SELECT ({index} AS ?i) (COUNT(*) AS ?n) WHERE {{ GRAPH <{name}> {{ ?s ?p ?o }} }} }}"
                for index, name in enumerate(batch)
            )
            rows = self._store.rows(f"SELECT ?i ?n WHERE {{ {counts} }}", 5 * self._page_seconds)
            self._require_whole_answer(len(rows), len(batch))
            found = {replies.whole_number(row, "i"): replies.whole_number(row, "n") for row in rows}
            for index, name in enumerate(batch):
                if found.get(index, 0) != sizes[name]:
                    raise StoreError(
                        f"the store holds {found.get(index, 0):,} triples in <{name}>, but {sizes[name]:,} "
                        "were pushed: run `kijun push` again"
                    )
        self._prepare(Query("ASK {}", RESULTS_JSON, self.record.base), self._page_seconds)

    def select(self, query: str) -> list[Row]:
        text, limit = rewritten(Query(query, RESULTS_JSON, self.record.base), self._graphs)
        rows = self._store.rows(text, self._page_seconds)
        self._require_whole_answer(len(rows), limit)
        return rows

    async def answer(self, query: Query) -> bytes:
        async with self._gate:
            return await asyncio.wrap_future(self._threads.submit(self._answer, query))

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._processes.close()

    def _prepare(self, query: Query, seconds: float) -> Rewritten:
        return self._pool.run(
            partial(prepared, query=query, graphs=self._graphs, limits=self._limits), seconds
        )

    def _answer(self, query: Query) -> bytes:
        limits = self._limits
        text, limit = self._prepare(query, limits.timeout)
        is_graph = query.media_type in GRAPH_TYPES
        reply = self._store.query(
            text, RDF_TYPES if is_graph else RESULTS_JSON, limits.timeout, limits.max_result_size
        )
        job = partial(replies.converted, body=reply.body, query=query, limits=limits)
        body, count = self._pool.run(job, limits.timeout)
        self._require_whole_answer(count, None if is_graph else limit, limits.timeout)
        return body

    def _require_whole_answer(self, count: int, limit: int | None, seconds: float | None = None) -> None:
        """Raises unless the answer just received, of `count` rows, was whole and came from this build.

        Stores cap their results without saying so. To find a cap, this sends a cheap query that makes one
        row more than the answer had, from VALUES alone. If fewer come back, the answer had reached the
        cap. The query also matches this push's record, so it gives no rows at all once another push has
        begun. An answer that is as long as its own LIMIT (`limit`) cannot have been cut, and needs only
        that second check.
        """
        wanted = 1 if count == limit else count + 1
        # Each VALUES clause multiplies the rows by ten, so one for each digit of `count` makes enough.
        digits = " ".join(f"VALUES ?d{place} {{ 0 1 2 3 4 5 6 7 8 9 }}" for place in range(len(str(count))))
        unchanged = push_pattern(self.record.base, str(Literal(self.record.push)))
        probe = f"SELECT ?d0 WHERE {{ {unchanged} {digits} }} LIMIT {wanted}"
        given = len(self._store.rows(probe, seconds or self._page_seconds))
        if not given:
            raise Unavailable(LOADING)
        if given < wanted:
            raise StoreError(
                f"the store caps its results at {given:,} rows, and this one reached the cap, so none of it "
                "is given: page through it with ORDER BY, LIMIT and OFFSET, or raise the store's cap"
            )


def _empty_store() -> Store:
    return Store()
