"""Lets a user's own query call the endpoints that the user has named, as `--allow-service` does.

Oxigraph's HTTP client follows redirects, so an allowed endpoint could send it on to any other. It also
ignores the environment's proxy. Oxigraph therefore never sees an endpoint's address. Each `SERVICE <url>`
is pointed at a relay on this machine, which lives as long as the query and makes the call itself.
"""

import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer

import httpx
from pyoxigraph import NamedNode, QueryResultsFormat

from kijun.errors import QueryError
from kijun.proxies import PROXY_ERRORS, first_hop, http_client
from kijun.query.limits import MEBIBYTE
from kijun.query.request import RESULTS_JSON, RESULTS_XML, TSV
from kijun.text import terminal_text

_SILENT_SECONDS = 120.0
_LARGEST_ANSWER_MIB = 256
_READABLE_TYPES = {
    RESULTS_JSON: QueryResultsFormat.JSON,
    "application/json": QueryResultsFormat.JSON,
    RESULTS_XML: QueryResultsFormat.XML,
    "application/xml": QueryResultsFormat.XML,
    TSV: QueryResultsFormat.TSV,
}


@contextmanager
def relayed(endpoints: Sequence[str]) -> Iterator[dict[str, str]]:
    """Gives the relay's address for each endpoint. Read the query's result inside the `with` block."""
    if not endpoints:
        yield {}
        return
    for url in endpoints:
        _check_address(url)
    with (
        http_client(timeout=_SILENT_SECONDS, follow_redirects=False) as client,
        _ServiceRelay(endpoints, client) as relay,
    ):
        threading.Thread(target=relay.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield relay.addresses
        except (OSError, SyntaxError, QueryError) as error:
            if relay.last_call:
                raise QueryError(relay.explain(error)) from None
            raise
        finally:
            relay.shutdown()


def _check_address(url: str) -> None:
    with suppress(ValueError, httpx.InvalidURL):
        parts = httpx.URL(NamedNode(url).value)
        if parts.scheme in ("http", "https") and parts.host:
            return
    raise QueryError(
        f"{url[:200]!r} cannot be allowed as a service: give the endpoint's whole address, "
        "such as https://example.org/sparql"
    )


class _ServiceRelay(ThreadingTCPServer):
    """Listens on loopback. Its paths cannot be guessed, so no other program can call out through it."""

    daemon_threads = True

    def __init__(self, endpoints: Sequence[str], client: httpx.Client) -> None:
        super().__init__(("127.0.0.1", 0), _RelayedCall)
        self.client = client
        self.origin = f"http://127.0.0.1:{self.server_address[1]}"
        self.addresses = {url: f"{self.origin}/{secrets.token_hex(16)}" for url in endpoints}
        # The endpoint that was called last, and why that call failed if it did.
        self.last_call = ""
        self.failure = ""

    def explain(self, error: Exception) -> str:
        """Words the error that ended the query. Oxigraph's own words would name the relay."""
        cause = self.failure or f"its answer cannot be used ({error})"
        return terminal_text(f"the service <{self.last_call}> failed: {cause}")

    def call(self, url: str, query: str) -> tuple[QueryResultsFormat, bytes]:
        """Sends a query to an endpoint, and returns its answer. Raises QueryError."""
        # A SERVICE inside another is for the endpoint to call, so it gets its real address back.
        for endpoint, address in self.addresses.items():
            query = query.replace(address, endpoint)
        headers = {"Accept": f"{RESULTS_JSON}, {RESULTS_XML};q=0.9", "User-Agent": "Kijun"}
        try:
            with self.client.stream("POST", url, data={"query": query}, headers=headers) as response:
                return _result_format(response), _whole_body(response)
        except (httpx.HTTPError, httpx.InvalidURL, *PROXY_ERRORS) as error:
            hop = first_hop(httpx.URL(url), "the endpoint")
            raise QueryError(f"no whole answer came from {hop} ({error})") from None


class _RelayedCall(BaseHTTPRequestHandler):
    server: _ServiceRelay

    def do_POST(self) -> None:
        relay = self.server
        urls = [url for url, address in relay.addresses.items() if address == relay.origin + self.path]
        if not urls:
            self.send_error(404)
            return
        query = self.rfile.read(int(self.headers["Content-Length"])).decode()
        relay.last_call, relay.failure = urls[0], ""
        try:
            result_format, body = relay.call(urls[0], query)
        except QueryError as error:
            relay.failure = str(error)
            self.send_error(502)
            return
        # Oxigraph hangs up early once it has all the rows that it needs.
        with suppress(ConnectionError):
            self.send_response(200)
            self.send_header("Content-Type", result_format.media_type)
            self.send_header("Content-Length", str(len(body)))
            self.send_header("Connection", "close")
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        """Keeps the requests off the user's terminal."""


def _result_format(response: httpx.Response) -> QueryResultsFormat:
    """The format of an endpoint's answer. Raises QueryError if the answer is not a result."""
    if response.has_redirect_location:
        raise QueryError(
            f"it redirects to {response.headers['Location'][:200]}, and a redirect is never followed. "
            "If you trust that address, write it in the query and allow it instead"
        )
    if not response.is_success:
        raise QueryError(f"it answered with HTTP status {response.status_code}")
    media_type = response.headers.get("Content-Type", "").partition(";")[0].strip().lower()
    if media_type not in _READABLE_TYPES:
        raise QueryError(f"it answered with {media_type[:100]!r}, which is not a format of SPARQL results")
    return _READABLE_TYPES[media_type]


def _whole_body(response: httpx.Response) -> bytes:
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > _LARGEST_ANSWER_MIB * MEBIBYTE:
            raise QueryError(f"its answer is over the limit of {_LARGEST_ANSWER_MIB} MiB")
    return bytes(body)
