"""One build of the dataset, as a request sees it from start to finish."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, NamedTuple

from fastapi import Depends, Request
from starlette.requests import ClientDisconnect
from starlette.types import Receive

from kijun.dataset.catalog import Catalog
from kijun.errors import Bilingual
from kijun.prose.messages import bilingual
from kijun.query.guard import query_form
from kijun.query.limits import QueryLimits, Unavailable
from kijun.query.named_graphs import graphs_named_in
from kijun.query.request import GRAPH_TYPES, RESULT_TYPES, Engine, Query
from kijun.query.user_terms import NO_USER_TERMS, UserTerms
from kijun.text import terminal_text
from kijun.web.negotiation import choose_type

# The key, in a request's ASGI scope, of the function that gives its snapshot.
SNAPSHOT = "kijun.snapshot"
# The ASGI `receive` function of the current request, through which we learn that its client has left.
CLIENT: ContextVar[Receive] = ContextVar("client")

LOST = "something removed the server's temporary copy of the dataset"

_MOST_GRAPH_WARNINGS = 3
_log = logging.getLogger("kijun")


class QueryAnswer(NamedTuple):
    media_type: str
    body: bytes


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One build, with its catalog and its engine.

    `build` is the checksum of the dump. `files` is the folder with the dumps and void.ttl, and is None for
    an external store. The catalog's methods block, so call them from a plain `def` route. Snapshots
    compare by identity, so one can be the key of a WeakKeyDictionary that caches something for its build.

    `served_graphs` is set for an external store, which may hold other graphs that this server hides.
    """

    base: str
    build: str
    catalog: Catalog
    files: Path | None
    engine: Engine
    limits: QueryLimits
    format: int
    is_whole: Callable[[], bool] = lambda: True
    user_terms: UserTerms = NO_USER_TERMS
    served_graphs: Collection[str] | None = None

    def require_files(self) -> None:
        if not self.is_whole():
            raise Unavailable(LOST)

    def warn_of_hidden_graphs(self, query: str, parameters: Sequence[str] = ()) -> list[Bilingual]:
        """Logs and returns a warning for each graph that is named but not served.

        The store's owner can see such a graph in the store itself, and would take an empty answer for a
        true one. `parameters` are the graphs that the request names outside the query.
        """
        if self.served_graphs is None:
            return []
        named = dict.fromkeys([*parameters, *graphs_named_in(query, self.base, self.user_terms.prefixes)])
        hidden = [iri for iri in named if iri not in self.served_graphs][:_MOST_GRAPH_WARNINGS]
        warnings = [bilingual("query.graph", graph=f"<{terminal_text(iri[:200])}>") for iri in hidden]
        for warning in warnings:
            _log.warning("warning: %s", warning)
        return warnings

    async def run(
        self,
        query: str,
        accept: str = "",
        *,
        default_graphs: Sequence[str] = (),
        named_graphs: Sequence[str] = (),
        for_spreadsheet: bool = False,
    ) -> QueryAnswer:
        """Runs a stranger's query within the limits. Raises QueryError or StoreError.

        `accept` is a media type or an Accept list. To take any form of query, name a result type and a
        graph type: "application/sparql-results+json, application/n-triples".
        """
        offers = GRAPH_TYPES if query_form(query, self.limits) == "graph" else RESULT_TYPES
        media_type = choose_type(accept, offers)
        graphs = tuple(default_graphs), tuple(named_graphs)
        job = Query(query, media_type, self.base, *graphs, for_spreadsheet, self.user_terms.prefixes)
        return QueryAnswer(media_type, await _unless_abandoned(self.engine.answer(job)))


async def _unless_abandoned(work: Awaitable[bytes]) -> bytes:
    """Cancels the work, and so frees its worker, as soon as the client has gone."""

    async def watch(receive: Receive) -> None:
        while (await receive())["type"] != "http.disconnect":
            pass
        # The timeout below has no deadline until now. Making it expire is what cancels the work.
        wanted.reschedule(0)

    try:
        async with asyncio.timeout(None) as wanted:
            watcher = asyncio.create_task(watch(CLIENT.get()))
            try:
                return await work
            finally:
                watcher.cancel()
    except TimeoutError:
        raise ClientDisconnect from None


async def current_snapshot(request: Request) -> Snapshot:
    """The request's build. It stays open until the last byte of the response has been sent."""
    snapshot: Snapshot = request.scope[SNAPSHOT]()
    return snapshot


# A route's parameter: `def page(snapshot: CurrentSnapshot)`.
CurrentSnapshot = Annotated[Snapshot, Depends(current_snapshot)]
