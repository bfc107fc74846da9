"""An external store's two services: the SPARQL 1.1 Protocol and the Graph Store Protocol."""

import re
from dataclasses import dataclass
from urllib.parse import urlencode

import httpx
from pyoxigraph import NamedNode, Triple

from kijun.engines.remote import replies
from kijun.engines.remote.connection import CANCELLED, PASSWORD, USER, Connection, StoreReply
from kijun.errors import KijunError, StoreError
from kijun.query.limits import TimedOut
from kijun.query.request import N_TRIPLES, RESULTS_JSON, TURTLE, Row

RDF_TYPES = f"{N_TRIPLES}, {TURTLE};q=0.9"

# The stores that we recognise by their Server header. For each, the last segment of the path of its query
# service, and that of its graph store.
_SERVICES = {"virtuoso": ("sparql", "sparql-graph-crud-auth"), "oxigraph": ("query", "store")}
_HOST = re.compile(rb"(?:[\w-]{1,63}(?:\.|$))+|[0-9a-f]*:[0-9a-f:.]+")
_TIMED_OUT = re.compile(rb"timed? ?out|cancell?ed", re.IGNORECASE)
_KNOWN_LAST_SEGMENTS = ("", "sparql", "query", "store", "sparql-graph-crud", "sparql-graph-crud-auth")


def checked_url(text: str) -> httpx.URL:
    """Parses a store's address, and refuses one that is not HTTP or that holds credentials."""
    try:
        url = httpx.URL(text)
        usable = url.scheme in ("http", "https") and _HOST.fullmatch(url.raw_host) and (url.port or 0) < 65536
    except (httpx.InvalidURL, UnicodeError):
        usable = False
    if "@" in text.partition("?")[0]:
        raise KijunError(f"a store's address may not hold credentials: set {USER} and {PASSWORD}")
    if not usable:
        raise KijunError(
            f"{text!r} is not a store's address: it needs http:// or https://, and a valid host and port"
        )
    return url


@dataclass(frozen=True)
class RemoteStore:
    """A thread-safe client of one store. `query_url` is None if only its graph store is known."""

    connection: Connection
    graphs_url: httpx.URL
    query_url: httpx.URL | None
    is_virtuoso: bool

    @classmethod
    def at(cls, connection: Connection, url: httpx.URL, seconds: float) -> "RemoteStore":
        """Finds both services from the address of either.

        For an unknown store, the address is used as given.
        """
        # Without `graph`, a graph store might answer with everything that it holds.
        probe = url.copy_merge_params({"query": "ASK {}", "graph": "urn:kijun:none"})
        reply = connection.send("GET", probe, seconds, headers={"Accept": RESULTS_JSON}, most_mebibytes=16)
        answers_queries = reply.status == 200 and b'"boolean"' in reply.body
        server = reply.headers.get("server", "").lower()
        name = next((name for name in _SERVICES if name in server), None)
        folder, _, last = url.path.rstrip("/").rpartition("/")
        if name and last in _KNOWN_LAST_SEGMENTS:
            query_url, graphs_url = (url.copy_with(path=f"{folder}/{part}") for part in _SERVICES[name])
            return cls(connection, graphs_url, query_url, name == "virtuoso")
        if reply.status in (401, 403) or reply.status > 500 or 300 <= reply.status < 400:
            reply.checked()
        return cls(connection, url, url if answers_queries else None, name == "virtuoso")

    def query(self, text: str, accept: str, seconds: float, most_mebibytes: int | None = None) -> StoreReply:
        """Sends a query. Raises TimedOut if the store says that it stopped early.

        A store may also cap the result without saying so, which the caller must check.
        """
        if self.query_url is None:
            raise StoreError("no SPARQL query service answers at this address")
        form = {"query": text}
        if self.is_virtuoso:
            # Virtuoso needs a time limit, because it goes on working after its client has left. Its DESCRIBE
            # would also give the triples that point to a resource, which Oxigraph's does not.
            form = {
                "query": f'DEFINE sql:describe-mode "SPO" {text}',
                "timeout": str(max(1000, round(seconds * 1000))),
            }
        reply = self.connection.send(
            "POST",
            self.query_url,
            seconds,
            headers={"Accept": accept, "Content-Type": "application/x-www-form-urlencoded"},
            body=urlencode(form).encode(),
            most_mebibytes=most_mebibytes,
        )
        # Virtuoso's "anytime" queries give what they have found so far, as a success.
        if reply.status == 206 or reply.headers.get("x-sql-state") == "S1TAT":
            raise TimedOut("the store stopped the query at its time limit, with only part of the result")
        reports_timeout = reply.status >= 500 and _TIMED_OUT.search(reply.body[:500])
        if reports_timeout or reply.status in (408, 504) or reply.body.endswith(CANCELLED):
            raise TimedOut("the store stopped the query at its time limit")
        return reply.checked()

    def rows(self, text: str, seconds: float) -> list[Row]:
        return replies.rows(self.query(text, RESULTS_JSON, seconds).body)

    def read(self, graph: NamedNode, seconds: float) -> list[Triple]:
        """A graph's triples; none if there is no such graph."""
        reply = self._on_graph("GET", graph, seconds)
        return [] if reply.status == 404 else replies.triples(reply.checked().body)

    def size(self, graph: NamedNode, seconds: float) -> int:
        if self.query_url is None:
            return len(self.read(graph, seconds))
        rows = self.rows(f"SELECT (COUNT(*) AS ?n) WHERE {{ GRAPH {graph} {{ ?s ?p ?o }} }}", seconds)
        return sum(replies.whole_number(row, "n") for row in rows)

    def write(self, graph: NamedNode, turtle: bytes, seconds: float, *, replace: bool) -> None:
        self._on_graph("PUT" if replace else "POST", graph, seconds, turtle).checked()

    def delete(self, graph: NamedNode, seconds: float) -> None:
        reply = self._on_graph("DELETE", graph, seconds)
        if reply.status != 404:
            reply.checked()

    def _on_graph(
        self, method: str, graph: NamedNode, seconds: float, body: bytes | None = None
    ) -> StoreReply:
        # Virtuoso refuses a write whose Accept names only RDF.
        headers = {"GET": {"Accept": RDF_TYPES}, "DELETE": {}}.get(method, {"Content-Type": TURTLE})
        url = self.graphs_url.copy_merge_params({"graph": graph.value})
        return self.connection.send(method, url, seconds, headers=headers, body=body)
